"""A template's own sheets as report blocks. Their named styles say what each cell is."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from brittle_xl.cells.grid import Cell
from brittle_xl.workbook.calculate import Calculation
from brittle_xl.workbook.looks import MOST_ROWS, TYPED_DIGITS, Looks
from brittle_xl.workbook.report.blocks import Block, PrintedTable, Signatures, Text
from brittle_xl.workbook.report.listing import MOST_LISTED, listing, summarised
from brittle_xl.workbook.summary import display
from brittle_xl.workbook.template.tables import DataTable, data_tables, form_sheets, place
from brittle_xl.workbook.xlsx.address import Area

RESULT_DIGITS = 4
_WIDEST = 40
_MOST_REJECTED = 50
_TYPED = ("input", "entry")
_GIVEN_ELSEWHERE = ("title", "answer", "status", "figure", "signature", "list")


class _Piece(NamedTuple):
    text: str
    style: str
    span: int


class Forms:
    """What the sheets Analysis and Details show, sorted into the parts of a report."""

    def __init__(self, calculation: Calculation) -> None:
        self.calculation = calculation
        self.tables = data_tables(calculation.book)
        self.sheets = form_sheets(calculation.book)
        self.title = display(calculation.cell(self.sheets[0], "A1")) if self.sheets else ""
        self.record: list[list[str]] = []
        self.settings: list[list[str]] = []
        self.results: list[list[Block]] = []
        for sheet in self.sheets:
            self.results.append(list(_blocks(list(self._sorted(_rows(calculation, sheet))))))

    def _sorted(self, rows: Iterator[list[_Piece]]) -> Iterator[list[_Piece]]:
        """Take out the test record and the settings, and pass the results on."""
        section = ""
        for row in rows:
            section = row[0].text if row[0].style == "section" else section
            if section == "How to use" or any(piece.style in _GIVEN_ELSEWHERE for piece in row):
                continue
            if row[0].style == "text" and section == "Test record":
                pairs = zip(row[::2], row[1::2], strict=False)
                self.record += [[label.text, value.text] for label, value in pairs if label.text]
            elif row[0].style == "text" and row[1:] and row[1].text:
                value = " ".join(piece.text for piece in row[1:] if piece.style in (*_TYPED, "aside"))
                self.settings.append([section, row[0].text, value])
            elif row[0].style != "text" and (row[1:] or row[0].style != "help"):
                yield row

    @property
    def subject(self) -> str:
        """What was tested, for the first page."""
        stated = {row[0]: row[1] for row in self.record}
        return " · ".join(f"{key}: {stated[key]}" for key in ("Material", "Batch", "Date") if stated.get(key))

    def test_record(self) -> Iterator[Block]:
        rows = [[label, value or "not stated"] for label, value in self.record]
        for table in self.tables:
            used, rejected = (self.calculation.get(f"{table.name}_{word}") for word in ("count", "rejected"))
            if isinstance(used, float) and isinstance(rejected, float) and used + rejected:
                rows.append([table.sheet, f"{used:,.0f} used, {rejected:,.0f} rejected"])
        yield PrintedTable(rows, shares=(1, 3))
        yield Signatures()

    def settings_table(self) -> Iterator[Block]:
        """Each group's heading stands beside its first setting, unless it repeats that of the part."""
        rows = [
            ["" if index or row[0] == "Settings" else row[0], *row[1:]]
            for _, group in groupby(self.settings, lambda row: row[0])
            for index, row in enumerate(group)
        ]
        yield PrintedTable(rows, shares=(2.5, 4, 2.5), bold=[2])

    def data(self) -> Iterator[Block]:
        for table in self.tables:
            yield from _data(self.calculation, table)


def _rows(calculation: Calculation, sheet: str) -> Iterator[list[_Piece]]:
    looks = Looks(calculation, sheet)
    values = calculation.values(sheet)
    last = min(max((max(cells) for cells in values.values() if cells), default=1), MOST_ROWS)
    for row, cells in enumerate(calculation.rows(Area(sheet, 1, 1, last, _WIDEST)), 1):
        filled = [column for column, cell in enumerate(cells, 1) if cell not in (None, "")]
        if not filled:
            continue
        pieces, column = [], 1
        styled = [c for c in range(1, _WIDEST + 1) if looks.style(row, c) not in ("", "Normal")]
        while column <= max(styled or filled):
            style, span = looks.style(row, column), looks.spans.get((row, column), 1)
            digits = TYPED_DIGITS if style in _TYPED else RESULT_DIGITS
            text = looks.text(row, column, cells[column - 1], digits)
            pieces.append(_Piece(text.rstrip() if style == "label" else text.strip(), style, span))
            column += span
        yield pieces


