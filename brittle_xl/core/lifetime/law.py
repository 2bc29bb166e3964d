"""The power law of slow crack growth, in terms of strength and life.

Everything follows from TM-4699, eq. 4. A flaw of inert strength S fails after the time t under a load of
peak stress s and g-factor g (1 for a constant stress) when

    S^(N-2) = s^(N-2) + g t s^N / B,    that is,    (N - 2) ln(S/s) = ln(1 + g t s^2 / B).

The reports go on to drop the 1. It is kept here, so that no life is promised above the inert strength.
"""

import math
from dataclasses import dataclass

import numpy as np

from brittle_xl.core.arrays import FloatArray, Floats
from brittle_xl.core.stats.roots import solve_increasing

SURFACE_CRACK = math.sqrt(math.pi)
"""The reports' Y in K = Y s sqrt(a)."""


@dataclass(frozen=True)
class PowerLaw:
    """t = B S^(N-2) s^-N, for a specimen of inert strength S under the constant stress s.

    ``n`` is N, and ``log_b`` is ln B, with B in stress^2 x time. These are the units of every stress and time
    that is used with the law.
    """

    n: Floats
    log_b: Floats

    def under(self, g_factor: Floats) -> "PowerLaw":
        """The law in terms of the peak stress of a varying load with that ``g_factor`` (TM-4699, eq. 7)."""
        return PowerLaw(self.n, self.log_b - np.log(g_factor))


def log_expm1(x: Floats) -> FloatArray:
    """ln(exp(``x``) - 1) without overflow; -inf where x is 0 or less."""
    x = np.maximum(x, 0.0)
    with np.errstate(divide="ignore"):
        return x + np.log(-np.expm1(-x))


def log_life(log_stress: Floats, log_strength: Floats, law: PowerLaw) -> FloatArray:
    """ln of the life of a flaw of that inert strength; -inf if it breaks on loading.

    ``log_stress`` is ln of the applied stress, and ``log_strength`` ln of the inert strength. Stresses and
    times are in the units of ``law``.
    """
    return law.log_b - 2 * log_stress + log_expm1((law.n - 2) * (log_strength - log_stress))


def log_minimum_life(service: Floats, proof: Floats, law: PowerLaw) -> FloatArray:
    """ln of the least life under constant stress of a part that survived the proof stress.

    ``service`` and ``proof`` are the stresses themselves, not their logarithms. Stresses and times are in the
    units of ``law``.

    NBSIR 75-952, eqs. 2 and 20: t = B/s^2 ((proof/s)^(N-2) - 1), and no life at a ratio of 1 or less.
    Assumes that no crack grew while the proof load was removed.
    """
    return log_life(np.log(service), np.log(proof), law)


def log_strength_needed(log_stress: Floats, log_time: Floats, law: PowerLaw) -> FloatArray:
    """ln of the inert strength, or of the proof stress, that is needed to last a given time.

    ``log_stress`` is ln of the applied stress, and ``log_time`` ln of the time. Stresses and times are in the
    units of ``law``.
    """
    return log_stress + np.logaddexp(0.0, log_time + 2 * log_stress - law.log_b) / (law.n - 2)


def log_stress_allowed(log_strength: Floats, log_time: Floats, law: PowerLaw) -> FloatArray:
    """ln of the stress at which a flaw lasts a given time.

    ``log_strength`` is ln of its inert strength, and ``log_time`` ln of the time. Stresses and times are in
    the units of ``law``.
    """
    demand = log_time + 2 * log_strength - law.log_b

    def excess(log_ratio: FloatArray) -> tuple[FloatArray, FloatArray]:
        growth = np.logaddexp(0.0, demand - 2 * log_ratio)
        return (law.n - 2) * log_ratio - growth, law.n - 2 * np.exp(-growth)

    return log_strength - solve_increasing(excess, np.maximum(demand / law.n, 0.0))


def log_strength_left(
    log_strength: Floats, log_stress: Floats, log_time: Floats, law: PowerLaw
) -> FloatArray:
    """ln of the inert strength after that service; -inf if the part has broken by then.

    ``log_strength`` is ln of the inert strength before service, ``log_stress`` ln of the applied stress, and
    ``log_time`` ln of the time. Stresses and times are in the units of ``law``.
    """
    survives = log_strength > log_strength_needed(log_stress, log_time, law)
    spent = log_time + 2 * log_stress - law.log_b - (law.n - 2) * (log_strength - log_stress)
    loss = np.log(-np.expm1(np.where(survives, np.minimum(spent, -1e-300), -1.0))) / (law.n - 2)
    return np.where(survives, np.maximum(log_strength + loss, log_stress), -np.inf)
