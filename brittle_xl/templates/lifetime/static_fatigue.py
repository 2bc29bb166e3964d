"""Times to failure under constant stress in; N, B and the allowable stress for a life out."""

from dataclasses import replace

from brittle_xl.cells import units
from brittle_xl.templates.lifetime import data_sheets, design_check, scg_charts, scg_sheet
from brittle_xl.templates.lifetime.scg_sheet import STATIC
from brittle_xl.templates.lifetime.specimen import EVEN, Rig, label_fields
from brittle_xl.templates.sheet import Book, Content, Template, example_columns

_RIG = Rig()
_STRESSES = replace(
    data_sheets.STRENGTHS,
    name="stresses",
    heading="Stress",
    aliases=("applied stress", "stress level", "level"),
)


def layout(book: Book) -> None:
    book.how_to_use(
        "Enter each specimen's stress or load, and its time, on Specimens. Mark unbroken ones as run-outs.",
        *scg_sheet.STEPS,
    )
    book.unit("stress_unit", "Unit of stress", units.STRESS)
    data_sheets.time_unit(book)
    design_check.service_inputs(book)
    scg_sheet.details(book, _RIG)
    fields = [_STRESSES, data_sheets.TIMES, data_sheets.OUTCOMES, *_RIG.fields(_STRESSES), *label_fields()]
    specimens = book.table("specimens", "Specimens", fields, fewest=4)
    _RIG.stresses(book, specimens, "test_stresses", "stresses")
    data_sheets.seconds(book, specimens)
    data_sheets.inert_table(book, _RIG)
    _RIG.mean_dimensions(book, ("", "inert_"))
    _RIG.size_table(book)

    scg_sheet.call_fit(book, STATIC)
    scg_sheet.call_checks(book, STATIC.any_data)
    service = "design_life", "design_probability", "confidence", "size_ratio", "size_table"
    book.call("stress_bound", "ALLOWABLE_STATIC", *STATIC.data, *service, label="the allowable")
    design_check.verdict(book, "stress_bound")
    titles = "Stress ({stress_unit})", "Time to failure ({time_words})"
    scg_charts.life_chart(book, STATIC, specimens, "used_times", titles, "1/time_unit_si")
    scg_sheet.design_point(book, STATIC, "stress_bound")
    scg_sheet.fit_headlines(book)
    scg_sheet.exponential_headline(book)
    scg_sheet.show_fit(book)
    scg_charts.design_diagrams(book, STATIC)
    with book.aside():
        scg_sheet.show_methods(book, STATIC)
        scg_charts.diagnostic_charts(book, STATIC, specimens, "Time × inert strength² ({stress_unit}²·s)")


def example() -> Content:
    return Content(
        example_columns("static_fatigue"),
        {"material": "Glass-ceramic bars (simulated)", "service_stress": 16.0, "specimen": EVEN},
        "Simulated: N = 20, B = 20 MPa²·s, and inert strengths with a modulus of 16 and a characteristic"
        " strength of 120 MPa. The tests stop after three days.",
    )


TEMPLATE = Template(
    "static_fatigue",
    "Static fatigue",
    "From lives under constant stress to N, B and the allowable stress for a life.",
    layout,
    example,
)
