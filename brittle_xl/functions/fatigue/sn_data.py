"""The arguments of the S-N functions, and what they have to say about the data."""

from dataclasses import dataclass

import numpy as np

from brittle_xl.cells.arguments import Choice, Column
from brittle_xl.cells.domains import COUNT
from brittle_xl.core.arrays import BoolArray, FloatArray, Floats, IntArray
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.fatigue import sn, sn_checks, sn_curve
from brittle_xl.core.fatigue.sn_checks import Replicates
from brittle_xl.core.fatigue.sn_curve import Curve
from brittle_xl.core.stats.line import fit_line
from brittle_xl.functions.checks.model import Assumption, assumes, misfit
from brittle_xl.functions.weibull.table import limit_notes

STRESSES = Column("stresses", "Stress amplitude of each specimen.")
CYCLES = Column("cycles", "Cycles at failure, or at the end of the test; >1e7 is a run-out.", censored=True)
DISTRIBUTION = Choice(
    "distribution", "Distribution of life at each stress.", sn.DISTRIBUTIONS, default="lognormal"
)

MODEL = Choice(
    "model", "automatic uses a fatigue limit where the data show one.", sn_curve.MODELS, default="automatic"
)
COUNTS = Column("counts", "Specimens in each row, if a row stands for several.", COUNT, optional=True)

EXAMPLE = ([100, 100, 200, 200], [8e6, 32e6, 0.5e6, 2e6])
"""Medians of 16 and 1 million cycles, so a slope of 4, with every life a factor of 2 from its median."""


def slip_notes(stresses: FloatArray, cycles: FloatArray, failed: BoolArray) -> list[str]:
    """Where the data look wrongly entered. No fatigue line has a slope under 1."""
    swapped = np.ptp(np.log(cycles)) < np.ptp(np.log(stresses))
    note = "the lives vary less than the stresses: check the order of the columns, and give cycles, not logs"
    return ([note] if swapped else []) + limit_notes(np.sort(cycles[failed]))


def scatter_notes(
    stresses: FloatArray, cycles: FloatArray, failed: BoolArray, distribution: str
) -> list[str]:
    scatter = Replicates.of(stresses, cycles, failed).equal_scatter()
    if distribution == "lognormal" and scatter and scatter.p_value < 0.01:
        return ["the scatter differs between stresses: use the model random limit, or fewer stresses"]
    return []


def extrapolation_notes(stress: Floats, tested: FloatArray, has_limit: bool = False) -> list[str]:
    if np.min(stress) < tested.min() * (1 - 1e-9) or np.max(stress) > tested.max() * (1 + 1e-9):
        how = "" if has_limit else ", along the same line and with no fatigue limit"
        return [f"extrapolated beyond the stresses tested{how}"]
    return []


def each_specimen(counts: FloatArray | None, rows: int) -> IntArray:
    """The row of each specimen, where a row may stand for several."""
    if counts is None:
        return np.arange(rows)
    require(counts.sum() > 0, "every count is 0; give the specimens in each row", NoEstimateError)
    require(counts.sum() <= sn.MOST_SPECIMENS, f"an S-N line takes at most {sn.MOST_SPECIMENS:,} specimens")
    return np.repeat(np.arange(rows), counts.astype(int))


@dataclass(frozen=True)
class Series:
    """S-N tests, a specimen a row, with what there is to say about a curve fitted to them."""

    stresses: FloatArray
    cycles: FloatArray
    failed: BoolArray
    distribution: str

    @classmethod
    def of(
        cls,
        stresses: FloatArray,
        cycles: FloatArray,
        failed: BoolArray,
        distribution: str,
        counts: FloatArray | None,
    ) -> "Series":
        rows = each_specimen(counts, stresses.size)
        return cls(stresses[rows], cycles[rows], failed[rows], distribution)

    @property
    def data(self) -> tuple[FloatArray, FloatArray, BoolArray, str]:
        return self.stresses, self.cycles, self.failed, self.distribution

    @property
    def above_run_outs(self) -> BoolArray:
        return self.stresses > np.max(self.stresses, where=~self.failed, initial=0.0)

    def curve(self, model: str) -> Curve:
        return sn_curve.fit_curve(*self.data, model)

    def notes(self, model: str) -> list[str]:
        """Where the data look wrongly entered, contradict the model that was fitted, or are too few."""
        notes = slip_notes(self.stresses, self.cycles, self.failed)
        if model != "random limit":
            notes += scatter_notes(*self.data)
        if model == "line":
            notes += self.mixed_regimes()
        if (
            model == "line"
            and not self.mixed_regimes()
            and self.stresses.min() < self.stresses[self.failed].min()
        ):
            notes.append(
                "nothing failed at the lowest stress: to find a fatigue limit, run longer tests there"
            )
        if model == "knee":
            notes += self.slope_notes()
        if self.failed.sum() < 6:
            notes.append(f"only {self.failed.sum()} failures: test more specimens")
        return notes

    def mixed_regimes(self) -> list[str]:
        """A note for a plain line through tests that reach the fatigue limit."""
        if sn_curve.knee_evidence(*self.data) < sn_curve.SHOWN:
            return []
        return [
            "the data show a knee, so one line mixes finite lives with the fatigue limit: use SN_KNEE, or the"
            " model automatic",
            *self.slope_notes(),
        ]

    def slope_notes(self) -> list[str]:
        upper = self.stresses[self.above_run_outs]
        if upper.size and np.ptp(np.log(upper)) > 0.02:
            return []
        return [
            "fewer than two stresses lie above every run-out, so the finite-life slope is poorly known: test"
            f" 3 or more specimens near {1.2 * self.stresses.max():.3g}"
        ]

    def bend_notes(self, curve: Curve, significance: float = 0.05) -> list[str]:
        """Where the tests bend away from a straight model."""
        if curve.name == "random limit":
            return []
        upper = self.above_run_outs
        if curve.limit is None:
            bend = sn_checks.bend(*self.data, significance)
        elif sn_checks.failures_flatten(*self.data):
            bend = 1
        else:
            above = self.stresses[upper], self.cycles[upper], self.failed[upper]
            bend = sn_checks.bend(*above, self.distribution, significance / 2)
        if bend > 0:
            return ["the S-N line flattens: use the model random limit, or a narrower range of stress"]
        return ["the S-N line steepens: fit a narrower range of stress"] if bend else []

    def misfit_notes(self, curve: Curve) -> list[str]:
        """The Anderson-Darling test of the lives about a straight model, at the stresses with no run-out."""
        upper = self.above_run_outs
        if curve.name == "random limit" or upper.sum() < 8:
            return []
        x, y = np.log(self.stresses[upper]), np.log(self.cycles[upper])
        residuals = fit_line(x, y).residuals(x, y) if np.ptp(x) > 1e-6 else y - y.mean()
        return misfit(np.exp(residuals), None, self.distribution, "the lives about the line")

    def assumption(self, curve: Curve) -> Assumption:
        shape = {
            "line": "on a straight S-N line",
            "knee": "on a straight S-N line, down to a knee at a lognormal fatigue limit",
            "random limit": "on a curve that flattens to a lognormal fatigue limit (the random limit model)",
        }[curve.name]
        doubt = ", with bounds that also allow for a knee" if curve.may_have_knee else ""
        if curve.rival:
            doubt = ", with bounds that also allow for a curve that flattens"
        return assumes(
            f"{self.distribution} lives {shape}{doubt}",
            lambda: self.bend_notes(curve) + self.misfit_notes(curve),
        )
