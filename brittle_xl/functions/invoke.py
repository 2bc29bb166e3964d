"""Running one handler, with every way that it may decline turned into an error value."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from brittle_xl.cells.errors import NUM, CellError, RefusalError
from brittle_xl.cells.grid import Result
from brittle_xl.cells.results import BEYOND_RANGE, Noted
from brittle_xl.core.errors import BrittleError
from brittle_xl.functions.registry import Function

DECLINED = (RefusalError, BrittleError, ArithmeticError, np.linalg.LinAlgError)

# Once a block this large has been freed, the C library of Linux keeps such memory for reuse. Otherwise it
# gives each temporary array back to the system, and a simulation spends a third of its time on new pages.
np.empty(500_000)


@dataclass(frozen=True)
class Evaluation:
    """What the cell gets, why the call failed if it did, and its notes in full."""

    value: Result
    error: CellError | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def explanation(self) -> str:
        return "; ".join(dict.fromkeys([self.error.reason, *self.notes] if self.error else self.notes))


def as_error(problem: Exception) -> CellError:
    """The cell error for one of the `DECLINED` exceptions."""
    if isinstance(problem, RefusalError):
        return problem.error
    if isinstance(problem, BrittleError):
        return CellError(NUM, str(problem))
    if isinstance(problem, np.linalg.LinAlgError):
        return CellError(NUM, "the data do not determine the parameters; add specimens or test conditions")
    return BEYOND_RANGE


def invoke(function: Function, arguments: Mapping[str, Any]) -> Noted:
    """Run the handler. Overflow or an invalid operation raises, so that no NaN steers a comparison."""
    with np.errstate(over="raise", invalid="raise", divide="raise", under="ignore"):
        answer = function.handler(**arguments)
    return answer if isinstance(answer, Noted) else Noted(answer)
