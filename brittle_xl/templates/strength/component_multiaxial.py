"""The optional parts of the component sheet: the deterministic criteria and the multiaxial model."""

from brittle_xl.cells.domains import ANY, NON_NEGATIVE
from brittle_xl.templates.sheet import Book, Field, Table, estimate
from brittle_xl.templates.strength.specimen_part import if_given

PART = ("part_sizes", "part_stresses")


def all_or_none(book: Book, table: Table, item: Field) -> None:
    """A column that is left empty counts as 0, but a gap in one is more likely a slip."""
    filled = f"COUNT(used_{item.name})"
    book.check(
        f"AND({filled}>0,{filled}<{table.name}_count)",
        f'"{table.title}": {item.heading} has a blank among its values. Type 0 if that is meant.',
    )


def criteria(book: Book, elements: Table) -> None:
    given = "part_stresses", "tensile", "compressive"
    rows = []
    for name, label, extra in (
        ("coulomb_mohr", "Coulomb-Mohr", ()),
        ("strain_energy", "Modified strain energy", ("poisson",)),
    ):
        needed = [*given[1:], *extra]
        when = f"COUNT({','.join(needed)})={len(needed)}"
        book.call(name, f"STRESS_{name.upper()}", *given, *extra, rows=elements.rows, when=when)
        rows.append(
            (
                f"{label}, worst element",
                if_given(book.let(f"worst_{name}", f"MAX({name})", when=when)),
                "1 is failure",
            )
        )
        book.withhold(f"MAX({name})>=1", f'The criterion "{label}" predicts failure: lower the load.')
    book.results("Deterministic criteria: load over load at failure", rows)


def multiaxial(book: Book, elements: Table) -> None:
    threshold = Field(
        "test_thresholds", "Threshold", "optional number", unit="stress_unit", domain=NON_NEGATIVE
    )
    fields = [
        Field("test_first", "First stress", domain=ANY),
        Field("test_second", "Second stress", domain=ANY),
        Field("test_moduli", "Modulus"),
        Field("test_scales", "Scale factor", unit="stress_unit"),
        threshold,
    ]
    help = (
        "Optional. A row for each kind of test: its principal stresses in any multiple (1 and 0, 1 and 1,"
        " 1 and -1), and its parameters for a unit size, in terms of the stress of greater magnitude."
    )
    table = book.table("tests", "Biaxial tests", fields, fewest=0, help=help, label="Test", room=20)
    all_or_none(book, table, threshold)
    tests = "used_test_first:used_test_second", "used_test_moduli", "used_test_scales", "used_test_thresholds"
    given = "tests_count>0"
    book.call(
        "multiaxial",
        "WEIBULL_MULTIAXIAL",
        *PART,
        *tests,
        "design_probability",
        label='"Biaxial tests"',
        when=given,
    )
    book.call(
        "untested",
        "WEIBULL_MULTIAXIAL_ELEMENTS",
        *PART,
        *tests,
        '"untested"',
        rows=elements.rows,
        when=given,
        essential=False,
    )
    elements.show("Angle untested", 'IF(untested=TRUE,"yes","")')
    book.warn(
        f"{estimate('multiaxial', 'untested elements')}>0",
        "Some elements lie outside the angles of the biaxial tests: add a test at their angle.",
    )
    factor = estimate("multiaxial", "load factor")
    book.withhold(f"{factor}<1", "The multiaxial model does not allow the analysed load: lower the load.")
    book.warn(
        f"AND({factor}>=1,{factor}<allowable_factor)",
        "The multiaxial model allows less load: use its load factor, on the sheet Details.",
    )
    book.assume(
        "The multiaxial model sees only the points of the mesh that are in tension, so it is approximate.",
        f"AND(from_mesh,{given})",
    )
    book.results(
        "Multiaxial model, from the sheet Biaxial tests: best estimates",
        [
            (label, estimate("multiaxial", row), "")
            for label, row in (
                ("Probability of failure as loaded", "probability of failure"),
                ("Load factor for {design_probability:%} to fail", "load factor"),
                ("Elements outside the tested angles", "untested elements"),
                ("Their share of the risk", "untested share"),
            )
        ],
    )
