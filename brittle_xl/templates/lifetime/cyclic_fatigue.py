"""Cycles to failure of a ceramic in; the power, Paris and Walker laws and the allowable peak stress out."""

from brittle_xl.cells import units
from brittle_xl.functions.lifetime.scg_data import CYCLIC_WAVEFORMS, RATIO_RANGE
from brittle_xl.templates.lifetime import data_sheets, design_check, scg_charts, scg_sheet
from brittle_xl.templates.lifetime.scg_sheet import SKIP, Tests
from brittle_xl.templates.lifetime.specimen import EVEN, Rig, label_fields
from brittle_xl.templates.sheet import Book, Content, Field, Template, estimate, example_columns

_DATA = "used_stresses", "used_cycles", "used_ratios", "used_outcomes", "inert_strengths"
_TESTS = Tests(
    "SCG_CYCLIC",
    _DATA,
    "used_stresses",
    "used_cycles",
    "used_outcomes",
    "waveform",
    options=("waveform", "test_frequency"),
    ratios="used_ratios",
    service_ratio="design_ratio",
)
_RIG = Rig()
_SERVICE_FREQUENCY = "IF(ISNUMBER(service_frequency),service_frequency,test_frequency)"
_TEST_CYCLES = (
    f'IF(life_unit="cycles",1/{_SERVICE_FREQUENCY},life_unit_si)*MAX(test_frequency,{_SERVICE_FREQUENCY})'
)
"""In one unit of life. Damage may go by time or by cycles, so this is the greater of the two counts."""


def layout(book: Book) -> None:
    book.how_to_use(
        "Enter each specimen's peak stress, stress ratio and cycles on the sheet Specimens, run-outs too.",
        *scg_sheet.STEPS,
    )
    book.unit("stress_unit", "Unit of stress", units.STRESS)
    book.number("test_frequency", "Frequency of the tests", 10, unit="Hz")
    design_check.service_inputs(book, _TEST_CYCLES, {**units.TIME, "cycles": 1.0})
    help = "If blank, the lowest ratio of the tests is used."
    book.number("service_ratio", "Stress ratio in service", None, RATIO_RANGE, help=help, optional=True)
    help = "It matters only where stress ratios differ."
    book.choice("law", "Law for the verdict", ("power", "Paris", "Walker"), help=help)
    with book.aside():
        book.choice("waveform", "Waveform", CYCLIC_WAVEFORMS, help="In the tests and in service.")
        help = "If blank, that of the tests. Damage is counted by time or by cycles, whichever is worse."
        book.number("service_frequency", "Frequency in service", unit="Hz", help=help, optional=True)
    scg_sheet.details(book, _RIG)
    fields = [
        Field(
            "stresses", "Peak stress", unit="stress_unit", aliases=("stress", "maximum stress", "max stress")
        ),
        Field(
            "ratios",
            "Stress ratio",
            domain=RATIO_RANGE,
            aliases=("r", "ratio", "load ratio"),
            help="minimum over maximum stress.",
        ),
        Field("cycles", "Cycles", "censored number", aliases=("life", "cycles to failure", "nf", "n")),
        data_sheets.OUTCOMES,
        *label_fields(),
    ]
    specimens = book.table("specimens", "Specimens", fields, fewest=4)
    data_sheets.inert_table(book, _RIG)
    _RIG.mean_dimensions(book, ("inert_",))
    _RIG.size_table(book)

    book.let(
        "design_ratio",
        'IF(waveform="half sine","",IF(ISNUMBER(service_ratio),service_ratio,MIN(used_ratios)))',
    )
    scg_sheet.call_fit(book, _TESTS)
    _allowables(book)
    _checks(book, specimens.rows)
    design_check.verdict(book, "stress_bound", rival=("Walker", "walker_fails"), law="{law}")
    titles = "Peak stress ({stress_unit})", "Cycles to failure"
    scg_charts.life_chart(book, _TESTS, specimens, "used_cycles", titles)
    scg_sheet.design_point(book, _TESTS, "power_bound", "Design point by the power law", 'law="power"')
    scg_sheet.fit_headlines(book)
    _laws(book)
    scg_sheet.show_fit(book)
    scg_charts.design_diagrams(book, _TESTS, "Peak stress")
    with book.aside():
        scg_sheet.show_methods(book, _TESTS)
        scg_charts.diagnostic_charts(book, _TESTS, specimens, "Cycles × inert strength² ({stress_unit}²)")


