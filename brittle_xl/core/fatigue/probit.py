"""A normal endurance strength fitted to every specimen of a staircase, and bounds that hold.

The chance of failure at stress s is Phi((s - mean)/sd). Plain likelihood-ratio bounds on its tail are too
high: a staircase that happens to stay close to its mean looks precise, whatever the true scatter. So each
bound's distance from the mean is widened by `widening`, which was calibrated by simulation:
``python -m tests.calibration.staircase`` repeats that.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from brittle_xl.core.arrays import FloatArray
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.fatigue.staircase import Tally
from brittle_xl.core.stats.roots import descent

FEWEST_OF_EACH = 4
"""Failures, and run-outs, that a bound needs."""

MOST_LEVELS = 10_000
_CAPPED_SHARE = 0.5


def widening(n: float) -> float:
    """The factor on a bound's distance from the mean, for ``n`` specimens of the less frequent outcome.

    It is calibrated for steps of 0.5 to 2 standard deviations.
    """
    return 1 + 9 / (n - 1)


@dataclass(frozen=True)
class _Likelihood:
    """Of the probits a + b x, on stresses x scaled to a range of 1. It is concave in (a, b)."""

    x: FloatArray
    failures: FloatArray
    run_outs: FloatArray

    def value(self, probits: FloatArray) -> float:
        from scipy.special import log_ndtr

        return float(self.failures @ log_ndtr(probits) + self.run_outs @ log_ndtr(-probits))

    def scores(self, probits: FloatArray) -> FloatArray:
        """The derivative by each level's probit, over sqrt(2/pi)."""
        from scipy.special import erfcx

        t = probits / math.sqrt(2)
        with np.errstate(over="ignore"):
            return self.failures / erfcx(-t) - self.run_outs / erfcx(t)

    def with_slope(self, slope: float) -> FloatArray:
        """The most likely probits that have this slope."""
        tilt = slope * self.x
        side = 1 if self.scores(tilt).sum() > 0 else -1
        return tilt + side * descent(lambda a: side * float(self.scores(tilt + side * a).sum()))

    def through(self, x: float, z: float) -> float:
        """The greatest likelihood of a line whose probit at x is z."""
        arm = (self.x - x) / np.abs(self.x - x).max()
        slope = descent(lambda b: float(self.scores(z + b * arm) @ arm), 3.0)
        return self.value(z + min(slope, 1e18) * arm)