def _shape(row: list[_Piece]) -> object:
    """Rows of one shape make one table."""
    if len(row) == 1:
        return object()
    return "remarks" if row[0].style == "help" else tuple(piece.span for piece in row)


def _blocks(rows: list[list[_Piece]]) -> Iterator[Block]:
    for shape, group in groupby(rows, _shape):
        alike = list(group)
        first = alike[0]
        if len(first) == 1:
            yield Text(first[0].text, "section" if first[0].style == "section" else "small")
        elif shape == "remarks":
            yield from (Text(f"{row[0].text}: {row[1].text}", "small") for row in alike if row[1].text)
        elif any(piece.style == "value" and piece.text not in ("", "–") for row in alike for piece in row):
            yield _panel(alike)


def _panel(rows: list[list[_Piece]]) -> PrintedTable:
    """A row whose figures are all blank is left out."""
    last = list(enumerate(rows[-1]))
    figures = [[piece.text for piece in row if piece.style == "value"] for row in rows]
    return PrintedTable(
        [
            [piece.text for piece in row]
            for row, own in zip(rows, figures, strict=True)
            if any(own) or not own
        ],
        heading=any(piece.style == "column" for piece in rows[0]),
        shares=[piece.span + 0.4 for _, piece in last],
        right=[i for i, _ in last if any(row[i].style == "value" for row in rows)],
    )


def _data(calculation: Calculation, table: DataTable) -> list[Block]:
    """Every row that has something typed in it, rejected ones too. A long table is summarised."""
    rows, values = table.filled_rows(calculation.book), calculation.values(table.sheet)
    if not rows:
        return []
    headings = [display(values[column].get(table.heading_row)) for column in table.columns]
    typed = [[values[column].get(row) for row in rows] for column in table.columns]
    more_headings, computed = _computed(calculation, table, rows)
    numbers = [str(row - table.heading_row) for row in rows]
    if len(rows) > MOST_LISTED:
        return [
            *summarised(table.sheet, headings + more_headings, typed + computed),
            *_rejected(calculation, table),
        ]
    looks = Looks(calculation, table.sheet, min(rows[-1], MOST_ROWS))
    places = [*table.columns, *[0] * len(computed)]
    columns = [
        [
            looks.text(r, at, cell, TYPED_DIGITS if at else RESULT_DIGITS)
            for r, cell in zip(rows, cells, strict=True)
        ]
        for at, cells in zip(places, typed + computed, strict=True)
    ]
    return listing(table.sheet, ["Row", *headings, *more_headings], list(zip(numbers, *columns, strict=True)))


def _computed(
    calculation: Calculation, table: DataTable, rows: list[int]
) -> tuple[list[str], list[list[Cell]]]:
    """From the working where it has them, as an inserted row has no formulas of its own."""
    area = place(calculation.book, f"{table.name}_shown")
    sheet, top = (area.sheet, area.top) if area else (table.sheet, table.heading_row)
    values, columns = (
        calculation.values(sheet),
        area.columns if area else range(table.columns.stop, table.beside),
    )
    return (
        [display(values[column].get(top)) for column in columns],
        [[values[column].get(row - table.heading_row + top) for row in rows] for column in columns],
    )


def _rejected(calculation: Calculation, table: DataTable) -> list[Block]:
    states, values = calculation.get(f"used_{table.name}_rejection"), calculation.values(table.sheet)
    numbers = [
        n for n, row in enumerate(states if isinstance(states, list) else (), 1) if row[0] == "rejected"
    ]
    rows = [
        [
            str(n),
            *(display(values[c].get(table.heading_row + n)) for c in (table.columns[0], table.columns[-1])),
        ]
        for n in numbers[:_MOST_REJECTED]
    ]
    more = f", the first {_MOST_REJECTED} of {len(numbers):,}" if len(numbers) > _MOST_REJECTED else ""
    return listing(f"{table.sheet}: rejected rows{more}", ["Row", "Name", "Rejected because"], rows)
