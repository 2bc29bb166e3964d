"""g-factors: the share of a constant stress's crack growth that a varying load of the same peak causes.

TM-4699, eq. 8 and Table I: g is the mean over one period of (stress / peak)^N. A crack does not grow in
compression, so only the tensile part of the period counts (the table's note b).
"""

import functools

import numpy as np

from brittle_xl.core.arrays import FloatArray, Floats
from brittle_xl.core.errors import OutOfRangeError, positive, require

WAVEFORMS = ("static", "dynamic", "square", "sine", "sawtooth", "triangle", "half sine")
WITH_RATIO = ("square", "sine", "sawtooth", "triangle")
"""The waveforms that depend on the stress ratio. A sawtooth and a triangle have the same g-factor."""

_NODES, _SMOOTH_NODES, _SMOOTH_N = 64, 28, 6.0
"""From this N on, the integrand is so smooth at its end that the shorter rule is exact to rounding."""
_NEGLIGIBLE = 40.0
_BLOCK = 20_000


def g_factor(n: Floats, waveform: str, ratio: Floats = 0.0, duty: Floats = 0.5) -> FloatArray:
    """The g-factor of Table I, for the crack growth exponent ``n``. It has no unit.

    ``waveform`` is one of `WAVEFORMS`. ``ratio`` is minimum over maximum stress. ``duty`` is the share of the
    time that a square wave is at its peak.

    >>> round(float(g_factor(10, "sine", 0.5)), 6)
    0.257022
    """
    n, ratio, duty = positive(n, "N"), np.asarray(ratio, float), np.asarray(duty, float)
    ones = np.ones(np.broadcast(n, ratio, duty).shape)
    n, ratio, duty = n * ones, ratio * ones, duty * ones  # several times quicker than broadcast_arrays
    require(
        (ratio <= 1) & (ratio > -np.inf),
        "the stress ratio is minimum over maximum stress, so it must be at most 1",
    )
    require((duty > 0) & (duty <= 1), "duty must be above 0 and at most 1")
    match waveform:
        case "static":
            return ones
        case "dynamic":
            return 1 / (n + 1)
        case "square":
            return duty + (1 - duty) * np.maximum(ratio, 0.0) ** n
        case "sine":
            return _sine(n, ratio)
        case "sawtooth" | "triangle":
            return _ramp(n, ratio)
        case "half sine":
            return _sine(n, -ones)
    raise OutOfRangeError(f"waveform must be one of {', '.join(WAVEFORMS)}")


def history_g_factor(n: float, times: FloatArray, stresses: FloatArray) -> float:
    """The g-factor of a load that is linear between its points. A repeated time is a step.

    ``n`` is the crack growth exponent. ``times`` are in order, and ``stresses`` are positive in tension. Each
    may be in any unit.
    """
    spans = np.diff(times)
    require(bool(np.all(spans >= 0)), "the times must not decrease; sort the history by time")
    require(spans.sum() > 0, "a history needs at least 2 different times")
    peak = stresses.max()
    require(peak > 0, "the history has no tensile stress, so no crack grows; tension is positive")
    high, low = np.maximum(stresses[:-1], stresses[1:]), np.minimum(stresses[:-1], stresses[1:])
    tensile = high > 0
    high, low = high[tensile], low[tensile]
    return float((spans[tensile] / spans.sum()) @ ((high / peak) ** n * _ramp(n, low / high)))


def _ramp(n: Floats, ratio: FloatArray) -> FloatArray:
    """(1 - R^(N+1)) / ((N + 1)(1 - R)), without the R^(N+1) where R is negative."""
    level = ratio == 1
    with np.errstate(divide="ignore"):
        rise = -np.expm1((n + 1) * np.log(np.maximum(ratio, 0.0)))
    return np.where(level, 1.0, rise / (n + 1) / np.where(level, 1.0, 1 - ratio))


@functools.cache
def _gauss(count: int) -> tuple[FloatArray, FloatArray]:
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


def _sine(n: FloatArray, ratio: FloatArray) -> FloatArray:
    """(2/pi) times the integral of (1 - (1 - R) sin^2 x)^N, from 0 to where it vanishes or to pi/2."""
    nodes, weights = _gauss(_NODES if (n < _SMOOTH_N).any() else _SMOOTH_NODES)
    exponent, swing = n.ravel(), 1 - ratio.ravel()
    drop = -np.expm1(-_NEGLIGIBLE / exponent)
    end = np.arcsin(np.sqrt(drop / np.maximum(swing, drop)))
    mean = np.empty(end.size)
    for start in range(0, end.size, _BLOCK):
        rows = slice(start, start + _BLOCK)
        fall = swing[rows, None] * np.sin(end[rows, None] * nodes) ** 2
        mean[rows] = np.exp(exponent[rows, None] * np.log1p(-fall)) @ weights
    return (2 / np.pi * end * mean).reshape(n.shape)
