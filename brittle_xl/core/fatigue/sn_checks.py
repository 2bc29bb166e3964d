"""Is the S-N line straight, and is its scatter the same at every stress?"""

import math
from dataclasses import dataclass, replace

import numpy as np

from brittle_xl.core.arrays import BoolArray, FloatArray
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.fatigue import sn_likelihood
from brittle_xl.core.stats.signed_root import modified_root


@dataclass(frozen=True)
class Test:
    """A test's ``statistic``, and its ``p_value``: small where the data contradict the model."""

    statistic: float
    p_value: float


@dataclass(frozen=True)
class Replicates:
    """The tested ``stresses``, in any one unit, with the numbers of ``specimens`` and ``run_outs`` at each.

    ``squares`` is the sum of squares of ln life about its mean at that stress.
    """

    stresses: FloatArray
    specimens: FloatArray
    run_outs: FloatArray
    squares: FloatArray

    @classmethod
    def of(cls, stresses: FloatArray, cycles: FloatArray, failed: BoolArray) -> "Replicates":
        """From each specimen's stress and ``cycles``. ``failed`` is False for a run-out."""
        levels, index, counts = np.unique(stresses, return_inverse=True, return_counts=True)
        y = np.log(cycles)
        squares = np.bincount(index, (y - (np.bincount(index, y) / counts)[index]) ** 2)
        return cls(
            levels, counts.astype(float), np.bincount(index, ~failed).astype(float), squares.astype(float)
        )

    def equal_scatter(self) -> Test | None:
        """Bartlett's test on the levels that have no run-out, for lognormal lives."""
        from scipy.special import chdtrc

        used = (self.run_outs == 0) & (self.squares > 1e-20)
        if used.sum() < 2:
            return None
        freedom, squares = self.specimens[used] - 1, self.squares[used]
        total = freedom.sum()
        excess = total * math.log(squares.sum() / total) - freedom @ np.log(squares / freedom)
        statistic = max(excess, 0.0) / (1 + (np.sum(1 / freedom) - 1 / total) / (3 * (freedom.size - 1)))
        return Test(statistic, float(chdtrc(freedom.size - 1, statistic)))


def curvature(stresses: FloatArray, cycles: FloatArray, failed: BoolArray, distribution: str) -> Test:
    """The test of a term in (ln stress)^2. The statistic is positive if lives lie above the line at its ends.

    ``stresses`` are amplitudes in any one unit, ``cycles`` are the lives, and ``failed`` is False for a
    run-out. ``distribution`` is "lognormal" or "weibull".

    It is Student's t for lognormal lives without run-outs, and otherwise the modified signed root.
    """
    from scipy.special import ndtr, stdtr

    straight = sn_likelihood.fit(stresses, cycles, failed, distribution)
    sample, failures = straight.maximum.likelihood.samples[0], int(failed.sum())
    design = np.column_stack([sample.design, sample.design[:, 1] ** 2])
    require(
        failures > 3 and np.linalg.matrix_rank(design[failed], rtol=1e-7) == 4,
        "the check needs at least 4 failures with some scatter, at 3 or more stresses; test more",
        NoEstimateError,
    )
    curved = sn_likelihood.maximum_of(distribution, replace(sample, design=design, slope=np.eye(4)[2]))
    if straight.exact:
        variance_ratio = (curved.theta[2] / straight.maximum.theta[2]) ** 2
        t = math.copysign(math.sqrt(max(variance_ratio - 1, 0.0) * (failures - 3)), -curved.theta[3])
        return Test(t, float(2 * stdtr(failures - 3, -abs(t))))
    root = modified_root(curved, np.append(straight.maximum.theta, 0.0), np.eye(4)[3])
    return Test(root, float(2 * ndtr(-abs(root))))


def lack_of_fit(
    stresses: FloatArray, cycles: FloatArray, failed: BoolArray, distribution: str
) -> Test | None:
    """The F test of the level means against the replicates, for lognormal lives without run-outs.

    ``stresses`` are amplitudes in any one unit, ``cycles`` are the lives, and ``failed`` is False for a
    run-out. The result is None with run-outs, for the ``distribution`` "weibull", and without three stresses
    and a replicate.
    """
    from scipy.special import fdtrc

    exact = sn_likelihood.fit(stresses, cycles, failed, distribution).exact
    levels = Replicates.of(stresses, cycles, failed)
    between, within, pure = (
        levels.stresses.size - 2,
        stresses.size - levels.stresses.size,
        levels.squares.sum(),
    )
    if exact is None or between < 1 or pure < 1e-20:
        return None
    f = max(exact.line.sigma**2 * (stresses.size - 2) - pure, 0.0) / between / (pure / within)
    return Test(f, float(fdtrc(between, within, f)))


def bend(
    stresses: FloatArray, cycles: FloatArray, failed: BoolArray, distribution: str, significance: float = 0.05
) -> int:
    """1 where `curvature` finds that the line flattens, and -1 where it steepens; otherwise 0."""
    try:
        test = curvature(stresses, cycles, failed, distribution)
    except NoEstimateError:
        return 0
    return int(np.sign(test.statistic)) if test.p_value < significance else 0


def failures_flatten(stresses: FloatArray, cycles: FloatArray, failed: BoolArray, distribution: str) -> bool:
    """Whether the failures alone curve towards a limit, which no straight line with a knee can follow."""
    return bend(stresses[failed], cycles[failed], failed[failed], distribution, 0.02) > 0
