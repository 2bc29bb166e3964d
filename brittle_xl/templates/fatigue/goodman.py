"""Fatigue strengths at several stress ratios: the distributional Goodman diagram, and a shaft sized on it."""

from brittle_xl.cells import units
from brittle_xl.cells.domains import NON_NEGATIVE, Domain
from brittle_xl.core.fatigue.goodman import METHODS
from brittle_xl.templates.fatigue.fatigue_parts import (
    ARIZONA,
    AT_MOST_HALF,
    NO_VERDICT,
    chance_in_words,
    counts_field,
    cycles_run,
    either,
    fatigue_record,
    outcome,
    row_counts,
    sentence,
    show_rows,
)
from brittle_xl.templates.fatigue.load_cycles import NOT_STATED, load_unit, stress_field, stress_kind
from brittle_xl.templates.sheet import (
    Book,
    Content,
    Field,
    Table,
    Template,
    Trace,
    column_of,
    estimate,
    example_columns,
    live,
    scaled,
)
from brittle_xl.templates.sheet.book import NO_VALUE

_SOURCES = "strengths", "S-N tests"
_FROM_SN = f'diagram_source="{_SOURCES[1]}"'
_SHAFT = "COUNT(service_stress,service_mean)=0"
_RATIOS_SHOWN = 7
_RATIOS = 30
_POINTS = 41
_DIAGRAM = "diagram_ratios", "diagram_strengths", "diagram_sds"
_RATIO_KINDS = NOT_STATED, "alternating/mean", "R = min/max"
_AS_R = f'ratio_kind="{_RATIO_KINDS[2]}"'
_RATIO_HELP = "R, or alternating/mean, as the first sheet says. Fully reversed is R = -1, or inf"


def layout(book: Book) -> None:
    book.how_to_use(
        "On the sheet Strengths, enter the mean and scatter at each stress ratio, and the static strength.",
        "Say which ratio you use. The static row has R = 1, or alternating/mean = 0.",
        "For a finite life, keep the static row and fill in the sheet S-N tests. Then choose that sheet and"
        " the life on Details.",
        "Give the shaft's loads. The strengths must be nominal stresses for its own notch, finish and size.",
        "For another part, or for strengths in force or moment, give the service load on Details instead.",
        "Check yield separately: the diagram ends at the ultimate strength.",
    )
    _inputs(book)
    _diagram(book)

    _design_point(book)
    _answer(book)
    book.withhold(
        f"AND(NOT({_FROM_SN}),ISNUMBER(design_life),design_life<>strengths_life)",
        'The life is not used: choose S-N tests under "Draw the diagram from", or clear the life.',
    )
    book.withhold(
        'ISNUMBER(FIND("the ellipse is",point_notes))',
        'The ellipse lies above a measured strength: choose "lines" on the sheet Details.',
    )

    _chart(book)
    as_r = "(mean_stress-alternating_stress)/(mean_stress+alternating_stress)"
    along = {"Mean strength": "strength", "Its standard deviation": "strength sd", "Stress": "stress"}
    book.results(
        "The design point",
        [
            ("Stress amplitude (for a shaft, from bending)", "alternating_stress", "stress_unit"),
            ("Mean stress (for a shaft, by von Mises)", "mean_stress", "stress_unit"),
            ("Alternating over mean stress", estimate("design_point", "stress ratio"), ""),
            ("R = minimum/maximum", f'IFERROR({as_r},"{NO_VALUE}")', ""),
            *(
                (f"{label} along that ratio", estimate("design_point", row), "stress_unit")
                for label, row in along.items()
            ),
            ("Safety index", estimate("design_point", "safety index"), "standard deviations"),
        ],
    )
    with book.aside():
        _details(book)


def _design_point(book: Book) -> None:
    """Of the shaft at its diameter, or of another part at its service load."""
    to_stress = "moment_unit_si/stress_unit_si/length_unit_si^3"
    book.let("scaled_moment", f"moment*{to_stress}")
    book.let("scaled_torque", f"torque*{to_stress}")
    loads = "scaled_moment", "scaled_torque", "design_probability", "stress_cv", "curve"
    label = "the strengths and loads"
    book.call("least_diameter", "GOODMAN_DIAMETER", *_DIAGRAM, *loads, label=label, notes=True, when=_SHAFT)
    book.let("checked_diameter", 'IF(ISNUMBER(diameter),diameter,IFERROR(least_diameter,""))')
    book.let("rotating_load", f"IF({_SHAFT},scaled_moment,N(service_stress))")
    book.let("steady_load", f"IF({_SHAFT},scaled_torque,N(service_mean))")
    point = "rotating_load", "steady_load", "stress_cv", "curve", "checked_diameter"
    book.call("design_point", "GOODMAN_RELIABILITY", *_DIAGRAM, *point, essential=False)
    book.let("failure_probability", estimate("design_point", "probability of failure"))
    book.let("point_notes", f'IFERROR({estimate("design_point", "notes")},"")')
    book.refuse(f"AND(NOT({_SHAFT}),NOT(ISNUMBER(failure_probability)))", f"{label}: {{point_notes}}")
    for name in "alternating", "mean":
        book.let(f"{name}_stress", estimate("design_point", name))
    book.call("ellipse", "GOODMAN_ELLIPSE", *_DIAGRAM[:2], essential=False)
    book.call("points", "GOODMAN_POINTS", *_DIAGRAM, rows=_RATIOS, varying=True)


