"""A column that holds the result of a long array formula as a list, a tenth of the size of a dict."""

from collections.abc import Iterator, Mapping, MutableMapping
from itertools import chain
from typing import Any

from brittle_xl.cells.grid import Cell

LONG = 200
"""The rows from which an array formula counts as long."""


class LongColumn(MutableMapping[int, Cell]):
    """``run`` has the cells of ``rows``, and ``others`` the rest of the column."""

    def __init__(self, rows: range, run: list[Cell], others: MutableMapping[int, Cell]) -> None:
        self.rows, self.run, self.others = rows, run, others

    def __getitem__(self, row: int) -> Cell:
        return self.run[row - self.rows.start] if row in self.rows else self.others[row]

    def get(self, row: int, default: Any = None) -> Any:
        return self.run[row - self.rows.start] if row in self.rows else self.others.get(row, default)

    def __setitem__(self, row: int, cell: Cell) -> None:
        if row in self.rows:
            self.run[row - self.rows.start] = cell
        else:
            self.others[row] = cell

    def __delitem__(self, row: int) -> None:
        del self.others[row]

    def __iter__(self) -> Iterator[int]:
        return chain(self.others, self.rows)

    def __len__(self) -> int:
        return len(self.others) + len(self.rows)


def cells_in(column: Mapping[int, Cell], rows: range) -> list[Cell]:
    if not rows:
        return []
    if isinstance(column, LongColumn) and rows[0] in column.rows and rows[-1] in column.rows:
        return column.run[rows.start - column.rows.start : rows.stop - column.rows.start]
    if isinstance(column, LongColumn) and rows[0] <= column.rows[0] and column.rows[-1] <= rows[-1]:
        above, below = range(rows.start, column.rows.start), range(column.rows.stop, rows.stop)
        return cells_in(column.others, above) + column.run + cells_in(column.others, below)
    return list(map(column.get, rows)) if column else [None] * len(rows)
