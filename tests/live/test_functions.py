"""The functions in LibreOffice's cells."""

import math
import re

import pytest

from brittle_xl import CellError, __version__, call
from brittle_xl.addin import self_test
from brittle_xl.functions.registry import all_functions
from brittle_xl.workbook.calculate import calculate
from tests.support import ROOT
from tests.workbook.books import STRENGTHS, workbook

OUTCOMES = [1, 1, 0, 1, 1, 1, 1, 0, 1, 1]
VALUE, NUM = CellError("#VALUE!"), CellError("#NUM!")


def column(values):
    return [[value] for value in values]


def as_in_cells(result):
    if isinstance(result, list):
        return list(map(as_in_cells, result))
    return CellError(result.code) if isinstance(result, CellError) else "" if result is None else result


@pytest.fixture
def sheet(calc):
    calc.new()
    calc.type("A1", column(STRENGTHS))
    return calc


def test_the_self_test_passes(calc):
    calc.new()
    status = calc.press("SelfTest")
    wrong = [row for row in calc.read("A7:D999") if row[1] == "wrong"]
    assert wrong == []
    assert int(re.fullmatch(r"PASS: all (\d+) checks agree\.", status)[1]) > len(all_functions())


def test_a_saved_pass_is_worked_out_again(calc, opened):
    stored = calculate(self_test.build())
    opened(stored.to_bytes())
    assert calc.value("chance") != stored.named("chance")
    assert calc.value("verdict") == "PASS"


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=BRITTLE_VERSION()", __version__),
        ("=WEIBULL_STRENGTH(5;10;300)", NUM),
        ("=WEIBULL_STRENGTH(1/0;10;300)", CellError("#DIV/0!")),
        ('=IFERROR(WEIBULL_STRENGTH("x";10;300);"caught")', "caught"),
        ("=WEIBULL_STRENGTH(0.5;10)", VALUE),
        ("=BRITTLE_VERSION(1)", VALUE),
        ('=VLOOKUP("specimens";WEIBULL_MLE(A1:A10);2;0)', 10.0),
        ('=VLOOKUP("specimens";WEIBULL_MLE({312|"n/a"|345|301});2;0)', 3.0),
        ("=WEIBULL_STRENGTH(B1;10;300)", ""),
    ],
)
def test_a_formula(sheet, formula, expected):
    assert sheet.gives(formula) == expected


@pytest.mark.parametrize(
    ("typed", "cells"),
    [
        (["Strength", "MPa", 312, None, "n/a", "287,5", 345, 301], None),
        ([312, "41O.2", 345], None),
        ([312, True, 345], None),
        ([312, 1, 345], None),
        ([312, "=1/0", 345], [312, CellError("#DIV/0!"), 345]),
        ([312, "=NA()", 345], [312, CellError("#N/A"), 345]),
        ([312, "=SQRT(-1)", 345], [312, NUM, 345]),
        ([312.000000000001, 1e-300, 3e15], None),
    ],
)
def test_untidy_ranges_read_as_they_do_headlessly(sheet, typed, cells):
    sheet.type("B1", column(typed))
    expected = as_in_cells(call("WEIBULL_MLE", cells or typed))
    place = f"D1:G{len(expected)}"
    sheet.array(place, f"=WEIBULL_MLE(B1:B{len(typed)})")
    assert sheet.read(place) == expected


@pytest.mark.parametrize("third", [0, "=1/0", True])
def test_columns_side_by_side_keep_their_own_cells(sheet, third):
    """They are read as one block, whatever the order of the arguments."""
    failed, strengths = [1, 1, third, *OUTCOMES[3:]], [*STRENGTHS[:2], third or 250, *STRENGTHS[3:]]
    sheet.type("B3", [list(row) for row in zip(failed, strengths, STRENGTHS, strict=True)])
    for place, values in (("C3:C12", strengths), ("D3:D12", STRENGTHS)):
        given = ([CellError("#DIV/0!") if v == "=1/0" else v for v in cells] for cells in (values, failed))
        expected = as_in_cells(call("WEIBULL_MLE", *given))
        sheet.array("F1:I8", f"=WEIBULL_MLE({place};B3:B12)")
        assert sheet.read("F1:I8") == expected


def test_a_one_in_a_formatted_column_is_a_number(calc, opened):
    def formatted(book):
        for cell in book.active["A"]:
            cell.number_format = "0.00"

    opened(workbook({"A1": ["Strength", 1, 2, 3], "B1": "=WEIBULL_ALLOWABLE(A1:A4,0.1)"}, prepare=formatted))
    assert calc.value("B1") == call("WEIBULL_ALLOWABLE", [1, 2, 3], 0.1)


def test_an_error_in_an_array_is_real_both_ways(sheet):
    sheet.type("B1", column([5, None, 0.5]))
    sheet.array("C1:C3", "=WEIBULL_STRENGTH(B1:B3;10;300)")
    assert sheet.read("C1:C3") == [[NUM], [""], [call("WEIBULL_STRENGTH", 0.5, 10, 300)]]
    sheet.array("D1:D1", "=WEIBULL_ALLOWABLE(1/{1|0|2};0.1)")
    assert sheet.value("D1") == CellError("#DIV/0!")


