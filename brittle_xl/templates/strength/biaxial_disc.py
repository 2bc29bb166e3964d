"""Discs and square plates in biaxial flexure: ring on ring, or piston on three balls."""

from brittle_xl.core.strength import plates
from brittle_xl.core.strength.specimen import FLAWS
from brittle_xl.functions.strength.arguments import POISSON
from brittle_xl.templates.sheet import Book, Content, Template, example_columns
from brittle_xl.templates.strength.specimen_sheet import (
    LENGTH,
    Dimension,
    Geometry,
    specimen_sheet,
    youngs_modulus,
)

_RING, _PISTON = 'loading="ring on ring"', 'loading="piston on three balls"'
_PLATE = ("load_diameter", "support_diameter", "plate_size", "poisson")
_STIFFNESS = 'IF(ISNUMBER(youngs_modulus),youngs_modulus/to_stress,"")'


def fixture(book: Book) -> None:
    book.choice("loading", "Loading", ("ring on ring", "piston on three balls"))
    book.number("load_diameter", "Diameter of load ring or piston", unit=LENGTH)
    book.number("support_diameter", "Diameter of support circle", unit=LENGTH)
    with book.aside():
        book.choice("shape", "Shape of the plate", plates.SHAPES)
        book.number("plate_size", "Plate's diameter or side", unit=LENGTH)
        book.argument(POISSON, "Poisson's ratio", help="About 0.22 for soda-lime glass.")
    book.how_to_use("On the sheet Details, give the plate's shape and size, and Poisson's ratio.")
    book.assume(
        "The plate is a {shape} of {plate_size:4} {length_unit}, with a Poisson's ratio of {poisson:3}."
    )
    youngs_modulus(book, "Optional: it checks the deflection, ring on ring.")
    with book.aside():
        book.choice(
            "size_method",
            "Effective size by",
            plates.METHODS,
            help="Plate theory counts one stress; independent action, both.",
        )
    book.check(f'AND({_PISTON},shape="square")', "the shape: a piston on three balls needs a disc.")
    book.check(
        f'AND({_PISTON},size_method="tm-4699")', "the effective size: tm-4699 is for ring on ring only."
    )
    book.warn(
        'size_method="tm-4699"',
        'The method tm-4699 understates the effective size: for design, choose "plate theory" on Details.',
    )


DISC = Geometry(
    [Dimension("thickness", "thicknesses", "Thickness", ("h", "t"))],
    fixture,
    {
        _RING: ("STRESS_RING_ON_RING", "each_thickness", *_PLATE, "shape", _STIFFNESS),
        _PISTON: ("STRESS_PISTON", "each_thickness", *_PLATE),
    },
    {
        _RING: ("EFFECTIVE_RING_ON_RING", "mean_thickness", *_PLATE, "shape", "size_method"),
        _PISTON: ("EFFECTIVE_PISTON", "mean_thickness", *_PLATE, "size_method"),
    },
    "the support circle",
    FLAWS[::-1],
)


def layout(book: Book) -> None:
    specimen_sheet(book, DISC)
    book.warn(
        'AND(size_method="independent action",part_kind="entered size")',
        "The specimen's size counts both principal stresses: make sure that the entered size does too.",
    )


def example() -> Content:
    return Content(
        example_columns("biaxial_disc"),
        {
            "material": "Soda-lime glass plates",
            "environment": "Inert, room temperature",
            "load_unit": "kN",
            "shape": "square",
            "plate_size": 50.8,
            "load_diameter": 10.03,
            "support_diameter": 32.18,
            "poisson": 0.22,
            "part_kind": "entered size",
            "part_size": 2000.0,
        },
        "Gross, Powers, Jadaan and Janosik, NASA TM-4699 (1996), Table II, with its headings corrected.",
    )


TEMPLATE = Template(
    "biaxial_disc",
    "Biaxial flexure of discs and plates",
    "From the breaking loads of discs or plates to the allowable stress for a part.",
    layout,
    example,
)
