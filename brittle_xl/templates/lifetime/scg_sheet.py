"""What the dynamic, static and cyclic fatigue templates share: the fits, checks and design point."""

from collections.abc import Sequence
from dataclasses import dataclass

from brittle_xl.functions.common import FIT_CONFIDENCE
from brittle_xl.templates.lifetime import design_check
from brittle_xl.templates.lifetime.design_check import HAS_SERVICE, dashed
from brittle_xl.templates.lifetime.specimen import SCALED, STATED, Rig
from brittle_xl.templates.sheet import Book, bound, estimate, live
from brittle_xl.templates.sheet.formulas import quoted

SKIP = '""'
B_UNIT = "{stress_unit}²·s"
BOUNDS = ("", "Estimate", "Lower", "Upper", "")
ONE_SIDED = "each bound is one-sided at {confidence:%}"
STEPS = (
    "Enter strengths measured without crack growth on the sheet Inert. B and the proof stress need them.",
    "For loads in place of stresses, or to scale to your part, describe the specimen on the sheet Details.",
    "Fill in the design check, see that the charts' points follow their lines, then read the verdict above.",
)

_METHODS = {
    "regression": "Regression on the logarithms",
    "median": "DESIGN: medians",
    "median weibull": "DESIGN: medians, assuming Weibull",
    "homologous": "DESIGN: homologous ratios",
    "I": "TM-4699 I: least squares, medians",
    "I eq 74": "TM-4699 I by its eq. 74",
    "II": "TM-4699 II: likelihood, medians",
    "III": "TM-4699 III: least squares, all data",
    "IV": "TM-4699 IV: likelihood, all data",
    "V": "TM-4699 V: paired with inert data",
    "VI": "TM-4699 VI: median deviation",
}


@dataclass(frozen=True)
class Tests:
    """The formulas that stand for a programme of tests in the calls.

    ``data`` are the leading arguments of the SCG_ function ``function``, and ``options`` its last ones.
    The rest are the arguments of the functions that take any test.
    """

    function: str
    data: Sequence[str]
    levels: str
    results: str
    failed: str
    test: str
    options: Sequence[str] = ()
    ratios: str = SKIP
    service_ratio: str = SKIP

    @property
    def dynamic(self) -> bool:
        return self.function == "SCG_DYNAMIC"

    @property
    def any_data(self) -> tuple[str, ...]:
        return self.levels, self.results, self.failed, "inert_strengths", self.test


DYNAMIC = Tests(
    "SCG_DYNAMIC",
    ("rates_per_second", "test_stresses", "inert_strengths"),
    "rates_per_second",
    "test_stresses",
    SKIP,
    '"dynamic"',
)
STATIC = Tests(
    "SCG_STATIC",
    ("test_stresses", "seconds", "used_outcomes", "inert_strengths"),
    "test_stresses",
    "seconds",
    "used_outcomes",
    '"static"',
)


def fit_confidence(book: Book) -> None:
    book.argument(FIT_CONFIDENCE, "Confidence of the fit's bounds", name="fit_confidence", help="Two-sided.")


def details(book: Book, rig: Rig) -> None:
    """The settings that follow `design_check.service_inputs` on the sheet Details."""
    with book.aside():
        fit_confidence(book)
        rig.part_settings(book)
        rig.settings(book)


def call_fit(book: Book, tests: Tests) -> None:
    """Name ``fit``, ``exponent`` and ``constant``."""
    book.call("fit", tests.function, *tests.data, SKIP, "fit_confidence", *tests.options, essential=False)
    book.let("exponent", estimate("fit", "N"))
    book.let("constant", estimate("fit", "B"))
    book.let("fit_remarks", f'IFERROR({estimate("fit", "notes")},"")')
    book.refuse("NOT(ISNUMBER(exponent))", "the tests: {fit_remarks}.")
    book.warn("inert_tests_count=0", 'The constant B needs inert strengths: enter them on the sheet "Inert".')


