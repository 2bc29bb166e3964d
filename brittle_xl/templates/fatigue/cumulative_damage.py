"""Load blocks or a load history: the damage, and the probability of failure by each method."""

from brittle_xl.core.fatigue.damage import METHODS, RULES
from brittle_xl.templates.fatigue.damage_checks import LINE, LOADED, check_damage
from brittle_xl.templates.fatigue.damage_inputs import BLOCKS, FROM_HISTORY, FROM_TESTS, TESTS, damage_inputs
from brittle_xl.templates.fatigue.fatigue_parts import (
    ARIZONA,
    NO_VERDICT,
    chance_in_words,
    either,
    or_blank,
    or_else,
    row_counts,
    row_numbers,
)
from brittle_xl.templates.fatigue.load_cycles import CORRECTED, NOT_STATED, corrected
from brittle_xl.templates.fatigue.sn_checks import judge_model
from brittle_xl.templates.sheet import (
    Book,
    Content,
    Table,
    Template,
    Trace,
    bound,
    column_of,
    estimate,
    example_columns,
    live,
    scaled,
)
from brittle_xl.templates.sheet.book import NO_VALUE
from brittle_xl.templates.sheet.wording import sureness

_HAS_LINE = f"COUNT({','.join(LINE)})=3"
_BLOCKS = "block_cycles", "block_lives"
_SUM = "sum_mean", or_blank("sum_sd")
_TESTED = "test_fitted", "used_test_cycles"
_MOST_BLOCKS, _LEAST_SHARE = 20, 0.3
_UNBOUNDED = "needs S-N tests"
_LEAST_STATED = 9
"""A probability under 10 to minus this power is far beyond any data, so the answer does not state it."""
_MOST_SUMMED = 1000
"""Rows. The time for the cumulative spectrum grows as their square."""


def layout(book: Book) -> None:
    book.how_to_use(
        "Enter the loads: blocks in their order on the sheet Blocks, or a measured history on the sheet"
        " History.",
        "Give the lives: tests on the sheet S-N tests, an S-N line on Details, or a life for each block.",
        "If the cycles have a mean stress, choose a rule for it. Then read the verdict above.",
    )
    blocks, tests = damage_inputs(book)
    _loads(book, blocks)
    _curve(book, tests)
    _damage(book, blocks)
    _answer(book)
    check_damage(book)
    _spectrum_chart(book, blocks, tests)
    with book.aside():
        _probability_chart(book, blocks)
        _comparisons(book, blocks)


def _loads(book: Book, blocks: Table) -> None:
    """Name the amplitude, mean and cycles of each block, from either sheet."""
    rows = blocks.rows
    BLOCKS.work(book, blocks)
    bins = str(rows - 1)
    book.call(
        "counted",
        "DAMAGE_RAINFLOW",
        "used_history",
        bins,
        rows=rows,
        when=FROM_HISTORY,
        notes=True,
        varying=True,
    )
    book.refuse(f"AND({FROM_HISTORY},NOT(ISNUMBER(INDEX(counted,2,1))))", '"History": {counted_notes}')
    for name, column, factor, typed in (
        ("block_amplitudes", 1, "0.5*load_scale", scaled("amplitudes", "load_scale")),
        ("block_means", 2, "load_scale", scaled("cycle_means", "load_scale")),
        ("block_cycles", 3, "repeats", scaled("used_cycles", "repeats")),
    ):
        counted = column_of("counted", column)
        book.let(name, f'IF({FROM_HISTORY},IF(ISNUMBER({counted}),{factor}*{counted},""),{typed})', rows)
    book.refuse(
        f"AND({CORRECTED},COUNT(block_means)=0)",
        '"Blocks": the mean-stress rule needs R or a mean stress for the blocks. Give one, or choose none.',
    )
    corrected(book, "block_stresses", "block_amplitudes", "block_means", rows)
    blocks.show("Amplitude assumed", "block_stresses", "stress_unit")
    blocks.show("Cycles in all", "block_cycles")
    book.assume(
        "The history is counted by the rainflow method, with its residue as half cycles.", FROM_HISTORY
    )
    book.assume("The {counted_notes}.", f'AND({FROM_HISTORY},ISNUMBER(FIND("rounded up",counted_notes)))')
    book.assume("The loads entered are multiplied by {load_scale:4}.", "load_scale<>1")
    book.assume("All the repeats of one block come before the next block.", "repeats<>1")


