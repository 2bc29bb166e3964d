"""Whether a Weibull threshold is warranted, and bounds that allow for not knowing it.

At the true threshold, the normalised spacings of ln(value - threshold) have a known distribution. Too low a
threshold crowds the lower ones, so their centre T, on the axis of Weibull paper, falls steadily as the trial
threshold rises. That gives an exact test and exact bounds, with none of the likelihood's irregularity. It is
Mann, Scheuer and Fertig's idea, with each spacing scored by its place instead of by its half.
"""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from brittle_xl.core.arrays import BoolArray, FloatArray
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.stats.censoring import (
    Pattern,
    expected_spacings,
    ordered_failures,
    upper_point,
    upper_tail,
)
from brittle_xl.core.stats.fit_null import simulated_z
from brittle_xl.core.stats.roots import root_between
from brittle_xl.core.stats.weibull import checked_sample
from brittle_xl.core.stats.weibull_3p import Gaps
from brittle_xl.core.stats.weibull_conditional import Conditional

SMALLEST_RISK = 0.005
THRESHOLD_SHARE = 0.2
"""The part of a bound's risk of being wrong that is spent on the threshold."""

_MOST_SIMULATED = 400
_TRIED = 8


def _centre(logs: FloatArray, pattern: Pattern) -> FloatArray:
    """T for each row of ordered logarithms, scaled so that its spread hardly depends on the sample size."""
    means = expected_spacings(pattern.at_risk)
    places = np.cumsum(means) - means / 2
    steps, scores = np.diff(logs, axis=-1), (places - places.mean()) * math.sqrt(means.size) / places.std()
    return steps @ (scores / means) / (steps @ (1 / means))


@functools.lru_cache(maxsize=64)
def _null(pattern: Pattern) -> FloatArray:
    parts = (z[:, : pattern.failures] for z in simulated_z("weibull", pattern, pattern.samples))
    return np.sort(np.concatenate([_centre(logs, pattern) for logs in parts]))


@dataclass(frozen=True)
class Threshold:
    """What a sample says of its threshold, which is taken to lie between 0 and the least failure.

    ``values`` are strengths or lives above 0, in any one unit, which the bounds have too. ``failed`` is False
    for a run-out. ``failures`` are in rising order, ``pattern`` is their censoring, and ``gaps`` the
    thresholds to try.
    """

    values: FloatArray
    failed: BoolArray
    failures: FloatArray
    pattern: Pattern
    gaps: Gaps

    @classmethod
    def of(cls, values: ArrayLike, failed: ArrayLike | None = None) -> "Threshold":
        sample, broke = checked_sample(values, failed)
        failures, pattern = ordered_failures(sample, broke)
        return cls(sample, broke, failures, pattern, Gaps.of(failures))

    def statistic(self, log_gap: float = 0.0) -> float:
        """T at a trial threshold. ``log_gap`` is ln(1 - threshold / least failure)."""
        return float(_centre(np.log1p(self.gaps.excess(self.failures) / math.exp(log_gap)), self.pattern))

    def p_value(self) -> float:
        """Of a threshold of 0, against one above it."""
        return upper_tail(_null(self.pattern.miniature(_MOST_SIMULATED)), self.statistic())

    def bound(self, level: float) -> float:
        """The value that the threshold is below, with confidence ``level``."""
        _check(level)
        return 0.0 - self.gaps.least * math.expm1(self._log_gap(level))

    def envelope(self, level: float, estimate: float = 0.0) -> "Envelope":
        """One-sided bounds at ``level`` on anything else. A positive ``estimate`` is counted as plausible."""
        risk = THRESHOLD_SHARE * _check(level)
        ends = [self._log_gap(risk / 2), self._log_gap(1 - risk / 2)]
        if 0 < estimate < self.gaps.least:
            ends.append(math.log1p(-estimate / self.gaps.least))
        tried = np.unique(max(ends) - np.ptp(ends) * np.linspace(0, 1, _TRIED) ** 2)
        fits = []
        for log_gap in tried.tolist():
            above = self.gaps.excess(self.values) + math.exp(log_gap)
            fit = Conditional.of(above[above > 0], self.failed[above > 0])
            fits.append((-math.expm1(log_gap), fit))
        return Envelope(fits, self.gaps.least, level + math.copysign(risk, level - 0.5))

    def _log_gap(self, level: float) -> float:
        target = upper_point(_null(self.pattern.miniature(_MOST_SIMULATED)), level)
        if self.statistic() <= target:
            return 0.0
        if self.statistic(self.gaps.narrowest) >= target:
            return self.gaps.narrowest
        return root_between(lambda log_gap: self.statistic(log_gap) - target, self.gaps.narrowest, 0.0, 2e-12)


def _check(level: float) -> float:
    risk = min(level, 1 - level)
    reason = (
        "with three parameters, bounds reach a confidence of 0.99 two-sided or 0.995 one-sided;"
        " use a lower confidence"
    )
    require(risk >= SMALLEST_RISK * (1 - 1e-9), reason, NoEstimateError)
    return risk


@dataclass(frozen=True)
class Envelope:
    """The widest of Lawless's bounds over the plausible thresholds, each in units of the least failure.

    A bound fails only if the true threshold is not among them or Lawless's bound at the true one fails. The
    two risks add up to the stated one, so the confidence is at least as stated.

    ``fits`` pairs each threshold with the fit above it. ``unit`` is the least failure, in the unit of the
    results, and ``level`` the confidence that the true value is below each bound. ``log_risks`` are values of
    ln(-ln(1 - P)).
    """

    fits: list[tuple[float, Conditional]]
    unit: float
    level: float

    def modulus(self) -> float:
        return float(self._widest(lambda _, fit: fit.modulus_bound(self.level)))

    def scale(self) -> float:
        return self.unit * float(self._widest(lambda _, fit: fit.strength_bound(0.0, self.level)))

    def strength(self, log_risks: FloatArray) -> FloatArray:
        return self.unit * self._widest(lambda start, fit: start + fit.strength_bound(log_risks, self.level))

    def _widest(self, bound: Callable[[float, Conditional], FloatArray]) -> FloatArray:
        with np.errstate(over="ignore"):
            bounds = np.array([bound(*fit) for fit in self.fits])
        return bounds.min(axis=0) if self.level < 0.5 else bounds.max(axis=0)
