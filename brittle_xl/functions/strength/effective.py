"""Effective volumes and areas: the size that, uniformly at the peak stress, is as likely to break."""

from brittle_xl.cells.arguments import Choice, Number
from brittle_xl.cells.results import Noted
from brittle_xl.core.stats.weibull_origins import FLAW_KINDS
from brittle_xl.core.strength import beams, plates, rings, specimen
from brittle_xl.functions.common import MODULUS, SPECIMENS
from brittle_xl.functions.registry import Example, number_function
from brittle_xl.functions.strength.arguments import (
    DEPTH,
    DIAMETERS,
    GROWTH,
    PLATE,
    RING,
    SHAPE,
    SPANS,
    THICKNESS,
    WIDTH,
)
from brittle_xl.functions.strength.flaw_model import SHETTY

FLAWS = Choice("flaws", "Where the flaws lie: this gives a volume or an area.", specimen.FLAWS)
FLAWS_OR_EDGE = Choice("flaws", "Where the flaws lie: this gives a volume, an area or a length.", FLAW_KINDS)
LENGTH = Number("length", "Gauge length.")
REGION = Choice(
    "region", "The whole span, or the gauge between the loading points.", beams.REGIONS, default="span"
)
_PLATE_HELP = "Plate theory counts the greater stress only. For a component, give the name of its model."


@number_function(
    "EFFECTIVE_TENSION_BAR",
    SPECIMENS,
    [FLAWS_OR_EDGE, WIDTH, THICKNESS, LENGTH],
    Example(("surface", 4, 3, 20), 280, "2 (4 + 3) x 20"),
)
def effective_tension_bar(flaws: str, width: float, thickness: float, length: float) -> float:
    """Volume, surface area or edge length of a rectangular gauge section in tension, at any modulus."""
    return beams.TensionBar(width, thickness, length).effective_size(1.0, flaws)


@number_function(
    "EFFECTIVE_TENSION_ROD",
    SPECIMENS,
    [FLAWS, *DIAMETERS, LENGTH],
    Example(("volume", 2, 0, 10), 31.415927, "10 pi"),
)
def effective_tension_rod(flaws: str, outer_diameter: float, inner_diameter: float, length: float) -> float:
    """Volume or surface area, bore included, of a rod or tube in tension, at any modulus."""
    return beams.TensionRod(outer_diameter, inner_diameter, length).effective_size(1.0, flaws)


@number_function(
    "EFFECTIVE_BAR",
    SPECIMENS,
    [MODULUS, FLAWS_OR_EDGE, WIDTH, DEPTH, *SPANS, REGION, GROWTH],
    Example((10, "volume", 4, 3, 40, 20), 11.900826, "b d L (m + 2) / (4 (m + 1)^2) for quarter-point loads"),
)
def effective_bar(
    modulus: float,
    flaws: str,
    width: float,
    depth: float,
    span: float,
    inner_span: float,
    region: str,
    n: float | None,
) -> float:
    """Effective volume, area or edge length of a rectangular bar in three- or four-point bending."""
    return beams.Bar(width, depth, beams.Spans(span, inner_span, region)).effective_size(modulus, flaws, n)


@number_function(
    "EFFECTIVE_TUBE",
    SPECIMENS,
    [MODULUS, FLAWS, *DIAMETERS, *SPANS, REGION, GROWTH],
    Example((2, "volume", 2, 0, 40, 20, "gauge"), 7.8539816, "20 pi / 8: at m = 2, half the second moment"),
)
def effective_tube(
    modulus: float,
    flaws: str,
    outer_diameter: float,
    inner_diameter: float,
    span: float,
    inner_span: float,
    region: str,
    n: float | None,
) -> float:
    """Effective volume or area of a rod or tube in three- or four-point bending.

    The area includes the bore. For the outer surface alone, give an inner diameter of 0.
    """
    tube = beams.Tube(outer_diameter, inner_diameter, beams.Spans(span, inner_span, region))
    return tube.effective_size(modulus, flaws, n)


