"""The bound on the summed risk of several origins, from four-point bars to a large beam."""

import functools
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from brittle_xl.core.errors import NoEstimateError
from brittle_xl.core.stats.summed_risk import SummedRisk
from brittle_xl.core.strength.beams import Bar, Spans
from tests.coverage.study import Study, with_misses

SPECIMEN, BEAM = Bar(4, 3, Spans(40, 20, "gauge")), Bar(25, 10, Spans(120, 60))
SIZES = {
    "volume": lambda m: BEAM.effective_volume(m) / SPECIMEN.effective_volume(m),
    "surface": lambda m: BEAM.effective_area(m) / SPECIMEN.effective_area(m),
    "edge": lambda m: BEAM.effective_edge(m) / SPECIMEN.effective_edge(m),
}
TARGETS = {"B-basis": (0.1, None), "A-basis": (0.01, None), "a beam at 1e-4": (1e-4, SIZES)}
LIMITS = (0.935, 0.975)

FEW_PORES = {"surface": (20, 690), "volume": (7, 880)}
MANY_PORES = {"surface": (20, 700), "volume": (8, 800)}
THREE = {"edge": (20, 700), "surface": (12, 750), "volume": (6, 900)}
ALIKE = {"surface": (10, 700), "volume": (10, 700)}
RARE_AND_ALIKE = {"surface": (10, 700), "volume": (10, 940)}
RARE_AND_WIDE = {"surface": (10, 700), "volume": (5, 1230)}
RARE_AND_WIDER = {"surface": (20, 700), "volume": (5, 1000)}
BOTH_SEEN = "both origins seen"


def true_strength(populations, probability, sizes):
    def risk(stress):
        return sum((sizes[k](m) if sizes else 1) * (stress / s) ** m for k, (m, s) in populations.items())

    return brentq(lambda stress: risk(stress) + np.log1p(-probability), 1e-3, 2000)


def sample(generator, populations, n, loss=""):
    each = np.array([scale * generator.weibull(m, n) for m, scale in populations.values()])
    values, origins = each.min(axis=0), np.array(list(populations), object)[each.argmin(axis=0)]
    if loss == "a quarter of the origins unknown":
        origins[generator.random(n) < 0.25] = ""
    if loss == "origins of the stronger half unknown":
        origins[values > np.median(values)] = ""
    stop = true_strength(populations, 0.3, None) if loss == "stopped when 30% should fail" else np.inf
    return np.minimum(values, stop), origins, values <= stop


def design_of(populations, n, loss):
    laws = ", ".join(f"({m}, {scale})" for m, scale in populations.values())
    return f"{n} specimens, origins {laws}" + (f", {loss}" if loss else "")


def summed(risk, stress):
    return risk.probability_bound(stress)


def worst_alone(risk, stress):
    """No bound on the sum may be below this, so it shows how much of the caution cannot be avoided."""
    return max(
        SummedRisk(risk.origins, {name: term}).probability_bound(stress) for name, term in risk.terms.items()
    )


def study(target, populations, n, loss="", quick=0, bound=summed):
    """The allowable is below the true strength just when the bound on the risk there is high enough."""
    probability, sizes = TARGETS[target]
    truth = functools.cache(lambda: true_strength(populations, probability, sizes))

    def trial(generator):
        try:
            risk = SummedRisk.of(*sample(generator, populations, n, loss), sizes)
        except NoEstimateError:
            return None
        if loss == BOTH_SEEN and len(risk.origins) < len(populations):
            return None
        return bool(bound(risk, truth()) >= probability)

    design = design_of(populations, n, loss)
    own = Study(f"Summed risk of origins, {target}", design, 0.95, trial, LIMITS, runs=1500, quick=quick)
    if bound is summed:
        return own
    return replace(own, bound=f"The worst origin's own bound, {target}", accept=None, seed=own.key)


STUDIES = [
    *(
        study(target, populations, n, quick=100 * (n == 30 and target == "A-basis"))
        for populations, n in ((FEW_PORES, 60), (MANY_PORES, 30), (MANY_PORES, 100), (THREE, 60))
        for target in TARGETS
    ),
    *(
        study(target, MANY_PORES, 60, loss)
        for loss in (
            "a quarter of the origins unknown",
            "origins of the stronger half unknown",
            "stopped when 30% should fail",
        )
        for target in ("B-basis", "a beam at 1e-4")
    ),
    *(study("a beam at 1e-4", laws, 30) for laws in (ALIKE, RARE_AND_ALIKE, FEW_PORES)),
    study("A-basis", ALIKE, 30),
    *(study(target, RARE_AND_WIDER, 30) for target in ("A-basis", "a beam at 1e-4")),
    study("a beam at 1e-4", RARE_AND_WIDE, 30, BOTH_SEEN),
    # A fifth of these samples show no volume flaw. That is the unseen population, which no bound can cover.
    replace(study("a beam at 1e-4", RARE_AND_WIDE, 30), accept=None),
    *(study("a beam at 1e-4", laws, 30, bound=worst_alone) for laws in (ALIKE, RARE_AND_ALIKE)),
    study("A-basis", ALIKE, 30, bound=worst_alone),
]

_A, _BEAM = "Summed risk of origins, A-basis | ", "Summed risk of origins, a beam at 1e-4 | "
STUDIES = with_misses(
    STUDIES,
    {
        "Origins of about equal risk guard each other. The worst origin's own bound is as cautious, and the"
        " bound on the sum cannot be below it.": [
            _A + "30 specimens, origins (10, 700), (10, 700)",
            _BEAM + "30 specimens, origins (10, 700), (10, 700)",
            _BEAM + "30 specimens, origins (10, 700), (10, 940)",
        ],
        "Three origins guard each other. It is 0.1% above the range, less than the simulation's error.": [
            _A + "60 specimens, origins (20, 700), (12, 750), (6, 900)"
        ],
        "The rare origin mostly has 1 or 2 failures, which leave its modulus nearly unknown.": [
            _BEAM + "30 specimens, origins (10, 700), (5, 1230), both origins seen"
        ],
    },
)
