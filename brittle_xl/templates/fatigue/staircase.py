"""An up-and-down test, specimen by specimen: the next level, the endurance strength and its allowable."""

from brittle_xl.functions.common import BOUND_CONFIDENCE, FIT_CONFIDENCE
from brittle_xl.functions.fatigue.batches import DIFFERENT
from brittle_xl.templates.fatigue.fatigue_parts import (
    AT_MOST_HALF,
    batches_field,
    counts_field,
    either,
    fatigue_record,
    or_blank,
    row_counts,
    row_numbers,
    sentence,
    show_rows,
)
from brittle_xl.templates.fatigue.load_cycles import LoadCycles, load_unit
from brittle_xl.templates.sheet import (
    Book,
    Content,
    Field,
    Table,
    Template,
    Trace,
    column_of,
    estimate,
    example_columns,
    live,
)

_LEVELS_SHOWN = 8
_LEVELS = 40
_DATA = "amplitudes", "used_outcomes"
_IN_ORDER = "COUNT(used_counts)=0"
_LOADS = LoadCycles()


def layout(book: Book) -> None:
    book.how_to_use(
        "Choose a step near the expected standard deviation, and start near the expected endurance strength.",
        "Enter each test's stress and outcome on the sheet Specimens; the next stress appears beside it.",
        "Plan on 30 specimens. With fewer, state the standard deviation or its largest value, if known.",
    )
    specimens = _inputs(book)
    _LOADS.work(book, specimens)
    book.refuse("mixed_ratios", '"Specimens": the tests differ in R. Keep one R, and reject the other rows.')
    row_counts(book, "row_counts", specimens)
    _next_test(book, specimens)
    book.call("dixon_mood", "STAIRCASE_DIXON_MOOD", *_DATA, "row_counts", essential=False)
    book.call(
        "probit", "STAIRCASE_FIT", *_DATA, "row_counts", "fit_confidence", "used_batches", essential=False
    )
    book.call("levels", "STAIRCASE_LEVELS", *_DATA, "row_counts", rows=_LEVELS, varying=True)
    wanted = *_DATA, "design_probability", "confidence"
    stated = or_blank("known_sd"), or_blank("largest_sd")
    book.call(
        "allowable", "STAIRCASE_ALLOWABLE", *wanted, "", "row_counts", *stated, notes=True, essential=False
    )
    book.call(
        "customary", "STAIRCASE_ALLOWABLE", *wanted, '"customary"', "row_counts", notes=True, essential=False
    )
    book.let("mean_strength", estimate("dixon_mood", "mean"))
    book.let("strength_sd", estimate("dixon_mood", "standard deviation"))
    _answer(book)
    _cautions(book)

    _up_and_down_chart(book, specimens)
    book.results(
        "Lower bounds on the amplitude at {design_probability:%} failure",
        [
            ("Allowable", "allowable", "stress_unit"),
            ("Customary: mean − k sd", "customary", "stress_unit"),
        ],
    )
    measured = (
        'IF(LEFT(customary_notes,12)="in simulated",LEFT(customary_notes,FIND(";",customary_notes)-1),"")'
    )
    book.paragraph("Customary", sentence(book, "customary_confidence", measured), lines=3)
    with book.aside():
        _probability_chart(book)
        in_units = dict.fromkeys(("mean", "standard deviation", "lowest level", "step"), "stress_unit")
        book.show_fit("Probit fit to every specimen", "probit", in_units)
        book.paragraph("Allowable", "allowable_notes")
        working = ("counted", "lowest level", "step", "N", "A", "B", "variance ratio")
        book.results(
            "Dixon-Mood working",
            [
                (row[0].upper() + row[1:], estimate("dixon_mood", row), in_units.get(row, ""))
                for row in working
            ],
        )
        book.paragraph("Notes", "method_notes")
        headings = "Amplitude ({stress_unit})", "Failures", "Run-outs", "i", "n", "i n", "i² n"
        show_rows(book, "Specimens by level", "levels", headings, _LEVELS_SHOWN)


