import re

import pytest

from brittle_xl.workbook.calculate import calculate
from brittle_xl.workbook.report.equations import equations, methods
from brittle_xl.workbook.report.equations.use import by_use
from brittle_xl.workbook.xlsx.address import Area
from tests.support import ROOT
from tests.templates.edits import opened, saved
from tests.workbook.books import workbook


def sections(source):
    """The titles of the equations, and the sentence that names the other methods."""
    calculation = calculate(source)
    calls = [call for call in calculation.calls if not call.name.startswith("BRITTLE_")]
    blocks = list(equations(*by_use(calculation, calls)))
    titles = [block.text.partition(" [")[0] for block in blocks if block.role == "section"]
    return titles, next(block.text for block in blocks if block.text.startswith("These serve only"))


@pytest.mark.parametrize("folder", ["workbooks", "tests/released/0.1.0"])
def test_a_comparison_is_named_but_its_equation_is_not_printed(folder):
    titles, others = sections(ROOT / folder / "weibull_strength.xlsx")
    assert titles[:3] == [
        "Weibull distribution",
        "Maximum-likelihood fit",
        "Confidence bound on a Weibull strength or life",
    ]
    assert "Check: Tests of fit" in titles
    assert "Least-squares line" in others
    assert not {"Least-squares line", "Lognormal or normal distribution"} & set(titles)


def test_a_comparison_that_becomes_the_answer_is_printed_and_so_is_a_formula_of_the_user():
    book = opened((ROOT / "workbooks" / "cumulative_damage.xlsx").read_bytes())
    ((sheet, cell),) = book.defined_names["method"].destinations
    book[sheet][cell.replace("$", "")] = "random miner"
    book.create_sheet("Mine")["B2"] = "=WEIBULL_STRENGTH(0.5,10,300)"
    titles, others = sections(saved(book))
    assert {"Miner's sum with a random limit", "Weibull distribution"} <= set(titles)
    assert "Probability of failure after the blocks" in others


def test_only_the_branch_that_was_taken_is_behind_a_result():
    cells = {
        "A1": ["=WEIBULL_STRENGTH(0.5,10,300)", "=WEIBULL_MEAN(10,300)", "=WEIBULL_PROBABILITY(200,10,300)"],
        "B1": ["=IF(A1>0,SUM(A1:A1),A2)", "=A3", "=SUM(B1:B2)"],
    }
    calculation = calculate(workbook(cells))

    def behind(*skipped):
        areas = [Area.parse("Data", cell) for cell in skipped]
        return [call.cell for call in calculation.calls_behind([Area.parse("Data", "B3")], areas)]

    assert sorted(behind()) == ["A1", "A3"]
    assert behind("B2") == ["A1"]


def test_a_citation_in_the_text_is_one_of_the_methods_references():
    for method in methods():
        assert set(re.findall(r"\[(\w+)\]", method.symbols)) <= set(method.references), method.title
