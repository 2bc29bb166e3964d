"""TM-4699's methods I to VI for the power law, on static, cyclic and dynamic tests.

Its least-squares methods are all one line, between two quantities of a specimen with the inert strength S:

    ln(t S^2) = N ln(S/s) + ln(B/g).

For lives the left side is regressed on ln(S/s) (eqs. 15 and 19). For dynamic tests, where the rate is what
was chosen, it is the other way round (eq. 66), unless eq. 69 is asked for. They differ in where S comes from.
"""

import functools
import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from brittle_xl.core.arrays import BoolArray, FloatArray, Floats
from brittle_xl.core.errors import NoEstimateError
from brittle_xl.core.lifetime import levels as by_level
from brittle_xl.core.lifetime.estimate import (
    MEDIAN_RISK,
    Estimate,
    Medians,
    exponent_of_line,
    fatigue_exponent,
    left_out,
    log_median,
    reciprocal,
    slope,
)
from brittle_xl.core.lifetime.programme import Programme
from brittle_xl.core.stats import ranks, weibull, weibull_regression
from brittle_xl.core.stats.median_deviation import least_deviation_slope, median_deviation
from brittle_xl.core.stats.roots import first_root, settle

_SEARCH = (0.01, 1000.0)
"""The range of N - 2 in which methods II and IV look."""


def _line(
    stress: FloatArray, time: FloatArray, inert: Floats, dynamic: bool, lives_on_ratio: bool = False
) -> tuple[float, float]:
    """N and ln(B/g), from logarithms."""
    reduced, ratio = time + 2 * inert, inert - stress
    if np.ptp(ratio) < 1e-12:
        fatigue_exponent(math.inf, dynamic)
    n = reciprocal(slope(reduced, ratio)) if dynamic and not lives_on_ratio else slope(ratio, reduced)
    return fatigue_exponent(n, dynamic), float(reduced.mean() - n * ratio.mean())


def _inert_line(programme: Programme) -> weibull.Weibull | None:
    return None if programme.inert is None else weibull_regression.fit(programme.needed_inert("B"))


def _ranked(programme: Programme) -> FloatArray:
    """ln(-ln(1 - P)) of each failure, by Benard's rank at its own level."""
    probability = by_level.probabilities(programme.groups, programme.results, programme.failed)
    return weibull.log_risk(probability[programme.failed])


def method_i(programme: Programme) -> Estimate:
    """Least squares on the medians: eq. 14, or eq. 66 for dynamic tests.

    B is in the units of the ``programme``: stress^2 x time.
    """
    medians = Medians.of(programme)
    stress, time = medians.stress_and_time(programme.dynamic)
    n, capacity = _line(stress, time, 0.0, programme.dynamic)
    return Estimate(programme, n, capacity, notes=medians.notes).beside(_inert_line(programme))


def method_i_eq_74(programme: Programme) -> Estimate:
    """Least squares of ln(median strength) on ln(rate), whose slope is 1/(N + 1).

    ``programme`` holds dynamic tests. B is in its units of stress^2 x time.
    """
    medians = Medians.of(programme)
    n = fatigue_exponent(exponent_of_line(slope(medians.log_level, medians.log_result), True), True)
    stress, time = medians.stress_and_time(True)
    estimate = Estimate(programme, n, float(np.mean(time + n * stress)), notes=medians.notes)
    return estimate.beside(_inert_line(programme))


def method_ii(programme: Programme) -> Estimate:
    """Likelihood on the medians: the N at which their modulus is that of the inert strengths.

    ``programme`` must have inert strengths. B is in its units of stress^2 x time.
    """
    medians, start = Medians.of(programme), method_i(programme).n
    stress, time = medians.stress_and_time(programme.dynamic)
    estimate = _matched(programme, stress, time, np.ones(stress.size, dtype=bool), start, "II")
    warning = "medians scatter far less than specimens, so method II puts N too low; do not design with it"
    return replace(estimate, notes=(warning, *medians.notes))


