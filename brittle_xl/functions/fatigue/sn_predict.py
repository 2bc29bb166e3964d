"""What a fitted S-N curve predicts: life, strength, the Goodman diagram at a finite life, and damage."""

import math

import numpy as np

from brittle_xl.cells.arguments import Choice, Column, Number
from brittle_xl.cells.domains import NON_NEGATIVE, PROBABILITY
from brittle_xl.cells.results import Fit, Noted, unavailable
from brittle_xl.core.arrays import BoolArray, FloatArray
from brittle_xl.core.errors import BrittleError, NoEstimateError, require
from brittle_xl.core.fatigue import sn_likelihood
from brittle_xl.core.fatigue.damage import RULES
from brittle_xl.core.fatigue.sn_curve import Curve
from brittle_xl.core.logs import LARGEST_LOG
from brittle_xl.core.stats.distributions import standard_probability
from brittle_xl.core.stats.interval import tails
from brittle_xl.functions.common import (
    BOUND_CONFIDENCE,
    FAILED,
    FAILURE_PROBABILITY,
    FIT_CONFIDENCE,
    METAL_FATIGUE,
    percent,
    reliability_notes,
)
from brittle_xl.functions.fatigue.damage import CUTOFF, SECOND_SLOPE
from brittle_xl.functions.fatigue.infinity import CYCLING_RATIO, RATIO_HELP, worded
from brittle_xl.functions.fatigue.sn_data import (
    COUNTS,
    CYCLES,
    DISTRIBUTION,
    EXAMPLE,
    MODEL,
    STRESSES,
    Series,
    each_specimen,
    extrapolation_notes,
    slip_notes,
)
from brittle_xl.functions.registry import Example, fit_function, number_function, table_function

STRESS = Number("stress", "Stress amplitude in service.")
WANTED_LIFE = Number("life", "Life in cycles.")
MOST_ALLOWABLES = 2000


@number_function(
    "SN_LIFE",
    METAL_FATIGUE,
    [STRESSES, CYCLES, STRESS, FAILURE_PROBABILITY, FAILED, DISTRIBUTION, MODEL, COUNTS],
    Example((*EXAMPLE, 200, 0.15865525), 5e5, "one standard deviation, a factor of 2, below the median"),
    vectorized=True,
)
def sn_life(
    stresses: FloatArray,
    cycles: FloatArray,
    stress: FloatArray,
    probability: FloatArray,
    failed: BoolArray,
    distribution: str,
    model: str,
    counts: FloatArray | None,
) -> Noted:
    """Life at a stress and a probability of failure. A best estimate: design to SN_ALLOWABLE_LIFE.

    It is the word "infinite" where the share of specimens that ever fail is below that probability.
    """
    tests, curve = _fitted(stresses, cycles, failed, distribution, model, counts, stress.size)
    life = _from_logs(curve.log_life(stress, probability))
    return Noted(worded(life), _notes(tests, curve, stress, probability))


@number_function(
    "SN_STRENGTH",
    METAL_FATIGUE,
    [STRESSES, CYCLES, WANTED_LIFE, FAILURE_PROBABILITY, FAILED, DISTRIBUTION, MODEL, COUNTS],
    Example((*EXAMPLE, 4e6, 0.5), 141.42136, "midway between the levels on log axes"),
    vectorized=True,
)
def sn_strength(
    stresses: FloatArray,
    cycles: FloatArray,
    life: FloatArray,
    probability: FloatArray,
    failed: BoolArray,
    distribution: str,
    model: str,
    counts: FloatArray | None,
) -> Noted:
    """Stress amplitude for a life and a probability of failure. A best estimate: design to SN_ALLOWABLE."""
    tests, curve = _fitted(stresses, cycles, failed, distribution, model, counts, life.size)
    stress = _from_logs(curve.log_strength(life, probability))
    return Noted(stress, _notes(tests, curve, stress, probability, life))


@number_function(
    "SN_ALLOWABLE_LIFE",
    METAL_FATIGUE,
    [STRESSES, CYCLES, STRESS, FAILURE_PROBABILITY, BOUND_CONFIDENCE, FAILED, DISTRIBUTION, MODEL, COUNTS],
    Example((*EXAMPLE, 200, 0.5), 132_129, "10^6/2^t, with Student's t = 2.920 on 2 degrees", tolerance=1e-4),
    vectorized=("stress", "probability"),
)
def sn_allowable_life(
    stresses: FloatArray,
    cycles: FloatArray,
    stress: FloatArray,
    probability: FloatArray,
    confidence: float,
    failed: BoolArray,
    distribution: str,
    model: str,
    counts: FloatArray | None,
) -> Noted:
    """Lower confidence bound on the life at a stress and a probability of failure, from S-N tests.

    Below a fatigue limit it is the longest test, because no test shows that a life is infinite.
    """
    require(stress.size <= MOST_ALLOWABLES, f"one call gives at most {MOST_ALLOWABLES:,} allowables")
    tests, curve = _fitted(stresses, cycles, failed, distribution, model, counts, stress.size)
    life = _from_logs(curve.log_life(stress, probability, 1 - confidence))
    notes, longest = _notes(tests, curve, stress, probability), tests.cycles.max()
    if curve.name != "line" and life.max() > longest:
        life = np.minimum(life, longest)
        notes.insert(0, "the result is the life of the longest test, as no test shows a longer one")
    return Noted(life, notes)


