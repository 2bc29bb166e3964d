"""Rectangular bars in three- or four-point bending."""

from brittle_xl.core.stats.weibull_origins import FLAW_KINDS
from brittle_xl.templates.sheet import Book, Content, Template, example_columns
from brittle_xl.templates.strength.specimen_bending import bend_fixture, direct_fit
from brittle_xl.templates.strength.specimen_sheet import (
    Dimension,
    Geometry,
    specimen_sheet,
)

BAR = Geometry(
    [
        Dimension("width", "widths", "Width", ("b", "breadth")),
        Dimension(
            "depth",
            "depths",
            "Depth",
            ("d", "h", "thickness", "height"),
            help="In the direction of the load.",
        ),
    ],
    lambda book: bend_fixture(book, "mean_width*mean_depth^3/12", "mean_depth"),
    {"": ("STRESS_BAR", "each_width", "each_depth", "span", "inner_span")},
    {"": ("EFFECTIVE_BAR", "mean_width", "mean_depth", "span", "inner_span", "region")},
    "the inner span",
    FLAW_KINDS,
)


def layout(book: Book) -> None:
    specimen_sheet(book, BAR)
    with book.aside():
        direct_fit(book, "WEIBULL_BAR", ("mean_width", "mean_depth"))


def example() -> Content:
    part = {"part_depth": 10.0, "part_width": 25.0, "part_span": 120.0, "part_inner_span": 0.0}
    return Content(
        example_columns("flexure_bar"),
        {
            "material": "Simulated silicon nitride",
            "span": 40.0,
            "inner_span": 20.0,
            "youngs_modulus": 310_000.0,
            "service_stress": 200.0,
            "part_kind": "bent bar",
            **part,
        },
        "Simulated: pores with a modulus of 12 and a scale factor of 850 MPa mm^(3/m), over the whole span.",
    )


TEMPLATE = Template(
    "flexure_bar",
    "Flexure bars",
    "From breaking loads in three- or four-point bending to the allowable stress for a part.",
    layout,
    example,
)
