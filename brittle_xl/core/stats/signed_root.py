"""Confidence bounds from the modified signed root of the likelihood ratio.

The signed root r = +-sqrt(2 (l^ - l)) is standard normal only to order n^-1/2, and far out in a Weibull
tail that error is large. Barndorff-Nielsen's r* = r + ln(q / r) / r, here with Skovgaard's q, removes
it.

A bound is the extreme of its quantity on the contour of l where r* is the normal score. Each step goes to
the extreme on the contour of the local quadratic model, as in Venzon and Moolgavkar's method.
"""

from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist
from typing import TypeAlias

import numpy as np

from brittle_xl.core.arrays import FloatArray, Floats, IntArray
from brittle_xl.core.errors import require
from brittle_xl.core.stats.censored_linear import Maximum
from brittle_xl.core.stats.skovgaard import departure

MOST_WORK = 20_000_000
"""The most bounds times specimens in one call."""

_BLOCK = 500_000
_STEPS = 100
_NEAR_PEAK = 0.05
"""Within this r of the peak, ln(q / r) / r is too near 0/0 to be worked out again."""


@dataclass(frozen=True)
class Ratio:
    """Quantities (``top`` . (theta, 1)) / (``bottom`` . (theta, 1)), one a row. They exist where bottom > 0.

    ``theta`` has a row of the likelihood's parameters for each quantity.
    """

    top: FloatArray
    bottom: FloatArray

    def parts(self, theta: FloatArray) -> tuple[FloatArray, FloatArray]:
        return (
            np.vecdot(self.top[..., :-1], theta) + self.top[..., -1],
            np.vecdot(self.bottom[..., :-1], theta) + self.bottom[..., -1],
        )

    def value(self, theta: FloatArray) -> FloatArray:
        """NaN where the quantity does not exist."""
        top, bottom = self.parts(theta)
        return top / np.where(bottom > 0, bottom, np.nan)

    def rising(self, theta: FloatArray) -> FloatArray:
        """The gradient times bottom squared, which is still smooth where the quantity passes infinity."""
        top, bottom = self.parts(theta)
        return bottom[:, None] * self.top[..., :-1] - top[:, None] * self.bottom[..., :-1]


Quantity: TypeAlias = Callable[[FloatArray, IntArray], Ratio]
"""Given points theta and which of its cases each is for: the quantity, or its tangent at those points."""


def bounds(maximum: Maximum, quantity: Quantity, levels: Floats, modified: bool = True) -> FloatArray:
    """For each case, the value that the ``quantity`` is below with confidence ``levels``, in its own unit.

    ``maximum`` is the fitted likelihood. Where the data set no limit on that side, the bound is infinite.
    Without ``modified``, this is the plain likelihood-ratio bound.
    """
    distinct, back = np.unique(np.atleast_1d(levels), return_inverse=True)
    scores = np.array([NormalDist().inv_cdf(level) for level in distinct])[back]
    work = scores.size * len(maximum.likelihood.design)
    require(work <= MOST_WORK, "too many bounds for so many specimens in one call; select fewer")
    blocks = np.array_split(np.arange(scores.size), min(scores.size, 1 + work // _BLOCK + scores.size // 250))
    found = np.concatenate([_follow(maximum, quantity, cases, scores[cases], modified) for cases in blocks])
    return np.where(np.isnan(found), np.where(scores > 0, np.inf, -np.inf), found)


def _follow(
    maximum: Maximum, quantity: Quantity, cases: IntArray, scores: FloatArray, modified: bool
) -> FloatArray:
    found, first = np.full(cases.size, np.nan), cases[0]
    theta = np.tile(maximum.theta, (cases.size, 1))
    root = np.copysign(np.maximum(np.abs(scores), 0.5), scores) if modified else scores
    moved, settled = np.full(cases.size, np.inf), np.zeros(cases.size, dtype=bool)
    for _ in range(_STEPS):
        local, ratio = maximum.likelihood.at(theta), quantity(theta, cases)
        rising = ratio.rising(theta)
        uphill, along = np.linalg.solve(local.information, np.stack([local.gradient, rising], axis=2)).T
        uphill, along = uphill.T, along.T
        variance = np.maximum(np.vecdot(rising, along), 1e-300)
        drop = 2 * (maximum.peak.value - local.value)
        # A step that was aimed again may be longer.
        near = np.where(settled, 0.5, 0.1) * np.minimum(root**2, 1)
        settled = (moved < near) & (np.abs(root) > _NEAR_PEAK) & modified
        if settled.any():
            r = np.copysign(np.sqrt(np.maximum(drop, 1e-300)), root)
            q = departure(maximum)(local, rising, variance)
            settled &= q * r > 0
            root = np.where(settled, scores - np.log(np.where(settled, q / r, 1.0)) / r, root)
        room = np.maximum(np.maximum(root**2, 1e-6) - drop + np.vecdot(local.gradient, uphill), 0.0)
        reach = np.copysign(np.sqrt(room / variance), root)
        if settled.any():
            # A ratio's gradient turns as its value changes. A step that ignores this ends beside the
            # constrained maximum, which spoils the next q. So aim again, by the gradient where it would end.
            rising = ratio.rising(theta + settled[:, None] * (uphill + reach[:, None] * along))
            along = np.linalg.solve(local.information, rising[..., None])[..., 0]
            reach = np.copysign(np.sqrt(room / np.maximum(np.vecdot(rising, along), 1e-300)), root)
        step = uphill + reach[:, None] * along
        theta = maximum.likelihood.advance(local, step)
        moved = np.sqrt(np.abs(np.vecdot(step, local.gradient + reach[:, None] * rising)))
        done = (moved < 1e-7) & (settled | (np.abs(root) <= _NEAR_PEAK) | (not modified))
        if done.any():
            found[cases[done] - first] = ratio.value(theta)[done]
            state = cases, scores, theta, root, moved, settled
            cases, scores, theta, root, moved, settled = (a[~done] for a in state)
            if not cases.size:
                break
    return found


def modified_root(maximum: Maximum, constrained: FloatArray, contrast: FloatArray) -> float:
    """r* of the hypothesis that fixes ``contrast`` . theta.

    ``maximum`` is the free fit, and ``constrained`` the estimate of theta under that hypothesis.
    """
    local, rising = maximum.likelihood.at(constrained[None]), contrast[None]
    drop = max(2 * float(maximum.peak.value[0] - local.value[0]), 0.0)
    r = float(np.copysign(np.sqrt(drop), contrast @ (constrained - maximum.theta)))
    variance = rising @ np.linalg.solve(local.information[0], contrast)
    q = float(departure(maximum)(local, rising, variance)[0])
    return r + float(np.log(q / r)) / r if abs(r) > 1e-3 and q * r > 0 else r
