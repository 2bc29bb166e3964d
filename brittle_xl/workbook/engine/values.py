"""Excel's values: conversion between them, the operators, and operations on each cell of arrays."""

import math
import operator
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, compress, count, islice, repeat
from typing import Any, TypeAlias

from brittle_xl.cells.errors import NUM, VALUE, CellError
from brittle_xl.cells.grid import MAX_CELLS, Cell, Grid, shown

Value: TypeAlias = Cell | Grid

NA, REF, DIV = "#N/A", "#REF!", "#DIV/0!"
GAP = CellError(NA, "NA() marks this value as missing")
PADDING = CellError(NA, "an array is shorter than its partner or than the cells that it fills")

_NUMBER = re.compile(r"\s*([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*(%?)\s*", re.ASCII)
_TIME = re.compile(r"(\d{1,4}):([0-5]?\d)(?::([0-5]?\d(?:\.\d+)?))?(?: ([AP]M))?", re.ASCII | re.IGNORECASE)
_DATE = re.compile(r"\d{1,4}([-/])(\d{1,2}|[a-z]{3})\1\d{1,4}([ T][\d:.]+)?", re.ASCII | re.IGNORECASE)
_RANK = {float: 0, str: 1, bool: 2}
_PLAIN = (float, bool)
_MANY = 32
_LONGEST_TEXT = 32_767


class UnsupportedError(Exception):
    """Excel could calculate this, but the engine cannot. It is not a value, so that no IFERROR hides it."""


@dataclass
class FailedError(Exception):
    """Ends an operation with an error value."""

    error: CellError


def fail(code: str, reason: str) -> FailedError:
    return FailedError(CellError(code, reason))


def is_gap(cell: Cell) -> bool:
    """Whether this is an #N/A that was meant, as for a point that a chart should leave out."""
    return cell is GAP or cell is PADDING


def number(cell: Any) -> float:
    if type(cell) is float:
        return cell
    if isinstance(cell, CellError):
        raise FailedError(cell)
    if not isinstance(cell, str):
        return float(cell or 0)
    match = _NUMBER.fullmatch(cell)
    if match and math.isfinite(float(match[1])):
        return float(match[1]) / (100 if match[2] else 1)
    if time := _TIME.fullmatch(cell.strip()):
        return _time_of_day(*time.groups())
    if _DATE.fullmatch(cell.strip()):
        raise UnsupportedError("brittle_xl does not calculate with a date that is written as text")
    raise fail(VALUE, f"{shown(cell)} is text where a number is needed")


def _time_of_day(hours: str, minutes: str, seconds: str | None, half: str | None) -> float:
    clock = int(hours) if half is None else int(hours) % 12 + (12 if half.upper() == "PM" else 0)
    return (3600 * clock + 60 * int(minutes) + float(seconds or 0)) / 86_400


def whole(cell: Any) -> int:
    return int(number(cell))


def text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, CellError):
        raise FailedError(cell)
    if type(cell) is not float:
        return "" if cell is None else str(cell).upper()
    digits = f"{cell or 0.0:.15G}"
    if "E" in digits:
        plain = f"{float(digits):.{max(14 - int(digits.partition('E')[2]), 0)}f}"
        plain = plain.rstrip("0") if "." in plain else plain
        return plain if len(plain.lstrip("-")) <= 20 else digits
    return digits


def logical(cell: Any) -> bool:
    if isinstance(cell, CellError):
        raise FailedError(cell)
    if isinstance(cell, str):
        if cell.upper() not in ("TRUE", "FALSE"):
            raise fail(VALUE, f"{shown(cell)} is text where TRUE or FALSE is needed")
        return cell.upper() == "TRUE"
    return bool(cell)


def as_grid(value: Value) -> Grid:
    return value if isinstance(value, Grid) else Grid([value], 1, 1)


def from_rows(rows: Sequence[Sequence[Cell]]) -> Grid:
    return Grid(list(chain.from_iterable(rows)), len(rows), len(rows[0]))


def first(value: Value) -> Cell:
    return value.cells[0] if isinstance(value, Grid) else value


def check_size(cells: int) -> None:
    if cells > MAX_CELLS:
        raise UnsupportedError(f"an array of {cells:,} cells is over the limit of {MAX_CELLS:,}")


def spread(value: Value, height: int, width: int) -> list[Cell]:
    """A value's cells over a rectangle: a single row or column repeats, the rest is clipped or padded."""
    if not isinstance(value, Grid):
        return [value] * (height * width)
    if (value.height, value.width) == (height, width):
        return value.cells
    if len(value.cells) == 1:
        return value.cells * (height * width)
    rows = [
        row * width if value.width == 1 else row[:width] + [PADDING] * (width - value.width)
        for row in value.rows()[:height]
    ]
    cells = list(chain.from_iterable(rows))
    return cells * height if value.height == 1 else cells + [PADDING] * (height * width - len(cells))


