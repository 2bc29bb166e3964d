"""From cell values to a cell's result. Excel, the headless engine and scripts all come through here."""

import difflib
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any

import numpy as np

from brittle_xl.cells.arguments import Argument, Choice, Data, Outcomes, Raw, Setting
from brittle_xl.cells.errors import NAME, CellError, RefusalError
from brittle_xl.cells.grid import Cell, Grid, is_blank, to_grid
from brittle_xl.cells.outcomes import read_outcomes
from brittle_xl.cells.records import Records, read_records
from brittle_xl.cells.results import Fit, fit_rows, fit_table, result_cells
from brittle_xl.cells.settings import read_setting
from brittle_xl.functions.broadcast import Broadcast
from brittle_xl.functions.invoke import DECLINED, Evaluation, as_error, invoke
from brittle_xl.functions.registry import Function, all_functions, lookup

MOST_METHODS = 50


def call(name: str, /, *arguments: Any, **named: Any) -> Any:
    """What a cell with ``=NAME(arguments)`` would get: a value, a `CellError`, or a list of rows.

    An argument is a number, text, None (omitted or blank), a list or pandas column, or a list of rows.
    Arguments may be given by their names in the function reference; a wrong name raises `TypeError`.
    """
    function = lookup(name)
    if named and function:
        arguments = _in_order(function, arguments, named)
    declared = function.arguments if function else ()
    if function and function.repeats and arguments and (explained := lookup(str(arguments[0]))):
        declared = (declared[0], *explained.arguments)  # BRITTLE_WHY must read them as that function does
    read = [
        _by_its_name(v) if isinstance(a, Outcomes) else v for a, v in zip(declared, arguments, strict=False)
    ]
    return evaluate(name, [*read, *arguments[len(read) :]]).value


def _by_its_name(column: Any) -> Any:
    """The name of a pandas column is its header: 1 under "censored" is a run-out."""
    headers = [
        name
        for name in [getattr(column, "name", None), *getattr(column, "columns", ())]
        if isinstance(name, str)
    ]
    if len(headers) != 1:
        return column
    try:
        cells = to_grid(column).cells
        failed = read_outcomes(cells, [headers[0].replace("_", " ")], "the outcomes")[0]
    except RefusalError as refusal:
        return refusal.error
    return [cell if said is None else said for cell, said in zip(cells, failed, strict=True)]


def _in_order(function: Function, arguments: Sequence[Any], named: Mapping[str, Any]) -> tuple[Any, ...]:
    names = [argument.name for argument in function.arguments]
    for key in named:
        if key not in names:
            raise TypeError(f'{function.name} has no argument "{key}"; it has {", ".join(names) or "none"}')
        if key in names[: len(arguments)]:
            raise TypeError(f'{function.name} got "{key}" twice, by position and by name')
    rest = function.arguments[
        len(arguments) : max(function.fewest_arguments, *(names.index(k) + 1 for k in named))
    ]
    if missing := [argument.name for argument in rest if argument.required and argument.name not in named]:
        raise TypeError(f"{function.signature} needs {', '.join(missing)}")
    return (*arguments, *(named.get(argument.name) for argument in rest))


def evaluate(name: str, arguments: Sequence[Any]) -> Evaluation:
    """As `call`, with the reason for a failure and the notes."""
    function = lookup(name)
    if function is None:
        error = CellError(NAME, unknown_function(name))
        return Evaluation(error, error)
    try:
        return _evaluate(function, _bind(function, arguments))
    except DECLINED as problem:
        return _declined(function, as_error(problem))


def _declined(function: Function, error: CellError) -> Evaluation:
    if function.kind != "fit":
        return Evaluation(error, error)
    entries = dict.fromkeys(function.labels, (error,) * 3)
    rows, later = (fit_rows(labels, entries) for labels in (function.rows, function.later_rows))
    return Evaluation(fit_table(function.title, rows, "", [error.reason]) + later, error)


def unknown_function(name: str) -> str:
    """The message for a name that is not ours, with the nearest that is."""
    near = difflib.get_close_matches(name.upper()[:60], [function.name for function in all_functions()], 1)
    return f'there is no function "{name[:60]}"' + (f"; did you mean {near[0]}?" if near else "")


def _bind(function: Function, values: Sequence[Any]) -> dict[Argument, Any]:
    """A grid for each declared argument."""
    declared = function.arguments
    if len(values) < function.fewest_arguments or (len(values) > len(declared) and not function.repeats):
        raise RefusalError(f"{len(values)} arguments do not fit {function.signature}")
    fixed = len(declared) - function.repeats
    bound: dict[Argument, Any] = {
        argument: to_grid(value) for argument, value in zip_longest(declared[:fixed], values[:fixed])
    }
    if function.repeats:
        bound[declared[-1]] = [to_grid(value) for value in values[fixed:]]
    return bound


