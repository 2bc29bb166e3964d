"""What the sheets for bars, tubes, discs and rings share: from breaking loads to the allowable for a part."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from brittle_xl.cells import units
from brittle_xl.cells.domains import POSITIVE, Domain
from brittle_xl.core.strength.specimen import FLAWS
from brittle_xl.functions.common import BOUND_CONFIDENCE
from brittle_xl.templates.sheet import Book, Field, Table, estimate, scaled
from brittle_xl.templates.sheet.parts import Input
from brittle_xl.templates.strength import populations, specimen_origins, specimen_part
from brittle_xl.templates.strength.populations import BATCHES, ORIGINS, Sample, either
from brittle_xl.templates.strength.weibull_chart import weibull_chart
from brittle_xl.templates.strength.weibull_check import check_fit, show_fit_check

LENGTH = "length_unit"
DATA = ("stresses", "broke")
"""The names of the columns that are fitted."""
SAMPLE = Sample(*DATA, "kept_origins", "kept_batches")
_KGF_PER_MM2 = units.FORCE["kgf"] * 1e6

OUTCOMES = Field(
    "outcomes", "Outcome", "optional outcome", aliases=("failed", "status"), help="blank means failed."
)


@dataclass(frozen=True)
class Dimension:
    """A length that may be measured on each specimen.

    It names the typed column ``PLURAL``, the setting ``nominal_NAME``, the merged column ``each_NAME`` and
    the mean ``mean_NAME``.
    """

    name: str
    plural: str
    heading: str
    aliases: Sequence[str] = ()
    domain: Domain = POSITIVE
    help: str = ""


OUTER_DIAMETER = Dimension(
    "outer_diameter", "outer_diameters", "Outer diameter", ("od", "diameter", "outside diameter")
)


@dataclass(frozen=True)
class Geometry:
    """A kind of specimen.

    ``fixture`` declares its settings. ``stress`` and ``size`` are a function's name and its arguments: for
    the stress, those after the load; for the effective size, those after the modulus and flaws. Each is used
    under the condition that is its key. ``gauge`` names the region in which a break counts.
    """

    dimensions: Sequence[Dimension]
    fixture: Callable[[Book], None]
    stress: Mapping[str, Sequence[str]]
    size: Mapping[str, Sequence[str]]
    gauge: str
    flaws: Sequence[str] = FLAWS


def specimen_sheet(book: Book, geometry: Geometry) -> None:
    """Declare the inputs, working and results. A template may then add results of its own."""
    book.how_to_use("Fill in the fixture and the part. The other units and the kind of flaw are on Details.")
    _settings(book, geometry)
    book.how_to_use(
        "Paste the breaking loads on the sheet Specimens, one in each row, in place of any example. A blank"
        " dimension takes its nominal value.",
        f"Mark each specimen that broke outside {geometry.gauge}, and name the origins and batches if known.",
        "Check the fit and the chart, then read the allowable above.",
    )
    table = _table(book, geometry)
    _stresses(book, geometry, table)

    traces = specimen_origins.count_failures(book, table, SAMPLE)
    book.call("fit", "WEIBULL_MLE", *DATA, label='"Specimens"')
    book.let("modulus", estimate("fit", "modulus"))
    book.let("characteristic_strength", estimate("fit", "characteristic strength"))
    book.warn_of_notes("fit")
    book.withhold(
        "OR(characteristic_strength*stress_unit_si>1E+10,characteristic_strength*stress_unit_si<1E+6)",
        "A strength of {characteristic_strength:2} {stress_unit} is unusual: check the units.",
    )
    specimen_part.trial_moduli(book)
    either(
        book, "computed_sizes", geometry.size, ("trial_moduli", "flaws"), 3, "the specimen's effective size"
    )
    entered = specimen_origins.entered("specimen", "flaws")
    book.let("specimen_sizes", f'IF({entered}="",computed_sizes,{entered}+0*trial_moduli)', 3)
    sizes = {f"AND(by_origin,{when or 'TRUE'})": call for when, call in geometry.size.items()}
    either(book, "computed_ladder", sizes, specimen_origins.LADDER, specimen_origins.ROWS, essential=False)
    specimen_part.allowables(book, SAMPLE)

    check_fit(book, table, *DATA, SAMPLE.origins)
    weibull_chart(
        book, table, *DATA, "Specimen strength ({stress_unit})", "confidence", traces, SAMPLE.origins
    )
    specimen_part.results(book)
    populations.show_sample(book, SAMPLE)
    in_units = {"characteristic strength": "stress_unit"}
    book.show_fit("Weibull fit of the specimens{pooled_words}", "fit", in_units)
    with book.aside():
        show_fit_check(book)
        populations.show_groups(book)


def _settings(book: Book, geometry: Geometry) -> None:
    with book.aside():
        book.section("Units and flaws")
        book.unit(LENGTH, "Unit of length", units.LENGTH)
        help = "Changing a unit converts no typed number."
        book.unit("stress_unit", "Unit of stress", units.STRESS, help=help)
        book.choice(
            "flaws",
            "Flaws that govern",
            geometry.flaws,
            help="For specimens whose origin does not show the kind of flaw.",
        )
    book.section("Specimen and fixture")
    book.unit("load_unit", "Unit of load", units.FORCE)
    for item in geometry.dimensions:
        label = f"Nominal {item.heading.lower()}"
        book.number(
            f"nominal_{item.name}", label, None, item.domain, unit=LENGTH, help=item.help, optional=True
        )
    geometry.fixture(book)
    specimen_part.settings(book)
    with book.aside():
        _rare_settings(book, geometry)


def _rare_settings(book: Book, geometry: Geometry) -> None:
    book.section("Analysis")
    book.choice(
        "outside_rule",
        f"Breaks outside {geometry.gauge}",
        ("censor", "reject", "count"),
        help="With censor, they count as run-outs at their load.",
    )
    book.inputs.append(
        Input("only_origin", "Analyse only this origin", help="Optional: other origins are then censored.")
    )
    book.number(
        "entered_size",
        "Specimen's effective size",
        unit=specimen_part.SIZE_UNIT,
        help="Optional: it replaces the computed size.",
        optional=True,
    )
    book.argument(BOUND_CONFIDENCE, "Confidence of the allowables", help="One-sided.")


def _table(book: Book, geometry: Geometry) -> Table:
    loads = ("force", "breaking load", "fracture load", "failure load", "peak load", "max load", "p")
    dimensions = [
        Field(d.plural, d.heading, "optional number", unit=LENGTH, domain=d.domain, aliases=d.aliases)
        for d in geometry.dimensions
    ]
    return book.table(
        "specimens",
        "Specimens",
        [
            Field(
                "loads", "Load", "censored number", unit="load_unit", aliases=loads, help="the total force."
            ),
            *dimensions,
            OUTCOMES,
            Field(
                "locations",
                "Broke",
                "text",
                choices=("inside", "outside"),
                aliases=("location",),
                help=f"inside (or blank) or outside {geometry.gauge}.",
            ),
            ORIGINS,
            BATCHES,
            Field(
                "loading_rates",
                "Loading rate",
                "text",
                aliases=("load rate", "rate", "crosshead speed", "test speed"),
                help="for the record, in any one unit.",
            ),
            Field(
                "reported_stresses",
                "Reported strength",
                "text",
                aliases=("strength", "stress", "mor", "modulus of rupture", "festigkeit", "biegefestigkeit"),
                help="the test machine's own value, in any unit. It is only a check of the fixture.",
            ),
        ],
    )


def _stresses(book: Book, geometry: Geometry, table: Table) -> None:
    rows = table.rows
    stray = '(used_locations<>"")*(used_locations<>"inside")*(used_locations<>"outside")'
    book.check(
        f"SUMPRODUCT({stray})>0", '"Specimens": under Broke, type inside or outside, or leave it blank.'
    )
    book.let("outside_count", 'SUMPRODUCT(--(used_locations="outside"))')
    book.let("kept_loads", 'IF((used_locations="outside")*(outside_rule="reject"),"",used_loads)', rows)
    for item in geometry.dimensions:
        nominal, column, each = f"nominal_{item.name}", f"used_{item.plural}", f"each_{item.name}"
        book.prompt(
            f"AND(ISBLANK({nominal}),COUNT({column})<specimens_count)",
            f'Fill in "Nominal {item.heading.lower()}", or measure it on every specimen.',
        )
        book.let(each, f'IF(ISNUMBER(kept_loads),IF(ISNUMBER({column}),{column},{nominal}),"")', rows)
        book.let(f"mean_{item.name}", f"AVERAGE({each})")
        book.withhold(
            f"MAX({each})>1.25*MIN({each})",
            f"{item.heading} varies by over 25%, but the fit takes the specimens as alike: correct it, or fit"
            " each size alone.",
        )
    book.let("to_stress", "load_unit_si/length_unit_si^2/stress_unit_si")
    either(
        book, "raw_stresses", geometry.stress, ("kept_loads",), rows, "the loads and dimensions", notes=True
    )
    book.withhold('LEFT(raw_stresses_notes,2)<>"OK"', "Stresses: {raw_stresses_notes}.")
    book.withhold(
        "MAX(used_loading_rates)>10*MIN(used_loading_rates)",
        "The loading rates differ over tenfold, which can change the strength: fit each rate alone.",
    )
    book.warn(
        'AND(outside_count>0,outside_rule="reject")',
        'Breaks outside are left out ({outside_count}): choose "censor" on Details to use them.',
    )
    book.assume(
        "A break outside the gauge shows only that the gauge was that strong.",
        'AND(outside_count>0,outside_rule="censor")',
    )
    book.assume("The material is linear elastic, and the effective size is that of the mean dimensions.")
    book.let("stresses", scaled("raw_stresses", "to_stress"), rows)
    gauged = 'IF((used_locations="outside")*(outside_rule="censor"),0,used_outcomes)'
    book.let("gauge_broke", f'IF(ISNUMBER(kept_loads),{gauged},"")', rows)
    table.show("Stress", "stresses", "stress_unit")
    _compare_with_reported(book)


def _compare_with_reported(book: Book) -> None:
    """The column keeps no unit, so that no lab file is refused for it. It may agree in any unit of stress."""
    paired = "ISNUMBER(stresses)*ISNUMBER(used_reported_stresses)*(used_reported_stresses<>0)"
    ratio = f"MEDIAN(IF({paired},ABS(stresses/used_reported_stresses)))"
    book.let("over_reported", f'IFERROR({ratio},"")', when="COUNT(used_reported_stresses)>0")
    sizes = ",".join(f"{size:.6G}" for size in (*units.STRESS.values(), _KGF_PER_MM2))
    book.withhold(
        f"IF(ISNUMBER(over_reported),MIN(ABS(LN(over_reported*stress_unit_si/{{{sizes}}})))>0.05)",
        "The computed stresses are {over_reported:3} times the reported strengths: check the fixture, the"
        " dimensions and the units, or clear that column.",
    )


def youngs_modulus(book: Book, help: str) -> None:
    with book.aside():
        book.number("youngs_modulus", "Young's modulus", unit="stress_unit", help=help, optional=True)
