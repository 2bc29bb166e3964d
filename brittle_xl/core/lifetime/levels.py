"""Specimens tested in groups at a few levels of load: their medians, ranks and inert partners."""

import numpy as np

from brittle_xl.core.arrays import BoolArray, FloatArray, IntArray
from brittle_xl.core.errors import require
from brittle_xl.core.stats import ranks

SAME_STRESS = 0.01
SAME_RATE = 0.2
"""How far apart in the logarithm two specimens' own loads may be, and still be one nominal level."""

MOST_LEVELS = 1000


def groups_of(levels: FloatArray, tolerance: float = SAME_STRESS) -> list[IntArray]:
    """The indices of the specimens at each level, from the lowest level up.

    ``levels`` has each specimen's stress or rate, in any one unit. Where every level is repeated exactly,
    those are the groups. Otherwise each specimen has its own measured load, and neighbours within
    ``tolerance`` in the logarithm are taken together.
    """
    order = np.argsort(levels, kind="stable")
    gaps = np.diff(np.log(levels[order]))
    starts = np.flatnonzero(gaps > 1e-12) + 1
    if np.diff(starts, prepend=0, append=levels.size).min() == 1:
        starts = np.flatnonzero(gaps > tolerance) + 1
    require(
        starts.size < MOST_LEVELS, f"the specimens must be in groups, at no more than {MOST_LEVELS} levels"
    )
    groups = np.split(order, starts)
    require(
        max(np.ptp(np.log(levels[group])) for group in groups) < 5 * tolerance,
        "this method ranks groups of specimens at one level, but the levels are too close to separate;"
        ' use "likelihood"',
    )
    return groups


def median(values: FloatArray, failed: BoolArray) -> float:
    """The middle of one group's ``values``, in their unit. NaN if too few failed to reach it.

    ``failed`` is False for a run-out. The ranks are adjusted for the run-outs.
    """
    order = ranks.ascending(values, failed)
    rank, middle = ranks.adjusted_ranks(failed[order]), (values.size + 1) / 2
    if not rank.size or rank[-1] < middle - 1e-9:
        return np.nan
    return float(np.interp(middle, rank, values[order][failed[order]]))


def medians(groups: list[IntArray], values: FloatArray, failed: BoolArray) -> FloatArray:
    """The `median` of the ``values`` in each of the ``groups``. ``failed`` is False for a run-out."""
    return np.array([median(values[group], failed[group]) for group in groups])


def probabilities(
    groups: list[IntArray], values: FloatArray, failed: BoolArray, positions: str = "benard"
) -> FloatArray:
    """Each specimen's probability of failure, from the rank of its value in its own group.

    ``groups`` are indices into ``values``, which may have any unit. A run-out, where ``failed`` is False,
    gets NaN. ``positions`` names the rule for the plotting positions.
    """
    probability = np.full(values.size, np.nan)
    for group in groups:
        index, position = ranks.plotting_positions(values[group], failed[group], positions)
        probability[group[index]] = position
    return probability


def inert_partners(
    groups: list[IntArray], values: FloatArray, failed: BoolArray, inert: FloatArray
) -> FloatArray:
    """The inert strength of the same rank as each specimen. NaN for a run-out and for a surplus specimen.

    Where a group and the inert sample differ in size, program DESIGN discards the surplus at random. Here
    the larger sample is thinned evenly over its ranks, which is repeatable and keeps its distribution.

    ``groups`` are indices into ``values``, the strengths or lives. ``failed`` is False for a run-out. The
    result is in the unit of the ``inert`` strengths.
    """
    ordered, partner = np.sort(inert), np.full(values.size, np.nan)
    for group in groups:
        index, position = ranks.plotting_positions(values[group], failed[group], "hazen")
        place = np.round(position * inert.size, 9)
        cell = place.astype(np.intp)
        nearest_first = np.argsort(np.round(np.abs(place - cell - 0.5), 8), kind="stable")
        kept = nearest_first[np.unique(cell[nearest_first], return_index=True)[1]]
        partner[group[index[kept]]] = ordered[cell[kept]]
    return partner
