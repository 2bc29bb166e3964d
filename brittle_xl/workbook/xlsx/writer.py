"""Storing results in a sheet's own XML. Only cells that formulas fill are touched; all else stays."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from html import escape
from itertools import chain, islice, repeat

from brittle_xl.cells.errors import VALUE, CellError
from brittle_xl.cells.grid import Cell
from brittle_xl.workbook.xlsx.address import Area, cell_name, column_letters, column_number
from brittle_xl.workbook.xlsx.package import Package

_TAG_REST = r"""((?:\s+[^\s=/>]+\s*=\s*(?:"[^"]*"|'[^']*'))*)\s*"""
_STORABLE_ERRORS = {"#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A"}
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_FEW = 32
_ANY_ROW = "\0"
"""Stands for the row's number in the XML of a cell. No stored text can hold it."""


def _element(name: str) -> re.Pattern[str]:
    """Matches an element under any prefix, giving its attributes and its content."""
    end = rf"/(?:[\w.-]+:)?{name}\s*>"
    return re.compile(rf"<(?:[\w.-]+:)?{name}{_TAG_REST}(?:/>|>([^<]*(?:<(?!{end})[^<]*)*)<{end})")


def _attribute(names: str) -> re.Pattern[str]:
    return re.compile(rf"""\s(?:{names})\s*=\s*["']([^"']*)["']""")


_CELL, _FORMULA, _COLUMN, _DIMENSION = map(_element, ("c", "f", "col", "dimension"))
_R, _REF, _STYLE, _SPANS, _MIN, _MAX = map(_attribute, ("r", "ref", "s|style", "spans", "min", "max"))
_OF_VALUE, _OF_FORMULA = _attribute("t|vm"), _attribute("t|vm|cm")
_ROW_WORD = re.compile(r"row(?=[\s/>])")
_ROW_TAG = re.compile(rf"<(/?)(?:[\w.-]+:)?row{_TAG_REST}(/?)>")
_SHEET_DATA = re.compile(r"<((?:[\w.-]+:)?)sheetData\s*>")


@dataclass
class SheetEdit:
    """New ``values`` by row and column, the cells that become ``constants``, and spills' new ``extents``.

    ``runs`` has more values: for a column, some rows and their cells. Long columns are far quicker so.
    ``empty_texts`` become ``=""``: LibreOffice loads an empty constant as a blank, which formulas take for 0.
    """

    values: defaultdict[int, dict[int, Cell]] = field(default_factory=lambda: defaultdict(dict))
    runs: dict[int, tuple[range, Sequence[Cell]]] = field(default_factory=dict)
    constants: set[tuple[int, int]] = field(default_factory=set)
    empty_texts: set[tuple[int, int]] = field(default_factory=set)
    extents: dict[tuple[int, int], Area] = field(default_factory=dict)


def edited_sheet(xml: bytes, edit: SheetEdit) -> Iterator[bytes]:
    """The new XML in pieces, so that a large sheet need not be held whole."""
    text = xml.decode()
    opening = _SHEET_DATA.search(text)
    if opening is None:
        yield xml
        return
    end = text.rindex(f"</{opening[1]}sheetData")
    head = text[: opening.end()]
    rows = _SheetWriter(edit, opening[1], head).rows(text, opening.end(), end)
    pieces = chain([_DIMENSION.sub(lambda match: _widened(match[0], edit), head)], rows, [text[end:]])
    while batch := list(islice(pieces, 2000)):
        yield "".join(batch).encode()


def without_calculation_chain(package: Package, workbook_part: str) -> dict[str, bytes | None]:
    """Changes that drop the list of formula cells: Excel rebuilds a missing list but rejects a wrong one."""
    changes: dict[str, bytes | None] = dict.fromkeys(package.linked(workbook_part, "calcChain"))
    for name in package.parts if changes else ():
        if name.endswith((".rels", "[Content_Types].xml")) and b"calcChain" in package.parts[name]:
            entry = rb"<((?:\w+:)?(?:Override|Relationship))\s[^>]*calcChain[^>]*>(?:</\1>)?"
            changes[name] = re.sub(entry, b"", package.parts[name])
    return changes


def calculating_on_opening(workbook_xml: bytes) -> bytes:
    """With the mark that makes Excel work out the formulas that have no stored result."""
    text = workbook_xml.decode()
    text = re.sub(
        r"<(?:[\w.-]+:)?calcPr\b", r'\g<0> fullCalcOnLoad="1"', _attribute("fullCalcOnLoad").sub("", text)
    )
    return text.encode()


def _widened(dimension: str, edit: SheetEdit) -> str:
    """Streaming readers stop at the declared dimension, so it must take in every new cell."""
    try:
        area = Area.parse("", _first(_REF, dimension))
    except ValueError:
        return dimension
    bottom = max([*edit.values, *(rows[-1] for rows, _ in edit.runs.values())])
    right = max([*map(max, edit.values.values()), *edit.runs])
    wider = area._replace(bottom=max(area.bottom, bottom), right=max(area.right, right))
    return dimension if wider == area else _REF.sub(f' ref="{wider.name}"', dimension)


def _first(attribute: re.Pattern[str], attributes: str) -> str:
    match = attribute.search(attributes)
    return match[1] if match else ""


def _place(attributes: str) -> str:
    """The attribute r, which nearly always comes first."""
    return (
        attributes[4 : attributes.index('"', 4)] if attributes.startswith(' r="') else _first(_R, attributes)
    )


def _escaped(text: str) -> str:
    return escape(_UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", text), quote=False)


def _row_tags(text: str, start: int, end: int) -> Iterator[re.Match[str]]:
    """The tags that open and close rows. To search for the word is far quicker than to try every tag."""
    for word in _ROW_WORD.finditer(text, start, end):
        tag = _ROW_TAG.match(text, text.rfind("<", 0, word.start()))
        if tag and tag.start(2) == word.end():
            yield tag


class _SheetWriter:
    def __init__(self, edit: SheetEdit, prefix: str, head: str) -> None:
        self.edit = edit
        self.prefix = prefix
        self.column_styles = [
            (range(int(_first(_MIN, text) or 0), int(_first(_MAX, text) or 0) + 1), _first(_STYLE, text))
            for text, _ in _COLUMN.findall(head)
        ]
        self.styles: dict[int, str] = {}
        self.run_columns = sorted(edit.runs)
        self.run_rows = sorted(set().union(*{rows for rows, _ in edit.runs.values()}))
        self.run_cells = zip(*map(self._run, self.run_columns), strict=False)
        self.in_runs = set(self.run_rows)

    def _run(self, column: int) -> Iterator[str]:
        """The XML of a new cell for each of ``run_rows``, which is "" outside this column's run."""
        rows, cells = self.edit.runs[column]
        p = self.prefix
        tag = f'<{p}c r="{column_letters(column)}{_ANY_ROW}"{self._style(column)}'
        between, end = f"><{p}v>", f"</{p}v></{p}c>"
        empty = f'{tag} t="str"{between}{end}'
        written = (
            empty if cell == "" else "" if cell is None else f"{tag}{between.join(_stored(cell))}{end}"
            for cell in cells
        )
        return chain(repeat("", bisect_left(self.run_rows, rows.start)), written, repeat(""))

    def _style(self, column: int) -> str:
        """The style attribute that a new cell takes from its column."""
        if column not in self.styles:
            style = next((style for columns, style in self.column_styles if column in columns), "")
            self.styles[column] = f' s="{style}"' if style else ""
        return self.styles[column]

    def rows(self, text: str, start: int, end: int) -> Iterator[str]:
        due = sorted(self.in_runs.union(self.edit.values), reverse=True)
        row, tags = 0, _row_tags(text, start, end)
        for opening in tags:
            if not due:
                break
            closing = opening if opening[3] else next(tags)
            row = int(_place(opening[2]) or row + 1)
            if due[-1] > row:
                continue
            yield text[start : opening.start()]
            start = opening.start()
            while due and due[-1] < row:
                yield self._row(due[-1], f' r="{due.pop()}"', "")
            if due and due[-1] == row:
                yield self._row(due.pop(), opening[2], text[opening.end() : closing.start()])
                start = closing.end()
        yield text[start:end]
        yield from (self._row(row, f' r="{row}"', "") for row in reversed(due))

    def _row(self, row: int, attributes: str, content: str) -> str:
        p, values = self.prefix, self.edit.values.get(row, {})
        runs = next(self.run_cells) if row in self.in_runs else ()
        if not (values or content) and attributes == f' r="{row}"':
            return f"<{p}row{attributes}>{''.join(runs).replace(_ANY_ROW, str(row))}</{p}row>"
        if not runs and len(values) <= _FEW and (replaced := self._replaced(row, values, content)):
            return f"<{p}row{attributes}>{replaced}</{p}row>"
        cells = {column: cell for column, cell in zip(self.run_columns, runs, strict=False) if cell}
        own_style = _first(_STYLE, attributes)
        if own_style:
            values, cells = values | {column: self._run_value(row, column) for column in cells}, {}
        new = values.keys() | cells.keys()
        column = 0
        for match in _CELL.finditer(content):
            name = _place(match[1])
            column = column_number(name.rstrip("0123456789")) if name else column + 1
            if column in new:
                new.remove(column)
                value = self._run_value(row, column) if column in cells else values[column]
                cells[column] = self._cell(row, column, value, match[1], match[2])
            else:
                cells[column] = match[0]
        for column in new - cells.keys():
            style = f' s="{own_style}"' if own_style else self._style(column)
            cells[column] = self._cell(
                row, column, values[column], f' r="{cell_name(row, column)}"{style}', ""
            )
        content = "".join([cells[column] for column in sorted(cells)]).replace(_ANY_ROW, str(row))
        return f"<{p}row{_SPANS.sub('', attributes) if new else attributes}>{content}</{p}row>"

    def _replaced(self, row: int, values: dict[int, Cell], content: str) -> str:
        """The row's content, if each of these cells is found by its name. The others need not be read."""
        for column, value in values.items():
            start = content.find(f'<{self.prefix}c r="{cell_name(row, column)}"')
            match = _CELL.match(content, start) if start >= 0 else None
            if match is None:
                return ""
            cell = self._cell(row, column, value, match[1], match[2])
            content = content[:start] + cell + content[match.end() :]
        return content

    def _run_value(self, row: int, column: int) -> Cell:
        rows, cells = self.edit.runs[column]
        return cells[row - rows.start]

    def _cell(self, row: int, column: int, value: Cell, attributes: str, content: str | None) -> str:
        p, constant = self.prefix, (row, column) in self.edit.constants
        if "t" in attributes or "m" in attributes:
            attributes = (_OF_FORMULA if constant else _OF_VALUE).sub("", attributes)
        if (row, column) in self.edit.empty_texts:
            return f'<{p}c{attributes} t="str"><{p}f>""</{p}f><{p}v></{p}v></{p}c>'
        if constant and isinstance(value, str):
            return self._inline(attributes, value)
        found = _FORMULA.search(content) if content and not constant else None
        formula = found[0] if found else ""
        if found and (row, column) in self.edit.extents:
            formula = _REF.sub(f' ref="{self.edit.extents[row, column].name}"', formula, count=1)
        if value is None:
            return f"<{p}c{attributes}>{formula}</{p}c>" if formula else f"<{p}c{attributes}/>"
        kind, text = _stored(value)
        return f"<{p}c{attributes}{kind}>{formula}<{p}v>{text}</{p}v></{p}c>"

    def _inline(self, attributes: str, text: str) -> str:
        p = self.prefix
        run = f'<{p}t xml:space="preserve">{_escaped(text)}</{p}t>'
        return f'<{p}c{attributes} t="inlineStr"><{p}is>{run}</{p}is></{p}c>'


def _stored(value: Cell) -> tuple[str, str]:
    """A value's type attribute and text. Excel itself stores its newer errors as #VALUE!."""
    if isinstance(value, float):
        return "", repr(value or 0.0).removesuffix(".0")
    if isinstance(value, str):
        return ' t="str"', value if not value or value.isalnum() else _escaped(value)
    if isinstance(value, CellError):
        return ' t="e"', value.code if value.code in _STORABLE_ERRORS else VALUE
    return ' t="b"', "1" if value else "0"
