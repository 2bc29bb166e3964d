"""Counts, intervals, proof tests, a known modulus, several sizes, and few failures among many."""

import numpy as np
import pytest
from scipy import optimize, special, stats

from brittle_xl import CellError, call
from brittle_xl.core.stats.observations import Observations
from brittle_xl.core.stats.weibull_conditional import Conditional
from brittle_xl.core.stats.weibull_sizes import size_effect
from tests.coverage.other_data import MODULUS, stopped
from tests.support import bounds, fit, refusal

LIVES, OUTCOMES, COUNTS = [410, 655, 870, 940, 1000], [1, 1, 1, 1, 0], [1, 2, 1, 3, 43]
STEPS = [0, 50, 100, 200, 400], [50, 100, 200, 400, None], [3, 5, 9, 12, 11]
SURVIVORS = [304, 311, 319, 326, 338, 347, 355, 369, 384, 402, 421, 455]
FIBRES, LENGTHS = [3.1, 3.4, 3.7, 3.9, 4.2, 4.6, 2.3, 2.7, 2.9, 3.2, 3.3, 3.7], [10] * 6 + [50] * 6
EARLY = [310, 520, 640, 790, 930]

FORMS = {
    "stopped": {"values": [*EARLY, 1000], "failed": [1] * 5 + [0], "counts": [1] * 5 + [295]},
    "intervals": {"values": [50, 100, 200, 400, ">400"], "counts": STEPS[2], "lower": STEPS[0]},
    "sizes": {"values": FIBRES, "sizes": LENGTHS},
    "proofed": {"values": SURVIVORS, "proof_stress": 300, "proof_tested": True},
    "lightly proofed": {"values": SURVIVORS, "proof_stress": 150},
    "known": {"values": [800] * 6, "failed": [0] * 6, "known_modulus": 2.5},
}


def most_likely(log_likelihood, start):
    found = optimize.minimize(
        lambda p: -log_likelihood(*np.exp(p)), np.log(start), method="Nelder-Mead", tol=1e-11
    )
    return np.exp(found.x), -found.fun


def parameters(table):
    return table["modulus"], table["characteristic strength"]


def same(one, other):
    assert len(one) == len(other)
    for row, twin in zip(one, other, strict=True):
        assert row == [pytest.approx(x) if isinstance(x, float) else x for x in twin]


@pytest.mark.parametrize("outcomes", [OUTCOMES, [1] * 5, [1, 0, 1, 1, 1]])
def test_counts_give_the_results_of_repeated_rows(outcomes):
    counted = {"values": [*LIVES, 77], "failed": [*outcomes, 1], "counts": [*COUNTS, 0]}
    singly = {"values": np.repeat(LIVES, COUNTS).tolist(), "failed": np.repeat(outcomes, COUNTS).tolist()}
    for name in ("WEIBULL_MLE", "WEIBULL_BAND", "FIT_LIVES", "FIT_BAND", "FIT_HISTOGRAM", "FIT_TEST"):
        same(call(name, **counted), call(name, **singly))
    for name, more in (("WEIBULL_ALLOWABLE", {}), ("FIT_ALLOWABLE", {"distribution": "weibull 3p"})):
        assert call(name, **counted, probability=0.1, **more) == pytest.approx(
            call(name, **singly, probability=0.1, **more)
        )
    last = np.cumsum(COUNTS) - 1
    positions = call("WEIBULL_POSITIONS", **singly)
    same(call("WEIBULL_POSITIONS", **counted), [*(positions[i] for i in last), [""]])


def test_counted_fit_matches_scipy():
    data = stats.CensoredData(np.repeat(LIVES[:4], COUNTS[:4]), right=[1000] * 43)
    modulus, _, scale = stats.weibull_min.fit(data, floc=0)
    table = fit("WEIBULL_MLE", LIVES, OUTCOMES, None, COUNTS)
    assert parameters(table) == pytest.approx((modulus, scale), rel=1e-4)
    assert (table["specimens"], table["failures"]) == (50, 7)
    assert call("WEIBULL_MEAN", *parameters(table)) == pytest.approx(
        stats.weibull_min.mean(modulus, scale=scale), rel=1e-4
    )


