"""Does it fit? Tests of a fitted distribution, of a threshold, and for outliers."""

from typing import Any

import numpy as np

from brittle_xl.cells.arguments import Choice
from brittle_xl.cells.results import Entry, Fit, Noted, unavailable
from brittle_xl.core.arrays import BoolArray, FloatArray
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.stats import distributions, fit_chi_squared, fit_outliers, fit_tests, weibull_3p
from brittle_xl.core.stats.fit_null import check_significance
from brittle_xl.core.stats.observations import Observations
from brittle_xl.core.stats.quantile_bounds import completed
from brittle_xl.core.stats.weibull_model import plain_sample
from brittle_xl.core.stats.weibull_threshold import SMALLEST_RISK, Threshold
from brittle_xl.functions.checks.arguments import (
    BARS,
    LIFE_DISTRIBUTION,
    NOT_APPLICABLE,
    SIGNIFICANCE,
    distribution_choice,
)
from brittle_xl.functions.checks.model import NAMES, assumes, weak_tail
from brittle_xl.functions.common import FAILED, GOODNESS_OF_FIT, VALUES, percent
from brittle_xl.functions.registry import Example, fit_function, number_function, row_function
from brittle_xl.functions.weibull.sample import COUNTS, FORM, observations

DISTRIBUTION = distribution_choice("weibull")
FITS, REJECTED = "not rejected", "rejected"

_TEST_ROWS = [f"{test.title()}{part}" for test in fit_tests.TESTS for part in ("", " p", " critical")]


def _cautions(values: FloatArray, failed: BoolArray, counts: FloatArray | None = None) -> list[str]:
    failures = failed.sum() if counts is None else counts @ failed
    notes = []
    if failures < 10:
        notes.append("with fewer than 10 failures, only a gross misfit can show")
    if np.unique(values[failed]).size < 0.7 * failures:
        notes.append("many values are tied; coarse rounding alone can make a test reject")
    return notes


def _plain(name: str, data: Observations) -> Observations:
    if name == "weibull":
        return plain_sample(data)
    require(
        data.sizes is None and data.proof is None, 'sizes and a proof stress need the distribution "weibull"'
    )
    return completed(name, data)


@fit_function(
    "FIT_TEST",
    GOODNESS_OF_FIT,
    [VALUES, FAILED, DISTRIBUTION, SIGNIFICANCE, *FORM],
    Example((BARS, None, "normal"), 0.1982184, "scipy.stats.anderson", at="Anderson-Darling"),
    title="Goodness of fit",
    rows=("verdict", *_TEST_ROWS, "report D", "report D critical", "specimens", "failures"),
    later_rows=("weak tail p",),
)
def fit_test(
    values: FloatArray, failed: BoolArray, distribution: str, significance: float, **form: Any
) -> Fit:
    """Anderson-Darling, Kolmogorov-Smirnov and Mann-Scheuer-Fertig tests of a distribution fitted to the
    data, censored or not, with p-values that allow for the fitting.

    The verdict, "rejected" or "not rejected", comes from the Anderson-Darling test alone, because taking the
    worst of three tests would reject too often. Mann-Scheuer-Fertig is for the two-parameter Weibull, and
    looks for a threshold. "report D" and its critical value are the Arizona report's: D at the top of each
    step, against the table for known parameters. That test almost never rejects. With intervals, sizes or a
    proof stress, the tests run on an equivalent plain sample; with intervals they reject less often than
    stated. "weak tail p" is small when the weakest specimens fall below the fitted Weibull line.
    """
    data = _plain(distribution, observations(values, failed, **form))
    tests = fit_tests.goodness_of_fit(data.values, data.failed, distribution, significance, data.counts)
    rows: dict[str, Entry] = dict.fromkeys(_TEST_ROWS, NOT_APPLICABLE)
    for test, outcome in tests.outcomes.items():
        name = test.title()
        rows |= {name: outcome.statistic, f"{name} p": outcome.p_value, f"{name} critical": outcome.critical}
    rejected = tests.outcomes["anderson-darling"].p_value <= significance
    tabulated = (
        fit_tests.tabulated_distance(data.specimens, significance) if data.failed.all() else NOT_APPLICABLE
    )
    tail = weak_tail(data) if distribution == "weibull" else None
    rows |= {
        "verdict": REJECTED if rejected else FITS,
        "report D": tests.step_distance,
        "report D critical": tabulated,
        "specimens": data.specimens,
        "failures": data.failures,
        "weak tail p": NOT_APPLICABLE if tail is None else tail,
    }
    method = (
        f"{distribution}; Anderson-Darling at {percent(significance)}; {tests.simulated:,} simulated samples"
    )
    return Fit(rows, method, _cautions(data.values, data.failed, data.counts))


@number_function(
    "FIT_PVALUE",
    GOODNESS_OF_FIT,
    [
        VALUES,
        FAILED,
        Choice("test", "Which test.", fit_tests.TESTS, default=fit_tests.TESTS[0]),
        DISTRIBUTION,
        *FORM,
    ],
    Example((BARS,), 0.815, "scipy.stats.goodness_of_fit, also simulated", tolerance=0.02),
)
def fit_pvalue(values: FloatArray, failed: BoolArray, test: str, distribution: str, **form: Any) -> Noted:
    """The p-value of one test of fit, allowing for the fitted parameters. Below 0.05, the fit is doubtful.
    It tests a Weibull distribution by default.

    FIT_ALLOWABLE assumes a lognormal distribution by default, so name the same distribution in both.
    """
    data = _plain(distribution, observations(values, failed, **form))
    outcomes = fit_tests.goodness_of_fit(data.values, data.failed, distribution, counts=data.counts).outcomes
    require(test in outcomes, f"{test.title()} is for the two-parameter Weibull only; choose another test")
    model = f"a {NAMES.get(distribution, distribution)} distribution"
    if distribution == "weibull":
        model += " (FIT_ALLOWABLE takes a lognormal by default)"
    return Noted(outcomes[test].p_value, [*_cautions(data.values, data.failed, data.counts), assumes(model)])


