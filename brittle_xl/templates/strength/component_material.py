"""The material of a component: from specimens, with their origins and batches, or from entered parameters."""

from collections.abc import Iterator
from contextlib import contextmanager

from brittle_xl.cells.domains import NON_NEGATIVE, POSITIVE
from brittle_xl.core.stats.weibull_origins import FLAW_KINDS, MOST_ORIGINS
from brittle_xl.functions.common import BOUND_CONFIDENCE
from brittle_xl.functions.weibull.groups import ONE_POPULATION
from brittle_xl.templates.sheet import Book, Field, Table, estimate
from brittle_xl.templates.sheet.book import DETAILS, NO_VALUE
from brittle_xl.templates.strength import populations, specimen_part
from brittle_xl.templates.strength.component_tables import BOTH, SIZE_UNIT, shortfall
from brittle_xl.templates.strength.populations import Sample, origin_column
from brittle_xl.templates.strength.specimen_sheet import OUTCOMES

TESTED, ENTERED = 'material_from="specimen strengths"', 'material_from="entered parameters"'
SAMPLE = Sample("used_strengths", "used_outcomes", "used_origins", "used_batches")
SIZE_RATIOS = ("size_ratios", "size_kinds", "size_moduli")
MODEL = ("model", "first_flaws", "shetty", "flaw_poisson")
FACE_MODEL = ("model", '"surface"', "shetty")

_COMPUTED = f"AND({TESTED},ISBLANK(entered_size))"
_BARS, _DISCS = (f'AND({_COMPUTED},specimen="{kind}")' for kind in ("bend bar", "ring on ring"))
_LENGTHS = {
    "bend bar": {
        "bar_width": "width",
        "bar_depth": "depth",
        "span": "outer span",
        "inner_span": "inner span",
    },
    "ring on ring": {
        "plate_thickness": "thickness",
        "load_diameter": "load ring diameter",
        "support_diameter": "support ring diameter",
        "plate_size": "diameter",
    },
}
_LADDER = (0.12, 0.25, 0.5, 0.8, 1, 1.25, 1.8, 2.8, 4.5, 8)
"""The moduli at which the effective sizes are worked out, over the pooled modulus."""


def settings(book: Book) -> None:
    book.section("Specimens")
    book.argument(BOUND_CONFIDENCE, "Confidence of the allowable", help="One-sided.")
    book.choice(
        "specimen", "Kind of specimen", tuple(_LENGTHS), help="For another, enter its effective size."
    )
    for (kind, lengths), whose in zip(_LENGTHS.items(), ("bend bar", "disc"), strict=True):
        for name, label in lengths.items():
            domain = NON_NEGATIVE if name == "inner_span" else POSITIVE
            book.number(
                name, f"{whose.capitalize()}'s {label}", None, domain, unit="length_unit", optional=True
            )
            book.prompt(
                f'AND({_COMPUTED},specimen="{kind}",ISBLANK({name}))',
                f"Fill in the {whose}'s {label}, or the specimens' effective size, on the sheet {DETAILS}.",
            )
    book.prompt(f"AND({_DISCS},ISBLANK(poisson))", f"Fill in Poisson's ratio on the sheet {DETAILS}.")
    help = "In place of the dimensions. Work it out by the model that the part uses."
    book.number("entered_size", "Other specimens: effective size", unit=SIZE_UNIT, help=help, optional=True)
    help = f'With the effective size, for "{BOTH}" flaws.'
    book.number(
        "entered_area", "Other specimens: effective area", unit="{length_unit}²", help=help, optional=True
    )
    book.prompt(
        f'AND({TESTED},flaws="{BOTH}",COUNT(entered_size,entered_area)=1)',
        f"Fill in both the specimens' effective size and their effective area on the sheet {DETAILS}, or"
        " neither.",
    )
    book.number(
        "part_edge_length",
        "Part's effective edge length",
        None,
        NON_NEGATIVE,
        unit="length_unit",
        help="If some bend bars broke from an edge: the part's edges near its peak stress; 0 if it has none.",
        optional=True,
    )
    _entered_settings(book)


