"""The general likelihood: samples that share parameters, with counts, censoring and truncation.

Each specimen's standardised error is linear in the parameters, z = x . theta; for a Weibull sample it is
ln(-ln(1 - P)). Within a sample so is the slope of z against the logarithm that was measured, c . theta. With
S the survival function, a specimen adds to the log-likelihood

    ln density(z) + ln(c . theta)    if it failed at its value,
    ln S(z)                          if it ran out there,
    ln(S(z_lower) - S(z))            if it failed at some point up to there,

less ln S(z_entry) if it is in the sample only because it survived to an entry point. Without such truncation
this is concave for extreme-value and normal errors, so it has one maximum, which Newton's method finds.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from brittle_xl.core.arrays import BoolArray, FloatArray, Floats
from brittle_xl.core.errors import NoEstimateError
from brittle_xl.core.stats.families import EXTREME_VALUE as EXTREME_VALUE
from brittle_xl.core.stats.families import ErrorLaw as ErrorLaw

_LARGEST_RISE = 2.0
"""The most that one step may raise a z above 0, where the quadratic model of exp(z) soon fails."""


@dataclass(frozen=True)
class Sample:
    """A row x of ``design`` for each specimen, and the ``slope`` c that they share.

    ``failed`` is False for a run-out. ``headroom`` is how much further each measured logarithm could have
    gone before its test was stopped. Only the bounds use it. A row stands for ``counts`` specimens. A failure
    with a ``width`` happened at most that far below its logarithm: infinity is left censoring. ``exposure``
    is how far below its logarithm a specimen entered the sample, as the survivor of a proof test does.
    """

    design: FloatArray
    failed: BoolArray
    slope: FloatArray
    headroom: Floats = np.inf
    counts: FloatArray | None = None
    width: FloatArray | None = None
    exposure: FloatArray | None = None

    def lowered(self, rows: BoolArray, by: FloatArray) -> FloatArray:
        """The chosen ``rows`` of the design, with each specimen's logarithm lowered ``by`` its amount."""
        return self.design[rows] - np.outer(by[rows], self.slope)


def headroom(levels: FloatArray, logs: FloatArray, failed: BoolArray) -> FloatArray:
    """`Sample.headroom`, judged from the run-outs.

    ``levels`` are the test conditions, such as stresses, and ``logs`` the measured logarithms. ``failed`` is
    False for a run-out. A test that ended in failure would have been stopped with the longest run-out at its
    level or, if it outlasted that, with the longest of all.
    """
    _, level = np.unique(levels, return_inverse=True)
    longest = np.full(level.max() + 1, -np.inf)
    np.maximum.at(longest, level[~failed], logs[~failed])
    room = np.where(longest[level] >= logs, longest[level], longest.max()) - logs
    return np.where(failed, np.where(room >= 0, room, np.inf), 0.0)


@dataclass(frozen=True)
class Local:
    """The log-likelihood's ``value``, ``gradient`` and ``information`` at several ``theta``, one a row.

    ``z`` has the standardised errors of the specimens there, and ``slopes`` the c . theta of the samples.
    """

    theta: FloatArray
    z: FloatArray
    slopes: FloatArray
    value: FloatArray
    gradient: FloatArray
    information: FloatArray


def outer_rows(left: FloatArray, right: FloatArray) -> FloatArray:
    """The outer product of each row of ``left`` with the same row of ``right``, laid flat."""
    return (left[:, :, None] * right[:, None, :]).reshape(len(left), -1)


