"""Material Weibull parameters fitted directly to four-point bend tests (AD-A112452: BENDIN and HOLLOW).

With a threshold, a bend specimen's strength is not Weibull-distributed, so the section's own risk is fitted.
As in `weibull_3p`, the search is over the gap from the threshold up to the least failure, with
y = ln((stress - threshold) / gap).
"""

import functools
import math
from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from brittle_xl.core.arrays import FloatArray
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.stats import ranks
from brittle_xl.core.stats.weibull import checked_sample, log_risk, probability_of
from brittle_xl.core.stats.weibull_3p import Gaps, Weibull3Fit
from brittle_xl.core.stats.weibull_3p_curves import Points
from brittle_xl.core.strength.sections import Annulus, Rectangle

THRESHOLDS = ("bounded", "zero", "free")
TIES = ("shared", "separate")
MOST_TUBES = 5_000

_STEP = 2.0**-26
_SEARCH = {"ftol": 1e-13, "xtol": 1e-10, "gtol": 1e-8, "maxfev": 600, "diag": (1.0, 1.0)}
_CONVERGED = (1, 2, 3, 4)
"""The statuses of MINPACK that mean success."""

Trial: TypeAlias = tuple[float, float, float]
"""The residual, the modulus, and the log risk at y = 0 without the section's volume."""


def ranked(
    stresses: ArrayLike,
    failed: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    probabilities: ArrayLike | None = None,
    ties: str = "shared",
    positions: str = "mean",
) -> Points:
    """The points to fit, from the peak ``stresses`` in any one unit. ``failed`` is False for a run-out.

    ``weights`` are each specimen's weight in the sum of squares. ``probabilities`` of failure, if given,
    replace the plotting ``positions``, which are one of `ranks.POSITIONS`.

    By the report's rule for ``ties``, "shared", equal failures count as one when ranking. Each still enters
    the sum of squares, so a tie weighs in proportion to its size (Table 4.6).
    """
    require(ties in TIES, f"ties must be one of {', '.join(TIES)}")
    sample, broke = checked_sample(stresses, failed)
    distinct, back = np.unique(sample[broke], return_inverse=True)
    require(
        distinct.size >= 3,
        "the fit needs failures at 3 or more different stresses; test more",
        NoEstimateError,
    )
    if probabilities is None and ties == "shared":
        merged = np.concatenate([distinct, sample[~broke]])
        probabilities = np.zeros(sample.size)
        probabilities[broke] = ranks.plotting_positions(
            merged, np.arange(merged.size) < distinct.size, positions
        )[1][back]
    return Points.of(sample, broke, weights, positions, probabilities)


def fit_bar(points: Points, section: Rectangle, threshold: str = "bounded") -> Weibull3Fit:
    """BENDIN: ln(-ln(1 - F)) + ln(stress) against ln(stress - threshold) has the slope m + 1 (eq. 3.11).

    ``points`` come from `ranked`, and ``threshold`` is one of `THRESHOLDS`. The fitted scale is the
    material's, for a unit volume in the length unit of ``section``.
    """
    stretch = np.log(points.values / points.values[0])
    ordinates = log_risk(points.probabilities) + stretch

    def trial(y: FloatArray, floor: FloatArray) -> Trial:
        residual, slope, intercept = _regress(y, ordinates, points.weights)
        if slope <= 1:
            return residual, 0.0, 0.0
        return residual, slope - 1, intercept - float(section.log_volume(slope - 1, floor[:1])[0])

    return _search(points, threshold, trial)


