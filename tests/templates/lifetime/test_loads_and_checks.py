"""What the lifetime sheets share: loads for stresses, the part's size, the proof stress and the checks."""

import numpy as np
import pytest

from brittle_xl import call
from brittle_xl.templates.catalogue import find
from tests.core.lifetime.window_reference import MODULI, TEN_YEARS
from tests.support import bounds, fit, published
from tests.templates.sheets import altered


def example(template):
    return {
        name: [c for c in column if c is not None]
        for name, column in find(template).example().columns.items()
    }


DYNAMIC, STATIC, CYCLIC, VELOCITY = map(
    example, ("dynamic_fatigue", "static_fatigue", "cyclic_fatigue", "crack_velocity")
)
STATIC_DATA = [STATIC[name] for name in ("stresses", "times", "outcomes", "inert")]
NO_VELOCITIES = {"points_id": [], "intensities": [], "velocities": [], "toughness": []}
BARS = {
    "specimen": "bend bar",
    "span": 40.0,
    "inner_span": 0.0,
    "nominal_width": 4.0,
    "nominal_thickness": 3.0,
}
BAR_SIZES = np.column_stack([MODULI, call("EFFECTIVE_BAR", MODULI, "surface", 4, 3, 40, 0)])


def test_the_report_s_inert_loads_give_its_fit():
    loads, thicknesses = (published("glass_ring_on_ring_inert", c) for c in ("load_kN", "thickness_mm"))
    sheet = altered(
        "dynamic_fatigue", inert=[], inert_loads=loads, inert_thicknesses=thicknesses, load_unit="kN"
    )
    assert (sheet.named("exponent"), sheet.named("constant")) == pytest.approx((12.4427, 11_760), rel=1e-4)


def test_static_loads_on_bars_scale_to_a_part():
    loads = [stress * 4 * 3**2 / (1.5 * 40) for stress in STATIC["stresses"]]
    sheet = altered(
        "static_fatigue", stresses=[], loads=loads, **BARS, part_kind="entered size", part_size=500.0
    )
    sizes = np.column_stack([BAR_SIZES, np.full(len(MODULI), 500.0)])
    allowable = call("ALLOWABLE_STATIC", *STATIC_DATA, TEN_YEARS, 0.001, None, None, sizes)
    assert sheet.named("allowable") == pytest.approx(allowable, rel=1e-4)
    proof = call("PROOF_STRESS_STATIC", *STATIC_DATA, 16, TEN_YEARS, None, BAR_SIZES)
    assert 0 <= sheet.named("proof_to_use") - proof < 0.011


@pytest.mark.parametrize(
    ("specimen", "settings", "function", "arguments"),
    [
        ("bend rod", {"span": 40.0, "inner_span": 20.0}, "STRESS_TUBE", (3, 0, 40, 20)),
        ("tension bar", {"gauge_length": 20.0}, "STRESS_TENSION_BAR", (4, 3)),
        ("C-ring", {"outer_diameter": 30.0}, "STRESS_C_RING", (30, 24, 4)),
        (
            "piston on three balls",
            {"load_diameter": 4.0, "support_diameter": 20.0, "plate_size": 24.0, "poisson": 0.25},
            "STRESS_PISTON",
            (3, 4, 20, 24, 0.25),
        ),
    ],
)
def test_other_specimens(specimen, settings, function, arguments):
    loads = [stress / call(function, 1, *arguments) for stress in STATIC["stresses"]]
    typed = {"specimen": specimen, "nominal_width": 4.0, "nominal_thickness": 3.0, **settings}
    sheet = altered("static_fatigue", stresses=[], loads=loads, **typed)
    assert sheet.failures == []
    assert sheet.named("allowable") == pytest.approx(call("ALLOWABLE_STATIC", *STATIC_DATA, TEN_YEARS, 0.001))


def test_a_specimen_not_stated_gets_the_highest_proof_stress_and_takes_no_loads():
    sheet = altered("static_fatigue", specimen="not stated")
    assert sheet.named("proof_stress") > call(
        "PROOF_STRESS_STATIC", *STATIC_DATA, 16, TEN_YEARS, None, BAR_SIZES
    )
    asked = altered("static_fatigue", specimen="not stated", stresses={1: None}, loads={1: 36.0})
    assert asked.status.startswith('Fill in "Specimen"')


def test_proof_test_takes_static_tests():
    tests = {"strengths": STATIC["stresses"]} | {
        name: STATIC[name] for name in ("times", "outcomes", "inert")
    }
    sheet = altered("proof_test", **NO_VELOCITIES, **tests, **BARS, service_stress=18.0, proof_stress=None)
    proof = call("PROOF_STRESS_STATIC", *STATIC_DATA, 18, TEN_YEARS, None, BAR_SIZES)
    assert sheet.failures == []
    assert 0 <= sheet.named("proof_to_use") - proof < 0.011
    assert sheet.named("verdict") == "PASS" and 0 <= sheet.named("margin") < 1e-3
    assert sheet.named("allowable_life") == pytest.approx(10, rel=0.02)
    assert sheet.named("answer").startswith("With 95% confidence")


