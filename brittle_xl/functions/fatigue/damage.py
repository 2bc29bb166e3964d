"""Cumulative damage over a table of load blocks."""

import math
from typing import Any

import numpy as np

from brittle_xl.cells.arguments import Choice, Column, Number
from brittle_xl.cells.domains import NON_NEGATIVE, Domain
from brittle_xl.cells.results import Fit, Noted
from brittle_xl.core.arrays import FloatArray
from brittle_xl.core.errors import require
from brittle_xl.core.fatigue import damage
from brittle_xl.functions.common import METAL_FATIGUE
from brittle_xl.functions.fatigue.infinity import LIFE, worded
from brittle_xl.functions.registry import Example, fit_function, number_function, row_function, table_function

STRESSES = Column("stresses", "Stress amplitude of each block.", NON_NEGATIVE)
CYCLES = Column("cycles", "Cycles applied in each block, in the order of loading.", NON_NEGATIVE)
LIVES = Column(
    "lives", 'Median life in cycles at each block\'s stress; "infinite" if it does no damage.', LIFE
)
SLOPE = Domain(1, with_low=True, hint="life ~ stress^-k, so for Basquin's exponent b give k = -1/b")
SECOND_SLOPE = Number(
    "second_slope", "Your own slope below the knee, in place of the rule.", SLOPE, optional=True
)
CUTOFF = Number("cutoff", "Stress amplitude below which cycles do no damage.", NON_NEGATIVE, optional=True)
_CURVE = [
    Number("slope", "k in life ~ stress^-k.", SLOPE),
    Number("knee_stress", "Stress at the knee; for a line without one, any point on it."),
    Number("knee_cycles", "Life at that stress."),
    Choice(
        "rule",
        "Below the knee: no damage, the same slope, or the slope 2k - 1.",
        damage.RULES,
        default="knee",
    ),
    SECOND_SLOPE,
    CUTOFF,
]
_CORTEN_DOLAN = [
    STRESSES,
    CYCLES,
    Number("life", "Life in cycles under the highest of the stresses alone."),
    Number(
        "exponent",
        "Corten and Dolan's d, from tests at two levels. Without such tests, use the slope of the S-N line.",
        SLOPE,
    ),
]
_RELIABILITY = [
    CYCLES,
    LIVES,
    Column(
        "scatters",
        "Standard deviation of log10 life, for each block or one for all.",
        optional=True,
        shared=True,
    ),
    Choice("method", "How the blocks combine.", damage.METHODS, default="equivalent"),
    Number("sum_mean", "For random miner: the mean of Miner's sum at failure.", default=1.0),
    Number("sum_sd", "For random miner: the standard deviation of Miner's sum at failure.", optional=True),
]

_STEPS = (
    "cycles",
    "life",
    "damage",
    "damage so far",
    "starting cycles",
    "z before",
    "z after",
    "probability so far",
)

_HISTORY = ([10_000, 1000, 500], [10**4.715, 10**4.394, 10**4.102], [0.068, 0.052, 0.073])
_TWO_BLOCKS = ([200, 100], [1000, 8000], 4000, 3)


@number_function(
    "DAMAGE_LIFE",
    METAL_FATIGUE,
    [Number("stress", "Stress amplitude.", NON_NEGATIVE), *_CURVE],
    Example((75, 5, 150, 1e6, "haibach"), 5.12e8, "10^6 x 2^9"),
    vectorized=True,
)
def damage_life(
    stress: FloatArray,
    slope: FloatArray,
    knee_stress: FloatArray,
    knee_cycles: FloatArray,
    rule: str,
    second_slope: FloatArray | None,
    cutoff: FloatArray | None,
) -> list[float | str]:
    """Life at a stress on an S-N line with a knee; the word "infinite" where the rule counts no damage."""
    return worded(damage.curve_life(stress, slope, knee_stress, knee_cycles, rule, second_slope, cutoff))


