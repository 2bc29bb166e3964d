"""Ranges that belong together, read into clean columns with one row a specimen."""

import functools
import operator
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import repeat
from typing import Any

import numpy as np

from brittle_xl.cells import numbers, outcomes, strays
from brittle_xl.cells.arguments import Block, Column, Data, Labels, Outcomes
from brittle_xl.cells.errors import NUM, VALUE, CellError, RefusalError
from brittle_xl.cells.grid import Cell, Grid, is_blank, passed_on, shown
from brittle_xl.cells.settings import label
from brittle_xl.core.arrays import BoolArray, FloatArray, IntArray

_ZEROS = frozenset({0.0, "0", ">0", "> 0"})
_MOST_REMEMBERED = 2000  # cells in a range


@dataclass(frozen=True)
class Records:
    """The columns by argument name, and which cells of a range of ``shape`` their rows came from."""

    columns: dict[str, Any]
    notes: list[str] = field(default_factory=list)
    source: IntArray = field(default_factory=lambda: np.arange(0))
    shape: tuple[int, int] = (1, 1)


@dataclass(frozen=True)
class _Lane:
    """One cell a record: a whole range, or one column of a `Block`."""

    argument: Data
    grid: Grid
    cells: list[Cell]
    offset: int = 0
    stride: int = 1

    def where(self, index: int) -> str:
        return f"{self.argument.name}, {self.grid.position(self.offset + index * self.stride)}"

    def refusal(self, index: int, problem: str, code: str = VALUE) -> RefusalError:
        return RefusalError(f"{self.where(index)} is {shown(self.cells[index])}: {problem}", code)


def read_records(ranges: Mapping[Data, Grid]) -> Records:
    """Read the ranges of one group, or refuse them with the position and content of the first fault."""
    if any(len(grid.cells) > _MOST_REMEMBERED for grid in ranges.values()):
        return _read(ranges)
    records = _remembered(*ranges.items())
    columns = {name: None if column is None else column.copy() for name, column in records.columns.items()}
    return Records(columns, list(records.notes), records.source.copy(), records.shape)


@functools.lru_cache(32)
def _remembered(*ranges: tuple[Data, Grid]) -> Records:
    """Most calls of a data sheet read the same grids."""
    return _read(dict(ranges))


def _read(ranges: Mapping[Data, Grid]) -> Records:
    for argument, grid in list(ranges.items())[1:]:
        if isinstance(argument, Column) and argument.shared and len(grid.cells) == 1:
            value = read_records({argument: grid}).columns[argument.name]
            records = read_records({other: cells for other, cells in ranges.items() if other is not argument})
            records.columns[argument.name] = None if value is None else value.repeat(records.source.size)
            return records
    columns: dict[str, Any] = dict.fromkeys((argument.name for argument in ranges), None)
    lanes = [lane for argument, grid in ranges.items() for lane in _lanes(argument, grid)]
    if not lanes:
        return Records(columns)
    shape = _common_shape(lanes)
    across = 1 if 1 in shape else shape[1]
    start = _first_record(lanes, across)
    filled = [_filled(lane, start) for lane in lanes]
    kept = np.flatnonzero(np.logical_or.reduce(filled))
    if across > 1:  # a block is read down each column in turn
        kept = kept[np.argsort(kept % across, kind="stable")]
    if not kept.size and any(argument.required for argument in ranges):
        raise RefusalError(f"{lanes[0].argument.name} holds no numbers; select the cells with the data")
    notes = _skipped(lanes, start, kept)
    unloaded = _run_outs_at_zero(lanes, kept, start)
    kept = kept if unloaded.all() else kept[~unloaded]
    if kept.size:
        columns |= _read_columns(lanes, filled, kept, start, notes)
        failed = next((argument.name for argument in ranges if isinstance(argument, Outcomes)), None)
        if failed and columns[failed] is None:
            columns[failed] = ~_run_outs(lanes, kept)
        if len(lanes) == 1 and isinstance(lanes[0].argument, Column):
            notes[:0] = _stray_notes(lanes[0], columns[lanes[0].argument.name], kept, across)
    return Records(columns, notes, kept, shape)