def method_iii(programme: Programme, eq_69: bool = False) -> Estimate:
    """Least squares on every failure, with S from its rank and the inert Weibull line: eq. 15, 66 or 69.

    ``programme`` must have inert strengths. B is in its units of stress^2 x time. With ``eq_69``, dynamic
    tests are regressed as lives are.
    """
    inert, failed = weibull_regression.fit(programme.needed_inert("method III")), programme.failed
    above_median = (_ranked(programme) - MEDIAN_RISK) / inert.modulus
    stress, time = programme.log_stress[failed], programme.log_time[failed]
    n, capacity = _line(stress, time, above_median, programme.dynamic, eq_69)
    return Estimate(programme, n, capacity).beside(inert)


def method_iv(programme: Programme) -> Estimate:
    """Likelihood on every specimen: the N at which their modulus is that of the inert strengths.

    ``programme`` must have inert strengths. B is in its units of stress^2 x time.
    """
    programme.needed_inert("method IV")
    start = method_iii(programme).n
    return _matched(programme, programme.log_stress, programme.log_time, programme.failed, start, "IV")


def method_v(programme: Programme) -> Estimate:
    """Least squares with the measured inert strength of equal rank as S (eq. 19), for the law's own B.

    ``programme`` must have inert strengths. B is in its units of stress^2 x time.
    """
    strengths = programme.needed_inert("method V")
    partner = by_level.inert_partners(programme.groups, programme.results, programme.failed, strengths)
    paired, inert = partner > 0, weibull_regression.fit(strengths)
    above_median = np.log(partner[paired]) - log_median(inert)
    n, capacity = _line(
        programme.log_stress[paired], programme.log_time[paired], above_median, programme.dynamic
    )
    return Estimate(programme, n, capacity, notes=unpaired(programme, paired)).beside(inert)


def unpaired(programme: Programme, paired: BoolArray) -> tuple[str, ...]:
    """The note on the failures of the ``programme`` that are not ``paired`` with an inert strength."""
    surplus = int(np.count_nonzero(programme.failed & ~paired))
    note = (
        f"{surplus} surplus failures left out, evenly over the ranks, because there are fewer inert strengths"
    )
    return (note,) if surplus else ()


def method_vi(programme: Programme) -> Estimate:
    """The N that leaves the least median deviation in the data brought to one level (eqs. 20 and 26).

    The run-outs of the ``programme`` are left out. B is in its units of stress^2 x time.
    """
    failed = programme.failed
    line = least_deviation_slope(np.log(programme.levels[failed]), np.log(programme.results[failed]))
    estimate = by_deviation(
        programme, fatigue_exponent(exponent_of_line(line, programme.dynamic), programme.dynamic)
    )
    inert = _inert_line(programme)
    return replace(
        estimate, log_inert=None if inert is None else log_median(inert), notes=left_out(programme)
    )


def _capacities(programme: Programme, n: float) -> FloatArray:
    return programme.log_time + n * programme.log_stress


def deviation(programme: Programme, n: float) -> float:
    """The median deviation of ln(life), or of ln(strength), in the ``programme``. It has no unit.

    The results are first brought to one level by eq. 16 or 24b, with N = ``n``.
    """
    return median_deviation(_capacities(programme, n)[programme.failed]) / (n + 1 if programme.dynamic else 1)


@functools.lru_cache(maxsize=4)
def _unit_deviation(count: int) -> float:
    """The median deviation of the logarithms of so many ranked specimens, at a modulus of 1."""
    risks = weibull.log_risk(ranks.position(np.arange(1.0, count + 1), count))
    return float(np.abs(risks - MEDIAN_RISK).mean())


def by_deviation(programme: Programme, n: float) -> Estimate:
    """The estimate from the ``programme`` at an assumed N = ``n``, with its median line.

    The modulus is that of eq. 21, with all the failures ranked together.
    """
    capacities = _capacities(programme, n)[programme.failed]
    spread = median_deviation(capacities)
    scattered = spread > 1e-9 * np.abs(capacities).max()
    modulus = (n - 2) * _unit_deviation(capacities.size) / spread if scattered else None
    return Estimate(programme, n, float(np.median(capacities)), modulus=modulus)


