"""The time for an edit to show in each template's example, live in LibreOffice Calc."""

import statistics
import tempfile
from pathlib import Path

from brittle_xl.templates.catalogue import all_templates
from brittle_xl.templates.sheet import build
from tests.benchmarks.measure import duration
from tests.benchmarks.sheets import edited
from tests.live.office import Account, uno_python

GOAL = 0.5
HEADINGS = ("Template", "An edit in LibreOffice (goal 0.5 s)")


def rows():
    """The median of three edits, each to a new value, so that no fit is cached."""
    if uno_python() is None:
        yield "all", "not measured: LibreOffice Calc with its Python support is not installed"
        return
    with tempfile.TemporaryDirectory() as folder:
        account = Account(Path(folder))
        account.install()
        with account.calc() as calc:
            for template in all_templates():
                example, path = template.example(), Path(folder, f"{template.name}.xlsx")
                changed = edited(example).columns
                name = next(name for name, column in example.columns.items() if changed[name] is not column)
                path.write_bytes(build(template, example))
                calc.open(path)
                first = example.columns[name][0]
                time = statistics.median(
                    calc.timed_edit(name, first * factor) for factor in (1.01, 1.02, 1.03)
                )
                assert calc.value("status").startswith(("OK", "Caution")), "a sheet that fails is quick"
                yield f"`{template.name}`", duration(time) + (", missed" if time > GOAL else "")
