"""The results that a file stored: as a check on ours, and in place of what is not calculated."""

import json

import pytest

from brittle_xl.addin.macros.common import trouble
from brittle_xl.cli import main
from brittle_xl.workbook.calculate import calculate
from tests.workbook.books import opened, parts, with_rows, workbook


def saved(*cells, names=None):
    """Column A as Excel would save it. A cell is a number, or a formula and its stored result."""

    def xml(row, cell):
        formula, value = cell if isinstance(cell, tuple) else ("", cell)
        kind = ' t="e"' if str(value).startswith("#") else ""
        inside = (f"<f>{formula}</f>" if formula else "") + ("" if value is None else f"<v>{value}</v>")
        return f'<row r="{row}"><c r="A{row}"{kind}>{inside}</c></row>'

    return with_rows("".join(xml(row, cell) for row, cell in enumerate(cells, 1)), names)


def column(content, data_only=True):
    return [cell.value for cell in opened(content, data_only)["A"]]


def test_each_cell_that_differs_is_named_and_sets_the_exit_status(tmp_path, capsys):
    path = tmp_path / "book.xlsx"
    path.write_bytes(saved(4, ("SQRT(A1)", 3), ("A2*2", 6), ("A1/3", 1.33333333333333), ("TODAY()+1", 7)))
    assert main(["calc", str(path)]) == 1
    assert "Data!A2: brittle_xl gives 2, but the file stored 3" in capsys.readouterr().out
    main(["calc", str(path), "--json"])
    differences = json.loads(capsys.readouterr().out)["differences"]
    assert [each["cell"] for each in differences] == ["A2", "A3"]
    assert "inputs differ too" in differences[1]["reason"]


def test_the_report_command_and_the_buttons_name_them_too(tmp_path, capsys):
    path = tmp_path / "book.xlsx"
    path.write_bytes(saved(4, *[("SQRT(A1)", 3)] * 40))
    assert main(["report", str(path)]) == 1
    printed = capsys.readouterr().out
    assert "Data!A2: brittle_xl gives 2" in printed and "40 cells differ" in printed
    assert "Data!A2: brittle_xl gives 2" in trouble(calculate(path))


def test_what_rests_on_our_functions_is_not_compared():
    calculation = calculate(
        saved(("WEIBULL_STRENGTH(0.5,10,300)", "#NAME?"), ("SUM(A1:A1)*2", 1), ("A2+1", 1))
    )
    assert not calculation.needs_attention


def test_true_stored_as_1_is_no_difference():
    assert [d.cell for d in calculate(saved(("2>1", 1), ("1>2", 1))).differences] == ["A2"]


def test_zeros_from_a_library_that_cannot_calculate_are_no_results():
    calculation = calculate(saved(4, ("SQRT(A1)", 0), ("BESSELJ(A1,1)", 0)))
    assert calculation.differences == []
    assert column(calculation.to_bytes()) == [4, 2, None]


def test_an_error_of_ours_does_not_replace_a_stored_result():
    calculation = calculate(saved(('"1,500"+1', 1501), ("A1*2", 3002)))
    assert column(calculation.to_bytes()) == [1501, 3002]
    assert [failure.cell for failure in calculation.failures] == ["A1"]


@pytest.mark.parametrize("stored", [0.44, "#NUM!"])
def test_an_unchecked_function_keeps_its_result_while_its_inputs_stand(stored):
    calculation = calculate(saved(("0.5*2", 1), ("BESSELJ(A1,1)", stored)))
    assert column(calculation.to_bytes()) == [1, stored]
    assert "BESSELJ; the stored value is kept" in str(*calculation.failures)


@pytest.mark.parametrize("reference", ["A1", "A1:A1", "given", "IF(TRUE,1,A1)"])
@pytest.mark.parametrize("values", [False, True])
def test_once_they_change_it_is_left_for_excel_with_all_that_reads_it(reference, values):
    cells = ("WEIBULL_STRENGTH(0.5,1,1)", 1), (f"BESSELJ({reference},1)", 0.44), ("IFERROR(A2,0)", 0.44)
    calculation = calculate(saved(*cells, names={"given": "Data!$A$1"}))
    content = calculation.to_bytes(values)
    assert "its inputs have changed" in str(*calculation.failures)
    assert column(content)[1:] == [None, None]
    assert column(content, data_only=False)[1:] == [f"=BESSELJ({reference},1)", "=IFERROR(A2,0)"]
    assert parts(content)["xl/workbook.xml"].count(b'fullCalcOnLoad="1"') == 1


@pytest.mark.parametrize(
    "formula",
    [
        'SUMPRODUCT(--(A:A=""))',
        "SUMPRODUCT(ROW(A:A))",
        'IF(SUMPRODUCT(--(A:A=""))>100,1,0)',
        'IF(SUMPRODUCT(--(9:9=""))>100,1,0)',
        "IF(ROWS(A:A*1)>100,1,0)",
        "SUMPRODUCT(MEDIAN(A:A*1))",
        "IFERROR(INDEX(A:A+1,500),0)",
        "MATCH(4,A1:A3)",
        "VLOOKUP(5,A1:A3,1)",
        '"1/2/2024"+1',
        'CONVERT(1,"parsec","m")',
        "SMALL(A1:A3,1.5)",
    ],
)
def test_a_form_whose_result_is_not_certain_is_declined(formula):
    calculation = calculate(
        workbook({"A1": [5, 1, 3] if "VLOOKUP" in formula else [1, 5, 3], "C1": f"={formula}"})
    )
    assert "brittle_xl does not calculate" in str(*calculation.failures)
    assert opened(calculation.to_bytes())["C1"].value is None


def test_an_unchecked_formula_that_names_its_own_cell_is_no_circle():
    assert column(calculate(saved(('CELL("row",A1)', 1))).to_bytes()) == [1]


def test_a_defined_name_hides_a_function_as_in_a_real_spreadsheet():
    cells = {"A1": [30, "=PROOF_STRESS(10,5115,12,500)", "=PROOF_STRESS_NEEDED(10,5115,12,500)"]}
    calculation = calculate(workbook(cells, {"proof_stress": "Data!$A$1"}))
    assert "call PROOF_STRESS_NEEDED instead" in calculation.cell("Data", "A2").reason
    assert calculation.cell("Data", "A3") == pytest.approx(20)
