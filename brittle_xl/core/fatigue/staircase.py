"""The up-and-down test: its levels, its order, and the estimates of Dixon and Mood.

Arizona report, Tables 6 to 9 and Appendix E.
"""

from dataclasses import dataclass

import numpy as np

from brittle_xl.core.arrays import BoolArray, FloatArray, content_cache
from brittle_xl.core.errors import NoEstimateError, positive, require
from brittle_xl.core.stats.tolerance import tolerance_factor

LEAST_VARIANCE_RATIO = 0.3
"""Below this, Dixon and Mood's straight line for the standard deviation does not hold."""

_EVEN = 0.02
"""Steps within this share of each other are equal; levels are rounded when they are written down."""


@dataclass(frozen=True)
class Tally:
    """The numbers of ``failures`` and ``run_outs`` at each of the stress ``levels``, from the lowest up."""

    levels: FloatArray
    failures: FloatArray
    run_outs: FloatArray

    @classmethod
    def of(cls, stresses: FloatArray, failed: BoolArray, counts: FloatArray | None = None) -> "Tally":
        """Count the specimens at each level.

        ``stresses`` are amplitudes in any one unit, and ``failed`` is False for a run-out. A row may stand
        for ``counts`` specimens.
        """
        counts = np.ones(len(stresses)) if counts is None else counts
        require(counts.sum() > 0, "every count is 0; give the specimens at each level", NoEstimateError)
        levels, index = np.unique(positive(stresses, "stresses"), return_inverse=True)
        # 0.1 + 0.2 and 0.3 are one level
        new = np.r_[True, np.diff(levels) > 1e-9 * levels[1:]]
        index = (np.cumsum(new) - 1)[index]
        failures, run_outs = (np.bincount(index, counts * side).astype(float) for side in (failed, ~failed))
        return cls(levels[new], failures, run_outs)

    @property
    def tested(self) -> FloatArray:
        return self.failures + self.run_outs

    @property
    def has_both(self) -> bool:
        return bool(self.failures.any() and self.run_outs.any())

    def mean(self, counts: FloatArray) -> float:
        """The mean stress of ``counts`` specimens at the levels."""
        return float(self.levels @ (counts / counts.sum()))

    def step(self) -> float:
        """The distance between levels: their average if uneven, allowing for a level that has no row."""
        require(self.levels.size > 1, "all stresses are equal; test at a second level", NoEstimateError)
        gaps = np.diff(self._nominal_levels())
        multiples = gaps / gaps.min()
        on_a_grid = np.all(np.abs(multiples - np.rint(multiples)) < 0.1)
        return float(gaps.sum() / (np.rint(multiples).sum() if on_a_grid else gaps.size))

    def is_even(self) -> bool:
        return bool(np.all(np.abs(np.diff(self.levels) / self.step() - 1) <= _EVEN))

    def _nominal_levels(self) -> FloatArray:
        """Measured stresses scatter about their level: merge those much closer than the typical gap."""
        gaps, weights = np.diff(self.levels), self.tested + 1e-3
        below = np.cumsum(weights)[:-1] / weights.sum()
        order = np.argsort(gaps)
        share = np.cumsum((gaps * below * (1 - below))[order])
        typical = gaps[order][np.searchsorted(share, share[-1] / 2)]
        level = np.r_[0, np.cumsum(gaps > 0.22 * typical)]
        return np.bincount(level, weights * self.levels) / np.bincount(level, weights)


@dataclass(frozen=True)
class DixonMood:
    """The working of Dixon and Mood: ``n`` = sum(n_i), ``a`` = sum(i n_i) and ``b`` = sum(i^2 n_i).

    n_i is the number of failures at level i if ``counts_failures``, and otherwise of run-outs. Level i is the
    stress ``lowest`` + i ``step``. The results have the unit of these two.
    """

    counts_failures: bool
    lowest: float
    step: float
    n: float
    a: float
    b: float

    @property
    def variance_ratio(self) -> float:
        return max(self.b / self.n - (self.a / self.n) ** 2, 0.0)

    @property
    def mean(self) -> float:
        return self.lowest + self.step * (self.a / self.n + (-0.5 if self.counts_failures else 0.5))

    @property
    def sd(self) -> float:
        return 1.62 * self.step * (self.variance_ratio + 0.029)

    def customary_bound(self, probability: FloatArray, confidence: float) -> FloatArray:
        """Mean - k sd, with k as if n strengths had been measured, and sd at least 0.53 steps.

        ``probability`` is that of failure, and ``confidence`` is one-sided.
        """
        require(self.n > 1, "a bound needs more specimens; test more", NoEstimateError)
        sd = max(self.sd, 0.53 * self.step)
        return self.mean - sd * tolerance_factor(probability, confidence, self.n, self.n - 1)


