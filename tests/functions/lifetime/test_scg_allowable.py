"""Allowables, lives and diagrams from fatigue tests."""

import numpy as np
import pytest

from brittle_xl import call
from brittle_xl.core.lifetime.waveforms import g_factor
from brittle_xl.functions.lifetime.scg_table import LIFE_METHODS
from tests.core.lifetime.simulated import RATES, TEN_YEARS, Material, cells
from tests.support import bounds, fit, refusal
from tests.validation.crack_growth import glass

MATERIAL = Material(20, 10)
STATIC = cells(*MATERIAL.static(np.random.default_rng(9), 12))
ANY_GLASS = (*glass()[:2], None, glass()[2], "dynamic")
SCATTER = MATERIAL.quantile((np.arange(9) + 0.7) / 9.4)


def test_stress_life_and_probability_are_inverse():
    stress = call("ALLOWABLE_DYNAMIC", *glass(), TEN_YEARS, 0.001, None, 40)
    assert call("LIFETIME_DYNAMIC", *glass(), stress, 0.001, None, 40) == pytest.approx(TEN_YEARS, rel=1e-4)
    point = *ANY_GLASS, stress, TEN_YEARS, 0.001, None, 40
    assert bounds("LIFETIME_DESIGN", "stress", *point)[0] == pytest.approx(stress)
    assert bounds("LIFETIME_DESIGN", "probability", *point)[1] == pytest.approx(0.001, rel=1e-4)


def test_the_estimate_is_the_law_at_the_fitted_constants():
    found, point = (
        fit("SCG_DYNAMIC", *glass()),
        fit("LIFETIME_DESIGN", *ANY_GLASS, 5, TEN_YEARS, 0.001, None, 40),
    )
    fitted = Material(found["N"], found["modulus"], found["characteristic strength"], found["B"])
    weakest = fitted.quantile(1 - 0.999 ** (1 / 40))
    assert (point["stress"], point["life"]) == pytest.approx(
        (fitted.stress(TEN_YEARS, weakest), fitted.life(5, weakest))
    )
    assert call("LIFETIME_PROOF", 5, point["proof stress"], found["N"], found["B"]) == pytest.approx(
        TEN_YEARS
    )
    assert point["longest test"] == pytest.approx(273.027 / 0.02 / (found["N"] + 1))
    line = call("LIFETIME_DIAGRAM", *ANY_GLASS, "strength", 300, TEN_YEARS, 1e9)[1]
    assert line[2] < line[1] == pytest.approx(fitted.stress(TEN_YEARS, 300))


def test_units_and_order_do_not_matter():
    stresses, times, failed, inert = (np.array(column)[::-1] for column in STATIC)
    in_pascals = call(
        "ALLOWABLE_STATIC", *cells(stresses * 1e6, times / 3600, failed, inert * 1e6), 1e5, 1e-22
    )
    assert in_pascals == pytest.approx(1e6 * call("ALLOWABLE_STATIC", *STATIC, 3.6e8, 1e-22), rel=1e-7)


def test_a_range_of_cases_gives_each_one_s_own_bound():
    table = call("ALLOWABLE_STATIC", *STATIC, [1e6, None, 1e9], [[0.1, 0.001]])
    assert table[1] == ["", ""]
    assert table[2][0] == pytest.approx(call("ALLOWABLE_STATIC", *STATIC, 1e9, 0.1))
    assert table[0][1] == pytest.approx(call("ALLOWABLE_STATIC", *STATIC, 1e6, 0.001))


def test_the_bound_falls_steadily_with_the_confidence():
    stresses = np.ravel(
        call("ALLOWABLE_STATIC", *STATIC, TEN_YEARS, 0.001, np.linspace(0.5, 0.9999, 40).tolist())
    )
    assert (np.diff(stresses) < 0).all()


def test_no_life_is_promised_above_the_inert_strength():
    brief, briefer = np.ravel(call("ALLOWABLE_DYNAMIC", *glass(), [1e-3, 1e-9], 0.1))
    assert brief == briefer < call("WEIBULL_STRENGTH", 0.1, 2.45171, 377.408)
    assert call("LIFETIME_DYNAMIC", *glass(), 1.01 * brief, 0.1) == 0
    assert "no life" in call("BRITTLE_WHY", "LIFETIME_DYNAMIC", *glass(), 1.01 * brief, 0.1)


