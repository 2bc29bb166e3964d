"""Allowable stress and proof stress, at a confidence, from crack velocity data."""

import numpy as np

from brittle_xl.cells.results import Noted
from brittle_xl.core.arrays import FloatArray
from brittle_xl.core.errors import require
from brittle_xl.core.lifetime.law import log_strength_needed
from brittle_xl.core.lifetime.velocity_bounds import Flaw
from brittle_xl.core.logs import LARGEST_LOG
from brittle_xl.functions.common import BOUND_CONFIDENCE, FAILURE_PROBABILITY, LIFETIME
from brittle_xl.functions.lifetime.arguments import (
    G_FACTOR,
    GEOMETRY,
    LIFE,
    PROOF_STRESS,
    SERVICE_STRESS,
    SIZE_RATIO,
    SIZES,
)
from brittle_xl.functions.lifetime.velocity_data import (
    BOUNDS,
    EXAMPLE_INERT,
    EXAMPLE_MATERIAL,
    FLAWS,
    INERT,
    MATERIAL,
    POOLING,
    Names,
    VelocityBasis,
)
from brittle_xl.functions.registry import Example, number_function

MOST_BOUNDS = 2000
_OPTIONS = [G_FACTOR, GEOMETRY, POOLING, BOUNDS]
_REFERENCE = "root finding on numerical derivatives of eq. 2"


def _check_size(life: FloatArray) -> None:
    require(life.size <= MOST_BOUNDS, f"one call gives at most {MOST_BOUNDS:,} bounds; select fewer cells")


def _allowable(
    basis: VelocityBasis, flaw: Flaw, life: FloatArray, g_factor: FloatArray, confidence: float
) -> Noted:
    prediction = basis.predict(flaw, g_factor)
    log_stress = prediction.log_stress(np.log(life), confidence)
    require(log_stress > -LARGEST_LOG, "the stress is beyond the range of numbers; check the units")
    needed = log_strength_needed(log_stress, np.log(life), prediction.law)
    return Noted(np.exp(log_stress), basis.notes_at(needed - log_stress) + basis.assumed())


@number_function(
    "ALLOWABLE_VELOCITY",
    LIFETIME,
    [*MATERIAL, INERT, LIFE, FAILURE_PROBABILITY, BOUND_CONFIDENCE, SIZE_RATIO, *_OPTIONS, SIZES],
    Example((*EXAMPLE_MATERIAL, EXAMPLE_INERT, 1e8, 0.1), 18.45205, _REFERENCE),
    vectorized=("life", "probability", "size_ratio", "g_factor"),
)
def allowable_velocity(
    intensities: FloatArray,
    velocities: FloatArray,
    specimens: Names,
    toughness: FloatArray,
    inert: FloatArray,
    life: FloatArray,
    probability: FloatArray,
    confidence: float,
    size_ratio: FloatArray,
    g_factor: FloatArray,
    geometry: float,
    method: str,
    bounds: str,
    sizes: FloatArray | None,
) -> Noted:
    """Lower confidence bound on the stress for a life and probability of failure, from crack velocity data.

    The strength method of NBSIR 75-952, for parts neither proof tested nor inspected. It assumes that
    the part's natural flaws grow like the large cracks of the velocity tests.
    """
    _check_size(life)
    basis = VelocityBasis.of((intensities, velocities, specimens), toughness, geometry, method, bounds)
    return _allowable(basis, basis.weakest(inert, probability, size_ratio, sizes), life, g_factor, confidence)


@number_function(
    "ALLOWABLE_PROOF",
    LIFETIME,
    [*MATERIAL, PROOF_STRESS, LIFE, BOUND_CONFIDENCE, *_OPTIONS],
    Example((*EXAMPLE_MATERIAL, 50, 1e8), 15.29524, _REFERENCE),
    vectorized=("proof_stress", "life", "g_factor"),
)
def allowable_proof(
    intensities: FloatArray,
    velocities: FloatArray,
    specimens: Names,
    toughness: FloatArray,
    proof_stress: FloatArray,
    life: FloatArray,
    confidence: float,
    g_factor: FloatArray,
    geometry: float,
    method: str,
    bounds: str,
) -> Noted:
    """Lower confidence bound on the stress that every survivor of a proof test withstands for a life.

    From crack velocity data. No crack may grow while the proof load is removed.
    """
    _check_size(life)
    basis = VelocityBasis.of((intensities, velocities, specimens), toughness, geometry, method, bounds)
    basis.check_unit(proof_stress, "the proof stress")
    return _allowable(basis, Flaw(np.log(proof_stress)), life, g_factor, confidence)


@number_function(
    "ALLOWABLE_FLAW",
    LIFETIME,
    [*MATERIAL, FLAWS, LIFE, BOUND_CONFIDENCE, *_OPTIONS],
    Example((*EXAMPLE_MATERIAL, [9e-5, 1e-4, 1.1e-4], 1e8), 12.76399, _REFERENCE),
    vectorized=("life", "g_factor"),
)
def allowable_flaw(
    intensities: FloatArray,
    velocities: FloatArray,
    specimens: Names,
    toughness: FloatArray,
    flaws: FloatArray,
    life: FloatArray,
    confidence: float,
    g_factor: FloatArray,
    geometry: float,
    method: str,
    bounds: str,
) -> Noted:
    """Lower confidence bound on the stress that a part with a measured flaw withstands for a life.

    From crack velocity data. It assumes that no worse flaw was missed.
    """
    _check_size(life)
    basis = VelocityBasis.of((intensities, velocities, specimens), toughness, geometry, method, bounds)
    return _allowable(basis, basis.sized(flaws), life, g_factor, confidence)


@number_function(
    "PROOF_STRESS_VELOCITY",
    LIFETIME,
    [*MATERIAL, SERVICE_STRESS, LIFE, BOUND_CONFIDENCE, *_OPTIONS],
    Example((*EXAMPLE_MATERIAL, 20, 1e8), 67.59073, _REFERENCE),
    vectorized=("service_stress", "life", "g_factor"),
)
def proof_stress_velocity(
    intensities: FloatArray,
    velocities: FloatArray,
    specimens: Names,
    toughness: FloatArray,
    service_stress: FloatArray,
    life: FloatArray,
    confidence: float,
    g_factor: FloatArray,
    geometry: float,
    method: str,
    bounds: str,
) -> Noted:
    """The proof stress that assures a life at a confidence, from crack velocity data.

    NBSIR 75-952, section 3.2.1: the proof ratio whose lower confidence limit meets the service point.
    The proof test must load every point of the component by that ratio, and unload it without crack growth.
    """
    _check_size(life)
    basis = VelocityBasis.of((intensities, velocities, specimens), toughness, geometry, method, bounds)
    prediction = basis.predict(Flaw(0.0), g_factor)
    log_stress, log_time = np.log(service_stress), np.log(life)
    needed = log_strength_needed(log_stress, log_time, prediction.law)
    proof = np.exp(prediction.log_proof_stress(log_stress, log_time, confidence))
    basis.check_unit(np.exp(needed), "the service stress")
    return Noted(proof, basis.notes_at(needed - log_stress) + basis.assumed())
