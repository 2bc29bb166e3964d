"""Fatigue lives at several stresses: the S-N curve, its knee and scatter, and a design check."""

from dataclasses import replace

from brittle_xl.cells.domains import ANY
from brittle_xl.core.fatigue.sn import DISTRIBUTIONS
from brittle_xl.core.fatigue.sn_curve import MODELS
from brittle_xl.functions.common import BOUND_CONFIDENCE, FIT_CONFIDENCE
from brittle_xl.templates.fatigue.fatigue_parts import (
    AT_MOST_HALF,
    NO_VERDICT,
    batches_field,
    counts_field,
    cycles_run,
    either,
    fatigue_record,
    or_blank,
    or_else,
    outcome,
    row_counts,
    show_rows,
)
from brittle_xl.templates.fatigue.load_cycles import (
    CORRECTED,
    NOT_STATED,
    LoadCycles,
    corrected,
    load_unit,
    mean_rule,
)
from brittle_xl.templates.fatigue.sn_checks import judge_model
from brittle_xl.templates.sheet import (
    Book,
    Content,
    Table,
    Template,
    Trace,
    column_of,
    estimate,
    example_columns,
    live,
)
from brittle_xl.templates.sheet.book import NO_VALUE
from brittle_xl.templates.sheet.wording import sureness

_LEVELS_SHOWN = 6
_LEVELS = 30
_POINTS = 15
_LIVES = 21
_DATA = "fitted_stresses", "used_cycles"
_FIT = "used_outcomes", "distribution"
_MODEL = "model", "row_counts"
_AXES = ("Cycles", "log"), ("Amplitude ({stress_unit})", "log")
_SCORES = [i / 4 for i in range(-12, 13)]
_IN_SERVICE = "ISNUMBER(service_stress)"
_LOADS = LoadCycles()


def layout(book: Book) -> None:
    book.how_to_use(
        "Enter each specimen's stress, cycles and outcome on the sheet Specimens. Run-outs count too.",
        "Say whether the stresses are amplitudes, ranges or maxima, and give R. The results are amplitudes.",
        "Give the service stress and the life wanted, check the chart, then read the verdict above.",
    )
    specimens = _inputs(book)
    _stresses(book, specimens)
    book.call("fit", "SN_FIT", *_DATA, *_FIT, "fit_confidence", "", "row_counts", label='"Specimens"')
    book.call("curve", "SN_MODEL", *_DATA, *_FIT, *_MODEL, "series_labels", label='"Specimens"')
    for name, row in (
        ("model_used", "model"),
        ("slope", "slope"),
        ("scatter", "scatter"),
        ("intercept", "intercept"),
        ("endurance_limit", "endurance limit"),
        ("knee_cycles", "knee"),
    ):
        book.let(name, or_else(estimate("curve", row)))
    judge_model(book, "curve")
    _design_check(book)
    points = _main_chart(book, specimens)
    book.results(
        "The S-N curve",
        [
            ("Model", "model_used", ""),
            ("Slope k", "slope", ""),
            ("Endurance limit, median", or_else("endurance_limit", NO_VALUE), "stress_unit"),
            ("Knee", or_else("knee_cycles", NO_VALUE), "cycles"),
            ("Median strength for the life wanted", "median_strength", "stress_unit"),
        ],
    )
    with book.aside():
        _details(book)
        _distributional_chart(book, points)


