"""Origins and batches beside a sample: their arguments, the model that they call for, and its notes."""

import difflib
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from brittle_xl.cells.arguments import Column, Labels
from brittle_xl.cells.domains import NON_NEGATIVE
from brittle_xl.cells.results import Noted
from brittle_xl.core.arrays import BoolArray, FloatArray
from brittle_xl.core.errors import BrittleError, NoEstimateError, require
from brittle_xl.core.stats.batches import SIGNIFICANCE, BatchTest, compare_batches
from brittle_xl.core.stats.origin_fits import ASSUMED
from brittle_xl.core.stats.size_curve import SizeCurve, SizeRatio
from brittle_xl.core.stats.summed_risk import SummedRisk, ratios_of
from brittle_xl.core.stats.weak_tail import tail_p_value
from brittle_xl.core.stats.weibull_origins import FLAW_KINDS, MOST_ORIGINS, UNKNOWN, flaw_kind
from brittle_xl.functions.checks.model import Assumption, assumes, misfit, rejection
from brittle_xl.functions.common import reliability_notes
from brittle_xl.functions.weibull.table import sample_notes

Names = NDArray[np.object_]

CENSORED = ("censored", "run-out", "runout", "run out", "survived", "suspended", "unbroken", "no failure")
ONE_POPULATION = "all"
"""The origin of every specimen, where none is given."""

ENOUGH_BATCHES = 5

ORIGINS = Labels("origins", "Where each fracture began, such as surface, volume or edge.", gaps=True)
BATCHES = Labels("batches", "The batch of each specimen.")
ANY_ORIGINS = Labels("origins", f"{ORIGINS.help} Blank if not known.", gaps=True, optional=True)
ANY_BATCHES = Labels(
    "batches", f"{BATCHES.help} The function tests whether the batches differ.", optional=True
)
SIZE_ORIGINS = Labels(
    "size_origins",
    "Beside each size ratio, the origin that it is for, or its kind: volume, surface or edge.",
    optional=True,
    group="sizes",
)
SIZE_TABLE = (
    Column(
        "size_ratios",
        "The part's effective size over the specimen's, for each origin or kind of flaw.",
        NON_NEGATIVE,
        optional=True,
        group="sizes",
    ),
    SIZE_ORIGINS,
    Column(
        "moduli",
        "Beside each size ratio, its modulus, if the ratio depends on the modulus.",
        gaps=True,
        optional=True,
        group="sizes",
    ),
)


def broken(origins: Names | None, failed: BoolArray) -> BoolArray:
    """Which specimens broke from a flaw: an origin such as "run-out" censors its specimen."""
    return failed if origins is None else failed & ~np.isin(origins, CENSORED)


def spelling_notes(origins: Names) -> list[str]:
    """A misspelt origin is censored in the fit of its own population, which flatters that."""
    counts = Counter(origins.tolist()).most_common(2 * MOST_ORIGINS)
    for index, (name, count) in enumerate(counts):
        commoner = [other[:40] for other, _ in counts[:index]]
        if count <= 2 and (like := difflib.get_close_matches(name[:40], commoner, 1, 0.85)):
            return [f'"{name[:40]}" counts as an origin apart from "{like[0]}"; check its spelling']
    return []


def origin_notes(risk: SummedRisk) -> list[str]:
    """What a user must know of the origins' fits."""
    fits = risk.origins
    notes = spelling_notes(np.repeat(np.array(list(fits), object), [fit.failures for fit in fits.values()]))
    if unknown := round(sum(fit.shared for fit in fits.values())):
        notes.append(f"{unknown} of unknown origin shared among the named origins by likelihood")
    if rare := [f'"{name[:20]}"' for name, fit in fits.items() if fit.borrowed]:
        notes.append(
            f"too few failures from {', '.join(rare)} to fit a modulus, so it is taken to be {ASSUMED}"
        )
    if few := [f'"{name[:20]}"' for name, fit in fits.items() if fit.failures < 5 and not fit.borrowed]:
        notes.append(f"fewer than 5 failures from {', '.join(few)}: a rough fit")
    return notes


def size_table(
    moduli: FloatArray | None, ratios: FloatArray | None, names: Names | None
) -> dict[str, SizeRatio] | None:
    """The size ratio by origin or kind. Without names, one ratio serves every kind."""
    if ratios is None:
        require(moduli is None and names is None, "size_ratios is empty; select the cells with the ratios")
        return None
    moduli = np.full(ratios.size, np.nan) if moduli is None else moduli
    if names is None:
        return dict.fromkeys(FLAW_KINDS, _curve(moduli, ratios))
    return {name: _curve(moduli[names == name], ratios[names == name]) for name in names.tolist()}


