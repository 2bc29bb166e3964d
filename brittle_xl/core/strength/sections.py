"""The risk of rupture of a gauge section in pure bending, when the material has a threshold."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from brittle_xl.core.arrays import FloatArray
from brittle_xl.core.errors import positive, require
from brittle_xl.core.stats.weibull import probability_of
from brittle_xl.core.strength.beams import require_bore

_ANGLES = np.arange(1, 65) * np.pi / 65


class Section(ABC):
    """A gauge section in pure bending, of a material with the Weibull ``modulus`` m.

    ``floor`` is the threshold over the peak stress, from -1 up to 1.
    """

    @abstractmethod
    def log_volume(self, modulus: float, floor: FloatArray) -> FloatArray:
        """ln of the integral of ((y - floor) / (1 - floor))^m dV over y > floor; y is 1 at the surface."""

    def probability(self, stress: FloatArray, modulus: float, scale: float, threshold: float) -> FloatArray:
        """Probability of failure at each peak ``stress``.

        ``threshold`` has the unit of the stress. ``scale`` is the material's scale factor, in that unit and
        for a unit volume in the section's unit of length.
        """
        require(threshold >= -stress, "threshold is below the least stress in the section; raise it")
        above = stress > threshold
        risks = np.full(stress.shape, -np.inf)
        excess = np.log(stress[above] - threshold) - math.log(scale)
        risks[above] = self.log_volume(modulus, threshold / stress[above]) + modulus * excess
        return probability_of(risks)


@dataclass(frozen=True)
class Rectangle(Section):
    """A bar of ``width`` and ``depth`` between loading points ``gauge`` apart, in any one unit of length."""

    width: float
    depth: float
    gauge: float

    def log_volume(self, modulus: float, floor: FloatArray) -> FloatArray:
        """AD-A112452, eq. 3.8, with its exponent where eq. 3.11 has it."""
        whole = np.log(positive([self.width, self.depth, self.gauge], "every dimension")).sum()
        return whole + np.log((1 - floor) / (2 * (modulus + 1)))


@dataclass(frozen=True)
class Annulus(Section):
    """A tube or rod between loading points ``gauge`` apart.

    ``outer_diameter`` and ``inner_diameter`` (0 for a rod) have the same unit of length.
    """

    outer_diameter: float
    inner_diameter: float
    gauge: float

    def __post_init__(self) -> None:
        positive([self.outer_diameter, self.gauge], "every dimension")
        require_bore(self.outer_diameter, self.inner_diameter)

    def log_volume(self, modulus: float, floor: FloatArray) -> FloatArray:
        """AD-A112452, eqs. 3.17 to 3.20: the whole disc, less the bore where that is above the threshold."""
        bore = self.inner_diameter / self.outer_diameter
        area = _disc(modulus, floor)
        cut = (floor < bore) & (bore > 1e-9)
        if cut.any():
            weight = bore**2 * ((bore - floor[cut]) / (1 - floor[cut])) ** modulus
            area[cut] -= weight * _disc(modulus, floor[cut] / bore)
        return math.log(self.gauge) + 2 * np.log(self.outer_diameter / 2) + np.log(area)


def _disc(modulus: float, floor: FloatArray) -> FloatArray:
    """The integral over a unit disc. The report uses Simpson's rule, but it is Euler's hypergeometric one."""
    from scipy.special import beta, hyp2f1

    reach = np.minimum(1 - floor, 2.0)
    area = (2 * reach) ** 1.5 * beta(1.5, modulus + 1) * hyp2f1(-0.5, 1.5, modulus + 2.5, reach / 2)
    if (whole := floor < -1).any():  # Gauss-Chebyshev, for a threshold below every stress in the disc
        relative = 1 - (1 - np.cos(_ANGLES)) / (1 - floor[whole, None])
        area[whole] = relative**modulus @ np.sin(_ANGLES) ** 2 * 2 * _ANGLES[0]
    return area
