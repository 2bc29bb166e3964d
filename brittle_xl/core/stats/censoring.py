"""The order in which a sample's specimens failed or were withdrawn, and samples simulated in that order.

On the scale of cumulative risk, the step to each failure is a unit exponential over the number then at risk,
whatever the distribution. A statistic that is free of location and scale therefore has a null distribution
that depends on this pattern alone.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from brittle_xl.core.arrays import BoolArray, FloatArray, content_cache
from brittle_xl.core.errors import require
from brittle_xl.core.stats import ranks
from brittle_xl.core.stats.observations import MOST_EXPANDED

MOST_SIMULATED = 100
"""A pattern with more failures is simulated in miniature, for statistics that have a large-sample limit."""

_SEED = 112452
_CHUNK = 50_000


@dataclass(frozen=True, eq=False)
class Pattern:
    """The number ``at_risk`` before each failure, and the number that ran out ``beyond`` the last one."""

    at_risk: FloatArray
    beyond: float = 0.0

    def __hash__(self) -> int:
        return hash((self.at_risk.tobytes(), self.beyond))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Pattern):
            return NotImplemented
        return self.beyond == other.beyond and np.array_equal(self.at_risk, other.at_risk)

    @property
    def failures(self) -> int:
        return self.at_risk.size

    @property
    def rates(self) -> FloatArray:
        """The mean number at risk on the way to each event: the failures, then the end for the run-outs.

        A specimen withdrawn between two failures is taken to leave halfway.
        """
        on_the_way = (self.at_risk[1:] + self.at_risk[:-1] - 1) / 2
        return np.concatenate([self.at_risk[:1], on_the_way, [self.beyond] if self.beyond else []])

    @property
    def failing(self) -> FloatArray:
        """How many fail at each event."""
        return (np.arange(self.rates.size) < self.failures).astype(float)

    @property
    def leaving(self) -> FloatArray:
        """How many fail or are withdrawn at each event."""
        return -np.diff(self.rates, append=0.0)

    @property
    def samples(self) -> int:
        """How many to simulate. All samples with a pattern share its error, so the common ones get more.

        The size of a 5% test is then off by about 0.1% to 0.2%.
        """
        if self.at_risk[0] - self.at_risk[-1] > self.failures - 0.5:
            return 10_000
        return min(max(2_000_000 // self.failures, 10_000), 40_000)

    def product_limit(self) -> FloatArray:
        """Kaplan and Meier's share failed after each failure: i/n when nothing is censored."""
        return 1 - np.cumprod(1 - 1 / self.at_risk)

    def miniature(self, failures: int = MOST_SIMULATED) -> "Pattern":
        """The pattern with at most this number of ``failures``, and the same share at risk along the way."""
        if self.failures <= failures:
            return self
        step = self.failures / failures
        at_risk = np.interp(np.arange(failures) * step, np.arange(self.failures), self.at_risk) / step
        at_risk = np.maximum(at_risk.round(9), 1.0)
        return Pattern(at_risk, min(round(self.beyond / step, 9), float(at_risk[-1]) - 1))

    def simulate(self, samples: int, stream: int = 0) -> Iterator[FloatArray]:
        """The cumulative risk at each event, in ``samples`` rows that come a few at a time.

        The same ``stream`` always gives the same numbers.
        """
        generator, rates = np.random.default_rng([_SEED, stream]), self.rates
        rows = max(1, _CHUNK // rates.size)
        for done in range(0, samples, rows):
            steps = generator.standard_exponential((min(rows, samples - done), rates.size))
            yield np.cumsum(steps / rates, axis=1)


def ordered_failures(
    values: FloatArray, failed: BoolArray, counts: FloatArray | None = None
) -> tuple[FloatArray, Pattern]:
    """The failures from the least up, and the sample's pattern.

    ``values`` are in any one unit, and ``failed`` is False for a run-out. A row may stand for ``counts``
    specimens.
    """
    order = ranks.ascending(values, failed)
    values, failed = values[order], failed[order]
    if counts is None:
        return values[failed], Pattern(ranks.at_risk(failed), float(np.sum(values > values[failed][-1])))
    counts = counts[order]
    failing = counts[failed].astype(int)
    require(
        failing.sum() <= MOST_EXPANDED, f"a chart or check takes at most {MOST_EXPANDED:,} counted failures"
    )
    withdrawn = np.repeat(np.cumsum(counts * ~failed)[failed], failing)
    at_risk = counts.sum() - withdrawn - np.arange(failing.sum())
    return np.repeat(values[failed], failing), Pattern(at_risk, float(counts @ (values > values[failed][-1])))


@content_cache
def expected_spacings(at_risk: FloatArray) -> FloatArray:
    """M_i of AD-A112452, eq. D.5: the mean step between the logarithms of successive unit-Weibull failures.

    ``at_risk`` is the number g of specimens still whole before each failure. With L_i(t) the product of g /
    (g + t) over the first i of them, M_i is the integral of L_i(t) / (g_(i+1) + t) over t > 0. The trapezoid
    rule in ln t converges geometrically.
    """
    step = 0.5
    total = np.zeros(at_risk.size - 1)
    for t in np.exp(np.arange(-24.0, np.log(at_risk[0]) + 22, step)):
        shares = at_risk / (at_risk + t)
        total += t * np.cumprod(shares[:-1]) * shares[1:]
    return step * total / at_risk[1:]


def upper_tail(null: FloatArray, statistic: float) -> float:
    """The p-value of a large ``statistic`` among the sorted simulated ones in ``null``.

    It is never 0, as the sample counts too.
    """
    return float(null.size - np.searchsorted(null, statistic) + 1) / (null.size + 1)


def upper_point(null: FloatArray, significance: float) -> float:
    """The critical value: above it, the `upper_tail` in ``null`` is at most ``significance``."""
    return float(null[-min(max(int(significance * (null.size + 1)), 1), null.size)])
