"""Proof testing with known crack growth parameters."""

from dataclasses import replace

import numpy as np

from brittle_xl.cells.arguments import Number
from brittle_xl.cells.domains import NON_NEGATIVE
from brittle_xl.cells.results import Noted
from brittle_xl.core.arrays import FloatArray
from brittle_xl.core.errors import require
from brittle_xl.core.lifetime.law import PowerLaw, log_minimum_life, log_strength_needed, log_stress_allowed
from brittle_xl.core.lifetime.prediction import Parts
from brittle_xl.core.stats.weibull import Weibull
from brittle_xl.functions.common import LIFETIME, SIZE_RATIO
from brittle_xl.functions.lifetime.arguments import (
    G_FACTOR,
    LIFE,
    LIFE_FACTOR,
    MODULUS,
    PROOF_STRESS,
    SERVICE_STRESS,
    STRENGTH,
    STRESS_FACTOR,
    B,
    N,
)
from brittle_xl.functions.registry import Example, number_function, second_name


@number_function(
    "LIFETIME_PROOF",
    LIFETIME,
    [SERVICE_STRESS, PROOF_STRESS, N, B],
    Example((10, 20, 12, 500), 5115, "500/10^2 (2^10 - 1)"),
    vectorized=True,
)
def lifetime_proof(
    service_stress: FloatArray, proof_stress: FloatArray, n: FloatArray, b: FloatArray
) -> Noted:
    """Minimum life at a constant stress s after a proof test: B/s^2 ((proof/s)^(N-2) - 1).

    NBSIR 75-952, eqs. 2 and 20. It assumes that no crack grows while the proof load is removed: test in a dry
    environment and unload fast. For a varying load, give its peak and divide the life by its g-factor.
    """
    notes = ["a proof stress at or below the service stress assures no life"]
    life = np.exp(log_minimum_life(service_stress, proof_stress, PowerLaw(n, np.log(b))))
    return Noted(life, notes if np.any(proof_stress <= service_stress) else [])


@number_function(
    "PROOF_STRESS",
    LIFETIME,
    [SERVICE_STRESS, LIFE, N, B, G_FACTOR, LIFE_FACTOR, STRESS_FACTOR],
    Example((10, 5115, 12, 500), 20, "the example of LIFETIME_PROOF, reversed"),
    vectorized=True,
)
def proof_stress_needed(
    service_stress: FloatArray,
    life: FloatArray,
    n: FloatArray,
    b: FloatArray,
    g_factor: FloatArray,
    life_factor: FloatArray,
    stress_factor: FloatArray,
) -> FloatArray:
    """The proof stress whose survivors last a required life. A best estimate, not a bound.

    The life and the service stress are multiplied by their factors. The other PROOF_STRESS_ functions take
    test data, and allow for the uncertainty of N and B.
    """
    law = PowerLaw(n, np.log(b)).under(g_factor)
    return np.exp(
        log_strength_needed(np.log(service_stress * stress_factor), np.log(life * life_factor), law)
    )


second_name("PROOF_STRESS_NEEDED", "PROOF_STRESS")


@number_function(
    "PROOF_SERVICE_STRESS",
    LIFETIME,
    [PROOF_STRESS, LIFE, N, B, G_FACTOR, LIFE_FACTOR, STRESS_FACTOR],
    Example((20, 5115, 12, 500), 10, "the example of LIFETIME_PROOF, reversed"),
    vectorized=True,
)
def proof_service_stress(
    proof_stress: FloatArray,
    life: FloatArray,
    n: FloatArray,
    b: FloatArray,
    g_factor: FloatArray,
    life_factor: FloatArray,
    stress_factor: FloatArray,
) -> FloatArray:
    """The stress that every survivor of a proof test withstands for a life. A best estimate."""
    law = PowerLaw(n, np.log(b)).under(g_factor)
    return np.exp(log_stress_allowed(np.log(proof_stress), np.log(life * life_factor), law)) / stress_factor


@number_function(
    "PROOF_LOSS",
    LIFETIME,
    [
        replace(PROOF_STRESS, help="Stress of the proof test."),
        MODULUS,
        STRENGTH,
        SIZE_RATIO,
        Number("hold_time", "Time at the proof stress; it needs n and b.", NON_NEGATIVE, default=0.0),
        replace(N, help="N in the proof test's environment.", optional=True),
        replace(B, help="B in the proof test's environment.", optional=True),
    ],
    Example((50, 5, 100, 2), 0.06058694, "1 - exp(-2 x 0.5^5)"),
    vectorized=True,
)
def proof_loss(
    proof_stress: FloatArray,
    modulus: FloatArray,
    strength: FloatArray,
    size_ratio: FloatArray,
    hold_time: FloatArray,
    n: FloatArray | None,
    b: FloatArray | None,
) -> FloatArray:
    """The share of parts that a proof test will break (NBSIR 75-952, section 3.2.1). A best estimate.

    Without a hold time the test is taken as inert. To count the loading ramp, increase the hold time by the
    ramp time divided by N + 1.
    """
    inert = Weibull(modulus, strength)
    if n is None or b is None:
        require(hold_time == 0, "a hold time needs n and b; give both, or leave it out for an inert test")
        return inert.probability(proof_stress, size_ratio)
    return Parts(PowerLaw(n, np.log(b)), inert, size_ratio).probability(proof_stress, hold_time)
