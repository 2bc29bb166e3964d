"""Whether the data support a joint fit: some fatigue, one scatter, and a straight homologous plot."""

import functools
import math
from dataclasses import dataclass

import numpy as np

from brittle_xl.core.lifetime import joint
from brittle_xl.core.lifetime.estimate import MEDIAN_RISK, exponent_of_line
from brittle_xl.core.lifetime.joint import JointFit, exponent_of, scattered
from brittle_xl.core.lifetime.joint_bounds import log_inert_strength, log_result
from brittle_xl.core.lifetime.line_analyses import all_failures
from brittle_xl.core.lifetime.programme import Programme, no_fatigue
from brittle_xl.core.stats.censored_linear import Sample, maximise
from brittle_xl.core.stats.signed_root import modified_root

DISAGREE = 0.05
CONTRADICT = 0.01
BENT = -2.326
"""The normal score at 1%, one-sided."""


class Objection(str):
    """A note that contradicts the model. No verdict may rest on a result that has one."""


FATIGUE_LIMIT = Objection(
    "the homologous plot bends like a fatigue limit, so N is overstated; leave out the longest tests"
)
WEAKENING = Objection(
    "the homologous plot bends: long tests lose strength faster than the power law says; leave out the"
    " shortest tests"
)
NEAR_INERT = (
    "the most severe tests come near the inert strength, where the law fails and N may be overstated; leave"
    " them out, or check the inert strengths"
)


@dataclass(frozen=True)
class Apart:
    """The fatigue tests and the inert tests, each with a Weibull modulus of its own.

    ``n`` (N) and ``modulus`` come from the fatigue tests alone, and ``inert_modulus`` from the inert tests.
    ``p_value`` is that of the test that the two moduli are equal. None has a unit.
    """

    n: float
    modulus: float
    inert_modulus: float
    p_value: float


def apart(fit: JointFit) -> Apart:
    """Repeat the joint ``fit`` with a modulus for each sample."""
    return _apart(fit)


@functools.lru_cache(maxsize=2)
def _apart(fit: JointFit) -> Apart:
    programme = fit.programme
    if programme.inert is None:
        return Apart(fit.n, fit.theta[0], fit.theta[0], 1.0)
    if not scattered(programme):
        return Apart(
            exponent_of_line(all_failures(programme).slope, programme.dynamic), math.inf, fit.theta[0], 0.0
        )
    own_modulus = np.eye(4, 5)[:, [4, 1, 2, 3, 0]]
    samples = [
        Sample(sample.design @ widen, sample.failed, sample.slope @ widen, sample.headroom)
        for sample, widen in zip(fit.maximum.likelihood.samples, (np.eye(4, 5), own_modulus), strict=True)
    ]
    together = np.append(fit.theta, fit.theta[0])
    separate = maximise(samples, together)
    root = modified_root(separate, together, np.array([1.0, 0, 0, 0, -1]))
    theta = separate.theta
    return Apart(exponent_of(theta), theta[0], theta[4], math.erfc(abs(root) / math.sqrt(2)))


def bend(fit: JointFit) -> float:
    """The normal score of a term in u^2 in the ``fit``; negative where long tests lose strength more slowly.

    The homologous plot is ln(S/s) against u, in effect. Its ranked points are not independent, so a
    regression would find a bend in most straight data; this is the likelihood's score test.
    """
    sample = fit.maximum.likelihood.samples[0]
    u, risk, slope = sample.design[:, 1], np.exp(sample.design @ fit.theta), sample.slope @ fit.theta
    stretch = 2 * sample.slope[1] * u[sample.failed] / slope
    score = u**2 @ (sample.failed - risk) + stretch.sum()
    shared = (risk * u**2) @ sample.design + stretch.sum() * sample.slope / slope
    information = risk @ u**4 + stretch @ stretch - shared @ fit.maximum.covariance @ shared
    return float(score / np.sqrt(information)) if information > 0 else 0.0


def bend_p(fit: JointFit) -> float:
    """The p-value of the `bend` of the ``fit``, one-sided in the direction of the bend."""
    return math.erfc(abs(bend(fit)) / math.sqrt(2)) / 2


@dataclass(frozen=True)
class Diagnosis:
    """What the checks of a fit found, with their ``notes`` as text.

    ``no_fatigue`` says why N has no estimate. Unless the data are ``unusable``, its lower bound stands.
    """

    no_fatigue: str | None
    unusable: bool
    notes: list[str]


def diagnose(fit: JointFit) -> Diagnosis:
    """Check the joint ``fit`` for fatigue, equal scatter, a bend, and tests too near the inert strength."""
    programme, alone = fit.programme, apart(fit)
    joint_reason, reason = no_fatigue(fit.n, programme.dynamic), no_fatigue(alone.n, programme.dynamic)
    if programme.dynamic and alone.modulus > 0 and not -1 < alone.n <= 2 and (joint_reason or reason):
        falling = fit.theta[1] < -3 * math.sqrt(fit.maximum.covariance[1, 1])
        return Diagnosis(reason or joint_reason, bool(falling), _scatter_notes(alone))
    if joint_reason or (reason and alone.p_value < CONTRADICT):
        return Diagnosis(reason or joint_reason, True, [])
    notes = []
    if reason:
        notes.append(
            "the fatigue tests alone give no N above 2, so N depends on the ratio of the scatters; test over"
            " a wider range"
        )
    return Diagnosis(None, False, notes + _scatter_notes(alone) + _bend_notes(fit) + _strength_notes(fit))


def _bend_notes(fit: JointFit) -> list[str]:
    score = bend(fit)
    return [FATIGUE_LIMIT] if score < BENT else [WEAKENING] if score > -BENT else []


def fatigue_limit_notes(programme: Programme) -> list[str]:
    """The note on a bend in the ``programme``, for the analyses that have no likelihood of their own."""
    return _bend_notes(joint.fit(programme))


def _scatter_notes(alone: Apart) -> list[str]:
    if alone.p_value >= DISAGREE:
        return []
    if math.isinf(alone.modulus):
        reason = "the scatters disagree: the fatigue results have none; give single specimens, not medians"
        return [Objection(reason)]
    moduli = f"inert modulus {alone.inert_modulus:.3g}, but {alone.modulus:.3g} from the fatigue tests"
    note = (
        f"the scatters disagree ({moduli}; p = {alone.p_value:.1g}), so the flaws may differ; compare with"
        " a fit without the inert strengths"
    )
    return [Objection(note) if alone.p_value < CONTRADICT else note]


def _strength_notes(fit: JointFit) -> list[str]:
    """A warning where (s/S)^(N-2), which the law takes as nothing beside 1, is a quarter or more.

    At 1 or more, the law has the tests stronger than the inert specimens, which it cannot explain.
    """
    programme = fit.programme
    if programme.inert is None:
        return []
    stress = np.log(programme.borne.max())
    if programme.dynamic:
        stress = log_result(fit, np.log(programme.levels.max()), MEDIAN_RISK).estimate()[0]
    neglected = (fit.n - 2) * (stress - log_inert_strength(fit, MEDIAN_RISK).estimate()[0])
    if neglected > 0:
        return [Objection(NEAR_INERT)]
    return [NEAR_INERT] if neglected > math.log(0.25) else []
