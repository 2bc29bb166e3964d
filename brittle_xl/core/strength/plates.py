"""Discs and square plates in biaxial flexure, by the theory of thin plates with small deflections.

Stresses on the tensile face are written in units of 3 P / (4 pi h^2), against radius over support radius.
"""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from brittle_xl.core.arrays import FloatArray, Floats
from brittle_xl.core.errors import require
from brittle_xl.core.strength.orientation import BATDORF, NORMAL_STRESS, SHETTY, FlawModel
from brittle_xl.core.strength.specimen import Specimen, rule, tensile_power

SHAPES = ("disc", "square")
PLATE_THEORY, INDEPENDENT_ACTION, TM_4699 = METHODS = ("plate theory", "independent action", "tm-4699")
AVERAGING = (NORMAL_STRESS, BATDORF)
"""Further methods, which average over the directions of a crack as the component functions can."""


@dataclass(frozen=True)
class Plate(Specimen):
    """A plate of ``thickness`` h, loaded in its middle and supported on a circle.

    ``load_diameter`` is that of the load ring or piston, and ``support_diameter`` that of the support circle.
    ``plate_size`` is the diameter or the side, as ``shape`` is "disc" or "square"; a square counts as the
    disc through its corners, as in TM-4699. Lengths are in any one unit. ``poisson`` is Poisson's ratio.

    Effective sizes cover the plate inside the support circle. By the ``method`` "plate theory" they count the
    tangential stress, which is the greater; by "independent action", the radial one as well. "normal stress"
    and "batdorf", with the constant ``shetty``, are those of `FlawModel`.
    """

    thickness: Floats
    load_diameter: Floats
    support_diameter: Floats
    plate_size: Floats
    poisson: Floats
    shape: str = "disc"
    method: str = PLATE_THEORY
    shetty: float = SHETTY

    def __post_init__(self) -> None:
        self.require_positive("poisson", "shape", "method")
        require(self.shape in SHAPES, f"shape must be one of {', '.join(SHAPES)}")
        require(self.method in METHODS + AVERAGING, f"method must be one of {', '.join(METHODS + AVERAGING)}")
        require((self.poisson >= 0) & (self.poisson <= 0.5), "poisson must lie between 0 and 0.5")
        require(
            self.load_diameter < self.support_diameter, "load_diameter must be less than support_diameter"
        )
        require(
            self.support_diameter <= self.plate_size,
            "support_diameter is more than plate_size, so the plate would fall through; check both",
        )
        require(self.thickness < self.support_diameter, "thickness must be less than support_diameter")

    @property
    def loaded(self) -> Floats:
        """Radius of the loaded circle."""
        return self.load_diameter / self.support_diameter

    @property
    def overhang(self) -> Floats:
        """(support radius / plate radius)^2."""
        return (self.support_diameter / self.plate_size) ** 2 / (2 if self.shape == "square" else 1)

    @abstractmethod
    def inside(self, r: Floats) -> tuple[Floats, Floats]:
        """Tangential and radial stress within the loaded circle, over 3 P / (4 pi h^2).

        ``r`` is the radius over that of the support.
        """

    @abstractmethod
    def outside(self, r: Floats) -> tuple[Floats, Floats]:
        """As `inside`, for ``r`` from the loaded circle to the support."""

    def _beyond_load(self, r: Floats, mean_square: Floats) -> tuple[Floats, Floats]:
        """Outside any axisymmetric load, only its mean square radius matters."""
        nu = self.poisson
        mean = -2 * (1 + nu) * np.log(r) + (1 - nu) * (1 - mean_square) * self.overhang
        difference = (1 - nu) * (1 - mean_square / r**2)
        return mean + difference, mean - difference

    def stress(self, load: Floats) -> Floats:
        return 3 * load / (4 * np.pi * self.thickness**2) * self.inside(0.0)[0]

    def effective_area(self, modulus: float) -> Floats:
        return self._over_faces(modulus, "surface")

    def _over_faces(self, modulus: float, flaws: str) -> Floats:
        peak = self.inside(0.0)[0]
        total = 0.0
        for field, ends in ((self.inside, (0.0, self.loaded)), (self.outside, (self.loaded, 1.0))):
            r, weights = rule(*ends)
            tangential, radial = (np.asarray(stress / peak) for stress in field(r))
            risk: FloatArray = tensile_power(tangential, modulus)
            if self.method == INDEPENDENT_ACTION:  # a negative radial stress is tension on the other face
                risk = risk + tensile_power(np.abs(radial), modulus)
            elif self.method in AVERAGING:
                model = FlawModel(self.method, flaws, self.shetty, float(self.poisson))
                face = np.column_stack(np.broadcast_arrays(tangential, radial, 0 * r))
                logs = model.log_risks(-np.sort(np.vstack([face, -face])), np.array([modulus]))
                risk = np.exp(logs).reshape(2, -1).sum(axis=0)
            total += float(weights @ (risk * r))
        return np.pi / 2 * self.support_diameter**2 * total

    def effective_volume(self, modulus: float) -> Floats:
        return self._over_faces(modulus, "volume") * self.thickness / (2 * (modulus + 1))


class RingOnRing(Plate):
    """A ring load. The method ``tm-4699`` takes the tangential stress outside it from that report's eq. 60.

    >>> plate = RingOnRing(1.5, 10.03, 32.18, 50.8, 0.22, "square", "tm-4699")
    >>> [round(plate.effective_size(2.675, "surface", n), 1) for n in (None, 12.68)]
    [191.0, 171.4]
    """

    def inside(self, r: Floats) -> tuple[Floats, Floats]:
        """As `Plate.inside`, even over ``r``: TM-4699, eq. 59, with (1 - nu) in its second term."""
        return self._beyond_load(self.loaded, self.loaded**2)

    def outside(self, r: Floats) -> tuple[Floats, Floats]:
        tangential, radial = self._beyond_load(r, self.loaded**2)
        if self.method == TM_4699:
            nu = self.poisson
            rim = (1 - nu) * self.overhang * (2 - (1 + r**2) * (self.loaded / r) ** 2)
            tangential = -2 * (1 + nu) * np.log(r) + rim
        return tangential, radial

    def deflection(self, load: Floats, youngs_modulus: Floats) -> Floats:
        """The deflection of the centre, from the plane of the support ring.

        With ``load`` in N, ``youngs_modulus`` in MPa and the dimensions in mm, it is in mm.
        """
        nu, square = self.poisson, self.loaded**2
        shape = (1 - square) * (1 + (1 - nu) / (1 + nu) * self.overhang / 2) + square * np.log(self.loaded)
        return (
            3
            * (1 - nu**2)
            * load
            * self.support_diameter**2
            * shape
            / (8 * np.pi * youngs_modulus * self.thickness**3)
        )


class PistonOnThreeBalls(Plate):
    """Uniform pressure under a flat piston.

    The centre stress is the same on three balls as on a ring. Effective sizes use the ring's field, which is
    the mean of the three-ball field around each circle.
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.method != TM_4699, "the method tm-4699 is for ring-on-ring tests only")

    def inside(self, r: Floats) -> tuple[Floats, Floats]:
        nu, b = self.poisson, self.loaded
        centre = (1 + nu) * (1 - 2 * np.log(b)) + (1 - nu) * (1 - b**2 / 2) * self.overhang
        fall = (r / b) ** 2 / 2
        return centre - (1 + 3 * nu) * fall, centre - (3 + nu) * fall

    def outside(self, r: Floats) -> tuple[Floats, Floats]:
        return self._beyond_load(r, self.loaded**2 / 2)
