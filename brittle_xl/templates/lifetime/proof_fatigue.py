"""The proof test sheet's working from dynamic or static fatigue tests."""

from dataclasses import replace

from brittle_xl.cells import units
from brittle_xl.templates.lifetime import data_sheets, scg_sheet
from brittle_xl.templates.lifetime.design_check import HAS_SERVICE, dashed, rival_law
from brittle_xl.templates.lifetime.scg_sheet import DYNAMIC, SKIP, STATIC, three
from brittle_xl.templates.lifetime.specimen import Rig, label_fields, require_one
from brittle_xl.templates.lifetime.velocity_sheet import TWO_SIDED
from brittle_xl.templates.sheet import Book, Table, bound, estimate

USED = 'OR(growth="fatigue tests",AND(growth="velocity data",points_count=0,fatigue_tests_count>0))'
"""Fatigue tests alone need not be chosen."""

DATA = "test_levels", "test_results", "test_outcomes", "inert_strengths", "test_kind"
_RATED = "SUMPRODUCT(1*(ISNUMBER(used_rates)+ISNUMBER(used_loading_rates)>0))=fatigue_tests_count"


def settings(book: Book) -> None:
    book.section("Fatigue tests")
    book.unit("rate_unit", "Unit of stress rate", units.STRESS_RATE)
    data_sheets.load_rate_unit(book)
    data_sheets.time_unit(book)


def table(book: Book, rig: Rig) -> Table:
    """The sheet Fatigue. The tests are dynamic if every row has a rate, and otherwise static."""
    stress = replace(
        data_sheets.STRENGTHS, heading="Stress", aliases=("strength", "failure stress", "applied stress")
    )
    loads, *dimensions = rig.fields(stress)
    times = replace(data_sheets.TIMES, kind="optional number", one_of=data_sheets.RATES.one_of)
    fields = [stress, data_sheets.RATES, times, data_sheets.OUTCOMES, loads, data_sheets.LOADING_RATES]
    tests = book.table(
        "fatigue_tests",
        "Fatigue",
        [*fields, *dimensions, *label_fields()],
        fewest=f"4*{USED}",
        help="Dynamic tests: the strength and the rate. Static tests: the stress, the time and the outcome.",
        when=USED,
    )
    rig.stresses(book, tests, "test_stresses", "strengths")
    require_one(book, tests, ("times",), "a time, or every row a rate", f"{USED}*NOT({_RATED})")
    book.prompt(f"AND({USED},inert_tests_count<2)", 'Enter the inert strengths on the sheet "Inert".')
    data_sheets.stress_rates(book, tests)
    data_sheets.seconds(book, tests)
    return tests