def _answer(book: Book) -> None:
    chosen = " Your diameter, {diameter:4} {length_unit},"
    shaft = either("diameter>=least_diameter", f"{chosen} passes.", f"{chosen} FAILS the check.")
    part = either(
        "failure_probability<=design_probability", " The part passes.", " The part FAILS the check."
    )
    verdict = f'IF({_SHAFT},IF(ISNUMBER(diameter),{shaft},""),{part})'
    book.let("verdict", f'IF(withheld,{live(NO_VERDICT)},IFERROR({verdict},""))')
    book.let("diagram_life", f'IF({_FROM_SN},design_life,IF(ISBLANK(strengths_life),"",strengths_life))')
    life = either(
        "ISNUMBER(diagram_life)", "{diagram_life:4} cycles", "the life of the strengths (not stated)"
    )
    book.let("life_words", life)
    chance_in_words(book, "chance_words", f"IF({_SHAFT},design_probability,failure_probability)")
    found = either(
        _SHAFT,
        "For a probability of failure of {chance_words} within {life_words}, the shaft needs a diameter of"
        " {least_diameter:4} {length_unit}.",
        "The probability of failure within {life_words} is {chance_words}.",
    )
    ending = live("{verdict} This is a best estimate, not a confidence bound.")
    book.let("answer_words", f'IF(withheld,TRIM(verdict),IFERROR({found}&{ending},""))')
    book.answer("{answer_words}")
    book.assume("The strengths and their scatter are exact, and their tails are normal.")
    book.assume("The strengths are nominal values for the part's own notch, finish and size.")
    book.assume("The loads are steady and keep their ratio as they scatter. Yield is not checked.")
    book.headline("Least diameter", "least_diameter", "length_unit", if_blank="no shaft")
    book.headline("Diameter checked", "checked_diameter", "length_unit", if_blank="no shaft")
    book.headline("Its probability of failure", "failure_probability")
    book.headline("Its safety factor on the mean strength", estimate("design_point", "safety factor"))
    book.warn(
        "AND(ISNUMBER(diameter),diameter<least_diameter)",
        "The diameter is too small: use at least {least_diameter:4} {length_unit}.",
    )
    book.warn(
        f"AND(NOT({_SHAFT}),failure_probability>design_probability)",
        "The probability of failure is too high: lower the service load.",
    )


def _details(book: Book) -> None:
    headings = "Alternating/mean", "Amplitude", "its sd", "Mean stress", "its sd", "Vector", "its sd"
    show_rows(book, "Strength along each ratio ({stress_unit})", "points", headings, _RATIOS_SHOWN)
    book.results(
        "Fitted ellipse: (alternating/reversed strength)^a + (mean/static strength)^2 = 1",
        [
            ("Exponent a", estimate("ellipse", "exponent"), ""),
            ("Root-mean-square misfit", f"100*{estimate('ellipse', 'misfit')}", "%"),
        ],
    )
    book.paragraph("Notes", estimate("ellipse", "notes"))


def _inputs(book: Book) -> None:
    fatigue_record(book)
    load_unit(book)
    book.unit("moment_unit", "Unit of moment and torque", units.MOMENT)
    book.unit("length_unit", "Unit of length", units.LENGTH)
    book.choice(
        "ratio_kind",
        "The stress ratios entered are",
        _RATIO_KINDS,
        help="If not stated, they are read as alternating over mean stress.",
    )
    with book.aside():
        book.section("The diagram")
        stress_kind(book)
        book.choice("diagram_source", "Draw the diagram from", _SOURCES)
        book.number("design_life", "Life, with S-N tests", unit="cycles", optional=True)
        book.number("strengths_life", "Life at which the strengths hold", unit="cycles", optional=True)
        book.choice(
            "curve", "Between the tested ratios", METHODS, help="Straight lines, or the fitted ellipse."
        )
    ratio = ("ratio", "rs")
    book.table(
        "strengths_table",
        "Strengths",
        [
            Field("ratios", "Stress ratio", "text", aliases=ratio, help=f"{_RATIO_HELP}."),
            Field(
                "strengths",
                "Mean strength",
                unit="stress_unit",
                aliases=("strength", "mean"),
                help="the amplitude, unless Details says otherwise; in the static row, the tensile strength.",
            ),
            Field(
                "sds", "Standard deviation", unit="stress_unit", domain=NON_NEGATIVE, aliases=("sd", "std")
            ),
        ],
        fewest=f"IF({_FROM_SN},0,1)",
        label="Series",
        room=_RATIOS,
    )
    book.table(
        "specimens",
        "S-N tests",
        [
            Field("test_ratios", "Stress ratio", "text", aliases=ratio, help=f"{_RATIO_HELP}."),
            stress_field("stresses"),
            cycles_run("cycles"),
            outcome("outcomes"),
            counts_field(),
        ],
        fewest=f"IF({_FROM_SN},3,0)",
        when=_FROM_SN,
    )
    book.prompt(
        f"AND({_FROM_SN},ISBLANK(design_life))", 'Fill in "Life, with S-N tests" on the sheet Details.'
    )
    _loads(book)


