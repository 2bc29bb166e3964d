"""The columns of a one-sample sheet whose rows are totals, or failures known only to an interval."""

from brittle_xl.cells.domains import COUNT, NON_NEGATIVE
from brittle_xl.templates.sheet.book import Book
from brittle_xl.templates.sheet.parts import Field

ARGUMENTS = "row_counts", "used_lower_limits"
"""The arguments ``counts`` and ``lower`` of the functions."""


def fields(unit: str) -> list[Field]:
    return [
        Field("counts", "Count", "optional number", domain=COUNT, help="specimens in the row, if not 1."),
        Field(
            "lower_limits",
            "Last seen whole at",
            "optional number",
            unit=unit,
            domain=NON_NEGATIVE,
            aliases=("lower limit", "last inspection", "last stress survived", "last step survived"),
            help='for inspections or load steps; 0 means "broke below".',
        ),
    ]


def varies(column: str) -> str:
    """The condition that a column of text has two or more different entries."""
    first = f'INDEX({column},MATCH(1,--({column}<>""),0))'
    return f'IFERROR(SUMPRODUCT(({column}<>"")*({column}<>{first}))>0,FALSE)'


def declare(book: Book, values: str, failed: str) -> None:
    """Name ``row_counts`` (a blank count is 1), ``counted``, ``has_intervals`` and the totals."""
    rows = book.tables[0].rows
    book.let("counted", "SUMPRODUCT(ISNUMBER(used_counts)*(used_counts<>1))>0")
    each = f'IF(ISNUMBER(used_counts),used_counts,IF(counted,IF(ISNUMBER({values}),1,""),""))'
    book.let("row_counts", each, rows)
    book.let(
        "has_intervals",
        f"SUMPRODUCT(ISNUMBER(used_lower_limits)*(used_lower_limits<>{values})*({failed}=1))>0",
    )
    book.let("specimen_total", f"IF(counted,SUM(row_counts),COUNT({values}))")
    book.let("failure_total", f"IF(counted,SUM(IF({failed}=1,row_counts,0)),SUM({failed}))")
    book.assume("The rows stand for {specimen_total} specimens, of which {failure_total} failed.", "counted")
    book.assume(
        "The times or steps of inspection were chosen without regard to each specimen.", "has_intervals"
    )
