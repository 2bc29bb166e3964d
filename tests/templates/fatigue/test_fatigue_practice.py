"""The fatigue sheets on data as labs record them: a knee, maxima with R, means, counts and histories."""

import math

import pytest

from brittle_xl import call
from tests.functions.fatigue.test_sn_limit import WOEHLER
from tests.templates.sheets import altered

STRESSES, CYCLES, FAILED = WOEHLER
NO_LIVES = {"lives": [], "scatters": [], "blocks_id": [], "stress_unit": "MPa"}


class Results:
    """A template's example with some entries changed, calculated. Every cell must be free of errors."""

    def __init__(self, template, /, **typed):
        self.calculation = altered(template, **typed)
        assert self.calculation.failures == []

    def __getitem__(self, name):
        return self.calculation.get(name)

    def has_no_verdict(self, words):
        return "passes" not in self["answer"] and words in self["status"] and self["status"][:2] != "OK"


def sn_sheet(**typed):
    data = {"specimens_id": [], "stresses": STRESSES, "cycles": CYCLES, "outcomes": FAILED}
    return Results("sn_fatigue", **data | {"service_stress": 150.0, "design_life": 1e6} | typed)


def test_maxima_with_r_give_the_knee_in_amplitudes():
    sheet = sn_sheet(stresses=[s / 0.45 for s in STRESSES], stress_kind="maximum", ratios=[0.1] * 21)
    allowable = call("SN_ALLOWABLE", STRESSES, CYCLES, 1e6, 0.01, None, FAILED)
    assert [sheet["allowable"], sheet["endurance_limit"]] == pytest.approx([allowable, 222.615], rel=1e-5)
    assert f"within 1,000,000 cycles at an amplitude of {allowable:.1f} MPa" in sheet["answer"]
    assert f"(maximum {allowable / 0.45:.4g}) at R = 0.1." in sheet["answer"]
    assert sheet["answer"].endswith("The service stress of 150 MPa passes.")
    assert sheet["status"].startswith("OK")


def test_one_line_through_a_knee_gives_no_verdict():
    assert sn_sheet(model="line").has_no_verdict("show a knee")


def test_tests_at_two_ratios_are_pooled_only_when_asked():
    both = {
        "stresses": STRESSES + [s / math.sqrt(2) for s in STRESSES],
        "cycles": CYCLES * 2,
        "outcomes": FAILED * 2,
    }
    both["ratios"] = [-1.0] * 21 + [0.0] * 21
    assert "the tests differ in R" in sn_sheet(**both)["status"]
    assert sn_sheet(**both, mean_method="none").has_no_verdict("do not lie on one curve")
    sheet = sn_sheet(**both, mean_method="swt", service_mean=90.0)
    assert sheet["endurance_limit"] == pytest.approx(222.615, rel=1e-5)
    assert sheet["margin"] == pytest.approx(sheet["allowable"] / math.sqrt(240 * 150) - 1)


def test_batches_that_differ_give_no_verdict():
    lives = [n * (3 if i % 2 else 1) for i, n in enumerate(CYCLES[:9])]
    sheet = sn_sheet(stresses=STRESSES[:9], cycles=lives, outcomes=[], batches=list("ABABABABA"))
    assert sheet.has_no_verdict("do not lie on one curve")


def test_staircase_by_counts_of_ranges_with_a_known_scatter():
    levels, outcomes, counts = [290.0, 300.0, 300.0, 310.0, 310.0, 320.0], list("OOXOXX"), [3, 4, 3, 1, 4, 1]
    typed = {
        "specimens_id": [None] * 30,
        "stresses": [2 * s for s in levels],
        "outcomes": outcomes,
        "counts": counts,
    }
    sheet = Results("staircase", **typed, stress_kind="range", known_sd=10.0)
    assert sheet["allowable"] == pytest.approx(
        call("STAIRCASE_ALLOWABLE", levels, outcomes, 0.1, None, None, counts, 10)
    )
    assert sheet["mean_strength"] == pytest.approx(300 + 10 * (6 / 8 - 0.5))
    assert "within 2,500,000 cycles" in sheet["answer"]
    assert sheet["answer"].endswith("This assumes a standard deviation of 10 MPa.")
    assert sheet["status"].startswith("OK")
    assert Results("staircase", known_sd=2.0).has_no_verdict("more scatter than you stated")


