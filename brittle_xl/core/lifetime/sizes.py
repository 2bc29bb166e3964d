"""Effective sizes that vary with the Weibull modulus, so that its error reaches them too.

A size counts at the modulus m in an inert test, and at m N/(N - 2) where cracks grow (TM-4699, eq. 67).
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from brittle_xl.core.arrays import FloatArray, Floats
from brittle_xl.core.errors import positive, require
from brittle_xl.core.stats.size_curve import SizeCurve

_NUDGE = np.array([[1 - 1e-4], [1.0], [1 + 1e-4]])


def tangent(curve: SizeCurve, moduli: FloatArray) -> tuple[FloatArray, FloatArray]:
    """ln(size) at each modulus, and its derivative with respect to the modulus."""
    below, value, above = curve.log(moduli * _NUDGE)
    return value, (above - below) / (moduli * (_NUDGE[2] - _NUDGE[0]))


def _curve(moduli: ArrayLike, sizes: ArrayLike) -> SizeCurve:
    curve = SizeCurve.through(moduli, positive(sizes, "every effective size"))
    require(curve.moduli.size > 1, "sizes needs rows for 2 or more moduli; add a row")
    require(
        np.diff(curve.log(curve.moduli)) < 0.01,
        "an effective size cannot rise with the modulus; give sizes as modulus, specimen, part",
    )
    return curve


@dataclass(frozen=True)
class Sizes:
    """The effective sizes of the specimen and of the part."""

    specimen: SizeCurve
    part: SizeCurve

    @classmethod
    def of(cls, moduli: ArrayLike, specimen: ArrayLike, part: ArrayLike | None = None) -> "Sizes":
        """From areas or volumes at some moduli. Without its own sizes, the part is like the specimen."""
        own = _curve(moduli, specimen)
        return cls(own, own if part is None or np.array_equal(part, specimen) else _curve(moduli, part))

    def require_reach(self, *moduli: float) -> None:
        """Refuse a table that does not reach these fitted moduli."""
        low, high = self.specimen.moduli[[0, -1]].tolist()
        for modulus in moduli:
            require(
                self.specimen.spans(modulus),
                f"the sizes are for moduli of {low:.3g} to {high:.3g}, but the fit needs them at"
                f" {modulus:.3g}; add rows on both sides of it",
            )

    def log_ratio(self, part_modulus: Floats, specimen_modulus: Floats) -> FloatArray:
        """ln of the part's size over the specimen's, each at its own modulus."""
        return self.part.log(part_modulus) - self.specimen.log(specimen_modulus)

    def log_growth_share(self, modulus: Floats, growth_modulus: Floats) -> FloatArray:
        """ln of the specimen's size with crack growth over its inert size; m/(N - 2) ln(B_w / B)."""
        return self.specimen.log(growth_modulus) - self.specimen.log(modulus)
