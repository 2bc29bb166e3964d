"""What a report says, and in which order."""

import re
from collections.abc import Iterable, Iterator, Sequence

from brittle_xl.cells.chart import Chart
from brittle_xl.functions.registry import lookup
from brittle_xl.version import __version__
from brittle_xl.workbook.calculate import Calculation, Call
from brittle_xl.workbook.figures import charts
from brittle_xl.workbook.looks import figures
from brittle_xl.workbook.report.blocks import Block, PrintedTable, Signatures, Text
from brittle_xl.workbook.report.equations import equations, gave_a_result
from brittle_xl.workbook.report.equations.use import by_use, compares
from brittle_xl.workbook.report.free_form import MOST_RESULTS, FreeSheet, results
from brittle_xl.workbook.report.template import RESULT_DIGITS, Forms
from brittle_xl.workbook.summary import display, filled_rows, result_calls
from brittle_xl.workbook.template.tables import place

_DIFFERENCES = "Cells that differ from the stored results"
_BLANKS = re.compile(r"[\d,]+ blank (cell|row)s? skipped")
_WITHHELD = " Do not use this until the caution below is settled."


def contents(calculation: Calculation, name: str, advice: Sequence[str] = ()) -> list[Block]:
    forms = Forms(calculation)
    calls = [call for call in result_calls(calculation) if not call.name.startswith("BRITTLE_")]
    working = [place(calculation.book, key) for key in ("template_name", "chart_1")] if forms.sheets else []
    own = {*forms.sheets, *(table.sheet for table in forms.tables), *(area.sheet for area in working if area)}
    used = {call.sheet for call in calls} | {area.sheet for call in calls for area in call.sources if area}
    free = [FreeSheet(calculation, sheet) for sheet in calculation.book.sheets if sheet in used - own]
    own_results = list(results(calculation, [call for call in calls if call.sheet not in own]))
    main, *others = forms.results or [[]]
    stated = list(_lines(calculation, "assumption_list", "• "))
    drawn: list[Chart] = charts(calculation)
    return [
        Text(forms.title or f"Report on {name}", "title"),
        Text(_origin(calculation, name), "small"),
        *_warnings(calculation, advice),
        *_answer(calculation, forms, free),
        *([] if forms.sheets else _part("Results", own_results)),
        *drawn[:1],
        *_part(
            "Failing cells",
            _listed([[f"{f.sheet}!{f.cell}", f.reason] for f in calculation.failures], (1, 4)),
        ),
        *_part("Assumptions", stated or _notes(calls, own)),
        *_part("Import record", _lines(calculation, "import_record")),
        *_part("Equations", equations(*by_use(calculation, calls))),
        *_part("Test record", forms.test_record() if forms.sheets else ()),
        *_part("Settings", forms.settings_table()),
        *_part("Results", main),
        *_part("Details and comparisons", (block for blocks in others for block in blocks)),
        *_part("Other results", own_results if forms.sheets else ()),
        *_part("Notes", _notes(calls, own) if stated else ()),
        *_part("Other figures", drawn[1:]),
        *_part(_DIFFERENCES, _listed([[str(item)] for item in calculation.differences], (1,))),
        *_part("Data", [*forms.data(), *(block for sheet in free for block in sheet.data())]),
        *([] if forms.sheets else [Signatures()]),
    ]


def _part(title: str, blocks: Iterable[Block]) -> list[Block]:
    listed = list(blocks)
    return [Text(title, "part"), *listed] if listed else []


def _listed(rows: Sequence[Sequence[str]], shares: Sequence[float]) -> Iterator[Block]:
    if rows:
        yield PrintedTable(rows[:MOST_RESULTS], shares=shares)
    if rows[MOST_RESULTS:]:
        yield Text(f"And {len(rows) - MOST_RESULTS:,} more.", "small")


def _lines(calculation: Calculation, name: str, bullet: str = "") -> Iterator[Block]:
    """The rows of a named range of text."""
    for row in filled_rows(calculation.get(name)):
        yield Text(bullet + " ".join(filter(None, map(display, row))), "item")


def _origin(calculation: Calculation, name: str) -> str:
    template, version = calculation.get("template_name"), calculation.get("format_version")
    kind = f" (template {template}, format {version:g})" if isinstance(version, float) and template else ""
    return f"Calculated from {name}{kind} by brittle_xl {__version__}."


def _warnings(calculation: Calculation, advice: Sequence[str]) -> Iterator[Block]:
    """Failures go unmentioned here if a template's own status line has already spoken."""
    if calculation.failures and not calculation.status.startswith("Check"):
        first = calculation.failures[0]
        yield Text(f'Check the part "Failing cells" before using any result. {first}', "status")
    if advice:
        yield Text("Caution. " + "\n".join(advice), "status")
    if calculation.differences:
        first = calculation.differences[0]
        yield Text(f'Check the part "{_DIFFERENCES}" before using any result. {first}', "status")


def _answer(calculation: Calculation, forms: Forms, free: Sequence[FreeSheet]) -> Iterator[Block]:
    if forms.subject:
        yield Text(forms.subject)
    if forms.sheets and isinstance(answer := calculation.get("answer"), str):
        withheld = calculation.get("withheld") is True and calculation.status.startswith("Caution")
        yield Text(answer + _WITHHELD if withheld else answer, "answer")
    if calculation.status:
        yield Text(calculation.status, "status")
    rows = [[figures(cell, RESULT_DIGITS) for cell in row] for row in calculation.headline if row[1] != ""]
    yield PrintedTable(rows, shares=(5, 2, 1.5), bold=[1], right=[1])
    if not forms.sheets:
        if not calculation.calls:
            yield Text("No formula of this workbook calls a brittle_xl function.")
        for sheet in free:
            yield from sheet.header()


def _notes(calls: Sequence[Call], own: set[str]) -> Iterator[Block]:
    """Each note once and in full, with the functions that gave it."""
    notes: dict[str, dict[str, None]] = {}
    for call in calls:
        if call.sheet in own and (compares(call) or not gave_a_result(call)):  # the status names what matters
            continue
        error = call.evaluation.error
        for note in [*([error.reason] if error else []), *call.evaluation.notes]:
            where = "" if call.sheet in own else f" in {call.sheet}!{call.cell}"
            if where or not _BLANKS.fullmatch(note):
                notes.setdefault(note, {})[f"{call.name}{_chosen_method(call)}{where}"] = None
    rows = [
        [", ".join([*list(givers)[:4], "..."] if len(givers) > 4 else givers), note]
        for note, givers in notes.items()
    ]
    yield from _listed(rows, (2, 3))


def _chosen_method(call: Call) -> str:
    """A note on one method or distribution must not be read as a note on the function's others."""
    function = lookup(call.name)
    given = zip(function.arguments if function else (), call.values, strict=False)
    chosen = (value for argument, value in given if argument.name in ("method", "distribution"))
    words = ", ".join(value for value in chosen if isinstance(value, str) and value)
    return f" ({words})" if words else ""
