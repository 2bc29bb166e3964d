import numpy as np
import pytest
from scipy import optimize, stats

from brittle_xl.core.errors import NoEstimateError, OutOfRangeError
from brittle_xl.core.stats.size_curve import SizeCurve
from brittle_xl.core.stats.summed_risk import SummedRisk
from brittle_xl.core.stats.weibull_conditional import allowable
from brittle_xl.core.stats.weibull_origins import flaw_kind
from brittle_xl.core.strength.part_allowable import part_allowable
from tests.coverage.origins import MANY_PORES, SIZES, sample, true_strength

VALUES, ORIGINS, _ = sample(np.random.default_rng(3), MANY_PORES, 40)
PROBABILITIES = np.array([0.1, 1e-3, 1e-8])


def test_one_origin_gives_lawless_bound():
    one = SummedRisk.of(VALUES, ["pore"] * 40)
    assert one.allowable(PROBABILITIES) == pytest.approx(allowable(VALUES, PROBABILITIES), rel=1e-5)
    moduli = np.array([5.0, 15.0, 40.0])
    expected = part_allowable(VALUES, PROBABILITIES, moduli, 3 * moduli)
    assert one.scaled({"volume": lambda m: 3 * m}).allowable(PROBABILITIES) == pytest.approx(
        expected, rel=1e-5
    )


def test_unknown_origins_maximise_the_likelihood_of_the_masked_data():
    origins = np.where(np.arange(40) % 3 == 0, "?", ORIGINS)

    def cost(logs):
        m, scale = np.exp(logs).reshape(2, 2, 1)
        risks = (VALUES / scale) ** m
        possible = (origins == np.array([["surface"], ["volume"]])) | (origins == "?")
        return risks.sum() - np.log((possible * m * risks).sum(axis=0)).sum()

    best = optimize.minimize(cost, np.log([20, 8, 700, 800]), method="Nelder-Mead", tol=1e-10).x
    fits = [SummedRisk.of(VALUES, origins).origins[name] for name in ("surface", "volume")]
    assert [*(fit.modulus for fit in fits), *(fit.scale for fit in fits)] == pytest.approx(
        np.exp(best), rel=1e-5
    )
    assert sum(fit.shared for fit in fits) == pytest.approx(14)


def test_a_large_sample_gives_the_truth_and_the_bound_of_the_delta_method():
    values, origins, _ = sample(np.random.default_rng(5), MANY_PORES, 20_000)
    risk = SummedRisk.of(values, origins)
    part, truth = risk.scaled(SIZES), true_strength(MANY_PORES, 1e-4, SIZES)
    lower, estimate = part.allowable(1e-4, 0.999), part.strength(1e-4)
    assert 0.9 * estimate < lower < truth < estimate**2 / lower
    total = variance = 0.0
    for fit in risk.origins.values():
        z, at = fit.modulus * np.log(values / fit.scale), fit.modulus * np.log(640 / fit.scale)
        cross, r = np.exp(z) @ z, fit.failures
        variance += np.exp(2 * at) * np.dot(
            [1, at], np.linalg.solve([[r, cross], [cross, r + np.exp(z) @ z**2]], [1, at])
        )
        total += np.exp(at)
    excess = -np.log1p(-risk.probability_bound(640.0)) - total
    assert excess == pytest.approx(stats.norm.ppf(0.95) * variance**0.5, rel=0.02)


@pytest.mark.parametrize("stress", [400.0, 680.0])
def test_unknown_origins_widen_a_bound_as_the_information_of_the_masked_data_says(stress):
    loss = "origins of the stronger half unknown"
    values, origins, _ = sample(np.random.default_rng(7), MANY_PORES, 20_000, loss)
    possible = (origins == np.array([["surface"], ["volume"]])) | (origins == "")

    def cost(point):
        """Of each origin's modulus, and its ln risk at that stress."""
        m, level = point.reshape(2, 2, 1)
        risks = np.exp(level) * (values / stress) ** m
        return risks.sum() - np.log((possible * m * risks).sum(axis=0)).sum()

    risk = SummedRisk.of(values, origins, None, {"surface": 0, "volume": 1})
    fits = [risk.origins[name] for name in ("surface", "volume")]
    best = np.array([*(f.modulus for f in fits), *(f.modulus * np.log(stress / f.scale) for f in fits)])
    steps = 1e-4 * np.eye(4)
    information = [
        [cost(best + a + b) - cost(best + a - b) - cost(best - a + b) + cost(best - a - b) for a in steps]
        for b in steps
    ]
    error = np.linalg.inv(np.array(information) / 4e-8)[3, 3] ** 0.5
    excess = np.log(-np.log1p(-risk.probability_bound(stress))) - best[3]
    assert excess == pytest.approx(stats.norm.ppf(0.95) * error, rel=0.03)


