"""What a function needs to know about a range, worked out once however many formulas read it."""

import weakref
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

import numpy as np

from brittle_xl.cells.errors import VALUE, CellError
from brittle_xl.cells.grid import Cell, Grid
from brittle_xl.core.arrays import FloatArray
from brittle_xl.workbook.engine.values import DIV, GAP, NA, PADDING, FailedError, Value, as_grid, fail, number

View = TypeVar("View")
_FEW = 32
_KEPT = 16
_MEMORIES: list[dict[int, Any]] = []


def remembered(view: Callable[[Grid], View]) -> Callable[[Grid], View]:
    """Keep the views of large ranges: a formula filled down a column reads the same `Grid` each time.

    A view goes with its grid, so arrays that a formula worked out are not held.
    """
    recent: dict[int, tuple[weakref.ref[Grid], View]] = {}
    _MEMORIES.append(recent)

    @wraps(view)
    def function(grid: Grid) -> View:
        if len(grid.cells) <= _FEW:
            return view(grid)
        key = id(grid)
        entry = recent.pop(key, None) or (weakref.ref(grid, lambda _: recent.pop(key, None)), view(grid))
        recent[key] = entry
        if len(recent) > _KEPT:
            del recent[next(iter(recent))]
        return entry[1]

    return function


def forget() -> None:
    """Let go of the ranges of a workbook that has been calculated."""
    for memory in _MEMORIES:
        memory.clear()


def column(cells: list[Cell]) -> Grid:
    return Grid(cells, len(cells), 1)


@remembered
def _first_error(grid: Grid) -> CellError | None:
    if CellError not in grid.kinds:
        return None
    error = next(cell for cell in grid.cells if isinstance(cell, CellError))
    return CellError(NA, "a range has #N/A in it") if error is GAP or error is PADDING else error


def without_errors(value: Value) -> Grid:
    """The value as a range. Its first error ends the call."""
    error = value if isinstance(value, CellError) else _first_error(as_grid(value))
    if error:
        raise FailedError(error)
    return as_grid(value)


@remembered
def _numbers(grid: Grid) -> Grid:
    return column([cell for cell in grid.cells if type(cell) is float] if float in grid.kinds else [])


def sample(value: Value) -> Grid:
    """The numbers of a range. A value typed into the formula counts if it converts to a number."""
    return _numbers(without_errors(value)) if isinstance(value, Grid) else column([number(value)])


def pairs(one: Value, other: Value) -> tuple[Grid, Grid]:
    """The pairs in which both are numbers."""
    left, right = without_errors(one).cells, without_errors(other).cells
    if len(left) != len(right):
        raise fail(NA, "the two ranges differ in size")
    kept = [(x, y) for x, y in zip(left, right, strict=True) if type(x) is float and type(y) is float]
    if not kept:
        raise fail(DIV, "the two ranges have no pair of numbers")
    return column([x for x, _ in kept]), column([y for _, y in kept])


def matrix(value: Value) -> Grid:
    grid = without_errors(value)
    if len(_numbers(grid).cells) < len(grid.cells):
        raise fail(VALUE, "this range must hold numbers only, with no blank or text")
    return grid


@remembered
def as_floats(grid: Grid) -> FloatArray:
    """Row by row, with NaN for all that is not a number."""
    if grid.kinds == {float}:
        return np.array(grid.cells)
    return np.array([cell if type(cell) is float else np.nan for cell in grid.cells], dtype=float)


@remembered
def ascending(grid: Grid) -> FloatArray:
    return np.sort(as_floats(grid))
