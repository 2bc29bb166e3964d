"""A mesh as two short tables, one for volume flaws and one for surface flaws."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from brittle_xl.core.arrays import FloatArray, IntArray
from brittle_xl.core.errors import NoEstimateError, require
from brittle_xl.core.strength.elements import Elements
from brittle_xl.core.strength.mesh.boundary import Boundary, Plane
from brittle_xl.core.strength.mesh.cells import GAUSS, MIDDLE, SIMPSON, Cells, eigenvalues
from brittle_xl.core.strength.mesh.condensing import HIGHEST_MODULUS, condensed
from brittle_xl.core.strength.mesh.integration import CHECKED_MODULI, Integral, integrate
from brittle_xl.core.strength.mesh.model import CHUNK, Mesh
from brittle_xl.core.strength.mesh.points import Points
from brittle_xl.core.strength.mesh.recovery import peak_tension
from brittle_xl.core.strength.orientation import FlawModel

__all__ = ["Condensed", "Part", "condense"]

HOT_SPOTS = 6
_REACH = 1 / 8
"""A hot spot's radius, over the diagonal of the model."""

Progress = Callable[[str, float], None]


@dataclass(frozen=True)
class Condensed:
    """Weighted ``points`` with the risk of a whole volume or surface.

    ``size`` is the true volume or area, in the mesh's unit; the weights do not add up to it. ``zones`` is the
    hot spot that each point lies in, from 1; 0 is elsewhere. ``error`` is the greatest relative difference in
    risk from the sum over all integration points, at `CHECKED_MODULI`.
    """

    points: Points
    zones: IntArray
    size: float
    error: float

    @property
    def elements(self) -> Elements:
        """The table, for the component functions."""
        return Elements(self.points.sizes, self.points.principal)


@dataclass(frozen=True)
class Part:
    """A mesh condensed to a ``volume`` table and a ``surface`` table, in the units of the mesh.

    The surface is None if none of it is in tension. Each of the ``hot_spots`` holds what lies within the
    distance ``reach`` of it.

    At each of `CHECKED_MODULI`, ``greatest_shares`` is the largest share of the volume risk in one element.
    ``linear_step`` is the relative change of stress from the middle of a linear element to its edge, as a
    mean over the risk. ``drawing`` is a sample of points, to show where the risk lies.
    """

    volume: Condensed
    surface: Condensed | None
    hot_spots: Points
    reach: float
    greatest_shares: FloatArray
    linear_step: float
    drawing: Points

    def scaled(self, length: float, stress: float) -> "Part":
        """The same in other units: lengths are multiplied by ``length``, and stresses by ``stress``."""

        def points(old: Points, power: int = 3) -> Points:
            return Points(
                old.sizes * length**power, old.principal * stress, old.positions * length, old.elements
            )

        def table(old: Condensed, power: int) -> Condensed:
            return replace(old, points=points(old.points, power), size=old.size * length**power)

        return replace(
            self,
            volume=table(self.volume, 3),
            surface=self.surface and table(self.surface, 2),
            hot_spots=points(self.hot_spots),
            reach=self.reach * length,
            drawing=points(self.drawing),
        )


def condense(
    mesh: Mesh,
    symmetry: Sequence[Plane] = (),
    progress: Progress = lambda stage, share: None,
    boundary: Boundary | None = None,
) -> Part:
    """Integrate a mesh inside its elements and over its free surface, and condense both.

    ``boundary`` is the outer surface of ``mesh``, if it has already been found.

    Faces in the planes of ``symmetry`` do not count as surface. Sizes and stresses keep the units of the
    mesh. ``progress`` is told the stage, "volume" or "surface", and the share of it that is done.
    """
    mesh.require_sound()
    reference, largest = peak_tension(mesh.stresses[mesh.used]), np.abs(mesh.stresses[mesh.used]).max()
    require(reference > 1e-4 * largest, "no part of the mesh is in tension", NoEstimateError)
    boundary = boundary or Boundary.of(mesh)
    free = np.ones(len(boundary.faces), dtype=bool)
    for plane in symmetry:
        free &= ~boundary.on(plane)
    faces = boundary.faces[free]

    def run(stage: str, source: Callable[[], Iterable[Cells]]) -> Integral:
        return integrate(source, len(mesh), reference, lambda share: progress(stage, share))

    inside = run("volume", mesh.solids)
    require(len(inside.points) > 0, "no part of the mesh is in tension", NoEstimateError)
    reach = _REACH * mesh.diagonal
    spots = _hot_spots(Points.joined([inside.extremes[:1], inside.points]), reach)
    surface = None
    if len(faces):
        outside = run("surface", lambda: (faces[i : i + CHUNK] for i in range(0, len(faces), CHUNK)))
        if len(outside.points) and outside.extremes.principal[0, 0] > 1e-3 * reference:
            area = float(faces.sizes(GAUSS).sum())
            surface = _table(outside, area, "surface", spots, reach)
    shares = inside.by_element / inside.by_element.sum(axis=1, keepdims=True)
    return Part(
        _table(inside, mesh.volume, "volume", spots, reach),
        surface,
        spots,
        reach,
        shares.max(axis=1),
        _linear_step(mesh, shares[2], reference),
        Points.joined([spots, inside.points.thinned(250), _outline(boundary.faces, 350)]),
    )


