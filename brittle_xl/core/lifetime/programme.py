"""A programme of fatigue tests on one material, and its inert strengths.

Dynamic, static and cyclic tests obey one equation (TM-4699, eq. 18). A specimen of inert strength S that
fails at the peak stress s after the time t has

    g t s^N = B S^(N-2),

where the g-factor is 1 for a constant stress and 1/(N + 1) for a constant stress rate.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from brittle_xl.core.arrays import BoolArray, FloatArray, Floats, IntArray, content_cache
from brittle_xl.core.errors import NoEstimateError, positive, require
from brittle_xl.core.lifetime import levels as by_level
from brittle_xl.core.lifetime.waveforms import WAVEFORMS, WITH_RATIO, g_factor

P = ParamSpec("P")
R = TypeVar("R")

MOST_SPECIMENS = 100_000
MOST_RATIOS = 1000
LARGEST_N = 1e6
"""An exponent above this is rounding error on a slope of zero."""

_MOST_REMEMBERED = 10_000
"""Specimens in a programme whose fits are kept. A fit of so many takes about 3 MB."""

_BEYOND_INERT = 1.5
"""Crack growth only weakens, so chance cannot put the typical test this far above every inert strength."""


_groups_of = content_cache(by_level.groups_of)


@content_cache
def _shares_of(ratios: FloatArray) -> tuple[FloatArray, IntArray, FloatArray]:
    """The distinct ratios, which of them each specimen has, and the share of the specimens at each."""
    distinct, back, counts = np.unique(ratios, return_inverse=True, return_counts=True)
    return distinct, back, counts / back.size


@dataclass(frozen=True, eq=False)
class Programme:
    """Fatigue tests of one kind, with a value for each specimen in each array.

    ``test`` is "dynamic", with stress rates as ``levels`` and strengths as ``results``; or "static" or a
    cyclic waveform, with peak stresses and lives. ``failed`` is False for a run-out. ``inert`` are the inert
    strengths of other specimens, or None. ``ratios`` are the cyclic tests' least stress over peak. Where the
    ``levels`` are stress ranges, as in the Paris law, ``peaks`` has the peak stresses.

    All stresses are in one unit. Rates and times use one unit of time, and cyclic lives are in cycles. In the
    methods, ``n`` is the crack growth exponent N.
    """

    test: str
    levels: FloatArray
    results: FloatArray
    failed: BoolArray
    inert: FloatArray | None
    ratios: FloatArray
    peaks: FloatArray | None = None

    @classmethod
    def of(
        cls,
        test: str,
        levels: ArrayLike,
        results: ArrayLike,
        failed: ArrayLike | None = None,
        inert: ArrayLike | None = None,
        ratios: ArrayLike | None = None,
        peaks: FloatArray | None = None,
    ) -> "Programme":
        """Check the columns, and make a programme. The class explains ``test``, ``levels`` and ``results``.

        ``failed`` is False for a run-out; by default all failed. ``inert`` are the inert strengths. All
        stresses are in one unit. Rates and times use one unit of time, and cyclic lives are in cycles.
        """
        require(test in WAVEFORMS, f"test must be one of {', '.join(WAVEFORMS)}")
        require(
            ratios is not None or test not in WITH_RATIO,
            f"a {test} wave needs its stress ratios, minimum over maximum stress; give them",
        )
        loads, values = positive(levels, "every level").ravel(), positive(results, "every result").ravel()
        broke = np.ones(loads.size, bool) if failed is None else np.asarray(failed, dtype=bool).ravel()
        swings = np.asarray(ratios if test in WITH_RATIO else 0.0, dtype=float).ravel()
        require(
            loads.size == values.size == broke.size and swings.size in (1, loads.size),
            "the columns of test data differ in length; give each specimen one value in each",
        )
        strengths = None if inert is None else positive(inert, "every inert strength").ravel()
        programme = cls(test, loads, values, broke, strengths, np.broadcast_to(swings, loads.shape), peaks)
        programme._check()
        return programme

    def _check(self) -> None:
        largest = max(self.levels.size, self.inert_count)
        require(largest <= MOST_SPECIMENS, f"a crack growth fit takes at most {MOST_SPECIMENS:,} specimens")
        require(
            self._ratio_shares[0].size <= MOST_RATIOS, f"give at most {MOST_RATIOS} different stress ratios"
        )
        require(self.failed.any(), "every specimen is a run-out; failures are needed", NoEstimateError)
        require(
            np.ptp(np.log(self.levels[self.failed])) > self._tolerance,
            f"N needs failures at 2 or more clearly different {self.level_name}; test at another",
            NoEstimateError,
        )
        require(
            self.inert is None or np.median(self.borne) / _BEYOND_INERT < self.inert.max(),
            "most fatigue stresses are far above any inert strength; check the columns and their units",
        )

    @property
    def borne(self) -> FloatArray:
        """The greatest stress on each specimen."""
        if self.peaks is not None:
            return self.peaks
        return self.results if self.dynamic else self.levels

    @property
    def dynamic(self) -> bool:
        return self.test == "dynamic"

    @property
    def level_name(self) -> str:
        return "stress rates" if self.dynamic else "stresses"

    @property
    def _tolerance(self) -> float:
        return by_level.SAME_RATE if self.dynamic else by_level.SAME_STRESS

    @property
    def inert_count(self) -> int:
        return 0 if self.inert is None else self.inert.size

    @property
    def run_outs(self) -> int:
        return int(np.count_nonzero(~self.failed))

    @cached_property
    def log_stress(self) -> FloatArray:
        """ln of each specimen's peak stress at the end of its test."""
        return np.log(self.results if self.dynamic else self.levels)

    @cached_property
    def log_time(self) -> FloatArray:
        """ln of the length of each test."""
        return np.log(self.results) - (np.log(self.levels) if self.dynamic else 0.0)

    @cached_property
    def groups(self) -> list[IntArray]:
        return _groups_of(self.levels, self._tolerance)

    def needed_inert(self, purpose: str) -> FloatArray:
        """The inert strengths. If they have no scatter, the error says that ``purpose`` needs them."""
        if self.inert is None or np.ptp(np.log(self.inert)) < 1e-12:
            raise NoEstimateError(f"{purpose} needs at least 2 different inert strengths; give them")
        return self.inert

    @cached_property
    def _ratio_shares(self) -> tuple[FloatArray, IntArray, FloatArray]:
        return _shares_of(self.ratios)

    @property
    def mixed(self) -> bool:
        """Whether the specimens differ in stress ratio, and so in g-factor."""
        return self._ratio_shares[0].size > 1

    def log_g(self, n: Floats) -> FloatArray:
        """The mean over the specimens of ln g, at each exponent."""
        if self.test in ("static", "dynamic"):
            return -np.log1p(n) * self.dynamic
        distinct, _, shares = self._ratio_shares
        return np.log(g_factor(np.asarray(n)[..., None], self.test, distinct)) @ shares

    def log_g_shift(self, n: Floats, service: "Service") -> FloatArray:
        """ln g of the ``service`` load, less `log_g`, at each exponent ``n``."""
        if service.waveform != self.test or self.test not in WITH_RATIO:
            return service.log_g(n) - self.log_g(n)
        distinct, _, shares = self._ratio_shares
        if service.ratio not in distinct:
            distinct, shares = np.append(distinct, service.ratio), np.append(shares, 0.0)
        logs = np.log(g_factor(np.asarray(n)[..., None], self.test, distinct))
        return logs @ ((distinct == service.ratio) - shares)

    def log_g_excess(self, n: Floats) -> FloatArray:
        """Each specimen's ln g, less the mean. Several exponents ``n`` give a row each."""
        distinct, back, shares = self._ratio_shares
        logs = np.log(g_factor(np.asarray(n)[..., None], self.test, distinct))
        return (logs - (logs @ shares)[..., None])[..., back]

    def evened(self, n: float) -> "Programme":
        """With each life as it would have been under the mean g-factor."""
        if not self.mixed:
            return self
        return replace(self, results=self.results * np.exp(self.log_g_excess(n)))