def _inputs(book: Book) -> Table:
    fatigue_record(book)
    load_unit(book)
    _LOADS.settings(book)
    book.section("Design check")
    book.number("service_stress", "Service stress amplitude", unit="stress_unit", optional=True)
    book.number("design_life", "Life wanted", 1e5, unit="cycles")
    book.number(
        "design_probability",
        "Probability of failure",
        0.01,
        AT_MOST_HALF,
        help="0.01 is one part in a hundred.",
    )
    book.argument(BOUND_CONFIDENCE, "Confidence of the allowables", help="One-sided.")
    with book.aside():
        book.section("Model")
        book.choice(
            "model", "S-N model", MODELS, help="Automatic uses a fatigue limit where the data show one."
        )
        book.choice("distribution", "Distribution of life", DISTRIBUTIONS)
        book.argument(
            FIT_CONFIDENCE, "Confidence of the fit's bounds", name="fit_confidence", help="Two-sided."
        )
        book.section("Tests at several R, or service at another R")
        mean_rule(
            book, "It brings every test to R = -1. With none, tests at different R are pooled as they are."
        )
        book.number("service_mean", "Service mean stress", None, ANY, unit="stress_unit", optional=True)
        book.section("Endurance strength, for the diagram only")
        book.number(
            "endurance_mean",
            "Mean endurance strength",
            unit="stress_unit",
            help="From a staircase test.",
            optional=True,
        )
        book.number("endurance_sd", "Its standard deviation", unit="stress_unit", optional=True)
        book.number("endurance_cycles", "At a life of", 2.5e6, unit="cycles", optional=True)
    book.check(
        f"AND(ISNUMBER(service_mean),NOT({CORRECTED}))",
        '"Service mean stress": choose a mean-stress rule for it on the sheet Details, or clear it.',
    )
    book.prompt(
        f"AND({CORRECTED},{_IN_SERVICE},ISBLANK(service_mean))",
        'Fill in "Service mean stress" on the sheet Details; it is 0 for R = -1.',
    )
    fields = [_LOADS.stress(), cycles_run("cycles"), outcome("outcomes"), *_LOADS.fields()]
    return book.table("specimens", "Specimens", [*fields, counts_field(), batches_field()], fewest=3)


def _stresses(book: Book, specimens: Table) -> None:
    _LOADS.work(book, specimens)
    book.refuse(
        f'AND(mixed_ratios,mean_method="{NOT_STATED}")',
        '"Specimens": the tests differ in R. Keep one R and reject the other rows, or choose a'
        " mean-stress rule on the sheet Details.",
    )
    book.refuse(
        f"AND({CORRECTED},COUNT(cycle_means)=0)",
        '"Specimens": the mean-stress rule needs R or a mean stress.',
    )
    corrected(book, "fitted_stresses", "amplitudes", "cycle_means", specimens.rows)
    corrected(book, "service_amplitude", or_blank("service_stress"), "service_mean", when=_IN_SERVICE)
    specimens.show("Amplitude fitted", "fitted_stresses", "stress_unit")
    row_counts(book, "row_counts", specimens)
    _LOADS.series(book, specimens, "used_batches")
    _LOADS.describe(book)
    book.assume("The service cycles have the same R or mean stress as the tests.", f"NOT({CORRECTED})")
    book.assume(
        "Tests at different R are pooled, with no mean-stress rule.", 'AND(mixed_ratios,mean_method="none")'
    )


def _design_check(book: Book) -> None:
    wanted = "design_probability", "confidence", *_FIT, *_MODEL
    book.call("allowable", "SN_ALLOWABLE", *_DATA, "design_life", *wanted, notes=True, essential=False)
    book.call(
        "allowable_life",
        "SN_ALLOWABLE_LIFE",
        *_DATA,
        "service_amplitude",
        *wanted,
        when=_IN_SERVICE,
        essential=False,
    )
    book.call("median_strength", "SN_STRENGTH", *_DATA, "design_life", "0.5", *_FIT, *_MODEL, essential=False)
    book.let(
        "margin",
        "allowable/service_amplitude-1",
        when=f"AND({_IN_SERVICE},ISNUMBER(allowable),service_amplitude<>0)",
    )

    _LOADS.as_recorded(book, "allowable_as_entered", "allowable")
    book.let("cycle_words", f'IF({CORRECTED}," at R = -1",allowable_as_entered_words&ratio_words)')
    sureness(book)
    bound = either(
        "ISNUMBER(allowable)",
        "{sureness}, at most {design_probability:%} fail within {design_life:4}"
        " cycles at an amplitude of {allowable:4} {stress_unit}{cycle_words}.",
        "These data give no allowable stress.",
    )
    service = " The service stress of {service_stress:4} {stress_unit}"
    verdict = either("margin>=0", f"{service} passes.", f"{service} FAILS the check.")
    book.let("verdict", f'{bound}&IF(withheld,{live(NO_VERDICT)},IF(ISNUMBER(margin),{verdict},""))')
    book.answer("{verdict}")
    book.headline("Allowable stress amplitude for the life wanted", "allowable", "stress_unit")
    book.headline(
        "Allowable life at the service stress", "allowable_life", "cycles", if_blank="no service stress"
    )
    book.headline("Margin on stress", 'IF(ISNUMBER(margin),100*margin,"")', "%")
    book.headline("Slope k", "slope")
    book.headline("Scatter (standard deviation of log10 life)", "scatter")

    book.warn("AND(ISNUMBER(margin),margin<0)", "The service stress is above the allowable: lower it.")
    book.warn(
        "NOT(ISNUMBER(allowable))",
        "There is no allowable: test more specimens, over a wider range of stress.",
    )
    book.warn(
        f"AND({_IN_SERVICE},service_amplitude=0)",
        "The service cycle has no tension, so this rule gives it no damage: check it with the rule fkm.",
    )
    highest, lowest = "MAX(fitted_stresses)", "MIN(fitted_stresses)"
    book.warn(
        f"AND({_IN_SERVICE},service_amplitude>{highest})",
        "The service stress is above the stresses tested: test at that stress.",
    )
    book.warn(
        f"AND(ISNUMBER(allowable),allowable>{highest})",
        "The allowable is above the stresses tested, where the line may not hold: test at that stress.",
    )
    below = f"OR(allowable<{lowest},AND({_IN_SERVICE},service_amplitude<{lowest}))"
    book.assume("The curve is extrapolated below the lowest stress tested.", below)
    limited = 'model_used<>"line"'
    book.assume(
        "The fatigue limit lasts beyond the longest test.", f"AND({limited},design_life>MAX(used_cycles))"
    )
    book.assume(
        "The allowable life is that of the longest test, as no test shows an infinite life.",
        f"AND({limited},ISNUMBER(allowable_life),allowable_life>=0.999*MAX(used_cycles))",
    )
    book.assume("The amplitude is constant, and the part has the notch, finish and size of the specimens.")


