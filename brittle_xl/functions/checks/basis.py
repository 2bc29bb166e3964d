"""Basis values by several methods, and the test of whether batches may be pooled."""

from dataclasses import replace

import numpy as np

from brittle_xl.cells.arguments import Choice
from brittle_xl.cells.results import Entry, Fit, Noted
from brittle_xl.core.arrays import BoolArray, FloatArray
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.stats import batches as batch_tests
from brittle_xl.core.stats.basis import anova_basis, distribution_free_basis, normal_basis
from brittle_xl.core.stats.fit_null import check_significance
from brittle_xl.core.stats.quantile_bounds import quantile_bound
from brittle_xl.core.stats.weak_tail import weakest_third
from brittle_xl.core.stats.weibull_batches import batch_allowable
from brittle_xl.core.stats.weibull_conditional import allowable
from brittle_xl.core.strength.size import scaled_probability
from brittle_xl.functions.checks.arguments import BARS, NOT_APPLICABLE, SIGNIFICANCE
from brittle_xl.functions.checks.model import assumes, assumes_distribution, misfit
from brittle_xl.functions.common import (
    BOUND_CONFIDENCE,
    FAILED,
    FAILURE_PROBABILITY,
    GOODNESS_OF_FIT,
    SIZE_RATIO,
    VALUES,
    percent,
)
from brittle_xl.functions.registry import Example, fit_function, number_function
from brittle_xl.functions.weibull.groups import ANY_BATCHES, ANY_ORIGINS, BATCHES, Grouped, Names, scaled_risk
from brittle_xl.functions.weibull.table import sample_notes

METHODS = ("automatic", "weibull", "weak tail", "distribution-free", "normal", "lognormal", "anova")
MOST_VALUES = 200

_SPREAD_ROWS = ("F", "F p", "sd within batches", "sd between batches", "Levene F", "Levene p")


def _one_method(
    sample: Grouped, method: str, p: FloatArray, confidence: float
) -> tuple[FloatArray, list[str]]:
    """The bound at the specimens' own size, and the note that names its model."""
    values, broke, batches = sample.values, sample.broke, sample.batches
    if method == "weak tail":
        tail, failed = weakest_third(values, broke)
        words = f"a two-parameter Weibull distribution for the weakest {np.count_nonzero(failed)} failures"
        model = assumes(words, lambda: misfit(tail, failed, "weibull", "the weak tail"))
        return allowable(tail, p, confidence, failed), [model]
    if method == "distribution-free":
        bound = np.array([distribution_free_basis(values, one, confidence, broke) for one in p.tolist()])
        beyond = ", but that ln F is concave in ln strength" if bound.min() < values[broke].min() else ""
        return bound, [assumes(f"no distribution{beyond}")]
    if method == "anova":
        if batches is None:
            raise NoEstimateError("the anova method needs batches; select them, or choose another method")
        require(broke.all(), 'the anova method cannot take run-outs; choose "automatic"', NoEstimateError)
        model = assumes("normal scatter within and between batches", lambda: _anova_checks(values, batches))
        bound = anova_basis(values, batches, p, confidence)
        reason = "the batches are too few, or differ too much, for a basis value above 0; test more batches"
        require(bound > 0, reason, NoEstimateError)
        return bound, [model]
    if method == "weibull":
        return allowable(values, p, confidence, broke), [Grouped(values, broke, None, None).weibull_model()]
    if not broke.all():
        bound = quantile_bound(method, values, broke, p, 1 - confidence)
    elif method == "normal":
        bound = normal_basis(values, p, confidence)
    else:
        bound = np.exp(normal_basis(np.log(values), p, confidence))
    return bound, [assumes_distribution(method, values, broke)]


def _anova_checks(values: FloatArray, batches: Names) -> list[str]:
    spread = _spread_rows(values, batches)["Levene p"]
    if isinstance(spread, float) and spread <= 0.05:
        return [f"the scatter differs from batch to batch (Levene p = {spread:.2g}), so look at each batch"]
    return []


def _automatic(sample: Grouped, p: FloatArray, confidence: float) -> tuple[FloatArray, list[str]]:
    values, broke, origins, batches = sample.values, sample.broke, sample.origins, sample.batches
    mixed = origins is not None and len(sample.named) > 1
    bound = np.full(p.shape, np.inf)
    notes: list[str] = []
    if batches is not None and sample.batches_differ:
        if broke.all():
            bound, notes = _one_method(sample, "anova", p, confidence)
        else:
            bound = batch_allowable(values, batches, p, confidence, broke)
            notes = [Grouped(values, broke, None, None).weibull_model(batches=True)]
    elif not mixed:
        return _one_method(sample, "weibull", p, confidence)
    if origins is not None and mixed:
        risk, remarks = scaled_risk(values, origins, broke, None)
        bound = np.minimum(bound, risk.allowable(p, confidence))
        notes += [*remarks, sample.weibull_model()]
    return bound, notes


