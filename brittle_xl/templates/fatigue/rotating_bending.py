"""The record of a rotating-bending series: how to set the rig, and the stresses and cycles achieved."""

from brittle_xl.core.fatigue.rig import SECONDS
from brittle_xl.templates.fatigue.fatigue_parts import ARIZONA, either, or_else, row_numbers
from brittle_xl.templates.fatigue.rig_inputs import (
    BRIDGE,
    BY_GAUGES,
    BY_PAN,
    TORQUE,
    bridge_names,
    rig_inputs,
)
from brittle_xl.templates.sheet import (
    Book,
    Content,
    Table,
    Template,
    Trace,
    estimate,
    example_columns,
    live,
)
from brittle_xl.templates.sheet.clock_times import warn_of_clock_times

_USED = 'used_specimens_rejection="used"'
_HOLDER = "k_t", "diameter", "holder_outer", "holder_inner"
_LEVER = "arm", "tare", "moment_offset"


def layout(book: Book) -> None:
    book.how_to_use(
        "Choose how the stress is measured, and give the target. Then fill in that part of the"
        " calibration on Details.",
        "Set the rig as the sheet says. After each test, enter its readings and time on the sheet Specimens.",
        "Copy the stresses and cycles from there, as values, to the S-N fatigue or the staircase template.",
    )
    specimens = rig_inputs(book)
    book.let("force_per_stress", "stress_unit_si*length_unit_si^2/force_unit_si")
    book.let("target_amplitude", 'target_stress/IF(stress_kind="range",2,1)')
    _setting(book)
    _reduction(book, specimens)

    book.call("series", "STRESS_SERIES", "bending", "shear", rows=5, essential=False)
    book.let("achieved", 'IFERROR(AVERAGE(bending),"")')
    book.let("off_target", "SUM(IF(ISNUMBER(bending),--(ABS(bending/target_amplitude-1)>tolerance),0))")
    on_ratio = "SUM(IF(ISNUMBER(shear),--(ABS(SQRT(3)*shear*target_ratio/target_amplitude-1)>tolerance),0))"
    book.let("off_ratio", f"IF(ISNUMBER(target_ratio),{on_ratio},SUM(IF(ISNUMBER(shear),--(shear<>0),0)))")
    gauges = either(
        TORQUE,
        "readings of {bending_setting:4} in bending and {torque_setting:4} in torque",
        "a reading of {bending_setting:4}",
    )
    pan = live("a pan load of {pan_setting:4} {force_unit}")
    book.let("setting", f'IFERROR(IF({BY_GAUGES},{gauges},{pan}),"")')
    result = either(
        "ISNUMBER(achieved)",
        " The series achieved an amplitude of {achieved:4} {stress_unit} on average.",
        "",
    )
    book.let("result", f'IFERROR({result},"")')
    book.let("kind_words", 'IF(stress_kind="range","a range of ","")')
    book.answer("For {kind_words}{target_stress:6} {stress_unit}, set {setting}.{result}")
    book.headline("Mean bending stress achieved", "achieved", "stress_unit")
    book.headline("Its coefficient of variation", 'IFERROR(100*INDEX(series,2,4),"")', "%")
    book.headline("Mean ratio achieved, alternating/mean", "INDEX(series,5,2)")
    book.warn(
        "off_target>0",
        "Bending stress is more than {tolerance:%} off target in {off_target} of the tests: analyse them"
        " at the stress achieved.",
    )
    book.warn(
        "off_ratio>0",
        "Shear stress is more than {tolerance:%} off target in {off_ratio} of the tests: check the torque.",
    )
    book.assume("The calibration constants are exact, and the stresses are nominal and elastic.")
    book.assume("The bending stress is fully reversed, and the speed is constant.")
    warn_of_clock_times(book, "used_times", "time_unit", SECONDS)

    _charts(book, specimens)
    settings = (
        ("Bending reading", "bending_setting"),
        ("Torque reading", "torque_setting"),
        ("Pan load ({force_unit})", "pan_setting"),
    )
    book.panel(
        "Setting for the target",
        ("", "Set", "Least", "Most"),
        [
            [
                label,
                *(
                    f'=IF(ISNUMBER({name}),{name}*{factor},"")'
                    for factor in ("1", "(1-tolerance)", "(1+tolerance)")
                ),
            ]
            for label, name in settings[:2]
        ]
        + [[settings[2][0], *(f"={or_else(f'pan_{name}')}" for name in ("setting", "least", "most"))]],
    )
    labels = [
        f"{name} ({{stress_unit}})" for name in ("Bending stress", "Shear stress", "Von Mises mean stress")
    ]
    book.panel(
        "Scatter achieved",
        ("", "Mean", "sd", "sd/mean"),
        [
            [label, *("=" + or_else(f"INDEX(series,{row},{column})") for column in (2, 3, 4))]
            for row, label in enumerate([*labels, "Alternating/mean"], 2)
        ],
    )


