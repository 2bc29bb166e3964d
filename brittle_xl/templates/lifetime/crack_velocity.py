"""Crack velocities, toughness and strengths or a measured flaw in; the allowable stress for a life out."""

from collections.abc import Sequence

from brittle_xl.cells import units
from brittle_xl.cells.grid import Cell
from brittle_xl.templates.lifetime import data_sheets, design_check, scg_sheet
from brittle_xl.templates.lifetime import velocity_sheet as sheet
from brittle_xl.templates.lifetime.design_check import HAS_SERVICE, dashed
from brittle_xl.templates.lifetime.scg_sheet import SKIP
from brittle_xl.templates.lifetime.specimen import SCALED, STATED, Rig
from brittle_xl.templates.lifetime.velocity_sheet import MATERIAL, OPTIONS, TWO_SIDED
from brittle_xl.templates.sheet import (
    Book,
    Content,
    Field,
    Template,
    Trace,
    bound,
    column_of,
    estimate,
    example_columns,
    live,
    scaled,
)

_BY_STRENGTH = 'basis="strengths"'
_BY_FLAW = 'basis="measured flaw"'
_RIG = Rig(length="dimension_unit", flaws="flaw_site")
_POINTS = 9
_ROWS = _POINTS + 1

EXAMPLE_SOURCE = (
    "Simulated, after the glass of NBSIR 75-952: N = 35.6, a toughness of 0.72 MPa√m, and inert strengths"
    " with a modulus of 6.2 and a characteristic strength of 110 MPa."
)


def layout(book: Book) -> None:
    book.how_to_use(
        "Enter each point's specimen, K and velocity on the sheet Velocities. That is enough for N.",
        "For an allowable, enter KIc on Toughness, and strengths on Inert or a measured size on Flaw.",
        scg_sheet.STEPS[-1],
    )
    book.unit("stress_unit", "Unit of stress", units.STRESS)
    sheet.unit_settings(book)
    design_check.service_inputs(book)
    help = "A measured flaw needs no probability."
    book.choice("basis", "Worst flaw from", ("strengths", "measured flaw"), help=help)
    with book.aside():
        sheet.load_inputs(book)
        sheet.settings(book)
        book.unit("length_unit", "Unit of flaw size", units.LENGTH, "µm")
        _RIG.part_settings(book)
        _RIG.settings(book)
    points, toughness = sheet.tables(book)
    data_sheets.inert_table(book, _RIG, _BY_STRENGTH)
    flaws = book.table(
        "flaw_measurements",
        "Flaw",
        [
            Field(
                "flaws", "Flaw size", unit="length_unit", aliases=("flaw", "crack size", "crack length", "a")
            )
        ],
        fewest=0,
        help="Independent measurements of the one worst flaw: its depth, for a surface crack.",
        label="Measurement",
        room=30,
        when=_BY_FLAW,
    )

    sheet.call_fit(book, points, toughness)
    book.let("exponent", estimate("fit", "N"))
    book.let("constant", estimate("fit", "B"))
    book.let("flaw_metres", scaled("used_flaws", "length_unit_si"), flaws.rows)
    _RIG.mean_dimensions(book, ("inert_",))
    _RIG.size_table(book, when=f"AND({_BY_STRENGTH},{STATED})")
    _what_is_there(book)
    sheet.call_g_factor(book, "toughness_tests_count>0")
    _design_check(book)
    scg_sheet.fit_headlines(book)
    sheet.velocity_chart(book, points)
    sheet.show_life(book, "Life in service")
    sheet.show_fit(book)
    _diagrams(book)
    with book.aside():
        sheet.show_alternatives(book)


def _what_is_there(book: Book) -> None:
    """N needs only the velocities. ``complete`` says that there is enough for an allowable too."""
    tough, strengths, flaws = "toughness_tests_count>0", "inert_tests_count>=3", "flaw_measurements_count>0"
    book.let("has_strengths", f"AND({tough},{_BY_STRENGTH},{strengths})")
    book.let("has_flaw", f"AND({tough},{_BY_FLAW},{flaws})")
    book.let("complete", "OR(has_strengths,has_flaw)")
    for lacking, wanted in (
        (f"NOT({tough})", 'the toughness on the sheet "Toughness"'),
        (f"AND({_BY_STRENGTH},NOT({strengths}))", 'at least 3 strengths on the sheet "Inert"'),
        (f"AND({_BY_FLAW},NOT({flaws}))", 'the flaw size on the sheet "Flaw"'),
    ):
        book.warn(lacking, f"For an allowable, enter {wanted}.")
    data = SKIP, SKIP, SKIP, "inert_strengths", '"static"'
    scg_sheet.call_checks(book, data, f'IF({SCALED},flaw_site,"")', "has_strengths", labels=(SKIP, SKIP))
    sheet.check_flaw_size(
        book, "inert_flaw", "MEDIAN(inert_strengths)", "The inert strengths", "has_strengths"
    )
    book.warn("AND(has_flaw,flaw_measurements_count=1)", "One flaw size is taken as exact: measure it again.")
    book.assume("No flaw is worse than the one measured.", "has_flaw")