def test_a_line_that_falls_by_chance_never_allows_more_for_longer():
    rates = np.repeat(RATES, 9)
    data = *cells(rates, np.tile(SCATTER, 4) * rates**-0.015), None
    short, long = np.ravel(call("ALLOWABLE_DYNAMIC", *data, [10, 1e12], 0.1))
    assert long <= short < MATERIAL.quantile(0.1)
    assert "no fatigue" in call("BRITTLE_WHY", "ALLOWABLE_DYNAMIC", *data, 1e12, 0.1)
    assert "no fatigue" in refusal("LIFETIME_DYNAMIC", *data, 20, 0.1).reason


@pytest.mark.parametrize("slope", [-0.05, 0.5])
def test_data_that_contradict_the_law_give_no_allowable(slope):
    rates = np.repeat(RATES, 9)
    data = cells(rates, np.tile(SCATTER, 4) * rates**slope, SCATTER)
    assert "no fatigue" in refusal("ALLOWABLE_DYNAMIC", *data, TEN_YEARS, 0.001).reason


def test_extrapolation_is_named():
    assert "5.5 decades in life beyond" in call("BRITTLE_WHY", "ALLOWABLE_DYNAMIC", *glass(), TEN_YEARS, 0.1)
    assert "flaws worse than any tested" in call("BRITTLE_WHY", "ALLOWABLE_DYNAMIC", *glass(), 100, 0.001)
    assert "extrapolated" not in call("BRITTLE_WHY", "ALLOWABLE_DYNAMIC", *glass(), 100, 0.1)


def test_cyclic_tests_at_the_service_ratio_need_no_law():
    cyclic = *STATIC[:2], 0.1, *STATIC[2:]
    stress = call("ALLOWABLE_CYCLIC", *cyclic, 1e9, 0.01)
    assert stress == pytest.approx(call("ALLOWABLE_STATIC", *STATIC, 1e9, 0.01))
    assert call("LIFETIME_CYCLIC", *cyclic, stress, 0.01) == pytest.approx(1e9, rel=1e-4)
    found, static = fit("SCG_CYCLIC", *cyclic, None, None, "sine", 20), fit("SCG_STATIC", *STATIC)
    assert found["B"] == pytest.approx(static["B"] * g_factor(static["N"], "sine", 0.1) / 20)


@pytest.mark.parametrize("method", [method for method in LIFE_METHODS if method != "iv"])
def test_a_frequency_gives_the_fit_of_the_times(method):
    stresses, cycles, *rest = STATIC
    data = [0.1, 0.5] * 18, *rest, method, None, "sine"
    counted = call("SCG_CYCLIC", stresses, cycles, *data, 20)
    timed = call("SCG_CYCLIC", stresses, np.divide(cycles, 20), *data)
    assert isinstance(timed[2][1], float)
    for found, expected in zip(counted, timed, strict=True):
        assert found == [pytest.approx(x, abs=0, rel=1e-6) if isinstance(x, float) else x for x in expected]


def test_mixed_stress_ratios_need_the_one_in_service():
    data = *STATIC[:2], [0.1, 0.5] * 18, *STATIC[2:]
    assert "service_ratio" in refusal("ALLOWABLE_CYCLIC", *data, 1e9, 0.01).reason


def test_the_diagram_s_lower_edge_is_the_allowable():
    heading, *rows = call("LIFETIME_DIAGRAM", *ANY_GLASS, "probability", [0.001, 0.1], 1, 1e9, None, 3, 4)
    assert heading == ["life", "stress at 0.001", "lower", "upper", "stress at 0.1", "lower", "upper"]
    table = np.array(rows)
    allowables = call("ALLOWABLE_DYNAMIC", *glass(), [1, 1e3, 1e6, 1e9], [[0.001, 0.1]], None, 3)
    assert table[:, [2, 5]] == pytest.approx(np.array(allowables))
    assert (table[:, [2, 1, 5, 4]] < table[:, [1, 3, 4, 6]]).all()


@pytest.mark.parametrize(
    ("parameter", "values"), [("probability", [0.1, 0.001]), ("proof ratio", [3, 2]), ("strength", [90, 70])]
)
def test_bands_leaves_only_the_later_bounds_blank(parameter, values):
    arguments = *ANY_GLASS, parameter, values, 1, 1e9, None, None, 3
    full, first, ample = (call("LIFETIME_DIAGRAM", *arguments, bands=bands)[1:] for bands in (None, 1, 5))
    assert ample == full
    assert np.array([row[:5] for row in first]) == pytest.approx(np.array(full)[:, :5])
    assert [row[5:] for row in first] == [["", ""]] * 3


