"""Explain this cell, on a template."""

from brittle_xl.addin.explain import explanation
from brittle_xl.workbook.xlsx.address import Area, cell_name
from tests.templates.sheets import altered


def test_a_bound_is_not_explained_by_an_estimate_that_only_the_status_reads():
    tests = {
        "test_stresses": [110e3] * 4 + [80e3] * 4,
        "test_cycles": [5100.0, 6200.0, 7000.0, 8300.0, 81e3, 96e3, 110e3, 135e3],
    }
    sheet = altered("cumulative_damage", lives=[], scatters=[], **tests)
    title, _, cells = sheet.book.name_seen_from("Working", "headline").text.rpartition("!")
    headline = Area.parse(title.strip("'"), cells)
    words = explanation(sheet, headline.sheet, cell_name(headline.bottom, headline.left + 1))
    assert sheet.named("allowable_repeats") > 0
    assert "DAMAGE_FROM_SN" in words
    assert "best estimate" not in words