@number_function(
    "SN_ALLOWABLE",
    METAL_FATIGUE,
    [
        STRESSES,
        CYCLES,
        WANTED_LIFE,
        FAILURE_PROBABILITY,
        BOUND_CONFIDENCE,
        FAILED,
        DISTRIBUTION,
        MODEL,
        COUNTS,
    ],
    Example((*EXAMPLE, 16e6 / 2**1.885618, 0.5, 0.9), 100, "at 100, the median over 2^t with t = 1.886"),
    vectorized=("life", "probability"),
)
def sn_allowable(
    stresses: FloatArray,
    cycles: FloatArray,
    life: FloatArray,
    probability: FloatArray,
    confidence: float,
    failed: BoolArray,
    distribution: str,
    model: str,
    counts: FloatArray | None,
) -> Noted:
    """Lower confidence bound on the stress amplitude for a life and a probability of failure."""
    require(life.size <= MOST_ALLOWABLES, f"one call gives at most {MOST_ALLOWABLES:,} allowables")
    tests, curve = _fitted(stresses, cycles, failed, distribution, model, counts, life.size)
    stress = _from_logs(curve.log_strength(life, probability, 1 - confidence))
    return Noted(stress, _notes(tests, curve, stress, probability, life))


def _fitted(
    stresses: FloatArray,
    cycles: FloatArray,
    failed: BoolArray,
    distribution: str,
    model: str,
    counts: FloatArray | None,
    cases: int,
) -> tuple[Series, Curve]:
    tests = Series.of(stresses, cycles, failed, distribution, counts)
    curve = tests.curve(model)
    require(
        curve.name == "line" or cases <= MOST_ALLOWABLES,
        f"with a fatigue limit, one call gives at most {MOST_ALLOWABLES:,} values",
    )
    return tests, curve


def _from_logs(logs: FloatArray) -> FloatArray:
    reason = "the data give no bound above zero; test more specimens, over a wider range of stress"
    require(logs > -LARGEST_LOG, reason, NoEstimateError)
    return np.exp(logs)


def _notes(
    tests: Series, curve: Curve, stress: FloatArray, probability: FloatArray, life: FloatArray | None = None
) -> list[str]:
    has_limit = curve.name != "line"
    notes = reliability_notes(probability) + extrapolation_notes(stress, tests.stresses, has_limit)
    if has_limit and life is not None and life.max() > tests.cycles.max() * (1 + 1e-9):
        notes.append("extrapolated beyond the longest test, as if the fatigue limit lasted for ever")
    return [*notes, *tests.notes(curve.name), tests.assumption(curve)]


@table_function(
    "GOODMAN_FROM_SN",
    METAL_FATIGUE,
    [
        Column("ratios", f"Stress ratio of each specimen. {RATIO_HELP}.", CYCLING_RATIO),
        STRESSES,
        CYCLES,
        WANTED_LIFE,
        FAILED,
        Number("static", "The static strength, to close the diagram with a row at ratio 0.", optional=True),
        Number("static_sd", "Its standard deviation.", NON_NEGATIVE, optional=True),
        MODEL,
        COUNTS,
    ],
    Example((["inf"] * 4, *EXAMPLE, 1e6), 206.0968, "200 exp(v/2), with v = 2 (ln(2)/4)^2", at=(2, 2)),
    columns=("ratio", "strength", "sd"),
)
def goodman_from_sn(
    ratios: FloatArray,
    stresses: FloatArray,
    cycles: FloatArray,
    life: float,
    failed: BoolArray,
    static: float | None,
    static_sd: float | None,
    model: str,
    counts: FloatArray | None,
) -> Noted:
    """Mean and scatter of the alternating strength at a finite life, from S-N tests at several stress ratios.

    Each ratio gets its own lognormal S-N curve. The columns are the data of the other GOODMAN_ functions.
    With a fatigue limit, the strength is the lognormal one through the curve's 50% and 1% points.
    """
    require((static is None) == (static_sd is None), "give both static and static_sd, or neither")
    each = each_specimen(counts, ratios.size)
    ratios, stresses, cycles, failed = ratios[each], stresses[each], cycles[each], failed[each]
    tested = np.unique(ratios)[::-1]
    require(tested.size <= 100, "there are over 100 different ratios; give each series its nominal ratio")
    rows, notes, beyond = [], [], []
    for ratio, name in zip(tested, worded(tested), strict=True):
        own = ratios == ratio
        tests = Series(stresses[own], cycles[own], failed[own], "lognormal")
        try:
            curve = tests.curve(model)
            if curve.name == "line":
                mean, sd = sn_likelihood.strength_moments(*tests.data[:3], life)
            else:
                mean, sd = curve.strength_moments(life)
        except BrittleError as problem:
            raise NoEstimateError(f"at ratio {ratio:.4g}, {problem}") from None
        rows.append([name, mean, sd])
        slips = slip_notes(*tests.data[:3]) + tests.bend_notes(curve, 0.01)
        notes += [f"at ratio {ratio:.4g}, {note}" for note in slips]
        if extrapolation_notes(mean, stresses[own]):
            beyond.append(f"{ratio:.4g}")
    if static is not None and static_sd is not None:
        rows.append([0.0, static, static_sd])
    if beyond:
        notes.append(f"extrapolated beyond the stresses tested at ratio {', '.join(beyond)}")
    return Noted(rows, notes)


