"""Finite-element stresses and a material in; the part's probability of failure and allowable load out."""

from brittle_xl.cells import units
from brittle_xl.cells.domains import Domain
from brittle_xl.core.strength.orientation import MODELS
from brittle_xl.core.strength.specimen import FLAWS
from brittle_xl.functions.strength.arguments import POISSON
from brittle_xl.functions.strength.flaw_model import SHETTY
from brittle_xl.templates.sheet import (
    Book,
    Content,
    Table,
    Template,
    Trace,
    estimate,
    example_columns,
    live,
    scaled,
)
from brittle_xl.templates.sheet.wording import sureness
from brittle_xl.templates.strength import component_life, component_material, component_tables, specimen_part
from brittle_xl.templates.strength.component_life import SERVING
from brittle_xl.templates.strength.component_material import (
    ENTERED,
    FACE_MODEL,
    MODEL,
    SAMPLE,
    SIZE_RATIOS,
    TESTED,
)
from brittle_xl.templates.strength.component_mesh import MeshRecord
from brittle_xl.templates.strength.component_multiaxial import PART, criteria, multiaxial
from brittle_xl.templates.strength.component_tables import BOTH, FACES, SIZE_UNIT, STEEPEST
from brittle_xl.templates.strength.specimen_part import if_given

_CURVE = (1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.1, 0.5)
_SURFACE = *FACES, "surface_modulus", "surface_scale"


def layout(book: Book) -> None:
    book.how_to_use(
        "Import the mesh with its stresses under the service load (.vtu, .vtk or .frd). Or paste the"
        " elements' sizes and stresses on the sheet Elements, and fill in the true peak stress.",
        "Give the material as specimen strengths, which gives a confidence bound, or as entered parameters.",
        "The load factor multiplies every stress, so the analysis must be linear.",
    )
    mesh = MeshRecord.among(book)
    _settings(book)
    elements, faces = component_tables.tables(book, mesh)
    component_material.material(book)
    component_tables.whole_part(book, elements, faces)
    _at_once(book, elements, faces, bool(mesh))
    component_life.life(book)
    book.let("steepest_rise", str(STEEPEST))
    component_tables.check_fineness(book)
    _answer(book)
    _chart(book)
    _risks(book)
    if mesh:
        mesh.show(book)
    else:
        _worst_rows(book)
    with book.aside():
        _details(book)
        component_material.show_origins(book)
        criteria(book, elements)
        multiaxial(book, elements)


def _settings(book: Book) -> None:
    book.unit(
        "stress_unit", "Unit of stress", units.STRESS, help="For every sheet. It converts no typed number."
    )
    book.unit("length_unit", "Unit of length", units.LENGTH)
    book.choice(
        "flaws",
        "Flaws that govern",
        (*FLAWS, BOTH),
        help="Pasted elements are volumes or areas accordingly. For both, the areas go on the sheet Surface.",
    )
    book.number(
        "copies", "Copies of the model in the part", 1.0, Domain(0, whole=True), help="4 for a quarter model."
    )
    book.number(
        "true_peak",
        "True peak stress",
        unit="stress_unit",
        help="For a table of elements: the greatest principal stress at the solver's nodes.",
        optional=True,
    )
    specimen_part.design_probability(book)
    book.number(
        "service_life", "Service life", unit="life_unit", help="Blank for fast fracture only.", optional=True
    )
    book.choice("material_from", "Material from", ("specimen strengths", "entered parameters"))
    with book.aside():
        component_material.settings(book)
        component_life.settings(book)
        book.section("Stresses in several directions")
        book.choice("model", "Model", MODELS, help="It applies to the specimens and to the part alike.")
        book.argument(SHETTY, "Shetty's constant")
        help = "For discs, batdorf (0.25 if blank) and the strain-energy criterion."
        book.number("poisson", "Poisson's ratio", None, POISSON.domain, help=help, optional=True)
        book.section("Deterministic criteria (optional)")
        book.number("tensile", "Tensile strength", unit="stress_unit", optional=True)
        book.number(
            "compressive",
            "Compressive strength",
            unit="stress_unit",
            help="A positive number.",
            optional=True,
        )


