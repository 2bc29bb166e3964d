"""The ``brittle-xl`` command."""

import argparse
import atexit
import gc
import importlib
import importlib.util
import io
import os
import pkgutil
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

from brittle_xl import commands
from brittle_xl.version import __version__

_NO_MEMORY = re.compile(r"(?i)allocate memory|out of memory|memory allocation failed|failed to map segment")
_SELDOM_USED = ("numpy.f2py", "numpy.fft", "numpy.polynomial", "numpy.testing", "PIL.Image")


def parser() -> argparse.ArgumentParser:
    """Each module in `commands` adds its subcommand, and sets ``run`` to what gives the exit status."""
    top = argparse.ArgumentParser(
        prog="brittle-xl", description="Design allowables for glass, ceramics and fatigue-loaded metal."
    )
    top.add_argument("--version", action="version", version=f"brittle_xl {__version__}")
    subparsers = top.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in pkgutil.iter_modules(commands.__path__):
        importlib.import_module(f"{commands.__name__}.{module.name}").register(subparsers)
    return top


def run() -> NoReturn:
    """The command as a whole process. It ends without freeing each object in turn, which only takes time."""
    status = main()
    atexit._run_exitfuncs()
    with suppress(OSError, AttributeError):  # a stream that is closed or missing is left to Python
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status)
    sys.exit(status)


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a legacy Windows code page lacks some of a sheet's symbols
    gc.set_threshold(1_000_000, 20, 100)  # a command makes many objects and few cycles
    atexit.register(gc.freeze)  # no search for cycles on the way out
    try:
        _defer_imports()
        options = parser().parse_args(arguments)
        return options.run(options)
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except Exception as problem:
        if not _is_lack_of_memory(problem):
            raise
    # Outside the handler, the work that filled the memory has been let go.
    print("brittle-xl: out of memory; close other programs, or use fewer rows or elements", file=sys.stderr)
    return 2


def _defer_imports() -> None:
    """scipy imports all of numpy, and openpyxl imports Pillow. These modules now load on their first use."""
    for name in _SELDOM_USED:
        if name not in sys.modules and (spec := importlib.util.find_spec(name)) and spec.loader:
            spec.loader = importlib.util.LazyLoader(spec.loader)
            sys.modules[name] = module = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(module)
            package, _, part = name.rpartition(".")
            setattr(sys.modules[package], part, module)


def _is_lack_of_memory(problem: BaseException | None) -> bool:
    """Python says MemoryError, but the loader of libraries and the XML parser use words of their own."""
    while problem is not None:
        if isinstance(problem, MemoryError) or _NO_MEMORY.search(str(problem)[:2000]):
            return True
        problem = problem.__cause__ or problem.__context__
    return False