def _read_data(bound: dict[Argument, Any]) -> tuple[dict[str, Any], list[Records]]:
    groups: dict[str, dict[Data, Grid]] = {}
    for argument, grid in bound.items():
        if isinstance(argument, Data):
            groups.setdefault(argument.group, {})[argument] = grid
    records = [read_records(ranges) for ranges in groups.values()]
    data = {argument.name: grid for argument, grid in bound.items() if isinstance(argument, Raw)}
    return data | {name: column for group in records for name, column in group.columns.items()}, records


def _evaluate(function: Function, bound: dict[Argument, Any]) -> Evaluation:
    settings = {argument: grid for argument, grid in bound.items() if isinstance(argument, Setting)}
    method = next((s for s in settings if isinstance(s, Choice) and s.name == "method"), None)
    if function.kind == "fit" and method and len(settings[method].cells) > 1:
        return _each_method(function, bound, method)
    broadcast = Broadcast(function, settings) if function.kind == "number" else None
    try:
        data, records = _read_data(bound)
    except RefusalError as refusal:
        if broadcast is None or broadcast.shape == (1, 1):
            raise
        return broadcast.refuse(refusal.error)
    skipped = [note for group in records for note in group.notes]
    if broadcast:
        return broadcast.run(data, skipped)
    answer = invoke(function, data | {s.name: read_setting(s, grid) for s, grid in settings.items()})
    if function.kind == "fit":
        return _fit(function, answer.value, skipped)
    if function.kind == "table" and _is_all_numbers(answer.value):
        heading = [list(function.columns)] if function.columns else []
        return Evaluation(
            heading + answer.value.tolist(), None, list(dict.fromkeys([*answer.notes, *skipped]))
        )
    if function.kind == "row":
        rows = _beside(records[0], answer.value)
    else:
        rows = [result_cells(row) for row in [function.columns, *answer.value] if len(row)]
    return Evaluation(rows, None, list(dict.fromkeys([*answer.notes, *_reasons(rows), *skipped])))


def _each_method(function: Function, bound: dict[Argument, Any], method: Setting) -> Evaluation:
    """A fit table for each method in a range, one below another. One that fails does not stop the others."""
    cells = bound[method].cells
    if len(cells) > MOST_METHODS or any(map(is_blank, cells)):
        raise RefusalError(f"method must be one name, or a range of up to {MOST_METHODS} names with no blank")
    names = [read_setting(method, to_grid(cell)) for cell in cells]
    try:
        data, records = _read_data(bound)
        data |= {
            s.name: read_setting(s, g) for s, g in bound.items() if isinstance(s, Setting) and s is not method
        }
    except DECLINED as problem:
        return _stacked([_declined(function, as_error(problem))] * len(cells))
    skipped, tables = [note for group in records for note in group.notes], []
    for name in names:
        try:
            answer = invoke(function, data | {method.name: name})
            tables.append(_fit(function, answer.value, skipped))
        except DECLINED as problem:
            tables.append(_declined(function, as_error(problem)))
    return _stacked(tables)


def _stacked(tables: list[Evaluation]) -> Evaluation:
    rows = [row for table in tables if isinstance(table.value, list) for row in table.value]
    error = next((table.error for table in tables if table.error), None)
    return Evaluation(rows, error, list(dict.fromkeys(note for table in tables for note in table.notes)))


def _is_all_numbers(table: Any) -> bool:
    return isinstance(table, np.ndarray) and table.dtype == float and bool(np.isfinite(table).all())


def _reasons(rows: list[list[Cell]]) -> list[str]:
    return [cell.reason for row in rows for cell in row if isinstance(cell, CellError)]


def _fit(function: Function, fit: Fit, skipped: list[str]) -> Evaluation:
    rows, later = (fit_rows(labels, fit.rows) for labels in (function.rows, function.later_rows))
    notes = list(dict.fromkeys([*_reasons(rows + later), *fit.notes, *skipped]))
    return Evaluation(fit_table(function.title, rows, fit.method, notes) + later, None, notes)


def _beside(records: Records, values: Any) -> list[list[Cell]]:
    """Each record's value in the place that the record has in its range."""
    cells = np.full(records.shape[0] * records.shape[1], "", dtype=object)
    cells[records.source] = np.array(result_cells(values), dtype=object)
    return cells.reshape(records.shape).tolist()
