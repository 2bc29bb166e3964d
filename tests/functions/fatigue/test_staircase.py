import numpy as np
import pytest
from scipy import stats
from scipy.optimize import minimize
from scipy.special import log_ndtr, ndtri

from brittle_xl import call
from brittle_xl.core.fatigue.probit import Probit
from brittle_xl.core.fatigue.staircase import Tally, customary_confidence, dixon_mood
from tests.calibration.staircase import least_constant
from tests.coverage.metal_fatigue import staircase
from tests.support import bounds, fit, refusal

STRESSES = [300, 290, 280, 290, 300, 310, 300, 290, 300, 310, 320, 310, 300, 290, 280]
OUTCOMES = list("XXOOOXXOOOXXXXO")


def why(name, *arguments):
    return call("BRITTLE_WHY", name, *arguments)


def test_sequence_counts_the_less_frequent_outcome():
    # run-outs: 280 twice, 290 twice, 300 twice, 310 once, so N = 7, A = 9, B = 19
    assert call("STAIRCASE_MEAN", STRESSES, OUTCOMES) == pytest.approx(280 + 10 * (9 / 7 + 0.5))
    assert call("STAIRCASE_SD", STRESSES, OUTCOMES) == pytest.approx(16.2 * ((7 * 19 - 81) / 49 + 0.029))
    assert not any(word in why("STAIRCASE_SD", STRESSES, OUTCOMES) for word in ("ratio", "uneven", "order"))


@pytest.mark.parametrize("name", ["STAIRCASE_MEAN", "STAIRCASE_SD"])
@pytest.mark.parametrize("unit", [1e-200, 0.145, 1e6, 1e200])
def test_units_order_and_counts_do_not_matter(name, unit):
    order = np.random.default_rng(1).permutation(15)
    shuffled = [STRESSES[i] * unit for i in order], [OUTCOMES[i] for i in order]
    expected = pytest.approx(unit * call(name, STRESSES, OUTCOMES), rel=1e-12)
    assert call(name, *shuffled) == expected
    assert call(name, [unit * s for s in (280, 290, 300, 310)], ["O"] * 4, [2, 2, 2, 1]) == expected


def test_a_level_without_a_row_is_the_same_as_a_count_of_zero():
    full = call("STAIRCASE_SD", [100, 110, 120, 130], [1] * 4, [3, 5, 0, 4])
    assert call("STAIRCASE_SD", [100, 110, 130], [1] * 3, [3, 5, 4]) == pytest.approx(full)


def test_measured_stresses_keep_their_nominal_step():
    measured = (STRESSES + np.random.default_rng(2).uniform(-0.3, 0.3, 15)).tolist()
    for name, tolerance in ("STAIRCASE_MEAN", 0.002), ("STAIRCASE_SD", 0.05):
        assert call(name, measured, OUTCOMES) == pytest.approx(call(name, STRESSES, OUTCOMES), rel=tolerance)


@pytest.mark.parametrize(
    ("stresses", "outcomes", "note"),
    [
        ([300, 290, 300, 290, 300], "XOXOX", "under 0.3"),
        ([300, 290, 275, 290, 300, 320], "XXOOOX", "uneven steps"),
        ([300, 290, 280, 290], "XOOX", "specimen 3 does not step up"),
        (STRESSES, "OOXXXOOXXXOOOOX", "reversed"),
    ],
)
def test_notes_where_the_method_is_outside_its_range(stresses, outcomes, note):
    for name in "STAIRCASE_MEAN", "STAIRCASE_SD":
        assert isinstance(call(name, stresses, list(outcomes)), float)
        assert note in why(name, stresses, list(outcomes))


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (([300, 290, 280], [1, 1, 1]), "step down"),
        (([300, 310], [0, 0]), "step up"),
        (([300, 300], [0, 1]), "second level"),
        (([300, 310], [0, 1], [0, 0]), "every count is 0"),
        (([300, 310], [0, 1], [1.5, 2]), "whole number"),
    ],
)
def test_no_estimate(arguments, reason):
    assert reason in refusal("STAIRCASE_MEAN", *arguments).reason


def test_working_and_levels():
    working = fit("STAIRCASE_DIXON_MOOD", STRESSES, OUTCOMES)
    assert [working[row] for row in ("counted", "lowest level", "step", "N", "A", "B")] == [
        "run-outs",
        280,
        10,
        7,
        9,
        19,
    ]
    levels = call("STAIRCASE_LEVELS", STRESSES, OUTCOMES)
    assert levels[1:3] == [[320, 1, 0, 4, 0, 0, 0], [310, 2, 1, 3, 1, 3, 9]]
    assert np.sum(levels[1:], axis=0)[4:].tolist() == [7, 9, 19]


