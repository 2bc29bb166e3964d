"""Predictions by the exponential law v = v1 exp(b K), from dynamic or static fatigue tests.

Over the range of the tests it differs little from the power law that touches it in their middle. So that
difference is taken out of each result, and the power law is fitted again, until its N settles. The estimate
and the bounds of that fit then stand for the exponential law.

Under a constant stress s, a flaw that starts at y = b K lasts for a time t in proportion to
(1 + y) exp(-y) / s^2 (NBSIR 75-952, eq. 2 and section 3.2.2). So q = y - ln(1 + y) falls as ln(t s^2) rises,
one for one, and y is in proportion to s over the inert strength. The local exponent is N = 2 + y^2 / (1 + y).

A steady rise to that stress in the time t does the damage of t / (y + 0.4) at the peak. This agrees with the
integrated growth of the crack within 1% for y above 5. Its local exponent is near y + 1.4 / y.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from brittle_xl.core.arrays import FloatArray, Floats
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.lifetime import joint
from brittle_xl.core.lifetime.joint import JointFit
from brittle_xl.core.lifetime.joint_bounds import Derived, InService
from brittle_xl.core.lifetime.programme import Programme, Service
from brittle_xl.core.lifetime.sizes import Sizes
from brittle_xl.core.stats.roots import settle, solve_increasing
from brittle_xl.core.stats.signed_root import Ratio

_FLATNESS = 1e-4, 10.0
"""The range of 1/(N - 2) to which a search for a bound is held."""

_RAMP = 0.4
_LEAST_Y = 2.0
_NO_FIT = "the exponential law does not fit: N is too low for so wide a range of tests; leave out the longest"

_LEAST_Q = 0.01
_CLIFF = 50.0
"""At q = 0 the crack runs at no stress, and no strength is enough. Below `_LEAST_Q`, ln y falls this fast."""


def _q(y: FloatArray) -> FloatArray:
    return y - np.log1p(y)


def _log_y(q: FloatArray) -> FloatArray:
    """The inverse of `_q`. Newton's steps fall steadily to the root, as q is convex in y."""
    held = np.maximum(q, _LEAST_Q)
    y = held + np.log1p(held + np.sqrt(2 * held))
    for _ in range(4):
        y -= (_q(y) - held) * (1 + y) / y
    return np.log(y) + _CLIFF * (q - held)


@dataclass(frozen=True)
class _Matched:
    """The law at some points theta. A flaw has ln S = ln s - ln y + ``log_b`` and q = ``q0`` - ln(t s^2).

    A part's w is ``modulus`` (ln S - ``log_part``).
    """

    modulus: FloatArray
    beta: FloatArray
    log_b: FloatArray
    q0: FloatArray
    log_part: FloatArray

    def strength(self, stress: Floats, life: Floats) -> FloatArray:
        return stress + self.log_b - _log_y(self.q0 - life - 2 * stress)

    def capacity(self, log_ratio: Floats) -> FloatArray:
        """ln(t s^2) at a ratio of inert strength to stress."""
        return self.q0 - _q(np.exp(np.minimum(self.log_b - log_ratio, 50.0)))

    def stress(self, life: Floats, strength: Floats) -> FloatArray:
        demand = self.q0 - life - 2 * (strength - self.log_b)

        def excess(log_y: FloatArray) -> tuple[FloatArray, FloatArray]:
            y = np.exp(log_y)
            return _q(y) + 2 * log_y - demand, y * y / (1 + y) + 2

        return strength - self.log_b + solve_increasing(excess, np.log(np.maximum(demand, 1.0)))


def _middle_y(flatness: FloatArray | float, dynamic: bool) -> FloatArray:
    """y where the tests' local exponent has that 1/(N - 2)."""
    if dynamic:
        return np.asarray(2 + 1 / flatness - 1.4 / (2.8 + 1 / flatness))
    return np.asarray((1 + np.sqrt(1 + 4 * flatness)) / (2 * flatness))


def _test_q(y: FloatArray, dynamic: bool) -> tuple[FloatArray, FloatArray]:
    """What falls one for one as a test's ln(t s^2) rises, and its slope against ln y, which is N - 2."""
    if dynamic:
        return _q(y) - np.log(y + _RAMP), y * y / (1 + y) - y / (y + _RAMP)
    return _q(y), y * y / (1 + y)


