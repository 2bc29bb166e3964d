"""The table of a Walker law fit, and the notes of the cyclic crack growth laws."""

import math

import numpy as np

from brittle_xl.cells.errors import CellError
from brittle_xl.cells.results import BEYOND_RANGE, Entry, Fit, unavailable
from brittle_xl.core.arrays import BoolArray, FloatArray, content_cache
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.lifetime import joint, joint_bounds, walker
from brittle_xl.core.lifetime.diagnosis import diagnose
from brittle_xl.core.lifetime.programme import Programme
from brittle_xl.core.lifetime.walker import WalkerFit, WalkerTests
from brittle_xl.core.logs import exp_or
from brittle_xl.core.stats.interval import tails
from brittle_xl.functions.common import percent
from brittle_xl.functions.lifetime.scg_table import stray_notes

ROWS = (
    "Q",
    "N",
    "B",
    "Q - N",
    "modulus",
    "characteristic strength",
    "specimens",
    "failures",
    "inert specimens",
)
_CLASSIC = {
    "i": (walker.method_i, "I: least-squares plane on the medians"),
    "ii": (walker.method_ii, "II: least-squares plane on all the data"),
    "iii": (walker.method_iii, "III: least-squares plane on inert strengths of equal rank"),
    "iv": (walker.method_iv, "IV: likelihood on all the data"),
}
METHODS = ("likelihood", *_CLASSIC)


def compression_notes(*ratios: FloatArray | float) -> list[str]:
    if any(np.min(ratio) < 0 for ratio in ratios):
        return [
            "compression counts in the stress range; if it closes the crack instead, give those ratios as 0"
        ]
    return []


def likelihood_notes(fit: WalkerFit) -> list[str]:
    """The checks of a static fit, on the tests brought to one ratio."""
    diagnosis = diagnose(joint.fit(fit.programme))
    require(not diagnosis.no_fatigue, str(diagnosis.no_fatigue), NoEstimateError)
    return diagnosis.notes


@content_cache
def paris_notes(
    stresses: FloatArray, cycles: FloatArray, ratios: FloatArray, failed: BoolArray, inert: FloatArray | None
) -> list[str]:
    """A warning where the tests can be fitted by the Walker law too, and it rejects Q = N at 5%."""
    try:
        fit = walker.fit(WalkerTests.of(Programme.of("static", stresses, cycles, failed, inert), ratios))
        low, high = fit.peak_exponent.bound(np.array(tails(0.95)))
    except NoEstimateError:
        return []
    warning = "the stress range alone does not govern these tests, so the Paris law fails; use the Walker law"
    return [] if low <= 0 <= high else [warning]


def walker_table(tests: WalkerTests, method: str, confidence: float) -> Fit:
    programme = tests.programme
    fit = _likelihood(tests, confidence) if method == "likelihood" else _classic(tests, method)
    counts = programme.levels.size, programme.levels.size - programme.run_outs, programme.inert_count
    rows = dict.fromkeys(ROWS) | {
        "B": unavailable("B needs inert strengths from specimens of the same kind; give them")
    }
    return Fit(
        rows | dict(fit.rows) | dict(zip(ROWS[-3:], counts, strict=True)),
        fit.method,
        [*stray_notes(programme), *fit.notes, *compression_notes(-tests.swing)],
    )


def _likelihood(tests: WalkerTests, confidence: float) -> Fit:
    fit = walker.fit(tests)
    notes, too_few = likelihood_notes(fit), joint_bounds.too_few(fit)
    missing = unavailable(too_few or "the data do not give every bound; test more, over a wider range")
    quantities = {
        "Q": joint_bounds.exponent(fit),
        "N": fit.range_exponent,
        "Q - N": fit.peak_exponent,
        "modulus": joint_bounds.modulus(fit),
    }
    logs = {}
    if tests.programme.inert is not None:
        logs = {"B": joint_bounds.log_b(fit), "characteristic strength": joint_bounds.log_inert_strength(fit)}
    rows: dict[str, Entry] = {
        name: tuple(missing if not math.isfinite(v) else _power(v) if name in logs else v for v in values)
        for name, values in joint_bounds.with_bounds(quantities | logs, np.array(tails(confidence))).items()
    }
    kind = "maximum" if tests.programme.inert is None else "joint"
    return Fit(rows, f"{kind} likelihood; {percent(confidence)} bounds by the modified signed root", notes)


def _power(log: float) -> float | CellError:
    return exp_or(log, BEYOND_RANGE)


def _classic(tests: WalkerTests, method: str) -> Fit:
    estimator, description = _CLASSIC[method]
    law = estimator(tests)
    rows: dict[str, Entry] = {"Q": law.q, "N": law.n, "Q - N": law.q - law.n}
    if law.inert and law.log_b is not None:
        rows |= {
            "B": _power(law.log_b),
            "modulus": float(law.inert.modulus),
            "characteristic strength": float(law.inert.scale),
        }
    return Fit(rows, f"TM-4699 Walker method {description}", law.notes)
