"""What must be true of every template."""

import functools
import graphlib
import html
import io
import itertools
import re
import zipfile
from dataclasses import replace

import pytest

from brittle_xl.cells.chart import read_chart
from brittle_xl.cells.grid import to_grid
from brittle_xl.functions.registry import lookup
from brittle_xl.templates.catalogue import all_templates
from brittle_xl.templates.sheet import live
from brittle_xl.templates.sheet.build import assemble
from brittle_xl.workbook.calculate import calculate
from brittle_xl.workbook.template.tables import data_tables, place
from brittle_xl.workbook.xlsx.formulas import functions_and_names
from tests.support import ROOT, workbook_differences
from tests.templates.sheets import altered

NEWER_THAN_EXCEL_2016 = (
    r"_xlfn|\b(LET|LAMBDA|XLOOKUP|XMATCH|FILTER|SORT|UNIQUE|SEQUENCE"
    r"|IFS|SWITCH|MAXIFS|MINIFS|TEXTJOIN|CONCAT)\("
)

PASSING = re.compile(r"\b[Pp]asses\b|\bPASS|\bis within\b")
RELEASED_CLASHES = {"proof_stress", "stress_ratio"}
FIRST_SCREEN = 390
"""The points of height that Excel shows on a screen of 1366 by 768 pixels."""

TEXT = r'"(?:[^"]|"")*"'

each_template = pytest.mark.parametrize("template", all_templates(), ids=lambda template: template.name)


