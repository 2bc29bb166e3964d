"""The S-N line by maximum likelihood, run-outs included, with bounds from the modified signed root."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from brittle_xl.core.arrays import BoolArray, FloatArray, Floats, IntArray, content_cache
from brittle_xl.core.errors import require
from brittle_xl.core.fatigue.sn import MOST_SPECIMENS, LeastSquares, Line, require_falling
from brittle_xl.core.stats import signed_root
from brittle_xl.core.stats.censored_linear import Maximum, Sample, headroom, maximise
from brittle_xl.core.stats.distributions import standard_quantile
from brittle_xl.core.stats.families import FAMILIES
from brittle_xl.core.stats.signed_root import Ratio

_ONE = np.array([0.0, 0.0, 0.0, 1.0])


def maximum_of(distribution: str, sample: Sample) -> Maximum:
    """The maximum likelihood of ``sample``, for lives of the ``distribution`` "lognormal" or "weibull".

    z = design . theta, where column 0 is constant and column 2 is the scaled log life.
    """
    return maximise([sample], sample.slope / max(1.0, sample.design[:, 2].max() / 2), FAMILIES[distribution])


@dataclass(frozen=True)
class Frame:
    """Scales ln stress and ln life, so that the fit is well conditioned.

    ``guide`` is the failures' least-squares line, and ``spread`` is the standard deviation of their ln
    stress.
    """

    guide: Line
    spread: float

    @property
    def by_stress(self) -> FloatArray:
        """How a row changes with ln stress."""
        return np.array([0.0, 1 / self.spread, self.guide.slope / self.guide.sigma])

    @property
    def by_life(self) -> FloatArray:
        return np.array([0.0, 0.0, 1 / self.guide.sigma])

    def rows(self, log_stress: Floats, log_life: Floats) -> FloatArray:
        """The rows whose product with the parameters is z, at ``log_stress`` and ``log_life`` (ln cycles)."""
        x, y = np.atleast_1d(log_stress - self.guide.log_stress, log_life - self.guide.log_life)
        return np.eye(3)[0] + x[:, None] * self.by_stress + y[:, None] * self.by_life


@dataclass(frozen=True)
class SnFit:
    """The S-N line for a ``distribution`` of life: the likelihood's ``maximum``, in the scales of ``frame``.

    ``exact`` is there for lognormal lives without run-outs, and then gives the bounds.

    ``log_stress`` is ln amplitude, ``log_life`` is ln cycles, and ``probability`` is that of failure. A bound
    is the value that its quantity is under with confidence ``level``, and is infinite if there is none.
    """

    distribution: str
    frame: Frame
    maximum: Maximum
    exact: LeastSquares | None

    @cached_property
    def line(self) -> Line:
        theta, guide = self.maximum.theta, self.frame.guide
        sigma = float(1 / (theta @ self.frame.by_life))
        slope = float(theta @ self.frame.by_stress * sigma)
        return Line(
            self.distribution, guide.log_stress, float(guide.log_life - theta[0] * sigma), slope, sigma
        )

    def _bound(self, top: FloatArray, bottom: FloatArray, level: float) -> FloatArray:
        top = np.atleast_2d(top)
        under = np.broadcast_to(np.append(bottom, 0.0), top.shape)
        return signed_root.bounds(
            self.maximum, lambda _, i: Ratio(top[i], under[i]), np.full(len(top), level)
        )

    def _solved(self, rows: FloatArray, probability: Floats, along: FloatArray, level: float) -> FloatArray:
        """The bound on t in (rows + t along) . theta = z."""
        z = np.broadcast_to(standard_quantile(self.distribution, probability), len(rows))
        return self._bound(np.column_stack([-rows, z]), along, level)

    def slope_bound(self, level: float) -> float:
        if self.exact:
            return self.exact.slope_bound(level)
        return float(self._bound(np.append(self.frame.by_stress, 0.0), self.frame.by_life, level)[0])

    def sigma_bound(self, level: float) -> float:
        if self.exact:
            return self.exact.sigma_bound(level)
        return float(self._bound(_ONE, self.frame.by_life, level)[0])

    def log_life_bound(self, log_stress: Floats, probability: Floats, level: float) -> FloatArray:
        if self.exact:
            return self.exact.log_life_bound(log_stress, probability, level)
        frame, centre = self.frame, self.frame.guide.log_life
        return centre + self._solved(frame.rows(log_stress, centre), probability, frame.by_life, level)

    def log_strength_bound(self, log_life: FloatArray, probability: FloatArray, level: float) -> FloatArray:
        if self.exact:
            return self.exact.log_strength_bound(log_life, probability, level)
        frame, centre = self.frame, self.frame.guide.log_stress
        return centre + self._solved(frame.rows(centre, log_life), probability, frame.by_stress, level)

    def history(
        self, stresses: FloatArray, cycles: FloatArray, levels: FloatArray
    ) -> tuple[float, FloatArray]:
        """z after blocks of ``cycles`` at the amplitudes ``stresses``, and its bounds at ``levels``.

        The method is that of equivalent reliability. With one sigma at all stresses it gives z = sigma^-1 ln
        sum exp(sigma z_i), in any order.
        """
        from scipy.special import entr, softmax

        rows, by_life = self.frame.rows(np.log(stresses), np.log(cycles)), self.frame.by_life

        def tangent(theta: FloatArray, _: IntArray | None = None) -> Ratio:
            shares = softmax(theta @ rows.T / (theta @ by_life)[:, None], axis=1)
            top = shares @ rows + entr(shares).sum(axis=1)[:, None] * by_life
            return Ratio(np.column_stack([top, np.zeros(len(top))]), np.tile(_ONE, (len(top), 1)))

        peak = self.maximum.theta[None]
        return float(tangent(peak).value(peak)[0]), signed_root.bounds(self.maximum, tangent, levels)


@content_cache
def fit(
    stresses: FloatArray, cycles: FloatArray, failed: BoolArray, distribution: str = "lognormal"
) -> SnFit:
    """Fit the line to the amplitudes ``stresses``, in any one unit, and the lives ``cycles``.

    ``failed`` is False for a run-out. ``distribution`` is that of life: "lognormal" or "weibull".
    """
    require(stresses.size <= MOST_SPECIMENS, f"an S-N line takes at most {MOST_SPECIMENS:,} specimens")
    guide = LeastSquares.of(stresses[failed], cycles[failed])
    frame = Frame(guide.line, math.sqrt(guide.squares / guide.specimens))
    x, y = np.log(stresses), np.log(cycles)
    room = headroom(x, y, failed) / guide.line.sigma
    maximum = maximum_of(distribution, Sample(frame.rows(x, y), failed, np.eye(3)[2], room))
    result = SnFit(
        distribution, frame, maximum, guide if distribution == "lognormal" and failed.all() else None
    )
    require_falling(result.line.slope)
    return result


def strength_moments(
    stresses: FloatArray, cycles: FloatArray, failed: BoolArray, life: float
) -> tuple[float, float]:
    """Mean and standard deviation of the strength at a life, which lognormal lives make lognormal.

    ``stresses`` are amplitudes in any one unit, ``cycles`` are the lives, and ``failed`` is False for a
    run-out. ``life`` is in cycles. The results have the unit of the stresses.

    The variance is scaled by r/(r - 2) for r failures, which removes its bias when there are no run-outs.
    """
    line, failures = fit(stresses, cycles, failed).line, int(failed.sum())
    variance = (line.sigma / line.slope) ** 2 * failures / (failures - 2)
    mean = math.exp(line.log_strength_at(life, 0.5) + variance / 2)
    return mean, mean * math.sqrt(math.expm1(variance))
