"""The Walker law of cyclic crack growth (TM-4699, eqs. 46 to 58).

A specimen of inert strength S under the peak stress s and the stress ratio R fails after n cycles, where

    n s^Q (1 - R)^N = B S^(Q-2).

That is the static law with the exponent Q and the g-factor (1 - R)^N. The Paris law is the case Q = N.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from brittle_xl.core.arrays import FloatArray, Floats, IntArray
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.lifetime import levels as by_level
from brittle_xl.core.lifetime import tm4699
from brittle_xl.core.lifetime.estimate import MEDIAN_RISK, fatigue_exponent
from brittle_xl.core.lifetime.joint import JointFit, exponent_of
from brittle_xl.core.lifetime.joint_bounds import Derived
from brittle_xl.core.lifetime.programme import Programme, remembered
from brittle_xl.core.stats import weibull, weibull_regression
from brittle_xl.core.stats.censored_linear import Sample, headroom, maximise
from brittle_xl.core.stats.signed_root import Ratio

_INSEPARABLE = (
    "the tests cannot separate the exponents Q and N: {}; test 2 or more ratios at the same peak stress"
)
_RESTARTS = (0.0, 0.05, -0.05, 0.1, -0.1, 0.2, -0.2)
"""The changes in N, as shares of Q, with which method IV starts again."""


@dataclass(frozen=True, eq=False)
class WalkerTests:
    """``programme`` has the peak stresses and cycles, as static tests; ``swing`` is each one's ln(1 - R)."""

    programme: Programme
    swing: FloatArray

    @classmethod
    def of(cls, programme: Programme, ratios: FloatArray) -> "WalkerTests":
        """From the ``programme`` and its stress ``ratios`` R, least over peak stress."""
        require(bool(np.all(ratios < 1)), "a stress ratio must be below 1")
        tests = cls(programme, np.broadcast_to(np.log1p(-ratios), programme.levels.shape))
        _check_separable(programme.log_stress[programme.failed], tests.swing[programme.failed])
        return tests

    @cached_property
    def groups(self) -> list[IntArray]:
        """The specimens at each pair of ratio and peak stress."""
        groups: list[IntArray] = []
        for alike in by_level.groups_of(np.exp(self.swing)):
            groups += [alike[group] for group in by_level.groups_of(self.programme.levels[alike])]
            require(
                len(groups) <= by_level.MOST_LEVELS, f"give at most {by_level.MOST_LEVELS} test conditions"
            )
        return groups

    def at_ratio(self, ratio: float, n: float) -> Programme:
        """The tests with the cycles that they would have lasted at one ``ratio``, if N is ``n`` (eq. 56)."""
        lives = np.exp(self.programme.log_time + n * (self.swing - math.log1p(-ratio)))
        require(
            bool(lives.all()),
            "N is too large to bring the tests to one ratio; check the ratios",
            NoEstimateError,
        )
        return replace(self.programme, results=lives)


def _check_separable(log_stress: FloatArray, swing: FloatArray) -> None:
    require(
        np.ptp(swing) > by_level.SAME_STRESS,
        _INSEPARABLE.format("the failures share one ratio"),
        NoEstimateError,
    )
    for one, other in ((swing, log_stress), (log_stress, swing)):
        design = np.column_stack([other - other.mean(), np.ones(other.size)])
        alone = one - design @ np.linalg.lstsq(design, one)[0]
        reason = _INSEPARABLE.format("the ratio changes in step with the peak stress")
        require(np.ptp(alone) > by_level.SAME_STRESS, reason, NoEstimateError)


@dataclass(frozen=True)
class WalkerLaw:
    """An estimate of the exponents ``q`` and ``n``, and of ln B, with ``notes`` as text.

    ``log_b`` is for B in stress^2 x cycles. It and the ``inert`` distribution are None without inert
    strengths.
    """

    q: float
    n: float
    log_b: float | None
    inert: weibull.Weibull | None
    notes: tuple[str, ...] = ()