@number_function(
    "EFFECTIVE_TORSION",
    SPECIMENS,
    [MODULUS, FLAWS, *DIAMETERS, LENGTH, GROWTH],
    Example((8, "volume", 2, 0, 10), 6.2831853, "2 V / (m + 2)"),
)
def effective_torsion(
    modulus: float, flaws: str, outer_diameter: float, inner_diameter: float, length: float, n: float | None
) -> float:
    """Effective volume or area of a rod or tube in torsion, from its tensile principal stress.

    The area includes the bore. For the outer surface alone, give an inner diameter of 0.
    """
    return beams.Torsion(outer_diameter, inner_diameter, length).effective_size(modulus, flaws, n)


@number_function(
    "EFFECTIVE_RING_ON_RING",
    SPECIMENS,
    [
        MODULUS,
        FLAWS,
        *PLATE,
        SHAPE,
        Choice("method", _PLATE_HELP, plates.METHODS + plates.AVERAGING, default=plates.PLATE_THEORY),
        GROWTH,
        SHETTY,
    ],
    Example(
        (2.675, "surface", 1.5, 10.03, 32.18, 50.8, 0.22, "square", "tm-4699"),
        191.0,
        "NASA TM-4699, Table VII",
        tolerance=3e-4,
    ),
)
def effective_ring_on_ring(
    modulus: float,
    flaws: str,
    thickness: float,
    load_diameter: float,
    support_diameter: float,
    plate_size: float,
    poisson: float,
    shape: str,
    method: str,
    n: float | None,
    shetty: float,
) -> Noted:
    """Effective area or volume of a ring-on-ring disc or square plate, inside the support ring.

    Plate theory counts the greater principal stress. Independent action counts both, as WEIBULL_COMPONENT
    does. The method tm-4699 uses that report's approximate eq. 60.
    """
    plate = plates.RingOnRing(
        thickness, load_diameter, support_diameter, plate_size, poisson, shape, method, shetty
    )
    notes = ["eq. 60 understates the stress outside the load ring"] if method == plates.TM_4699 else []
    return Noted(plate.effective_size(modulus, flaws, n), notes)


@number_function(
    "EFFECTIVE_PISTON",
    SPECIMENS,
    [
        MODULUS,
        FLAWS,
        *PLATE,
        Choice("method", _PLATE_HELP, plates.METHODS[:2] + plates.AVERAGING, default=plates.PLATE_THEORY),
        GROWTH,
        SHETTY,
    ],
    Example(
        (1, "surface", 1, 2, 10, 10, 0.25, "independent action"),
        51.239282,
        "virtual work, which gives the integral of the two moments",
    ),
)
def effective_piston(
    modulus: float,
    flaws: str,
    thickness: float,
    load_diameter: float,
    support_diameter: float,
    plate_size: float,
    poisson: float,
    method: str,
    n: float | None,
    shetty: float,
) -> float:
    """Effective area or volume of a disc on three balls under a flat piston, inside the support circle.

    The stress is averaged round each circle, as if the balls were a ring.
    """
    plate = plates.PistonOnThreeBalls(
        thickness, load_diameter, support_diameter, plate_size, poisson, method=method, shetty=shetty
    )
    return plate.effective_size(modulus, flaws, n)


@number_function(
    "EFFECTIVE_C_RING",
    SPECIMENS,
    [MODULUS, FLAWS_OR_EDGE, *RING, GROWTH],
    Example((9.63, "volume", 44.4, 35.2, 4.6), 18.843, "double integration of the stress", tolerance=1e-4),
)
def effective_c_ring(
    modulus: float, flaws: str, outer_diameter: float, inner_diameter: float, width: float, n: float | None
) -> float:
    """Effective volume, area or edge length of a C-ring in compression, by curved-beam theory."""
    return rings.CRing(outer_diameter, inner_diameter, width).effective_size(modulus, flaws, n)


@number_function(
    "EFFECTIVE_O_RING",
    SPECIMENS,
    [MODULUS, FLAWS_OR_EDGE, *RING, GROWTH],
    Example((12.51, "volume", 44.4, 35.2, 4.6), 2.1817, "double integration of the stress", tolerance=1e-4),
)
def effective_o_ring(
    modulus: float, flaws: str, outer_diameter: float, inner_diameter: float, width: float, n: float | None
) -> float:
    """Effective volume, area or edge length of an O-ring in compression, over all four zones of tension."""
    return rings.ORing(outer_diameter, inner_diameter, width).effective_size(modulus, flaws, n)
