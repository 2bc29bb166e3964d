"""Simulated S-N programmes that reach, or nearly reach, a fatigue limit. The choice of model is included.

A bound on life or strength is safe exactly when the upper bound on the probability of failure at the true
point is at least the true probability. The long studies test that, which is ten times as quick; the studies
of how far the bounds lie below the truth solve for the bounds themselves. No bound counts as no answer.
"""

import functools
import math
from dataclasses import dataclass

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from brittle_xl.core.errors import BrittleError
from brittle_xl.core.fatigue.limit_fits import fit_knee
from brittle_xl.core.fatigue.sn_curve import fit_curve
from tests.coverage.study import Study, with_misses

FORTY = (450, 400, 375, 350, 325, 300), (4, 4, 6, 6, 10, 10)
TWENTY_ONE = (320, 280, 250, 230, 220, 210), (3, 3, 3, 4, 4, 4)
PROBABILITIES = 0.5, 0.1, 0.01


@dataclass(frozen=True)
class Design:
    """Lives of ``knee`` cycles at ``limit`` (median, or Weibull scale). ``kind`` says how the limit acts."""

    kind: str
    layout: tuple
    slope: float
    sigma: float
    limit: float
    limit_sigma: float
    knee: float
    stop: float
    distribution: str = "lognormal"

    def __str__(self):
        ends = f"stopped at {self.stop / self.knee:.2g} times the knee" if "knee" in self.kind else ""
        lives = ", Weibull lives" if self.distribution == "weibull" else ""
        return f"{self.kind}{lives}, {sum(self.layout[1])} specimens, {ends or 'with run-outs'}"

    def programme(self, generator):
        stresses = np.repeat(*self.layout).astype(float)
        z, own = generator.normal(size=(2, stresses.size))
        limits = self.limit * np.exp(self.limit_sigma * (z if self.kind == "linked knee" else own))
        if self.distribution == "weibull":
            z = np.log(-np.log(ndtr(-z)))
        lives = np.exp(self._log_median(stresses, limits) + self.sigma * z)
        return stresses, np.minimum(lives, self.stop), lives < self.stop

    def _log_median(self, stress, limit):
        if self.kind == "random limit":
            return math.log(self.knee) - self.slope * np.log(np.maximum(stress - limit, 1e-6) / 50)
        line = math.log(self.knee) - self.slope * np.log(stress / self.limit)
        return line if self.kind == "straight line" else np.where(stress > limit, line, np.inf)

    def probability(self, x, y):
        def given(score):
            limit = self.limit * math.exp(self.limit_sigma * score)
            z = (y - self._log_median(math.exp(x), limit)) / self.sigma
            return -np.expm1(-np.exp(z)) if self.distribution == "weibull" else ndtr(z)

        if self.kind == "random limit":
            return quad(lambda score: given(score) * math.exp(-(score**2) / 2), -8, 8)[0] / math.sqrt(
                2 * math.pi
            )
        above, life = ndtr((x - math.log(self.limit)) / self.limit_sigma), given(-math.inf)
        return {"straight line": life, "knee": above * life, "linked knee": min(above, life)}[self.kind]

    @functools.cached_property
    def targets(self):
        """For each bound, the true ln stress, ln life and probability."""
        found, top = {}, math.log(max(self.layout[0]))
        for p in PROBABILITIES:
            for words, x in ("the highest stress", top), ("12% above the limit", math.log(1.12 * self.limit)):
                y = brentq(lambda y, x=x, p=p: self.probability(x, y) - p, 0, 40)
                found[f"SN_ALLOWABLE_LIFE, {p:.0%} failure, at {words}"] = x, y, p
            for words, y in ("the knee", math.log(self.knee)), ("the run-out life", math.log(self.stop)):
                x = brentq(lambda x, y=y, p=p: self.probability(x, y) - p, 3, 8)
                found[f"SN_ALLOWABLE, {p:.0%} failure, at {words}"] = x, y, p
        return found


KNEE = Design("knee", FORTY, 7, 0.6, 333, 0.06, 5e5, 1e7)
SMALL = Design("knee", TWENTY_ONE, 8, 0.32, 222, 0.04, 1.5e6, 1e7)
LINKED = Design("linked knee", FORTY, 7, 0.5, 333, 0.5 / 7, 1e6, 1e7)
STOPPED_EARLY = Design("knee", FORTY, 7, 0.6, 320, 0.05, 1e6, 2e6)
STRAIGHT = Design("straight line", FORTY, 7, 0.6, 333, 0.06, 1e6, 1.5e6)
SMALL_STRAIGHT = Design("straight line", TWENTY_ONE, 8, 0.4, 222, 0.04, 1.5e6, 2e6)
CURVED = Design("random limit", ((400, 320, 270, 240, 220), (6,) * 5), 2, 0.25, 210, 0.04, 6e5, 1e7)
WEIBULL = Design("knee", FORTY, 7, 0.5, 333, 0.06, 6e5, 1e7, "weibull")

