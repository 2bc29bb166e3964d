"""Straight specimens: bars, rods and tubes in tension, bending and torsion."""

import math
from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from brittle_xl.core.arrays import Floats
from brittle_xl.core.errors import require
from brittle_xl.core.strength.specimen import Specimen

REGIONS = ("span", "gauge")


def cosine_power(exponent: float) -> float:
    """The integral of the cosine to the power ``exponent``, from -pi/2 to pi/2."""
    return math.sqrt(math.pi) * math.exp(math.lgamma((exponent + 1) / 2) - math.lgamma(exponent / 2 + 1))


def require_bore(outer_diameter: Floats, inner_diameter: Floats) -> None:
    """Raise unless 0 <= ``inner_diameter`` < ``outer_diameter``, both in one unit."""
    require(inner_diameter >= 0, "inner_diameter must not be negative; it is 0 for a solid rod")
    require(inner_diameter < outer_diameter, "inner_diameter must be less than outer_diameter")


@dataclass(frozen=True)
class TensionBar(Specimen):
    """A rectangular bar in tension: ``width``, ``thickness`` and the gauge ``length``, in any one unit."""

    width: Floats
    thickness: Floats
    length: Floats = 1.0

    def __post_init__(self) -> None:
        self.require_positive()

    def stress(self, load: Floats) -> Floats:
        return load / (self.width * self.thickness)

    def effective_volume(self, modulus: float) -> Floats:
        return self.width * self.thickness * self.length

    def effective_area(self, modulus: float) -> Floats:
        return 2 * (self.width + self.thickness) * self.length

    def effective_edge(self, modulus: float) -> Floats:
        return 4 * self.length


@dataclass(frozen=True)
class _Shaft(Specimen):
    outer_diameter: Floats
    inner_diameter: Floats
    length: Floats = 1.0

    def __post_init__(self) -> None:
        self.require_positive("inner_diameter")
        require_bore(self.outer_diameter, self.inner_diameter)

    @property
    def bore(self) -> Floats:
        return self.inner_diameter / self.outer_diameter

    @property
    def disc(self) -> Floats:
        return np.pi / 4 * self.outer_diameter**2


class TensionRod(_Shaft):
    """A rod or tube in tension.

    ``outer_diameter``, ``inner_diameter`` (0 for a rod) and the gauge ``length`` are in any one unit.
    """

    def stress(self, load: Floats) -> Floats:
        return load / (self.disc * (1 - self.bore**2))

    def effective_volume(self, modulus: float) -> Floats:
        return self.disc * (1 - self.bore**2) * self.length

    def effective_area(self, modulus: float) -> Floats:
        return np.pi * (self.outer_diameter + self.inner_diameter) * self.length


class Torsion(_Shaft):
    """A rod or tube in torsion. Its one tensile principal stress equals the shear stress, T r / J.

    ``outer_diameter``, ``inner_diameter`` (0 for a rod) and the gauge ``length`` are in any one unit.
    ``load`` is a torque: N mm with lengths in mm gives MPa.
    """

    def stress(self, load: Floats) -> Floats:
        return 4 * load / (self.disc * self.outer_diameter * (1 - self.bore**4))

    def effective_volume(self, modulus: float) -> Floats:
        return 2 * self.disc * self.length * (1 - self.bore ** (modulus + 2)) / (modulus + 2)

    def effective_area(self, modulus: float) -> Floats:
        return np.pi * self.outer_diameter * self.length * (1 + self.bore ** (modulus + 1))


@dataclass(frozen=True)
class Spans:
    """A symmetric bend fixture; ``inner_span`` is 0 in three-point bending.

    ``region`` is the length that effective sizes cover: the whole ``span``, or the ``gauge`` between the
    loading points.
    """

    span: Floats
    inner_span: Floats
    region: str = "span"

    def __post_init__(self) -> None:
        require(self.region in REGIONS, f"region must be one of {', '.join(REGIONS)}")
        require(self.inner_span >= 0, "inner_span must not be negative; it is 0 in three-point bending")
        require(self.inner_span < self.span, "inner_span must be less than span")
        if self.region == "gauge":
            require(self.inner_span > 0, "three-point bending has no gauge section; use the region span")

    def moment(self, load: Floats) -> Floats:
        """The greatest moment under the total ``load``, in force times length (AD-A112452, eq. 4.8)."""
        return load * (self.span - self.inner_span) / 4

    def effective_length(self, modulus: float) -> Floats:
        """The length that, all at the greatest moment, has the same risk at this Weibull ``modulus``."""
        arms = (self.span - self.inner_span) / (modulus + 1)
        return self.inner_span + (arms if self.region == "span" else 0.0)


class Beam(Specimen):
    """A straight specimen in three- or four-point bending. Its ``spans`` are in the unit of its section."""

    spans: Spans

    @property
    @abstractmethod
    def height(self) -> Floats: ...

    @property
    @abstractmethod
    def second_moment(self) -> Floats: ...

    def stress(self, load: Floats) -> Floats:
        """AD-A112452, eqs. 3.10 and 3.13."""
        return self.spans.moment(load) * self.height / (2 * self.second_moment)


@dataclass(frozen=True)
class Bar(Beam):
    """A rectangular bar in bending. Its surface is the tensile face and the sides; its edges join them.

    ``depth`` is in the direction of the load. ``width``, ``depth`` and ``spans`` are in one unit of length.
    """

    width: Floats
    depth: Floats
    spans: Spans

    def __post_init__(self) -> None:
        self.require_positive("spans")
        require(self.depth < self.spans.span, "depth must be less than span")

    @property
    def height(self) -> Floats:
        return self.depth

    @property
    def second_moment(self) -> Floats:
        return self.width * self.depth**3 / 12

    def effective_volume(self, modulus: float) -> Floats:
        return self.spans.effective_length(modulus) * self.width * self.depth / (2 * (modulus + 1))

    def effective_area(self, modulus: float) -> Floats:
        return self.spans.effective_length(modulus) * (self.width + self.depth / (modulus + 1))

    def effective_edge(self, modulus: float) -> Floats:
        return 2 * self.spans.effective_length(modulus)


@dataclass(frozen=True)
class Tube(Beam):
    """A rod or tube in bending. Its surface includes the bore.

    ``outer_diameter``, ``inner_diameter`` (0 for a rod) and ``spans`` are in one unit of length.
    """

    outer_diameter: Floats
    inner_diameter: Floats
    spans: Spans

    def __post_init__(self) -> None:
        self.require_positive("inner_diameter", "spans")
        require_bore(self.outer_diameter, self.inner_diameter)
        require(self.outer_diameter < self.spans.span, "outer_diameter must be less than span")

    @property
    def height(self) -> Floats:
        return self.outer_diameter

    @property
    def second_moment(self) -> Floats:
        return np.pi / 64 * (self.outer_diameter**4 - self.inner_diameter**4)

    def effective_volume(self, modulus: float) -> Floats:
        """AD-A112452, eq. 3.19, which has a closed form when the threshold is 0."""
        wall = 1 - (self.inner_diameter / self.outer_diameter) ** (modulus + 2)
        section = (self.outer_diameter / 2) ** 2 * wall * cosine_power(modulus) / (modulus + 2)
        return self.spans.effective_length(modulus) * section

    def effective_area(self, modulus: float) -> Floats:
        faces = 1 + (self.inner_diameter / self.outer_diameter) ** (modulus + 1)
        return self.spans.effective_length(modulus) * self.outer_diameter / 2 * faces * cosine_power(modulus)