def _hot_spots(points: Points, reach: float) -> Points:
    """The highest stress, then the highest that is out of reach of those before, and so on."""
    stresses = points.principal[:, 0].copy()
    found: list[int] = []
    while len(found) < HOT_SPOTS and stresses.max() > 0.2 * points.principal[0, 0]:
        found.append(int(stresses.argmax()))
        stresses[np.linalg.norm(points.positions - points.positions[found[-1]], axis=1) <= reach] = 0.0
    return points[np.array(found)]


def _zones(points: Points, spots: Points, reach: float) -> IntArray:
    near = np.linalg.norm(points.positions[:, None] - spots.positions, axis=2) <= reach
    return np.where(near.any(axis=1), near.argmax(axis=1) + 1, 0)


def _table(integral: Integral, size: float, flaws: str, spots: Points, reach: float) -> Condensed:
    """The extremes come first, with sizes too small to add any risk."""
    points, zones = condensed(integral.points, _zones(integral.points, spots, reach), flaws)
    moduli = np.array([*CHECKED_MODULI, HIGHEST_MODULUS])
    risks = points.sizes @ np.exp(FlawModel().log_risks(points.principal / integral.reference, moduli))
    error = float(np.abs(risks[:-1] / integral.by_element.sum(axis=1) - 1).max())
    require(
        error < 0.01, "the mesh cannot be condensed within 1% in risk; check its stresses", NoEstimateError
    )
    extremes = integral.extremes[np.sort(np.unique(integral.extremes.principal, True, axis=0)[1])]
    extremes = replace(extremes, sizes=np.full(len(extremes), 1e-7 * points.sizes.min()))
    zones = np.concatenate([_zones(extremes, spots, reach), zones])
    return Condensed(Points.joined([extremes, points]), zones, size, error)


def _linear_step(mesh: Mesh, shares: FloatArray, reference: float) -> float:
    step = 0.0
    for block, elements in mesh.numbered_blocks():
        if not block.shape.parents:
            tensors = mesh.stresses[block.nodes].T
            edge, middle = eigenvalues(tensors)[0].max(axis=0), eigenvalues(tensors.mean(axis=1))[0]
            step += float(shares[elements] @ ((edge - middle) / np.maximum(edge, 1e-3 * reference)))
    return step


def _outline(faces: Cells, count: int) -> Points:
    """Points of the surface, spread evenly over it and with its corners."""
    positions = faces.positions(SIMPSON).reshape(3, -1).T
    chances = np.repeat(faces.sizes(MIDDLE)[:, 0], 9)
    drawn = np.random.default_rng(0).choice(
        chances.size, min(20_000, 4 * chances.size), p=chances / chances.sum()
    )
    across = positions[drawn][:, np.argsort(-np.ptp(positions, axis=0))[:2]]
    steps = np.round((across - across.min(axis=0)) / (np.ptp(across, axis=0) + 1e-300) * (count**0.5 - 2))
    chosen = drawn[np.unique(steps, True, axis=0)[1]]
    principal = eigenvalues(faces.values[3:].reshape(6, -1)[:, chosen]).T
    return Points(np.zeros(chosen.size), principal, positions[chosen], faces.elements[chosen // 9])