def _plane(
    stress: FloatArray, swing: FloatArray, cycles: FloatArray, strength: Floats, inert: weibull.Weibull | None
) -> WalkerLaw:
    """Eq. 58, from logarithms: ln n + 2 ln S = Q (ln S - ln s) - N ln(1 - R) + ln B."""
    _check_separable(stress, swing)
    design, response = np.column_stack([strength - stress, -swing]), cycles + 2 * strength
    slopes = np.linalg.lstsq(design - design.mean(axis=0), response - response.mean())[0]
    log_b = float(response.mean() - design.mean(axis=0) @ slopes)
    q, n = slopes.tolist()
    return WalkerLaw(fatigue_exponent(q, dynamic=False), n, None if inert is None else log_b, inert)


def _log_strength(inert: weibull.Weibull, log_risks: Floats) -> FloatArray:
    return np.log(inert.scale) + log_risks / inert.modulus


def method_i(tests: WalkerTests) -> WalkerLaw:
    """The least-squares plane through the median cycles (eq. 54).

    B is in stress^2 x cycles, with the stress unit of the ``tests``.
    """
    programme = tests.programme
    medians = by_level.medians(tests.groups, programme.results, programme.failed)
    kept = [group for group, median in zip(tests.groups, medians, strict=True) if median > 0]
    require(
        len(kept) >= 3,
        "medians need 3 or more test conditions at which over half the specimens failed",
        NoEstimateError,
    )
    stress, swing = (
        np.array([logs[group].mean() for group in kept]) for logs in (programme.log_stress, tests.swing)
    )
    inert = None if programme.inert is None else weibull_regression.fit(programme.needed_inert("B"))
    strength = 0.0 if inert is None else _log_strength(inert, MEDIAN_RISK)
    lost = medians.size - len(kept)
    note = f"{lost} of {medians.size} conditions left out: too few failed to give a median"
    notes = (note,) if lost else ()
    return replace(_plane(stress, swing, np.log(medians[medians > 0]), strength, inert), notes=notes)


def method_ii(tests: WalkerTests) -> WalkerLaw:
    """The plane through every failure, with S from its rank and the inert Weibull line (eq. 55).

    The ``tests`` must have inert strengths. B is in their unit of stress, squared, times cycles.
    """
    programme, failed = tests.programme, tests.programme.failed
    inert = weibull_regression.fit(programme.needed_inert("method II"))
    risks = weibull.log_risk(by_level.probabilities(tests.groups, programme.results, failed)[failed])
    logs = programme.log_stress[failed], tests.swing[failed], programme.log_time[failed]
    return _plane(*logs, _log_strength(inert, risks), inert)


def method_iii(tests: WalkerTests) -> WalkerLaw:
    """The plane with the measured inert strength of equal rank as S (eq. 58), for the law's own B.

    The ``tests`` must have inert strengths. B is in their unit of stress, squared, times cycles.
    """
    programme, strengths = tests.programme, tests.programme.needed_inert("method III")
    partner = by_level.inert_partners(tests.groups, programme.results, programme.failed, strengths)
    paired = partner > 0
    logs = programme.log_stress[paired], tests.swing[paired], programme.log_time[paired]
    law = _plane(*logs, np.log(partner[paired]), weibull_regression.fit(strengths))
    return replace(law, notes=tm4699.unpaired(programme, paired))


def method_iv(tests: WalkerTests) -> WalkerLaw:
    """The Q at which the likelihood modulus of the cycles is that of the inert strengths (eq. 57).

    That is one equation, so N stays at its least-squares value unless no Q solves it there.

    The ``tests`` must have inert strengths. B is in their unit of stress, squared, times cycles.
    """
    inert = weibull.fit(tests.programme.needed_inert("method IV"))
    start, problems = method_ii(tests), []
    for change in _RESTARTS:
        n = start.n + change * start.q
        try:
            estimate = tm4699.method_iv(tests.at_ratio(0.0, n))
        except NoEstimateError as problem:
            problems.append(problem)
            continue
        origin = f"was moved from {start.n:.4g}, where no Q solved it" if change else "is that of method II"
        return WalkerLaw(estimate.n, n, estimate.log_b, inert, (f"method IV fits only Q; N {origin}",))
    raise problems[0]


