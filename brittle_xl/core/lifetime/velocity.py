"""Straight lines through crack velocity data: NBSIR 75-952, section 2.2.

The ordinate y is ln K for the power law and K for the exponential law. It carries the error, so it is
regressed on ln v (Appendix A). Lines are kept centred, because eq. 6 cancels badly.
"""

import math
from dataclasses import dataclass

import numpy as np

from brittle_xl.core.arrays import FloatArray, IntArray
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.stats.interval import Interval

METHODS = ("auto", "pooled", "by specimen")
SIGNIFICANCE = 0.05
LINEAR_ERROR = 0.1
"""The relative error in N up to which the report trusts its linearisation (footnote to eq. 5)."""

_ROUNDING = 1e-24
"""A mean square of logarithms below this is rounding error."""


@dataclass(frozen=True)
class VelocityLine:
    """ln v = ``level`` + ``slope`` (y - ``centre``), with v and K in the units of the data.

    ``covariance`` is that of (slope, level), and ``freedom`` its degrees of freedom. ``averaged`` marks the
    mean of the specimens' own lines. ``between`` says that the covariance comes from the scatter between
    specimens, and not from that of the points. A ``confidence`` is two-sided.
    """

    slope: float
    level: float
    centre: float
    covariance: FloatArray
    freedom: float
    averaged: bool = False
    between: bool = False

    def student(self, level: float) -> float:
        """Student's t at the one-sided confidence ``level``."""
        from scipy.special import stdtrit

        return float(stdtrit(self.freedom, level))

    def slope_interval(self, confidence: float) -> Interval:
        """A regression estimates 1/slope, so its limits are taken on that. The upper may be infinite."""
        reach = self.student((1 + confidence) / 2) * math.sqrt(self.covariance[0, 0]) / self.slope
        if self.averaged:
            return Interval(self.slope, self.slope * (1 - reach), self.slope * (1 + reach))
        upper = self.slope / (1 - reach) if reach < 1 else math.inf
        return Interval(self.slope, self.slope / (1 + reach), upper)

    def about(self, centre: float) -> "VelocityLine":
        """The same line from another origin; from 0 its level is ln v0 (eqs. 9, 11 and 13)."""
        shift = np.array([[1.0, 0.0], [centre - self.centre, 1.0]])
        level = self.level + self.slope * (centre - self.centre)
        covariance = shift @ self.covariance @ shift.T
        return VelocityLine(self.slope, level, centre, covariance, self.freedom, self.averaged, self.between)

    def level_interval(self, confidence: float) -> Interval:
        reach = self.student((1 + confidence) / 2) * math.sqrt(max(self.covariance[1, 1], 0.0))
        return Interval(self.level, self.level - reach, self.level + reach)


@dataclass(frozen=True)
class Source:
    """A row of an analysis of variance: a sum of ``squares``, and its degrees of ``freedom``."""

    squares: float
    freedom: int

    @property
    def mean_square(self) -> float:
        return self.squares / self.freedom

    def against(self, error: "Source") -> tuple[float, float] | None:
        """F against the source ``error``, and its p-value; None where there is nothing to compare."""
        from scipy.special import fdtrc

        if min(self.freedom, error.freedom) < 1 or max(self.mean_square, error.mean_square) < _ROUNDING:
            return None
        f = self.mean_square / max(error.mean_square, _ROUNDING)
        return f, float(fdtrc(self.freedom, error.freedom, f))


@dataclass(frozen=True)
class Anova:
    """The scatter about one line, split into three sources.

    ``shifts`` and ``slopes`` are the differences between the specimens' own lines. ``within`` is what is
    left.
    """

    shifts: Source
    slopes: Source
    within: Source

    @property
    def between(self) -> Source:
        return Source(self.shifts.squares + self.slopes.squares, self.shifts.freedom + self.slopes.freedom)

    @property
    def specimens_differ(self) -> bool:
        test = self.between.against(self.within)
        return test is not None and test[1] < SIGNIFICANCE


