"""The one declaration of each worksheet function.

The VBA wrappers, Insert Function help, the headless engine and the reference page are generated from it.
A function's docstring is its help; the first paragraph is the summary that Excel shows.
"""

import importlib
import inspect
import pkgutil
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, Literal, TypeAlias, TypeVar

from brittle_xl.cells.arguments import Argument, Number, Raw

Handler = TypeVar("Handler", bound=Callable[..., Any])
Kind: TypeAlias = Literal["number", "fit", "row", "table"]


@dataclass(frozen=True)
class Example:
    """A documented call and what it gives, known from outside the code.

    ``expected`` is the result; for a fit table, the estimate in the row labelled ``at``; for another array,
    the cell ``at`` (row, column), counted from 1. Lists are columns and lists of lists are rows.
    """

    arguments: tuple[Any, ...]
    expected: float | str
    source: str
    at: str | tuple[int, int] | None = None
    tolerance: float = 1e-6


@dataclass(frozen=True)
class Function:
    name: str
    category: str
    kind: Kind
    arguments: tuple[Argument, ...]
    example: Example
    handler: Callable[..., Any]
    title: str = ""
    rows: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    vectorized: frozenset[str] = frozenset()
    remark: str = ""
    later_rows: tuple[str, ...] = ()
    """Rows that a fit table gained after its release. They follow ``notes``, so that no row moves."""

    @property
    def labels(self) -> tuple[str, ...]:
        """A fit table's row labels, in order, below its heading."""
        return (*self.rows, "method", "notes", *self.later_rows)

    @property
    def help(self) -> str:
        return "\n\n".join(filter(None, [inspect.getdoc(self.handler), self.remark]))

    @property
    def summary(self) -> str:
        return " ".join(self.help.split("\n\n")[0].split())

    @property
    def repeats(self) -> bool:
        """Whether the last argument takes any number of values."""
        return any(isinstance(argument, Raw) and argument.repeats for argument in self.arguments)

    @property
    def fewest_arguments(self) -> int:
        return max((i + 1 for i, argument in enumerate(self.arguments) if argument.required), default=0)

    @property
    def signature(self) -> str:
        names = [a.name if i < self.fewest_arguments else f"[{a.name}]" for i, a in enumerate(self.arguments)]
        return f"{self.name}({', '.join(names + ['...'] * self.repeats)})"


_FUNCTIONS: dict[str, Function] = {}


def _declare(
    name: str, category: str, kind: Kind, arguments: Sequence[Argument], example: Example, **details: Any
) -> Callable[[Handler], Handler]:
    def declare(handler: Handler) -> Handler:
        if name in _FUNCTIONS and _FUNCTIONS[name].handler.__module__ != handler.__module__:
            raise ValueError(f"{name} is declared twice")
        _FUNCTIONS[name] = Function(name, category, kind, tuple(arguments), example, handler, **details)
        return handler

    return declare


def number_function(
    name: str,
    category: str,
    arguments: Sequence[Argument],
    example: Example,
    vectorized: bool | Sequence[str] = False,
) -> Callable[[Handler], Handler]:
    """Declare a function that gives one value, or one for each cell of ranges given for its settings.

    The `Number` arguments named in ``vectorized`` (True for all) arrive as 1-D arrays of one length, or as
    None if optional and blank, and the handler returns such an array. Other settings arrive singly.
    """
    if isinstance(vectorized, bool):
        vectorized = [argument.name for argument in arguments if vectorized and isinstance(argument, Number)]
    return _declare(name, category, "number", arguments, example, vectorized=frozenset(vectorized))


def fit_function(
    name: str,
    category: str,
    arguments: Sequence[Argument],
    example: Example,
    title: str,
    rows: Sequence[str],
    later_rows: Sequence[str] = (),
) -> Callable[[Handler], Handler]:
    """Declare a function whose handler returns a `Fit`: the rows, ``method``, ``notes``, the later rows."""
    labels = {"rows": tuple(rows), "later_rows": tuple(later_rows)}
    return _declare(name, category, "fit", arguments, example, title=title, **labels)


def row_function(
    name: str, category: str, arguments: Sequence[Argument], example: Example
) -> Callable[[Handler], Handler]:
    """Declare a function that gives a value for each record of its first data group, beside that record."""
    return _declare(name, category, "row", arguments, example)


def table_function(
    name: str, category: str, arguments: Sequence[Argument], example: Example, columns: Sequence[str] = ()
) -> Callable[[Handler], Handler]:
    """Declare a function whose handler returns rows of cells. ``columns`` become a heading row above them."""
    return _declare(name, category, "table", arguments, example, columns=tuple(columns))


def second_name(name: str, first: str) -> None:
    """Offer a function under another name too, for sheets where a defined name hides its first name."""
    function = _FUNCTIONS[first]
    note = f"The same as {first}. Use this name in a workbook where a cell is named {first.lower()}."
    _FUNCTIONS[name] = replace(function, name=name, remark=note)


_FIELDS = {
    "tools": ("BRITTLE",),
    "weibull": ("WEIBULL",),
    "checks": ("FIT",),
    "strength": ("WEIBULL", "STRESS", "EFFECTIVE"),
    "fatigue": ("STAIRCASE", "SN", "GOODMAN", "DAMAGE", "STRESS"),
    "lifetime": ("SCG", "LIFETIME", "ALLOWABLE", "PROOF"),
}
"""Each folder of declarations, and the families of names to look for there first."""


@cache
def _load(field: str) -> None:
    for module in pkgutil.iter_modules([str(Path(__file__).parent / field)]):
        importlib.import_module(f"{__package__}.{field}.{module.name}")


@cache
def _modules_naming(field: str) -> dict[str, list[str]]:
    """For each quoted name in a folder's source, the modules that have it. One of them declares it."""
    found: dict[str, list[str]] = {}
    for path in sorted((Path(__file__).parent / field).glob("*.py")):
        for name in re.findall(r'"([A-Z]+_[A-Z0-9_]+)"', path.read_text("utf-8")):
            found.setdefault(name, []).append(f"{__package__}.{field}.{path.stem}")
    return found


def lookup(name: str) -> Function | None:
    """The function of that name, in any case. Modules load on demand, to keep the first cell quick."""
    name = name.strip().upper()
    if name in _FUNCTIONS:
        return _FUNCTIONS[name]
    family = name.split("_")[0]
    for field in (field for field, families in _FIELDS.items() if family in families):
        for module in _modules_naming(field).get(name, ()):
            importlib.import_module(module)
            if name in _FUNCTIONS:
                return _FUNCTIONS[name]
    for field in _FIELDS:
        _load(field)
    return _FUNCTIONS.get(name)


def all_functions() -> list[Function]:
    """Every function, by name."""
    for field in _FIELDS:
        _load(field)
    return sorted(_FUNCTIONS.values(), key=lambda function: function.name)
