"""One worksheet being written: cells, names, validation and print set-up."""

import re
from collections.abc import Sequence
from copy import copy
from textwrap import shorten
from typing import Any

from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.utils import absolute_coordinate, get_column_letter, quote_sheetname
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.formula import ArrayFormula

from brittle_xl.cells.domains import Domain
from brittle_xl.cells.errors import CellError
from brittle_xl.cells.grid import Cell
from brittle_xl.templates.sheet.formulas import live
from brittle_xl.templates.sheet.limits import within
from brittle_xl.templates.sheet.styles import LINE

_LONGEST_FORMULA = 8192


def area(row: int, column: int, rows: int = 1, columns: int = 1) -> str:
    """``B3`` or ``B3:C9``."""
    corner = f"{get_column_letter(column)}{row}"
    return (
        corner
        if rows * columns == 1
        else f"{corner}:{get_column_letter(column + columns - 1)}{row + rows - 1}"
    )


def whole_columns(first: int, count: int) -> str:
    """``B:E``."""
    return f"{get_column_letter(first)}:{get_column_letter(first + count - 1)}"


class Page:
    def __init__(self, workbook: Any, title: str) -> None:
        self.sheet = sheet = workbook.create_sheet(title)
        sheet.sheet_view.showGridLines = False
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = 1, 0
        margins = sheet.page_margins
        margins.left = margins.right = margins.top = 0.5
        margins.bottom, margins.footer = 0.65, 0.3
        sheet.oddFooter.left.text, sheet.oddFooter.right.text = "&F, &A", "Page &P of &N"

    def cell(self, row: int, column: int, style: str, span: int = 1) -> Any:
        first = self.sheet.cell(row, column)
        first.style = f"Sheet {style}"
        for offset in range(1, span):
            self.sheet.cell(row, column + offset)._style = copy(first._style)
        if span > 1:
            self.merge(area(row, column, 1, span))
        return first

    def merge(self, cells: str) -> None:
        """openpyxl's merge_cells would work out every border anew, which takes most of a build."""
        self.sheet.merged_cells.ranges.add(CellRange(cells))

    def value(self, row: int, column: int, value: Cell, style: str = "plain", span: int = 1) -> None:
        """A constant. Text stays text, even if it starts with "="."""
        cell = self.cell(row, column, style, span)
        if isinstance(value, str):
            cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", value)
            cell.data_type = "s"
            if value.startswith(("=", "+", "-", "@")):
                cell.quotePrefix = True
        else:
            cell.value = value.code if isinstance(value, CellError) else value

    def formula(self, row: int, column: int, formula: str, style: str = "plain", span: int = 1) -> None:
        self.cell(row, column, style, span).value = _checked(formula)

    def text(self, row: int, column: int, text: str, style: str = "plain", span: int = 1) -> None:
        """A label, which is a formula if it holds names in braces."""
        if "{" in text:
            self.formula(row, column, f'IFERROR({live(text)},"")', style, span)
        else:
            self.value(row, column, text or None, style, span)

    def array(self, row: int, column: int, formula: str, rows: int = 1, columns: int = 1) -> None:
        self.sheet.cell(row, column).value = ArrayFormula(area(row, column, rows, columns), _checked(formula))

    def reference(self, cells: str) -> str:
        return f"{quote_sheetname(self.sheet.title)}!{absolute_coordinate(cells)}"

    def height(self, row: int, lines: float) -> None:
        self.sheet.row_dimensions[row].height = round(lines * LINE + 1, 1)

    def name(self, name: str, cells: str) -> None:
        names = self.sheet.parent.defined_names
        if not re.fullmatch(r"[a-z][a-z0-9_]*", name) or re.fullmatch(
            r"[a-z]{1,3}\d+|(r\d*)?(c\d*)?|true|false", name
        ):
            raise ValueError(f"Excel would not take {name} as a name; use lower-case words")
        if name in names:
            raise ValueError(f"the name {name} is used twice")
        names[name] = DefinedName(name, attr_text=self.reference(cells))

    def widths(self, widths: Sequence[float], first: int = 1) -> None:
        for column, width in enumerate(widths, first):
            self.sheet.column_dimensions[get_column_letter(column)].width = width

    def offer(self, cells: str, choices: Sequence[str], strict: bool = True, hint: str = "") -> None:
        """A drop-down list. Unless strict, other entries are let through."""
        listed = ",".join(choices)
        if len(listed) > 255 or listed.count(",") >= len(choices):
            raise ValueError(f"a drop-down list takes 255 characters, and no comma in an entry: {listed}")
        self._validate(cells, "list", f'"{listed}"', "Choose from the list." if strict else "", hint)

    def restrict(self, cells: str, domain: Domain, run_outs: bool = False, hint: str = "") -> None:
        corner = cells.split(":")[0]
        text = f'LEFT({corner},1)=">"' if run_outs else "FALSE"
        test = f"IF(ISNUMBER({corner}),{within(corner, domain)},{text})"
        self._validate(cells, "custom", test, f"Enter a number, {domain}.", hint)

    def _validate(self, cells: str, kind: str, formula: str, error: str, hint: str) -> None:
        rule = DataValidation(type=kind, formula1=formula, allow_blank=True, showErrorMessage=bool(error))
        rule.error = error or None
        rule.prompt, rule.showInputMessage = shorten(hint, 255, placeholder="...") or None, bool(hint)
        rule.add(cells)
        self.sheet.add_data_validation(rule)


def _checked(formula: str) -> str:
    if len(formula) >= _LONGEST_FORMULA:
        raise ValueError(f"a formula is too long for Excel; name some of its parts: {formula[:80]}")
    return f"={formula}"
