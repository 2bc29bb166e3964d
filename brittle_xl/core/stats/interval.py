"""An estimate with its confidence bounds."""

from typing import NamedTuple


class Interval(NamedTuple):
    """An ``estimate`` with its two-sided ``lower`` and ``upper`` bounds, all in one unit.

    Each end alone is a one-sided bound at (1 + confidence) / 2.
    """

    estimate: float
    lower: float
    upper: float


def tails(confidence: float) -> tuple[float, float]:
    """The cumulative probabilities at the ends of an equal-tailed interval with this ``confidence``."""
    return (1 - confidence) / 2, (1 + confidence) / 2
