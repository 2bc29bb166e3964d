"""The power and exponential laws of crack velocity, from measured K-v data and toughness (NBSIR 75-952)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from brittle_xl.core.arrays import FloatArray, Floats
from brittle_xl.core.errors import NoEstimateError, positive, require
from brittle_xl.core.lifetime.law import SURFACE_CRACK, PowerLaw
from brittle_xl.core.lifetime.velocity import VelocityData, VelocityLine
from brittle_xl.core.stats.interval import Interval
from brittle_xl.core.stats.roots import solve_smooth as solve_smooth


@dataclass(frozen=True)
class Measured:
    """A mean of logarithms, ``log``, with the ``variance`` of that mean and its degrees of ``freedom``."""

    log: float
    variance: float = 0.0
    freedom: float = math.inf

    @classmethod
    def of(cls, values: ArrayLike, name: str) -> "Measured":
        """From ``values`` above 0, in any one unit. A single one is exact. An error calls them ``name``."""
        logs = np.log(positive(values, name)).ravel()
        require(logs.size > 0, f"{name} needs at least one value")
        if logs.size == 1:
            return cls(float(logs[0]))
        return cls(float(logs.mean()), float(logs.var(ddof=1)) / logs.size, logs.size - 1)


def welch_freedom(variances: FloatArray, freedoms: FloatArray) -> FloatArray:
    """Degrees of freedom of the sum of ``variances`` over their first axis (eqs. 35 to 37).

    ``freedoms`` are those of each term. The result is infinite if nothing is estimated.
    """
    total = variances.sum(axis=0)
    shares = variances / np.where(total > 0, total, 1.0)
    with np.errstate(divide="ignore", over="ignore"):
        return 1 / np.tensordot(1 / freedoms, shares**2, axes=1)


def power_data(
    intensities: ArrayLike, velocities: ArrayLike, specimens: ArrayLike | None = None
) -> VelocityData:
    """The points for v = A K^N, whose line has the slope N.

    ``intensities`` (K) and ``velocities`` (v) are each in any one unit. ``specimens`` names each point's
    specimen; if None, all the points are from one.
    """
    return _data(np.log(positive(intensities, "every stress intensity")), velocities, specimens)


def _data(ordinates: FloatArray, velocities: ArrayLike, specimens: ArrayLike | None) -> VelocityData:
    names = np.zeros(ordinates.size) if specimens is None else np.asarray(specimens)
    logs = np.log(positive(velocities, "every velocity"))
    require(ordinates.shape == logs.shape == names.shape, "give a velocity and a specimen for each intensity")
    return VelocityData(logs, ordinates, np.unique(names, return_inverse=True)[1])


@dataclass(frozen=True)
class MeasuredLaw:
    """The power law of a material with its uncertainty, from the velocity ``line`` and the ``toughness``.

    ``log_lowest`` is ln of the least K measured, and ``geometry`` is Y. K, the toughness and v must use one
    unit of length. B is then in their units of stress^2 x time.
    """

    line: VelocityLine
    toughness: Measured
    log_lowest: float
    geometry: float = SURFACE_CRACK

    @classmethod
    def of(
        cls, data: VelocityData, line: VelocityLine, toughness: ArrayLike, geometry: float = SURFACE_CRACK
    ) -> "MeasuredLaw":
        """From the ``data``, the ``line`` fitted to them, and the measured values of the ``toughness``."""
        law = cls(line, Measured.of(toughness, "toughness"), data.centre + float(data.y.min()), geometry)
        require(
            line.slope > 2,
            f"N is {line.slope:.3g}, and a life needs N above 2; check that the columns are not swapped",
            NoEstimateError,
        )
        require(law.log_reach > 0, "the toughness is below every measured K; give both in the same unit")
        return law

    @property
    def log_reach(self) -> float:
        """ln(KIc / least K): the greatest ratio of strength to stress that needs no extrapolation."""
        return self.toughness.log - self.log_lowest

    @property
    def law(self) -> PowerLaw:
        """B = 2 KIc^2 / ((N - 2) Y^2 v(KIc)), which is eq. 3 with K = KIc s / S."""
        n, log_velocity = self.line.slope, self.line.about(self.toughness.log).level
        log_size = 2 * (self.toughness.log - math.log(self.geometry))
        return PowerLaw(n, math.log(2 / (n - 2)) + log_size - log_velocity)

    def line_variance(self, log_ratio: Floats, weight: Floats = 1.0) -> FloatArray:
        """The part of V(ln t) from the velocity data (eq. 14). ``log_ratio`` is ln(strength / stress).

        With a ``weight`` on ln B, it is the variance of ln B weight + N log_ratio.
        """
        line = self.line
        lever = weight * (self.toughness.log - line.centre + 1 / (line.slope - 2)) - np.asarray(log_ratio)
        (of_slope, shared), (_, of_level) = line.covariance
        return np.maximum(lever**2 * of_slope + 2 * lever * weight * shared + weight**2 * of_level, 0.0)

    def log_b_interval(self, confidence: float) -> Interval:
        """ln B, with its limits at the two-sided ``confidence``."""
        from scipy.special import stdtrit

        variances = np.array([self.line_variance(0.0), (self.line.slope - 2) ** 2 * self.toughness.variance])
        students = stdtrit([self.line.freedom, self.toughness.freedom], (1 + confidence) / 2)
        reach = math.sqrt(students**2 @ variances)
        log_b = float(self.law.log_b)
        return Interval(log_b, log_b - reach, log_b + reach)


@dataclass(frozen=True)
class ExponentialLaw:
    """v = v1 exp(b K), section 3.2.2, as the ``line`` through the ``data``.

    The line's ordinate is K over ``unit``, so b = slope / unit. ``log_stress``, ``log_strength`` (inert),
    ``log_toughness`` and ``log_time`` are natural logarithms, and ``geometry`` is Y. The units must agree
    with those of K and v: MPa and s for MPa√m and m/s.
    """

    data: VelocityData
    line: VelocityLine
    unit: float

    @classmethod
    def of(
        cls, intensities: ArrayLike, velocities: ArrayLike, specimens: ArrayLike | None, method: str = "auto"
    ) -> "ExponentialLaw":
        """Fit ``intensities``, ``velocities`` and ``specimens``, as in `power_data`, by that ``method``."""
        values = positive(intensities, "every stress intensity")
        unit = float(values.max())
        data = _data(values / unit, velocities, specimens)
        return cls(data, data.line(method), unit)

    @property
    def scatter(self) -> float:
        """The variance of the relative error in K about the pooled line, to set beside the power law's."""
        relative = self.data.residuals / (self.data.centre + self.data.y - self.data.residuals / 2)
        return float(relative @ relative) / (self.data.points - 2)

    def log_life(
        self, log_stress: Floats, log_strength: Floats, log_toughness: float, geometry: float
    ) -> FloatArray:
        """Eq. 2 for this law: t = 2 / (s Y b)^2 times the integral of x exp(-x) / v1, from b Ki to b KIc."""
        from scipy.special import gammainc

        log_b = math.log(self.line.slope) - math.log(self.unit)
        critical = np.exp(log_b + log_toughness)
        log_ratio = np.maximum(np.asarray(log_strength) - log_stress, 0.0)
        start, span = critical * np.exp(-log_ratio), -critical * np.expm1(-log_ratio)
        with np.errstate(divide="ignore"):
            log_integral = np.log(start * -np.expm1(-span) + gammainc(2, span)) - start
        log_scale = log_stress + math.log(geometry) + log_b
        return math.log(2) - 2 * log_scale + log_integral - self.line.about(0.0).level

    def log_stress(
        self, log_time: FloatArray, log_strength: Floats, log_toughness: float, geometry: float
    ) -> FloatArray:
        """The inverse of `log_life`, sought in z, where ln(strength / stress) = ln(1 + e^z)."""

        def excess(z: FloatArray) -> FloatArray:
            log_ratio = np.logaddexp(0.0, z)
            life = self.log_life(0.0, log_ratio, log_toughness, geometry)
            return life - 2 * (log_strength - log_ratio) - log_time

        return log_strength - np.logaddexp(0.0, solve_smooth(excess, np.zeros(log_time.shape)))
