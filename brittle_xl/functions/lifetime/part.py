"""The allowable stress of a part for a life, from the specimens of each flaw origin."""

import math
from dataclasses import replace

import numpy as np

from brittle_xl.cells.arguments import Column, Labels, Number
from brittle_xl.cells.domains import NON_NEGATIVE
from brittle_xl.cells.results import Entry, Fit
from brittle_xl.core.arrays import BoolArray, FloatArray
from brittle_xl.core.errors import OutOfRangeError, require
from brittle_xl.core.lifetime.diagnosis import Objection, diagnose
from brittle_xl.core.lifetime.law import PowerLaw
from brittle_xl.core.lifetime.part_life import FEWEST_FAILURES, KnownLaw, Scaling, Tested
from brittle_xl.core.lifetime.programme import Programme
from brittle_xl.core.stats.size_curve import SizeCurve
from brittle_xl.core.stats.summed_risk import SummedRisk
from brittle_xl.core.stats.weibull import probability_of
from brittle_xl.core.stats.weibull_origins import FLAW_KINDS, UNKNOWN, flaw_kind
from brittle_xl.functions.common import BOUND_CONFIDENCE, FAILED, FAILURE_PROBABILITY, LIFETIME, VALUES
from brittle_xl.functions.lifetime import findings
from brittle_xl.functions.lifetime.arguments import LIFE, B, N
from brittle_xl.functions.registry import Example, fit_function
from brittle_xl.functions.weibull.groups import ANY_ORIGINS, ONE_POPULATION, SIZE_ORIGINS, Grouped, Names


def _scalings(
    moduli: FloatArray, specimen: FloatArray, part: FloatArray, names: Names | None
) -> dict[str, Scaling]:
    def of(rows: BoolArray) -> Scaling:
        own = SizeCurve.through(moduli[rows], part[rows]) if part[rows].any() else None
        return Scaling(SizeCurve.through(moduli[rows], specimen[rows]), own)

    if names is None:
        return dict.fromkeys(FLAW_KINDS, of(moduli > 0))
    return {name: of(names == name) for name in names.tolist()}


def _findings(tested: Tested, labels: Names) -> list[str]:
    """The checks of each origin's fit, and the origins whose growth is not known."""
    notes: list[str] = []
    for name, fit in tested.fits.items():
        diagnosis = diagnose(fit)
        found = [Objection(diagnosis.no_fatigue)] if diagnosis.unusable else diagnosis.notes
        prefix = f'origin "{name[:20]}": ' if len(tested.terms) > 1 else ""
        notes += [type(note)(prefix + note) for note in found]
    for name in sorted((tested.terms.keys() | set(labels.tolist())) - tested.fits.keys() - set(UNKNOWN)):
        note = (
            f'the origin "{name[:20]}" has too few fatigue failures, so its flaws are taken not to grow;'
            f" test until {FEWEST_FAILURES} fail from it"
        )
        notes.append(note if flaw_kind(name) == "volume" else Objection(note))
    return notes


