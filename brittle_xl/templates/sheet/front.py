"""The first sheet. Its first screen has the answer, the status, the main settings and the main chart."""

import re
from typing import Any

from openpyxl.styles import Alignment

from brittle_xl.templates.sheet import styles
from brittle_xl.templates.sheet.book import DETAILS, Book, Template
from brittle_xl.templates.sheet.charts import ChartData
from brittle_xl.templates.sheet.form import CHART_HEIGHT, COLUMNS, HALF, Form
from brittle_xl.templates.sheet.formulas import quoted
from brittle_xl.templates.sheet.page import area
from brittle_xl.templates.sheet.parts import Graph

TITLE = "Analysis"
_LONGEST_STATUS = 430
_SMALL_LINE = 0.85
_CUT = " ... (in full at the end of this sheet)"
_WITHHELD = " Do not use this until the caution below is settled."


class Front(Form):
    def __init__(self, workbook: Any, template: Template, book: Book) -> None:
        super().__init__(workbook, TITLE, book)
        self.template = template

    def write(self, charts: ChartData) -> None:
        blocks = [block for block in self.book.blocks if not self.book.is_aside(block)]
        main = next((block for block in blocks if isinstance(block, Graph)), None)
        self._top()
        first = len(self.heights) + 1
        self._headline()
        self._settings()
        if main:
            rows = self.fill_to(first, CHART_HEIGHT)
            while sum(self.heights[first - 1 : first + rows - 2]) >= CHART_HEIGHT - 4:
                rows -= 1
            charts.place(main, self.sheet, first, rows, HALF, 1 + HALF)
        self._guide()
        self._record()
        self.results([block for block in blocks if block is not main], charts)
        self._assumptions()
        self.paginate()

    def _top(self) -> None:
        row = self.row(1.7)
        self.value(row, 1, self.template.title, "title", HALF)
        self.value(row, 1 + HALF, self.template.summary, "hint", HALF)
        answer = f'answer&IF(problem="",IF(withheld,{quoted(_WITHHELD)},""),"")'
        self.formula(self.row(2.9), 1, answer, "answer", COLUMNS)
        row = self.row(2.7)
        cut = f"LEFT(status,{_LONGEST_STATUS - len(_CUT)})&{quoted(_CUT)}"
        self.formula(row, 1, f"IF(LEN(status)>{_LONGEST_STATUS},{cut},status)", "status", COLUMNS)
        styles.colour_status(self.sheet, f"$A${row}")

    def _headline(self) -> None:
        for index, (label, _, unit) in enumerate(self.book.headlines, 1):
            row = self.row(0.15 + 0.9 * max(self.lines(label, 1, 2), self.lines(unit, 4, 1, 12)))
            self.formula(row, 1, f"INDEX(headline,{index},1)", "label", 2)
            self.formula(row, 3, f"INDEX(headline,{index},2)", "figure")
            why = quoted(self.book.if_blank[label])
            self.formula(row, 4, f'IF({area(row, 3)}="",{why},INDEX(headline,{index},3)&"")', "unit")
            styles.show_four_figures(self.sheet, area(row, 3))

    def _settings(self) -> None:
        for title, items in self.sections(aside=False):
            self.text(self.row(1.25), 1, title, "section", HALF)
            for item in items:
                self.setting(item, with_help=False)
        if any(self.sections(aside=True)):
            listed = 'MID(changed_settings,3,120)&IF(LEN(changed_settings)>122," ...",".")'
            changed = f'"Set on the sheet {DETAILS}: "&{listed}'
            usual = f'"More settings are on the sheet {DETAILS}."'
            self.formula(self.row(1.8), 1, f'IF(changed_settings="",{usual},{changed})', "help", HALF)

    def _guide(self) -> None:
        steps = [*self.book.instructions, "Type only in the yellow cells."]
        settings = (item for _, items in self.sections(aside=False) for item in items)
        lists = {
            "How to use": [f"{number}. {step}" for number, step in enumerate(steps, 1)],
            "About the settings": [f"{item.label}: {item.help}" for item in settings if item.help],
        }
        self.gap()
        row = self.row(1.2)
        lines = max(sum(self.lines(text, 1, HALF, 9.6) for text in texts) for texts in lists.values())
        self.row(lines * _SMALL_LINE + 0.2)
        for column, (title, texts) in zip((1, 1 + HALF), lists.items(), strict=True):
            self.value(row, column, title if texts else None, "section", HALF)
            self.text(row + 1, column, "\n".join(texts), "list", HALF)

    def _assumptions(self) -> None:
        """Last on the sheet, because there must be room for all that could apply, and for a long status."""
        self.section("Assumptions")
        self.groups.pop()  # they stay with the results above, as most of their room is empty
        stated = ("".join(re.findall(r'"([^"]*)"', formula)) for formula in self.book.assumptions)
        lines = 4 + sum(self.lines(re.sub("[{}]", "", text), 1, COLUMNS, 9.6) for text in stated)
        first = len(self.heights) + 1
        rows = self.fill_to(first, lines * _SMALL_LINE * styles.LINE)
        self.formula(first, 1, f'assumptions&IF(LEN(status)>{_LONGEST_STATUS},CHAR(10)&status,"")', "list")
        self.merge(area(first, 1, rows, COLUMNS))

    def _record(self) -> None:
        self.section("Test record")
        for index, item in enumerate(self.book.record):
            row, column = (len(self.heights), 1 + HALF) if index % 2 else (self.row(), 1)
            self.value(row, column, item.label, "aside" if index % 2 else "text")
            self.input(row, column + 1, item, 3)
            if self.lines(item.label, column, 1) > 1:
                self.heights[-1] = self.sheet.row_dimensions[row].height = 28.0
        source = self.book.content.source
        row = self.row(min(self.lines(source.replace("{", "").replace("}", ""), 2, COLUMNS - 1), 20))
        self.value(row, 1, "Data source", "text")
        self.value(row, 2, source or None, "entry", COLUMNS - 1)
        self.sheet.cell(row, 2).alignment = Alignment("left", "center", wrap_text=True, indent=1)
        self.name("data_source", area(row, 2))
        row = self.row(1.8)
        for column, role in ((1, "Tested by"), (1 + HALF, "Checked by")):
            self.value(row, column, role, "aside" if column > 1 else "text")
            self.cell(row, column + 1, "signature", 3)