def test_whole_columns_stay_aligned_and_follow_new_rows(sheet):
    sheet.type("B1", column(OUTCOMES))
    sheet.type("D1", [['=WEIBULL_ALLOWABLE(A:A;0.1;"";B:B)'], ['=WEIBULL_ALLOWABLE(A:A;0.1;"";B2:B11)']])
    assert sheet.read("D1:D2") == [[call("WEIBULL_ALLOWABLE", STRENGTHS, 0.1, None, OUTCOMES)], [VALUE]]
    sheet.type("A900", [[250, 1]])
    assert sheet.value("D1") == call("WEIBULL_ALLOWABLE", [*STRENGTHS, 250], 0.1, None, [*OUTCOMES, 1])


def test_a_skipped_argument_takes_its_default_and_a_zero_does_not(sheet):
    expected = call("WEIBULL_ALLOWABLE", STRENGTHS, 0.1, None, None, 2)
    sheet.define("skipping", "WEIBULL_ALLOWABLE($Sheet1.$A$1:$A$10;0.1;;;2)")
    formulas = {
        "=WEIBULL_ALLOWABLE(A1:A10;0.1;;;2)": expected,
        '=WEIBULL_ALLOWABLE(A1:A10;0.1;"";B1;2)': expected,
        "=skipping": expected,
        "=WEIBULL_ALLOWABLE(A1:A10;0.1;)": call("WEIBULL_ALLOWABLE", STRENGTHS, 0.1),
        '=WEIBULL_ALLOWABLE(A1:A10;0.2;"";"";1-1)': NUM,
        '=BRITTLE_WHY("WEIBULL_STRENGTH";0.5;10;300;)': "OK",
    }
    sheet.type("D1", column(formulas))
    sheet.hard_recalculation()
    assert sheet.read("D1:D6") == column(formulas.values())


def test_a_zero_that_cannot_be_told_from_a_gap_is_an_error(sheet):
    sheet.type("D1", column(["=WEIBULL_STRENGTH(0.5;10;300;)", "=WEIBULL_STRENGTH(0.5;10;300;B1*2)"]))
    sheet.hard_recalculation()
    assert sheet.read("D1:D2") == [[VALUE], [VALUE]]


def test_an_edit_reaches_a_function_in_a_workbook_with_stored_results(calc, opened):
    cells = {"A1": STRENGTHS, "B1:B10": "=2*A1:A10", "C1:F8": "=WEIBULL_MLE(B1:B10)", "H1": "=D2+1"}
    opened(calculate(workbook(cells)).to_bytes())
    calc.type("A1", [[200]])
    assert calc.value("H1") == pytest.approx(call("WEIBULL_MLE", [200, *STRENGTHS[1:]])[1][1] + 1, rel=1e-12)


@pytest.mark.parametrize("length", [3, 450])
def test_a_function_that_reads_a_function_gets_its_new_result(sheet, length):
    """The last cell is asked for first, so each call starts the one before it while it is itself running."""
    sheet.stop_drawing()
    sheet.type("B1", [[0.5]])
    links = [f"=WEIBULL_STRENGTH(0.5;10;B{row})" for row in range(200, 200 + length)]
    sheet.type("B200", column(["=B1", *links]))
    sheet.read(f"B200:B{200 + length}")
    sheet.type("B1", [[300]])
    expected = 300 * math.log(2) ** (length / 10)
    assert sheet.value(f"B{200 + length}") == pytest.approx(expected, rel=1e-9)


def test_a_table_that_is_first_needed_by_another_call_is_worked_out(sheet):
    sheet.stop_drawing()
    sheet.array("B201:B210", "=WEIBULL_STRENGTH(0.5;10;C201:C210)")
    sheet.array("C201:C210", "=WEIBULL_STRENGTH(0.5;10;A1:A10)")
    sheet.hard_recalculation()
    assert sheet.read("B201:B210") == [[pytest.approx(value * math.log(2) ** 0.2)] for value in STRENGTHS]


def test_calls_as_excel_saves_them_are_live(calc, opened):
    marks = ["[1]!", "_xludf.", "brittle_xl.xlam!", "'C:\\Zoë''s\\brittle_xl.xlam'!"]
    cells = {
        "A1": STRENGTHS,
        "B1": [*(f"={mark}WEIBULL_STRENGTH(0.5,10,A1)" for mark in marks), "=middle"],
        "C1:F8": "=[1]!WEIBULL_MLE(A1:A10)",
        "H1": '=[1]!BRITTLE_VERSION()&"[1]!BRITTLE_VERSION("',
    }
    opened(workbook(cells, {"middle": "_xludf.WEIBULL_STRENGTH(0.5,10,Data!$A$1)"}))
    calc.type("A1", [[300]])
    assert calc.read("B1:B5") == [[call("WEIBULL_STRENGTH", 0.5, 10, 300)]] * 5
    assert calc.value("D2") == call("WEIBULL_MLE", [300, *STRENGTHS[1:]])[1][1]
    assert calc.value("H1") == f"{__version__}[1]!BRITTLE_VERSION("


def test_a_released_workbook_in_which_a_name_hides_a_function_gives_its_answer(calc, opened):
    opened((ROOT / "tests" / "released" / "0.1.0" / "proof_test.xlsx").read_bytes())
    assert not calc.value("status").startswith("Check")
    assert calc.value("proof_stress") > calc.value("service_stress")
    assert calc.has_banner("format", wait=30)
