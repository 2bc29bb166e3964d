"""Reliability of a component from a table of elements, as pasted from a finite-element run."""

import numpy as np

from brittle_xl.cells.arguments import Block, Choice, Column, Number
from brittle_xl.cells.domains import NON_NEGATIVE, PROBABILITY
from brittle_xl.cells.results import Entry, Fit, Noted, unavailable
from brittle_xl.core.arrays import FloatArray
from brittle_xl.core.errors import BrittleError, require
from brittle_xl.core.strength.elements import Elements, Risk
from brittle_xl.core.strength.multiaxial import AngularMaterial
from brittle_xl.core.strength.orientation import INDEPENDENT_ACTION, FlawModel
from brittle_xl.core.strength.specimen import growth_exponent
from brittle_xl.functions.common import COMPONENTS, FAILURE_PROBABILITY, MODULUS, reliability_notes
from brittle_xl.functions.registry import Example, fit_function, number_function, row_function
from brittle_xl.functions.strength.arguments import (
    ELEMENT_SIZES,
    ELEMENT_STRESSES,
    GROWTH,
    LAYOUT,
    SCALE_FACTOR,
    layout_notes,
)
from brittle_xl.functions.strength.flaw_model import (
    MODEL_ARGUMENTS,
    SURFACE_ARGUMENTS,
    added_surface,
    model_words,
)

ELEMENTS = (ELEMENT_SIZES, ELEMENT_STRESSES)
THRESHOLD = Number("threshold", "Stress below which nothing fails.", NON_NEGATIVE, default=0.0)
TARGET = Number("probability", "Probability of failure for the load factor.", PROBABILITY, default=0.001)
TESTS = (
    Block(
        "test_states",
        "Principal stresses of each test, in a row. Only their ratio matters: (1, 0), (1, 1) or (1, -1).",
        (2, 3),
        group="tests",
    ),
    Column("moduli", "Weibull modulus found in each test.", group="tests"),
    Column(
        "scale_factors",
        "Scale factor of each test, given as the principal stress of greatest magnitude.",
        group="tests",
    ),
    Column(
        "thresholds",
        "Threshold of each test, given in the same way as its scale factor; 0 if omitted.",
        NON_NEGATIVE,
        group="tests",
        optional=True,
    ),
)
RISK_ROWS = (
    "probability of failure",
    "load factor",
    "risk of rupture",
    "peak stress",
    "critical element",
    "critical share",
    "elements",
)

MOST_WORK = 20_000_000
"""The most elements times cases in one call."""

_PART = ([2, 6], [[200, 200], [100, -50]])
_TESTS = ([[1, 1], [1, -1]], [2, 2], [1000, 2000])


