"""From a test programme to predictions for a part, with the notes that they need."""

import math
from dataclasses import dataclass

import numpy as np

from brittle_xl.cells.results import Noted
from brittle_xl.core.arrays import FloatArray, Floats
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.lifetime import joint
from brittle_xl.core.lifetime.design_bounds import JointDesign, PropagatedDesign, tested_lives
from brittle_xl.core.lifetime.diagnosis import diagnose
from brittle_xl.core.lifetime.joint import JointFit
from brittle_xl.core.lifetime.populations import Residuals
from brittle_xl.core.lifetime.programme import Programme, Service
from brittle_xl.core.logs import LARGEST_LOG
from brittle_xl.core.stats.weibull import log_risk
from brittle_xl.functions.checks.model import assumes, misfit
from brittle_xl.functions.common import UNDERSTATES, reliability_notes
from brittle_xl.functions.lifetime.arguments import sizes_of
from brittle_xl.functions.lifetime.scg_table import (
    classic_estimate,
    cycling_notes,
    naming_strays,
    stray_notes,
)

MOST_BOUNDS = 2000
POWER_LAW = "the power law of crack growth"
NO_STRESS_BOUND = "the data are too few or too scattered to bound the stress; test more, over a wider range"
ENDLESS = "the data show no fatigue that would limit the life at this stress; test more slowly or for longer"
EVEN_STRESS = "the proof stress is for evenly stressed specimens; after bend or ring-on-ring tests give sizes"
NO_LIFE = "the data assure no life at this stress with this confidence"


@dataclass(frozen=True)
class ProgrammeBasis:
    """``tested`` is ln of the shortest and the longest test, as time under the service load."""

    programme: Programme
    design: JointDesign | PropagatedDesign
    tested: tuple[float, float]
    method: str
    notes: list[str]

    @classmethod
    def of(
        cls,
        programme: Programme,
        method: str = "likelihood",
        service_ratio: float | None = None,
        sizes: FloatArray | None = None,
        levels: tuple[float, ...] = (),
    ) -> "ProgrammeBasis":
        """``levels`` are as in `JointDesign`."""
        service = Service.after(programme, service_ratio)
        design: JointDesign | PropagatedDesign
        if method in ("likelihood", "exponential"):
            fit = joint.fit(programme)
            diagnosis = diagnose(fit)
            with naming_strays(programme):
                require(not diagnosis.unusable, str(diagnosis.no_fatigue), NoEstimateError)
            design = JointDesign(
                fit, service, sizes_of(sizes), exponential=method == "exponential", levels=levels
            )
            words = "likelihood, modified signed root"
            if design.exponential:
                words = f"exponential law, {words}"
            gravest = [diagnosis.no_fatigue] if diagnosis.no_fatigue else cycling_notes(fit)
            notes = gravest + diagnosis.notes
        else:
            require(sizes is None, "DESIGN's bands cannot use sizes; give size_ratio, or use the likelihood")
            estimate, words = classic_estimate(programme, method)
            design = PropagatedDesign.of(estimate, service, assume_weibull="weibull" in method)
            notes = [UNDERSTATES, *estimate.notes]
        if not programme.ratios.min() <= service.ratio <= programme.ratios.max():
            notes.append("extrapolated beyond the tested stress ratios, assuming that cycling does no harm")
        lives = tested_lives(programme, service, design.n)
        return cls(
            programme, design, (float(lives.min()), float(lives.max())), words, stray_notes(programme) + notes
        )

    def notes_at(self, log_life: Floats, w: Floats | None = None) -> list[str]:
        """The notes on the fit, then on each way in which the prediction goes beyond the tests."""
        lives, notes = np.atleast_1d(log_life), list(self.notes)
        lives = lives[np.isfinite(lives)]
        if lives.size and lives.max() > self.tested[1]:
            decades = (lives.max() - self.tested[1]) / math.log(10)
            notes.append(f"extrapolated {decades:.1f} decades in life beyond the longest test")
        elif lives.size and lives.min() < self.tested[0]:
            notes.append("extrapolated to a life below the shortest test")
        log_ratio = self.design.log_size_ratio() if isinstance(self.design, JointDesign) else 0.0
        if w is not None and np.min(w) - log_ratio < log_risk(1 / (self.programme.levels.size + 1)):
            notes.append("extrapolated to flaws worse than any tested, assuming the same population")
        return notes

    def assumed(self, law: str = POWER_LAW) -> list[str]:
        """The note that names the model, for BRITTLE_WHY. A fit table has no room for it."""
        if not isinstance(self.design, JointDesign):
            return []
        fit = self.design.fit
        law = "the exponential law of crack growth" if self.design.exponential else law
        return [assumes(f"a two-parameter Weibull inert strength and {law}", lambda: _misfit(fit))]


def _misfit(fit: JointFit) -> list[str]:
    residuals = Residuals.of(fit)
    return misfit(residuals.values, residuals.failed, "weibull", "the scatter of these tests")


def part_risk(probability: Floats, size_ratio: Floats) -> FloatArray:
    """The specimen's ln(-ln(1 - P)) at which that share of the parts fails."""
    w = log_risk(probability) - np.log(size_ratio)
    require(w.size <= MOST_BOUNDS, f"one call gives at most {MOST_BOUNDS:,} bounds; select fewer cells")
    return w


def allowable(
    basis: ProgrammeBasis,
    life: FloatArray,
    probability: FloatArray,
    confidence: float,
    size_ratio: FloatArray,
    law: str = POWER_LAW,
) -> Noted:
    """The lower bound on the stress, with its notes."""
    w = part_risk(probability, size_ratio)
    log_stress = basis.design.stress(np.log(life), w, 1 - confidence)
    require(log_stress > -LARGEST_LOG, NO_STRESS_BOUND, NoEstimateError)
    notes = reliability_notes(probability) + basis.notes_at(np.log(life), w)
    return Noted(np.exp(log_stress), notes + basis.assumed(law))
