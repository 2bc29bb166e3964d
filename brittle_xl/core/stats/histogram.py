"""A histogram of failures in Sturges's cells, with a fitted curve (Arizona report, subroutine GRAPH)."""

import math
from dataclasses import dataclass

import numpy as np

from brittle_xl.core.arrays import BoolArray, FloatArray
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.stats.censoring import ordered_failures
from brittle_xl.core.stats.distributions import Distribution

ON_EDGE = 1e-9
"""A value within this share of the range below an edge is on it, and belongs to the cell above."""


def sturges(specimens: int) -> int:
    """The number of cells for this number of ``specimens``, eq. 17."""
    return int(1 + 3.3 * math.log10(specimens))


@dataclass(frozen=True)
class Histogram:
    """The ``edges`` of the cells, in the unit of the values, and the ``counts`` of failures in them.

    The counts follow the product-limit estimate for all the ``specimens``, so that early withdrawals do not
    thin later cells. The cells are equal in ln value if ``logarithmic``. ``all_ended`` is False if run-outs
    outlast the last failure. ``fitted`` is a distribution of the same values.
    """

    edges: FloatArray
    counts: FloatArray
    specimens: int
    logarithmic: bool
    all_ended: bool

    @classmethod
    def of(
        cls, values: FloatArray, failed: BoolArray, logarithmic: bool, counts: FloatArray | None = None
    ) -> "Histogram":
        """From ``values`` in any one unit. ``failed`` is False for a run-out.

        A row may stand for ``counts`` specimens.
        """
        failures, pattern = ordered_failures(values, failed, counts)
        specimens = values.size if counts is None else int(counts.sum())
        y = np.log(failures) if logarithmic else failures
        require(y[-1] > y[0], "a histogram needs failures at 2 or more different values", NoEstimateError)
        cells = sturges(failures.size)
        shares = np.append(0.0, pattern.product_limit())
        below = np.searchsorted((y - y[0]) / (y[-1] - y[0]), np.arange(1, cells) / cells - ON_EDGE)
        heights = (specimens * np.diff(shares[[0, *below, -1]])).round(6)
        edges = (np.geomspace if logarithmic else np.linspace)(failures[0], failures[-1], cells + 1)
        return cls(edges, heights, specimens, logarithmic, bool(shares[-1] == 1))

    def expected(self, fitted: Distribution) -> FloatArray:
        """The failures expected in each cell.

        The first cell takes in the lower tail; the last takes in the upper, unless run-outs lie there.
        """
        shares = fitted.probability(self.edges[1:])
        return self.specimens * np.diff([0.0, *shares[:-1], 1.0 if self.all_ended else shares[-1]])

    def outline(self) -> FloatArray:
        """One line round all the bars: up, across and down for each."""
        heights = np.outer(self.counts, [1, 1, 0]).ravel()
        return np.column_stack([self.edges.repeat(3)[1:-1], [0.0, *heights]])

    def curve(self, fitted: Distribution, points: int) -> FloatArray:
        """``points`` rows of a value and the fitted density there, in failures a cell.

        They run from a cell below the histogram to a cell above it.
        """
        ends = np.log(self.edges) if self.logarithmic else self.edges
        width = float(ends[1] - ends[0])
        y = np.linspace(ends[0] - width, ends[-1] + width, points)
        x = np.exp(y) if self.logarithmic else np.linspace(max(y[0], 0.0), y[-1], points)
        counts, inside = np.zeros(points), x > fitted.threshold
        with np.errstate(over="ignore"):
            log_counts = fitted.log_density(x[inside]) + (y[inside] if self.logarithmic else 0.0)
        counts[inside] = self.specimens * np.exp(log_counts + math.log(width))
        return np.column_stack([x, counts])
