"""Crack growth laws from measured crack velocities (NBSIR 75-952, section 2.2 and Appendix A)."""

import math
from dataclasses import replace

import numpy as np

from brittle_xl.cells.arguments import Number
from brittle_xl.cells.results import Entry, Fit, Noted, unavailable
from brittle_xl.core.arrays import FloatArray
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.lifetime.velocity import Source, VelocityData, VelocityLine
from brittle_xl.core.lifetime.velocity_laws import ExponentialLaw, MeasuredLaw, power_data
from brittle_xl.core.logs import exp_or
from brittle_xl.functions.common import CRACK_GROWTH, FIT_CONFIDENCE, percent
from brittle_xl.functions.lifetime import findings
from brittle_xl.functions.lifetime.arguments import GEOMETRY
from brittle_xl.functions.lifetime.velocity_data import (
    BOUNDS,
    EXAMPLE_POINTS,
    POINTS,
    POOLED_ANYWAY,
    POOLING,
    TOUGHNESS,
    Names,
    knee_notes,
    line_method,
    line_notes,
    toughness_notes,
)
from brittle_xl.functions.registry import Example, fit_function, number_function, table_function

_NAMED = (*EXAMPLE_POINTS[:2], [1, 1, 1, 2, 2, 2])
_CURVE_POINTS = 25


def _slope(line: VelocityLine, confidence: float, name: str, unit: float = 1.0) -> Entry:
    estimate, lower, upper = (value / unit for value in line.slope_interval(confidence))
    unbounded = unavailable(f"the data do not bound {name}; test more specimens over a wider range")
    return estimate, lower if lower > 0 else unbounded, upper if upper < math.inf else unbounded


def _constant(material: MeasuredLaw, confidence: float) -> Entry:
    beyond = unavailable("B is beyond the range of numbers; check the units, and that N is well bounded")
    return tuple(exp_or(log, beyond) for log in material.log_b_interval(confidence))


@fit_function(
    "SCG_VELOCITY",
    CRACK_GROWTH,
    [*POINTS, replace(TOUGHNESS, optional=True), FIT_CONFIDENCE, GEOMETRY, POOLING, BOUNDS],
    Example(EXAMPLE_POINTS, 19.62794, "a straight-line fit by numpy.polyfit", at="N"),
    title="Crack velocity",
    rows=(
        "N",
        "B",
        "ln A",
        "variance of N",
        "variance of ln A",
        "covariance",
        "degrees of freedom",
        "scatter of K",
        "N by v on K",
        "least K",
        "toughness",
        "points",
        "specimens",
    ),
    later_rows=findings.ROWS,
)
def scg_velocity(
    intensities: FloatArray,
    velocities: FloatArray,
    specimens: Names,
    toughness: FloatArray | None,
    confidence: float,
    geometry: float,
    method: str,
    bounds: str,
) -> Fit:
    """The power law v = A K^N from crack velocity data, by regressing ln K on ln v. B needs the toughness.

    NBSIR 75-952, eqs. 7 to 18; its v0 is A. Give only points from the slow, straight part of the curve. With
    specimens named, an analysis of variance chooses between one pooled line and the mean of the specimens'
    lines. In both cases the default bounds are based on the scatter between specimens; with bounds nbsir or
    method pooled, a pooled line takes every point as independent. Scatter of K is the standard deviation of
    ln K about the pooled line. The row "N by v on K" is for a sensitivity ratio well below 1
    (SCG_SENSITIVITY).

    The notes name a plateau, or another knee in the curve. The last two rows give the findings in sentences:
    those that contradict the model, and those that are only cautions.
    """
    data = power_data(intensities, velocities, specimens)
    line = data.line(method, classic=bounds == "nbsir")
    origin, notes = line.about(0.0), line_notes(data, line, specimens is not None)
    constant: Entry = unavailable("B needs the toughness")
    if toughness is not None:
        try:
            material = MeasuredLaw.of(data, line, toughness, geometry)
        except NoEstimateError as problem:
            constant = unavailable(str(problem))
        else:
            constant, notes = _constant(material, confidence), toughness_notes(material, intensities) + notes
    notes = knee_notes(data) + notes
    factor = "" if toughness is None else f"; {findings.geometry_words(geometry)}"
    return Fit(
        {
            **findings.finding_rows([note for note in notes if note != POOLED_ANYWAY]),
            "N": _slope(line, confidence, "N"),
            "B": constant,
            "ln A": origin.level_interval(confidence),
            "variance of N": origin.covariance[0, 0],
            "variance of ln A": origin.covariance[1, 1],
            "covariance": origin.covariance[0, 1],
            "degrees of freedom": line.freedom,
            "scatter of K": math.sqrt(data.scatter),
            "N by v on K": data.reverse_slope,
            "least K": intensities.min(),
            "toughness": None if toughness is None else np.exp(np.log(toughness).mean()),
            "points": data.points,
            "specimens": None if specimens is None else data.specimens,
        },
        f"ln K on ln v, {line_method(line)}; Student {percent(confidence)} bounds{factor}",
        notes,
    )


