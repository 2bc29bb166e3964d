"""Allowable stress, life and probability from test data: by the joint likelihood, or with DESIGN's band.

Stresses and lives are logarithms, and w is ln(-ln(1 - P)) less the logarithm of the size ratio. Each method
gives the value that its quantity is below with confidence ``level``, or the estimate if that is None.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist
from typing import TypeAlias

import numpy as np

from brittle_xl.core.arrays import FloatArray, Floats, IntArray
from brittle_xl.core.errors import NoEstimateError
from brittle_xl.core.lifetime.estimate import Estimate, Scatter, change_with_n
from brittle_xl.core.lifetime.exponential import ExponentialInService
from brittle_xl.core.lifetime.joint import JointFit
from brittle_xl.core.lifetime.joint_bounds import Derived, InService, bounds_together
from brittle_xl.core.lifetime.law import log_expm1
from brittle_xl.core.lifetime.line_analyses import measured_variance, weibull_variance
from brittle_xl.core.lifetime.programme import Programme, Service
from brittle_xl.core.lifetime.sizes import Sizes

_Wanted: TypeAlias = tuple[Callable[..., Derived], tuple[Floats, ...]]
"""A quantity of `InService`, and the values of its arguments."""
_Case: TypeAlias = tuple[str, tuple[float, ...]]


def _each_case(quantity: Callable[..., Derived], cases: tuple[Floats, ...]) -> list[_Case]:
    columns = [column.ravel().tolist() for column in np.broadcast_arrays(*cases)]
    return [(quantity.__name__, row) for row in (zip(*columns, strict=True) if cases else [()])]


def tested_lives(programme: Programme, service: Service, n: float) -> FloatArray:
    """ln of the time under the ``service`` load that does the damage of each test of the ``programme``.

    ``n`` is the exponent N. The times are in the unit of the tests: time or cycles.
    """
    n = float(np.clip(n, 2.0, 1000.0)) if n > 0 else 1000.0
    excess = programme.log_g_excess(n) if programme.mixed else 0.0
    return programme.log_time + excess - programme.log_g_shift(n, service)


@dataclass(frozen=True)
class JointDesign:
    """Design values from the joint ``fit``, for the load ``service``.

    There are two limits that the law itself does not have. No stress is allowed above the inert strength. And
    a life longer than the typical test never allows a higher stress than that test's life, even if a dynamic
    line falls by chance.

    ``sizes`` are as in `InService`. With ``exponential``, the same tests are read by that law. The bounds at
    all the ``levels`` are solved together and kept, which is quicker if each will be asked for.

    In the methods, ``stress``, ``life``, ``strength`` (inert) and ``log_ratio`` (proof stress over service
    stress) are natural logarithms, in the units of the tests, and so are the results. ``w`` is ln(-ln(1 -
    P)). ``level`` is the confidence that the quantity is below the result; None gives the estimate.
    """

    fit: JointFit
    service: Service
    sizes: Sizes | None = None
    exponential: bool = False
    levels: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        if self.sizes:
            self.sizes.require_reach(*self._moduli)

    @property
    def _moduli(self) -> tuple[float, float]:
        """m, and m N/(N - 2)."""
        alpha, beta = self.fit.theta[:2].tolist()
        return alpha, alpha + 2 * max(beta, 0.0)

    def log_size_ratio(self, growth: bool = True) -> float:
        """ln of the ratio of the ``sizes`` at the fitted modulus, with or without crack ``growth``."""
        modulus = self._moduli[growth]
        return float(self.sizes.log_ratio(modulus, modulus)) if self.sizes else 0.0

    def inert_log_risk(self, stress: Floats, level: float | None) -> FloatArray:
        """w of failure on loading, as in a proof test without crack growth."""
        self.fit.programme.needed_inert("a proof test")
        return self._value(self._law.inert_log_risk, level, stress)

    def log_material_b(self, level: float | None) -> FloatArray:
        """ln B_w."""
        self.fit.programme.needed_inert("B")
        return self._value(self._law.log_material_b, level)

    @property
    def n(self) -> float:
        return self.fit.n

    @cached_property
    def _law(self) -> InService:
        if self.exponential:
            return ExponentialInService.of(self.fit, self.sizes)
        return InService(self.fit, self.service, self.sizes)

    @cached_property
    def _solved(self) -> dict[_Case, FloatArray]:
        return {}

    def _solve(self, *wanted: _Wanted) -> None:
        """Find and keep the bounds at all the ``levels``, for each quantity in its cases, in one search."""
        new: list[_Case] = []
        quantities = []
        for quantity, cases in wanted:
            keys = [key for key in dict.fromkeys(_each_case(quantity, cases)) if key not in self._solved]
            if keys:
                new += keys
                quantities.append(quantity(*np.array([values for _, values in keys]).T))
        if new:
            found = bounds_together(quantities, np.array(self.levels)[:, None])
            self._solved.update(zip(new, np.hstack(found).T, strict=True))

    def solve_point(self, stress: float, life: float, w: float) -> None:
        """Find the bounds of every quantity at one design point in one search, before they are asked for."""
        law, lives = self._law, np.array([life, self._typical_life])
        wanted: list[_Wanted] = [
            (law.stress, (lives, w)),
            (law.life, (stress, w)),
            (law.log_risk, (stress, lives)),
        ]
        if self._has_inert:
            wanted += [(law.inert_strength, (w,)), (law.inert_log_risk, (stress,))]
            wanted.append((law.proof_stress, (stress, lives)))
            if self.sizes and not self.exponential:
                wanted.append((law.log_material_b, ()))
        self._solve(*wanted)

    def _values(self, level: float | None, *wanted: _Wanted) -> list[FloatArray]:
        if level is None:
            return [quantity(*cases).estimate() for quantity, cases in wanted]
        if level not in self.levels:
            return bounds_together([quantity(*cases) for quantity, cases in wanted], level)
        self._solve(*wanted)
        which = self.levels.index(level)
        return [np.array([self._solved[key][which] for key in _each_case(*each)]) for each in wanted]

    def _value(self, quantity: Callable[..., Derived], level: float | None, *cases: Floats) -> FloatArray:
        return self._values(level, (quantity, cases))[0]

    @cached_property
    def _typical_life(self) -> float:
        return float(tested_lives(self.fit.programme, self.service, self.n).mean())

    @property
    def _has_inert(self) -> bool:
        return self.fit.programme.inert is not None

    def _with_typical(self, life: Floats, other: Floats) -> tuple[FloatArray, FloatArray, IntArray]:
        """The cases, then each distinct ``other`` at the typical life; and where each case's own is."""
        life, other = np.broadcast_arrays(np.atleast_1d(life), other)
        distinct, back = np.unique(other, return_inverse=True)
        limit = np.where(life > self._typical_life, life.size + back, np.arange(life.size))
        return np.append(life, np.full(distinct.size, self._typical_life)), np.append(other, distinct), limit

    def stress(self, life: Floats, w: Floats, level: float | None) -> FloatArray:
        """ln of the stress at which the share ``w`` fails within the ``life``."""
        lives, risks, limit = self._with_typical(life, w)
        if self._has_inert:
            distinct, back = np.unique(risks, return_inverse=True)
            wanted = (self._law.stress, (lives, risks)), (self._law.inert_strength, (distinct,))
            found, inert = self._values(level, *wanted)
            found = np.minimum(found, inert[back])
        else:
            found = self._value(self._law.stress, level, lives, risks)
        return np.minimum(found[: limit.size], found[limit])

    def life(self, stress: Floats, w: Floats, level: float | None) -> FloatArray:
        """ln of the life within which the share ``w`` fails at the ``stress``.

        It is -inf where no life is shown, and +inf where the data show no fatigue to end it.
        """
        found = self._value(self._law.life, level, stress, w)
        ceiling = self._value(self._law.stress, level, self._typical_life, w)
        found = np.where(np.isfinite(found), found, np.where(stress <= ceiling, np.inf, -np.inf))
        if level is not None and level > 0.5:
            found = np.abs(found, where=np.isinf(found), out=found)
        else:
            found = np.where((found > self._typical_life + 1e-6) & (stress > ceiling), -np.inf, found)
        if self._has_inert:
            found = np.where(stress > self._value(self._law.inert_strength, level, w), -np.inf, found)
        return found

    def log_risk(self, stress: Floats, life: Floats, level: float | None) -> FloatArray:
        """w of failure within the ``life`` at the ``stress``."""
        lives, stresses, limit = self._with_typical(life, stress)
        found = self._value(self._law.log_risk, level, stresses, lives)
        if self._has_inert:
            found = np.maximum(found, self._value(self._law.inert_log_risk, level, stresses))
        return np.maximum(found[: limit.size], found[limit])

    def stress_for_strength(self, life: Floats, strength: Floats, level: float | None) -> FloatArray:
        """ln of the stress under which a flaw of that inert ``strength`` lasts for the ``life``."""
        self.fit.programme.needed_inert("a flaw's life")
        lives, strengths, limit = self._with_typical(life, strength)
        found = np.minimum(self._value(self._law.stress_for_strength, level, lives, strengths), strengths)
        return np.minimum(found[: limit.size], found[limit])

    def proof_capacity(self, log_ratio: Floats, level: float | None) -> FloatArray:
        """ln(least life times stress squared) after a proof test."""
        self.fit.programme.needed_inert("life after a proof test")
        return self._value(self._law.proof_capacity, level, log_ratio)

    def proof_stress(self, stress: Floats, life: Floats, level: float | None) -> FloatArray:
        """ln of the proof stress that assures the ``life`` at the ``stress``."""
        self.fit.programme.needed_inert("a proof stress")
        lives, stresses, limit = self._with_typical(life, stress)
        found = np.maximum(self._value(self._law.proof_stress, level, stresses, lives), stresses)
        return np.maximum(found[: limit.size], found[limit])


