"""Design allowables for glass, ceramics and fatigue-loaded metal.

>>> import brittle_xl
>>> round(brittle_xl.call("WEIBULL_STRENGTH", 0.5, 10, 300), 2)
289.2
"""

from typing import TYPE_CHECKING, Any

from brittle_xl.cells.errors import CellError
from brittle_xl.version import __version__

if TYPE_CHECKING:
    from brittle_xl.functions.evaluate import call

__all__ = ["CellError", "__version__", "call"]


def __getattr__(name: str) -> Any:
    """``call`` brings numpy with it, so it loads on first use: a command must set itself up before that."""
    if name != "call":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from brittle_xl.functions.evaluate import call

    return call


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
