"""The line whose residuals have the least mean deviation from their median."""

import numpy as np

from brittle_xl.core.arrays import FloatArray
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.stats.roots import root_between


def median_deviation(values: FloatArray) -> float:
    """The mean distance of ``values`` from their median, in their unit (TM-4699, eq. 20)."""
    return float(np.abs(values - np.median(values)).mean())


def least_deviation_slope(x: FloatArray, y: FloatArray) -> float:
    """The slope that minimises the `median_deviation` of ``y`` - slope ``x``, in the unit of y over x.

    That is convex and piecewise linear in the slope. Where its minimum is flat, this is the middle of it.
    """
    spread = float(np.ptp(x))
    require(spread > 0, "a slope needs at least 2 different levels; test at another", NoEstimateError)
    x, y, half = (x - x.mean()) / spread, y - y.mean(), x.size // 2

    def gradient(slope: float) -> float:
        order = np.argsort(y - slope * x)
        return float(x[order[:half]].sum() - x[order[-half:]].sum()) / x.size

    def crossing(level: float) -> float:
        """The search is in the angle, which reaches every slope."""
        angle = root_between(lambda a: np.sign(gradient(np.tan(a)) - level), -np.pi / 2, np.pi / 2, 1e-16)
        return float(np.tan(angle))

    return (crossing(-1e-12) + crossing(1e-12)) / 2 / spread