def test_a_billion_survivors_give_the_exact_limits():
    """Given r failures, 2 m sum(ln(limit / x)) is chi-squared on 2r degrees of freedom."""
    data = [*EARLY, 1000], [1] * 5 + [0], None, [1] * 5 + [1e9]
    total = np.log(1000 / np.array(EARLY)).sum()
    assert bounds("WEIBULL_MLE", "modulus", *data) == pytest.approx(
        stats.chi2.ppf([0.05, 0.95], 10) / (2 * total), rel=1e-4
    )
    assert fit("WEIBULL_MLE", *data)["unbiased modulus"] == pytest.approx(4 / total, rel=1e-4)
    risk = call("WEIBULL_PROBABILITY_BOUND", data[0], 1000, None, data[1], None, data[3])
    assert risk == pytest.approx(stats.gamma.ppf(0.95, 5.5) / 1e9, rel=1e-4)  # Jeffreys's Poisson bound


def test_a_bound_beyond_the_tests_says_so():
    arguments = [*EARLY, 1000], 0.1, None, [1] * 5 + [0], None, [1] * 5 + [295]
    assert "extrapolated beyond the highest value" in call("BRITTLE_WHY", "WEIBULL_ALLOWABLE", *arguments)


@pytest.mark.parametrize(("name", "peer"), [("weibull", stats.weibull_min), ("lognormal", stats.lognorm)])
def test_intervals_match_the_likelihood_written_out(name, peer):
    def log_likelihood(shape, scale):
        return np.log(np.diff(peer.cdf([*STEPS[0], np.inf], shape, scale=scale))) @ STEPS[2]

    (shape, scale), top = most_likely(log_likelihood, [1, 300])
    table = {row[0]: row[1] for row in call("FIT_LIVES", **FORMS["intervals"], distribution=name)}
    assert table["10% life"] == pytest.approx(peer.ppf(0.1, shape, scale=scale))
    assert table["mean life"] == pytest.approx(peer.mean(shape, scale=scale))
    assert table["log-likelihood"] == pytest.approx(top)
    if name == "weibull":
        assert parameters(fit("WEIBULL_INTERVAL", *STEPS)) == pytest.approx((shape, scale))


def test_left_censoring_matches_scipy():
    exact = [168, 181, 197, 204, 219, 236]
    modulus, _, scale = stats.weibull_min.fit(stats.CensoredData(exact, left=[150, 150]), floc=0)
    table = fit("WEIBULL_INTERVAL", [0, 0, *exact], [150, 150, *exact])
    assert parameters(table) == pytest.approx((modulus, scale), rel=1e-4)


def test_narrow_intervals_give_nearly_the_exact_bounds():
    narrow = bounds("WEIBULL_INTERVAL", "10% strength", [x - 0.01 for x in SURVIVORS], SURVIVORS)[0]
    estimate = call("WEIBULL_STRENGTH", 0.1, *parameters(fit("WEIBULL_MLE", SURVIVORS)))
    assert estimate - narrow == pytest.approx(estimate - call("WEIBULL_ALLOWABLE", SURVIVORS, 0.1), rel=0.05)
    values = stats.weibull_min.ppf((np.arange(12) + 0.5) / 12, 10, scale=400)
    moduli = bounds("WEIBULL_INTERVAL", "modulus", (values - 0.01).tolist(), values.tolist())
    assert moduli == pytest.approx(bounds("WEIBULL_MLE", "modulus", values.tolist()), rel=0.01)


@pytest.mark.parametrize(
    ("counts", "label"), [([1, 3, 8], "characteristic strength"), ([1, 2, 3], "10% strength")]
)
def test_coarse_intervals_have_bounds_that_widen_with_the_confidence(counts, label):
    """With so few intervals, a search for a bound can circle and never arrive."""
    data = [260, 280, 300], [280, 300, 320], counts
    levels = 0.8, 0.85, 0.88, 0.9, 0.92, 0.95, 0.99
    lower, upper = np.array([bounds("WEIBULL_INTERVAL", label, *data, level) for level in levels], float).T
    assert (np.diff(lower) < 0).all() and (np.diff(upper) > 0).all()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([0, 100], [100, None], [5, 5]), "one and the same value"),
        (([100, 200], [200, 300], [5, 5]), "one and the same value"),
        (([0, 100, 0, 200], [100, None, 200, None], [8, 2, 2, 8]), "does not rise"),
        (([50, 300], [100, 200]), "lower limit 300"),
        (([50, 100, 200], [100, None, None]), "at least 2 failures"),
    ],
)
def test_intervals_without_an_estimate_are_refused(arguments, words):
    assert words in refusal("WEIBULL_INTERVAL", *arguments).reason


