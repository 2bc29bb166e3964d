"""The parameters that the docstrings of public core names leave out.

``python -m tests.released.docstrings [TEXT ...]`` lists them, for the files with a TEXT in their path.
"""

import importlib
import inspect
import re
import sys

from tests.released import python_api
from tests.released.interface import records


def public_core():
    """Each function and class of `core` that was released, or is in an ``__all__``, once."""
    paths = {f"{module}:{name}" for module, names in python_api.public_names().items() for name in names}
    paths |= {path for record in records().values() for path in record["python"]}
    pairs = (path.split(":") for path in paths)
    values = (getattr(importlib.import_module(module), name) for module, name in pairs if "." not in name)
    return {
        value
        for value in values
        if (inspect.isclass(value) or inspect.isfunction(inspect.unwrap(value)))
        and value.__module__.startswith("brittle_xl.core")
    }


def _left_out(function, texts):
    quoted = " ".join(re.findall(r"``(.+?)``", " ".join(text or "" for text in texts), re.DOTALL))
    named = {"self", "args", "kwargs", *re.findall(r"\w+", quoted)}
    return [name for name in inspect.signature(function).parameters if name not in named and name[0] != "_"]


def unnamed(value):
    """By qualified name, the parameters or fields of a function or class that are not in double backquotes.

    The docstring of a class, or of a base class, may state a parameter once for all the methods.
    """
    if not inspect.isclass(value):
        found = {value: _left_out(value, [value.__doc__])}
    else:
        texts = [base.__doc__ for base in value.__mro__ if base.__module__.startswith("brittle_xl")]
        found = {value: _left_out(value, texts)} if python_api.is_built(value) else {}
        for name in python_api.members(value):
            member = getattr(value, name, None)
            if inspect.isroutine(member) and callable(member):
                found[member] = _left_out(member, [*texts, inspect.getdoc(member)])
    return {f"{each.__module__}:{each.__qualname__}": names for each, names in found.items() if names}


def offenders():
    """Lines such as ``core/stats/ranks.py position: rank, specimens``."""
    found = {path: names for value in public_core() for path, names in unnamed(value).items()}
    lines = []
    for path, names in sorted(found.items()):
        module, _, name = path.removeprefix("brittle_xl.").partition(":")
        lines.append(f"{module.replace('.', '/')}.py {name}: {', '.join(names)}")
    return lines


if __name__ == "__main__":
    for line in offenders():
        if any(text in line.split()[0] for text in sys.argv[1:] or [""]):
            print(line)