def test_next_level():
    assert call("STAIRCASE_NEXT", STRESSES, OUTCOMES) == 290
    assert call("STAIRCASE_NEXT", [300], ["broke"], 12) == 288
    assert call("STAIRCASE_NEXT", [300, 290], ["X", "X"]) == 280
    assert "give step" in refusal("STAIRCASE_NEXT", [300], ["X"]).reason
    assert "smaller step" in refusal("STAIRCASE_NEXT", [10], ["X"], 10).reason


def log_likelihood(stresses, failed, mean, sd):
    z = (np.array(stresses) - np.expand_dims(mean, -1)) / np.expand_dims(sd, -1)
    return log_ndtr(np.where(failed, z, -z)).sum(axis=-1)


def test_probit_with_uneven_steps_matches_a_general_optimiser():
    stresses = [300, 285, 292, 301, 296, 288, 295, 310, 303, 297, 290, 281]
    failed = [1, 0, 0, 1, 1, 0, 0, 1, 0, 1, 1, 0]
    options = {"xatol": 1e-8, "fatol": 1e-14}
    best = minimize(
        lambda p: -log_likelihood(stresses, failed, *p), [295, 8], method="Nelder-Mead", options=options
    )
    ours = fit("STAIRCASE_FIT", stresses, failed)
    assert [ours["mean"], ours["standard deviation"]] == pytest.approx(best.x, rel=1e-6)


@pytest.mark.parametrize("separated", [False, True])
def test_bounds_match_a_search_of_the_likelihood_surface(separated):
    stresses, failed = staircase(np.random.default_rng(3), 30, 1, 0)
    if separated:
        stresses, failed = [100, 95, 100, 105] * 6, [1, 0, 0, 1] * 6
    mean, sd = np.meshgrid(np.linspace(94, 106, 401), np.geomspace(0.5, 25, 700))
    surface = log_likelihood(stresses, failed, mean, sd)
    inside = surface >= surface.max() - 1.644854**2 / 2
    centre = 100 if separated else mean.flat[surface.argmax()]
    widening = 1 + 9 / (min(sum(failed), len(failed) - sum(failed)) - 1)
    distance = centre - (mean - 1.281552 * sd)[inside].min()
    assert centre - call("STAIRCASE_ALLOWABLE", stresses, failed, 0.1) == pytest.approx(
        widening * distance, rel=0.01
    )
    lower, upper = bounds("STAIRCASE_FIT", "standard deviation", stresses, failed)
    assert upper == pytest.approx(widening * sd[inside].max(), rel=0.01)
    assert lower == (0 if separated else pytest.approx(sd[inside].min(), rel=0.01))
    assert bounds("STAIRCASE_FIT", "mean", stresses, failed)[1] - centre == pytest.approx(
        widening * (mean[inside].max() - centre), rel=0.03
    )


def test_long_test_without_overlap_gets_the_bound_for_zero_events():
    # 1,000 run-outs at 90 and 1,000 failures at 110: the chance of no exception is 5% when each has 0.15%
    table = [90, 100, 100, 110], [0, 0, 1, 1], [1000] * 4
    sd = 10 / ndtri(0.05 ** (1 / 2000))
    assert bounds("STAIRCASE_FIT", "standard deviation", *table) == (0, pytest.approx(sd))
    assert "smaller step" in why("STAIRCASE_FIT", *table)


def test_allowable_ignores_units_and_order_and_falls_with_caution():
    stresses, failed = staircase(np.random.default_rng(3), 30, 1, 0)
    allowables = np.ravel(call("STAIRCASE_ALLOWABLE", stresses, failed, [0.9, 0.5, 0.1, 0.01]))
    assert np.all(np.diff(allowables) < 0)
    assert call("STAIRCASE_ALLOWABLE", stresses, failed, 0.1, 0.99) < allowables[2]
    for unit in 1e-200, 6894.757, 1e200:
        scaled = [unit * stress for stress in stresses[::-1]]
        assert call("STAIRCASE_ALLOWABLE", scaled, failed[::-1], 0.1) == pytest.approx(
            unit * allowables[2], rel=1e-9
        )


