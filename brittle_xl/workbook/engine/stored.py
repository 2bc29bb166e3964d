"""The results that a file stored, as a check on ours and as a stand-in for what we do not calculate."""

import math
import operator
from collections import defaultdict
from collections.abc import Iterable
from functools import reduce
from itertools import chain

from brittle_xl.cells.errors import CellError
from brittle_xl.cells.grid import Cell
from brittle_xl.workbook.xlsx.address import Area
from brittle_xl.workbook.xlsx.book import StoredBook

FRESH = 1
"""Rests on our own functions, the clock or chance, so the stored result is no check."""
CHANGED = 2
"""Differs from the stored result."""
UNKNOWN = 4
"""Was not calculated, and has no stored result that can be trusted."""


def agrees(stored: Cell, ours: Cell) -> bool:
    """To nine figures. Excel rounds a tiny difference to 0, and stores its newer errors as #VALUE!."""
    if type(stored) is float and type(ours) is float:
        return math.isclose(stored, ours, rel_tol=1e-9, abs_tol=0 if stored and ours else 1e-12)
    if type(stored) is float and type(ours) is bool:  # LibreOffice may store TRUE as 1
        return stored == ours
    if isinstance(stored, CellError) or isinstance(ours, CellError):
        return type(stored) is type(ours)
    return (stored in (None, "") and ours == "") or (type(stored) is type(ours) and stored == ours)


def all_agree(stored: list[Cell], ours: list[Cell]) -> bool:
    identical = stored == ours and list(map(type, stored)) == list(map(type, ours))
    return identical or all(map(agrees, stored, ours))


class Stored:
    """What the file stored for each formula, and the marks above for each cell that was calculated."""

    def __init__(self, book: StoredBook) -> None:
        self._book = book
        self._marks: defaultdict[tuple[str, int], dict[int, int]] = defaultdict(dict)
        self._of_range: dict[Area, int] = {}
        results = {
            sheet.values[formula.area.left].get(formula.area.top)
            for sheet in book.sheets.values()
            for formula in sheet.formulas
        }
        # A library that cannot calculate stores 0 or nothing, and asks Excel to calculate on opening.
        self.has_results = not results <= ({None, 0.0, ""} if book.calculates_on_opening else {None})

    def cells(self, area: Area) -> list[Cell] | None:
        """Row by row, or None if the file has no result there."""
        values = self._book.sheets[area.sheet].values
        if not self.has_results or values[area.left].get(area.top) is None:
            return None
        if area.left == area.right:
            return list(map(values[area.left].get, area.rows))
        columns = (map(values[column].get, area.rows) for column in area.columns)
        return list(chain.from_iterable(zip(*columns, strict=True)))

    def mark(self, area: Area, marks: int) -> None:
        if marks & UNKNOWN or (marks and self.has_results):
            rows = dict.fromkeys(area.rows, marks)
            for column in area.columns:
                self._marks[area.sheet, column].update(rows)

    def marks(self, areas: Iterable[Area]) -> int:
        """All the marks of these cells, which have been calculated."""
        return reduce(operator.or_, map(self._marks_in, areas), 0) if self._marks else 0

    def _marks_in(self, area: Area) -> int:
        sheet, top, left, bottom, right = area
        if top == bottom and left == right:
            return self._marks.get((sheet, left), {}).get(top, 0)
        if area not in self._of_range:
            found: set[int | None] = set()
            for column in area.columns:
                if marks := self._marks.get((sheet, column)):
                    found.update(map(marks.get, area.rows))
            self._of_range[area] = reduce(operator.or_, filter(None, found), 0)
        return self._of_range[area]