@dataclass(frozen=True)
class WalkerFit(JointFit):
    """The joint fit with one more term, kappa ln((1 - R)/(1 - R0)), where kappa = N beta comes last in theta.

    At the ratio R0 that term is 0, so whatever follows from a static fit holds there, with Q for its N.
    """

    def form(
        self,
        alpha: Floats = 0.0,
        beta: Floats = 0.0,
        gamma: Floats = 0.0,
        delta: Floats = 0.0,
        one: Floats = 0.0,
    ) -> FloatArray:
        rows = super().form(alpha, beta, gamma, delta, one)
        rows[..., -2] = 0.0
        return rows

    def _over_beta(self, form: FloatArray, kappa: float) -> Derived:
        form[-2] = kappa
        return Derived(self, lambda _: Ratio(form, self.form(beta=1)))

    @property
    def range_exponent(self) -> Derived:
        """N."""
        return self._over_beta(self.form(), 1.0)

    @property
    def peak_exponent(self) -> Derived:
        """Q - N, which is 0 under the Paris law."""
        return self._over_beta(self.form(1, 2), -1.0)


def fit(tests: WalkerTests, ratio: float = 0.0) -> WalkerFit:
    """One likelihood fit of the inert strengths and cycles of the ``tests``, referred to R0 = ``ratio``."""
    return _fit(tests.programme, tests.swing, ratio)


@remembered
def _fit(programme: Programme, swings: FloatArray, ratio: float) -> WalkerFit:
    tests, failed = WalkerTests(programme, swings), programme.failed
    x, u = programme.log_stress, programme.log_time + 2 * programme.log_stress
    x0, u0, swing = float(x.mean()), float(u.mean()), tests.swing - math.log1p(-ratio)
    design = np.column_stack([x - x0, u - u0, -np.ones(x.size), np.zeros(x.size), swing])
    others = design[:, [0, 2, 4]]
    residuals = u - others @ np.linalg.lstsq(others[failed], u[failed])[0]
    require(
        programme.inert is not None or residuals.max() > 1e-6 * np.ptp(u),
        'the failures lie exactly on a plane, so they have no likelihood; use the method "i"',
        NoEstimateError,
    )
    condition = np.unique(others, axis=0, return_inverse=True)[1].ravel().astype(float)
    kept = [0, 1, 2, 4] if programme.inert is None else [0, 1, 2, 3, 4]
    alpha, beta, *_ = unit = np.eye(len(kept))
    samples = [Sample(design[:, kept], failed, beta, headroom(condition, programme.log_time, failed))]
    start, spread = beta / max(float(np.ptp(u)), 1e-3), float(np.ptp(x))
    if programme.inert is not None:
        logs = np.log(programme.needed_inert("a joint fit")) - x0
        samples.append(Sample(np.outer(logs, alpha) - unit[3], np.ones(logs.size, dtype=bool), alpha))
        spread = max(spread, float(np.ptp(logs)))
        start += unit[3] * logs.mean() / spread
    maximum = maximise(samples, start + alpha / spread)
    fatigue_exponent(exponent_of(maximum.theta), dynamic=False)
    return WalkerFit(tests.at_ratio(ratio, maximum.theta[-1] / maximum.theta[1]), maximum, x0, u0)


@remembered
def cycling_harms(programme: Programme, n: float) -> bool:
    """Whether a larger stress range shortens life even after the power law's g-factors, at the 1% level.

    With the g-factors taken out of the lives, the Walker N would otherwise be 0.

    ``programme`` holds the cyclic tests, and ``n`` is their N by the power law.
    """
    if not programme.mixed or programme.ratios.max() >= 1:
        return False
    evened = replace(programme.evened(n), test="static", ratios=np.zeros(programme.levels.size))
    try:
        return bool(fit(WalkerTests.of(evened, programme.ratios)).range_exponent.bound(0.01)[0] > 0)
    except NoEstimateError:  # the tests cannot tell the ratio's effect from the peak's
        return False
