"""The end of a specimen sheet: the size effect, and the allowable for the user's part."""

from brittle_xl.cells.domains import NON_NEGATIVE, POSITIVE, PROBABILITY
from brittle_xl.templates.sheet import Book, live
from brittle_xl.templates.sheet.book import NO_VALUE
from brittle_xl.templates.sheet.wording import sureness
from brittle_xl.templates.strength import populations, specimen_origins
from brittle_xl.templates.strength.populations import Sample, either

SIZE_UNIT = '{length_unit}{IF(flaws="volume","³",IF(flaws="edge","","²"))}'
SCALE_UNIT = '{stress_unit} {length_unit}^({IF(flaws="volume",3,IF(flaws="edge",1,2))}/m)'

_NEEDS: dict[str, tuple[str, ...]] = {
    "entered size": ("part_size",),
    "bent bar": ("part_depth", "part_width", "part_span", "part_inner_span"),
    "bent rod or tube": ("part_depth", "part_span", "part_inner_span"),
}


def if_given(name: str) -> str:
    """A result that needs an optional input, or a dash."""
    return f'IF(ISNUMBER({name}),{name},"{NO_VALUE}")'


def design_probability(book: Book, label: str = "Probability of failure allowed") -> None:
    book.number(
        "design_probability",
        label,
        0.001,
        PROBABILITY,
        help="0.001 is one part in a thousand.",
    )


def trial_moduli(book: Book) -> None:
    """The moduli at which WEIBULL_PART_ALLOWABLE is given the size ratio. The middle one is the fitted."""
    book.let("trial_moduli", "modulus*{0.8;1;1.25}", 3)


def state_extrapolation(book: Book, sample: Sample) -> None:
    """What to know of ``design_probability`` and of how far ``allowable`` lies from the data."""
    book.withhold(
        "design_probability>0.5", "Give the probability of failure: for 99% reliability, type 0.01."
    )
    book.assume(
        "The allowable is below the weakest failure, and the same flaws govern there.",
        f'allowable<MIN(IF({sample.failed}=1,{sample.values},""))',
    )


def settings(book: Book) -> None:
    book.section("Your part")
    design_probability(book)
    book.number(
        "service_stress",
        "Peak stress in service",
        unit="stress_unit",
        help="Optional: it gives a verdict.",
        optional=True,
    )
    book.choice(
        "part_kind",
        "The part is",
        ("as the specimen", *_NEEDS),
        help="Its size or its dimensions go on the sheet Details.",
    )
    with book.aside():
        book.section("Your part's size, entered or bent")
        book.number(
            "part_size",
            "Entered size",
            unit=SIZE_UNIT,
            help="Effective size. If unsure, give all the volume or area in tension; double it if biaxial.",
            optional=True,
        )
        for name, label, domain, help in (
            ("part_depth", "Bent: depth or outer diameter", POSITIVE, ""),
            ("part_width", "Bent bar: width", POSITIVE, ""),
            ("part_bore", "Bent tube: inner diameter", NON_NEGATIVE, "Blank for a rod."),
            ("part_span", "Bent: outer span", POSITIVE, ""),
            ("part_inner_span", "Bent: inner span", NON_NEGATIVE, "0 for one central load."),
        ):
            book.number(name, label, None, domain, unit="length_unit", help=help, optional=True)
        specimen_origins.settings(book)
    book.prompt(
        f'AND(part_kind="entered size",{specimen_origins.entered("part", "flaws")}="")',
        'Fill in "Entered size" for your part, on the sheet Details.',
    )
    for kind in ("bent bar", "bent rod or tube"):
        for name in _NEEDS[kind]:
            book.prompt(
                f'AND(part_kind="{kind}",ISBLANK({name}))',
                f'Fill in "{book.settings[name].label}" on the sheet Details.',
            )
    used = {"as the specimen": (), **_NEEDS}
    used["entered size"] += tuple(f"part_{size}" for size in specimen_origins.SIZES.values())
    used["bent rod or tube"] += ("part_bore",)
    every = dict.fromkeys(name for names in used.values() for name in names)
    for kind, names in used.items():
        book.withhold(
            f'AND(part_kind="{kind}",COUNT({",".join(name for name in every if name not in names)})>0)',
            f'The part is "{kind}", so some sizes typed for it are not used: clear them, or choose again.',
        )


def _bent_sizes(
    book: Book, names: tuple[str, str], first: tuple[str, str], rows: int, when: str, essential: bool
) -> None:
    """The sizes of a bent bar and of a bent tube, at these moduli and flaws."""
    for name, kind, function, section in (
        (names[0], "bent bar", "EFFECTIVE_BAR", ("part_width", "part_depth")),
        (names[1], "bent rod or tube", "EFFECTIVE_TUBE", ("part_depth", "SUM(part_bore)")),
    ):
        arguments = *first, *section, "part_span", "part_inner_span"
        condition = f'AND({when},part_kind="{kind}")'
        book.call(
            name, function, *arguments, rows=rows, label="your part", when=condition, essential=essential
        )


