"""Lawless's conditional confidence bounds for the two-parameter Weibull distribution.

With a_i = m^ ln(x_i / s^) the standardised logarithms and r the number of failures, z = m / m^ has, given a,
the density

    h(z) ~ z^(r-2) exp(z sum of a_i over the failures) / S(z)^r,    S(z) = sum of exp(z a_i) over all,

and the quantile x_p with w = ln(-ln(1 - p)) satisfies

    Pr[x_p <= s^ exp(t / m^)] = integral of h(z) Q(r, exp(w - t z) S(z)) dz,

where Q is the regularised upper incomplete gamma function. The bounds are exact for complete samples and for
censoring at the failures, with specimens of several sizes too: each term of S is then multiplied by its size.
Where run-outs lie beyond the last failure, `StopPrior` corrects them.
"""

import math
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from brittle_xl.core.arrays import FloatArray, Floats
from brittle_xl.core.errors import NoEstimateError, fraction, positive
from brittle_xl.core.stats import weibull
from brittle_xl.core.stats.families import EXTREME_VALUE
from brittle_xl.core.stats.roots import solve_increasing
from brittle_xl.core.stats.stopped import StopPrior

_NEGLIGIBLE = 30.0
"""The grid ends where the density is exp(-30) of its peak."""

_BLOCK = 2_000_000


