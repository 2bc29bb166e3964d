"""The risk of a part with several flaw populations, and confidence bounds on it.

Each origin j has its own modulus m and its own effective size, and the risks add:

    -ln(1 - P) = sum of ratio_j(m_j) (stress / scale_j)^m_j.

Lawless's integral over m_j gives the upper bound U_j(z) on one term at any normal score z. The origins'
likelihoods are independent, so the bound on the sum at the score z is the greatest sum of U_j(z_j) with
sum of z_j^2 = z^2. That is the likelihood-ratio rule, with each origin's small-sample error taken out.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from brittle_xl.core.arrays import FloatArray, Floats
from brittle_xl.core.errors import NoEstimateError, fraction, require
from brittle_xl.core.stats.origin_fits import Origin, fit_origins
from brittle_xl.core.stats.roots import solve_increasing
from brittle_xl.core.stats.size_curve import SizeCurve, SizeRatio
from brittle_xl.core.stats.weibull import WeibullFit, log_risk, probability_of
from brittle_xl.core.stats.weibull_origins import FLAW_KINDS, Populations, flaw_kind

__all__ = ["SummedRisk"]

MOST_BOUNDS = 1000
HIGHEST_CONFIDENCE = 0.9999

_SCORES = (1 - np.cos(np.linspace(0, math.pi, 4))) / 2
"""Fractions of the normal score at which each bound is worked out. Others are interpolated."""

_ANGLES = np.linspace(0, math.pi / 2, 65)
_FIRST, _SECOND = (
    (np.outer(_SCORES, side(_ANGLES))[..., None] ** np.arange(_SCORES.size))
    @ np.linalg.inv(np.vander(_SCORES, increasing=True))
    for side in (np.cos, np.sin)
)
_TINY = 1e-300


class _Bounds(NamedTuple):
    """A row for each stress and a column for each score. The slope is in ln stress."""

    log_stress: FloatArray
    log_risk: FloatArray
    slope: FloatArray


@dataclass(frozen=True)
class _Term:
    """One origin's risk in the part. ``ratio`` is at the fitted modulus, ``log_ratios`` at all others."""

    origin: Origin
    ratio: float
    log_ratios: FloatArray

    @property
    def fit(self) -> WeibullFit:
        """The distribution of the part's strength, if it had these flaws alone."""
        origin = self.origin
        scale = origin.scale * self.ratio ** (-1 / origin.modulus)
        return WeibullFit(origin.modulus, scale, origin.specimens, origin.failures)

    def upper(self, log_stress: FloatArray, scores: FloatArray, near: "_Bounds | None") -> "_Bounds":
        """Bounds on ln risk at these stresses and normal scores, starting from any that are ``near``."""
        from scipy.special import gammainc, ndtri

        evidence = self.origin.evidence
        moduli, weights, r = evidence.moduli, evidence.weights, evidence.shape
        levels = (
            np.outer(log_stress - math.log(evidence.unit), moduli) + evidence.log_levels + self.log_ratios
        )
        mean = levels @ weights
        spread = np.sqrt((levels - mean[:, None]) ** 2 @ weights + 1 / r)[:, None]

        def terms(bound: FloatArray) -> tuple[FloatArray, FloatArray]:
            log_gamma = np.minimum(bound[..., None] - levels[:, None], 600.0)
            gamma = np.exp(log_gamma)
            return gamma, weights * np.exp(r * log_gamma - gamma - math.lgamma(r)) + _TINY

        def excess(bound: FloatArray) -> tuple[FloatArray, FloatArray]:
            gamma, density = terms(bound)
            score = ndtri(np.clip(gammainc(r, gamma) @ weights, 1e-15, 1 - 1e-15))
            return score - scores, density.sum(axis=-1) * math.sqrt(2 * math.pi) * np.exp(score**2 / 2)

        start = mean[:, None] + math.log(r) + scores * spread
        if near:
            start = near.log_risk + near.slope * (log_stress - near.log_stress)[:, None]
        bound = solve_increasing(excess, start, spread, tolerance=1e-5)
        density = terms(bound)[1]
        return _Bounds(log_stress, bound, density @ moduli / density.sum(axis=-1))