def _lanes(argument: Data, grid: Grid) -> list[_Lane]:
    if grid.cells.count(None) == len(grid.cells) or all(map(is_blank, grid.cells)):
        if argument.optional:
            return []
        raise RefusalError(f"{argument.name} is empty; select the cells with the data")
    if CellError in grid.kinds:
        index, cell = next((i, cell) for i, cell in enumerate(grid.cells) if isinstance(cell, CellError))
        error = passed_on(cell, f"{argument.name}, {grid.position(index)}")
        raise RefusalError(error.reason, error.code)
    if not isinstance(argument, Block):
        return [_Lane(argument, grid, grid.cells)]
    if grid.width not in argument.widths:
        wanted = " or ".join(map(str, argument.widths))
        raise RefusalError(f"{argument.name} has {grid.width} columns; select {wanted}")
    return [_Lane(argument, grid, grid.cells[i :: grid.width], i, grid.width) for i in range(grid.width)]


def _common_shape(lanes: Sequence[_Lane]) -> tuple[int, int]:
    shapes = [(lane.grid.height, lane.grid.width // lane.stride) for lane in lanes]
    for lane, shape in zip(lanes, shapes, strict=True):
        if shape != shapes[0] and not (1 in shape and shape[::-1] == shapes[0]):
            raise RefusalError(
                f"{lanes[0].argument.name} is {shapes[0][0]} by {shapes[0][1]} cells but {lane.argument.name}"
                f" is {shape[0]} by {shape[1]}; select ranges of equal size"
            )
    return shapes[0]


def _first_record(lanes: Sequence[_Lane], across: int) -> int:
    """Where the headings end. Text there that is really data moves the start up, to be refused."""
    numeric = [(lane, lane.argument.domain) for lane in lanes if isinstance(lane.argument, Column | Block)]
    if not numeric:
        return 0
    start = min(numbers.first_number(lane.cells, domain) for lane, domain in numeric) // across * across
    headed = -1
    for lane, _ in numeric:
        texts = [(i, cell) for i, cell in enumerate(lane.cells[:start]) if isinstance(cell, str)]
        texts = [(i, text) for i, text in texts if not is_blank(text)]
        for index, text in texts:
            if numbers.is_mistyped(text, last=index // across == texts[-1][0] // across):
                raise lane.refusal(index, "not a number; correct it, or leave it out if it is a heading")
            headed = max(headed, index)
    for lane in lanes:
        if isinstance(lane.argument, Outcomes):
            for index, cell in enumerate(lane.cells[:start]):
                if outcomes.is_outcome(cell) and (index > headed or not isinstance(cell, str)):
                    start = min(start, index)
    return start


def _filled(lane: _Lane, start: int) -> BoolArray:
    if lane.grid.kinds <= {float, type(None)}:
        filled = np.fromiter(map(operator.is_not, lane.cells, repeat(None)), bool, len(lane.cells))
    else:
        filled = np.array([cell is not None and not is_blank(cell) for cell in lane.cells])
    filled[:start] = False
    return filled


def _skipped(lanes: Sequence[_Lane], start: int, kept: IntArray) -> list[str]:
    """The note on what was passed over. Empty cells after the last record are not worth a mention."""
    cells = lanes[0].cells
    if kept.size in (0, len(cells)):
        return []
    headers = [i for i in range(start) if any(not is_blank(lane.cells[i]) for lane in lanes)]
    end = int(kept.max()) + 1
    tail = cells[end:]
    blanks = end - (headers[0] if headers else 0) - len(headers) - kept.size + len(tail) - tail.count(None)
    parts = [f"{count} {kind}" for count, kind in ((len(headers), "header"), (blanks, "blank")) if count]
    if not parts:
        return []
    note = f"{' and '.join(parts)} cell{'s' if (blanks or len(headers)) > 1 else ''} skipped"
    if headers:
        last = next(lane.cells[headers[-1]] for lane in lanes if not is_blank(lane.cells[headers[-1]]))
        note += f" (header {shown(last)})"
    return [note]


def _stray_notes(lane: _Lane, values: FloatArray, kept: IntArray, across: int) -> list[str]:
    if across > 1 and strays.has_unlike_columns(values, kept % across):
        return [f"the columns of {lane.argument.name} are pooled, but look unlike: select one quantity only"]
    place = strays.summary_place(values)
    if place is None:
        return []
    return [f"{lane.where(kept[place])} is the mean of the values before it: leave out any summary rows"]


def _read_columns(
    lanes: Sequence[_Lane], filled: Sequence[BoolArray], kept: IntArray, start: int, notes: list[str]
) -> dict[str, Any]:
    parts: dict[Data, list[Any]] = {}
    for lane, present in zip(lanes, filled, strict=True):
        argument = lane.argument
        if argument.optional and not present.any() and not isinstance(argument, Block):
            continue
        given = kept[present[kept]]
        excused = np.full(kept.size, isinstance(argument, Column | Labels) and argument.gaps)
        column: Any
        if isinstance(argument, Column | Block):
            column = np.full(kept.size, np.nan)
            column[present[kept]] = _read_numbers(lane, argument, given)
        elif isinstance(argument, Outcomes):
            excused = _run_outs(lanes, kept)
            column = np.zeros(kept.size, dtype=bool)
            column[present[kept]] = _read_outcomes(lane, given, start, notes)
            for index in kept[column & excused][:1]:
                raise lane.refusal(
                    index, "a failure, but its value is marked with > as a run-out; correct one"
                )
        else:
            column = np.array([label(lane.cells[i]) if present[i] else "" for i in kept], dtype=object)
        for index in kept[~present[kept] & ~excused][:1]:
            other = next(other for other, has in zip(lanes, filled, strict=True) if has[index])
            raise other.refusal(
                index, f"it has no partner in {lane.where(index)}; fill that in or clear the row"
            )
        parts.setdefault(argument, []).append(column)
    return {a.name: np.column_stack(p) if isinstance(a, Block) else p[0] for a, p in parts.items()}


def _read_numbers(lane: _Lane, argument: Column | Block, indices: IntArray) -> FloatArray:
    cells: list[Any] = list(map(lane.cells.__getitem__, indices.tolist()))
    if lane.grid.kinds - {float, type(None)} and set(map(type, cells)) - {float}:
        decimal = numbers.decimal_separator(cells, argument.name)
        for place, cell in enumerate(cells):
            if not isinstance(cell, float):
                cells[place] = _read_text(lane, argument, int(indices[place]), decimal)
    values = np.array(cells, dtype=float)
    for place in np.flatnonzero(~argument.domain.holds(values))[:1]:
        raise lane.refusal(indices[place], argument.domain.complaint(values[place]), NUM)
    return values


def _read_text(lane: _Lane, argument: Column | Block, index: int, decimal: str) -> float:
    text, run_out = numbers.split_run_out(str(lane.cells[index]))
    value = numbers.parse_in(text, decimal, argument.domain)
    if value is None:
        raise lane.refusal(index, "not a number; correct it or clear the cell")
    if run_out and not (isinstance(argument, Column) and argument.censored):
        raise lane.refusal(index, "a run-out, which this argument cannot take; give a plain number")
    return value


def _run_outs(lanes: Sequence[_Lane], kept: IntArray) -> BoolArray:
    marked = np.zeros(kept.size, dtype=bool)
    for lane in lanes:
        if isinstance(lane.argument, Column) and lane.argument.censored and str in lane.grid.kinds:
            cells = map(lane.cells.__getitem__, kept.tolist())
            marked |= [isinstance(cell, str) and numbers.split_run_out(cell)[1] for cell in cells]
    return marked


def _run_outs_at_zero(lanes: Sequence[_Lane], kept: IntArray, start: int) -> BoolArray:
    """Specimens that were never loaded, where the column takes no 0. They add nothing to any likelihood."""
    zero = np.zeros(kept.size, dtype=bool)
    for lane in lanes:
        column = lane.argument
        refuses_zero = (
            isinstance(column, Column) and column.censored and not column.domain.holds(np.zeros(1))[0]
        )
        if refuses_zero and not _ZEROS.isdisjoint(lane.cells):
            zero |= [(cell := lane.cells[index]) in _ZEROS and cell is not False for index in kept.tolist()]
    if not zero.any():
        return zero
    ran_out = _run_outs(lanes, kept)
    for lane in lanes:
        if isinstance(lane.argument, Outcomes):
            given = _filled(lane, start)[kept]
            ran_out[given] = np.logical_not(
                np.array(_read_outcomes(lane, kept[given], start, []), dtype=bool)
            )
    return zero & ran_out


def _read_outcomes(lane: _Lane, indices: IntArray, start: int, notes: list[str]) -> list[bool | None]:
    across = 1 if lane.grid.is_line else lane.grid.width
    failed: list[bool | None] = []
    for column in range(across):
        headers = [cell for cell in lane.cells[column:start:across] if isinstance(cell, str)]
        cells = list(map(lane.cells.__getitem__, indices[indices % across == column].tolist()))
        meanings, remarks = outcomes.read_outcomes(cells, headers, lane.argument.name)
        failed += meanings
        notes += remarks
    if None in failed:
        raise lane.refusal(indices[failed.index(None)], f"not an outcome; use {outcomes.CHOICES}")
    return failed
