"""Skovgaard's q, which turns the signed root r of the likelihood ratio into r* = r + ln(q / r) / r.

In Reid and Fraser's form, q is the standardised distance from the peak measured in the parameter

    phi(theta) = E[ l(theta) times the score at the estimate ],

the mean being over test programmes like the present one, with the estimate as the truth. It is taken by
quadrature over each specimen's z up to where its test would be stopped, with the rest of the probability on
a run-out there. Letting run-outs move with the parameters instead, as a conditional method does, costs up to
two points of confidence when tests are stopped at a fixed time. Where all the failures were found at
inspections, the mean is a sum over the intervals between them. Otherwise they are taken as measured.
"""

import functools

import numpy as np

from brittle_xl.core.arrays import BoolArray, FloatArray
from brittle_xl.core.stats.censored_linear import ErrorLaw, Likelihood, Local, Maximum, Sample, outer_rows

_NODES = 20
_FINEST_STEP = 0.25
_MOST_CONDITIONS = 50
"""A sample with more test conditions than this is stood for by so many, spread evenly through them."""


@functools.cache
def _rule() -> tuple[FloatArray, FloatArray]:
    """Gauss's rule on (0, 1), then a node at 1 for the run-out."""
    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    return np.append((nodes + 1) / 2, 1.0), weights / 2


def _outcomes(sample: Sample, theta: FloatArray, law: ErrorLaw) -> tuple[FloatArray, BoolArray, FloatArray]:
    """The design row of each outcome that the sample might have had, whether it fails, and its weight."""
    z, slope = sample.design @ theta, sample.slope @ theta
    along = sample.slope / slope
    stop = np.clip(z + slope * sample.headroom, law.low, law.high)
    entry = np.full(z.size, -np.inf) if sample.exposure is None else z - slope * sample.exposure
    rows = np.column_stack([sample.design - np.outer(z, along), np.maximum(entry, law.low), stop])
    keys = np.round(rows, 9)
    order = np.lexsort(keys.T)
    starts = np.flatnonzero(np.append(True, np.diff(keys[order], axis=0).any(axis=1)))
    each = np.ones(z.size) if sample.counts is None else sample.counts[order]
    counts = np.add.reduceat(each, starts)
    if starts.size > _MOST_CONDITIONS:
        middles = (2 * np.arange(_MOST_CONDITIONS) + 1) * each.sum() / (2 * _MOST_CONDITIONS)
        starts = np.searchsorted(np.cumsum(each), middles, side="right")
        counts = np.full(_MOST_CONDITIONS, each.sum() / _MOST_CONDITIONS)
    origin, entry, stop = np.split(rows[order[starts]], [-2, -1], axis=1)
    if sample.exposure is None:
        span = np.maximum(stop, 0.0) - law.low
    else:
        stop = np.maximum(stop, entry + 0.1)
        span, counts = stop - entry, counts / np.exp(law.terms(entry[:, 0], np.array(False))[0])
    nodes, weights = _rule()
    at = stop - span * (1 - nodes)
    failed = np.broadcast_to(nodes < 1, at.shape)
    weight = counts[:, None] * np.exp(law.terms(at, failed)[0])
    weight[:, :-1] *= span * weights
    return (origin[:, None] + at[..., None] * along).reshape(at.size, -1), failed.ravel(), weight.ravel()


class _Measured:
    """phi for specimens whose values are measured."""

    def __init__(self, maximum: Maximum) -> None:
        likelihood, theta = maximum.likelihood, maximum.theta
        self._law, self._slopes = likelihood.law, likelihood.slopes
        outcomes = [_outcomes(sample, theta, self._law) for sample in likelihood.samples]
        self._design, self._failed, weight = map(np.concatenate, zip(*outcomes, strict=True))
        fails_in = np.repeat(np.eye(len(outcomes)), [len(part[1]) for part in outcomes], axis=0)
        fails_in *= self._failed[:, None]
        scores = self._law.terms(self._design @ theta, self._failed)[1][:, None] * self._design
        scores += fails_in / maximum.peak.slopes @ self._slopes
        if not likelihood.concave:  # truncation adds to each specimen's score what makes its mean 0
            shares = weight.reshape(-1, _NODES + 1, 1)
            means = (shares * scores.reshape(*shares.shape[:2], -1)).sum(axis=1) / shares.sum(axis=1)
            scores -= np.repeat(means, _NODES + 1, axis=0)
        self._scores = weight[:, None] * scores
        self._products = outer_rows(self._scores, self._design)
        self._failure_scores = fails_in.T @ self._scores
        self._slope_products = outer_rows(self._failure_scores, self._slopes)

    def __call__(self, local: Local) -> tuple[FloatArray, FloatArray]:
        """phi and its Jacobian."""
        logs, scores, _ = self._law.terms(local.theta @ self._design.T, self._failed)
        jacobian = scores @ self._products + 1 / local.slopes @ self._slope_products
        phi = logs @ self._scores + np.log(local.slopes) @ self._failure_scores
        return phi, jacobian.reshape(*local.theta.shape, -1)


