"""Straight lines with propagated errors: the laboratory's regression, and program DESIGN's two analyses.

DESIGN's Cov(N, ln B) drops terms, which makes its variance of life depend on the unit of stress. Here the
errors of slope and intercept go through the full Jacobian.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from brittle_xl.core.arrays import BoolArray, FloatArray, Floats
from brittle_xl.core.errors import NoEstimateError
from brittle_xl.core.lifetime import levels as by_level
from brittle_xl.core.lifetime.estimate import (
    MEDIAN_RISK,
    Estimate,
    Medians,
    Scatter,
    change_with_n,
    exponent_of_line,
    fatigue_exponent,
    left_out,
    log_median,
    slope,
)
from brittle_xl.core.lifetime.programme import Programme
from brittle_xl.core.lifetime.tm4699 import unpaired
from brittle_xl.core.stats import weibull_regression


@dataclass(frozen=True)
class Line:
    """Least squares of ``y`` on ``x``: ln(result) on ln(level), or their homologous forms.

    ``variances`` are those of each y, where they are known. If None, they are estimated from the residuals.
    """

    x: FloatArray
    y: FloatArray

    @property
    def slope(self) -> float:
        return slope(self.x, self.y)

    @property
    def freedom(self) -> int:
        return self.x.size - 2

    def at(self, x: Floats) -> FloatArray:
        return self.y.mean() + self.slope * (x - self.x.mean())

    def covariance(self, variances: Floats | None = None) -> FloatArray | None:
        """Of the slope and the mean of y: from the points' variances, or the residuals (eqs. 20 to 22)."""
        if variances is None:
            if self.freedom < 1:
                return None
            variances = float(np.sum((self.y - self.at(self.x)) ** 2)) / self.freedom
        dx = self.x - self.x.mean()
        weights = np.array([dx / (dx @ dx), np.full(dx.size, 1 / dx.size)])
        return (weights * variances) @ weights.T

    def deviations(self) -> tuple[float, float]:
        """The standard deviations of the slope and of the intercept."""
        covariance = self.covariance()
        if covariance is None:
            raise NoEstimateError("a line through 2 points has no residuals; test more")
        return math.sqrt(covariance[0, 0]), math.sqrt(
            covariance[1, 1] + self.x.mean() ** 2 * covariance[0, 0]
        )

    def estimate(self, programme: Programme, variances: FloatArray | None = None) -> Estimate:
        """N and the capacity of the ``programme``, with the scatter of ln B for an inert strength of 1."""
        n = fatigue_exponent(exponent_of_line(self.slope, programme.dynamic), programme.dynamic)
        x, y = float(self.x.mean()), float(self.y.mean())
        capacity, lever = ((n + 1) * y - x, y) if programme.dynamic else (y + n * x, x)
        covariance = self.covariance(variances)
        if covariance is None:
            return Estimate(programme, n, capacity)
        jacobian = np.array([-((n + 1) ** 2), n + 1]) if programme.dynamic else np.array([-1.0, 1.0])
        (n_variance, shared), (_, rest) = (covariance * np.outer(jacobian, jacobian)).tolist()
        drag = shared / n_variance if n_variance > 0 else 0.0
        lever += drag + change_with_n(programme.log_g, n)
        return Estimate(
            programme, n, capacity, scatter=Scatter(n_variance, lever, max(rest - drag * shared, 0.0))
        )


def _with_inert(estimate: Estimate, log_inert: float, variance: float) -> Estimate:
    """ln B is less by (N - 2) ln S, where ln S is itself an estimate of that variance (Appendix G)."""
    scatter = estimate.scatter
    if scatter is not None:
        rest = scatter.rest + (estimate.n - 2) ** 2 * variance
        scatter = Scatter(scatter.n_variance, scatter.lever - log_inert, rest)
    return replace(estimate, log_inert=log_inert, scatter=scatter)


def measured_variance(inert: FloatArray) -> float:
    """V(ln S) from the ``inert`` strengths, which may have any one unit (eq. 18)."""
    return float(np.log(inert).var(ddof=1))


def weibull_variance(modulus: float, log_risk: Floats, specimens: Floats) -> FloatArray:
    """The variance of the logarithm of a Weibull quantile (Appendix E).

    At the median it is K / (specimens modulus^2), with Appendix I's K for strengths and lives alike.

    ``modulus`` is the Weibull modulus, ``log_risk`` is ln(-ln(1 - P)) at the quantile, and ``specimens`` is
    their number. None has a unit.
    """
    log_mean = math.lgamma(1 + 1 / modulus)
    variation = math.expm1(math.lgamma(1 + 2 / modulus) - 2 * log_mean)
    return np.asarray(((log_risk / modulus - log_mean) ** 2 + variation) / specimens)


