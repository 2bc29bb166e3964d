"""Breaking loads at several rates in; a circular window's thickness and proof pressure out."""

from brittle_xl.cells import units
from brittle_xl.cells.domains import PROBABILITY
from brittle_xl.core.strength.window import CLAMPED, SUPPORTS
from brittle_xl.functions.strength.arguments import POISSON_RANGE
from brittle_xl.functions.strength.window import DIAMETER, SUPPORT, THICKEST
from brittle_xl.templates.lifetime import data_sheets, design_check, scg_charts, scg_sheet
from brittle_xl.templates.lifetime.design_check import CONDITIONAL, NO_VERDICT, dashed, rounded_up
from brittle_xl.templates.lifetime.scg_sheet import DYNAMIC, SKIP
from brittle_xl.templates.lifetime.specimen import BAR, PISTON, RING_ON_RING, Rig
from brittle_xl.templates.sheet import (
    Book,
    Content,
    Template,
    Trace,
    bound,
    column_of,
    estimate,
    example_columns,
    live,
    scaled,
)

_RIG = Rig((RING_ON_RING, BAR, PISTON), flaws='"surface"')
_LAWS = {"power": SKIP, "exponential": '"exponential"'}
_CHOSEN = "ISNUMBER(thickness)"
_GLASS = 7e10
"""Young's modulus in Pa, for the deflection if none is given. Most window materials are stiffer."""

_POINTS = 11


def layout(book: Book) -> None:
    book.how_to_use(
        "On the sheet Specimens, enter breaking loads at several rates, in the wettest state of service.",
        "On Inert, enter the loads of specimens broken dry and fast. Finish all specimens like the window.",
        "Describe the specimen and its fixture on the sheet Details, and the window below.",
        "Read the thickness needed. Type your thickness for the verdict and the proof pressure.",
    )
    _settings(book)
    specimens = data_sheets.dynamic_table(book, _RIG)
    data_sheets.inert_table(book, _RIG)
    _RIG.mean_dimensions(book, ("", "inert_"))
    _RIG.size_table(book, ("EFFECTIVE_WINDOW", "diameter", "poisson", "support"))

    scg_sheet.call_fit(book, DYNAMIC)
    scg_sheet.call_checks(book, DYNAMIC.any_data, '"surface"')
    _thickness(book)
    _proof_test(book)
    _verdict(book)
    _plate_theory(book)
    _assumptions(book)
    _diagram(book)
    _results(book)
    scg_charts.rate_chart(book, DYNAMIC, specimens)
    scg_sheet.show_fit(book)
    scg_sheet.show_checks(book)


def _settings(book: Book) -> None:
    book.section("Window")
    book.number("diameter", "Supported diameter", unit="length_unit", help=DIAMETER.help)
    help = "Optional: it gives the verdict and the proof pressure."
    book.number("thickness", "Thickness chosen", unit="length_unit", help=help, optional=True)
    book.check(
        "IF(COUNT(thickness,diameter)=2,thickness>=diameter,FALSE)",
        "the thickness: it must be less than the diameter.",
    )
    book.choice("support", "Support", SUPPORTS, help=SUPPORT.help)
    book.number(
        "pressure",
        "Pressure in service",
        unit="pressure_unit",
        help="The difference between its two faces.",
    )
    book.unit("pressure_unit", "Unit of pressure", units.PRESSURE)
    design_check.life_inputs(book)
    with book.aside():
        help = "If the proof test breaks more, the window fails the check. 0.1 is one window in ten."
        book.number("loss_allowed", "Share that a proof test may break", 0.1, PROBABILITY, help=help)
        help = "The exponential law is the more cautious at long lives. Both are shown."
        book.choice("law", "Law for the verdict", tuple(_LAWS), help=help)
        scg_sheet.fit_confidence(book)
        _RIG.settings(book, poisson=False)
        help = "Of the specimens and the window. About 0.22 for soda-lime glass, and 0.17 for fused silica."
        book.number("poisson", "Poisson's ratio", None, POISSON_RANGE, help=help)
        book.unit("stress_unit", "Unit of stress", units.STRESS)
        book.unit("rate_unit", "Unit of stress rate", units.STRESS_RATE)
        data_sheets.load_rate_unit(book)


