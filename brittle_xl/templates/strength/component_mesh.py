"""What a component sheet keeps of an imported mesh: its checks, and where in it the risk lies."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from brittle_xl.core.strength.mesh.condensing import HIGHEST_MODULUS, LOWEST_MODULUS
from brittle_xl.core.strength.mesh.integration import CHECKED_MODULI
from brittle_xl.core.strength.mesh.part import Part
from brittle_xl.templates.sheet import Book, Trace
from brittle_xl.templates.sheet.page import Page, area

_FEWEST_TO_JUDGE = 30
"""In a mesh of fewer elements, one may well bear half the risk."""


def zone_name(zone: int) -> str:
    """What the label of a row starts with."""
    return f"Spot {zone}" if zone else "Other"


@dataclass(frozen=True)
class MeshRecord:
    """``part`` is in the sheet's units. ``numbers`` are the solver's, for the element of each hot spot.

    ``step`` is the relative change of stress from the middle of an element to its edge, where the nodal
    stresses may be too low by as much. ``assumptions`` are sentences.
    """

    part: Part
    elements: int
    numbers: list[int]
    step: float
    assumptions: list[str]

    @staticmethod
    def among(book: Book) -> "MeshRecord | None":
        return next((item for item in book.content.attachments if isinstance(item, MeshRecord)), None)

    def is_intact(self) -> str:
        """A formula for whether the tables still hold the mesh. Another table may be pasted over it."""
        tables = {"used_sizes": self.part.volume, "used_face_areas": self.part.surface}
        sums = {name: table.points.sizes.sum() for name, table in tables.items() if table}
        tests = [f"ABS(SUM({name})/{f'{total:.12G}'}-1)<1E-8" for name, total in sums.items()]
        return f"AND({','.join(tests)})"

    def declare(self, book: Book) -> None:
        for text in self.assumptions:
            book.assume(text.replace("{", "(").replace("}", ")"), "from_mesh")
        book.warn(
            f"AND(from_mesh,OR(steepest_modulus>{HIGHEST_MODULUS:g},MIN(modulus,surface_modulus)<{LOWEST_MODULUS}))",
            f"The condensed mesh holds for moduli of {LOWEST_MODULUS} to {HIGHEST_MODULUS:g} only: check"
            " the modulus.",
        )
        book.withhold(
            f"AND(from_mesh,ISBLANK(true_peak),steepest_modulus*{self.step:.4f}>steepest_rise)",
            "The stress changes too much within an element to trust the peak: use smaller or quadratic"
            ' elements with nodal stresses, or fill in "True peak stress" if you know it.',
        )
        if self.elements >= _FEWEST_TO_JUDGE and (limit := self._modulus_of_one_element()) < math.inf:
            book.withhold(
                f"AND(from_mesh,ISBLANK(true_peak),steepest_modulus>{limit:.3g})",
                f"One element has over half the risk: refine the mesh near element {self.numbers[0]}, and"
                " check for a point load or a sharp corner.",
            )

    def _modulus_of_one_element(self) -> float:
        """The modulus above which one element has over half the risk."""
        shares = np.maximum.accumulate(self.part.greatest_shares)
        return float(np.interp(0.5, shares, CHECKED_MODULI, left=0.0, right=math.inf))

    def show(self, book: Book) -> None:
        """The hot spots with their live shares of the risk, and a map of the model."""
        across, up = ("xyz"[axis] for axis in self._view)
        density = "(mesh_stresses/MAX(mesh_stresses))^modulus"
        levels = (
            ("The model", f"{density}<0.02", "pluses", 7),
            ("Over 2% of the peak's risk", f"({density}>=0.02)*({density}<0.3)", "open points", 4),
            ("Over 30%", f"{density}>=0.3", "points", 1),
        )
        rows = len(self.part.drawing)
        traces = [
            Trace(name, f'IF(from_mesh*({test}),mesh_across,"")', "mesh_up", rows, style, colour)
            for name, test, style, colour in levels
        ]
        traces.append(
            Trace("Peak", 'IF(from_mesh,INDEX(mesh_across,1),"")', "INDEX(mesh_up,1)", 1, "star", 6)
        )
        book.chart(
            "Where the risk lies",
            (f"{across} ({{length_unit}})", "linear"),
            (f"{up} ({{length_unit}})", "linear"),
            traces,
        )
        spots = self.part.hot_spots
        cells = [
            [
                f"{zone_name(zone)}, element {number}",
                *(f'=IF(from_mesh,{value:.6G},"")' for value in (*position, principal[0])),
                *self._shares(zone),
            ]
            for zone, (number, position, principal) in enumerate(
                zip(self.numbers, spots.positions.round(self._decimals), spots.principal, strict=True), 1
            )
        ]
        book.panel(
            f"Share of the risk within {self.part.reach:.3g} {{length_unit}} of each hot spot",
            ("", "x", "y", "z", "Stress ({stress_unit})", "Volume flaws", "Surface flaws"),
            [*cells, ["Elsewhere", "", "", "", "", *self._shares(0)]],
        )

    @staticmethod
    def _shares(zone: int) -> list[str]:
        def total(labels: str, shares: str) -> str:
            name = zone_name(zone)
            return f'ROUND(SUMPRODUCT(--(LEFT({labels},{len(name)})="{name}"),{shares}),3)'

        inside = f'IF(flaws="surface","",{total("used_elements_id", "shares")})'
        alone, added = (total("used_surface_id", shares) for shares in ("shares", "face_shares"))
        outside = f'IF(flaws="surface",{alone},IF(both_kinds,{added},""))'
        return [f'=IF(from_mesh,{share},"")' for share in (inside, outside)]

    @property
    def _decimals(self) -> int:
        return 3 - math.floor(math.log10(self.part.reach))

    @property
    def _view(self) -> list[int]:
        """The two axes along which the model is longest."""
        return np.argsort(-np.ptp(self.part.drawing.positions, axis=0), kind="stable")[:2].tolist()

    def write(self, workbook: Any) -> None:
        page, drawing = Page(workbook, "Map data"), self.part.drawing
        page.sheet.sheet_state = "hidden"
        across, up = drawing.positions[:, self._view].round(self._decimals).T
        columns = {
            "mesh_across": across,
            "mesh_up": up,
            "mesh_stresses": np.maximum(drawing.principal[:, 0], 0.0),
        }
        for column, (name, values) in enumerate(columns.items(), 1):
            page.value(1, column, name)
            for row, value in enumerate(values.tolist(), 2):
                page.value(row, column, float(f"{value:.6g}"))
            page.name(name, area(2, column, len(drawing)))
