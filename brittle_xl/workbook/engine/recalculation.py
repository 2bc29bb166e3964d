"""Calculating every formula of a workbook, each after those that it reads."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import lru_cache

from brittle_xl.cells.errors import NAME, CellError
from brittle_xl.cells.grid import Cell, Grid, shown
from brittle_xl.functions.evaluate import unknown_function
from brittle_xl.functions.registry import lookup
from brittle_xl.workbook.engine import ranges
from brittle_xl.workbook.engine.addin import AddIn, Call, hidden_function
from brittle_xl.workbook.engine.cells import Cells, WaitingError
from brittle_xl.workbook.engine.evaluator import Evaluator, Operand
from brittle_xl.workbook.engine.failures import Blame
from brittle_xl.workbook.engine.library import Library
from brittle_xl.workbook.engine.ordinary import FORMS, call_ordinary, is_ordinary
from brittle_xl.workbook.engine.signatures import VOLATILE
from brittle_xl.workbook.engine.stored import CHANGED, FRESH, UNKNOWN, Stored, agrees, all_agree
from brittle_xl.workbook.engine.syntax import Node, parse, references
from brittle_xl.workbook.engine.values import (
    REF,
    FailedError,
    UnsupportedError,
    Value,
    as_grid,
    from_rows,
    spread,
)
from brittle_xl.workbook.xlsx.address import LAST_COLUMN, LAST_ROW, Area, cell_name
from brittle_xl.workbook.xlsx.book import Formula, StoredBook
from brittle_xl.workbook.xlsx.formulas import bare_name

_MOST_PASSES = 12
_bare_name = lru_cache(maxsize=1024)(bare_name)


def recalculate(book: StoredBook) -> "Recalculation":
    """A spill's size is known only once it is calculated, so a change of size starts another pass."""
    done = Recalculation(book, {})
    for _ in range(_MOST_PASSES):
        if done.resized:
            done = Recalculation(book, done.cells.extents | done.resized)
    for area in done.resized.values():
        done.blame.add(area, "the size of this spill does not settle")
    ranges.forget()
    return done


