"""Drives LibreOffice for the tests. It runs in a Python that can import uno, with the standard library alone.

Each line of input names a function here and its arguments. A place is "Sheet!A1:B2" or a defined name.
"""

import json
import sys
import time
import traceback
from pathlib import Path

import uno

CODES = {503: "#NUM!", 519: "#VALUE!", 524: "#REF!", 525: "#NAME?", 532: "#DIV/0!", 32767: "#N/A"}
TYPED = 1 | 2 | 4 | 16  # numbers, dates, text and formulas


class Driver:
    def __init__(self, pipe, extension_folder):
        """The extension's own modules are imported from where it was installed."""
        sys.path.append(extension_folder)
        from brittle_xl_calc import office

        local = uno.getComponentContext()
        resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
        deadline = time.monotonic() + 180
        while True:
            try:
                context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
                break
            except uno.getClass("com.sun.star.connection.NoConnectException"):
                if time.monotonic() > deadline:
                    raise
                time.sleep(0.1)
        self.office, self.properties = office.Office(context), office.properties
        self.book = None

    def quit(self):
        self.close()
        self.office.desktop.terminate()

    def close(self):
        for book in self.office.workbooks():
            book.close(True)

    def open(self, path):
        self.close()
        self.book = self.office.load(path)

    def new(self):
        self.close()
        self.book = self.office.desktop.loadComponentFromURL("private:factory/scalc", "_blank", 0, ())

    def save(self, path, kind="Calc MS Excel 2007 XML"):
        self.book.storeToURL(Path(path).as_uri(), self.properties(FilterName=kind))

    def stop_drawing(self):
        self.book.lockControllers()

    def hard_recalculation(self):
        self.book.calculateAll()

    def _cells(self, place):
        sheet, _, cells = place.rpartition("!")
        if self.book.NamedRanges.hasByName(place):
            return self.book.NamedRanges.getByName(place).ReferredCells
        return self.book.Sheets[sheet or 0].getCellRangeByName(cells)

    def where(self, place):
        """The sheet, and the top, left, bottom and right, counted from 1."""
        cells = self._cells(place)
        at = cells.RangeAddress
        return cells.Spreadsheet.Name, at.StartRow + 1, at.StartColumn + 1, at.EndRow + 1, at.EndColumn + 1

    def type(self, place, rows):
        """Put rows of values at the corner of a place. Text that starts with "=" is a formula."""
        corner = self._cells(place)
        at, sheet = corner.RangeAddress, corner.Spreadsheet
        for r, row in enumerate(rows, at.StartRow):
            for c, value in enumerate(row, at.StartColumn):
                cell = sheet.getCellByPosition(c, r)
                if value is None:
                    cell.clearContents(TYPED)
                elif isinstance(value, bool):
                    cell.FormulaLocal = str(value).upper()
                elif not isinstance(value, str):
                    cell.Value = value
                elif value.startswith("="):
                    cell.Formula = value
                else:
                    cell.String = value

    def array(self, place, formula):
        self._cells(place).setArrayFormula(formula)

    def define(self, name, formula):
        self.book.NamedRanges.addNewByName(name, formula, self._cells("A1").CellAddress, 0)

    def read(self, place):
        """Rows of values. A blank is "", and an error {"error": code}."""
        return self._values(self._cells(place))

    def _values(self, cells):
        rows = [list(row) for row in cells.getDataArray()]
        if not any(None in row for row in rows):
            return rows
        corner = cells.RangeAddress
        search = cells.createSearchDescriptor()
        search.SearchString, search.SearchType, search.SearchWords = "#N/A", 1, True
        gaps = cells.findAll(search)  # charts have thousands, too many to ask for one by one
        for block in gaps.RangeAddresses if gaps else ():
            for r in range(block.StartRow - corner.StartRow, block.EndRow - corner.StartRow + 1):
                for c in range(
                    block.StartColumn - corner.StartColumn, block.EndColumn - corner.StartColumn + 1
                ):
                    if rows[r][c] is None:
                        rows[r][c] = {"error": "#N/A"}
        for r, row in enumerate(rows):
            for c in [c for c, value in enumerate(row) if value is None]:
                number = cells.getCellByPosition(c, r).getError()
                row[c] = {"error": CODES.get(number, f"Err:{number}")}
        return rows

    def everything(self):
        """Each cell that is not blank, as its sheet, row, column and value."""
        found = []
        for sheet in self.book.Sheets:
            cursor, name = sheet.createCursor(), sheet.Name
            cursor.gotoEndOfUsedArea(False)
            end = cursor.RangeAddress
            rows = self._values(sheet.getCellRangeByPosition(0, 0, end.EndColumn, end.EndRow))
            for r, row in enumerate(rows, 1):
                found += [(name, r, c, value) for c, value in enumerate(row, 1) if value != ""]
        return found

    def timed_edit(self, place, value):
        """Seconds from an entry until every formula is up to date."""
        cell = self._cells(place).getCellByPosition(0, 0)
        start = time.perf_counter()
        cell.Value = value
        self.book.calculate()
        return time.perf_counter() - start

    def select(self, place):
        self.book.CurrentController.select(self._cells(place))

    def command(self, url):
        """Choose an entry of the real menu."""
        frame = self.book.CurrentController.Frame
        self.office.service("frame.DispatchHelper").executeDispatch(frame, url, "", 0, ())

    def insert_rows(self, sheet, row, count):
        self.book.Sheets[sheet].Rows.insertByIndex(row - 1, count)

    def delete_rows(self, sheet, row, count):
        self.book.Sheets[sheet].Rows.removeByIndex(row - 1, count)

    def sort(self, place, column):
        """In descending order of a column, counted from 0."""
        key = uno.createUnoStruct("com.sun.star.table.TableSortField", Field=column, IsAscending=False)
        keys = uno.Any("[]com.sun.star.table.TableSortField", (key,))
        uno.invoke(self._cells(place), "sort", (self.properties(SortFields=keys, ContainsHeader=False),))

    def paste(self, source, target):
        corner = self._cells(target).getCellByPosition(0, 0)
        corner.Spreadsheet.copyRange(corner.CellAddress, self._cells(source).RangeAddress)

    def last_printed_row(self, sheet):
        return self.book.Sheets[sheet].PrintAreas[0].EndRow + 1

    def has_banner(self, topic, wait=0):
        deadline = time.monotonic() + wait
        while not self.book.CurrentController.hasInfobar(f"brittle_xl {topic}"):
            if time.monotonic() > deadline:
                return False
            time.sleep(0.05)
        return True

    def menu(self):
        """The URL of each entry of the Brittle menu, as LibreOffice has it."""
        provider = self.office.service("configuration.ConfigurationProvider")
        path = self.properties(nodepath="/org.openoffice.Office.Addons/AddonUI/OfficeMenuBar")
        bar = provider.createInstanceWithArguments("com.sun.star.configuration.ConfigurationAccess", path)

        def urls(node):
            entries = [node.Submenu.getByName(name) for name in sorted(node.Submenu.ElementNames)]
            return [url for entry in entries for url in urls(entry) or [entry.URL]]

        return [url for name in bar.ElementNames for url in urls(bar.getByName(name))]

    def press(self, command, tag="", save_as="", files=(), picks=()):
        """Run a command of the Brittle menu with set answers to its dialogs. Gives all that they showed."""
        from brittle_xl_calc.menu import Menu

        shown, picks = [], list(picks)

        class Answers:
            tell = staticmethod(shown.append)

            def where_to_save(self, *_):
                return save_as

            def files(self, _):
                return list(files)

            folder = files

            def choose(self, question, options):
                shown.append(question)
                pick = picks.pop(0) if picks else None
                return pick and next(i for i, option in enumerate(options) if pick in option)

        before = self.office.workbooks()
        Menu(self.office, Answers(), self.book).press(command, tag)
        self.book = next((book for book in self.office.workbooks() if book not in before), self.book)
        return "\n".join(shown)

    def turn_to(self, title, wait):
        """Make the workbook with that title the one to work on, once it is open."""
        deadline = time.monotonic() + wait
        while not (found := [book for book in self.office.workbooks() if book.Title == title]):
            assert time.monotonic() < deadline, [book.Title for book in self.office.workbooks()]
            time.sleep(0.1)
        self.book = found[0]


def main():
    driver = Driver(*sys.argv[1:])
    for line in sys.stdin:
        name, arguments, keywords = json.loads(line)
        try:
            reply = {"result": getattr(driver, name)(*arguments, **keywords)}
        except Exception:  # noqa: BLE001 - the test raises it again
            reply = {"failure": traceback.format_exc()}
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    main()
