"""A calculation's main results, as lines of text and as JSON."""

from collections.abc import Sequence
from typing import Any

from brittle_xl.cells.errors import CellError
from brittle_xl.cells.grid import Cell, Result
from brittle_xl.functions.registry import lookup
from brittle_xl.workbook.calculate import Calculation, Call

MOST_CALLS = 40
MOST_ROWS = 12
_TOOLS = ("BRITTLE_CHART", "BRITTLE_VERSION")


def display(cell: Cell, digits: int = 6) -> str:
    if isinstance(cell, float):
        rounded = float(f"{cell:.{digits}g}")
        return (
            f"{cell:.0f}"
            if 10**digits <= abs(rounded) < 10 ** (digits + 3)
            else f"{rounded or 0.0:.{digits}g}"
        )
    return "" if cell is None else str(cell).upper() if isinstance(cell, bool) else str(cell)


def kind_of(call: Call) -> str:
    function = lookup(call.name)
    return function.kind if function else ""


def result_calls(calculation: Calculation) -> list[Call]:
    """The calls worth showing. A fit that several formulas repeat, each to pick one number, shows once."""
    calls: dict[object, Call] = {}
    for call in calculation.calls:
        if call.name not in _TOOLS:
            same_fit = (
                (call.name, call.sources, str(call.evaluation.value)) if kind_of(call) == "fit" else None
            )
            calls.setdefault(same_fit or id(call), call)
    return list(calls.values())


def filled_rows(value: Result) -> list[list[Cell]]:
    rows = value if isinstance(value, list) else [[value]]
    return [row for row in rows if any(cell not in (None, "") for cell in row)]


def fit_parts(table: Sequence[list[Cell]]) -> tuple[list[list[Cell]], str]:
    """A fit table's heading and rows of figures, and its method."""
    method = next((display(row[1]) for row in table if row[0] == "method"), "")
    return [row for row in table if row[0] not in ("method", "notes")], method


def headline_lines(headline: Sequence[Sequence[Cell]], status: str) -> list[str]:
    given = (row for row in headline if row[1] not in (None, ""))
    rows = [[display(label), f"{display(value)} {display(unit)}"] for label, value, unit in given]
    return _aligned(rows) + ([status] if status else [])


def _answer(calculation: Calculation) -> str:
    """A template's answer in words, if it has one."""
    answer = calculation.get("answer") if calculation.get("template_name") else None
    return answer if isinstance(answer, str) and calculation.status.startswith(("OK", "Caution")) else ""


def summary_lines(calculation: Calculation) -> list[str]:
    """A template's headline, answer and status; for another workbook, what each of our functions gave."""
    if calculation.headline or calculation.status:
        lines = headline_lines(calculation.headline, calculation.status)
        if answer := _answer(calculation):
            lines.insert(-1, answer)
        return lines
    calls = result_calls(calculation)
    lines = [line for call in calls[:MOST_CALLS] for line in _call_lines(call)]
    if len(calls) > MOST_CALLS:
        lines.append(f"... and {len(calls) - MOST_CALLS:,} more results")
    return lines or ["No formula calls a brittle_xl function."]


def _call_lines(call: Call) -> list[str]:
    title = f"{call.sheet}!{call.cell}  {call.name}"
    value = call.evaluation.value
    notes = [f"note: {note}" for note in call.evaluation.notes]
    if not isinstance(value, list):
        return [f"{title} = {display(value)}", *(f"  {note}" for note in notes)]
    rows = filled_rows(value)
    if kind_of(call) == "fit":
        rows, method = fit_parts(rows)
        after = [f"method: {method}"] if method else []
    else:
        rows, after = rows[:MOST_ROWS], [f"... {len(rows):,} rows in all"] if len(rows) > MOST_ROWS else []
    table = _aligned([[display(cell) for cell in row] for row in rows])
    return [title, *(f"  {line}" for line in table + after + notes)]


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def summary_data(calculation: Calculation) -> dict[str, Any]:
    """Everything in full precision. An error is an object, so that it cannot be taken for text."""
    return {
        "status": calculation.status,
        "answer": _answer(calculation),
        "headline": [
            {"label": _plain(label), "value": _plain(value), "unit": _plain(unit)}
            for label, value, unit in calculation.headline
        ],
        "results": [
            {
                "sheet": call.sheet,
                "cell": call.cell,
                "function": call.name,
                "value": _plain(call.evaluation.value),
                "notes": call.evaluation.notes,
            }
            for call in result_calls(calculation)
        ],
        "failures": [{"sheet": f.sheet, "cell": f.cell, "reason": f.reason} for f in calculation.failures],
    }


def _plain(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_plain, value))
    return {"error": value.code, "reason": value.reason} if isinstance(value, CellError) else value
