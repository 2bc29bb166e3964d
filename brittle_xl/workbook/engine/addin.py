"""Calls of our own functions."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from brittle_xl.cells.errors import VALUE, CellError
from brittle_xl.cells.grid import Grid, Result, trimmed
from brittle_xl.functions.evaluate import evaluate
from brittle_xl.functions.invoke import Evaluation
from brittle_xl.functions.registry import Function, all_functions
from brittle_xl.workbook.engine.values import REF, Value
from brittle_xl.workbook.xlsx.address import Area


@dataclass(frozen=True)
class Call:
    """One call of an add-in function, made by the formula whose first cell is ``cell``.

    ``values`` are its arguments. ``sources`` has the cells that each came from, or None if it was
    worked out in the formula. ``crashed`` marks a defect in the function, as opposed to a refusal.
    """

    sheet: str
    cell: str
    name: str
    values: tuple[Value, ...]
    evaluation: Evaluation
    sources: tuple[Area | None, ...] = ()
    crashed: bool = False

    @cached_property
    def arguments(self) -> tuple[Result, ...]:
        """Each as a value or a list of rows."""
        return tuple(value.rows() if isinstance(value, Grid) else value for value in self.values)


class AddIn:
    """A formula filled down a column repeats its ranges and often its fit, so both are worked out once."""

    def __init__(self) -> None:
        self._grids: dict[Area, Grid] = {}
        self._outcomes: dict[tuple[object, ...], tuple[Evaluation, bool]] = {}

    def call(self, here: Area, name: str, values: Sequence[Value], sources: Sequence[Area | None]) -> Call:
        pairs = list(zip(values, sources, strict=True))
        arguments = tuple(self._argument(value, source) for value, source in pairs)
        key = (name, *(source or _content(value) for value, source in pairs))
        if key not in self._outcomes:
            self._outcomes[key] = _outcome(name, arguments)
        evaluation, crashed = self._outcomes[key]
        return Call(here.sheet, here.corner, name, arguments, evaluation, tuple(sources), crashed)

    def _argument(self, value: Value, source: Area | None) -> Value:
        if not isinstance(value, Grid):
            return value
        if source and source not in self._grids:
            self._grids[source] = _trimmed(value)
        return self._grids[source] if source else _trimmed(value)


def _trimmed(grid: Grid) -> Grid:
    """As a function reads it: text is trimmed, and "" is a blank."""
    has_text = any(issubclass(kind, str) for kind in grid.kinds)
    return Grid(trimmed(grid.cells), grid.height, grid.width) if has_text else grid


def hidden_function(function: Function) -> CellError:
    """What a call gets where a defined name is spelled like the function, as in Excel and LibreOffice."""
    names = [
        other.name for other in all_functions() if other.handler is function.handler and other != function
    ]
    remedy = f"call {names[0]} instead" if names else "rename it"
    return CellError(
        REF, f"the defined name {function.name.lower()} hides the function {function.name}; {remedy}"
    )


def _content(value: Value) -> object:
    """With the types, because TRUE equals 1 in Python."""
    cells = value.cells if isinstance(value, Grid) else [value]
    return isinstance(value, Grid) and value.width, tuple(cells), tuple(map(type, cells))


def _outcome(name: str, arguments: Sequence[Value]) -> tuple[Evaluation, bool]:
    try:
        return evaluate(name, arguments), False
    except Exception as problem:  # noqa: BLE001 - one function's defect must not cost the whole workbook
        error = CellError(VALUE, f"{name} failed unexpectedly ({type(problem).__name__}: {problem})")
        return Evaluation(error, error), True
