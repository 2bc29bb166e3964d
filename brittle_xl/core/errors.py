"""The errors that the core raises. Each message is a sentence that says what to change."""

import numpy as np
from numpy.typing import ArrayLike

from brittle_xl.core.arrays import BoolArray, FloatArray


class BrittleError(ValueError):
    """No answer can be given. ``reason`` says why, and what to change.

    ``where`` is True for the elements at fault, if only some are.
    """

    def __init__(self, reason: str, where: BoolArray | None = None) -> None:
        super().__init__(reason)
        self.where = where


class OutOfRangeError(BrittleError):
    """An argument has a value that the method does not admit."""


class NoEstimateError(BrittleError):
    """The data are admissible, but do not determine what was asked for."""


def require(condition: ArrayLike, reason: str, error: type[BrittleError] = OutOfRangeError) -> None:
    """Raise ``error`` with ``reason`` unless ``condition`` holds for every element.

    The error marks the elements where it does not hold.
    """
    holds = np.asarray(condition, dtype=bool)
    if np.count_nonzero(holds) < holds.size:  # several times quicker than all() on a few values
        raise error(reason, ~holds if holds.ndim else None)


def positive(values: ArrayLike, name: str) -> FloatArray:
    """``values`` as an array, all finite and above zero. ``name`` stands for them in the error."""
    array = np.asarray(values, dtype=float)
    require((array > 0) & (array < np.inf), f"{name} must be finite and above 0")
    return array


def fraction(values: ArrayLike, name: str) -> FloatArray:
    """``values`` as an array, all strictly between 0 and 1. ``name`` stands for them in the error."""
    array = np.asarray(values, dtype=float)
    require((array > 0) & (array < 1), f"{name} must lie between 0 and 1")
    return array
