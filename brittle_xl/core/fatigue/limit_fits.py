"""Fits of the knee and the random fatigue-limit model, with bounds on whatever they predict.

The estimates are those of maximum likelihood. The bounds come from the likelihood integrated over the
parameters, with weights that make them exact for the line alone: even in its level, its slope and ln sigma.
The scatter of the limit has an even weight that fades beyond any that metals show.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TypeAlias

import numpy as np

from brittle_xl.core.arrays import BoolArray, FloatArray, content_cache
from brittle_xl.core.errors import NoEstimateError, positive, require
from brittle_xl.core.fatigue.integration import Cloud, Peak, integrate, maximise
from brittle_xl.core.fatigue.limit_models import Knee, LimitModel, LinkedKnee, RandomLimit, Tests
from brittle_xl.core.stats.line import fit_line
from brittle_xl.core.stats.roots import root_between

__all__ = ["LimitFit", "fit_knee", "fit_random_limit"]

MOST_SPECIMENS = {"knee": 200_000, "random limit": 5000}

TAIL_SHARE = 0.6
"""A 95% bound leaves this share of 5% in the tail. The rest is a margin for few specimens a level."""

_FADE = 0.1
"""The weight of the limit's standard deviation s, in ln stress, is exp(-s/_FADE)."""
_POINTS = 2048
_BLOCK = 20_000
_FARTHEST = 60.0
_NOT_FALLING = (
    "the lives of the failures do not fall as stress rises, so there is no slope; check the order of the"
    " columns, or test at higher stresses"
)

Coordinates: TypeAlias = Callable[[FloatArray], tuple[LimitModel, FloatArray]]
"""From points, one a row, to the models that they stand for and the logarithms of their weights."""


