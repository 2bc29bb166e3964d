"""Three-parameter Weibull estimates that match three figures of the data (AD-A112452, chapter III, B.15)."""

import math

import numpy as np
from numpy.typing import ArrayLike

from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.stats.roots import root_between
from brittle_xl.core.stats.weibull import checked_sample, log_risk
from brittle_xl.core.stats.weibull_3p import UNBOUNDED_BELOW, Gaps, Held, Weibull3Fit
from brittle_xl.core.stats.weibull_3p_curves import Points

_LOG_MODULI = math.log(0.05), math.log(1000)


def _variation(modulus: float, order: int = 2) -> float:
    """E[x^order] / E[x]^order - 1 for a threshold of 0."""
    return math.expm1(math.lgamma(1 + order / modulus) - order * math.lgamma(1 + 1 / modulus))


def _skewness(modulus: float) -> float:
    return (_variation(modulus, 3) - 3 * _variation(modulus)) / _variation(modulus) ** 1.5


def moments(values: ArrayLike, failed: ArrayLike | None = None, free: bool = False) -> Weibull3Fit:
    """The distribution with the sample's mean, variance and skewness, all with the divisor n.

    A threshold beyond its limits is held at the nearer one, and the mean and variance alone are matched.

    ``values`` are strengths or lives above 0, in any one unit, which the fit has too. ``failed`` must be True
    for all. ``free`` lets the threshold be negative.
    """
    sample, broke = checked_sample(values, failed)
    require(broke.all(), 'moments need every specimen to have failed; use "likelihood"', NoEstimateError)
    gaps = Gaps.of(sample)
    excess = gaps.excess(sample)
    mean, sd = float(excess.mean()), float(excess.std())
    skewness = float(np.mean(((excess - mean) / sd) ** 3))
    gap, modulus = math.inf, math.inf
    if skewness > _skewness(math.exp(_LOG_MODULI[1])):
        modulus = math.exp(root_between(lambda u: _skewness(math.exp(u)) - skewness, *_LOG_MODULI))
        gap = sd / math.sqrt(_variation(modulus)) - mean
    require(gap < math.inf or not free, UNBOUNDED_BELOW, NoEstimateError)
    held: Held = "" if free or 0 <= gap <= 1 else "zero" if gap > 1 else "least failure"
    if held:
        gap = float(held == "zero")
        variation = (sd / (mean + gap)) ** 2
        require(variation > 1e-10, "the values hardly differ; check the data", NoEstimateError)
        modulus = math.exp(root_between(lambda u: _variation(math.exp(u)) - variation, _LOG_MODULI[0], 13))
    scale = (mean + gap) / math.gamma(1 + 1 / modulus)
    return Weibull3Fit(modulus, gaps.least * scale, gaps.least * (1 - gap), held)


def three_point(points: Points, free: bool = False) -> Weibull3Fit:
    """The distribution through the failures ranked a quarter, a half and three quarters of the way up.

    Ranks between failures are interpolated. If no threshold within the limits puts the three on a line
    (eq. B.15), it is held at the nearer limit and the line passes through the outer two.

    The fit is in the unit of the ``points``. ``free`` lets the threshold be negative.
    """
    count = points.values.size
    require(count >= 4, "the three-point estimate needs at least 4 failures; test more", NoEstimateError)
    gaps = Gaps.of(points.values, free)
    quartiles, order = count * np.array([0.25, 0.5, 0.75]), np.arange(1, count + 1)
    excess = np.interp(quartiles, order, gaps.excess(points.values))
    k = log_risk(np.interp(quartiles, order, points.probabilities))
    reason = "the three points must rise in value and in probability; use another method"
    require(np.all(np.diff(excess) > 0) and np.all(np.diff(k) > 0), reason, NoEstimateError)

    def bend(log_gap: float) -> float:
        lower, upper = np.diff(np.log1p(excess / math.exp(log_gap))) / np.diff(k)
        return float(upper / lower - 1)

    if bend(gaps.widest) <= 0:
        log_gap = gaps.widest
    elif bend(gaps.narrowest) >= 0:
        log_gap = gaps.narrowest
    else:
        log_gap = root_between(bend, gaps.narrowest, gaps.widest)
    y = np.log1p(excess / math.exp(log_gap))
    scale = float((y[2] - y[0]) / (k[2] - k[0]))
    return gaps.fit(log_gap, float(y[0] - k[0] * scale), scale)
