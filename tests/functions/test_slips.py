"""Slips of entry that leave valid numbers: each must bring a note or a refusal."""

import pytest

from brittle_xl import call
from tests.support import refusal

STRESSES = [300, 300, 300, 250, 250, 250, 200, 200, 200]
CYCLES = [1.0e5, 1.2e5, 0.9e5, 3.0e5, 4.0e5, 3.3e5, 1.3e6, 1.4e6, 1.1e6]
STAIRS, OUTCOMES = [300, 290, 300, 310, 300, 290, 280, 290], "XOOXXXOX"


def why(*arguments):
    return call("BRITTLE_WHY", *arguments)


def test_swapped_sn_columns():
    assert why("SN_FIT", STRESSES, CYCLES) == "OK"
    assert "order of the columns" in why("SN_FIT", CYCLES, STRESSES)
    assert "order of the columns" in why("GOODMAN_FROM_SN", ["inf"] * 9, CYCLES, STRESSES, 250)


def test_unmarked_run_outs():
    lives = [*CYCLES[:7], 2e6, 2e6]
    for arguments in (("SN_FIT", STRESSES), ("WEIBULL_MLE",), ("FIT_LIVES",)):
        assert "2 specimens count as failed at exactly 2e+06" in why(*arguments, lives)
        assert "count as failed" not in why(*arguments, lives, [1] * 7 + [0, 0])


def test_ties_from_rounding_are_not_run_outs():
    assert why("WEIBULL_MLE", [380, 390, 390, 400, 410, 410, 420, 420, 420]) == "OK"
    assert why("WEIBULL_MLE", [381, 392, 397, 404, 415, 415]) == "OK"


def test_a_slipped_decimal_point_in_a_batch_or_a_population():
    values = [412, 398, 455, 377, 430, 405, 44100]
    assert "44100 lies far" in why("FIT_COMPARE", values[:5], values)
    assert "44100 lies far" in why("WEIBULL_COMBINED_STRENGTH", values, list("aabbaba"), 0.1)


def test_a_misspelt_origin():
    values, origins = [412, 398, 455, 377, 430, 405], ["surface"] * 4
    assert "spelling" in why("WEIBULL_BY_ORIGIN", values, [*origins, "surfce", "pore"], "surface")
    assert why("WEIBULL_BY_ORIGIN", values, [*origins, "subsurface", "pore"], "surface") == "OK"


def test_a_mistyped_stress_does_not_set_the_next_step():
    stresses = [*STAIRS[:3], 3100, *STAIRS[4:]]
    assert call("STAIRCASE_NEXT", stresses, list(OUTCOMES)) == 280
    assert "specimens 3 and 4" in why("STAIRCASE_FIT", stresses, list(OUTCOMES))
    assert why("STAIRCASE_NEXT", STAIRS, list(OUTCOMES)) == "OK"


@pytest.mark.parametrize("exponent", [-0.1, 0.1])
def test_basquins_exponent_is_not_the_slope(exponent):
    assert "-1/b" in refusal("DAMAGE_MINER", [300], [1e4], exponent, 150, 1e6).reason
    assert "-1/b" in refusal("DAMAGE_CORTEN_DOLAN", [300], [1e4], 1e6, exponent).reason


def test_a_probability_that_underflows_says_so():
    assert "shows as 0" in why("DAMAGE_PROBABILITY", [100], [1e8], 0.05)
    assert "shows as 0" not in why("DAMAGE_PROBABILITY", [100], ["infinite"], 0.05)


def test_r_is_not_the_goodman_ratio():
    assert 'for R = -1 type "inf"' in refusal("GOODMAN_ELLIPSE", [-1, 0, 0.5], [300, 225, 130]).reason
    assert "R = 0 has ratio 1" in refusal("GOODMAN_ELLIPSE", ["inf", 0, 0.5], [300, 225, 130]).reason


@pytest.mark.parametrize(
    ("stresses", "layout", "noted"),
    [
        ([[80, 20, 40], [10, 60, 5]], None, True),
        ([[80, 20, 40], [10, 60, 5]], "plane", False),
        ([[80, 20, 40], [10, 60, 5]], "principal", False),
        ([[80, 40, 20], [60, 10, -5]], None, False),
        ([[20, 40, 80], [-5, 10, 60]], None, False),
        ([[80, -20, 0], [10, 60, 0]], None, False),
    ],
)
def test_plane_stress_taken_for_principal_stresses(stresses, layout, noted):
    assert (
        "unsorted columns" in why("WEIBULL_COMPONENT", [1, 1], stresses, 10, 300, 0, 0.01, layout)
    ) == noted
