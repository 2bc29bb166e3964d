import numpy as np
import pytest

from brittle_xl import call
from brittle_xl.cells import units
from brittle_xl.templates.sheet import example_columns
from tests.support import fit
from tests.templates.sheets import Sheet

EXAMPLE = {
    name: [v for v in column if v is not None] for name, column in example_columns("crack_velocity").items()
}
MATERIAL = [EXAMPLE[name] for name in ("intensities", "velocities", "points_id", "toughness")]
TEN_YEARS = 10 * 365.25 * 86400
KSI, KSI_ROOT_INCH = units.STRESS["ksi"] / 1e6, units.STRESS_INTENSITY["ksi√in"] / 1e6


def over(name, unit):
    return (np.array(EXAMPLE[name]) / unit).tolist()


def test_crack_velocity_example_recovers_its_material():
    sheet = Sheet("crack_velocity")
    assert sheet["typed_fit"][1][2] < 35.6 < sheet["typed_fit"][1][3]
    allowable = call("ALLOWABLE_VELOCITY", *MATERIAL, EXAMPLE["inert"], TEN_YEARS, 0.001)
    assert sheet["allowable"] == pytest.approx(allowable)
    assert (sheet["margin"], sheet["verdict"]) == (pytest.approx(allowable / 20 - 1), "PASS")
    assert sheet["status"].startswith("OK")
    assert "below the least measured K" in sheet["point_remarks"]
    assert sheet["probabilities_lines"][7][:3:2] == pytest.approx([TEN_YEARS, allowable])


def test_crack_velocity_in_inch_pound_units_with_a_rejected_point_and_a_cyclic_load():
    sheet = Sheet(
        "crack_velocity",
        empty=True,
        points_id=[*EXAMPLE["points_id"], "DCB 5"],
        intensities=[*over("intensities", KSI_ROOT_INCH), 0.1],
        velocities=[*over("velocities", 0.0254), 5.0],
        points_rejection={51: "region II"},
        toughness=over("toughness", KSI_ROOT_INCH),
        flaws=over("flaws", 25400),
        stress_unit="ksi",
        intensity_unit="ksi√in",
        velocity_unit="in/s",
        length_unit="in",
        basis="measured flaw",
        waveform="sine",
        stress_ratio=0.1,
        service_stress=3,
        service_life=1.5,
        life_unit="h:mm:ss",
        life_factor=4,
        stress_factor=1.4,
    )
    g = call("SCG_G_FACTOR", fit("SCG_VELOCITY", *MATERIAL)["N"], "sine", 0.1)
    bound = call("ALLOWABLE_FLAW", *MATERIAL, over("flaws", 1e6), 4 * 1.5 * 86400, 0.95, g)
    assert sheet["allowable"] == pytest.approx(bound / 1.4 / KSI)
    assert sheet["verdict"] == "FAIL" and sheet["allowable_life"] < 1.5
    assert "measured flaw does not break the part within 1.5 days" in sheet["answer"]
    assert "50 used, 1 rejected" in sheet["status"]
    assert sheet.failures == []


def test_proof_test_example():
    sheet = Sheet("proof_test")
    assert sheet["allowable"] == pytest.approx(call("ALLOWABLE_PROOF", *MATERIAL, 60, TEN_YEARS))
    assert 0 <= sheet["required_proof"] - call("PROOF_STRESS_VELOCITY", *MATERIAL, 25, TEN_YEARS) < 0.011
    weibull = fit("WEIBULL_MLE", EXAMPLE["inert"])
    assert sheet["loss"] == pytest.approx(
        -np.expm1(-((60 / weibull["characteristic strength"]) ** weibull["modulus"]))
    )
    assert sheet["unproved_allowable"] < 25 < sheet["allowable"]
    assert sheet["verdict"] == "PASS"


def test_the_least_proof_stress_just_passes():
    sheet = Sheet(
        "proof_test", proof_stress=None, life_unit="h", service_life=500, stress_factor=1.4, inert=[]
    )
    assert sheet["verdict"] == "CONDITIONAL" and 0 <= sheet["margin"] < 1e-3
    assert sheet["allowable_life"] == pytest.approx(500, rel=0.02)
    assert sheet["loss_percent"] == sheet["unproved_allowable"] == "–"
    assert sheet.failures == []


def test_proof_test_with_typed_constants_claims_no_confidence():
    typed = {"growth": "N and B", "given_n": 12, "given_b": 500, "service_life": 5115, "life_unit": "s"}
    sheet = Sheet("proof_test", empty=True, service_stress=11, proof_stress=20, **typed)
    assert (sheet["allowable"], sheet["verdict"]) == (pytest.approx(10), "FAIL")
    assert sheet["allowable_life"] == pytest.approx(500 / 11**2 * ((20 / 11) ** 10 - 1))
    assert sheet["answer"].startswith("If N and B are exact, no survivor")
    assert sheet["residual"] == 0
    assert sheet.failures == []


@pytest.mark.parametrize(
    ("template", "entries", "words"),
    [
        ("crack_velocity", {"velocities": {3: "fast"}}, 'Velocity, row 3 is "fast"'),
        ("crack_velocity", {"toughness": [0.0007]}, "same unit"),
        ("proof_test", {"service_stress": None, "proof_stress": None}, "service stress or the proof stress"),
    ],
)
def test_bad_input_gives_a_reason_and_no_number(template, entries, words):
    sheet = Sheet(template, **entries)
    assert words in sheet["status"]
    assert {row[1] for row in sheet["headline"]} == {"–"}
