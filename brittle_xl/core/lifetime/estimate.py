"""What the reports' methods give: N, the line through the tests and, with inert strengths, B."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from brittle_xl.core.arrays import FloatArray, Floats, IntArray
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.lifetime import levels as by_level
from brittle_xl.core.lifetime.programme import Programme, no_fatigue, remembered
from brittle_xl.core.stats.line import fit_line
from brittle_xl.core.stats.roots import settle
from brittle_xl.core.stats.weibull import Weibull

MEDIAN_RISK = math.log(math.log(2))
"""ln(-ln(1 - P)) at P = 0.5."""

UNSETTLED = "N does not converge with these stress ratios; fit each ratio separately"


@dataclass(frozen=True)
class Scatter:
    """The uncertainty of N and ln B in centred form, without units.

    ``n_variance`` is V(N). ln B moves by ``lever`` times the error in N, and has the variance ``rest``
    besides.
    """

    n_variance: float
    lever: float
    rest: float

    @property
    def log_b_variance(self) -> float:
        return self.lever**2 * self.n_variance + self.rest

    @property
    def covariance(self) -> float:
        return self.lever * self.n_variance


@dataclass(frozen=True)
class Estimate:
    """A method's estimate from the tests in ``programme``, in their units of stress and time.

    ``n`` is N. ``capacity`` is ln(t s^N) of the median specimen, and ``log_inert`` ln of its inert strength.
    ``modulus`` and ``strength`` are the inert Weibull modulus and characteristic strength, and ``scatter`` is
    the uncertainty; each is None if the method does not give it. ``notes`` are remarks as text.
    """

    programme: Programme
    n: float
    capacity: float
    log_inert: float | None = None
    modulus: float | None = None
    strength: float | None = None
    scatter: Scatter | None = None
    notes: tuple[str, ...] = ()

    @property
    def log_b(self) -> float | None:
        if self.log_inert is None:
            return None
        return self.capacity + float(self.programme.log_g(self.n)) - (self.n - 2) * self.log_inert

    @property
    def log_d(self) -> float:
        """ln D of strength = D rate^(1/(N+1)), or of life = D stress^-N."""
        return self.capacity / (self.n + 1) if self.programme.dynamic else self.capacity

    @property
    def log_z(self) -> float | None:
        """ln of TM-4699's Z (eq. 70), the characteristic value of (t s^N)^(1/(N-2))."""
        return None if self.modulus is None else self.capacity / (self.n - 2) - MEDIAN_RISK / self.modulus

    def beside(self, inert: Weibull | None) -> "Estimate":
        """With the ``inert`` distribution, whose median gives B."""
        if inert is None:
            return self
        modulus, strength = float(inert.modulus), float(inert.scale)
        return replace(self, log_inert=log_median(inert), modulus=modulus, strength=strength)


@dataclass(frozen=True)
class Medians:
    """The median result at each level that has one, in the units of the tests.

    ``log_level`` and ``log_result`` are ln of the level and of the median. ``members`` has the indices of
    each level's specimens. ``notes`` say which levels were left out.
    """

    log_level: FloatArray
    log_result: FloatArray
    members: list[IntArray]
    notes: tuple[str, ...]

    @classmethod
    def of(cls, programme: Programme) -> "Medians":
        """The medians of the tests in ``programme``. At least 2 levels must have one."""
        middle = by_level.medians(programme.groups, programme.results, programme.failed)
        members = [group for group, value in zip(programme.groups, middle, strict=True) if value > 0]
        require(
            len(members) > 1,
            f"medians need 2 or more {programme.level_name} where over half the specimens failed; test more",
            NoEstimateError,
        )
        lost = middle.size - len(members)
        notes = (f"{lost} of {middle.size} levels left out: too few failed to give a median",) if lost else ()
        log_level = np.array([np.log(programme.levels[group]).mean() for group in members])
        return cls(log_level, np.log(middle[middle > 0]), members, notes)

    def stress_and_time(self, dynamic: bool) -> tuple[FloatArray, FloatArray]:
        """ln of the median specimen's stress and time at failure, in ``dynamic`` tests or in others."""
        return (
            (self.log_result, self.log_result - self.log_level)
            if dynamic
            else (self.log_level, self.log_result)
        )


def log_median(weibull: Weibull) -> float:
    """ln of the median of the distribution ``weibull``, in the unit of its scale."""
    return float(np.log(weibull.scale) + MEDIAN_RISK / weibull.modulus)


def slope(x: FloatArray, y: FloatArray) -> float:
    """The slope of the least-squares line of ``y`` on ``x``, in the unit of y over that of x."""
    require(np.ptp(x) > 1e-12, "the data do not vary enough to give a slope; check them", NoEstimateError)
    return float(fit_line(x, y).slope)


def reciprocal(value: float) -> float:
    """1 / ``value``, or infinity if the value is 0 within rounding."""
    return 1 / value if abs(value) > 1e-12 else math.inf


def fatigue_exponent(n: float, dynamic: bool) -> float:
    """The estimate ``n`` of N, unless it shows no fatigue. ``dynamic`` chooses the words of that error."""
    reason = no_fatigue(n, dynamic)
    if reason:
        raise NoEstimateError(reason)
    return n


def exponent_of_line(line_slope: float, dynamic: bool) -> float:
    """N from ``line_slope``, that of ln(result) on ln(level): 1/(N + 1) if ``dynamic``, otherwise -N."""
    return reciprocal(line_slope) - 1 if dynamic else -line_slope


def change_with_n(term: Callable[[Floats], FloatArray], n: float) -> float:
    """The derivative of ``term``, a smooth function of N, at N = ``n``."""
    below, above = term(n * np.array([1 - 1e-5, 1 + 1e-5]))
    return float(above - below) / (2e-5 * n)


def settled(method: Callable[[Programme], Estimate], programme: Programme) -> Estimate:
    """The estimate by that ``method`` from the tests in ``programme``, in their units.

    Where g-factors differ, lives are adjusted with each new N until N converges.
    """
    return _settled(programme, method)


@remembered
def _settled(programme: Programme, method: Callable[[Programme], Estimate]) -> Estimate:
    if not programme.mixed:
        return method(programme)

    def step(n: float) -> tuple[float, Estimate]:
        estimate = method(programme.evened(n))
        return estimate.n, estimate

    return settle(step, 20.0, UNSETTLED)


def left_out(programme: Programme) -> tuple[str, ...]:
    """The note for a method that ignores the run-outs of the ``programme``."""
    count = programme.run_outs
    run_outs = f"{count} run-outs" if count > 1 else "1 run-out"
    note = f'{run_outs} left out, which biases this method; "likelihood" uses them'
    return (note,) if count else ()
