"""Anderson-Darling, Kolmogorov-Smirnov and Mann-Scheuer-Fertig tests, with p-values for fitted parameters.

Under censoring the first two compare the fit with the product-limit estimate up to the last failure, each
stretch weighted by the share of specimens not yet withdrawn. For a complete sample, or one stopped at a
failure, they are the usual statistics.
"""

import functools
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from brittle_xl.core.arrays import FloatArray
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.logs import LARGEST_LOG
from brittle_xl.core.stats import distributions
from brittle_xl.core.stats.censoring import (
    Pattern,
    expected_spacings,
    ordered_failures,
    upper_point,
    upper_tail,
)
from brittle_xl.core.stats.fit_null import Null, check_significance, refits
from brittle_xl.core.stats.weibull import checked_sample

TESTS = ("anderson-darling", "kolmogorov-smirnov", "mann-scheuer-fertig")


@dataclass(frozen=True)
class Outcome:
    """One test's ``statistic`` and ``p_value``. The fit is rejected when the statistic is above ``critical``.

    None of them has a unit.
    """

    statistic: float
    p_value: float
    critical: float


@dataclass(frozen=True)
class Tests:
    """``outcomes`` by the names in `TESTS`; the last is for the two-parameter Weibull only.

    ``step_distance`` is the Arizona report's D, which looks only at the top of each step.

    ``simulated`` is the number of samples behind the p-values.
    """

    outcomes: dict[str, Outcome]
    step_distance: float
    simulated: int


def _tails(name: str, z: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """P, ln P and ln(1 - P)."""
    if distributions.is_normal(name):
        small = distributions.standard_probability(name, -np.minimum(np.abs(z), 37.0))
        below, above = np.where(z < 0, small, 1 - small), np.where(z < 0, 1 - small, small)
        return below, np.log(below), np.log(above)
    log_survival = -np.exp(np.clip(z, -LARGEST_LOG, 100.0))
    below = -np.expm1(log_survival)
    return below, np.log(below), log_survival


def distances(name: str, z: FloatArray, pattern: Pattern) -> tuple[FloatArray, FloatArray]:
    """A^2 and D for each row of standardised failures.

    Where the product limit is c, (c - P)^2 / (P (1 - P)) integrates to c^2 ln P - (1 - c)^2 ln(1 - P) - P.

    ``z`` has those failures in rising order, ``name`` is the distribution, and ``pattern`` their censoring.
    """
    p, log_p, log_survival = _tails(name, z)
    after = pattern.product_limit()
    before = np.append(0.0, after[:-1])
    size = pattern.at_risk / (1 - before)
    next_size = np.append(size[1:], size[-1] if after[-1] == 1 else 0.0)
    squared = (
        log_p @ (size * before**2 - next_size * after**2)
        - log_survival @ (size * (1 - before) ** 2 - next_size * (1 - after) ** 2)
        - p @ (size - next_size)
        - next_size[-1]
    )
    apart = np.abs(p - (before + after) / 2)
    apart += (after - before) / 2
    apart *= np.sqrt(size / size[0])
    return squared, apart.max(axis=-1)


def mann_scheuer_fertig(logs: FloatArray, pattern: Pattern) -> FloatArray:
    """S, the upper half's share of the normalised spacings (AD-A112452, eq. D.5). A threshold raises it.

    Each row of ``logs`` has ln of a sample's failures in rising order, and ``pattern`` is their censoring.
    """
    steps, weights = np.diff(logs, axis=-1), 1 / expected_spacings(pattern.at_risk)
    half = pattern.failures // 2
    return steps[..., half:] @ weights[half:] / (steps @ weights)


def _origin_and_unit(test: str, pattern: Pattern) -> tuple[float, float]:
    """What makes a statistic's null distribution all but independent of the sample size."""
    n, r = float(pattern.at_risk[0]), pattern.failures
    if test == "kolmogorov-smirnov":
        return -1 / (6 * n), 1 / math.sqrt(n)
    if test == "mann-scheuer-fertig":
        return 1 - (r // 2) / (r - 1), 1 / math.sqrt(r)
    return 0.0, 1.0


def _statistics(name: str, z: FloatArray, pattern: Pattern) -> list[FloatArray]:
    return [*distances(name, z, pattern), *([mann_scheuer_fertig(z, pattern)] if name == "weibull" else [])]


def _reduced(test: str, statistic: FloatArray, pattern: Pattern) -> FloatArray:
    origin, unit = _origin_and_unit(test, pattern)
    return (statistic - origin) / unit


@functools.lru_cache(maxsize=64)
def _null(null: Null, pattern: Pattern) -> dict[str, FloatArray]:
    parts = [
        _statistics(null.name, part.standardised(part.failures), pattern)
        for part in refits(null, pattern, null.samples(pattern))
    ]
    rows = np.concatenate(parts, axis=1)
    return {test: np.sort(_reduced(test, row, pattern)) for test, row in zip(TESTS, rows, strict=False)}


def goodness_of_fit(
    values: ArrayLike,
    failed: ArrayLike | None = None,
    name: str = "weibull",
    significance: float = 0.05,
    counts: FloatArray | None = None,
) -> Tests:
    """Fit the named distribution and test it. The simulation is seeded, so the p-values are repeatable.

    ``name`` is one of `distributions.NAMES`. ``values`` are strengths or lives above 0, in any one unit.
    ``failed`` is False for a run-out; by default all failed. ``significance`` sets the critical values. A row
    may stand for ``counts`` specimens.
    """
    check_significance(significance)
    sample, broke = checked_sample(values, failed)
    fitted = distributions.fit(name, sample, broke, counts)
    failures, pattern = ordered_failures(sample, broke, counts)
    fewest = 3 if fitted.parameters == 2 else 5
    reason = f"a test of this fit needs failures at {fewest} or more different values; test more"
    require(np.unique(failures).size >= fewest, reason, NoEstimateError)
    z = fitted.standardised(failures)
    nulls = _null(Null.of(fitted), pattern.miniature())
    simulated = nulls[TESTS[0]].size
    require(
        simulated >= 100,
        "too few simulated samples like this one can be fitted; use two parameters",
        NoEstimateError,
    )
    outcomes = {}
    for (test, null), statistic in zip(nulls.items(), _statistics(name, z, pattern), strict=True):
        origin, unit = _origin_and_unit(test, pattern)
        p_value = upper_tail(null, (float(statistic) - origin) / unit)
        critical = origin + unit * upper_point(null, significance)
        outcomes[test] = Outcome(float(statistic), p_value, critical)
    steps = np.abs(distributions.standard_probability(name, z) - pattern.product_limit())
    return Tests(outcomes, float(steps.max()), simulated)


def tabulated_distance(specimens: int, significance: float = 0.05) -> float:
    """The critical D of the usual tables, which the Arizona report uses. It is for known parameters.

    ``specimens`` is their number, and ``significance`` the probability of rejecting a true model.
    """
    from scipy.special import smirnovi

    if specimens > 1000:
        return math.sqrt(-math.log(significance / 2) / (2 * specimens)) - 1 / (6 * specimens)
    return float(smirnovi(specimens, significance / 2))
