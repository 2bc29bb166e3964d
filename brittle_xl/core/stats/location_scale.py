"""Likelihood fits of the extreme-value and normal distributions to many weighted, censored samples at once.

Each row of ``y`` is a sample. At each column ``leaving`` specimens leave, ``failing`` of them broken.
"""

import math

import numpy as np

from brittle_xl.core.arrays import FloatArray
from brittle_xl.core.errors import NoEstimateError
from brittle_xl.core.stats.roots import solve_increasing


def fit_extreme(
    y: FloatArray, failing: FloatArray, leaving: FloatArray, tolerance: float = 1e-9
) -> tuple[FloatArray, FloatArray]:
    """Location and scale of the smallest extreme value: a Weibull's ln(scale) and 1/modulus.

    Each row of ``y`` is a sample, and the results are in its unit. At each column ``leaving`` specimens
    leave, ``failing`` of them broken; ``failing`` may differ from row to row. The relative error left is
    about the square of ``tolerance``.
    """
    failures = failing.sum(axis=-1)
    top = y.max(axis=-1)
    below = y - top[..., None]
    gap = -_weighted(below, failing) / failures
    below /= gap[..., None]

    def risks(m: FloatArray) -> FloatArray:
        logs = m[..., None] * below
        return np.exp(logs, out=logs)

    def profile(log_m: FloatArray) -> tuple[FloatArray, FloatArray]:
        m = np.exp(log_m)
        terms = risks(m)
        total = terms @ leaving
        terms *= below
        mean = terms @ leaving / total
        terms *= below
        return mean + 1 - 1 / m, m * (terms @ leaving / total - mean * mean) + 1 / m

    variance = np.maximum(_weighted(below * below, failing) / failures - 1, 0.1)
    start = np.log(np.maximum(math.pi / np.sqrt(6 * variance), 1.0))
    m = np.exp(solve_increasing(profile, start, tolerance=tolerance))
    return top + gap / m * np.log(risks(m) @ leaving / failures), gap / m


def _weighted(y: FloatArray, weights: FloatArray) -> FloatArray:
    """Each row's weighted sum. A matrix product is the quicker, where all rows have the same weights."""
    return y @ weights if weights.ndim == 1 else np.vecdot(y, weights)


def extreme_log_likelihood(
    y: FloatArray, failing: FloatArray, location: FloatArray, scale: FloatArray
) -> FloatArray:
    """The log-likelihood at its maximum, where the risks add up to the number of failures.

    ``location`` and ``scale`` are what `fit_extreme` gives for ``y`` and ``failing``, in the unit of ``y``.
    """
    failures = failing.sum()
    return (y @ failing - failures * location) / scale - failures * (np.log(scale) + 1)


def normal_hazard(z: FloatArray) -> FloatArray:
    """The standard normal density over the survival probability at ``z``, exact in both tails."""
    from scipy.special import erfcx

    return math.sqrt(2 / math.pi) / erfcx(np.maximum(z, -30.0) / math.sqrt(2))


def fit_normal(
    y: FloatArray, failing: FloatArray, leaving: FloatArray, tolerance: float = 1e-9
) -> tuple[FloatArray, FloatArray]:
    """Mean and standard deviation: with the divisor n - 1 if nothing is censored, else by likelihood.

    Each row of ``y`` is a sample, and the results are in its unit. At each column ``leaving`` specimens
    leave, ``failing`` of them broken. The search ends at a relative step below ``tolerance``.

    The log-likelihood is concave in a = mean/sd and b = 1/sd, so Newton's method needs no starting guess.
    """
    r, censored = failing.sum(), leaving - failing > 1e-6
    centre = y @ failing / r
    y = y - centre[..., None]
    squares = (y * y) @ failing
    if not censored.any():
        return centre, np.sqrt(squares / (r - 1))
    ends, counts = y[..., censored], (leaving - failing)[censored]
    unit = np.sqrt((squares + np.maximum(ends, 0.0) ** 2 @ counts) / leaving.sum())
    ends, squares = ends / unit[..., None], squares / unit**2
    a, b = np.zeros_like(centre), np.ones_like(centre)
    for _ in range(100):
        z = b[..., None] * ends - a[..., None]
        hazard = normal_hazard(z)
        bend = hazard * (hazard - z)
        slope_a, slope_b = hazard @ counts - r * a, r / b - b * squares - (hazard * ends) @ counts
        aa, ab = r + bend @ counts, -(bend * ends) @ counts
        bb = r / b**2 + squares + (bend * ends**2) @ counts
        determinant = aa * bb - ab * ab
        step_a, step_b = (
            (bb * slope_a - ab * slope_b) / determinant,
            (aa * slope_b - ab * slope_a) / determinant,
        )
        share = 1 / np.maximum(1.0, -2 * step_b / b)  # b at most halves, so it stays positive
        a, b = a + share * step_a, b + share * step_b
        if np.all(np.abs(step_a) + np.abs(step_b) / b < tolerance):
            return centre + unit * a / b, unit / b
    raise NoEstimateError("the likelihood did not converge for these data; check them for extreme values")