def _curve(book: Book, tests: Table) -> None:
    """Name the S-N line, as typed or as fitted."""
    TESTS.work(book, tests)
    book.refuse(
        f'AND(test_mixed_ratios,mean_method="{NOT_STATED}")',
        '"S-N tests": the tests differ in R. Choose a mean-stress rule, or keep one R and reject the'
        " other rows.",
    )
    corrected(book, "test_fitted", "test_amplitudes", "test_cycle_means", tests.rows, FROM_TESTS)
    counts = row_counts(book, "test_row_counts", tests, "test_")
    model = "used_test_outcomes", "", "model", counts, TESTS.series(book, tests)
    book.call("curve", "SN_MODEL", *_TESTED, *model, when=FROM_TESTS, label='"S-N tests"')
    judge_model(book, "curve")
    limit = estimate("curve", "endurance limit")
    book.let("tests_have_limit", f"ISNUMBER({limit})")
    for name in "knee_stress", "cutoff":
        book.let(f"{name}_amplitude", f'IF(ISBLANK({name}),"",{name}/IF(line_kind="range",2,1))')
    for name, fitted, typed in (
        ("line_slope", estimate("curve", "slope"), "slope"),
        ("line_stress", f"IF(tests_have_limit,{limit},MAX(test_fitted))", "knee_stress_amplitude"),
        (
            "line_cycles",
            f"10^({estimate('curve', 'intercept')}-line_slope*LOG10(line_stress))",
            "knee_cycles",
        ),
        ("line_scatter", estimate("curve", "scatter"), "scatter"),
    ):
        book.let(name, f'IF({FROM_TESTS},{fitted},IF(ISNUMBER({typed}),{typed},""))')
    no_knee = f"AND({FROM_TESTS},NOT(tests_have_limit))"
    book.let("line_rule", f'IF({no_knee},"no knee",rule)')
    book.let("line_second_slope", f'IF({no_knee},"",{or_blank("second_slope")})')
    book.assume("The tests show no knee, so every block is on the one line.", no_knee)
    book.assume("Below the knee the slope is {second_slope:3}.", "ISNUMBER(line_second_slope)")
    book.assume(
        "Below the knee the rule is: {line_rule}.", f'AND({_HAS_LINE},NOT({no_knee}),line_second_slope="")'
    )
    book.assume(
        "Amplitudes under {cutoff_amplitude:4} {stress_unit} do no damage.",
        f"AND({_HAS_LINE},ISNUMBER(cutoff))",
    )
    book.assume("The S-N data are for R = -1.", f"AND({CORRECTED},{_HAS_LINE},COUNT(test_cycle_means)=0)")
    book.assume("The S-N data already cover the mean stresses, as was stated.", 'mean_method="none"')


def _damage(book: Book, blocks: Table) -> None:
    rows, below = blocks.rows, ("line_rule", "line_second_slope", "cutoff_amplitude")
    book.call(
        "line_lives",
        "DAMAGE_LIFE",
        "block_stresses",
        *LINE,
        *below,
        rows=rows,
        when=_HAS_LINE,
        label="the S-N line",
    )
    book.let("block_lives", f'IF({LOADED},IF(ISNUMBER(used_lives),used_lives,line_lives),"")', rows)
    book.let(
        "block_scatters", f'IF({LOADED},IF(ISNUMBER(used_scatters),used_scatters,line_scatter),"")', rows
    )
    book.call("miner_sum", "DAMAGE_SUM", *_BLOCKS, label='"Blocks"')
    chosen = "block_scatters", "method", *_SUM
    book.let("has_scatter", 'IF(method="random miner",TRUE,COUNT(block_scatters)>0)')
    book.call(
        "by_method",
        "DAMAGE_PROBABILITY",
        *_BLOCKS,
        *chosen,
        when="has_scatter",
        label="the scatter",
        notes=True,
    )
    book.let("failure_probability_notes", "by_method_notes")
    harmful = (
        f"SUM(IF({LOADED},(block_cycles>0)*(block_stresses>0)*(block_stresses>=N(cutoff_amplitude)),0))>0"
    )
    book.let("is_bounded", f'AND({FROM_TESTS},method="equivalent",{harmful})')
    history = "block_stresses", "block_cycles", "used_test_outcomes", "", "MAX(2*confidence-1,0.001)", "model"
    book.call(
        "from_tests",
        "DAMAGE_FROM_SN",
        *_TESTED,
        *history,
        *below,
        "test_row_counts",
        "design_probability",
        when="is_bounded",
        label='"S-N tests"',
    )
    row = "probability of failure"
    book.let("failure_probability", f"IF(is_bounded,{estimate('from_tests', row)},by_method)")
    book.let("probability_bound", f"IFERROR({bound('from_tests', row, 'upper')},1)", when="is_bounded")
    book.let("life_factor", bound("from_tests", "life factor", "lower"), when="is_bounded")
    repeats = "ROUNDDOWN(repeats*life_factor,3-INT(LOG10(repeats*life_factor)))"
    other = f'IF(life_factor="infinite","unlimited","{NO_VALUE}")'
    book.let("allowable_repeats", f"IFERROR({repeats},{other})", when="is_bounded")

    blocks.show("Life assumed", "block_lives", "cycles")
    for heading, column in (
        ("Miner's sum", "damage so far"),
        ("Starting cycles", "starting cycles"),
        ("z", "z after"),
        ("Probability of failure", "probability so far"),
    ):
        name = f"steps_{column.split()[0]}"
        blocks.show(
            heading,
            book.call(name, "DAMAGE_BY_BLOCK", *_BLOCKS, f'"{column}"', *chosen, rows=rows, essential=False),
        )