@dataclass(frozen=True)
class PropagatedDesign:
    """Program DESIGN's diagram (eq. 11), with its band from the variance of ln(life) (eq. 17).

    ``n`` is N, ``log_b`` is ln B for the service load, and ``scatter`` is their uncertainty. ``inert`` are
    the inert strengths, with their Weibull ``modulus`` and ``log_strength``, ln of the characteristic
    strength. With ``assume_weibull``, V(ln S) comes from that distribution, and otherwise from the data.

    The methods take ``stress``, ``life``, ``strength``, ``log_ratio``, ``w`` and ``level`` as those of
    `JointDesign` do: as logarithms, in the units of the tests.
    """

    n: float
    log_b: float
    scatter: Scatter
    inert: FloatArray
    modulus: float
    log_strength: float
    assume_weibull: bool

    @classmethod
    def of(cls, estimate: Estimate, service: Service, assume_weibull: bool) -> "PropagatedDesign":
        """From the ``estimate`` by a median or homologous analysis, for the load ``service``."""
        inert, n = estimate.programme.needed_inert("a design diagram"), estimate.n
        log_b, scatter, modulus, strength = (
            estimate.log_b,
            estimate.scatter,
            estimate.modulus,
            estimate.strength,
        )
        if log_b is None or scatter is None or modulus is None or strength is None:
            raise NoEstimateError("a band needs 3 or more points on the line; test at another level")
        scatter = Scatter(scatter.n_variance, scatter.lever - change_with_n(service.log_g, n), scatter.rest)
        return cls(
            n,
            log_b - float(service.log_g(n)),
            scatter,
            inert,
            modulus,
            float(np.log(strength)),
            assume_weibull,
        )

    def inert_variance(self, w: Floats) -> Floats:
        """V(ln S), by Appendix E or eq. 18."""
        if self.assume_weibull:
            return weibull_variance(self.modulus, w, self.inert.size)
        return measured_variance(self.inert)

    def life_variance(self, stress: Floats, w: Floats) -> FloatArray:
        """V(ln t)."""
        arm = self.scatter.lever + self._strength(w) - stress
        return np.asarray(arm**2 * self.scatter.n_variance + self._rest(self.inert_variance(w)))

    def _strength(self, w: Floats) -> Floats:
        return self.log_strength + w / self.modulus

    def _rest(self, inert_variance: Floats) -> Floats:
        return self.scatter.rest + (self.n - 2) ** 2 * inert_variance

    def life(self, stress: Floats, w: Floats, level: float | None) -> FloatArray:
        life = self.log_b + (self.n - 2) * self._strength(w) - self.n * stress
        life = life + _score(level) * np.sqrt(self.life_variance(stress, w))
        return np.atleast_1d(np.where(stress > self._strength(w), -np.inf, life))

    def stress(self, life: Floats, w: Floats, level: float | None) -> FloatArray:
        return self._stress(life, self._strength(w), self.inert_variance(w), _score(level))

    def stress_for_strength(self, life: Floats, strength: Floats, level: float | None) -> FloatArray:
        return self._stress(life, strength, 0.0, _score(level))

    def _stress(self, life: Floats, strength: Floats, inert_variance: Floats, z: float) -> FloatArray:
        waist = self.scatter.lever + strength
        beyond = life - (self.log_b + (self.n - 2) * strength - self.n * waist)
        return np.minimum(waist - self._arm(self.n, beyond, self._rest(inert_variance), z), strength)

    def _arm(self, slope: float, beyond: Floats, rest: Floats, z: float) -> FloatArray:
        """The distance h from the band's waist at which slope h + z sqrt(V(N) h^2 + rest) = beyond."""
        variance, beyond = self.scatter.n_variance, np.atleast_1d(beyond)
        sureness = slope**2 - z**2 * variance
        if sureness <= 0:
            return np.full(beyond.shape, np.copysign(np.inf, -z))
        return (slope * beyond - z * np.sqrt(variance * beyond**2 + rest * sureness)) / sureness

    def log_risk(self, stress: float, life: float) -> float:
        """The estimate: the report puts no band on a probability."""
        return self.modulus * (float(self.proof_stress(stress, life, None)[0]) - self.log_strength)

    def proof_stress(self, stress: Floats, life: Floats, level: float | None) -> FloatArray:
        """The inert strength that lasts that long, by the band without its V(ln S)."""
        waist = stress - self.scatter.lever
        beyond = life - (self.log_b + (self.n - 2) * waist - self.n * stress)
        return np.maximum(waist + self._arm(self.n - 2, beyond, self.scatter.rest, -_score(level)), stress)

    def proof_capacity(self, log_ratio: Floats, level: float | None) -> FloatArray:
        growth = (self.n - 2) * log_ratio
        arm = self.scatter.lever - log_ratio / np.expm1(-growth)
        deviation = np.sqrt(arm**2 * self.scatter.n_variance + self.scatter.rest)
        return np.atleast_1d(self.log_b + log_expm1(growth) + _score(level) * deviation)


def _score(level: float | None) -> float:
    return 0.0 if level is None else NormalDist().inv_cdf(level)
