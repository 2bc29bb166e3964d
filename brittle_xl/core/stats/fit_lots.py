"""The t and F comparison of two normal lots (Arizona report, section 2.2.3)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from brittle_xl.core.errors import NoEstimateError, fraction, require
from brittle_xl.core.stats.interval import Interval


@dataclass(frozen=True)
class Lot:
    """The ``mean`` and ``sd`` (divisor n - 1) of that number of ``specimens``, in any one unit."""

    mean: float
    sd: float
    specimens: int

    def __post_init__(self) -> None:
        require(self.specimens >= 2, "each lot needs at least 2 specimens; add more", NoEstimateError)
        reason = "a lot has no scatter, so it cannot be compared; check for rounded or copied data"
        require(self.sd > 1e-14 * abs(self.mean), reason, NoEstimateError)

    @classmethod
    def of(cls, values: ArrayLike) -> "Lot":
        """From the ``values`` of the specimens, all of which failed."""
        sample = np.asarray(values, dtype=float).ravel()
        require(sample.size >= 2, "each lot needs at least 2 specimens; add more", NoEstimateError)
        unit = float(np.abs(sample).max()) or 1.0
        return cls(
            unit * float(np.mean(sample / unit)), unit * float(np.std(sample / unit, ddof=1)), sample.size
        )


@dataclass(frozen=True)
class Means:
    """A two-sided t test: ``t``, its degrees of ``freedom``, its ``critical`` value and its ``p_value``.

    ``difference`` is the first mean less the second, in their unit, with bounds at 1 - significance.
    """

    t: float
    freedom: float
    critical: float
    p_value: float
    difference: Interval


@dataclass(frozen=True)
class Variances:
    """A two-sided F test: ``f``, its ``critical`` value and its ``p_value``.

    F is the larger variance over the smaller. ``sd_ratio`` is the first standard deviation over the second.
    """

    f: float
    critical: float
    p_value: float
    sd_ratio: Interval


def compare_means(first: Lot, second: Lot, significance: float = 0.05, pooled: bool = False) -> Means:
    """Welch's two-sided test of equal means for the lots ``first`` and ``second``, at ``significance``.

    Both are in one unit. With ``pooled`` it is Student's test, as the report uses, which assumes equal
    scatter.
    """
    from scipy.special import stdtr, stdtrit

    unit = max(first.sd, second.sd)
    n = np.array([first.specimens, second.specimens], dtype=float)
    variances = np.array([first.sd / unit, second.sd / unit]) ** 2
    if pooled:
        freedom = float(n.sum() - 2)
        variance = float((n - 1) @ variances / freedom * np.sum(1 / n))
    else:
        variance = float(np.sum(variances / n))
        freedom = variance**2 / float(np.sum((variances / n) ** 2 / (n - 1)))
    error, difference = unit * math.sqrt(variance), first.mean - second.mean
    t, critical = difference / error, -float(stdtrit(freedom, fraction(significance, "significance") / 2))
    bounds = Interval(difference, difference - critical * error, difference + critical * error)
    return Means(t, freedom, critical, 2 * float(stdtr(freedom, -abs(t))), bounds)


def compare_variances(first: Lot, second: Lot, significance: float = 0.05) -> Variances:
    """The two-sided F test of equal variance, with bounds on the ratio of the standard deviations.

    ``first`` and ``second`` are in the same unit. The bounds have the confidence 1 - ``significance``.
    """
    from scipy.special import fdtr, fdtrc, fdtri

    tail = float(fraction(significance, "significance")) / 2
    freedom, ratio = (first.specimens - 1, second.specimens - 1), first.sd / second.sd
    low, high = float(fdtri(*freedom, tail)), 1 / float(fdtri(*freedom[::-1], tail))
    p_value = 2 * float(min(fdtr(*freedom, ratio**2), fdtrc(*freedom, ratio**2)))
    bounds = Interval(ratio, ratio / math.sqrt(high), ratio / math.sqrt(low))
    return Variances(max(ratio, 1 / ratio) ** 2, high if ratio >= 1 else 1 / low, min(p_value, 1.0), bounds)