def test_truncated_fit_matches_the_likelihood_written_out():
    failed = np.array([1] * 10 + [0] * 2, dtype=bool)

    def log_likelihood(modulus, scale):
        d = stats.weibull_min(modulus, scale=scale)
        return np.sum(np.where(failed, d.logpdf(SURVIVORS), d.logsf(SURVIVORS)) - d.logsf(270))

    (modulus, scale), _ = most_likely(log_likelihood, [5, 350])
    table = fit("WEIBULL_TRUNCATED", SURVIVORS, 270, failed.tolist())
    assert parameters(table) == pytest.approx((modulus, scale), rel=1e-5)
    after = stats.weibull_min.isf(0.9 * stats.weibull_min.sf(270, modulus, scale=scale), modulus, scale=scale)
    assert table["10% strength after proof"] == pytest.approx(after, rel=1e-5)


def test_a_proof_test_that_breaks_nothing_gives_nearly_the_exact_upper_bound():
    row = "characteristic strength"
    estimate, exact = fit("WEIBULL_MLE", SURVIVORS)[row], bounds("WEIBULL_MLE", row, SURVIVORS)[1]
    upper = bounds("WEIBULL_TRUNCATED", row, SURVIVORS, 20)[1]
    assert upper - estimate == pytest.approx(exact - estimate, rel=0.1)


def test_a_severe_proof_test_bounds_only_the_parts_that_pass_it():
    assert "proof-test the parts" in call("WEIBULL_ALLOWABLE", SURVIVORS, 0.1, proof_stress=300).reason
    assert 300 < call("WEIBULL_ALLOWABLE", probability=0.01, **FORMS["proofed"]) < 304
    assert "below the proof stress" in refusal("WEIBULL_TRUNCATED", SURVIVORS, 305).reason
    crowded = [300, 301, 302, 304, 307, 315, 340, 420]
    assert "crowd" in refusal("WEIBULL_TRUNCATED", crowded, 300).reason
    assert 300 < bounds("WEIBULL_TRUNCATED", "10% strength after proof", crowded, 300)[0] < 301


def test_known_modulus_is_the_chi_squared_bound():
    values = np.array([340, 520, 800, 800, 800.0])
    lower, upper = bounds(
        "WEIBULL_KNOWN_MODULUS", "characteristic strength", values.tolist(), 2.5, [1, 1, 0, 0, 0]
    )
    total = 2 * np.sum(values**2.5)
    assert lower == pytest.approx((total / stats.chi2.ppf(0.95, 6)) ** 0.4)
    assert upper == pytest.approx((total / stats.chi2.ppf(0.05, 4)) ** 0.4)


@pytest.mark.parametrize("n", [1, 6])
def test_known_modulus_needs_no_failure(n):
    scale = 800 * (n / -np.log(0.05)) ** 0.4
    lower, upper = bounds("WEIBULL_KNOWN_MODULUS", "characteristic strength", [">800"] * n, 2.5)
    assert lower == pytest.approx(scale) and isinstance(upper, CellError)
    allowable = call("WEIBULL_ALLOWABLE", [">800"] * n, 0.1, known_modulus=2.5)
    assert allowable == pytest.approx(stats.weibull_min.ppf(0.1, 2.5, scale=scale))


def test_a_modulus_that_the_data_contradict_is_named():
    assert "contradict the known modulus" in fit("WEIBULL_KNOWN_MODULUS", SURVIVORS, 25)["notes"]
    assert fit("WEIBULL_KNOWN_MODULUS", SURVIVORS, 8)["notes"] == ""


def test_pooled_fit_and_size_exponent_match_the_likelihood_written_out():
    def log_likelihood(modulus, scale, exponent=1.0):
        return stats.weibull_min.logpdf(
            FIBRES, modulus, scale=scale / np.power(LENGTHS, exponent / modulus)
        ).sum()

    table = fit("WEIBULL_POOLED", FIBRES, LENGTHS)
    assert parameters(table) == pytest.approx(most_likely(log_likelihood, [8, 5])[0])
    assert table["size exponent"] == pytest.approx(most_likely(log_likelihood, [8, 5, 1])[0][2])
    assert table["size effect"] == "not rejected"


def test_sizes_that_make_no_difference_reject_the_size_effect():
    table = fit("WEIBULL_POOLED", SURVIVORS * 2, [1] * 12 + [20] * 12)
    assert table["size exponent"] == pytest.approx(0, abs=1e-9)
    assert table["size effect"] == "rejected" and "not Weibull's" in table["notes"]


@pytest.mark.parametrize("size", [1e-9, 40, 1e9])
def test_one_size_is_the_plain_fit_in_any_unit(size):
    pooled = call("WEIBULL_ALLOWABLE", SURVIVORS, 0.01, size_ratio=3 * size, sizes=[size] * 12)
    assert pooled == pytest.approx(call("WEIBULL_ALLOWABLE", SURVIVORS, 0.01, size_ratio=3), rel=1e-7)


