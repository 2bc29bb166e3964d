"""Endurance strength from an up-and-down (staircase) test."""

import math

import numpy as np

from brittle_xl.cells.arguments import Choice, Number
from brittle_xl.cells.errors import CellError
from brittle_xl.cells.results import Fit, Noted, unavailable
from brittle_xl.core.arrays import BoolArray, FloatArray
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.fatigue import series, staircase
from brittle_xl.core.fatigue.probit import FEWEST_OF_EACH, Probit
from brittle_xl.core.fatigue.staircase import Tally
from brittle_xl.core.stats.interval import tails
from brittle_xl.functions.checks.model import assumes
from brittle_xl.functions.common import (
    BOUND_CONFIDENCE,
    FAILURE_PROBABILITY,
    FIT_CONFIDENCE,
    METAL_FATIGUE,
    UNDERSTATES,
    percent,
    reliability_notes,
)
from brittle_xl.functions.fatigue.batches import BATCHES, DIFFERENT, Names, numbered
from brittle_xl.functions.fatigue.staircase_data import (
    COUNTS,
    OUTCOMES,
    STRESSES,
    advice,
    counted,
    fitted,
    order_notes,
)
from brittle_xl.functions.registry import Example, fit_function, number_function, table_function

MOST_ALLOWABLES = 500
_MOST_SIMULATED = 500
_NORMAL = "a normal endurance strength"
_TABLE_9 = ([52863, 54324, 55785, 57246, 58707, 60168], ["failed"] * 6, [1, 2, 6, 6, 2, 1])
_QUARTILES = ([95, 95, 105, 105], [1, 0, 1, 0], [5, 15, 15, 5])


@number_function(
    "STAIRCASE_MEAN",
    METAL_FATIGUE,
    [STRESSES, OUTCOMES, COUNTS],
    Example(_TABLE_9, 55785, "Table 9 of the Arizona report"),
)
def staircase_mean(stresses: FloatArray, outcomes: BoolArray, counts: FloatArray | None) -> Noted:
    """Mean endurance strength from a staircase test, by Dixon and Mood's method.

    The less frequent outcome is counted. With counts, the rows may hold that outcome alone.
    """
    working, notes = counted(stresses, outcomes, counts)
    return Noted(working.mean, notes)


@number_function(
    "STAIRCASE_SD",
    METAL_FATIGUE,
    [STRESSES, OUTCOMES, COUNTS],
    Example(_TABLE_9, 3290, "Table 9 of the Arizona report", tolerance=1e-4),
)
def staircase_sd(stresses: FloatArray, outcomes: BoolArray, counts: FloatArray | None) -> Noted:
    """Standard deviation of the endurance strength from a staircase test, by Dixon and Mood's method.

    1.62 d ((N B - A^2)/N^2 + 0.029), with d the step. It is valid where the variance ratio (N B - A^2)/N^2
    is at least 0.3; BRITTLE_WHY says when it is not.
    """
    working, notes = counted(stresses, outcomes, counts)
    return Noted(working.sd, notes)


@fit_function(
    "STAIRCASE_DIXON_MOOD",
    METAL_FATIGUE,
    [STRESSES, OUTCOMES, COUNTS],
    Example(_TABLE_9, 137, "Table 9 of the Arizona report", at="B"),
    title="Dixon-Mood",
    rows=("mean", "standard deviation", "counted", "lowest level", "step", "N", "A", "B", "variance ratio"),
)
def staircase_dixon_mood(stresses: FloatArray, outcomes: BoolArray, counts: FloatArray | None) -> Fit:
    """Dixon and Mood's estimates with their details: the counted outcome, the step, and N, A and B."""
    working, notes = counted(stresses, outcomes, counts)
    rows: dict[str, float | str] = {
        "mean": working.mean,
        "standard deviation": working.sd,
        "counted": "failures" if working.counts_failures else "run-outs",
        "lowest level": working.lowest,
        "step": working.step,
        "N": working.n,
        "A": working.a,
        "B": working.b,
        "variance ratio": working.variance_ratio,
    }
    return Fit(rows, "Dixon-Mood; no bounds", notes)