def fit_tube(points: Points, section: Annulus, threshold: str = "bounded") -> Weibull3Fit:
    """HOLLOW: the least weighted sum of squares in the probability of failure (eq. 4.13).

    ``points``, ``section``, ``threshold`` and the result are as in `fit_bar`.
    """
    from scipy.optimize import leastsq

    require(
        points.values.size <= MOST_TUBES, f"the fit takes at most {MOST_TUBES:,} failures; use WEIBULL_MLE"
    )
    unit = float(points.weights.max())
    roots, ordinates = np.sqrt(points.weights / unit), log_risk(points.probabilities)
    on_paper = (roots * (1 - points.probabilities) * np.exp(ordinates)) ** 2  # the criterion, linearised
    pivot = int(on_paper.argmax())
    body = on_paper * np.where(np.isin(points.values, points.values[[0, -1]]), 1e-15, 1.0)

    def trial(y: FloatArray, floor: FloatArray) -> Trial:
        """One stray value can leave two minima, so a line without the extremes is a second start."""
        whole, trimmed = (_regress(y, ordinates, weights)[1:] for weights in (on_paper, body))
        require(whole[0] > 0, "the probabilities must rise with the stresses; check them", NoEstimateError)
        starts = [whole, trimmed] if trimmed[0] > 1.5 * whole[0] else [whole]
        return min(descend(y, floor, *start) for start in starts)

    def descend(y: FloatArray, floor: FloatArray, slope: float, intercept: float) -> Trial:
        @functools.lru_cache(maxsize=2)  # a step in the level alone leaves the modulus as it was
        def shape_at(modulus: float) -> FloatArray:
            return section.log_volume(modulus, floor) + modulus * y

        def unpack(p: FloatArray) -> tuple[float, float, FloatArray]:
            """Modulus, level and log risks, for a change in the risk at the pivot and in ln(modulus)."""
            modulus = slope * math.exp(min(p[1], 5.0))
            shape = shape_at(modulus)
            level = intercept + slope * y[pivot] + p[0] - shape[pivot]
            return modulus, float(level), level + shape

        def misfit(p: FloatArray) -> FloatArray:
            return roots * (probability_of(unpack(p)[2]) - points.probabilities)

        def slopes(p: FloatArray) -> FloatArray:
            """MINPACK's own steps shrink with p, and p may be near 0."""
            here, steps = misfit(p), _STEP * np.maximum(np.abs(p), 1.0)
            return np.column_stack([misfit(p + step) - here for step in np.diag(steps)]) / steps

        best, _, found, _, status = leastsq(misfit, [0.0, 0.0], Dfun=slopes, full_output=True, **_SEARCH)
        residual = unit * float(found["fvec"] @ found["fvec"])
        require(
            status in _CONVERGED and math.isfinite(residual),
            "least squares did not converge; check the data for extreme values",
            NoEstimateError,
        )
        return residual, *unpack(best)[:2]

    return _search(points, threshold, trial)


def _regress(x: FloatArray, y: FloatArray, weights: FloatArray) -> tuple[float, float, float]:
    """Residual, slope and intercept of eq. 3.7."""
    mean_x, mean_y = np.average([x, y], axis=1, weights=weights)
    slope = float(weights @ ((x - mean_x) * (y - mean_y)) / (weights @ (x - mean_x) ** 2))
    return float(weights @ (y - mean_y - slope * (x - mean_x)) ** 2), slope, float(mean_y - slope * mean_x)


def _search(points: Points, threshold: str, trial: Callable[[FloatArray, FloatArray], Trial]) -> Weibull3Fit:
    """Scan every threshold and refine the best. Freed, it reaches minus the least failure, as in BENDIN."""
    require(threshold in THRESHOLDS, f"threshold must be one of {', '.join(THRESHOLDS)}")
    gaps = Gaps.of(points.values)
    gaps = replace(gaps, widest=math.log(2), free=True) if threshold == "free" else gaps
    excess = gaps.excess(points.values)

    def at(log_gap: float) -> Trial:
        return trial(np.log1p(excess / math.exp(log_gap)), -math.expm1(log_gap) / (1 + excess))

    best = 0.0 if threshold == "zero" else gaps.best(lambda log_gap: at(log_gap)[0])
    residual, modulus, level = at(best)
    reason = 'the best fit has a modulus of about 0; set threshold to "zero", or check the data'
    require(modulus > 0.05, reason, NoEstimateError)
    reason = 'the fit still improves at a threshold of minus the least failure; set threshold to "bounded"'
    require(best < math.log(2), reason, NoEstimateError)
    return gaps.fit(best, -level / modulus, 1 / modulus, residual)
