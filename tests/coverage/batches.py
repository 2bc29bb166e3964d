"""Basis values and allowables with scatter between batches, and the test of the batches."""

import functools
from statistics import NormalDist

import numpy as np
from scipy.optimize import brentq

from brittle_xl import call
from brittle_xl.core.errors import NoEstimateError
from brittle_xl.core.stats.basis import anova_basis
from brittle_xl.core.stats.batches import SIGNIFICANCE, compare_batches
from brittle_xl.core.stats.weibull_batches import batch_allowable
from tests.coverage.origins import LIMITS, SIZES
from tests.coverage.study import Study, with_misses

MODULUS = 10


def normal_sample(generator, k, n, share):
    """A mean of 100 and a standard deviation of 5, with that share of the variance between batches."""
    between, within = generator.normal(size=k).repeat(n), generator.normal(size=k * n)
    return 100 + 5 * (share**0.5 * between + (1 - share) ** 0.5 * within), np.arange(k).repeat(n)


def normal_study(bound, basis, probability, k, n, share, quick=0):
    truth = NormalDist(100, 5).inv_cdf(probability)

    def trial(generator):
        value = basis(*normal_sample(generator, k, n, share), probability)
        return bool(value <= truth) if isinstance(value, float) else None

    design = f"{k} normal batches of {n}, {share:.0%} of the variance between them"
    letter = "B" if probability == 0.1 else "A"
    return Study(f"{bound}, {letter}-basis", design, 0.95, trial, LIMITS, runs=2000, quick=quick)


def automatic(values, batches, probability):
    return call("FIT_BASIS", values.tolist(), probability, None, None, batches.tolist())


def weibull_sample(generator, k, n, spread, stop=np.inf):
    values = np.exp(spread * generator.normal(size=k)).repeat(n) * generator.weibull(MODULUS, k * n)
    return np.minimum(values, stop), np.arange(k).repeat(n), values <= stop


def true_strength(probability, spread, ratio):
    z, weights = np.polynomial.hermite_e.hermegauss(120)
    risks = ratio * np.exp(-MODULUS * spread * z)
    return brentq(lambda x: -np.expm1(-risks * x**MODULUS) @ weights / weights.sum() - probability, 1e-3, 2)


def weibull_study(k, n, spread, stop=np.inf, quick=0):
    truth = functools.cache(lambda: true_strength(0.001, spread, SIZES["volume"](MODULUS)))

    def trial(generator):
        values, batches, failed = weibull_sample(generator, k, n, spread, stop)
        try:
            return bool(batch_allowable(values, batches, 0.001, 0.95, failed, SIZES["volume"]) <= truth())
        except NoEstimateError:
            return None

    design = f"{k} Weibull batches of {n}, {spread:.0%} scatter between them"
    design += ", a quarter run out" if stop < np.inf else ""
    return Study("Weibull batches, a beam at 0.001", design, 0.95, trial, LIMITS, runs=1500, quick=quick)


def automatic_study(k, n, spread, accept=LIMITS):
    truth = functools.cache(lambda: true_strength(0.1, spread, 1.0))

    def trial(generator):
        value = automatic(*weibull_sample(generator, k, n, spread)[:2], 0.1)
        return bool(value <= truth()) if isinstance(value, float) else None

    design = f"{k} Weibull batches of {n}, {spread:.0%} scatter between them"
    return Study("FIT_BASIS, automatic, B-basis", design, 0.95, trial, accept, runs=2000)


def pooling_study(k, n, stop):
    def trial(generator):
        return compare_batches(*weibull_sample(generator, k, n, 0, stop)).p_value > SIGNIFICANCE

    design = f"{k} like batches of {n}" + (", a quarter run out" if stop < np.inf else "")
    return Study("FIT_BATCHES shows no difference at 2.5%", design, 0.975, trial, (0.965, 0.995), runs=2000)


STUDIES = [
    *(
        normal_study("FIT_BASIS, anova", anova_basis, probability, k, n, share, 200 * (k == 5))
        for probability in (0.1, 0.01)
        for k, n, share in ((3, 6, 0.5), (5, 5, 0.3), (5, 5, 0.9), (10, 3, 0.5))
    ),
    # The test may miss a difference, and the batches are then pooled.
    *(
        normal_study("FIT_BASIS, automatic", automatic, 0.1, k, n, share)
        for k, n, share in ((3, 6, 0.5), (5, 5, 0.3), (5, 5, 0.9))
    ),
    automatic_study(3, 10, 0),
    automatic_study(5, 6, 0.1),
    # With so few batches the test often misses the difference, so the pooled model is used and is wrong.
    *(automatic_study(k, n, 0.15, accept=None) for k, n in ((2, 10), (3, 6))),
    weibull_study(5, 6, 0.1, quick=60),
    weibull_study(10, 5, 0.2),
    weibull_study(3, 10, 0.15),
    weibull_study(6, 8, 0.1, 1.06),
    *(pooling_study(k, n, stop) for k, n in ((3, 6), (10, 3)) for stop in (np.inf, 1.03)),
]

_BEAM = "Weibull batches, a beam at 0.001 | "
STUDIES = with_misses(
    STUDIES,
    {
        "The handbook's factor is too small with only 3 batches. The notes of this named method say so.": [
            f"FIT_BASIS, anova, {letter}-basis | 3 normal batches of 6, 50% of the variance between them"
            for letter in "AB"
        ],
        "Batches that are pooled get the Weibull bound, which is cautious for normal data.": [
            "FIT_BASIS, automatic, B-basis | 5 normal batches of 5, 30% of the variance between them"
        ],
        "The bound is cautious with few batches, or with run-outs.": [
            _BEAM + "3 Weibull batches of 10, 15% scatter between them",
            _BEAM + "6 Weibull batches of 8, 10% scatter between them, a quarter run out",
        ],
    },
)