@number_function(
    "DAMAGE_MINER",
    METAL_FATIGUE,
    [STRESSES, CYCLES, *_CURVE],
    Example(
        ([300, 75], [1e4, 1e7], 5, 150, 1e6), 0.32, "10^4 x 2^5/10^6; the second block is below the knee"
    ),
)
def damage_miner(
    stresses: FloatArray,
    cycles: FloatArray,
    slope: float,
    knee_stress: float,
    knee_cycles: float,
    rule: str,
    second_slope: float | None,
    cutoff: float | None,
) -> Noted:
    """Miner's sum of a table of load blocks on an S-N line: with its knee, without, or by Haibach's rule.

    Failure is expected at a sum of 1. second_slope and cutoff give the curves of design codes. For blocks
    with a mean stress, pass them through STRESS_MEAN_CORRECTED. DAMAGE_LIFE and DAMAGE_STEPS show each
    block's part.
    """
    lives = damage.curve_life(stresses, slope, knee_stress, knee_cycles, rule, second_slope, cutoff)
    total = damage.miner(cycles, lives)[-1]
    ignored = total > 0 and np.any((lives == np.inf) & (cycles > 0) & (stresses > (cutoff or 0.0)))
    note = "blocks below the knee are ignored, but they do damage after higher loads: use haibach"
    return Noted(total, [note] if ignored else [])


@number_function(
    "DAMAGE_SUM",
    METAL_FATIGUE,
    [CYCLES, LIVES],
    Example(([1000, 5000], [4000, 10_000]), 0.75, "1/4 + 1/2"),
)
def damage_sum(cycles: FloatArray, lives: FloatArray) -> float:
    """Miner's sum from the life at each block's stress: the sum of cycles over lives."""
    return float(damage.miner(cycles, lives)[-1])


@fit_function(
    "DAMAGE_CORTEN_DOLAN",
    METAL_FATIGUE,
    _CORTEN_DOLAN,
    Example(_TWO_BLOCKS, 18_000, "4000/(1/9 + 8/9 x 1/8)", at="life"),
    title="Corten-Dolan",
    rows=("life", "damage", "repeats", "highest stress"),
)
def damage_corten_dolan(stresses: FloatArray, cycles: FloatArray, life: float, exponent: float) -> Fit:
    """Corten and Dolan's life in cycles under a repeated mix of stresses, and the share of it used."""
    used = damage.miner(cycles, damage.corten_dolan_lives(stresses, cycles, life, exponent))[-1]
    rows = {"life": cycles.sum() / used, "damage": used, "repeats": 1 / used}
    return Fit(rows | {"highest stress": stresses[cycles > 0].max()}, "Corten-Dolan; no scatter")


@table_function(
    "DAMAGE_CORTEN_DOLAN_STEPS",
    METAL_FATIGUE,
    _CORTEN_DOLAN,
    Example(_TWO_BLOCKS, 1 / 9, "8/9 x 1/8", at=(3, 3)),
    columns=("stress", "share of cycles", "weighted share", "damage so far"),
)
def damage_corten_dolan_steps(
    stresses: FloatArray, cycles: FloatArray, life: float, exponent: float
) -> FloatArray:
    """The terms of DAMAGE_CORTEN_DOLAN: each block's share of cycles, and that times (stress/highest)^d."""
    lives = damage.corten_dolan_lives(stresses, cycles, life, exponent)
    share = cycles / cycles.sum()
    return np.column_stack([stresses, share, share * life / lives, damage.miner(cycles, lives)])


