"""Lives at one stress in; three distributions side by side, and the life to design to, out."""

from brittle_xl.cells.domains import ANY, NON_NEGATIVE, PROBABILITY, Domain
from brittle_xl.functions.checks.lives import CURVE_POINTS
from brittle_xl.templates.fatigue.fatigue_parts import fatigue_record
from brittle_xl.templates.fatigue.lives_design import (
    DATA,
    LIVES,
    ROWS,
    check_data,
    check_model,
    design,
    or_dash,
    with_known_modulus,
)
from brittle_xl.templates.fatigue.load_cycles import load_unit
from brittle_xl.templates.sheet import (
    Book,
    Content,
    Field,
    Table,
    Template,
    Trace,
    bound,
    column_of,
    estimate,
    example_columns,
    grouped_rows,
)
from brittle_xl.templates.sheet.formulas import quoted

_DISTRIBUTIONS = {"lognormal": "lognormal", "normal": "normal", "weibull": "weibull 3p"}
_HEADINGS = ("Lognormal", "Normal", "Weibull 3p")
_BAND_ROWS, _CURVE_ROWS = 26, CURVE_POINTS + 1
_CONFIDENCE = Domain(0.5, 0.995, with_high=True)


def layout(book: Book) -> None:
    book.how_to_use(
        "Paste the lives on the sheet Specimens, in place of any example. All must be at one stress.",
        "Mark a specimen that had not broken when its test stopped as a run-out: it still counts.",
        "If a row has several specimens, fill in Count. For a failure found at an inspection, also give the"
        " inspection before it.",
        "Choose a distribution that the checks on Details do not reject. If several fit, the shortest life is"
        " the safest.",
    )
    fatigue_record(book)
    book.record_item("stress_measure", "Amplitude, range or maximum")
    book.record_item("test_ratio", "R = minimum/maximum")
    book.number("stress", "Stress of the tests", unit="stress_unit", help="For the record.", optional=True)
    load_unit(book)
    book.choice("life_unit", "Unit of life", ("cycles", "kilocycles", "hours", "seconds"))
    book.choice(
        "distribution",
        "Distribution to design with",
        (*_DISTRIBUTIONS.values(), "weibull"),
        help='"weibull" has two parameters.',
    )
    book.number("confidence", "Confidence of the bounds", 0.95, _CONFIDENCE, help="One-sided.")
    book.number(
        "design_probability",
        "Design probability of failure",
        0.001,
        PROBABILITY,
        help="0.001 is one part in a thousand.",
    )
    book.number(
        "service_life",
        "Service life",
        unit="life_unit",
        help="Optional: it gives a bound on the share that fails by then.",
        optional=True,
    )
    with book.aside():
        book.number(
            "known_modulus",
            "Known Weibull modulus",
            help="Only if known from earlier tests. The lives are then Weibull, and no failure is needed.",
            optional=True,
        )
    book.prompt(
        "AND(specimens_count<3,ISBLANK(known_modulus))",
        'Enter the data on the sheet "Specimens" (at least 3 rows).',
    )
    specimens = book.table(
        "specimens",
        "Specimens",
        [
            Field(
                "lives",
                "Life",
                "censored number",
                unit="life_unit",
                domain=NON_NEGATIVE,
                aliases=("cycles", "cycles to failure", "kilocycles", "time", "n", "value"),
            ),
            Field(
                "outcomes",
                "Outcome",
                "optional outcome",
                aliases=("failed", "status"),
                help="blank means failed.",
            ),
            *grouped_rows.fields("life_unit"),
            Field("batches", "Batch", "text", help="batches are tested for a difference."),
            Field("stresses", "Stress", "optional number", unit="stress_unit", help="the same in every row."),
            Field(
                "ratios", "R", "optional number", domain=ANY, help="minimum/maximum; the same in every row."
            ),
        ],
        fewest=1,
    )
    grouped_rows.declare(book, *DATA)
    design(book)
    check_model(book)
    check_data(book, specimens)
    for name, distribution in _DISTRIBUTIONS.items():
        data, single = (*DATA, quoted(distribution)), "NOT(OR(counted,has_intervals))"
        book.call(f"{name}_fit", "FIT_LIVES", *data, "two_sided", *ROWS, essential=False)
        book.call(f"{name}_test", "FIT_TEST", *data, "", *ROWS, essential=False)
        book.call(f"{name}_sturges", "FIT_CHI_SQUARED", *data, essential=False, when=single)
        book.call(f"{name}_variable", "FIT_CHI_SQUARED", *data, '"variable"', essential=False, when=single)
    _probability_chart(book, specimens)
    _sample(book)
    with book.aside():
        _lives(book)
        _parameters(book)
        _checks(book)
        _histogram(book)