def _loads(book: Book) -> None:
    book.section("Shaft")
    book.number("moment", "Bending moment", None, NON_NEGATIVE, unit="moment_unit", optional=True)
    book.number("torque", "Steady torque", 0.0, NON_NEGATIVE, unit="moment_unit")
    with book.aside():
        book.section("Service load of another part, in place of the shaft")
        for name, label in ("service_stress", "Service amplitude"), ("service_mean", "Service mean"):
            book.number(name, label, None, NON_NEGATIVE, unit="stress_unit", optional=True)
        book.section("Scatter in service")
        below_one = Domain(0, 1, with_low=True)
        book.number(
            "stress_cv", "Scatter of the stress", 0.05, below_one, help="Standard deviation over mean."
        )
    book.assume("The stress scatters with a coefficient of variation of {stress_cv:%}.")
    book.number(
        "design_probability",
        "Probability of failure",
        0.001,
        AT_MOST_HALF,
        help="0.001 is one shaft in a thousand.",
    )
    book.number(
        "diameter",
        "Diameter to check",
        unit="length_unit",
        help="If blank, the least diameter.",
        optional=True,
    )
    in_stress = ",".join(f'stress_unit="{unit}"' for unit in units.STRESS)
    book.prompt(
        f"AND({_SHAFT},NOT(OR({in_stress})))",
        'A shaft is sized from stresses. For strengths in {stress_unit}, fill in "Service amplitude" on the'
        " sheet Details.",
    )
    book.prompt(f"AND({_SHAFT},ISBLANK(moment))", 'Fill in "Bending moment".')
    book.prompt(
        "COUNT(service_stress,service_mean)=1",
        'Fill in both "Service amplitude" and "Service mean" on the sheet Details; the mean is 0 for R = -1.',
    )
    book.check(
        f"AND(NOT({_SHAFT}),OR(COUNT(moment,diameter)>0,N(torque)>0))",
        "the loads: both a shaft and a service load on Details are given; clear one of them.",
    )


def _ratios(book: Book, table: Table, field: str, in_use: str) -> tuple[str, str]:
    """Name the ratios as alternating over mean stress, and the factor from stress entered to amplitude."""
    typed, rows = f"used_{field}", table.rows
    number = book.let(f"{field}_numbers", f'IF({typed}="","",IFERROR(1*{typed},{typed}))', rows)
    converted = f'IF({number}=-1,"inf",(1-{number})/(1+{number}))'
    ratio = book.let(f"{field}_alternating", f"IF(ISNUMBER({number})*({_AS_R}),{converted},{number})", rows)
    as_r = f'IF(ISNUMBER({ratio}),IFERROR((1-{ratio})/(1+{ratio}),""),IF({ratio}="","",-1))'
    table.show("Alternating/mean", ratio)
    table.show("R", book.let(f"{field}_r", as_r, rows))
    words = f'SUM(ISTEXT({number})*({number}<>""))'
    sheet = f'"{table.title}"'
    book.refuse(f"AND({in_use},{_AS_R},{words}>0)", f"{sheet}: R must be a number; fully reversed is -1.")
    book.refuse(
        f"AND({in_use},{_AS_R},OR(MIN({number})<-1,MAX({number})>1))",
        f"{sheet}: R must lie from -1 to 1, as the diagram has no compressive mean stress. Reject the"
        f" other rows.",
    )
    book.refuse(
        f"AND({in_use},MIN({ratio})<0)",
        f'{sheet}: a negative ratio must be R. Choose {_RATIO_KINDS[2]} under "The stress ratios entered'
        f' are".',
    )
    book.withhold(
        f'AND({in_use},ratio_kind="{NOT_STATED}",{words}=0,MAX({number})<=1)',
        'The ratios may be R = min/max: choose which they are under "The stress ratios entered are".',
    )
    of_maximum = f"IF(ISNUMBER({ratio}),IFERROR({ratio}/(1+{ratio}),1),1)"
    share = f'IF({ratio}=0,1,IF(stress_kind="maximum",{of_maximum},IF(stress_kind="range",0.5,1)))'
    return ratio, book.let(f"{field}_to_amplitude", share, rows)


