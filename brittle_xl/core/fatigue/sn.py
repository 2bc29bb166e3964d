"""The S-N line: ln life = log_life - slope (ln stress - log_stress) + sigma z.

z is standard normal (lognormal lives) or smallest extreme value (Weibull lives), with one sigma throughout.
"""

import math
from dataclasses import dataclass

import numpy as np

from brittle_xl.core.arrays import BoolArray, FloatArray, Floats
from brittle_xl.core.errors import NoEstimateError, positive, require
from brittle_xl.core.stats.distributions import standard_quantile
from brittle_xl.core.stats.families import FAMILIES
from brittle_xl.core.stats.line import fit_line
from brittle_xl.core.stats.roots import descent
from brittle_xl.core.stats.tolerance import tolerance_factor

DISTRIBUTIONS = ("lognormal", "weibull")
MOST_SPECIMENS = 200_000


@dataclass(frozen=True)
class Line:
    """ln cycles = ``log_life`` - ``slope`` (ln ``stress`` - ``log_stress``) + ``sigma`` z.

    Stresses are amplitudes in any one unit, and ``life`` is in cycles. ``distribution`` is that of life:
    "lognormal" or "weibull". z is its standard value at the ``probability`` of failure.
    """

    distribution: str
    log_stress: float
    log_life: float
    slope: float
    sigma: float

    def log_life_at(self, stress: Floats, probability: Floats) -> FloatArray:
        """ln cycles at a stress."""
        z = standard_quantile(self.distribution, probability)
        return self.log_life - self.slope * (np.log(stress) - self.log_stress) + self.sigma * z

    def log_strength_at(self, life: Floats, probability: Floats) -> FloatArray:
        """ln stress at a life."""
        z = standard_quantile(self.distribution, probability)
        return self.log_stress + (self.log_life + self.sigma * z - np.log(life)) / self.slope

    def scatter_of(self, sigma: float) -> float:
        """The standard deviation of log10 life that a sigma means."""
        return sigma / math.log(10) * FAMILIES[self.distribution].sd


@dataclass(frozen=True)
class LeastSquares:
    """Log life on log stress for lognormal lives without run-outs. Its bounds are exact.

    ``line`` is the fit to that number of ``specimens``. ``squares`` is the sum of squares of ln stress about
    its mean.

    ``log_stress`` is ln amplitude, ``log_life`` is ln cycles, and ``probability`` is that of failure. A bound
    is the value that its quantity is under with confidence ``level``.
    """

    line: Line
    specimens: int
    squares: float

    @classmethod
    def of(cls, stresses: FloatArray, cycles: FloatArray) -> "LeastSquares":
        """Fit failures at the amplitudes ``stresses``, in any one unit, with the lives ``cycles``."""
        require(stresses.size <= MOST_SPECIMENS, f"an S-N line takes at most {MOST_SPECIMENS:,} specimens")
        require(stresses.size > 2, "an S-N line needs at least 3 failures; test more", NoEstimateError)
        x, y = np.log(positive(stresses, "stresses")), np.log(positive(cycles, "cycles"))
        require(np.ptp(x) > 1e-6, "all failures are at one stress; add failures at a second", NoEstimateError)
        fitted = fit_line(x, y)
        sigma = math.sqrt(np.sum(fitted.residuals(x, y) ** 2) / (x.size - 2))
        require(
            sigma > 1e-8,
            "the failures lie exactly on a line, with no scatter; give measured lives",
            NoEstimateError,
        )
        line = Line("lognormal", float(fitted.x_mean), float(fitted.y_mean), -float(fitted.slope), sigma)
        return cls(line, x.size, float(fitted.squares))

    def slope_bound(self, level: float) -> float:
        """The bound on k in life ~ stress^-k."""
        from scipy.special import stdtrit

        return self.line.slope + stdtrit(self.specimens - 2, level) * self.line.sigma / math.sqrt(
            self.squares
        )

    def sigma_bound(self, level: float) -> float:
        from scipy.special import chdtri

        return self.line.sigma * math.sqrt((self.specimens - 2) / chdtri(self.specimens - 2, level))

    def log_life_bound(self, log_stress: Floats, probability: Floats, level: float) -> FloatArray:
        line, away = self.line, log_stress - self.line.log_stress
        n = 1 / (1 / self.specimens + away**2 / self.squares)
        k = tolerance_factor(probability, 1 - level, n, self.specimens - 2)
        return line.log_life - line.slope * away - k * line.sigma

    def log_strength_bound(self, log_life: FloatArray, probability: FloatArray, level: float) -> FloatArray:
        """The stress at which the bound on life is that life. It needs a slope surely above zero."""
        if self.slope_bound(min(level, 1 - level)) <= 0:
            return np.full(log_life.shape, math.copysign(math.inf, level - 0.5))

        def solve(target: float, p: float) -> float:
            def spare(x: float) -> float:
                return float(self.log_life_bound(x, p, level)) - target

            centre = self.line.log_stress
            side = 1 if spare(centre) > 0 else -1
            return centre + side * descent(lambda away: side * spare(centre + side * away), 0.3)

        return np.array([solve(*case) for case in zip(log_life, probability, strict=True)])


def require_falling(slope: float) -> None:
    """Raise unless ``slope``, k in life ~ stress^-k, is above 0."""
    reason = (
        "life does not fall as stress rises; check the order of the columns, or widen the range of stress"
    )
    require(slope > 1e-9, reason, NoEstimateError)


def least_squares(stresses: FloatArray, cycles: FloatArray, failed: BoolArray) -> LeastSquares:
    """The least-squares line through the failures; run-outs are ignored.

    ``stresses`` are amplitudes in any one unit, ``cycles`` are the lives, and ``failed`` is False for a
    run-out.
    """
    fit = LeastSquares.of(stresses[failed], cycles[failed])
    require_falling(fit.line.slope)
    return fit
