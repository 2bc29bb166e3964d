"""Recalculating a workbook without Excel."""

import gc
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

from brittle_xl.cells.errors import NAME, CellError
from brittle_xl.cells.grid import Cell, Grid, Result
from brittle_xl.workbook.engine.addin import Call
from brittle_xl.workbook.engine.columns import LONG, cells_in
from brittle_xl.workbook.engine.failures import Failure
from brittle_xl.workbook.engine.recalculation import recalculate
from brittle_xl.workbook.engine.syntax import split_reference
from brittle_xl.workbook.engine.tracing import calls_behind
from brittle_xl.workbook.engine.values import UnsupportedError, is_gap
from brittle_xl.workbook.freezing import Freezing
from brittle_xl.workbook.template.format_1 import notice_edits
from brittle_xl.workbook.template.refresh import refreshed_parts
from brittle_xl.workbook.xlsx.address import Area, cell_name
from brittle_xl.workbook.xlsx.book import Columns, Formula, Sheet, StoredBook
from brittle_xl.workbook.xlsx.links import without_addin_links
from brittle_xl.workbook.xlsx.package import Package
from brittle_xl.workbook.xlsx.reader import read_book
from brittle_xl.workbook.xlsx.writer import (
    SheetEdit,
    calculating_on_opening,
    edited_sheet,
    without_calculation_chain,
)

__all__ = ["Calculation", "Call", "Failure", "calculate"]

_MANY_CELLS = 100_000
_MOST_DIFFERENCES = 30


def calculate(source: Path | bytes) -> "Calculation":
    """Recalculate an .xlsx or .xlsm file. Raises `FileProblemError` if it cannot be read."""
    package = Package(source)
    with _collector_paused():
        return Calculation(package, read_book(package))


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Long columns make many small lists and no cycles, so looking for cycles would only take time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


