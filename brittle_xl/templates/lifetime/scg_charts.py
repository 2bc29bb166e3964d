"""The charts of the dynamic, static and cyclic fatigue templates."""

from collections.abc import Sequence

from brittle_xl.templates.lifetime.data_sheets import TO_RATE
from brittle_xl.templates.lifetime.design_check import HAS_SERVICE
from brittle_xl.templates.lifetime.scg_sheet import SKIP, Tests
from brittle_xl.templates.sheet import Book, Table, Trace, column_of, estimate, scaled

_POINTS = 15
_ROWS = _POINTS + 1
_PROBABILITIES = (0.01, 0.1, 0.5)
_GREY = 7


def design_diagrams(book: Book, tests: Tests, stress_title: str = "Stress") -> None:
    """Life against stress by probability and by proof ratio, with the service point and the data's limits."""
    axes = (f"{stress_title} ({{stress_unit}})", "log"), ("Life ({life_words})", "log")
    service = Trace(
        "Service", "design_stress", f'IF({HAS_SERVICE},service_life*life_factor,"")', style="star", colour=2
    )
    longer = Trace("Longer than any test", y="longest_test", style="above", colour=_GREY)
    shorter = Trace("Shorter than any test", y="shortest_test", style="below", colour=5)
    book.let("diagram_start", 'IFERROR(MIN(design_life,shortest_test*life_scale)/3,"")')
    book.let("diagram_end", 'IFERROR(MAX(design_life,longest_test*life_scale)*30,"")')

    book.let("two_sided", "2*confidence-1")
    others = ";".join(map(str, _PROBABILITIES))
    book.let("diagram_probabilities", f"IF({{1;0;0;0}}=1,design_probability,{{0;{others}}})", 4)
    names = ["{design_probability:%} fail", *(f"{100 * probability:g}%" for probability in _PROBABILITIES)]
    lines = _lines(book, tests, "probability", "diagram_probabilities", names, "diagram_start")
    book.chart("Design diagram by probability of failure", *axes, [*lines, service, longer, shorter])

    book.let("proof_ratio", 'IFERROR(proof_stress/point_stress,"–")')
    book.let("diagram_ratios", 'IFERROR(ROUNDUP(proof_ratio^{1;0.9;1.1}+1E-9,2),"")', 3)
    names = [f"Ratio {{{book.let(f'diagram_ratio_{i}', f'INDEX(diagram_ratios,{i})')}}}" for i in (1, 2, 3)]
    lines = _lines(book, tests, "proof ratio", "diagram_ratios", names, "design_life/100")
    least = f"MIN({tests.results if tests.dynamic else tests.levels})"
    lower = Trace("Below any test's stress", least, style="left of", colour=_GREY)
    limit = f'IFERROR({estimate("fit", "characteristic strength")}/diagram_ratio_1,"")'
    broken = Trace("Proof breaks most specimens", limit, style="right of", colour=4)
    book.chart(
        "Design diagram by proof ratio: least life after the proof test",
        *axes,
        [*lines, service, lower, broken],
    )


def _lines(
    book: Book, tests: Tests, parameter: str, values: str, names: Sequence[str], start: str
) -> list[Trace]:
    """A line for each value, and the band of the first."""
    span = start, "diagram_end", "two_sided", "size_ratio", str(_POINTS), SKIP
    arguments = (
        *tests.any_data,
        f'"{parameter}"',
        values,
        *span,
        tests.ratios,
        tests.service_ratio,
        "size_table",
        "1",
    )
    table = f"{values}_lines"
    book.call(table, "LIFETIME_DIAGRAM", *arguments, rows=_ROWS, columns=1 + 3 * len(names), essential=False)
    life = scaled(column_of(table, 1), "1/life_scale")
    first, *others = (
        Trace(
            name,
            column_of(table, 2 + 3 * index),
            life,
            _ROWS,
            "dashed" if index else "line",
            (0, 1, 3, 4)[index],
        )
        for index, name in enumerate(names)
    )
    band = [
        Trace(name, column_of(table, column), life, _ROWS, "band")
        for name, column in (("Its {confidence:%} bounds", 3), ("", 4))
    ]
    return [first, *band, *others]


def fitted_line(book: Book, tests: Tests) -> tuple[str, str, str, str]:
    """The columns of the median line and its band over the tested levels, in the units of the calls."""
    arguments = *tests.any_data, "fit_confidence", SKIP, str(_POINTS), tests.ratios
    line = book.call("median_line", "SCG_LINE", *arguments, rows=_ROWS, essential=False)
    return column_of(line, 1), column_of(line, 2), column_of(line, 3), column_of(line, 4)


