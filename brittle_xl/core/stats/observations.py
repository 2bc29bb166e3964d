"""One sample of strengths or lives, in whichever form it was recorded."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from brittle_xl.core.arrays import BoolArray, FloatArray
from brittle_xl.core.errors import positive, require

__all__ = ["Observations"]

MOST_EXPANDED = 200_000
"""The most specimens for the methods that cannot work from counts."""


@dataclass(frozen=True)
class Observations:
    """Rows of specimens. Make them with `of`, which checks them.

    ``values`` are strengths or lives in any one unit, and a row that has not ``failed`` is a run-out.
    ``counts`` are the specimens in each row. A failure with a ``lower`` limit happened between that and its
    value; 0 is left censoring. ``sizes`` are effective sizes in any one unit. Every specimen is the survivor
    of a test at ``proof``, in the unit of the values.
    """

    values: FloatArray
    failed: BoolArray
    counts: FloatArray | None = None
    lower: FloatArray | None = None
    sizes: FloatArray | None = None
    proof: float | None = None

    @classmethod
    def of(
        cls,
        values: ArrayLike,
        failed: ArrayLike | None = None,
        counts: ArrayLike | None = None,
        lower: ArrayLike | None = None,
        sizes: ArrayLike | None = None,
        proof: float | None = None,
    ) -> "Observations":
        """Check the columns, and drop the rows that say nothing: a count of 0, or a run-out at 0.

        A ``lower`` limit of NaN means an exact value.
        """
        x = np.asarray(values, dtype=float).ravel()

        def column(given: ArrayLike | None, name: str, default: ArrayLike) -> FloatArray:
            cells = np.asarray(default if given is None else given, dtype=float).ravel()
            require(given is None or cells.size == x.size, f"give one of the {name} for each of the values")
            return np.broadcast_to(cells, x.shape)

        broke, each = column(failed, "outcomes", 1) != 0, column(counts, "counts", 1)
        require(np.all((each >= 0) & (each % 1 == 0)), "counts must be whole numbers, 0 or more")
        kept = (each > 0) & (broke | (x != 0))
        require(kept.any(), "no row has a specimen in it; check the counts")
        low, size = column(lower, "lower limits", np.nan)[kept], column(sizes, "sizes", 1)[kept]
        x, broke, each = positive(x[kept], "every value"), broke[kept], each[kept]
        low = np.where(np.isnan(low), x, low)
        for row in np.flatnonzero((low < 0) | (low > x))[:1]:
            require(False, f"the lower limit {low[row]:.6g} must lie from 0 up to its value, {x[row]:.6g}")
        low = np.where(broke, low, x)
        if proof is not None:
            reason = f"{x.min():.6g} is below the proof stress, so it did not survive that; check both"
            require(x.min() >= positive(proof, "the proof stress"), reason)
        return cls(
            x,
            broke,
            each if np.any(each != 1) else None,
            low if np.any(low < x) else None,
            None if sizes is None else positive(size, "every size"),
            proof,
        )

    @property
    def each(self) -> FloatArray:
        """The specimens in each row."""
        return np.ones(self.values.size) if self.counts is None else self.counts

    @property
    def specimens(self) -> int:
        return int(self.each.sum())

    @property
    def failures(self) -> int:
        return int(self.each @ self.failed)

    @property
    def exposures(self) -> FloatArray:
        """The total effective size in each row."""
        return self.each if self.sizes is None else self.each * self.sizes

    def expanded(self, purpose: str) -> "Observations":
        """With a row for each specimen, for a method that needs them. ``purpose`` names it in an error."""
        require(self.lower is None, f"{purpose} needs exact values, not intervals; use two parameters")
        if self.counts is None:
            return self
        require(
            self.specimens <= MOST_EXPANDED, f"{purpose} takes at most {MOST_EXPANDED:,} counted specimens"
        )
        rows = np.repeat(np.arange(self.values.size), self.counts.astype(int))
        sizes = None if self.sizes is None else self.sizes[rows]
        return replace(self, values=self.values[rows], failed=self.failed[rows], counts=None, sizes=sizes)