def _entered_settings(book: Book) -> None:
    book.section("Entered parameters")
    book.number("entered_modulus", "Entered: Weibull modulus", optional=True)
    help = f"For a size of 1 {SIZE_UNIT}."
    book.number("entered_scale", "Entered: scale factor", unit="stress_unit", help=help, optional=True)
    book.number(
        "entered_threshold",
        "Entered: threshold",
        None,
        NON_NEGATIVE,
        unit="stress_unit",
        help="Blank for two parameters.",
        optional=True,
    )
    help = f'For "{BOTH}" flaws. The lines above are then those of the volume.'
    book.number("entered_surface_modulus", "Entered: modulus of the surface", help=help, optional=True)
    help = "For an area of 1 {length_unit}²."
    book.number(
        "entered_surface_scale",
        "Entered: scale factor of the surface",
        unit="stress_unit",
        help=help,
        optional=True,
    )
    book.prompt(
        f"AND({ENTERED},COUNT(entered_modulus,entered_scale)<2)",
        f"Fill in the Weibull modulus and scale factor on the sheet {DETAILS}.",
    )
    surface = "COUNT(entered_surface_modulus,entered_surface_scale)"
    book.prompt(
        f'AND({ENTERED},flaws="{BOTH}",{surface}<2)',
        f'Fill in the modulus and scale factor of the surface on the sheet {DETAILS}, or change "Flaws that'
        ' govern".',
    )
    book.withhold(
        f'AND({ENTERED},flaws<>"{BOTH}",{surface}>0)',
        f'The parameters of the surface are not used: choose "{BOTH}" flaws, or clear them.',
    )
    book.warn(
        f"AND({TESTED},COUNT(entered_modulus,entered_scale,entered_threshold)+{surface}>0)",
        'The entered parameters are not used: clear them, or change "Material from".',
    )


@contextmanager
def _while_tested(book: Book) -> Iterator[None]:
    """The cautions and assumptions declared inside apply only to a material from specimens."""
    lists = book.warnings, book.objections, book.assumptions, book.faults
    starts = [len(texts) for texts in lists]
    yield
    for texts, start in zip(lists, starts, strict=True):
        texts[start:] = [f'IF({TESTED},{text},"")' for text in texts[start:]]


def material(book: Book) -> None:
    """Name the modulus and scale factor of the first table and of the surface, and the `SIZE_RATIOS`."""
    strengths = Field(
        "strengths",
        "Strength",
        "censored number",
        unit="stress_unit",
        aliases=("failure stress", "fracture stress"),
    )
    table = book.table(
        "specimens",
        "Specimens",
        [strengths, OUTCOMES, populations.ORIGINS, populations.BATCHES],
        fewest=f"IF({TESTED},2,0)",
        help="For a service life, these must be inert strengths.",
        when=TESTED,
    )
    book.let("first_flaws", 'IF(flaws="surface","surface","volume")')
    book.let("from_bars", _BARS)
    book.let("from_discs", _DISCS)
    book.let("both_kinds", f'flaws="{BOTH}"')
    book.let("flaw_poisson", 'IF(ISNUMBER(poisson),poisson,"")')
    with _while_tested(book):
        book.call("fit", "WEIBULL_MLE", SAMPLE.values, SAMPLE.failed, label='"Specimens"', when=TESTED)
        book.warn_of_notes("fit")
        populations.fit_origins(book, SAMPLE)
        populations.compare_batches(book, SAMPLE)
        book.let("summed", "mixed")
        populations.state_model(book)
        _check_fit(book, table)
        _size_ratios(book)
        _parameters(book, table)
    for name, row in (("modulus", 1), ("surface_modulus", 2)):
        when = "both_kinds" if row == 2 else ""
        book.let(name, f"IF({TESTED},INDEX(kind_moduli,{row}),entered_{name})", when=when)
    book.let("scale_factor", f"IF({TESTED},fitted_scale,entered_scale)")
    book.let("surface_scale", f"IF({TESTED},INDEX(kind_scales,2),entered_surface_scale)", when="both_kinds")
    book.let("threshold", f"IF({TESTED},0,SUM(entered_threshold))")