@fit_function(
    "SCG_EXPONENTIAL",
    CRACK_GROWTH,
    [*POINTS, FIT_CONFIDENCE, POOLING],
    Example(EXAMPLE_POINTS, 39.85615, "a straight-line fit by numpy.polyfit", at="b"),
    title="Exponential law",
    rows=("b", "ln v1", "scatter of K", "scatter of K, power law", "points"),
)
def scg_exponential(
    intensities: FloatArray, velocities: FloatArray, specimens: Names, confidence: float, method: str
) -> Fit:
    """The exponential law v = v1 exp(b K) from crack velocity data, by regressing K on ln v.

    NBSIR 75-952, section 3.2.2. It often fits as well as the power law, but gives shorter lives below the
    measured range. The two scatters are relative errors in K about the pooled lines; the smaller fits better.
    """
    law = ExponentialLaw.of(intensities, velocities, specimens, method)
    return Fit(
        {
            "b": _slope(law.line, confidence, "b", law.unit),
            "ln v1": law.line.about(0.0).level_interval(confidence),
            "scatter of K": math.sqrt(law.scatter),
            "scatter of K, power law": math.sqrt(power_data(intensities, velocities).scatter),
            "points": law.data.points,
        },
        f"K on ln v, {line_method(law.line)}; Student {percent(confidence)} bounds",
        knee_notes(power_data(intensities, velocities, specimens))
        + line_notes(law.data, law.line, specimens is not None),
    )


def _named(intensities: FloatArray, velocities: FloatArray, specimens: Names) -> VelocityData:
    data = power_data(intensities, velocities, specimens)
    require(
        data.specimens > 1, "this analysis compares specimens; give the names of at least 2", NoEstimateError
    )
    return data


@table_function(
    "SCG_VELOCITY_ANOVA",
    CRACK_GROWTH,
    POINTS,
    Example(_NAMED, 3.255153, "nested least-squares fits by numpy.linalg.lstsq", at=(2, 4)),
    columns=("source", "sum of squares", "degrees of freedom", "F", "p-value"),
)
def scg_velocity_anova(intensities: FloatArray, velocities: FloatArray, specimens: Names) -> Noted:
    """Analysis of variance of ln K: a p-value under 0.05 means that the specimens lie on separate lines.

    The first row is the test by which SCG_VELOCITY chooses; the next two split it. It assumes that the errors
    within a specimen are independent.
    """
    anova = _named(intensities, velocities, specimens).anova()

    def row(name: str, source: Source, tested: bool = True) -> list[Entry]:
        test = source.against(anova.within) if tested else None
        return [name, source.squares, source.freedom, *(test or (None, None))]

    rows = [
        row("between specimens", anova.between),
        row("shifts", anova.shifts),
        row("slopes", anova.slopes),
        row("within specimens", anova.within, tested=False),
    ]
    return Noted(rows, ["a test needs a specimen with 3 or more points"] if anova.within.freedom < 1 else [])


@table_function(
    "SCG_VELOCITY_LINES",
    CRACK_GROWTH,
    POINTS,
    Example(_NAMED, 19.74238, "a straight-line fit by numpy.polyfit", at=(2, 3)),
    columns=("specimen", "points", "N", "ln A"),
)
def scg_velocity_lines(
    intensities: FloatArray, velocities: FloatArray, specimens: Names
) -> list[list[Entry]]:
    """Each specimen's own power law, as in NBSIR 75-952, Table 1. A line that does not rise gives blanks."""
    data = _named(intensities, velocities, specimens)
    slopes, levels = data.own_lines()
    return [
        [name, count, *([None, None] if math.isnan(slope) else [slope, level - slope * data.centre])]
        for name, count, slope, level in zip(
            np.unique(np.asarray(specimens)), data.counts, slopes, levels, strict=True
        )
    ]


@table_function(
    "SCG_VELOCITY_CURVE",
    CRACK_GROWTH,
    [
        *POINTS,
        FIT_CONFIDENCE,
        Number("lowest", "K at which the curves start, if below the data.", optional=True),
        POOLING,
        BOUNDS,
    ],
    Example(EXAMPLE_POINTS, 1.289884e-09, "a straight-line fit by numpy.polyfit", at=(2, 2)),
    columns=("K", "power law", "lower", "upper", "exponential law"),
)
def scg_velocity_curve(
    intensities: FloatArray,
    velocities: FloatArray,
    specimens: Names,
    confidence: float,
    lowest: float | None,
    method: str,
    bounds: str,
) -> FloatArray:
    """Velocity against K for a chart, in 25 rows: the power law with its band, and the exponential law."""
    line = power_data(intensities, velocities, specimens).line(method, classic=bounds == "nbsir")
    other = ExponentialLaw.of(intensities, velocities, specimens, method)
    grid = np.geomspace(min(lowest or math.inf, intensities.min()), intensities.max(), _CURVE_POINTS)
    logs = [
        [*line.about(math.log(k)).level_interval(confidence), other.line.about(k / other.unit).level]
        for k in grid
    ]
    with np.errstate(over="ignore"):
        return np.column_stack([grid, np.exp(logs)])


@number_function(
    "SCG_SENSITIVITY",
    CRACK_GROWTH,
    [
        Number("n", "Crack growth exponent N."),
        Number("velocity_error", "Standard deviation of ln v in measuring it: 0.03 for 3%."),
        Number("intensity_error", "Standard deviation of ln K in measuring it."),
    ],
    Example((15, 0.03, 0.03), 15, "NBSIR 75-952, Appendix A"),
    vectorized=True,
)
def scg_sensitivity(n: FloatArray, velocity_error: FloatArray, intensity_error: FloatArray) -> Noted:
    """Mandel's sensitivity ratio, N / (error in ln v / error in ln K). Well above 1, fit ln K on ln v.

    NBSIR 75-952, eq. A1. Well below 1, as for some metals, fit ln v on ln K instead.
    """
    ratio = n * (intensity_error / velocity_error)
    note = "below 3, the error in v is not negligible, and ln K on ln v overstates N"
    return Noted(ratio, [note] if ratio.min() < 3 else [])
