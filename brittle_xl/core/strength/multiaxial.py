"""Our reading of the multiaxial model that AD-A112452 describes only in its abstract.

A stress state is a vector in principal stress space. The material is taken as symmetric about the axis
(1, 1, 1), so its Weibull parameters depend only on the angle to that axis, and apply to the vector's length.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from brittle_xl.core.arrays import BoolArray, FloatArray
from brittle_xl.core.errors import positive, require
from brittle_xl.core.strength.elements import Elements, Risk, principal_stresses

SAME_ANGLE = 0.01
"""Degrees within which two states count as one; it absorbs the rounding of printed stresses."""


def length(principal: FloatArray) -> FloatArray:
    """The length of each row of three ``principal`` stresses as a vector, in their unit."""
    return np.hypot.reduce(principal, axis=1)


def angle(principal: FloatArray) -> FloatArray:
    """The degrees between (1, 1, 1) and each row of three ``principal`` stresses.

    It is 35.26 in equal biaxial tension, 54.74 in simple tension, and 90 in pure shear.
    """
    return np.degrees(np.arctan2(length(principal - np.roll(principal, 1, axis=1)), principal.sum(axis=1)))


@dataclass(frozen=True)
class AngularMaterial:
    """Weibull ``moduli``, ``scales`` and ``thresholds`` at rising ``angles``, in degrees.

    Scales and thresholds are lengths of the stress vector, and the scales are for a unit size. They are in
    the units of the ``elements`` that they are applied to.
    """

    angles: FloatArray
    moduli: FloatArray
    scales: FloatArray
    thresholds: FloatArray

    @classmethod
    def from_tests(
        cls, states: ArrayLike, moduli: ArrayLike, scales: ArrayLike, thresholds: ArrayLike = 0.0
    ) -> "AngularMaterial":
        """``states`` has each test's principal stresses, in any multiple.

        Here the scale and the threshold are values of the principal stress that is largest in size.
        """
        principal = principal_stresses(states)
        largest = np.abs(principal).max(axis=1)
        require(largest > 0, "a test state has no stress; give its principal stresses, such as 1 and 0")
        stretch, angles = length(principal) / largest, angle(principal)
        order = np.argsort(angles)
        require(
            np.all(np.diff(angles[order]) > SAME_ANGLE),
            "two test states have the same angle to the (1,1,1) axis; pool them or keep one",
        )
        columns = angles, positive(moduli, "modulus"), positive(scales, "scale_factor") * stretch
        return cls(*(column[order] for column in (*columns, np.asarray(thresholds) * stretch)))

    def untested(self, elements: Elements) -> BoolArray:
        """The stressed elements whose angle lies outside those tested."""
        at = angle(elements.principal)
        outside = (at < self.angles[0] - SAME_ANGLE) | (at > self.angles[-1] + SAME_ANGLE)
        return outside & elements.principal.any(axis=1)

    def risk(self, elements: Elements) -> Risk:
        """The risk of the elements. Outside the tested angles the nearest test is used.

        1/m and ln(scale) are interpolated, as only then is the result free of the unit of size.
        """
        at = angle(elements.principal)[:, None]
        return Risk(
            elements.sizes,
            length(elements.principal)[:, None],
            1 / np.interp(at, self.angles, 1 / self.moduli),
            np.exp(np.interp(at, self.angles, np.log(self.scales))),
            np.interp(at, self.angles, self.thresholds),
        )