def _thickness_at(stress: str) -> str:
    """The thickness at which the pressure, with its factor, gives that stress."""
    return f"diameter/10*SQRT(stress_factor*reference_stress/{stress})"


def _thickness(book: Book) -> None:
    """For flaws in the faces, the allowable stress does not depend on the thickness."""
    book.let("pressure_as_stress", "pressure*pressure_unit_si/stress_unit_si")
    window = "pressure_as_stress", "diameter", "diameter/10", "poisson", "support"
    book.call("reference_stress", "STRESS_WINDOW", *window, label="the window")
    service = "design_life", "design_probability", "confidence", SKIP, "size_table"
    book.call("power_bound", "ALLOWABLE_DYNAMIC", *DYNAMIC.data, *service, label="the allowable")
    book.let("power_thickness", rounded_up(_thickness_at("power_bound")))
    book.let("checked_thickness", f"IF({_CHOSEN},thickness,power_thickness)")
    book.let("service_stress", "reference_stress*(diameter/10/checked_thickness)^2")
    service = "design_stress", "design_life", "design_probability", "2*confidence-1", SKIP
    for law, method in _LAWS.items():
        arguments = *DYNAMIC.any_data, *service, method, SKIP, SKIP, "size_table"
        book.call(f"{law}_point", "LIFETIME_DESIGN", *arguments, essential=False)
    book.let("exponential_bound", dashed(bound("exponential_point", "stress", "lower")))
    book.let("exponential_thickness", dashed(rounded_up(_thickness_at("exponential_bound"))))
    book.refuse(
        'AND(law="exponential",NOT(ISNUMBER(exponential_thickness)))',
        "the exponential law: these tests set no bound by it; test more, over a wider range of rates.",
    )
    book.let("least_thickness", _by_law("thickness"))
    book.let("allowable", f"{_by_law('bound')}/stress_factor")


def _by_law(name: str) -> str:
    return f'IF(law="power",power_{name},exponential_{name})'


def _proof_test(book: Book) -> None:
    for law in _LAWS:
        proof = f"pressure*{bound(f'{law}_point', 'proof stress', 'upper')}/service_stress"
        book.let(f"{law}_pressure", dashed(rounded_up(f"({proof})")))
        book.let(f"{law}_loss", dashed(f"1*{estimate(f'{law}_point', 'proof loss')}"))
    book.let("proof_pressure", f'IF({_CHOSEN},{_by_law("pressure")},"–")')
    book.let("loss", f'IF({_CHOSEN},{_by_law("loss")},"–")')
    book.let("loss_percent", dashed("100*loss"))


