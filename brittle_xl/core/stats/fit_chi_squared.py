"""The Arizona report's chi-squared tests (programs CYTOFR and WEIBULL), and its moments of the data.

The report reads its statistic against the chi-squared table. With parameters fitted to the ungrouped data,
and above all with cells cut by the data, that rejects too often, so the p-value is simulated.
"""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from brittle_xl.core.arrays import FloatArray
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.stats import distributions
from brittle_xl.core.stats.censoring import Pattern, upper_tail
from brittle_xl.core.stats.fit_null import Null, check_significance, refits
from brittle_xl.core.stats.histogram import ON_EDGE, sturges
from brittle_xl.core.stats.weibull import checked_sample, log_ratio

CELLS = ("sturges", "variable")
FEWEST_IN_A_CELL = 5
MOST_SIMULATED = 5000
"""The most specimens for which the p-value is simulated."""


@dataclass(frozen=True)
class ChiSquared:
    """The ``statistic`` over that number of ``cells``, with ``freedom`` degrees of freedom.

    ``tabulated_critical`` and ``tabulated_p`` come from the chi-squared table. ``p_value`` is simulated, and
    is None where that cannot be done. With no degrees of freedom the test does not apply, and all three are
    None.
    """

    statistic: float
    cells: int
    freedom: int
    tabulated_critical: float | None = None
    tabulated_p: float | None = None
    p_value: float | None = None


def skewness_and_kurtosis(values: FloatArray, counts: FloatArray | None = None) -> tuple[float, float]:
    """Moment coefficients with the divisor n, as subroutine ALPHA: 0 and 3 for a normal distribution.

    ``values`` are in any one unit, and a row may stand for ``counts`` specimens.
    """
    deviations = (values - np.average(values, weights=counts)) / np.ptp(values)
    second, third, fourth = (float(np.average(deviations**k, weights=counts)) for k in (2, 3, 4))
    return third / second**1.5, fourth / second**2


def _statistic(
    x: FloatArray, probability: Callable[[FloatArray], FloatArray], cells: str
) -> tuple[FloatArray, FloatArray]:
    """Chi-squared and the number of cells left, for each row of ordered values."""
    n = x.shape[1]
    if cells == "sturges":
        shares = np.arange(1, sturges(n)) / sturges(n) - ON_EDGE
        edges = x[:, :1] + (x[:, -1:] - x[:, :1]) * shares
        observed = np.array([np.count_nonzero(x < edge[:, None], axis=1) for edge in edges.T], float).T
        expected = n * probability(edges)
        tail, usable = observed, np.ones(edges.shape, dtype=bool)
    else:
        counts = np.arange(FEWEST_IN_A_CELL, n, FEWEST_IN_A_CELL)
        expected = n * probability((x[:, counts - 1] + x[:, counts]) / 2)
        observed = np.broadcast_to(counts.astype(float), expected.shape)
        tail, usable = expected, x[:, counts] > x[:, counts - 1]  # tied values share a cell
    usable &= (tail >= FEWEST_IN_A_CELL) & (n - tail >= FEWEST_IN_A_CELL)
    # An edge that is dropped moves onto the one below it, and leaves an empty cell.
    observed, expected = (
        np.diff(np.maximum.accumulate(total * usable, axis=1), axis=1, prepend=0.0, append=float(n))
        for total in (observed, expected)
    )
    return ((observed - expected) ** 2 / np.maximum(expected, 1e-100)).sum(axis=1), usable.sum(axis=1) + 1


def _score(statistic: FloatArray, freedom: FloatArray) -> FloatArray:
    """Wilson and Hilferty's normal score, to rank statistics that differ in their degrees of freedom."""
    variance = 2 / (9 * freedom)
    return (np.cbrt(statistic / freedom) - 1 + variance) / np.sqrt(variance)


@functools.lru_cache(maxsize=64)
def _null(null: Null, specimens: int) -> dict[str, FloatArray]:
    """Sorted scores for both kinds of cell, as the refitting costs more than either."""
    scores: dict[str, list[FloatArray]] = {cells: [] for cells in CELLS}
    pattern = Pattern(np.arange(float(specimens), 0, -1))
    for part in refits(null, pattern, min(null.samples(pattern), max(2000, 600_000 // specimens))):
        for cells in CELLS:
            statistic, count = _statistic(
                part.failures, functools.partial(part.probability, null.name), cells
            )
            freedom = count - (4 if null.shape else 3)
            scores[cells].append(_score(statistic[freedom > 0], freedom[freedom > 0]))
    return {cells: np.sort(np.concatenate(parts)) for cells, parts in scores.items()}


def chi_squared(
    values: ArrayLike,
    failed: ArrayLike | None = None,
    name: str = "lognormal",
    cells: str = "sturges",
    significance: float = 0.05,
) -> ChiSquared:
    """Test ``values``, in any one unit, against the fitted distribution ``name``, at ``significance``.

    Every specimen must have ``failed``. The ``cells`` "sturges" are of equal width, and each tail is merged
    until it holds 5 specimens (CHISQA). The cells "variable" hold 5 each, and each tail is merged until 5 are
    expected in it (CHISQB). For the lognormal and the two-parameter Weibull the cells are cut on the
    logarithms.
    """
    from scipy.special import chdtrc, chdtri

    check_significance(significance)
    require(cells in CELLS, f"cells must be one of {', '.join(CELLS)}")
    sample, broke = checked_sample(values, failed)
    require(broke.all(), "chi-squared does not apply with run-outs; use Anderson-Darling", NoEstimateError)
    fitted = distributions.fit(name, sample)
    top, logarithmic = float(sample.max()), name in distributions.LOGARITHMIC
    x = np.sort(log_ratio(sample, top) if logarithmic else sample / top)
    statistic, count = _statistic(
        x[None, :], lambda edges: fitted.probability(top * (np.exp(edges) if logarithmic else edges)), cells
    )
    total, freedom = float(statistic[0]), int(count[0]) - 1 - fitted.parameters
    if freedom <= 0:
        return ChiSquared(total, int(count[0]), 0)
    p_value = None
    if sample.size <= MOST_SIMULATED:
        null = _null(Null.of(fitted), sample.size)[cells]
        if null.size >= 100:
            p_value = upper_tail(null, float(_score(statistic, np.array(freedom))[0]))
    tabulated = float(chdtri(freedom, significance)), float(chdtrc(freedom, total))
    return ChiSquared(total, int(count[0]), freedom, *tabulated, p_value)
