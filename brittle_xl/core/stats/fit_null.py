"""Samples simulated from a fitted distribution and fitted again, for p-values that allow for the fitting.

With two parameters the result depends only on the censoring pattern. With three it depends a little on the
shape, so the fitted one is used: a parametric bootstrap, conditional on whether the threshold stops at 0.
"""

import functools
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from brittle_xl.core.arrays import FloatArray
from brittle_xl.core.errors import require
from brittle_xl.core.stats import ranks
from brittle_xl.core.stats.censoring import Pattern
from brittle_xl.core.stats.distributions import (
    THREE_PARAMETER,
    Distribution,
    is_normal,
    standard_at_risk,
    standard_probability,
)
from brittle_xl.core.stats.location_scale import fit_extreme, fit_normal
from brittle_xl.core.stats.weibull import log_risk
from brittle_xl.core.stats.weibull_3p import likelihood_slope

BOOTSTRAP_SAMPLES = 5_000
LEAST_SIGNIFICANCE = 0.001
TOLERANCE = 1e-2
"""Newton steps this small leave an error of 1e-4 standard deviations, which no p-value shows."""

_BLOCKS = 32
_MOST_KEPT = 2_000_000
_FAR = 10.0
"""A simulated threshold, in scales, that is too far above 0 to be held there."""


def check_significance(significance: float) -> None:
    """Refuse a ``significance`` (the risk of rejecting a true model) that the simulations cannot give."""
    reason = f"significance must lie between {LEAST_SIGNIFICANCE} and 0.5, such as 0.05"
    require(LEAST_SIGNIFICANCE <= significance <= 0.5, reason)


@dataclass(frozen=True)
class Null:
    """What a null distribution depends on, besides the pattern; rounded, so that simulations are reused.

    ``name`` is that of the distribution. With three parameters, ``shape`` is 1/modulus, and ``held`` says
    that the threshold stopped at 0.
    """

    name: str
    shape: float = 0.0
    held: bool = False

    @classmethod
    def of(cls, fitted: Distribution) -> "Null":
        """The null distribution for a test of the ``fitted`` distribution."""
        if fitted.name not in THREE_PARAMETER:
            return cls("normal" if is_normal(fitted.name) else "weibull")
        return cls(fitted.name, min(max(round(fitted.scale, 1), 0.05), 3.0), fitted.threshold == 0)

    def samples(self, pattern: Pattern) -> int:
        """How many samples to simulate for this ``pattern`` of censoring."""
        return BOOTSTRAP_SAMPLES if self.shape else pattern.samples


@dataclass(frozen=True)
class Refits:
    """Simulated ``failures``, a sample a row, each with its own ``location``, ``scale`` and ``threshold``.

    The fits are as in `Distribution`, and nothing has a unit. With two parameters the failures are values of
    y. ``values`` are on the scale of the failures, a row for each sample, and ``name`` is that of the
    distribution.
    """

    failures: FloatArray
    location: FloatArray
    scale: FloatArray
    threshold: FloatArray | None = None

    def standardised(self, values: FloatArray) -> FloatArray:
        y = values if self.threshold is None else np.log(values - self.threshold[:, None])
        return (y - self.location[:, None]) / self.scale[:, None]

    def probability(self, name: str, values: FloatArray) -> FloatArray:
        return standard_probability(name, self.standardised(values))


def simulated_z(name: str, pattern: Pattern, samples: int) -> Iterable[FloatArray]:
    """That many ``samples`` with this ``pattern`` of censoring, as z for the distribution called ``name``.

    A sheet's tests of fit, threshold and outliers all ask for the same samples, so the latest are kept.
    """
    kept = samples * pattern.rates.size <= _MOST_KEPT
    return (_kept_z if kept else _z)(name, pattern, samples)


def _z(name: str, pattern: Pattern, samples: int) -> Iterator[FloatArray]:
    """Stored by column: numpy is far quicker along thousands of samples than along a few dozen specimens."""
    return (np.asfortranarray(standard_at_risk(name, risks)) for risks in pattern.simulate(samples))


@functools.lru_cache(maxsize=1)
def _kept_z(name: str, pattern: Pattern, samples: int) -> tuple[FloatArray, ...]:
    return tuple(_z(name, pattern, samples))