def dixon_mood(tally: Tally) -> DixonMood:
    """Count the less frequent outcome (failures at a tie), or the only one that the tally holds.

    The mean and the standard deviation have the unit of the levels in ``tally``.
    """
    failures, run_outs = tally.failures.sum(), tally.run_outs.sum()
    counts_failures = bool(run_outs == 0 or 0 < failures <= run_outs)
    counts = tally.failures if counts_failures else tally.run_outs
    step = tally.step()
    lowest = float(tally.levels[np.argmax(counts > 0) if tally.has_both else 0])
    i = (tally.levels - lowest) / step
    result = DixonMood(
        counts_failures, lowest, step, float(counts.sum()), float(i @ counts), float(i**2 @ counts)
    )
    reason = f"the levels show a step of {step:.4g}, too large for these stresses; check for a mistyped one"
    require(result.mean > 0, reason, NoEstimateError)
    return result


@content_cache
def customary_confidence(specimens: int, probability: float, confidence: float) -> float:
    """How often `DixonMood.customary_bound` is safe, in simulated staircases of that many specimens.

    The step is one standard deviation, and the start lies anywhere within one of the mean.
    """
    from scipy.special import ndtri

    generator, runs = np.random.default_rng(0), np.arange(4000)
    start, level = generator.uniform(-1, 1, runs.size), np.zeros(runs.size)
    sums = np.zeros((3, 2, runs.size))  # N, A and B, of the run-outs and of the failures
    for _ in range(specimens):
        failed = (start + level > generator.normal(size=runs.size)).astype(int)
        sums[:, failed, runs] += level ** np.arange(3)[:, None]
        level += 1 - 2 * failed
    counted = (sums[0, 1] <= sums[0, 0]).astype(int)
    chosen = sums[:, counted, runs]
    usable = chosen[0] > 1
    n, a, b = chosen[:, usable]
    mean = (start + 0.5 - counted)[usable] + a / n
    sd = np.maximum(1.62 * (b / n - (a / n) ** 2 + 0.029), 0.53)
    sizes, index = np.unique(n, return_inverse=True)
    k = np.array([tolerance_factor(probability, confidence, size, size - 1) for size in sizes])[index]
    return float(np.mean(mean - k * sd <= ndtri(probability)))


def first_break(stresses: FloatArray, failed: BoolArray) -> int | None:
    """Index of the first specimen not tested lower after a failure, or higher after a run-out.

    ``stresses`` are in test order, in any one unit, and ``failed`` is False for a run-out.
    """
    rise = np.diff(stresses) * np.where(failed[:-1], -1, 1)
    wrong = np.flatnonzero(rise <= 1e-9 * stresses[1:])
    return int(wrong[0]) + 1 if wrong.size else None


def usual_step(stresses: FloatArray) -> float:
    """The median size of the moves between ``stresses`` in test order, in their unit.

    One mistyped stress cannot change it.
    """
    moves = np.abs(np.diff(stresses))
    moves = np.sort(moves[moves > 1e-9 * stresses[1:]])
    return float(moves[(moves.size - 1) // 2]) if moves.size else 0.0


def first_leap(stresses: FloatArray) -> int | None:
    """Index of the first of ``stresses``, in test order, that is over 2.5 usual steps from the one before."""
    step = usual_step(stresses)
    leaps = np.flatnonzero(np.abs(np.diff(stresses)) / 2.5 > step)
    return int(leaps[0]) + 1 if step and leaps.size else None


def next_level(stresses: FloatArray, failed: BoolArray, step: float) -> float:
    """The next stress: one ``step`` down after a failure, one up after a run-out.

    ``stresses`` are in test order, in the unit of the step, and ``failed`` is False for a run-out.
    """
    level = float(stresses[-1] + (-step if failed[-1] else step))
    require(level > 0, "one step down is not a positive stress; use a smaller step")
    return level
