"""The three-parameter Weibull distribution, and its maximum-likelihood fit with right censoring.

Every fit searches over the gap, the distance from the threshold up to the least failure. For a given gap the
other two parameters follow from y = ln((value - threshold) / gap).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from brittle_xl.core.arrays import BoolArray, FloatArray, Floats, content_cache
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.stats.location_scale import extreme_log_likelihood, fit_extreme
from brittle_xl.core.stats.roots import root_between
from brittle_xl.core.stats.weibull import Weibull, checked_sample

Held: TypeAlias = Literal["", "zero", "least failure"]

UNBOUNDED_BELOW = "the fit keeps improving as the threshold falls, without end; do not free the threshold"
NO_MAXIMUM = (
    "the likelihood has no interior maximum: it grows without limit as the threshold nears the least"
    " failure; fit a log-log line instead, or two parameters"
)
_FARTHEST = 1e4
"""A freed threshold is sought down to this many ranges of the data below them."""


@dataclass(frozen=True)
class Weibull3:
    """P = 1 - exp(-size_ratio ((stress - threshold) / scale)^modulus) (AD-A112452, eq. 3.2).

    ``stress``, ``scale`` and ``threshold`` are in the same unit. ``modulus`` has no unit. ``size_ratio`` is
    the part's effective size over the specimen's, and ``probability`` is that of failure.
    """

    modulus: Floats
    scale: Floats
    threshold: Floats

    def probability(self, stress: Floats, size_ratio: Floats = 1.0) -> FloatArray:
        return Weibull(self.modulus, self.scale).probability(stress - self.threshold, size_ratio)

    def strength(self, probability: Floats, size_ratio: Floats = 1.0) -> FloatArray:
        return self.threshold + Weibull(self.modulus, self.scale).strength(probability, size_ratio)


@dataclass(frozen=True)
class Weibull3Fit(Weibull3):
    """``held`` names the limit that stopped the threshold; ``residual`` is what the method minimised."""

    modulus: float
    scale: float
    threshold: float
    held: Held = ""
    residual: float | None = None


@dataclass(frozen=True)
class Gaps:
    """The gaps that a search may try, as natural logarithms of gap / least failure: 0 is a threshold of 0.

    ``least`` is the least failure, in the unit of the ``values`` and ``failures``. A ``log_gap`` lies between
    ``narrowest`` and ``widest``. ``free`` lets the threshold be negative.
    """

    least: float
    narrowest: float
    widest: float
    free: bool

    @classmethod
    def of(cls, failures: FloatArray, free: bool = False) -> "Gaps":
        distinct = np.unique(failures)
        reason = "three parameters need failures at 3 or more different values; test more, or fit two"
        require(distinct.size >= 3, reason, NoEstimateError)
        least, second, most = map(float, distinct[[0, 1, -1]])
        require(1e-100 * most < least, "the values span too many decades; check the units", NoEstimateError)
        require(most - least > 1e-10 * most, "the values hardly differ; check the data", NoEstimateError)
        widest = max(0.0, math.log(_FARTHEST * (most / least - 1))) if free else 0.0
        return cls(least, math.log(1e-6 * min(1.0, (second - least) / least)), widest, free)

    def grid(self, step: float) -> FloatArray:
        """Values of ``log_gap`` from the widest to the narrowest, about ``step`` apart; at most 202."""
        return np.linspace(
            self.widest, self.narrowest, min(int((self.widest - self.narrowest) / step), 200) + 2
        )

    def best(self, criterion: Callable[[float], float]) -> float:
        """The ``log_gap`` with the least ``criterion``, from a scan of the whole range, then refined."""
        from scipy.optimize import minimize_scalar

        grid = self.grid(0.7)
        totals = [criterion(log_gap) for log_gap in grid]
        i = int(np.argmin(totals))
        centre, bracket = float(grid[i]), grid[[min(i + 1, grid.size - 1), max(i - 1, 0)]]
        at_limit, inward = i in (0, grid.size - 1), float(bracket.sum()) - 2 * centre
        if at_limit and all(
            criterion(centre + part * inward) >= totals[i] for part in (0.5, 0.2, 0.03, 1e-5)
        ):
            return centre  # the search would only creep up to the limit
        step = minimize_scalar(
            lambda d: criterion(centre + d), bounds=bracket - centre, options={"xatol": 1e-9}
        )
        require(
            step.success, "the search for the threshold did not converge; check the data", NoEstimateError
        )
        margin = 1e-9 if at_limit else 0.0  # rounding must not move a fit off its limit
        return centre + float(step.x) if step.fun < totals[i] * (1 - margin) else centre

    def excess(self, values: FloatArray) -> FloatArray:
        """How far each value is above the least failure, in units of it."""
        return (values - self.least) / self.least

    def fit(
        self, log_gap: float, location: float, scale: float, residual: float | None = None
    ) -> Weibull3Fit:
        """The fit whose y has that ``location`` and ``scale``. ``residual`` is what the method minimised."""
        require(not self.free or log_gap < self.widest, UNBOUNDED_BELOW, NoEstimateError)
        held: Held = (
            "zero" if log_gap >= self.widest else "least failure" if log_gap <= self.narrowest else ""
        )
        threshold = 0.0 - self.least * math.expm1(log_gap)
        return Weibull3Fit(1 / scale, self.least * math.exp(log_gap + location), threshold, held, residual)


def likelihood_slope(
    y: FloatArray, failing: FloatArray, leaving: FloatArray, tolerance: float = 1e-9
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The profile log-likelihood's slope as the gap narrows, and each row's location and scale.

    ``y`` is ln((value - threshold) / gap). ``failing``, ``leaving`` and ``tolerance`` are as in
    `fit_extreme`.
    """
    location, scale = fit_extreme(y, failing, leaving, tolerance)
    risks = np.exp((y - location[..., None]) / scale[..., None])
    shrink = np.expm1(-y)
    return (
        failing.sum() + shrink @ failing + ((risks * shrink) @ leaving - shrink @ failing) / scale,
        location,
        scale,
    )