def _design_check(book: Book) -> None:
    by_strength, by_flaw = (*MATERIAL, "inert_strengths"), (*MATERIAL, "flaw_metres")
    service: tuple[str, ...] = (
        "design_life",
        "design_probability",
        "confidence",
        "size_ratio",
        *OPTIONS,
        "size_table",
    )
    book.call(
        "strength_bound",
        "ALLOWABLE_VELOCITY",
        *by_strength,
        *service,
        label="the allowable",
        when="has_strengths",
    )
    service = "design_life", "confidence", *OPTIONS
    book.call("flaw_bound", "ALLOWABLE_FLAW", *by_flaw, *service, label="the allowable", when="has_flaw")
    book.let("stress_bound", f"IF({_BY_STRENGTH},strength_bound,flaw_bound)")
    share = live("at most {design_probability:%} of the parts fail")
    book.let("claim", f'IF({_BY_STRENGTH},{share},"the measured flaw does not break the part")')
    design_check.verdict(book, "stress_bound", "{claim}", "complete")
    book.let("n_low", bound("typed_fit", "N", "lower"))
    lowest = live(", and with {confidence:%} confidence above {n_low:3}")
    found = live("The crack growth exponent N is {exponent:3}")
    so_far = f'{found}&IF(withheld,"",IFERROR({lowest},""))&". No allowable yet."'
    book.sentence = f"IF(complete,{book.sentence},{so_far})"

    book.let("point_stress", f"IF({HAS_SERVICE},design_stress,stress_bound)")
    service = "point_stress", "design_probability", TWO_SIDED, "size_ratio", *OPTIONS, "size_table"
    book.call(
        "strength_point",
        "LIFETIME_VELOCITY_STRENGTH",
        *by_strength,
        *service,
        essential=False,
        when="has_strengths",
    )
    service = "point_stress", TWO_SIDED, *OPTIONS
    book.call("flaw_point", "LIFETIME_VELOCITY_FLAW", *by_flaw, *service, essential=False, when="has_flaw")
    book.let(
        "point", f"IF({_BY_STRENGTH},strength_point,flaw_point)", len(book.fits["flaw_point"].labels) + 1, 4
    )
    book.let("allowable_life", dashed(f"{bound('point', 'life', 'lower')}/life_scale/life_factor"))
    book.headline(
        "Allowable life at the service stress", f'IF({HAS_SERVICE},allowable_life,"")', "{life_words}"
    )
    provable = f"AND({HAS_SERVICE},toughness_tests_count>0)"
    service = "design_stress", "design_life", "confidence", *OPTIONS
    book.call("least_proof", "PROOF_STRESS_VELOCITY", *MATERIAL, *service, essential=False, when=provable)
    design_check.proof_to_use(book, design_check.rounded_up("least_proof"), provable)


def _diagrams(book: Book) -> None:
    book.let("diagram_start", "design_life/1E6")
    book.let("diagram_end", "design_life*100")
    book.let("two_sided", TWO_SIDED)
    book.let("probabilities", "IF({1;0;0}=1,design_probability,{0;0.1;0.5})", 3)
    lines = _lines(book, "probability", "probabilities", ["{design_probability:%} fail", "10%", "50%"])
    weakest = Trace(
        "Limit of the strength data", column_of("probabilities_lines", 15), lines[0].y, _ROWS, "dotted", 6
    )
    book.chart("Design diagram by probability of failure", *sheet.DIAGRAM_AXES, [*lines, weakest])

    implied = f"({estimate('point', 'initial K')}/geometry/point_stress)^2/length_unit_si"
    size = book.let("flaw_size", dashed(implied))
    names = [
        sheet.legend(book, f"flaw_size_{index}", f"{size}*{factor}") + " {length_unit}"
        for index, factor in enumerate((1, 0.5, 2), 1)
    ]
    book.let("sizes", dashed(f"{size}*length_unit_si*{{1;0.5;2}}"), 3)
    book.chart(
        "Design diagram by flaw size, each taken as exact",
        *sheet.DIAGRAM_AXES,
        _lines(book, "flaw size", "sizes", names),
    )


def _lines(book: Book, parameter: str, values: str, names: Sequence[str]) -> list[Trace]:
    """Three lines, the band and exponential law of the first, the service point and the extrapolation."""
    span = "diagram_start", "diagram_end", "two_sided", "size_ratio", str(_POINTS)
    arguments = *MATERIAL, "inert_strengths", f'"{parameter}"', values, *span, *OPTIONS, "size_table"
    table = book.call(
        f"{values}_lines", "LIFETIME_VELOCITY_DIAGRAM", *arguments, rows=_ROWS, columns=15, essential=False
    )
    life = scaled(column_of(table, 1), "1/life_scale")
    looks = [
        (names[0], 2, "line", 0),
        ("Its {confidence:%} bounds", 3, "band", 0),
        ("", 4, "band", 0),
        ("Its exponential law", 5, "dotted", 0),
        (names[1], 6, "dashed", 1),
        (names[2], 10, "dashed", 3),
    ]
    lines = [
        Trace(name, column_of(table, column), life, _ROWS, style, colour)
        for name, column, style, colour in looks
    ]
    stresses = ",".join([*(line.x for line in lines), "point_stress"])
    return [*lines, sheet.SERVICE_POINT, sheet.extrapolated(book, values, stresses)]


def example() -> Content:
    settings: dict[str, Cell] = {
        "material": "Silica glass (simulated)",
        "environment": "Water",
        "service_stress": 20.0,
    }
    return Content(example_columns("crack_velocity"), settings, EXAMPLE_SOURCE)


TEMPLATE = Template(
    "crack_velocity",
    "Crack velocity",
    "From crack velocities, with strengths or a measured flaw, to the allowable stress for a life.",
    layout,
    example,
)
