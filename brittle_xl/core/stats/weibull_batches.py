"""The allowable for a part when the characteristic strength varies from batch to batch.

    ln strength = mu + tau Z + (W - ln ratio(m)) / m

Z is standard normal and the same for a whole batch, and W is the standard smallest extreme value. There are
three pivots: Lawless's conditional one for m, with a scale for each batch, and the chi-squared and normal
ones for tau and mu, from the batches' ln scales. The bound is the least quantile for which the squares of
their normal scores add up to the square of the confidence's score.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from brittle_xl.core.arrays import BoolArray, FloatArray, Floats
from brittle_xl.core.errors import NoEstimateError, fraction, require
from brittle_xl.core.stats import weibull
from brittle_xl.core.stats.batches import numbered
from brittle_xl.core.stats.roots import solve_increasing
from brittle_xl.core.stats.size_curve import SizeCurve, SizeRatio

__all__ = ["batch_allowable"]

HIGHEST_CONFIDENCE = 0.999
MOST_BOUNDS = 1000

_HEIGHTS, _TURNS = np.linspace(-1, 1, 2001), np.arange(2001) * math.pi * (3 - math.sqrt(5))
_SPHERE = np.stack([_HEIGHTS, *(np.sqrt(1 - _HEIGHTS**2) * side(_TURNS) for side in (np.cos, np.sin))])
"""Evenly spread directions."""

_NODES = 81
_NARROW = 0.3
"""The step in W, and the least m tau at which a quantile is worked out."""


def batch_allowable(
    values: ArrayLike,
    batches: ArrayLike,
    probability: Floats,
    confidence: float = 0.95,
    failed: ArrayLike | None = None,
    size_ratio: SizeRatio = 1.0,
) -> FloatArray:
    """Lower confidence bound on the stress that breaks that share of parts, over all future batches.

    ``values`` are strengths or lives above 0, in any one unit. ``failed`` is False for a run-out; by default
    all failed. ``probability`` is that of failure, and ``confidence`` is one-sided.

    ``batches`` labels each value; a batch with no failure is left out. ``size_ratio`` is the part's effective
    size over the specimen's, as a number or a function of the modulus. The result has the unit of the values.
    """
    from scipy.special import chdtri, digamma, ndtr, ndtri, polygamma

    reason = f"with batches that differ, confidence must be from 0.5 to {HIGHEST_CONFIDENCE}"
    require(0.5 <= confidence <= HIGHEST_CONFIDENCE, reason)
    p = fraction(probability, "probability")
    require(p.size <= MOST_BOUNDS, f"one call gives at most {MOST_BOUNDS:,} bounds; select fewer")
    sample, broke = weibull.checked_sample(values, failed)
    index, pooled = numbered(batches, sample.size), weibull.fit(sample, broke)
    y = weibull.log_ratio(sample, pooled.scale)
    groups = [(y[index == batch], broke[index == batch]) for batch in np.unique(index[broke])]
    failures, k = np.array([own.sum() for _, own in groups]), len(groups)
    reason = "batches that differ need failures in at least 2 batches, and 2 more failures than batches"
    require(2 <= k <= pooled.failures - 2, f"{reason}; test more", NoEstimateError)

    moduli, share, log_sums = _modulus_density(groups, pooled.modulus)
    scales = (log_sums - digamma(failures)) / moduli[:, None]
    scores = ndtri(confidence) * _SPHERE
    m, mean, squares = (
        np.interp(ndtr(scores[0]), share, at) for at in (moduli, scales.mean(axis=1), k * scales.var(axis=1))
    )
    noise = polygamma(1, failures).mean() / m**2
    variance = np.maximum(squares / chdtri(k - 1, ndtr(scores[1])), noise)
    centre = mean + scores[2] * np.sqrt(variance / k)
    curve = SizeCurve.of(size_ratio, moduli[0], moduli[-1])
    if curve is None:
        raise NoEstimateError("the size ratio is 0; give one above 0")
    centre, spreads = centre - curve.log(m) / m, m * np.sqrt(variance - noise)
    logs = [np.min(centre + _quantile(one, spreads) / m) for one in p.ravel().tolist()]
    return pooled.scale * np.exp(logs).reshape(p.shape)


def _modulus_density(
    groups: list[tuple[FloatArray, BoolArray]], pooled: float
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Moduli, the probability below each, and there each batch's ln of the sum of strength^m."""
    failures = np.array([np.count_nonzero(own) for _, own in groups])
    tops = np.array([y.max() for y, _ in groups])
    total = sum(float((y - y.max()) @ own) for y, own in groups)
    reason = "there is no scatter within the batches; check for rounded or copied data"
    require(total < -1e-12, reason, NoEstimateError)
    # Each batch's scale costs one degree of freedom, but next to none if few of it fail before a fixed stop.
    power = failures.sum() - sum(own.mean() if y.max() > y[own].max() else 1.0 for y, own in groups)
    u = math.log(pooled) + np.linspace(-8, 8, _NODES)
    for step in range(3):  # each pass closes in on the peak
        m = np.exp(u)
        sums = np.log([np.exp(np.outer(m, y - y.max())).sum(axis=1) for y, _ in groups]).T
        density = power * u + m * total - sums @ failures
        inside = np.flatnonzero(density > density.max() - 10)
        if step < 2:
            u = np.linspace(u[max(inside[0] - 1, 0)], u[min(inside[-1] + 1, _NODES - 1)], _NODES)
    weights = np.exp(density - density.max())
    return m, (np.cumsum(weights) - weights / 2) / weights.sum(), sums + np.outer(m, tops)


def _quantile(probability: float, spreads: FloatArray) -> FloatArray:
    """The quantile of W + s Z for each s, by the trapezoid rule over W at some s and interpolation in s^2."""
    from scipy.special import log_ndtr, ndtri

    plain = float(weibull.log_risk(probability))
    s = np.geomspace(_NARROW, max(float(spreads.max()), 1.0), 24)
    w = np.arange(min(plain, 0.0) - 14, 3.5, _NARROW)
    log_weights = w - np.exp(w) + math.log(_NARROW)

    def excess(x: FloatArray) -> tuple[FloatArray, FloatArray]:
        z = (x[:, None] - w) / s[:, None]
        below = np.logaddexp.reduce(log_ndtr(z) + log_weights, axis=1)
        density = np.exp(log_weights - z * z / 2 - below[:, None]).sum(axis=1) / (s * math.sqrt(2 * math.pi))
        return below - math.log(probability), density

    fall = plain - solve_increasing(excess, plain + ndtri(probability) * s * s / (s + 4), 3 + s, 1e-6)
    return plain - np.interp(spreads, s, fall * (s + 4) / s**2) * spreads**2 / (spreads + 4)