def _verdict(book: Book) -> None:
    """``verdict`` is PASS, PROOF TEST, FAIL, CONDITIONAL or WITHHELD. ``LAW_outcome`` counts the first 3."""
    for law in _LAWS:
        enough = f"IF(ISNUMBER({law}_thickness),thickness>={law}_thickness,FALSE)"
        provable = f"IF(ISNUMBER({law}_loss),{law}_loss<=loss_allowed,FALSE)"
        book.let(f"{law}_outcome", f"IF({enough},1,IF({provable},2,3))", when=_CHOSEN)
    passed = f'IF(exponential_outcome=1,"PASS","{CONDITIONAL}")'
    outcome = f'CHOOSE({_by_law("outcome")},{passed},"PROOF TEST","FAIL")'
    book.let("verdict", f'IF(withheld,"WITHHELD",{outcome})', when=_CHOSEN)
    chosen = "Your window of {thickness:4} {length_unit}"
    test = "a proof test at {proof_pressure:4} {pressure_unit}"
    passes, doubted, proved, fails, unproved = (
        live(f"{chosen} passes without a proof test."),
        live(f"{chosen} {design_check.only_by('power', 'exponential')}."),
        live(f"{chosen} needs {test}, which breaks about {{loss_percent:2}}% of them."),
        live(f"{chosen} FAILS: {test} would break about {{loss_percent:2}}% of them."),
        live(f"{chosen} FAILS, and the data give no proof pressure."),
    )
    words = f'IF(verdict="PROOF TEST",{proved},IF(ISNUMBER(loss),{fails},{unproved}))'
    words = f'IF(verdict="PASS",{passes},IF(verdict="{CONDITIONAL}",{doubted},{words}))'
    book.let(
        "verdict_words",
        f'IF(withheld,"{NO_VERDICT}",IF({_CHOSEN},{words},"Give a thickness for a verdict."))',
    )
    book.answer(
        "{sureness}, at most {design_probability:%} of the windows fail within {service_life:4} {life_words}"
        " at {pressure:4} {pressure_unit} if they are {diameter:4} {length_unit} across and"
        " {least_thickness:4} {length_unit} thick{factor_words}. {verdict_words}"
    )
    book.headline("Thickness needed without a proof test", "least_thickness", "length_unit")
    book.headline("The same by the exponential law", "exponential_thickness", "length_unit")
    book.headline(
        "Proof pressure to use, if proof tested", 'IF(withheld,"–",proof_pressure)', "pressure_unit"
    )
    rival = f'IF(withheld,"–",{dashed("exponential_pressure")})'
    book.headline("Proof pressure by the exponential law", rival, "pressure_unit")
    book.headline("Share that the proof test breaks", 'IF(withheld,"–",loss_percent)', "%")
    book.headline("Verdict", "verdict", if_blank="needs a thickness")
    book.warn('verdict="FAIL"', "The window is too thin: make it thicker or smaller.")
    book.warn(
        f'AND(verdict="{CONDITIONAL}",NOT(ISNUMBER(exponential_thickness)))',
        "These tests set no bound by the exponential law: run slower tests.",
    )
    book.warn(
        f'AND(verdict="{CONDITIONAL}",ISNUMBER(exponential_thickness))',
        "The window is too thin by the exponential law: use {exponential_thickness:4} {length_unit}, or run"
        " slower tests.",
    )
    book.warn(
        'AND(law="power",verdict="PROOF TEST",exponential_outcome=3)',
        "By the exponential law no practical proof test assures the life: use a thicker window, or run slower"
        " tests.",
    )


def _plate_theory(book: Book) -> None:
    """The deflection is that at the highest pressure that the verdict relies on."""
    book.let("judged_thickness", f"IF({_CHOSEN},thickness,least_thickness)")
    highest = f"IF({_by_law('outcome')}=2,proof_pressure,pressure*stress_factor)*pressure_unit_si"
    stiffness = f"IF(ISNUMBER(youngs_modulus),youngs_modulus*stress_unit_si,{_GLASS:.0E})"
    edge = f'IF(support="{CLAMPED}",1,5)'
    slenderness = "(diameter/2/judged_thickness)^4"
    book.let("sag", f"3/16*(1-poisson)*({edge}+poisson)*{highest}/{stiffness}*{slenderness}")
    book.warn(
        "sag>0.5",
        "The window deflects {sag:2} of its thickness, too far for thin-plate theory: use finite elements.",
    )
    book.warn(
        f"diameter<{THICKEST}*judged_thickness",
        f"The diameter is under {THICKEST} thicknesses, where thin-plate theory understates the stress: use"
        " finite elements.",
    )
    book.warn(f'support="{CLAMPED}"', "Few mounts clamp a window rigidly: check it as simply supported too.")