def test_goodman_takes_r_only_when_told():
    typed = {
        "strengths_table_id": [],
        "ratios": [0.1, 0.5, 0.7],
        "strengths": [230, 160, 110],
        "sds": [12, 8, 6],
    }
    typed |= {
        "stress_unit": "MPa",
        "moment_unit": "N·m",
        "length_unit": "mm",
        "moment": 200.0,
        "torque": 1200.0,
    }
    unclear = Results("goodman", **typed, diameter=25.0)
    assert unclear.has_no_verdict("may be R") and "24.09" not in unclear["answer"]
    maxima = {
        "strengths": [230 / 0.45, 640, 110 / 0.15],
        "sds": [12 / 0.45, 32, 40],
        "stress_kind": "maximum",
    }
    sheet = Results("goodman", **typed | maxima, diameter=25.0, ratio_kind="R = min/max")
    assert sheet["least_diameter"] == pytest.approx(28.05, abs=0.005)
    assert "within 2,500,000 cycles" in sheet["answer"] and "25 mm, FAILS" in sheet["answer"]


def test_blocks_with_means_need_a_rule():
    typed = {
        "stresses": [180, 140, 110],
        "means": [120, 200, 0],
        "cycles": [2e4, 1e5, 1e6],
        "rule": "no knee",
    }
    typed |= {"slope": 6.0, "knee_stress": 150.0, "knee_cycles": 1e6, "allowable_sum": 0.5, **NO_LIVES}
    assert Results("cumulative_damage", **typed).has_no_verdict("choose a mean-stress rule")
    sheet = Results("cumulative_damage", **typed, mean_method="goodman", mean_constant=650.0)
    assert [sheet["miner_sum"], sheet["repeats_allowed"]] == pytest.approx(
        [0.959116, 0.5 / 0.959116], rel=1e-6
    )
    assert "For these 1,120,000 cycles, the part FAILS" in sheet["answer"]


def test_a_history_on_a_curve_with_a_second_slope_and_a_cutoff():
    history = [0, 120, -40, 80, 20, 150, -90, 60, -10, 110, 0]
    line = {"slope": 5.0, "knee_stress": 50.0, "knee_cycles": 1e6, "second_slope": 9.0, "cutoff": 32.0}
    typed = {"stresses": [], "cycles": [], "history": history, "mean_method": "none", "repeats": 1000.0}
    sheet = Results("cumulative_damage", **NO_LIVES, **line, **typed, scatter=0.1)
    expected = 1e-3 * (0.7**9 + sum(0.5 * (size / 100) ** 5 for size in (110, 120, 160, 190, 200, 240)))
    assert sheet["miner_sum"] == pytest.approx(expected)
    assert "below 10^-9, as a best estimate. For these 5000 cycles, the part passes." in sheet["answer"]
    assert sheet["status"].startswith("OK")


def test_damage_from_tests_is_judged_by_its_bound():
    tests = {"test_stresses": STRESSES, "test_cycles": CYCLES, "test_outcomes": FAILED, "rule": "haibach"}
    sheet = Results("cumulative_damage", **NO_LIVES, **tests, stresses=[300, 200], cycles=[2e4, 1e6])
    table = call(
        "DAMAGE_FROM_SN", STRESSES, CYCLES, [300, 200], [2e4, 1e6], FAILED, None, None, None, "haibach"
    )
    assert [sheet["failure_probability"], sheet["probability_bound"]] == pytest.approx(table[1][1::2])
    assert sheet["miner_sum"] == pytest.approx(table[3][1])
    assert sheet["failure_probability"] < 0.001 and "FAILS" in sheet["answer"]
    blocks = {"stresses": [300, 200], "cycles": [2e4, 1e6], "repeats": sheet["allowable_repeats"]}
    allowed = Results("cumulative_damage", **NO_LIVES, **tests, **blocks)
    assert 0.00099 < allowed["probability_bound"] <= 0.001 and "passes" in allowed["answer"]


def test_ranges_on_a_weld_curve_in_ranges():
    typed = {"stresses": [140, 95, 60, 42, 25], "cycles": [2e4, 1.5e5, 2e6, 1e7, 8e7], "stress_kind": "range"}
    typed |= {"slope": 3.0, "knee_stress": 66.0, "knee_cycles": 5e6, "second_slope": 5.0, "cutoff": 36.0}
    assert Results("cumulative_damage", **NO_LIVES, **typed, allowable_sum=1.0).has_no_verdict(
        "in ranges too"
    )
    sheet = Results("cumulative_damage", **NO_LIVES, **typed, allowable_sum=1.0, line_kind="range")
    assert sheet["miner_sum"] == pytest.approx(0.584729, rel=1e-6)
    assert sheet["answer"].endswith("passes.") and sheet["status"].startswith("OK")