def _at_once(book: Book, elements: Table, faces: Table, condensed: bool) -> None:
    material = "modulus", "scale_factor"
    options = "threshold", "design_probability", "", *MODEL
    book.call("component", "WEIBULL_COMPONENT", *PART, *material, *options, *_SURFACE, label='"Elements"')
    book.call(
        "shares", "WEIBULL_COMPONENT_SHARES", *PART, "modulus", "threshold", "", *MODEL, rows=elements.rows
    )
    arguments = *FACES, "surface_modulus", "", "", *FACE_MODEL
    book.call("face_shares", "WEIBULL_COMPONENT_SHARES", *arguments, rows=faces.rows, when="both_kinds")
    if not condensed:
        elements.show("Greatest principal", "greatest", "stress_unit")
        elements.show("Share of risk", "shares")
        faces.show("Share of risk", "face_shares")

    listed = ";".join(f"{p:g}".upper() for p in _CURVE)
    points, rows = book.let("curve_probabilities", f"{{{listed}}}", len(_CURVE)), len(_CURVE)
    book.call(
        "curve",
        "WEIBULL_COMPONENT_LOAD",
        *PART,
        *material,
        points,
        "threshold",
        "",
        *MODEL,
        rows=rows,
        essential=False,
    )
    loads = *_SURFACE, points, "", "", *FACE_MODEL
    book.call("face_curve", "WEIBULL_COMPONENT_LOAD", *loads, rows=rows, when="both_kinds", essential=False)

    ratios, kinds, moduli = SIZE_RATIOS
    sized = moduli, ratios, "confidence", SAMPLE.failed, "part_origins", kinds, SAMPLE.batches
    bounded = "WEIBULL_PART_ALLOWABLE", SAMPLE.values
    book.call("allowable", *bounded, "design_probability", *sized, when=TESTED, notes=True)
    book.call("curve_bound", *bounded, points, *sized, rows=rows, when=TESTED, essential=False)
    for name, function, at in (
        ("summed_probability", "PROBABILITY", "peak_stress"),
        ("summed_strength", "STRENGTH", "design_probability"),
    ):
        data = SAMPLE.values, "part_origins", at, SAMPLE.failed, "", "", *SIZE_RATIOS
        book.call(name, f"WEIBULL_COMBINED_{function}", *data, label="the origins", when=TESTED)
    book.let(
        "failure_probability",
        f"IF({TESTED},summed_probability,{estimate('component', 'probability of failure')})",
    )
    book.let(
        "load_factor", f"IF({TESTED},summed_strength/peak_stress,{estimate('component', 'load factor')})"
    )
    book.let("allowable_factor", f"IF({TESTED},allowable/peak_stress,load_factor)")

    share = f"IF(both_kinds,N({estimate('component', 'surface share')}),0)"
    for name, part, when in (("first", f"(1-{share})", ""), ("surface", share, "both_kinds")):
        risk = f"{estimate('component', 'risk of rupture')}*{part}*IF({TESTED},{name}_weight,1)"
        book.let(f"{name}_risk", risk, when=when)
        probability = f"IF({name}_risk<1E-6,{name}_risk,1-EXP(-{name}_risk))"
        book.let(f"{name}_probability", probability, when=f"ISNUMBER({name}_risk)")


def _answer(book: Book) -> None:
    book.let("governing_factor", f"IF({SERVING},service_factor,allowable_factor)")
    sureness(book)
    confident = live("{sureness}, at most")
    book.let("basis_words", f'IF({TESTED},{confident},"As a best estimate,")')
    book.let("life_words", f'IF({SERVING},{live("within {service_life:4} {life_unit}")},"in fast fracture")')
    book.let(
        "verdict", 'IF(governing_factor<1,"is TOO HIGH",IF(withheld,"gets no verdict yet","is within that"))'
    )
    book.answer(
        "{basis_words} {design_probability:%} of the parts fail {life_words} at {governing_factor:4}"
        " times the analysed load. The analysed load {verdict}."
    )
    book.headline("Allowable load factor ({design_probability:%} fail)", "governing_factor")
    book.headline("Allowable peak stress", "governing_factor*peak_stress", "stress_unit")
    book.headline(
        "Probability of failure as loaded, best estimate",
        f"IF({SERVING},service_probability,failure_probability)",
    )
    book.warn(
        "governing_factor<1", "The analysed load is above the allowable: lower it, or strengthen the part."
    )
    book.warn(
        ENTERED,
        "Entered parameters are taken as exact, so there is no confidence bound: give specimens for one.",
    )
    book.warn(
        "load_factor>1000", "The load factor is over 1,000: check the units of the stresses and the sizes."
    )
    book.warn("design_probability>0.5", "Give the probability of failure: for 99% reliability, type 0.01.")
    book.warn(
        f'AND(ISNUMBER(FIND("compression",{estimate("component", "notes")})),COUNT(tensile,compressive)<2)',
        "Compression is over 8 times the tension, and adds no risk here: fill in the tensile and"
        " compressive strength on Details.",
    )
    book.assume("The stresses are in proportion to the load, and compression alone breaks nothing.")
    book.assume('Stresses in several directions combine by the model "{model}".')
    book.assume(
        "The allowable is extrapolated below the weakest specimen.",
        f"IF({TESTED},allowable<MIN(used_strengths))",
    )


def _chart(book: Book) -> None:
    points, rows = "curve_probabilities", len(_CURVE)

    def seen(name: str, curve: str) -> str:
        return f'IF(IF({TESTED},N({name}_weight),1)>0,{curve},"")'

    def as_loaded(probability: str) -> str:
        return f'IF(N({probability})>1E-12,{probability},"")'

    book.let("first_name", 'IF(flaws="surface","Surface flaws","Volume flaws")')
    book.let("surface_name", 'IF(both_kinds,"Surface flaws","")')
    book.let("service_name", f'IF({SERVING},"After the life","")')
    book.chart(
        "Probability of failure against load",
        ("Load factor", "log"),
        ("Probability of failure", "log"),
        [
            Trace("{first_name}", seen("first", "curve"), points, rows, "line"),
            Trace("{surface_name}", seen("surface", "face_curve"), points, rows, "line", 5),
            Trace("{confidence:%} bound", scaled("curve_bound", "1/peak_stress"), points, rows, "dashed"),
            Trace("Allowable", "governing_factor", "design_probability", style="star", colour=2),
            Trace("As loaded", "1", as_loaded("failure_probability"), colour=1),
            Trace("{service_name}", "1", as_loaded("service_probability"), style="squares", colour=3),
        ],
    )