@table_function(
    "STAIRCASE_LEVELS",
    METAL_FATIGUE,
    [STRESSES, OUTCOMES, COUNTS],
    Example(_TABLE_9, 32, "Table 9 of the Arizona report", at=(3, 7)),
    columns=("stress", "failures", "run-outs", "i", "n", "i n", "i^2 n"),
)
def staircase_levels(stresses: FloatArray, outcomes: BoolArray, counts: FloatArray | None) -> Noted:
    """The Dixon-Mood table, highest level first: n is the counted outcome, i the steps above its lowest."""
    working, notes = counted(stresses, outcomes, counts)
    tally = Tally.of(stresses, outcomes, counts)
    n = tally.failures if working.counts_failures else tally.run_outs
    i = np.round((tally.levels - working.lowest) / working.step, 9)
    columns = [tally.levels, tally.failures, tally.run_outs, i, n, np.abs(i * n), i**2 * n]
    return Noted(np.column_stack(columns)[::-1], notes)


@number_function(
    "STAIRCASE_NEXT",
    METAL_FATIGUE,
    [
        STRESSES,
        OUTCOMES,
        Number("step", "The step in stress; by default, the step used most often so far.", optional=True),
    ],
    Example(([300, 290], ["X", "O"]), 300, "one step up after a run-out"),
)
def staircase_next(stresses: FloatArray, outcomes: BoolArray, step: float | None) -> Noted:
    """The stress for the next specimen: one step below the last if it failed, one above if it ran out."""
    if step is None:
        tally = Tally.of(stresses, outcomes)
        require(tally.levels.size > 1, "one level does not show the step; give step", NoEstimateError)
        step = tally.step() if tally.is_even() else staircase.usual_step(stresses)
    return Noted(staircase.next_level(stresses, outcomes, step), order_notes(stresses, outcomes, None))


@fit_function(
    "STAIRCASE_FIT",
    METAL_FATIGUE,
    [STRESSES, OUTCOMES, COUNTS, FIT_CONFIDENCE, BATCHES],
    Example(_QUARTILES, 7.413011, "the levels are quartiles: 5/0.6744898", at="standard deviation"),
    title="Probit fit",
    rows=("mean", "standard deviation", "specimens", "failures"),
    later_rows=("batches p-value",),
)
def staircase_fit(
    stresses: FloatArray,
    outcomes: BoolArray,
    counts: FloatArray | None,
    confidence: float,
    batches: Names | None,
) -> Fit:
    """Normal endurance strength by maximum likelihood (probit). It uses every specimen, and any steps.

    The bounds are those of the likelihood ratio, widened as for STAIRCASE_ALLOWABLE. Where the data give no
    bound, it is #NUM!. With batches, a p-value under 0.01 says that their mean strengths differ.
    """
    tally, fit, notes = fitted(stresses, outcomes, counts)
    require(fit.mean > 0, "the fitted mean is not positive; test at lower stresses", NoEstimateError)
    alike = None if batches is None else series.limits_differ(stresses, outcomes, numbered(batches), counts)
    if alike is not None and alike < DIFFERENT:
        notes.append("the batches differ in strength: analyse each one alone")
    level = tails(confidence)[1]
    missing = unavailable(f"the data do not give every bound: {advice(tally, fit)}")

    def shown(*limits: float) -> list[float | CellError]:
        return [limit if 0 <= limit < math.inf else missing for limit in limits]

    no_overlap = unavailable(
        "no run-out lies above a failure, so the scatter has no estimate: use a smaller step"
    )
    return Fit(
        {
            "mean": (fit.mean, *shown(fit.lower_strength(0.5, level), fit.upper_mean(level))),
            "standard deviation": (fit.sd or no_overlap, *shown(*fit.sd_bounds(level))),
            "specimens": tally.tested.sum(),
            "failures": tally.failures.sum(),
            "batches p-value": alike,
        },
        f"probit, maximum likelihood; widened likelihood-ratio {percent(confidence)} bounds",
        notes,
    )