def _steps(
    cycles: FloatArray,
    lives: FloatArray,
    scatters: FloatArray | None,
    method: str,
    mean: float,
    sd: float | None,
) -> tuple[damage.Steps, list[str]]:
    if method == "random miner":
        require(sd is not None, "random miner needs sum_sd, the scatter of Miner's sum at failure; give it")
        steps = damage.random_miner(cycles, lives, mean, sd or 0.0)
        floor = (
            steps.probability[-1]
            < 10 * damage.random_miner(0 * cycles, lives, mean, sd or 0.0).probability[0]
        )
        note = "much of this probability is there even with no load, as the normal sum may be below 0"
        return steps, [note] if floor else []
    require(scatters is not None, f"the {method} method needs scatters, the standard deviation of log10 life")
    scatters = np.asarray(scatters)
    require(scatters.max() < 5, "scatters are standard deviations of log10 life, such as 0.1, not of cycles")
    if method == "conditional":
        note = "the conditional method depends strongly on the order of the blocks; prefer equivalent"
        return damage.conditional(cycles, lives, scatters), [note]
    return damage.equivalent(cycles, lives, scatters), []


@number_function(
    "DAMAGE_PROBABILITY",
    METAL_FATIGUE,
    _RELIABILITY,
    Example((*_HISTORY, "conditional"), 0.10363, "the Arizona report's history, recomputed", tolerance=1e-4),
)
def damage_probability(
    cycles: FloatArray,
    lives: FloatArray,
    scatters: FloatArray | None,
    method: str,
    sum_mean: float,
    sum_sd: float | None,
) -> Noted:
    """Probability of failure by the end of a table of load blocks, with a lognormal life at each stress.

    "equivalent" converts the reliability reached so far into cycles at the next block's stress.
    "conditional" multiplies the blocks' probabilities of survival, each given the cycles before it. With
    "random miner", the part fails when Miner's sum reaches a normally distributed value.
    """
    steps, notes = _steps(cycles, lives, scatters, method, sum_mean, sum_sd)
    if steps.probability[-1] == 0 and np.isfinite(steps.z_after[-1]):
        notes.append("the probability is below 1e-308 and shows as 0; DAMAGE_STEPS gives z")
    return Noted(
        steps.probability[-1], [*notes, "a best estimate: the lives and scatters are taken as exact"]
    )


@table_function(
    "DAMAGE_STEPS",
    METAL_FATIGUE,
    _RELIABILITY,
    Example(_HISTORY, -8.3593, "the Arizona report's history, recomputed", at=(4, 7), tolerance=1e-5),
    columns=_STEPS,
)
def damage_steps(
    cycles: FloatArray,
    lives: FloatArray,
    scatters: FloatArray | None,
    method: str,
    sum_mean: float,
    sum_sd: float | None,
) -> Noted:
    """The steps of Miner's sum and, if scatters are given, of DAMAGE_PROBABILITY. One row for each block.

    The starting cycles are the cycles at this block's stress that the method counts for the earlier blocks. z
    is the standard normal variable; it is blank while it is infinite.
    """
    columns: list[Any] = [cycles, worded(lives), cycles / lives, damage.miner(cycles, lives)]
    if scatters is None and sum_sd is None:
        return Noted([[*row, None, None, None, None] for row in zip(*columns, strict=True)])
    steps, notes = _steps(cycles, lives, scatters, method, sum_mean, sum_sd)
    for values in (steps.start, steps.z_before, steps.z_after, steps.probability):
        columns.append([value if math.isfinite(value) else None for value in values.tolist()])
    return Noted(list(zip(*columns, strict=True)), notes)


@row_function(
    "DAMAGE_BY_BLOCK",
    METAL_FATIGUE,
    [CYCLES, LIVES, Choice("column", "A heading of DAMAGE_STEPS.", _STEPS), *_RELIABILITY[2:]],
    Example(([1000, 5000], [4000, 10_000], "damage so far"), 0.75, "1/4 + 1/2", at=(2, 1)),
)
def damage_by_block(
    cycles: FloatArray,
    lives: FloatArray,
    column: str,
    scatters: FloatArray | None,
    method: str,
    sum_mean: float,
    sum_sd: float | None,
) -> Noted:
    """One column of DAMAGE_STEPS, with each value beside its own block. Blank rows stay blank."""
    steps = damage_steps(cycles, lives, scatters, method, sum_mean, sum_sd)
    return Noted([row[_STEPS.index(column)] for row in steps.value], steps.notes)
