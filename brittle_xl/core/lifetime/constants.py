"""Conversions among the constants of the power law."""

import math

import numpy as np

from brittle_xl.core.arrays import FloatArray, Floats


def log_constant_product(n: Floats, geometry: Floats) -> FloatArray:
    """ln(A B KIc^(N-2)), which is ln(2 / (Y^2 (N - 2))) by TM-4699, eq. 5. Any two then give the third.

    ``n`` is the crack growth exponent N, and ``geometry`` is Y. Neither has a unit.
    """
    return math.log(2) - 2 * np.log(geometry) - np.log(n - 2)


def log_material_b(
    log_b: Floats, n: Floats, modulus: Floats, inert_size: Floats, fatigue_size: Floats
) -> FloatArray:
    """ln B_w from the specimen's B_u: B_w = B_u (V_ef / V_e)^((N-2)/m), TM-4699, after eq. 73.

    ``log_b`` is ln B_u, and B_w has its unit. ``n`` is N, and ``modulus`` is the inert Weibull modulus m.
    ``inert_size`` (V_e) and ``fatigue_size`` (V_ef) are the specimen's effective sizes without and with crack
    growth, in any one unit.
    """
    return log_b + (n - 2) / modulus * (np.log(fatigue_size) - np.log(inert_size))


def log_inert_rate(strength: Floats, n: Floats, log_b: Floats) -> FloatArray:
    """ln of the stress rate at which the dynamic line meets the inert strength (DESIGN, Appendix B).

    ``strength`` is the inert strength, ``n`` is N, and ``log_b`` is ln B, with B in stress^2 x time. The rate
    is in the same units of stress and time.
    """
    return 3 * np.log(strength) - log_b - np.log1p(n)
