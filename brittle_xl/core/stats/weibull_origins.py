"""Flaw populations that compete in every specimen: the first to break it hides the others."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from brittle_xl.core.arrays import FloatArray, Floats
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.stats import weibull
from brittle_xl.core.stats.roots import solve_increasing

MOST_ORIGINS = 20
FLAW_KINDS = ("volume", "surface", "edge")

UNKNOWN = (
    *("", "?", "??", "u", "unk", "unknown", "unidentified", "not identified", "not found", "not known"),
    *("undetermined", "not determined", "nd", "n.d.", "n/d", "unclear", "uncertain", "not examined", "lost"),
    *("unbekannt", "inconnu", "inconnue", "desconocido", "sconosciuto"),
)
"""What labs write for a failure whose origin was not found."""

_WORDS = {
    "volume": r"v|vol|volum\w*|bulk|internal|interior|por(e|es|en|ous|osity)|voids?|inclusions?|agglomerates?"
    r"|einschluss",
    "surface": r"s|surf|surfaces?|scratch(es)?|machining|grinding|pits?|oberfl\w*|kratzer|superfici\w*",
    "edge": r"e|edges?|corners?|chamfers?|kanten?|bord|bordo|borde|arête",
}


def flaw_kind(origin: str) -> str | None:
    """Whether flaws of that name are spread through the "volume", over the "surface" or along the "edge".

    It is None if the name does not tell. A kind in brackets decides.

    >>> [flaw_kind(name) for name in ("pore", "corner chip", "surface pore", "surface pore (volume)", "a")]
    ['volume', 'edge', None, 'volume', None]
    """
    name = origin.lower()
    words = re.findall(r"\((volume|surface|edge)\)", name) or re.findall(r"[^\W\d_]+", name)
    kinds = [kind for kind, pattern in _WORDS.items() if any(re.fullmatch(pattern, word) for word in words)]
    return kinds[0] if len(kinds) == 1 and not {"near", "sub", "below", "not", "non"} & set(words) else None


@dataclass(frozen=True)
class Populations:
    """Competing flaw populations, with their ``fits`` by origin.

    Their risks add: P = 1 - exp(-``size_ratio`` sum of (``stress`` / scale)^modulus), where P is the
    ``probability`` of failure. The size ratio is the part's effective size over the specimen's. Stresses have
    the unit of the tests.
    """

    fits: dict[str, weibull.WeibullFit]

    @classmethod
    def of(cls, values: ArrayLike, origins: ArrayLike, failed: ArrayLike | None = None) -> "Populations":
        """Fit each origin with the specimens that broke from the others censored.

        ``values`` are strengths in any one unit, ``origins`` their labels, and ``failed`` is False for a
        run-out.
        """
        sample, broke = weibull.checked_sample(values, failed)
        labels = np.asarray(origins, dtype=object)
        fits = {}
        for origin in distinct_origins(labels[broke]):
            try:
                fits[origin] = weibull.fit(sample, broke & (labels == origin))
            except NoEstimateError as problem:
                raise NoEstimateError(f'origin "{origin[:40]}": {problem}, or join it to another') from None
        return cls(fits)

    def _log_risk(self, log_stress: FloatArray) -> tuple[FloatArray, FloatArray]:
        """ln of the summed risk, and its slope."""
        moduli, scales = np.array([(fit.modulus, fit.scale) for fit in self.fits.values()]).T
        each = moduli * (log_stress[..., None] - np.log(scales))
        total = np.logaddexp.reduce(each, axis=-1)
        return total, np.exp(each - total[..., None]) @ moduli

    def probability(self, stress: Floats, size_ratio: Floats = 1.0) -> FloatArray:
        loaded = np.asarray(stress) > 0
        log_risk, _ = self._log_risk(np.log(np.where(loaded, stress, 1.0)))
        return loaded * weibull.probability_of(log_risk + np.log(size_ratio))

    def strength(self, probability: Floats, size_ratio: Floats = 1.0) -> FloatArray:
        target = weibull.log_risk(probability) - np.log(size_ratio)

        def excess(log_stress: FloatArray) -> tuple[FloatArray, FloatArray]:
            log_risk, slope = self._log_risk(log_stress)
            return log_risk - target, slope

        weakest = np.min([np.log(fit.scale) + target / fit.modulus for fit in self.fits.values()], axis=0)
        return np.exp(solve_increasing(excess, weakest))


def distinct_origins(labels: ArrayLike) -> list[str]:
    """The different origins among ``labels``, in alphabetical order."""
    origins = sorted(set(np.asarray(labels, dtype=object).tolist()))
    reason = f"there are {len(origins):,} different origins; name at most {MOST_ORIGINS} kinds of flaw"
    require(len(origins) <= MOST_ORIGINS, reason)
    return origins
