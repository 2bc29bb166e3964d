"""What is written: the results, and nothing else."""

import io
import re

import openpyxl
from openpyxl.chart import LineChart, Reference
from openpyxl.styles import Font
from openpyxl.worksheet.datavalidation import DataValidation

from brittle_xl import call
from brittle_xl.workbook.calculate import calculate
from tests.workbook.books import STRENGTHS, opened, packed, parts, with_rows, workbook

SHEET = "xl/worksheets/sheet1.xml"
FIT = {"A1": STRENGTHS, "C12:F19": "=WEIBULL_MLE(A1:A10)", "B1": "=D13*2"}


def furnish(book):
    sheet, chart = book.active, LineChart()
    chart.add_data(Reference(sheet, 1, 1, 1, 10))
    sheet.add_chart(chart, "H1")
    sheet.add_data_validation(DataValidation(type="decimal", sqref="A1:A10"))
    sheet["B1"].font = sheet.column_dimensions["E"].font = Font(bold=True)
    book.create_sheet("Notes")["A1"] = "untouched"


def test_everything_but_the_results_stays_byte_for_byte():
    before = parts(workbook(FIT, prepare=furnish)) | {
        "xl/vbaProject.bin": b"\0macros",
        "xl/media/a.png": b"png",
    }
    saved = calculate(packed(before)).to_bytes()
    after = parts(saved)
    assert list(after) == list(before)
    assert [name for name in before if before[name] != after[name]] == [SHEET]
    assert after[SHEET].split(b"</sheetData>")[1] == before[SHEET].split(b"</sheetData>")[1]
    assert re.findall(rb"<f.*?</f>", after[SHEET]) == re.findall(rb"<f.*?</f>", before[SHEET])
    assert opened(saved)["B1"].font.bold and opened(saved)["E13"].font.bold


def test_a_streaming_reader_finds_the_whole_array_in_full_precision():
    saved = calculate(workbook(FIT)).to_bytes()
    sheet = openpyxl.load_workbook(io.BytesIO(saved), read_only=True, data_only=True).active
    assert list(list(sheet.values)[12][2:]) == call("WEIBULL_MLE", STRENGTHS)[1]


def test_calculating_again_changes_no_byte():
    once = calculate(workbook(FIT)).to_bytes()
    assert calculate(once).to_bytes() == once


def test_any_text_survives_as_a_result_and_frozen():
    cells = {
        "A1": [
            '=" <a&b>_x005F_x0041_"&CHAR(1)&LEFT(BRITTLE_VERSION(),0)',
            '="=1+1"&LEFT(BRITTLE_VERSION(),0)',
        ]
    }
    for values in (False, True):
        stored = calculate(calculate(workbook(cells)).to_bytes(values)).book.sheets["Data"]
        assert stored.values[1] == {1: " <a&b>_x0041_\x01", 2: "=1+1"}
        assert len(stored.formulas) == (0 if values else 2)


def test_freezing_takes_in_a_branch_not_taken_and_drops_the_calculation_chain():
    before = parts(workbook(FIT | {"B2": "=IF(TRUE,1,BRITTLE_VERSION())"}))
    links, types = "xl/_rels/workbook.xml.rels", "[Content_Types].xml"
    link = b'<Relationship Id="c" Type="http://x/calcChain" Target="calcChain.xml"/></Relationships>'
    before[links] = before[links].replace(b"</Relationships>", link)
    before[types] = before[types].replace(b"</Types>", b'<Override PartName="/xl/calcChain.xml"/></Types>')
    calculation = calculate(packed(before | {"xl/calcChain.xml": b"<calcChain/>"}))
    assert "xl/calcChain.xml" in parts(calculation.to_bytes())
    frozen = parts(calculation.to_bytes(values=True))
    assert not any(b"calcChain" in name.encode() + content for name, content in frozen.items())
    assert re.findall(rb"<f.*?</f>", frozen[SHEET]) == [b"<f>D13*2</f>"]


def test_frozen_empty_text_stays_text_for_the_formulas_that_read_it():
    sheet = opened(calculate(workbook(FIT | {"B2": "=E15"})).to_bytes(values=True), data_only=False)
    assert (sheet["E15"].value, sheet["F15"].value) == ('=""', "")


def test_prefixed_namespaces_utf16_comments_and_unnumbered_cells():
    xml = (
        '<?xml version="1.0" encoding="UTF-16"?>'
        '<x:worksheet xmlns:x="http://schemas.openxmlformats.org/spreadsheetml/2006/main" xmlns:ac="urn:ac">'
        "<x:sheetData><!-- <x:row> --><x:row ac:descent='>'>\n<x:c><x:v>4</x:v></x:c>\n"
        "<x:c t='str'><x:f><![CDATA[IF(A1<5,A1*2)]]></x:f><x:v>old</x:v></x:c>"
        "</x:row></x:sheetData></x:worksheet>"
    )
    saved = calculate(packed(parts(workbook({})) | {SHEET: xml.encode("utf-16")})).to_bytes()
    assert list(opened(saved).values) == [(4, 8)]
    assert b"<x:row ac:descent=" in parts(saved)[SHEET]


def test_a_long_array_fills_styled_empty_and_missing_rows_beside_other_cells():
    rows = (
        '<row r="1"><c r="A1"><f t="array" ref="A1:A250">ROW(A1:A250)</f></c>'
        '<c r="B1" t="inlineStr"><is><t>row 1 &lt;row r="2"> row></t></is></c></row>'
        '<row r="2" s="0" customFormat="1"/><row r="4"><c r="A4" t="str"><v>old</v></c></row>'
        '<row r="300"><c t="str" r="A300"><f>A250+1</f></c><c r="B300"><f>A300*2</f></c></row>'
    )
    sheet = opened(calculate(with_rows(rows)).to_bytes())
    assert [cell.value for cell in sheet["A"]] == [*range(1, 251), *[None] * 49, 251]
    assert (sheet["B1"].value, sheet["B300"].value) == ('row 1 <row r="2"> row>', 502)


def test_plain_cells_read_the_same_with_and_without_the_xml_parser():
    cells = (
        '<row r="1"><c r="A1"><v>-1.5E-07</v></c><c r="B1" s="0" t="str"><v></v></c><c r="C1" s="0"/>'
        '<c r="D1"><v>4</v></c><c><v>5</v></c><c r="G1"><v>1e999</v></c><c r="H1"><v>8</v></c></row>'
    )
    expected = {1: -1.5e-7, 2: "", 4: 4, 5: 5, 7: "#NUM!", 8: 8}
    for comment in ("", '<!-- <c r="J1"><v>9</v></c></row> -->'):
        values = calculate(with_rows(cells + comment)).values("Data")
        read = {column: getattr(rows[1], "code", rows[1]) for column, rows in values.items() if rows}
        assert read == expected


def test_rich_text_booleans_and_iso_dates_are_read():
    rows = (
        '<row r="1"><c r="A1" t="inlineStr"><is><r><t>a</t></r><r><t>b</t></r><rPh><t>c</t></rPh></is></c>'
        '<c r="B1" t="b"><v>1</v></c><c r="C1" t="d"><v>2024-02-29T12:00:00</v></c>'
        '<c r="D1"><f>A1&amp;B1&amp;C1</f></c></row>'
    )
    assert calculate(with_rows(rows)).cell("Data", "D1") == "abTRUE45351.5"
