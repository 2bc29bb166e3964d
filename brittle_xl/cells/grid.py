"""Whatever a caller passes for a range, as a rectangle of plain cell values."""

import datetime
import numbers
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any, TypeAlias

import numpy as np

from brittle_xl.cells.errors import CODES, CellError, RefusalError

Cell: TypeAlias = float | str | bool | CellError | None
Result: TypeAlias = Cell | list[list[Cell]]

MAX_CELLS = 8 * 1_048_576
"""The most cells in one argument: eight full columns."""

_PLACEHOLDERS = frozenset({"n/a", "n.a.", "n.a", "na"})
_DASHES = "-\u2013\u2014\u2212"
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\ufeff"))
_READY = {float, bool, CellError, type(None)}


@dataclass(frozen=True, eq=False)
class Grid:
    """Cells row by row. Numbers are floats, text is trimmed, and a blank or "" is None.

    Its cells are never changed. A grid equals only itself, because TRUE equals 1 in Python.
    """

    cells: list[Cell]
    height: int
    width: int

    @property
    def is_line(self) -> bool:
        return self.height == 1 or self.width == 1

    @cached_property
    def kinds(self) -> set[type]:
        """The types of its cells. Many functions of a sheet read the same grid."""
        return set(map(type, self.cells))

    def rows(self) -> list[list[Cell]]:
        return [self.cells[start : start + self.width] for start in range(0, len(self.cells), self.width)]

    def position(self, index: int) -> str:
        """Where a cell is, counted from the corner of the range."""
        row, column = divmod(index, self.width)
        if self.width == 1:
            return f"row {row + 1}"
        return f"column {column + 1}" if self.height == 1 else f"row {row + 1}, column {column + 1}"


_BLANK = Grid([None], 1, 1)


def to_cell(value: Any) -> Cell:
    """One value as a sheet would hold it. A duration is in days; a date becomes text, never a number."""
    if type(value) in _READY:
        return value
    if isinstance(value, str):
        text = value.translate(_INVISIBLE).strip()
        return CellError(text) if text in CODES else text or None
    if isinstance(value, np.bool_):
        return bool(value)
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        return value / datetime.timedelta(days=1)
    if isinstance(value, numbers.Number):
        try:
            return float(value)  # type: ignore[arg-type]
        except (TypeError, ValueError, OverflowError):
            return float("nan")
    return str(value)


def _listed(value: Any) -> Any:
    if hasattr(value, "isna") and hasattr(value, "to_numpy"):  # pandas, whose missing values are blanks
        return value.to_numpy(dtype=object, na_value=None).tolist()
    return value.tolist() if hasattr(value, "tolist") else value


def _is_sequence(kind: type) -> bool:
    return issubclass(kind, Sequence | np.ndarray) and not issubclass(kind, str | bytes)


def to_grid(value: Any) -> Grid:
    """A single value, a list (a column), a list of rows or an array, as a grid."""
    if isinstance(value, Grid):
        return value
    value = _listed(value)
    if not _is_sequence(type(value)):
        cell = to_cell(value)
        return _BLANK if cell is None else Grid([cell], 1, 1)
    height, width = len(value), 1
    kinds = set(map(type, value))
    if any(map(_is_sequence, kinds)):
        rows = value if kinds <= {list, tuple} else [to_grid(row).cells for row in value]
        widths = set(map(len, rows))
        if len(widths) > 1:
            raise RefusalError("the rows of a range differ in length; pad the short ones with blanks")
        width = widths.pop()
        _check_size(height * width)
        value = list(chain.from_iterable(rows))
        kinds = set(map(type, value))
    if not len(value):
        return _BLANK
    _check_size(len(value))
    if kinds <= _READY:
        return Grid(list(value), height, width)
    return Grid(trimmed(value) if kinds <= _READY | {str} else list(map(to_cell, value)), height, width)


def trimmed(cells: Sequence[Cell]) -> list[Cell]:
    """The cells after `to_cell`. Each text is read once, as most of a sheet's range may be empty text."""
    texts: dict[Cell, Cell] = {text: to_cell(text) for text in set(cells) if isinstance(text, str)}
    return list(map(texts.get, cells, cells))


def _check_size(cells: int) -> None:
    if cells > MAX_CELLS:
        raise RefusalError(f"a range of {cells:,} cells is over the limit of {MAX_CELLS:,}; select less")


def is_blank(cell: Cell) -> bool:
    """Empty, or a placeholder such as ``-`` or ``n/a``."""
    return cell is None or (
        isinstance(cell, str) and (not cell.strip(_DASHES) or cell.lower() in _PLACEHOLDERS)
    )


def shown(cell: Cell) -> str:
    """A cell's content, for a message."""
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, str):
        return f'"{cell if len(cell) <= 40 else cell[:37] + "..."}"'
    return f"{cell:.10g}" if isinstance(cell, float) else "blank" if cell is None else str(cell)


def passed_on(error: CellError, where: str) -> CellError:
    """An input's error as the result, saying where it came from."""
    cause = error.reason or "mend or clear that cell"
    return CellError(error.code, f"{where} holds {error.code}: {cause}")
