"""What a worksheet function hands back, and how that becomes cells."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from brittle_xl.cells.errors import NUM, CellError
from brittle_xl.cells.grid import Cell

LONGEST_TEXT = 255
"""Excel turns an array into #VALUE! if a function puts longer text in it."""

BEYOND_RANGE = CellError(NUM, "the result is beyond the range of numbers; check the inputs and their units")

Entry: TypeAlias = float | str | CellError | tuple[float | str | CellError | None, ...] | None


@dataclass(frozen=True)
class Fit:
    """A fit function's answer: under each row label, a value or (estimate, lower, upper). None is blank."""

    rows: Mapping[str, Entry]
    method: str
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Noted:
    """Any other function's answer, with notes for BRITTLE_WHY and reports."""

    value: Any
    notes: Sequence[str] = ()


def unavailable(reason: str) -> CellError:
    """#NUM! for one entry of a result whose other entries stand. The reason joins the notes."""
    return CellError(NUM, reason)


def result_cell(value: Any) -> Cell:
    """One value as a cell may hold it: never NaN, infinity or a numpy type. None shows as blank."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.item()
    if value is None:
        return ""
    if isinstance(value, bool | str | CellError):
        return value
    return float(value) if math.isfinite(value) else BEYOND_RANGE


def result_cells(values: Any) -> list[Cell]:
    """A sequence of values as cells."""
    if isinstance(values, np.ndarray) and values.dtype == float and np.isfinite(values).all():
        return values.ravel().tolist()
    return [
        "" if value is None else value if type(value) is float and math.isfinite(value) else _cell(value)
        for value in values
    ]


def _cell(value: Any) -> Cell:
    return value if type(value) is str and len(value) <= LONGEST_TEXT else clipped(result_cell(value))


def clipped(cell: Cell) -> Cell:
    if isinstance(cell, str) and len(cell) > LONGEST_TEXT:
        more = "... (BRITTLE_WHY has the rest)"
        return cell[: LONGEST_TEXT - len(more)] + more
    return cell


def fit_rows(labels: Sequence[str], entries: Mapping[str, Entry]) -> list[list[Cell]]:
    """The labelled rows of a fit table, four cells wide."""
    rows = []
    for name in labels:
        entry = entries[name]
        values = entry if isinstance(entry, tuple) else (entry,)
        rows.append(result_cells([name, *values, None, None][:4]))
    return rows


def fit_table(title: str, rows: list[list[Cell]], method: Cell, notes: Sequence[str]) -> list[list[Cell]]:
    """A whole fit table: heading, rows, method and notes."""
    return [
        [title, "Estimate", "Lower", "Upper"],
        *rows,
        ["method", clipped(method), "", ""],
        ["notes", clipped("; ".join(notes)), "", ""],
    ]