def test_customary_bound_is_named_and_noted():
    arguments = STRESSES, OUTCOMES, 0.1, None, "Customary"
    mean, sd = (call(name, STRESSES, OUTCOMES) for name in ("STAIRCASE_MEAN", "STAIRCASE_SD"))
    assert (mean - call("STAIRCASE_ALLOWABLE", *arguments)) / sd == pytest.approx(
        2.755, abs=5e-4
    )  # tabled for n = 7
    assert "understate" in why("STAIRCASE_ALLOWABLE", *arguments)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ((STRESSES, OUTCOMES, 0.01), "give no bound above zero: continue the staircase to 30"),
        (([300, 290, 300, 290], list("XOXO"), 0.1), "at least 4 of each outcome"),
        (([300, 290], list("OX"), 0.1), "check the outcomes"),
        (([300, 290], list("XX"), 0.1, None, None, [4, 5]), "both failures and run-outs"),
    ],
)
def test_no_allowable_says_what_to_do(arguments, reason):
    assert reason in refusal("STAIRCASE_ALLOWABLE", *arguments).reason


_SHORT = [510, 500, 510, 520, 510, 500, 510, 520, 530, 520, 510, 500], list("XOOXXOOOXXXO")


def test_a_known_scatter_gives_the_likelihood_ratio_bound_on_the_mean():
    stresses, sign = np.array(_SHORT[0]), np.where(np.array(_SHORT[1]) == "X", 1, -1)
    means = np.linspace(490, 530, 40_001)
    logs = stats.norm.logcdf(sign * (stresses - means[:, None]) / 12).sum(axis=1)
    expected = means[logs > logs.max() - 1.644854**2 / 2][0] - 1.281552 * 12
    assert call("STAIRCASE_ALLOWABLE", *_SHORT, 0.1, None, None, None, 12) == pytest.approx(
        expected, abs=2e-3
    )
    in_pascals = [1e6 * stress for stress in _SHORT[0]], _SHORT[1]
    assert call("STAIRCASE_ALLOWABLE", *in_pascals, 0.1, None, None, None, 12e6) == pytest.approx(
        1e6 * expected, rel=1e-5
    )


def test_a_cap_lies_between_knowing_nothing_and_knowing_the_scatter():
    def allowable(*stated):
        return call("STAIRCASE_ALLOWABLE", *_SHORT, 0.1, None, None, None, *stated)

    assert allowable() == allowable(None, 400) < allowable(None, 24) < allowable(None, 12) < allowable(12)
    assert "not both" in allowable(12, 24).reason
    why = call("BRITTLE_WHY", "STAIRCASE_ALLOWABLE", *_SHORT, 0.1, None, None, None, None, 1)
    assert "more scatter than was stated" in why and "standard deviation of at most 1" in why


def test_the_customary_value_comes_with_its_simulated_confidence():
    generator, held = np.random.default_rng(8), []
    for _ in range(600):
        tally = Tally.of(*map(np.array, staircase(generator, 30, 1, generator.uniform(-1, 1))))
        held.append(dixon_mood(tally).customary_bound(0.1, 0.95) <= 100 - 5 * 1.281552)
    share = customary_confidence(30, 0.1, 0.95)
    assert share == pytest.approx(np.mean(held), abs=0.05)
    tests = staircase(generator, 30, 1, 0)
    assert f"safe in {share:.0%}" in call(
        "BRITTLE_WHY", "STAIRCASE_ALLOWABLE", *tests, 0.1, None, "customary"
    )


def test_batches_three_deviations_apart_are_noticed():
    generator = np.random.default_rng(9)
    first, second = (staircase(generator, 15, 1, 0) for _ in range(2))
    for shift, differ in (0, False), (15, True):
        stresses = first[0] + [stress + shift for stress in second[0]]
        table = call("STAIRCASE_FIT", stresses, first[1] + second[1], None, None, [1] * 15 + [2] * 15)
        assert (table[-1][1] < 0.01) is differ


def test_the_calibration_finds_the_constant_that_makes_a_bound_just_safe():
    tests = tuple(zip([102.5, 105.0] * 6, [False, True] * 6, strict=True))
    least = least_constant(tests, 0.01)
    fit = Probit.of(Tally.of(*map(np.array, zip(*tests, strict=True))))
    distance = fit.mean - fit.plain_lower_strength(0.01, 0.95)
    assert fit.mean - (1 + least / 5) * distance == pytest.approx(100 - 5 * 2.326348)
    assert fit.lower_strength(0.01, 0.95) == pytest.approx(fit.mean - (1 + 9 / 5) * distance)
