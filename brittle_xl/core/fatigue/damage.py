"""Cumulative damage over blocks of cycles. Arizona report, section 3.3.

A block's life is lognormal: ``lives`` are medians, which may be infinite, and ``scatters`` are standard
deviations of log10 life. Every probability is that of failure, so that a tiny one survives rounding.
"""

import math
from dataclasses import dataclass

import numpy as np

from brittle_xl.core.arrays import FloatArray, Floats
from brittle_xl.core.errors import NoEstimateError, require

RULES = ("knee", "no knee", "haibach")
METHODS = ("equivalent", "conditional", "random miner")


def slope_below_knee(slope: Floats, rule: str, second_slope: Floats | None = None) -> Floats:
    """``second_slope`` if given; otherwise infinite (no damage), k, or Haibach's 2k - 1."""
    if second_slope is not None:
        return second_slope
    return {"knee": math.inf, "no knee": slope, "haibach": 2 * slope - 1}[rule]


def curve_life(
    stress: FloatArray,
    slope: Floats,
    knee_stress: Floats,
    knee_cycles: Floats,
    rule: str,
    second_slope: Floats | None = None,
    cutoff: Floats | None = None,
) -> FloatArray:
    """Cycles to failure at each ``stress`` amplitude, on an S-N line with life ~ stress^-``slope``.

    The knee is at ``knee_stress`` and ``knee_cycles``. Below it the slope is ``second_slope`` if that is
    given, and otherwise follows ``rule``, one of `RULES`. Below the stress ``cutoff`` the life is infinite.
    All stresses are in one unit.
    """
    require(rule != "haibach" or np.all(slope >= 1), "Haibach's rule needs a slope of at least 1")
    below = stress < knee_stress * (1 - 1e-12)
    exponent = np.where(below, slope_below_knee(slope, rule, second_slope), slope)
    with np.errstate(divide="ignore", over="ignore"):
        life = np.exp(np.log(knee_cycles) + exponent * (np.log(knee_stress) - np.log(stress)))
    require(life > 0, "a stress is far above the curve; check the units of stress")
    return life if cutoff is None else np.where(stress < cutoff * (1 - 1e-12), np.inf, life)


def miner(cycles: FloatArray, lives: FloatArray) -> FloatArray:
    """The sum of cycles over lives after each block (eq. 18).

    ``cycles`` are those applied in each block, and ``lives`` are the median lives in cycles at the blocks'
    stresses.
    """
    return np.cumsum(cycles / lives)


def corten_dolan_lives(stresses: FloatArray, cycles: FloatArray, life: float, exponent: float) -> FloatArray:
    """Each block's life in cycles by Corten and Dolan (eq. 19), for use in Miner's sum.

    The lives lie on a line of slope ``exponent`` through ``life``, the life at the highest stress applied.
    ``stresses`` are the blocks' amplitudes in any one unit, and ``cycles`` are those applied in each.
    """
    highest = float(np.max(stresses, where=cycles > 0, initial=0.0))
    require(highest > 0, "no block has both cycles and a stress; fill in the history", NoEstimateError)
    return curve_life(stresses, exponent, highest, life, "no knee")


@dataclass(frozen=True)
class Steps:
    """The state of the damage, with one value for each block.

    ``start`` is the number of cycles at the block's stress that stands for all earlier blocks. ``z_before``
    and ``z_after`` are the standard normal scores at its start and its end. ``probability`` is that of
    failure by its end.
    """

    start: FloatArray
    z_before: FloatArray
    z_after: FloatArray
    probability: FloatArray


def _z(cycles: FloatArray, lives: FloatArray, scatters: FloatArray) -> FloatArray:
    with np.errstate(divide="ignore"):
        return (np.log10(cycles) - np.log10(lives)) / scatters


def conditional(cycles: FloatArray, lives: FloatArray, scatters: FloatArray) -> Steps:
    """Each block is survived given survival of all earlier cycles as if run at its stress (eqs. 21 to 26).

    ``cycles`` are those applied in each block, and ``lives`` are the median lives in cycles at the blocks'
    stresses. ``scatters`` are the standard deviations of log10 life.
    """
    from scipy.special import log_ndtr

    end = np.cumsum(cycles)
    start = np.r_[0.0, end[:-1]]
    before, after = _z(start, lives, scatters), _z(end, lives, scatters)
    return Steps(start, before, after, np.abs(np.expm1(np.cumsum(log_ndtr(-after) - log_ndtr(-before)))))


def equivalent(cycles: FloatArray, lives: FloatArray, scatters: FloatArray) -> Steps:
    """Each block starts from the cycles at its own stress that give the reliability so far (eq. 27).

    ``cycles`` are those applied in each block, and ``lives`` are the median lives in cycles at the blocks'
    stresses. ``scatters`` are the standard deviations of log10 life.
    """
    from scipy.special import ndtr

    sigmas = scatters * math.log(10)
    z, after = -math.inf, []
    for share, sigma in zip(_z(cycles, lives, scatters).tolist(), sigmas.tolist(), strict=True):
        if share > -math.inf:  # add the cycles in logarithms
            z = max(z, share) + math.log1p(math.exp(-sigma * abs(z - share))) / sigma
        after.append(z)
    before = np.array([-math.inf, *after[:-1]])
    with np.errstate(over="ignore"):
        start = np.exp(np.where(before > -np.inf, np.log(lives), 0.0) + sigmas * before)
    return Steps(start, before, np.array(after), ndtr(after))


def random_miner(cycles: FloatArray, lives: FloatArray, sum_mean: float, sum_sd: float) -> Steps:
    """Failure comes when Miner's sum reaches a normally distributed value (eq. 20).

    ``cycles`` are those applied in each block, and ``lives`` are the median lives in cycles at the blocks'
    stresses. That value has the mean ``sum_mean`` and the standard deviation ``sum_sd``.
    """
    from scipy.special import ndtr

    sums = np.r_[0.0, miner(cycles, lives)]
    z = (sums - sum_mean) / sum_sd
    with np.errstate(over="ignore"):
        start = np.where(sums[:-1] > 0, lives, 0.0) * sums[:-1]
    return Steps(start, z[:-1], z[1:], ndtr(z[1:]))