@dataclass(frozen=True, eq=False)
class LimitFit:
    """An S-N model with a fatigue limit, fitted to ``tests`` by `fit_knee` or `fit_random_limit`.

    ``x`` is ln stress amplitude, in the unit of the tests, and ``y`` is ln cycles. ``probability`` is that of
    failure. A bound is the value that its quantity is under with confidence ``level``, and is infinite if
    there is none. Without a level, a method gives the estimate.

    ``coordinates`` turns points into models, and the search for the peak begins at ``start``. The likelihood
    is integrated on ``points`` points. ``rival`` is a second model that the bounds must cover.
    """

    tests: Tests
    coordinates: Coordinates
    start: FloatArray
    points: int
    rival: "LimitFit | None" = None
    """A model that the tests can hardly tell from this one. Each bound is the wider of the two.

    If the rival is the less likely, its tail is enlarged by the odds against it.
    """

    def _log_likelihood(self, points: FloatArray, weighted: bool = False) -> FloatArray:
        values, work = [], len(points) * (self.tests.x.size + self.tests.run_outs.size)
        for block in np.array_split(np.clip(points, -25, 25), min(len(points), 1 + work // _BLOCK)):
            model, weight = self.coordinates(block)
            values.append(model.log_likelihood(self.tests) + weighted * weight)
        return np.concatenate(values)

    def _weighted(self, points: FloatArray) -> FloatArray:
        return self._log_likelihood(points, True)

    @cached_property
    def _mode(self) -> Peak:
        return maximise(self._weighted, self.start)

    @cached_property
    def peak(self) -> Peak:
        """The likelihood's peak. Unless it is sharp, it lies where a scatter is zero or there is no limit."""
        return maximise(self._log_likelihood, self._mode.point)

    @cached_property
    def best(self) -> LimitModel:
        """The estimate. Where the likelihood has no sharp peak, that of the weighted likelihood is used."""
        model = self.coordinates((self.peak if self.peak.is_sharp else self._mode).point[None])[0]
        require(model.slope.item() > 0, _NOT_FALLING, NoEstimateError)
        return model

    @cached_property
    def cloud(self) -> Cloud:
        return integrate(self._weighted, self._mode, self.points)

    @cached_property
    def models(self) -> LimitModel:
        """The parameters at each point of `cloud`."""
        return self.coordinates(np.clip(self.cloud.points, -25, 25))[0]

    def _wider(self, bound: Callable[["LimitFit", float], float], level: float) -> float:
        share = _stricter(level)
        bounds = [bound(self, share)]
        if self.rival:
            odds = math.exp(np.clip(self._mode.value - self.rival._mode.value, 0.0, 50.0))
            if (tail := odds * min(share, 1 - share)) < 0.5:
                bounds.append(bound(self.rival, tail if level < 0.5 else 1 - tail))
        return min(bounds) if level < 0.5 else max(bounds)

    def value(self, quantity: Callable[[LimitModel], FloatArray], level: float | None = None) -> float:
        """The estimate of ``quantity``, a function of the model, or with ``level`` its bound."""
        if level is None:
            return float(quantity(self.best).item())
        return self._wider(lambda fit, share: fit.cloud.quantile(quantity(fit.models).ravel(), share), level)

    def limit_sigma_bound(self, level: float) -> float:
        """The lower bound needs a weight that is even in 1/s, as coarse levels cannot show a small s."""
        if level >= 0.5:
            return self.value(lambda model: model.limit_sigma, level)
        sigmas = self.models.limit_sigma.ravel()
        return self.cloud.reweighted(sigmas**-2).quantile(sigmas, level) if self.peak.is_sharp else 0.0

    def probability(
        self, x: float, y: float | Callable[[LimitModel], FloatArray], level: float | None = None
    ) -> float:
        """The probability of failure at ``x`` within ``y``, which may be a function of the model."""

        def chance(model: LimitModel) -> FloatArray:
            rule = model.probability if level is None or level < 0.5 else model.highest_probability
            return rule(x, y(model) if callable(y) else y)

        return self.value(chance, level)

    def log_life(self, x: float, probability: float, level: float | None = None) -> float:
        """ln cycles at ``x``; infinite where the share that ever fails is below ``probability``."""
        other = None if level is None else 1 - level
        return crossing(lambda y: self.probability(x, y, other), probability, self.tests.y.mean(), 1.0)

    def log_repeats(
        self,
        x: float,
        once: Callable[[LimitModel], FloatArray],
        probability: float,
        level: float | None = None,
    ) -> float:
        """ln of how often a load can be repeated. ``once`` gives its ln cycles at ``x``, for a model."""
        other = None if level is None else 1 - level
        known: dict[int, FloatArray] = {}

        def chance(repeats: float) -> float:
            def log_cycles(model: LimitModel) -> FloatArray:
                if id(model) not in known:
                    known[id(model)] = once(model)
                return known[id(model)] + repeats

            return self.probability(x, log_cycles, other)

        return crossing(chance, probability, float(self.tests.y.mean() - once(self.best).item()), 1.0)

    def log_strength(self, y: float, probability: float, level: float | None = None) -> float:
        """ln stress amplitude at ``y``."""
        other = None if level is None else 1 - level
        return crossing(lambda x: self.probability(x, y, other), probability, self.tests.x.mean(), 0.1)


def _stricter(level: float) -> float:
    """Moves each tail to `TAIL_SHARE` of its size, and leaves the median where it is."""
    tail = min(level, 1 - level)
    tail *= TAIL_SHARE + (1 - TAIL_SHARE) * (2 * tail) ** 2
    return tail if level < 0.5 else 1 - tail


def crossing(rising: Callable[[float], float], probability: float, start: float, reach: float) -> float:
    """Where a probability that rises with its argument reaches the one given."""
    from scipy.special import ndtri

    def excess(t: float) -> float:
        return float(ndtri(min(max(rising(t), 1e-300), 1 - 1e-16)) - ndtri(probability))

    side, near = (-1 if excess(start) > 0 else 1), start
    while reach < _FARTHEST:
        far = start + side * reach
        if side * excess(far) >= 0:
            return root_between(excess, near, far, 1e-8)
        near, reach = far, 3 * reach
    return side * math.inf


@dataclass(frozen=True)
class _Guide:
    """The failures' least-squares line, which sets the origin and the scale of the coordinates."""

    x: float
    y: float
    slope: float
    sigma: float
    spread: float

    @classmethod
    def of(cls, tests: Tests, slope: float | None = None) -> "_Guide":
        require(
            tests.x.size > 2,
            "the sloping part of the curve needs at least 3 failures; test more at higher stresses",
            NoEstimateError,
        )
        dx, dy = tests.x - tests.x.mean(), tests.y - tests.y.mean()
        if slope is None:
            require(
                np.ptp(dx) > 1e-6,
                "all failures are at one stress, so there is no slope; test at least 3 specimens near"
                f" {1.25 * math.exp(tests.x.max()):.3g}, or give the slope",
                NoEstimateError,
            )
            slope = -float(fit_line(dx, dy).slope)
        sigma = math.sqrt(np.mean((dy + slope * dx) ** 2))
        require(sigma > 1e-8, "the failures have no scatter; give measured lives", NoEstimateError)
        return cls(float(tests.x.mean()), float(tests.y.mean()), slope, sigma, float(dx.std()))


def _tests(name: str, stresses: FloatArray, cycles: FloatArray, failed: BoolArray) -> Tests:
    most = MOST_SPECIMENS[name]
    require(stresses.size <= most, f"the model {name} takes at most {most:,} specimens")
    return Tests.of(positive(stresses, "stresses"), positive(cycles, "cycles"), failed)


@content_cache
def fit_knee(
    stresses: FloatArray,
    cycles: FloatArray,
    failed: BoolArray,
    distribution: str = "lognormal",
    slope: float | None = None,
) -> LimitFit:
    """Fit the line and the scattered limit together. ``slope`` fixes k in life ~ stress^-k.

    ``stresses`` are amplitudes in any one unit, ``cycles`` are the lives, and ``failed`` is False for a
    run-out. ``distribution`` is that of life: "lognormal" or "weibull". A run-out either lay below its limit
    or had yet to fail.
    """
    tests = _tests("knee", stresses, cycles, failed)
    guide = _Guide.of(tests, slope)
    require(
        tests.run_outs.size > 0,
        "every specimen failed, so the data show no fatigue limit; test at lower stresses, from"
        f" {0.9 * stresses.min():.3g} down, until some run out",
        NoEstimateError,
    )
    lowest = float(tests.run_out_x.min())
    divide = float(np.sort(np.log(stresses))[np.sum(~failed) - 1 :][:2].mean())

    def coordinates(kind: type[Knee], points: FloatArray) -> tuple[LimitModel, FloatArray]:
        level, log_sigma, shift, log_s, *tilt = points.T[:, :, None]
        sigma, s = guide.sigma * np.exp(log_sigma), 0.05 * np.exp(log_s)
        k = guide.slope + (sigma * tilt[0] / guide.spread if tilt else 0 * sigma)
        log_limit = divide + shift * (s + 0.02)
        stretch = (1 + len(tilt)) * log_sigma + np.log(s + 0.02)
        # a limit far below every test is the plain line, which is a model of its own
        unseen = np.logaddexp(0.0, 2 * ((lowest - log_limit) / s - 2))
        model = kind(distribution, guide.y + sigma * level + k * guide.x, k, sigma, log_limit, s)
        return model, (stretch + log_s - s / _FADE - unseen)[:, 0]

    start = np.zeros(5 if slope is None else 4)
    linked = LimitFit(tests, partial(coordinates, LinkedKnee), start, _POINTS)
    return LimitFit(tests, partial(coordinates, Knee), start, _POINTS, linked)


@content_cache
def fit_random_limit(
    stresses: FloatArray, cycles: FloatArray, failed: BoolArray, distribution: str = "lognormal"
) -> LimitFit:
    """Fit Pascual and Meeker's random fatigue-limit model.

    ``stresses`` are amplitudes in any one unit, ``cycles`` are the lives, and ``failed`` is False for a
    run-out. ``distribution`` is that of life: "lognormal" or "weibull".

    The model's own parameters are almost collinear. So it is fitted by the life, the slope and the whole
    scatter at a middle stress, the angle that divides this scatter between life and limit, and the limit.
    """
    from scipy.special import expit, logit

    tests = _tests("random limit", stresses, cycles, failed)
    require(
        tests.x.size >= 6 and tests.levels.size >= 3,
        "the model random limit needs at least 6 failures, at 3 or more stresses; test more",
        NoEstimateError,
    )
    guide = _Guide.of(tests)
    require(guide.slope > 0, _NOT_FALLING, NoEstimateError)
    middle = (2 * guide.x + float(tests.x.max())) / 3
    life = guide.y - guide.slope * (middle - guide.x)

    def coordinates(points: FloatArray) -> tuple[LimitModel, FloatArray]:
        level, log_slope, log_scatter, turn, nearness = points.T[:, :, None]
        scatter, local = guide.sigma * np.exp(log_scatter), guide.slope * np.exp(log_slope)
        ratio, rest, share = expit(nearness), expit(-nearness), expit(turn)
        k, angle = local * rest, math.pi / 2 * share
        s = scatter * np.sin(angle) / (local * ratio)
        intercept = life + guide.sigma * level + k * (middle + np.log(rest))
        model = RandomLimit(distribution, intercept, k, scatter * np.cos(angle), middle + np.log(ratio), s)
        return model, (log_slope + np.log(ratio * rest * share * expit(-turn)) - s / _FADE)[:, 0]

    start = np.array([0.0, 0.0, 0.0, 0.0, logit(0.8 * math.exp(tests.x.min() - middle))])
    return LimitFit(tests, coordinates, start, _POINTS)
