"""Basis values by methods of CMH-17: normal, with scatter between batches, and without a distribution."""

import functools
import math

import numpy as np
from numpy.typing import ArrayLike

from brittle_xl.core.arrays import FloatArray, Floats
from brittle_xl.core.errors import NoEstimateError, fraction, require
from brittle_xl.core.stats import weibull
from brittle_xl.core.stats.batches import OneWay, numbered
from brittle_xl.core.stats.roots import solve_smooth
from brittle_xl.core.stats.tolerance import tolerance_factor

__all__ = ["anova_basis", "distribution_free_basis"]

_B_BASIS_ORDERS = (2, 3, 4, 4, 5, 5, 6, 6, 6, 7, 7, 7, 8, 8, 8, 8, 9, 9, 10, 10, 10, 11, 11, 11, 11, 11, 12)
"""The second order statistic that CMH-17-1G uses for a B-basis, for 2 to 28 specimens."""


def normal_basis(values: FloatArray, probability: Floats, confidence: float) -> FloatArray:
    """Mean - k sd of a complete sample: the lower confidence bound on a normal quantile."""
    require(
        np.ptp(values) > 0, "the values are all equal; test more, and check for rounded data", NoEstimateError
    )
    unit, n = float(np.abs(values).max()), values.size
    k = tolerance_factor(probability, confidence, n, n - 1)
    return unit * (np.mean(values / unit) - k * np.std(values / unit, ddof=1))


def anova_basis(
    values: ArrayLike, batches: ArrayLike, probability: Floats, confidence: float = 0.95
) -> FloatArray:
    """Lower confidence bound on the strength at a probability of failure, for a specimen of a future batch.

    ``values`` are strengths without run-outs. ``confidence`` is one-sided.

    Vangel's limit for normal scatter within and between batches. ``batches`` labels each value. The result
    has the unit of the values, and may be negative if the batches are few.

    ``probability`` is that of failure.
    """
    sample, _ = weibull.checked_sample(values)
    unit = float(sample.max())
    table = OneWay.of(sample / unit, numbered(batches, sample.size))
    p, size = fraction(probability, "probability"), table.effective_size
    pooled, apart = (tolerance_factor(p, confidence, n, n - 1) for n in (sample.size, table.batches))
    between = max(table.between, table.within)  # the handbook's rule: their ratio is at least 1
    weight = math.sqrt(between / (between + (size - 1) * table.within))
    factor = (pooled - apart / math.sqrt(size) + (apart - pooled) * weight) / (1 - 1 / math.sqrt(size))
    return unit * (table.mean - factor * math.sqrt((table.between + (size - 1) * table.within) / size))


def distribution_free_basis(
    values: ArrayLike, probability: float, confidence: float = 0.95, failed: ArrayLike | None = None
) -> float:
    """Lower confidence bound on the strength at a probability of failure, in the unit of the values.

    ``values`` are strengths or lives above 0, in any one unit. ``failed`` is False for a run-out; by default
    all failed. ``confidence`` is one-sided.

    With enough specimens it is one of the ordered strengths, and holds for any distribution. With fewer it is
    Hanson and Koopmans's x_j (x_1 / x_j)^k, which holds where ln F is concave in ln x. A specimen that was
    censored below the last failure is left out, which errs on the safe side.

    ``probability`` is that of failure.
    """
    from scipy.special import betainc

    sample, broke = weibull.checked_sample(values, failed)
    p, failures = float(fraction(probability, "probability")), np.sort(sample[broke])
    n = failures.size + int(np.count_nonzero(sample[~broke] >= failures[-1]))
    ranks = np.arange(1, failures.size + 1)
    if rank := np.count_nonzero(betainc(ranks, n + 1 - ranks, p) >= confidence):
        return float(failures[rank - 1])
    tabulated = math.isclose(p, 0.1) and 2 <= n <= len(_B_BASIS_ORDERS) + 1
    j = min(_B_BASIS_ORDERS[n - 2] if tabulated else n, failures.size)
    reason = "the weakest strengths are all equal or too few; test more, and check for rounded data"
    require(failures[j - 1] > failures[0], reason, NoEstimateError)
    return float(failures[j - 1] * (failures[0] / failures[j - 1]) ** extension_factor(n, j, p, confidence))


@functools.lru_cache(maxsize=256)
def extension_factor(n: int, j: int, probability: float, confidence: float) -> float:
    """Hanson and Koopmans's k. For a uniform sample, U_j (U_1 / U_j)^k is below p with that confidence.

    U_j is Beta(j, n + 1 - j), and U_1 / U_j is an independent Beta(1, j - 1).

    >>> round(extension_factor(10, 6, 0.1, 0.95), 3)
    2.137
    """
    from scipy.special import betainc, betaincinv

    nodes, weights = np.polynomial.legendre.leggauss(48)
    angle, above = math.pi / 4 * (nodes + 1), 1 - float(betainc(j, n + 1 - j, probability))
    weights = above * weights * math.pi / 4 * np.sin(2 * angle)  # the nodes crowd at both ends
    gaps = np.log(betaincinv(j, n + 1 - j, 1 - above * np.cos(angle) ** 2) / probability)

    def excess(log_k: FloatArray) -> FloatArray:
        return 1 - confidence - (-np.expm1(-gaps * np.exp(-log_k[:, None]))) ** (j - 1) @ weights

    return math.exp(solve_smooth(excess, np.zeros(1))[0])
