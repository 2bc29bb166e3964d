"""What follows from a joint fit, each with bounds from the modified signed root.

Stress, life and probability are tied by the one equation z = w, where w = ln(-ln(1 - P)) less the logarithm
of the size ratio. Their bounds invert the same test, so each is the inverse of the others.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from brittle_xl.core.arrays import FloatArray, Floats, IntArray
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.lifetime.joint import JointFit
from brittle_xl.core.lifetime.law import log_expm1
from brittle_xl.core.lifetime.programme import Service
from brittle_xl.core.lifetime.sizes import Sizes, tangent
from brittle_xl.core.stats import signed_root
from brittle_xl.core.stats.signed_root import Ratio
from brittle_xl.core.stats.size_curve import SizeCurve

FEWEST_SPARE = 3
"""With fewer failures than this beyond the number of parameters, the bounds miss their confidence."""


def too_few(fit: JointFit) -> str:
    """Why the ``fit`` has no bounds; empty if it has them."""
    needed = FEWEST_SPARE - fit.spare
    return (
        f"the failures are too few for confidence bounds; test at least {needed} more" if needed > 0 else ""
    )


@dataclass(frozen=True)
class Derived:
    """A quantity that follows from a ``fit``. ``cases`` are the values of its arguments, such as lives.

    ``ratio`` takes points theta (None for the estimate) and the values of the cases.
    """

    fit: JointFit
    ratio: Callable[..., Ratio]
    cases: tuple[Floats, ...] = ()

    def estimate(self) -> FloatArray:
        """NaN where the quantity does not exist, as a life does not where there is no fatigue."""
        cases = np.broadcast_arrays(*map(np.atleast_1d, self.cases))
        return self.ratio(None, *cases).value(self.fit.theta[None])

    def gradient(self) -> FloatArray:
        """Of a quantity without cases, with respect to the parameters."""
        ratio, theta = self.ratio(None), self.fit.theta[None]
        return (ratio.rising(theta) / ratio.parts(theta)[1][:, None] ** 2)[0]

    def bound(self, level: Floats, modified: bool = True) -> FloatArray:
        """The value that the quantity is below, with confidence ``level``.

        Without ``modified``, this is the plain likelihood-ratio bound.
        """
        return bounds_together([self], level, modified)[0]


def bounds_together(quantities: Sequence[Derived], level: Floats, modified: bool = True) -> list[FloatArray]:
    """`Derived.bound` of several ``quantities`` of one fit, at the confidence ``level``.

    One search for all takes little longer than one of them. ``modified`` is as in `signed_root.bounds`.
    """
    fit = quantities[0].fit
    reason = too_few(fit)
    require(not reason, reason, NoEstimateError)
    spread = [np.broadcast_arrays(np.atleast_1d(level), *quantity.cases) for quantity in quantities]
    cases = [[case.ravel() for case in each[1:]] for each in spread]
    edges = np.cumsum([0, *(each[0].size for each in spread)])
    if len(quantities) > 1 and edges[-1] * fit.maximum.likelihood.failed.size > signed_root.MOST_WORK:
        return [quantity.bound(level, modified) for quantity in quantities]

    def ratios(theta: FloatArray, which: IntArray) -> Ratio:
        top, bottom = np.empty((2, which.size, fit.theta.size + 1))
        spans = pairwise(which.searchsorted(edges).tolist())
        for quantity, own, first, (start, end) in zip(quantities, cases, edges, spans, strict=False):
            if start < end:
                ratio = quantity.ratio(theta[start:end], *(case[which[start:end] - first] for case in own))
                top[start:end], bottom[start:end] = ratio.top, ratio.bottom
        return Ratio(top, bottom)

    levels = np.concatenate([each[0].ravel() for each in spread])
    found = np.split(signed_root.bounds(fit.maximum, ratios, levels, modified), edges[1:-1])
    return [bounds.reshape(each[0].shape) for bounds, each in zip(found, spread, strict=True)]


def with_bounds(quantities: Mapping[str, Derived], levels: FloatArray) -> dict[str, list[float]]:
    """The estimate of each of the ``quantities``, then its bounds at the confidence ``levels``.

    The bounds are NaN where the failures are `too_few`.
    """
    each = list(quantities.values())
    missing = [np.full(levels.size, np.nan)] * len(each)
    bounds = missing if too_few(each[0].fit) else bounds_together(each, levels)
    return {
        name: [*quantity.estimate().tolist(), *limits.tolist()]
        for (name, quantity), limits in zip(quantities.items(), bounds, strict=True)
    }


def exponent(fit: JointFit) -> Derived:
    """The crack growth exponent N of the ``fit``. It has no unit."""
    return Derived(fit, lambda _: Ratio(fit.form(1, 2), fit.form(beta=1)))


def modulus(fit: JointFit) -> Derived:
    """The Weibull modulus of the inert strength, by the ``fit``. It has no unit."""
    return Derived(fit, lambda _: Ratio(fit.form(1), fit.form(one=1)))


def log_inert_strength(fit: JointFit, w: Floats = 0.0) -> Derived:
    """ln of the inert strength by the ``fit``, in the unit of the tests.

    ``w`` is ln(-ln(1 - P)); 0 gives the characteristic strength.
    """
    return Derived(fit, lambda _, w: Ratio(fit.form(fit.x0, delta=1, one=w), fit.form(1)), (w,))


def inert_log_risk(fit: JointFit, log_stress: Floats) -> Derived:
    """w of failure on loading, by the ``fit``. ``log_stress`` is ln of the stress, in the tests' unit."""
    return InService(fit, Service()).inert_log_risk(log_stress)


