"""The knee and the random fatigue limit, against general-purpose optimisers and quadrature."""

import math

import numpy as np
import pytest
from scipy import integrate, stats
from scipy.optimize import minimize

from brittle_xl import call
from brittle_xl.core.fatigue.limit_models import LINK, LinkedKnee, RandomLimit
from brittle_xl.functions.registry import lookup
from tests.coverage.fatigue_limit import CURVED, STOPPED_EARLY
from tests.support import bounds, fit, refusal

_KILOCYCLES = {
    320: [61, 88, 112],
    280: [170, 240, 335],
    250: [420, 610, 905],
    230: [820, 1350, 0, 1900],
    220: [1500, 0, 0, 0],
    210: [0, 0, 2100, 0],
}
WOEHLER = tuple(
    map(
        list,
        zip(
            *[(float(s), 1e3 * n or 1e7, float(n > 0)) for s, ns in _KILOCYCLES.items() for n in ns],
            strict=True,
        ),
    )
)
"""Simulated tests that reach the fatigue limit, stopped at ten million cycles."""
STRESSES, CYCLES, FAILED = WOEHLER


def columns(arrays):
    return [array.tolist() for array in arrays]


def least(cost, start):
    return minimize(
        cost, start, method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-12, "maxfev": 5000}
    ).x


def test_with_long_run_outs_the_knee_is_a_regression_and_a_probit_fit():
    ours, broke = fit("SN_KNEE", *WOEHLER), np.array(FAILED) > 0
    x, y = np.log10(STRESSES)[broke], np.log10(CYCLES)[broke]
    line = np.polyfit(x, y, 1)
    expected = [
        -line[0],
        line[1],
        np.std(y - np.polyval(line, x)),
        10 ** np.polyval(line, math.log10(222.615)),
    ]
    assert [ours[row] for row in ("slope", "intercept", "scatter", "knee")] == pytest.approx(
        expected, rel=1e-4
    )
    assert [ours["endurance limit"], ours["limit scatter"]] == pytest.approx([222.615, 0.0250959], rel=1e-4)
    fixed = fit("SN_KNEE", *WOEHLER, None, 5)
    assert [fixed["slope"], fixed["intercept"]] == pytest.approx([5, np.mean(y + 5 * x)], rel=1e-5)


@pytest.mark.parametrize(("distribution", "law"), [("lognormal", stats.norm), ("weibull", stats.gumbel_l)])
def test_run_outs_near_the_line_count_for_both_parts(distribution, law):
    stresses, cycles, failed = STOPPED_EARLY.programme(np.random.default_rng(4))
    x, y = np.log(stresses / 320), np.log(cycles)

    def cost(p):
        z, above = (y - p[0] + p[1] * x) / p[2], stats.norm.cdf((x - p[3]) / p[4])
        return -np.log(np.where(failed, above * law.pdf(z) / p[2], 1 - above * law.cdf(z))).sum()

    best = least(cost, [13.8, 7, 0.6, 0.01, 0.05])
    ours = fit("SN_KNEE", *columns((stresses, cycles, failed)), None, None, distribution)
    expected = [best[1], 320 * math.exp(best[3]), best[2] * law.std() / math.log(10), best[4] / math.log(10)]
    rows = "slope", "endurance limit", "scatter", "limit scatter"
    assert [ours[row] for row in rows] == pytest.approx(expected, rel=1e-4)


def test_the_default_uses_the_knee_and_line_keeps_the_old_numbers():
    data = STRESSES, CYCLES
    assert call("SN_LIFE", *data, 320, 0.5, FAILED) == pytest.approx(8.36e4, rel=0.02)
    assert call("SN_LIFE", *data, 320, 0.5, FAILED, None, "line") == pytest.approx(54_539.9, rel=1e-5)
    assert call("SN_ALLOWABLE", *data, 1e5, 0.01, None, FAILED, None, "line") == pytest.approx(
        226.287, rel=1e-5
    )
    assert call("SN_LIFE", *data, 215, 0.5, FAILED) == "infinite"
    assert call("SN_ALLOWABLE_LIFE", *data, 150, 0.5, None, FAILED) == pytest.approx(1e7)
    assert call("SN_STRENGTH", *data, 1e9, 0.5, FAILED) == pytest.approx(222.615, rel=1e-5)
    assert "show a knee" in fit("SN_FIT", *WOEHLER)["notes"]
    assert "lognormal lives on a straight S-N line, down to a knee" in call(
        "BRITTLE_WHY", "SN_ALLOWABLE", *data, 1e5, 0.01, None, FAILED
    )
    assert call("GOODMAN_FROM_SN", ["inf"] * 21, *data, 1e9, FAILED)[1][1:] == pytest.approx(
        [222.615 * math.exp(0.05779**2 / 2), 222.615 * 0.05793], rel=1e-3
    )