def _across(label: str, table: str, row: str, side: str = "") -> list[str]:
    """One row of the side-by-side tables."""
    names = [f"{name}_{table}" for name in _DISTRIBUTIONS]
    return [label, *(f"={or_dash(bound(n, row, side) if side else estimate(n, row))}" for n in names)]


def _panel(book: Book, title: str, rows: list[list[str]]) -> None:
    book.panel(title, ("", *_HEADINGS), rows, (2, 2, 2, 2))


def _sample(book: Book) -> None:
    book.results(
        "The sample and its fit", [("Specimens", "specimen_total", ""), ("Failures", "failure_total", "")]
    )
    method = f"IF(modulus_known,{estimate('known_fit', 'method')},{estimate('fit', 'method')})"
    book.paragraph("Method", f'{method}&", two-sided"', lines=1)
    book.paragraph("Notes", "fit_remarks")
    book.paragraph("Design life", "design_life_notes", lines=3)


def _lives(book: Book) -> None:
    rows = []
    for life in LIVES:
        rows += [_across(life, "fit", life)]
        rows += [_across(f"    {side} bound", "fit", life, side) for side in ("lower", "upper")]
    rows.append(_across("Fit check at 5%", "test", "verdict"))
    _panel(book, "Lives ({life_unit}), with one-sided {confidence:%} bounds", rows)
    book.paragraph("Weibull 3p", or_dash(estimate("weibull_fit", "notes")))


def _parameters(book: Book) -> None:
    labels = ("mean", "standard deviation", "modulus", "scale", "threshold", "skewness", "kurtosis")
    rows = [_across(label.capitalize(), "fit", label) for label in (*labels, "log-likelihood")]
    rows.append(_across("Mean of the lives", "fit", "mean life"))
    _panel(book, "Parameters ({life_unit}; for the lognormal, of their natural logarithm)", rows)


def _checks(book: Book) -> None:
    rows = [
        _across("Verdict at 5%", "test", "verdict"),
        _across("Anderson-Darling", "test", "Anderson-Darling"),
        _across("    p-value", "test", "Anderson-Darling p"),
        _across("Kolmogorov-Smirnov", "test", "Kolmogorov-Smirnov"),
        _across("    p-value", "test", "Kolmogorov-Smirnov p"),
        _across("    report's D", "test", "report D"),
        _across("    report's critical", "test", "report D critical"),
    ]
    for cells in ("sturges", "variable"):
        rows += [
            _across(f"Chi-squared, {cells.replace('s', 'S', 1)} cells", cells, "chi-squared"),
            _across("    degrees of freedom", cells, "degrees of freedom"),
            _across("    p-value", cells, "p-value"),
            _across("    report's critical", cells, "report critical"),
        ]
    _panel(book, "Fit checks", rows)
    advice = (
        "The verdict is Anderson-Darling's. The p-values allow for the fitted parameters; the critical values"
        " of the Arizona report (NASA grant NGR 03-002-044) do not, and are for comparison."
    )
    book.paragraph("Reading", quoted(advice))