def test_proof_test_takes_dynamic_tests_and_marks_the_stress_that_is_enough():
    typed = {
        "growth": "fatigue tests",
        "specimen": "even stress",
        "service_stress": 5.0,
        "proof_stress": 15.0,
    }
    sheet = altered("proof_test", **DYNAMIC, **typed, waveform="sine", stress_ratio=0.1)
    data = DYNAMIC["rates"], DYNAMIC["strengths"], DYNAMIC["inert"]
    life = TEN_YEARS * call("SCG_G_FACTOR", fit("SCG_DYNAMIC", *data)["N"], "sine", 0.1)
    assert sheet.named("proof_to_use") == pytest.approx(
        call("PROOF_STRESS_DYNAMIC", *data, 5, life), rel=1e-3
    )
    assert sheet.named("verdict") == "FAIL" and "raise the proof stress" in sheet.status
    assert sheet.named("unproved_allowable") == pytest.approx(call("ALLOWABLE_DYNAMIC", *data, life, 0.001))


def test_velocities_alone_give_n():
    sheet = altered("crack_velocity", toughness=[], inert=[])
    points = VELOCITY["intensities"], VELOCITY["velocities"], VELOCITY["points_id"]
    shown = {row[0]: row[1] for row in sheet.headline}
    assert sheet.failures == []
    assert shown["Crack growth exponent N"] == pytest.approx(fit("SCG_VELOCITY", *points)["N"])
    assert f"above {bounds('SCG_VELOCITY', 'N', *points)[0]:.3g}" in sheet.named("answer")
    assert sheet.status.startswith("Caution. For an allowable, enter the toughness")
    assert not any(isinstance(shown[label], float) for label in shown if not label.endswith("exponent N"))


def _by_batch(values, factor):
    return [value * (factor if row % 2 else 1) for row, value in enumerate(values)]


_PLATEAU = [min(velocity, 2e-7) for velocity in VELOCITY["velocities"]]
_IN_PSI = [145 * strength for strength in VELOCITY["inert"]]
_TYPED = {"growth": "N and B", "given_n": 35.0, "given_b": 2.5}


@pytest.mark.parametrize(
    ("template", "typed", "words"),
    [
        (
            "static_fatigue",
            {"times": _by_batch(STATIC["times"], 30), "batches": ["a", "b"] * 30},
            "batches differ",
        ),
        ("dynamic_fatigue", {"origins": ["edge"] * 60 + ["surface"] * 61}, "origins differ"),
        ("dynamic_fatigue", {"inert": [400 + s / 10 for s in DYNAMIC["inert"]]}, "scatters disagree"),
        ("cyclic_fatigue", {"law": "Paris"}, "choose the Walker law"),
        ("crack_velocity", {"velocities": _PLATEAU}, "plateau"),
        ("crack_velocity", {"inert": _IN_PSI}, "check the units"),
        (
            "crack_velocity",
            {"inert": _by_batch(VELOCITY["inert"], 1.5), "inert_batches": ["a", "b"] * 15},
            "batches",
        ),
        ("proof_test", {"inert": _IN_PSI}, "check the units"),
        ("proof_test", {"inert": _IN_PSI, **_TYPED}, "far from the proof stress"),
    ],
)
def test_a_contradiction_withholds_the_verdict(template, typed, words):
    sheet = altered(template, service_stress=0.5, **typed)
    assert sheet.status.startswith("Caution") and words in sheet.status
    assert sheet.named("verdict") == "WITHHELD" and sheet.named("proof_to_use") == "–"
    assert "passes" not in sheet.named("answer") and "confidence" not in sheet.named("answer")


def test_harm_from_cycling_is_settled_by_the_walker_law():
    cycles = [
        n * (30 if ratio > 0.3 else 1) for n, ratio in zip(CYCLIC["cycles"], CYCLIC["ratios"], strict=True)
    ]
    assert altered("cyclic_fatigue", cycles=cycles).named("verdict") == "WITHHELD"
    assert (
        altered("cyclic_fatigue", cycles=cycles, law="Walker", service_stress=20.0).named("verdict") == "PASS"
    )


def test_a_window_is_not_sized_from_specimens_that_all_broke_at_their_edge():
    sheet = altered("window", origins=["edge"] * 120)
    assert sheet.named("verdict") == "WITHHELD" and "name edge flaws" in sheet.named("status")


FATIGUE_PROOF = {"strengths": STATIC["stresses"]} | {
    name: STATIC[name] for name in ("times", "outcomes", "inert")
}


@pytest.mark.parametrize(
    ("template", "typed", "remedy"),
    [
        ("static_fatigue", {"service_stress": 18.0}, "stay below 16.85 MPa"),
        ("cyclic_fatigue", {"service_stress": 84.5}, "choose that law"),
        ("proof_test", {"proof_stress": 58.0}, "measure slower cracks"),
        (
            "proof_test",
            NO_VELOCITIES
            | FATIGUE_PROOF
            | {"specimen": "even stress", "service_stress": 18.0, "proof_stress": 65.0},
            "needs a proof stress",
        ),
        (
            "proof_test",
            NO_VELOCITIES
            | FATIGUE_PROOF
            | {"specimen": "even stress", "service_stress": 60.0, "proof_stress": 900.0, "service_life": 1e3},
            "no proof test assures",
        ),
        ("window", {"thickness": 13.0}, "use 14.59 mm"),
    ],
)
def test_a_design_that_fails_by_a_rival_law_does_not_simply_pass(template, typed, remedy):
    sheet = altered(template, **typed)
    assert sheet.named("verdict") == "CONDITIONAL"
    assert "passes by the power law, but not by the" in sheet.named("answer")
    assert sheet.status.startswith("Caution") and remedy in sheet.status
