"""The distributional Goodman diagram: a normal strength along each ray of constant stress ratio.

The ratio is alternating over mean stress, so infinity is fully reversed and 0 is static. Arizona report,
eqs. 1, 2, 9 and 10.
"""

import math
from dataclasses import dataclass

import numpy as np

from brittle_xl.core.arrays import FloatArray, Floats
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.fatigue.rig import ROOT_3, section_modulus
from brittle_xl.core.stats.roots import solve_increasing

FORMS = ("alternating", "both")
"""Where the ellipse has its fitted exponent: on the alternating term alone, or on both terms."""

METHODS = ("lines", "ellipse")
"""How the mean strength runs between the tested ratios."""

MOST_RATIOS = 1000
_EXPONENTS = 0.1, 20.0
_BELOW_ZERO = (
    "with this scatter, the normal strength at that probability is below zero; allow a higher probability"
)


def direction(ratio: Floats) -> tuple[FloatArray, FloatArray]:
    """The mean and alternating parts of a unit vector along ``ratio``, alternating over mean stress."""
    with np.errstate(divide="ignore", over="ignore"):
        return 1 / np.hypot(1, ratio), 1 / np.hypot(1, np.divide(1, ratio))


def vector(strength: Floats, ratio: Floats) -> FloatArray:
    """The length along the ray of an alternating ``strength``, or of its scatter, in its unit (eqs. 1, 2).

    ``ratio`` is alternating over mean stress. At a ratio of 0, give the static strength.
    """
    return strength / np.where(ratio == 0, 1.0, direction(ratio)[1])


@dataclass(frozen=True)
class Ellipse:
    """(alternating/reversed_strength)^exponent + (mean/static_strength)^mean_exponent = 1.

    ``reversed_strength`` and ``static_strength`` are in any one unit. ``exponent`` and ``mean_exponent`` have
    no unit.
    """

    reversed_strength: float
    static_strength: float
    exponent: float
    mean_exponent: float

    def along(self, ratio: FloatArray) -> FloatArray:
        """The length of the strength vector at each ``ratio`` of alternating over mean stress."""
        mean, alternating = direction(ratio)
        with np.errstate(divide="ignore"):
            x = np.log(mean) - math.log(self.static_strength)
            y = np.log(alternating) - math.log(self.reversed_strength)
        start = -np.maximum(x, y)

        def log_sum(u: FloatArray) -> tuple[FloatArray, FloatArray]:
            first = np.exp(self.exponent * (u + (start + y)))
            second = np.exp(self.mean_exponent * (u + (start + x)))
            total = first + second
            return np.log(total), (self.exponent * first + self.mean_exponent * second) / total

        return np.exp(start + solve_increasing(log_sum, np.zeros(start.shape)))


