"""Confidence limits on life, stress and proof stress from crack velocity data (NBSIR 75-952, 2.3 and 2.4).

A service (s, t) is summed up by its severity z = ln(t s^2 / B). A part survives it if its strength S gives
ln(S/s) of at least r(z) = ln(1 + e^z) / (N - 2).

The report puts Student limits on ln t, with Welch's degrees of freedom, which are too hopeful when a source
has only 2 or 3. The default puts limits on r, which is almost linear in the fitted line (Fieller's argument),
and solves for the life. Each source gives the distance to its own limit, and the distances add as squares
(Banerjee's rule). For ranked strengths, which eq. 34 treats as independent, that limit is Lawless's.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from brittle_xl.core.arrays import FloatArray, Floats
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.lifetime.law import PowerLaw, log_expm1
from brittle_xl.core.lifetime.velocity_laws import Measured, MeasuredLaw, solve_smooth, welch_freedom
from brittle_xl.core.stats import ranks, weibull, weibull_regression
from brittle_xl.core.stats.weibull_conditional import Conditional
from brittle_xl.core.strength.part_allowable import part_allowable

_INSTANT = -30.0
"""A severity at which a part breaks on loading."""

_Limit: TypeAlias = Callable[[FloatArray], tuple[FloatArray, FloatArray]]


@dataclass(frozen=True)
class Flaw:
    """What is known of the worst flaw: ``log_strength``, ln of the inert strength that it leaves.

    ``variance`` is that of the logarithm, and ``freedom`` its degrees of freedom. ``sized`` marks a flaw
    whose size was measured, so that its strength rises with the toughness. ``quantile`` gives the strength's
    exact confidence limits, where Student's do not apply.
    """

    log_strength: Floats
    variance: Floats = 0.0
    freedom: float = math.inf
    sized: bool = False
    quantile: Callable[[float], FloatArray] | None = None

    @classmethod
    def of_size(cls, size: Measured, material: MeasuredLaw) -> "Flaw":
        """S = KIc / (Y sqrt(a)), with the variance of eq. 19.

        ``size`` is the flaw's a, in the unit of length of the ``material``'s K.
        """
        log_strength = material.toughness.log - math.log(material.geometry) - size.log / 2
        return cls(log_strength, size.variance / 4, size.freedom, sized=True)

    @classmethod
    def of_strengths(
        cls,
        strengths: ArrayLike,
        log_risks: Floats,
        classic: bool = False,
        log_size_ratio: Callable[[Floats], FloatArray] | None = None,
    ) -> "Flaw":
        """The inert strength at each of the ``log_risks``, ln(-ln(1 - P)), in the unit of the ``strengths``.

        ``classic`` is by eqs. 26 to 34. With ``log_size_ratio``, a function of the modulus, it is the
        strength of a part of that size.
        """
        if classic:
            require(log_size_ratio is None, "the nbsir bounds cannot use sizes; give size_ratio instead")
            return _ranked_line(np.sort(weibull.checked_sample(strengths)[0]), log_risks)
        conditional = Conditional.of(strengths)
        moduli = conditional.fit.modulus * np.array([0.8, 1.0, 1.25])
        log_ratios = np.zeros(3) if log_size_ratio is None else log_size_ratio(moduli)

        def quantile(level: float) -> FloatArray:
            with np.errstate(over="ignore"):
                if log_size_ratio is None:
                    bound = conditional.strength_bound(log_risks, level)
                else:
                    probability = weibull.probability_of(log_risks)
                    bound = part_allowable(strengths, probability, moduli, np.exp(log_ratios), 1 - level)
            require(
                (bound > 0) & (bound < np.inf),
                "the inert strengths are too few to bound so small a probability; test more",
                NoEstimateError,
            )
            return np.log(bound)

        fit, one_sd = conditional.fit, math.erfc(math.sqrt(0.5)) / 2
        variance = (quantile(1 - one_sd) - quantile(one_sd)) ** 2 / 4
        log_strength = math.log(fit.scale) + (log_risks - log_ratios[1]) / fit.modulus
        return cls(log_strength, variance, fit.specimens - 1, quantile=quantile)


def _ranked_line(ordered: FloatArray, log_risks: Floats) -> Flaw:
    count = ordered.size
    require(count >= 3, "the report's strength method needs at least 3 inert strengths", NoEstimateError)
    fit = weibull_regression.fit(ordered, positions="mean")
    x = weibull.log_ratio(ordered, fit.scale)
    y = weibull.log_risk(ranks.position(np.arange(1.0, count + 1), count, "mean"))
    scatter = np.sum((y - fit.modulus * x) ** 2) / (count - 2)
    of_modulus = scatter / (count * x.var())
    variance = (log_risks - y.mean()) ** 2 * of_modulus / fit.modulus**4 + scatter / (fit.modulus**2 * count)
    return Flaw(math.log(fit.scale) + log_risks / fit.modulus, variance, count - 2)


@dataclass(frozen=True)
class Prediction:
    """Limits for one ``flaw`` in one ``material``. Each is on the safe side with the probability ``level``.

    ``g_factor`` is that of the load in service. ``stress_variance`` is V(ln s), which the report takes as 0.
    ``classic`` gives the report's own limits.

    ``log_stress`` and ``log_time`` are ln of the service stress and time, and ``log_ratio`` is ln of strength
    over stress. The units must agree with those of K and v: MPa and s for MPa√m and m/s.
    """

    material: MeasuredLaw
    flaw: Flaw
    g_factor: Floats = 1.0
    stress_variance: float = 0.0
    classic: bool = False

    @property
    def law(self) -> PowerLaw:
        return self.material.law.under(self.g_factor)

    @property
    def freedoms(self) -> FloatArray:
        material = self.material
        return np.array([material.line.freedom, material.toughness.freedom, self.flaw.freedom, math.inf])

    def variances(self, log_ratio: Floats, weight: Floats = 1.0) -> FloatArray:
        """V(ln t) by source: velocity, toughness, flaw and stress (eqs. 6, 14, 19, 21 and 34).

        ``weight`` is the share of the ratio that crack growth uses up: 1, but for lives near 0.
        """
        power = self.material.line.slope - 2
        sources = (
            self.material.line_variance(log_ratio, weight),
            (power * (weight - self.flaw.sized)) ** 2 * self.material.toughness.variance,
            power**2 * self.flaw.variance,
            (power + 2 * weight) ** 2 * self.stress_variance,
        )
        return np.array(np.broadcast_arrays(*sources))

    def log_life(self, log_stress: Floats, level: float) -> FloatArray:
        """ln of the limit on life; -inf where the part may break on loading."""
        limit, law = self._limit(level), self.law
        available = np.asarray(self.flaw.log_strength - log_stress)
        lasts = available > limit(np.full(available.shape, _INSTANT))[1]
        start = np.maximum(log_expm1((law.n - 2) * available), 0.0)
        severity = solve_smooth(lambda z: np.where(lasts, limit(z)[1] - available, 0.0), start)
        return np.where(lasts, limit(severity)[0] + law.log_b - 2 * log_stress, -np.inf)

    def log_stress(self, log_time: Floats, level: float) -> FloatArray:
        """ln of the limit on the stress that the flaw bears for that long."""
        limit, law = self._limit(level), self.law
        demand = np.asarray(log_time + 2 * self.flaw.log_strength - law.log_b)

        def excess(z: FloatArray) -> FloatArray:
            severity, log_ratio = limit(z)
            return severity + 2 * log_ratio - demand

        return self.flaw.log_strength - limit(solve_smooth(excess, demand))[1]

    def log_proof_stress(self, log_stress: Floats, log_time: Floats, level: float) -> FloatArray:
        """ln of the limit on the strength that this service needs. The flaw gives only its variance."""
        limit = self._limit(level)
        demand = np.asarray(log_time + 2 * log_stress - self.law.log_b)
        return log_stress + limit(solve_smooth(lambda z: limit(z)[0] - demand, demand))[1]

    def _limit(self, level: float) -> _Limit:
        """The curve of limits: for a fitted severity, the severity that is assured and the ratio it needs."""
        from scipy.special import expit, stdtrit

        line, flaw, power = self.material.line, self.flaw, self.material.line.slope - 2
        require(
            abs(line.student(level)) * math.sqrt(line.covariance[0, 0]) < power,
            "the velocity data do not bound N at this confidence; test more specimens over a wider range",
            NoEstimateError,
        )
        squares = stdtrit(self.freedoms, level) ** 2
        bias: Floats = 0.0
        distance: Floats = 0.0
        if flaw.quantile:
            median, squares[2] = flaw.quantile(0.5), 0.0
            bias, distance = flaw.log_strength - median, median - flaw.quantile(1 - level)

        def fieller(z: FloatArray) -> tuple[FloatArray, FloatArray]:
            log_ratio = np.logaddexp(0.0, z) / power
            reach = np.sqrt(np.tensordot(squares, self.variances(log_ratio, expit(z)), axes=1)) / power
            return z, log_ratio + bias + np.sign(level - 0.5) * np.hypot(reach, distance)

        def student(z: FloatArray) -> tuple[FloatArray, FloatArray]:
            log_ratio = np.logaddexp(0.0, z) / power
            variances = self.variances(log_ratio)
            t = stdtrit(welch_freedom(variances, self.freedoms), level)
            return z - t * np.sqrt(variances.sum(axis=0)), log_ratio

        return student if self.classic else fieller
