"""Whether several batches come from one population, and the scatter within and between them."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from brittle_xl.core.arrays import BoolArray, FloatArray, IntArray
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.stats import weibull
from brittle_xl.core.stats.weighted_chi_squared import exceeds

__all__ = ["BatchTest", "compare_batches"]

MOST_BATCHES = 500
SIGNIFICANCE = 0.025
"""The level at which batches are taken to differ, as in CMH-17."""

_TERMS = 200


def numbered(batches: ArrayLike, specimens: int) -> IntArray:
    """Each specimen's batch as a number from 0, if the batches admit a comparison."""
    labels = np.asarray(batches).astype(str).ravel()
    require(labels.size == specimens, "give one batch for each value")
    names, index = np.unique(labels, return_inverse=True)
    require(names.size > 1, "there is only one batch; at least 2 are needed", NoEstimateError)
    reason = "no batch has more than one specimen; check that the column names batches"
    require(names.size < specimens, reason, NoEstimateError)
    require(names.size <= MOST_BATCHES, f"there are {names.size:,} batches; give at most {MOST_BATCHES}")
    return index


@dataclass(frozen=True)
class OneWay:
    """A one-way analysis of variance. ``between`` and ``within`` are mean squares."""

    mean: float
    between: float
    within: float
    batches: int
    specimens: int
    effective_size: float
    """The number of specimens in a batch, if all have the same."""

    @classmethod
    def of(cls, values: FloatArray, index: IntArray) -> "OneWay":
        counts, n, mean = np.bincount(index), values.size, float(values.mean())
        means, k = np.bincount(index, values) / counts, counts.size
        between = float(counts @ (means - mean) ** 2) / (k - 1)
        within = float(np.sum((values - means[index]) ** 2)) / (n - k)
        reason = "all the values are equal; check for rounded or copied data"
        require(np.ptp(values) > 0, reason, NoEstimateError)
        return cls(mean, between, within, k, n, (n - float(counts @ counts) / n) / (k - 1))

    @property
    def f(self) -> float:
        return self.between / self.within if self.within > 1e-20 * self.between else math.inf

    @property
    def p_value(self) -> float:
        from scipy.special import fdtrc

        return float(fdtrc(self.batches - 1, self.specimens - self.batches, self.f))

    @property
    def batch_sd(self) -> float:
        """The standard deviation of the batches' true means."""
        return math.sqrt(max(self.between - self.within, 0.0) / self.effective_size)


def levene(values: FloatArray, index: IntArray) -> OneWay:
    """Levene's test of equal scatter: the analysis of variance of the distances from each batch's median."""
    counts = np.bincount(index)
    require(counts.min() > 2, "comparing the scatters needs 3 specimens in each batch", NoEstimateError)
    medians = np.array([np.median(values[index == batch]) for batch in range(counts.size)])
    return OneWay.of(np.abs(values - medians[index]), index)


@dataclass(frozen=True)
class BatchTest:
    """The test's ``name``, its ``p_value``, and the number of ``batches``.

    ``statistic`` is over its degrees of freedom, as CMH-17 gives it, so it is near 1 for like batches.
    """

    name: str
    statistic: float
    p_value: float
    batches: int


def compare_batches(values: ArrayLike, batches: ArrayLike, failed: ArrayLike | None = None) -> BatchTest:
    """Test that the batches have one distribution, of any form. ``batches`` labels each value.

    ``values`` are strengths or lives above 0, in any one unit. ``failed`` is False for a run-out; by default
    all failed.

    The test is the k-sample Anderson-Darling test, or with censored specimens the log-rank test.
    """
    sample, broke = weibull.checked_sample(values, failed)
    index = numbered(batches, sample.size)
    require(sample.size >= 4, "comparing batches needs at least 4 specimens; test more", NoEstimateError)
    _, place = np.unique(sample, return_inverse=True)
    require(place.max() > 0, "all the values are equal; check for rounded or copied data", NoEstimateError)
    return _anderson_darling(place, index) if broke.all() else _log_rank(place, index, broke)


def _anderson_darling(place: IntArray, index: IntArray) -> BatchTest:
    """Scholz and Stephens's statistic with mid-ranks, standardised and referred to its limit.

    That limit is the sum over j of chi-squared(k - 1) / (j (j + 1)).
    """
    n, counts, tied = place.size, np.bincount(index), np.bincount(place)
    k, pooled = counts.size, np.cumsum(tied) - tied / 2
    weights = tied / (pooled * (n - pooled) - n * tied / 4)
    total = 0.0
    for batch, count in enumerate(counts.tolist()):
        own = np.bincount(place[index == batch], minlength=tied.size)
        total += float(weights @ (n * (np.cumsum(own) - own / 2) - count * pooled) ** 2) / count
    statistic = total * (n - 1) / n**2
    j = np.arange(1.0, _TERMS + 1)
    stretch = math.sqrt(2 * (k - 1) * (math.pi**2 / 3 - 3) / _variance(counts))
    limit = (statistic - (k - 1)) * stretch + (k - 1) * _TERMS / (_TERMS + 1)
    p_value = exceeds(1 / (j * (j + 1)), k - 1, limit) if limit > 0.05 * (k - 1) else 1.0
    return BatchTest("k-sample Anderson-Darling", statistic / (k - 1), p_value, k)


def _variance(counts: IntArray) -> float:
    """The statistic's variance when the batches are alike."""
    n, k, inverse = int(counts.sum()), counts.size, float(np.sum(1 / counts))
    harmonic = np.cumsum(1 / np.arange(1, n))
    h, g = harmonic[-1], (harmonic[-1] - harmonic[:-1]) @ (1 / np.arange(n - 1, 1, -1))
    cubic = [
        (4 * g - 6) * (k - 1) + (10 - 6 * g) * inverse,
        (2 * g - 4) * k**2 + 8 * h * k + (2 * g - 14 * h - 4) * inverse - 8 * h + 4 * g - 6,
        (6 * h + 2 * g - 2) * k**2 + (4 * h - 4 * g + 6) * k + (2 * h - 6) * inverse + 4 * h,
        (2 * h + 6) * k**2 - 4 * h * k,
    ]
    return float(np.polyval(cubic, float(n))) / ((n - 1) * (n - 2) * (n - 3))


def _log_rank(place: IntArray, index: IntArray, broke: BoolArray) -> BatchTest:
    """With the variance over permutations, which keeps the test's size in small batches."""
    from scipy.special import chdtrc

    at_risk = np.cumsum(np.bincount(place)[::-1])[::-1]
    table = OneWay.of(broke - np.cumsum(np.bincount(place, broke) / at_risk)[place], index)
    n, k = table.specimens, table.batches
    statistic = (n - 1) * table.between / ((k - 1) * table.between + (n - k) * table.within)
    return BatchTest("log-rank", statistic, float(chdtrc(k - 1, (k - 1) * statistic)), k)
