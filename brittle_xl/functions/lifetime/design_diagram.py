"""A design point and design diagrams with their bounds, from any programme of fatigue tests."""

import math
from collections.abc import Sequence
from itertools import chain

import numpy as np

from brittle_xl.cells.arguments import Choice, Column, Number
from brittle_xl.cells.domains import Domain
from brittle_xl.cells.errors import CellError
from brittle_xl.cells.results import Entry, Fit, Noted, unavailable
from brittle_xl.core.arrays import BoolArray, FloatArray
from brittle_xl.core.errors import require
from brittle_xl.core.lifetime.design_bounds import JointDesign, PropagatedDesign
from brittle_xl.core.lifetime.programme import Programme
from brittle_xl.core.logs import LARGEST_LOG, exp_or
from brittle_xl.core.stats.interval import tails
from brittle_xl.core.stats.signed_root import MOST_WORK
from brittle_xl.core.stats.weibull import probability_of
from brittle_xl.functions.common import (
    FAILURE_PROBABILITY,
    FIT_CONFIDENCE,
    LIFETIME,
    percent,
    reliability_notes,
)
from brittle_xl.functions.lifetime import scg_data as data
from brittle_xl.functions.lifetime.arguments import LIFE, SERVICE_STRESS, SIZE_RATIO, SIZES
from brittle_xl.functions.lifetime.scg_design import EVEN_STRESS, NO_STRESS_BOUND, ProgrammeBasis, part_risk
from brittle_xl.functions.lifetime.scg_table import DESIGN_METHODS
from brittle_xl.functions.registry import Example, fit_function, table_function

METHOD = Choice(
    "method",
    "The likelihood, one of program DESIGN's bands, or the exponential law in place of the power law.",
    (*DESIGN_METHODS, "exponential"),
    default="likelihood",
)
MOST_CURVES = 10
_LATER_ROWS = ("proof loss", "B_w", "size ratio", "inert size ratio")
_EXAMPLE = (*data.EXAMPLE_STATIC, data.EXAMPLE_FAILED, data.EXAMPLE_INERT, "static")


def _stress(log: float) -> float | CellError:
    return exp_or(log, unavailable(NO_STRESS_BOUND))


def _life(log: float) -> float | CellError:
    return math.exp(log) if log < LARGEST_LOG else unavailable("the data set no upper limit on the life")


def _proof_rows(
    design: JointDesign, log_proof: float, size_ratio: float, levels: Sequence[float | None]
) -> dict[str, Entry]:
    rows: dict[str, Entry] = {"proof loss": unavailable(NO_STRESS_BOUND)}
    if abs(log_proof) < LARGEST_LOG:
        risks = np.array([design.inert_log_risk(log_proof, level)[0] for level in levels])
        rows["proof loss"] = tuple(probability_of(risks + math.log(size_ratio)).tolist())
    if design.sizes and not design.exponential:
        rows["B_w"] = tuple(exp_or(design.log_material_b(level)[0], None) for level in levels)
    return rows


@fit_function(
    "LIFETIME_DESIGN",
    LIFETIME,
    [
        *data.ANY_DATA,
        SERVICE_STRESS,
        LIFE,
        FAILURE_PROBABILITY,
        FIT_CONFIDENCE,
        SIZE_RATIO,
        METHOD,
        data.ANY_RATIOS,
        data.SERVICE_RATIO,
        SIZES,
    ],
    Example((*_EXAMPLE, 15, 1e8, 0.01), 23.18782, data.BY_SCIPY, at="stress"),
    title="Design point",
    rows=(
        "stress",
        "life",
        "probability",
        "proof stress",
        "shortest test",
        "longest test",
        "V(ln S)",
        "V(ln t)",
    ),
    later_rows=_LATER_ROWS,
)
def lifetime_design(
    levels: FloatArray,
    results: FloatArray,
    failed: BoolArray,
    inert: FloatArray | None,
    test: str,
    service_stress: float,
    life: float,
    probability: float,
    confidence: float,
    size_ratio: float,
    method: str,
    ratios: FloatArray | None,
    service_ratio: float | None,
    sizes: FloatArray | None,
) -> Fit:
    """Stress, life and probability of failure, each from the other two, with bounds from the test data.

    The stress in service is constant; for cyclic tests it has the waveform of the tests. The lower bound on
    the stress at 90% is the allowable at 95%. The proof stress is the one that assures the life. The shortest
    and longest tests, converted to time in service, show the range of the data. The variances are those of
    the band of program DESIGN.

    The proof loss is the share of parts that the upper proof stress breaks, if no crack grows in that test.
    The size ratios are those at the fitted modulus, with and without crack growth. B_w needs sizes.
    """
    programme = Programme.of(test, levels, results, failed, inert, ratios)
    basis = ProgrammeBasis.of(programme, method, service_ratio, sizes, tuple(tails(confidence)))
    design, three = basis.design, (None, *tails(confidence))
    x, t, w = math.log(service_stress), math.log(life), float(part_risk(probability, size_ratio))
    if isinstance(design, JointDesign):
        design.solve_point(x, t, w)
    rows: dict[str, Entry] = {
        "stress": tuple(_stress(design.stress(t, w, level)[0]) for level in three),
        "life": tuple(_life(design.life(x, w, level)[0]) for level in three),
        "proof stress": None,
        "shortest test": math.exp(basis.tested[0]),
        "longest test": math.exp(basis.tested[1]),
        "V(ln S)": None,
        "V(ln t)": None,
        **dict.fromkeys(_LATER_ROWS),
    }
    notes = reliability_notes(probability) + basis.notes_at(t, w)
    if inert is not None:
        proofs = [design.proof_stress(x, t, level)[0] for level in three]
        rows["proof stress"] = tuple(map(_stress, proofs))
        if isinstance(design, JointDesign):
            rows |= _proof_rows(design, proofs[2], size_ratio, three)
            notes += [] if design.sizes else [EVEN_STRESS]
    if isinstance(design, PropagatedDesign):
        risks = [design.log_risk(x, t)]
        rows |= {"V(ln S)": float(design.inert_variance(w)), "V(ln t)": float(design.life_variance(x, w))}
    else:
        risks = [design.log_risk(x, t, level)[0] for level in three]
        rows["size ratio"] = size_ratio * math.exp(design.log_size_ratio())
        rows["inert size ratio"] = size_ratio * math.exp(design.log_size_ratio(growth=False))
    rows["probability"] = tuple(probability_of(np.array(risks) + math.log(size_ratio)).tolist())
    return Fit(rows, f"{basis.method}; {percent(confidence)} bounds", notes)