def refits(null: Null, pattern: Pattern, samples: int) -> Iterator[Refits]:
    """That many ``samples`` from the ``null`` distribution with this ``pattern`` of censoring, each fitted.

    A sample is left out unless, like the real one, it has an estimate with its threshold held or not.
    """
    r = pattern.failures
    if not null.shape:
        fit = fit_normal if null.name == "normal" else fit_extreme
        for y in simulated_z(null.name, pattern, samples):
            yield Refits(y[:, :r], *fit(y, pattern.failing, pattern.leaving, TOLERANCE))
        return
    for risks in pattern.simulate(samples):
        x = risks**null.shape + (0.0 if null.held else _FAR)
        fits = _likelihood(x, pattern) if null.name == "weibull 3p" else _line(x[:, :r], pattern)
        alike = np.isfinite(fits[0]) & ((fits[2] < 1e-9 * x[:, 0]) == null.held)
        yield Refits(x[alike, :r], *fits[:, alike])


def _blocks(x: FloatArray, pattern: Pattern) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Neighbouring failures pooled at their mean, except in the tails. The fit hardly changes."""
    r = pattern.failures
    if r <= _BLOCKS:
        return x, pattern.failing, pattern.leaving
    starts = np.round(r * np.sin(np.linspace(0, math.pi / 2, _BLOCKS)) ** 2).astype(int)
    starts = np.union1d(starts, [1, 2, r - 1])
    starts = starts[starts < x.shape[1]]
    failing, leaving = np.add.reduceat([pattern.failing, pattern.leaving], starts, axis=1)
    return np.add.reduceat(x, starts, axis=1) / np.diff(starts, append=x.shape[1]), failing, leaving


def _likelihood(x: FloatArray, pattern: Pattern) -> FloatArray:
    """Location, scale and threshold: narrow each row's gap until its likelihood turns down."""
    x, failing, leaving = _blocks(x, pattern)
    least, excess = x[:, 0], x - x[:, :1]
    peak = np.full(least.size, np.nan)
    rows, gap = np.arange(least.size), least
    last_gap, last_slope = gap, np.full(least.size, np.inf)
    while rows.size:
        slope, _, scale = likelihood_slope(np.log1p(excess[rows] / gap[:, None]), failing, leaving, TOLERANCE)
        slope /= scale  # nearly linear in the logarithm of the gap
        turned = slope <= 0
        back = slope[turned] / (slope[turned] - last_slope[turned])
        peak[rows[turned]] = gap[turned] * (last_gap[turned] / gap[turned]) ** back
        going = ~turned & (scale < 1)
        rows, last_gap, last_slope = rows[going], gap[going], slope[going]
        gap = np.minimum(last_gap / 1.8, 2 * excess[rows, -1])
    found = np.isfinite(peak)
    fits = np.full((3, least.size), np.nan)
    y = np.log(excess[found] + peak[found, None])
    fits[:, found] = *fit_extreme(y, failing, leaving, TOLERANCE), (least - peak)[found]
    return fits


def _line(x: FloatArray, pattern: Pattern) -> FloatArray:
    """Location, scale and threshold of the straightest line through median ranks."""
    n = float(pattern.at_risk[0])
    rank = -(n + 1) * np.expm1(-np.cumsum(np.log1p(1 / pattern.at_risk)))
    k = log_risk(ranks.position(rank, round(n), "benard"))
    dk, least, excess = k - k.mean(), x[:, 0], x - x[:, :1]

    def centred(log_gap: FloatArray) -> tuple[FloatArray, FloatArray]:
        y = np.log(excess + np.exp(log_gap)[:, None])
        return y - y.mean(axis=1, keepdims=True), y.mean(axis=1)

    def straightness(log_gap: FloatArray) -> FloatArray:
        dy, _ = centred(log_gap)
        return (dy @ dk) ** 2 / np.vecdot(dy, dy)

    widest = np.log(least)
    log_gap = np.minimum(widest, np.log(excess[:, 1]) + 1)
    for step in 4 * 0.5 ** np.arange(8):
        tries = np.minimum(log_gap + step * np.array([[-1], [0], [1]]), widest)
        log_gap = np.choose(np.argmax([straightness(row) for row in tries], axis=0), tries)
    dy, mean = centred(log_gap)
    scale = np.vecdot(dy, dy) / (dy @ dk)
    return np.array([mean - k.mean() * scale, scale, least - np.exp(log_gap)])
