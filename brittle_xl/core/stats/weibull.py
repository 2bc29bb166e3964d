"""The two-parameter Weibull distribution, and its maximum-likelihood fit with right censoring."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from brittle_xl.core.arrays import BoolArray, FloatArray, Floats
from brittle_xl.core.errors import NoEstimateError, OutOfRangeError, positive
from brittle_xl.core.logs import LARGEST_LOG
from brittle_xl.core.stats.location_scale import fit_extreme

_GUMBEL_SD = math.pi / math.sqrt(6)


def log_risk(probability: Floats) -> FloatArray:
    """ln(-ln(1 - P)) for a ``probability`` of failure P: the ordinate of Weibull paper."""
    return np.log(-np.log1p(-np.asarray(probability, dtype=float)))


def probability_of(log_risks: Floats) -> FloatArray:
    """The probabilities of failure at ``log_risks``: the inverse of `log_risk`, exact for the smallest."""
    return -np.expm1(-np.exp(np.minimum(log_risks, 10.0)))


@dataclass(frozen=True)
class Weibull:
    """P = 1 - exp(-size_ratio (stress / scale)^modulus); ``scale`` is the characteristic strength.

    ``scale`` and ``stress`` are in the same unit. ``modulus`` and ``size_ratio`` have no unit.
    """

    modulus: Floats
    scale: Floats

    def probability(self, stress: Floats, size_ratio: Floats = 1.0) -> FloatArray:
        """Probability of failure of a part ``size_ratio`` times the specimen's effective size."""
        with np.errstate(divide="ignore"):
            reduced = np.log(np.maximum(stress, 0.0)) - np.log(self.scale)
        return probability_of(self.modulus * reduced + np.log(size_ratio))

    def strength(self, probability: Floats, size_ratio: Floats = 1.0) -> FloatArray:
        """The stress at which such a part has this ``probability`` of failure."""
        return self.scale * np.exp((log_risk(probability) - np.log(size_ratio)) / self.modulus)

    def log_mean(self, size_ratio: Floats = 1.0) -> FloatArray:
        """ln of their mean strength."""
        from scipy.special import gammaln

        return np.log(self.scale) + gammaln(1 + 1 / self.modulus) - np.log(size_ratio) / self.modulus


@dataclass(frozen=True)
class WeibullFit(Weibull):
    """An estimate, with the numbers of ``specimens`` and ``failures`` behind it."""

    modulus: float
    scale: float
    specimens: int
    failures: int


def checked_sample(values: ArrayLike, failed: ArrayLike | None = None) -> tuple[FloatArray, BoolArray]:
    """``values`` above 0 as an array, and beside each whether it ``failed`` (all did, by default)."""
    sample = positive(values, "every value").ravel()
    broke = np.ones(sample.size, dtype=bool) if failed is None else np.asarray(failed, dtype=bool).ravel()
    if broke.size != sample.size:
        raise OutOfRangeError(f"there are {sample.size} values but {broke.size} outcomes; give one for each")
    if sample.size < 2:
        raise NoEstimateError("a fit needs at least 2 specimens; add more")
    if not broke.any():
        raise NoEstimateError("every specimen is censored, so nothing can be estimated; failures are needed")
    return sample, broke


def log_ratio(values: FloatArray, reference: float) -> FloatArray:
    """ln(``values`` / ``reference``), both in one unit, with the digits that two logarithms would lose."""
    if 1e-150 * reference < float(values.min()) and 1e-150 * float(values.max()) < reference:
        return np.log(values / reference)
    return np.log(values) - math.log(reference)


