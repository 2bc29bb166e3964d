"""From the XML of a workbook to a `StoredBook`. Sheets are streamed, so memory follows the values alone."""

import datetime
import io
import math
import re
from collections.abc import Iterator
from typing import Any

from lxml import etree

from brittle_xl.cells.errors import CellError
from brittle_xl.cells.grid import MAX_CELLS, Cell
from brittle_xl.workbook.xlsx.address import LAST_COLUMN, LAST_ROW, Area, column_number
from brittle_xl.workbook.xlsx.book import Formula, Name, NamedTable, Sheet, StoredBook
from brittle_xl.workbook.xlsx.package import SAFE_XML, Package, is_plain
from brittle_xl.workbook.xlsx.plain_cells import take_plain_cells

_TRUE = ("1", "true")
_ESCAPE = re.compile(r"_x(?!D[89A-F])([0-9A-F]{4})_", re.IGNORECASE)


def read_book(package: Package) -> StoredBook:
    try:
        main = package.linked("", "officeDocument")
        if main and main[0].endswith(".bin"):
            raise package.problem("is a binary .xlsb workbook; open it in Excel and save it as .xlsx")
        root = package.tree(main[0]) if main else None
        if root is None or etree.QName(root).localname != "workbook":
            raise package.problem("is not an Excel workbook; save it as .xlsx")
        book = _read_contents(package, main[0], root)
    except (etree.LxmlError, ValueError, LookupError, TypeError) as problem:
        detail = " ".join(str(problem).split())[:80]
        raise package.problem(f"is damaged ({detail}); open it in Excel and save it again") from problem
    filled = sum(formula.area.size for sheet in book.sheets.values() for formula in sheet.formulas)
    if filled > MAX_CELLS:
        raise package.problem(f"has formulas in {filled:,} cells, over the limit of {MAX_CELLS:,}")
    return book


def _read_contents(package: Package, part: str, root: Any) -> StoredBook:
    book = StoredBook(
        part, dates_from_1904=any(e.get("date1904") in _TRUE for e in root.iterfind("{*}workbookPr"))
    )
    book.iterates = any(e.get("iterate") in _TRUE for e in root.iterfind("{*}calcPr"))
    book.calculates_on_opening = any(e.get("fullCalcOnLoad") in _TRUE for e in root.iterfind("{*}calcPr"))
    strings = [
        _text(item) for name in package.linked(part, "sharedStrings") for item in stream(package, name, "si")
    ]
    links = package.links(part)
    listed = root.findall("{*}sheets/{*}sheet")
    for entry in listed:
        kind, target = links[{etree.QName(key).localname: value for key, value in entry.items()}["id"]]
        if kind == "worksheet":
            sheet = Sheet(_unescape(entry.get("name")), target, entry.get("state", "visible") == "visible")
            book.sheets[sheet.name] = sheet
            _SheetReader(sheet, strings, book.dates_from_1904).read(package)
            for table in map(package.tree, package.linked(target, "table")):
                book.tables[table.get("displayName", table.get("name", "")).lower()] = _table(sheet, table)
    for entry in root.iterfind("{*}definedNames/{*}definedName"):
        scope = entry.get("localSheetId")
        name = Name(entry.get("name", ""), listed[int(scope)].get("name") if scope else "", entry.text or "")
        book.names[name.sheet, name.name.lower()] = name
    return book


def _table(sheet: Sheet, table: Any) -> NamedTable:
    columns = [_unescape(column.get("name")) for column in table.iterfind("{*}tableColumns/{*}tableColumn")]
    headers, totals = int(table.get("headerRowCount", 1)), int(table.get("totalsRowCount", 0))
    return NamedTable(Area.parse(sheet.name, table.get("ref", "")), columns, headers, totals)


def stream(package: Package, part: str, tag: str) -> Iterator[Any]:
    """Each such element of a part in turn, discarded after use."""
    return _elements(package.xml(part), tag)


