"""The functions that choose which arguments to work out, or that take or give references."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

from brittle_xl.cells.errors import VALUE, CellError
from brittle_xl.cells.grid import Cell, Grid
from brittle_xl.workbook.engine.evaluator import Evaluator, Operand
from brittle_xl.workbook.engine.syntax import Node
from brittle_xl.workbook.engine.values import (
    NA,
    REF,
    FailedError,
    UnsupportedError,
    as_grid,
    each,
    fail,
    first,
    from_rows,
    logical,
    order,
    text,
    whole,
)
from brittle_xl.workbook.xlsx.address import LAST_COLUMN, LAST_ROW, Area

Form: TypeAlias = Callable[..., Operand]

_FALSE: Node = {"node_type": "Literal", "value": False}
_OMITTED: Node = {"node_type": "Omitted"}


def _branch(on: Evaluator, node: Node) -> Operand:
    return 0.0 if node == _OMITTED else on.operand(node)


def _if(on: Evaluator, test: Node, yes: Node, no: Node = _FALSE) -> Operand:
    condition = on.value(test)
    if not isinstance(condition, Grid):
        return _branch(on, yes if logical(condition) else no)
    return each(_pick, condition, on.read(_branch(on, yes)), on.read(_branch(on, no)))


def _pick(condition: Cell, yes: Cell, no: Cell) -> Cell:
    """In an array, Excel turns a blank that IF picks into 0."""
    picked = yes if condition is True or (condition is not False and logical(condition)) else no
    return 0.0 if picked is None else picked


def _ifs(on: Evaluator, *pairs: Node) -> Operand:
    result: Node = {"node_type": "Literal", "value": CellError(NA, "no condition of IFS is true")}
    for test, answer in reversed(list(zip(pairs[::2], pairs[1::2], strict=False))):
        result = {"node_type": "Function", "name": "IF", "args": [test, answer, result]}
    return on.operand(result)


def _switch(on: Evaluator, subject: Node, *cases: Node) -> Operand:
    def pick(cell: Cell, *options: Cell) -> Cell:
        for case, answer in zip(options[::2], options[1::2], strict=False):
            if order(cell, case) == 0:
                return answer
        return options[-1] if len(options) % 2 else CellError(NA, "no case of SWITCH matches")

    return each(pick, on.value(subject), *map(on.value, cases))


def _catching(caught: Callable[[Cell], bool]) -> Form:
    def form(on: Evaluator, attempt: Node, otherwise: Node) -> Operand:
        value = on.value(attempt)
        if not isinstance(value, Grid):
            return on.value(otherwise) if caught(value) else value
        if not {CellError, type(None)} & value.kinds:
            return value
        fallback = on.value(otherwise) if any(map(caught, value.cells)) else None
        return each(lambda cell, other: _pick(caught(cell), other, cell), value, fallback)

    return form


def _choose(on: Evaluator, index: Node, *options: Node) -> Operand:
    def pick(position: Cell, *choices: Any) -> Any:
        if not 1 <= whole(position) <= len(choices):
            raise fail(VALUE, f"CHOOSE has no choice {whole(position)}")
        return choices[whole(position) - 1]

    position = on.value(index)
    if isinstance(position, Grid):
        return each(
            lambda *cells: _pick(True, pick(*cells), None), position, *map(on.as_array().value, options)
        )
    return _branch(on, pick(position, *options))


def _let(on: Evaluator, *parts: Node) -> Operand:
    inner = replace(on, arrays=True, variables=dict(on.variables))
    for name, node in zip(parts[:-1:2], parts[1::2], strict=False):
        inner.variables[name.get("reference", "").lower()] = inner.operand(node)
    return inner.operand(parts[-1])


def _shaped(on: Evaluator, node: Node) -> Area | Grid:
    operand = on.as_array().operand(node)
    if isinstance(operand, CellError):
        raise FailedError(operand)
    return operand if isinstance(operand, Area) else as_grid(operand)


def _index(on: Evaluator, source: Node, row: Node, column: Node | None = None, _: Node = _OMITTED) -> Operand:
    block = _shaped(on, source)
    height, width = block.height, block.width
    across = column is None and height == 1

    def taken(down: Cell, along: Cell) -> Operand:
        i, j = (0, whole(down)) if across else (whole(down), whole(along))
        if not (0 <= i <= height and 0 <= j <= width):
            reason = f"INDEX asks for row {i}, column {j} of {height} by {width} cells"
            raise fail(VALUE if min(i, j) < 0 else REF, reason)
        top, left, bottom, right = i or 1, j or 1, i or height, j or width
        if isinstance(block, Area):
            above, before = block.top - 1, block.left - 1
            return Area(block.sheet, above + top, before + left, above + bottom, before + right)
        rows = [block.cells[k * width + left - 1 : k * width + right] for k in range(top - 1, bottom)]
        return rows[0][0] if (top, left) == (bottom, right) else from_rows(rows)

    down, along = on.value(row), on.value(column or _OMITTED)
    if isinstance(down, Grid) or isinstance(along, Grid):
        return each(lambda i, j: first(on.as_array().read(taken(i, j))), down, along)
    return taken(down, along)


def _single(on: Evaluator, node: Node, function: str) -> Cell:
    value = on.value(node)
    if isinstance(value, Grid) and len(value.cells) > 1:
        raise UnsupportedError(f"brittle_xl does not calculate {function} over an array")
    return first(value)


def _offset(on: Evaluator, start: Node, *moves: Node) -> Operand:
    area = on.area(start)
    down, along, height, width = (_single(on, node, "OFFSET") for node in (*moves, *[_OMITTED] * 4)[:4])
    top, left = area.top + whole(down), area.left + whole(along)
    skipped = [node == _OMITTED for node in (*moves, _OMITTED, _OMITTED)[2:4]]
    rows, columns = area.height if skipped[0] else whole(height), area.width if skipped[1] else whole(width)
    top, left = top + min(rows + 1, 0), left + min(columns + 1, 0)
    moved = area._replace(top=top, left=left).resized(abs(rows), abs(columns))
    if min(top, left, moved.size) < 1 or moved.bottom > LAST_ROW or moved.right > LAST_COLUMN:
        raise fail(REF, "OFFSET gives no cells, or leaves the sheet")
    return moved


def _indirect(on: Evaluator, address: Node, a1: Node | None = None) -> Operand:
    if a1 is not None and not logical(_single(on, a1, "INDIRECT")):
        raise UnsupportedError("brittle_xl does not calculate INDIRECT with R1C1 references")
    written = text(_single(on, address, "INDIRECT"))
    target = replace(on, shift=(0, 0)).reference(written) if written else None
    return target if isinstance(target, Area) else CellError(REF, f'INDIRECT finds no cells at "{written}"')


def _positions(down: bool) -> Form:
    def form(on: Evaluator, node: Node | None = None) -> Operand:
        area = on.here if node is None else on.area(node)
        if not on.arrays:
            return float(area.top if down else area.left)
        on.cells.note_use_as_array(area)
        area = on.cells.used(area)
        numbers: list[Cell] = list(map(float, area.rows if down else area.columns))
        if len(numbers) == 1:
            return numbers[0]
        return Grid(numbers, len(numbers), 1) if down else Grid(numbers, 1, len(numbers))

    return form


def _count_blank(on: Evaluator, node: Node) -> Operand:
    area = on.area(node)
    return float(area.size - sum(cell not in (None, "") for cell in on.cells.grid(area).cells))


def _is_formula(on: Evaluator, node: Node) -> Operand:
    area = on.area(node)
    if area.size > 1:
        raise UnsupportedError("brittle_xl does not calculate ISFORMULA over a range")
    return any(
        own.sheet == area.sheet and own.holds(area.top, area.left) for own in on.cells.extents.values()
    )


FORMS: dict[str, tuple[Form, Sequence[int]]] = {
    "IF": (_if, (2, 3)),
    "IFS": (_ifs, range(2, 255, 2)),
    "SWITCH": (_switch, range(3, 255)),
    "IFERROR": (_catching(lambda cell: isinstance(cell, CellError)), (2,)),
    "IFNA": (_catching(lambda cell: isinstance(cell, CellError) and cell.code == NA), (2,)),
    "CHOOSE": (_choose, range(2, 256)),
    "LET": (_let, range(3, 255, 2)),
    "INDEX": (_index, (2, 3, 4)),
    "OFFSET": (_offset, (3, 4, 5)),
    "INDIRECT": (_indirect, (1, 2)),
    "ROW": (_positions(down=True), (0, 1)),
    "COLUMN": (_positions(down=False), (0, 1)),
    "ROWS": (lambda on, node: float(_shaped(on, node).height), (1,)),
    "COLUMNS": (lambda on, node: float(_shaped(on, node).width), (1,)),
    "COUNTBLANK": (_count_blank, (1,)),
    "ISREF": (lambda on, node: isinstance(on.operand(node), Area), (1,)),
    "ISFORMULA": (_is_formula, (1,)),
    "SINGLE": (lambda on, node: on.intersected(on.as_array().operand(node)), (1,)),
    "ANCHORARRAY": (Evaluator.spilled, (1,)),
    "_ERROR": (lambda on, node: CellError(node["value"], f"the formula holds {node['value']}"), (1,)),
}
"""Each function, and the numbers of arguments that it takes."""
