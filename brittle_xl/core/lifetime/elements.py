"""A table of elements under slow crack growth (TM-4699, eqs. 4, 11 and 12)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from brittle_xl.core.arrays import FloatArray
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.lifetime.law import PowerLaw, log_strength_needed, log_stress_allowed
from brittle_xl.core.stats.roots import root_between
from brittle_xl.core.stats.weibull import log_risk
from brittle_xl.core.strength.elements import Elements, Risk
from brittle_xl.core.strength.specimen import growth_exponent


@dataclass(frozen=True)
class Component:
    """A part made of ``elements``, whose cracks grow by the ``law``.

    Each acting stress is replaced by the inert strength that it needs, and the risks add as before.
    ``modulus`` and ``scale`` are the material's inert Weibull modulus and scale factor, and the law's B is
    the material's, B_w. A ``surface`` adds the risk of its own flaws.

    All stresses are in one unit, and times are in that of the law. ``probability`` is the probability of
    failure, ``log_time`` is ln of the time, and ``log_load`` is ln of a factor on every stress.
    """

    elements: Elements
    law: PowerLaw
    modulus: float
    scale: float
    surface: "Component | None" = None

    def risk(self, log_time: float, log_load: float = 0.0) -> Risk:
        """The risk within that time, with every stress multiplied by exp(``log_load``)."""
        at_once, growing = self._log_stresses
        log_stresses = at_once + log_load
        needed = np.exp(log_strength_needed(log_stresses, log_time + growing, self.law))
        own = Risk(self.elements.sizes, needed, self.modulus, self.scale)
        return own.plus(self.surface.risk(log_time, log_load) if self.surface else None)

    @cached_property
    def _log_stresses(self) -> tuple[FloatArray, FloatArray]:
        """ln of the acting stresses, and of a factor on time for each.

        An average over crack directions depends on the exponent, which growth raises from m to m N/(N - 2).
        The factor makes the risk exact at once and in a long life, and at all times in simple tension.
        """
        at_once, later = (self.elements.acting(m) for m in (self.modulus, self._growth_exponent))
        ratio = np.divide(later, at_once, out=np.ones_like(later), where=(at_once > 0) & (later > 0))
        with np.errstate(divide="ignore"):
            return np.log(at_once), self.law.n * np.log(ratio)

    @property
    def _growth_exponent(self) -> float:
        return float(growth_exponent(self.modulus, float(self.law.n)))

    @property
    def effective_size(self) -> float:
        """TM-4699's V_ef, which holds once crack growth dominates."""
        return self.elements.effective_size(self._growth_exponent)

    def life(self, probability: float, log_load: float = 0.0) -> float:
        """The time by which that share has failed; 0 if as many break on loading."""
        target, strengths = self._bracket(probability)
        if self.risk(-np.inf, log_load).log_total() >= target - 1e-12:
            return 0.0
        log_stress = np.log(self.elements.peak) + log_load
        longest = self.law.log_b - 2 * log_stress + (self.law.n - 2) * (strengths[1] - log_stress)
        return _root(lambda log_time: self.risk(log_time, log_load).log_total() - target, float(longest))

    def load_factor(self, probability: float, log_time: float) -> float:
        """The multiple of the stresses at which that share fails within that time."""
        target, strengths = self._bracket(probability)
        log_loads = log_stress_allowed(strengths, log_time, self.law) - np.log(self.elements.peak)
        return _root(lambda log_load: self.risk(log_time, log_load).log_total() - target, log_loads.min())

    def _bracket(self, probability: float) -> tuple[float, FloatArray]:
        """The ln(risk) to reach, and ln of the strength that the peak stress then needs.

        The first strength is for the part's inert effective size, and the second for V_ef.
        """
        target = float(log_risk(probability))
        sizes = np.array([self.elements.effective_size(self.modulus), self.effective_size])
        return target, np.log(self.scale) + (target - np.log(sizes)) / self.modulus


def _root(excess: Callable[[float], float], start: float) -> float:
    """exp of the root of an increasing function, from a start near it."""
    require(np.isfinite(start), "the result is beyond the range of numbers; check the units")
    for reach in 0.1 * 3.0 ** np.arange(9):
        if excess(start - reach) < 0 < excess(start + reach):
            return float(np.exp(root_between(excess, start - reach, start + reach, 1e-12)))
    raise NoEstimateError("the equation has no solution; check N and the modulus")