def _check_fit(book: Book, table: Table) -> None:
    """With several origins each strength is replaced by its summed risk, which is Weibull if they fit."""
    arguments = SAMPLE.values, SAMPLE.origins, SAMPLE.values, SAMPLE.failed
    p = book.call(
        "fitted_probabilities",
        "WEIBULL_COMBINED_PROBABILITY",
        *arguments,
        rows=table.rows,
        when="mixed",
        essential=False,
    )
    risks = f'IF(ISNUMBER({p}),IF({p}<1E-8,{p}+1E-300,-LN(1+1E-15-{p})),"")'
    book.let("tested_values", f"IF(mixed,{risks},{SAMPLE.values})", table.rows)
    book.call("fit_check", "FIT_TEST", "tested_values", SAMPLE.failed, when=TESTED, essential=False)
    for name, row in (("fit_p", "Anderson-Darling p"), ("tail_p", "weak tail p")):
        book.let(name, f'IFERROR({estimate("fit_check", row)},"{NO_VALUE}")', when=TESTED)
    book.withhold(
        "MIN(1,fit_p,tail_p)<=0.05",
        "The specimens do not fit a Weibull distribution: look for several origins or batches, starting"
        " with the weakest specimens.",
    )


def _specimen_sizes(book: Book, name: str, moduli: str, kinds: str, rows: int) -> None:
    """Bend bars count at their gauge section, and are the same by every model."""
    bar = *_LENGTHS["bend bar"], 'IF(inner_span>0,"gauge","span")'
    disc = *_LENGTHS["ring on ring"], "poisson", "", "model", "", "shetty"
    planar = f'IF({kinds}="edge","surface",{kinds})'
    book.call(
        f"{name}_bar", "EFFECTIVE_BAR", moduli, kinds, *bar, rows=rows, label="the bend bar", when="from_bars"
    )
    book.call(
        f"{name}_disc",
        "EFFECTIVE_RING_ON_RING",
        moduli,
        planar,
        *disc,
        rows=rows,
        label="the disc",
        when="from_discs",
    )
    entered = f'IF(({kinds}="surface")*both_kinds,entered_area,entered_size)'
    book.let(name, f"IF({_BARS},{name}_bar,IF({_DISCS},{name}_disc,{entered}))", rows, when=TESTED)


def _size_ratios(book: Book) -> None:
    """The sizes of specimen and part for each kind of flaw along the ladder; 0 if it does not count."""
    steps, rows = len(_LADDER), len(_LADDER) * len(FLAW_KINDS)
    ladder = ";".join([";".join(map(str, _LADDER))] * len(FLAW_KINDS))
    book.let("size_moduli", f"{estimate('fit', 'modulus')}*{{{ladder}}}", rows, when=TESTED)
    kinds = ";".join(f'"{kind}"' for kind in FLAW_KINDS for _ in range(steps))
    book.let("size_kinds", f"{{{kinds}}}", rows)
    _specimen_sizes(book, "own_ladder", "size_moduli", "size_kinds", rows)

    def own(kind: str) -> str:
        return f'IF(size_kinds={kind},size_moduli,"")'

    first = "table_sizes", "part_stresses", own("first_flaws"), "", "", *MODEL
    book.call("first_ladder", "EFFECTIVE_ELEMENTS", *first, rows=rows, label='"Elements"', when=TESTED)
    faces = "used_face_areas", "face_stresses", own('"surface"'), "", "", *FACE_MODEL
    when = f"AND({TESTED},both_kinds)"
    book.call("face_ladder", "EFFECTIVE_ELEMENTS", *faces, rows=rows, label='"Surface"', when=when)
    lower = "face_ladder*(MAX(face_stresses)/peak_stress)^size_moduli+1E-200"
    sizes = f'IF(size_kinds=first_flaws,first_ladder,IF((size_kinds="surface")*both_kinds,{lower},0))'
    edges = f"IF({_BARS},N(part_edge_length),0)"
    whole = f'IF(size_kinds="edge",{edges},copies*{shortfall("size_moduli")}*{sizes})'
    book.let("part_ladder", whole, rows, when=TESTED)
    book.let("size_ratios", "part_ladder/own_ladder", rows, when=TESTED)

    def seen(kind: str) -> str:
        return f'COUNTIF({origin_column("flaws")},"{kind}")>0'

    book.refuse(
        "AND(has_origins,SUM("
        f'({origin_column("flaws")}="not known")+({origin_column("flaws")}=first_flaws)'
        f'+({origin_column("flaws")}="surface")*both_kinds+({origin_column("flaws")}="edge")*{edges})=0)',
        "the flaws: no specimen broke from the {flaws} flaws that are counted. Choose the kind that the"
        " origins name; for edges of bend bars, give the part's effective edge length on Details.",
    )
    for kind, other in (("volume", "surface"), ("surface", "volume")):
        book.withhold(
            f'AND({seen(kind)},flaws="{other}")',
            f'Some specimens broke from {kind} flaws, which are not counted: choose "{BOTH}" flaws.',
        )
        book.assume(
            f"No specimen broke from a {kind} flaw, so the part is taken to have none that matter.",
            f"AND(has_origins,NOT({seen(kind)}),NOT({seen('not known')}))",
        )
    book.withhold(
        f"AND({seen('edge')},NOT(AND({_BARS},ISNUMBER(part_edge_length))))",
        "Some specimens broke from an edge: for bend bars fill in the part's effective edge length on the"
        f" sheet {DETAILS}; for others mark them as censored.",
    )
    book.assume(
        "Flaws of unknown kind may lie in the volume or on the surface: whichever gives more risk is used.",
        f"AND(both_kinds,OR(NOT(has_origins),{seen('not known')}))",
    )
    book.assume("Only {flaws} flaws cause failure.", "AND(NOT(both_kinds),NOT(has_origins))")
    book.assume(
        "The specimens' entered effective size is by the same model as the part.", f"NOT({_COMPUTED})"
    )


