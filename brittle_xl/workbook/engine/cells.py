"""The cells of a workbook while it is calculated: which are known, and which wait for a formula."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import chain

from brittle_xl.cells.grid import Cell, Grid
from brittle_xl.workbook.engine.columns import LONG, LongColumn, cells_in
from brittle_xl.workbook.engine.values import check_size
from brittle_xl.workbook.xlsx.address import LAST_COLUMN, LAST_ROW, Area
from brittle_xl.workbook.xlsx.book import Columns, Formula, StoredBook

_RECENT_RANGES = 32


@dataclass
class WaitingError(Exception):
    """A formula read cells that these formulas have yet to fill."""

    formulas: list[Formula]


class Cells:
    def __init__(self, book: StoredBook, spills: Mapping[Formula, Area]) -> None:
        """``spills`` has the cells that each spilling formula is expected to fill, where that has changed."""
        self.values: dict[str, Columns] = {}
        self.extents = {f: spills.get(f, f.area) for sheet in book.sheets.values() for f in sheet.formulas}
        self.anchors = {formula.area[:3]: formula for formula in self.extents}
        self.spill_readers: defaultdict[Formula, set[Formula]] = defaultdict(set)
        self.reads: list[Area] = []
        self.fixed: dict[tuple[str, str], Area] = {}  # by sheet and text, the references that never move
        self.was_shortened = False
        self.stretch = 1
        self._recent: dict[Area, Grid] = {}
        self._due: dict[str, defaultdict[int, dict[int, Formula]]] = {}
        self._long_due: dict[tuple[str, int], Formula] = {}  # one long formula a column is not listed by row
        for name, sheet in book.sheets.items():
            self.values[name] = defaultdict(dict, sheet.values)
            self._due[name] = defaultdict(dict)
        areas = {*self.extents.values(), *(formula.area for formula in self.extents)}
        for name, column in {(area.sheet, column) for area in areas for column in area.columns}:
            self.values[name][column] = dict(self.values[name][column])  # the book keeps what it stored
        for formula, extent in self.extents.items():
            self._expect(formula, extent)
        filled = [(max(rows), c) for columns in self.values.values() for c, rows in columns.items() if rows]
        corners = [(1, 1), *filled, *((area.bottom, area.right) for area in self.extents.values())]
        self._last_row, self._last_column = map(max, zip(*corners, strict=True))

    def _expect(self, formula: Formula, extent: Area) -> None:
        """Clear a formula's stored result, and note the cells that wait for it."""
        sheet, top, left, bottom, right = formula.area
        if top == bottom and left == right and extent is formula.area:
            self.values[sheet][left].pop(top, None)
            self._due[sheet][left][top] = formula
            return
        for column in formula.area.columns:
            cells, rows = self.values[sheet][column], formula.area.rows
            for row in [row for row in cells if row in rows] if len(cells) < len(rows) else rows:
                cells.pop(row, None)
        for column in extent.columns:
            if extent.height < LONG or self._long_due.setdefault((sheet, column), formula) is not formula:
                self._due[sheet][column].update(dict.fromkeys(extent.rows, formula))

    def _awaited(self, sheet: str, row: int, column: int) -> Formula | None:
        long = self._long_due.get((sheet, column))
        return long if long and row in self.extents[long].rows else self._due[sheet][column].get(row)

    def note_use_as_array(self, area: Area) -> None:
        """A whole column that is worked on cell by cell has a million blanks, for which one stands here."""
        self.was_shortened |= area.bottom == LAST_ROW or area.right == LAST_COLUMN

    def used(self, area: Area) -> Area:
        """Whole columns and rows end just past the last in use on any sheet, so that they all pair up.

        With a ``stretch`` of 2 they are twice as long, so that most of their cells are unused.
        """
        if area.bottom == LAST_ROW:
            area = area._replace(bottom=min(max((self._last_row + 1) * self.stretch, area.top), LAST_ROW))
        if area.right == LAST_COLUMN:
            area = area._replace(
                right=min(max((self._last_column + 1) * self.stretch, area.left), LAST_COLUMN)
            )
        return area

    def cell(self, sheet: str, row: int, column: int) -> Cell:
        self.reads.append(Area(sheet, row, column, row, column))
        formula = self._awaited(sheet, row, column)
        if formula:
            raise WaitingError([formula])
        return self.values[sheet][column].get(row)

    def grid(self, area: Area) -> Grid:
        """Cells never change once they can be read, so the ranges read last are kept."""
        area = self.used(area)
        self.reads.append(area)
        grid = self._recent.pop(area, None) or self._read(area)
        self._recent[area] = grid
        if len(self._recent) > _RECENT_RANGES:
            del self._recent[next(iter(self._recent))]
        return grid

    def _read(self, area: Area) -> Grid:
        check_size(area.size)
        waiting: list[Formula | None] = []
        for column in area.columns:
            if due := self._due[area.sheet][column]:
                waiting += dict.fromkeys(map(due.get, area.rows))
            long = self._long_due.get((area.sheet, column))
            if long and self.extents[long].top <= area.bottom and area.top <= self.extents[long].bottom:
                waiting.append(long)
        if any(waiting):
            raise WaitingError([formula for formula in dict.fromkeys(waiting) if formula])
        columns = [cells_in(self.values[area.sheet][column], area.rows) for column in area.columns]
        cells = columns[0] if area.width == 1 else list(chain.from_iterable(zip(*columns, strict=True)))
        return Grid(cells, area.height, area.width)

    def fill(self, formula: Formula, cells: list[Cell]) -> None:
        """Store a formula's result, given row by row over its extent."""
        area = self.extents[formula]
        if len(cells) == 1:
            self.values[area.sheet][area.left][area.top] = cells[0]
            self._due[area.sheet][area.left].pop(area.top, None)
            return
        rows, width, values = area.rows, area.width, self.values[area.sheet]
        for offset, column in enumerate(area.columns):
            if self._long_due.get((area.sheet, column)) is formula:
                del self._long_due[area.sheet, column]
                values[column] = LongColumn(rows, cells[offset::width], values[column])
                continue
            values[column].update(zip(rows, cells[offset::width], strict=True))
            due = self._due[area.sheet][column]
            for row in rows:
                due.pop(row, None)

    def obstacle(self, formula: Formula, area: Area) -> tuple[int, int] | None:
        """The first cell that stops a formula from spilling over an area."""
        own = self.extents[formula]
        for column in area.columns:
            values = self.values[area.sheet][column]
            for row in area.rows:
                taken = values.get(row) is not None or self._awaited(area.sheet, row, column)
                if taken and not own.holds(row, column):
                    return row, column
        return None
