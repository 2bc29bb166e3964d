"""Multiaxial stress states, row by row: principal stresses and the deterministic failure criteria."""

from brittle_xl.cells.arguments import Number
from brittle_xl.cells.domains import Domain
from brittle_xl.cells.results import Noted
from brittle_xl.core.arrays import FloatArray
from brittle_xl.core.strength import criteria, multiaxial
from brittle_xl.core.strength.elements import principal_stresses
from brittle_xl.functions.common import COMPONENTS
from brittle_xl.functions.registry import Example, row_function
from brittle_xl.functions.strength.arguments import ELEMENT_STRESSES, LAYOUT, POISSON, layout_notes

STRENGTHS = (
    Number("tensile", "Tensile strength."),
    Number("compressive", "Compressive strength, as a positive number."),
)


def _strength_notes(tensile: float, compressive: float) -> list[str]:
    if tensile > compressive:
        return ["tensile is above compressive, which is unusual for a brittle material; check their order"]
    return []


@row_function(
    "STRESS_PRINCIPAL",
    COMPONENTS,
    [
        ELEMENT_STRESSES,
        Number(
            "which",
            "1 for the greatest, 2 for the middle, 3 for the least.",
            Domain(0, 4, whole=True),
            default=1,
        ),
        LAYOUT,
    ],
    Example(([[80, 20, 0, 40, 0, 0]],), 100, "Mohr's circle: 50 + sqrt(30^2 + 40^2)", at=(1, 1)),
)
def stress_principal(stresses: FloatArray, which: float, layout: str | None) -> FloatArray:
    """A principal stress of each row of stress components."""
    return principal_stresses(stresses, layout)[:, int(which) - 1]


@row_function(
    "STRESS_ANGLE",
    COMPONENTS,
    [ELEMENT_STRESSES, LAYOUT],
    Example(([[100, 0, 0]],), 54.735610, "arccos(1 / sqrt(3))", at=(1, 1)),
)
def stress_angle(stresses: FloatArray, layout: str | None) -> list[float | None]:
    """Angle in degrees between each row's principal stresses and the (1,1,1) axis, for WEIBULL_MULTIAXIAL.

    Equal biaxial tension is at 35.26, simple tension at 54.74 and pure shear at 90. A row without stress
    gives a blank.
    """
    principal = principal_stresses(stresses, layout)
    pairs = zip(multiaxial.angle(principal).tolist(), multiaxial.length(principal).tolist(), strict=True)
    return [angle if length else None for angle, length in pairs]


@row_function(
    "STRESS_COULOMB_MOHR",
    COMPONENTS,
    [ELEMENT_STRESSES, *STRENGTHS, LAYOUT],
    Example(([[100, -500]], 200, 2000), 0.75, "100/200 + 500/2000", at=(1, 1)),
)
def stress_coulomb_mohr(
    stresses: FloatArray, tensile: float, compressive: float, layout: str | None
) -> Noted:
    """Each row's load divided by its failure load, by Coulomb-Mohr (AD-A112452, eq. 1.2). 1 means failure."""
    used = criteria.coulomb_mohr(principal_stresses(stresses, layout), tensile, compressive)
    return Noted(used, layout_notes(stresses, layout) + _strength_notes(tensile, compressive))


@row_function(
    "STRESS_STRAIN_ENERGY",
    COMPONENTS,
    [ELEMENT_STRESSES, *STRENGTHS, POISSON, LAYOUT],
    Example(([[100, -500]], 200, 2000, 0.25), 0.61237244, "sqrt(0.25 + 0.0625 + 0.0625)", at=(1, 1)),
)
def stress_strain_energy(
    stresses: FloatArray, tensile: float, compressive: float, poisson: float, layout: str | None
) -> Noted:
    """Each row's load divided by its failure load, by the modified strain-energy criterion.

    AD-A112452, eq. 1.3. A result of 1 means failure. Under tension with compression, the report found that
    this criterion is an upper bound on the strength, so it is unsafe there. The Coulomb-Mohr criterion agreed
    with the data.
    """
    used = criteria.strain_energy(principal_stresses(stresses, layout), tensile, compressive, poisson)
    return Noted(used, layout_notes(stresses, layout) + _strength_notes(tensile, compressive))