def _allowables(book: Book) -> None:
    """The bound by each law, and as ``stress_bound`` that by the chosen one."""
    service = *_DATA, "design_life", "design_probability", "confidence", "size_ratio"
    book.call(
        "power_bound",
        "ALLOWABLE_CYCLIC",
        *service,
        "waveform",
        "design_ratio",
        "size_table",
        label="the allowable",
    )
    for law in ("paris", "walker"):
        book.call(f"{law}_fit", f"SCG_{law.upper()}", *_DATA, SKIP, "fit_confidence", essential=False)
        book.call(
            f"{law}_bound",
            f"ALLOWABLE_{law.upper()}",
            *service,
            "design_ratio",
            "size_table",
            essential=False,
        )
    book.let("stress_bound", 'IF(law="Paris",paris_bound,IF(law="Walker",walker_bound,power_bound))')
    book.let(
        "law_notes", f'IF(law="Paris",{estimate("paris_fit", "notes")},{estimate("walker_fit", "notes")})'
    )
    book.refuse("NOT(ISNUMBER(stress_bound))", "the {law} law, which gives no allowable here: {law_notes}")
    book.let("chosen_law_notes", "law_notes", when='law<>"power"')
    book.withhold(
        'ISNUMBER(FIND("Paris law fails",chosen_law_notes))',
        "The stress range alone does not govern these tests: choose the Walker law.",
    )
    book.assume(
        "Compression counts in the stress range.", 'AND(law<>"power",MIN(used_ratios,design_ratio)<0)'
    )
    book.assume("Cycling does no damage of its own.", 'law="power"')
    book.assume("Damage goes by time or by cycles, whichever is worse.", "ISNUMBER(service_frequency)")
    book.warn(
        "AND(ISNUMBER(design_ratio),OR(design_ratio<MIN(used_ratios),design_ratio>MAX(used_ratios)))",
        "The service stress ratio is outside those tested: compare the three laws, or test at that ratio.",
    )
    design_check.rival_law(
        book,
        "walker_fails",
        f"AND({design_check.HAS_SERVICE},ISNUMBER(walker_bound),walker_bound<design_stress)",
        "The Walker law allows less than the service stress: choose that law, unless you can rule it out.",
    )


def _checks(book: Book, rows: int) -> None:
    """By the Paris or the Walker law, the tests brought to one ratio follow the static law."""
    swing = "(1-used_ratios)/(1-MIN(used_ratios))"
    walker = f"({swing})^{estimate('walker_fit', 'N')}"
    for name, law, column, factor in (
        ("like_peaks", "Paris", "used_stresses", swing),
        ("like_cycles", "Walker", "used_cycles", walker),
    ):
        book.let(name, f'IF(law="{law}",IFERROR({column}*{factor},""),{column})', rows)
    data = (
        "like_peaks",
        "like_cycles",
        "used_outcomes",
        "inert_strengths",
        'IF(law="power",waveform,"static")',
    )
    scg_sheet.call_checks(book, data, ratios="used_ratios")


def _laws(book: Book) -> None:
    rows = [
        [label, *(f"={cell}" for cell in (peak, swing, estimate(fit, "B"), f"{law}_bound/stress_factor"))]
        for label, law, fit, peak, swing in (
            ("Power: growth with time under load", "power", "fit", "exponent", SKIP),
            ("Paris: growth with the range", "paris", "paris_fit", *[estimate("paris_fit", "N")] * 2),
            (
                "Walker: with the range and the peak",
                "walker",
                "walker_fit",
                estimate("walker_fit", "Q"),
                estimate("walker_fit", "N"),
            ),
        )
    ]
    headings = "", "Power of the peak", "Power of (1−R)", "B", "Allowable ({stress_unit})"
    book.panel("The three laws", headings, rows)
    book.paragraph(
        "B", '"In stress squared times seconds for the power law, and times cycles for the others."', lines=1
    )
    book.paragraph("Paris", estimate("paris_fit", "notes"))
    book.paragraph("Walker", estimate("walker_fit", "notes"))


def example() -> Content:
    return Content(
        example_columns("cyclic_fatigue"),
        {
            "material": "Alumina bars (simulated)",
            "service_stress": 75.0,
            "specimen": EVEN,
            "service_ratio": 0.1,
            "service_frequency": 1.0,
        },
        "Simulated by the power law: N = 30, B = 5 MPa²·s, and inert strengths with a modulus of 15 and a"
        " characteristic strength of 350 MPa. The tests stop at two million cycles.",
    )


TEMPLATE = Template(
    "cyclic_fatigue",
    "Cyclic fatigue of glass and ceramics",
    "From cycles to failure to the allowable peak stress for a life, by the power, Paris or Walker law.",
    layout,
    example,
)