def _details(book: Book) -> None:
    tests = *_DATA, "used_outcomes"
    book.call(
        "knee_fit",
        "SN_KNEE",
        *tests,
        "fit_confidence",
        "",
        "distribution",
        "row_counts",
        when='model_used="knee"',
        essential=False,
    )
    book.call(
        "random_limit_fit",
        "SN_RANDOM_LIMIT",
        *tests,
        "fit_confidence",
        "distribution",
        "row_counts",
        when='model_used="random limit"',
        essential=False,
    )
    book.call(
        "line_fit", "SN_FIT", *tests, "", "fit_confidence", '"least squares"', "row_counts", essential=False
    )
    book.call("linearity", "SN_LINEARITY", *_DATA, *_FIT, "row_counts", essential=False)
    book.call("levels", "SN_LEVELS", *tests, "", "row_counts", rows=_LEVELS, varying=True)
    in_units = dict.fromkeys(("reference stress", "endurance limit"), "stress_unit")
    in_units |= dict.fromkeys(("reference life", "knee"), "cycles")
    shown = "slope", "endurance limit", "knee", "scatter", "limit scatter"
    book.show_fit("Line with a knee, if that is the model", "knee_fit", in_units, shown)
    shown = "b0", "b1", "sigma", "mu", "s"
    book.show_fit(
        "Random fatigue limit, if that is the model: ln N = b0 + b1 ln(S − limit)",
        "random_limit_fit",
        in_units,
        shown,
    )
    book.show_fit(
        "One line through all the tests",
        "fit",
        in_units,
        ("slope", "scatter", "modulus", "reference stress", "reference life", "specimens", "failures"),
    )
    book.show_fit("Least squares on the failures, for comparison", "line_fit", rows=("slope", "scatter"))
    checks = [
        ("Evidence for a knee (7 or more shows one)", "curve", "knee evidence"),
        ("Test for a bend in one line", "linearity", "verdict"),
        ("Its p-value", "linearity", "p-value"),
        ("Lack-of-fit p-value", "linearity", "lack of fit p-value"),
        ("Batches alike: p-value", "curve", "batches p-value"),
    ]
    book.results("Checks", [(label, or_else(estimate(*row), NO_VALUE), "") for label, *row in checks])
    headings = "Stress ({stress_unit})", "Specimens", "Failures", "Median life", "Scatter", "− 3 sd", "+ 3 sd"
    show_rows(book, "Each level's own lognormal fit", "levels", headings, _LEVELS_SHOWN)


