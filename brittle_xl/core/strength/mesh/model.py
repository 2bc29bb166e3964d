"""A mesh of solid elements with its stresses, as a solver wrote it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from brittle_xl.core.arrays import FloatArray, IntArray
from brittle_xl.core.errors import require
from brittle_xl.core.strength.mesh.cells import GAUSS, Cells
from brittle_xl.core.strength.mesh.shapes import SHAPES, Shape

__all__ = ["Block", "Mesh"]

CHUNK = 1500
"""Cells are handled this many at a time, which keeps the arrays in the processor's cache."""


@dataclass(frozen=True)
class Block:
    """Elements of one ``kind`` in `SHAPES`.

    ``nodes`` has a row of indices into the mesh's points for each, and ``numbers`` has the solver's number.
    """

    kind: str
    nodes: IntArray
    numbers: IntArray

    @property
    def shape(self) -> Shape:
        return SHAPES[self.kind]


@dataclass(frozen=True)
class Mesh:
    """``points`` has x, y, z and ``stresses`` has xx, yy, zz, xy, yz, zx for each node, in any units.

    ``blocks`` hold the elements. ``displacements``, if the solver wrote them, help to find planes of
    symmetry.
    """

    points: FloatArray
    blocks: Sequence[Block]
    stresses: FloatArray
    displacements: FloatArray | None = None

    def __len__(self) -> int:
        return self.numbers.size

    @cached_property
    def numbers(self) -> IntArray:
        """The solver's number of each element, in the order of the blocks."""
        return np.concatenate([block.numbers for block in self.blocks])

    @cached_property
    def used(self) -> IntArray:
        """The nodes that belong to an element."""
        return np.flatnonzero(np.bincount(np.concatenate([block.nodes.ravel() for block in self.blocks])))

    @cached_property
    def box(self) -> FloatArray:
        """The least and the greatest x, y and z."""
        points = self.points[self.used]
        return np.array([points.min(axis=0), points.max(axis=0)])

    @property
    def diagonal(self) -> float:
        return float(np.linalg.norm(self.box[1] - self.box[0]))

    @cached_property
    def _fields(self) -> FloatArray:
        return np.hstack([self.points, self.stresses]).T.copy()

    def numbered_blocks(self) -> Iterator[tuple[Block, IntArray]]:
        """Each block, with the indices of its elements in the whole mesh."""
        start = 0
        for block in self.blocks:
            yield block, start + np.arange(len(block.nodes))
            start += len(block.nodes)

    def cells(self, nodes: IntArray, lattice: FloatArray, elements: IntArray) -> Cells:
        """Elements, or a face of each, with a row of ``nodes`` for each of the indices ``elements``.

        ``lattice`` has the shape functions at the points of the lattice.
        """
        return Cells(self._fields[:, nodes] @ lattice, np.ones(len(nodes)), elements)

    def solids(self) -> Iterator[Cells]:
        """Every element, a chunk at a time."""
        for block, elements in self.numbered_blocks():
            for start in range(0, elements.size, CHUNK):
                part = slice(start, start + CHUNK)
                yield self.cells(block.nodes[part], block.shape.lattice, elements[part])

    @cached_property
    def _volumes(self) -> FloatArray:
        """Each element's volume, and how much of that is lost where it folds over."""
        parts = []
        for cells in self.solids():
            sizes = cells.sizes(GAUSS)
            whole = np.abs(sizes).sum(axis=1)
            parts.append([whole, whole - np.abs(sizes.sum(axis=1))])
        return np.hstack(parts)

    @property
    def volume(self) -> float:
        return float(self._volumes[0].sum())

    def require_sound(self) -> None:
        """Refuse a mesh with missing values, or with elements that fold over."""
        inside = all(block.nodes.min() >= 0 and block.nodes.max() < len(self.points) for block in self.blocks)
        require(
            inside and len(self.stresses) == len(self.points),
            "the nodes do not match the elements and the stresses; write the file again",
        )
        for name, values in (("position", self.points), ("stress", self.stresses)):
            missing = int((~np.isfinite(values[self.used]).all(axis=1)).sum())
            require(not missing, f"{missing:,} nodes have no {name}; write the results for the whole part")
        whole, folded = self._volumes
        require(whole.sum() > 0, "the elements have no volume; solid elements are needed")
        require(
            folded.sum() <= 1e-3 * whole.sum(),
            f"elements fold over, such as number {self.numbers[folded.argmax()]};"
            " check the order of their nodes, or mesh again",
        )