@dataclass(frozen=True)
class Conditional:
    """A ``fit`` with its standardised logarithms, from which any bound follows by one quadrature.

    ``residuals`` are those logarithms, and ``failure_sum`` is their sum over the failures. ``exposures`` are
    the rows' counts times their sizes, and ``log_size`` the failures' mean ln(size). ``prior`` corrects for a
    fixed stop. ``log_risks`` are ln(-ln(1 - P)) - ln(size ratio). Strengths have the unit of the values.
    """

    fit: weibull.WeibullFit
    residuals: FloatArray
    failure_sum: float
    _: KW_ONLY
    exposures: FloatArray | None = None
    log_size: float = 0.0
    prior: StopPrior | None = None

    @classmethod
    def of(
        cls,
        values: ArrayLike,
        failed: ArrayLike | None = None,
        counts: FloatArray | None = None,
        sizes: FloatArray | None = None,
    ) -> "Conditional":
        """Fit ``values`` above 0, in any one unit. ``failed`` is False for a run-out; by default all failed.

        ``counts`` are the specimens in each row, and ``sizes`` their effective sizes in any one unit.
        """
        sample, broke = weibull.checked_sample(values, failed)
        fit = weibull.fit(sample, broke, counts, sizes)
        if fit.failures < 2:
            raise NoEstimateError("one failure cannot bound the scatter; test until at least 2 have failed")
        residuals = fit.modulus * weibull.log_ratio(sample, fit.scale)
        failing = broke if counts is None else counts * broke
        z, exposures, log_size = residuals, counts, 0.0
        if sizes is not None:
            z, log_size = z + np.log(sizes), float(np.log(sizes) @ failing) / fit.failures
            exposures = sizes if counts is None else counts * sizes
        stopped = sample.max() > sample[broke].max()
        prior = StopPrior.of(EXTREME_VALUE, z, broke, counts) if stopped else None
        return cls(
            fit, residuals, float(residuals @ failing), exposures=exposures, log_size=log_size, prior=prior
        )

    def strength(self, log_risks: Floats) -> FloatArray:
        """The estimate of the strength at each ln(-ln(1 - p))."""
        return self.fit.scale * np.exp(np.asarray(log_risks) / self.fit.modulus)

    @property
    def _shape(self) -> float:
        return self.fit.failures + (self.prior.share if self.prior else 0.0)

    @property
    def _centre(self) -> float:
        """The residual at which the fitted line is best known."""
        return 1 + self.failure_sum / self.fit.failures

    def modulus_bound(self, level: Floats) -> FloatArray:
        """The value that the modulus is below, with confidence ``level``."""
        u, weights, _ = self._grid(fineness=40)
        cumulative = np.cumsum(weights) - weights / 2 - np.gradient(weights) / 12  # Euler-Maclaurin
        return self.fit.modulus * np.exp(np.interp(level, cumulative, u))

    def unbiased_modulus(self) -> float:
        """The estimate over its conditional bias, E[m^ / m | a]."""
        if self.fit.failures < 3:
            raise NoEstimateError("an unbiased modulus needs at least 3 failures")
        u, weights, _ = self._grid(fineness=1)
        return self.fit.modulus / float(weights @ np.exp(-u))

    def strength_bound(self, log_risks: Floats, level: float) -> FloatArray:
        """The value that the strength at each ln(-ln(1 - p)) is below, with confidence ``level``."""
        w = np.asarray(log_risks, dtype=float)
        distinct, back = np.unique(w, return_inverse=True)
        u, weights, log_sum = self._grid(
            fineness=1 + float(np.maximum(np.abs(w), np.abs(w - self._centre)).max()) / 2
        )
        parts = np.array_split(distinct, min(distinct.size, 1 + distinct.size * u.size // _BLOCK))
        t = np.concatenate([self._pivot(part, level, np.exp(u), weights, log_sum) for part in parts])
        return self.fit.scale * np.exp(t / self.fit.modulus)[back].reshape(w.shape)

    def _pivot(
        self, w: FloatArray, level: float, z: FloatArray, weights: FloatArray, log_sum: FloatArray
    ) -> FloatArray:
        from scipy.special import gammaincc, ndtri

        r = self._shape
        levels = self.prior.levels(w + self.log_size, level) if self.prior else level

        def excess(t: FloatArray) -> tuple[FloatArray, FloatArray]:
            log_x = np.minimum(w[:, None] - t[:, None] * z + log_sum, 600.0)
            x = np.exp(log_x)
            return gammaincc(r, x) @ weights - levels, np.exp(r * log_x - x - math.lgamma(r)) @ (z * weights)

        spread = np.sqrt((1 + 0.6 * (w - self._centre) ** 2) / r)
        return solve_increasing(excess, w + ndtri(level) * spread, spread, tolerance=1e-9)

    def _grid(self, fineness: float) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Even steps in u = ln z, their trapezoid weights, and ln S. The rule converges geometrically."""
        r = self.fit.failures
        risks = np.exp(self.residuals) * (1.0 if self.exposures is None else self.exposures)
        width = 1 / math.sqrt(r + risks @ (self.residuals - risks @ self.residuals / r) ** 2)
        low, high = -8 * width, 6 * width
        peak = self._log_density(np.zeros(1), self._log_sum(np.zeros(1)))[0]
        for _ in range(60):
            ends = np.array([low, high])
            # The left tail must also be negligible after division by z, for the unbiased modulus.
            short = self._log_density(ends, self._log_sum(ends)) - [low * (r > 2), 0] > peak - _NEGLIGIBLE
            if not short.any():
                break
            low, high = low * (1.4 if short[0] else 1), high * (1.2 if short[1] else 1)
        u = np.linspace(low, high, int((high - low) / width * 2.5 * fineness) + 2)
        if r >= 1000:  # so narrow a range needs few exact values of ln S
            log_sum = np.polynomial.Chebyshev.interpolate(self._log_sum, 14, [low, high])(u)
        else:
            log_sum = self._log_sum(u)
        weights = np.exp(self._log_density(u, log_sum) - peak)
        return u, weights / weights.sum(), log_sum

    def _log_sum(self, u: FloatArray) -> FloatArray:
        top = self.residuals.max()
        parts = np.array_split(np.exp(u), min(u.size, 1 + u.size * self.residuals.size // _BLOCK))
        exposures = np.ones(self.residuals.size) if self.exposures is None else self.exposures
        sums = [np.exp(np.outer(z, self.residuals - top)) @ exposures for z in parts]
        return np.log(np.concatenate(sums)) + top * np.exp(u)

    def _log_density(self, u: FloatArray, log_sum: FloatArray) -> FloatArray:
        power, total = self.fit.failures - 1.0, self.failure_sum
        if self.prior:
            power += self.prior.power
            total += self.prior.share * (self.prior.reference - self.log_size)
        return power * u + np.exp(u) * total - self._shape * log_sum


def allowable(
    values: ArrayLike,
    probability: Floats,
    confidence: float = 0.95,
    failed: ArrayLike | None = None,
    size_ratio: Floats = 1.0,
) -> FloatArray:
    """Lower confidence bound on the stress that breaks the given share of parts.

    ``values`` are strengths or lives above 0, in any one unit. ``failed`` is False for a run-out; by default
    all failed. ``probability`` is that of failure, and ``confidence`` is one-sided. ``size_ratio`` is the
    part's effective size over the specimen's. The result has the unit of the values.
    """
    w = weibull.log_risk(fraction(probability, "probability")) - np.log(positive(size_ratio, "size_ratio"))
    return Conditional.of(values, failed).strength_bound(w, 1 - float(fraction(confidence, "confidence")))
