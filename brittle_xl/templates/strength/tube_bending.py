"""Rods and tubes in three- or four-point bending."""

from brittle_xl.cells.domains import NON_NEGATIVE
from brittle_xl.templates.sheet import Book, Content, Template, example_columns
from brittle_xl.templates.strength.specimen_bending import bend_fixture, direct_fit
from brittle_xl.templates.strength.specimen_sheet import (
    OUTER_DIAMETER,
    Dimension,
    Geometry,
    specimen_sheet,
)

_MEANS = ("mean_outer_diameter", "mean_inner_diameter")

TUBE = Geometry(
    [
        OUTER_DIAMETER,
        Dimension(
            "inner_diameter",
            "inner_diameters",
            "Inner diameter",
            ("bore", "inside diameter"),
            NON_NEGATIVE,
            "0 for a solid rod.",
        ),
    ],
    lambda book: bend_fixture(book, f"PI()/64*({_MEANS[0]}^4-{_MEANS[1]}^4)", _MEANS[0]),
    {"": ("STRESS_TUBE", "each_outer_diameter", "each_inner_diameter", "span", "inner_span")},
    {"": ("EFFECTIVE_TUBE", *_MEANS, "span", "inner_span", "region")},
    "the inner span",
)


def layout(book: Book) -> None:
    specimen_sheet(book, TUBE)
    with book.aside():
        direct_fit(book, "WEIBULL_TUBE", _MEANS)


def example() -> Content:
    return Content(
        example_columns("tube_bending"),
        {
            "material": "99.8% alumina tubes",
            "load_unit": "lbf",
            "length_unit": "in",
            "stress_unit": "psi",
            "nominal_outer_diameter": 0.9998,
            "nominal_inner_diameter": 0.6182,
            "span": 10.0,
            "inner_span": 2.8,
            "part_kind": "entered size",
            "part_size": 1.0,
        },
        "Craft and Filatovs, DTIC AD-A112452 (1981), Tables 4.3 and 4.4, with the report's five rejections.",
    )


TEMPLATE = Template(
    "tube_bending",
    "Rods and tubes in bending",
    "From the breaking loads of bent rods or tubes to the allowable stress for a part.",
    layout,
    example,
)
