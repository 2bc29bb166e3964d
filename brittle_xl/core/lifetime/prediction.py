"""Life, stress and probability of failure, each from the other two, for known parameters."""

from dataclasses import dataclass

import numpy as np

from brittle_xl.core.arrays import FloatArray, Floats
from brittle_xl.core.lifetime.law import (
    PowerLaw,
    log_expm1,
    log_life,
    log_strength_needed,
    log_stress_allowed,
)
from brittle_xl.core.stats.weibull import Weibull, log_risk, probability_of


@dataclass(frozen=True)
class Parts:
    """Parts ``size_ratio`` times the specimens' effective size (TM-4699, eqs. 4 and 9).

    With a ``proof_stress`` they are the survivors of that test: their risk counts from the proof stress up.

    ``law`` is the law of crack growth, and ``inert`` the specimens' inert strength. Every ``stress`` and
    ``life`` is in the units of the law, and is not a logarithm. ``probability`` is the probability of
    failure.
    """

    law: PowerLaw
    inert: Weibull
    size_ratio: Floats = 1.0
    proof_stress: Floats | None = None

    def log_strength(self, probability: Floats) -> FloatArray:
        """ln of the inert strength that this share of the parts falls short of."""
        risk = log_risk(probability) - np.log(self.size_ratio)
        if self.proof_stress is not None:
            risk = np.logaddexp(risk, self._log_risk(np.log(self.proof_stress)))
        return np.log(self.inert.scale) + risk / self.inert.modulus

    def life(self, stress: Floats, probability: Floats) -> FloatArray:
        """The life within which that share of the parts fails at the ``stress``."""
        return np.exp(log_life(np.log(stress), self.log_strength(probability), self.law))

    def stress(self, life: Floats, probability: Floats) -> FloatArray:
        """The stress at which that share of the parts fails within the ``life``."""
        return np.exp(log_stress_allowed(self.log_strength(probability), _log(life), self.law))

    def probability(self, stress: Floats, life: Floats) -> FloatArray:
        """The share of the parts that fails within the ``life`` at the ``stress``."""
        needed = log_strength_needed(np.log(stress), _log(life), self.law)
        if self.proof_stress is None:
            return probability_of(self._log_risk(needed) + np.log(self.size_ratio))
        proof = np.log(self.proof_stress)
        risk = self._log_risk(proof) + log_expm1(self.inert.modulus * (needed - proof))
        return probability_of(risk + np.log(self.size_ratio))

    def _log_risk(self, log_strength: Floats) -> FloatArray:
        return self.inert.modulus * (log_strength - np.log(self.inert.scale))


def _log(life: Floats) -> FloatArray:
    with np.errstate(divide="ignore"):
        return np.log(life)
