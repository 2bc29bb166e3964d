"""The proof stress that assures a life, and the share of parts that it will break."""

from dataclasses import replace

from brittle_xl.cells import units
from brittle_xl.cells.domains import NON_NEGATIVE
from brittle_xl.functions.lifetime.arguments import N
from brittle_xl.templates.lifetime import crack_velocity, data_sheets, design_check, proof_fatigue, scg_sheet
from brittle_xl.templates.lifetime import velocity_sheet as sheet
from brittle_xl.templates.lifetime.design_check import HAS_SERVICE, dashed
from brittle_xl.templates.lifetime.specimen import STATED, Rig
from brittle_xl.templates.lifetime.velocity_sheet import MATERIAL, OPTIONS, TWO_SIDED
from brittle_xl.templates.sheet import Book, Content, Template, Trace, bound, estimate, live

_MEASURED = 'AND(growth="velocity data",OR(points_count>0,fatigue_tests_count=0))'
_GIVEN = 'growth="N and B"'
_HAS_INERT = "inert_tests_count>0"
_LAW = "exponent", "constant", "g_factor"
_RIG = Rig()


def layout(book: Book) -> None:
    book.how_to_use(
        "Fill in the sheets Velocities and Toughness, or Fatigue and Inert. Or type N and B.",
        "Give the service stress, the proof stress or both. The sheet Inert adds the share that breaks.",
        "The test must load every point of the part by the proof ratio, and unload it dry and fast.",
    )
    _settings(book)
    points, toughness = sheet.tables(book, _MEASURED)
    data_sheets.inert_table(book, _RIG)
    tests = proof_fatigue.table(book, _RIG)
    book.prompt("COUNT(service_stress,proof_stress)=0", "Fill in the service stress or the proof stress.")
    _RIG.mean_dimensions(book, ("", "inert_"))
    _RIG.size_table(book, when=f"OR(by_fatigue,{STATED})")

    book.let("by_velocity", _MEASURED)
    sheet.call_fit(book, points, toughness, "by_velocity")
    proof_fatigue.call_fit(book, tests)
    _by_source(book, "exponent", estimate("fit", "N"), "given_n", estimate("fatigue_fit", "N"))
    _by_source(book, "constant", estimate("fit", "B"), "given_b", estimate("fatigue_point", "B_w"))
    sheet.call_g_factor(book)
    _checks(book, tests.rows)
    _design_check(book)
    _diagram(book)
    _consequences(book)
    with book.aside():
        proof_fatigue.show(book)
        sheet.show_life(book, "From the velocity data: least life")
        sheet.velocity_chart(book, points, "by_velocity")
        sheet.show_fit(book)


def _settings(book: Book) -> None:
    sources = "velocity data", "N and B", "fatigue tests"
    book.choice(
        "growth", "Crack growth from", sources, help="Without velocities, any fatigue tests are used."
    )
    book.unit("stress_unit", "Unit of stress", units.STRESS)
    design_check.service_inputs(book)
    help = "If blank, the lowest proof stress that assures the life is used."
    book.number("proof_stress", "Proof stress", unit="stress_unit", help=help, optional=True)
    with book.aside():
        help = "0 if no crack grows in the test. Otherwise cracks grow as in service."
        book.number("hold_time", "Time at the proof stress", 0.0, NON_NEGATIVE, unit="s", help=help)
        sheet.load_inputs(book)
        book.section("N and B")
        book.number("given_n", "N, if typed", domain=N.domain, optional=True)
        help = "The material's B_w, which is below the B of bend or ring-on-ring specimens."
        book.number("given_b", "B, if typed", unit=scg_sheet.B_UNIT, help=help, optional=True)
        sheet.settings(book)
        sheet.unit_settings(book)
        proof_fatigue.settings(book)
        _RIG.part_settings(book)
        _RIG.settings(book)
    book.prompt(f"AND({_GIVEN},COUNT(given_n,given_b)<2)", "Fill in N and B on the sheet Details.")


def _by_source(book: Book, name: str, measured: str, given: str, fatigue: str, when: str = "TRUE") -> None:
    book.let(name, f'IF({when},IF(by_velocity,{measured},IF(by_fatigue,{fatigue},{given})),"–")')


def _either(
    book: Book, name: str, measured: tuple[str, ...], given: tuple[str, ...], when: str, label: str
) -> None:
    """Name the call on the velocity data, that on N and B, or ``NAME_fatigue``, as the source is."""
    for suffix, source, call in (("measured", "by_velocity", measured), ("given", _GIVEN, given)):
        book.call(f"{name}_{suffix}", *call, label=label, when=f"AND({source},{when})")
    _by_source(book, name, f"{name}_measured", f"{name}_given", f"{name}_fatigue", when)