def _probability_chart(book: Book, specimens: Table) -> None:
    positions = book.call(
        "positions", "WEIBULL_POSITIONS", *DATA, "", *ROWS, rows=specimens.rows, essential=False
    )
    specimens.show("Plotted probability", positions)
    lowest = book.let("lowest_drawn", "MAX(MIN(design_probability,0.01),0.000001)")
    traces = [Trace("Failures", "used_lives", positions, specimens.rows, colour=6)]
    for colour, (name, distribution) in enumerate(_DISTRIBUTIONS.items()):
        # As text: LibreOffice sends FALSE as 0, which it must then tell from a gap by a slow search.
        arguments: tuple[str, ...] = (*DATA, quoted(distribution), '""', lowest, '""', '"FALSE"', *ROWS)
        line = book.call(f"{name}_line", "FIT_BAND", *arguments, rows=_BAND_ROWS, essential=False)
        x, y = column_of(line, 2), column_of(line, 1)
        if name == "normal":  # its line runs down to a life of 0, which would stretch the axis
            x = f'IF({x}>MIN(used_lives)/4,{x},"")'
        traces.append(Trace(_HEADINGS[colour], x, y, _BAND_ROWS, "line", colour))
    arguments = *DATA, "distribution", "two_sided", lowest, "", "", *ROWS
    book.call(
        "fitted_band", "FIT_BAND", *arguments, rows=_BAND_ROWS, essential=False, when="NOT(modulus_known)"
    )
    arguments = with_known_modulus(*DATA, "two_sided", lowest, "")
    book.call(
        "known_band", "WEIBULL_BAND", *arguments, rows=_BAND_ROWS, essential=False, when="modulus_known"
    )
    band = book.let("band", "IF(modulus_known,known_band,fitted_band)", _BAND_ROWS, 4)
    for name, column in (("{confidence:%} bounds, {design_distribution}", 3), ("", 4)):
        traces.append(Trace(name, column_of(band, column), column_of(band, 1), _BAND_ROWS, "band", 7))
    traces.append(Trace("", column_of(band, 2), column_of(band, 1), _BAND_ROWS, "dotted", 7))
    traces.append(Trace("Design life", "design_life", "design_probability", style="star", colour=3))
    axes = ("Life ({life_unit})", "log"), ("Probability of failure", "normal")
    book.chart("Lognormal probability chart", *axes, traces)


def _histogram(book: Book) -> None:
    traces = []
    for colour, (name, distribution) in enumerate(_DISTRIBUTIONS.items()):
        arguments = *DATA, quoted(distribution), '"log"', *ROWS
        curve = book.call(
            f"{name}_curve", "FIT_HISTOGRAM_CURVE", *arguments, rows=_CURVE_ROWS, essential=False
        )
        x, y = column_of(curve, 3), column_of(curve, 4)
        traces.append(Trace(_HEADINGS[colour], x, y, _CURVE_ROWS, "line", colour))
    x, y = column_of("lognormal_curve", 1), column_of("lognormal_curve", 2)
    axes = ("Life ({life_unit})", "log"), ("Failures in a cell", "count")
    # The heavier line keeps the top of a bar visible where it lies on a grid line.
    bars = [Trace("", x, y, _CURVE_ROWS, "area", 7), Trace("Failures", x, y, _CURVE_ROWS, "line", 6)]
    book.chart("Histogram", *axes, [*bars, *traces])


def example() -> Content:
    return Content(
        example_columns("fatigue_lives"),
        {"material": "AISI 4340 steel, grooved (simulated)", "stress": 65_000.0, "stress_unit": "psi"},
        "Simulated: 35 lognormal lives with the parameters in Table 2 of the University of Arizona report"
        " under NASA grant NGR 03-002-044.",
    )


TEMPLATE = Template(
    "fatigue_lives",
    "Fatigue lives at one stress",
    "From lives at one stress to a lognormal, normal or Weibull fit, and a design life.",
    layout,
    example,
)
