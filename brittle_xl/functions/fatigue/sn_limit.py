"""S-N tests that reach the fatigue limit: the knee, the random limit, and the choice of model."""

import math
from collections.abc import Callable

import numpy as np

from brittle_xl.cells.arguments import Number
from brittle_xl.cells.errors import CellError
from brittle_xl.cells.results import Entry, Fit, unavailable
from brittle_xl.core.arrays import BoolArray, FloatArray
from brittle_xl.core.fatigue import series, sn_curve, sn_likelihood
from brittle_xl.core.fatigue.limit_fits import LimitFit, fit_knee, fit_random_limit
from brittle_xl.core.fatigue.limit_models import LimitModel
from brittle_xl.core.fatigue.sn_curve import Curve
from brittle_xl.core.logs import exp_or
from brittle_xl.core.stats.families import FAMILIES
from brittle_xl.core.stats.interval import tails
from brittle_xl.functions.common import FAILED, FIT_CONFIDENCE, METAL_FATIGUE, percent
from brittle_xl.functions.fatigue.batches import BATCHES, DIFFERENT, Names, numbered
from brittle_xl.functions.fatigue.damage import SLOPE
from brittle_xl.functions.fatigue.sn_data import (
    COUNTS,
    CYCLES,
    DISTRIBUTION,
    EXAMPLE,
    MODEL,
    STRESSES,
    Series,
    each_specimen,
    scatter_notes,
)
from brittle_xl.functions.fatigue.sn_fit import NO_BOUND, finite
from brittle_xl.functions.registry import Example, fit_function

_LN_10 = math.log(10)
_WITH_KNEE = (
    [400, 400, 200, 200, 125, 125, 125, 125, 100, 100, 100, 100],
    [31_250, 125_000, 5e5, 2e6, 3_276_800, 6_553_600, 13_107_200, ">1e10", 16e6, ">1e10", ">1e10", ">1e10"],
)
"""The medians lie on life = 10^6 (200/S)^4, and the shares that fail at 100 and 125 are the quartiles."""
_CURVED = (
    [400] * 3 + [300] * 3 + [250] * 3 + [220] * 3,
    [21e3, 25e3, 31e3, 74e3, 98e3, 131e3, 0.26e6, 0.41e6, 0.69e6, 1.1e6, 3.2e6, ">1e7"],
)


class _Rows:
    """The estimates and bounds of one fit with a limit."""

    def __init__(self, fit: LimitFit, confidence: float) -> None:
        self.fit, self.ends = fit, tails(confidence)

    def of(self, quantity: Callable[[LimitModel], FloatArray], scale: float = 1.0) -> Entry:
        return finite(*(scale * self.fit.value(quantity, level) for level in (None, *self.ends)))

    def of_log(self, quantity: Callable[[LimitModel], FloatArray]) -> Entry:
        return tuple(exp_or(self.fit.value(quantity, level), NO_BOUND) for level in (None, *self.ends))

    def limit_scatter(self, scale: float, missing: CellError) -> Entry:
        estimate = scale * self.fit.best.limit_sigma.item() if self.fit.peak.is_sharp else missing
        return estimate, *(scale * self.fit.limit_sigma_bound(level) for level in self.ends)


def _line_at(model: LimitModel, x: float | FloatArray) -> FloatArray:
    """ln of the median life on a knee's line."""
    return model.intercept + model.sigma * FAMILIES[model.distribution].quantile(0.5) - model.slope * x


def _no_limit_scatter(fit: LimitFit, tests: Series) -> CellError:
    limit = math.exp(fit.best.log_limit.item())
    return unavailable(
        "the scatter of the limit has no estimate, so the other estimates use a typical one: test 3 or more"
        f" specimens at each of {0.96 * limit:.3g} and {1.04 * limit:.3g},"
        f" to {tests.cycles.max():.3g} cycles or more"
    )


