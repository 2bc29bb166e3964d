"""The likelihood of each fracture origin, with the specimens that broke from the others censored.

A failure of unknown origin is shared among the named origins in proportion to their hazard rates at its
strength, by the EM algorithm. One or two failures cannot fix a modulus. Such an origin's best estimate leans
on the pooled modulus, but its bound does not: that assumes only the least modulus of `ASSUMED`.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from brittle_xl.core.arrays import BoolArray, FloatArray
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.stats import weibull
from brittle_xl.core.stats.roots import solve_increasing
from brittle_xl.core.stats.weibull_origins import UNKNOWN, distinct_origins

FEWEST = 3
"""An origin with fewer named failures than this borrows its modulus."""

ASSUMED = "at least 3, or a third of the pooled modulus if that is less"
"""What the bounds assume of a borrowed modulus. Without a limit, one failure would allow no stress."""

_LEAST_MODULUS = _FACTOR = 3.0

_BORROWED_SD = math.log(_FACTOR) / 1.96
"""The standard deviation of the normal prior on ln m that gives a borrowed modulus its best estimate."""

_NODES = 161
_NEGLIGIBLE = 14.0
_BLOCK = 2_000_000
_ROUNDS = 500


@dataclass(frozen=True)
class Evidence:
    """What the specimens say of one origin. Given ``moduli[i]``, which has the probability ``weights[i]``,

    the specimen's risk at a stress x is  G exp(log_levels[i]) (x / unit)^m,  with G ~ Gamma(shape).
    """

    moduli: FloatArray
    weights: FloatArray
    log_levels: FloatArray
    shape: float
    unit: float


@dataclass(frozen=True)
class Origin(weibull.WeibullFit):
    """``failures`` counts those that bear its name, and ``shared`` its part of those of unknown origin."""

    shared: float
    borrowed: bool
    evidence: Evidence


def fit_origins(values: ArrayLike, origins: ArrayLike, failed: ArrayLike | None = None) -> dict[str, Origin]:
    """A fit for each origin named among the failures, the commonest first."""
    sample, broke = weibull.checked_sample(values, failed)
    labels = np.asarray(origins, dtype=object).ravel()
    require(labels.size == sample.size, "give one origin for each value")
    unknown = broke & np.isin(labels, UNKNOWN)
    names = distinct_origins(labels[broke & ~unknown])
    require(len(names) > 0, "no failure has a known origin; name them, or leave origins out", NoEstimateError)
    pooled = weibull.fit(sample, broke)
    require(pooled.failures > 1, "one failure cannot bound the scatter; test more", NoEstimateError)
    unit = float(sample.max())
    named = np.array([broke & (labels == name) for name in names])
    least = math.log(min(_LEAST_MODULUS / pooled.modulus, 1 / _FACTOR))
    likelihood = _Likelihood(pooled.modulus * weibull.log_ratio(sample, unit), named, unknown, least)
    u, shares = likelihood.maximum()
    fits, losses = {}, likelihood.losses(u, shares)
    for j in np.lexsort((u, -named.sum(axis=1))):
        count, modulus = float(shares[j].sum()), pooled.modulus * math.exp(u[j])
        log_scale = float(likelihood.log_sum(u[j : j + 1])[0] - math.log(count)) / modulus
        reason = f'origin "{names[j][:40]}": the scatter is too wide to fit; check the units'
        require(log_scale + max(math.log(unit), 0.0) < 600, reason, NoEstimateError)
        nodes, weights, log_levels, shape = likelihood.posterior(j, u[j], shares[j], losses[j])
        fits[names[j]] = Origin(
            modulus,
            unit * math.exp(log_scale),
            sample.size,
            int(named[j].sum()),
            float(shares[j, unknown].sum()),
            bool(likelihood.precision[j]),
            Evidence(pooled.modulus * np.exp(nodes), weights, log_levels, shape, unit),
        )
    return fits


class _Loss(NamedTuple):
    """What the unknown origins cost one fit: the shares of the information that are kept on u, and on the
    level at a given u, and how far the ln of the origin's failures moves with u.
    """

    kept: float = 1.0
    level_kept: float = 1.0
    drift: float = 0.0


class _Likelihood:
    """In u = ln(m / pooled m) and y = pooled m ln(strength / greatest strength), with the scale taken out:

    r u + e^u (sum of y over the origin's r failures) - r ln S(u),    S(u) = sum of exp(e^u y) over all.

    ``least`` is the lowest u of a borrowed modulus.
    """

    def __init__(self, y: FloatArray, named: BoolArray, unknown: BoolArray, least: float) -> None:
        self.y, self.named, self.unknown, self.least = y, named, unknown, least
        undetermined = (named.sum(axis=1) < FEWEST) | (named @ y > -1e-9)
        self.precision = np.where(undetermined & (len(named) > 1), _BORROWED_SD**-2, 0.0)

    def log_sum(self, u: FloatArray) -> FloatArray:
        parts = np.array_split(np.exp(u), min(u.size, 1 + u.size * self.y.size // _BLOCK))
        return np.log(np.concatenate([np.exp(np.outer(z, self.y)).sum(axis=1) for z in parts]))

    def maximum(self) -> tuple[FloatArray, FloatArray]:
        """Each origin's u, and its share of each specimen's failure."""
        shares, u = self.named.astype(float), np.zeros(len(self.named))
        shares[:, self.unknown] = (shares.sum(axis=1) / shares.sum())[:, None]
        for _ in range(_ROUNDS):
            before, u = shares[:, self.unknown], self._best(shares, u)
            if not before.size:
                break
            hazards = (u + np.log(shares.sum(axis=1)) - self.log_sum(u))[:, None]
            hazards = hazards + np.outer(np.exp(u), self.y[self.unknown])
            shares[:, self.unknown] = np.exp(hazards - np.logaddexp.reduce(hazards, axis=0))
            if np.abs(shares[:, self.unknown] - before).max() < 1e-8:
                break
        return u, shares

    def _best(self, shares: FloatArray, start: FloatArray) -> FloatArray:
        r, total = shares.sum(axis=1), shares @ self.y

        def falling(u: FloatArray) -> tuple[FloatArray, FloatArray]:
            z = np.exp(u)
            risks = np.exp(np.outer(z, self.y))
            mean, square = (risks @ self.y**power / risks.sum(axis=1) for power in (1, 2))
            pull = z * (r * mean - total)
            slope = np.maximum(pull, r) + r * z * z * np.maximum(square - mean * mean, 0.0)
            return pull - r + self.precision * u, slope + self.precision

        return solve_increasing(falling, start, tolerance=1e-11)

    def losses(self, u: FloatArray, shares: FloatArray) -> list[_Loss]:
        """For each origin, from the observed information of all of them together (Louis's formula)."""
        if not self.unknown.any():
            return [_Loss()] * u.size
        z, r = np.outer(np.exp(u), self.y), shares.sum(axis=1)
        risks = np.exp(z - self.log_sum(u)[:, None])
        z -= np.vecdot(risks, z)[:, None]
        complete = np.append(r, r * (1 + np.vecdot(risks, z * z)) + self.precision)
        # A failure's scores for each origin's ln level, and then for each u, if it came from that origin.
        scores = np.concatenate([np.ones_like(z), 1 + z])[:, self.unknown]
        means = scores * np.tile(shares[:, self.unknown], (2, 1))
        lost = means @ scores.T * np.tile(np.eye(u.size), (2, 2)) - means @ means.T
        values, vectors = np.linalg.eigh(np.eye(2 * u.size) - lost / np.sqrt(np.outer(complete, complete)))
        variance = vectors / np.maximum(values, 1e-6) @ vectors.T  # in units of the complete data's
        (of_level, of_u), cross = np.diag(variance).reshape(2, -1), np.diag(variance, u.size)
        kept = np.clip([1 / of_u, 1 / (of_level - cross**2 / of_u)], 1 / r, 1.0)
        drift = cross / of_u * np.sqrt(complete[u.size :] / r)
        return [_Loss(*row) for row in zip(*kept.tolist(), drift.tolist(), strict=True)]

    def posterior(
        self, j: int, peak: float, shares: FloatArray, loss: _Loss
    ) -> tuple[FloatArray, FloatArray, FloatArray, float]:
        """Even steps in u with their weights, the ln level at each, and the shape of the gamma factor.

        A shared failure tells less than a named one, so each likelihood is raised to the power that is kept.

        With a share c of the specimens censored, Lawless's prior is multiplied by m^c level^(c/2). That is
        exact for a complete sample, and where few of many fail before a fixed stress. The other origins
        censor a steep one at widely scattered stresses, so above the pooled modulus the power of m is halved.
        """
        r, total = float(shares.sum()), float(shares @ self.y)
        censored, borrowed = 1 - r / self.y.size, bool(self.precision[j])

        def log_density(u: FloatArray, log_sum: FloatArray) -> FloatArray:
            prior = censored * (u - np.logaddexp(0.0, 2 * u) / 4) - u
            return loss.kept * (r * (u - log_sum) + np.exp(u) * total) + prior

        reach = 1.25 ** np.arange(12) / math.sqrt(loss.kept * r)
        coarse = peak + np.concatenate([-np.minimum(3 * reach[::-1], 12.0), [0.0], np.minimum(reach, 6.0)])
        if borrowed:
            coarse = np.minimum(coarse, math.log(_FACTOR))
        density = log_density(coarse, self.log_sum(coarse))
        inside = np.flatnonzero(density > density.max() - _NEGLIGIBLE)
        u = np.linspace(coarse[max(inside[0] - 1, 0)], coarse[min(inside[-1] + 1, coarse.size - 1)], _NODES)
        log_sum = self.log_sum(u)
        density = log_density(u, log_sum)
        weights = np.exp(density - density.max())
        if borrowed:
            # The chance of a lower modulus goes to the lowest allowed; dropping it would raise the bound.
            u = np.maximum(u, self.least)
            log_sum = self.log_sum(u)
        named = self.named[j].sum()
        moved = np.clip(loss.drift * (u - peak), *np.log(np.array([named, named + self.unknown.sum()]) / r))
        log_levels = moved - log_sum - math.log(loss.level_kept)
        return u, weights / weights.sum(), log_levels, loss.level_kept * r + censored / 2