@pytest.mark.parametrize("method", ["median", "median weibull", "homologous", "homologous weibull"])
def test_design_s_band_is_its_eq_17_in_any_unit(method):
    found = fit("SCG_DYNAMIC", *glass(), method)
    n, ratio = (
        found["N"],
        np.log(call("WEIBULL_STRENGTH", 0.001, found["modulus"], found["characteristic strength"]) / 5),
    )
    point = *ANY_GLASS, 5, TEN_YEARS, 0.001, None, None, method
    rows = fit("LIFETIME_DESIGN", *point)
    variance = (
        found["V(ln B)"]
        + ratio**2 * found["V(N)"]
        + 2 * ratio * found["Cov(N, ln B)"]
        + (n - 2) ** 2 * rows["V(ln S)"]
    )
    life = found["B"] / 25 * np.exp((n - 2) * ratio)
    lower, upper = bounds("LIFETIME_DESIGN", "life", *point)
    assert (lower, upper) == pytest.approx(
        life * np.exp(np.array([-1, 1]) * 1.6448536 * variance**0.5), rel=1e-6
    )
    assert (rows["V(ln S)"] == found["V(ln S)"]) == ("weibull" not in method)
    assert "understate" in rows["notes"]

    diagram = call("LIFETIME_DIAGRAM", *ANY_GLASS, "probability", 0.001, lower, upper, None, None, 2, method)
    assert (diagram[1][2], diagram[2][3]) == pytest.approx((5, 5))
    proof = bounds("LIFETIME_DESIGN", "proof stress", *point)[1]
    flaw = call("LIFETIME_DIAGRAM", *ANY_GLASS, "strength", proof, TEN_YEARS, 1e9, None, None, 2, method)
    assert flaw[1][2] == pytest.approx(5)
    proved = call(
        "LIFETIME_DIAGRAM", *ANY_GLASS, "proof ratio", proof / 5, TEN_YEARS, 1e9, None, None, 2, method
    )
    assert proved[1][2] == pytest.approx(5, rel=1e-4)

    rates, strengths, inert = cells(*(1e6 * np.array(column) for column in glass()))
    in_pascals = fit("LIFETIME_DESIGN", rates, strengths, None, inert, "dynamic", 5e6, *point[6:])
    assert in_pascals["V(ln t)"] == pytest.approx(variance)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("probability", 5), "for 1% type 0.01"),
        (("proof ratio", 0.9), "above 1"),
        (("probability", 0.1, 10, 1), "shortest must be below longest"),
    ],
)
def test_diagram_refusals(arguments, words):
    assert words in call("LIFETIME_DIAGRAM", *ANY_GLASS, *arguments).reason


def test_inert_strengths_in_a_larger_unit_give_no_proof_stress():
    """With ksi among MPa, B is 6.9^18 too large and the service stress itself would pass as a proof."""
    in_ksi = *STATIC[:3], [strength / 6.895 for strength in STATIC[3]]
    assert "units" in refusal("PROOF_STRESS_STATIC", *in_ksi, 20, TEN_YEARS).reason
    assert "units" in refusal("SCG_STATIC", *in_ksi, "regression").reason
    rates, strengths, inert = glass()
    assert "units" in refusal("SCG_DYNAMIC", rates, strengths, [value / 6.895 for value in inert]).reason


@pytest.mark.parametrize("method", ["likelihood", "III"])
def test_inert_strengths_in_a_smaller_unit_are_named(method):
    in_psi = *STATIC[:3], [strength * 145 for strength in STATIC[3]]
    assert "check their unit" in fit("SCG_STATIC", *in_psi, method)["notes"]
    assert "unit" not in fit("SCG_STATIC", *STATIC, method)["notes"]


@pytest.mark.parametrize(("ratio", "named"), [(-1, True), (0.1, False), (0.3, False), (0.7, True)])
def test_a_service_ratio_outside_the_tested_ones_is_named(ratio, named):
    data = *STATIC[:2], [0.1, 0.5] * 18, *STATIC[2:]
    why = call("BRITTLE_WHY", "ALLOWABLE_CYCLIC", *data, 1e9, 0.01, None, None, None, ratio)
    assert ("beyond the tested stress ratios" in why) == named