def _answer(book: Book) -> None:
    book.let("total_cycles", "SUM(block_cycles)")
    book.let("checked_probability", "IF(is_bounded,probability_bound,failure_probability)")
    book.let("too_likely", "IFERROR(AND(has_scatter,checked_probability>design_probability),FALSE)")
    book.let("too_damaged", "IFERROR(AND(ISNUMBER(allowable_sum),miner_sum>allowable_sum),FALSE)")
    chance_in_words(book, "chance_words", "checked_probability")
    remote = f"AND(checked_probability>0,checked_probability<1E-{_LEAST_STATED},NOT(too_likely))"
    verdict = either("OR(too_likely,too_damaged)", "FAILS the check", "passes")
    book.let("check", f'IF(OR(withheld,NOT(OR(has_scatter,ISNUMBER(allowable_sum)))),"",{verdict})')
    sureness(book)
    least = f"10^-{_LEAST_STATED}"
    book.let("estimate_words", f'IF({remote},"below {least}",chance_words)')
    book.let("bound_words", f'IF({remote},"{least}",chance_words)')
    chance = either(
        "is_bounded",
        "{sureness}, the probability of failure is at most {bound_words}.",
        "The probability of failure is {estimate_words}, as a best estimate.",
    )
    no_chance = 'IF(ISNUMBER(allowable_sum),"","Give a scatter to get the probability of failure.")'
    allowed = either("ISNUMBER(allowable_sum)", "The sum allowed is {allowable_sum:3}. ", "")
    ending = either('check=""', "", " For these {total_cycles:4} cycles, the part {check}.")
    words = f"{allowed}&IF(has_scatter,{chance},{no_chance})&IF(withheld,{live(NO_VERDICT)},{ending})"
    book.let("verdict", f'IFERROR(TRIM({words}),"")')
    chance_in_words(book, "sum_words", "miner_sum")
    book.let("sum_text", f'IFERROR(IF(miner_sum<0.0001,sum_words,{live("{miner_sum:4}")}),"")')
    book.answer("Miner's sum is {sum_text}. {verdict}")
    book.let(
        "repeats_allowed",
        'IF(miner_sum>0,repeats*IF(ISNUMBER(allowable_sum),allowable_sum,1)/miner_sum,"unlimited")',
    )
    book.headline("Probability of failure", "failure_probability")
    book.headline("Miner's sum on the median lives", "miner_sum")
    book.headline(
        "Repeats to a Miner's sum of {IF(ISNUMBER(allowable_sum),allowable_sum,1)}", "repeats_allowed"
    )
    book.headline("Upper bound on the probability", "probability_bound", if_blank=_UNBOUNDED)
    book.headline(
        "Allowable repeats ({design_probability:%} fail)",
        f'IF(withheld,"{NO_VALUE}",allowable_repeats)',
        if_blank=_UNBOUNDED,
    )