class VelocityData:
    """Points (ln v, y), with v and K each in any one unit.

    ``log_velocities`` are ln v, and ``ordinates`` are y. ``specimen`` has the index of each point's specimen.
    """

    def __init__(self, log_velocities: FloatArray, ordinates: FloatArray, specimen: IntArray) -> None:
        self.points, self.specimen = ordinates.size, specimen
        require(self.points >= 3, "a line with its scatter needs at least 3 points", NoEstimateError)
        self.level, self.centre = float(log_velocities.mean()), float(ordinates.mean())
        self.x, self.y = log_velocities - self.level, ordinates - self.centre
        self.spread = float(self.x @ self.x)
        require(
            self.spread > _ROUNDING * self.points,
            "all the velocities are equal; measure over a range of stress intensity",
            NoEstimateError,
        )
        self.rise = float(self.x @ self.y) / self.spread
        self.residuals = self.y - self.rise * self.x
        self.counts = np.bincount(specimen)
        self.own_x, self.own_y = self._sums(self.x) / self.counts, self._sums(self.y) / self.counts
        dx, dy = self.x - self.own_x[specimen], self.y - self.own_y[specimen]
        self.own_spread = self._sums(dx * dx)
        self.sloped = self.own_spread > _ROUNDING * self.counts
        self.own_rise = self._sums(dx * dy) / np.where(self.sloped, self.own_spread, np.inf)
        self.own_residuals = dy - self.own_rise[specimen] * dx

    def _sums(self, values: FloatArray) -> FloatArray:
        return np.bincount(self.specimen, values).astype(float)

    @property
    def specimens(self) -> int:
        return self.counts.size

    @property
    def scatter(self) -> float:
        """V(delta), eq. 12."""
        return float(self.residuals @ self.residuals) / (self.points - 2)

    @property
    def reverse_slope(self) -> float:
        """The slope of ln v regressed on y, which suits a sensitivity ratio well below 1."""
        return self.rise * self.spread / float(self.y @ self.y)

    @property
    def has_own_lines(self) -> bool:
        return self.specimens > 1 and bool(np.all(self.own_rise > 1e-12))

    @property
    def calls_for_own_lines(self) -> bool:
        """Whether the specimens differ, and each fixes its slope well enough for an unbiased mean."""
        anova = self.anova()
        if not (self.has_own_lines and anova.specimens_differ):
            return False
        errors = np.sqrt(anova.within.mean_square / self.own_spread) / self.own_rise
        return bool(errors.max() <= LINEAR_ERROR)

    def own_lines(self) -> FloatArray:
        """Slope, and level at the common centre, for each specimen; NaN for one without a rising line."""
        slopes = 1 / np.where(self.own_rise > 1e-12, self.own_rise, np.nan)
        return np.array([slopes, self.level + self.own_x - slopes * self.own_y])

    def anova(self) -> Anova:
        sloped = int(self.sloped.sum())
        within = float(self.own_residuals @ self.own_residuals)
        common = self.own_rise @ self.own_spread / self.own_spread.sum() if sloped else 0.0
        turns = float((self.own_rise - common) ** 2 @ self.own_spread)
        shifts = max(float(self.residuals @ self.residuals) - within - turns, 0.0)
        return Anova(
            Source(shifts, self.specimens - (1 if sloped else 2)),
            Source(turns, max(sloped - 1, 0)),
            Source(within, self.points - self.specimens - sloped),
        )

    def line(self, method: str = "auto", classic: bool = False) -> VelocityLine:
        """The line by a ``method`` of `METHODS`.

        With "auto", the analysis of variance chooses between the pooled line and the specimens' mean. A test
        on a few specimens often misses a real difference. So unless ``classic``, a line that is pooled by
        that choice still takes its variance from the scatter between specimens.
        """
        require(method in METHODS, f"method must be one of {', '.join(METHODS)}")
        require(
            self.rise > 1e-12,
            "the velocity does not rise with the stress intensity; check that the columns are not swapped",
            NoEstimateError,
        )
        auto = method == "auto"
        if method == "by specimen" or (auto and self.calls_for_own_lines):
            return self._averaged()
        if auto and not classic and 1 < self.specimens < self.points:
            return self._pooled(*self._between_specimens(), between=True)
        return self._pooled(self.scatter * np.eye(2), self.points - 2)

    def _averaged(self) -> VelocityLine:
        """Eqs. 15 to 18."""
        require(
            self.has_own_lines,
            "by specimen needs 2 or more named specimens, each with velocities that rise with K; use pooled",
            NoEstimateError,
        )
        lines = self.own_lines()
        slope, level = lines.mean(axis=1).tolist()
        covariance = np.cov(lines) / self.specimens
        return VelocityLine(slope, level, self.centre, covariance, self.specimens - 1, True, True)

    def _pooled(self, scatter: FloatArray, freedom: float, between: bool = False) -> VelocityLine:
        """Eqs. 8 to 13, from the covariance of the coefficients of ln v and 1 scaled to unit length."""
        slope = 1 / self.rise
        scales = np.array([slope**2 / math.sqrt(self.spread), slope / math.sqrt(self.points)])
        covariance = scatter * np.outer(scales, scales)
        return VelocityLine(slope, self.level, self.centre, covariance, freedom, between=between)

    def _between_specimens(self) -> tuple[FloatArray, float]:
        """The bias-reduced sandwich covariance, with Satterthwaite's degrees of freedom (Bell and McCaffrey).

        For specimens measured at the same velocities this is the scatter of their own lines, on J - 1 degrees
        of freedom, as in eqs. 16 to 18. Unlike those, it does not need a line through every specimen.
        """
        design = [self.x / math.sqrt(self.spread), np.full(self.points, 1 / math.sqrt(self.points))]
        leverage = np.array([[self._sums(a * b) for a in design] for b in design]).T
        rest, axes = np.linalg.eigh(np.eye(2) - leverage)
        require(
            bool(rest.min() > 1e-9),
            "the slope depends on one specimen only, so its error is unknown; add specimens, or use pooled",
            NoEstimateError,
        )
        inflate = (axes / np.sqrt(rest)[:, None, :]) @ axes.mT
        scores = np.vecdot(inflate, np.array([self._sums(a * self.residuals) for a in design]).T[:, None, :])
        freedoms = []
        for weights in (inflate[:, 0], inflate[:, 1]):
            shared = np.vecdot(leverage, weights[:, None, :])
            own, overlap = np.vecdot(weights, shared), np.vecdot(shared, shared)
            squares = own @ own - 2 * own @ overlap + np.sum((shared.T @ shared) ** 2)
            freedoms.append(float((own - overlap).sum() ** 2 / squares))
        return scores.T @ scores, max(min(freedoms), 1.0)