class _Intervals:
    """The failures of one sample that are known only to lie between two values."""

    def __init__(self, sample: Sample, width: FloatArray, counts: FloatArray) -> None:
        rows = sample.failed & (width > 0)
        self.rows, self.counts, self.closed = rows, counts[rows], np.isfinite(width[rows])
        self.ends = np.array(
            [sample.lowered(rows, np.where(width < np.inf, width, 0.0)), sample.design[rows]]
        )

    def terms(self, theta: FloatArray, law: ErrorLaw) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Their log-likelihood, its gradient and the information, at each theta."""
        z = np.einsum("tp,eip->eti", theta, self.ends)
        log_density, scores, _ = law.terms(z, np.array(True))
        lower, upper = law.terms(z, np.array(False))[0]
        lower = lower * self.closed
        logs = lower + np.log(np.maximum(-np.expm1(upper - lower), 1e-300))
        log_density[0][:, ~self.closed] = -np.inf
        pull = np.exp(log_density - logs) * np.array([-1.0, 1.0])[:, None, None]
        each = np.einsum("eti,eip->tip", pull, self.ends)
        information = np.einsum("i,tip,tiq->tpq", self.counts, each, each)
        information -= np.einsum("eti,eip,eiq->tpq", pull * scores * self.counts, self.ends, self.ends)
        return logs @ self.counts, self.counts @ each, information


class Likelihood:
    """The log-likelihood of ``samples`` whose errors follow ``law``.

    `failures` counts the failures of each sample that have an exact value.
    """

    def __init__(self, samples: Sequence[Sample], law: ErrorLaw) -> None:
        self.samples, self.law, self._intervals = samples, law, []
        rows, entries, failures = [], [], []
        for sample in samples:
            counts = np.ones(sample.failed.size) if sample.counts is None else sample.counts
            if sample.exposure is not None:  # truncation is a run-out at the entry, with a negative count
                late = np.isfinite(sample.exposure)
                entries.append((sample.lowered(late, sample.exposure), ~late[late], -counts[late]))
            if sample.width is not None:
                self._intervals.append(_Intervals(sample, sample.width, counts))
                counts = np.where(self._intervals[-1].rows, 0.0, counts)
            rows.append((sample.design, sample.failed, counts))
            failures.append(counts @ sample.failed)
        self.design, self.failed, self._counts = map(np.concatenate, zip(*rows, *entries, strict=True))
        self.concave = not entries
        self.slopes = np.array([sample.slope for sample in samples], dtype=float)
        self.failures = np.array(failures, dtype=float)
        self._counted = self._counts[:, None] * self.design
        self._squares = outer_rows(self._counted, self.design)
        self._slope_squares = outer_rows(self.slopes, self.slopes)

    def at(self, theta: FloatArray) -> Local:
        """The value and derivatives at each row of parameters ``theta``."""
        z, slopes = theta @ self.design.T, theta @ self.slopes.T
        logs, scores, curvatures = self.law.terms(z, self.failed)
        pull = self.failures / slopes
        value = logs @ self._counts + np.log(slopes) @ self.failures
        gradient = scores @ self._counted + pull @ self.slopes
        information = curvatures @ self._squares + pull / slopes @ self._slope_squares
        parts = [value, gradient, information.reshape(*theta.shape, -1)]
        for intervals in self._intervals:
            parts = [part + more for part, more in zip(parts, intervals.terms(theta, self.law), strict=True)]
        return Local(theta, z, slopes, *parts)

    def advance(self, local: Local, step: FloatArray) -> FloatArray:
        """The parameters after a ``step`` from ``local``.

        The step is shortened so that every slope stays above half its value, and no z rises too far.
        """
        fall = (-2 * (step @ self.slopes.T) / local.slopes).max(axis=1)
        rise = (step @ self.design.T / (_LARGEST_RISE - np.minimum(local.z, 0.0))).max(axis=1)
        return local.theta + step / np.maximum(np.maximum(fall, rise), 1.0)[:, None]


@dataclass(frozen=True, eq=False)
class Maximum:
    """A ``likelihood`` and its ``peak``."""

    likelihood: Likelihood
    peak: Local

    @property
    def theta(self) -> FloatArray:
        return self.peak.theta[0]

    @cached_property
    def covariance(self) -> FloatArray:
        """The large-sample covariance of the parameters."""
        return np.linalg.inv(self.peak.information[0])


def maximise(samples: Sequence[Sample], start: FloatArray, law: ErrorLaw = EXTREME_VALUE) -> Maximum:
    """The maximum likelihood of ``samples`` whose errors follow ``law``.

    At the parameters ``start`` every slope must be positive, and z no more than a few units.
    """
    likelihood, theta = Likelihood(samples, law), np.array([start], dtype=float)
    for _ in range(200):
        local = likelihood.at(theta)
        information = local.information[0]
        try:
            if not likelihood.concave:  # go uphill along the directions that curve upwards too
                curvatures, axes = np.linalg.eigh(information)
                information = axes * np.abs(curvatures) @ axes.T
            step = np.linalg.solve(information, local.gradient[0])
        except np.linalg.LinAlgError:
            break
        theta = likelihood.advance(local, step[None])
        if abs(step @ local.gradient[0]) < 1e-13:  # convergence is quadratic, so this step leaves nothing
            return Maximum(likelihood, likelihood.at(theta))
    raise NoEstimateError(
        "the likelihood has no maximum for these data; add failures at more test conditions"
    )
