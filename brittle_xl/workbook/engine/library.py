"""formualizer's ordinary functions, each called on values that are already worked out."""

from collections.abc import Sequence
from typing import Any

import formualizer

from brittle_xl.cells.errors import NAME, NUM, VALUE, CellError
from brittle_xl.cells.grid import Cell, Grid, shown
from brittle_xl.cells.results import result_cell
from brittle_xl.workbook.engine.values import (
    DIV,
    NA,
    REF,
    UnsupportedError,
    Value,
    from_rows,
    is_gap,
)

_CODES = {
    "Value": VALUE,
    "Num": NUM,
    "Name": NAME,
    "Na": NA,
    "Div": DIV,
    "Ref": REF,
    "Null": "#NULL!",
    "Calc": "#CALC!",
    "Spill": "#SPILL!",
}
_KINDS = {code: kind for kind, code in _CODES.items()}
_FEW = 32
_MEANINGS = {
    VALUE: "was given a value of the wrong kind",
    NA: "found no match",
    DIV: "has too few numbers, or divides by zero",
    REF: "points outside its range",
}


class Library:
    def __init__(self, dates_from_1904: bool = False) -> None:
        settings = formualizer.EvaluationConfig()
        settings.enable_parallel = False
        settings.date_system = "1904" if dates_from_1904 else "1900"
        mode = formualizer.WorkbookMode.Ephemeral
        self._book = formualizer.Workbook(config=formualizer.WorkbookConfig(mode=mode, eval_config=settings))
        self._book.add_sheet("S")
        self._book.set_temporal_egress("serial")
        self._calls = 0
        self._recent: dict[tuple[object, ...], tuple[Value, Sequence[Value]]] = {}
        # The callbacks hold these lists, not self: a cycle through the engine would never be collected.
        arguments: list[Any] = []
        results: list[Any] = []
        self._arguments, self._results = arguments, results
        self._book.register_function("ARGUMENT", lambda index: arguments[int(index)], volatile=True)
        self._book.register_function("RESULT", lambda value: results.append(value), volatile=True)

    def call(self, name: str, *values: Any) -> Value:
        """A formula filled down a column repeats its ``STDEV(A:A)`` in every row, so answers are kept."""
        if not any(isinstance(value, Grid) and len(value.cells) > _FEW for value in values):
            return self._call(name, values)
        key = (name, *(id(value) if isinstance(value, Grid) else (type(value), value) for value in values))
        if key not in self._recent:
            if len(self._recent) > _FEW:
                self._recent.clear()
            self._recent[key] = self._call(name, values), values  # keeps the ids in use
        return self._recent[key][0]

    def _call(self, name: str, values: Sequence[Value]) -> Value:
        self._arguments[:] = map(_outward, values)
        self._results.clear()
        slots = ",".join(f"ARGUMENT({i})" for i in range(len(values)))
        self._calls += 1
        row = self._calls if name.startswith("RAND") else 1  # random numbers are seeded by their cell
        try:
            self._book.set_formula("S", row, 1, f"=RESULT({name}({slots}))")
            outcome = self._book.evaluate_cell("S", row, 1)
        except (formualizer.ExcelEvaluationError, formualizer.ParserError, RuntimeError) as problem:
            raise UnsupportedError(f"brittle_xl does not calculate {name} here") from problem
        result = self._results[0] if self._results else outcome
        if isinstance(result, list):
            if not result or not result[0]:
                return CellError("#CALC!", f"{name} gives an empty array")
            return from_rows([[_inward(cell, name, values) for cell in row] for row in result])
        return _inward(result, name, values)


def _outward(value: Value) -> Any:
    if isinstance(value, Grid):
        if CellError not in value.kinds:
            return value.rows() or [[None], [None]]
        return [[_outward(cell) for cell in row] for row in value.rows()]
    if isinstance(value, CellError):
        return {"type": "Error", "kind": _KINDS.get(value.code, "Value")}
    return value


def _inward(result: Any, name: str, values: Sequence[Value]) -> Cell:
    if not isinstance(result, dict):
        return None if result is None else result_cell(result)
    code = _CODES.get(result.get("kind", ""))
    for value in values:
        for cell in value.cells if isinstance(value, Grid) else [value]:
            if isinstance(cell, CellError) and cell.code == code:
                gap = is_gap(cell) and isinstance(value, Grid)
                return CellError(NA, f"{name} was given a range with #N/A in it") if gap else cell
    if code in (None, NAME):
        raise UnsupportedError(f"brittle_xl does not calculate {name}")
    singles = [shown(value) for value in values if not isinstance(value, Grid)]
    given = f" for {', '.join(singles[:1] if code == NA else singles)}" if singles else ""
    return CellError(code, f"{name} {_MEANINGS.get(code, 'has no result')}{given}")