@fit_function(
    "DAMAGE_FROM_SN",
    METAL_FATIGUE,
    [
        STRESSES,
        CYCLES,
        Column("block_stresses", "Stress amplitude of each load block.", NON_NEGATIVE, group="blocks"),
        Column("block_cycles", "Cycles applied in each block.", NON_NEGATIVE, group="blocks"),
        FAILED,
        DISTRIBUTION,
        FIT_CONFIDENCE,
        MODEL,
        Choice(
            "rule",
            "Below a fatigue limit: no damage, the same slope, or the slope 2k - 1.",
            RULES,
            default="no knee",
        ),
        SECOND_SLOPE,
        CUTOFF,
        COUNTS,
        Number(
            "probability",
            "Probability of failure allowed. It gives the life factor.",
            PROBABILITY,
            optional=True,
        ),
    ],
    Example(
        (*EXAMPLE, [200, 100], [25e4, 4e6]), 0.1586553, "a sum of 1/2 is z = -1", at="probability of failure"
    ),
    title="Damage",
    rows=("probability of failure", "z", "miner sum"),
    later_rows=("life factor",),
)
def damage_from_sn(
    stresses: FloatArray,
    cycles: FloatArray,
    block_stresses: FloatArray,
    block_cycles: FloatArray,
    failed: BoolArray,
    distribution: str,
    confidence: float,
    model: str,
    rule: str,
    second_slope: float | None,
    cutoff: float | None,
    counts: FloatArray | None,
    probability: float | None,
) -> Fit:
    """Probability of failure under a table of load blocks, directly from S-N tests, with confidence bounds.

    It uses the method of equivalent reliability. Miner's sum is taken on the median lives. With a fatigue
    limit, a part is safe only if its limit lies above every block. Otherwise blocks below the limit also do
    damage, as the argument rule says. The life factor is the number of times that the blocks can be applied
    before the probability allowed is reached. Design to its lower bound.
    """
    tests = Series.of(stresses, cycles, failed, distribution, counts)
    curve = tests.curve(model)
    loaded = (block_stresses > 0) & (block_cycles > 0)
    require(loaded.any(), "no block has both cycles and a stress; fill in the history", NoEstimateError)
    loaded &= block_stresses >= (cutoff or 0.0) * (1 - 1e-12)
    require(loaded.any(), "every block is below the cut-off, so there is no damage", NoEstimateError)
    history = block_stresses[loaded], block_cycles[loaded], rule, second_slope
    scores = [curve.damage_score(*history, level) for level in (None, *tails(confidence))]
    notes = extrapolation_notes(history[0], tests.stresses, curve.name != "line") + tests.notes(curve.name)
    if curve.name == "line" and (rule != "no knee" or second_slope):
        notes.append("the model has no knee, so every block is on the one line")
    how = "modified likelihood-ratio" if curve.limit is None else "integrated-likelihood"
    missing = unavailable("the data do not bound the probability; test more specimens")
    with np.errstate(over="ignore"):
        chances = standard_probability(distribution, np.array(scores))
    factors = None
    if probability is not None:
        logs = [
            curve.log_repeats(*history[:2], probability, *history[2:], level)
            for level in (None, *tails(confidence))
        ]
        factors = tuple(math.exp(log) if log < LARGEST_LOG else "infinite" for log in logs)
    return Fit(
        {
            "probability of failure": tuple(
                p if math.isfinite(s) else missing for p, s in zip(chances, scores, strict=True)
            ),
            "z": tuple(s if math.isfinite(s) else missing for s in scores),
            "miner sum": curve.miner_sum(*history),
            "life factor": factors,
        },
        f"equivalent reliability, {distribution}, {curve.name}; {how} {percent(confidence)} bounds",
        notes,
    )