def _inputs(book: Book) -> Table:
    fatigue_record(book)
    load_unit(book)
    _LOADS.settings(book)
    book.number(
        "run_out_cycles",
        "Cycles that count as a run-out",
        help="The life that the allowable is for. It also checks the outcomes.",
        optional=True,
    )
    book.number(
        "design_probability", "Probability of failure", 0.1, AT_MOST_HALF, help="0.1 is one part in ten."
    )
    book.argument(BOUND_CONFIDENCE, "Confidence of the allowable", help="One-sided.")
    for name, label, help in (
        ("known_sd", "Known standard deviation", "Of the endurance amplitude, from earlier tests."),
        (
            "largest_sd",
            "Or its largest possible value",
            "More cautious than a known value. Leave both blank if unsure.",
        ),
    ):
        book.number(name, label, unit="stress_unit", help=help, optional=True)
    book.check(
        "COUNT(known_sd,largest_sd)=2", '"Known standard deviation": give it or its largest value, not both.'
    )
    with book.aside():
        step_help = "In the stresses as entered. If blank, the step used so far."
        book.number("step", "Step", unit="stress_unit", help=step_help, optional=True)
        book.argument(
            FIT_CONFIDENCE, "Confidence of the fit's bounds", name="fit_confidence", help="Two-sided."
        )
    return book.table(
        "specimens",
        "Specimens",
        [
            _LOADS.stress(),
            Field("outcomes", "Outcome", "outcome", aliases=("failed", "status", "result", "event")),
            Field(
                "cycles", "Cycles run", "optional number", aliases=("cycles", "life"), help="for the record."
            ),
            *_LOADS.fields(),
            counts_field(),
            batches_field(),
        ],
        fewest=1,
        help="One specimen a row, in the order tested; or a row for each level and outcome, with its count.",
    )


def _next_test(book: Book, specimens: Table) -> None:
    """In the stresses as they were entered. Totals by level have no last specimen."""
    tests = "used_stresses", "used_outcomes", or_blank("step")
    book.call("next_stress", "STAIRCASE_NEXT", *tests, when=_IN_ORDER, label='"Specimens" and "Step"')
    last = f"INDEX(used_stresses,MAX(ISNUMBER(used_stresses)*({row_numbers('stresses')})))"
    book.let("step_used", f'IFERROR(ABS(next_stress-{last}),"")')
    specimens.show(
        "Next stress",
        'IF(ISNUMBER(used_stresses)*ISNUMBER(step_used),used_stresses+step_used*(1-2*used_outcomes),"")',
        "stress_unit",
    )


def _answer(book: Book) -> None:
    shortest_run_out = 'MIN(IF(used_outcomes=0,used_cycles,""))'
    book.let("tested_life", f"IF(ISNUMBER(run_out_cycles),run_out_cycles,{shortest_run_out})")
    book.let("life_words", either("tested_life>0", "{tested_life:4} cycles", "the run-out life (not stated)"))
    known = live(" This assumes a standard deviation of {known_sd:4} {stress_unit}.")
    capped = live(" This assumes a standard deviation of at most {largest_sd:4} {stress_unit}.")
    book.let("scatter_words", f'IF(ISNUMBER(known_sd),{known},IF(ISNUMBER(largest_sd),{capped},""))')
    _LOADS.describe(book)
    _LOADS.as_recorded(book, "allowable_as_entered", "allowable")
    so_far = either(
        "ISNUMBER(allowable)",
        "With {confidence:%} confidence, at most {design_probability:%} fail within {life_words} at an"
        " amplitude"
        " of {allowable:4} {stress_unit}{allowable_as_entered_words}{ratio_words}.{scatter_words}",
        "There is no allowable yet.",
    )
    book.let("verdict", f'IF(withheld,"There is no verdict: see the status.",IFERROR({so_far},""))')
    book.let(
        "next_words",
        either("ISNUMBER(next_stress)", " Test the next specimen at {next_stress:6} {stress_unit}.", ""),
    )
    book.answer("{verdict}{next_words}")
    book.headline("Allowable endurance strength ({design_probability:%} fail)", "allowable", "stress_unit")
    book.headline("Mean endurance strength (Dixon-Mood)", "mean_strength", "stress_unit")
    book.headline("Its standard deviation (Dixon-Mood)", "strength_sd", "stress_unit")
    book.headline("Stress for the next specimen", "next_stress", "stress_unit", if_blank="rows are totals")
    book.headline("Customary mean − k sd (too often unsafe)", "customary", "stress_unit")
    book.assume("The endurance strength is normal, also below the lowest level tested.")
    book.assume("The standard deviation is {known_sd:4} {stress_unit}, as stated.", "ISNUMBER(known_sd)")
    book.assume(
        "The standard deviation is at most {largest_sd:4} {stress_unit}, as stated.", "ISNUMBER(largest_sd)"
    )
    book.assume("The part has the notch, finish, size and R of the specimens.")


