"""Arguments and notes that the functions on crack velocity data share."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from brittle_xl.cells.arguments import Choice, Column, Labels
from brittle_xl.core.arrays import FloatArray, Floats
from brittle_xl.core.lifetime import velocity
from brittle_xl.core.lifetime.diagnosis import Objection
from brittle_xl.core.lifetime.plateau import find_knee
from brittle_xl.core.lifetime.velocity import VelocityData, VelocityLine
from brittle_xl.core.lifetime.velocity_bounds import Flaw, Prediction
from brittle_xl.core.lifetime.velocity_laws import Measured, MeasuredLaw, power_data
from brittle_xl.core.stats import weibull
from brittle_xl.core.stats.weibull import log_risk
from brittle_xl.core.strength.specimen import growth_exponent
from brittle_xl.functions.checks.model import assumes, misfit
from brittle_xl.functions.common import UNDERSTATES, reliability_notes
from brittle_xl.functions.lifetime.arguments import sizes_of
from brittle_xl.functions.lifetime.findings import geometry_words
from brittle_xl.functions.weibull.table import sample_notes

Names = NDArray[np.object_] | None

POINTS = [
    Column("intensities", "Stress intensity K of each point."),
    Column("velocities", "Crack velocity of each point, in the length unit of K: m/s with MPa√m."),
    Labels(
        "specimens",
        "The specimen of each point; blank if every point is from a different specimen.",
        optional=True,
    ),
]
TOUGHNESS = Column("toughness", "Measurements of KIc, in the unit of K.", group="toughness")
MATERIAL = [*POINTS, TOUGHNESS]
INERT = Column("inert", "Inert strengths, one for each specimen.", group="inert")
FLAWS = Column("flaws", "Independent measurements of the worst flaw, in the length unit of K.", group="flaws")
POOLING = Choice(
    "method",
    "One line for all points, or a line for each specimen. auto chooses by an analysis of variance.",
    velocity.METHODS,
    default="auto",
)
BOUNDS = Choice(
    "bounds",
    "The kind of confidence limits. nbsir gives those of the report NBSIR 75-952.",
    ("fieller", "nbsir"),
    default="fieller",
)

EXAMPLE_POINTS = ([0.4, 0.5, 0.6, 0.4, 0.5, 0.6], [1e-9, 8e-8, 3e-6, 2e-9, 1e-7, 5e-6], None)
EXAMPLE_MATERIAL = (*EXAMPLE_POINTS, [0.74, 0.76, 0.75])
EXAMPLE_INERT = [88, 97, 104, 110, 121]

BELOW_LEAST_K = "extrapolated below the least measured K, by the power law"
POOLED_ANYWAY = "the specimens differ, but are pooled because some of their own slopes have errors over 10%"
"""No caution: the variance is then that between the specimens, and the bounds hold."""

BELOW_WEAKEST = "extrapolated below the weakest inert strength, for the same flaws"

FLAW_SIZES = 5e-9, 5.0
"""A flaw size outside this range is not a real one, whether it is in metres, millimetres or inches."""


def knee_notes(data: VelocityData) -> list[str]:
    """An objection to points that are not on the slow, straight part of the curve."""
    knee = find_knee(data)
    if knee is None:
        return []
    where = f"above K = {knee.intensity:.3g} (N goes from {knee.slope_below:.3g} to {knee.slope_above:.2g})"
    if knee.plateau:
        return [
            Objection(
                f"the velocities level off {where}; leave out the points on this plateau, or those below"
                " it if they drop to a threshold"
            )
        ]
    return [Objection(f"the velocities rise more steeply {where}; leave out the points above it")]


def line_method(line: VelocityLine) -> str:
    if line.averaged:
        return "mean of the specimens' lines"
    return "pooled line, variance between specimens" if line.between else "pooled line"


def line_notes(data: VelocityData, line: VelocityLine, named: bool) -> list[str]:
    """What the bounds leave out."""
    if not named:
        return ["points are taken as independent; if a specimen gave several, name the specimens"]
    if data.specimens == 1:
        return [f"one specimen shows no scatter between specimens, so {UNDERSTATES}; test 3 or more"]
    differ = data.anova().specimens_differ
    if line.between:
        if differ and not line.averaged:
            return [POOLED_ANYWAY]
        return []
    if differ:
        return [
            Objection(
                f"the specimens differ significantly but are pooled, so {UNDERSTATES}; use the method auto"
            )
        ]
    if data.specimens < data.points:
        return [f"if the specimens differ at all, {UNDERSTATES}; use the default method and bounds"]
    return []


def toughness_notes(material: MeasuredLaw, intensities: FloatArray) -> list[str]:
    excess = math.log(intensities.max()) - material.toughness.log
    notes = []
    if excess > 0:
        notes.append("some velocities were measured above the toughness; check its value and unit")
    if excess < -math.log(10):
        notes.append(Objection("the toughness is over 10 times every measured K; check its unit"))
    if material.toughness.freedom == math.inf:
        notes.append("one toughness is taken as exact; give every measurement")
    return notes


@dataclass(frozen=True)
class VelocityBasis:
    """A material from its crack velocity data. The ``notes`` grow as flaws are described."""

    material: MeasuredLaw
    classic: bool
    notes: list[str]
    samples: list[FloatArray] = field(default_factory=list)

    @classmethod
    def of(
        cls,
        points: tuple[FloatArray, FloatArray, Names],
        toughness: FloatArray,
        geometry: float,
        method: str,
        bounds: str,
    ) -> "VelocityBasis":
        data = power_data(*points)
        line = data.line(method, classic=bounds == "nbsir")
        material = MeasuredLaw.of(data, line, toughness, geometry)
        notes = knee_notes(data) + toughness_notes(material, points[0])
        notes += line_notes(data, line, points[2] is not None)
        return cls(material, bounds == "nbsir", notes)

    def predict(self, flaw: Flaw, g_factor: Floats, stress_error: float = 0.0) -> Prediction:
        return Prediction(self.material, flaw, g_factor, stress_error**2, self.classic)

    def sized(self, flaws: FloatArray) -> Flaw:
        if flaws.size == 1:
            self.notes.append("one flaw size is taken as exact; repeat the measurement")
        return Flaw.of_size(Measured.of(flaws, "every flaw size"), self.material)

    def check_unit(self, strengths: Floats, what: str) -> None:
        """A strength in the wrong unit shows in the flaw size (KIc / (Y S))^2 that it implies."""
        material = self.material
        logs = 2 * (material.toughness.log - math.log(material.geometry) - np.log(strengths))
        for log in (float(np.min(logs)), float(np.max(logs))):
            if not math.log(FLAW_SIZES[0]) < log < math.log(FLAW_SIZES[1]):
                note = (
                    f"{what} and the toughness imply a flaw size of about 1e{log / math.log(10):.0f}; check"
                    " their units: stresses must be in MPa if K is in MPa√m"
                )
                self.notes.insert(0, Objection(note))
                return

    def assumed(self) -> list[str]:
        """The note that names the model, for BRITTLE_WHY. A fit table has no room for it."""
        model = f"the power law of crack velocity, with {geometry_words(self.material.geometry)}"
        if not self.samples:
            return [assumes(model)]
        model = f"a two-parameter Weibull inert strength and {model}"
        return [assumes(model, lambda: misfit(self.samples[0], None, "weibull", "the inert strengths"))]

    def weakest(
        self, inert: FloatArray, probability: Floats, size_ratio: Floats, sizes: FloatArray | None = None
    ) -> Flaw:
        """The flaw at a probability of failure. The data reach down to P = 1/(M + 1) (section 3.2.2)."""
        log_risks = log_risk(probability) - np.log(size_ratio)
        if curves := sizes_of(sizes):
            modulus, growth = weibull.fit(inert).modulus, growth_exponent(1.0, self.material.line.slope)
            curves.require_reach(float(modulus), float(modulus * growth))
            flaw = Flaw.of_strengths(
                inert, log_risks, self.classic, lambda m: curves.log_ratio(m * growth, m)
            )
            log_risks = log_risks - curves.log_ratio(modulus * growth, modulus)
        else:
            flaw = Flaw.of_strengths(inert, log_risks, self.classic)
        self.samples.append(inert)
        self.check_unit(float(np.median(inert)), "the inert strengths")
        if self.classic:
            self.notes.insert(0, f"eq. 34 treats ranked strengths as independent, so {UNDERSTATES}")
        self.notes.extend(reliability_notes(np.asarray(probability)))
        self.notes.extend(sample_notes(inert, np.ones(inert.size, dtype=bool)))
        if np.any(log_risks < log_risk(1 / (inert.size + 1))):
            self.notes.append(BELOW_WEAKEST)
        return flaw

    def notes_at(self, log_ratio: Floats) -> list[str]:
        """All the notes, for a prediction at that ratio of strength to stress."""
        return self.notes + ([BELOW_LEAST_K] if np.any(log_ratio > self.material.log_reach) else [])
