"""Few failures among many, intervals, proof tests, a known modulus and several sizes.

The true modulus is 10 and the true characteristic strength 1. Each end of each interval is judged by itself.
An upper bound on the probability of failure is the inverse of a lower bound on a strength, and holds with it.
"""

from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from brittle_xl.core.stats.fit_tests import goodness_of_fit
from brittle_xl.core.stats.observations import Observations
from brittle_xl.core.stats.quantile_bounds import bound_of
from brittle_xl.core.stats.weibull import log_risk
from brittle_xl.core.stats.weibull_model import plain_sample, weibull_model
from brittle_xl.core.stats.weibull_sizes import size_effect
from tests.coverage.distributions import family

MODULUS = 10
BAND = 0.935, 0.975
LEVELS = {"lower": 0.05, "upper": 0.95}
LOG_RISKS = {"1% strength": log_risk(0.01), "10% strength": log_risk(0.1), "characteristic strength": 0.0}
W = np.array(list(LOG_RISKS.values()))
TRUTH = np.exp(W / MODULUS)


def label(name, side, quantity):
    return f"{name}, {side} bound on the {quantity}"


def ends(name, design, draw, runs, truth=TRUTH, quantities=(*LOG_RISKS, "modulus"), **options):
    """``draw`` gives None for a sample that is left out."""

    def outcomes(generator):
        data, held = draw(generator), {}
        if data is None:
            return held
        model = weibull_model(data, **options)
        for (side, level), modulus in zip(
            LEVELS.items(), model.modulus_bound(np.array([0.05, 0.95])), strict=True
        ):
            with np.errstate(over="ignore"):
                below = [*(model.strength_bound(W, level) <= truth), modulus <= MODULUS]
            for quantity, is_below in zip((*LOG_RISKS, "modulus"), below, strict=True):
                held[label(name, side, quantity)] = is_below == (side == "lower")
        return held

    bounds = {label(name, side, quantity): (0.95, BAND) for side in LEVELS for quantity in quantities}
    return family(design, outcomes, bounds, runs)


def fit_check(design, draw):
    """The test runs on an equivalent plain sample, so it need only reject no more often than stated."""
    name = "FIT_TEST on another form of data, not rejected"

    def outcomes(generator):
        data = plain_sample(draw(generator))
        tests = goodness_of_fit(data.values, data.failed, "weibull", 0.05, data.counts)
        return {name: tests.outcomes["anderson-darling"].p_value > 0.05}

    return family(design, outcomes, {name: (0.95, (0.935, 1.0))}, 1000)


def weibull_at(probability):
    return np.exp(log_risk(probability) / MODULUS)


def stopped(n, expected, quantile=weibull_at, fewest=3):
    def draw(generator):
        r = generator.binomial(n, expected / n)
        values = quantile(expected / n * np.append(generator.random(r), 1.0))
        return Observations.of(values, [1] * r + [0], [1] * r + [n - r]) if r >= fewest else None

    return draw


def few_failures(n, expected, runs=3000):
    design = f"{n:,} specimens stopped at a stress, {expected:g} failures expected, at least 3 found"
    return ends("Fixed stop", design, stopped(n, expected), runs)


def staggered(generator):
    values, limits = generator.weibull(MODULUS, 200), 0.72 * generator.weibull(8, 200)
    return (
        Observations(np.minimum(values, limits), values <= limits) if np.sum(values <= limits) > 2 else None
    )


def lognormal(design, draw, runs):
    z = ndtri([0.01, 0.1])
    labels = [label("Lognormal", side, life) for side in LEVELS for life in ("1% life", "10% life")]

    def outcomes(generator):
        if (data := draw(generator)) is None:
            return {}
        lower, upper = (bound_of("lognormal", data, level)(z) for level in LEVELS.values())
        return dict(zip(labels, [*(lower <= np.exp(z)), *(np.exp(z) <= upper)], strict=True))

    return family(design, outcomes, dict.fromkeys(labels, (0.95, BAND)), runs)


def lognormal_at(probability):
    return np.exp(ndtri(probability))


def inspected(n, shares, quantile=weibull_at):
    """Inspections by which those shares are expected to have failed."""
    edges = quantile(np.array(shares))

    def draw(generator):
        counts = generator.multinomial(n, np.diff([0, *shares, 1]))
        return Observations.of([*edges, edges[-1]], [1] * edges.size + [0], counts, [0, *edges])

    return draw


def left_censored(generator):
    values, floor = generator.weibull(MODULUS, 15), weibull_at(0.25)
    return Observations.of(np.maximum(values, floor), lower=np.where(values < floor, 0.0, np.nan))


