"""One formula's value, by Excel's rules for ranges in plain and in array formulas."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from brittle_xl.cells.errors import NAME, VALUE, CellError
from brittle_xl.cells.grid import Cell
from brittle_xl.workbook.engine.cells import Cells
from brittle_xl.workbook.engine.syntax import Node, parse, shifted_area, split_reference, table_area
from brittle_xl.workbook.engine.values import (
    OPERATORS,
    REF,
    FailedError,
    UnsupportedError,
    Value,
    each,
    fail,
    first,
    from_rows,
)
from brittle_xl.workbook.xlsx.address import Area
from brittle_xl.workbook.xlsx.book import StoredBook

Operand: TypeAlias = Value | Area


@dataclass(slots=True)
class Evaluator:
    """``here`` is the formula's cells. Unless ``arrays``, a range given for one value is intersected."""

    book: StoredBook
    cells: Cells
    call: Callable[["Evaluator", str, Sequence[Node]], Operand]
    here: Area
    shift: tuple[int, int]
    arrays: bool
    variables: dict[str, Operand] = field(default_factory=dict)

    def as_array(self) -> "Evaluator":
        if self.arrays:
            return self
        return Evaluator(self.book, self.cells, self.call, self.here, self.shift, True, self.variables)

    def operand(self, node: Node) -> Operand:
        """A value, or a reference that has not been read yet."""
        try:
            match node["node_type"]:
                case "Reference":
                    return self.reference(node["reference"])
                case "Literal":
                    return float(node["value"]) if type(node["value"]) is int else node["value"]
                case "Function":
                    return self.call(self, node["name"], node["args"])
                case "BinaryOp":
                    return self._binary(node["operator"], node["left"], node["right"])
                case "UnaryOp":
                    return self._unary(node["operator"], node["operand"])
                case "Array":
                    return from_rows([[first(self.value(item)) for item in row] for row in node["rows"]])
                case "Omitted":
                    return None
        except FailedError as failure:
            return failure.error
        raise UnsupportedError("brittle_xl does not calculate LAMBDA")

    def value(self, node: Node) -> Value:
        """For a place that wants one value."""
        operand = self.operand(node)
        return self.read(operand) if isinstance(operand, Area) else operand

    def read(self, operand: Operand) -> Value:
        if not isinstance(operand, Area):
            return operand
        if operand.top == operand.bottom and operand.left == operand.right:
            return self.cells.cell(operand.sheet, operand.top, operand.left)
        if not self.arrays:
            return self.intersected(operand)
        self.cells.note_use_as_array(operand)
        return self.cells.grid(operand)

    def area(self, node: Node) -> Area:
        operand = self.operand(node)
        if isinstance(operand, CellError):
            raise FailedError(operand)
        if not isinstance(operand, Area):
            raise fail(VALUE, "a reference to cells is needed, not a value")
        return operand

    def intersected(self, operand: Operand) -> Cell:
        """The cell of a range that is in line with the formula."""
        if not isinstance(operand, Area):
            return first(operand)
        row = operand.top if operand.height == 1 else self.here.top
        column = operand.left if operand.width == 1 else self.here.left
        if operand.holds(row, column):
            return self.cells.cell(operand.sheet, row, column)
        return CellError(
            VALUE, f"{operand.name} is a range where one value is needed; enter this as an array formula"
        )

    def reference(self, text: str) -> Operand:
        if not self.variables and (known := self.cells.fixed.get((self.here.sheet, text))):
            return known
        operand = self._reference(text)
        if isinstance(operand, Area) and not self.variables and self._is_fixed(text):
            self.cells.fixed[self.here.sheet, text] = operand
        return operand

    def _is_fixed(self, text: str) -> bool:
        """Whether this is an absolute reference, or a plain name for one."""
        edges = split_reference(text)[2]
        if edges is None and (name := self.book.name_seen_from(self.here.sheet, text)):
            edges = split_reference(parse(name.text).get("reference", ""))[2]
        return edges is not None and not any(moves for _, moves in edges)

    def _reference(self, text: str) -> Operand:
        written, rest, edges = split_reference(text)
        sheet = self.here.sheet if written is None or written == "[0]" else self.book.sheet_named(written)
        if sheet is None:
            if "[" in text or "." in str(written):
                raise UnsupportedError(f"brittle_xl does not open other workbooks ({text})")
            if ":" in str(written):
                raise UnsupportedError(f"brittle_xl does not calculate references across sheets ({text})")
            raise fail(REF, f'there is no sheet "{written}"')
        if edges:
            return shifted_area(sheet, edges, self.shift)
        if rest.lower() in self.variables:
            return self.variables[rest.lower()]
        name = self.book.name_seen_from(sheet, rest)
        if name:
            from_a1 = (self.here.top - 1, self.here.left - 1)
            return Evaluator(self.book, self.cells, self.call, self.here, from_a1, True).operand(
                parse(name.text)
            )
        return table_area(self.book, rest, self.here) or CellError(NAME, f"the name {rest} is not defined")

    def spilled(self, node: Node) -> Area:
        """All the cells of the array formula that starts at a cell: ``A1#``."""
        corner = self.area(node)
        formula = self.cells.anchors.get(corner[:3])
        if formula is None:
            raise fail(REF, f"nothing spills from {corner.corner}")
        if reader := self.cells.anchors.get(self.here[:3]):
            self.cells.spill_readers[formula].add(reader)
        return self.cells.extents[formula]

    def _unary(self, operator: str, node: Node) -> Operand:
        if operator == "@":
            return self.intersected(self.operand(node))
        if operator == "#":
            return self.spilled(node)
        return each(OPERATORS[f"unary {operator}"], self.value(node))

    def _binary(self, operator: str, left: Node, right: Node) -> Operand:
        if operator in OPERATORS:
            return each(OPERATORS[operator], self.value(left), self.value(right))
        if operator == ",":
            raise UnsupportedError(
                "brittle_xl does not calculate ranges of several areas, such as (A1:A5,C1:C5)"
            )
        one, other = self.area(left), self.area(right)
        if one.sheet != other.sheet:
            raise fail(VALUE, "a range cannot join cells of two sheets")
        near, far = (min, max) if operator == ":" else (max, min)
        area = Area(one.sheet, *map(near, one[1:3], other[1:3]), *map(far, one[3:], other[3:]))
        return area if min(area.height, area.width) > 0 else CellError("#NULL!", "the ranges do not cross")
