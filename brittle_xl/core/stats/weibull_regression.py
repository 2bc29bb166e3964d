"""The least-squares line on Weibull paper, with bounds from its own pivots.

Ranked points are neither independent nor equally scattered, so a regression's usual standard errors do not
apply. But q = m^ / m and t = m^ ln(s^ / s) are free of the parameters for this estimator too, and are
simulated for the sample's own order of failures and suspensions.
"""

from itertools import pairwise
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from brittle_xl.core.arrays import BoolArray, FloatArray, content_cache
from brittle_xl.core.errors import NoEstimateError, fraction, require
from brittle_xl.core.stats import ranks
from brittle_xl.core.stats.interval import tails
from brittle_xl.core.stats.line import fit_line
from brittle_xl.core.stats.weibull import WeibullFit, checked_sample, log_ratio, log_risk
from brittle_xl.core.stats.weibull_bounds import WeibullBounds

DIRECTIONS = ("y on x", "x on y")
HIGHEST_CONFIDENCE = 0.999
MOST_SIMULATED = 2000
"""With more failures than this the pivots are taken as normal."""


def _line(x: FloatArray, y: FloatArray, direction: str) -> tuple[FloatArray, FloatArray]:
    """Modulus and ln(scale) for each column of ordered logarithms x (TM-4699, eq. 61)."""
    if direction == "y on x":
        line = fit_line(x, y)
        return line.slope, line.x_mean - line.y_mean / line.slope
    line = fit_line(y, x)
    return 1 / line.slope, line.y_mean - line.x_mean * line.slope


def _ordinates(failed_in_order: BoolArray, positions: str) -> FloatArray:
    return log_risk(ranks.position(ranks.adjusted_ranks(failed_in_order), failed_in_order.size, positions))


def fit(
    values: ArrayLike, failed: ArrayLike | None = None, positions: str = "benard", direction: str = "y on x"
) -> WeibullFit:
    """Regress y = ln(-ln(1 - P)) on x = ln(value), or the reverse, with adjusted ranks under censoring.

    ``values`` are strengths or lives above 0, in any one unit. ``failed`` is False for a run-out; by default
    all failed. ``positions`` is one of `ranks.POSITIONS`. ``direction`` is "y on x" or "x on y".
    """
    require(direction in DIRECTIONS, f"direction must be one of {', '.join(DIRECTIONS)}")
    sample, broke = checked_sample(values, failed)
    index, probability = ranks.plotting_positions(sample, broke, positions)
    top = float(sample[index[-1]])
    x = log_ratio(sample[index], top)
    require(x[0] < -1e-14, "a line needs failures at 2 or more different values", NoEstimateError)
    modulus, log_scale = _line(x, log_risk(probability), direction)
    return WeibullFit(float(modulus), top * float(np.exp(log_scale)), sample.size, index.size)


@content_cache
def _simulated_pivots(failed_in_order: BoolArray, positions: str, direction: str) -> FloatArray:
    """Ordered unit exponentials are sums of independent spacings, each over the number then at risk."""
    at_risk, y = ranks.at_risk(failed_in_order), _ordinates(failed_in_order, positions)
    generator = np.random.Generator(np.random.SFC64(4699))
    x = np.empty((at_risk.size, min(2000, 400_000 // at_risk.size)))
    pivots = []
    for _ in range(8 if at_risk.size <= 200 else 30):
        np.log(generator.random(out=x), out=x)
        x *= -1 / at_risk[:, None]
        for before, row in pairwise(x):  # several times quicker than cumsum
            row += before
        q, log_scale = _line(np.log(x, out=x), y, direction)
        pivots.append([q, q * log_scale])
    return np.concatenate(pivots, axis=1)


def _normal_pivots(
    failed_in_order: BoolArray, positions: str, direction: str, levels: tuple[float, float]
) -> FloatArray:
    """The same pivots, linearised in the spacings."""
    at_risk, y = ranks.at_risk(failed_in_order), _ordinates(failed_in_order, positions)
    mean, variance = np.cumsum(1 / at_risk), np.cumsum(1 / at_risk**2)
    x = np.log(mean) - variance / (2 * mean**2)
    q, log_scale = _line(x, y, direction)
    dy = y - y.mean()
    log_q_gradient = -dy / (dy @ dy)
    if direction == "y on x":  # its slope is the other's times r^2, and E[1 - r^2] is of this size
        q = q * (1 - np.sum(variance / mean**2) / (dy @ dy))
        log_scale = x.mean() - y.mean() / q
    gradients = np.array([log_q_gradient, 1 / y.size + y.mean() * log_q_gradient])
    sd = np.linalg.norm(np.cumsum((gradients / mean)[:, ::-1], axis=1)[:, ::-1] / at_risk, axis=1)
    scores = np.array([NormalDist().inv_cdf(level) for level in levels])
    return np.array([q * np.exp(sd[0] * scores), q * log_scale + sd[1] * scores])


def fit_with_bounds(
    values: ArrayLike,
    failed: ArrayLike | None = None,
    positions: str = "benard",
    direction: str = "y on x",
    confidence: float = 0.90,
) -> WeibullBounds:
    """The line with two-sided bounds. The simulation is seeded, so they are repeatable.

    ``values``, ``failed``, ``positions`` and ``direction`` are as in `fit`. ``confidence`` is a fraction,
    such as 0.90.
    """
    levels = tails(float(fraction(confidence, "confidence")))
    require(confidence <= HIGHEST_CONFIDENCE, f"simulated bounds reach a confidence of {HIGHEST_CONFIDENCE}")
    sample, broke = checked_sample(values, failed)
    line = fit(sample, broke, positions, direction)
    pattern = broke[ranks.ascending(sample, broke)]
    if line.failures > MOST_SIMULATED:
        q, t = _normal_pivots(pattern, positions, direction, levels)
    else:
        q, t = np.quantile(_simulated_pivots(pattern, positions, direction), levels, axis=1).T
    return WeibullBounds.from_pivots(line, q, t, None)
