"""Batches and the weak tail. The published figures are in tests/validation/basis_values.py."""

import numpy as np
import pytest
from scipy import stats

from brittle_xl import call
from brittle_xl.core.stats.weak_tail import tail_p_value
from brittle_xl.core.stats.weibull_batches import batch_allowable
from brittle_xl.core.stats.weighted_chi_squared import exceeds
from tests.coverage.batches import true_strength, weibull_sample
from tests.support import fit, refusal
from tests.validation.basis_values import ETW, batched

VALUES, BATCHES = batched(
    "512 498 525 507 519",
    "471 486 463 479 490",
    "538 551 529 544 533",
    "502 489 495 511 484",
    "520 531 509 526 515",
)
TWO_POPULATIONS = [142, 155, 163, 171, 180, 188, 352, 371, 384, 395, 403, 411, 418, 426, 433, 441, 452, 466]


def why(*arguments):
    return call("BRITTLE_WHY", "FIT_BASIS", *arguments)


def test_batches_that_differ_give_the_anova_basis():
    groups = np.reshape(VALUES, (5, 5))
    table = fit("FIT_BATCHES", VALUES, BATCHES)
    assert table["verdict"] == "differ"
    assert table["F p"] == pytest.approx(stats.f_oneway(*groups).pvalue)
    assert table["Levene p"] == pytest.approx(stats.levene(*groups).pvalue)
    assert call("FIT_BASIS", VALUES, 0.1, None, None, BATCHES) == pytest.approx(428.74, abs=0.005)
    assert "Assumes normal scatter within and between" in why(VALUES, 0.1, None, None, BATCHES)
    assert "pools them" in why(VALUES, 0.1, None, "normal", BATCHES)


def test_the_anova_method_says_that_it_needs_more_than_three_batches():
    assert "understates" in why(VALUES[:15], 0.1, None, "anova", BATCHES[:15])
    assert "understates" not in why(VALUES, 0.1, None, "anova", BATCHES)


def test_like_batches_and_a_single_batch_are_pooled():
    pooled = call("WEIBULL_ALLOWABLE", ETW[0], 0.1)
    for batches in (ETW[1], ["a"] * 22, list(range(22)), None):
        assert call("FIT_BASIS", ETW[0], 0.1, None, None, batches) == pytest.approx(pooled)


def test_a_part_is_allowed_no_more_than_the_basis_value_of_its_batches():
    part = call(
        "WEIBULL_PART_ALLOWABLE", VALUES, [0.1, 0.01, 0.001], None, 1, None, None, None, None, BATCHES
    )
    assert np.all(np.array(part[:2]) <= call("FIT_BASIS", VALUES, [0.1, 0.01], None, None, BATCHES))
    assert part[2] < part[1]


def test_run_outs_take_the_log_rank_test_and_the_weibull_model():
    values, failed = np.minimum(VALUES, 540).tolist(), (np.array(VALUES) < 540).tolist()
    table = fit("FIT_BATCHES", values, BATCHES, failed)
    assert table["verdict"] == "differ" and table["method"].startswith("log-rank")
    assert call("FIT_BASIS", values, 0.1, None, None, BATCHES, failed) < call(
        "WEIBULL_ALLOWABLE", values, 0.1, None, failed
    )
    assert "in each batch" in why(values, 0.1, None, None, BATCHES, failed)


def test_many_weibull_batches_give_the_true_strength():
    values, batches, _ = weibull_sample(np.random.default_rng(2), 400, 10, 0.2)
    assert batch_allowable(values, batches, 1e-4, 0.5, None, 30) == pytest.approx(
        true_strength(1e-4, 0.2, 30), rel=0.05
    )


@pytest.mark.parametrize("method", ["automatic", "weak tail", "distribution-free", "normal", "lognormal"])
def test_unit_and_order_do_not_matter(method):
    scaled, names = [1e6 * value for value in VALUES[::-1]], [f"lot {9 - batch}" for batch in BATCHES[::-1]]
    assert call("FIT_BASIS", scaled, 0.01, None, method, names) == pytest.approx(
        1e6 * call("FIT_BASIS", VALUES, 0.01, None, method, BATCHES)
    )


def test_the_weak_tail_value_is_that_of_a_test_stopped_at_a_third():
    ninth = sorted(VALUES)[8]
    stopped = call(
        "WEIBULL_ALLOWABLE", [min(v, ninth) for v in VALUES], 0.01, None, [v <= ninth for v in VALUES]
    )
    assert call("FIT_BASIS", VALUES, 0.01, None, "weak tail") == pytest.approx(stopped)


def test_a_distribution_free_value_is_the_weakest_of_29_or_299_and_scales_by_the_weakest_link():
    for n, probability in ((29, 0.1), (299, 0.01)):
        values = list(range(100, 100 + n))
        assert call("FIT_BASIS", values, probability, None, "distribution-free") == 100
        assert call("FIT_BASIS", values[:-1], probability, None, "distribution-free") < 100
    assert call(
        "FIT_BASIS", VALUES, 1 - 0.99**7, None, "distribution-free", None, None, None, 7
    ) == pytest.approx(call("FIT_BASIS", VALUES, 0.01, None, "distribution-free"))


def test_weak_specimens_are_noticed_and_a_failed_check_is_named():
    line = stats.weibull_min(10, scale=700).ppf((np.arange(30) + 0.5) / 30)
    assert tail_p_value(line) > 0.4 and tail_p_value(line * [0.65, 0.8, *[1] * 28]) < 0.05
    assert "rejects the two-parameter Weibull" in why(TWO_POPULATIONS, 0.1)


@pytest.mark.parametrize("point", [0.3, 1.0, 2.5, 6.0])
def test_the_tail_of_a_weighted_sum_is_that_of_an_f_ratio(point):
    weights = np.append(np.full(3, 1 / 3), np.full(8, -point / 8))
    assert exceeds(weights, 2, 0.0) == pytest.approx(stats.f(6, 16).sf(point), rel=0.01)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((VALUES, 0.1, None, "anova"), "needs batches"),
        ((VALUES[5:15], 0.01, None, None, BATCHES[5:15]), "test more batches"),
        ((VALUES, 0.1, None, None, [*BATCHES[:-1], None]), "no partner"),
        (([5, 5, 5], 0.1, None, "distribution-free"), "all equal"),
    ],
)
def test_refusals_say_what_to_change(arguments, words):
    assert words in refusal("FIT_BASIS", *arguments).reason
