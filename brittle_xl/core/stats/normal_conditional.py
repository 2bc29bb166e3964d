"""Conditional confidence bounds on the quantiles of a normal distribution, with right censoring.

For standardised data y, the pivots b = sd^ / sd and v = (mean - mean^) / sd have the density

    b^(r-2) exp(-sum over the failures of (b y - v)^2 / 2) times, for each run-out, Phi(v - b y),

and the quantile with normal score w is (v + w) / b. As for the Weibull, the bounds are exact for complete
samples, where they are the noncentral-t tolerance limits, and for censoring at the failures. Where
run-outs lie beyond the last failure, `StopPrior` corrects them.
"""

from dataclasses import dataclass

import numpy as np

from brittle_xl.core.arrays import BoolArray, FloatArray
from brittle_xl.core.stats.families import NORMAL
from brittle_xl.core.stats.location_scale import normal_hazard
from brittle_xl.core.stats.roots import solve_increasing
from brittle_xl.core.stats.stopped import StopPrior

_NEGLIGIBLE = 22.0
_ROWS = 240
_BINS = 40
_COARSE = np.linspace(-3.0, 3.6, 34)
_FINE = np.linspace(-3.0, 3.6, 801)
"""Steps across each row: v lies sinh(step) local standard deviations from the row's peak."""


@dataclass(frozen=True)
class _Likelihood:
    failures: int
    mean: float
    squares: float
    ends: FloatArray
    counts: FloatArray
    prior: StopPrior | None

    @classmethod
    def of(cls, y: FloatArray, failed: BoolArray, counts: FloatArray) -> "_Likelihood":
        ran_out = ~failed & (y > -1e3)
        ends, same = np.unique(y[ran_out], return_inverse=True)
        weights = np.bincount(same, counts[ran_out]).astype(float)
        if ends.size > 2 * _BINS:  # two points with the mean and variance of each narrow bin stand for it
            spread = np.arcsinh(ends)
            _, bins = np.unique(
                ((spread - spread[0]) / np.ptp(spread) * _BINS).astype(int), return_inverse=True
            )
            total = np.bincount(bins, weights)
            centre = np.bincount(bins, weights * ends) / total
            sd = np.sqrt(np.bincount(bins, weights * (ends - centre[bins]) ** 2) / total)
            ends, weights = np.concatenate([centre - sd, centre + sd]), np.tile(total / 2, 2)
        mean = float(np.average(y[failed], weights=counts[failed]))
        squares = float((y[failed] - mean) ** 2 @ counts[failed])
        return cls(
            int(counts @ failed), mean, squares, ends, weights, StopPrior.of(NORMAL, y, failed, counts)
        )

    def log_density(self, u: FloatArray, v: FloatArray) -> FloatArray:
        """In u = ln b and v."""
        from scipy.special import log_ndtr

        b, r = np.exp(u), self.failures
        survival = log_ndtr(v[..., None] - b[..., None] * self.ends) @ self.counts
        logs = (r - 1) * u - (b * b * self.squares + r * (b * self.mean - v) ** 2) / 2 + survival
        if self.prior:
            logs += self.prior.power * u + self.prior.share * np.log(
                normal_hazard(b * self.prior.reference - v)
            )
        return logs

    def ridge(self, u: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The likeliest v at each u, and its local standard deviation."""
        b, r = np.exp(u), self.failures

        def descent(v: FloatArray) -> tuple[FloatArray, FloatArray]:
            z = b[:, None] * self.ends - v[:, None]
            hazard = normal_hazard(z)
            return r * (v - b * self.mean) - hazard @ self.counts, r + (hazard * (hazard - z)) @ self.counts

        peak = solve_increasing(descent, np.zeros(u.size), tolerance=1e-7)
        return peak, descent(peak)[1] ** -0.5

    def extent(self) -> FloatArray:
        """Values of u that cover all but a negligible part of the density, closest near its peak."""
        unit = (2 * self.failures) ** -0.5
        probes = np.linspace(-4.6, 2.8, 38)
        u = unit * np.sinh(probes)
        heights = self.log_density(u, self.ridge(u)[0])
        inside = np.flatnonzero(heights > heights.max() - _NEGLIGIBLE)
        low, high = u[max(inside[0] - 1, 0)], u[min(inside[-1] + 1, u.size - 1)]
        return np.linspace(low, high, _ROWS * (1 + (self.failures < 5)))


@dataclass(frozen=True)
class NormalConditional:
    """The joint distribution of the pivots b and v, which have no unit.

    For each ``b``, ``peak`` is the likeliest v, ``sd`` its local standard deviation, and ``cumulative`` the
    probability accumulated along v. ``prior`` corrects for run-outs beyond the last failure.
    """

    b: FloatArray
    peak: FloatArray
    sd: FloatArray
    cumulative: FloatArray
    prior: StopPrior | None = None

    @classmethod
    def of(
        cls, standardised: FloatArray, failed: BoolArray, counts: FloatArray | None = None
    ) -> "NormalConditional":
        """From the ``standardised`` data: less their fitted mean, over their fitted standard deviation.

        ``failed`` is False for a run-out. A row may stand for ``counts`` specimens.
        """
        from scipy.interpolate import CubicSpline

        likelihood = _Likelihood.of(standardised, failed, np.ones(failed.size) if counts is None else counts)
        u = likelihood.extent()
        peak, sd = likelihood.ridge(u)
        logs = likelihood.log_density(u[:, None], peak[:, None] + sd[:, None] * np.sinh(_COARSE))
        logs = CubicSpline(np.sinh(_COARSE), logs - logs.max(), axis=1)(np.sinh(_FINE))
        density = np.exp(logs) * np.cosh(_FINE) * sd[:, None]
        cumulative = np.cumsum(density, axis=1) - density / 2
        return cls(np.exp(u), peak, sd, cumulative / cumulative[:, -1].sum(), likelihood.prior)

    def quantile_bound(self, scores: FloatArray, level: float) -> FloatArray:
        """The standardised value that a quantile is below with confidence ``level``.

        ``scores`` are the standard normal scores of the quantiles.
        """
        rows, step = np.arange(self.b.size), _FINE[1] - _FINE[0]
        levels = self.prior.levels(np.asarray(scores), level) if self.prior else level

        def excess(t: FloatArray) -> tuple[FloatArray, FloatArray]:
            across = (t[..., None] * self.b - scores[..., None] - self.peak) / self.sd
            place = np.clip((np.arcsinh(across) - _FINE[0]) / step, 0, _FINE.size - 1)
            i = np.minimum(place.astype(int), _FINE.size - 2)
            rise = self.cumulative[rows, i + 1] - self.cumulative[rows, i]
            slope = (rise / np.hypot(1, across)) @ (self.b / self.sd / step)
            return (self.cumulative[rows, i] + (place - i) * rise).sum(axis=-1) - levels, slope

        return solve_increasing(excess, scores, float(self.sd.max()), tolerance=1e-10)
