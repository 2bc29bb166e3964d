"""The contract of each kind of worksheet function."""

import math

import pytest

from brittle_xl import CellError, call
from brittle_xl.cli import main
from tests.support import bounds, fit, refusal

VALUES = [310.0, 342.0, 288.0, 365.0, 330.0, 301.0]


def codes(rows):
    return [[cell.code if isinstance(cell, CellError) else cell for cell in row] for row in rows]


def test_a_failed_fit_keeps_its_shape_and_gives_the_reason():
    good, bad = call("WEIBULL_MLE", VALUES), call("WEIBULL_MLE", [5, 5, 5])
    assert [row[0] for row in bad] == [row[0] for row in good]
    assert {len(row) for row in good + bad} == {4}
    assert codes(bad)[1][1:] == ["#NUM!"] * 3
    assert "equal" in bad[-1][1]


def test_one_failure_gives_an_estimate_but_no_bounds():
    arguments = [1, 2, 3], [1, 0, 0]
    assert fit("WEIBULL_MLE", *arguments)["modulus"] > 0
    assert codes([bounds("WEIBULL_MLE", "modulus", *arguments)]) == [["#NUM!", "#NUM!"]]
    assert "at least 2" in refusal("WEIBULL_ALLOWABLE", arguments[0], 0.1, None, arguments[1]).reason


def test_a_percentage_typed_for_a_fraction_gets_a_hint():
    error = refusal("WEIBULL_ALLOWABLE", VALUES, 0.1, 95)
    assert error.code == "#NUM!" and "type 0.95" in error.reason


def test_a_significance_level_is_not_taken_for_a_confidence():
    assert "at least 0.5" in refusal("WEIBULL_ALLOWABLE", VALUES, 0.1, 0.05).reason


def test_options_take_any_case_and_a_wrong_one_lists_the_choices():
    assert call("weibull_regression", VALUES, None, "HAZEN", "X on Y") == call(
        "WEIBULL_REGRESSION", VALUES, None, "hazen", "x on y"
    )
    assert "benard, hazen, mean, median" in refusal("WEIBULL_REGRESSION", VALUES, None, "blom").reason


def test_a_number_function_keeps_shape_blanks_and_faults_by_row():
    result = call("WEIBULL_PROBABILITY", ["Stress", 300, None, "3OO", -1, CellError("#N/A"), "0"], 10, 300)
    assert codes(result) == [
        [""],
        [pytest.approx(1 - 1 / math.e)],
        [""],
        ["#VALUE!"],
        ["#NUM!"],
        ["#N/A"],
        [0],
    ]


def test_a_half_filled_row_is_an_error_not_a_blank():
    assert codes(call("WEIBULL_PROBABILITY", [300, None], [None, None], 300)) == [["#VALUE!"], [""]]


def test_a_blank_cell_gives_a_blank():
    assert call("WEIBULL_PROBABILITY", None, 10, 300) == ""
    assert "stress is blank" in call("BRITTLE_WHY", "WEIBULL_PROBABILITY", None, 10, 300)


def test_a_column_against_a_row_makes_a_table():
    table = call("WEIBULL_ALLOWABLE", VALUES, [0.01, None, 0.1], [[0.9, 0.95]])
    singles = [
        [call("WEIBULL_ALLOWABLE", VALUES, p, confidence) for confidence in (0.9, 0.95)] for p in (0.01, 0.1)
    ]
    assert table == [pytest.approx(singles[0]), ["", ""], pytest.approx(singles[1])]


def test_overflow_in_one_row_stays_in_that_row():
    assert codes(call("WEIBULL_STRENGTH", 0.99, [1, 1e-9], 1)) == [[pytest.approx(math.log(100))], ["#NUM!"]]


def test_size_ratio_is_a_change_of_probability():
    part = call("WEIBULL_ALLOWABLE", VALUES, 0.1, None, None, 50)
    assert part == pytest.approx(call("WEIBULL_ALLOWABLE", VALUES, 1 - 0.9 ** (1 / 50)))


def test_positions_stand_beside_their_specimens():
    result = call("WEIBULL_POSITIONS", [["S", 30, None, ">20", 10]], None, "mean")
    assert result == [["", pytest.approx(2.5 / 4), "", "", pytest.approx(1 / 4)]]