def test_far_above_the_limit_the_bound_is_the_exact_one_of_the_line():
    """The run-outs lie far below the failures, so the limit says nothing about the line."""
    finite = STRESSES[:9], CYCLES[:9]
    data = [*finite[0], *[100] * 20], [*finite[1], *[">1e12"] * 20]
    exact = call("SN_ALLOWABLE_LIFE", *finite, 290, 0.1, 1 - 0.05 * 0.604)
    assert call("SN_ALLOWABLE_LIFE", *data, 290, 0.1, None, None, None, "knee") == pytest.approx(
        exact, rel=0.05
    )


@pytest.mark.parametrize("model", ["automatic", "random limit"])
def test_bounds_agree_with_each_other_in_any_units_and_order_and_by_counts(model):
    life = call("SN_ALLOWABLE_LIFE", STRESSES, CYCLES, 260, 0.01, None, FAILED, None, model)
    assert life < call("SN_LIFE", STRESSES, CYCLES, 260, 0.01, FAILED, None, model)
    rows = list(zip(*WOEHLER, strict=True))
    distinct = list(dict.fromkeys(rows))[::-1]
    stresses, cycles, failed = map(np.array, zip(*distinct, strict=True))
    other = columns((stresses * 1e6, cycles / 1000))
    counts = [rows.count(row) for row in distinct]
    allowable = call("SN_ALLOWABLE", *other, life / 1000, 0.01, None, failed.tolist(), None, model, counts)
    assert allowable == pytest.approx(260e6, rel=1e-5)
    blocks = [260, 260], [life / 2] * 2, FAILED, None, None, model
    upper = bounds("DAMAGE_FROM_SN", "probability of failure", STRESSES, CYCLES, *blocks)[1]
    assert upper == pytest.approx(0.01, rel=1e-4)


@pytest.mark.parametrize("rule", ["knee", "no knee", "haibach"])
def test_damage_is_miners_sum_on_the_fitted_knee(rule):
    curve, blocks = fit("SN_KNEE", *WOEHLER), ([300, 200], [5e4, 1e6])
    total = call("DAMAGE_MINER", *blocks, curve["slope"], curve["endurance limit"], curve["knee"], rule)
    ours = fit("DAMAGE_FROM_SN", STRESSES, CYCLES, *blocks, FAILED, None, None, None, rule)
    assert [ours["miner sum"], ours["z"]] == pytest.approx(
        [total, math.log10(total) / curve["scatter"]], rel=1e-4
    )


@pytest.mark.parametrize("model", ["line", "knee", "random limit"])
def test_the_life_factor_is_where_the_probability_reaches_that_allowed(model):
    def table(stresses, cycles, probability=None):
        options = FAILED, None, None, model, "haibach", None, None, None, probability
        return {
            row[0]: row[1:] for row in call("DAMAGE_FROM_SN", STRESSES, CYCLES, stresses, cycles, *options)
        }

    factors = table([300, 200], [5, 400], 0.01)["life factor"]
    assert factors[1] < factors[0] < factors[2]
    for factor, column in zip(factors, (0, 2, 1), strict=True):
        reached = table([300, 200], [5 * factor, 400 * factor])["probability of failure"][column]
        assert reached == pytest.approx(0.01, rel=1e-4)
    life = call("SN_ALLOWABLE_LIFE", STRESSES, CYCLES, 280, 0.01, None, FAILED, None, model)
    assert table([280], [10], 0.01)["life factor"][1] == pytest.approx(life / 10, rel=1e-3)


def test_the_life_factor_is_infinite_far_below_the_limit():
    options = FAILED, None, None, "knee", None, None, None, None, 0.1
    assert fit("DAMAGE_FROM_SN", STRESSES, CYCLES, [100], [1e6], *options)["life factor"] == "infinite"


def test_where_the_data_give_no_slope_or_no_limit_it_says_what_to_test():
    assert "near 300" in fit("SN_KNEE", STRESSES[6:], CYCLES[6:], FAILED[6:])["notes"]
    assert "lower stresses, from 225" in refusal("SN_KNEE", STRESSES[:9], CYCLES[:9]).reason
    one_level = [250, 250, 250, 220, 220], [4e5, 6e5, 9e5, ">1e7", ">1e7"]
    assert "near 312, or give the slope" in refusal("SN_KNEE", *one_level).reason
    gap = fit("SN_KNEE", *one_level, None, None, 8)
    assert 220 < gap["endurance limit"] < 250 and "3 or more specimens at each of" in gap["notes"]


def test_a_knee_that_is_only_possible_lowers_the_bound_but_not_the_estimate():
    tests = (STOPPED_EARLY.programme(np.random.default_rng(seed)) for seed in range(50))
    data = next(each for each in map(columns, tests) if 1.5 < fit("SN_MODEL", *each)["knee evidence"] < 7)
    assert fit("SN_MODEL", *data)["model"] == "line"
    asked = *data[:2], 360, 0.5, None, data[2], None
    assert call("SN_ALLOWABLE_LIFE", *asked) < min(
        call("SN_ALLOWABLE_LIFE", *asked, m) for m in ("line", "knee")
    )