def call_checks(
    book: Book,
    data: Sequence[str],
    flaws: str = f'IF({SCALED},flaws,"")',
    when: str = "TRUE",
    ratios: str = SKIP,
    labels: Sequence[str] = ("used_batches", "used_origins"),
) -> None:
    """Name ``checks``, and heed them. ``data`` are the arguments up to the test.

    ``flaws`` is the kind of flaw by which the part is scaled, and blank if it is not.
    """
    arguments = *data, ratios, *labels, "used_inert_batches", "used_inert_origins"
    book.call("checks", "SCG_CHECKS", *arguments, essential=False, when=when)
    design_check.heed(book, "checks", when)
    named = book.let("named_flaws", f'IFERROR({estimate("checks", "flaws")}&"","")')
    scaled_by = book.let("scaled_flaws", flaws)
    book.withhold(
        f'IF({scaled_by}="surface",OR({named}="edge",ISNUMBER(FIND("volume",{named}))),'
        f'AND({scaled_by}="volume",LEN(SUBSTITUTE({named},"volume",""))>1))',
        "The origins name {named_flaws} flaws, but the size is scaled for {scaled_flaws} flaws: use"
        " specimens that broke from {scaled_flaws} flaws.",
    )
    book.assume("One Weibull population of flaws governs the specimens and the part.", when)


def show_checks(book: Book) -> None:
    labels = {
        "equal scatter": "The inert and fatigue tests have one modulus",
        "straight line": "No bend in the power law",
        "Weibull shape": "The scatter is Weibull",
        "batches": "The batches are alike",
        "origins": "The origins may be pooled",
    }
    cells = {label: estimate("checks", row) for row, label in labels.items()}
    rows = [(label, f'IF(ISNUMBER({cell}),{cell},"–")', "") for label, cell in cells.items()]
    book.results("Checks of the model: a p-value under 0.01 withholds the verdict", rows)


def reach(book: Book, point: str, when: str = "TRUE") -> None:
    """Name the limits of the data in the LIFETIME_DESIGN table ``point``, and state what lies beyond them."""
    for limit in ("shortest", "longest"):
        book.let(f"{limit}_test", dashed(f"{estimate(point, f'{limit} test')}/life_scale"))
    book.let("reach", dashed("service_life*life_factor/longest_test"))
    book.assume(
        "The law holds for a life {reach:2} times that of the longest test.", "IF(ISNUMBER(reach),reach>1)"
    )
    book.assume(
        "The Weibull distribution holds for flaws worse than any tested.",
        f'ISNUMBER(FIND("flaws worse",{estimate(point, "notes")}))',
    )
    book.assume("The environment and temperature in service are those of the fatigue tests.", when)


def assume_shape(book: Book, when: str) -> None:
    book.assume(
        "The specimen is not stated, so the proof stress is for three-point bending, which is cautious.",
        f"AND({when},NOT({STATED}))",
    )


def fit_headlines(book: Book) -> None:
    book.headline("Crack growth exponent N", "exponent")
    book.headline("Crack growth constant B", "constant", B_UNIT)


def exponential_headline(book: Book) -> None:
    book.headline("Allowable stress by the exponential law", "exponential_allowable", "stress_unit")


def three(label: str, table: str, name: str, unit: str, scale: str = "1") -> list[str]:
    """A panel's row of estimate, lower and upper bound."""
    cells = estimate(table, name), bound(table, name, "lower"), bound(table, name, "upper")
    return [label, *(f"={dashed(f'{cell}/({scale})')}" for cell in cells), unit]


def design_point(
    book: Book, tests: Tests, allowable: str, title: str = "Design point", governs: str = "TRUE"
) -> None:
    """Show the power law's design point, and name ``allowable_life`` and ``proof_stress``.

    The life and the proof stress are headlines so long as that law ``governs`` the verdict.
    """
    book.let("point_stress", f"IF({HAS_SERVICE},design_stress,{allowable})")
    service = *tests.any_data, "point_stress", "design_life", "design_probability", "2*confidence-1"
    ratios = tests.ratios, tests.service_ratio
    book.call(
        "point", "LIFETIME_DESIGN", *service, "size_ratio", SKIP, *ratios, "size_table", essential=False
    )
    book.let("fitted_ratio", estimate("point", "size ratio"))
    arguments = *service, "fitted_ratio", '"homologous"', *ratios
    book.call("classic_point", "LIFETIME_DESIGN", *arguments, essential=False)
    book.let("allowable_life", dashed(f"{bound('point', 'life', 'lower')}/life_scale/life_factor"))
    book.let("proof_stress", bound("point", "proof stress", "upper"))
    reach(book, "point")
    book.headline(
        "Allowable life at the service stress",
        f'IF(AND({HAS_SERVICE},{governs}),allowable_life,"")',
        "{life_words}",
    )
    design_check.proof_to_use(book, design_check.rounded_up("proof_stress"), f"AND({HAS_SERVICE},{governs})")
    assume_shape(book, "ISNUMBER(proof_to_use)")

    stress = "{stress_unit}"
    rows = [
        three("Stress for the life and probability", "point", "stress", stress),
        three("Life at {point_stress:4} {stress_unit}", "point", "life", "{life_words}", "life_scale"),
        three("Probability of failure in service", "point", "probability", ""),
        three("Proof stress: use the upper bound", "point", "proof stress", stress),
        three("Share of parts that the proof test breaks", "point", "proof loss", ""),
    ]
    if tests.ratios == SKIP:
        rows.append(_exponential(book, tests))
        rows.append(three("The material's B_w", "point", "B_w", B_UNIT))
    book.panel(f"{title}, with the factors applied; {ONE_SIDED}", BOUNDS, rows, (4, 1, 1, 1, 1))
    show_checks(book)
    with book.aside():
        rows = [three("Stress for the life and probability", "classic_point", "stress", stress)]
        book.panel("By DESIGN's homologous band, for comparison only", BOUNDS, rows, (4, 1, 1, 1, 1))


