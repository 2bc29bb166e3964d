"""What each call of a template serves: the first page of the report, a check of the model, or neither."""

from collections.abc import Sequence

from brittle_xl.cells.arguments import Choice
from brittle_xl.cells.grid import to_grid
from brittle_xl.functions.registry import lookup
from brittle_xl.workbook.calculate import Calculation, Call
from brittle_xl.workbook.template.tables import place
from brittle_xl.workbook.xlsx.address import Area


def by_use(calculation: Calculation, calls: Sequence[Call]) -> tuple[list[Call], list[Call], list[Call]]:
    """The calls behind the answer, headline and main figure; those that can withhold the verdict; the rest.

    A call that the user has added, on any other sheet, is among the first.
    """

    def places(*names: str) -> list[Area]:
        return [area for name in names if (area := place(calculation.book, name))]

    working = places("template_name", "chart_1") if places("template_name") else []

    def behind(results: Sequence[str], skipped: Sequence[str]) -> list[Call]:
        found = calculation.calls_behind(places(*results), places("problem", *skipped))
        return [call for call in found if not call.name.startswith("BRITTLE_")]

    sheets = {area.sheet for area in working}
    if not sheets or not calculation.status.startswith(("OK", "Caution")):
        return list(calls), [], []
    status = "objections", "cautions"
    first_page = [
        *behind(("answer", "chart_1"), status),
        *(call for call in behind(("headline",), status) if not compares(call)),
        *(call for call in calls if call.sheet not in sheets),
    ]
    checks = behind(status[:1] if places("objections") else status[1:], ())  # format 1 has only cautions
    return first_page, checks, list(calls)


def compares(call: Call) -> bool:
    """Whether it is given several methods at once."""
    function = lookup(call.name)
    given = zip(function.arguments if function else (), call.values, strict=False)
    return any(isinstance(argument, Choice) and len(to_grid(value).cells) > 1 for argument, value in given)
