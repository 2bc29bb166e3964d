"""A part's effective size over the specimen's, as a smooth function of the Weibull modulus."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from brittle_xl.core.arrays import FloatArray, Floats
from brittle_xl.core.errors import positive, require

__all__ = ["SizeCurve"]

SizeRatio: TypeAlias = float | Callable[[float], float]

_SAMPLED = (0.5, 1000.0)
"""The range of moduli at which a function may be asked for its ratio."""
_SAMPLES = 9
_LARGEST_LOG = 300.0


@dataclass(frozen=True)
class SizeCurve:
    """ln ratio = a + b ln m + c m through each three entries, blended from one entry to the next.

    ``laws`` has a row (a, b, c) for each of the Weibull ``moduli``. A stress gradient gives a power of m, and
    a region evenly below the peak stress an exponential.
    """

    moduli: FloatArray
    laws: FloatArray

    @classmethod
    def through(cls, moduli: ArrayLike, ratios: ArrayLike) -> "SizeCurve":
        """The curve through size ``ratios`` above 0. One entry gives a constant, and two a power of m."""
        m, logs = positive(moduli, "every modulus").ravel(), np.log(positive(ratios, "every size ratio"))
        require(0 < m.size == logs.size, "give one size ratio for each modulus")
        order = np.argsort(m)
        m, logs, terms = m[order], logs.ravel()[order], min(m.size, 3)
        require(np.all(np.diff(np.log(m)) > 0.01), "moduli must differ by over 1%; give each once")
        rows = np.clip(np.arange(m.size) - 1, 0, m.size - terms)[:, None] + np.arange(terms)
        laws = np.zeros((m.size, 3))
        laws[:, :terms] = np.linalg.solve(_basis(m)[rows, :terms], logs[rows, None])[..., 0]
        return cls(m, laws)

    @classmethod
    def of(cls, ratio: SizeRatio, low: float, high: float) -> "SizeCurve | None":
        """The curve of a ``ratio`` that is a number or a function of the modulus. None if it is 0.

        A function is sampled from the modulus ``low`` to ``high``.
        """
        if isinstance(ratio, cls):
            return ratio
        if not callable(ratio):
            return cls.through([1.0], [ratio]) if ratio else None
        low = min(max(low, _SAMPLED[0]), _SAMPLED[1] / 2)
        moduli = np.geomspace(low, min(max(high, 2 * low), _SAMPLED[1]), _SAMPLES)
        ratios = np.array([ratio(modulus) for modulus in moduli.tolist()], dtype=float)
        loaded = ratios != 0  # a part far below the reference stress underflows at the highest moduli
        return cls.through(moduli[loaded], ratios[loaded]) if loaded.any() else None

    def log(self, modulus: Floats) -> FloatArray:
        """ln ratio at each ``modulus``."""
        m = np.asarray(modulus, dtype=float)
        log_m, entries = np.log(m), np.log(self.moduli)
        a, b, c = (np.interp(log_m, entries, term) for term in self.laws.T)
        return np.clip(a + b * log_m + c * m, -_LARGEST_LOG, _LARGEST_LOG)

    def __call__(self, modulus: float) -> float:
        return float(np.exp(self.log(modulus)))

    def spans(self, modulus: float) -> bool:
        """Whether the ratio is a constant, or has entries on both sides of ``modulus``."""
        return self.moduli.size == 1 or bool(self.moduli[0] / 1.001 <= modulus <= self.moduli[-1] * 1.001)


def _basis(m: FloatArray) -> FloatArray:
    return np.stack([np.ones_like(m), np.log(m), m], axis=-1)
