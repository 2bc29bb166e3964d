"""The five metal-fatigue templates. A sheet is slow to calculate, so each test makes several edits."""

import math

import pytest
from scipy.special import ndtr

from brittle_xl import call
from brittle_xl.templates.sheet import example_columns
from tests.support import fit
from tests.templates.sheets import Sheet


def assert_stopped(sheet, words):
    assert sheet["status"].startswith("Check") and words in sheet["status"]
    assert not any(character.isdigit() for character in sheet["answer"] or "")


def test_staircase_after_the_first_specimen():
    sheet = Sheet("staircase", empty=True, step=2.5, stress_unit="ksi", stresses=[60], outcomes=["X"])
    assert sheet["answer"] == "There is no allowable yet. Test the next specimen at 57.5 ksi."
    assert sheet["status"].startswith("Caution. No allowable")
    assert sheet.failures == []


def test_staircase_with_a_rejected_specimen_and_no_step_given():
    stresses = [300, 290, 280, 290, 300, 310, 300, 290, 300, 310, 320, 310, 300, 290, 280]
    outcomes = list("XXOOOXXOOOXXXXO")
    sheet = Sheet(
        "staircase",
        empty=True,
        stresses=[300, *stresses, 290],
        outcomes=["O", *outcomes, "X"],
        specimens_rejection={1: "motor stopped", 17: "broke in the grip"},
        design_probability=0.5,
    )
    assert sheet["mean_strength"] == pytest.approx(280 + 10 * (9 / 7 + 0.5))
    assert [sheet["next_stress"], sheet["step_used"]] == [290, 10]
    assert sheet["allowable"] == pytest.approx(call("STAIRCASE_ALLOWABLE", stresses, outcomes, 0.5))
    assert sheet["levels"][2] == [310, 2, 1, 3, 1, 3, 9]
    assert sheet["levels"][6] == [None] * 7
    assert sheet["status"] == "OK. Specimens: 15 used, 2 rejected."


def test_staircase_notes_a_broken_order_and_refuses_an_unknown_outcome():
    assert "order is broken" in Sheet("staircase", stresses={2: 420})["status"]
    assert_stopped(Sheet("staircase", outcomes={4: "cracked?"}), "row 4")


def test_sn_example_passes_its_check():
    data, sheet = example_columns("sn_fatigue"), Sheet("sn_fatigue")
    expected = call("SN_ALLOWABLE", data["stresses"], data["cycles"], 1e5, 0.01, None, data["outcomes"])
    assert [sheet["allowable"], sheet["margin"]] == pytest.approx([expected, expected / 300 - 1])
    assert sheet["answer"].endswith("passes.")
    assert sheet["status"] == "OK. Specimens: 40 used."


def test_sn_typed_weibull_lives_with_a_run_out_fail_their_check():
    stresses, cycles = [40, 40, 40, 50, 50, 60, 60, 60], [9e5, 1.4e6, ">2e6", 2e5, 3.3e5, 6e4, 9e4, 7e4]
    sheet = Sheet(
        "sn_fatigue",
        empty=True,
        stresses=[*stresses, 60],
        cycles=[*cycles, 12],
        specimens_rejection={9: "bent"},
        stress_unit="ksi",
        distribution="weibull",
        service_stress=65,
    )
    assert sheet["slope"] == pytest.approx(fit("SN_FIT", stresses, cycles, None, "weibull")["slope"])
    life = call("SN_ALLOWABLE_LIFE", stresses, cycles, 65, 0.01, None, None, "weibull")
    assert sheet["allowable_life"] == pytest.approx(life)
    assert "ksi. The service stress of 65 ksi FAILS" in sheet["answer"]
    assert "above the stresses tested" in sheet["status"]
    assert sheet.failures == []


def test_sn_at_one_stress_is_refused():
    assert_stopped(Sheet("sn_fatigue", empty=True, stresses=[50] * 3, cycles=[1e5, 2e5, 3e5]), "one stress")


def test_goodman_line_in_si_units():
    sheet = Sheet(
        "goodman",
        empty=True,
        ratios=[0, 1, "inf"],
        strengths=[900, 5, 300],
        sds=[45, 1, 15],
        strengths_table_rejection={2: "wrong heat"},
        moment=1000,
        torque=2000 / 3**0.5,
        stress_cv=0,
        design_probability=float(ndtr(-3)),
        diameter=35,
    )
    assert sheet["least_diameter"] == pytest.approx((32e6 / (math.pi * 225 * 0.85)) ** (1 / 3))
    stress = 32e6 / (math.pi * 35**3)
    assert [sheet["alternating_stress"], sheet["mean_stress"]] == pytest.approx([stress, stress])
    assert sheet["failure_probability"] == pytest.approx(ndtr((stress / 225 - 1) / 0.05))
    assert "35 mm, FAILS" in sheet["answer"]
    assert sheet.failures == []


