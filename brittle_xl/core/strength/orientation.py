"""How the risk depends on the state of stress: by independent action, or over all directions of a crack.

Every model is scaled to give the same risk in simple tension. So a scale factor from bend bars or tensile
specimens holds for all of them, and one from biaxial specimens does not.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from brittle_xl.core.arrays import FloatArray
from brittle_xl.core.errors import positive, require
from brittle_xl.core.strength.specimen import FLAWS

__all__ = ["MODELS", "FlawModel"]

INDEPENDENT_ACTION, NORMAL_STRESS, BATDORF = MODELS = ("independent action", "normal stress", "batdorf")
SHETTY, POISSON = 0.82, 0.25

_SEMICIRCULAR = 3.301
"""The factor on (shear / C)^2 for a semicircular surface crack."""

_HIGHEST_MODULUS = 2000
_BLOCK = 200_000


@dataclass(frozen=True)
class FlawModel:
    """The model ``name``, for volume or surface ``flaws``.

    ``normal stress`` averages the m-th power of the tensile stress normal to a crack over its directions.
    ``batdorf`` does so with Shetty's equivalent stress, (s + sqrt(s^2 + (k t / C)^2)) / 2, where s and t are
    the normal and shear stress on the crack and C is ``shetty``. Volume cracks are penny-shaped, with
    k = 4 / (2 - ``poisson``). Surface cracks are semicircular and normal to the surface. A crack that is
    pressed shut carries no risk.
    """

    name: str = INDEPENDENT_ACTION
    flaws: str = "volume"
    shetty: float = SHETTY
    poisson: float = POISSON

    def __post_init__(self) -> None:
        require(self.name in MODELS, f"model must be one of {', '.join(MODELS)}")
        require(self.flaws in FLAWS, f"flaws must be one of {', '.join(FLAWS)}")
        require(0.5 <= self.shetty < math.inf, "Shetty's constant must be 0.5 or more; 0.8 to 2 is usual")
        require(0 <= self.poisson <= 0.5, "poisson must lie between 0 and 0.5")

    def log_risks(self, principal: FloatArray, moduli: FloatArray) -> FloatArray:
        """ln(s^m), where s is the simple tension with the same risk. Minus infinity where there is no risk.

        ``principal`` has three stresses a row, greatest first, in any unit. The result has the same rows, and
        a column for each of the Weibull ``moduli``.
        """
        positive(moduli, "modulus")
        result = np.full((len(principal), moduli.size), -np.inf)
        stresses = _in_plane(principal) if self.is_planar else principal
        loaded = np.flatnonzero(stresses[:, 0] > 0)
        greatest = stresses[loaded, :1]
        states = np.maximum(stresses[loaded] / greatest, -1e100)
        if self.name == INDEPENDENT_ACTION:
            with np.errstate(divide="ignore"):
                relative = _log_sums(np.log(np.maximum(states, 0.0)), np.ones(states.shape), moduli)
        else:
            relative = self._relative(states, moduli)
        result[loaded] = relative + np.log(greatest) * moduli
        return result

    def equivalent(self, principal: FloatArray, modulus: float) -> FloatArray:
        """For each row of ``principal`` stresses, the simple tension with the same risk at ``modulus``."""
        return np.exp(self.log_risks(principal, np.array([modulus]))[:, 0] / modulus)

    @property
    def is_planar(self) -> bool:
        """Whether only the two stresses in a surface count."""
        return self.flaws == "surface" and self.name != INDEPENDENT_ACTION

    def _relative(self, states: FloatArray, moduli: FloatArray) -> FloatArray:
        """ln of the risk over that in simple tension, for states whose greatest stress is 1."""
        require(moduli <= _HIGHEST_MODULUS, f"this model takes a modulus of {_HIGHEST_MODULUS:,} at most")
        order = 8 + math.ceil(1.8 * math.sqrt(moduli.max()))
        states = np.vstack([np.eye(1, states.shape[1]), states])
        directions = order ** (states.shape[1] - 1)
        blocks = np.array_split(states, min(len(states), 1 + len(states) * directions // _BLOCK))
        logs = np.vstack([_log_sums(*self._cracks(block, order), moduli) for block in blocks])
        return logs[1:] - logs[0]

    def _cracks(self, states: FloatArray, order: int) -> tuple[FloatArray, FloatArray]:
        """ln of the equivalent stress, and the weight, at Gauss points over the directions that are open.

        The polar angle is measured from the greatest stress, and ends where the normal stress is 0.
        """
        nodes, weights = _gauss(order)
        across, square = states[:, 1:2], states[:, 1:2] ** 2
        if not self.is_planar:
            share = np.sin(np.pi / 2 * nodes) ** 2
            across = across * (1 - share) + states[:, 2:] * share
            square = square * (1 - share) + states[:, 2:] ** 2 * share
        reach = np.arctan2(1.0, np.sqrt(np.maximum(-across, 0.0)))[..., None]
        sine = np.sin(reach * nodes)
        weight = reach * weights if self.is_planar else reach * sine * np.outer(weights, weights)
        stress = 1 + (across[..., None] - 1) * sine**2
        if self.name == BATDORF:
            shear = np.maximum(1 + (square[..., None] - 1) * sine**2 - stress**2, 0.0)
            factor = _SEMICIRCULAR if self.is_planar else (4 / (2 - self.poisson)) ** 2
            stress = (stress + np.sqrt(stress**2 + factor / self.shetty**2 * shear)) / 2
        return np.log(stress).reshape(len(states), -1), weight.reshape(len(states), -1)


def _in_plane(principal: FloatArray) -> FloatArray:
    """The two stresses in a free surface. The one nearest to 0 is taken as normal to it."""
    normal = np.abs(principal).argmin(axis=1)
    return np.take_along_axis(principal, np.array([[1, 2], [0, 2], [0, 1]])[normal], axis=1)


def _log_sums(log_stresses: FloatArray, weights: FloatArray, moduli: FloatArray) -> FloatArray:
    top = log_stresses.max(axis=1, keepdims=True)
    below = log_stresses - top
    sums = [np.vecdot(np.exp(np.maximum(modulus * below, -600.0)), weights) for modulus in moduli]
    return np.log(np.column_stack(sums)) + top * moduli


@lru_cache(maxsize=32)
def _gauss(order: int) -> tuple[FloatArray, FloatArray]:
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2
