"""The sheet that keeps what an import matched, ignored and assumed, and the questions that it left open."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from brittle_xl.labfiles.questions import Question
from brittle_xl.templates.sheet.formulas import quoted
from brittle_xl.templates.sheet.page import Page, area
from brittle_xl.templates.sheet.styles import LINE

TITLE = "Import"
ANSWERS = ("right as imported", "corrected on the data sheet")
_NAMED_IN_STATUS = 2
_WIDTH = 100
_LONGEST = 2000
_HELP = (
    "The status is not OK until each question is answered. Choose an answer beside it, after correcting "
    "the data sheet if necessary; or import again, with the Import button or with one of the options "
    "listed."
)


@dataclass(frozen=True)
class Record:
    """An attachment. ``import_record`` names its lines, and ``import_open`` counts the open questions."""

    lines: Sequence[str]
    questions: Sequence[Question] = ()

    def declare(self, book: Any) -> None:
        remedy = f"answer the question on the sheet {TITLE}."
        if len(self.questions) > _NAMED_IN_STATUS:
            book.withhold(
                "import_open>0", f"The import has open questions: answer them on the sheet {TITLE}."
            )
        else:
            for number, question in enumerate(self.questions, 1):
                topic = _literal(question.topic)
                book.withhold(_is_open(number), f"The import is unsure about {topic}: {remedy}")
        for line in dict.fromkeys(line.strip() for line in self.lines if "ASSUMED" in line):
            text = line.partition(" If not,")[0].replace("ASSUMED that", "It is assumed that")
            text = text.removeprefix("ASSUMED: ")
            book.assume(_literal(text[0].upper() + text[1:]))

    def write(self, workbook: Any) -> None:
        page = Page(workbook, TITLE)
        page.widths([_WIDTH, 28])
        page.value(1, 1, "Record of the import", "title")
        page.sheet.row_dimensions[1].height = 29
        row = self._questions(page) if self.questions else 2
        first = row
        for number in range(1, len(self.questions) + 1):
            answer = f'IF({_is_open(number)},"none yet",import_answer_{number})'
            page.formula(row, 1, f'import_question_{number}&" Answer: "&{answer}&"."', "text")
            _fit(page, row, self.questions[number - 1].text + " " * 40)
            row += 1
        for line in self.lines:
            page.value(row, 1, line.strip()[:_LONGEST], "aside" if line.startswith(" ") else "text")
            _fit(page, row, line[:_LONGEST])
            row += 1
        page.name("import_record", area(first, 1, max(1, row - first)))

    def _questions(self, page: Page) -> int:
        page.value(2, 1, _HELP, "help")
        _fit(page, 2, _HELP)
        page.value(3, 1, "Question", "heading")
        page.value(3, 2, "Your answer", "heading")
        row = 4
        for number, question in enumerate(self.questions, 1):
            page.value(row, 1, question.text, "label")
            page.value(row, 2, None, "entry")
            page.offer(area(row, 2), ANSWERS)
            page.name(f"import_question_{number}", area(row, 1))
            page.name(f"import_answer_{number}", area(row, 2))
            _fit(page, row, question.text)
            for row, choice in enumerate(question.choices, row + 1):  # noqa: B020
                page.value(row, 1, f"{choice.label}: {choice.answer}", "hint")
            row += 1
        answers = area(4, 2, row - 4)
        given = "-".join(f"COUNTIF({answers},{quoted(answer)})" for answer in ANSWERS)
        page.value(row, 1, "Questions still open", "label")
        page.formula(row, 2, f"{len(self.questions)}-{given}", "figure")
        page.name("import_open", area(row, 2))
        page.value(row + 2, 1, "What was done", "section", 2)
        return row + 3


def _is_open(number: int) -> str:
    return f"AND({','.join(f'import_answer_{number}<>{quoted(answer)}' for answer in ANSWERS)})"


def _literal(text: str) -> str:
    """Text from a file, safe to stand in a live message."""
    return text[:200].replace("{", "(").replace("}", ")")


def _fit(page: Page, row: int, text: str) -> None:
    page.sheet.row_dimensions[row].height = LINE * (1 + len(text) // _WIDTH) + 2