def proof_test(n, lost, runs, limit=np.inf):
    risk = -np.log1p(-lost)

    def draw(generator):
        risks = generator.standard_exponential(n)
        values = (risk + np.minimum(risks, limit)) ** (1 / MODULUS)
        return Observations.of(values, risks <= limit, proof=risk ** (1 / MODULUS))

    design = f"{n} survivors of a proof test that breaks {lost:.0%}"
    design += ", stopped at a stress" if limit < np.inf else ""
    after = (risk + np.exp(W)) ** (1 / MODULUS)
    return [
        *ends("WEIBULL_TRUNCATED", design, draw, runs),
        *ends(
            "WEIBULL_TRUNCATED after proof",
            design,
            draw,
            runs,
            truth=after,
            quantities=[*LOG_RISKS][:2],
            proofed=True,
        ),
        *fit_check(design, draw),
    ]


def known(n, expected):
    design = f"{n} specimens stopped at a stress, {expected:g} failures expected"
    draw = stopped(n, expected, fewest=0)
    return ends(
        "WEIBULL_KNOWN_MODULUS",
        design,
        draw,
        4000,
        quantities=["10% strength"],
        modulus=MODULUS,
    )


def pooled(each, sizes, runs, limit=np.inf):
    size = np.repeat(np.array(sizes, dtype=float), each)

    def draw(generator):
        values = generator.weibull(MODULUS, size.size) / size ** (1 / MODULUS)
        return Observations.of(np.minimum(values, limit), values <= limit, sizes=size)

    design = f"{each} specimens of each of the sizes {sizes}" + (
        ", stopped at a stress" if limit < np.inf else ""
    )
    test = "WEIBULL_POOLED, size effect not rejected"
    return [
        *ends("WEIBULL_POOLED", design, draw, runs),
        *fit_check(design, draw),
        *family(
            design,
            lambda generator: {test: size_effect(draw(generator)).p_value > 0.05},
            {test: (0.95, BAND)},
            runs,
        ),
    ]


STUDIES = [
    *few_failures(5, 3.5),
    *few_failures(10, 7),
    *few_failures(30, 5),
    *few_failures(30, 10),
    *few_failures(60, 6),
    *few_failures(200, 8),
    *few_failures(1500, 5),
    *few_failures(1500, 10),
    *ends("Fixed stop", "200 specimens withdrawn at scattered stresses, about 10 failures", staggered, 2000),
    *lognormal(
        "200 specimens stopped at a life, 8 failures expected, at least 3 found",
        stopped(200, 8, lognormal_at),
        1500,
    ),
    *ends(
        "WEIBULL_INTERVAL",
        "40 specimens, 4 inspections, 30% survive",
        inspected(40, [0.08, 0.2, 0.42, 0.7]),
        2000,
    ),
    *ends(
        "WEIBULL_INTERVAL",
        "15 specimens, 7 load steps",
        inspected(15, [0.03, 0.09, 0.22, 0.45, 0.75, 0.96, 0.9999]),
        2000,
    ),
    *ends(
        "WEIBULL_INTERVAL",
        "300 specimens, 5 inspections, 95% survive",
        inspected(300, [0.003, 0.01, 0.02, 0.035, 0.05]),
        2000,
    ),
    *ends("WEIBULL_INTERVAL", "15 specimens, a quarter broke below a floor", left_censored, 2000),
    *lognormal(
        "40 specimens, 4 inspections, 30% survive", inspected(40, [0.08, 0.2, 0.42, 0.7], lognormal_at), 2000
    ),
    *fit_check("40 specimens, 4 inspections, 30% survive", inspected(40, [0.08, 0.2, 0.42, 0.7])),
    *fit_check("15 specimens, a quarter broke below a floor", left_censored),
    *proof_test(12, 0.5, 2000),
    *proof_test(30, 0.1, 2000),
    *proof_test(20, 0.2, 2000, limit=1.0),
    *proof_test(10, 0.05, 2000),
    *known(10, 7),
    *known(100, 20),
    *known(6, 1),
    *pooled(6, (1, 5), 2000),
    *pooled(10, (0.2, 1, 5), 2000, limit=0.95),
]

_AT_THE_LIMIT = "This quantile lies near the limit, where only tests with under 3 failures could be unsafe."
_MISSED = {
    "lower bound on the characteristic strength | 5 specimens": _AT_THE_LIMIT,
    "lower bound on the 10% strength | 60 specimens": _AT_THE_LIMIT,
    "lower bound on the 1% strength | 1,500 specimens stopped at a stress, 5 ": _AT_THE_LIMIT,
    "lower bound on the 10% strength | 6 specimens stopped": (
        "With one failure expected, the chi-squared bound is safe even when none is found."
    ),
}
STUDIES = [
    replace(study, missed=next((why for part, why in _MISSED.items() if part in study.key), ""))
    for study in STUDIES
]
