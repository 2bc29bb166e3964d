"""Places on a sheet. Rows and columns count from 1."""

import re
from functools import cache
from typing import NamedTuple

LAST_ROW = 1_048_576
LAST_COLUMN = 16_384

_CELL = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d{1,7})")


@cache
def column_number(letters: str) -> int:
    if letters and not (letters.isascii() and letters.isalpha() and len(letters) <= 3):
        raise ValueError(f'"{letters[:20]}" is not a column')
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - 64
    return number


@cache
def column_letters(number: int) -> str:
    rest, last = divmod(number - 1, 26)
    return (column_letters(rest) if rest else "") + chr(65 + last)


def cell_name(row: int, column: int) -> str:
    return f"{column_letters(column)}{row}"


def cell_place(name: str) -> tuple[int, int]:
    """The row and column of ``C7``."""
    match = _CELL.fullmatch(name)
    row, column = (int(match[2]), column_number(match[1])) if match else (0, 0)
    if not (0 < row <= LAST_ROW and 0 < column <= LAST_COLUMN):
        raise ValueError(f'"{name[:20]}" is not a cell')
    return row, column


class Area(NamedTuple):
    """A rectangle of cells, edges included."""

    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def parse(cls, sheet: str, text: str) -> "Area":
        first, _, last = text.partition(":")
        (top, left), (bottom, right) = cell_place(first), cell_place(last or first)
        return cls(sheet, min(top, bottom), min(left, right), max(top, bottom), max(left, right))

    @property
    def height(self) -> int:
        return self.bottom - self.top + 1

    @property
    def width(self) -> int:
        return self.right - self.left + 1

    @property
    def size(self) -> int:
        return (self.bottom - self.top + 1) * (self.right - self.left + 1)

    @property
    def rows(self) -> range:
        return range(self.top, self.bottom + 1)

    @property
    def columns(self) -> range:
        return range(self.left, self.right + 1)

    @property
    def corner(self) -> str:
        return cell_name(self.top, self.left)

    @property
    def name(self) -> str:
        return self.corner if self.size == 1 else f"{self.corner}:{cell_name(self.bottom, self.right)}"

    def resized(self, height: int, width: int) -> "Area":
        return Area(self.sheet, self.top, self.left, self.top + height - 1, self.left + width - 1)

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right