def _curve(moduli: FloatArray, ratios: FloatArray) -> SizeRatio:
    if ratios.size == 1 or not ratios.any():
        return float(ratios[0])
    reason = "several size ratios are given for the same flaws; give the modulus or the origin of each"
    require(not np.isnan(moduli).any(), reason)
    return SizeCurve.through(moduli, ratios)


def scaled_risk(
    values: FloatArray, origins: Names, broke: BoolArray, sizes: Mapping[str, SizeRatio] | None
) -> tuple[SummedRisk, list[str]]:
    """The origins fitted and scaled to the part, and the notes on that."""
    risk = SummedRisk.of(values, origins, broke, sizes)
    notes = origin_notes(risk)
    if sizes is None:
        return risk, notes
    for name, fit in risk.origins.items():
        curves = [ratio for ratio in ratios_of(name, sizes) if isinstance(ratio, SizeCurve)]
        require(
            all(curve.spans(fit.modulus) for curve in curves),
            f'moduli must lie on both sides of the modulus of "{name[:40]}", {fit.modulus:.4g}; add size'
            " ratios near it",
        )
        unclear = name not in (*sizes, ONE_POPULATION) and not flaw_kind(name)
        if unclear and len(set(map(id, sizes.values()))) > 1:
            notes.append(f'"{name[:20]}" does not name a kind of flaw, so it takes the largest size ratio')
    return risk, notes


def weibull_checks(values: FloatArray, failed: BoolArray, what: str = "these data") -> list[str]:
    """The cautions of the Anderson-Darling test and of the test of the weak tail."""
    try:
        tail = rejection("weak tail", tail_p_value(values, failed), "weibull", what)
    except BrittleError:
        tail = []
    return misfit(values, failed, "weibull", what) or tail


@dataclass(frozen=True)
class Grouped:
    """A sample with whatever origins and batches came with it."""

    values: FloatArray
    broke: BoolArray
    origins: Names | None
    batches: Names | None

    @classmethod
    def of(
        cls, values: FloatArray, failed: BoolArray, origins: Names | None, batches: Names | None
    ) -> "Grouped":
        return cls(values, broken(origins, failed), origins, batches)

    @cached_property
    def named(self) -> list[str]:
        """The origins that are named among the failures."""
        return [] if self.origins is None else sorted(set(self.origins[self.broke].tolist()) - set(UNKNOWN))

    @cached_property
    def batch_test(self) -> BatchTest | None:
        """None if there are no batches to compare."""
        if self.batches is None or not 1 < len(set(self.batches.tolist())) < self.values.size:
            return None
        return compare_batches(self.values, self.batches, self.broke) if self.values.size > 3 else None

    @property
    def batches_differ(self) -> bool:
        return self.batch_test is not None and self.batch_test.p_value <= SIGNIFICANCE

    def batch_notes(self, included: bool) -> list[str]:
        """A caution if the batches differ. ``included`` says that the result allows for that."""
        if self.batch_test is None or not self.batches_differ:
            return []
        found = f"the batches differ (p = {self.batch_test.p_value:.2g})"
        if not included:
            return [f"{found}, but this value pools them, so do not design with it"]
        notes = [f"{found}, so the scatter between them is included"]
        if self.batch_test.batches < ENOUGH_BATCHES:
            notes.append(f"fewer than {ENOUGH_BATCHES} batches give a low value, so test more batches")
        if len(self.named) > 1:
            notes.append("no model has both origins and batches, so the lower of their two values is given")
        return notes

    def weibull_model(self, batches: bool = False) -> Assumption:
        """The note that names the Weibull model, with its checks."""
        values, broke, origins = self.values, self.broke, self.origins
        if origins is None or len(self.named) < 2:
            words = " in each batch, with lognormal scatter between batches" if batches else ""
            return assumes(
                f"a two-parameter Weibull distribution{words}", lambda: weibull_checks(values, broke)
            )

        def check() -> list[str]:
            probability = SummedRisk.of(values, origins, broke).probability(values)
            return weibull_checks(-np.log1p(-np.clip(probability, 1e-300, 1 - 1e-16)), broke, "the origins")

        return assumes(
            "a two-parameter Weibull distribution for each origin, and that their risks add", check
        )

    def noted(self, bound: FloatArray, probability: FloatArray, notes: list[str]) -> Noted:
        """Allowables, with these notes among those that every allowable has."""
        reason = "the data are too few to bound so small a probability above 0; test more"
        require(bound > 0, reason, NoEstimateError)
        notes = [*reliability_notes(probability), *sample_notes(self.values, self.broke), *notes]
        if bound.min() < self.values[self.broke].min():
            notes.append("extrapolated below the weakest failure, assuming that the same flaws govern there")
        return Noted(bound, notes)
