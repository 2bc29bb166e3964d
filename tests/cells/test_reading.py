"""Each row of the table in docs/cells.md, through the functions that a sheet calls."""

import datetime
from decimal import Decimal

import numpy as np
import pytest

from brittle_xl import CellError, call
from brittle_xl.cells.arguments import Column
from brittle_xl.cells.errors import RefusalError
from brittle_xl.cells.grid import to_grid
from brittle_xl.cells.records import read_records
from tests.support import fit, refusal

VALUES = [412.5, 1234.5, 380.0, 2500.0, 655.0, 900.25]
FAILED = [1, 1, 0, 1, 0, 1]


def numbers(*arguments):
    return call("WEIBULL_MLE", *arguments)[1:6]


def notes(*arguments):
    return fit("WEIBULL_MLE", *arguments)["notes"]


@pytest.mark.parametrize(
    "cells",
    [
        [VALUES],
        [[value] for value in VALUES],
        [[412.5, 2500.0], [1234.5, 655.0], [380.0, 900.25]],
        [["Lot A", "Lot B"], [412.5, 2500.0], [1234.5, 655.0], [380.0, None], [None, 900.25]],
        np.array(VALUES),
        [*map(Decimal, VALUES)],
        ["2024 glass trial", None, "4-point strength", "(MPa)", *VALUES, *[None] * 5000],
        ["2024-03-01", "S1", *VALUES],
        [412.5, "", 1234.5, "-", 380.0, " --- ", 2500.0, "N/A", 655.0, None, 900.25],
        [" 412.5\u00a0", "1,234.5", "380", "2.5E3", "+655", "900.25"],
        ["412,5", "1 234,5", 380.0, "2\u00a0500", "655,0", "900,25"],
        ["412,5", "1.234,5", "380", "2.500", "655", "900,25"],
        ["\ufeff412.5", "1'234.5", "380", "2,500", "655.", "900.25"],
    ],
)
def test_same_answer_however_the_values_are_laid_out(cells):
    assert numbers(cells) == numbers(VALUES)


def test_skipped_cells_are_counted():
    cells = ["Strength", 1, None, 2, "n/a", 3, None, None]
    assert notes(cells) == '1 header and 2 blank cells skipped (header "Strength")'
    assert notes(VALUES) == ""


@pytest.mark.parametrize(
    "text", ["41O.2", "4l2", "O.5", "412 MPa", "412..5", "~412", "(412)", "412 broke at grip", "NaN", "S12.5"]
)
def test_a_mistyped_first_number_is_not_a_header(text):
    for cells in ([text, *VALUES], ["Strength", text, *VALUES]):
        error = refusal("WEIBULL_MLE", cells)
        assert error.code == "#VALUE!" and text in error.reason


@pytest.mark.parametrize(
    ("cell", "code", "words"),
    [
        ("41O.2", "#VALUE!", '"41O.2"'),
        ("slipped", "#VALUE!", '"slipped"'),
        ("<300", "#VALUE!", '"<300"'),
        ("1_000", "#VALUE!", '"1_000"'),
        (True, "#VALUE!", "TRUE"),
        (datetime.date(2024, 12, 4), "#VALUE!", "2024-12-04"),
        (0, "#NUM!", "above 0"),
        (-3, "#NUM!", "-3"),
        (float("nan"), "#NUM!", "finite"),
        ("1e999", "#NUM!", "finite"),
        (CellError("#DIV/0!"), "#DIV/0!", "holds #DIV/0!"),
        ("#N/A", "#N/A", "holds #N/A"),
    ],
)
def test_a_bad_cell_is_refused_with_its_place(cell, code, words):
    error = refusal("WEIBULL_MLE", [*VALUES[:2], cell, *VALUES[2:]])
    assert error.code == code and "values, row 3" in error.reason and words in error.reason


def test_an_error_above_the_numbers_is_not_a_header():
    assert refusal("WEIBULL_MLE", [CellError("#REF!"), *VALUES]).code == "#REF!"


def test_a_column_of_names_is_not_a_header():
    assert "row 1, column 1" in refusal("WEIBULL_MLE", [["A1", 400], ["A2", 410], ["A3", 420]]).reason


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (["1,234", "2,345", "3,100"], "ambiguous"),
        (["987", "1.234", "950"], "ambiguous"),
        (["1.5", "2,5"], "mixes"),
    ],
)
def test_a_doubtful_separator_is_refused_by_name(cells, words):
    assert words in refusal("WEIBULL_MLE", cells).reason


def test_three_decimals_are_decimals():
    assert numbers(["1.542", "1.452", "1.522"]) == numbers([1.542, 1.452, 1.522])