def fit(
    values: ArrayLike,
    failed: ArrayLike | None = None,
    counts: FloatArray | None = None,
    sizes: FloatArray | None = None,
) -> WeibullFit:
    """Maximum-likelihood estimate; a specimen that did not fail is right-censored at its value.

    ``values`` are strengths or lives above 0, in any one unit, which is also that of the scale. ``failed`` is
    False for a run-out; by default all failed.

    With y the logarithms, the modulus m solves the profile equation

        sum(y exp(m y)) / sum(exp(m y)) - 1/m = mean of y over the failures.

    Taking y from the largest value down keeps every exponential below 1, at any scale. A row may stand for
    ``counts`` specimens. With effective ``sizes``, the scale is that of a size of 1.

    >>> round(fit([10, 20, 30, 40, 50], [0, 1, 1, 1, 1]).modulus, 6)
    3.589649
    """
    sample, broke = checked_sample(values, failed)
    top = float(sample.max())
    logs = log_ratio(sample, top)
    weighted = counts is not None or sizes is not None
    if weighted:
        each = np.ones(sample.size) if counts is None else counts
        specimens, failures = int(each.sum()), int(each @ broke)
        gap = -float(logs @ (each * broke)) / failures
    else:
        specimens, failures = sample.size, int(np.count_nonzero(broke))
        gap = -float(logs.sum() if failures == sample.size else logs[broke].sum()) / failures
    _require_scatter(logs, gap)
    if weighted:
        location, spread = fit_extreme(logs, each * broke, each if sizes is None else each * sizes)
        modulus, log_scale = 1 / float(spread), float(location)
    else:
        logs /= gap
        root = _profile_root(logs)
        modulus = root / gap
        log_scale = math.log(float(np.exp(root * logs).sum()) / failures) / modulus
    if log_scale + max(math.log(top), 0.0) > LARGEST_LOG:
        raise NoEstimateError("the scatter is too wide to give a characteristic value; check the units")
    return WeibullFit(modulus, top * math.exp(log_scale), specimens, failures)


def modulus_of_logs(logs: FloatArray, failed: BoolArray) -> float:
    """The modulus of `fit` from the values' ``logs``, which may lie too far apart to be taken back.

    ``failed`` is False for a run-out. At least one specimen must have failed.
    """
    below = logs - logs.max()
    span = -float(below.min()) or 1.0
    below /= span
    gap = -float(below @ failed) / np.count_nonzero(failed)
    _require_scatter(below, gap)
    return _profile_root(below / gap) / (gap * span)


def _require_scatter(logs: FloatArray, gap: float) -> None:
    """``logs`` are taken from the largest, and the failures lie ``gap`` below it on average."""
    if gap < 1e-14:
        raise NoEstimateError(
            "all the values are equal, so their scatter cannot be estimated; check for rounded or copied data"
            if logs.min() > -1e-12
            else "the only failure is at the largest value, so the modulus has no finite estimate;"
            " a failure below it is needed"
        )


def _profile_root(logs: FloatArray) -> float:
    """The root for one sample, scaled so that the failures' mean is -1. Plain floats make this fast."""
    squares = logs * logs
    spread = math.sqrt(max(float(squares.sum()) / logs.size - (float(logs.sum()) / logs.size) ** 2, 1e-4))
    low, high = 1.0, math.inf
    m = max(_GUMBEL_SD / spread, low)
    for _ in range(200):
        weights = np.exp(m * logs)
        total = float(weights.sum())
        mean = float(weights.dot(logs)) / total
        excess = mean + 1 - 1 / m
        step = -excess / (float(weights.dot(squares)) / total - mean * mean + 1 / (m * m))
        if abs(step) < 1e-8 * m:  # convergence is quadratic, so this step leaves about 1e-16
            return m + step
        low, high = (m, high) if excess < 0 else (low, m)
        m = m + step if low <= m + step < high else math.sqrt(low * high)
    raise NoEstimateError("the likelihood did not converge for these data; check them for extreme values")


def fit_batch(logs: FloatArray, failed: BoolArray | None = None) -> tuple[FloatArray, FloatArray]:
    """Modulus and ln(scale) for each row of ``logs``, the logarithms of one sample, for simulation.

    ``failed`` is False for a run-out. Every row must have an estimate.
    """
    broke = np.broadcast_to(True if failed is None else failed, logs.shape)
    if not (broke & (logs < logs.max(axis=-1, keepdims=True))).any(axis=-1).all():
        raise NoEstimateError("a sample has no failure below its largest value")
    location, scale = fit_extreme(logs, broke.astype(float), np.ones(logs.shape[-1]))
    return 1 / scale, location
