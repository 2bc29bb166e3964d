"""Which calls of our functions a result depends on."""

from collections.abc import Iterable, Sequence

from brittle_xl.workbook.engine.addin import Call
from brittle_xl.workbook.engine.recalculation import Recalculation
from brittle_xl.workbook.xlsx.address import Area


def _overlap(one: Area, other: Area) -> bool:
    return (
        one.top <= other.bottom
        and other.top <= one.bottom
        and one.left <= other.right
        and other.left <= one.right
        and one.sheet == other.sheet
    )


def calls_behind(done: Recalculation, results: Iterable[Area], skipped: Sequence[Area]) -> list[Call]:
    """Follow what each formula read, so a branch of IF that was not taken does not count.

    The search stays on the sheets of ``results``, and does not pass through the cells of ``skipped``.
    """
    unread = set(results)
    sheets, seen = {area.sheet for area in unread}, set(unread)
    formulas = {area: formula for formula, area in done.cells.extents.items() if area.sheet in sheets}
    left = {area for area in formulas if not any(_overlap(area, cells) for cells in skipped)}
    calls: list[Call] = []
    while unread:
        cells = unread.pop()
        for area in left & {cells} if cells in formulas else [a for a in left if _overlap(a, cells)]:
            left.remove(area)
            calls += done.calls.get(formulas[area], ())
            unread |= {read for read in done.reads.get(formulas[area], ()) if read.sheet in sheets} - seen
            seen |= unread
    return sorted(calls, key=lambda call: (call.name, call.sheet, call.cell))