def call_fit(book: Book, tests: Table) -> None:
    """Name ``fatigue_fit`` and ``fatigue_point``, whose stress is that of service if there is one."""
    book.let("by_fatigue", USED)
    book.let("test_kind", f'IF({_RATED},"dynamic","static")', when="by_fatigue")
    dynamic, static = 'test_kind="dynamic"', 'test_kind="static"'
    book.let("test_levels", f"IF({dynamic},rates_per_second,test_stresses)", tests.rows, when="by_fatigue")
    book.let("test_results", f"IF({dynamic},test_stresses,seconds)", tests.rows, when="by_fatigue")
    book.let("test_outcomes", "used_outcomes", tests.rows, when="by_fatigue")
    arguments = *DATA, "fatigue_stress", "fatigue_life", "design_probability", TWO_SIDED, "size_ratio"
    book.let("fatigue_stress", f"IF({HAS_SERVICE},design_stress,proof_stress)")
    book.let("fatigue_life", "design_life*g_factor", when="by_fatigue")
    for name, kind, when in (("dynamic_fit", DYNAMIC, dynamic), ("static_fit", STATIC, static)):
        book.call(name, kind.function, *kind.data, SKIP, TWO_SIDED, essential=False, when=when)
    rows = len(book.fits["static_fit"].labels) + 1
    book.let("fatigue_fit", f"IF({dynamic},dynamic_fit,static_fit)", rows, 4)
    book.let("fatigue_remarks", f'IFERROR({estimate("fatigue_fit", "notes")},"")')
    book.refuse(
        f"AND(by_fatigue,NOT(ISNUMBER({estimate('fatigue_fit', 'N')})))", "the tests: {fatigue_remarks}."
    )
    book.refuse(
        f"AND({dynamic},COUNTIF(used_outcomes,0)>0)",
        '"Fatigue": a dynamic test has no run-outs; reject those rows.',
    )
    for name, method in (("fatigue_point", SKIP), ("exponential_point", '"exponential"')):
        options = method, SKIP, SKIP, "size_table"
        book.call(name, "LIFETIME_DESIGN", *arguments, *options, essential=False, when="by_fatigue")
    book.let("point_notes", f'IFERROR({estimate("fatigue_point", "notes")},"")')
    book.let("least_proof_fatigue", bound("fatigue_point", "proof stress", "upper"), when="by_fatigue")
    book.refuse(
        f"AND(by_fatigue,{HAS_SERVICE},NOT(ISNUMBER(least_proof_fatigue)))", "the tests: {point_notes}."
    )
    book.let("unproved_bound_fatigue", bound("fatigue_point", "stress", "lower"), when="by_fatigue")
    book.let("exponential_proof", dashed(bound("exponential_point", "proof stress", "upper")))
    typed = "by_fatigue,ISNUMBER(proof_stress)"
    practical = "IF(ISNUMBER(exponential_proof),exponential_proof<100*proof,FALSE)"
    rival_law(
        book,
        "exponential_needs_more",
        f"AND({typed},{practical},exponential_proof>proof)",
        "The exponential law needs a proof stress of {exponential_proof:4} {stress_unit}: use that, or run"
        " longer tests.",
    )
    fitted = f"ISNUMBER({bound('exponential_point', 'stress', 'lower')})"
    rival_law(
        book,
        "exponential_has_none",
        f"AND({typed},{fitted},NOT({practical}))",
        "By the exponential law no proof test assures the life: lower the stress, or run longer tests.",
    )
    scg_sheet.reach(book, "fatigue_point", "by_fatigue")
    scg_sheet.assume_shape(book, "by_fatigue")


def _diagram(book: Book, name: str, parameter: str, value: str, life: str) -> str:
    """The shortest LIFETIME_DIAGRAM. Its second row has that life, then the stress with its bounds."""
    arguments = (
        *DATA,
        f'"{parameter}"',
        value,
        life,
        f"2*{life}",
        TWO_SIDED,
        SKIP,
        "2",
        SKIP,
        SKIP,
        SKIP,
        "size_table",
    )
    return book.call(
        name, "LIFETIME_DIAGRAM", *arguments, rows=3, columns=4, when="by_fatigue", essential=False
    )


def call_bounds(book: Book) -> None:
    """Name ``stress_bound_fatigue`` and, for the ratio ``proof_ratio``, the line ``ratio_line``.

    The stress drops the term for failure on loading, as the fits do. The least proof stress keeps it, so a
    proof stress below that is held to it.
    """
    line = _diagram(book, "strength_line", "strength", "proof", "fatigue_life")
    short = f"IF({HAS_SERVICE},proof<least_proof,FALSE)"
    held = "design_stress*(proof/least_proof)^(1-2/exponent)"
    lowest = f"INDEX({line},2,3)"
    book.let(
        "stress_bound_fatigue", dashed(f"IF({short},MIN({lowest}*1,{held}),{lowest}*1)"), when="by_fatigue"
    )
    book.refuse(
        "AND(by_fatigue,NOT(ISNUMBER(stress_bound_fatigue)))",
        "the tests: they are too few or too scattered to bound the stress; test more, over a wider range.",
    )
    _diagram(book, "ratio_line", "proof ratio", "proof_ratio", "1")


def capacity(side: str) -> str:
    """The bound on least life times stress squared, at the proof ratio."""
    return f"INDEX(ratio_line,2,{3 + ('lower', 'upper').index(side)})^2/g_factor"


def show(book: Book) -> None:
    stress = "{stress_unit}"
    rows = [
        three("N", "fatigue_fit", "N", ""),
        three("The specimen's B", "fatigue_fit", "B", scg_sheet.B_UNIT),
        three("The material's B_w", "fatigue_point", "B_w", scg_sheet.B_UNIT),
        three("Proof stress for {fatigue_stress:4} {stress_unit}", "fatigue_point", "proof stress", stress),
        three("The same by the exponential law", "exponential_point", "proof stress", stress),
    ]
    book.panel(f"From the fatigue tests; {scg_sheet.ONE_SIDED}", scg_sheet.BOUNDS, rows, (4, 1, 1, 1, 1))
    scg_sheet.show_checks(book)