@fit_function(
    "FIT_CHI_SQUARED",
    GOODNESS_OF_FIT,
    [
        VALUES,
        FAILED,
        LIFE_DISTRIBUTION,
        Choice(
            "cells",
            "sturges gives cells of equal width; variable gives cells of 5 specimens each.",
            fit_chi_squared.CELLS,
            default="sturges",
        ),
        SIGNIFICANCE,
    ],
    Example(
        (list(range(1, 41)), None, "normal", "variable"),
        2.078925,
        "six cells, from the normal table",
        at="chi-squared",
    ),
    title="Chi-squared test",
    rows=("verdict", "chi-squared", "p-value", "cells", "degrees of freedom", "report critical", "report p"),
)
def fit_chi_squared_test(
    values: FloatArray, failed: BoolArray, distribution: str, cells: str, significance: float
) -> Fit:
    """The Arizona report's chi-squared test, with Sturges's or variable cells. Tail cells are merged.

    The verdict follows the simulated p-value; the "report" rows come from the chi-squared table. The test is
    "not applicable" with run-outs, or when no degrees of freedom are left.
    """
    rows: dict[str, Entry] = dict.fromkeys(
        ("verdict", "chi-squared", "p-value", "cells", "degrees of freedom", "report critical", "report p"),
        NOT_APPLICABLE,
    )
    method = f"{distribution}; {cells} cells; {percent(significance)} significance"
    if not failed.all():
        return Fit(rows, method, ["chi-squared does not apply with run-outs; use FIT_TEST"])
    test = fit_chi_squared.chi_squared(values, None, distribution, cells, significance)
    rows |= {"cells": test.cells, "degrees of freedom": test.freedom}
    if not test.freedom:
        return Fit(rows, method, ["too few cells are left for any degrees of freedom; use FIT_TEST"])
    rows |= {
        "chi-squared": test.statistic,
        "report critical": test.tabulated_critical,
        "report p": test.tabulated_p,
    }
    if test.p_value is None:
        reason = (
            f"no p-value above {fit_chi_squared.MOST_SIMULATED:,} specimens, or where the test seldom applies"
        )
        rows |= dict.fromkeys(("verdict", "p-value"), unavailable(f"{reason}; use FIT_TEST"))
    else:
        rows |= {"verdict": REJECTED if test.p_value <= significance else FITS, "p-value": test.p_value}
    return Fit(rows, method, ["the report's table does not allow for the fitting, and rejects too often"])


@fit_function(
    "FIT_THRESHOLD",
    GOODNESS_OF_FIT,
    [VALUES, FAILED, SIGNIFICANCE],
    Example(([60, 85, 92, 96, 98, 99, 100],), "not warranted", "data skewed to the left", at="verdict"),
    title="Threshold test",
    rows=("verdict", "p-value", "threshold"),
)
def fit_threshold(values: FloatArray, failed: BoolArray, significance: float) -> Fit:
    """Whether the data need a Weibull threshold above 0: "warranted" or "not warranted".

    An exact test on the spacings of the failures. Each bound on the threshold is one-sided, at 1 -
    significance, so the lower bound is above 0 if and only if a threshold is warranted.
    """
    check_significance(significance)
    evidence = Threshold.of(values, failed)
    p_value, notes = evidence.p_value(), _cautions(values, failed)
    estimate: Entry
    try:
        estimate = weibull_3p.fit(values, failed).threshold
    except NoEstimateError as problem:
        estimate = unavailable(str(problem))
    bounds = [
        evidence.bound(level) for level in (significance, 1 - significance) if significance >= SMALLEST_RISK
    ]
    if not bounds:
        notes.append(f"the threshold has bounds only at a significance of {SMALLEST_RISK} or more")
    if p_value <= significance:
        notes.insert(0, "proof testing, screening or a second flaw population can also look like a threshold")
    rows: dict[str, Entry] = {
        "verdict": "warranted" if p_value <= significance else "not warranted",
        "p-value": p_value,
        "threshold": (estimate, *bounds),
    }
    return Fit(rows, f"spacings test at {percent(significance)}; likelihood estimate", notes)


@row_function(
    "FIT_OUTLIERS",
    GOODNESS_OF_FIT,
    [VALUES, FAILED, distribution_choice("weibull", distributions.TWO_PARAMETER), SIGNIFICANCE, COUNTS],
    Example(([305, 31, 290, 322, 314, 298, 331],), "low", "a slipped decimal point", at=(2, 1)),
)
def fit_outlier_flags(
    values: FloatArray, failed: BoolArray, distribution: str, significance: float, counts: FloatArray | None
) -> Noted:
    """Beside each specimen, "low" or "high" if it is an outlier, otherwise a blank. Nothing is removed.

    The significance is the probability of a flag in a sample that has no outlier. A flag is a reason to look
    at the specimen and its record; keep a weak specimen in the fit unless its test was faulty.
    """
    if counts is None:
        flags = fit_outliers.outliers(values, failed, distribution, significance)
    else:
        singly = Observations.of(values, failed, counts).expanded("looking for outliers")
        each = fit_outliers.outliers(singly.values, singly.failed, distribution, significance)
        flags = np.where(counts > 0, each[np.cumsum(counts).astype(int) - 1], 0)
    count = np.count_nonzero(flags)
    notes = (
        [f"{count} flagged; reject a specimen only for a fault found in it or in its test"] if count else []
    )
    return Noted(np.array(["", "high", "low"])[flags].tolist(), notes)
