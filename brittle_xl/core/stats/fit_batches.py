"""Whether two batches follow the same two-parameter Weibull distribution, and if not, how they differ."""

import functools
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from brittle_xl.core.arrays import FloatArray
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.stats import weibull
from brittle_xl.core.stats.censoring import Pattern, ordered_failures, upper_tail
from brittle_xl.core.stats.fit_null import TOLERANCE, check_significance
from brittle_xl.core.stats.interval import Interval, tails
from brittle_xl.core.stats.location_scale import extreme_log_likelihood, fit_extreme

FEWEST = 3
SAMPLES = 20_000


@dataclass(frozen=True)
class Comparison:
    """The fits of the ``first`` and ``second`` batch, and the test of their difference with its ``p_value``.

    ``statistic`` is twice the log-likelihood ratio of two fits to one. ``modulus_ratio`` and ``scale_ratio``
    are first over second; ``modulus_p`` and ``scale_p`` are the p-values of a ratio of 1.
    """

    first: weibull.WeibullFit
    second: weibull.WeibullFit
    statistic: float
    p_value: float
    modulus_ratio: Interval
    modulus_p: float
    scale_ratio: Interval
    scale_p: float


def _likelihood_ratio(
    batches: list[tuple[FloatArray, FloatArray, FloatArray]], tolerance: float
) -> tuple[FloatArray, FloatArray]:
    """The statistic, and each batch's location and scale, from their logarithms and counts."""
    y, failing, leaving = (np.concatenate(parts, axis=-1) for parts in zip(*batches, strict=True))
    fits = [fit_extreme(*batch, tolerance) for batch in batches]
    apart = sum(extreme_log_likelihood(*batch[:2], *fit) for batch, fit in zip(batches, fits, strict=True))
    return 2 * (
        apart - extreme_log_likelihood(y, failing, *fit_extreme(y, failing, leaving, tolerance))
    ), np.array(fits)


@functools.lru_cache(maxsize=32)
def _null(first: Pattern, second: Pattern) -> tuple[FloatArray, FloatArray]:
    """The same for two batches of unit Weibull specimens."""
    batches = [
        (np.log(np.concatenate(list(pattern.simulate(SAMPLES, stream)))), pattern.failing, pattern.leaving)
        for stream, pattern in enumerate((first, second))
    ]
    statistic, fits = _likelihood_ratio(batches, TOLERANCE)
    return np.sort(statistic), fits


def _enlarged(errors: FloatArray, ratio: float) -> FloatArray:
    """Errors for ``ratio`` times the failures: bias falls in proportion, and scatter as the root."""
    bias = errors.mean()
    return bias / ratio + (errors - bias) / math.sqrt(ratio)


def _inference(estimate: float, errors: FloatArray, significance: float) -> tuple[Interval, float]:
    """From a logarithm and the distribution of its error: the ratio with bounds, and the p-value of 1."""
    errors = np.sort(errors)
    with np.errstate(over="ignore"):
        lower, upper = np.exp(estimate - np.quantile(errors, tails(1 - significance)[::-1])).tolist()
    p_value = 2 * min(upper_tail(errors, estimate), upper_tail(-errors[::-1], -estimate))
    return Interval(math.exp(estimate), lower, upper), min(p_value, 1.0)


def compare(
    first: ArrayLike,
    second: ArrayLike,
    first_failed: ArrayLike | None = None,
    second_failed: ArrayLike | None = None,
    significance: float = 0.05,
) -> Comparison:
    """A likelihood-ratio test of the whole, and bounds at 1 - ``significance`` on each parameter's ratio.

    ``first`` and ``second`` are strengths or lives in the same unit. ``first_failed`` and ``second_failed``
    are False for a run-out; by default all failed.

    The test and the moduli use exact pivots. The characteristic strengths do not assume equal moduli: their
    difference is studentised, as in Welch's test, and simulated at the fitted moduli.
    """
    check_significance(significance)
    samples = [weibull.checked_sample(first, first_failed), weibull.checked_sample(second, second_failed)]
    fits = [weibull.fit(*sample) for sample in samples]
    reason = f"each batch needs at least {FEWEST} failures; test more"
    require(min(fit.failures for fit in fits) >= FEWEST, reason, NoEstimateError)
    # The simulation runs in a fixed order, so that swapping the batches only inverts the ratios.
    patterns = [ordered_failures(*sample)[1].miniature() for sample in samples]
    keys = [(p.at_risk.tolist(), p.beyond, fit.modulus) for p, fit in zip(patterns, fits, strict=True)]
    order = slice(None, None, 1 if keys[0] <= keys[1] else -1)
    null, simulated = _null(*patterns[order])
    locations, log_scales = np.array(
        [
            [_enlarged(errors, fit.failures / pattern.failures) for errors in (location, np.log(scale))]
            for (location, scale), fit, pattern in zip(simulated[order], fits, patterns, strict=True)
        ]
    ).swapaxes(0, 1)
    logs = [
        (weibull.log_ratio(x, fits[0].scale), broke.astype(float), np.ones(x.size)) for x, broke in samples
    ]
    statistic = max(float(_likelihood_ratio(logs, 1e-9)[0]), 0.0)
    moduli = np.array([[fit.modulus] for fit in fits])
    scales = np.exp(log_scales) / np.exp(log_scales).mean(axis=1, keepdims=True)
    errors = locations / (moduli * np.exp(log_scales).mean(axis=1, keepdims=True))
    variances = errors.var(axis=1, keepdims=True)
    studentised = (errors[0] - errors[1]) * np.sqrt(variances.sum() / (variances * scales**2).sum(axis=0))
    return Comparison(
        fits[0],
        fits[1],
        statistic,
        upper_tail(null, statistic),
        *_inference(math.log(fits[0].modulus / fits[1].modulus), log_scales[1] - log_scales[0], significance),
        *_inference(math.log(fits[0].scale) - math.log(fits[1].scale), studentised, significance),
    )