def all_failures(programme: Programme) -> Line:
    """The line of ln(result) on ln(level) through every failure of the ``programme``."""
    return Line(np.log(programme.levels[programme.failed]), np.log(programme.results[programme.failed]))


def regression(programme: Programme) -> Estimate:
    """ln(result) on ln(level) over all the failures. B pairs the line with the mean of ln(inert strength).

    ``programme`` holds the tests. B is in its units of stress^2 x time.
    """
    estimate, inert = (
        replace(all_failures(programme).estimate(programme), notes=left_out(programme)),
        programme.inert,
    )
    if inert is None:
        return estimate
    if inert.size == 1:
        estimate = replace(estimate, notes=(*estimate.notes, "the one inert strength is taken as exact"))
    variance = measured_variance(inert) / inert.size if inert.size > 1 else 0.0
    return _with_inert(estimate, float(np.log(inert).mean()), variance)


def median_analysis(programme: Programme, assume_weibull: bool = False) -> Estimate:
    """Eq. 5 or 7 on the medians of the ``programme``. B is in its units of stress^2 x time.

    The errors come from the residuals (Appendix G) or, with ``assume_weibull``, from theory (Appendix I).
    """
    medians = Medians.of(programme)
    line = Line(medians.log_level, medians.log_result)
    estimate = replace(line.estimate(programme), notes=medians.notes)
    if programme.inert is None and not assume_weibull:
        return estimate
    strengths = programme.needed_inert("the median analysis")
    inert = weibull_regression.fit(strengths, positions="hazen")
    variance = measured_variance(strengths) / strengths.size
    if assume_weibull:
        n, counts = estimate.n, np.array([float(group.size) for group in medians.members])
        modulus = inert.modulus * (n + 1 if programme.dynamic else 1) / (n - 2)
        estimate = replace(
            line.estimate(programme, weibull_variance(modulus, MEDIAN_RISK, counts)), notes=medians.notes
        )
        variance = float(weibull_variance(inert.modulus, MEDIAN_RISK, strengths.size))
    return _with_inert(estimate, log_median(inert), variance).beside(inert)


@dataclass(frozen=True)
class Homologous:
    """Logarithms for each specimen, in the units of the tests; NaN where it has no inert partner.

    ``inert`` is ln S, and ``ratio`` is ln(s/S). ``reduced`` is ln(rate/S^3) if the tests are ``dynamic``, and
    otherwise ln(t S^2) (eq. 12).
    """

    inert: FloatArray
    ratio: FloatArray
    reduced: FloatArray
    dynamic: bool

    @classmethod
    def of(cls, programme: Programme) -> "Homologous":
        """Pair each specimen of the ``programme`` with the inert strength of equal rank."""
        strengths = programme.needed_inert("the homologous-ratio analysis")
        inert = np.log(
            by_level.inert_partners(programme.groups, programme.results, programme.failed, strengths)
        )
        reduced = (
            np.log(programme.levels) - 3 * inert if programme.dynamic else programme.log_time + 2 * inert
        )
        return cls(inert, programme.log_stress - inert, reduced, programme.dynamic)

    @property
    def paired(self) -> BoolArray:
        return ~np.isnan(self.inert)

    @property
    def line(self) -> Line:
        """Eq. 13 or 14."""
        ratio, reduced = self.ratio[self.paired], self.reduced[self.paired]
        return Line(reduced, ratio) if self.dynamic else Line(ratio, reduced)

    def fitted_ratio(self) -> FloatArray:
        """The line's ratio at each reduced value."""
        line = self.line
        return (
            line.at(self.reduced)
            if self.dynamic
            else line.x.mean() + (self.reduced - line.y.mean()) / line.slope
        )


def homologous_analysis(programme: Programme) -> Estimate:
    """The line through every specimen, reduced by the inert strength of equal rank (Appendix H).

    ``programme`` holds the tests. B is in its units of stress^2 x time.
    """
    points = Homologous.of(programme)
    reduced = points.line.estimate(programme)
    inert = weibull_regression.fit(programme.needed_inert("B"), positions="hazen")
    capacity = reduced.capacity + (reduced.n - 2) * log_median(inert)
    return replace(reduced, capacity=capacity, notes=unpaired(programme, points.paired)).beside(inert)