def _parameters(book: Book, table: Table) -> None:
    """Of each kind of flaw, the origin with the most risk as loaded gives the parameters that are shown."""
    alike = f'IF(ISNUMBER({SAMPLE.values}),"{ONE_POPULATION}","")'
    book.let("part_origins", f"IF(has_origins,used_origins,{alike})", table.rows)
    arguments = SAMPLE.values, "part_origins", "peak_stress", SAMPLE.failed, *SIZE_RATIOS, str(MOST_ORIGINS)
    book.call(
        "origin_risks",
        "WEIBULL_ORIGIN_RISKS",
        *arguments,
        rows=MOST_ORIGINS + 1,
        label="the origins",
        when=TESTED,
    )
    flaws, shares = (origin_column(heading, "origin_risks") for heading in ("flaws", "share of risk"))
    book.let("two_kinds", 'IF({1;0},first_flaws,"surface")', 2)
    for row, name in enumerate(("first", "surface"), 1):
        own = f'(({flaws}=INDEX(two_kinds,{row}))+({flaws}="not known"))'
        book.let(
            f"{name}_origins",
            f"IF(ISNUMBER({shares}),{own}*({shares}+1E-300),0)",
            MOST_ORIGINS + 1,
            when=TESTED,
        )
        book.let(f"{name}_row", f"MAX(2,MATCH(MAX({name}_origins),{name}_origins,0))", when=TESTED)
        book.let(
            f"{name}_weight",
            f"IF(MAX({name}_origins)>0,SUM({name}_origins)/MAX({name}_origins),0)",
            when=TESTED,
        )
    for name, heading in (("kind_moduli", "modulus"), ("kind_strengths", "characteristic strength")):
        column = origin_column(heading, "origin_risks")
        book.let(name, f"IF({{1;0}},INDEX({column},first_row),INDEX({column},surface_row))", 2, when=TESTED)
    _specimen_sizes(book, "kind_sizes", "kind_moduli", "two_kinds", 2)
    book.let("kind_scales", "kind_strengths*kind_sizes^(1/kind_moduli)", 2, when=TESTED)
    book.let("fitted_scale", "INDEX(kind_scales,1)", when=TESTED)


def show_origins(book: Book) -> None:
    populations.origin_panel(
        book,
        "The specimens by origin, each with the others censored; shares are as loaded",
        lambda rank, heading: populations.origin_cell(rank, heading, "origin_risks"),
    )
    book.results(
        "Checks of the specimens",
        [
            ("Fit: Anderson-Darling p", specimen_part.if_given("fit_p"), ""),
            ("Fit of the weakest specimens: p", specimen_part.if_given("tail_p"), ""),
            ("Batches alike: p", f'IFERROR({estimate("batch_test", "p-value")},"{NO_VALUE}")', ""),
        ],
    )