def _elements(xml: bytes, tag: str) -> Iterator[Any]:
    for _, element in etree.iterparse(io.BytesIO(xml), tag=f"{{*}}{tag}", **SAFE_XML):
        yield element
        element.clear()
        while element.getprevious() is not None:
            del element.getparent()[0]


def _unescape(text: str) -> str:
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def _text(item: Any) -> str:
    """Plain or rich text, without its phonetic guide."""
    runs = (run for run in item.iter("{*}t") if not run.getparent().tag.endswith("rPh"))
    return _unescape("".join(run.text or "" for run in runs))


class _SheetReader:
    def __init__(self, sheet: Sheet, strings: list[str], dates_from_1904: bool) -> None:
        self.sheet = sheet
        self.strings = strings
        self.epoch = datetime.datetime(1904, 1, 1) if dates_from_1904 else datetime.datetime(1899, 12, 30)
        self.masters: dict[str, Formula] = {}
        self.followers: list[tuple[str, Area]] = []

    def read(self, package: Package) -> None:
        xml, row = package.xml(self.sheet.part), 0
        if is_plain(xml):
            xml = take_plain_cells(xml, self.sheet.values)
        for element in _elements(xml, "row"):
            row = int(element.get("r") or row + 1)
            if not 0 < row <= LAST_ROW:
                raise ValueError(f"there is no row {row}")
            if element.get("hidden") in _TRUE:
                self.sheet.hidden_rows.add(row)
            self._read_row(element, row)
        for key, area in self.followers:
            master = self.masters[key]
            shift = (area.top - master.area.top, area.left - master.area.left)
            self.sheet.formulas.append(Formula(master.text, area, shift=shift))
        self.sheet.formulas.sort(key=lambda formula: formula.area)

    def _read_row(self, element: Any, row: int) -> None:
        column = 0
        for cell in element[:]:  # lxml makes a list much faster than an iterator
            name = cell.get("r")
            column = column_number(name.rstrip("0123456789")) if name else column + 1
            if not 0 < column <= LAST_COLUMN:
                raise ValueError(f"there is no cell {name}")
            for child in cell[:]:
                tag = child.tag[-2:]
                if tag in ("}v", "v"):
                    value = self._value(cell.get("t"), child.text)
                    if value is not None:
                        self.sheet.values[column][row] = value
                elif tag in ("}f", "f"):
                    place = Area(self.sheet.name, row, column, row, column)
                    self._formula(child, place, cell.get("cm") is not None)
                elif tag == "is":
                    self.sheet.values[column][row] = _text(child)

    def _value(self, kind: str | None, text: str | None) -> Cell:
        if kind in ("str", "inlineStr"):
            return _unescape(text) if text else ""
        if not text:
            return None
        if kind == "s":
            return self.strings[int(text)]
        if kind == "b":
            return text in _TRUE
        if kind == "e":
            return CellError(text)
        if kind == "d":
            return self._serial(text)
        number = float(text)
        return number if math.isfinite(number) else CellError("#NUM!")

    def _serial(self, text: str) -> float:
        dated = text if "-" in text else f"{self.epoch.date()}T{text.lstrip('T')}"
        moment = datetime.datetime.fromisoformat(dated).replace(tzinfo=None)
        return (moment - self.epoch) / datetime.timedelta(days=1)

    def _formula(self, element: Any, cell: Area, dynamic: bool) -> None:
        kind, text = element.get("t"), _unescape(element.text or "")
        if kind in ("array", "dataTable"):
            area = Area.parse(cell.sheet, element.get("ref") or cell.name)
            area = cell.resized(area.height, area.width)
            if kind == "dataTable":
                self.sheet.formulas.append(Formula("", area, "data table"))
            elif text:
                self.sheet.formulas.append(Formula(text, area, "spill" if dynamic else "array"))
        elif text:
            self.sheet.formulas.append(Formula(text, cell))
            if kind == "shared":
                self.masters[element.get("si")] = self.sheet.formulas[-1]
        elif kind == "shared":
            self.followers.append((element.get("si"), cell))