@pytest.mark.parametrize(
    ("yes", "no"),
    [
        (True, False),
        ("1", "0"),
        ("Yes", "NO"),
        ("x", "O"),
        ("F", "s"),
        ("T", "F"),
        ("failed", "Run-out"),
        ("Broke", "survived"),
        ("failure", "suspended"),
        ("FAILED", "censored"),
    ],
)
def test_outcome_words(yes, no):
    assert numbers(VALUES, [yes if failed else no for failed in FAILED]) == numbers(VALUES, FAILED)


@pytest.mark.parametrize(
    ("header", "flipped"),
    [
        ("failed", False),
        ("Outcome", False),
        ("uncensored", False),
        ("1 = failed, 0 = run-out", False),
        ("Censored", True),
        ("run-out?", True),
        ("Run out (yes/no)", True),
        ("Censored (0/1)", True),
        ("not failed", True),
        ("status (0 = failure, 1 = suspension)", True),
        ("Run-out (1), failure (0)", True),
        ("Result (run-out at 1e7)", False),
        ("Failed (run-out: 2 million cycles)", False),
        ("Failed (1 = yes, 0 = no)", False),
        ("Status (1 = failed, 0 = no failure)", False),
        ("Zero or one", False),
        ("Run-out (1/0)", True),
        ("Run-out (1e7 cycles)", True),
        ("Status (1 if run-out at 1e7)", True),
        ("RO", True),
        ("R/O", True),
        ("Cens.", True),
        ("is_susp", True),
        ("Passed", True),
        ("Intact", True),
        ("didn't fail", True),
        ("Did not break", True),
        ("Failure-free", True),
    ],
)
def test_the_header_gives_the_sense_of_ones_and_zeros(header, flipped):
    arguments = ["Strength", *VALUES], [header, *(failed != flipped for failed in FAILED)]
    assert numbers(*arguments) == numbers(VALUES, FAILED)
    assert ("read as a run-out" in notes(*arguments)) == flipped


def test_a_title_does_not_change_the_sense_but_a_unit_line_keeps_it():
    assert numbers([None, "S", *VALUES], ["Run-out at 1e7", "Outcome", *FAILED]) == numbers(VALUES, FAILED)
    assert numbers(["S", "MPa", *VALUES], ["Censored", "(y/n)", *(1 - f for f in FAILED)]) == numbers(
        VALUES, FAILED
    )


@pytest.mark.parametrize("header", ["failed/run-out", "Pass/Fail", "Failed (0 = yes)"])
def test_a_header_of_both_senses_is_refused(header):
    assert "does not say" in refusal("WEIBULL_MLE", ["S", *VALUES], [header, *FAILED]).reason


def test_a_header_of_unknown_sense_is_quoted():
    assert 'under "Rejected" read as a failure' in notes(["S", *VALUES], ["Rejected", *FAILED])
    assert "read as" not in notes(["S", *VALUES], ["Failed", *FAILED])


def test_a_cross_that_ticks_a_run_out_is_never_a_silent_failure():
    def column(header, failure, run_out):
        return ["S", *VALUES], [header, *(failure if failed else run_out for failed in FAILED)]

    for arguments in (column("x = run-out, o = broke", "o", "x"), column("Run-out", "no", "x")):
        assert "X is a failure" in refusal("WEIBULL_MLE", *arguments).reason
    assert "X read as a failure" in notes(*column("Run-out", "x", "o"))
    for header in ("X = failed, O = run-out", "x=failed o=run-out", "O = run-out", "Failed/run-out"):
        assert numbers(*column(header, "x", "o")) == numbers(VALUES, FAILED)
        assert "read as" not in notes(*column(header, "x", "o"))


def test_f_beside_true_is_false():
    assert numbers(VALUES, [True if failed else "F" for failed in FAILED]) == numbers(VALUES, FAILED)


@pytest.mark.parametrize("text", ["#WERT!", "#NV", "#####", "Err:502", "ca. 412"])
def test_a_pasted_error_or_a_rough_value_is_not_a_header(text):
    assert text in refusal("WEIBULL_MLE", ["Strength", text, *VALUES]).reason


def test_an_average_under_the_column_is_noted():
    assert notes([*VALUES, None, np.mean(VALUES), np.std(VALUES)]).startswith("values, row 8 is the mean")
    assert notes([10, 20, 30, 40, 50, 30]) == ""


def test_a_block_that_takes_in_another_column_is_noted():
    for other in (range(101, 107), [1] * 6):
        assert "look unlike" in notes(np.column_stack([other, np.divide(VALUES, 5)]))
    assert notes(np.reshape(VALUES, (3, 2))) == ""


