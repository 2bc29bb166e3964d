"""The S-N curve that the tests support: a line, a line with a knee, or a curve with a random limit."""

import contextlib
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from brittle_xl.core.arrays import BoolArray, FloatArray, content_cache
from brittle_xl.core.errors import BrittleError, NoEstimateError
from brittle_xl.core.fatigue import sn_checks, sn_likelihood
from brittle_xl.core.fatigue.damage import slope_below_knee
from brittle_xl.core.fatigue.limit_fits import LimitFit, crossing, fit_knee, fit_random_limit
from brittle_xl.core.fatigue.limit_models import LimitModel, line_log_likelihood
from brittle_xl.core.fatigue.sn_likelihood import SnFit
from brittle_xl.core.logs import LARGEST_LOG
from brittle_xl.core.stats.families import FAMILIES

__all__ = ["Curve", "fit_curve"]

MODELS = ("automatic", "line", "knee", "random limit")

POSSIBLE = 1.5
SHOWN = 7.0
"""Twice the gain in log likelihood from which a model is possible, and from which the data show it."""

_TOO_FEW_TO_TELL = 200
"""Up to so many specimens, a random limit may pass for a knee."""

_DOUBTFUL_TAIL = 0.25
"""A knee that is only possible is the one most easily misjudged, so its bounds leave this share of a tail."""


@dataclass(frozen=True)
class Curve:
    """A fitted S-N curve. ``name`` is the model of the estimates.

    ``line`` is the straight fit, and ``limit`` the fit with a fatigue limit. If both are there, the line may
    have a knee, and both bound it. ``evidence`` is twice the gain in log likelihood of a knee over the line,
    if that was tested. ``rival`` is a random limit that fits better than the knee, but not clearly enough to
    replace it; it widens the bounds.

    ``stress`` is an amplitude in the unit of the tests, ``life`` is in cycles, and ``probability`` is that of
    failure. A load is blocks of ``cycles`` at the amplitudes ``stresses``. ``rule`` and ``second_slope`` set
    the slope below a limit, as in `damage.curve_life`. A bound is the value that its quantity is under with
    confidence ``level``. Without a level, a method gives the estimate.
    """

    name: str
    line: SnFit | None
    limit: LimitFit | None
    evidence: float | None = None
    rival: LimitFit | None = None

    @property
    def may_have_knee(self) -> bool:
        return self.line is not None and self.limit is not None

    def limit_level(self, level: float | None) -> float | None:
        """The level that is asked of ``limit`` for a bound of this curve."""
        if level is None or self.line is None:
            return level
        return _DOUBTFUL_TAIL * level if level < 0.5 else 1 - _DOUBTFUL_TAIL * (1 - level)

    def _wider(
        self,
        by_line: Callable[[SnFit], FloatArray],
        by_limit: Callable[[LimitFit, float | None], list[float]],
        level: float | None,
    ) -> FloatArray:
        found = [by_line(self.line)] if self.line else []
        if self.limit and (level is not None or not found):
            found.append(np.array(by_limit(self.limit, self.limit_level(level))))
        if self.rival and level is not None:
            found.append(np.array(by_limit(self.rival, level)))
        return np.max(found, axis=0) if level is not None and level > 0.5 else np.min(found, axis=0)

    def log_life(self, stress: FloatArray, probability: FloatArray, level: float | None = None) -> FloatArray:
        """ln cycles at each stress amplitude and probability of failure; infinite below the limit."""
        x = np.log(stress)
        return self._wider(
            lambda fit: (
                fit.line.log_life_at(stress, probability)
                if level is None
                else fit.log_life_bound(x, probability, level)
            ),
            lambda fit, level: [fit.log_life(at, p, level) for at, p in zip(x, probability, strict=True)],
            level,
        )

    def log_strength(
        self, life: FloatArray, probability: FloatArray, level: float | None = None
    ) -> FloatArray:
        """ln stress amplitude at each life in cycles and probability of failure."""
        y = np.log(life)
        return self._wider(
            lambda fit: (
                fit.line.log_strength_at(life, probability)
                if level is None
                else fit.log_strength_bound(y, probability, level)
            ),
            lambda fit, level: [fit.log_strength(at, p, level) for at, p in zip(y, probability, strict=True)],
            level,
        )

    def damage_score(
        self,
        stresses: FloatArray,
        cycles: FloatArray,
        rule: str = "no knee",
        second_slope: float | None = None,
        level: float | None = None,
    ) -> float:
        """z of the probability of failure after blocks of load. ``rule`` is for blocks below a limit."""

        def by_line(fit: SnFit) -> FloatArray:
            z, bounds = fit.history(stresses, cycles, np.array([level or 0.5]))
            return np.array([z]) if level is None else bounds

        def by_limit(fit: LimitFit, level: float | None) -> list[float]:
            chance = fit.probability(
                math.log(stresses.max()),
                lambda model: _log_cycles_at_top(fit, model, stresses, cycles, rule, second_slope),
                level,
            )
            family = FAMILIES[fit.models.distribution if level else fit.best.distribution]
            return [float(family.quantile(min(max(chance, 1e-300), 1 - 1e-16)))]

        return float(self._wider(by_line, by_limit, level)[0])

    def log_repeats(
        self,
        stresses: FloatArray,
        cycles: FloatArray,
        probability: float,
        rule: str = "no knee",
        second_slope: float | None = None,
        level: float | None = None,
    ) -> float:
        """ln of the factor on all the blocks' cycles at which `damage_score` reaches that probability.

        It is infinite where fewer than that share of the parts ever fail.
        """

        def by_line(fit: SnFit) -> FloatArray:
            lives = fit.line.log_life_at(stresses, probability)
            start = -float(np.logaddexp.reduce(np.log(cycles) - lives))
            if level is None:
                return np.array([start])
            family = FAMILIES[fit.line.distribution]

            def chance(repeats: float) -> float:
                scaled = cycles * math.exp(np.clip(repeats, -300.0, 300.0))
                return float(family.probability(fit.history(stresses, scaled, np.array([1 - level]))[1][0]))

            return np.array([crossing(chance, probability, start, fit.line.sigma)])

        def by_limit(fit: LimitFit, level: float | None) -> list[float]:
            def once(model: LimitModel) -> FloatArray:
                return _log_cycles_at_top(fit, model, stresses, cycles, rule, second_slope)

            return [fit.log_repeats(math.log(stresses.max()), once, probability, level)]

        return float(self._wider(by_line, by_limit, level)[0])

    def miner_sum(
        self,
        stresses: FloatArray,
        cycles: FloatArray,
        rule: str = "no knee",
        second_slope: float | None = None,
    ) -> float:
        """On the median lives; 0 if the median part bears the highest stress for ever."""
        if self.limit is None or self.line:
            return float(cycles @ np.exp(-self.log_life(stresses, np.full(stresses.size, 0.5))))
        fit, top = self.limit, math.log(stresses.max())
        applied = _log_cycles_at_top(fit, fit.best, stresses, cycles, rule, second_slope).item()
        return math.exp(applied - fit.best.median_log_life(top).item())

    def strength_moments(self, life: float) -> tuple[float, float]:
        """Mean and standard deviation of the lognormal strength that has this curve's 50% and 1% points."""
        median, low = self.log_strength(np.full(2, life), np.array([0.5, 0.01]))
        variance = ((median - low) / FAMILIES["normal"].quantile(0.99)) ** 2
        mean = math.exp(median + variance / 2)
        return mean, mean * math.sqrt(math.expm1(variance))