@number_function(
    "STAIRCASE_ALLOWABLE",
    METAL_FATIGUE,
    [
        STRESSES,
        OUTCOMES,
        FAILURE_PROBABILITY,
        BOUND_CONFIDENCE,
        Choice(
            "method",
            "likelihood holds its confidence. customary, mean - k sd, is for comparison.",
            ("likelihood", "customary"),
            default="likelihood",
        ),
        COUNTS,
        Number("known_sd", "Standard deviation of the endurance strength, if it is known.", optional=True),
        Number(
            "largest_sd",
            "An upper limit on that standard deviation, if its value is not known.",
            optional=True,
        ),
    ],
    Example(
        (*_QUARTILES[:2], 0.25, 0.5, None, _QUARTILES[2]),
        92.631579,
        "at 50% confidence, the quartile widened: 100 - 5 (1 + 9/19)",
    ),
    vectorized=("probability",),
)
def staircase_allowable(
    stresses: FloatArray,
    outcomes: BoolArray,
    probability: FloatArray,
    confidence: float,
    method: str,
    counts: FloatArray | None,
    known_sd: float | None,
    largest_sd: float | None,
) -> Noted:
    """Lower confidence bound on the endurance strength at a probability of failure, from a staircase test.

    The likelihood-ratio bound of the probit fit, with its distance from the mean widened so that it holds its
    confidence for steps of 0.5 to 2 standard deviations. A staircase gives little information about the
    scatter, so expect a low bound from fewer than 30 specimens, or #NUM! with advice on what to test next.

    Experience with the material gives a much higher bound: enter it as known_sd or, more cautiously, as
    largest_sd, in the unit of the stresses. The confidence then holds only if that statement is true.

    The customary method is the Dixon-Mood mean minus k standard deviations, with k the normal tolerance
    factor for N counted specimens and the standard deviation at least 0.53 steps. It is unsafe far more often
    than its confidence says; BRITTLE_WHY gives the simulated figure for a test of this size.
    """
    require(probability.size <= MOST_ALLOWABLES, f"one call gives at most {MOST_ALLOWABLES} allowables")
    require(known_sd is None or largest_sd is None, "give known_sd or largest_sd, not both")
    stated = known_sd or largest_sd
    if method == "customary":
        require(stated is None, "the customary method uses its own standard deviation; leave the other blank")
        return _customary(stresses, outcomes, counts, probability, confidence)
    tally, fit, notes = fitted(stresses, outcomes, counts)
    model = _NORMAL
    if known_sd:
        bound = np.array([fit.lower_strength_given(known_sd, p, confidence) for p in probability])
        model, notes = (
            f"{model} with a standard deviation of {known_sd:.4g}",
            order_notes(stresses, outcomes, counts),
        )
    elif largest_sd:
        bound = np.array([fit.lower_strength_capped(largest_sd, p, confidence) for p in probability])
        model += f" with a standard deviation of at most {largest_sd:.4g}"
    else:
        bound = np.array([fit.lower_strength(p, confidence) for p in probability])
    if stated:
        require(bound > 0, "with so large a standard deviation the bound is not above zero", NoEstimateError)
        notes = _contradiction(fit, stated) + notes
    what = "are too few for a bound" if fit.rarer < FEWEST_OF_EACH else "give no bound above zero"
    require(bound > 0, f"the data {what}: {advice(tally, fit)}, or give largest_sd", NoEstimateError)
    if bound.min() < tally.levels[0]:
        notes.append("extrapolated below the lowest level tested, assuming a normal endurance strength")
    return Noted(bound, [*reliability_notes(probability), *notes, assumes(model)])


def _contradiction(fit: Probit, stated: float) -> list[str]:
    least = fit.sd_bounds(0.95)[0]
    if least > stated:
        return [
            f"the tests show more scatter than was stated: the standard deviation is at least {least:.3g}"
        ]
    return []


def _customary(
    stresses: FloatArray,
    outcomes: BoolArray,
    counts: FloatArray | None,
    probability: FloatArray,
    confidence: float,
) -> Noted:
    working, notes = counted(stresses, outcomes, counts)
    bound = working.customary_bound(probability, confidence)
    require(bound > 0, "mean - k sd is not positive; test more specimens", NoEstimateError)
    tally = Tally.of(stresses, outcomes, counts)
    specimens = int(min(tally.tested.sum() if tally.has_both else 2 * working.n, _MOST_SIMULATED))

    def measured() -> list[str]:
        share = staircase.customary_confidence(specimens, float(probability[0]), confidence)
        return [
            f"in simulated tests of {specimens} specimens, with a step of one standard deviation, this value"
            f" was safe in {share:.0%} of them, where it claims {percent(confidence)}"
        ]

    notes = [f"mean - k sd: {UNDERSTATES}", *reliability_notes(probability), *notes]
    return Noted(bound, [*notes, assumes(_NORMAL, measured)])


@table_function(
    "STAIRCASE_CHART",
    METAL_FATIGUE,
    [STRESSES, OUTCOMES],
    Example(([300, 290], ["X", "O"]), 290, "the second specimen ran out", at=(3, 4)),
    columns=("specimen", "stress", "failed", "ran out"),
)
def staircase_chart(stresses: FloatArray, outcomes: BoolArray) -> list[list[float | None]]:
    """The points of the up-and-down chart: specimen number, stress, and a column for each outcome."""
    tests = enumerate(zip(stresses.tolist(), outcomes.tolist(), strict=True), 1)
    return [
        [i, stress, stress if failed else None, None if failed else stress] for i, (stress, failed) in tests
    ]