@table_function(
    "LIFETIME_DIAGRAM",
    LIFETIME,
    [
        *data.ANY_DATA,
        Choice("parameter", "What is constant along a line.", ("probability", "proof ratio", "strength")),
        Column("values", "The probability, proof ratio or inert strength of each line.", group="lines"),
        Number("shortest", "Life at which the lines start. If omitted, the shortest test.", optional=True),
        Number(
            "longest",
            "Life at which the lines end. If omitted, 10,000 times the longest test.",
            optional=True,
        ),
        FIT_CONFIDENCE,
        SIZE_RATIO,
        Number("points", "Number of rows below the heading.", Domain(1, 201, whole=True), default=25),
        METHOD,
        data.ANY_RATIOS,
        data.SERVICE_RATIO,
        SIZES,
        Number(
            "bands",
            "How many lines, from the first, get their bounds. If omitted, all. Fewer are quicker.",
            Domain(1, with_low=True, whole=True),
            optional=True,
        ),
    ],
    Example(
        (*_EXAMPLE, "probability", 0.01, 1e8, 1e9, None, None, 2),
        11.5404,
        data.BY_SCIPY,
        at=(2, 3),
        tolerance=1e-4,
    ),
)
def lifetime_diagram(
    levels: FloatArray,
    results: FloatArray,
    failed: BoolArray,
    inert: FloatArray | None,
    test: str,
    parameter: str,
    values: FloatArray,
    shortest: float | None,
    longest: float | None,
    confidence: float,
    size_ratio: float,
    points: float,
    method: str,
    ratios: FloatArray | None,
    service_ratio: float | None,
    sizes: FloatArray | None,
    bands: float | None,
) -> Noted:
    """A design diagram from fatigue tests: a column of lives, then for each line its stress, lower and upper.

    The band holds at each life separately. In a diagram by probability, its lower edge at 90% is the
    allowable at 95%. For a line by flaw size, give the inert strength of that flaw.
    """
    require(values.size <= MOST_CURVES, f"a diagram takes at most {MOST_CURVES} lines")
    require(parameter != "probability" or values.max() < 1, "a probability must be below 1; for 1% type 0.01")
    require(
        parameter != "proof ratio" or values.min() > 1, "a proof ratio must be above 1 to assure any life"
    )
    programme = Programme.of(test, levels, results, failed, inert, ratios)
    work = (points + 1) * values.size * (programme.levels.size + programme.inert_count)
    together = tuple(tails(confidence)) if 2 * work <= MOST_WORK else ()  # both edges in one search
    basis = ProgrammeBasis.of(programme, method, service_ratio, sizes, together)
    start = basis.tested[0] if shortest is None else math.log(shortest)
    end = basis.tested[1] + math.log(1e4) if longest is None else math.log(longest)
    require(start < end, "shortest must be below longest")
    design, t = basis.design, np.linspace(start, end, int(points))
    w = part_risk(values, size_ratio) if parameter == "probability" else None
    banded = values.size if bands is None else min(int(bands), values.size)

    def stresses(level: float | None, lines: int) -> list[list[float | CellError | None]]:
        """A row for each life, blank beyond the first ``lines``."""
        lives, logs = np.repeat(t, lines), np.log(values[:lines])
        if w is not None:
            found = design.stress(lives, np.tile(w[:lines], t.size), level)
        elif parameter == "strength":
            found = design.stress_for_strength(lives, np.tile(logs, t.size), level)
        else:
            found = (np.tile(design.proof_capacity(logs, level), t.size) - lives) / 2
        blanks = [None] * (values.size - lines)
        return [[*map(_stress, row), *blanks] for row in found.reshape(t.size, lines).tolist()]

    tables = stresses(None, values.size), *(stresses(level, banded) for level in tails(confidence))
    heading = ["life", *(name for value in values for name in (f"stress at {value:.6g}", "lower", "upper"))]
    rows = [
        [math.exp(life), *chain.from_iterable(zip(*three, strict=True))]
        for life, *three in zip(t, *tables, strict=True)
    ]
    notes = basis.notes_at(t, w)
    if w is None and isinstance(design, JointDesign) and not design.sizes:
        notes.append(EVEN_STRESS)
    return Noted([heading, *rows], notes + basis.assumed())