class Recalculation:
    """One pass. Of the formulas that were not calculated, the ``kept`` have the result that the file stored.

    The ``unknown`` have none. ``differences`` are the cells where our result is not the stored one.
    """

    def __init__(self, book: StoredBook, spills: Mapping[Formula, Area]) -> None:
        self.book = book
        self.cells = Cells(book, spills)
        self.blame = Blame()
        self.calls: defaultdict[Formula, list[Call]] = defaultdict(list)
        self.reads: dict[Formula, list[Area]] = {}
        self.kept: set[Formula] = set()
        self.unknown: set[Formula] = set()
        self.differences: list[tuple[Area, str]] = []
        self._stored = Stored(book)
        self._is_fresh = False
        self._lacking: dict[Formula, str] = {}
        self.resized: dict[Formula, Area] = {}
        self._library = Library(book.dates_from_1904)
        self._addin = AddIn()
        self._done: set[Formula] = set()
        self._made: list[Call] = []
        self._next_call = 0
        self._interim: list[Cell] = []
        for formula in self.cells.extents:
            if formula not in self._done:
                self._settle(formula)
        self.cells.reads = []

    def _settle(self, goal: Formula) -> None:
        """Depth first, on a stack of our own: a chain of formulas may be a whole column long."""
        stack = [goal]
        waiting: set[Formula] = set()
        while stack:
            formula = stack[-1]
            if formula not in self._done:
                waiting.add(formula)
                try:
                    self._calculate(formula)
                except WaitingError as wait:
                    if waiting.isdisjoint(wait.formulas):
                        stack += reversed(wait.formulas)
                        continue
                    self._break_circle(formula)
            waiting.discard(stack.pop())

    def _break_circle(self, formula: Formula) -> None:
        if formula in self._lacking:
            self._keep(formula, self._lacking[formula])
        elif self.book.iterates:
            self._keep(formula, "brittle_xl does not iterate circular references")
        else:
            self._fill(formula, [CellError(REF, "circular reference: this cell depends on itself")], CHANGED)

    def _calculate(self, formula: Formula) -> None:
        self.reads[formula] = self.cells.reads = []
        self._is_fresh = False
        try:
            if formula.kind == "data table":
                raise UnsupportedError("brittle_xl does not calculate what-if data tables")
            value = self.value_of(formula)
            if self.cells.was_shortened:
                self._check_unused_cells(formula, value)
        except UnsupportedError as problem:
            self._lacking[formula] = str(problem)
        except RecursionError:
            self._lacking[formula] = "the formula nests too deeply, or a defined name refers to itself"
        else:
            self._finish(formula, value)
            return
        self._read_all_inputs(formula)
        self._keep(formula, self._lacking[formula])

    def _evaluator(self, formula: Formula) -> Evaluator:
        here = formula.area.resized(1, 1) if formula.kind == "spill" else formula.area
        return Evaluator(self.book, self.cells, self._call, here, formula.shift, formula.kind != "plain")

    def value_of(self, formula: Formula) -> Value:
        self._made, self._next_call = self.calls.get(formula, []), 0
        self._interim, self.cells.was_shortened = [], False
        try:
            return self._evaluator(formula).value(parse(formula.text))
        finally:
            if self._made and formula in self.cells.extents:
                self.calls[formula] = self._made

    def _check_unused_cells(self, formula: Formula, value: Value) -> None:
        """One blank stands for the rest of a whole column. That is right if more of them change nothing.

        Each function's result counts, not only the last: a comparison would hide a count that is too low.
        So does an error's reason, which shows where a position lay beyond the shortened column.
        """
        interim, self.cells.stretch = self._interim, 2
        try:
            again = self.value_of(formula)
        finally:
            self.cells.stretch = 1
        shape = self.cells.extents[formula].height, self.cells.extents[formula].width
        one, other = interim + spread(value, *shape), self._interim + spread(again, *shape)
        if len(one) != len(other) or not all_agree(one, other):
            raise UnsupportedError(
                "brittle_xl does not calculate a result that counts a column's unused cells"
            )

    def _read_all_inputs(self, formula: Formula) -> None:
        on = self._evaluator(formula)
        with suppress(UnsupportedError, RecursionError):
            for reference in references(parse(formula.text)):
                with suppress(UnsupportedError, FailedError):
                    if isinstance(area := on.reference(reference), Area):
                        self.cells.grid(area)

    def _finish(self, formula: Formula, value: Value) -> None:
        area, marks = self.cells.extents[formula], self._stored.marks(self.reads[formula])
        if marks & UNKNOWN:
            self._leave(formula, "an input of this cell was not calculated", listed=False)
            return
        if formula.kind == "spill":
            value = self._spill(formula, as_grid(value))
        cells = spread(value, area.height, area.width)
        if isinstance(value, Grid) or value is None:
            cells = [0.0 if cell is None else cell for cell in cells]
        stored, own = self._stored.cells(area), FRESH if self._is_fresh or marks & FRESH else 0
        if stored is None or not all_agree(stored, cells):
            own |= CHANGED
        if stored is not None and own == CHANGED:
            ours = cells[0]
            if (
                not marks
                and isinstance(ours, CellError)
                and ours.code != "#SPILL!"
                and not agrees(stored[0], ours)
            ):
                self._keep(
                    formula,
                    f"brittle_xl finds {ours.code} ({ours.reason}) where the file has a result",
                )
                return
            self._note_differences(area, stored, cells, inherited=bool(marks))
        for call in self.calls.get(formula, ()):
            if call.crashed and call.evaluation.error not in cells:
                self.blame.add(area, call.evaluation.explanation)
        self._fill(formula, cells, own)

    def _note_differences(self, area: Area, stored: list[Cell], cells: list[Cell], inherited: bool) -> None:
        cause = "its inputs differ too" if inherited else "recalculate it in Excel to see which is right"
        for index, (old, new) in enumerate(zip(stored, cells, strict=True)):
            if not agrees(old, new):
                row, column = divmod(index, area.width)
                place = area._replace(top=area.top + row, left=area.left + column)
                reason = f"brittle_xl gives {shown(new)}, but the file stored {shown(old)}; {cause}"
                self.differences.append((place, reason))

    def _fill(self, formula: Formula, cells: list[Cell], marks: int) -> None:
        area = self.cells.extents[formula]
        cells = cells * area.size if len(cells) == 1 else cells
        self.blame.inspect(area, cells)
        self.cells.fill(formula, cells)
        self._stored.mark(area, marks)
        self._done.add(formula)

    def _spill(self, formula: Formula, grid: Grid) -> Value:
        wanted = formula.area.resized(grid.height, grid.width)
        value: Value = grid
        if wanted.bottom > LAST_ROW or wanted.right > LAST_COLUMN:
            value = CellError("#SPILL!", "the result runs off the sheet")
        elif obstacle := self.cells.obstacle(formula, wanted):
            value = CellError("#SPILL!", f"the result needs {wanted.name}; clear {cell_name(*obstacle)}")
        if value is not grid:
            wanted = wanted.resized(1, 1)
        if wanted != self.cells.extents[formula]:
            self.resized[formula] = wanted
        return value

    def _keep(self, formula: Formula, reason: str) -> None:
        """Use the stored result, unless there is none or an input is no longer what it was then."""
        area = self.cells.extents[formula]
        cells = self._stored.cells(area)
        if cells is None:
            self._leave(formula, f"{reason}; the cell is left for Excel to calculate")
        elif self._stored.marks(self.reads[formula]) & (CHANGED | UNKNOWN):
            self._leave(
                formula, f"{reason}, and its inputs have changed; the cell is left for Excel to calculate"
            )
        else:
            self.kept.add(formula)
            self.blame.add(area, f"{reason}; the stored value is kept")
            self.blame.excuse(cells)
            self._fill(formula, cells, 0)

    def _leave(self, formula: Formula, reason: str, listed: bool = True) -> None:
        cells: list[Cell] = [CellError(NAME, reason)]
        if listed:
            self.blame.add(self.cells.extents[formula], reason)
        self.blame.excuse(cells)
        self.unknown.add(formula)
        self._fill(formula, cells, UNKNOWN)

    def _call(self, on: Evaluator, written: str, nodes: Sequence[Node]) -> Operand:
        try:
            if written in FORMS and len(nodes) in FORMS[written][1]:  # IF and its like are most of all calls
                result = FORMS[written][0](on, *nodes)
            else:
                result = self._call_function(on, written, nodes)
        except FailedError as failure:
            result = failure.error
        if self.cells.was_shortened and not isinstance(result, Grid | Area):
            self._interim.append(result.reason if isinstance(result, CellError) else result)
        return result

    def _call_function(self, on: Evaluator, written: str, nodes: Sequence[Node]) -> Operand:
        name = _bare_name(written)
        if "!" not in written and is_ordinary(name):
            self._is_fresh |= name in VOLATILE
            return call_ordinary(on, self._library, name, nodes)
        if "_" in name and (function := lookup(name)):
            self._is_fresh = True
            if "!" not in written and self._is_hidden(on.here.sheet, name):
                return hidden_function(function)
            return self._call_addin(on, name, nodes)
        if "_" in name:
            raise UnsupportedError(unknown_function(name))
        if "!" in written:
            raise UnsupportedError(f"{name} belongs to another add-in")
        raise UnsupportedError(f"brittle_xl does not calculate {name}")

    def _is_hidden(self, sheet: str, name: str) -> bool:
        """A defined name hides a function. Templates of format 1 have such names, and still calculate."""
        return bool(self.book.name_seen_from(sheet, name)) and self.book.constant("format_version") != 1

    def _call_addin(self, on: Evaluator, name: str, nodes: Sequence[Node]) -> Value:
        """A formula that had to wait starts again and makes the same calls in turn; each is listed once."""
        operands = [on.operand(node) for node in nodes]
        shortened = self.cells.was_shortened  # our functions skip a whole column's blanks
        values = [on.as_array().read(operand) for operand in operands]
        self.cells.was_shortened = shortened
        if self._next_call == len(self._made):
            sources = [self.cells.used(source) if isinstance(source, Area) else None for source in operands]
            self._made.append(self._addin.call(on.here, name, values, sources))
        result = self._made[self._next_call].evaluation.value
        self._next_call += 1
        grid = from_rows(result or [[""]]) if isinstance(result, list) else as_grid(result)
        cells = self.blame.own_errors(grid.cells, values)
        return Grid(cells, grid.height, grid.width) if len(cells) > 1 else cells[0]