def test_the_linked_knee_is_bivariate_normal():
    model = LinkedKnee("lognormal", *np.reshape([10, 1, 0.5, 0, 0.1], (5, 1, 1)))
    expected = stats.multivariate_normal(cov=[[1, LINK], [LINK, 1]]).cdf([0.5, -0.3])
    assert model.probability(0.05, 9.8).item() == pytest.approx(expected, abs=2e-5)


@pytest.mark.parametrize(("distribution", "law"), [("lognormal", stats.norm), ("weibull", stats.gumbel_l)])
@pytest.mark.parametrize(("sigma", "s"), [(0.3, 0.03), (0.01, 0.05), (0.5, 0.001)])
def test_the_random_limit_integral_holds_when_either_scatter_is_tiny(distribution, law, sigma, s):
    score = np.linspace(-8, 8, 200_001)
    gap = np.maximum(250 - 210 * np.exp(s * score), 1e-300)
    z = np.clip((12.2 - 20 + 2 * np.log(gap)) / sigma, -500, 50)
    expected = integrate.simpson(stats.norm.pdf(score) * law.cdf(z), x=score)
    model = RandomLimit(distribution, *np.reshape([20, 2, sigma, math.log(210), s], (5, 1, 1)))
    assert model.probability(math.log(250), 12.2).item() == pytest.approx(expected, rel=1e-4)


def random_limit_reference(stresses, cycles, failed, start):
    """The likelihood by a plain sum over the limit, maximised by a general optimiser."""
    score = np.linspace(-7, 7, 561)[:, None]
    weight = stats.norm.pdf(score[:, 0]) * 0.025

    def cost(p):
        gap = np.maximum(stresses - np.exp(p[3] + p[4] * score), 1e-100)
        z = (np.log(cycles) - p[0] - p[1] * np.log(gap)) / p[2]
        density = np.exp(-z * z / 2) / (p[2] * math.sqrt(2 * math.pi))
        return (
            -np.log(weight @ density[:, failed]).sum() - np.log(weight @ stats.norm.sf(z[:, ~failed])).sum()
        )

    best = least(cost, start)
    return [*best, -cost(best)]


def test_curved_data_get_the_random_limit():
    parts = [CURVED.programme(np.random.default_rng(seed)) for seed in (1, 2)]
    data = [np.concatenate(column) for column in zip(*parts, strict=True)]
    ours = fit("SN_RANDOM_LIMIT", *columns(data))
    expected = random_limit_reference(*data, [21, -2, 0.25, 5.35, 0.04])
    assert [ours[row] for row in ("b0", "b1", "sigma", "mu", "s", "log-likelihood")] == pytest.approx(
        expected, rel=1e-4
    )
    assert fit("SN_MODEL", *columns(data))["model"] == "random limit"
    assert "flattens" in fit("SN_MODEL", *columns(data), None, "knee")["objection"]


def test_the_documented_example_of_the_random_limit():
    example = lookup("SN_RANDOM_LIMIT").example
    stresses, cycles = example.arguments
    data = np.array(stresses), np.array([*cycles[:-1], 1e7]), np.arange(12) < 11
    assert math.exp(random_limit_reference(*data, [20, -2, 0.15, 5.3, 0.04])[3]) == pytest.approx(
        example.expected, rel=1e-5
    )


def test_batches_are_compared_by_the_analysis_of_covariance():
    batches = np.arange(9) % 3 == 0
    x, y = np.log(STRESSES[:9]), np.log(CYCLES[:9])
    squares = [np.linalg.lstsq(np.column_stack([x, x * 0 + 1, *more]), y)[1][0] for more in ((), (batches,))]
    p_value = stats.f.sf(6 * (squares[0] / squares[1] - 1), 1, 6)
    ours = fit("SN_MODEL", STRESSES[:9], CYCLES[:9], None, None, None, None, (1 * batches).tolist())
    assert ours["batches p-value"] == pytest.approx(p_value)


def test_a_curve_that_passes_for_a_knee_still_widens_the_bound():
    stresses, cycles, failed = (column.tolist() for column in CURVED.programme(np.random.default_rng(14)))
    assert fit("SN_MODEL", stresses, cycles, failed)["model"] == "knee"
    arguments = stresses, cycles, 6e5, 0.5, None, failed, None
    automatic, knee, curved = (call("SN_ALLOWABLE", *arguments, m) for m in (None, "knee", "random limit"))
    assert automatic == pytest.approx(curved) and curved < 0.99 * knee
    assert "allow for a curve" in call("BRITTLE_WHY", "SN_ALLOWABLE", *arguments)
