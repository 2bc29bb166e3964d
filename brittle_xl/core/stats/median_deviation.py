"""The line whose residuals have the least mean deviation from their median."""

import numpy as np

from brittle_xl.core.arrays import FloatArray, IntArray
from brittle_xl.core.errors import NoEstimateError, require


def median_deviation(values: FloatArray) -> float:
    """The mean distance of ``values`` from their median, in their unit (TM-4699, eq. 20)."""
    ordered, half = np.sort(values), values.size // 2
    return float((ordered[values.size - half :] - ordered[:half]).sum()) / values.size


def least_deviation_slope(x: FloatArray, y: FloatArray) -> float:
    """The slope that minimises the `median_deviation` of ``y`` - slope ``x``, in the unit of y over x.

    That is convex and piecewise linear in the slope. Where its minimum is flat, this is the middle of it.
    """
    spread = float(np.ptp(x))
    require(spread > 0, "a slope needs at least 2 different levels; test at another", NoEstimateError)
    points, half = np.column_stack([y - y.mean(), (x.mean() - x) / spread]), x.size // 2

    def piece(order: IntArray) -> list[float]:
        """The intercept and gradient of the deviation, at the slopes that put the residuals in that order."""
        return list((points[order[-half:]].sum(axis=0) - points[order[:half]].sum(axis=0)) / x.size)

    ends = piece(np.lexsort((y, x))), piece(np.lexsort((y, -x)))

    def corner(level: float) -> float:
        """Where the gradient passes the level. Two pieces meet there, unless another lies between them."""
        left, right = ends
        while True:
            slope = (left[0] - right[0]) / (right[1] - left[1])
            between = piece(np.argsort(points @ (1.0, slope)))
            if not left[1] < between[1] < right[1]:
                return float(slope)
            left, right = (between, right) if between[1] < level else (left, between)

    return (corner(-1e-12) + corner(1e-12)) / 2 / spread