@fit_function(
    "SN_KNEE",
    METAL_FATIGUE,
    [
        STRESSES,
        CYCLES,
        FAILED,
        FIT_CONFIDENCE,
        Number("slope", "A fixed slope k, if it is known.", SLOPE, optional=True),
        DISTRIBUTION,
        COUNTS,
    ],
    Example(
        _WITH_KNEE, 111.8034, "midway between the quartiles 100 and 125", at="endurance limit", tolerance=1e-3
    ),
    title="S-N knee",
    rows=(
        "slope",
        "endurance limit",
        "knee",
        "scatter",
        "limit scatter",
        "intercept",
        "specimens",
        "failures",
    ),
)
def sn_knee(
    stresses: FloatArray,
    cycles: FloatArray,
    failed: BoolArray,
    confidence: float,
    slope: float | None,
    distribution: str,
    counts: FloatArray | None,
) -> Fit:
    """Fits the finite-life line and the scattered endurance limit together, by maximum likelihood.

    The endurance limit is the median, and the knee is the line's median life there. The scatter is the
    standard deviation of log10 life, and the limit scatter that of log10 endurance limit. Above the limit,
    log10(median life) = intercept - slope log10(stress). Every failure counts towards the line.
    """
    tests = Series.of(stresses, cycles, failed, distribution, counts)
    fit = fit_knee(*tests.data, slope) if slope else fit_knee(*tests.data)
    shown = _Rows(fit, confidence)
    notes = [note for note in tests.notes("knee") if not (slope and note in tests.slope_notes())]
    missing = _no_limit_scatter(fit, tests)
    if not slope and sn_curve.knee_evidence(*tests.data) < sn_curve.SHOWN:
        missing = unavailable(
            "a plain line fits almost as well, so the data do not prove a limit: run tests at the lowest"
            f" stresses to {10 * tests.cycles.max():.2g} cycles"
        )
        notes.insert(0, missing.reason)
    rows: dict[str, Entry] = {
        "slope": slope or shown.of(lambda model: model.slope),
        "endurance limit": shown.of_log(lambda model: model.log_limit),
        "knee": shown.of_log(lambda model: _line_at(model, model.log_limit)),
        "scatter": shown.of(lambda model: model.sigma, FAMILIES[distribution].sd / _LN_10),
        "limit scatter": shown.limit_scatter(1 / _LN_10, missing),
        "intercept": shown.of(lambda model: _line_at(model, 0.0), 1 / _LN_10),
        "specimens": tests.failed.size,
        "failures": int(tests.failed.sum()),
    }
    fixed = ", slope fixed" if slope else ""
    how = f"{distribution}, maximum likelihood{fixed}; integrated-likelihood {percent(confidence)} bounds"
    return Fit(rows, how, notes + tests.bend_notes(Curve("knee", None, fit)))


@fit_function(
    "SN_RANDOM_LIMIT",
    METAL_FATIGUE,
    [STRESSES, CYCLES, FAILED, FIT_CONFIDENCE, DISTRIBUTION, COUNTS],
    Example(
        _CURVED,
        206.577,
        "by a general optimiser, with a plain sum over the limit",
        at="endurance limit",
        tolerance=1e-4,
    ),
    title="Random limit",
    rows=("b0", "b1", "sigma", "mu", "s", "endurance limit", "log-likelihood", "specimens", "failures"),
)
def sn_random_limit(
    stresses: FloatArray,
    cycles: FloatArray,
    failed: BoolArray,
    confidence: float,
    distribution: str,
    counts: FloatArray | None,
) -> Fit:
    """Fits Pascual and Meeker's random fatigue-limit model, for curved S-N data with growing scatter.

    ln life = b0 + b1 ln(stress - limit) + sigma z, where ln limit is normal with mean mu and standard
    deviation s. The endurance limit is the median, exp(mu). The log-likelihood is that of ln life.
    """
    tests = Series.of(stresses, cycles, failed, distribution, counts)
    fit = fit_random_limit(*tests.data)
    shown, notes = _Rows(fit, confidence), tests.notes("random limit")
    if not fit.peak.is_sharp:
        notes.append(
            "the tests cannot separate the five parameters, so these are typical values among those that fit:"
            " test more specimens at the highest and the lowest stress"
        )
    if tests.failed.all():
        notes.append("every specimen failed, so the limit is extrapolated: test at lower stresses")
    rows: dict[str, Entry] = {
        "b0": shown.of(lambda model: model.intercept),
        "b1": shown.of(lambda model: -model.slope),
        "sigma": shown.of(lambda model: model.sigma),
        "mu": shown.of(lambda model: model.log_limit),
        "s": shown.of(lambda model: model.limit_sigma),
        "endurance limit": shown.of_log(lambda model: model.log_limit),
        "log-likelihood": fit.peak.value,
        "specimens": tests.failed.size,
        "failures": int(tests.failed.sum()),
    }
    how = f"{distribution}, maximum likelihood; integrated-likelihood {percent(confidence)} bounds"
    return Fit(rows, how, notes)