@pytest.mark.parametrize("form", FORMS)
def test_probability_bound_inverts_the_allowable(form):
    allowable = call("WEIBULL_ALLOWABLE", probability=0.02, size_ratio=3, **FORMS[form])
    bound = call("WEIBULL_PROBABILITY_BOUND", stress=allowable, size_ratio=3, **FORMS[form])
    assert bound == pytest.approx(0.02, rel=1e-5)


@pytest.mark.parametrize("form", FORMS)
def test_units_and_order_change_nothing(form):
    def changed(name, cells):
        if name in ("values", "lower"):
            return [f">{float(x[1:]) * 1e6}" if isinstance(x, str) else x * 1e6 for x in cells[::-1]]
        return cells[::-1] if isinstance(cells, list) else cells * 1e6 if name == "proof_stress" else cells

    other = {name: changed(name, cells) for name, cells in FORMS[form].items()}
    assert call("WEIBULL_ALLOWABLE", probability=0.01, **other) == pytest.approx(
        1e6 * call("WEIBULL_ALLOWABLE", probability=0.01, **FORMS[form]), rel=1e-6
    )


def test_normal_probability_bound_is_the_noncentral_t():
    x = np.array(SURVIVORS, dtype=float)
    t = (x.mean() - 280) / x.std(ddof=1) * 12**0.5
    shift = optimize.brentq(lambda d: stats.nct.cdf(t, 11, d) - 0.95, 0, 20)
    bound = call("FIT_PROBABILITY_BOUND", SURVIVORS, 280, distribution="normal")
    assert bound == pytest.approx(special.ndtr(-shift / 12**0.5), rel=1e-4)


def test_why_names_the_distribution_and_a_failed_check():
    two_kinds = [142, 155, 163, 171, 180, 188, 352, 371, 384, 395, 403, 411, 418, 426, 433, 441, 452, 466]
    why = call("BRITTLE_WHY", "WEIBULL_ALLOWABLE", two_kinds, 0.1)
    assert "rejects the two-parameter Weibull" in why and why.endswith("Weibull distribution")
    clean = stats.weibull_min.ppf((np.arange(20) + 0.5) / 20, 8, scale=300).tolist()
    assert (
        call("BRITTLE_WHY", "WEIBULL_ALLOWABLE", clean, 0.5)
        == "OK. Assumes a two-parameter Weibull distribution"
    )
    why = call("BRITTLE_WHY", "FIT_ALLOWABLE", clean, 0.01)
    assert "Assumes a lognormal" in why and "a Weibull distribution fits these data better" in why
    assert "FIT_ALLOWABLE takes a lognormal" in call("BRITTLE_WHY", "FIT_PVALUE", clean)


def test_a_run_out_at_zero_adds_nothing_and_a_failure_there_is_refused():
    values, failed = [0, 120, 260, 340, 410, 500], [0, 1, 1, 1, 1, 0]
    modulus, _, scale = stats.weibull_min.fit(stats.CensoredData(values[1:5], right=[500]), floc=0)
    assert parameters(fit("WEIBULL_MLE", values, failed)) == pytest.approx((modulus, scale), rel=1e-4)
    assert "row 1 is 0" in refusal("WEIBULL_MLE", values).reason


def test_the_size_exponent_allows_for_a_proof_test():
    def log_likelihood(modulus, scale, exponent):
        d = stats.weibull_min(modulus, scale=scale / np.power(LENGTHS, exponent / modulus))
        return np.sum(d.logpdf(FIBRES) - d.logsf(2.1))

    effect = size_effect(Observations.of(FIBRES, sizes=LENGTHS, proof=2.1))
    assert effect.exponent.estimate == pytest.approx(most_likely(log_likelihood, [8, 5, 1])[0][2])


@pytest.mark.parametrize(("n", "expected"), [(10, 7), (30, 5), (1500, 6)])
def test_the_unbiased_modulus_of_a_fixed_stop_has_the_true_mean(n, expected):
    """500 samples give a standard error of 2% to 3%. Uncorrected, the means are 13% to 25% low."""
    generator, draw = np.random.default_rng(n), stopped(n, expected)
    samples = filter(None, (draw(generator) for _ in range(500)))
    moduli = [Conditional.of(s.values, s.failed, s.counts).unbiased_modulus() for s in samples]
    assert np.mean(moduli) == pytest.approx(MODULUS, rel=0.08)
