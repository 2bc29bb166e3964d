"""A component as a table of uniformly stressed elements (AD-A112452, Appendix A)."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from brittle_xl.core.arrays import FloatArray, Floats, content_cache
from brittle_xl.core.errors import NoEstimateError, fraction, positive, require
from brittle_xl.core.stats.roots import root_between
from brittle_xl.core.stats.weibull import log_risk, probability_of
from brittle_xl.core.strength.orientation import INDEPENDENT_ACTION, FlawModel

SHEAR_ORDERS = {"xy yz zx": (3, 4, 5), "xy xz yz": (3, 5, 4), "yz xz xy": (5, 3, 4)}
"""The columns that hold xy, yz and zx."""

LAYOUTS = ("principal", "plane", *SHEAR_ORDERS)
_ROUNDING = 1e-14


def principal_stresses(stresses: ArrayLike, layout: str | None = None) -> FloatArray:
    """Three principal stresses for each row of ``stresses``, greatest first, in the same unit.

    A row holds one to three "principal" stresses; xx, yy and xy of "plane" stress; or xx, yy, zz and the
    shears in the order that ``layout`` names. By default six columns are "xy yz zx", and fewer are principal.
    """
    table = np.asarray(stresses, dtype=float)
    table = table.reshape(-1, 1) if table.ndim < 2 else table
    require(np.isfinite(table).all(), "every stress must be a finite number")
    rows, width = table.shape
    layout = layout or ("xy yz zx" if width == 6 else "principal")
    require(layout in LAYOUTS, f"layout must be one of {', '.join(LAYOUTS)}")
    widths = {"principal": (1, 2, 3), "plane": (3,)}.get(layout, (6,))
    require(
        width in widths,
        f'the layout "{layout}" takes {" or ".join(map(str, widths))} columns of stress, not {width}',
    )
    if layout == "principal":
        return -np.sort(-np.column_stack([table, np.zeros((rows, 3 - width))]), axis=1)
    tensor = np.zeros((rows, 3, 3))
    if layout == "plane":
        tensor[:, [0, 1, 1], [0, 1, 0]] = table
    else:
        tensor[:, [0, 1, 2, 1, 2, 2], [0, 1, 2, 0, 1, 0]] = table[:, [0, 1, 2, *SHEAR_ORDERS[layout]]]
    values = np.linalg.eigvalsh(tensor)[:, ::-1]
    return np.where(np.abs(values) > _ROUNDING * np.abs(values).max(axis=1, keepdims=True), values, 0.0)


def log_sum(logs: FloatArray) -> float:
    """ln(sum(exp(``logs``))); minus infinity if there are none."""
    top = float(logs.max(initial=-np.inf))
    return top + float(np.log(np.exp(logs - top).sum())) if top > -np.inf else top


@dataclass(frozen=True)
class Risk:
    """The risk of rupture, as a sum of terms size ((stress - threshold) / scale)^modulus (eq. 2.17).

    ``sizes`` are the elements' volumes or areas. ``stresses`` has a row for each element and a column for
    each stress that acts on it independently. ``scale`` is the material's scale factor for a unit size, and
    has the unit of the stresses, as ``threshold`` has. These two and the Weibull ``modulus`` are single
    numbers, or columns with a row for each element. ``load_factor`` multiplies every stress.
    """

    sizes: FloatArray
    stresses: FloatArray
    modulus: Floats
    scale: Floats
    threshold: Floats = 0.0

    def __post_init__(self) -> None:
        positive(self.modulus, "modulus")
        positive(self.scale, "scale_factor")
        require(np.all(self.threshold >= 0), "threshold must not be negative")

    def plus(self, other: "Risk | None") -> "Risk":
        """The sum of both risks, with the elements of ``other`` after these."""
        if other is None:
            return self
        both = self, other
        width = max(risk.stresses.shape[1] for risk in both)
        stresses = [np.pad(risk.stresses, ((0, 0), (0, width - risk.stresses.shape[1]))) for risk in both]
        parameters = (
            np.vstack([np.broadcast_to(getattr(risk, name), (risk.sizes.size, 1)) for risk in both])
            for name in ("modulus", "scale", "threshold")
        )
        return Risk(np.concatenate([self.sizes, other.sizes]), np.vstack(stresses), *parameters)

    def _log_terms(self, load_factor: float) -> FloatArray:
        with np.errstate(divide="ignore"):
            excess = np.log(np.maximum(load_factor * self.stresses - self.threshold, 0.0))
        return np.log(self.sizes)[:, None] + self.modulus * (excess - np.log(self.scale))

    def log_total(self, load_factor: float = 1.0) -> float:
        """ln of the whole risk. Survival probabilities multiply (eqs. A.1 to A.4), so risks add."""
        return log_sum(self._log_terms(load_factor))

    def probability(self, load_factor: float = 1.0) -> float:
        return float(probability_of(self.log_total(load_factor)))

    def shares(self) -> FloatArray:
        """Each element's part of the risk. They are all 0 where there is none."""
        terms = self._log_terms(1.0)
        total = log_sum(terms)
        return np.exp(terms - total).sum(axis=1) if total > -np.inf else np.zeros(self.sizes.size)

    def load_factor(self, probability: float) -> float:
        """The multiple of all the stresses at which the part has this ``probability`` of failure."""
        target = float(log_risk(fraction(probability, "probability")))
        require(
            self.stresses.max() > 0, "no element is in tension, so no load breaks the part", NoEstimateError
        )
        if np.ndim(self.modulus) == 0 and not np.any(self.threshold):
            factor = float(np.exp((target - self.log_total()) / self.modulus))
        else:
            factor = self._solve(target)
        require(factor > 0, "the load factor is beyond the range of numbers; check the units")
        return factor

    def _solve(self, target: float) -> float:
        """The root lies between the loads at which the worst term bears the whole risk, and an even share."""

        def worst(log_share: float) -> float:
            reach = np.log(self.scale) + (target + log_share - np.log(self.sizes)[:, None]) / self.modulus
            with np.errstate(divide="ignore"):
                needed = np.logaddexp(reach, np.log(self.threshold)) - np.log(np.maximum(self.stresses, 0.0))
            return float(needed.min())

        def excess(log_factor: float) -> float:
            return float(np.tanh((self.log_total(float(np.exp(log_factor))) - target) / 20))

        low, high = worst(-np.log(self.stresses.size)) - 1e-9, worst(0.0) + 1e-9
        require(excess(low) < 0 < excess(high), "the load factor cannot be resolved; check the modulus")
        return float(np.exp(root_between(excess, low, high)))