def line_traces(levels: str, results: Sequence[str]) -> list[Trace]:
    styles = ("Median", "line"), ("Its {fit_confidence:%} band", "band"), ("", "band")
    return [Trace(name, levels, y, _ROWS, style) for (name, style), y in zip(styles, results, strict=True)]


def rate_chart(book: Book, tests: Tests, table: Table) -> None:
    """Strength against stress rate, with the median inert strength."""
    rates, *line = fitted_line(book, tests)
    traces = [
        Trace("Specimens", "stress_rates", tests.results, table.rows),
        *line_traces(scaled(rates, f"1/({TO_RATE})"), line),
        Trace(
            "Median inert strength",
            "IF({1;0}=1,MIN(stress_rates),MAX(stress_rates))",
            'IFERROR({1;1}*MEDIAN(inert_strengths),"")',
            2,
            "dashed",
            1,
        ),
    ]
    axes = ("Stress rate ({rate_unit})", "log"), ("Strength ({stress_unit})", "log")
    book.chart("Strength against stress rate", *axes, traces)


def life_chart(
    book: Book, tests: Tests, table: Table, lives: str, titles: tuple[str, str], scale: str = "1"
) -> None:
    """Life against stress. ``scale`` turns the calls' unit of life into that of the typed ``lives``."""
    stresses, *line = fitted_line(book, tests)
    points = [
        Trace("Failures", tests.levels, f'IF(used_outcomes=1,{lives},"")', table.rows),
        Trace("Run-outs", tests.levels, f'IF(used_outcomes=1,"",{lives})', table.rows, "run-outs", 1),
    ]
    traces = [*points, *line_traces(stresses, [scaled(column, scale) for column in line])]
    book.chart("Life against stress", (titles[0], "log"), (titles[1], "log"), traces)


def _log_mean(column: str) -> str:
    """GEOMEAN may multiply all the values first, which can overflow."""
    return f'EXP(AVERAGE(IF(ISNUMBER({column}),LN({column}),"")))'


def diagnostic_charts(book: Book, tests: Tests, table: Table, reduced_title: str) -> None:
    """The homologous plot, and the curve that method VI minimises. Both need `scg_sheet.show_methods`."""
    ratio, reduced = (
        book.call(
            f"homologous_{quantity}",
            "SCG_HOMOLOGOUS",
            *tests.any_data,
            f'"{quantity}"',
            tests.ratios,
            rows=table.rows,
            essential=False,
        )
        for quantity in ("ratio", "reduced")
    )
    table.show("Stress over inert strength", ratio)
    ends = f"IF({{1;0}}=1,MIN({reduced}),MAX({reduced}))"
    n = estimate("fit_homologous", "N")
    slope = f"1/({n}+1)" if tests.dynamic else f"-1/{n}"
    fitted_ends = f"{_log_mean(ratio)}*({ends}/{_log_mean(reduced)})^({slope})"
    axes = [(reduced, ends, reduced_title), (ratio, fitted_ends, "Stress over inert strength of equal rank")]
    (x, line_x, x_title), (y, line_y, y_title) = axes if tests.dynamic else axes[::-1]
    traces = [Trace("Specimens", x, y, table.rows), Trace("Power law", line_x, line_y, 2, "line", 1)]
    book.chart(
        "Homologous plot: a bend suggests a fatigue limit",
        (x_title, "log"),
        (y_title, "log"),
        traces,
    )

    least = estimate("fit_vi", "N")  # with the span given, the function need not find this N again
    span = (f'IF({least}<1000,{end},"")' for end in (f"1+{least}/2", f"2*{least}-2"))
    arguments = tests.levels, tests.results, tests.failed, tests.test, *span, "31", tests.ratios
    curve = book.call("deviations", "SCG_DEVIATION", *arguments, rows=32, essential=False)
    traces = [
        Trace("Median deviation", column_of(curve, 1), column_of(curve, 2), 32, "line"),
        Trace(
            "Method VI",
            least,
            f'IF(COUNT({curve})>0,MIN({column_of(curve, 2)}),"")',
            style="star",
            colour=1,
        ),
    ]
    book.chart("Median deviation against N", ("Assumed N", "linear"), ("Median deviation", "linear"), traces)