def _beta_log_b(fit: JointFit) -> FloatArray:
    """beta ln(B / g) of the tests."""
    return fit.form(beta=fit.u0, gamma=1, delta=-1)


def log_b(fit: JointFit) -> Derived:
    """ln B by the ``fit``, with B in stress^2 x time in the units of the tests."""
    return Derived(
        fit, lambda theta: Ratio(_beta_log_b(fit) + fit.tangent(fit.programme.log_g, theta), fit.form(beta=1))
    )


def log_result(fit: JointFit, log_level: Floats, w: Floats) -> Derived:
    """ln of the strength at a stress rate, or of the life at a stress, in the tests themselves.

    ``log_level`` is ln of that rate or stress, in the units of the tests of the ``fit``. ``w`` is ln(-ln(1 -
    P)).
    """

    def ratio(_: FloatArray | None, level: FloatArray, w: FloatArray) -> Ratio:
        if fit.programme.dynamic:
            return Ratio(fit.form(fit.x0, fit.u0 + level, 1, one=w), fit.form(1, 3))
        return Ratio(fit.form(fit.x0 - level, fit.u0 - 2 * level, 1, one=w), fit.form(beta=1))

    return Derived(fit, ratio, (log_level, w))


@dataclass(frozen=True)
class InService:
    """Predictions from a ``fit`` for the load ``service``, which need not be that of the tests.

    ``stress``, ``life``, ``strength`` (inert) and ``log_ratio`` (proof stress over service stress) are
    natural logarithms, in the units of the tests, and so are the results. ``w`` is ln(-ln(1 - P)).

    With ``sizes``, a probability is that of the part, and a single flaw grows by the material's B_w. Both
    depend on m and N, so the bounds allow for that. Without them, the specimen is taken as evenly stressed.
    """

    fit: JointFit
    service: Service
    sizes: Sizes | None = None

    def _size(self, curve: SizeCurve, theta: FloatArray | None, growth: bool) -> FloatArray:
        """The tangent to ln(size) at m = alpha, or with crack growth at m N/(N - 2) = alpha + 2 beta."""
        at, weight = self.fit.theta[None] if theta is None else theta, 2.0 if growth else 0.0
        modulus = np.maximum(at[:, 0] + weight * at[:, 1], 1e-3)
        value, slope = tangent(curve, modulus)
        return self.fit.form(slope, weight * slope, one=value - slope * modulus)

    def _to_part(self, theta: FloatArray | None, growth: bool = True) -> Floats:
        """ln of the size ratio."""
        if self.sizes is None or self.sizes.part is self.sizes.specimen:
            return 0.0
        return self._size(self.sizes.part, theta, growth) - self._size(self.sizes.specimen, theta, growth)

    def _to_material(self, theta: FloatArray | None) -> Floats:
        """beta ln(B_w / B), by TM-4699 after eq. 73."""
        if self.sizes is None:
            return 0.0
        return self._size(self.sizes.specimen, theta, True) - self._size(self.sizes.specimen, theta, False)

    def _part_z(self, theta: FloatArray | None, stress: Floats, life: Floats, w: Floats) -> FloatArray:
        return self._z(theta, stress, life, w) + self._to_part(theta)

    def _flaw_z(self, theta: FloatArray | None, stress: Floats, life: Floats) -> FloatArray:
        """The inert z of the flaw that just lasts that long."""
        return self._z(theta, stress, life, 0.0) - self._to_material(theta)

    def _inert_z(self, theta: FloatArray | None, stress: Floats, w: Floats) -> FloatArray:
        return self.fit.form(stress - self.fit.x0, delta=-1, one=-w) + self._to_part(theta, growth=False)

    def inert_strength(self, w: Floats) -> Derived:
        """The part's strength without crack growth."""
        bottom = self.fit.form(1)
        return Derived(self.fit, lambda theta, w: Ratio(-self._inert_z(theta, 0.0, w), bottom), (w,))

    def inert_log_risk(self, stress: Floats) -> Derived:
        """w of the part's failure on loading."""
        bottom = self.fit.form(one=1)
        return Derived(self.fit, lambda theta, x: Ratio(self._inert_z(theta, x, 0.0), bottom), (stress,))

    def log_material_b(self) -> Derived:
        """ln B_w."""
        fit = self.fit

        def ratio(theta: FloatArray | None) -> Ratio:
            specimen = _beta_log_b(fit) + fit.tangent(fit.programme.log_g, theta)
            return Ratio(specimen + self._to_material(theta), fit.form(beta=1))

        return Derived(fit, ratio)

    def _shift(self, n: FloatArray) -> FloatArray:
        return self.fit.programme.log_g_shift(n, self.service)

    def _z(self, theta: FloatArray | None, stress: Floats, life: Floats, w: Floats) -> FloatArray:
        """z - w of a specimen."""
        fit = self.fit
        plain = fit.form(stress - fit.x0, life + 2 * stress - fit.u0, -1, one=-w)
        return plain if self.service.is_that_of(fit.programme) else plain + fit.tangent(self._shift, theta)

    def stress(self, life: Floats, w: Floats) -> Derived:
        """The stress at which the share ``w`` fails within the ``life``."""
        bottom = self.fit.form(1, 2)
        return Derived(
            self.fit, lambda theta, t, w: Ratio(-self._part_z(theta, 0.0, t, w), bottom), (life, w)
        )

    def life(self, stress: Floats, w: Floats) -> Derived:
        """The life within which the share ``w`` fails at the ``stress``."""
        bottom = self.fit.form(beta=1)
        return Derived(
            self.fit, lambda theta, x, w: Ratio(-self._part_z(theta, x, 0.0, w), bottom), (stress, w)
        )

    def log_risk(self, stress: Floats, life: Floats) -> Derived:
        """w of failure within the ``life`` at the ``stress``."""
        bottom = self.fit.form(one=1)
        return Derived(
            self.fit, lambda theta, x, t: Ratio(self._part_z(theta, x, t, 0.0), bottom), (stress, life)
        )

    def stress_for_strength(self, life: Floats, strength: Floats) -> Derived:
        """The stress under which a flaw of that inert strength lasts that long."""
        fit = self.fit

        def ratio(theta: FloatArray | None, t: FloatArray, s: FloatArray) -> Ratio:
            return Ratio(fit.form(s - fit.x0, delta=-1) - self._flaw_z(theta, 0.0, t), fit.form(1, 2))

        return Derived(fit, ratio, (life, strength))

    def proof_capacity(self, log_ratio: Floats) -> Derived:
        """ln(least life times stress squared) after a proof test at that ratio to the service stress."""
        fit = self.fit

        def ratio(theta: FloatArray | None, log_ratio: FloatArray) -> Ratio:
            rest = fit.tangent(lambda n: log_expm1((n - 2) * log_ratio) - self._shift(n), theta)
            return Ratio(_beta_log_b(fit) + self._to_material(theta) + rest, fit.form(beta=1))

        return Derived(fit, ratio, (log_ratio,))

    def proof_stress(self, stress: Floats, life: Floats) -> Derived:
        """The inert strength that just lasts that long: (N - 2) ln(S/s) = ln(1 + g t s^2 / B)."""
        fit = self.fit

        def ratio(theta: FloatArray | None, x: FloatArray, t: FloatArray) -> Ratio:
            at = fit.theta[None] if theta is None else theta
            growth = self._flaw_z(theta, x, t) - fit.form(x - fit.x0, delta=-1)  # beta ln(g t s^2 / B)
            beta = np.maximum(at[:, 1], np.abs(at[:, 0]) * 1e-9)
            demand = np.clip((np.vecdot(growth[:, :-1], at) + growth[:, -1]) / beta, -15.0, 40.0)
            share = 1 / (1 + np.exp(-demand))
            touching = share[:, None] * growth + fit.form(x, np.logaddexp(0.0, demand) - share * demand)
            return Ratio(touching, fit.form(1))

        return Derived(fit, ratio, (stress, life))