def _assumptions(book: Book) -> None:
    scg_sheet.reach(book, "power_point")
    book.assume("Cracks grow by the {law} law, under a steady pressure and no other stress.")
    book.assume("The window's faces are finished like the specimens'. Its rim and its mount start no crack.")
    book.assume(
        "Both principal stresses count, independently. From bend bars, that may understate the risk.",
        f'specimen="{BAR}"',
    )
    book.assume("The deflection is checked with the Young's modulus of glass.", "ISBLANK(youngs_modulus)")
    book.assume(f"{design_check.SOUND_PROOF} The same face is in tension.", "ISNUMBER(proof_pressure)")


def _results(book: Book) -> None:
    def row(label: str, unit: str, formula: str) -> list[str]:
        return [label, *(f"={dashed(formula.replace('LAW', law))}" for law in _LAWS), unit]

    life = f"{bound('LAW_point', 'life', 'lower')}/life_scale/life_factor"
    book.panel(
        "The two laws of crack growth, at {confidence:%} confidence",
        ("", "Power", "Exponential", ""),
        [
            row("Thickness needed without a proof test", "{length_unit}", "LAW_thickness"),
            row("Allowable stress", "{stress_unit}", "LAW_bound/stress_factor"),
            row("Life at {checked_thickness:4} {length_unit}, without a proof test", "{life_words}", life),
            row("Its probability of failure", "", bound("LAW_point", "probability", "upper")),
            row("Proof pressure that assures the life", "{pressure_unit}", "LAW_pressure"),
            row("Share broken, best estimate", "%", "100*LAW_loss"),
            row("Share broken, at most", "%", f"100*{bound('LAW_point', 'proof loss', 'upper')}"),
        ],
        (4, 1, 2, 1),
    )
    book.results(
        "The window",
        [
            ("Stress in service at {checked_thickness:4} {length_unit}", "service_stress", "stress_unit"),
            ("Effective area over the specimen's", estimate("power_point", "size ratio"), ""),
            ("Deflection over thickness", "sag", ""),
            ("The material's B_w", estimate("power_point", "B_w"), scg_sheet.B_UNIT),
        ],
    )


def _diagram(book: Book) -> None:
    rows, traces = _POINTS + 1, []
    span = "design_probability", "design_life/1E5", "design_life*10", "2*confidence-1", SKIP, str(_POINTS)
    for colour, (law, method) in enumerate(_LAWS.items()):
        arguments = *DYNAMIC.any_data, '"probability"', *span, method, SKIP, SKIP, "size_table"
        table = book.call(
            f"{law}_line", "LIFETIME_DIAGRAM", *arguments, rows=rows, columns=4, essential=False
        )
        thickness = f'IFERROR({_thickness_at(column_of(table, 3))},"")'
        life = scaled(column_of(table, 1), "1/life_scale/life_factor")
        style = "dashed" if colour else "line"
        traces.append(Trace(f"{law.capitalize()} law", life, thickness, rows, style, colour))
    chosen = Trace("Your window", "service_life", f'IF({_CHOSEN},thickness,"")', style="star", colour=2)
    axes = ("Life ({life_words})", "log"), ("Thickness ({length_unit})", "linear")
    book.chart("Thickness needed without a proof test", *axes, [*traces, chosen])


def example() -> Content:
    return Content(
        example_columns("window"),
        {
            "material": "Polished glass discs (simulated)",
            "environment": "Water, room temperature",
            "diameter": 150.0,
            "thickness": 12.0,
            "service_life": 2.0,
            "pressure": 1.0,
            "pressure_unit": "bar",
            "plate_size": 50.0,
            "load_diameter": 16.0,
            "support_diameter": 40.0,
            "poisson": 0.22,
            "youngs_modulus": 72_000.0,
        },
        "Simulated: N = 20, B_w = 1 MPa²·s, and surface flaws with a modulus of 6 and a characteristic inert"
        " strength of 100 MPa on 200 mm².",
    )


TEMPLATE = Template(
    "window",
    "Window under pressure",
    "From breaking loads at several rates to the thickness and proof pressure of a circular window.",
    layout,
    example,
)
