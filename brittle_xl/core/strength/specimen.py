"""What every test specimen offers, and the integration rule for stress fields without a closed form."""

from abc import ABC, abstractmethod
from dataclasses import fields, is_dataclass

import numpy as np

from brittle_xl.core.arrays import FloatArray, Floats
from brittle_xl.core.errors import OutOfRangeError, positive, require
from brittle_xl.core.stats.weibull_origins import FLAW_KINDS

FLAWS = ("volume", "surface")
HIGHEST_EXPONENT = 10_000

_STEP = 1 / 20
_T = np.arange(-64, 65) * _STEP
_NODES = 1 / (1 + np.exp(-np.pi * np.sinh(_T)))
_WEIGHTS = _STEP * np.pi * np.cosh(_T) * _NODES * _NODES[::-1]


def rule(low: Floats, high: Floats) -> tuple[FloatArray, FloatArray]:
    """Tanh-sinh nodes and weights for an integral from ``low`` to ``high``, along a new last axis.

    They crowd at the ends, where the stress peaks.
    """
    start, length = np.asarray(low)[..., None], np.asarray(high - low)[..., None]
    return start + length * _NODES, length * _WEIGHTS


def tensile_power(relative_stress: FloatArray, modulus: float) -> FloatArray:
    """``relative_stress``, a stress over the peak, to the power ``modulus``. Compression carries no risk."""
    return np.clip(relative_stress, 0.0, 1.0) ** modulus


def growth_exponent(modulus: Floats, n: Floats) -> Floats:
    """m N / (N - 2), which replaces m in an effective size when cracks grow (TM-4699, eq. 67).

    ``modulus`` is the Weibull modulus m, and ``n`` the crack growth exponent N.
    """
    require(np.greater(n, 2), "the crack growth exponent n must be above 2")
    return modulus * (n / (n - 2))


class Specimen(ABC):
    """A geometry under a kind of load. Dimensions may be arrays for `stress`, but not for effective sizes.

    ``load`` is the total load, and ``modulus`` the Weibull modulus m. Units must be consistent: loads in N
    and lengths in mm give stresses in MPa, and sizes in mm^3, mm^2 or mm.
    """

    def require_positive(self, *except_for: str) -> None:
        """Refuse a dimension that is not above 0. The fields named in ``except_for`` are not checked."""
        assert is_dataclass(self)
        for field in fields(self):
            if field.name not in except_for:
                positive(getattr(self, field.name), field.name)

    @abstractmethod
    def stress(self, load: Floats) -> Floats:
        """The peak tensile stress under the total ``load``, in force per unit area."""

    @abstractmethod
    def effective_volume(self, modulus: float) -> Floats:
        """The integral of (stress / peak)^m over the volume in tension."""

    @abstractmethod
    def effective_area(self, modulus: float) -> Floats:
        """The same over the surface (TM-4699, eq. 65)."""

    def effective_edge(self, modulus: float) -> Floats:
        """The same along the edges that are in tension."""
        raise OutOfRangeError("this shape has no edge in the stressed region; choose volume or surface flaws")

    def effective_size(self, modulus: float, flaws: str, n: float | None = None) -> float:
        """The effective volume, area or edge length; with ``n``, that for slow crack growth.

        ``modulus`` is the Weibull modulus m, and ``n`` the crack growth exponent N. ``flaws`` is "volume",
        "surface" or "edge". The result is in the unit of the dimensions: cubed for a volume, and squared for
        an area.
        """
        require(flaws in FLAW_KINDS, f"flaws must be one of {', '.join(FLAW_KINDS)}")
        positive(modulus, "modulus")
        exponent = modulus if n is None else float(growth_exponent(modulus, n))
        require(
            exponent <= HIGHEST_EXPONENT,
            f"modulus, or modulus n/(n - 2), is over {HIGHEST_EXPONENT:,}; check them",
        )
        sizes = self.effective_volume, self.effective_area, self.effective_edge
        size = float(sizes[FLAW_KINDS.index(flaws)](exponent))
        require(0 < size < np.inf, "the effective size is beyond the range of numbers; check the units")
        return size
