import numpy as np
import pytest
from scipy import stats

from brittle_xl import call
from tests.support import fit
from tests.templates.sheets import Sheet, altered

NAME = "fatigue_lives"
LIVES = np.exp(np.random.default_rng(5).normal(4, 0.3, 20)).round(2).tolist()


def typed(**entries):
    return Sheet("fatigue_lives", empty=True, **entries)


def shown(sheet, label):
    """The three distributions' cells in the first row with that label."""
    rows = (
        row for name in ("Analysis", "Details") for row in sheet.workbook[name].iter_rows(values_only=True)
    )
    row = next(row for row in rows if row[0] == label)
    return list(row[2:7:2])


def test_example_gives_the_lognormal_tolerance_limit_and_the_three_fits():
    sheet = Sheet("fatigue_lives")
    lives = [life for life in sheet["lives"] if life]
    logs, k = np.log(lives), stats.nct.ppf(0.95, 34, stats.norm.isf(0.001) * 35**0.5) / 35**0.5
    assert sheet["design_life"] == pytest.approx(np.exp(logs.mean() - k * logs.std(ddof=1)), rel=1e-5)
    weibull = fit("FIT_LIVES", lives, None, "weibull 3p")["50% life"]
    assert shown(sheet, "50% life") == pytest.approx([np.exp(logs.mean()), np.mean(lives), weibull])
    assert shown(sheet, "Verdict at 5%") == ["not rejected"] * 3
    assert sheet["status"] == "OK. Specimens: 35 used."


def test_run_outs_a_rejected_specimen_and_other_settings():
    sheet = typed(
        lives=[*LIVES, ">70", 70, 3],
        outcomes={22: "run-out"},
        specimens_rejection={23: "machine stalled"},
        life_unit="hours",
        distribution="weibull 3p",
        confidence=0.9,
        design_probability=0.01,
    )
    expected = call("FIT_ALLOWABLE", [*LIVES, ">70", ">70"], 0.01, 0.9, None, "weibull 3p")
    assert sheet["design_life"] == pytest.approx(expected)
    assert sheet["headline"][1][1] == pytest.approx(expected)
    assert "hours (weibull 3p" in sheet["answer"]
    assert shown(sheet, "Chi-squared, Sturges cells") == ["not applicable"] * 3
    assert sheet["status"] == "OK. Specimens: 22 used, 1 rejected."
    assert sheet.failures == []


def test_a_slipped_decimal_point_is_flagged_and_a_missing_fit_shows_dashes():
    sheet = typed(lives=[*LIVES, 5500])
    assert sheet["status"].startswith("Caution")
    assert (
        "rejects the lognormal" in sheet["status"] and "flagged on the sheet Specimens (1)" in sheet["status"]
    )
    assert sheet["outliers"][19:21] == [None, "high"]
    assert shown(sheet, "50% life")[2] == "–"
    assert sheet.failures == []


@pytest.mark.parametrize(
    ("entries", "words"),
    [
        ({"lives": [*LIVES, "12O0"]}, "12O0"),
        ({"lives": [">1e7"] * 4}, "every specimen is censored"),
        ({"lives": [1, 2, 5, 20, 60], "distribution": "normal"}, "life of 0"),
    ],
)
def test_bad_input_gives_a_reason_and_no_number(entries, words):
    sheet = typed(**entries)
    assert sheet["status"].startswith("Check") and words in sheet["status"]
    assert {row[1] for row in sheet["headline"]} == {"–"}


def test_counts_and_a_service_life():
    lives, failed, counts = [410, 655, 870, 940, 1000], [1, 1, 1, 1, 0], [None, 2, 1, 3, 43]
    sheet = altered(
        NAME, lives=lives, outcomes=failed, counts=counts, distribution="weibull", service_life=500
    )
    assert sheet.named("median_life") == pytest.approx(1544.7, rel=1e-4)  # by scipy's censored fit
    singly = np.repeat([lives, failed], [1, *counts[1:]], axis=1).tolist()
    assert sheet.named("design_life") == pytest.approx(
        call("WEIBULL_ALLOWABLE", singly[0], 0.001, None, singly[1])
    )
    assert sheet.named("service_probability") == pytest.approx(
        call("WEIBULL_PROBABILITY_BOUND", singly[0], 500, None, singly[1])
    )
    assert (sheet.named("specimen_total"), sheet.named("failure_total")) == (50, 7)
    assert "fail by 500 cycles" in sheet.named("answer") and not sheet.failures


def test_inspections():
    sheet = altered(
        NAME,
        lives=[50, 100, 200, 400, ">400"],
        lower_limits=[0, 50, 100, 200],
        counts=[3, 5, 9, 12, 11],
        distribution="weibull",
    )
    assert sheet.named("median_life") == pytest.approx(325.386 * np.log(2) ** (1 / 1.29309), rel=1e-5)
    assert sheet.status.startswith("OK") and not sheet.failures


def test_a_known_modulus_needs_no_failure():
    sheet = altered(
        NAME, lives=[">800"], counts=[6], known_modulus=2.5, design_probability=0.1, service_life=400
    )
    assert sheet.named("design_life") == pytest.approx(800 * (6 * np.log(0.9) / np.log(0.05)) ** 0.4)
    assert sheet.named("service_probability") == pytest.approx(1 - 0.05 ** (0.5**2.5 / 6))
    assert sheet.status.startswith("OK") and not sheet.failures


@pytest.mark.parametrize(
    ("entries", "words"),
    [
        ({"lives": [*LIVES[:10], *(20 * x for x in LIVES[10:])]}, "rejects the lognormal"),
        ({"lives": sorted(LIVES), "batches": ["A"] * 10 + ["B"] * 10}, "batches differ"),
        ({"lives": LIVES, "batches": ["A", "B"] * 10, "counts": [2]}, "could not be compared"),
        ({"lives": LIVES, "stresses": [300, 350] * 10}, "stresses differ"),
        ({"lives": LIVES, "ratios": [-1, 0.1] * 10}, "ratios differ"),
        ({"lives": LIVES, "known_modulus": 12}, "contradict the known modulus"),
        ({"lives": [*LIVES, 100, 100]}, "if they are run-outs"),
    ],
)
def test_data_that_contradict_the_model_withhold_ok(entries, words):
    sheet = altered(NAME, **entries)
    assert sheet.named("withheld") and words in sheet.status and not sheet.status.startswith("OK")


def test_one_stress_and_like_batches_change_nothing():
    sheet = altered(NAME, lives=LIVES, stress=300, stresses=[300] * 20, batches=["A", "B"] * 10)
    assert sheet.status == "OK. Specimens: 20 used."
    assert sheet.named("design_life") == pytest.approx(call("FIT_ALLOWABLE", LIVES, 0.001))


def test_the_tests_may_be_at_a_force_which_must_agree_with_the_rows():
    rows = {"stress_unit": "kN", "stresses": [12.0] * 35}
    assert altered(NAME, stress=12.0, **rows).named("status").startswith("OK")
    assert "The stresses differ" in altered(NAME, stress=20.0, **rows).named("status")
