"""What Explain this cell says: the reason for an error, and the notes of the calls behind a result."""

import re
from collections.abc import Iterator, Sequence

from formualizer import Token, TokenSubType

from brittle_xl.cells.errors import CellError
from brittle_xl.workbook.calculate import Calculation, Call
from brittle_xl.workbook.summary import display
from brittle_xl.workbook.xlsx.address import Area
from brittle_xl.workbook.xlsx.book import Formula, StoredBook
from brittle_xl.workbook.xlsx.formulas import replace_tokens

_MOST_FORMULAS = 500
_MOST_LINES = 12
_ONE_CELL = re.compile(r"=?INDEX\(\w+,([1-9]\d*),([1-9]\d*)\)")  # how a template shows a headline


def explanation(calculation: Calculation, sheet: str, cell: str) -> str:
    place = Area.parse(sheet, cell)
    value = calculation.cell(sheet, cell)
    shown = f'"{value}"' if isinstance(value, str) and value else display(value) or "blank"
    lines = [f"{sheet}!{cell} is {shown}."]
    if isinstance(value, CellError):
        lines.append(f"Reason: {value.reason or 'an ordinary formula gives this error'}")
    calls = _calls_behind(calculation, place)
    remarks = {
        remark: f"{call.name} in {call.sheet}!{call.cell}: {remark}"
        for call in reversed(calls)
        for remark in _remarks(call)
        if not (isinstance(value, CellError) and remark == value.reason)
    }
    lines += list(remarks.values())[::-1][:_MOST_LINES]
    if len(remarks) > _MOST_LINES:
        lines.append(f"... and {len(remarks) - _MOST_LINES} more notes, which Report lists.")
    if len(lines) == 1:
        names = ", ".join(dict.fromkeys(call.name for call in calls))
        lines.append(
            f"There are no notes from {names}." if calls else "It does not depend on a brittle_xl function."
        )
    if calculation.status:
        lines.append(f"The sheet's status: {calculation.status}")
    return "\n\n".join(lines)


def _remarks(call: Call) -> list[str]:
    error = call.evaluation.error
    return [*reversed(call.evaluation.notes), *([error.reason] if error else [])]


def _calls_behind(calculation: Calculation, place: Area) -> list[Call]:
    """The calls in the cell's own formula and then, nearest first, in the formulas that it draws on."""
    book = calculation.book
    found = _formulas_in(book, place)
    # Whether a template shows its results depends on nearly every call, but their values do not.
    gates = () if calculation.get("problem") else ("problem", "withheld")
    for formula in found:
        for source in _sources(book, formula, gates):
            if len(found) < _MOST_FORMULAS:
                found += [other for other in _formulas_in(book, source) if other not in found]
    order = {(formula.area.sheet, formula.area.corner): index for index, formula in enumerate(found)}
    calls = [call for call in calculation.calls if (call.sheet, call.cell) in order]
    return sorted(calls, key=lambda call: order[call.sheet, call.cell])


def _formulas_in(book: StoredBook, area: Area) -> list[Formula]:
    return [
        formula
        for formula in book.sheets[area.sheet].formulas
        if formula.area.top <= area.bottom
        and area.top <= formula.area.bottom
        and formula.area.left <= area.right
        and area.left <= formula.area.right
    ][:_MOST_FORMULAS]


def _sources(book: StoredBook, formula: Formula, skipped: Sequence[str]) -> Iterator[Area]:
    """The rectangles that a formula names, directly or by a defined name that is not ``skipped``."""
    references: list[str] = []
    picked = _ONE_CELL.fullmatch(formula.text)

    def collect(token: Token) -> None:
        if token.subtype == TokenSubType.Range and token.value not in skipped:
            references.append(token.value)

    replace_tokens(formula.text, collect)
    for reference in references:
        name = book.name_seen_from(formula.area.sheet, reference)
        if not name and formula.shift != (0, 0) and reference.count("$") < 2 + 2 * (":" in reference):
            continue  # a filled-down formula's relative reference is spelled for another cell
        title, _, cells = (name.text if name else reference).rpartition("!")
        sheet = book.sheet_named(title.strip("'").replace("''", "'") or formula.area.sheet)
        try:
            area = Area.parse(sheet or "", cells)
        except ValueError:
            continue
        if picked:
            row, column = area.top + int(picked[1]) - 1, area.left + int(picked[2]) - 1
            area = area._replace(top=row, left=column, bottom=row, right=column)
        if sheet:
            yield area