def test_unit_order_and_names_do_not_matter_and_the_two_bounds_are_inverse():
    risk = SummedRisk.of(VALUES, ORIGINS, None, SIZES)
    bound = risk.allowable(PROBABILITIES)
    renamed = np.where(ORIGINS == "volume", "agglomerate", "scratch")
    assert SummedRisk.of(1e6 * VALUES[::-1], renamed[::-1], None, SIZES).allowable(
        PROBABILITIES
    ) == pytest.approx(1e6 * bound)
    assert risk.probability_bound(bound) == pytest.approx(PROBABILITIES, rel=1e-5)
    assert np.all(risk.allowable(PROBABILITIES, 0.99) < bound) and np.all(
        bound < risk.strength(PROBABILITIES)
    )


def test_each_origin_adds_risk_and_an_origin_of_unknown_kind_takes_the_largest_size():
    risk = SummedRisk.of(VALUES, ORIGINS)
    alone = [risk.scaled({"volume": size, "surface": 1 - size}).allowable(0.1) for size in (0, 1)]
    assert risk.allowable(0.1) < min(alone)
    unnamed = SummedRisk.of(
        VALUES, np.where(ORIGINS == "volume", "type a", ORIGINS), None, {"surface": 2, "edge": 9}
    )
    assert unnamed.allowable(0.01) == pytest.approx(risk.scaled({"surface": 2, "volume": 9}).allowable(0.01))
    with pytest.raises(OutOfRangeError, match="give one for volume flaws"):
        risk.scaled({"surface": 2})
    with pytest.raises(NoEstimateError, match="0 for every origin"):
        risk.scaled({"surface": 0, "volume": 0})


def test_samples_are_joined():
    first, second = (SummedRisk.of(VALUES, [name] * 40) for name in "ab")
    both = SummedRisk.joined([first, second])
    assert both.strength(0.01) == pytest.approx(first.strength(0.01, 2))
    assert first.allowable(0.01, 0.95, 2) < both.allowable(0.01) < first.allowable(0.01)


@pytest.mark.parametrize("ranks", [[0], [39], [20], [0, 1], [38, 39]])
def test_a_rare_origin_borrows_its_modulus(ranks):
    values = 700 * stats.weibull_min(10).ppf((np.arange(40) + 0.5) / 40)
    risk = SummedRisk.of(values, np.where(np.isin(np.arange(40), ranks), "edge", "pore"))
    assert [fit.borrowed for fit in risk.origins.values()] == [False, True]
    assert 10 / 3 < risk.origins["edge"].modulus < 30
    assert 0 < risk.allowable(0.001) < risk.strength(0.001)


@pytest.mark.parametrize(("modulus", "least"), [(20, 3), (6, 2)])
def test_one_weak_failure_is_bounded_at_the_least_modulus_assumed(modulus, least):
    values = 700 * stats.weibull_min(modulus).ppf((np.arange(40) + 0.5) / 40)
    origins = np.where(np.arange(40) == 0, "edge", "pore")
    low, high = SummedRisk.of(values, origins, None, {"edge": 1, "volume": 0}).allowable([1e-8, 1e-6])
    assert np.log(100) / np.log(high / low) == pytest.approx(least, rel=0.03)


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("V", "volume"),
        ("Oberfläche", "surface"),
        ("edge chip", "edge"),
        ("near surface", None),
        ("type 2", None),
    ],
)
def test_the_kind_of_flaw_is_read_from_its_name(name, kind):
    assert flaw_kind(name) == kind


def test_a_size_curve_follows_a_beam_between_its_entries():
    moduli = np.array([0.5, 1, 2, 3, 5, 8, 12, 20, 30, 50, 100])
    curve, between = SizeCurve.through(moduli, SIZES["surface"](moduli)), np.geomspace(1, 90, 50)
    assert np.exp(curve.log(between)) == pytest.approx(SIZES["surface"](between), rel=3e-3)
