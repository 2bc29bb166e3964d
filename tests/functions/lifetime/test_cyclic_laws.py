import math

import numpy as np
import pytest

from brittle_xl import CellError, call
from tests.core.lifetime.simulated import Material, cells
from tests.core.lifetime.walker_reference import WalkerReference
from tests.coverage.cyclic_laws import simulated
from tests.support import bounds, fit, refusal

MATERIAL = Material(25, 10, b=50)
SMALL = cells(*simulated(MATERIAL, 5, np.random.default_rng(1), 8, run_outs=0))


def ideal(q, n, count=21):
    """Every group, and the inert sample, has the strengths of Benard's ranks."""
    strengths = MATERIAL.quantile((np.arange(1, count + 1) - 0.3) / (count + 0.4))
    peaks, ratios = np.repeat([50, 60, 60, 70], count), np.repeat([0.1, 0.1, 0.5, 0.6], count)
    cycles = 50 * np.tile(strengths, 4) ** (q - 2) / peaks.astype(float) ** q / (1 - ratios) ** n
    return peaks.tolist(), cycles.tolist(), ratios.tolist(), None, strengths.tolist()


@pytest.mark.parametrize("method", ["i", "ii", "iii", "iv", "likelihood"])
def test_walker_methods_recover_ideal_data(method):
    table = fit("SCG_WALKER", *ideal(25, 5), method)
    assert [table[row] for row in ("Q", "N", "B", "Q - N")] == pytest.approx([25, 5, 50, 20], rel=1e-6)


@pytest.mark.parametrize("method", ["i", "iii", "iv", "v", "vi", "likelihood"])
def test_paris_methods_recover_ideal_data(method):
    table = fit("SCG_PARIS", *ideal(25, 25), method)
    assert [table["N"], table["B"]] == pytest.approx([25, 50], rel=1e-6)


def test_paris_method_ii_matches_the_medians_modulus_to_the_inert_one():
    peaks, cycles, ratios, _, inert = data = ideal(25, 25)
    table = fit("SCG_PARIS", *data, "ii")
    ranges = np.array(peaks[10::21]) * (1 - np.array(ratios[10::21]))
    transformed = np.array(cycles[10::21]) * (ranges / ranges.min()) ** table["N"]
    implied = fit("WEIBULL_MLE", transformed.tolist())["modulus"] * (table["N"] - 2)
    assert implied == pytest.approx(fit("WEIBULL_MLE", inert)["modulus"])
    assert "do not design with it" in table["notes"]


@pytest.mark.parametrize("method", ["i", "ii", "iii", "likelihood"])
def test_walker_methods_recover_large_censored_samples(method):
    table = fit("SCG_WALKER", *cells(*simulated(MATERIAL, 5, np.random.default_rng(2), 2000, 0.2)), method)
    assert table["Q"] == pytest.approx(25, abs=0.5)
    assert table["N"] == pytest.approx(5, abs=0.4)
    assert math.log(table["B"] / 50) == pytest.approx(0, abs=0.4)


def test_walker_likelihood_matches_a_numerical_one():
    reference = WalkerReference(*SMALL[:3], SMALL[4])
    m, _, q, log_b = reference.named(reference.estimate)
    table = fit("SCG_WALKER", *SMALL)
    expected = [m, q, reference.estimate[4] * (q - 2), math.exp(log_b)]
    assert [table[row] for row in ("modulus", "Q", "N", "B")] == pytest.approx(expected, rel=1e-5)
    stress = call("ALLOWABLE_WALKER", *SMALL, 1e8, 0.01, 0.95, 1, 0.3)
    assert reference.confidence(stress, 1e8, 0.01, 0.3) == pytest.approx(0.95, abs=1e-4)


def test_the_bounds_on_q_less_n_tell_the_laws_apart():
    low, high = bounds("SCG_WALKER", "Q - N", *ideal(25, 25))
    assert low < 0 < high
    assert 0 < bounds("SCG_WALKER", "Q - N", *ideal(25, 5))[0] < 20
    assert "Paris law fails" not in fit("SCG_PARIS", *ideal(25, 25))["notes"]
    assert "Paris law fails" in fit("SCG_PARIS", *ideal(25, 15))["notes"]
    assert "Paris law fails" in call(
        "BRITTLE_WHY", "ALLOWABLE_PARIS", *ideal(25, 15), 1e8, 0.01, 0.95, 1, 0.1
    )