def _checks(book: Book, rows: int) -> None:
    """Of the fatigue tests, or else of the inert strengths; and of the unit of stress."""
    labels = [
        book.let(f"test_{name}", f"used_{name}", rows, when="by_fatigue") for name in ("batches", "origins")
    ]
    data = *proof_fatigue.DATA[:4], 'IF(by_fatigue,test_kind,"static")'
    scg_sheet.call_checks(book, data, when="OR(by_fatigue,inert_tests_count>2)", labels=labels)
    inert = "MEDIAN(inert_strengths)"
    sheet.check_flaw_size(book, "inert_flaw", inert, "The inert strengths", f"AND(by_velocity,{_HAS_INERT})")
    sheet.check_flaw_size(book, "proof_flaw", "proof", "The proof stress", "by_velocity", usual=False)
    book.withhold(
        f"IF({_HAS_INERT},OR({inert}>200*proof,{inert}<proof/20,{inert}*stress_unit_si>2E+10),FALSE)",
        "The inert strengths are far from the proof stress: check that both are in {stress_unit}.",
    )


def _design_check(book: Book) -> None:
    service = "design_stress", "design_life"
    measured = "PROOF_STRESS_VELOCITY", *MATERIAL, *service, "confidence", *OPTIONS
    given = "PROOF_STRESS_NEEDED", *service, *_LAW
    _either(book, "least_proof", measured, given, HAS_SERVICE, "the proof stress")
    book.let("required_proof", f'IF({HAS_SERVICE},{design_check.rounded_up("least_proof")},"–")')
    book.let("proof", "IF(ISNUMBER(proof_stress),proof_stress,required_proof)")
    service = "proof", "design_life"
    measured = "ALLOWABLE_PROOF", *MATERIAL, *service, "confidence", *OPTIONS
    proof_fatigue.call_bounds(book)
    _either(
        book, "stress_bound", measured, ("PROOF_SERVICE_STRESS", *service, *_LAW), "TRUE", "the allowable"
    )
    claim = "no survivor of a proof test at {proof:4} {stress_unit} fails"
    rival = "exponential", "OR(exponential_fails,exponential_needs_more,exponential_has_none)"
    remedy = "raise the proof stress to {required_proof:4} {stress_unit}"
    design_check.verdict(book, "stress_bound", claim, remedy=remedy, rival=rival)
    stated = live("With {confidence:%} confidence")
    book.sentence = (
        f'IF({_GIVEN},SUBSTITUTE({book.sentence},{stated},"If N and B are exact"),{book.sentence})'
    )
    book.warn(_GIVEN, "Typed N and B are taken as exact: for a confidence, enter the test data.")
    book.warn(
        f"AND(NOT({_GIVEN}),COUNT(given_n,given_b)>0)",
        'The typed N and B are not used: clear them, or choose them under "Crack growth from".',
    )

    book.let("point_stress", f"IF({HAS_SERVICE},design_stress,stress_bound)")
    book.let("proof_ratio", "proof/point_stress")
    service = "point_stress", "proof"
    arguments = *MATERIAL, *service, TWO_SIDED, *OPTIONS
    book.call("point", "LIFETIME_VELOCITY_PROOF", *arguments, essential=False, when="by_velocity")
    book.call("estimated_life", "LIFETIME_PROOF", *service, *_LAW[:2], essential=False)
    for side in ("lower", "upper"):
        measured_capacity = f"{bound('point', 'life', side)}*point_stress^2"
        book.let(
            f"{side}_capacity", dashed(f"IF(by_fatigue,{proof_fatigue.capacity(side)},{measured_capacity})")
        )
    life = f"IF({_GIVEN},estimated_life/g_factor,IF(proof_ratio>1,lower_capacity/point_stress^2,0))"
    book.let("allowable_life", dashed(f"{life}/life_scale/life_factor"))
    book.headline("Least proof stress for the service", "required_proof", "stress_unit")
    design_check.proof_to_use(
        book, f"IF({HAS_SERVICE},MAX(proof,required_proof),proof)", "TRUE", "Proof stress to use"
    )


def _size_ratios(book: Book) -> None:
    """At the inert modulus: without crack growth, and with the part's cracks growing by the material's B."""
    sized = f"AND({_HAS_INERT},{STATED})"
    moduli = book.let("fitted_moduli", "inert_modulus*IF({1;0}=1,1,exponent/(exponent-2))", 2, when=sized)
    own = _RIG.specimen_sizes(book, "fitted_specimen", moduli, 2, sized)
    part = _RIG.part_sizes(book, "fitted_part", own, moduli, 2, sized)
    for row, name in enumerate(("inert_size_ratio", "growth_size_ratio"), 1):
        book.let(name, f"size_ratio*IF({sized},INDEX({part},{row})/INDEX({own},1),1)")