def _setting(book: Book) -> None:
    # without torque the holder's constants may be blank, and any values serve
    holder = [
        book.let(f"setup_{name}", f"IF({TORQUE},{name},{spare})")
        for name, spare in zip(_HOLDER, "1110", strict=True)
    ]
    target = "target_amplitude", 'IF(ISNUMBER(target_ratio),target_ratio,"inf")', "k_bgr", "k_grth"
    book.call(
        "outputs",
        "STRESS_RIG_SETUP",
        *target,
        *holder,
        "k_tb",
        "k_bt",
        when=BY_GAUGES,
        label="the calibration",
    )
    for channel, when in ("bending", BY_GAUGES), ("torque", TORQUE):
        output = estimate("outputs", f"{channel} output")
        book.call(
            f"{channel}_setting",
            "STRESS_GAUGE_READING",
            output,
            *bridge_names(channel),
            when=when,
            label=f"the {channel} bridge",
        )
    for name, factor in ("setting", "1"), ("least", "(1-tolerance)"), ("most", "(1+tolerance)"):
        stress = f"target_amplitude*force_per_stress*{factor}"
        book.call(
            f"pan_{name}",
            "STRESS_PAN_LOAD",
            stress,
            "diameter",
            *_LEVER,
            when=BY_PAN,
            label="the pan load",
            essential=name == "setting",
        )


def _reduction(book: Book, specimens: Table) -> None:
    rows = specimens.rows

    def each(name: str, function: str, *arguments: str, when: str = "TRUE") -> None:
        book.call(
            name, function, *arguments, rows=rows, when=f"AND({when},specimens_count>0)", label='"Specimens"'
        )

    book.let("sizes", f'IF({_USED},IF(ISNUMBER(used_diameters),used_diameters,diameter),"")', rows)
    each("bending_outputs", "STRESS_GAUGE", "used_bending_readings", *bridge_names("bending"), when=BY_GAUGES)
    each("torque_outputs", "STRESS_GAUGE", "used_torque_readings", *bridge_names("torque"), when=TORQUE)
    each(
        "gauged",
        "STRESS_RIG_BENDING",
        "bending_outputs",
        "k_bgr",
        "k_grth",
        "torque_outputs",
        "k_tb",
        when=BY_GAUGES,
    )
    holder = "k_t", "sizes", "holder_outer", "holder_inner"
    each(
        "twisted",
        "STRESS_RIG_SHEAR",
        "torque_outputs",
        *holder,
        "bending_outputs",
        "k_tb",
        "k_bt",
        when=TORQUE,
    )
    each("weighed", "STRESS_ROTATING_BEAM", "used_pan_loads", "sizes", *_LEVER, when=BY_PAN)
    # the bending constants were found at the nominal diameter, and stress goes as its inverse cube
    bending = f"IF({BY_GAUGES},gauged*(diameter/sizes)^3,weighed/force_per_stress)"
    book.let("bending", f'IF({_USED},IFERROR({bending},""),"")', rows)
    book.let("shear", f'IF({_USED},IF({TORQUE},twisted,0),"")', rows)
    each("mean_stresses", "STRESS_VON_MISES_MEAN", "shear")
    each("ratios", "STRESS_ALTERNATING_RATIO", "bending", "shear")
    each("cycles", "SN_CYCLES", "used_times", "speed", "time_unit")
    for heading, name in (
        ("Bending stress", "bending"),
        ("Shear stress", "shear"),
        ("Mean stress", "mean_stresses"),
    ):
        specimens.show(heading, name, "stress_unit")
    specimens.show("Alternating/mean", "ratios")
    equivalent_r = 'IFERROR((mean_stresses-bending)/(mean_stresses+bending),"")'
    specimens.show("R", book.let("ratios_r", f'IF({_USED},{equivalent_r},"")', rows))
    specimens.show("Cycles", "cycles")


def _charts(book: Book, specimens: Table) -> None:
    rows, order = specimens.rows, row_numbers("times")
    shear = 'IF(ISNUMBER(target_ratio),100*(mean_stresses*target_ratio/target_amplitude-1),"")'
    book.chart(
        "Stress achieved in each test",
        ("Row of the sheet Specimens", "count"),
        ("Departure from the target (%)", "linear"),
        [
            Trace("Bending", order, "100*(bending/target_amplitude-1)", rows),
            Trace("Shear", order, shear, rows, "open points", 2),
            Trace("Out of tolerance", y="100*tolerance", style="above", colour=1),
            Trace("", y="-100*tolerance", style="below", colour=1),
        ],
    )
    book.chart(
        "Life against the stress achieved",
        ("Cycles", "log"),
        ("Bending stress ({stress_unit})", "linear"),
        [
            Trace("Failures", 'IF(used_outcomes=1,cycles,"")', "bending", rows),
            Trace("Run-outs", 'IF(used_outcomes=1,"",cycles)', "bending", rows, "run-outs", 1),
        ],
    )


def example() -> Content:
    bridges = {"bending": (50.0, 190_000.0, 190.0, 3.23), "torque": (45.0, 250_000.0, 120.0, 2.06)}
    numbers = {
        f"{channel}_{name}": value
        for channel, values in bridges.items()
        for name, value in zip(BRIDGE, values, strict=True)
    }
    numbers |= {"target_stress": 65_000.0, "target_ratio": 0.44, "speed": 1778.0, "diameter": 0.491}
    numbers |= {"youngs_modulus": 30e6, "k_bgr": 1.3081, "k_grth": 0.017, "k_t": 0.8748, "k_tb": 0.0542}
    numbers |= {"k_bt": 0.0645, "holder_outer": 2.0, "holder_inner": 1.3125}
    return Content(
        example_columns("rotating_bending"),
        {
            "material": "Grooved steel (simulated)",
            "stress_unit": "psi",
            "length_unit": "in",
            "force_unit": "lbf",
            **numbers,
        },
        f"Simulated readings, shunts and times. The other constants are those of machine 3 in the {ARIZONA}.",
    )


TEMPLATE = Template(
    "rotating_bending",
    "Rotating-bending test record",
    "How to set the rig for a target stress, and the stresses and cycles achieved.",
    layout,
    example,
)