def test_run_out_marks():
    marked = [value if failed else f"> {value}" for value, failed in zip(VALUES, FAILED, strict=True)]
    assert numbers(marked) == numbers(marked, [1, 1, None, 1, 0, 1]) == numbers(VALUES, FAILED)
    assert "marked with >" in refusal("WEIBULL_MLE", marked, [1] * 6).reason


def test_pairs_stay_aligned_by_row():
    assert numbers([*VALUES[:2], None, *VALUES[2:]], [[*FAILED[:2], "-", *FAILED[2:]]]) == numbers(
        VALUES, FAILED
    )


@pytest.mark.parametrize(
    ("values", "failed", "words"),
    [
        (VALUES, [1, None, 0, 1, 0, 1], "no partner in failed, row 2"),
        ([None, *VALUES[1:]], FAILED, "no partner in values, row 1"),
        ([None, *VALUES[1:]], ["failed"] * 6, "no partner in values, row 1"),
        (VALUES, FAILED[1:], "equal size"),
        (VALUES, [1, 2, 0, 1, 0, 1], "failed, row 2 is 2: not an outcome"),
    ],
)
def test_broken_pairs(values, failed, words):
    error = refusal("WEIBULL_MLE", values, failed)
    assert error.code == "#VALUE!" and words in error.reason


@pytest.mark.parametrize("blank", [None, "", [None] * 6])
def test_a_blank_optional_argument_takes_its_default(blank):
    assert numbers(VALUES, blank, blank) == numbers(VALUES, None, 0.9) == numbers(VALUES, None, "90%")


@pytest.mark.parametrize(
    "cells",
    [
        ["985.5", "1.020", "990.25", "940"],
        ["1.105", "1.020", "998.5"],
        ["950.125", "1.020", "990.250"],
        ["985,5", "1,020", "990,25"],
        ["1,5", "1.234", "1,7"],
    ],
)
def test_one_mark_for_both_decimals_and_thousands(cells):
    assert "is ambiguous" in refusal("WEIBULL_ALLOWABLE", cells, 0.1).reason


def test_lives_over_many_decades_keep_their_decimals():
    lives = [1.234, 55.5, 310.25, 8000.5, 91000.0]
    assert numbers(list(map(str, lives))) == numbers(lives)


def test_left_censoring_is_refused_as_outcomes():
    values, marks = ["Strength", 150, 168, 181, 197], ["Left censored", 1, 0, 0, 0]
    assert "not run-outs" in refusal("WEIBULL_ALLOWABLE", values, 0.1, 0.95, marks).reason


def test_a_run_out_at_zero_adds_nothing():
    values, failed = [120, 260, 340, 410, 500], [1, 1, 1, 1, 0]
    assert call("WEIBULL_MLE", [0, *values], [0, *failed])[1][1] == pytest.approx(2.21792, abs=5e-6)  # scipy
    assert "row 1 is 0" in refusal("WEIBULL_ALLOWABLE", [0, *values], 0.1, 0.95, [1, *failed]).reason


def test_a_rounded_mean_and_standard_deviation_are_noted():
    values = [402.6, 359.4, 466.1, 365.1, 328.7, 422.0, 375.5, 378.9, 290.6, 390.3]
    assert "row 11 is the mean" in call("BRITTLE_WHY", "WEIBULL_MLE", [*values, 377.9, 48.4])


def test_the_name_of_a_pandas_column_gives_the_sense_of_its_outcomes():
    import pandas as pd

    frame = pd.DataFrame({"strength": VALUES, "is_censored": [0, 0, 0, 1, 0, 0], "left_censored": 1})
    expected = call("WEIBULL_ALLOWABLE", VALUES, 0.1, failed=[1, 1, 1, 0, 1, 1])
    for column in (frame.is_censored, frame[["is_censored"]], frame.is_censored.astype(bool)):
        assert call("WEIBULL_ALLOWABLE", frame.strength, 0.1, failed=column) == expected
    assert "not run-outs" in call("WEIBULL_ALLOWABLE", frame.strength, 0.1, failed=frame.left_censored).reason


def test_a_range_read_again_is_not_changed_by_its_first_reader():
    column = Column("strengths", "")
    ranges = {column: to_grid(["Strength", 1.0, 2.0, 5.0])}
    first = read_records(ranges)
    first.columns["strengths"][:] = 0
    first.notes.clear()
    again = read_records(ranges)
    assert again.columns["strengths"].tolist() == [1, 2, 5] and again.notes
    with pytest.raises(RefusalError, match="TRUE"):
        read_records({column: to_grid(["Strength", 2.0, True, 5.0])})
