"""C-rings and O-rings compressed across a diameter, by Winkler's curved-beam theory.

Radii are written over the mean radius, and hoop stresses in units of load over the wall's cross-section.
"""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from brittle_xl.core.arrays import FloatArray, Floats
from brittle_xl.core.errors import require
from brittle_xl.core.strength.beams import cosine_power, require_bore
from brittle_xl.core.strength.specimen import Specimen, rule, tensile_power


@dataclass(frozen=True)
class Ring(Specimen):
    """A ring that is compressed across a diameter.

    ``outer_diameter``, ``inner_diameter`` and ``width``, which is along the axis, are in one unit of length.
    The surface is the two curved faces and the two cut ones.
    """

    outer_diameter: Floats
    inner_diameter: Floats
    width: Floats

    def __post_init__(self) -> None:
        self.require_positive()
        require_bore(self.outer_diameter, self.inner_diameter)
        require(
            self.half_wall > 1e-4, "inner_diameter is too near outer_diameter to leave a wall; check both"
        )

    @property
    def radius(self) -> Floats:
        return (self.outer_diameter + self.inner_diameter) / 4

    @property
    def half_wall(self) -> Floats:
        return (self.outer_diameter - self.inner_diameter) / (4 * self.radius)

    @property
    def neutral(self) -> Floats:
        """Radius of the neutral axis in pure bending."""
        return self.half_wall / np.arctanh(self.half_wall)

    @property
    @abstractmethod
    def peak(self) -> Floats: ...

    @abstractmethod
    def around(self, r: FloatArray, modulus: float) -> FloatArray:
        """The integral of (stress / peak)^m round the ring, in radians, at ``r`` times the mean radius."""

    def _curvature(self, r: Floats) -> Floats:
        return self.neutral / ((1 - self.neutral) * r)

    def stress(self, load: Floats) -> Floats:
        return load / (2 * self.half_wall * self.radius * self.width) * self.peak

    def _cut_face(self, modulus: float) -> Floats:
        zones = rule(1 - self.half_wall, self.neutral), rule(1.0, 1 + self.half_wall)
        return self.radius**2 * sum(float(weights @ (r * self.around(r, modulus))) for r, weights in zones)

    def effective_volume(self, modulus: float) -> Floats:
        return self.width * self._cut_face(modulus)

    def effective_area(self, modulus: float) -> Floats:
        return self.width * self.effective_edge(modulus) / 2 + 2 * self._cut_face(modulus)

    def effective_edge(self, modulus: float) -> Floats:
        faces = np.array([1 - self.half_wall, 1 + self.half_wall])
        return 2 * self.radius * float(faces @ self.around(faces, modulus))


class CRing(Ring):
    """The peak is on the outer face, opposite the slot, and falls as the cosine of the angle from there."""

    def _hoop(self, r: Floats) -> Floats:
        return self._curvature(r) * (r - 1)

    @property
    def peak(self) -> Floats:
        return self._hoop(1 + self.half_wall)

    def around(self, r: FloatArray, modulus: float) -> FloatArray:
        return cosine_power(modulus) * tensile_power(np.asarray(self._hoop(r) / self.peak), modulus)


class ORing(Ring):
    """The peak is in the bore, under the load. The outer face is in tension a quarter turn away."""

    def _hoop(self, r: Floats, angle: Floats) -> Floats:
        """At an angle from the line of the load."""
        return self._curvature(r) * ((self.neutral - r) / np.pi + (r - 1) * np.sin(angle) / 2)

    @property
    def peak(self) -> Floats:
        return self._hoop(1 - self.half_wall, 0.0)

    def around(self, r: FloatArray, modulus: float) -> FloatArray:
        with np.errstate(divide="ignore"):
            unstressed = np.arcsin(np.minimum(np.abs(2 / np.pi * (self.neutral - r) / (1 - r)), 1.0))
        angle, weights = rule(np.where(r < 1, 0.0, unstressed), np.where(r < 1, unstressed, np.pi / 2))
        relative = np.asarray(self._hoop(r[:, None], angle) / self.peak)
        return 4 * np.vecdot(weights, tensile_power(relative, modulus))