@dataclass(frozen=True)
class Diagram:
    """The tested ``ratios`` of alternating over mean stress, from static (0) to fully reversed (infinite).

    ``vectors`` and ``sds`` are the mean and standard deviation of the strength vector at each, in any one
    unit.
    """

    ratios: FloatArray
    vectors: FloatArray
    sds: FloatArray

    @classmethod
    def of(cls, ratios: FloatArray, strengths: FloatArray, sds: FloatArray) -> "Diagram":
        """From the mean alternating ``strengths`` and their ``sds``; at a ratio of 0, the static strength."""
        require(
            ratios.size <= MOST_RATIOS, f"there are over {MOST_RATIOS:,} ratios; give one row for each ratio"
        )
        require(
            np.unique(ratios).size == ratios.size, "a stress ratio appears twice; give one row for each ratio"
        )
        require(
            sds < strengths, "a standard deviation is not below its strength; check the order of the columns"
        )
        require(
            strengths[ratios == 0] >= strengths.max(),
            "an alternating strength is above the static one; ratio 0 takes the tensile strength, and a test"
            " at R = 0 has ratio 1",
        )
        order = np.argsort(ratios)
        return cls(ratios[order], vector(strengths, ratios)[order], vector(sds, ratios)[order])

    def ellipse(self, form: str = "alternating") -> Ellipse:
        """Through both end points, with the exponent of least squares on the logarithm of the vector.

        ``form`` is one of `FORMS`.
        """
        from scipy.optimize import minimize_scalar

        require(
            self.ratios.size > 2 and self.ratios[0] == 0 and self.ratios[-1] == np.inf,
            'the ellipse needs the static strength (ratio 0), the fully reversed one ("inf") and one between',
            NoEstimateError,
        )

        def curve(log_exponent: float) -> Ellipse:
            a = math.exp(log_exponent)
            return Ellipse(float(self.vectors[-1]), float(self.vectors[0]), a, a if form == "both" else 2.0)

        low, high = np.log(_EXPONENTS)
        best = minimize_scalar(
            lambda t: self.misfit(curve(t)) ** 2,
            bounds=(low, high),
            method="bounded",
            options={"xatol": 1e-9},
        )
        require(
            best.success and best.fun < (1 - 1e-6) * min(self.misfit(curve(t)) ** 2 for t in (low, high)),
            "no exponent from 0.1 to 20 fits these strengths; join them with lines instead",
            NoEstimateError,
        )
        return curve(best.x)

    def misfit(self, ellipse: Ellipse) -> float:
        """Root mean square of ln(measured/fitted) about ``ellipse``, between the end points."""
        return float(np.sqrt(np.mean(np.log(self.vectors[1:-1] / ellipse.along(self.ratios[1:-1])) ** 2)))

    def looks_like_r(self) -> bool:
        """Whether the ratios could be R, and as given make mean stress help or exceed the static strength."""
        mean, alternating = (part * self.vectors for part in direction(self.ratios))
        cycling = alternating[self.ratios > 0]
        falls = cycling.size > 1 and cycling[-1] < 0.95 * cycling[0]
        return bool(
            self.ratios[-1] <= 1 and (falls or (self.ratios[0] == 0 and mean.max() > 1.001 * mean[0]))
        )

    def rays(self, count: int) -> FloatArray:
        """``count`` ratios spread over the drawn diagram, with the tested ones if there is room."""
        mean, alternating = (part * self.vectors for part in direction(self.ratios))
        aspect = alternating.max() / mean.max() if self.ratios.size > 1 else 1.0
        tested = self.ratios if count > self.ratios.size else self.ratios[[0, -1]]
        first, last = np.arctan(self.ratios[[0, -1]] / aspect)
        angles = np.linspace(first, last, count - tested.size + 2)[1:-1]
        return np.sort(np.r_[tested, np.clip(aspect * np.tan(angles), tested[0], tested[-1])])

    def along(self, ratio: FloatArray, method: str = "lines") -> tuple[FloatArray, FloatArray]:
        """Mean and standard deviation of the strength vector at any ``ratio`` within those tested.

        ``method`` is one of `METHODS`. The coefficient of variation changes linearly along the chord between
        the neighbouring ratios.
        """
        require(
            (ratio >= self.ratios[0] * (1 - 1e-9)) & (ratio * (1 - 1e-9) <= self.ratios[-1]),
            f"the stress ratio is outside those tested, {self.ratios[0]:.4g} to {self.ratios[-1]:.4g}; add a"
            ' strength beyond it (ratio 0 is the static strength, "inf" the fully reversed one)',
            NoEstimateError,
        )
        if self.ratios.size == 1:
            require(method == "lines", "the ellipse needs three ratios; add more", NoEstimateError)
            return np.full(ratio.shape, self.vectors[0]), np.full(ratio.shape, self.sds[0])
        above = np.clip(np.searchsorted(self.ratios, ratio), 1, self.ratios.size - 1)
        below = above - 1
        tested, angle = np.arctan(self.ratios), np.arctan(ratio)
        # the ray cuts the chord where the triangles on either side of it have these areas
        near = self.vectors[below] / self.vectors[above] * np.sin(angle - tested[below])
        far = np.sin(tested[above] - angle)
        length = self.vectors[below] * np.sin(tested[above] - tested[below]) / (near + far)
        if method == "ellipse":
            length = self.ellipse().along(ratio)
        variation = self.sds / self.vectors
        return length, length * (far * variation[below] + near * variation[above]) / (near + far)


def quantile(strength: FloatArray, strength_sd: FloatArray, probability: Floats) -> FloatArray:
    """The strength at a ``probability`` of failure.

    ``strength`` and ``strength_sd`` are the mean and standard deviation of a normal strength, in the unit of
    the result.
    """
    from scipy.special import ndtri

    value = strength + ndtri(probability) * strength_sd
    require(value > 0, _BELOW_ZERO, NoEstimateError)
    return value


def safety_index(strength: Floats, strength_sd: Floats, stress: Floats, stress_sd: Floats) -> FloatArray:
    """Standard deviations by which a normal strength exceeds an independent normal stress.

    ``strength`` and ``stress`` are the means, and ``strength_sd`` and ``stress_sd`` the standard deviations.
    All are in one unit.
    """
    scatter = np.hypot(strength_sd, stress_sd)
    require(scatter > 0, "neither strength nor stress has any scatter; give a standard deviation")
    return (strength - stress) / scatter


def allowed_stress(
    strength: Floats, strength_sd: Floats, stress_cv: Floats, probability: Floats
) -> FloatArray:
    """The mean stress whose `safety_index` gives this ``probability`` of failure.

    ``strength`` and ``strength_sd`` are the mean and standard deviation of the strength, in the unit of the
    result. ``stress_cv`` is the standard deviation of the stress over its mean.
    """
    from scipy.special import ndtri

    require(probability <= 0.5, "probability is that of failure: for 99% reliability give 0.01")
    z, cv = -ndtri(probability), strength_sd / strength
    room = 1 - (z * cv) ** 2
    require(room > 0, _BELOW_ZERO, NoEstimateError)
    return strength * room / (1 + z * np.sqrt(cv**2 + stress_cv**2 * room))


def shaft_stresses(moment: Floats, torque: Floats, diameter: Floats) -> tuple[Floats, Floats]:
    """Nominal alternating and von Mises mean stress of a solid shaft that turns under steady loads.

    ``moment`` is the bending moment. With it and ``torque`` in N mm, and ``diameter`` in mm, the stresses are
    in MPa.
    """
    return moment / section_modulus(diameter), ROOT_3 * torque / (2 * section_modulus(diameter))
