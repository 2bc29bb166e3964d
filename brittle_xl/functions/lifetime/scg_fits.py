"""The crack growth parameters N and B from dynamic, static and cyclic fatigue tests."""

from dataclasses import replace

import numpy as np

from brittle_xl.cells.arguments import Choice, Column, Number
from brittle_xl.cells.results import Fit
from brittle_xl.core.arrays import BoolArray, FloatArray
from brittle_xl.core.lifetime import tm4699
from brittle_xl.core.lifetime.estimate import settled
from brittle_xl.core.lifetime.programme import Programme
from brittle_xl.core.stats.weibull import Weibull
from brittle_xl.core.strength.specimen import growth_exponent
from brittle_xl.functions.common import CRACK_GROWTH, FAILED, FIT_CONFIDENCE
from brittle_xl.functions.lifetime import scg_data as data
from brittle_xl.functions.lifetime.arguments import MODULUS
from brittle_xl.functions.lifetime.scg_table import DYNAMIC_METHODS, LIFE_METHODS, ROWS, power_law_table
from brittle_xl.functions.registry import Example, fit_function
from brittle_xl.functions.strength.arguments import SCALE_FACTOR

METHOD = Choice("method", "How to fit.", LIFE_METHODS, default="likelihood")


@fit_function(
    "SCG_DYNAMIC",
    CRACK_GROWTH,
    [*data.DYNAMIC_DATA, replace(METHOD, choices=DYNAMIC_METHODS), FIT_CONFIDENCE],
    Example((*data.EXAMPLE_DYNAMIC, data.EXAMPLE_INERT), 18.83163, data.BY_SCIPY, at="N"),
    title="Dynamic fatigue",
    rows=ROWS,
)
def scg_dynamic(
    rates: FloatArray, strengths: FloatArray, inert: FloatArray | None, method: str, confidence: float
) -> Fit:
    """N and B of t = B S^(N-2) stress^-N, from strengths at several constant stress rates.

    The likelihood fits the inert and the dynamic strengths together, and its bounds hold their confidence.
    The regression is that used in ASTM C1368. The median and homologous analyses are program DESIGN's, and
    I to VI are TM-4699's. D is the typical strength at a rate of 1; B needs the inert strengths.
    """
    return power_law_table(Programme.of("dynamic", rates, strengths, None, inert), method, confidence)


@fit_function(
    "SCG_STATIC",
    CRACK_GROWTH,
    [*data.STATIC_DATA, METHOD, FIT_CONFIDENCE],
    Example((*data.EXAMPLE_STATIC, data.EXAMPLE_FAILED, data.EXAMPLE_INERT), 20.43767, data.BY_SCIPY, at="N"),
    title="Static fatigue",
    rows=ROWS,
)
def scg_static(
    stresses: FloatArray,
    times: FloatArray,
    failed: BoolArray,
    inert: FloatArray | None,
    method: str,
    confidence: float,
) -> Fit:
    """N and B of t = B S^(N-2) stress^-N, from times to failure at several constant stresses.

    The methods are those of SCG_DYNAMIC. The likelihood makes full use of run-outs; the ranking methods count
    them in the ranks; the regression and method VI leave them out. D is that of life = D stress^-N.
    """
    return power_law_table(Programme.of("static", stresses, times, failed, inert), method, confidence)


@fit_function(
    "SCG_CYCLIC",
    CRACK_GROWTH,
    [
        *data.CYCLIC_DATA,
        METHOD,
        FIT_CONFIDENCE,
        data.WAVEFORM,
        Number("frequency", "Cycles per unit of time. If it is 1, B counts time in cycles.", default=1.0),
    ],
    Example(
        (*data.EXAMPLE_STATIC, 0.1, data.EXAMPLE_FAILED, data.EXAMPLE_INERT), 5.348332, data.BY_SCIPY, at="B"
    ),
    title="Cyclic fatigue",
    rows=ROWS,
)
def scg_cyclic(
    stresses: FloatArray,
    cycles: FloatArray,
    ratios: FloatArray,
    failed: BoolArray,
    inert: FloatArray | None,
    method: str,
    confidence: float,
    waveform: str,
    frequency: float,
) -> Fit:
    """N and B of the power law from cyclic tests, where cracks grow with time under load, not with cycles.

    Each life is converted to a constant stress by its g-factor, so B can be compared with that of SCG_STATIC.
    A square wave spends half its time at the peak. Where cycling itself does the damage, use SCG_PARIS or
    SCG_WALKER.
    """
    programme = Programme.of(waveform, stresses, cycles, failed, inert, ratios)
    return power_law_table(programme, method, confidence, frequency)


@fit_function(
    "SCG_MATERIAL",
    CRACK_GROWTH,
    [
        data.LEVELS,
        data.RESULTS,
        FAILED,
        Column(
            "sizes",
            "Effective area or volume with crack growth: a column, or one value for all.",
            shared=True,
        ),
        data.TEST,
        MODULUS,
        SCALE_FACTOR,
        Choice(
            "method", "TM-4699's method: I fits the medians, III every failure.", ("iii", "i"), default="iii"
        ),
        data.ANY_RATIOS,
    ],
    Example(
        ([50, 100], [1024, 1], None, 1, "static", 8, 200, "i"), 56.35528, "100^10 / (200^8 ln 2)", at="B_w"
    ),
    title="Material constants",
    rows=("N", "B_w", "size modulus", "specimens", "failures"),
)
def scg_material(
    levels: FloatArray,
    results: FloatArray,
    failed: BoolArray,
    sizes: FloatArray,
    test: str,
    modulus: float,
    scale_factor: float,
    method: str,
    ratios: FloatArray | None,
) -> Fit:
    """N and the material's B_w, from known inert parameters and each specimen's effective size (TM-4699).

    Sizes that differ are handled by eq. 68. They are effective sizes at the size modulus, m N/(N - 2), which
    the EFFECTIVE_ functions give when n is given; the scale factor must be for the same unit of size.
    """
    programme, material = (
        Programme.of(test, levels, results, failed, None, ratios),
        Weibull(modulus, scale_factor),
    )
    estimate = settled(lambda evened: tm4699.material_fit(evened, sizes, material, method == "i"), programme)
    rows = {
        "N": estimate.n,
        "B_w": float(np.exp(np.asarray(estimate.log_b))) or np.inf,
        "size modulus": float(growth_exponent(modulus, estimate.n)),
        "specimens": levels.size,
        "failures": levels.size - programme.run_outs,
    }
    return Fit(rows, f"TM-4699 method {method.upper()}, with effective sizes", estimate.notes)
