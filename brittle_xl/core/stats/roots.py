"""Roots and fixed points: one at a time within a bracket, or many at once by Newton's method."""

import math
import sys
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import TypeVar

import numpy as np

from brittle_xl.core.arrays import FloatArray, Floats
from brittle_xl.core.errors import NoEstimateError

T = TypeVar("T")

_NOT_CONVERGED = "the equations did not converge for these data; check them for extreme values"


def root_between(
    function: Callable[[float], float], low: float, high: float, tolerance: float = 1e-13
) -> float:
    """The root between two points at which the function has opposite signs.

    ``low``, ``high`` and the absolute ``tolerance`` are in the unit of the argument of ``function``.
    The method is Chandrupatla's (1997): inverse quadratic interpolation where it is safe, otherwise
    bisection. scipy.optimize is not used, because its import takes an eighth of the time of a command.
    """

    def at(x: float) -> tuple[float, float]:
        value = float(function(x))
        if math.isnan(value):
            raise NoEstimateError(_NOT_CONVERGED)
        return x, value

    (a, fa), (b, fb) = at(float(low)), at(float(high))
    if min(fa, fb) > 0 or max(fa, fb) < 0:
        raise NoEstimateError(_NOT_CONVERGED)
    share = 0.5
    for _ in range(500):
        best, value = (a, fa) if abs(fa) < abs(fb) else (b, fb)
        accuracy = tolerance + 4 * sys.float_info.epsilon * abs(best)
        if value == 0 or abs(b - a) <= accuracy:
            return best
        margin = accuracy / abs(b - a) / 2
        x, fx = at(a + min(max(share, margin), 1 - margin) * (b - a))
        if (fx > 0) != (fa > 0):
            a, fa, b, fb = b, fb, a, fa
        c, fc, a, fa = a, fa, x, fx  # the root lies between a, the newest point, and b; c is the one let go
        place, rise = (a - b) / (c - b), (fa - fb) / (fc - fb)
        share = 0.5
        if rise * rise < place and (1 - rise) * (1 - rise) < 1 - place:
            share = fa / (fb - fa) * (fc / (fb - fc)) + (c - a) / (b - a) * (fa / (fc - fa)) * (
                fb / (fc - fb)
            )
    raise NoEstimateError(_NOT_CONVERGED)


def first_root(
    function: Callable[[float], float], points: Iterable[float], tolerance: float = 1e-13
) -> float | None:
    """Where a function that is positive at the first of the points first falls to zero along them."""
    for before, point in pairwise(points):
        if function(point) <= 0:
            return root_between(function, before, point, tolerance)
    return None


def descent(function: Callable[[float], float], reach: float = 1.0) -> float:
    """Where a ``function`` that starts positive at 0 falls to zero; infinity if it never does.

    ``reach`` is the first point to try, in the unit of the function's argument.
    """
    if function(0.0) <= 0:
        return 0.0
    root = first_root(function, [0.0, *(reach * 3.0 ** np.arange(40))], 1e-13 * reach)
    return math.inf if root is None else root


def settle(step: Callable[[float], tuple[float, T]], start: float, reason: str, tolerance: float = 1e-9) -> T:
    """Repeat ``value, result = step(value)`` until the value stays put, and give that result."""
    for _ in range(200):
        value, result = step(start)
        if abs(value / start - 1) < tolerance:
            return result
        start = value
    raise NoEstimateError(reason)


def solve_increasing(
    value_and_slope: Callable[[FloatArray], tuple[FloatArray, FloatArray]],
    start: FloatArray,
    reach: Floats = 1.0,
    tolerance: float = 1e-13,
) -> FloatArray:
    """Roots of increasing functions, element by element, by Newton steps kept inside a bracket.

    ``value_and_slope`` gives the functions and their derivatives at an array of points. ``start`` is the
    first guess. A step is at most ``reach``, in the same unit, which doubles whenever it limits one. The
    search ends at a step below ``tolerance``, which is relative for a root larger than 1.
    """
    x = np.array(start, dtype=float)
    low, high = np.full_like(x, -np.inf), np.full_like(x, np.inf)
    limit = np.broadcast_to(reach, x.shape)
    done = np.zeros(x.shape, dtype=bool)
    for _ in range(200):
        value, slope = value_and_slope(x)
        np.copyto(low, x, where=value < 0)
        np.copyto(high, x, where=value > 0)
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            step = np.minimum(np.maximum(np.where(value == 0, 0.0, -value / slope), -limit), limit)
            size, small, there = np.abs(step), tolerance * np.maximum(1.0, np.abs(x)), x + step
            if (limited := size == limit).any():
                limit = np.where(limited, 2 * limit, limit)
            inside = ((there > low) & (there < high)) | (size <= small)
            if not inside.all():
                step = np.where(inside, step, (low + high) / 2 - x)
                size, there = np.abs(step), x + step
        x = np.where(done, x, there)
        done |= size <= small
        if done.all():
            return x
    raise NoEstimateError(_NOT_CONVERGED)


def solve_smooth(excess: Callable[[FloatArray], FloatArray], start: FloatArray) -> FloatArray:
    """Roots of the increasing functions ``excess``, whose slopes are not known, from the guesses ``start``.

    The argument should have no unit and vary on a scale of about 1, as a logarithm does.
    """

    def with_slope(z: FloatArray) -> tuple[FloatArray, FloatArray]:
        value, step = excess(z), 1e-5 * np.maximum(np.abs(z), 1.0)
        return value, np.maximum((excess(z + step) - value) / step, 1e-300)

    return solve_increasing(with_slope, start, reach=8.0, tolerance=1e-10)
