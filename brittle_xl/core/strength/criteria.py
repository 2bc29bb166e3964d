"""Deterministic failure criteria. Each gives the load over the load at failure, so 1 is failure.

They take rows of three principal stresses, greatest first, and both strengths as positive numbers.
"""

import numpy as np

from brittle_xl.core.arrays import FloatArray


def _relative(principal: FloatArray, tensile: float, compressive: float) -> FloatArray:
    """Each stress over the strength of its own sign."""
    return principal / np.where(principal > 0, tensile, compressive)


def coulomb_mohr(principal: FloatArray, tensile: float, compressive: float) -> FloatArray:
    """The load over the load at failure by AD-A112452, eq. 1.2.

    ``principal`` has three stresses a row, greatest first. ``tensile`` and ``compressive`` are the strengths,
    both above 0, in the same unit. Where all stresses have one sign, the largest in size counts alone.
    """
    x = _relative(principal, tensile, compressive)
    return np.maximum(x[:, 0], 0.0) - np.minimum(x[:, 2], 0.0)


def strain_energy(principal: FloatArray, tensile: float, compressive: float, poisson: float) -> FloatArray:
    """The square root of AD-A112452's eq. 1.3, with the like terms for a third stress.

    ``principal``, ``tensile`` and ``compressive`` are as in `coulomb_mohr`. ``poisson`` is Poisson's ratio.
    """
    x = _relative(principal, tensile, compressive)
    differences = ((x - np.roll(x, 1, axis=1)) ** 2).sum(axis=1)
    return np.sqrt((1 - 2 * poisson) * (x**2).sum(axis=1) + poisson * differences)
