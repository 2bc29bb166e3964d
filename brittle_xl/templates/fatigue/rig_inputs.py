"""What the rotating-bending record asks for: the calibration of strain gauges, or that of a pan."""

from brittle_xl.cells import units
from brittle_xl.cells.domains import ANY, NON_NEGATIVE, Domain
from brittle_xl.core.fatigue.rig import SECONDS
from brittle_xl.templates.fatigue.fatigue_parts import fatigue_record, outcome
from brittle_xl.templates.fatigue.load_cycles import stress_kind
from brittle_xl.templates.sheet import (
    Book,
    Field,
    Table,
)

BY_GAUGES, BY_PAN = 'measured_by="strain gauges"', 'measured_by="pan load"'
TORQUE = f"AND({BY_GAUGES},OR(ISNUMBER(target_ratio),MAX(used_torque_readings)>0))"
BRIDGE = {
    "shunt_reading": "Reading with the shunt",
    "shunt": "Shunt resistor",
    "gauge": "Gauge resistance",
    "factor": "Gauge factor",
}


def _needed(book: Book, when: str, name: str, label: str, unit: str = "", help: str = "") -> None:
    """A positive number that only some rigs need."""
    book.number(name, label, unit=unit, help=help, optional=True)
    book.prompt(f"AND({when},ISBLANK({name}))", f'Fill in "{label}" on the sheet Details.')


def rig_inputs(book: Book) -> Table:
    fatigue_record(book)
    book.choice("measured_by", "Stress is measured by", ("strain gauges", "pan load"))
    book.unit("stress_unit", "Unit of stress", units.STRESS)
    book.unit("length_unit", "Unit of length", units.LENGTH)
    book.number("target_stress", "Target bending stress", unit="stress_unit")
    book.number(
        "target_ratio",
        "Target ratio, alternating/mean",
        help="(1 - R)/(1 + R), with the von Mises stress of the torque as the mean. Blank without torque.",
        optional=True,
    )
    book.number("speed", "Speed", unit="rpm")
    book.number("diameter", "Specimen diameter", unit="length_unit")
    book.choice(
        "time_unit", "Unit of running time", ("minutes", *(unit for unit in SECONDS if unit != "minutes"))
    )
    book.check(
        f"AND({BY_PAN},ISNUMBER(target_ratio))",
        '"Target ratio, alternating/mean": a pan load gives no torque; clear it.',
    )
    with book.aside():
        stress_kind(book, label="The target bending stress is the")
        book.number("tolerance", "Tolerance on the stresses", 0.03, Domain(0, 1))
        _calibration(book)
    return _specimens(book)


def _calibration(book: Book) -> None:
    book.section("Strain gauges: bending")
    _needed(book, BY_GAUGES, "youngs_modulus", "Young's modulus of the holder", "stress_unit")
    book.number("arms", "Active arms of each bridge", 4.0, Domain(0, 4, with_high=True))
    _bridge_inputs(book, "bending", BY_GAUGES)
    _needed(book, BY_GAUGES, "k_bgr", "K BGR", help="Indicated over nominal stress in the groove.")
    _needed(book, BY_GAUGES, "k_grth", "K GR-TH", help="Stress in the holder over that in the groove.")
    book.section("Strain gauges: torque")
    _bridge_inputs(book, "torque", TORQUE)
    _needed(book, TORQUE, "k_t", "K T", help="True over apparent shear in the holder.")
    _needed(book, TORQUE, "holder_outer", "Holder's outer diameter", "length_unit")
    book.number("holder_inner", "Holder's inner diameter", 0.0, NON_NEGATIVE, unit="length_unit")
    book.number("k_tb", "K T/B", 0.0, Domain(-1, 1), help="Cross-talk of torque into bending.")
    book.number("k_bt", "K B/T", 0.0, Domain(-1, 1), help="Cross-talk of bending into torque.")
    book.section("Pan load: moment = offset + arm × (pan load + tare)")
    book.unit("force_unit", "Unit of load", units.FORCE)
    _needed(book, BY_PAN, "arm", "Arm", "length_unit")
    book.number("tare", "Tare", 0.0, ANY, unit="force_unit")
    book.number("moment_offset", "Offset", 0.0, ANY, unit="{force_unit}·{length_unit}")


def _specimens(book: Book) -> Table:
    fields = [
        Field("bending_readings", "Bending reading", "optional number", aliases=("bending",)),
        Field(
            "torque_readings", "Torque reading", "optional number", domain=NON_NEGATIVE, aliases=("torque",)
        ),
        Field(
            "pan_loads",
            "Pan load",
            "optional number",
            unit="force_unit",
            domain=NON_NEGATIVE,
            aliases=("load", "weight"),
        ),
        Field(
            "diameters",
            "Diameter",
            "optional number",
            unit="length_unit",
            help="blank means that on the first sheet.",
        ),
        Field("times", "Running time", unit="time_unit", aliases=("time", "duration")),
        outcome("outcomes"),
    ]
    specimens = book.table(
        "specimens", "Specimens", fields, fewest=0, help="Give the readings or the pan load."
    )
    for when, name, what in (
        (BY_GAUGES, "bending_readings", "bending reading"),
        (TORQUE, "torque_readings", "torque reading"),
        (BY_PAN, "pan_loads", "pan load"),
    ):
        book.check(
            f"AND({when},COUNT(used_{name})<specimens_count)",
            f'"Specimens": a row has no {what}; fill it in, or reject the row.',
        )
    return specimens


def _bridge_inputs(book: Book, channel: str, when: str) -> None:
    for name, label in BRIDGE.items():
        _needed(
            book, when, f"{channel}_{name}", f"{label}, {channel}", "Ω" if name in ("shunt", "gauge") else ""
        )


def bridge_names(channel: str) -> list[str]:
    return [*(f"{channel}_{name}" for name in BRIDGE), "youngs_modulus", "arms"]
