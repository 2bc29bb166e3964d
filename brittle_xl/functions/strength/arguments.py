"""Arguments and notes that the functions for specimens and components share."""

import numpy as np

from brittle_xl.cells.arguments import Block, Choice, Column, Number
from brittle_xl.cells.domains import NON_NEGATIVE, Domain
from brittle_xl.core.arrays import FloatArray
from brittle_xl.core.strength import elements, plates

POISSON_RANGE = Domain(0, 0.5, with_low=True, with_high=True)

GROWTH = Number(
    "n", "Crack growth exponent N, for the size under slow crack growth.", Domain(2), optional=True
)
SCALE_FACTOR = Number("scale_factor", "Material scale factor: the characteristic strength of a unit size.")
POISSON = Number("poisson", "Poisson's ratio.", POISSON_RANGE)
YOUNGS_MODULUS = Number("youngs_modulus", "Young's modulus, in the unit of stress.")
WIDTH = Number("width", "Width of the bar.")
DEPTH = Number("depth", "Depth of the bar, in the direction of the load.")
THICKNESS = Number("thickness", "Thickness of the specimen.")
DIAMETERS = (
    Number("outer_diameter", "Outer diameter."),
    Number("inner_diameter", "Diameter of the bore; 0 for a solid rod.", NON_NEGATIVE),
)
SPANS = (
    Number("span", "Distance between the outer supports."),
    Number("inner_span", "Distance between the loading points; 0 in three-point bending.", NON_NEGATIVE),
)
RING = (
    Number("outer_diameter", "Outer diameter of the ring."),
    Number("inner_diameter", "Inner diameter of the ring."),
    Number("width", "Width of the ring, along its axis."),
)
PLATE = (
    THICKNESS,
    Number("load_diameter", "Diameter of the load ring, or of the piston."),
    Number("support_diameter", "Diameter of the support ring, or of the circle through the balls."),
    Number("plate_size", "Diameter of a disc, or side of a square plate."),
    POISSON,
)
SHAPE = Choice(
    "shape", "A square plate is treated as the disc through its corners.", plates.SHAPES, default="disc"
)

ELEMENT_SIZES = Column("sizes", "Volume of each element, or its area for surface flaws.")
ELEMENT_STRESSES = Block(
    "stresses",
    "A row for each element: 1 to 3 principal stresses, or xx, yy, zz, xy, yz, zx. Tension is positive.",
    (1, 2, 3, 6),
)
LAYOUT = Choice(
    "layout",
    "The columns of stresses, if they differ from the default. plane is xx, yy, xy. The last three choices "
    "give the order of the shear stresses.",
    elements.LAYOUTS,
    optional=True,
)


def layout_notes(stresses: FloatArray, layout: str | None) -> list[str]:
    """Programs list principal stresses in order, so three unsorted columns are probably components."""
    if layout or stresses.shape[1] != 3:
        return []
    left, right = stresses[:, :2], stresses[:, 1:]
    if np.all(left >= right) or np.all(left <= right) or not stresses[:, 2].any():
        return []
    return ['three unsorted columns are read as principal stresses: for xx, yy, xy give layout "plane"']
