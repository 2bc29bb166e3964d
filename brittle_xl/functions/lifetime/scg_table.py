"""The table of a crack growth fit, by any method."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import numpy as np

from brittle_xl.cells.errors import CellError
from brittle_xl.cells.results import BEYOND_RANGE, Entry, Fit, unavailable
from brittle_xl.core.errors import NoEstimateError
from brittle_xl.core.lifetime import joint, joint_bounds, line_analyses, tm4699, walker
from brittle_xl.core.lifetime.classic_bounds import RegressionLimits, either_side, law_covariance, spread
from brittle_xl.core.lifetime.diagnosis import Objection, diagnose, fatigue_limit_notes
from brittle_xl.core.lifetime.estimate import MEDIAN_RISK, Estimate, settled
from brittle_xl.core.lifetime.programme import LARGEST_N, Programme
from brittle_xl.core.logs import LARGEST_LOG, exp_or
from brittle_xl.core.stats.interval import tails
from brittle_xl.functions.common import UNDERSTATES, percent
from brittle_xl.functions.weibull.table import sample_notes

ROWS = (
    "N",
    "B",
    "D",
    "log10 D",
    "modulus",
    "characteristic strength",
    "Z",
    "N standard deviation",
    "D standard deviation",
    "V(N)",
    "V(ln B)",
    "Cov(N, ln B)",
    "V(ln S)",
    "specimens",
    "failures",
    "inert specimens",
)

_TM = "TM-4699 method"
_CLASSIC: dict[str, tuple[Callable[[Programme], Estimate], str]] = {
    "regression": (line_analyses.regression, "least squares on the logarithms"),
    "median": (line_analyses.median_analysis, "median analysis, errors from the data"),
    "median weibull": (
        partial(line_analyses.median_analysis, assume_weibull=True),
        "median analysis, errors assuming Weibull",
    ),
    "homologous": (line_analyses.homologous_analysis, "homologous ratios, V(ln S) from the data"),
    "homologous weibull": (line_analyses.homologous_analysis, "homologous ratios, V(ln S) assuming Weibull"),
    "i": (tm4699.method_i, f"{_TM} I: least squares on the medians"),
    "ii": (tm4699.method_ii, f"{_TM} II: likelihood on the medians"),
    "iii": (tm4699.method_iii, f"{_TM} III: least squares on all the data"),
    "iv": (tm4699.method_iv, f"{_TM} IV: likelihood on all the data"),
    "v": (tm4699.method_v, f"{_TM} V: least squares on inert strengths of equal rank"),
    "vi": (tm4699.method_vi, f"{_TM} VI: median deviation"),
    "i eq 74": (tm4699.method_i_eq_74, f"{_TM} I by eq. 74: ln median strength on ln rate"),
    "iii eq 69": (partial(tm4699.method_iii, eq_69=True), f"{_TM} III by eq. 69: time as the response"),
}
DYNAMIC_METHODS = ("likelihood", *_CLASSIC)
LIFE_METHODS = tuple(name for name in DYNAMIC_METHODS if " eq " not in name)
DESIGN_METHODS = ("likelihood", "median", "median weibull", "homologous", "homologous weibull")

_NEEDS_INERT = "B needs inert strengths from specimens of the same kind; give them"
UNBOUNDED = "the data set no upper bound on N, so they do not prove any fatigue; widen the range of the tests"


def power_law_table(programme: Programme, method: str, confidence: float, frequency: float = 1.0) -> Fit:
    """The `ROWS`. Those that the method has no use for are blank.

    A ``frequency`` turns B, D and Z from cycles into time. The fit itself stays in cycles, so that the other
    functions of a sheet can share it.
    """
    log_period = -math.log(frequency)
    with naming_strays(programme):
        if method == "likelihood":
            fit = _likelihood(programme, confidence, log_period)
        else:
            fit = _classic(programme, method, confidence, log_period)
    counts = {
        "specimens": programme.levels.size,
        "failures": programme.levels.size - programme.run_outs,
        "inert specimens": programme.inert_count,
    }
    return Fit(
        dict.fromkeys(ROWS) | dict(fit.rows) | counts, fit.method, [*stray_notes(programme), *fit.notes]
    )


def stray_notes(programme: Programme) -> list[str]:
    """Warnings of a slipped decimal point or unit among the strengths. Lives scatter too widely to tell."""
    samples = [programme.inert, programme.results if programme.dynamic else None]
    notes = [note for s in samples if s is not None for note in sample_notes(s, np.ones(s.size, dtype=bool))]
    if programme.inert is not None and programme.inert.min() / 10 > programme.borne.max():
        notes.insert(
            0, Objection("the inert strengths are over 10 times every test stress; check their unit")
        )
    return notes


def cycling_notes(fit: joint.JointFit) -> list[str]:
    """A warning where tests at several stress ratios contradict the g-factors."""
    warning = "a larger stress range shortens life, which the power law cannot explain; use the Walker law"
    return (
        [Objection(warning)] if 2 < fit.n < LARGEST_N and walker.cycling_harms(fit.programme, fit.n) else []
    )


@contextmanager
def naming_strays(programme: Programme) -> Iterator[None]:
    """A stray value may be why there is no estimate, so the reason names it too."""
    try:
        yield
    except NoEstimateError as problem:
        raise NoEstimateError("; ".join([*stray_notes(programme), str(problem)])) from None


def classic_estimate(programme: Programme, method: str) -> tuple[Estimate, str]:
    """The estimate by a method of the reports, and the method in words."""
    estimator, description = _CLASSIC[method]
    return settled(estimator, programme), description


def _powers(logs: Iterable[float], beyond: CellError | None) -> tuple[float | CellError | None, ...]:
    return tuple(exp_or(log, beyond) for log in logs)


def _line_rows(log_d: Iterable[float], log_z: float | None) -> dict[str, Entry]:
    """D and Z are blank where their units put them beyond the range of numbers."""
    logs = list(log_d)
    return {
        "D": _powers(logs, None),
        "log10 D": tuple(log / math.log(10) if math.isfinite(log) else None for log in logs),
        "Z": None if log_z is None else _powers([log_z], None),
    }


def _likelihood(programme: Programme, confidence: float, log_period: float) -> Fit:
    as_tested = joint.fit(programme)
    diagnosis, levels = diagnose(as_tested), np.array(tails(confidence))
    fit = replace(as_tested, u0=as_tested.u0 + log_period)
    if diagnosis.unusable:
        raise NoEstimateError(str(diagnosis.no_fatigue))
    too_few = joint_bounds.too_few(fit)
    quantities = {"N": joint_bounds.exponent(fit), "modulus": joint_bounds.modulus(fit)}
    if programme.inert is not None:
        quantities["strength"] = joint_bounds.log_inert_strength(fit)
    if not diagnosis.no_fatigue:
        quantities["D"] = joint_bounds.log_result(fit, 0.0, MEDIAN_RISK)
        if programme.inert is not None:
            quantities["B"] = joint_bounds.log_b(fit)
    three = joint_bounds.with_bounds(quantities, levels)
    missing = unavailable(too_few or diagnosis.no_fatigue or UNBOUNDED)
    vague = unavailable(too_few or "the data are too few to bound the inert distribution; test more")
    n, low, high = three["N"]
    rows: dict[str, Entry] = {
        "N": tuple(value if abs(value) < LARGEST_N else missing for value in (n, low, high)),
        "modulus": tuple(m if 0 < m < math.inf else vague for m in three["modulus"]),
        "B": unavailable(_NEEDS_INERT),
    }
    if programme.inert is not None:
        rows["characteristic strength"] = _powers(three["strength"], vague)
    method = f"{'maximum' if programme.inert is None else 'joint'} likelihood; {percent(confidence)} bounds"
    method += " by the modified signed root"
    if diagnosis.no_fatigue:
        none = unavailable(diagnosis.no_fatigue)
        return Fit(
            rows | {"N": (none, low if 0 < low < LARGEST_N else none, none), "B": none},
            method,
            diagnosis.notes,
        )
    log_d = three["D"]
    capacity = log_d[0] * (n + 1 if programme.dynamic else 1)
    rows |= _line_rows(log_d, Estimate(programme, n, capacity, modulus=fit.theta[0]).log_z)
    if programme.inert is not None:
        rows["B"] = _powers(three["B"], missing if too_few or math.isinf(high) else BEYOND_RANGE)
    covariance = law_covariance(fit)
    rows |= {"V(N)": covariance[0, 0], "N standard deviation": math.sqrt(covariance[0, 0])}
    if programme.inert is not None:
        rows |= {"V(ln B)": covariance[1, 1], "Cov(N, ln B)": covariance[0, 1]}
    return Fit(rows, method, cycling_notes(as_tested) + diagnosis.notes)


def _classic(programme: Programme, method: str, confidence: float, log_period: float) -> Fit:
    estimate, description = classic_estimate(programme, method)
    estimate = replace(estimate, capacity=estimate.capacity + log_period)
    log_b, scatter, notes = estimate.log_b, estimate.scatter, list(estimate.notes)
    rows = _line_rows([estimate.log_d], estimate.log_z) | {
        "N": estimate.n,
        "B": unavailable(_NEEDS_INERT) if log_b is None else _powers([log_b], BEYOND_RANGE),
        "modulus": estimate.modulus,
        "characteristic strength": estimate.strength,
    }
    if method.startswith("homologous"):
        notes = fatigue_limit_notes(programme) + notes
    if method in DESIGN_METHODS and programme.inert is not None and estimate.modulus is not None:
        assumed = float(line_analyses.weibull_variance(estimate.modulus, MEDIAN_RISK, programme.inert_count))
        rows["V(ln S)"] = assumed if "weibull" in method else line_analyses.measured_variance(programme.inert)
    if scatter is None:
        if method == "regression" or method in DESIGN_METHODS:
            notes.append("a line through 2 points has no residuals, so no bounds; test at another level")
        return Fit(rows, description, notes)
    deviation = math.sqrt(scatter.n_variance)
    rows |= {"V(N)": scatter.n_variance, "N standard deviation": deviation}
    if method == "regression":
        limits = RegressionLimits.of(estimate, confidence)
        deviations, kind = limits.t, "Student"
        rows |= _regression_rows(limits)
    else:
        deviations, kind = spread(confidence), "normal"
        rows["N"] = either_side(estimate.n, scatter.n_variance, deviations)
        notes.insert(0, UNDERSTATES)
    if log_b is not None:
        rows["B"] = _powers(either_side(log_b, scatter.log_b_variance, deviations), BEYOND_RANGE)
        rows |= {"V(ln B)": scatter.log_b_variance, "Cov(N, ln B)": scatter.covariance}
    return Fit(rows, f"{description}; {kind} {percent(confidence)} bounds", notes)


def _regression_rows(limits: RegressionLimits) -> dict[str, Entry]:
    n, low, high = limits.n
    rows = _line_rows(limits.log_d, None)
    rows["N"] = n, low, high if low <= high < LARGEST_N else unavailable(UNBOUNDED)
    if abs(limits.log_d[0]) < LARGEST_LOG - 10:
        rows["D standard deviation"] = math.exp(limits.log_d[0]) * limits.log_d_deviation
    return rows