def _main_chart(book: Book, specimens: Table) -> list[Trace]:
    """A line is drawn by its lives at given stresses, and a curve with a limit the other way round."""
    straight, limited = 'model_used="line"', 'model_used<>"line"'
    wanted = "design_probability", "confidence"
    arguments = *_DATA, *_FIT, *wanted, "service_amplitude", "", *_MODEL
    book.call("band", "SN_BAND", *arguments, rows=_POINTS + 1, when=straight, essential=False)
    shares = "{" + ";".join(f"{i / (_LIVES - 1):g}" for i in range(_LIVES)) + "}"
    shortest = 'MIN(IF(used_outcomes=1,used_cycles,""),design_life)'
    book.let("curve_lives", f"{shortest}*(MAX(used_cycles,design_life)/{shortest})^{shares}", _LIVES)
    equation = live("log N = {intercept:4} − {slope:4} log S")
    book.let("equation", f'IF(model_used="random limit","Median",IFERROR({equation},"Median"))')
    curves = []
    for column, (name, function, asked, style, colour) in enumerate(
        (
            ("{equation}", "SN_STRENGTH", ("0.5",), "line", 0),
            ("{design_probability:%} fail", "SN_STRENGTH", wanted[:1], "dashed", 0),
            ("Its {confidence:%} bound", "SN_ALLOWABLE", wanted, "line", 1),
        ),
        2,
    ):
        along = *_DATA, "curve_lives", *asked, *_FIT, *_MODEL
        y = book.call(
            f"curve_stresses_{column - 1}", function, *along, rows=_LIVES, when=limited, essential=False
        )
        curves += [
            Trace(name, column_of("band", column), column_of("band", 1), _POINTS + 1, style, colour),
            Trace("", "curve_lives", y, _LIVES, style, colour),
        ]
    rows = specimens.rows
    points = [
        Trace("Failures", 'IF(used_outcomes=1,used_cycles,"")', "fitted_stresses", rows),
        Trace(
            "Run-outs",
            'IF(used_outcomes=1,"",used_cycles)',
            "fitted_stresses",
            rows,
            "run-outs",
            3,
            counts="row_counts",
        ),
    ]
    knee = either('model_used="knee"', "Knee, {endurance_limit:4} {stress_unit}", "")
    book.let("knee_name", f'IFERROR({knee},"")')
    marks = [
        Trace(
            "{knee_name}",
            'IF(model_used="knee",knee_cycles,"")',
            "endurance_limit",
            style="star",  # a small marker would be hidden by the failures
            colour=4,
        ),
        Trace("Service", "design_life", "service_amplitude", style="star", colour=2),
    ]
    book.chart("S-N diagram", *_AXES, [*points, *curves, *marks])
    return [*points, replace(curves[0], name="Median"), curves[1]]


def _distributional_chart(book: Book, points: list[Trace]) -> None:
    scores = "{" + ";".join(map(str, _SCORES)) + "}"
    bell, count = f"EXP(-({scores}^2)/2)", len(_SCORES)
    height = "(MAX(fitted_stresses)/MIN(fitted_stresses))^0.12"
    bells = [
        Trace(
            "Life at each level" if row == 2 else "",
            f"INDEX(levels,{row},4)*10^({scores}*INDEX(levels,{row},5))",
            f"INDEX(levels,{row},1)*({height})^{bell}",
            count,
            "line",
            2,
        )
        for row in range(2, 2 + _LEVELS_SHOWN)
    ]
    envelope = [
        Trace(name, column_of("levels", column), column_of("levels", 1), _LEVELS, "dashed", 7)
        for name, column in (("± 3 sd", 6), ("", 7))
    ]
    strength = f'IF(COUNT(endurance_mean,endurance_sd)=2,endurance_mean+{scores}*endurance_sd,"")'
    endurance = Trace("Endurance strength", f"endurance_cycles*2^{bell}", strength, count, "line", 1)
    book.chart("Distributional S-N diagram", *_AXES, [*points, *envelope, *bells, endurance])


def example() -> Content:
    settings = {"service_stress": 300.0, "endurance_mean": 232.0, "endurance_sd": 12.0}
    return Content(
        example_columns("sn_fatigue"),
        {"material": "Grooved steel (simulated)", **settings},
        "Simulated: lognormal lives with a slope of 6, a scatter of 0.15 and a median of a million cycles"
        " at 280 MPa, stopped at 1.2 million cycles.",
    )


TEMPLATE = Template(
    "sn_fatigue",
    "S-N fatigue",
    "From lives at several stresses to the S-N curve, the allowable stress and the life.",
    layout,
    example,
)