def test_goodman_at_a_finite_life_takes_the_static_strength_from_the_other_sheet():
    stresses, cycles = [40e3, 40e3, 80e3, 80e3], [8e6, 32e6, 0.5e6, 2e6]
    sheet = Sheet(
        "goodman",
        diagram_source="S-N tests",
        design_life=1e6,
        test_ratios=["inf"] * 4 + [1] * 4,
        stresses=stresses + [0.8 * stress for stress in stresses],
        cycles=cycles * 2,
        diameter=None,
    )
    strength = 80e3 * math.exp((math.log(2) / 4) ** 2)
    assert sheet["diagram_strengths"][1:5] == pytest.approx([strength, 0.8 * strength, 269_138, None])
    assert sheet["failure_probability"] == pytest.approx(0.001)
    assert sheet.failures == []


def test_goodman_bad_input():
    assert_stopped(Sheet("goodman", ratios={1: "reversed"}), "reversed")
    few = {"test_ratios": [1] * 3, "stresses": [5e4] * 3, "cycles": [1e5, 2e5, 3e5], "design_life": 1e5}
    assert_stopped(Sheet("goodman", diagram_source="S-N tests", **few), "at ratio 1")


def test_damage_example_gives_the_published_figures():
    sheet = Sheet("cumulative_damage")
    assert sheet["miner_sum"] == pytest.approx(0.27265, abs=1e-5)
    assert sheet["steps_z"][2] == pytest.approx(-8.3593, abs=1e-4)
    assert 1 - sheet["by_conditional"] == pytest.approx(0.89637, abs=5e-5)


def test_damage_on_an_sn_line_with_a_gap_and_a_rejected_block():
    sheet = Sheet(
        "cumulative_damage",
        empty=True,
        stresses=[300, None, 500, 75],
        cycles=[1e4, None, 1e6, 1e7],
        blocks_rejection={3: "not in this mission"},
        slope=5,
        knee_stress=150,
        knee_cycles=1e6,
        scatter=0.2,
        rule="haibach",
        exponent=5,
    )
    sums = [sheet[f"miner_{name}"] for name in ("knee", "no_knee", "haibach", "sum")]
    assert sums == pytest.approx([0.32, 0.6325, 0.33953125, 0.33953125])
    assert sheet["steps_damage"][:5] == pytest.approx([0.32, None, None, 0.33953125, None])
    assert sheet["corten_dolan"][2][1] == pytest.approx(0.6325)
    assert sheet["failure_probability"] == pytest.approx(ndtr(math.log10(0.33953125) / 0.2))
    assert "FAILS" in sheet["answer"]


def test_damage_without_scatter_gives_miner_alone_but_half_a_column_is_refused():
    assert Sheet("cumulative_damage", scatters=[])["answer"].startswith(
        "Miner's sum is 0.2727. Give a scatter"
    )
    assert_stopped(Sheet("cumulative_damage", scatters=[0.1]), "no partner")


def test_rotating_bending_set_readings_give_the_target():
    sheet = Sheet(
        "rotating_bending",
        bending_readings={1: 33.301224},
        torque_readings={1: 48.006162, 2: 60},
        times={1: 90},
    )
    assert [sheet[name][0] for name in ("bending", "ratios", "cycles")] == pytest.approx(
        [65_000, 0.44, 160_020]
    )
    assert [sheet["bending_setting"], sheet["torque_setting"]] == pytest.approx([33.301224, 48.006162])
    assert "Shear stress is more than 3% off target in 1 of the tests" in sheet["status"]


def test_rotating_bending_by_pan_load_in_si_units():
    sheet = Sheet(
        "rotating_bending",
        empty=True,
        measured_by="pan load",
        force_unit="kgf",
        time_unit="h:mm:ss",
        target_stress=400,
        speed=3000,
        diameter=8,
        arm=100,
        tare=0.5,
        pan_loads=[20, 99, 20],
        diameters=[None, None, 7.9],
        times=[0.0625, 1, 0.125],
        specimens_rejection={2: "wrong weights"},
    )
    assert sheet["pan_setting"] == pytest.approx(400 * math.pi * 8**3 / 32 / 980.665 - 0.5)
    stresses = [32 * 20.5 * 980.665 / (math.pi * diameter**3) for diameter in (8, 7.9)]
    assert sheet["bending"][:3] == pytest.approx([stresses[0], None, stresses[1]])
    assert sheet["cycles"][:3] == pytest.approx([270_000, None, 540_000])
    assert sheet["ratios"][0] == "infinite"
    assert sheet.failures == []


def test_rotating_bending_sets_up_before_any_test_and_refuses_a_missing_reading():
    before = Sheet(
        "rotating_bending", bending_readings=[], torque_readings=[], times=[], target_ratio=None, k_t=None
    )
    reading = 65_000 * 1.3081 * 0.017 * 50 * 4 * 3.23 * 190_000 / (30e6 * 190)
    assert before["answer"] == f"For 65,000 psi, set a reading of {reading:.2f}."
    assert_stopped(Sheet("rotating_bending", torque_readings={3: None}), "no torque reading")