@pytest.mark.parametrize("method", ["i", "likelihood"])
def test_walker_without_inert_strengths_gives_the_exponents(method):
    table = fit("SCG_WALKER", *ideal(25, 5)[:4], None, method)
    assert [table["Q"], table["N"]] == pytest.approx([25, 5])
    assert isinstance(table["B"], CellError) and "B needs inert" in table["notes"]


def test_at_one_ratio_the_paris_allowable_is_the_static_one():
    stresses, cycles, failed, inert = cells(*MATERIAL.static(np.random.default_rng(3), 10))
    static = call("ALLOWABLE_STATIC", stresses, cycles, failed, inert, 1e8, 0.01)
    data = stresses, cycles, 0.2, failed, inert, 1e8, 0.01
    assert call("ALLOWABLE_PARIS", *data) == pytest.approx(static)
    notes = call("BRITTLE_WHY", "ALLOWABLE_PARIS", *data, 0.95, 1, -1)
    assert "beyond the tested stress ratios" in notes and "compression" in notes
    assert "service_ratio" in refusal("ALLOWABLE_PARIS", *SMALL, 1e8, 0.01).reason


@pytest.mark.parametrize("method", ["i", "ii", "iii", "likelihood"])
def test_walker_units_and_order_do_not_matter(method):
    order = np.random.default_rng(4).permutation(32)
    peaks, cycles, ratios, failed = (np.array(column)[order] for column in SMALL[:4])
    scaled = fit("SCG_WALKER", *cells(peaks * 1e6, cycles, ratios, failed, np.array(SMALL[4]) * 1e6), method)
    table = fit("SCG_WALKER", *SMALL, method)
    assert [scaled["Q"], scaled["N"], scaled["B"] / 1e12] == pytest.approx([table[row] for row in "QNB"])


@pytest.mark.parametrize(
    ("peaks", "ratios"),
    [
        ([50, 55, 60], [0.1] * 3),
        ([50, 60, 80], [0.2, 1 / 3, 0.5]),
        ([50, 50, 60], [0.1, 0.1, 0.5]),
    ],
    ids=["one ratio", "one stress range", "two conditions"],
)
@pytest.mark.parametrize("method", ["i", "ii", "iii", "iv", "likelihood"])
def test_a_design_that_cannot_separate_the_exponents_is_refused(peaks, ratios, method):
    data = np.repeat(peaks, 8).tolist(), SMALL[1][:24], np.repeat(ratios, 8).tolist(), None, SMALL[4]
    assert "cannot separate the exponents" in refusal("SCG_WALKER", *data, method).reason


def test_method_iv_says_when_it_has_no_solution():
    assert "no solution" in refusal("SCG_WALKER", *SMALL[:4], [99, 100, 100.5, 101], "iv").reason


def test_the_power_law_says_when_cycling_does_harm():
    by_the_cycle = ideal(25, 5)
    assert "use the Walker law" in fit("SCG_CYCLIC", *by_the_cycle)["notes"]
    why = call("BRITTLE_WHY", "ALLOWABLE_CYCLIC", *by_the_cycle, 1e8, 0.01, None, None, None, 0.1)
    assert why.startswith("a larger stress range shortens life")

    peaks, seconds, ratios, _, inert = ideal(25, 0)
    mean_of_the_ramp = (1 - np.array(ratios) ** 26) / (26 * (1 - np.array(ratios)))
    by_the_time = peaks, (seconds / mean_of_the_ramp).tolist(), ratios, None, inert
    assert "Walker" not in fit("SCG_CYCLIC", *by_the_time, None, None, "triangle")["notes"]


@pytest.mark.parametrize("ratio", [-1, 0.95])
@pytest.mark.parametrize(("top", "near"), [(70, False), (96, True)])
def test_paris_sets_the_peak_and_not_the_range_against_the_inert_strength(ratio, top, near):
    """The median inert strength is 96.4, and (peak / that)^23 is a quarter at a peak of 90.8."""
    inert = ideal(25, 25)[4]
    peaks = np.repeat([50.0, top], 21)
    cycles = 50 * np.tile(inert, 2) ** 23 / (peaks * (1 - ratio)) ** 25
    data = peaks.tolist(), cycles.tolist(), ratio, None, inert
    for notes in (fit("SCG_PARIS", *data)["notes"], call("BRITTLE_WHY", "ALLOWABLE_PARIS", *data, 1e8, 0.1)):
        assert ("near the inert strength" in notes) == near
        assert "unit" not in notes