def _risks(book: Book) -> None:
    at_once = {
        "volume": 'IF(flaws="surface","",first_probability)',
        "surface": 'IF(flaws="surface",first_probability,surface_probability)',
    }
    risk = "IF(service_probability<1E-6,service_probability,-LN(1+1E-15-service_probability))"
    book.let("service_risk", risk, when=f"IF({SERVING},service_probability<0.999999)")
    later = {"volume": "1-service_share", "surface": "service_share"}
    for kind, probability in at_once.items():
        book.let(f"{kind}_at_once", probability)
        share = f'IF(both_kinds,IFERROR({later[kind]},""),IF(flaws="{kind}",1,""))'
        book.let(f"{kind}_later_share", share, when=SERVING)
        risk = f"{kind}_later_share*service_risk"
        book.let(
            f"{kind}_in_service",
            f"IF({risk}<1E-6,{risk},1-EXP(-{risk}))",
            when=f"COUNT({kind}_later_share,service_risk)=2",
        )
    book.let("kind_words", f'IF(AND({TESTED},both_kinds,NOT(has_origins)),", if all are of this kind","")')
    rows = [
        ("Failure from volume flaws{kind_words}", "volume_at_once", "volume_in_service"),
        ("Failure from surface flaws{kind_words}", "surface_at_once", "surface_in_service"),
        ("Probability of failure as loaded", "failure_probability", "service_probability"),
        ("Load factor for {design_probability:%} to fail", "load_factor", "service_estimate"),
        (
            "The same, lower {confidence:%} bound",
            f'IF({TESTED},allowable_factor,"")',
            f'IF({TESTED},service_factor,"")',
        ),
    ]
    book.panel(
        "The risk: best estimates, and the bound",
        ("", "Fast fracture", "Within the life"),
        [[label, *(f"={if_given(name)}" for name in names)] for label, *names in rows],
        (4, 2, 2),
    )


def _worst_rows(book: Book) -> None:
    rows = []
    for rank in range(1, 4):
        share = f"LARGE(shares,{rank})"
        place = f"{rank}-SUMPRODUCT(ISNUMBER(shares)*(shares>{share}))"
        tied = f"SMALL(IF(shares={share},ROW(sizes)-MIN(ROW(sizes))+1),{place})"
        row = book.let(f"worst_row_{rank}", f'IFERROR(IF({share}>0,{tied},""),"")')
        cells = [row, *(f"INDEX({column},{row})" for column in ("used_elements_id", "greatest", "shares"))]
        rows.append([f'=IF(ISNUMBER({row}),{cell},"")' for cell in cells])
    headings = ("Row", "Element", "Greatest stress ({stress_unit})", "Share of risk")
    book.panel("Where the risk lies: the elements with the most", headings, rows, (2, 2, 2, 2))


def _details(book: Book) -> None:
    first = '{stress_unit} {length_unit}^({IF(flaws="surface",2,3)}/m)'
    book.results(
        "The material and the part: best estimates",
        [
            ("{first_name}: Weibull modulus", "modulus", ""),
            ("Their scale factor", "scale_factor", first),
            ("Their effective size", estimate("component", "effective size"), SIZE_UNIT),
            ("Added surface flaws: Weibull modulus", if_given("surface_modulus"), ""),
            ("Their scale factor", if_given("surface_scale"), "{stress_unit} {length_unit}^(2/m)"),
            ("Crack growth exponent N", if_given("exponent"), ""),
            ("Peak tensile stress in the table", "peak_stress", "stress_unit"),
            ("Factor on the risk for the true peak", "peak_allowance", ""),
        ],
    )
    book.paragraph("Allowable", "allowable_notes")


def example() -> Content:
    tests = {
        "test_first": [1.0, 1.0],
        "test_second": [0.0, 1.0],
        "test_moduli": [12.0, 11.0],
        "test_scales": [850.0, 820.0],
    }
    return Content(
        example_columns("component_reliability") | tests,
        {
            "material": "Simulated silicon nitride rotor disc",
            "true_peak": 145.1,
            "bar_width": 4.0,
            "bar_depth": 3.0,
            "span": 40.0,
            "inner_span": 20.0,
            "tensile": 400.0,
            "compressive": 3000.0,
            "poisson": 0.27,
        },
        "Simulated: the flexure example's bars, invented biaxial parameters, and the elastic stresses of a"
        " disc 160 mm across and 10 mm thick, with a 30 mm bore, at 28,000 rpm.",
    )


TEMPLATE = Template(
    "component_reliability",
    "Component reliability",
    "From a finite-element mesh and a Weibull material to the allowable load.",
    layout,
    example,
)
