from decimal import Decimal, getcontext

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from brittle_xl.core.errors import NoEstimateError, OutOfRangeError
from brittle_xl.core.stats import ranks, weibull, weibull_pivots, weibull_regression
from brittle_xl.core.stats.weibull_bounds import fit_with_bounds
from brittle_xl.core.stats.weibull_conditional import Conditional, allowable


def censored_sample(seed, n=12, modulus=8.0):
    generator = np.random.default_rng(seed)
    values, limits = generator.weibull(modulus, n), 1.1 * generator.weibull(modulus, n)
    failed = values <= limits
    failed[:3] = True
    return np.where(failed, values, limits), failed


def modulus_by_bisection(values, failed):
    """The profile equation in 50-digit arithmetic, with no shift and no Newton step."""
    getcontext().prec = 50
    logs = [Decimal(value).ln() for value in values]
    mean = sum(log for log, broke in zip(logs, failed, strict=True) if broke) / int(sum(failed))
    low, high = Decimal("1e-3"), Decimal(3000)
    for _ in range(70):
        m = (low + high) / 2
        powers = [(m * log).exp() for log in logs]
        excess = sum(p * log for p, log in zip(powers, logs, strict=True)) / sum(powers) - 1 / m - mean
        low, high = (m, high) if excess < 0 else (low, m)
    return float(low)


@pytest.mark.parametrize("modulus", [0.05, 1, 10, 500])
@pytest.mark.parametrize("scale", [1e-200, 1, 3e8, 1e200])
def test_modulus_to_twelve_digits_at_any_scale(modulus, scale):
    values, failed = censored_sample(1, 8, modulus)
    values *= scale
    assert weibull.fit(values, failed).modulus == pytest.approx(
        modulus_by_bisection(values, failed), rel=1e-12
    )


def test_censored_fit_agrees_with_scipy():
    values, failed = censored_sample(2, 40)
    modulus, _, scale = stats.weibull_min.fit(stats.CensoredData.right_censored(values, ~failed), floc=0)
    fit = weibull.fit(values, failed)
    assert (fit.modulus, fit.scale) == pytest.approx((modulus, scale), rel=1e-4)


def test_batch_equals_single_fits():
    values, failed = map(np.array, zip(*(censored_sample(seed, 6) for seed in range(200)), strict=True))
    moduli, log_scales = weibull.fit_batch(np.log(values), failed)
    singles = [weibull.fit(*sample) for sample in zip(values, failed, strict=True)]
    assert moduli == pytest.approx([fit.modulus for fit in singles], rel=1e-12)
    assert np.exp(log_scales) == pytest.approx([fit.scale for fit in singles], rel=1e-12)


@pytest.mark.parametrize(
    ("values", "failed", "reason"),
    [
        ([1, 2, 3], [0, 0, 0], "every specimen is censored"),
        ([5, 5, 5], None, "all the values are equal"),
        ([1, 2, 3], [0, 0, 1], "largest value"),
        ([7], None, "at least 2"),
    ],
)
def test_no_estimate_says_why(values, failed, reason):
    with pytest.raises(NoEstimateError, match=reason):
        weibull.fit(values, failed)


@pytest.mark.parametrize("bad", [0, -1, np.nan, np.inf])
def test_core_refuses_impossible_values(bad):
    with pytest.raises(OutOfRangeError):
        weibull.fit([1, 2, bad])


def test_tiny_probabilities_keep_their_digits():
    distribution = weibull.Weibull(10.0, 100.0)
    assert distribution.probability(100 * 10**-2.2) == pytest.approx(1e-22, rel=1e-12)
    assert distribution.strength(1e-22, size_ratio=1e10) == pytest.approx(100 * 10**-3.2, rel=1e-12)


def test_johnson_ranks_by_hand():
    # Increments (n + 1 - previous) / (1 + number remaining): 6/6, 5/4, 3.75/2.
    assert ranks.adjusted_ranks(np.array([1, 0, 1, 0, 1], bool)) == pytest.approx([1, 2.25, 4.125])


def test_median_rank_of_the_weakest():
    assert ranks.position(np.array([1.0]), 10, "median") == pytest.approx(1 - 0.5**0.1)


def test_allowable_agrees_with_double_integration_of_the_likelihood():
    values, failed = censored_sample(3, 7, 2.0)
    x, w = np.log(values), weibull.log_risk(0.1)

    def likelihood(log_quantile, m):
        z = np.minimum(m * (x - log_quantile) + w, 300)
        return m ** (failed.sum() - 1) * np.exp(z[failed].sum() - np.exp(z).sum())

    def mass(top):
        return integrate.dblquad(likelihood, 1e-3, 25, lambda m: -3 - 12 / m, lambda m: min(top, 1 + 8 / m))[
            0
        ]

    assert mass(np.log(allowable(values, 0.1, 0.95, failed))) / mass(np.inf) == pytest.approx(0.05, rel=1e-4)


