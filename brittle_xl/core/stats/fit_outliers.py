"""Specimens that stand apart from the rest, judged by the gap that separates them.

A gap is measured against the spacings in the body of the sample, not against a fit that the outliers have
already bent, so a few together do not hide each other.
"""

import functools

import numpy as np
from numpy.typing import ArrayLike

from brittle_xl.core.arrays import FloatArray, IntArray
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.stats import ranks
from brittle_xl.core.stats.censoring import Pattern, expected_spacings, ordered_failures, upper_point
from brittle_xl.core.stats.distributions import TWO_PARAMETER, is_normal, standard_at_risk
from brittle_xl.core.stats.fit_null import check_significance, simulated_z
from brittle_xl.core.stats.weibull import checked_sample, log_ratio

FEWEST = 5
MOST_AT_AN_END = 5


def _surprise(y: FloatArray, name: str, pattern: Pattern, low: int, high: int) -> FloatArray:
    """For the first ``low`` gaps and the last ``high``, from the ends in: about -ln of the gap's p-value.

    Each step inwards halves the share of the significance, since single outliers are the commonest.
    """
    mean_gaps = expected_spacings(pattern.at_risk)
    if is_normal(name):
        logs = np.cumsum(np.append(-np.euler_gamma - np.log(pattern.at_risk[0]), mean_gaps))
        mean_gaps = np.diff(standard_at_risk(name, np.exp(logs)))
    gaps = np.diff(y, axis=-1) / mean_gaps
    body = gaps[..., low : gaps.shape[-1] - high]
    ends = gaps[..., [*range(low), *range(-1, -1 - high, -1)]]
    depth = np.array([*range(low), *range(high)])
    return body.shape[-1] * np.log1p(ends / body.sum(axis=-1, keepdims=True)) - depth * np.log(2)


@functools.lru_cache(maxsize=64)
def _null(name: str, pattern: Pattern, low: int, high: int) -> FloatArray:
    parts = (z[:, : pattern.failures] for z in simulated_z(name, pattern, pattern.samples))
    return np.sort(np.concatenate([_surprise(y, name, pattern, low, high).max(axis=1) for y in parts]))


def outliers(
    values: ArrayLike, failed: ArrayLike | None = None, name: str = "weibull", significance: float = 0.05
) -> IntArray:
    """For each specimen -1 if it is a low outlier, 1 if a high one, else 0.

    ``values`` are strengths or lives above 0, in any one unit. ``failed`` is False for a run-out; by default
    all failed. ``name`` is "weibull", "lognormal" or "normal".

    ``significance`` is the share of clean samples in which anything is flagged. Up to a fifth of the
    failures, and at most five, are flagged at each end. A run-out never is, nor is a failure that a run-out
    outlasted.
    """
    check_significance(significance)
    require(name in TWO_PARAMETER, f"distribution must be one of {', '.join(TWO_PARAMETER)}")
    sample, broke = checked_sample(values, failed)
    failures, pattern = ordered_failures(sample, broke)
    r, top = pattern.failures, float(failures[-1])
    require(r >= FEWEST, f"looking for outliers needs at least {FEWEST} failures; test more", NoEstimateError)
    low = min(r // 5, MOST_AT_AN_END)
    high = int(np.count_nonzero(pattern.at_risk[::-1][:low] == np.arange(1, low + 1)))
    y = failures / top if name == "normal" else log_ratio(failures, top)
    reason = "most of the values are equal, so outliers cannot be judged; check for rounded or copied data"
    require(y[-1 - high] > y[low], reason, NoEstimateError)
    null = _null("normal" if is_normal(name) else name, pattern.miniature(), low, high)
    wide = _surprise(y, name, pattern, low, high) > upper_point(null, significance)
    order = ranks.ascending(sample, broke)
    index = order[broke[order]]
    flags = np.zeros(sample.size, dtype=np.intp)
    flags[index[: np.flatnonzero(wide[:low]).max(initial=-1) + 1]] = -1
    flags[index[::-1][: np.flatnonzero(wide[low:]).max(initial=-1) + 1]] = 1
    return flags
