"""C-rings and O-rings compressed across a diameter."""

from brittle_xl.core.stats.weibull_origins import FLAW_KINDS
from brittle_xl.templates.sheet import Book, Content, Template, example_columns
from brittle_xl.templates.strength.specimen_sheet import OUTER_DIAMETER, Dimension, Geometry, specimen_sheet

_DIMENSIONS = (
    OUTER_DIAMETER,
    Dimension("inner_diameter", "inner_diameters", "Inner diameter", ("bore", "inside diameter")),
    Dimension("width", "widths", "Width", ("b", "length"), help="Along the ring's axis."),
)


def _calls(family: str, prefix: str) -> dict[str, tuple[str, ...]]:
    lengths = [f"{prefix}_{dimension.name}" for dimension in _DIMENSIONS]
    return {f'ring_kind="{letter}-ring"': (f"{family}_{letter}_RING", *lengths) for letter in "CO"}


def fixture(book: Book) -> None:
    book.choice(
        "ring_kind",
        "Kind of ring",
        ("C-ring", "O-ring"),
        help="A C-ring tests the outer face, an O-ring the bore.",
    )


def layout(book: Book) -> None:
    specimen_sheet(
        book,
        Geometry(
            _DIMENSIONS,
            fixture,
            _calls("STRESS", "each"),
            _calls("EFFECTIVE", "mean"),
            "the zones of tension",
            FLAW_KINDS,
        ),
    )


def example() -> Content:
    return Content(
        example_columns("ring_specimen"),
        {
            "material": "Sintered alpha silicon carbide",
            "environment": "1200 °C",
            "nominal_outer_diameter": 44.4,
            "nominal_inner_diameter": 35.2,
            "nominal_width": 4.6,
            "part_kind": "entered size",
            "part_size": 5000.0,
        },
        "Gross, Powers, Jadaan and Janosik, NASA TM-4699 (1996), Table V. It gives only the strengths, so"
        " these loads are computed back from them and the nominal dimensions.",
    )


TEMPLATE = Template(
    "ring_specimen",
    "C-rings and O-rings",
    "From the breaking loads of rings cut from tubes to the allowable stress for a part.",
    layout,
    example,
)
