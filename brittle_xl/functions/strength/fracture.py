"""Toughness, flaw size and strength, each from the other two."""

from brittle_xl.cells.arguments import Number
from brittle_xl.core.arrays import FloatArray, Floats
from brittle_xl.core.strength import fracture
from brittle_xl.functions.common import SPECIMENS
from brittle_xl.functions.registry import Example, number_function
from brittle_xl.functions.strength.arguments import POISSON_RANGE, YOUNGS_MODULUS

TOUGHNESS = Number("toughness", "Fracture toughness KIc.")
FLAW_SIZE = Number("flaw_size", "Depth or radius c of the flaw; in metres if the toughness is in MPa m^0.5.")
STRESS = Number("stress", "Tensile stress at the flaw.")
Y = Number(
    "y",
    "Y in K = Y stress sqrt(c): about 1.3 for a half-penny surface crack. The lifetime functions call it"
    " geometry, with a default of sqrt(pi) = 1.77.",
)


@number_function(
    "STRESS_FRACTURE",
    SPECIMENS,
    [TOUGHNESS, FLAW_SIZE, Y],
    Example((4, 1e-4, 1.25), 320, "4 / (1.25 x 0.01)"),
    True,
)
def stress_fracture(toughness: FloatArray, flaw_size: FloatArray, y: FloatArray) -> Floats:
    """Strength of a part with a flaw of known size: KIc / (Y sqrt(c))."""
    return fracture.strength(toughness, flaw_size, y)


@number_function(
    "STRESS_FLAW_SIZE", SPECIMENS, [TOUGHNESS, STRESS, Y], Example((4, 320, 1.25), 1e-4, "(4 / 400)^2"), True
)
def stress_flaw_size(toughness: FloatArray, stress: FloatArray, y: FloatArray) -> Floats:
    """Size of the flaw that is critical at a stress: (KIc / (Y stress))^2. MPa and MPa m^0.5 give metres."""
    return fracture.flaw_size(toughness, stress, y)


@number_function(
    "STRESS_INTENSITY", SPECIMENS, [STRESS, FLAW_SIZE, Y], Example((320, 1e-4, 1.25), 4, "400 x 0.01"), True
)
def stress_intensity(stress: FloatArray, flaw_size: FloatArray, y: FloatArray) -> Floats:
    """Stress intensity Y stress sqrt(c). At the breaking stress and its flaw, this is the toughness."""
    return fracture.intensity(stress, flaw_size, y)


@number_function(
    "STRESS_TOUGHNESS",
    SPECIMENS,
    [
        Number("surface_energy", "Effective surface energy; in MJ/m2 if Young's modulus is in MPa."),
        YOUNGS_MODULUS,
        Number(
            "poisson", "Poisson's ratio for plane strain; 0 for plane stress.", POISSON_RANGE, default=0.0
        ),
    ],
    Example((20, 4e11), 4e6, "sqrt(2 x 20 x 4e11), in Pa m^0.5"),
    vectorized=True,
)
def stress_toughness(surface_energy: FloatArray, youngs_modulus: FloatArray, poisson: FloatArray) -> Floats:
    """Fracture toughness from the effective surface energy: sqrt(2 E gamma) (AD-A112452, eq. 1.1)."""
    return fracture.toughness_of_energy(surface_energy, youngs_modulus, poisson)