@fit_function(
    "SN_MODEL",
    METAL_FATIGUE,
    [STRESSES, CYCLES, FAILED, DISTRIBUTION, MODEL, COUNTS, BATCHES],
    Example(EXAMPLE, 4, "twice the stress gives a sixteenth of the life", at="slope"),
    title="S-N model",
    rows=(
        "model",
        "slope",
        "scatter",
        "intercept",
        "endurance limit",
        "knee",
        "knee evidence",
        "batches p-value",
        "objection",
    ),
)
def sn_model(
    stresses: FloatArray,
    cycles: FloatArray,
    failed: BoolArray,
    distribution: str,
    model: str,
    counts: FloatArray | None,
    batches: Names | None,
) -> Fit:
    """The model that the S-N predictions use for these tests, its estimates, and any objection to it.

    The knee evidence is twice the gain in log-likelihood over the line: at 7 or more the knee is used, and at
    1.5 or more the line's bounds allow for a knee. For the random limit, the slope and intercept are those of
    the tangent at the failures' middle stress, and the scatter is that of life alone. The objection is blank
    if there is none.
    """
    tests = Series.of(stresses, cycles, failed, distribution, counts)
    curve = tests.curve(model)
    rows = _summary(curve, tests)
    each = each_specimen(counts, stresses.size)
    alike = None if batches is None else _batches_p_value(tests, curve, batches[each])
    objections = (tests.mixed_regimes()[:1] if curve.name == "line" else []) or tests.bend_notes(curve)
    if tests.misfit_notes(curve):
        objections.append(f"the lives are not {distribution}: look for a faulty test, or run more tests")
    if curve.name != "random limit":
        objections += scatter_notes(*tests.data)
    if alike is not None and alike < DIFFERENT:
        objections.insert(0, "the batches or series do not lie on one curve: analyse each one alone")
    rows |= {"knee evidence": curve.evidence, "batches p-value": alike}
    rows |= {"model": curve.name, "objection": objections[0] if objections else None}
    notes = [note for note in tests.notes(curve.name) if note not in objections]
    return Fit(rows, tests.assumption(curve).removeprefix("assumes "), notes)


def _summary(curve: Curve, tests: Series) -> dict[str, Entry]:
    spread = FAMILIES[tests.distribution].sd / _LN_10
    if curve.line or curve.limit is None:
        line = sn_likelihood.fit(*tests.data).line
        intercept = float(line.log_life_at(1.0, 0.5)) / _LN_10
        rows: dict[str, Entry] = {"slope": line.slope, "scatter": line.sigma * spread, "intercept": intercept}
        return rows | {"endurance limit": None, "knee": None}
    best = curve.limit.best
    log_limit = best.log_limit.item()
    x = max(float(np.log(tests.stresses[tests.failed]).mean()), log_limit + 0.05)
    slope = best.local_slope(x).item()
    intercept = best.median_log_life(x).item() + slope * x
    return {
        "slope": slope,
        "scatter": best.sigma.item() * spread,
        "intercept": intercept / _LN_10,
        "endurance limit": exp_or(log_limit, NO_BOUND),
        "knee": exp_or(intercept - slope * log_limit, NO_BOUND),
    }


def _batches_p_value(tests: Series, curve: Curve, batches: Names) -> float | None:
    """The smaller p-value of the tests of the lives and of the limits, times the number of tests."""
    index, broke = numbered(batches), tests.failed
    curved = curve.name == "random limit"
    found = [
        series.lives_differ(tests.stresses[broke], tests.cycles[broke], index[broke], curved),
        series.limits_differ(np.log(tests.stresses), broke, index),
    ]
    values = [value for value in found if value is not None]
    return min(len(values) * min(values), 1.0) if values else None