def _cautions(book: Book) -> None:
    def noted(words: str, notes: str = "method_notes") -> str:
        return f'ISNUMBER(FIND("{words}",{notes}))'

    book.let("method_notes", f'IF(ISNUMBER(mean_strength),{estimate("dixon_mood", "notes")},"")')
    book.withhold(
        noted("more scatter than", "allowable_notes"),
        "The tests show more scatter than you stated: raise the standard deviation, or clear it.",
    )
    alike = estimate("probit", "batches p-value")
    book.withhold(
        f"AND(ISNUMBER({alike}),{alike}<{DIFFERENT})", "The batches differ: analyse each one alone."
    )
    book.withhold(noted("not reversed"), "The failures lie below the run-outs: check the outcomes.")
    wrong_side = "IF(used_outcomes=1,used_cycles>run_out_cycles,used_cycles<run_out_cycles)"
    book.withhold(
        f"AND(ISNUMBER(run_out_cycles),SUM(IF(ISNUMBER(used_cycles),--{wrong_side},0))>0)",
        "A run-out stopped short of {run_out_cycles:4} cycles, or a failure came later: check the outcomes.",
    )
    book.warn("NOT(ISNUMBER(allowable))", "No allowable: {allowable_notes}.")
    book.warn(
        noted("order is broken"), "The up-and-down order is broken: check the stresses and their order."
    )
    book.warn(
        noted("steps apart"), "Two consecutive specimens are several steps apart: check their stresses."
    )
    book.warn(
        noted("uneven steps"), "The steps are uneven: use the probit fit on Details in place of Dixon-Mood."
    )
    book.warn(
        "AND(ISNUMBER(allowable),NOT(ISNUMBER(mean_strength)))",
        f"No Dixon-Mood estimates: {{{book.let('method_fault', estimate('dixon_mood', 'notes'))}}}.",
    )
    book.warn(
        f"AND(ISNUMBER(allowable),{noted('under half', 'allowable_notes')})",
        "The step is under half the standard deviation, so the bound may be unsafe: double the step.",
    )
    book.assume(
        "The Dixon-Mood standard deviation is not valid, as its variance ratio is under 0.3. The allowable"
        " does not use it.",
        noted("variance ratio"),
    )


def _up_and_down_chart(book: Book, specimens: Table) -> None:
    order, rows = row_numbers("stresses"), specimens.rows
    next_amplitude = (
        'IF(stress_kind="maximum",IF(one_ratio,next_stress*(1-series_ratio)/2,next_stress-series_mean),'
    )
    next_amplitude += 'next_stress/IF(stress_kind="range",2,1))'
    book.chart(
        "Up-and-down chart",
        ("Row of the sheet Specimens", "count"),
        ("Amplitude ({stress_unit})", "linear"),
        [
            Trace("", order, f'IF({_IN_ORDER},amplitudes,"")', rows, "line", 7),
            Trace("Failed", order, 'IF(used_outcomes=1,amplitudes,"")', rows, "crosses", 1),
            Trace("Run-out", order, 'IF(used_outcomes=1,"",amplitudes)', rows, "open points"),
            Trace(
                "Mean",
                "{0;1}*(MAX(ISNUMBER(used_stresses)*(" + order + "))+1)",
                "mean_strength",
                2,
                "dashed",
                6,
            ),
            Trace(
                "Next", f"MAX(ISNUMBER(used_stresses)*({order}))+1", next_amplitude, style="star", colour=2
            ),
        ],
    )


def _probability_chart(book: Book) -> None:
    failures, run_outs = column_of("levels", 2), column_of("levels", 3)
    line = f"{estimate('probit', 'mean')}+{{-2.326348;2.326348}}*{estimate('probit', 'standard deviation')}"
    book.chart(
        "Normal probability chart",
        ("Amplitude ({stress_unit})", "linear"),
        ("Probability of failure", "normal"),
        [
            Trace(
                "Levels with both outcomes",
                column_of("levels", 1),
                f"{failures}/({failures}+{run_outs})",
                _LEVELS,
            ),
            Trace("Probit fit", line, "{0.01;0.99}", 2, "line"),
            Trace("Allowable", "allowable", "design_probability", style="star", colour=1),
        ],
    )


def example() -> Content:
    return Content(
        example_columns("staircase"),
        {"material": "Steel (simulated)", "step": 20.0, "run_out_cycles": 2.5e6},
        "Simulated: a normal endurance strength with a mean of 400 MPa and a standard deviation of 20 MPa.",
    )


TEMPLATE = Template(
    "staircase",
    "Staircase test",
    "From an up-and-down fatigue test to the endurance strength and its allowable.",
    layout,
    example,
)