class _Inspected:
    """phi for specimens that were all inspected at the same limits. ``ends`` has the design row of each."""

    def __init__(self, maximum: Maximum, sample: Sample, ends: FloatArray) -> None:
        law, z = maximum.likelihood.law, ends @ maximum.theta
        rising = np.exp(law.terms(z, np.array(True))[0])[:, None] * ends
        # An interval's probability times its score is the gradient of that probability. The last row ran out.
        weights = np.diff(rising, axis=0, prepend=0.0, append=0.0)
        design, failed = np.vstack([ends, ends[-1]]), np.arange(z.size + 1) < z.size
        width = np.append(np.diff(z, prepend=-np.inf), 0.0) / (sample.slope @ maximum.theta)
        self._parts = [
            Likelihood([Sample(design, failed, sample.slope, counts=counts, width=width)], law)
            for counts in weights.T
        ]

    def __call__(self, local: Local) -> tuple[FloatArray, FloatArray]:
        """phi and its Jacobian."""
        parts = [part.at(local.theta) for part in self._parts]
        return np.stack([p.value for p in parts], axis=1), np.stack([p.gradient for p in parts], axis=1)


def _canonical(maximum: Maximum) -> _Measured | _Inspected:
    sample, *others = maximum.likelihood.samples
    width, failed, z = sample.width, sample.failed, sample.design @ maximum.theta
    if others or width is None or maximum.theta.size > 2 or not width[failed].all():
        return _Measured(maximum)
    if np.any(z[~failed] < z[failed].max()):  # some were withdrawn before the last inspection
        return _Measured(maximum)
    closed, law, slope = failed & np.isfinite(width), maximum.likelihood.law, sample.slope @ maximum.theta
    limits = np.unique(np.round(np.append(z, (z - slope * width)[closed]), 7))
    # Inspections at which nothing was found are not in the data. They are taken to go on at the usual step.
    step = max(float(np.median(np.diff(limits))), _FINEST_STEP)
    earlier = np.arange(limits[0] - step, law.low if closed[failed].all() else limits[0], -step)[::-1]
    later = np.arange(limits[-1] + step, law.high if failed.all() else limits[-1], step)
    limits = np.concatenate([earlier, limits, later])
    return _Inspected(maximum, sample, sample.design[0] + np.outer(limits - z[0], sample.slope / slope))


class Departure:
    """q for any point and hypothesis near the ``maximum`` of one likelihood."""

    def __init__(self, maximum: Maximum) -> None:
        self._canonical = _canonical(maximum)
        self._phi, jacobian = self._canonical(maximum.peak)
        self._sign, log_size = np.linalg.slogdet(jacobian)
        self._log_scale = np.linalg.slogdet(maximum.peak.information)[1] / 2 - log_size

    def __call__(self, local: Local, rising: FloatArray, variance: FloatArray) -> FloatArray:
        """q at constrained maxima. It is positive where the quantity exceeds its estimate.

        ``rising`` is the quantity's gradient and ``variance`` its local variance.
        """
        phi, jacobian = self._canonical(local)
        distance = np.vecdot(rising, np.linalg.solve(jacobian, (phi - self._phi)[..., None])[..., 0])
        sign, log_size = np.linalg.slogdet(jacobian)
        volume = self._log_scale + log_size - np.linalg.slogdet(local.information)[1] / 2
        return sign * self._sign * distance * np.exp(volume) / np.sqrt(variance)


@functools.lru_cache(maxsize=6)
def departure(maximum: Maximum) -> Departure:
    """The `Departure` of a ``maximum``, which every bound from it shares."""
    return Departure(maximum)
