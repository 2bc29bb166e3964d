"""Array types, and a cache keyed on what arrays hold."""

import functools
import hashlib
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import ParamSpec, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

FloatArray: TypeAlias = NDArray[np.float64]
BoolArray: TypeAlias = NDArray[np.bool_]
IntArray: TypeAlias = NDArray[np.intp]
Floats: TypeAlias = float | FloatArray

P = ParamSpec("P")
R = TypeVar("R")

_ENTRIES = 16
_clearers: list[Callable[[], None]] = []


def _key(value: object) -> Hashable:
    if isinstance(value, np.ndarray):
        return value.dtype.str, value.shape, hashlib.blake2b(value.tobytes()).digest()
    return value


def content_cache(function: Callable[P, R]) -> Callable[P, R]:
    """Remember the latest results of a pure ``function`` of arrays and hashable values.

    A sheet asks for the same fit from many cells. Callers must not alter what they get back.
    """
    results: OrderedDict[Hashable, R] = OrderedDict()
    _clearers.append(results.clear)

    @functools.wraps(function)
    def cached(*args: P.args, **kwargs: P.kwargs) -> R:
        key = tuple(map(_key, args)), tuple((name, _key(value)) for name, value in kwargs.items())
        result = results.pop(key) if key in results else function(*args, **kwargs)
        results[key] = result
        if len(results) > _ENTRIES:
            results.popitem(last=False)
        return result

    return cached


def clear_caches() -> None:
    """Forget every cached result."""
    for clear in _clearers:
        clear()