def _comparisons(book: Book, blocks: Table) -> None:
    chances = []
    for method, label in zip(
        METHODS, ("Equivalent reliability", "Conditional reliability", "Random Miner sum"), strict=True
    ):
        name = f"by_{method.replace(' ', '_')}"
        book.call(
            name, "DAMAGE_PROBABILITY", *_BLOCKS, "block_scatters", f'"{method}"', *_SUM, essential=False
        )
        chances.append((label, name, ""))
    book.results("Probability of failure by each method, on the lives assumed", chances)
    line = (
        ("Slope k", ""),
        ("Amplitude at the knee, or on the line", "stress_unit"),
        ("Median life there", "cycles"),
    )
    rows = [(label, or_else(name, NO_VALUE), unit) for (label, unit), name in zip(line, LINE, strict=True)]
    book.results("The S-N line used", [*rows, ("Scatter", or_else("line_scatter", NO_VALUE), "")])

    sums = [("Miner, on the lives assumed", "miner_sum", "")]
    history = "block_stresses", "block_cycles"
    has_knee = f"AND({_HAS_LINE},OR(tests_have_limit,NOT({FROM_TESTS})))"
    for rule, label in zip(RULES, ("with its knee", "without a knee", "by Haibach's rule"), strict=True):
        name = f"miner_{rule.replace(' ', '_')}"
        book.call(name, "DAMAGE_MINER", *history, *LINE, f'"{rule}"', when=has_knee, essential=False)
        sums.append((f"Miner, on the S-N line {label}", or_else(name, NO_VALUE), ""))
    applied = f"IF({LOADED},IF(block_cycles>0,block_stresses,0),0)"
    book.let("highest_life", f'IFERROR(INDEX(block_lives,MATCH(MAX({applied}),{applied},0)),"")')
    book.call("corten_dolan", "DAMAGE_CORTEN_DOLAN", *history, "highest_life", "exponent", essential=False)
    sums.append(("Corten-Dolan", estimate("corten_dolan", "damage"), ""))
    book.results("Damage by each rule; failure is expected at 1", sums)
    book.results(
        "Corten-Dolan life under this mix of stresses", [("Life", estimate("corten_dolan", "life"), "cycles")]
    )
    highest = estimate("corten_dolan", "highest stress")
    relative = "block_stresses", "exponent", highest, "1", '"no knee"'
    lives = book.call(
        "relative_lives",
        "DAMAGE_LIFE",
        *relative,
        rows=blocks.rows,
        when="ISNUMBER(exponent)",
        essential=False,
    )
    term = f'IF(ISNUMBER({lives}),block_cycles/total_cycles/{lives},IF({lives}="infinite",0,""))'
    blocks.show("Corten-Dolan term", f'IFERROR({term},"")')


def _spectrum_chart(book: Book, blocks: Table, tests: Table) -> None:
    """Many blocks, as from a history, are drawn as a cumulative spectrum, without their smallest cycles."""
    rows = blocks.rows
    book.let("is_spectrum", f"COUNT(block_cycles)>{_MOST_BLOCKS}" if rows <= _MOST_SUMMED else "FALSE")
    book.let("least_drawn", f"IF(is_spectrum,MAX(block_stresses)*{_LEAST_SHARE},0)")
    book.let("applied_words", either("is_spectrum", "Applied, cumulative", "Applied"))
    book.let("tests_words", f'IF({FROM_TESTS},"Tests","")')
    book.let("run_out_words", 'IF(COUNTIF(used_test_outcomes,0)>0,"Run-outs","")')
    drawn = f'IF({LOADED},IF(block_stresses>=least_drawn,block_stresses,""),"")'
    above = 'SUMIF(block_stresses,">="&IF(ISNUMBER(block_stresses),block_stresses,0)*0.999999,block_cycles)'
    applied = f"IF(is_spectrum,{above},block_cycles)" if rows <= _MOST_SUMMED else "block_cycles"
    failures = 'IF(used_test_outcomes=1,used_test_cycles,"")'
    run_outs = 'IF(used_test_outcomes=1,"",used_test_cycles)'
    book.chart(
        "Cycles applied and life at each stress",
        ("Cycles", "log"),
        ("Amplitude ({stress_unit})", "log"),
        [
            Trace("{applied_words}", applied, drawn, rows, "points", 1),
            Trace("Life − 3 sd", "block_lives/10^(3*block_scatters)", drawn, rows, "crosses", 2),
            Trace("Median life", "block_lives", drawn, rows, "open points"),
            Trace("{tests_words}", failures, "test_fitted", tests.rows, "triangles", 3),
            Trace("{run_out_words}", run_outs, "test_fitted", tests.rows, "run-outs", 3, "test_row_counts"),
        ],
    )


def _probability_chart(book: Book, blocks: Table) -> None:
    rows = blocks.rows
    order = row_numbers("cycles")
    book.chart(
        "Probability of failure after each block",
        ("Row of the sheet Blocks", "count"),
        ("Probability of failure", "log"),
        [
            Trace("", order, "steps_probability", rows, "line"),
            Trace("Method: {method}", order, "steps_probability", rows),
            Trace("More than allowed", y="design_probability", style="above", colour=1),
        ],
    )


def example() -> Content:
    return Content(
        example_columns("cumulative_damage"),
        {"material": "AISI 4340 steel, grooved", "stress_unit": "psi", "sum_sd": 0.2, "exponent": 9.0},
        f"{ARIZONA}, section 3.3.3. The exponent d and the scatter of Miner's sum are illustrative.",
    )


TEMPLATE = Template(
    "cumulative_damage",
    "Cumulative damage",
    "From load blocks or a load history, with S-N data, to Miner's sum and the probability of failure.",
    layout,
    example,
)