def _consequences(book: Book) -> None:
    book.call("inert_fit", "WEIBULL_MLE", "inert_strengths", label="the inert strengths", when=_HAS_INERT)
    book.let("inert_modulus", estimate("inert_fit", "modulus"), when=_HAS_INERT)
    book.let("inert_scale", estimate("inert_fit", "characteristic strength"), when=_HAS_INERT)
    _size_ratios(book)
    weibull = "inert_modulus", "inert_scale"
    arguments = "proof", *weibull, "inert_size_ratio", "hold_time", *_LAW[:2]
    book.call("loss", "PROOF_LOSS", *arguments, essential=False, when=_HAS_INERT)
    book.let("loss_percent", dashed("100*loss"))
    book.headline("Share of parts that the proof test breaks", "loss_percent", "%")
    book.warn(
        "AND(ISNUMBER(loss),loss>0.1)",
        "The proof test will break about {loss_percent:2}% of the parts: lower the service stress.",
    )
    service = "design_life", "design_probability"
    options = "confidence", "size_ratio", *OPTIONS, "size_table"
    measured = "ALLOWABLE_VELOCITY", *MATERIAL, "inert_strengths", *service, *options
    given = "LIFETIME_STRESS", *service, *_LAW[:2], *weibull, "growth_size_ratio", "g_factor"
    _either(book, "unproved_bound", measured, given, _HAS_INERT, "the inert strengths")
    book.let("unproved_allowable", dashed("unproved_bound/stress_factor"))
    book.call("residual", "LIFETIME_RESIDUAL", "proof", "point_stress", "design_life", *_LAW, essential=False)
    book.results(
        "The proof test",
        [
            ("Proof stress checked", "proof", "stress_unit"),
            ("Its ratio to the service stress, with the factor", "proof_ratio", ""),
            ("Allowable life at the service stress", "allowable_life", "{life_words}"),
            ("Least strength after service (best estimate)", "residual", "stress_unit"),
            ("Share of parts broken (best estimate)", "loss_percent", "%"),
            (
                "Allowable with no proof test ({design_probability:%} fail)",
                "unproved_allowable",
                "stress_unit",
            ),
            ("Crack growth exponent N", "exponent", ""),
            ("The material's constant B", "constant", scg_sheet.B_UNIT),
        ],
    )


def _diagram(book: Book) -> None:
    """At one proof ratio, life times stress squared is constant, so each line needs only its ends."""
    book.let("ratios", "proof_ratio*EXP({0;-4;-8}/exponent)", 3)
    book.call("capacities", "LIFETIME_PROOF", "1", "ratios", *_LAW[:2], rows=3, essential=False)
    ends = book.let("diagram_stresses", "point_stress*3^{-1;1}", 2)

    def line(number: int, name: str, capacity: str, style: str, colour: int = 0) -> Trace:
        lives = f'IFERROR(IF({capacity}>0,{capacity}/{ends}^2/life_scale,""),"")'
        return Trace(name, ends, book.let(f"line_{number}", lives, 2), 2, style, colour)

    def by_ratio(index: int, style: str, colour: int) -> tuple[str, str, str, int]:
        ratio = sheet.legend(book, f"ratio_{index}", f"INDEX(ratios,{index})")
        return f"Ratio {ratio}", f"INDEX(capacities,{index})/g_factor", style, colour

    looks = [
        by_ratio(1, "line", 0),
        ("Its {confidence:%} bounds", "lower_capacity*1", "band", 0),
        ("", "upper_capacity*1", "band", 0),
        (
            "Its exponential law",
            f"{estimate('point', 'life by exponential law')}*point_stress^2",
            "dotted",
            0,
        ),
        by_ratio(2, "dashed", 1),
        by_ratio(3, "dashed", 3),
    ]
    lines = [line(number, *look) for number, look in enumerate(looks, 1)]
    lives = ",".join([*(line.y for line in lines), "design_life/life_scale"])
    book.let("diagram_start", f"MIN({lives})*life_scale/10")
    book.let("diagram_end", f"MAX({lives})*life_scale")
    region = sheet.extrapolated(book, "ratios", ends)
    title = "Design diagram by proof ratio: least life after the proof test"
    book.chart(title, *sheet.DIAGRAM_AXES, [*lines, sheet.SERVICE_POINT, region])


def example() -> Content:
    glass = crack_velocity.example()
    columns = {name: column for name, column in glass.columns.items() if name != "flaws"}
    return replace(
        glass, columns=columns, settings={**glass.settings, "service_stress": 25.0, "proof_stress": 60.0}
    )


TEMPLATE = Template(
    "proof_test",
    "Proof test",
    "From crack growth data to the proof stress for a life, and the share of parts that it breaks.",
    layout,
    example,
)
