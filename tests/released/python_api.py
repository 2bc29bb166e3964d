"""The shape of public Python names, and whether today's package still has that shape."""

import dataclasses
import importlib
import inspect
import pkgutil

from brittle_xl import core

DOCUMENTED = {
    "brittle_xl.labfiles": ["import_files", "Imported"],
    "brittle_xl.templates.catalogue": ["find"],
    "brittle_xl.templates.sheet": ["build"],
    "brittle_xl.workbook.calculate": ["calculate", "Calculation"],
}
"""What docs/python.md offers beside the ``__all__`` of the package and of the modules of `core`."""

_Parameter = inspect.Parameter
_MARKS = {_Parameter.VAR_POSITIONAL: "*", _Parameter.VAR_KEYWORD: "**", _Parameter.KEYWORD_ONLY: ":"}


def public_names():
    modules = [
        "brittle_xl",
        *(found.name for found in pkgutil.walk_packages(core.__path__, "brittle_xl.core.")),
    ]
    return {name: getattr(importlib.import_module(name), "__all__", []) for name in modules} | DOCUMENTED


def parameters(function):
    """As ``["x", "n=3", ":flag=False"]``, where ":" marks a keyword-only parameter."""

    def default(value):
        plain = value is None or isinstance(value, bool | int | float | str)
        return "" if value is _Parameter.empty else f"={value!r}" if plain else "=..."

    found = inspect.signature(function).parameters.values()
    return [_MARKS.get(p.kind, "") + p.name + default(p.default) for p in found]


def members(kind):
    ours = [base for base in kind.__mro__ if base.__module__.startswith("brittle_xl")]
    names = {name for base in ours for name in (*vars(base), *inspect.get_annotations(base))}
    return sorted(name for name in names if not name.startswith("_"))


def is_built(kind):
    """Whether a class is called with parameters of its own."""
    return dataclasses.is_dataclass(kind) or inspect.isfunction(kind.__init__) or issubclass(kind, tuple)


def shape(path, value):
    """Entries by path: a callable's parameters, or None for anything else. A class brings its members."""
    if not inspect.isclass(value) or not value.__module__.startswith("brittle_xl"):
        return {
            path: parameters(value) if inspect.isroutine(value) or hasattr(value, "__wrapped__") else None
        }
    entries = {path: parameters(value) if is_built(value) else None}
    for name in members(value):
        member = getattr(value, name, None)
        entries[f"{path}.{name}"] = (
            parameters(member) if inspect.isroutine(member) and callable(member) else None
        )
    return entries


def record(names):
    entries = {}
    for module, listed in names.items():
        for name in listed:
            entries |= shape(f"{module}:{name}", getattr(importlib.import_module(module), name))
    return entries


def accepts(new, old):
    """Whether every call that fitted the old parameters fits the new ones, with the same meaning."""
    old_ordered, new_ordered = ([p for p in each if p[0] not in ":*"] for each in (old, new))

    def kept(before, after):
        return before.lstrip(":") in (after.lstrip(":"), after.lstrip(":").partition("=")[0])

    if len(new_ordered) < len(old_ordered) or not all(map(kept, old_ordered, new_ordered)):
        return False
    others = [p for p in new if p not in new_ordered[: len(old_ordered)]]
    old_others = [p for p in old if p not in old_ordered]
    added = [p for p in others if not any(kept(before, p) for before in old_others)]
    return all(any(kept(before, p) for p in others) for before in old_others) and all(
        "=" in p or p.startswith("*") for p in added
    )


def breaks(released):
    """The released paths that no longer import, or no longer take the same calls."""
    broken, today = [], {}
    for path, old in released.items():
        module, _, name = path.partition(":")
        top = name.partition(".")[0]
        try:
            if f"{module}:{top}" not in today:
                today |= record({module: [top]})
        except (ImportError, AttributeError):
            pass
        new = today.get(path)
        if path not in today or (old is not None and (new is None or not accepts(new, old))):
            broken.append(path)
    return broken