def _limit(elements: Elements, cases: int, cost: int = 1) -> None:
    if elements.model.name != INDEPENDENT_ACTION:
        cost *= 5
    most = max(1, MOST_WORK // cost // max(elements.sizes.size, 1000))
    require(cases <= most, f"one call takes at most {most:,} cases for this many elements; select fewer")


def _risk_rows(elements: Elements, risk: Risk, probability: float) -> tuple[dict[str, Entry], list[str]]:
    shares, log_total = risk.shares()[: elements.sizes.size], risk.log_total()
    critical = int(shares.argmax())
    notes = reliability_notes(probability)
    factor: Entry
    try:
        factor = risk.load_factor(probability)
    except BrittleError as problem:
        factor = unavailable(str(problem))
    if shares[critical] > 0.5 and shares.size >= 10:
        notes.append(f"element {critical + 1} has over half the risk; refine the mesh there")
    if log_total > -np.inf and risk.probability() == 0:
        notes.append("the probability is below 1e-308 and shows as 0; check the units")
    with np.errstate(over="ignore"):
        total = float(np.exp(log_total))
    entries: list[Entry] = [risk.probability(), factor, total, elements.peak]
    entries += [critical + 1, shares[critical]] if shares.any() else [None, None]
    return dict(zip(RISK_ROWS, [*entries, shares.size], strict=True)), notes


def _compression_notes(elements: Elements) -> list[str]:
    if -elements.principal.min() / 8 > elements.peak:
        return ["compression is over 8 times the tension, yet adds no risk here; check STRESS_COULOMB_MOHR"]
    return []


@fit_function(
    "WEIBULL_COMPONENT",
    COMPONENTS,
    [*ELEMENTS, MODULUS, SCALE_FACTOR, THRESHOLD, TARGET, LAYOUT, *MODEL_ARGUMENTS, *SURFACE_ARGUMENTS],
    Example(
        (*_PART, 2, 1000), 0.19748120, "1 - exp(-(2 x 2 x 0.2^2 + 6 x 0.1^2))", at="probability of failure"
    ),
    title="Component",
    rows=(*RISK_ROWS, "effective size"),
    later_rows=("surface share",),
)
def weibull_component(
    sizes: FloatArray,
    stresses: FloatArray,
    modulus: float,
    scale_factor: float,
    threshold: float,
    probability: float,
    layout: str | None,
    model: str,
    flaws: str,
    shetty: float,
    poisson: float,
    areas: FloatArray | None,
    surface_stresses: FloatArray | None,
    surface_modulus: float | None,
    surface_scale: float | None,
) -> Fit:
    """Probability of failure of a table of elements, and the load factor for a given probability.

    By independent action each tensile principal stress adds its own risk (AD-A112452, Appendix A). The other
    models average over the directions of a crack. The stress in each element is taken as uniform, so centroid
    stresses give too low a risk for a part in bending. For such a part, import the mesh into the template
    component_reliability. Sizes must be in the unit of the scale factor. These are best estimates: for a
    confidence bound, use EFFECTIVE_ELEMENTS with WEIBULL_PART_ALLOWABLE. The threshold and the effective size
    refer to the first table of elements.
    """
    elements = Elements.of(sizes, stresses, layout, FlawModel(model, flaws, shetty, poisson))
    surface = added_surface(elements.model, areas, surface_stresses, surface_modulus, surface_scale)
    risk = elements.risk(modulus, scale_factor, threshold)
    risk = risk.plus(surface[0].risk(*surface[1:]) if surface else None)
    rows, notes = _risk_rows(elements, risk, probability)
    rows["effective size"] = elements.effective_size(modulus) if elements.peak > 0 and not threshold else None
    rows["surface share"] = float(risk.shares()[sizes.size :].sum()) if surface else None
    method = (
        f"{model_words(elements.model)}, {3 if threshold else 2} parameters;"
        f" load factor for probability {probability:g}"
    )
    return Fit(rows, method, layout_notes(stresses, layout) + notes + _compression_notes(elements))


@number_function(
    "WEIBULL_COMPONENT_PROBABILITY",
    COMPONENTS,
    [
        *ELEMENTS,
        MODULUS,
        SCALE_FACTOR,
        THRESHOLD,
        Number("load_factor", "Multiplies every stress.", default=1.0),
        LAYOUT,
        *MODEL_ARGUMENTS,
    ],
    Example((*_PART, 2, 1000, 0, 2), 0.58521709, "1 - exp(-4 x 0.22)"),
    vectorized=("modulus", "scale_factor", "threshold", "load_factor"),
)
def weibull_component_probability(
    sizes: FloatArray,
    stresses: FloatArray,
    modulus: FloatArray,
    scale_factor: FloatArray,
    threshold: FloatArray,
    load_factor: FloatArray,
    layout: str | None,
    model: str,
    flaws: str,
    shetty: float,
    poisson: float,
) -> Noted:
    """Probability of failure of a table of elements at any multiple of its load."""
    elements = Elements.of(sizes, stresses, layout, FlawModel(model, flaws, shetty, poisson))
    _limit(elements, modulus.size)
    cases = zip(modulus, scale_factor, threshold, load_factor, strict=True)
    found = [elements.risk(m, scale, floor).probability(factor) for m, scale, floor, factor in cases]
    return Noted(found, layout_notes(stresses, layout) + _compression_notes(elements))


@number_function(
    "WEIBULL_COMPONENT_LOAD",
    COMPONENTS,
    [*ELEMENTS, MODULUS, SCALE_FACTOR, FAILURE_PROBABILITY, THRESHOLD, LAYOUT, *MODEL_ARGUMENTS],
    Example((*_PART, 2, 1000, 0.01), 0.21373657, "sqrt(-ln(0.99) / 0.22)"),
    vectorized=("modulus", "scale_factor", "probability", "threshold"),
)
def weibull_component_load(
    sizes: FloatArray,
    stresses: FloatArray,
    modulus: FloatArray,
    scale_factor: FloatArray,
    probability: FloatArray,
    threshold: FloatArray,
    layout: str | None,
    model: str,
    flaws: str,
    shetty: float,
    poisson: float,
) -> Noted:
    """The factor on all stresses at which a table of elements has the given probability of failure."""
    elements = Elements.of(sizes, stresses, layout, FlawModel(model, flaws, shetty, poisson))
    _limit(elements, modulus.size, cost=15 if threshold.any() else 1)
    cases = zip(modulus, scale_factor, threshold, probability, strict=True)
    found = [elements.risk(m, scale, floor).load_factor(p) for m, scale, floor, p in cases]
    notes = layout_notes(stresses, layout) + reliability_notes(probability)
    return Noted(found, notes + _compression_notes(elements))


@row_function(
    "WEIBULL_COMPONENT_SHARES",
    COMPONENTS,
    [*ELEMENTS, MODULUS, THRESHOLD, LAYOUT, *MODEL_ARGUMENTS],
    Example((*_PART, 2), 0.72727273, "0.16 / 0.22", at=(1, 1)),
)
def weibull_component_shares(
    sizes: FloatArray,
    stresses: FloatArray,
    modulus: float,
    threshold: float,
    layout: str | None,
    model: str,
    flaws: str,
    shetty: float,
    poisson: float,
) -> Noted:
    """The share of the risk of rupture, beside each element. It does not depend on the scale factor."""
    shares = (
        Elements.of(sizes, stresses, layout, FlawModel(model, flaws, shetty, poisson))
        .risk(modulus, 1.0, threshold)
        .shares()
    )
    none = ["no element is above the threshold, so there is no risk to share"] if not shares.any() else []
    return Noted(shares, layout_notes(stresses, layout) + none)


@number_function(
    "EFFECTIVE_ELEMENTS",
    COMPONENTS,
    [*ELEMENTS, MODULUS, LAYOUT, GROWTH, *MODEL_ARGUMENTS],
    Example((*_PART, 2), 5.5, "2 x 2 + 6 x 0.5^2"),
    vectorized=("modulus", "n"),
)
def effective_elements(
    sizes: FloatArray,
    stresses: FloatArray,
    modulus: FloatArray,
    layout: str | None,
    n: FloatArray | None,
    model: str,
    flaws: str,
    shetty: float,
    poisson: float,
) -> Noted:
    """Effective volume or area of a table of elements, referred to its peak stress."""
    elements = Elements.of(sizes, stresses, layout, FlawModel(model, flaws, shetty, poisson))
    _limit(elements, modulus.size)
    exponents = np.asarray(modulus if n is None else growth_exponent(modulus, n))
    return Noted([elements.effective_size(m) for m in exponents], layout_notes(stresses, layout))


def _material(
    states: FloatArray, moduli: FloatArray, scales: FloatArray, thresholds: FloatArray | None
) -> AngularMaterial:
    return AngularMaterial.from_tests(states, moduli, scales, 0.0 if thresholds is None else thresholds)


def _untested_notes(material: AngularMaterial, count: int) -> list[str]:
    tested = f"{material.angles[0]:.1f} to {material.angles[-1]:.1f} degrees"
    note = f"{count} of the elements lie outside the tested angles ({tested}); the nearest test is used"
    return [note] if count else []


@fit_function(
    "WEIBULL_MULTIAXIAL",
    COMPONENTS,
    [*ELEMENTS, *TESTS, TARGET, LAYOUT],
    Example(
        ([2, 6], [[200, 200], [100, -100]], *_TESTS), 0.095, "2 x 0.2^2 + 6 x 0.05^2", at="risk of rupture"
    ),
    title="Multiaxial model",
    rows=(*RISK_ROWS, "untested elements", "untested share"),
)
def weibull_multiaxial(
    sizes: FloatArray,
    stresses: FloatArray,
    test_states: FloatArray,
    moduli: FloatArray,
    scale_factors: FloatArray,
    thresholds: FloatArray | None,
    probability: float,
    layout: str | None,
) -> Fit:
    """Probability of failure of a table of elements, with Weibull parameters from several biaxial tests.

    This is an interpretation of the abstract of AD-A112452; the report's text gives no details. The
    parameters depend only on the angle between the principal stresses and the (1,1,1) axis, and are
    interpolated over it. Elements outside the tested angles are counted, with their share of the risk.
    """
    elements, material = (
        Elements.of(sizes, stresses, layout),
        _material(test_states, moduli, scale_factors, thresholds),
    )
    risk, untested = material.risk(elements), material.untested(elements)
    rows, notes = _risk_rows(elements, risk, probability)
    count = int(untested.sum())
    return Fit(
        rows | {"untested elements": count, "untested share": float(risk.shares()[untested].sum())},
        f"parameters interpolated over the angle to (1,1,1); load factor for probability {probability:g}",
        layout_notes(stresses, layout) + _untested_notes(material, count) + notes,
    )


@row_function(
    "WEIBULL_MULTIAXIAL_ELEMENTS",
    COMPONENTS,
    [
        *ELEMENTS,
        *TESTS,
        Choice(
            "result",
            "The share of the risk, or TRUE outside the tested angles.",
            ("share", "untested"),
            default="share",
        ),
        LAYOUT,
    ],
    Example(([2, 6], [[200, 200], [100, -100]], *_TESTS), 0.84210526, "0.08 / 0.095", at=(1, 1)),
)
def weibull_multiaxial_elements(
    sizes: FloatArray,
    stresses: FloatArray,
    test_states: FloatArray,
    moduli: FloatArray,
    scale_factors: FloatArray,
    thresholds: FloatArray | None,
    result: str,
    layout: str | None,
) -> Noted:
    """For each element of WEIBULL_MULTIAXIAL, its share of the risk, or whether its angle is untested."""
    elements, material = (
        Elements.of(sizes, stresses, layout),
        _material(test_states, moduli, scale_factors, thresholds),
    )
    untested = material.untested(elements)
    column = material.risk(elements).shares() if result == "share" else untested
    return Noted(column, layout_notes(stresses, layout) + _untested_notes(material, int(untested.sum())))