def sheet_xml(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return "".join(
            archive.read(name).decode() for name in archive.namelist() if "worksheets/sheet" in name
        )


COMPARISONS_THAT_MAY_FAIL = (
    "method IV has no solution",
    "the anova method needs batches",
    "the data are too few to bound so small a probability",
)
"""A sheet shows a dash for any call that its answer does not need, so such a call could break unseen."""


@each_template
def test_example(template):
    example = template.example()
    calculation = calculate(assemble(template, example))
    content = calculation.to_bytes()
    assert calculation.failures == []
    assert calculation.named("status").startswith(("OK", "Caution"))
    assert calculation.named("template_name") == template.name
    assert calculation.named("format_version") == template.version
    assert len(calculation.calls) <= 40
    refusals = [call.evaluation.error.reason for call in calculation.calls if call.evaluation.error]
    assert [reason for reason in refusals if not reason.startswith(COMPARISONS_THAT_MAY_FAIL)] == []
    assert re.search(r"\(\d{4}\)|NASA|[Ss]imulated", example.source), (
        "credit the data, or say that it is simulated"
    )
    charts = [
        read_chart(to_grid(call.arguments[0])) for call in calculation.calls if call.name == "BRITTLE_CHART"
    ]
    assert charts and not any(chart.is_empty for chart in charts)
    xml = sheet_xml(content)
    assert 't="e"' not in xml
    assert not re.search(NEWER_THAN_EXCEL_2016, xml)
    assert len(calculation.named("answer")) <= 330, "the box for the answer has three lines"
    assert_no_name_hides_a_function(calculation.book)
    assert_rows_can_be_inserted(calculation.book)
    assert_the_main_chart_is_on_the_first_screen(calculation.package)

    shipped = (ROOT / "workbooks" / f"{template.name}.xlsx").read_bytes()
    assert workbook_differences(shipped, content) == [], "run: python -m tests.generate"


def formulas_of(book):
    return {formula.text for sheet in book.sheets.values() for formula in sheet.formulas}


def assert_no_name_hides_a_function(book):
    """In Excel and LibreOffice a defined name hides the add-in's function of that name."""
    clashes = {name for _, name in book.names if lookup(name)}
    called = {name.lower() for text in formulas_of(book) for name in functions_and_names(text)[0]}
    assert clashes <= RELEASED_CLASHES and not clashes & called


def assert_rows_can_be_inserted(book):
    """An array formula forbids it, and a typed range moves away from a row that is inserted above it."""
    tables = data_tables(book)
    assert all(formula.kind == "plain" for table in tables for formula in book.sheets[table.sheet].formulas)
    typed = {name.removeprefix("used_") for _, name in book.names if name.startswith("used_")}
    typed = {name for name in typed if (at := place(book, name)) and at.sheet in {t.sheet for t in tables}}
    read = {name for text in formulas_of(book) for name in functions_and_names(text)[1]}
    assert not read & (typed | {f"{table.name}_block" for table in tables}), "read used_FIELD instead"


def assert_the_main_chart_is_on_the_first_screen(package):
    heights = [float(row.get("ht")) for row in package.tree("xl/worksheets/sheet1.xml").iter("{*}row")]
    bottom = int(package.tree("xl/drawings/drawing1.xml").findtext("*/{*}to/{*}row"))
    assert sum(heights[:bottom]) <= FIRST_SCREEN


class Objection:
    def declare(self, book):
        book.withhold("TRUE", "The model does not fit.")

    def write(self, workbook):
        """It needs no sheet."""


@each_template
def test_no_cell_gives_a_pass_while_the_verdict_is_withheld(template):
    example = template.example()
    calculation = calculate(assemble(template, replace(example, attachments=[Objection()])))
    assert calculation.named("withheld") is True and calculation.status.startswith("Caution.")
    steps = {step.name: step.formula for step in template.book().steps}

    @functools.cache
    def heeds(formula):
        names = functions_and_names(formula)[1]
        return "withheld" in names or any(heeds(steps[name]) for name in names & steps.keys())

    for sheet in calculation.book.sheets.values():
        for formula in (formula for formula in sheet.formulas if not formula.text.startswith('IFERROR("')):
            said = [cell for row in calculation.rows(formula.area) for cell in row if isinstance(cell, str)]
            assert not [text for text in said if PASSING.search(text)]
            if PASSING.search(formula.text):
                assert heeds(formula.text), f"other inputs could give a pass: {formula.text}"


@each_template
def test_empty_sheet_shows_a_prompt_and_no_error(template):
    calculation = calculate(assemble(template))
    assert calculation.named("status").startswith(("Enter", "Fill in"))
    xml = sheet_xml(calculation.to_bytes())
    assert 't="e"' not in xml
    assert_within_excels_limits(xml)


def assert_within_excels_limits(xml):
    for formula in map(html.unescape, set(re.findall(r"<f(?: [^>]*)?>([^<]+)</f>", xml))):
        assert all(len(text) <= 257 for text in re.findall(TEXT, formula)), formula
        bare = re.sub(TEXT, "", formula)
        assert max(itertools.accumulate((c == "(") - (c == ")") for c in bare), default=0) <= 64, formula
        if re.search(r"[A-Z]_[A-Z0-9_]+\(", bare):
            assert len(formula) < 255, f"Repair formulas cannot enter this directly: {formula}"
    for text in re.findall(r'<formula1>([^<]*)| error="([^"]*)', xml):
        assert len(html.unescape("".join(text))) <= 255


@each_template
def test_no_step_depends_on_itself_even_through_a_branch_not_taken(template):
    book = template.book()
    formulas = {step.name: step.formula for step in book.steps}
    formulas["ready"] = "&".join(book.input_faults + book.prompts)
    formulas["withheld"] = "&".join(book.objections)
    for table in book.tables:
        headings = (live(book.heading(item.heading, item.unit)) for item in table.fields)
        formulas[f"{table.name}_area"] = "&".join(headings)
    needs = {name: functions_and_names(formula)[1] for name, formula in formulas.items()}
    needs = {name: {part for area in areas for part in area.split(":")} for name, areas in needs.items()}
    needs |= {f"used_{item.name}": {f"{t.name}_clean"} for t in book.tables for item in t.fields}
    order = list(graphlib.TopologicalSorter(needs).static_order())
    assert order.index(f"{book.tables[0].name}_clean") < order.index("ready")


@each_template
def test_a_pasted_value_out_of_range_is_named_even_if_no_call_reads_it(template):
    columns = template.example().columns
    table, item = [
        (table, item)
        for table in template.book().tables
        for item in table.fields
        if "number" in item.kind and item.domain.low == 0 and item.name in columns
    ][-1]
    calculation = altered(template.name, **{item.name: {2: -5.0}})
    assert calculation.status.startswith(f'Check "{table.title}": {item.heading}, row 2 is -5: it must be')
    assert {row[1] for row in calculation.headline} == {"–"}


def test_no_workbook_is_left_over():
    shipped = {path.stem for path in (ROOT / "workbooks").glob("*.xlsx") if ".calculated" not in path.name}
    assert shipped == {template.name for template in all_templates()} | {"self_test"}
