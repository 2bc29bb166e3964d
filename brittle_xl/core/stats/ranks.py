"""Ranks and plotting positions, adjusted for censored specimens."""

import numpy as np

from brittle_xl.core.arrays import BoolArray, FloatArray, IntArray
from brittle_xl.core.errors import OutOfRangeError

_OFFSETS = {"benard": 0.3, "hazen": 0.5, "mean": 0.0}
POSITIONS = (*_OFFSETS, "median")


def ascending(values: FloatArray, failed: BoolArray) -> IntArray:
    """The indices that sort the specimens by their ``values``. ``failed`` is False for a run-out.

    At a tie the failure comes first, as the run-out outlasted it.
    """
    return np.lexsort((~failed, values))


def at_risk(failed_in_order: BoolArray) -> FloatArray:
    """For each failure, how many specimens were still whole just before it.

    ``failed_in_order`` has the outcomes from the lowest value up, with False for a run-out.
    """
    return (failed_in_order.size - np.flatnonzero(failed_in_order)).astype(float)


def adjusted_ranks(failed_in_order: BoolArray) -> FloatArray:
    """Johnson's mean order number of each failure: 1, 2, 3 ... when nothing is censored.

    ``failed_in_order`` has the outcomes from the lowest value up, with False for a run-out.
    """
    if failed_in_order.all():
        return np.arange(1.0, failed_in_order.size + 1)
    return -(failed_in_order.size + 1) * np.expm1(-np.cumsum(np.log1p(1 / at_risk(failed_in_order))))


def position(rank: FloatArray, specimens: int, positions: str = "benard") -> FloatArray:
    """Probability of failure at the ``rank`` i of n ``specimens``.

    ``positions`` is "benard", (i - 0.3)/(n + 0.4); "hazen", (i - 0.5)/n; "mean", i/(n + 1); or "median", that
    of Beta(i, n - i + 1).
    """
    if positions == "median":
        from scipy.special import betaincinv

        return betaincinv(rank, specimens - rank + 1, 0.5)
    if positions not in _OFFSETS:
        raise OutOfRangeError(f"positions must be one of {', '.join(POSITIONS)}")
    offset = _OFFSETS[positions]
    return (rank - offset) / (specimens + 1 - 2 * offset)


def plotting_positions(
    values: FloatArray, failed: BoolArray, positions: str = "benard"
) -> tuple[IntArray, FloatArray]:
    """The indices of the failures from the weakest up, and the probability at which to plot each.

    ``values`` are in any one unit, and ``failed`` is False for a run-out. ``positions`` is as in `position`.
    """
    order = ascending(values, failed)
    return order[failed[order]], position(adjusted_ranks(failed[order]), values.size, positions)


def row_positions(
    values: FloatArray, failed: BoolArray, counts: FloatArray, positions: str = "benard"
) -> FloatArray:
    """For rows of ``counts`` specimens, the plotting position of the last of each; NaN for run-outs."""
    order, total = ascending(values, failed), int(counts.sum())
    whole = np.cumsum(counts[order][::-1])[::-1]
    rank = -(total + 1) * np.expm1(np.cumsum(np.log1p(-(counts * failed)[order] / (whole + 1))))
    rank = np.where(np.logical_and.accumulate(failed[order]), np.cumsum(counts[order]), rank)
    probability = np.full(values.size, np.nan)
    probability[order[failed[order]]] = position(rank[failed[order]], total, positions)
    return probability
