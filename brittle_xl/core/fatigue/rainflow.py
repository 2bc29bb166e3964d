"""Rainflow counting of a load history, the method used in ASTM E1049, and safe binning of its cycles."""

import heapq
import math
from dataclasses import dataclass

import numpy as np

from brittle_xl.core.arrays import FloatArray
from brittle_xl.core.errors import NoEstimateError, require

__all__ = ["Cycles", "count"]

_DIGITS = 12
"""Ranges and means are rounded to this many digits of the history's size, so that 0.3 - 0.1 equals 0.2."""
_SLOPES = 3.0, 5.0, 10.0
_MEAN_WEIGHT = 0.15
"""The weight of mean stress beside amplitude, in deciding where bins divide."""


@dataclass(frozen=True)
class Cycles:
    """Counted cycles, with one row for each pair of range and mean, by rising range.

    ``ranges`` (twice the amplitudes) and ``means`` have the unit of the history. ``counts`` are whole or half
    cycles.
    """

    ranges: FloatArray
    means: FloatArray
    counts: FloatArray

    @classmethod
    def of(cls, ranges: FloatArray, means: FloatArray, counts: FloatArray) -> "Cycles":
        """Sort the rows, and add the counts of equal ones."""
        pairs, index = np.unique(ranges + 1j * means, return_inverse=True)
        return cls(pairs.real, pairs.imag, np.bincount(index, counts).astype(float))

    def relative_damage(self, other: "Cycles", slope: float) -> float:
        """Miner's sum of these cycles over that of ``other``, with life ~ range^-``slope`` and no means."""
        top = other.ranges.max()
        return float(
            self.counts @ (self.ranges / top) ** slope / (other.counts @ (other.ranges / top) ** slope)
        )

    def binned(self, most: int) -> "Cycles":
        """At most ``most`` rows. Each bin takes its largest range and mean, so damage is never understated.

        The bin that overstates the damage most is divided first, so the damaging cycles get the finest bins.
        """
        if self.ranges.size <= most:
            return self
        sizes = self.ranges / self.ranges.max()
        shifts = 2 * _MEAN_WEIGHT * (self.means / self.ranges.max())
        totals = [self.counts @ sizes**slope for slope in _SLOPES]

        def entry(rows: FloatArray, serial: int) -> tuple[float, int, FloatArray, int]:
            top = rows[:2].max(axis=1)
            gaps = top * rows[2].sum() - rows[:2] @ rows[2]
            cost = sum(k * top[0] ** (k - 1) / total for k, total in zip(_SLOPES, totals, strict=True))
            spread = np.ptp(rows[:2], axis=1) > 0
            return -cost * gaps.sum() * spread.any(), serial, rows, int(np.argmax(np.where(spread, gaps, -1)))

        bins = [entry(np.array([sizes, shifts, self.counts, self.ranges, self.means]), 0)]
        while len(bins) < most and bins[0][0] < 0:
            *_, rows, axis = heapq.heappop(bins)
            low, high = rows[axis].min(), rows[axis].max()
            upper = rows[axis] >= max((low + high) / 2, np.nextafter(low, np.inf))
            for serial, side in enumerate((upper, ~upper), 2 * len(bins) + 1):
                heapq.heappush(bins, entry(rows[:, side], serial))
        return Cycles.of(
            *np.array([(rows[3].max(), rows[4].max(), rows[2].sum()) for _, _, rows, _ in bins]).T
        )


def reversals(history: FloatArray) -> FloatArray:
    """The peaks and valleys, with the first and the last value."""
    moving = history[np.r_[True, history[1:] != history[:-1]]]
    rising = moving[1:] > moving[:-1]
    return moving[np.r_[True, rising[1:] != rising[:-1], True]] if moving.size > 1 else moving


def count(history: FloatArray) -> Cycles:
    """The cycles of a ``history`` of stress or load, in its own unit. Unclosed ranges count as half cycles.

    A range that is no larger than both its neighbours is a closed cycle, and is taken out.
    """
    require(np.isfinite(history).all(), "the history must be finite numbers")
    points = reversals(history) if history.size else history
    require(points.size > 1, "the history never changes, so it has no cycles", NoEstimateError)
    scale, starts, ends = float(np.abs(points).max()), [], []
    require(1e-280 < scale < 1e280, "the history is beyond the range of numbers; check its unit")
    while points.size > 64:  # take out every closed cycle that is in sight, for as long as that pays
        ranges = np.abs(np.diff(points))
        first = 1 + np.flatnonzero((ranges[1:-1] < ranges[:-2]) & (ranges[1:-1] <= ranges[2:]))
        if first.size < points.size // 50:
            break
        starts.append(points[first])
        ends.append(points[first + 1])
        points = np.delete(points, np.r_[first, first + 1])
    closed, residue = _one_by_one(points.tolist())
    start = np.concatenate([*starts, closed[::2], residue[:-1]])
    end = np.concatenate([*ends, closed[1::2], residue[1:]])
    counts = np.where(np.arange(start.size) > start.size - len(residue), 0.5, 1.0)
    digits = _DIGITS - math.ceil(math.log10(scale))
    return Cycles.of(np.round(np.abs(end - start), digits), np.round((start + end) / 2, digits) + 0.0, counts)


def _one_by_one(points: list[float]) -> tuple[list[float], list[float]]:
    """The two ends of each closed cycle in turn, and the residue."""
    closed: list[float] = []
    stack: list[float] = []
    for point in points:
        while len(stack) > 2:
            inner = abs(stack[-1] - stack[-2])
            if inner > abs(point - stack[-1]) or inner > abs(stack[-2] - stack[-3]):
                break
            closed += stack[-2:]
            del stack[-2:]
        stack.append(point)
    return closed, stack