def _diagram(book: Book) -> None:
    """Name the columns of the diagram, from either source."""
    strengths, specimens = book.tables
    rows = strengths.rows
    ratios, share = _ratios(book, strengths, "ratios", f"NOT({_FROM_SN})")
    test_ratios, test_share = _ratios(book, specimens, "test_ratios", _FROM_SN)
    static = book.let("static_rows", f"IF(ISNUMBER({ratios}),--({ratios}=0),0)", rows)
    book.refuse(f"SUM({static})>1", '"Strengths": two rows are static; pool them or reject one.')
    typed = [
        book.let(f"static_{name}", f'IF(SUM({static})=1,SUM(IF({static}=1,used_{name}s,0)),"")')
        for name in ("strength", "sd")
    ]
    amplitudes = book.let("amplitudes", scaled("used_stresses", test_share), specimens.rows)
    tests = test_ratios, amplitudes, "used_cycles", "design_life", "used_outcomes", *typed, ""
    counts = row_counts(book, "row_counts", specimens)
    book.call(
        "at_life", "GOODMAN_FROM_SN", *tests, counts, rows=rows, when=_FROM_SN, notes=True, varying=True
    )
    book.refuse(f"AND({_FROM_SN},NOT(ISNUMBER(INDEX(at_life,2,2))))", '"S-N tests": {at_life_notes}')
    book.refuse(
        f"ISNUMBER(INDEX(at_life,{rows},2))", '"S-N tests": there are too many stress ratios; pool some.'
    )
    bends = 'ISNUMBER(FIND("the S-N line",at_life_notes))'
    remarks = sentence(
        book, "at_life_remarks", 'IF(OR(LEFT(at_life_notes,2)="OK",at_life_notes=""),"",at_life_notes)'
    )
    book.withhold(bends, f"{{{remarks}}}")
    book.warn_of_notes(book.let("other_notes", f'IF({bends},"",at_life_notes)'))
    book.assume("Each ratio has its own lognormal S-N curve, with a knee where its tests show one.", _FROM_SN)
    entered = ratios, scaled("used_strengths", share), scaled("used_sds", share)
    for column, (name, own) in enumerate(zip(_DIAGRAM, entered, strict=True), 1):
        headless = f'IF(ISNUMBER({column_of("at_life", 2)}),{column_of("at_life", column)},"")'
        book.let(name, f"IF({_FROM_SN},{headless},{own})", rows)


def _chart(book: Book) -> None:
    rows = _POINTS + 1
    book.call("diagram", "GOODMAN_DIAGRAM", *_DIAGRAM, "3", "curve", rows=rows, essential=False)
    book.call("ellipse_curve", "GOODMAN_DIAGRAM", *_DIAGRAM, "3", '"ellipse"', rows=rows, essential=False)

    def curve(name: str, table: str, column: int, style: str, colour: int = 0) -> Trace:
        return Trace(name, column_of(table, column), column_of(table, column + 1), rows, style, colour)

    reach = f"{{0;1}}*{estimate('design_point', 'safety factor')}"
    book.chart(
        "Distributional Goodman diagram",
        ("Mean stress ({stress_unit})", "from zero"),
        ("Alternating stress ({stress_unit})", "from zero"),
        [
            Trace("Tested ratios", column_of("points", 4), column_of("points", 2), _RATIOS),
            curve("Mean strength", "diagram", 1, "line"),
            curve("± 3 sd", "diagram", 3, "dashed"),
            curve("", "diagram", 5, "dashed"),
            curve("Fitted ellipse", "ellipse_curve", 1, "dotted", 2),
            Trace("", f"{reach}*mean_stress", f"{reach}*alternating_stress", 2, "dotted", 1),
            Trace("Design point", "mean_stress", "alternating_stress", style="star", colour=1),
        ],
    )


def example() -> Content:
    chosen_units = {"stress_unit": "psi", "moment_unit": "lbf·in", "length_unit": "in"}
    shaft = {"moment": 250.0, "torque": 600.0, "diameter": 0.5, "strengths_life": 2.5e6}
    return Content(
        example_columns("goodman"),
        {"material": "AISI 4340 steel, grooved, Kt = 2.34", **chosen_units, **shaft},
        f"{ARIZONA}: Phase II strengths at 2.5 million cycles, recomputed from its Tables 17 and 25 to 29."
        " The shaft's loads are illustrative.",
    )


TEMPLATE = Template(
    "goodman",
    "Goodman diagram",
    "From strengths at several stress ratios to the diameter of a shaft.",
    layout,
    example,
)
