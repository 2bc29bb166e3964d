"""The one-sided tolerance factor of a normal distribution."""

import numpy as np

from brittle_xl.core.arrays import FloatArray, Floats
from brittle_xl.core.errors import NoEstimateError, require


def tolerance_factor(probability: Floats, confidence: float, n: Floats, freedom: float) -> FloatArray:
    """k such that mean - k sd is below the quantile with that confidence, by the noncentral t.

    The mean has the variance of an average of ``n`` values, and the standard deviation has ``freedom``
    degrees of freedom. ``probability`` is that of failure, and ``confidence`` is one-sided.
    """
    from scipy.special import nctdtrit, ndtri

    require(freedom <= 2e6, "the tolerance factor takes at most 2,000,000 specimens; check the counts")
    root = np.sqrt(n)
    with np.errstate(all="ignore"):
        k = nctdtrit(freedom, -ndtri(probability) * root, confidence) / root
    require(
        np.isfinite(k),
        "no tolerance factor exists at this probability; use a larger probability or a lower confidence",
        NoEstimateError,
    )
    return k
