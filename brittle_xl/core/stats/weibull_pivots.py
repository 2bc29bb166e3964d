"""Percentage points of the pivots of a complete two-parameter Weibull fit.

Whatever the true parameters, q = m^ / m and t = m^ ln(s^ / s) have distributions that depend on n alone.
``weibull_pivots.csv`` holds their simulated quantiles; ``python -m brittle_xl.core.stats.weibull_pivots``
makes it again. Times sqrt(n) they are smooth in 1/sqrt(n) and in the normal score, and normal in the limit,
so a short table interpolates well.
"""

import functools
import math
from pathlib import Path
from statistics import NormalDist

import numpy as np

from brittle_xl.core.arrays import FloatArray
from brittle_xl.core.stats.weibull import fit_batch

TABLE = Path(__file__).with_suffix(".csv")
SIZES = (*range(2, 13), 14, 16, 18, 20, 25, 30, 40, 50, 70, 100, 200, 400)
SCORES = np.linspace(-3.3, 3.3, 67)
HIGHEST_CONFIDENCE = 0.999

_LOG_Q_SD = math.sqrt(6) / math.pi
_T_SD = math.sqrt(1 + (_LOG_Q_SD * (1 - np.euler_gamma)) ** 2)
_LIMIT_BIAS = 1.3795  # the first-order bias of the modulus, 18 (pi^2 - 2 zeta(3)) / pi^4


def simulate(n: int, samples: int, seed: int) -> tuple[FloatArray, FloatArray]:
    """q and t for that many ``samples`` of ``n`` specimens, drawn from the random ``seed``."""
    generator = np.random.default_rng([seed, n])
    rows = max(1, 100_000 // n)
    fits = [fit_batch(np.log(generator.standard_exponential((rows, n)))) for _ in range(-(-samples // rows))]
    q, log_scale = (np.concatenate(part)[:samples] for part in zip(*fits, strict=True))
    return q, q * log_scale


def table_row(n: int, samples: int) -> FloatArray:
    """n; n (1 - unbiasing factor); then sqrt(n) ln q and sqrt(n) asinh t at each score.

    ``n`` is the number of specimens, and ``samples`` the number of simulated samples.
    """
    q, t = simulate(n, samples, seed=1239)
    levels = [NormalDist().cdf(score) for score in SCORES]
    bias = n * (1 - 1 / q.mean()) if n > 2 else n
    if n == 3:  # q has no variance here, but its mean is the sum over a tail that falls as 1/q^2
        cut = np.quantile(q, 0.999)
        bias = n * (1 - 1 / np.where(q > cut, 2 * cut, q).mean())
    points = np.quantile([np.log(q), np.arcsinh(t)], levels, axis=1).T
    return np.concatenate([[n, bias], math.sqrt(n) * points.ravel()])


@functools.cache
def _table() -> FloatArray:
    rows = [[float(cell) for cell in line.split(",")] for line in TABLE.read_text("ascii").splitlines()[1:]]
    return np.array([*rows, [math.inf, _LIMIT_BIAS, *_LOG_Q_SD * SCORES, *_T_SD * SCORES]])


def _row(n: int) -> FloatArray:
    table = _table()
    above = max(1, int(np.searchsorted(table[:, 0], n)))
    small, large = table[above - 1], table[above]
    share = (small[0] ** -0.5 - n**-0.5) / (small[0] ** -0.5 - large[0] ** -0.5)
    return small[1:] + share * (large[1:] - small[1:])


def unbiasing_factor(n: int) -> float:
    """1 / E[q] for ``n`` specimens. It is 0 for two, where q has no mean."""
    return 1 - float(_row(n)[0]) / n


def quantiles(n: int, levels: tuple[float, ...]) -> tuple[FloatArray, FloatArray]:
    """q and t for ``n`` specimens, at the cumulative probabilities ``levels``, from 0.0005 to 0.9995."""
    scores = [NormalDist().inv_cdf(level) for level in levels]
    log_q, asinh_t = _row(n)[1:].reshape(2, -1) / math.sqrt(n)
    return np.exp(np.interp(scores, SCORES, log_q)), np.sinh(np.interp(scores, SCORES, asinh_t))


def write_table() -> None:
    rows = [table_row(n, min(4_000_000, 80_000_000 // n)) for n in SIZES]
    header = "n, n (1 - unbiasing factor), sqrt(n) ln q and sqrt(n) asinh t at normal scores -3.3 to 3.3"
    np.savetxt(TABLE, rows, fmt="%.5g", delimiter=",", header=header)


if __name__ == "__main__":
    write_table()