class Calculation:
    """A workbook with every formula worked out.

    ``failures`` lists each error where it began, and each formula that was not calculated. ``differences``
    lists the cells that do not depend on our functions, and whose result is not the one that the file stored.
    ``calls`` has every call of our functions, in reading order.
    """

    def __init__(self, package: Package, book: StoredBook) -> None:
        self.package = package
        self.book = book
        _explain_stored_errors(book)
        notice_edits(book)
        self._done = recalculate(book)
        self.failures: list[Failure] = self._done.blame.failures(list(book.sheets))
        self.failures += self._gaps_in_headline()
        self.differences = [Failure(at.sheet, at.corner, why) for at, why in self._done.differences]
        self.calls: list[Call] = [c for f in self._done.cells.extents for c in self._done.calls.get(f, ())]

    def _gaps_in_headline(self) -> list[Failure]:
        """Elsewhere a deliberate #N/A is a gap in a chart; here it is a missing answer."""
        name = self.book.name_seen_from("", "headline")
        sheet, cells, _ = split_reference(name.text if name else "")
        missing = (row[0] for row in self.headline if is_gap(row[1]))
        return [Failure(sheet or "", cells.replace("$", ""), f"{label} is #N/A") for label in missing]

    @property
    def names(self) -> list[str]:
        """The defined names, without Excel's own such as the print area."""
        names = (name.name for name in self.book.names.values())
        return list(dict.fromkeys(name for name in names if not name.startswith("_xl")))

    def named(self, name: str) -> Result:
        """A defined name's value: a cell, or a list of rows. Raises KeyError if there is no such name."""
        found = [entry for (_, key), entry in sorted(self.book.names.items()) if key == name.lower()]
        if not found or not self.book.sheets:
            raise KeyError(name)
        sheet = found[0].sheet if found[0].sheet in self.book.sheets else next(iter(self.book.sheets))
        try:
            value = self._done.value_of(Formula(found[0].text, Area(sheet, 1, 1, 1, 1), "array"))
        except (UnsupportedError, RecursionError) as problem:
            return CellError(NAME, str(problem))
        return value.rows() if isinstance(value, Grid) else value

    def get(self, name: str) -> Result:
        """As `named`, with None if there is no such name."""
        try:
            return self.named(name)
        except KeyError:
            return None

    def rows(self, area: Area) -> list[list[Cell]]:
        return self._done.cells.grid(area).rows()

    def values(self, sheet: str) -> Columns:
        return self._done.cells.values[sheet]

    def cell(self, sheet: str, name: str) -> Cell:
        return self.rows(Area.parse(sheet, name))[0][0]

    def calls_behind(self, results: Iterable[Area], skipped: Sequence[Area] = ()) -> list[Call]:
        """The calls on their own sheets that ``results`` depend on, other than through ``skipped``."""
        return calls_behind(self._done, results, skipped)

    @cached_property
    def headline(self) -> list[list[Cell]]:
        """A template's main results, as rows of label, value and unit. Empty for other workbooks."""
        rows = self.get("headline")
        filled = [row for row in rows if row[0] not in (None, "")] if isinstance(rows, list) else []
        return [["" if cell is None else cell for cell in [*row, None, None][:3]] for row in filled]

    @property
    def status(self) -> str:
        """A template's status line, which begins "Check" when the input is bad. Empty for other workbooks."""
        status = self.get("status")
        return str(status) if isinstance(status, str | CellError) else ""

    @property
    def complaints(self) -> list[str]:
        """A status line that refuses the input, the failures, and the first of the differences."""
        lines = [self.status] if self.status.startswith("Check") else []
        lines += map(str, [*self.failures, *self.differences[:_MOST_DIFFERENCES]])
        if len(self.differences) > _MOST_DIFFERENCES:
            count = len(self.differences)
            lines.append(f"{count:,} cells differ from what the file stored; calc --json lists them all")
        return lines

    @property
    def needs_attention(self) -> bool:
        return bool(self.complaints)

    def to_bytes(self, values: bool = False) -> bytes:
        """The file with the results stored. With ``values``, formulas that need the add-in are frozen."""
        changes = refreshed_parts(self.package, self.book, self.rows)
        streams: dict[str, Iterator[bytes]] = {}
        freezing = Freezing(self._done) if values else None
        for sheet in self.book.sheets.values():
            edit = self._edit(sheet, freezing)
            pieces = edited_sheet(self.package.plain_xml(sheet.part), edit)
            if not values and sum(len(rows) for rows, _ in edit.runs.values()) > _MANY_CELLS:
                streams[sheet.part] = pieces
            elif edit.values or edit.runs:
                changes[sheet.part] = b"".join(pieces)
            if edit.constants or edit.extents:
                changes |= without_calculation_chain(self.package, self.book.part)
        if self._done.unknown:
            xml = changes.get(self.book.part) or self.package.plain_xml(self.book.part)
            changes[self.book.part] = calculating_on_opening(xml)
        if values:
            changes = without_addin_links(self.package, self.book.part, changes)
        return self.package.to_bytes({**changes, **streams})

    def _edit(self, sheet: Sheet, freezing: Freezing | None) -> SheetEdit:
        frozen = freezing.formulas - self._done.unknown if freezing else set()
        edit = SheetEdit()
        results = self._done.cells.values[sheet.name]
        for formula in sheet.formulas:
            extent = self._done.cells.extents[formula]
            known = formula not in self._done.unknown
            if formula in self._done.kept and formula not in frozen:
                continue
            if extent != formula.area:
                edit.extents[extent.top, extent.left] = extent
            if known and extent == formula.area and formula not in frozen:
                for column in extent.columns:
                    _note_changes(edit, column, extent.rows, sheet.values[column], results[column])
                continue
            for area in {formula.area, extent}:
                for column in area.columns:
                    for row in area.rows:
                        edit.values[row][column] = results[column].get(row) if known else None
            if formula in frozen:
                edit.constants.update((row, column) for row in extent.rows for column in extent.columns)
        if freezing:
            empty = ((row, column) for row, column in edit.constants if edit.values[row][column] == "")
            edit.empty_texts = {place for place in empty if freezing.is_still_read(sheet.name, *place)}
        return edit


def _note_changes(
    edit: SheetEdit, column: int, rows: range, stored: Mapping[int, Cell], results: Mapping[int, Cell]
) -> None:
    """Only results that the file does not hold are written."""
    if len(rows) == 1:
        old, new = stored.get(rows[0]), results.get(rows[0])
        if old != new or type(old) is not type(new):
            edit.values[rows[0]][column] = new
        return
    cells = cells_in(results, rows)
    if len(rows) >= LONG and len(stored) < LONG and column not in edit.runs:
        edit.runs[column] = rows, cells  # the file holds next to nothing here
        return
    pairs = zip(rows, cells_in(stored, rows), cells, strict=True)
    changed = [row for row, old, new in pairs if old != new or type(old) is not type(new)]
    if len(changed) >= LONG and column not in edit.runs:
        edit.runs[column] = rows, cells
    else:
        for row in changed:
            edit.values[row][column] = cells[row - rows.start]


def _explain_stored_errors(book: StoredBook) -> None:
    """An error typed or pasted into a cell has no reason but its place."""
    for sheet in book.sheets.values():
        for column, cells in sheet.values.items():
            for row in [row for row, cell in cells.items() if type(cell) is CellError]:
                code = str(cells[row])
                cells[row] = CellError(
                    code, f"{sheet.name}!{cell_name(row, column)} holds {code}; mend or clear it"
                )