@dataclass(frozen=True)
class SummedRisk:
    """The fits of the ``origins``, the commonest first, and the ``terms`` of those that the part has.

    ``stress`` is the part's peak or reference stress, in the unit of the strengths. ``probability`` is that
    of failure, and ``confidence`` is one-sided. A ``factor`` multiplies every size ratio, as for so many
    parts together.
    """

    origins: dict[str, Origin]
    terms: dict[str, _Term]

    @classmethod
    def of(
        cls,
        values: ArrayLike,
        origins: ArrayLike,
        failed: ArrayLike | None = None,
        size_ratios: Mapping[str, SizeRatio] | None = None,
    ) -> "SummedRisk":
        """Fit each origin with the others censored, and scale it to the part.

        ``origins`` names each specimen's origin in lower case; "" or "unknown" if it was not found.
        ``size_ratios`` gives the part's effective size over the specimen's, as a number or a function of the
        modulus, under an origin's name or under its kind: "volume", "surface" or "edge". It is 0 if the part
        has no such flaws. An origin whose name does not tell its kind takes the largest ratio of the kinds.

        ``values`` are strengths above 0, in any one unit. ``failed`` is False for a run-out; by default all
        failed.
        """
        return cls(fit_origins(values, origins, failed), {}).scaled(size_ratios)

    def scaled(self, size_ratios: Mapping[str, SizeRatio] | None) -> "SummedRisk":
        """The same fits for a part with these ``size_ratios``. With None, the part is the specimen."""
        terms = {}
        for name, origin in self.origins.items():
            evidence = origin.evidence
            low, high = np.interp([0.001, 0.999], np.cumsum(evidence.weights), evidence.moduli).tolist()
            curves = [SizeCurve.of(ratio, low, high) for ratio in ratios_of(name, size_ratios)]
            moduli = np.append(origin.modulus, evidence.moduli)
            if logs := [curve.log(moduli) for curve in curves if curve]:
                largest = np.max(logs, axis=0)
                terms[name] = _Term(origin, math.exp(largest[0]), largest[1:])
        reason = "the size ratio is 0 for every origin that was seen, so the tests say nothing of this part"
        require(bool(terms), reason, NoEstimateError)
        return SummedRisk(self.origins, terms)

    @classmethod
    def joined(cls, risks: Sequence["SummedRisk"]) -> "SummedRisk":
        """The ``risks`` of independent samples, acting in one part. Each origin must come from one sample."""
        origins = {name: origin for risk in risks for name, origin in risk.origins.items()}
        distinct = len(origins) == sum(len(risk.origins) for risk in risks)
        require(distinct, "an origin is in two samples; give each origin from one sample only")
        return cls(origins, {name: term for risk in risks for name, term in risk.terms.items()})

    def size_ratio(self, name: str) -> float:
        """The ratio used for the origin ``name``, at its fitted modulus."""
        return self.terms[name].ratio if name in self.terms else 0.0

    @property
    def _fitted(self) -> Populations:
        return Populations({name: term.fit for name, term in self.terms.items()})

    def _upper(
        self, log_stress: FloatArray, confidence: float, last: dict[str, _Bounds]
    ) -> tuple[FloatArray, FloatArray]:
        """The upper bound on ln of the summed risk, and its slope. The origins are joined one at a time.

        ``last`` keeps each origin's bounds, as the start for the next call.
        """
        require(
            0.5 <= confidence <= HIGHEST_CONFIDENCE, f"confidence must be from 0.5 to {HIGHEST_CONFIDENCE}"
        )
        require(
            log_stress.size <= MOST_BOUNDS, f"one call gives at most {MOST_BOUNDS:,} bounds; select fewer"
        )
        scores, step, total = NormalDist().inv_cdf(confidence) * _SCORES, 1e-7, None
        for name, term in self.terms.items():
            _, bound, slope = last[name] = term.upper(log_stress.ravel(), scores, last.get(name))
            pair = np.stack([bound, bound + step * slope])
            if total is not None:
                sums = np.logaddexp(np.tensordot(total, _FIRST, (2, 2)), np.tensordot(pair, _SECOND, (2, 2)))
                pair = sums.max(axis=-1)
            total = pair
        assert total is not None
        value, further = total[..., -1].reshape(2, *log_stress.shape)
        return value, np.maximum((further - value) / step, _TINY)

    def probability(self, stress: Floats, factor: Floats = 1.0) -> FloatArray:
        """Best estimate of the part's probability of failure at a stress."""
        return self._fitted.probability(stress, factor)

    def probability_bound(self, stress: Floats, confidence: float = 0.95, factor: Floats = 1.0) -> FloatArray:
        """One-sided upper confidence bound on that probability."""
        loaded = np.asarray(stress) > 0
        bound, _ = self._upper(np.log(np.where(loaded, stress, 1.0)), confidence, {})
        return loaded * probability_of(bound + np.log(factor))

    def shares(self, stress: float) -> dict[str, float]:
        """Best estimate of each origin's share of the risk at a stress above 0."""
        each = np.array([fit.modulus * math.log(stress / fit.scale) for fit in self._fitted.fits.values()])
        shares = np.exp(each - np.logaddexp.reduce(each)).tolist()
        return dict.fromkeys(self.origins, 0.0) | dict(zip(self.terms, shares, strict=True))

    def strength(self, probability: Floats, factor: Floats = 1.0) -> FloatArray:
        """Best estimate of the stress at which that share of the parts fail."""
        return self._fitted.strength(fraction(probability, "probability"), factor)

    def allowable(self, probability: Floats, confidence: float = 0.95, factor: Floats = 1.0) -> FloatArray:
        """One-sided lower confidence bound on that stress. It is 0 if too small for a number."""
        estimate = np.log(np.maximum(self.strength(probability, factor), _TINY))
        target = log_risk(probability) - np.log(factor)
        last: dict[str, _Bounds] = {}

        def excess(fall: FloatArray) -> tuple[FloatArray, FloatArray]:
            value, slope = self._upper(estimate + fall, confidence, last)
            return value - target, slope

        reach = 30 / min(term.origin.modulus for term in self.terms.values())
        return np.exp(estimate + solve_increasing(excess, np.zeros_like(estimate), reach, tolerance=1e-6))


def ratios_of(name: str, size_ratios: Mapping[str, SizeRatio] | None) -> list[SizeRatio]:
    """The ratio of an origin, or all those that it might have."""
    if size_ratios is None:
        return [1.0]
    kind = flaw_kind(name)
    keys = [name] if name in size_ratios else [kind] if kind else FLAW_KINDS
    found = [size_ratios[key] for key in keys if key in size_ratios]
    wanted = f"{kind} flaws" if kind else "it"
    require(bool(found), f'the origin "{name[:40]}" has no size ratio; give one for {wanted}')
    return found


def largest_ratio(
    names: Sequence[str], size_ratios: Mapping[str, SizeRatio] | None
) -> Callable[[float], float]:
    """The largest size ratio of these origins at a modulus, for a model that has one population."""
    ratios = [ratio for name in names for ratio in ratios_of(name, size_ratios)]
    return lambda modulus: max(ratio(modulus) if callable(ratio) else ratio for ratio in ratios)
