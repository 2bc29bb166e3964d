"""The look of a data sheet."""

from functools import cache
from typing import Any

from openpyxl.formatting.rule import Rule
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat

from brittle_xl.cells.chart import STATUS_COLOURS

NAVY = "1F4E79"
TYPED_FILL, TYPED_INK = "FFF9E5", "0000C0"
LINE = 15.0
"""The height of a line of text, in points."""

_INDENTED = ("answer", "status", "entry", "unit", "aside", "hint", "list")
_FIGURES = (
    ("AND({0}<>0,OR(ABS({0})>=10000000,ABS({0})<0.001))", "0.000E+00"),
    ("OR({0}=INT({0}),ABS({0})>=1000)", "#,##0"),
    ("ABS({0})>=100", "0.0"),
    ("ABS({0})>=10", "0.00"),
    ("ABS({0})>=1", "0.000"),
    ("ABS({0})>=0.1", "0.0000"),
    ("ABS({0})<0.1", "0.00000"),
)


def _fill(colour: str) -> PatternFill:
    return PatternFill("solid", start_color=colour, end_color=colour)


def _style(
    name: str,
    align: str = "left",
    fill: str = "",
    border: Border | None = None,
    top: bool = False,
    **font: Any,
) -> NamedStyle:
    return NamedStyle(
        name=f"Sheet {name}",
        font=Font(**{"name": "Calibri", "size": 10.5, **font}),
        fill=_fill(fill) if fill else PatternFill(),
        border=border or Border(),
        alignment=Alignment(
            align,
            "top" if top else "center",
            indent=int(name in _INDENTED),
            wrap_text=name not in ("input", "entry", "value", "figure", "plain"),
        ),
    )


def named_styles() -> list[NamedStyle]:
    hair, grey = Side("thin", color="D9D9D9"), Side("thin", color="BFBFBF")
    rule, box = Border(bottom=hair), Border(grey, grey, grey, grey)
    return [
        _style("title", size=18, bold=True, color=NAVY),
        _style("section", border=Border(bottom=Side("medium", color=NAVY)), size=12, bold=True, color=NAVY),
        _style("answer", fill="DDEBF7", size=11.5, bold=True, color=NAVY),
        _style("status", fill="F2F2F2"),
        _style("text"),
        _style("list", top=True, size=9.5),
        _style("aside"),
        _style("hint", size=9, color="595959"),
        _style("plain"),
        _style("help", size=9, color="595959"),
        _style("label", border=rule),
        _style("unit", border=rule),
        _style("index", "center", border=rule, size=9, color="7F7F7F"),
        _style("value", "right", border=rule),
        _style("figure", "right", border=rule, size=12, bold=True),
        _style("heading", "center", NAVY, bold=True, color="FFFFFF"),
        _style("column", "right", border=rule, bold=True),
        _style("input", "right", TYPED_FILL, box, color=TYPED_INK),
        _style("entry", "left", TYPED_FILL, box, color=TYPED_INK),
        _style("signature", border=Border(bottom=Side("thin"))),
    ]


@cache
def _format(index: int, code: str) -> DifferentialStyle:
    return DifferentialStyle(numFmt=NumberFormat(200 + index, code))


@cache
def _colours(fill: str, colour: str, strike: bool) -> DifferentialStyle:
    return DifferentialStyle(font=Font(color=colour, strike=strike, bold=False), fill=_fill(fill))


def _add_rule(sheet: Any, cells: str, style: DifferentialStyle, kind: str, **details: Any) -> None:
    """openpyxl would find the style's number by comparing it with each of the others, field by field."""
    known = sheet.parent._differential_styles.styles
    number = next((index for index, other in enumerate(known) if other is style), len(known))
    if number == len(known):
        known.append(style)
    sheet.conditional_formatting.add(cells, Rule(kind, dxfId=number, **details))


def show_four_figures(sheet: Any, cells: str) -> None:
    """Units may be Pa or GPa, so the number format follows the size of each value."""
    corner = cells.split(":")[0]
    for index, (test, code) in enumerate(_FIGURES):
        formula = f"IF(ISNUMBER({corner}),{test.format(corner)},FALSE)"
        _add_rule(sheet, cells, _format(index, code), "expression", formula=[formula], stopIfTrue=True)


def show_small_numbers(sheet: Any, cells: str) -> None:
    """A typed crack velocity reads better as a power of ten."""
    style = _format(len(_FIGURES), "0.00###E+00")
    _add_rule(sheet, cells, style, "cellIs", operator="between", formula=["1E-300", "0.0001"])


def highlight(sheet: Any, cells: str, condition: str, fill: str, colour: str, strike: bool = False) -> None:
    style = _colours(fill, colour, strike)
    _add_rule(sheet, cells, style, "expression", formula=[condition], stopIfTrue=True)


def colour_status(sheet: Any, cell: str) -> None:
    for word, (fill, ink) in STATUS_COLOURS.items():
        highlight(sheet, cell, f'LEFT({cell},{len(word)})="{word}"', fill, ink)
