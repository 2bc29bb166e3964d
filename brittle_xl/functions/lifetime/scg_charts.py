"""The points and lines of the charts that show a crack growth fit."""

import math

import numpy as np

from brittle_xl.cells.arguments import Choice, Number
from brittle_xl.cells.domains import PROBABILITY, Domain
from brittle_xl.core.arrays import BoolArray, FloatArray
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.lifetime import joint, joint_bounds, tm4699
from brittle_xl.core.lifetime.diagnosis import diagnose
from brittle_xl.core.lifetime.estimate import settled
from brittle_xl.core.lifetime.line_analyses import Homologous, homologous_analysis
from brittle_xl.core.lifetime.programme import Programme
from brittle_xl.core.logs import LARGEST_LOG, exp_or
from brittle_xl.core.stats.interval import tails
from brittle_xl.core.stats.signed_root import MOST_WORK
from brittle_xl.core.stats.weibull import log_risk
from brittle_xl.functions.common import CRACK_GROWTH, FAILED, FIT_CONFIDENCE
from brittle_xl.functions.lifetime import scg_data as data
from brittle_xl.functions.registry import Example, row_function, table_function

POINTS = Number("points", "Number of rows below the heading.", Domain(1, 201, whole=True), default=25)
_EXPONENT = Domain(2, 1e4)


@table_function(
    "SCG_LINE",
    CRACK_GROWTH,
    [
        *data.ANY_DATA,
        FIT_CONFIDENCE,
        Number("probability", "Share of the specimens that fall below the line.", PROBABILITY, default=0.5),
        POINTS,
        data.ANY_RATIOS,
    ],
    Example(
        (*data.EXAMPLE_DYNAMIC, None, data.EXAMPLE_INERT, "dynamic", None, None, 2),
        59.92766,
        data.BY_SCIPY,
        at=(2, 2),
    ),
    columns=("level", "fitted", "lower", "upper"),
)
def scg_line(
    levels: FloatArray,
    results: FloatArray,
    failed: BoolArray,
    inert: FloatArray | None,
    test: str,
    confidence: float,
    probability: float,
    points: float,
    ratios: FloatArray | None,
) -> FloatArray:
    """The likelihood fit and its band over the tested range: strength against rate, or life against stress.

    Where stress ratios differ, the line is for the mean of their g-factors' logarithms.
    """
    fit = joint.fit(Programme.of(test, levels, results, failed, inert, ratios))
    diagnosis = diagnose(fit)
    require(not diagnosis.unusable, str(diagnosis.no_fatigue), NoEstimateError)
    along = np.linspace(np.log(levels.min()), np.log(levels.max()), int(points))
    line = joint_bounds.log_result(fit, along, log_risk(probability))
    edges = np.array(tails(confidence))[:, None]
    together = edges.size * along.size * fit.maximum.likelihood.failed.size <= MOST_WORK
    logs = np.column_stack(
        [along, line.estimate(), *(line.bound(edges) if together else map(line.bound, edges))]
    )
    return np.exp(np.where(np.abs(logs) < LARGEST_LOG, logs, np.inf))


@row_function(
    "SCG_HOMOLOGOUS",
    CRACK_GROWTH,
    [
        data.LEVELS,
        data.RESULTS,
        FAILED,
        data.NEEDED_INERT,
        data.TEST,
        Choice(
            "quantity", "The quantity to return.", ("ratio", "reduced", "inert", "fitted"), default="ratio"
        ),
        data.ANY_RATIOS,
    ],
    Example((*data.EXAMPLE_DYNAMIC, None, [80, 90, 100, 110], "dynamic"), 0.65, "52 / 80", at=(1, 1)),
)
def scg_homologous(
    levels: FloatArray,
    results: FloatArray,
    failed: BoolArray,
    inert: FloatArray,
    test: str,
    quantity: str,
    ratios: FloatArray | None,
) -> list[float | None]:
    """Each specimen's place on the homologous plot, from the inert strength S of equal rank.

    The ratio is stress/S. The reduced value is rate/S^3 in a dynamic test, and otherwise life times S^2. The
    fitted value is the line's ratio at that reduced value. A run-out or a surplus specimen gets a blank.
    """
    programme = Programme.of(test, levels, results, failed, inert, ratios)
    points = Homologous.of(
        settled(homologous_analysis, programme).programme if programme.mixed else programme
    )
    logs = points.fitted_ratio() if quantity == "fitted" else getattr(points, quantity)
    return [None if math.isnan(log) else math.exp(log) for log in logs.tolist()]


@table_function(
    "SCG_DEVIATION",
    CRACK_GROWTH,
    [
        data.LEVELS,
        data.RESULTS,
        FAILED,
        data.TEST,
        Number("lowest", "First N; if omitted, about half of the N of method VI.", _EXPONENT, optional=True),
        Number("highest", "Last N; if omitted, about twice the N of method VI.", _EXPONENT, optional=True),
        POINTS,
        data.ANY_RATIOS,
    ],
    Example(([50, 100], [1024, 1], None, "static", 4, 6, 2), 2.079442, "ln(1024 / 2^4) / 2", at=(2, 2)),
    columns=("N", "median deviation", "modulus", "Z", "likelihood modulus"),
)
def scg_deviation(
    levels: FloatArray,
    results: FloatArray,
    failed: BoolArray,
    test: str,
    lowest: float | None,
    highest: float | None,
    points: float,
    ratios: FloatArray | None,
) -> list[list[float | None]]:
    """TM-4699's searches over N: the median deviation that method VI minimises, with its modulus and Z.

    The last column is the modulus that method IV tries to match with the inert one.
    """
    programme = Programme.of(test, levels, results, failed, None, ratios)
    if lowest is None or highest is None:
        best = settled(tm4699.method_vi, programme).n - 2
        lowest, highest = lowest or 2 + best / 2, highest or 2 + 2 * best
    require(lowest < highest, "lowest must be below highest")
    rows: list[list[float | None]] = []
    for n in np.linspace(lowest, highest, int(points)).tolist():
        evened = programme.evened(n)
        estimate = tm4699.by_deviation(evened, n)
        log_z, exact = estimate.log_z, estimate.modulus is None
        z = None if log_z is None else exp_or(log_z, None)
        implied = None if exact else tm4699.implied_modulus(evened, n)
        rows.append([n, tm4699.deviation(evened, n), estimate.modulus, z, implied])
    return rows