def each(operation: Callable[..., Cell], *values: Value) -> Value:
    """The operation on single values, or cell by cell where some are arrays.

    Where the arrays end in a long run of one value, as a template's unused rows do, it is worked out once.
    """
    if Grid not in map(type, values):
        return _attempt(operation, values)
    grids = [value for value in values if isinstance(value, Grid)]
    height, width = max(grid.height for grid in grids), max(grid.width for grid in grids)
    size = height * width
    check_size(size)
    columns = [spread(value, height, width) if isinstance(value, Grid) else [value] for value in values]
    alike = min(_last_run(column) for column in columns if len(column) == size) if size > _MANY else 0
    varied = size - alike + 1 if alike > _MANY else size

    def operands() -> list[Iterator[Cell]]:
        return [islice(c, varied) if len(c) == size else repeat(c[0], varied) for c in columns]

    try:
        cells = list(map(operation, *operands()))
    except FailedError:
        cells = list(map(_attempt, repeat(operation), zip(*operands(), strict=True)))
    cells += cells[-1:] * (size - varied)
    return Grid(cells, height, width)


def _last_run(cells: list[Cell]) -> int:
    """How many cells at the end are one and the same object. Equality would take TRUE for 1."""
    if cells[0] == cells[-1] == "" and cells.count("") == len(cells):
        return len(cells)
    others = map(operator.is_not, reversed(cells), repeat(cells[-1]))
    return next(compress(count(), others), len(cells))


def _attempt(operation: Callable[..., Cell], cells: Sequence[Any]) -> Cell:
    try:
        return operation(*cells)
    except FailedError as failure:
        return failure.error


def numeric(name: str, operation: Callable[..., Any]) -> Callable[..., Cell]:
    """An operation on numbers, with Excel's conversions and errors."""

    def apply(*cells: Cell) -> Cell:
        try:
            result = operation(*map(number, cells))
        except FailedError as failure:
            return failure.error
        except ZeroDivisionError:
            return CellError(DIV, "division by zero or by a blank cell")
        except (OverflowError, ValueError):
            result = math.nan
        if type(result) is float and math.isfinite(result):
            return result
        return CellError(NUM, f"{name} has no result for {' and '.join(map(shown, cells))}")

    return apply


def _arithmetic(name: str, operation: Callable[[float, float], float]) -> Callable[..., Cell]:
    """As `numeric`, for an operation that cannot raise. Operands that need no conversion take a short way."""
    in_full = numeric(name, operation)

    def apply(left: Any, right: Any) -> Cell:
        if type(left) in _PLAIN and type(right) in _PLAIN and math.isfinite(result := operation(left, right)):
            return float(result)
        return in_full(left, right)

    return apply


def _power(base: float, exponent: float) -> Any:
    return base**exponent if base or exponent else math.nan


def order(left: Any, right: Any) -> int:
    """-1, 0 or 1. Numbers, compared to 15 digits, come before text, and text before FALSE and TRUE."""
    if type(left) is type(right) is float and abs(left - right) >= 1e-14 * abs(left):
        return (left > right) - (left < right)
    if isinstance(left, CellError) or isinstance(right, CellError):
        raise FailedError(left if isinstance(left, CellError) else right)
    if left is None or right is None:
        if left is right:
            return 0
        left, right = (type(right)(), right) if left is None else (left, type(left)())
    if type(left) is not type(right):
        left, right = _RANK[type(left)], _RANK[type(right)]
    elif type(left) is str:
        left, right = left.lower(), right.lower()
    elif left != right and abs(left - right) < 1e-14 * abs(left):
        left, right = float(f"{left:.15g}"), float(f"{right:.15g}")
    return (left > right) - (left < right)


def _comparison(holds: Callable[[Any, Any], bool]) -> Callable[..., Cell]:
    def apply(left: Any, right: Any) -> Cell:
        if type(left) is type(right) is float and (left == right or abs(left - right) >= 1e-14 * abs(left)):
            return holds(left, right)
        return holds(order(left, right), 0)

    return apply


def _join(left: Cell, right: Cell) -> Cell:
    joined = text(left) + text(right)
    return joined if len(joined) <= _LONGEST_TEXT else CellError(VALUE, "the text is too long for a cell")


OPERATORS: dict[str, Callable[..., Cell]] = {
    "+": _arithmetic("adding", operator.add),
    "-": _arithmetic("subtracting", operator.sub),
    "*": _arithmetic("multiplying", operator.mul),
    "/": numeric("dividing", operator.truediv),
    "^": numeric("raising to a power", _power),
    "&": _join,
    "=": _comparison(operator.eq),
    "<>": _comparison(operator.ne),
    "<": _comparison(operator.lt),
    "<=": _comparison(operator.le),
    ">": _comparison(operator.gt),
    ">=": _comparison(operator.ge),
    "unary -": numeric("negating", operator.neg),
    "unary +": lambda cell: cell,
    "unary %": numeric("a percentage", lambda value: value / 100),
}