@dataclass(frozen=True)
class Elements:
    """Volumes or areas, ``sizes``, each with three ``principal`` stresses, greatest first.

    Sizes are in any one unit, and so are stresses. ``model`` says how the three stresses combine. ``modulus``
    is the Weibull modulus.
    """

    sizes: FloatArray
    principal: FloatArray
    model: FlawModel = field(default_factory=FlawModel)

    @classmethod
    def of(
        cls, sizes: ArrayLike, stresses: ArrayLike, layout: str | None = None, model: FlawModel | None = None
    ) -> "Elements":
        """From a size and a row of ``stresses`` for each element. For ``layout`` see `principal_stresses`."""
        checked = positive(sizes, "every size").ravel()
        table = cls(checked, principal_stresses(stresses, layout), model or FlawModel())
        require(0 < table.sizes.size == len(table.principal), "give one row of stresses for each size")
        return table

    @property
    def peak(self) -> float:
        """The greatest principal stress in the part."""
        return float(self.principal[:, 0].max())

    @property
    def tensions(self) -> FloatArray:
        """The tensile parts of the principal stresses, without columns that are never in tension."""
        columns = max(1, int(np.count_nonzero(self.principal.max(axis=0) > 0)))
        return np.maximum(self.principal[:, :columns], 0.0)

    def acting(self, modulus: float) -> FloatArray:
        """For each element, simple tensions whose risks add up to its own at that modulus.

        By independent action they are its tensile principal stresses (eq. A.1).
        """
        if self.model.name == INDEPENDENT_ACTION:
            return self.tensions
        return _equivalent(self.model, self.principal, float(modulus))[:, None]

    def risk(self, modulus: float, scale: float, threshold: float = 0.0) -> Risk:
        """Their risk. ``scale`` is the scale factor for a unit size, and ``threshold`` a stress."""
        require(
            not threshold or self.model.name == INDEPENDENT_ACTION,
            "a threshold needs the model independent action; leave one of them out",
        )
        return Risk(self.sizes, self.acting(modulus), modulus, scale, threshold)

    def effective_size(self, exponent: float) -> float:
        """The size that has the part's risk in simple tension at its peak stress, for a threshold of 0.

        ``exponent`` is the Weibull modulus m or, with slow crack growth, m N / (N - 2).
        """
        require(self.peak > 0, "no element is in tension, so the part has no effective size", NoEstimateError)
        return float(np.exp(self.risk(exponent, self.peak).log_total()))


@content_cache
def _equivalent(model: FlawModel, principal: FloatArray, modulus: float) -> FloatArray:
    return model.equivalent(principal, modulus)
