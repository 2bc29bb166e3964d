"""The four specimen sheets. What they share is tested on the flexure bars."""

import numpy as np
import pytest

from brittle_xl import call
from tests.support import fit, published
from tests.templates.sheets import Sheet

LOADS = (800 * np.random.default_rng(7).weibull(9, 14)).round(1).tolist()
STRESSES = [load * 3 * 40 / (4 * 4 * 3**2) for load in LOADS]
INCH, POUND = 25.4, 4.4482216152605


def bars(**entries):
    typed = {"loads": LOADS, "nominal_width": 4, "nominal_depth": 3, "span": 40, "inner_span": 20}
    return Sheet("flexure_bar", empty=True, **(typed | entries))


def numbers(column):
    return [cell for cell in column if cell is not None]


def test_bars_in_inch_pound_units_to_a_larger_beam():
    lengths = {"nominal_width": 4, "nominal_depth": 3, "span": 40, "inner_span": 20, "part_depth": 8}
    lengths |= {"part_width": 20, "part_span": 100, "part_inner_span": 0}
    sheet = bars(
        loads=[load / POUND for load in LOADS],
        load_unit="lbf",
        length_unit="in",
        stress_unit="ksi",
        part_kind="bent bar",
        service_stress=60,
        youngs_modulus=45_000,
        **{name: length / INCH for name, length in lengths.items()},
    )
    ksi = 1000 * POUND / INCH**2
    assert numbers(sheet["stresses"]) == pytest.approx([stress / ksi for stress in STRESSES])
    moduli = fit("WEIBULL_MLE", STRESSES)["modulus"] * np.array([0.8, 1, 1.25])
    ratios = 20 * 8 * 100 / (moduli + 1) / (4 * 3 * 20)
    assert sheet["allowable"] * ksi == pytest.approx(
        call("WEIBULL_PART_ALLOWABLE", STRESSES, 0.001, moduli, ratios)
    )
    assert "TOO HIGH" in sheet["answer"] and "above the allowable" in sheet["status"]
    movement = fit("STRESS_FIXTURE", max(LOADS), 40, 20, 45_000 * ksi, 9, 1.5)["net movement"]
    assert sheet["fixture"][1][1] * INCH == pytest.approx(movement)
    assert sheet.failures == []


@pytest.mark.parametrize(
    ("rule", "values", "failed", "length"),
    [
        ("censor", STRESSES, [0] + [1] * 13, lambda m: 20),
        ("reject", STRESSES[1:], None, lambda m: 20),
        ("count", STRESSES, None, lambda m: 20 + 20 / (m + 1)),
    ],
)
def test_a_break_outside_the_gauge(rule, values, failed, length):
    sheet = bars(
        loads=[*LOADS, None, "slipped"],
        specimens_rejection={16: "grip"},
        locations=["Outside"],
        outside_rule=rule,
    )
    m = fit("WEIBULL_MLE", values, failed)["modulus"]
    assert sheet["modulus"] == pytest.approx(m)
    assert sheet["specimen_size"] == pytest.approx(length(m) * 12 / (2 * (m + 1)))
    assert sheet["allowable"] == pytest.approx(call("WEIBULL_ALLOWABLE", values, 0.001, None, failed))
    assert "14 used, 1 rejected" in sheet["status"]


def test_one_origin_of_two_in_three_point_bending_with_a_measured_depth():
    origins = ["pore", "Edge"] * 7
    sheet = bars(origins=origins, only_origin="edge", inner_span=0, depths={1: 3.3}, flaws="surface")
    stresses = [2 * STRESSES[0] / 1.1**2, *(2 * stress for stress in STRESSES[1:])]
    assert sheet["modulus"] == pytest.approx(fit("WEIBULL_BY_ORIGIN", stresses, origins, "edge")["modulus"])
    assert sheet["combined"][1][1] == pytest.approx(
        call("WEIBULL_COMBINED_STRENGTH", stresses, origins, 0.01)
    )
    assert 'covers only the origin "edge"' in sheet["status"]


def test_a_slipped_decimal_point_is_flagged_and_kept():
    sheet = bars(loads=[*LOADS, 80])
    assert sheet["outliers"][14] == "low" and sheet["specimens_count"] == 15
    assert sheet["status"].startswith("Caution") and "Outliers" in sheet["status"]


