"""Three-parameter Weibull fits to ranked data by least squares (AD-A112452, chapter III, appendices B and C).

The report's programs need a starting guess or step the threshold by hand. Here the whole range of thresholds
is scanned and the best refined, so none is needed.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from brittle_xl.core.arrays import FloatArray
from brittle_xl.core.errors import NoEstimateError, fraction, require
from brittle_xl.core.stats import ranks
from brittle_xl.core.stats.censoring import Pattern
from brittle_xl.core.stats.weibull import checked_sample, log_risk, probability_of
from brittle_xl.core.stats.weibull_3p import Gaps, Weibull3Fit

MOST_ITERATED = 20_000
"""The most failures for the methods that iterate at every threshold."""

SMOOTHING = 0.01
"""Reweighting treats residuals on Weibull paper below this as about equal, so that no weight is infinite."""

Line: TypeAlias = tuple[float, float, float]
"""What was minimised; then the location and scale of y."""


@dataclass(frozen=True)
class Points:
    """The failures from the least up: their ``values``, in any one unit, and ``probabilities`` of failure.

    ``weights`` are those of the regression, and ``at_risk`` is the number of specimens left before each
    failure.
    """

    values: FloatArray
    probabilities: FloatArray
    weights: FloatArray
    at_risk: FloatArray

    @classmethod
    def of(
        cls,
        values: ArrayLike,
        failed: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        positions: str = "mean",
        probabilities: ArrayLike | None = None,
    ) -> "Points":
        """The points of a sample. ``failed`` is False for a run-out; by default all failed.

        ``positions`` names the plotting positions. ``probabilities``, one a specimen, replace them.
        """
        sample, broke = checked_sample(values, failed)
        weight = np.ones(sample.size) if weights is None else np.asarray(weights, dtype=float)
        require(weight.shape == sample.shape, "give one weight for each value")
        require(np.all((weight >= 0) & (weight < np.inf)), "weights must be finite and at least 0")
        order = np.lexsort((weight, ~broke, sample))
        index = order[broke[order]]
        if probabilities is None:
            plotted = ranks.position(ranks.adjusted_ranks(broke[order]), sample.size, positions)
        else:
            require(np.shape(probabilities) == sample.shape, "give one probability for each value")
            plotted = fraction(np.asarray(probabilities)[index], "the probability of every failure")
        reason = (
            "three parameters need weighted failures at 3 or more different values; test more, or fit two"
        )
        counted = sample[index][weight[index] > 1e-12 * weight[index].max()]
        require(np.unique(counted).size >= 3, reason, NoEstimateError)
        return cls(sample[index], plotted, weight[index], ranks.at_risk(broke[order]))


def log_log(points: Points, free: bool = False) -> Weibull3Fit:
    """The threshold that makes Weibull paper straightest: weighted regression, eqs. 3.4 to 3.7 (UNIAX).

    The fit is in the unit of the ``points``. ``free`` lets the threshold be negative.
    """
    ordinates = log_risk(points.probabilities)
    return _search(points, points.values, free, lambda y: _line(y, ordinates, points.weights))


def reweighted(points: Points, power: float = 1.0, free: bool = False) -> Weibull3Fit:
    """The log-log fit with each weight multiplied by |residual|^(power - 2), to convergence.

    It minimises the weighted sum of |residual|^power. Below 2, errant points count for less; above 2, the
    points that stray most, usually the lowest, count for more.

    ``power`` is from 1 to 4. The fit is in the unit of the ``points``. ``free`` lets the threshold be
    negative.
    """
    require(1 <= power <= 4, "power must lie between 1 and 4")
    ordinates = log_risk(points.probabilities)
    weights = points.weights / points.weights.max()

    def loss(squares: FloatArray) -> FloatArray:
        smooth = squares + SMOOTHING**2
        weight = weights * power / 2 * smooth ** (power / 2 - 1)
        return np.array([weights * smooth ** (power / 2), weight, weight * (power / 2 - 1) / smooth])

    def line(y: FloatArray) -> Line:
        start = _line(y, ordinates, weights)
        total, *rest = _refine(y, start, lambda z: (z - ordinates, np.ones(z.size)), loss=loss)
        return total * float(points.weights.max()), rest[0], rest[1]

    return _search(points, points.values, free, line, iterated=True)


def least_squares(points: Points, free: bool = False) -> Weibull3Fit:
    """The least weighted sum of squares in the probability of failure, eq. B.1 (NEWTON).

    The fit is in the unit of the ``points``. ``free`` lets the threshold be negative.
    """
    return _fit_probabilities(points, points.values, points.probabilities, points.weights, free)


def histogram(points: Points, free: bool = False) -> Weibull3Fit:
    """The least integral of the squared distance from the cumulative histogram, eqs. C.5 and C.6.

    A failure's weight applies to the step that starts at it.

    The fit is in the unit of the ``points``. ``free`` lets the threshold be negative.
    """
    nodes, shares = np.polynomial.legendre.leggauss(16 if points.values.size <= 200 else 4)
    widths = np.diff(points.values)[:, None]
    stresses = points.values[:-1, None] + widths * (nodes + 1) / 2
    heights = np.repeat(Pattern(points.at_risk).product_limit()[:-1], nodes.size)
    weights = points.weights[:-1, None] * widths * shares / 2
    return _fit_probabilities(points, stresses.ravel(), heights, weights.ravel(), free)


def _fit_probabilities(
    points: Points, stresses: FloatArray, probabilities: FloatArray, weights: FloatArray, free: bool
) -> Weibull3Fit:
    unit = float(weights.max())
    roots, ordinates = np.sqrt(weights / unit), log_risk(probabilities)
    on_paper = (roots * (1 - probabilities) * np.exp(ordinates)) ** 2  # the same criterion, linearised

    def misfit(z: FloatArray) -> tuple[FloatArray, FloatArray]:
        z = np.minimum(z, 10.0)
        return roots * (probability_of(z) - probabilities), roots * np.exp(z - np.exp(z))

    def line(y: FloatArray) -> Line:
        total, location, scale = _refine(y, _line(y, ordinates, on_paper), misfit)
        return total * unit, location, scale

    return _search(points, stresses, free, line, iterated=True)


def _line(y: FloatArray, ordinates: FloatArray, weights: FloatArray) -> Line:
    shares = weights / weights.sum()
    dy, dk = y - shares @ y, ordinates - shares @ ordinates
    slope = float(shares @ (dy * dk) / (shares @ (dy * dy)))
    require(slope > 0, "the probabilities must rise with the values; check them", NoEstimateError)
    return float(weights @ (dk - slope * dy) ** 2), float(shares @ y - shares @ ordinates / slope), 1 / slope


def _refine(
    y: FloatArray, start: Line, misfit: Callable[[FloatArray], tuple[FloatArray, FloatArray]], **options: Any
) -> Line:
    """Adjust a line z = a + b (y - location) / scale; ``misfit`` gives residuals and their slopes in z."""
    from scipy.optimize import least_squares as minimise

    _, location, scale = start
    basis = np.column_stack([np.ones(y.size), (y - location) / scale])
    result = minimise(
        lambda p: misfit(basis @ p)[0],
        [0.0, 1.0],
        lambda p: misfit(basis @ p)[1][:, None] * basis,
        ftol=1e-14,
        xtol=1e-12,
        gtol=1e-13,
        max_nfev=500,
        **options,
    )
    a, b = map(float, result.x)
    reason = "least squares did not converge for these data; check them for extreme values or weights"
    require(result.success and b > 0, reason, NoEstimateError)
    return 2 * float(result.cost), location - scale * a / b, scale / b


def _search(
    points: Points,
    stresses: FloatArray,
    free: bool,
    line: Callable[[FloatArray], Line],
    iterated: bool = False,
) -> Weibull3Fit:
    reason = f'this method takes at most {MOST_ITERATED:,} failures; use "likelihood" or "log-log"'
    require(not iterated or points.values.size <= MOST_ITERATED, reason)
    gaps = Gaps.of(points.values, free)
    excess = gaps.excess(stresses)

    def at(log_gap: float) -> Line:
        return line(np.log1p(excess / math.exp(log_gap)))

    best = gaps.best(lambda log_gap: at(log_gap)[0])
    total, location, scale = at(best)
    return gaps.fit(best, location, scale, total)
