"""Values between Calc and JSON.

In JSON an error is {"error": code}. A range is {"cells": ..., "width": ..., "at": ...}. Its cells, row after
row, are JSON inside a text, by which the worker knows a range that it has read before.
"""

from __future__ import annotations

import json
import math
import struct
from itertools import chain
from typing import Any, NamedTuple

import uno  # type: ignore[import-not-found]

_NUMBERS = {
    "#NUM!": 503,
    "#VALUE!": 519,
    "#NULL!": 521,
    "#REF!": 524,
    "#NAME?": 525,
    "#DIV/0!": 532,
    "#N/A": 32767,
}
_CODES = {502: "#NUM!", 530: "#NAME?", 531: "#NAME?", **{number: code for code, number in _NUMBERS.items()}}

# Calc holds an error as a NaN with the error's number in its lowest bits.
ERRORS = {code: struct.unpack("<d", struct.pack("<Q", 0x7FF8 << 48 | n))[0] for code, n in _NUMBERS.items()}

_TALL_RANGE = 100_000
_TRUTHS = {"0", "1", "FALSE", "TRUE", "=FALSE()", "=TRUE()"}


def _error(number: int) -> dict[str, str]:
    return {"error": _CODES.get(number, "#VALUE!")}


def _is_range(argument: Any) -> bool:
    return not (argument is None or isinstance(argument, (str, int, float, tuple)))


class _Place(NamedTuple):
    """A range's address, counted from 0. Each reading of Calc's own is a slow call."""

    sheet: int
    top: int
    left: int
    height: int
    width: int

    @classmethod
    def of(cls, address: Any) -> _Place:
        top, left = address.StartRow, address.StartColumn
        return cls(address.Sheet, top, left, address.EndRow - top + 1, address.EndColumn - left + 1)


def from_calc(arguments: tuple[Any, ...], most_cells: int) -> list[Any]:
    places = {i: _Place.of(given.getRangeAddress()) for i, given in enumerate(arguments) if _is_range(given)}
    spare = _spare_rows(arguments, places)
    columns = _neighbours(arguments, places)
    return [
        _range(given, places[i], spare, most_cells, columns.get(places[i])) if i in places else _plain(given)
        for i, given in enumerate(arguments)
    ]


def _neighbours(arguments: tuple[Any, ...], places: dict[int, _Place]) -> dict[_Place, tuple[Any, ...]]:
    """The cells of columns that stand side by side, read together: the time of a reading goes by rows."""
    areas = {
        place: arguments[i] for i, place in places.items() if place.width == 1 < place.height <= _TALL_RANGE
    }
    columns: dict[_Place, tuple[Any, ...]] = {}
    for first in sorted(areas):
        run = [first]
        while (beside := first._replace(left=first.left + len(run))) in areas:
            run.append(beside)
        if len(run) > 1 and first not in columns:
            corners = first.left, first.top, run[-1].left, first.top + first.height - 1
            block = areas[first].getSpreadsheet().getCellRangeByPosition(*corners)
            columns.update(zip(run, zip(*block.getDataArray())))  # noqa: B905 - not in Python 3.8
    return columns


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_plain(part) for part in value]
    if isinstance(value, float) and math.isnan(value):
        return _error(struct.unpack("<Q", struct.pack("<d", value))[0] & 0xFFFF)
    return float(value) if isinstance(value, int) else value  # Basic sends a whole number as an integer


def _spare_rows(arguments: tuple[Any, ...], places: dict[int, _Place]) -> int:
    """How many empty rows to leave off each tall range, such as a whole column.

    All lose the same number and stay taller than the other arguments, so that ranges stay aligned, and those
    of unequal size stay unequal.
    """
    tall = {i: place for i, place in places.items() if place.height > _TALL_RANGE}
    if not tall:
        return 0
    sides = [max(place.height, place.width) for i, place in places.items() if i not in tall]
    sides += [max(len(rows), len(rows[0])) for rows in arguments if isinstance(rows, tuple)]
    least = max([1, *sides]) + 1
    spares = []
    for i, place in tall.items():
        cursor = arguments[i].Spreadsheet.createCursor()
        cursor.gotoEndOfUsedArea(False)
        used = cursor.RangeAddress.EndRow - place.top + 1
        spares.append(max(0, place.height - max(least, used)))
    return min(spares)


def _range(area: Any, place: _Place, spare: int, most_cells: int, read: tuple[Any, ...] | None) -> Any:
    height, width = place.height, place.width
    if height > _TALL_RANGE:
        height -= spare
        area = area.getCellRangeByPosition(0, 0, width - 1, height - 1)
    if height * width > most_cells:
        return {"error": "#VALUE!"}
    cells = list(read or chain.from_iterable(area.getDataArray()))  # a blank is "", and an error None
    present = set(cells)
    if None in present:
        for i in [i for i, value in enumerate(cells) if value is None]:
            cells[i] = _error(area.getCellByPosition(i % width, i // width).getError())
    if 0 in present or 1 in present:
        _mark_truths(area, place, cells)
    return {"cells": json.dumps(cells), "width": width, "at": [place.top + 1, place.left + 1]}


def _mark_truths(area: Any, place: _Place, cells: list[Any]) -> None:
    """In Calc a typed TRUE is the number 1 in a special format. It must not pass for a strength of 1."""
    for group in area.getUniqueCellFormatRanges():
        candidates = [
            (r, c)
            for block in map(_Place.of, group.RangeAddresses if group.NumberFormat else ())
            for r in range(block.top - place.top, block.top - place.top + block.height)
            for c in range(block.left - place.left, block.left - place.left + block.width)
            if cells[r * place.width + c] in (0, 1)
        ]
        if candidates and area.getCellByPosition(*reversed(candidates[0])).String.isalpha():
            typed = area.getFormulaArray()
            for r, c in candidates:
                if typed[r][c] in _TRUTHS:
                    cells[r * place.width + c] = bool(cells[r * place.width + c])


def to_calc(result: Any) -> Any:
    """One value, or a table as its height, its width and its rows.

    Each cell takes time to reach Basic, so the blank rows that end a table are left off.
    """
    if not isinstance(result, list):
        return _outgoing(result)
    height, width = len(result), len(result[0])
    filled = height
    while filled > 1 and result[filled - 1].count("") == width:
        filled -= 1
    rows = tuple(tuple(map(_outgoing, row)) for row in result[:filled])
    # An ArrayWrapper reaches Basic as an array of two dimensions, which is what Calc needs.
    return float(height), float(width), uno.createUnoStruct("com.sun.star.script.ArrayWrapper", True, rows)


def _outgoing(cell: Any) -> float | str:
    if isinstance(cell, dict):
        return ERRORS.get(cell["error"], ERRORS["#VALUE!"])
    return "" if cell is None else cell if isinstance(cell, str) else float(cell)