def allowables(book: Book, sample: Sample) -> None:
    """From ``specimen_sizes`` at the ``trial_moduli``, or from the sizes of each origin, to the answer."""
    _bent_sizes(book, ("bar_sizes", "tube_sizes"), ("trial_moduli", "flaws"), 3, "TRUE", True)
    sizes = 'IF(part_kind="bent bar",bar_sizes,IF(part_kind="bent rod or tube",tube_sizes,specimen_sizes))'
    entered = specimen_origins.entered("part", "flaws")
    book.let("size_ratios", f'IF(part_kind="entered size",{entered},{sizes})/specimen_sizes', 3)
    book.let("specimen_size", "INDEX(specimen_sizes,2)")
    book.let("size_ratio", "INDEX(size_ratios,2)")
    book.call("scale_factor", "WEIBULL_SCALE_FACTOR", "characteristic_strength", "modulus", "specimen_size")
    _bent_sizes(
        book,
        ("bar_ladder", "tube_ladder"),
        specimen_origins.LADDER,
        specimen_origins.ROWS,
        "by_origin",
        False,
    )
    table = ratios, kinds, moduli = specimen_origins.size_table(book)

    values, failed, origins, batches = sample.values, sample.failed, sample.origins, sample.batches
    one, each, part = "NOT(by_origin)", "by_origin", "WEIBULL_PART_ALLOWABLE"
    calls: dict[str, tuple[str, ...]] = {
        one: (part, "trial_moduli", "size_ratios", "confidence", failed, "", "", batches),
        each: (part, moduli, ratios, "confidence", failed, origins, kinds, batches),
    }
    either(book, "allowable", calls, (values, "design_probability"), 1, "the allowable", notes=True)
    populations.origin_risks(book, sample, table)
    populations.basis_values(book, sample)
    pooled, summed = ("modulus", "characteristic_strength", "size_ratio"), (failed, "", "", *table)
    probabilities, serving = "IF({1;0},design_probability,0.5)", "ISNUMBER(service_stress)"
    calls = {
        one: ("WEIBULL_STRENGTH", probabilities, *pooled),
        each: ("WEIBULL_COMBINED_STRENGTH", values, origins, probabilities, *summed),
    }
    either(book, "part_strengths", calls, rows=2, label="your part")
    calls = {
        f"AND({serving},{one})": ("WEIBULL_PROBABILITY", "service_stress", *pooled),
        f"AND({serving},{each})": (
            "WEIBULL_COMBINED_PROBABILITY",
            values,
            origins,
            "service_stress",
            *summed,
        ),
    }
    either(book, "service_probability", calls, label="the service stress")
    book.let("margin", "allowable/service_stress-1", when=serving)
    service = " The service stress of {service_stress:4} {stress_unit} is"
    within = f'IF(withheld,"",{live(f"{service} within it.")})'
    book.let("verdict", f"IF(margin<0,{live(f'{service} TOO HIGH.')},{within})", when=serving)
    _answer(book, sample)
    book.warn(
        f"IF({serving},margin<0,FALSE)",
        "The service stress is above the allowable: lower it, or test more specimens.{gap_words}",
    )


def _answer(book: Book, sample: Sample) -> None:
    book.let("flaw_words", 'IF(summed,"all the origins together",IF(by_origin,lone_flaws,flaws)&" flaws")')
    book.let("pooled_words", 'IF(OR(summed,batches_differ),", all pooled","")')
    sureness(book)
    book.answer(
        "{sureness}, at most {design_probability:%} of the parts fail at a peak stress of"
        " {allowable:4} {stress_unit}, in fast fracture from {flaw_words}.{batch_words}{verdict}"
    )
    book.headline("Allowable for the part ({design_probability:%} fail)", "allowable", "stress_unit")
    book.headline("Weibull modulus{pooled_words}", "modulus")
    book.headline("Characteristic strength of the specimens", "characteristic_strength", "stress_unit")
    book.headline("Material scale factor", _of_one_kind("scale_factor"), SCALE_UNIT)
    populations.other_methods(book, sample, "governing_ratio")
    state_extrapolation(book, sample)
    same = 'part_kind="as the specimen"'
    book.assume("The part has the same size and stress field as the specimen.", same)
    book.assume(
        "The part's effective size is {size_ratio:3} times the specimen's.", f"NOT(OR({same},by_origin))"
    )
    book.assume("The part breaks by fast fracture: no crack grows slowly in service.")


def _of_one_kind(formula: str) -> str:
    """A figure that has no meaning when each origin has its own size."""
    return f'IF(by_origin,"{NO_VALUE}",{formula})'


def results(book: Book) -> None:
    stress, margin = "stress_unit", f'IF(AND(withheld,N(margin)>0),"{NO_VALUE}",{if_given("margin")})'
    book.results(
        "From the specimens to the part",
        [
            ("Specimens: 10% fail, at {confidence:%} confidence", "b_basis", stress),
            ("Specimens: 1% fail, at {confidence:%} confidence", "a_basis", stress),
            ("Effective size of the specimen", _of_one_kind("specimen_size"), SIZE_UNIT),
            ("Effective size of the part", _of_one_kind("specimen_size*size_ratio"), SIZE_UNIT),
            ("Part: median strength, best estimate", "INDEX(part_strengths,2)", stress),
            ("Part: {design_probability:%} fail, best estimate", "INDEX(part_strengths,1)", stress),
            ("Part: {design_probability:%} fail, at {confidence:%} confidence", "allowable", stress),
            ("Margin: allowable / service stress − 1", margin, ""),
            ("Probability of failure in service, best estimate", if_given("service_probability"), ""),
        ],
    )
    book.paragraph("Notes", "allowable_notes", lines=3)
