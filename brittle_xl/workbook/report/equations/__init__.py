"""The equations that a workbook's calls used, with their symbols and references.

Each field has a TOML file of methods. A method names the ``functions`` that use it, as patterns. It may be
limited to calls whose options, method or notes match ``when``, or do not match ``unless``. In its text,
``_{...}`` is a subscript and ``^{...}`` a superscript. ``[key]`` cites one of its references.
"""

import re
import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache
from itertools import zip_longest
from pathlib import Path
from typing import Any

from brittle_xl.cells.arguments import Choice
from brittle_xl.cells.grid import to_grid
from brittle_xl.functions.registry import lookup
from brittle_xl.workbook.calculate import Call
from brittle_xl.workbook.report.blocks import Block, Text
from brittle_xl.workbook.summary import filled_rows, fit_parts, kind_of

_FIELDS = ("strength", "weibull", "lifetime", "fatigue", "checks")


@dataclass(frozen=True, eq=False)
class Method:
    title: str
    functions: Sequence[str]
    equations: Sequence[str]
    symbols: str = ""
    references: Sequence[str] = ()
    when: str = ""
    unless: str = ""

    def serves(self, function: str) -> bool:
        return any(fnmatchcase(function, pattern) for pattern in self.functions)

    def applies(self, function: str, context: str) -> bool:
        excluded = self.unless and re.search(self.unless, context, re.IGNORECASE)
        return self.serves(function) and not excluded and bool(re.search(self.when, context, re.IGNORECASE))


def _read(name: str) -> dict[str, Any]:
    return tomllib.loads((Path(__file__).parent / f"{name}.toml").read_text(encoding="utf-8"))


@cache
def methods() -> list[Method]:
    return [Method(**entry) for field in _FIELDS for entry in _read(field)["method"]]


@cache
def references() -> dict[str, str]:
    return _read("references")


def context(call: Call) -> str:
    """What tells a call's method, as "NAME; option=choice; given=argument; method; note;".

    "one=origins" marks a column of origins that names only one.
    """
    function = lookup(call.name)
    words = [call.name]
    for argument, value in zip_longest(function.arguments if function else (), call.values):
        if isinstance(argument, Choice):
            words.append(f"{argument.name}={value if isinstance(value, str) and value else argument.default}")
        elif argument and any(cell is not None for cell in to_grid(value).cells):
            words.append(f"given={argument.name}")
            if argument.name == "origins" and len(set(to_grid(value).cells) - {None}) == 1:
                words.append("one=origins")
    if kind_of(call) == "fit":
        words.append(fit_parts(filled_rows(call.evaluation.value))[1])
    return "; ".join([*words, *call.evaluation.notes]) + ";"


def gave_a_result(call: Call) -> bool:
    cells = (cell for row in filled_rows(call.evaluation.value) for cell in row)
    return not call.evaluation.error or any(isinstance(cell, float) for cell in cells)


def _users(calls: Sequence[Call]) -> dict[Method | str, list[str]]:
    """The functions that used each method, or a function's name where it has no entry.

    A call that gave no result used no equation.
    """
    distinct = {id(call.evaluation): call for call in calls if gave_a_result(call)}
    made = dict.fromkeys((call.name, context(call)) for call in distinct.values())
    found: dict[Method | str, list[str]] = {
        method: names
        for method in methods()
        if (names := list(dict.fromkeys(name for name, words in made if method.applies(name, words))))
    }
    explained = {name for names in found.values() for name in names}
    return found | {name: [name] for name, _ in made if name not in explained}


def equations(
    calls: Sequence[Call], checks: Sequence[Call] = (), others: Sequence[Call] = ()
) -> Iterator[Block]:
    """The equations of ``calls``, then those of ``checks``. The methods of ``others`` are only named."""
    used, checking = _users(calls), _users(checks)
    cited: dict[str, int] = {}

    def title(method: Method) -> str:
        marks = sorted(cited.setdefault(key, len(cited) + 1) for key in method.references)
        return f"{method.title} {marks}" if marks else method.title

    printed = used | {method: names for method, names in checking.items() if method not in used}
    for method, names in printed.items():
        if isinstance(method, Method):
            yield Text(title(method) if method in used else f"Check: {title(method)}", "section")
            yield Text("\n".join(method.equations), "equation")
            symbols = re.sub(r"\[(\w+)\]", lambda key: f"[{cited[key[1]]}]", method.symbols)
            yield Text(f"{' '.join(symbols.split())} Used by {', '.join(names)}.", "symbols")
        elif function := lookup(method):
            yield from (Text(method, "section"), Text(function.summary.replace("`", "")))
    if named := [title(each) for each in _users(others) if isinstance(each, Method) and each not in printed]:
        yield Text("Other methods", "section")
        yield Text(f"These serve only comparisons, cautions or further results: {'; '.join(named)}.")
    if cited:
        yield Text("References", "section")
        yield from (Text(f"[{number}] {references()[key]}", "item") for key, number in cited.items())
