"""The distributions that are fitted and tested side by side, in one form.

Each is a standard normal or smallest extreme value in z = (y - location) / scale, where y is the value itself
or ln(value - threshold).
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from brittle_xl.core.arrays import BoolArray, FloatArray, Floats
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.stats import weibull, weibull_3p, weibull_3p_curves
from brittle_xl.core.stats.families import EXTREME_VALUE, FAMILIES, NORMAL
from brittle_xl.core.stats.location_scale import fit_normal
from brittle_xl.core.stats.observations import Observations

TWO_PARAMETER = ("weibull", "lognormal", "normal")
THREE_PARAMETER = ("weibull 3p", "weibull 3p line")
"""By likelihood; and by the straightest line through median ranks, as the Arizona program WEIBULL."""
LOGARITHMIC = ("weibull", "lognormal")
"""Those whose histograms are cut on the logarithms."""
NAMES = (*TWO_PARAMETER, *THREE_PARAMETER)


def is_normal(name: str) -> bool:
    """Whether the distribution called ``name`` is normal in z: "normal" or "lognormal"."""
    return FAMILIES.get(name) is NORMAL


def standard_probability(name: str, z: FloatArray) -> FloatArray:
    """The probability of failure at the standardised value ``z``, for the distribution called ``name``."""
    return FAMILIES.get(name, EXTREME_VALUE).probability(z)


def standard_quantile(name: str, probability: Floats) -> FloatArray:
    """The standardised value z at a ``probability`` of failure, for the distribution called ``name``."""
    return FAMILIES.get(name, EXTREME_VALUE).quantile(probability)


def standard_at_risk(name: str, risks: FloatArray) -> FloatArray:
    """z at the cumulative ``risks``, -ln(1 - P), for the distribution called ``name``. Neither has a unit."""
    return -NORMAL.quantile(np.exp(-risks)) if is_normal(name) else np.log(risks)


@dataclass(frozen=True)
class Distribution:
    """A fitted distribution; ``name`` is one of `NAMES`.

    ``values`` and ``threshold`` are in the same unit. For "normal", ``location`` and ``scale`` are the mean
    and standard deviation in that unit; for "lognormal", those of ln(value). For a Weibull, they are ln(its
    scale) and 1/modulus. ``z`` is a standardised value, and ``probability`` is that of failure.
    """

    name: str
    location: float
    scale: float
    threshold: float = 0.0

    @property
    def parameters(self) -> int:
        return 3 if self.name in THREE_PARAMETER else 2

    @property
    def mean(self) -> float:
        """Of the values themselves."""
        if self.name == "normal":
            return self.location
        excess = self.scale**2 / 2 if self.name == "lognormal" else math.lgamma(1 + self.scale)
        return self.threshold + float(np.exp(self.location + excess))

    def standardised(self, values: FloatArray) -> FloatArray:
        """z; minus infinity at and below the threshold."""
        if self.name == "normal":
            return (values - self.location) / self.scale
        with np.errstate(divide="ignore"):
            return (np.log(np.maximum(values - self.threshold, 0.0)) - self.location) / self.scale

    def value(self, z: Floats) -> FloatArray:
        y = self.location + self.scale * np.asarray(z)
        return y if self.name == "normal" else self.threshold + np.exp(y)

    def probability(self, values: FloatArray) -> FloatArray:
        return standard_probability(self.name, self.standardised(values))

    def quantile(self, probability: Floats) -> FloatArray:
        return self.value(standard_quantile(self.name, probability))

    def log_density(self, values: FloatArray) -> FloatArray:
        """For values above the threshold."""
        return self._log_terms(values, np.ones(np.shape(values), dtype=bool))

    def log_likelihood(
        self, values: FloatArray, failed: BoolArray, counts: FloatArray | None = None
    ) -> float:
        """``failed`` is False for a run-out. Each of the ``values`` may stand for ``counts`` specimens."""
        counted = failed | (values > self.threshold) | (self.name == "normal")
        terms = self._log_terms(values[counted], failed[counted])
        return float(terms.sum() if counts is None else terms @ counts[counted])

    def _log_terms(self, values: FloatArray, failed: BoolArray) -> FloatArray:
        logs = FAMILIES[self.name].terms(np.atleast_1d(self.standardised(values)), failed)[0]
        stretch = math.log(self.scale) + (0 if self.name == "normal" else np.log(values - self.threshold))
        return logs.reshape(np.shape(values)) - failed * stretch


def fit(
    name: str, values: ArrayLike, failed: ArrayLike | None = None, counts: FloatArray | None = None
) -> Distribution:
    """The named distribution; a specimen that did not fail is right-censored at its value.

    ``name`` is one of `NAMES`. ``values`` are strengths or lives above 0, in any one unit. ``failed`` is
    False for a run-out; by default all failed. A row may stand for ``counts`` specimens.
    """
    require(name in NAMES, f"distribution must be one of {', '.join(NAMES)}")
    sample, broke = weibull.checked_sample(values, failed)
    if name == "weibull":
        two = weibull.fit(sample, broke, counts)
        return Distribution(name, math.log(two.scale), 1 / two.modulus)
    if name in THREE_PARAMETER:
        singly = Observations(sample, broke, counts).expanded("a three-parameter fit")
        sample, broke = singly.values, singly.failed
        if name == "weibull 3p":
            three = weibull_3p.fit(sample, broke)
        else:
            three = weibull_3p_curves.log_log(weibull_3p_curves.Points.of(sample, broke, positions="median"))
        return Distribution(name, math.log(three.scale), 1 / three.modulus, three.threshold)
    least, most = float(sample[broke].min()), float(sample[broke].max())
    reason = "the scatter needs failures at 2 or more different values; test more"
    require(most - least > 1e-12 * most, reason, NoEstimateError)
    y = sample / most if name == "normal" else weibull.log_ratio(sample, most)
    each = np.ones(y.size) if counts is None else counts
    mean, sd = map(float, fit_normal(y, each * broke, each))
    if name == "normal":
        return Distribution(name, most * mean, most * sd)
    return Distribution(name, math.log(most) + mean, sd)
