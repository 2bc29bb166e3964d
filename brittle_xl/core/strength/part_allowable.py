"""The allowable for a part whose effective size, relative to the specimen's, depends on the modulus."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from brittle_xl.core.arrays import BoolArray, FloatArray, Floats
from brittle_xl.core.errors import fraction, positive, require
from brittle_xl.core.stats.basis import anova_basis
from brittle_xl.core.stats.weibull import fit, log_risk
from brittle_xl.core.stats.weibull_batches import batch_allowable
from brittle_xl.core.stats.weibull_conditional import Conditional
from brittle_xl.core.strength.size import scaled_probability


@dataclass(frozen=True)
class SizeLaw:
    """ln(size ratio) = ``level`` + ``power`` u + ``rate`` (e^u - 1), with u = ln(m / fitted m).

    A stress gradient gives a power of m, and a region evenly below the peak stress an exponential.
    """

    level: float
    power: float
    rate: float = 0.0

    @classmethod
    def through(cls, modulus: float, moduli: ArrayLike, ratios: ArrayLike) -> "SizeLaw":
        """The law through the size ``ratios`` at the three ``moduli`` nearest the fitted ``modulus``.

        Two entries give a power of m.
        """
        u = np.log(positive(moduli, "every modulus")) - np.log(modulus)
        require(
            u.size >= 2 and u.min() <= 1e-9 and u.max() >= -1e-9,
            f"moduli must lie on both sides of the fitted modulus, {modulus:.4g}; add size ratios near it",
        )
        order = np.argsort(u)
        require(np.all(np.diff(u[order]) > 0.01), "moduli must differ by over 1%; give each once")
        nearest = order[np.argsort(np.abs(u[order]), kind="stable")[:3]]
        basis = np.column_stack([np.ones(nearest.size), u[nearest], np.expm1(u[nearest])])[:, : nearest.size]
        law = cls(*np.linalg.solve(basis, np.log(positive(ratios, "every size ratio"))[nearest]).tolist())
        reason = "the size ratios change too fast with the modulus; check them, and refine any stress peak"
        require(abs(law.power) + abs(law.rate) < 50, reason)
        return law


@dataclass(frozen=True)
class _PartConditional(Conditional):
    """Lawless's integral has exp(w) S(z) at each modulus; here that is divided by the ratio's own change."""

    law: SizeLaw

    def _grid(self, fineness: float) -> tuple[FloatArray, FloatArray, FloatArray]:
        u, weights, log_sum = super()._grid(fineness + (abs(self.law.power) + abs(self.law.rate)) / 2)
        return u, weights, log_sum - self.law.power * u - self.law.rate * np.expm1(u)


def part_allowable(
    values: ArrayLike,
    probability: Floats,
    moduli: ArrayLike,
    ratios: ArrayLike,
    confidence: float = 0.95,
    failed: ArrayLike | None = None,
) -> FloatArray:
    """Lower confidence bound on the part's peak stress at a ``probability`` of failure.

    ``values`` are the specimens' strengths in any one unit, which is also that of the result. ``failed`` is
    False for a run-out. ``ratios`` are the part's effective size over the specimen's at each of ``moduli``.
    ``confidence`` is one-sided.

    The quantile is ln x = ln s + (w - ln ratio(m)) / m. Lawless's conditional method integrates over m, so
    the ratio is taken inside that integral, and the uncertainty of m reaches it too.
    """
    plain = Conditional.of(values, failed)
    law = SizeLaw.through(plain.fit.modulus, moduli, ratios)
    part = _PartConditional(**vars(plain), law=law)
    w = log_risk(fraction(probability, "probability")) - law.level
    return part.strength_bound(w, 1 - float(fraction(confidence, "confidence")))


def batch_part_allowable(
    values: FloatArray,
    batches: ArrayLike,
    probability: FloatArray,
    confidence: float,
    failed: BoolArray,
    size_ratio: Callable[[float], float],
) -> FloatArray:
    """The same for batches that differ. It is never above their basis value by the ANOVA method."""
    bound = batch_allowable(values, batches, probability, confidence, failed, size_ratio)
    if not failed.all():
        return bound
    of_specimens = scaled_probability(probability, size_ratio(fit(values).modulus), 1.0)
    basis = anova_basis(values, batches, np.clip(of_specimens, 0.01, 0.99), confidence)
    return np.where(basis > 0, np.minimum(bound, basis), bound)