def fit(values: ArrayLike, failed: ArrayLike | None = None, free: bool = False) -> Weibull3Fit:
    """The highest local maximum of the likelihood; the threshold is held at 0 if it falls from there.

    ``values`` are strengths or lives above 0, in any one unit. ``failed`` is False for a run-out; by default
    all failed. The scale and the threshold have the unit of the values. ``free`` lets the threshold be
    negative.

    The likelihood is always infinite at the least failure, with a modulus below 1; that is no estimate.
    """
    return _fit(*checked_sample(values, failed), free)


@content_cache
def _fit(values: FloatArray, failed: BoolArray, free: bool) -> Weibull3Fit:
    gaps = Gaps.of(values[failed], free)
    excess = gaps.excess(values)

    def profile(log_gap: float) -> tuple[float, float, float, float]:
        ratio = excess / math.exp(log_gap)
        counted = ratio > -1  # a run-out below the threshold says nothing
        y, failing = np.log1p(ratio[counted]), failed[counted].astype(float)
        slope, location, scale = likelihood_slope(y, failing, np.ones(y.size))
        height = extreme_log_likelihood(y, failing, location, scale) - (y + log_gap) @ failing
        return float(slope), float(height), float(location), float(scale)

    def slope(log_gap: float) -> float:
        return profile(log_gap)[0]

    slopes = {}
    for log_gap in gaps.grid(0.5).tolist():
        slopes[log_gap], _, _, scale = profile(log_gap)
        if scale > 1:  # with a modulus below 1 the slope is positive from here on
            break
    if len(slopes) > 1 and min(slopes.values()) > 0:  # a shallow maximum may hide between two steps
        from scipy.optimize import minimize_scalar

        flattest = min(slopes, key=slopes.__getitem__)
        dip = minimize_scalar(slope, bounds=(flattest - 0.5, min(flattest + 0.5, gaps.widest)))
        slopes[float(dip.x)] = float(dip.fun)
    tried = sorted(slopes, reverse=True)
    peaks = [gaps.widest] if slopes[gaps.widest] <= 0 else []
    for wide, narrow in pairwise(tried):
        if slopes[wide] > 0 >= slopes[narrow]:
            peaks.append(root_between(slope, narrow, wide))
    require(len(peaks) > 0, NO_MAXIMUM, NoEstimateError)
    best = max(peaks, key=lambda log_gap: profile(log_gap)[1])
    return gaps.fit(best, *profile(best)[2:])