def _log_cycles_at_top(
    fit: LimitFit,
    model: LimitModel,
    stresses: FloatArray,
    cycles: FloatArray,
    rule: str,
    second_slope: float | None,
) -> FloatArray:
    """The cycles at the highest stress that do the damage of all the blocks, by Miner's rule.

    A part is safe only if its limit lies above every block. A curved model is replaced by a steep tangent.
    """
    levels, index = np.unique(np.log(stresses), return_inverse=True)
    top = float(levels[-1])
    slope, knee = model.local_slope(max(top, float(fit.tests.x.mean()))), np.minimum(model.log_limit, top)
    below = np.minimum(slope_below_knee(slope, rule, second_slope), 1e6)
    total = np.zeros_like(slope)
    for part in np.array_split(np.arange(levels.size), 1 + levels.size // 200):
        x = levels[part]
        logs = slope * (np.maximum(x, knee) - top) + below * np.minimum(x - knee, 0.0)
        total += np.exp(np.clip(logs, -LARGEST_LOG, 50.0)) @ np.bincount(index, cycles)[part, None]
    return np.log(total)


@content_cache
def fit_curve(
    stresses: FloatArray,
    cycles: FloatArray,
    failed: BoolArray,
    distribution: str = "lognormal",
    model: str = "automatic",
) -> Curve:
    """Fit the amplitudes ``stresses``, in any one unit, and the lives ``cycles``.

    ``failed`` is False for a run-out. ``distribution`` is that of life: "lognormal" or "weibull".

    ``model`` is one of `MODELS`. The automatic choice is the line unless the run-outs outlast it, then the
    knee, or the random limit if the failures also bend and that model fits far better.
    """
    data = stresses, cycles, failed, distribution
    if model == "random limit":
        return Curve(model, None, fit_random_limit(*data))
    if model == "knee":
        return Curve(model, None, fit_knee(*data), knee_evidence(*data))
    line = sn_likelihood.fit(*data)
    if model == "line" or failed.all():
        return Curve("line", line, None)
    evidence, knee = knee_evidence(*data), fit_knee(*data)
    flatten, rival = sn_checks.failures_flatten(*data), None
    if flatten or (evidence >= SHOWN and stresses.size <= _TOO_FEW_TO_TELL):
        with contextlib.suppress(BrittleError):  # too few or too many tests for it; the bend is still noted
            curved = fit_random_limit(*data)
            gain = 2 * (curved.peak.value - knee.peak.value)
            if flatten and gain >= SHOWN:
                return Curve("random limit", None, curved, evidence)
            rival = curved if gain >= POSSIBLE else None
    if evidence >= SHOWN:
        return Curve("knee", None, knee, evidence, rival)
    return Curve("line", line, knee if evidence >= POSSIBLE else None, evidence)


def knee_evidence(stresses: FloatArray, cycles: FloatArray, failed: BoolArray, distribution: str) -> float:
    """Twice the gain in log likelihood of the knee over the line; 0 where that cannot be tested."""
    data = stresses, cycles, failed, distribution
    try:
        knee, line = fit_knee(*data), sn_likelihood.fit(*data).line
    except NoEstimateError:
        return 0.0
    return max(2 * (knee.peak.value - line_log_likelihood(line, knee.tests)), 0.0)
