"""A maximum-likelihood Weibull fit with confidence bounds on both parameters."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from brittle_xl.core.arrays import FloatArray
from brittle_xl.core.errors import fraction
from brittle_xl.core.stats import weibull, weibull_pivots
from brittle_xl.core.stats.interval import Interval, tails
from brittle_xl.core.stats.weibull_conditional import Conditional


@dataclass(frozen=True)
class WeibullBounds:
    """A ``fit``, with two-sided bounds on its ``modulus`` and on its ``scale``, in the unit of the values.

    ``unbiased_modulus`` is None with fewer than 3 failures, where the estimate has no mean. ``conditional``
    is True if the bounds are Lawless's, and False if they come from pivots.
    """

    fit: weibull.WeibullFit
    modulus: Interval
    scale: Interval
    unbiased_modulus: float | None
    conditional: bool = False

    @classmethod
    def from_pivots(
        cls, fit: weibull.WeibullFit, q: ArrayLike, t: ArrayLike, unbiased: float | None
    ) -> "WeibullBounds":
        """From the lower and upper points of ``q`` = m^ / m and ``t`` = m^ ln(s^ / s).

        m^ and s^ are the estimates in ``fit``, and ``unbiased`` is the unbiased modulus.
        """
        with np.errstate(over="ignore"):  # two specimens may leave the scale unbounded
            moduli, scales = fit.modulus / np.asarray(q), fit.scale * np.exp(-np.asarray(t) / fit.modulus)
        return cls(
            fit,
            Interval(fit.modulus, *moduli[::-1].tolist()),
            Interval(fit.scale, *scales[::-1].tolist()),
            unbiased,
        )


def fit_with_bounds(
    values: ArrayLike,
    failed: ArrayLike | None = None,
    confidence: float = 0.90,
    counts: FloatArray | None = None,
) -> WeibullBounds:
    """The maximum-likelihood fit, with two-sided bounds on the modulus and the scale at ``confidence``.

    ``values`` are strengths or lives above 0, in any one unit. ``failed`` is False for a run-out; by default
    all failed. A row may stand for ``counts`` specimens. The bounds are pivotal for a complete sample. They
    are Lawless's conditional ones with censoring, or at a confidence beyond the table of pivots.
    """
    levels = tails(float(fraction(confidence, "confidence")))
    if (failed is None or np.all(failed)) and confidence <= weibull_pivots.HIGHEST_CONFIDENCE:
        fit = weibull.fit(values, failed, counts)
        unbiased = fit.modulus * weibull_pivots.unbiasing_factor(fit.specimens)
        return WeibullBounds.from_pivots(
            fit, *weibull_pivots.quantiles(fit.specimens, levels), unbiased or None
        )
    conditional = Conditional.of(values, failed, counts)
    fit = conditional.fit
    with np.errstate(over="ignore"):
        scales = [float(conditional.strength_bound(0.0, level)) for level in levels]
    return WeibullBounds(
        fit,
        Interval(fit.modulus, *conditional.modulus_bound(np.array(levels)).tolist()),
        Interval(fit.scale, *scales),
        conditional.unbiased_modulus() if fit.failures > 2 else None,
        conditional=True,
    )