LINE = {"slope": 5.0, "knee_stress": 50.0, "knee_cycles": 1e6}
TESTS = {"test_stresses": STRESSES, "test_cycles": CYCLES, "test_outcomes": FAILED}


def damage(**typed):
    return Results("cumulative_damage", **NO_LIVES | {"stresses": [], "cycles": []} | typed)


def test_a_load_just_under_the_median_fatigue_limit_does_not_pass():
    """Nearly half of the parts have a limit under 49. At 30 it is 5.5 standard deviations away."""
    assert damage(stresses=[49], cycles=[1e8], scatter=0.2, **LINE).has_no_verdict("below the knee")
    far = damage(stresses=[30], cycles=[1e8], scatter=0.2, **LINE)
    assert far["answer"].endswith("passes.") and "no damage is counted" in far["status"]


def test_no_pass_rests_on_small_cycles_that_follow_a_large_one():
    typed = {"stresses": [100, 40], "allowable_sum": 0.5, **LINE}
    assert damage(cycles=[100, 1e7], **typed).has_no_verdict("could break the part")  # Haibach: 1.35
    few = damage(cycles=[100, 1e4], **typed)
    assert few["answer"].endswith("passes.") and "do damage after higher" in few["status"]


def test_half_cycles_of_a_repeated_history_are_noticed():
    typed = {"repeats": 5e5, "mean_method": "none", "rule": "no knee", "allowable_sum": 0.4, **LINE}
    assert damage(history=[0, 100], **typed).has_no_verdict("Half cycles close")
    closed = damage(history=[100, 0, 100], **typed)
    assert closed["miner_sum"] == pytest.approx(0.5) and "FAILS" in closed["answer"]


def test_loads_at_the_ratio_of_the_tests_need_no_mean_stress_rule():
    typed = {"stresses": [300], "cycles": [1e3], "test_stress_ratio": 0.1, **TESTS}
    alike = damage(stress_ratio=0.1, **typed)
    assert alike["answer"].endswith("passes.") and alike["status"].startswith("OK")
    higher = damage(stress_ratio=0.5, **typed)
    assert higher.has_no_verdict("mean-stress rule") and "confidence" not in higher["answer"]
    assert "higher R than any test" in damage(stress_ratio=0.5, mean_method="none", **typed)["status"]


def test_a_mean_stress_rule_that_cannot_act_gives_no_verdict():
    block = {"stresses": [100], "cycles": [1e3], "lives": [1e5], "scatters": [0.2], "means": [100]}
    assert damage(**block, mean_method="goodman", mean_constant=300.0).has_no_verdict("own life")


def test_a_service_cycle_with_no_tension_is_not_left_unjudged_under_ok():
    sheet = sn_sheet(stress_ratio=-1.0, mean_method="swt", service_mean=-500.0, service_stress=400.0)
    assert sheet.has_no_verdict("no tension")


def test_goodman_checks_a_part_that_was_tested_in_force():
    """On Goodman's line from 20 to 60 kN the strength at equal parts is 15. 12.75 is 3 sd of 5% below."""
    typed = {"strengths_table_id": [], "ratios": ["inf", 0], "strengths": [20, 60], "sds": [1, 3]}
    typed |= {"stress_unit": "kN", "stress_cv": 0.0}
    assert "sized from stresses" in Results("goodman", **typed)["status"]
    load = {"service_stress": 12.75, "service_mean": 12.75}
    assert "clear one" in Results("goodman", **typed, **load)["status"]
    typed |= {"moment": None, "torque": 0.0, "diameter": None}
    sheet = Results("goodman", **typed, **load)
    assert sheet["failure_probability"] == pytest.approx(0.001349898) and "FAILS" in sheet["answer"]
    assert "The part passes." in Results("goodman", **typed, **load, design_probability=0.01)["answer"]


def test_the_stresses_of_the_shaft_are_those_of_beam_theory():
    sheet = Results("goodman")
    expected = [32 * 250 / (math.pi * 0.5**3), math.sqrt(3) * 16 * 600 / (math.pi * 0.5**3)]
    assert [sheet["alternating_stress"], sheet["mean_stress"]] == pytest.approx(expected)