@fit_function(
    "LIFETIME_PART",
    LIFETIME,
    [
        replace(VALUES, name="inert", help="Inert strengths of the specimens."),
        replace(LIFE, help="Required life at a constant stress, in the time unit of the rates or of B."),
        FAILURE_PROBABILITY,
        Column(
            "moduli",
            "Moduli at which the sizes are given. They must lie below and above the modulus of every origin.",
            group="sizes",
        ),
        Column("specimen_sizes", "The specimen's effective size at each of the moduli.", group="sizes"),
        Column(
            "part_sizes",
            "The part's effective size at each of the moduli, referred to its peak stress.",
            NON_NEGATIVE,
            group="sizes",
        ),
        Column(
            "rates",
            "Stress rates of dynamic fatigue tests on specimens of the same kind.",
            group="tests",
            optional=True,
        ),
        Column("strengths", "Strengths in the dynamic fatigue tests.", group="tests", optional=True),
        replace(
            N, help="The exponent N, taken as exact, if there are no dynamic fatigue tests.", optional=True
        ),
        replace(B, help="The material's constant B_w, taken as exact. Give it with n.", optional=True),
        Number("stress", "The part's peak stress in service, for the probability of failure.", optional=True),
        BOUND_CONFIDENCE,
        FAILED,
        ANY_ORIGINS,
        Labels(
            "fatigue_origins", "The origins in the fatigue tests.", gaps=True, optional=True, group="tests"
        ),
        replace(SIZE_ORIGINS, help="Beside each size, its kind of flaw: volume, surface or edge."),
    ],
    Example(
        ([10, 20, 30, 40, 50], 1023, 0.1, [1, 4], [1, 1], [1, 1], None, None, 12, 6.3628**2),
        6.3628,
        "half of the 10% strength by scipy's fit, since 1 + t s^2 / B = 2^10",
        at="stress",
        tolerance=1e-4,
    ),
    title="Life of a part",
    rows=("stress", "probability of failure", "surface share", "N", "longest test", *findings.ROWS),
)
def lifetime_part(
    inert: FloatArray,
    life: float,
    probability: float,
    moduli: FloatArray,
    specimen_sizes: FloatArray,
    part_sizes: FloatArray,
    rates: FloatArray | None,
    strengths: FloatArray | None,
    n: float | None,
    b: float | None,
    stress: float | None,
    confidence: float,
    failed: BoolArray,
    origins: Names | None,
    fatigue_origins: Names | None,
    size_origins: Names | None,
) -> Fit:
    """The peak stress that a part withstands for a life, and its lower bound, from all flaw origins together.

    Each origin is fitted with the others censored and scaled by its own effective sizes, and the risks add.
    Crack growth comes from dynamic fatigue tests, or from N and B_w. The row N is that of the origin with the
    most risk. The last two rows give what contradicts the model, and what is only a caution.
    """
    sample = Grouped.of(inert, failed, origins, None)
    labels = origins if origins is not None and sample.named else np.full(inert.size, "", dtype=object)
    scalings = _scalings(moduli, specimen_sizes, part_sizes, size_origins)
    named = labels if sample.named else np.full(inert.size, ONE_POPULATION, dtype=object)
    at_once = SummedRisk.of(inert, named, sample.broke, {kind: s.ratio for kind, s in scalings.items()})
    for origin in at_once.origins.values():
        require(
            moduli.min() / 1.001 <= origin.modulus <= moduli.max() * 1.001,
            f"moduli must lie on both sides of the fitted modulus, {origin.modulus:.4g}; add sizes near it",
        )
    part: KnownLaw | Tested
    if rates is not None and strengths is not None and n is None and b is None:
        programme = Programme.of("dynamic", rates, strengths, None, inert)
        tested = np.full(rates.size, "", dtype=object) if fatigue_origins is None else fatigue_origins
        part = Tested.of(at_once, programme, (tested, labels), sample.broke, scalings, math.log(life))
        notes, method = (
            _findings(part, tested),
            "joint likelihood of each origin, by the modified signed root",
        )
    elif rates is None and strengths is None and n is not None and b is not None:
        part = KnownLaw(at_once, scalings, PowerLaw(n, math.log(b)), math.log(life))
        notes, method = [], "likelihood of each origin, with N and B taken as exact"
    else:
        raise OutOfRangeError("give rates with strengths, or n with b, but not both")
    estimate, bound = part.stress(probability, None), part.stress(probability, confidence)
    if isinstance(part, Tested) and any(fit.programme.inert is None for fit in part.fits.values()):
        # Such a fit knows nothing of failure on loading.
        estimate = min(estimate, float(at_once.strength(probability)))
        bound = min(bound, float(at_once.allowable(probability, confidence)))
    require(bound > 0, "the data are too few to bound so small a probability above 0; test more")
    risks = part.log_risks(stress or estimate)
    total = np.logaddexp.reduce(list(risks.values()))
    shares = [math.exp(risk - total) for name, risk in risks.items() if flaw_kind(name) == "surface"]
    rows: dict[str, Entry] = {
        "stress": (estimate, bound),
        "probability of failure": stress
        and max(float(probability_of(total)), float(at_once.probability(stress))),
        "surface share": sum(shares) if all(map(flaw_kind, risks)) else None,
        "N": n,
        "longest test": None,
    }
    if isinstance(part, Tested):
        fit = part.fits[max(part.fits, key=risks.__getitem__)]
        rows["N"] = fit.n if 2 < fit.n < math.inf else None
        rows["longest test"] = float(np.exp(fit.programme.log_time.max()))
    return Fit(rows | findings.finding_rows(notes), f"{method}; one-sided {confidence:.10g} bound", notes)
