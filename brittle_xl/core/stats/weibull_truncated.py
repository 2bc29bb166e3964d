"""The Weibull distribution of a population, from specimens that survived a proof test.

With t = ln(value / proof) the risk gathered beyond the proof stress is c g(t), where g = (exp(m t) - 1) / m.
At the true m, the total of g on test at each failure, over its final total T, is an ordered uniform variate.
Their mean falls steadily with m, and so gives exact bounds on it. Given m, c T is a gamma variate. Bounds on
a strength combine the two, as a generalised pivot.

An untested part's strength falls to 0 with m, so it has a greatest value over m. There the pivot's upper
bound is too low. It is corrected for that curvature, and is never below that of the modified signed root.

The formulas hold for m <= 0 too. That stands for a population nearly all of which fails the proof test, so
data that allow it bound the strength of proof-tested parts, but not that of untested ones.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from brittle_xl.core.arrays import FloatArray, Floats
from brittle_xl.core.errors import BrittleError, NoEstimateError, require
from brittle_xl.core.stats import ranks, signed_root
from brittle_xl.core.stats.censored_linear import Maximum, Sample, headroom, maximise
from brittle_xl.core.stats.observations import Observations
from brittle_xl.core.stats.roots import descent
from brittle_xl.core.stats.weibull import WeibullFit, log_ratio

_NEGLIGIBLE = 1e-7
_NODES = 300
_BLOCK = 1_000_000
_NO_ESTIMATE = (
    "the strengths crowd so close to the proof stress that the population below it cannot be estimated;"
    " test specimens that were not proof-tested"
)


def _log_gathered(moduli: Floats, t: Floats) -> FloatArray:
    """ln g."""
    from scipy.special import exprel

    with np.errstate(divide="ignore"):
        return np.maximum(moduli * t, 0.0) + np.log(t * exprel(-np.abs(moduli * t)))


def _pivot(data: Observations, t: FloatArray, moduli: FloatArray) -> tuple[FloatArray, FloatArray]:
    """At each modulus, the confidence that the true one is below it, and ln T. The largest t is 1."""
    from scipy.special import betainc

    order = ranks.ascending(t, data.failed)
    t, exposures, failing = t[order], data.exposures[order], (data.each * data.failed)[order]
    if t[failing > 0][-1] == 1:  # the test ended at a failure, whose share is 1 whatever the modulus
        failing[np.flatnonzero(failing)[-1]] -= 1
        excess = 0.0
    else:  # at a fixed limit, early failures lower T, which raises the sum of the shares by this on average
        p = data.failures / data.specimens
        excess = 0.5 + (1 - p) * (math.log1p(-p) + p) / p**2
    later = np.cumsum(exposures[::-1])[::-1] - exposures
    means, totals = [], []
    for part in np.array_split(moduli, min(moduli.size, 1 + moduli.size * t.size // _BLOCK)):
        logs = _log_gathered(part[:, None], t)
        gathered = np.exp(logs - logs[:, -1:])
        on_test = np.cumsum(gathered * exposures, axis=1) + gathered * later
        means.append((on_test @ failing / on_test[:, -1] - excess) / failing.sum())
        totals.append(np.log(on_test[:, -1]) + logs[:, -1])
    shape = (3 * failing.sum() - 1) / 2  # the beta distribution with the variance of a mean of uniforms
    return betainc(shape, shape, np.clip(1 - np.concatenate(means), 0.0, 1.0)), np.concatenate(totals)


@dataclass(frozen=True)
class Truncated:
    """t is in units of ``span``, and ``moduli`` in its reciprocal; ``below`` is the confidence at each.

    With ``proofed``, strengths are those of parts that pass the same proof test.
    """

    data: Observations
    proof: float
    span: float
    moduli: FloatArray
    below: FloatArray
    log_totals: FloatArray
    proofed: bool = False

    @classmethod
    def of(cls, data: Observations, proof: float, proofed: bool = False) -> "Truncated":
        t = log_ratio(data.values, proof)
        reason = "the scatter needs failures at 2 or more different values; test more"
        require(data.failures > 1 and np.ptp(t[data.failed]) > 1e-12, reason, NoEstimateError)
        span = float(t.max())
        grid = np.linspace(-8.0, 14.0, 111)
        below, _ = _pivot(data, t / span, np.sinh(grid))
        first, last = np.searchsorted(below, [below[0] + _NEGLIGIBLE, below[-1] - _NEGLIGIBLE])
        moduli = np.sinh(np.linspace(grid[max(first - 1, 0)], grid[min(last, grid.size - 1)], _NODES))
        moduli = np.union1d(moduli, np.clip(0.0, moduli[0], moduli[-1]))
        return cls(data, proof, span, moduli, *_pivot(data, t / span, moduli), proofed)

    @cached_property
    def _maximum(self) -> Maximum:
        """Of the likelihood in which z = theta[0] (t - 1) - theta[1]."""
        data, t = self.data, log_ratio(self.data.values, self.proof) / self.span
        failing = data.each * data.failed
        rising = failing @ t / data.failures - data.exposures @ t**2 / (2 * data.exposures @ t)
        require(rising > 0, _NO_ESTIMATE, NoEstimateError)
        # A specimen of size k has the likelihood of itself at size 1 and k - 1 run-outs beside it.
        t, counts = np.tile(t, 2), np.append(failing, data.exposures - failing)
        used = counts != 0
        t, counts, failed = t[used], counts[used], (np.arange(t.size) < failing.size)[used]
        design, room = np.column_stack([t - 1, -np.ones(t.size)]), headroom(np.zeros(t.size), t, failed)
        m = max(float(np.interp(0.5, self.below, self.moduli)), 0.5)
        start = np.array([m, math.log(counts @ (np.exp(m * (t - 1)) - math.exp(-m)) / data.failures)])
        try:
            return maximise([Sample(design, failed, np.eye(2)[0], room, counts, exposure=t)], start)
        except NoEstimateError:
            raise NoEstimateError(_NO_ESTIMATE) from None

    @cached_property
    def fit(self) -> WeibullFit:
        """By maximum likelihood, each specimen's being divided by its chance of surviving the proof test."""
        data, (m, offset) = self.data, self._maximum.theta
        scale = self.proof * math.exp(self.span * (1 + offset / m))
        require(scale > 1e-100 * self.proof, _NO_ESTIMATE, NoEstimateError)
        return WeibullFit(float(m / self.span), scale, data.specimens, data.failures)

    def strength(self, log_risks: Floats) -> FloatArray:
        fit = self.fit
        if self.proofed:
            log_risks = np.logaddexp(log_risks, fit.modulus * math.log(self.proof / fit.scale))
        return fit.scale * np.exp(np.asarray(log_risks) / fit.modulus)

    def modulus_bound(self, level: Floats) -> FloatArray:
        return np.maximum(np.interp(level, self.below, self.moduli, right=np.inf), 0.0) / self.span

    def strength_bound(self, log_risks: Floats, level: float) -> FloatArray:
        """The value that the strength at each ln(-ln(1 - p)) is below, with confidence ``level``; maybe 0."""
        distinct, back = np.unique(log_risks, return_inverse=True)
        t = np.array([self._bound(w, level) for w in distinct.tolist()])
        if level > 0.5 and not self.proofed and self.data.sizes is None:
            t = np.maximum(t, self._likelihood_bound(distinct, level))
        with np.errstate(over="ignore"):
            return self.proof * np.exp(self.span * t)[back].reshape(np.shape(log_risks))

    def _likelihood_bound(self, log_risks: FloatArray, level: float) -> FloatArray:
        """The upper bounds on t from the modified signed root; minus infinity where it gives none."""
        top = np.column_stack([np.ones((log_risks.size, 2)), log_risks])
        bottom, levels = np.array([[1.0, 0.0, 0.0]]), np.full(log_risks.size, level)
        try:
            with np.errstate(all="ignore"):  # this likelihood is not concave, so the search may be lost
                t = signed_root.bounds(self._maximum, lambda _, i: signed_root.Ratio(top[i], bottom), levels)
        except (BrittleError, np.linalg.LinAlgError):
            return np.full(log_risks.size, -np.inf)
        return np.where(np.isfinite(t), t, -np.inf)

    def _bound(self, log_risk: float, level: float) -> float:
        from scipy.special import gammaincc, ndtr, ndtri

        data = self.data
        stopped = data.values.max() > data.values[data.failed].max()
        shape = data.failures + stopped * (1 - data.failures / data.specimens) / 2
        m, log_total = (np.convolve(part, [0.5, 0.5]) for part in (self.moduli, self.log_totals))
        m[[0, -1]], log_total[[0, -1]] = self.moduli[[0, -1]], self.log_totals[[0, -1]]
        weights = np.diff(self.below, prepend=0.0, append=1.0)

        def score(chance: Floats) -> FloatArray:
            return ndtri(np.clip(chance, 1e-15, 1 - 1e-15))

        modulus_scores = score(np.cumsum(weights) - weights / 2)

        def excess(t: float) -> float:
            if self.proofed:
                gathered = _log_gathered(m, max(t, 0.0))
            else:
                gathered = np.where(m > 0, m * t - np.log(np.maximum(m, 1e-300)), np.inf)
            chances = gammaincc(shape, np.exp(np.minimum(log_risk + log_total - gathered, 600.0)))
            confidence = float(chances @ weights)
            if level > 0.5 and not self.proofed:
                # The likelihood ratio's score lies midway between the pivot's and the true one.
                root = np.hypot(modulus_scores, np.maximum(score(chances), 0.0)).min()
                confidence = min(confidence, float(ndtr(2 * root - score(confidence))))
            return confidence - level

        side = 1 if excess(0.0) < 0 else -1
        return side * descent(lambda away: -side * excess(side * away), 0.1)

    def completed(self) -> Observations:
        """Each value replaced by its risk beyond the proof stress, which is exponential if the model fits."""
        data, t = self.data, log_ratio(self.data.values, self.proof) / self.span
        t = np.maximum(t, t[t > 0].min() / 2)
        logs = _log_gathered(float(np.interp(0.5, self.below, self.moduli)), t)
        risks = np.exp(np.maximum(logs - logs.max(), -600.0)) * (data.exposures / data.each)
        return Observations(risks, data.failed, data.counts)
