"""One maximum-likelihood fit of inert strengths and fatigue tests.

The inert strength is Weibull with modulus m, so with x = ln(stress) and u = ln(t stress^2) a specimen's
z = ln(-ln(1 - P)) is

    z = alpha x + beta u - gamma    in a fatigue test,        z = alpha x - delta    in an inert test,

where alpha = m and beta = m / (N - 2). In these parameters the likelihood is concave, and it passes smoothly
through beta = 0, where there is no fatigue. Without inert tests there is no delta, and only B is lost.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from brittle_xl.core.arrays import FloatArray, Floats
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.lifetime.estimate import UNSETTLED
from brittle_xl.core.lifetime.programme import LARGEST_N, Programme, remembered
from brittle_xl.core.stats.censored_linear import Maximum, Sample, headroom, maximise
from brittle_xl.core.stats.line import fit_line
from brittle_xl.core.stats.roots import settle

_LEAST_N = 2.1
_LARGEST_START = 4.0
"""From a higher z, Newton's method comes down by only 1 a step."""
_NUDGE = np.array([[1 - 1e-4], [1.0], [1 + 1e-4]])


@dataclass(frozen=True)
class JointFit:
    """The ``maximum`` of the likelihood of the tests in ``programme``.

    Its theta is (alpha, beta, gamma, delta). x = ln(stress) and u = ln(t stress^2) are measured from ``x0``
    and ``u0``, so that theta does not depend on the units.
    """

    programme: Programme
    maximum: Maximum
    x0: float
    u0: float

    @property
    def theta(self) -> FloatArray:
        return self.maximum.theta

    @property
    def n(self) -> float:
        return exponent_of(self.theta)

    @property
    def spare(self) -> int:
        """Failures beyond one for each parameter."""
        return int(self.maximum.likelihood.failures.sum()) - self.theta.size

    def form(
        self,
        alpha: Floats = 0.0,
        beta: Floats = 0.0,
        gamma: Floats = 0.0,
        delta: Floats = 0.0,
        one: Floats = 0.0,
    ) -> FloatArray:
        """Rows of coefficients for ``alpha``, ``beta``, ``gamma`` and ``delta``, then a constant ``one``."""
        terms = [alpha, beta, gamma, *[delta] * (self.theta.size - 3), one]
        rows = np.empty((*np.broadcast(*terms).shape, len(terms)))
        for column, term in enumerate(terms):
            rows[..., column] = term
        return rows

    @cached_property
    def _least_flatness(self) -> float:
        """Half the standard error of 1/(N + 1)."""
        alpha, beta = self.theta[:2]
        gradient = np.array([-beta, alpha]) / max(alpha + 3 * beta, abs(beta)) ** 2
        error = np.sqrt(abs(gradient @ self.maximum.covariance[:2, :2] @ gradient))
        return float(np.clip(error / 2, 1 / LARGEST_N, 0.1))

    def tangent(self, term: Callable[[FloatArray], FloatArray], theta: FloatArray | None) -> FloatArray:
        """The form that touches beta ``term``(N) at each ``theta``, or at the estimate if that is None.

        Such a term is the ln(N + 1) of a dynamic test. It does not exist beyond N = inf, where a search for a
        bound may go, so once N is too large to tell from infinity the tangent is carried straight on.
        """
        alpha, beta = (self.theta[None] if theta is None else theta)[:, :2].T
        least = 1 / LARGEST_N if theta is None else self._least_flatness
        flatness = beta / np.maximum(alpha + 3 * beta, np.abs(beta))
        n = 1 / np.clip(flatness, least, 1 / (_LEAST_N + 1)) - 1
        below, value, above = term(2 + (n - 2) * _NUDGE)
        change = (above - below) / (_NUDGE[2] - _NUDGE[0])
        return self.form(change / (n - 2), value - change)


def exponent_of(theta: FloatArray) -> float:
    """N from the parameters ``theta``. It is negative or infinite where a dynamic line falls or is flat."""
    alpha, beta = theta[:2].tolist()
    return 2 + alpha / beta if abs(alpha) < LARGEST_N * abs(beta) else np.inf


@remembered
def fit(programme: Programme) -> JointFit:
    """The estimate. Specimens whose g-factors differ are fitted again with each new N until it settles.

    ``programme`` holds the tests. B is in its units of stress^2 x time.
    """
    estimate = fit_near(programme, None)
    if not programme.mixed:
        return estimate
    x, u = programme.log_stress, programme.log_time + 2 * programme.log_stress

    def admissible(estimate: JointFit) -> float:
        return float(np.clip(estimate.n, _LEAST_N, LARGEST_N))

    def step(n: float) -> tuple[float, JointFit]:
        nonlocal estimate
        below, value, above = programme.log_g_excess(2 + (n - 2) * _NUDGE[:, 0])
        change = (above - below) / (_NUDGE[2] - _NUDGE[0])
        estimate = _fit(programme, x + change / (n - 2), u + value - change, estimate)
        return admissible(estimate), estimate

    return settle(step, admissible(estimate), UNSETTLED)


def fit_near(programme: Programme, near: JointFit | None) -> JointFit:
    """The estimate for a ``programme`` with one g-factor, starting from a fit ``near`` to it."""
    return _fit(programme, programme.log_stress, programme.log_time + 2 * programme.log_stress, near)


def _fit(programme: Programme, x: FloatArray, u: FloatArray, near: JointFit | None) -> JointFit:
    x0, u0, inert = float(x.mean()), float(u.mean()), programme.inert
    size = 3 if inert is None else 4
    design = np.column_stack([x - x0, u - u0, -np.ones(x.size), np.zeros(x.size)])[:, :size]
    slope = np.array([1.0, 3, 0, 0] if programme.dynamic else [0.0, 1, 0, 0])[:size]
    room = headroom(programme.levels, np.log(programme.results), programme.failed)
    samples = [Sample(design, programme.failed, slope, room)]
    if inert is None:
        require(
            scattered(programme),
            'the failures lie exactly on a line, so they have no likelihood; use the method "regression"',
            NoEstimateError,
        )
        spread = float(np.ptp(x))
    else:
        logs = np.log(programme.needed_inert("a joint fit")) - x0
        rows = np.column_stack([logs, np.zeros((logs.size, 2)), -np.ones(logs.size)])
        samples.append(Sample(rows, np.ones(logs.size, dtype=bool), np.array([1.0, 0, 0, 0])))
        spread = float(max(np.ptp(x), np.ptp(logs)))
    if near and (design @ near.theta).max() < _LARGEST_START:
        return JointFit(programme, maximise(samples, near.theta), x0, u0)
    alpha, beta = 1 / max(spread, 1e-3), 0.0 if programme.dynamic else 1 / max(float(np.ptp(u)), 1e-3)
    start = [alpha, beta, 0.0] + [alpha * float(sample.design[:, 0].mean()) for sample in samples[1:]]
    return JointFit(programme, maximise(samples, np.array(start)), x0, u0)


def scattered(programme: Programme) -> bool:
    """Whether the failures of the ``programme`` leave one straight line, or a run-out lies beyond it."""
    x, y, failed = np.log(programme.levels), np.log(programme.results), programme.failed
    residuals = fit_line(x[failed], y[failed]).residuals(x, y)
    return bool(residuals.max() > 1e-6 * max(float(np.ptp(y)), 1e-3))