_BLOCKS = np.array([420.0, 360.0, 280.0]), np.array([5e3, 3e4, 2e5])


def _curve(design, lives, model):
    cycles = np.frombuffer(lives)
    return fit_curve(
        np.repeat(*design.layout).astype(float), cycles, cycles < design.stop, design.distribution, model
    )


def _safe(design, lives, model):
    curve = _curve(design, lives, model)
    x, y, p = np.array(list(design.targets.values())).T
    held = curve.line.log_life_bound(x, p, 0.05) <= y if curve.line else np.zeros(p.size, bool)
    if curve.limit:
        held |= [curve.limit.probability(*at, curve.limit_level(0.95)) for at in zip(x, y, strict=True)] >= p
    if curve.rival:
        held |= [curve.rival.probability(*at, 0.95) for at in zip(x, y, strict=True)] >= p
    answers = dict(zip(design.targets, held, strict=True))
    return answers | (_knee_table(design, lives, curve) if design is KNEE else {})


def _knee_table(design, lives, curve):
    cycles = np.frombuffer(lives)
    fit = fit_knee(np.repeat(*design.layout).astype(float), cycles, cycles < design.stop, "lognormal")
    bounds = {
        "slope": (design.slope, functools.partial(fit.value, lambda model: model.slope)),
        "endurance limit": (
            math.log(design.limit),
            functools.partial(fit.value, lambda model: model.log_limit),
        ),
        "knee": (
            math.log(design.knee),
            functools.partial(fit.value, lambda model: model.intercept - model.slope * model.log_limit),
        ),
        "scatter": (design.sigma, functools.partial(fit.value, lambda model: model.sigma)),
        "limit scatter": (design.limit_sigma, fit.limit_sigma_bound),
    }
    answers = {}
    for row, (truth, bound) in bounds.items():
        answers[f"SN_KNEE, lower bound on the {row}"] = bound(0.05) <= truth
        answers[f"SN_KNEE, upper bound on the {row}"] = bound(0.95) >= truth
    stresses, counts = _BLOCKS
    truth = design.probability(
        math.log(stresses[0]), math.log(counts @ (stresses / stresses[0]) ** design.slope)
    )
    return answers | {_DAMAGE: curve.damage_score(*_BLOCKS, level=0.95) >= ndtri(truth)}


def _solved(design, lives, model):
    curve, answers = _curve(design, lives, model), {}
    for name, (x, y, p) in design.targets.items():
        bound, given, truth = (curve.log_life, x, y) if "LIFE" in name else (curve.log_strength, y, x)
        ratio = math.exp(bound(np.exp([given]), np.array([p]), 0.05)[0] - truth)
        answers[f"{name}, over the truth"] = ratio <= 1, ratio
    return answers


@functools.lru_cache(maxsize=2000)
def _answers(judge, design, lives, model):
    """The studies of one design share its programmes."""
    try:
        return judge(design, lives, model)
    except BrittleError:
        return {}


def _studies(design, names, runs, judge=_safe, model="automatic", accept=(0.935, 1)):
    def study(name):
        def trial(generator):
            return _answers(judge, design, design.programme(generator)[1].tobytes(), model).get(name)

        return Study(name, f"{design}, model {model}", 0.95, trial, accept, runs, seed=str(design))

    return [study(name) for name in names]


_DAMAGE = "DAMAGE_FROM_SN, upper bound on the probability"
_TABLE = [
    f"SN_KNEE, {side} bound on the {row}"
    for row in ("slope", "endurance limit", "knee", "scatter", "limit scatter")
    for side in ("lower", "upper")
]

STUDIES = _studies(KNEE, [*KNEE.targets, *_TABLE, _DAMAGE], 1000)
for each in SMALL, LINKED, STOPPED_EARLY, STRAIGHT, SMALL_STRAIGHT:
    STUDIES += _studies(each, each.targets, 1000)
STUDIES += _studies(CURVED, CURVED.targets, 300, model="random limit")
STUDIES += _studies(CURVED, CURVED.targets, 300)
STUDIES += _studies(WEIBULL, WEIBULL.targets, 1000)
for each in KNEE, SMALL, STRAIGHT:
    STUDIES += _studies(each, [f"{name}, over the truth" for name in each.targets], 120, _solved, accept=None)
STUDIES = with_misses(
    STUDIES,
    {
        "The random limit's own bound barely holds here, and a mild curve may be taken for a line.": [
            f"SN_ALLOWABLE, 50% failure, at the knee | {CURVED}, model automatic"
        ]
    },
)