def test_why():
    assert call("BRITTLE_WHY", "WEIBULL_MLE", VALUES) == "OK"
    assert "row 2" in call("BRITTLE_WHY", "weibull_mle", [1, "x", 3])
    assert "extrapolated" in call("BRITTLE_WHY", "WEIBULL_ALLOWABLE", VALUES, 0.01)
    assert "did you mean WEIBULL_MLE" in call("BRITTLE_WHY", "WIEBULL_MLE")


def test_a_slipped_decimal_point_is_noted():
    assert "3300 lies far" in fit("WEIBULL_MLE", [*VALUES, 3300])["notes"]


def test_wrong_calls():
    assert call("NO_SUCH").code == "#NAME?"
    assert "WEIBULL_STRENGTH(probability" in refusal("WEIBULL_STRENGTH", 0.1).reason
    assert "single value" in refusal("WEIBULL_MLE", VALUES, None, [0.9, 0.95]).reason


def test_help_command(capsys):
    assert main(["functions", "weibull_allowable"]) == 0
    assert (
        "WEIBULL_ALLOWABLE(values, probability, [confidence], [failed], [size_ratio]"
        in capsys.readouterr().out
    )
    assert main(["functions"]) == 0
    assert "WEIBULL_MLE(values, [failed], [confidence]" in capsys.readouterr().out
    assert main(["functions", "nothing"]) == 2


def test_arguments_by_name_equal_those_by_position():
    strengths = [402.6, 359.4, 466.1, 365.1, 328.7, 422.0]
    by_position = call("WEIBULL_ALLOWABLE", strengths, 0.01, None, None, 4)
    assert call("WEIBULL_ALLOWABLE", strengths, 0.01, size_ratio=4) == by_position
    assert call("weibull_allowable", size_ratio=4, probability=0.01, values=strengths) == by_position
    assert call("BRITTLE_WHY", name="BRITTLE_VERSION") == "OK"


@pytest.mark.parametrize(
    ("named", "words"),
    [
        ({"ratio": 4}, 'no argument "ratio"; it has values, probability, confidence, failed, size_ratio'),
        ({"values": [1, 2]}, "twice"),
        ({"size_ratio": 4}, "needs probability"),
    ],
)
def test_a_wrong_name_says_what_is_right(named, words):
    with pytest.raises(TypeError, match=words):
        call("WEIBULL_ALLOWABLE", [1, 2, 3], **named)


@pytest.mark.parametrize("dtype", ["float64", "Float64", "Int64", "object", "string", "category"])
def test_pandas_columns_are_ranges_and_missing_values_are_blanks(dtype):
    import pandas as pd

    strengths, failed = [402, None, 466, 365, 328, 422], [True, None, False, True, True, True]
    columns = pd.Series(strengths, index=range(10, 16), dtype=dtype), pd.Series(failed, dtype="boolean")
    assert call("WEIBULL_MLE", *columns) == call("WEIBULL_MLE", strengths, failed)
    assert call("WEIBULL_MLE", columns[0].to_frame()) == call("WEIBULL_MLE", strengths)


def test_brittle_why_reads_a_pandas_column_by_its_name_too():
    import pandas as pd

    strengths, censored = [402, 359, 466, 365, 328, 422], pd.Series([0] * 6, name="censored")
    plain = call("BRITTLE_WHY", "WEIBULL_MLE", strengths)
    assert call("BRITTLE_WHY", "WEIBULL_MLE", strengths, censored) == plain


@pytest.mark.parametrize("values", [[5.0, 6.1, 6.4, 7.2, 7.9, 8.3, 9.0, 9.6], [5.0, "broken", 7.0]])
def test_a_range_of_methods_gives_their_tables_one_below_another(values):
    methods = ["likelihood", "moments", "Likelihood"]
    each = [call("WEIBULL_3P", values, None, method) for method in methods]
    assert call("WEIBULL_3P", values, None, methods) == [row for table in each for row in table]


@pytest.mark.parametrize("other", ["no such method", None, 3.0])
def test_a_range_that_is_not_all_methods_gives_one_failed_table(other):
    values = [5.0, 6.1, 6.4, 7.2, 7.9, 8.3, 9.0, 9.6]
    table = call("WEIBULL_3P", values, None, ["likelihood", other, "moments"])
    assert len(table) == len(call("WEIBULL_3P", values)) and table[1][1].code == "#VALUE!"