def test_conditional_modulus_bound_has_its_closed_form_for_two_specimens():
    # With two specimens m ln(x2/x1) is the absolute value of a logistic variable.
    bounds = Conditional.of([1.0, np.e]).modulus_bound(np.array([0.05, 0.5, 0.95]))
    assert bounds == pytest.approx(2 * np.arctanh([0.05, 0.5, 0.95]), rel=2e-4)


def test_large_sample_allowable_tends_to_the_normal_theory_one():
    values = np.random.default_rng(4).weibull(10, 20_000)
    fit, w = weibull.fit(values), weibull.log_risk(0.01)
    variance = 1 + 6 / np.pi**2 * (w - 1 + np.euler_gamma) ** 2
    margin = np.log(fit.strength(0.01) / allowable(values, 0.01)) * fit.modulus
    assert margin == pytest.approx(stats.norm.ppf(0.95) * np.sqrt(variance / values.size), rel=0.02)


def test_two_specimen_pivots_have_their_closed_form():
    root = optimize.brentq(lambda u: u * np.tanh(u / 2) - 2, 1, 5)
    levels = (0.05, 0.5, 0.95)
    assert weibull_pivots.quantiles(2, levels)[0] == pytest.approx(
        root / (2 * np.arctanh(1 - np.array(levels))), rel=0.01
    )


@pytest.mark.parametrize("n", [3, 5, 13, 35, 150, 700])
def test_pivot_table_against_a_fresh_simulation(n):
    samples = min(40_000, 1_500_000 // n)
    q, t = weibull_pivots.simulate(n, samples, seed=7)
    levels = np.array([0.005, 0.05, 0.5, 0.95, 0.995])
    for simulated, points in zip((q, t), weibull_pivots.quantiles(n, tuple(levels)), strict=True):
        below = (simulated[:, None] < points).mean(axis=0)
        assert np.all(np.abs(below - levels) < 4 * np.sqrt(levels * (1 - levels) / samples))
    if n > 3:
        assert weibull_pivots.unbiasing_factor(n) * q.mean() == pytest.approx(
            1, abs=4 * q.std() / samples**0.5
        )


def test_censored_unbiased_modulus_is_unbiased():
    generator, failed = np.random.default_rng(5), np.arange(10) < 7
    samples = np.sort(generator.weibull(4, (1500, 10)))
    estimates = [Conditional.of(np.minimum(row, row[6]), failed).unbiased_modulus() for row in samples]
    assert np.mean(estimates) == pytest.approx(4, abs=3 * stats.sem(estimates))


@pytest.mark.parametrize("direction", weibull_regression.DIRECTIONS)
def test_line_is_the_least_squares_one(direction):
    values = np.sort(np.random.default_rng(6).weibull(5, 15))
    x, y = np.log(values), np.log(-np.log(1 - (np.arange(15) + 0.5) / 15))
    slope = np.polyfit(x, y, 1)[0] if direction == "y on x" else 1 / np.polyfit(y, x, 1)[0]
    assert weibull_regression.fit(values, None, "hazen", direction).modulus == pytest.approx(slope)


@pytest.mark.parametrize("direction", weibull_regression.DIRECTIONS)
def test_large_sample_regression_bounds_join_the_simulated_ones(direction, monkeypatch):
    values, failed = censored_sample(8, 2500)
    simulated = weibull_regression.fit_with_bounds(values, failed, direction=direction)
    monkeypatch.setattr(weibull_regression, "MOST_SIMULATED", 10)
    normal = weibull_regression.fit_with_bounds(values, failed, direction=direction)
    for ours, other in ((normal.modulus, simulated.modulus), (normal.scale, simulated.scale)):
        assert ours == pytest.approx(other, abs=0.06 * (other.upper - other.lower))


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("fitter", [fit_with_bounds, weibull_regression.fit_with_bounds])
def test_units_and_order_do_not_matter(seed, fitter):
    values, failed = censored_sample(seed)
    order = np.random.default_rng(seed).permutation(values.size)
    plain, changed = fitter(values, failed), fitter(6.9e9 * values[order], failed[order])
    assert changed.modulus == pytest.approx(plain.modulus, rel=1e-9)
    assert changed.scale == pytest.approx(6.9e9 * np.array(plain.scale), rel=1e-9)


def test_the_modulus_of_logarithms_needs_no_values():
    values, failed = censored_sample(3)
    peer = stats.weibull_min.fit(stats.CensoredData.right_censored(values, ~failed), floc=0)[0]
    assert weibull.modulus_of_logs(1e5 * np.log(values), failed) == pytest.approx(peer / 1e5, rel=1e-4)
    with pytest.raises(NoEstimateError, match="all the values are equal"):
        weibull.modulus_of_logs(np.ones(values.size), failed)