def _straightened(power: JointFit, n: float, sizes: Sizes | None) -> Programme:
    """The results that the same specimens would give by the power law that touches the exponential law."""
    programme, modulus, flatness = power.programme, power.theta[0], 1 / (n - 2)
    dynamic, u = programme.dynamic, programme.log_time + 2 * programme.log_stress - power.u0
    middle = _middle_y(flatness, dynamic)
    wanted = _test_q(middle, dynamic)[0] - u
    require(wanted > _test_q(np.array(_LEAST_Y), dynamic)[0], _NO_FIT, NoEstimateError)

    def excess(log_y: FloatArray) -> tuple[FloatArray, FloatArray]:
        value, slope = _test_q(np.exp(log_y), dynamic)
        return value - wanted, slope

    y = np.exp(solve_increasing(excess, np.log(middle + 2 * np.abs(u)), tolerance=1e-11))
    bow = np.log(middle / y) - flatness * u
    if sizes:
        local = modulus * (1 + 2 / _test_q(y, dynamic)[1])
        bow += sizes.log_growth_share(modulus * (1 + 2 * flatness), local) / modulus
    return replace(
        programme, results=programme.results * np.exp(bow / (1 + 3 * flatness if dynamic else flatness))
    )


@dataclass(frozen=True)
class ExponentialInService(InService):
    """As `InService`, for a constant stress. ``fit`` touches the exponential law at ln(t s^2) = ``middle``.

    The part's size is taken at the tests' exponent, which is cautious.
    """

    middle: float = 0.0

    @classmethod
    def of(cls, power: JointFit, sizes: Sizes | None = None) -> "ExponentialInService":
        """From the power law's fit to the same tests."""
        require(
            power.programme.test in ("dynamic", "static"),
            'the exponential law is for dynamic or static tests; after cyclic tests use "likelihood"',
        )
        fit = power

        def step(n: float) -> tuple[float, JointFit]:
            nonlocal fit
            fit = joint.fit_near(_straightened(power, n, sizes), fit)
            require(fit.n > 2, _NO_FIT, NoEstimateError)
            return min(fit.n, 1 / _FLATNESS[0]), fit

        curved = 2 < power.n < 1 / _FLATNESS[0]
        return cls(settle(step, power.n, _NO_FIT) if curved else power, Service(), sizes, power.u0)

    def _matched(self, theta: FloatArray) -> _Matched:
        fit, (alpha, beta, gamma) = self.fit, np.moveaxis(theta[..., :3], -1, 0)
        alpha = np.maximum(alpha, 1e-3)
        flatness = np.clip(beta / alpha, *_FLATNESS)
        delta = gamma if fit.programme.inert is None else theta[..., 3]
        level, part = delta - gamma + beta * (self.middle - fit.u0), delta
        if self.sizes:
            growth = alpha * (1 + 2 * flatness)
            share = self.sizes.log_growth_share(alpha, growth)
            level, part = level - share, part - share - self.sizes.log_ratio(growth, growth)
        y = _middle_y(flatness, fit.programme.dynamic)
        q0 = _test_q(y, fit.programme.dynamic)[0] + self.middle
        return _Matched(alpha, alpha * flatness, np.log(y) + level / alpha, q0, fit.x0 + part / alpha)

    def _derived(self, value: Callable[..., FloatArray], *cases: Floats, over_beta: bool = False) -> Derived:
        """A quantity from its value at any matched law. A life grows as 1/beta, so it is kept as a ratio."""
        fit = self.fit
        steps = 1e-4 * np.sqrt(np.diag(fit.maximum.covariance))
        nudges = np.vstack([np.zeros(steps.size), np.diag(steps), -np.diag(steps)])[:, None]

        def ratio(theta: FloatArray | None, *given: FloatArray) -> Ratio:
            at = fit.theta[None] if theta is None else theta
            law = self._matched(at + nudges)
            values = value(law, *given) * (law.beta if over_beta else 1.0)
            gradient = (values[1 : 1 + steps.size] - values[1 + steps.size :]).T / (2 * steps)
            top = np.column_stack([gradient, values[0] - np.vecdot(gradient, at)])
            return Ratio(top, fit.form(beta=1) if over_beta else fit.form(one=1))

        return Derived(fit, ratio, cases)

    def stress(self, life: Floats, w: Floats) -> Derived:
        return self._derived(lambda law, t, w: law.stress(t, law.log_part + w / law.modulus), life, w)

    def life(self, stress: Floats, w: Floats) -> Derived:
        def value(law: _Matched, x: FloatArray, w: FloatArray) -> FloatArray:
            return law.capacity(law.log_part + w / law.modulus - x) - 2 * x

        return self._derived(value, stress, w, over_beta=True)

    def log_risk(self, stress: Floats, life: Floats) -> Derived:
        return self._derived(
            lambda law, x, t: law.modulus * (law.strength(x, t) - law.log_part), stress, life
        )

    def stress_for_strength(self, life: Floats, strength: Floats) -> Derived:
        return self._derived(_Matched.stress, life, strength)

    def proof_capacity(self, log_ratio: Floats) -> Derived:
        return self._derived(_Matched.capacity, log_ratio, over_beta=True)

    def proof_stress(self, stress: Floats, life: Floats) -> Derived:
        return self._derived(_Matched.strength, stress, life)