def _exponential(book: Book, tests: Tests) -> list[str]:
    """Only the stress is shown, which the shortest diagram gives sooner than a whole design point."""
    point = '"probability"', "design_probability", "design_life", "2*design_life", "2*confidence-1"
    arguments = *tests.any_data, *point, "size_ratio", "2", '"exponential"', SKIP, SKIP, "size_table"
    table = book.call("exponential_line", "LIFETIME_DIAGRAM", *arguments, rows=3, columns=4, essential=False)
    stresses = [f"1*INDEX({table},2,{column})" for column in (2, 3, 4)]
    book.let("exponential_allowable", dashed(f"{stresses[1]}/stress_factor"))
    design_check.rival_law(
        book,
        "exponential_fails",
        f"AND({HAS_SERVICE},exponential_allowable<service_stress)",
        "The tests cannot show which law holds: stay below {exponential_allowable:4} {stress_unit}, or run"
        " longer tests.",
    )
    return ["Stress by the exponential law", *(f"={dashed(cell)}" for cell in stresses), "{stress_unit}"]


def show_fit(book: Book) -> None:
    rows = "N", "B", "modulus", "characteristic strength", "specimens", "failures", "inert specimens"
    book.show_fit(
        "Likelihood fit of the power law",
        "fit",
        {"B": B_UNIT, "characteristic strength": "stress_unit"},
        rows,
    )


def show_methods(book: Book, tests: Tests) -> None:
    """Every other method beside the likelihood. It names ``fit_METHOD``."""
    methods = [method for method in _METHODS if tests.dynamic or " eq " not in method]
    book.let("other_methods", "{" + ";".join(map(quoted, methods)) + "}", len(methods))
    arguments = *tests.data, "other_methods", "fit_confidence", *tests.options
    book.call("other_fits", tests.function, *arguments, rows=len(methods), essential=False)
    height, fits = len(book.fits["fit"].labels) + 1, {"Likelihood (the one used)": "fit"}
    for index, method in enumerate(methods):
        table = f"INDEX(other_fits,{index * height + 1},1):INDEX(other_fits,{(index + 1) * height},4)"
        fits[_METHODS[method]] = book.let(f"fit_{method.lower().replace(' ', '_')}", table, height, 4)
    cells = [
        [
            label,
            *(
                f"={cell}"
                for cell in (
                    estimate(fit, "N"),
                    bound(fit, "N", "lower"),
                    bound(fit, "N", "upper"),
                    estimate(fit, "B"),
                    estimate(fit, "modulus"),
                )
            ),
        ]
        for label, fit in fits.items()
    ]
    book.panel("The methods side by side", ("", "N", "Lower", "Upper", f"B ({B_UNIT})", "Modulus"), cells)
    warning = (
        "DESIGN's bounds understate the uncertainty, and method II puts N too low. A dash means no estimate."
    )
    warning += "" if tests.dynamic else " The regression and method VI leave run-outs out, which biases them."
    book.paragraph("Notes", live(warning))
    unsolved = f'IF(ISNUMBER({estimate("fit_iv", "N")}),"has a solution",{estimate("fit_iv", "notes")})'
    book.paragraph("Method IV", unsolved)