def remembered(function: Callable[Concatenate[Programme, P], R]) -> Callable[Concatenate[Programme, P], R]:
    """`content_cache` for a ``function`` of a programme. Most calls of a data sheet fit the same tests."""
    names = [field.name for field in fields(Programme)]

    @content_cache
    def of_columns(*given: Any, **named: Any) -> R:
        # The result may hold the programme, so it must not share arrays that the caller can change.
        columns = (np.array(c) if isinstance(c, np.ndarray) else c for c in given[: len(names)])
        return function(Programme(*columns), *given[len(names) :], **named)  # type: ignore[arg-type]

    @wraps(function)
    def cached(programme: Programme, *given: P.args, **named: P.kwargs) -> R:
        if programme.levels.size + programme.inert_count > _MOST_REMEMBERED:
            return function(programme, *given, **named)
        return of_columns(*(getattr(programme, name) for name in names), *given, **named)

    return cast(Callable[Concatenate[Programme, P], R], cached)


@dataclass(frozen=True)
class Service:
    """The load in service: a constant stress, or a ``waveform`` at a stress ``ratio`` (least over peak)."""

    waveform: str = "static"
    ratio: float = 0.0

    @classmethod
    def after(cls, programme: Programme, ratio: float | None = None) -> "Service":
        """The load in service that goes with the tests in ``programme``.

        After dynamic or static tests it is a constant stress. After cyclic tests it has their waveform, and
        their stress ratio unless ``ratio`` is given.
        """
        if programme.test not in WITH_RATIO:
            require(
                ratio is None, f"a service ratio has no meaning after {programme.test} tests; leave it out"
            )
            return cls("static" if programme.dynamic else programme.test)
        require(
            ratio is not None or not programme.mixed,
            "the tests differ in stress ratio, so the ratio in service is needed; give service_ratio",
        )
        return cls(programme.test, float(programme.ratios[0]) if ratio is None else ratio)

    def log_g(self, n: Floats) -> FloatArray:
        """ln of this load's g-factor, at each crack growth exponent ``n``."""
        if self.waveform == "static":
            return np.zeros(np.shape(n))
        return np.log(g_factor(n, self.waveform, self.ratio))

    def is_that_of(self, programme: Programme) -> bool:
        """Whether every test of the ``programme`` had this waveform and ratio."""
        return self.waveform == programme.test and not programme.mixed and self.ratio == programme.ratios[0]


def no_fatigue(n: float, dynamic: bool) -> str | None:
    """Why the estimate ``n`` of N is not that of a fatigue law; None if it is.

    ``dynamic`` says that it comes from dynamic tests, where a flat line has N = inf.
    """
    if 2 < n < LARGEST_N:
        return None
    if dynamic and not -1 < n <= 2:
        return (
            "the data show no fatigue: strength does not rise with stress rate, so N is infinite;"
            " test at lower rates"
        )
    if n >= LARGEST_N:
        return "the data show no fatigue: N is infinite; check the lives and stresses"
    trend = "strength rises too steeply with rate" if dynamic else "life falls too little with stress"
    return (
        f"the data show no fatigue by crack growth: {trend}, so N is 2 or less ({n:.3g}); check the columns"
    )