@dataclass(frozen=True)
class Probit:
    """The fitted ``mean`` and standard deviation ``sd`` of the strength, in the unit of the stresses.

    Where no run-out lies above a failure ``sd`` is 0, and ``mean`` is where the outcomes divide. ``rarer`` is
    the number of specimens with the less frequent outcome.

    ``probability`` is that of failure, and ``confidence`` is one-sided. A bound has the unit of the stresses,
    and is infinite if the data do not give it.
    """

    mean: float
    sd: float
    rarer: float
    _likelihood: _Likelihood
    _range: float
    _best: float

    @classmethod
    def of(cls, tally: Tally) -> "Probit":
        """Fit every specimen of ``tally`` by maximum likelihood."""
        from scipy.special import xlogy

        require(
            tally.has_both,
            "this method needs both failures and run-outs; give every specimen",
            NoEstimateError,
        )
        used = tally.tested > 0
        levels, failures, run_outs = tally.levels[used], tally.failures[used], tally.run_outs[used]
        require(levels.size > 1, "all stresses are equal; test at a second level", NoEstimateError)
        require(levels.size <= MOST_LEVELS, f"there are over {MOST_LEVELS:,} different stresses; round them")
        spread, rarer = float(np.ptp(levels)), float(min(failures.sum(), run_outs.sum()))
        require(
            tally.mean(tally.failures) - tally.mean(tally.run_outs) > 1e-9 * spread,
            "failures are no more frequent at the higher stresses; check the outcomes, or use a larger step",
            NoEstimateError,
        )
        weakest, strongest = levels[failures > 0][0], levels[run_outs > 0][-1]
        mean, sd = float(weakest / 2 + strongest / 2), 0.0
        likelihood = _Likelihood((levels - mean) / spread, failures, run_outs)
        if strongest <= weakest:
            tested = failures + run_outs
            best = float(np.sum(xlogy(failures, failures / tested) + xlogy(run_outs, run_outs / tested)))
        else:
            slope = descent(lambda b: float(likelihood.scores(likelihood.with_slope(b)) @ likelihood.x), 3.0)
            probits = likelihood.with_slope(slope)
            best, sd = likelihood.value(probits), spread / slope
            mean = float(levels[0] - sd * probits[0])
            likelihood = _Likelihood((levels - mean) / spread, failures, run_outs)
        return cls(mean, sd, rarer, likelihood, spread, best)

    def lower_strength(self, probability: float, confidence: float) -> float:
        """Lower bound on the strength at a probability of failure."""
        from scipy.special import ndtri

        return self.mean + self._range * self._lower(self._likelihood, float(ndtri(probability)), confidence)

    def lower_strength_given(self, sd: float, probability: float, confidence: float) -> float:
        """As `lower_strength` when the standard deviation is known, in the unit of the stresses.

        Only the mean is then uncertain, and its likelihood-ratio bound needs no widening.
        """
        from scipy.special import ndtri

        likelihood, slope = self._likelihood, self._range / sd
        require(
            1e-4 < slope < 1e4, "the standard deviation is out of scale with the stresses; check its unit"
        )
        probits = likelihood.with_slope(slope)
        floor = likelihood.value(probits) - float(ndtri(confidence)) ** 2 / 2
        shift = descent(lambda a: likelihood.value(probits + a) - floor)
        at_mean = float(probits[0] - slope * likelihood.x[0])
        return self.mean + sd * (float(ndtri(probability)) - at_mean - shift)

    def lower_strength_capped(self, largest_sd: float, probability: float, confidence: float) -> float:
        """As `lower_strength` when the standard deviation is at most ``largest_sd``; never lower than that.

        The better of two bounds is taken, so the one that uses the cap gets only part of the risk.
        """
        stricter = 1 - (1 - confidence) * _CAPPED_SHARE
        sds = [largest_sd, *(sd for sd in largest_sd / np.array([2, 4, 16]) if sd > 1e-3 * self._range)]
        capped = min(self.lower_strength_given(sd, probability, stricter) for sd in sds)
        return max(capped, self.lower_strength(probability, confidence))

    def plain_lower_strength(self, probability: float, confidence: float) -> float:
        """The likelihood-ratio bound before it is widened. It is unsafe, and serves the calibration."""
        from scipy.special import ndtri

        rules = [(self._rules(confidence)[0][0], 1.0)]
        return self.mean + self._range * self._lower(
            self._likelihood, float(ndtri(probability)), confidence, rules
        )

    def upper_mean(self, confidence: float) -> float:
        """Upper bound on the mean strength."""
        own = self._likelihood
        return self.mean - self._range * self._lower(
            _Likelihood(-own.x, own.run_outs, own.failures), 0.0, confidence
        )

    def sd_bounds(self, confidence: float) -> tuple[float, float]:
        """Lower and upper bound, each one-sided. Only the upper is widened, as the estimate runs low."""
        if self.rarer < FEWEST_OF_EACH:
            return 0.0, math.inf
        likelihood = self._likelihood

        def sd_at(drop: float, start: float, side: int) -> float:
            def excess(t: float) -> float:
                slope = start * math.exp(side * min(t, 30.0))
                return likelihood.value(likelihood.with_slope(slope)) - self._best + drop

            return self._range / start * math.exp(-side * descent(excess))

        steepest = self._range / self.sd if self.sd else 40 / max(float(np.diff(likelihood.x).min()), 1e-9)
        upper = max(factor * sd_at(drop, steepest, -1) for drop, factor in self._rules(confidence))
        return sd_at(self._rules(confidence)[0][0], steepest, 1) if self.sd else 0.0, upper

    def _rules(self, confidence: float) -> list[tuple[float, float]]:
        """Pairs of a drop in log likelihood and a widening; a bound is the most cautious of them.

        Without overlap, the likelihood ratio is the chance of seeing no specimen out of line, so the second
        rule is the exact bound for zero events. It governs in long tests with a coarse step.
        """
        from scipy.special import ndtri

        widened = float(ndtri(confidence)) ** 2 / 2, widening(self.rarer)
        return [widened] if self.sd else [widened, (-math.log1p(-confidence), 1.0)]

    def _lower(
        self, likelihood: _Likelihood, z: float, confidence: float, rules: Sequence[tuple[float, float]] = ()
    ) -> float:
        if self.rarer < FEWEST_OF_EACH:
            return -math.inf
        flat = likelihood.value(likelihood.with_slope(0.0))
        start = z * self.sd / self._range
        if not self.sd:
            start = max((-1e-9, 1e-9), key=lambda x: likelihood.through(x, z))

        def bound(drop: float, factor: float) -> float:
            if flat >= self._best - drop:
                return -math.inf
            x = start - descent(lambda below: likelihood.through(start - below, z) - self._best + drop, 0.5)
            return min(x, factor * x)

        return min(bound(*rule) for rule in rules or self._rules(confidence))