@pytest.mark.parametrize(
    ("entries", "words"),
    [
        ({"inner_span": 50}, "inner_span must be less than span"),
        ({"nominal_depth": None, "depths": [3] * 13}, 'Fill in "Nominal depth"'),
        ({"locations": {2: "outisde"}}, "inside or outside"),
    ],
)
def test_bad_input_gives_no_answer(entries, words):
    sheet = bars(**entries)
    assert words in sheet["status"] and sheet["answer"].startswith("No answer")


def direct(sheet, name):
    return [row[1] for row in sheet[name][1:5]]


def test_tube_example_gives_the_alumina_minimum():
    sheet = Sheet("tube_bending")
    for name in ("direct_two", "direct_three"):
        assert direct(sheet, name) == pytest.approx([6.2794, 26_340, 0, 0.023917], rel=2e-5)
    assert sheet["status"] == "OK. Specimens: 20 used, 5 rejected."


def test_tube_sheet_gives_the_mullite_fits():
    sheet = Sheet(
        "tube_bending",
        loads=published("mullite_tubes", "load_lbf"),
        specimens_rejection=[],
        locations={23: "outside", 24: "outside"},
        outside_rule="reject",
        nominal_outer_diameter=2 * 0.5132,
        nominal_inner_diameter=2 * 0.3661,
        part_kind="bent rod or tube",
        part_depth=2,
        part_span=30,
        part_inner_span=10,
    )
    assert direct(sheet, "direct_two") == pytest.approx([4.8904, 12_888, 0, 0.054362], rel=4e-5)
    assert direct(sheet, "direct_three") == pytest.approx([2.794, 6_234, 6_689, 0.050284], rel=2e-4)
    part = call("EFFECTIVE_TUBE", sheet["modulus"], "volume", 2, 0, 30, 10)
    assert sheet["size_ratio"] * sheet["specimen_size"] == pytest.approx(part)


def test_plate_example_gives_the_published_fit_and_area():
    sheet = Sheet("biaxial_disc", size_method="tm-4699", youngs_modulus=70_000)
    assert sheet["modulus"] == pytest.approx(2.87128, abs=5e-6)
    assert sheet["characteristic_strength"] == pytest.approx(385.906, abs=5e-4)
    assert sheet["specimen_size"] == pytest.approx(182.6, rel=1e-3)  # printed for m = 2.869
    assert "tm-4699 understates" in sheet["status"]


def test_piston_on_three_balls():
    fixture = {
        "load_diameter": 2,
        "support_diameter": 10,
        "plate_size": 10,
        "poisson": 0.25,
        "nominal_thickness": 1,
    }
    sheet = Sheet("biaxial_disc", empty=True, loads=LOADS, loading="piston on three balls", **fixture)
    assert numbers(sheet["stresses"]) == pytest.approx([1.4344463 * load for load in LOADS])
    assert sheet["specimen_size"] == pytest.approx(
        call("EFFECTIVE_PISTON", sheet["modulus"], "surface", 1, 2, 10, 10, 0.25)
    )


def test_ring_example_with_the_printed_volume():
    sheet = Sheet("ring_specimen", entered_size=39.2)
    assert sheet["modulus"] == pytest.approx(9.459, abs=5e-4)
    assert sheet["scale_factor"] * 1e-9 ** (1 / sheet["modulus"]) == pytest.approx(42.52, abs=0.02)


def test_o_rings():
    ring = {"nominal_outer_diameter": 44, "nominal_inner_diameter": 36, "nominal_width": 5}
    sheet = Sheet("ring_specimen", empty=True, loads=LOADS, ring_kind="O-ring", **ring)
    assert numbers(sheet["stresses"]) == pytest.approx([0.50970494 * load for load in LOADS])
    assert sheet["specimen_size"] == pytest.approx(
        call("EFFECTIVE_O_RING", sheet["modulus"], "volume", 44, 36, 5)
    )


@pytest.mark.parametrize("unit", [1.0, 1000.0, 6.894757])
def test_reported_strengths_in_any_unit_show_a_wrong_fixture(unit):
    reported = ["n/a", 0, *(stress / unit for stress in STRESSES[2:])]
    words = "times the reported strengths"
    assert words not in bars(reported_stresses=reported)["status"]
    assert words in bars(reported_stresses=reported, inner_span=17)["status"]