def implied_modulus(programme: Programme, n: float) -> float:
    """The inert modulus that a likelihood fit of the ``programme`` implies at N = ``n`` (figure 6)."""
    return (n - 2) * weibull.modulus_of_logs(_capacities(programme, n), programme.failed)


def _matched(
    programme: Programme, stress: FloatArray, time: FloatArray, failed: BoolArray, start: float, name: str
) -> Estimate:
    """Where the report's iteration, N <- (N + 2 + m / m~) / 2, comes to rest."""
    inert = weibull.fit(programme.needed_inert(f"method {name}"))
    seen = []

    def excess(log_n: float) -> float:
        """Of the implied modulus over the inert one, at N = 2 + exp(log_n)."""
        growth = math.exp(log_n)
        seen.append(growth * weibull.modulus_of_logs(time + (2 + growth) * stress, failed))
        return math.log(seen[-1] / inert.modulus)

    log_n = _first_root(excess, math.log(start - 2) - 1e-6)  # at its own least squares a line may be exact
    if log_n is None:
        side = f"at most {max(seen):.4g}" if seen[0] < inert.modulus else f"at least {min(seen):.4g}"
        raise NoEstimateError(
            f"method {name} has no solution: starting from N = {start:.3g}, the modulus that the fatigue"
            f' data imply is {side} and never meets the inert {inert.modulus:.4g}; use "likelihood"'
        )
    n = 2 + math.exp(log_n)
    modulus, scale = weibull.fit_batch(time + n * stress, failed)
    return Estimate(programme, n, float(scale + MEDIAN_RISK / modulus)).beside(inert)


def _first_root(excess: Callable[[float], float], start: float) -> float | None:
    """The nearest root below the start if the excess there is positive, and above it if not."""
    side = 1 if excess(start) > 0 else -1
    points = start - side * 0.6 * (1.05 ** np.arange(200) - 1)  # steps from 0.03, each 5% longer
    within = np.count_nonzero(side * points > side * math.log(_SEARCH[side < 0]))
    return first_root(lambda log_n: side * excess(log_n), points[: within + 1].tolist(), 1e-12)


def material_fit(
    programme: Programme, sizes: FloatArray, material: weibull.Weibull, on_medians: bool
) -> Estimate:
    """The material's B_w by method III or, ``on_medians``, by method I.

    ``sizes`` has the effective size of each specimen of the ``programme``. ``material`` has the modulus and
    the scale factor, for a size of 1 in that unit. B_w is in the programme's units of stress^2 x time.

    Eq. 68 moves the sizes' share of ln(S/s) over to the regressor, where it is multiplied by N, and iterates.
    """
    if on_medians:
        medians = Medians.of(programme)
        (stress, time), notes = medians.stress_and_time(programme.dynamic), medians.notes
        rank, size = np.zeros(1), np.array([np.log(sizes[group]).mean() for group in medians.members])
    else:
        stress, time, notes = programme.log_stress[programme.failed], programme.log_time[programme.failed], ()
        rank, size = _ranked(programme) - MEDIAN_RISK, np.log(sizes[programme.failed])
    weakening = size / material.modulus
    inert = rank / material.modulus - weakening
    n = _line(stress, time, inert, programme.dynamic)[0]

    def step(n: float) -> tuple[float, float]:
        line = slope(time + 2 * inert + n * weakening, inert + weakening - stress)
        n = fatigue_exponent(reciprocal(line), True)
        return n, n

    if programme.dynamic:
        n = settle(step, n, "eq. 68 does not converge; check the sizes", 1e-11)
    capacity = float(np.mean(time + n * stress - (n - 2) * inert))
    return Estimate(programme, n, capacity, notes=notes).beside(material)
