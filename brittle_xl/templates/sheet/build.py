"""From a template's declaration to a computed workbook."""

import datetime
import io
import zipfile
from collections.abc import Sequence
from pathlib import Path

from openpyxl import Workbook
from openpyxl.writer.excel import ExcelWriter

from brittle_xl.templates.sheet.book import Template
from brittle_xl.templates.sheet.charts import ChartData
from brittle_xl.templates.sheet.data import DataSheet
from brittle_xl.templates.sheet.details import Details
from brittle_xl.templates.sheet.front import Front
from brittle_xl.templates.sheet.parts import Content
from brittle_xl.templates.sheet.styles import named_styles
from brittle_xl.templates.sheet.working import Working
from brittle_xl.workbook.calculate import calculate

_EPOCH = datetime.datetime(2026, 1, 1)
_EXCEL_2019 = 191029


def assemble(template: Template, content: Content | None = None) -> bytes:
    """The workbook with its formulas, not yet computed."""
    book = template.book(content)
    fields = {item.name for table in book.tables for item in table.fields}
    if unknown := (book.content.columns.keys() - fields) | (
        book.content.settings.keys() - book.settings.keys()
    ):
        raise ValueError(f"{template.name} has no input called {', '.join(sorted(unknown))}")
    workbook = Workbook()
    workbook.remove(workbook.active)
    for style in named_styles():
        workbook.add_named_style(style)
    front = Front(workbook, template, book)
    data = [DataSheet(workbook, book, table) for table in book.tables]
    details = Details(workbook, book) if book.set_aside else None
    for attachment in book.content.attachments:
        attachment.write(workbook)
    Working(workbook, template, book).write()
    charts = ChartData(workbook, book)
    front.write(charts)
    if details:
        details.write(charts)

    workbook.properties.title = template.title
    # Without this, Excel would recalculate on opening and a reader without the add-in would lose the values.
    workbook.calculation.fullCalcOnLoad, workbook.calculation.calcId = False, _EXCEL_2019
    return archived(workbook, data, zipfile.ZIP_STORED)  # it is unpacked again at once


def archived(
    workbook: Workbook, data: Sequence[DataSheet] = (), packing: int = zipfile.ZIP_DEFLATED
) -> bytes:
    """An openpyxl workbook as a file's content, the same whenever it is written."""
    workbook.properties.creator = "brittle_xl"
    workbook.properties.created = workbook.properties.modified = _EPOCH
    buffer = io.BytesIO()
    archive = _Undated(buffer, "w", packing, compresslevel=1)
    archive.bodies = {
        f"xl/worksheets/sheet{workbook.index(page.sheet) + 1}.xml": page.body() for page in data
    }
    ExcelWriter(workbook, archive).save()
    return buffer.getvalue()


class _Undated(zipfile.ZipFile):
    """An archive whose bytes do not depend on when it was written."""

    bodies: dict[str, tuple[int, bytes]]
    """For the part of each data sheet, its `DataSheet.body`."""

    def write(self, filename, arcname=None, *_):  # type: ignore[no-untyped-def]
        content = Path(filename).read_bytes()
        if arcname in self.bodies:
            end, body = self.bodies.pop(arcname)
            head, mark, tail = content.partition(f'<row r="{end}"'.encode())
            content = b"".join([head, body, mark, tail])
        self.writestr(arcname, content)

    def open(self, name, mode="r", pwd=None, *, force_zip64=False):  # type: ignore[no-untyped-def]
        if mode == "w" and isinstance(name, zipfile.ZipInfo):
            name.date_time, name.external_attr = _EPOCH.timetuple()[:6], 0o644 << 16
        return super().open(name, mode, pwd, force_zip64=force_zip64)


def build(template: Template, content: Content | None = None) -> bytes:
    """The workbook with computed values in place; empty unless given content, such as its example."""
    return calculate(assemble(template, content)).to_bytes()
