"""Strengths at several stress rates in; N, B and the allowable stress for a life out."""

from brittle_xl.cells import units
from brittle_xl.templates.lifetime import data_sheets, design_check, scg_charts, scg_sheet
from brittle_xl.templates.lifetime.scg_sheet import DYNAMIC
from brittle_xl.templates.lifetime.specimen import RING_ON_RING, Rig
from brittle_xl.templates.sheet import Book, Content, Template, estimate, example_columns

_RIG = Rig()


def layout(book: Book) -> None:
    book.how_to_use(
        "Enter each specimen's rate and strength or load on Specimens. Rates should span 3 decades.",
        *scg_sheet.STEPS,
    )
    book.unit("stress_unit", "Unit of stress", units.STRESS)
    book.unit("rate_unit", "Unit of stress rate", units.STRESS_RATE)
    design_check.service_inputs(book)
    scg_sheet.details(book, _RIG)
    with book.aside():
        data_sheets.load_rate_unit(book)
    specimens = data_sheets.dynamic_table(book, _RIG)
    data_sheets.inert_table(book, _RIG)
    _RIG.mean_dimensions(book, ("", "inert_"))
    _RIG.size_table(book)

    scg_sheet.call_fit(book, DYNAMIC)
    scg_sheet.call_checks(book, DYNAMIC.any_data)
    service = "design_life", "design_probability", "confidence", "size_ratio", "size_table"
    book.call("stress_bound", "ALLOWABLE_DYNAMIC", *DYNAMIC.data, *service, label="the allowable")
    design_check.verdict(book, "stress_bound")
    scg_charts.rate_chart(book, DYNAMIC, specimens)
    scg_sheet.design_point(book, DYNAMIC, "stress_bound")
    scg_sheet.fit_headlines(book)
    scg_sheet.exponential_headline(book)
    scg_sheet.show_fit(book)
    scg_charts.design_diagrams(book, DYNAMIC)
    with book.aside():
        scg_sheet.show_methods(book, DYNAMIC)
        _as_reported(book)
        title = "Rate over inert strength cubed (1/({stress_unit}²·s))"
        scg_charts.diagnostic_charts(book, DYNAMIC, specimens, title)


def _as_reported(book: Book) -> None:
    strength = estimate("fit", "characteristic strength")
    book.call("inert_rate", "SCG_INERT_RATE", strength, "exponent", "constant", essential=False)
    book.results(
        "As laboratories report it",
        [
            ("N by regression", estimate("fit_regression", "N"), ""),
            ("Its standard deviation", estimate("fit_regression", "N standard deviation"), ""),
            ("D, the strength at 1 {stress_unit}/s", estimate("fit_regression", "D"), "stress_unit"),
            ("Its standard deviation", estimate("fit_regression", "D standard deviation"), "stress_unit"),
            ("Stress rate needed for an inert strength", f"inert_rate/({data_sheets.TO_RATE})", "rate_unit"),
        ],
    )


def example() -> Content:
    return Content(
        example_columns("dynamic_fatigue"),
        {
            "material": "Soda-lime glass plates, ring on ring",
            "service_stress": 2.0,
            "specimen": RING_ON_RING,
            "shape": "square",
            "plate_size": 50.8,
            "load_diameter": 10.03,
            "support_diameter": 32.18,
            "nominal_thickness": 1.5,
            "poisson": 0.22,
        },
        "Gross, Powers, Jadaan and Janosik, NASA TM-4699 (1996), Tables II and III. The inert strengths are"
        " worked out from its loads and thicknesses.",
    )


TEMPLATE = Template(
    "dynamic_fatigue",
    "Dynamic fatigue",
    "From strengths or loads at several stress rates to N, B and the allowable stress for a life.",
    layout,
    example,
)