@number_function(
    "FIT_BASIS",
    GOODNESS_OF_FIT,
    [
        VALUES,
        FAILURE_PROBABILITY,
        BOUND_CONFIDENCE,
        Choice("method", "The model of the strengths.", METHODS, default=METHODS[0]),
        ANY_BATCHES,
        FAILED,
        ANY_ORIGINS,
        SIZE_RATIO,
    ],
    Example(
        (BARS, 0.1, None, "distribution-free"),
        5.408,
        "14 (7.55/14)^1.540, by CMH-17's factor",
        tolerance=5e-4,
    ),
    vectorized=("probability", "size_ratio"),
)
def fit_basis(
    values: FloatArray,
    probability: FloatArray,
    confidence: float,
    method: str,
    batches: Names | None,
    failed: BoolArray,
    origins: Names | None,
    size_ratio: FloatArray,
) -> Noted:
    """Lower bound that allows for batches and flaw origins: 0.10 gives the B-basis, 0.01 the A-basis.

    "automatic" is WEIBULL_ALLOWABLE for one population. If the batches differ it is "anova", the method used
    in CMH-17; with run-outs it is a Weibull model with scatter between batches. With several origins it
    bounds the sum of their risks. BRITTLE_WHY names the model used.

    "weak tail" fits a Weibull distribution to the weakest third alone. "distribution-free" uses the ordered
    strengths, extended by Hanson and Koopmans's method. Compare both with the default where a second flaw
    population may be hidden.
    """
    require(probability.size <= MOST_VALUES, f"one call gives at most {MOST_VALUES} values for each method")
    sample, p = Grouped.of(values, failed, origins, batches), scaled_probability(probability, size_ratio, 1.0)
    if method == "automatic":
        bound, notes = _automatic(sample, p, confidence)
    else:
        bound, notes = _one_method(sample, method, p, confidence)
        if len(sample.named) > 1 and method != "distribution-free":
            notes.append('this value pools the origins, so choose "automatic" to fit each')
        if method == "anova" and batches is not None and len(set(batches.tolist())) < 4:
            notes.append("with 2 or 3 batches this method understates the uncertainty, so test more batches")
    if len(sample.named) > 1 and np.any(size_ratio != 1):
        notes.append("one size_ratio is used for every origin, though areas and volumes scale differently")
    return sample.noted(bound, probability, sample.batch_notes(method in ("automatic", "anova")) + notes)


def _spread_rows(values: FloatArray, batches: Names) -> dict[str, Entry]:
    unit, index = float(values.max()), batch_tests.numbered(batches, values.size)
    table = batch_tests.OneWay.of(values / unit, index)
    entries: list[Entry] = [table.f, table.p_value, unit * table.within**0.5, unit * table.batch_sd]
    try:
        scatter = batch_tests.levene(values / unit, index)
        entries += [scatter.f, scatter.p_value]
    except NoEstimateError:
        entries += [NOT_APPLICABLE] * 2
    return dict(zip(_SPREAD_ROWS, entries, strict=True))


@fit_function(
    "FIT_BATCHES",
    GOODNESS_OF_FIT,
    [VALUES, BATCHES, FAILED, replace(SIGNIFICANCE, default=batch_tests.SIGNIFICANCE)],
    Example(([1, 2, 3, 4, 5, 6], [1, 1, 1, 2, 2, 2]), 13.5, "the square of t = 3 / sqrt(2/3)", at="F"),
    title="Batch test",
    rows=("verdict", "p-value", "statistic", "batches", *_SPREAD_ROWS),
)
def fit_batches(values: FloatArray, batches: Names, failed: BoolArray, significance: float) -> Fit:
    """Whether any number of batches come from one population: "differ" or "no difference shown".

    The verdict is that of the k-sample Anderson-Darling test, as used in CMH-17, or with run-outs that of the
    log-rank test. Neither assumes a distribution. F is the analysis of variance of the means, and Levene's
    test compares the scatter within the batches. Those rows need a sample without run-outs.
    """
    check_significance(significance)
    test = batch_tests.compare_batches(values, batches, failed)
    rows: dict[str, Entry] = {
        "verdict": "differ" if test.p_value <= significance else "no difference shown",
        "p-value": test.p_value,
        "statistic": test.statistic,
        "batches": test.batches,
    }
    rows |= _spread_rows(values, batches) if failed.all() else dict.fromkeys(_SPREAD_ROWS, NOT_APPLICABLE)
    return Fit(rows, f"{test.name} test at {percent(significance)}", sample_notes(values, failed))
