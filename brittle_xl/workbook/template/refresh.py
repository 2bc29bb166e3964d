"""The parts of a template's file that follow its results: the charts' stored points, and the print areas."""

import re
from collections.abc import Callable
from html import escape
from typing import Any, TypeAlias

from lxml import etree

from brittle_xl.cells.grid import Cell
from brittle_xl.workbook.engine.syntax import shifted_area, split_reference
from brittle_xl.workbook.template.tables import data_tables, place
from brittle_xl.workbook.xlsx.address import Area
from brittle_xl.workbook.xlsx.book import StoredBook
from brittle_xl.workbook.xlsx.package import Package

Reader: TypeAlias = Callable[[Area], list[list[Cell]]]

_CHART = re.compile(r"xl/charts/chart[^/]*\.xml")
_FROM_THE_TOP = re.compile(r"([^,]+!\$A\$1:\$[A-Z]+\$)\d+")


def refreshed_parts(package: Package, book: StoredBook, read: Reader) -> dict[str, bytes | None]:
    """The changed parts, by name. There are none for other workbooks."""
    source = place(book, "chart_1")
    if source is None or place(book, "template_name") is None:
        return {}
    trees = {part: package.tree(part) for part in package.parts if _CHART.fullmatch(part)}
    changed = {part: tree for part, tree in trees.items() if _store_points(tree, source.sheet, read)}
    if _fit_print_areas(tree := package.tree(book.part), book):
        changed[book.part] = tree
    return {
        part: etree.tostring(tree, encoding="UTF-8", xml_declaration=True) for part, tree in changed.items()
    }


def _store_points(chart: Any, sheet: str, read: Reader) -> bool:
    """Previews and Protected View draw a chart from the copy of its points that it holds."""
    found = False
    for reference in chart.iter("{*}numRef", "{*}strRef"):
        written, _, edges = split_reference(reference.findtext("{*}f") or "")
        if written == sheet and edges:
            for old in reference.findall("{*}numCache") + reference.findall("{*}strCache"):
                reference.remove(old)
            cells = [row[0] for row in read(shifted_area(sheet, edges, (0, 0)))]
            reference.insert(1, _cache(etree.QName(reference), cells))
            found = True
    return found


def _cache(reference: Any, cells: list[Cell]) -> Any:
    """Parsed from text, which is several times faster than making each element."""
    if reference.localname == "numRef":
        tag, head = "numCache", "<formatCode>General</formatCode>"
        texts = {i: f"{cell:.6g}" for i, cell in enumerate(cells) if isinstance(cell, float)}
    else:
        tag, head = "strCache", ""
        texts = {i: _printable(cell) for i, cell in enumerate(cells) if isinstance(cell, str)}
    points = "".join([f'<pt idx="{index}"><v>{text}</v></pt>' for index, text in texts.items()])
    space = escape(reference.namespace or "")
    return etree.fromstring(f'<{tag} xmlns="{space}">{head}<ptCount val="{len(cells)}"/>{points}</{tag}>')


def _printable(text: str) -> str:
    return escape("".join(filter(str.isprintable, text)))


def _fit_print_areas(workbook: Any, book: StoredBook) -> bool:
    """End each data sheet's print area at its last filled row, unless the user chose another corner."""
    last = {
        table.sheet: max(table.filled_rows(book), default=table.heading_row) for table in data_tables(book)
    }
    changed = False
    for name in workbook.iterfind("{*}definedNames/{*}definedName[@name='_xlnm.Print_Area']"):
        area = _FROM_THE_TOP.fullmatch(name.text or "")
        if area and (row := last.get(split_reference(name.text)[0] or "")) and name.text != f"{area[1]}{row}":
            name.text, changed = f"{area[1]}{row}", True
    return changed
