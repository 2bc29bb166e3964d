"""Native Excel charts, and the hidden sheet that feeds them through BRITTLE_CHART."""

from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import replace
from functools import cache
from typing import Any

from openpyxl.chart import ScatterChart
from openpyxl.chart.data_source import AxDataSource, NumDataSource, NumRef, StrData, StrRef, StrVal
from openpyxl.chart.label import DataLabel, DataLabelList
from openpyxl.chart.layout import Layout, ManualLayout
from openpyxl.chart.legend import LegendEntry
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import SeriesLabel, XYSeries
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.colors import ColorChoice, SchemeColor
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties, RichTextProperties

from brittle_xl.cells.axes import SCALES
from brittle_xl.cells.chart import (
    COLOURS,
    HEADER_ROWS,
    MARKERS,
    MOST_COUNTS,
    OPEN_SYMBOLS,
    STYLES,
    TICK_ROWS,
    drawn_rows,
)
from brittle_xl.templates.sheet.book import Book
from brittle_xl.templates.sheet.formulas import live
from brittle_xl.templates.sheet.page import Page, area
from brittle_xl.templates.sheet.parts import Graph, Trace

TITLE = "Chart data"
_UNUSED = "(not used)"
_POINT = 12_700
_MARGIN = 4 * _POINT
_MOST_POINTS = 2000
_SYMBOLS = {
    "points": ("circle", 5),
    "open points": ("circle", 6),
    "squares": ("square", 5),
    "open squares": ("square", 6),
    "triangles": ("triangle", 6),
    "open triangles": ("triangle", 7),
    "diamonds": ("diamond", 6),
    "open diamonds": ("diamond", 7),
    "run-outs": ("circle", 6),
    "pluses": ("plus", 7),
    "crosses": ("x", 6),
    "star": ("diamond", 11),
}
_DASHES = {"line": "solid", "area": "solid", "dashed": "dash", "band": "dash"}
_HIDDEN = dict.fromkeys(
    ("showLegendKey", "showVal", "showCatName", "showSerName", "showPercent", "showBubbleSize"), False
)


def _shared(part: Any) -> Any:
    """A part that dozens of series have in common. Its XML is made once, and then copied."""
    tree = cache(part.to_tree)
    part.to_tree = lambda *arguments, **options: deepcopy(tree(*arguments, **options))
    return part


_NO_MARKER = _shared(Marker("none"))
_NO_LINE = _shared(GraphicalProperties(ln=LineProperties(noFill=True)))
_FAINT = ColorChoice(schemeClr=SchemeColor(val="tx1", alpha=13_000))
"""Nearly clear black. Calc draws the first series on top, where a pale line would cut through the markers."""
_GRID_LINE = _shared(GraphicalProperties(ln=LineProperties(solidFill=_FAINT, w=_POINT // 2)))


def _font(size: int, bold: bool = False, rotation: int | None = None, colour: str | None = None) -> RichText:
    letters = CharacterProperties(sz=100 * size, b=bold, solidFill=colour)
    paragraph = Paragraph(pPr=ParagraphProperties(defRPr=letters), endParaRPr=letters)
    paragraph.r = []
    return RichText(bodyPr=RichTextProperties(rot=rotation), p=[paragraph])


class ChartData(Page):
    def __init__(self, workbook: Any, book: Book) -> None:
        super().__init__(workbook, TITLE)
        self.sheet.sheet_state = "hidden"
        self.book = book
        self.column = 1
        self.count = 0

    def place(self, graph: Graph, sheet: Any, row: int, rows: int, columns: int, first: int = 1) -> None:
        """Write the graph's block and drawing here, and put its chart over those cells of another sheet."""
        left, self.count = self.column, self.count + 1
        graph = replace(graph, traces=list(_with_counts(graph.traces)))
        arguments = [f"chart_{self.count}", str(_MOST_POINTS), *self._block(graph, left)]
        output = left + 2 * len(graph.traces) + 1
        self.column = output + 4

        chart = self._frame(graph, left, narrow=columns < 6)
        chart.series = [self._grid_line(start, output) for start in range(1, TICK_ROWS, 2)]
        unlisted = list(range(len(chart.series)))
        start = TICK_ROWS + 1
        for index, trace in enumerate(graph.traces):
            if trace.style == "counts":
                continue
            size = drawn_rows(trace.style, trace.rows, _MOST_POINTS)
            name = self._linked(4, left + 2 * index, trace.name)
            if not trace.name or trace.style == "label":
                unlisted.append(len(chart.series))
            elif "{" in trace.name:  # a formula cannot take an entry out of a native legend
                own = area(4, left + 2 * index)
                self.formula(1 + index, output + 3, f'IF(TRIM({own})="","{_UNUSED}",{own})')
                name = self._linked(1 + index, output + 3, trace.name)
            chart.series.append(_styled(self._series(start, output, size, name), trace))
            start += size
            for _ in range(MOST_COUNTS if trace.style == "run-outs" else 0):
                unlisted.append(len(chart.series))
                count = self._series(start, output, 1, StrRef(self.reference(area(start, output + 2))))
                chart.series.append(_as_label(count, "t", COLOURS[trace.colour]))
                start += 1
        self.array(1, output, f"BRITTLE_CHART({','.join(arguments)})", start - 1, 3)
        for index, series in enumerate(chart.series):
            series.idx = series.order = index
        chart.legend.legendEntry = [LegendEntry(idx=index, delete=True) for index in unlisted]
        chart.anchor = TwoCellAnchor(
            _from=AnchorMarker(first - 1, _MARGIN * (first > 1), row - 1, _MARGIN),
            to=AnchorMarker(first - 1 + columns, 0, row - 1 + rows),
        )
        sheet.add_chart(chart)

    def _block(self, graph: Graph, left: int) -> list[str]:
        """Returns the formulas of the long traces, which would fill too many cells here."""
        given = []
        if {graph.x[1], graph.y[1]} - set(SCALES) or {trace.style for trace in graph.traces} - {
            *STYLES,
            "counts",
        }:
            raise ValueError(f"the chart {graph.title} has an unknown scale or style")
        self.text(1, left, graph.title)
        for row, (title, scale) in enumerate((graph.x, graph.y), 2):
            self.text(row, left, title)
            self.value(row, left + 1, scale)
        for index, trace in enumerate(graph.traces):
            column = left + 2 * index
            if "{" in trace.name:  # a legend makes up a name for a blank
                self.formula(4, column, f'IFERROR({live(trace.name)},"")&" "')
            else:
                self.text(4, column, trace.name)
            self.value(4, column + 1, f"{trace.style} {trace.colour}")
            self.value(5, column, "rows" if trace.rows <= _MOST_POINTS else "given")
            self.value(5, column + 1, float(trace.rows))
            for offset, formula in enumerate((trace.x, trace.y)):
                guarded = f'IF(ready,IFERROR({self.book.steadied(formula)},""),"")' if formula else '""'
                if trace.rows > _MOST_POINTS:
                    given.append(guarded)
                elif formula:
                    self.array(HEADER_ROWS + 1, column + offset, guarded, trace.rows)
        height = HEADER_ROWS + max((t.rows for t in graph.traces if t.rows <= _MOST_POINTS), default=1)
        self.name(f"chart_{self.count}", area(1, left, height, 2 * len(graph.traces)))
        return given

    def _linked(self, row: int, column: int, text: str) -> StrRef:
        """Text that follows a cell, with a copy for readers that do not follow such links."""
        cache = StrData(ptCount=1, pt=[StrVal(idx=0, v=self.book.as_built(text))])
        return StrRef(self.reference(area(row, column)), strCache=cache)

    def _frame(self, graph: Graph, left: int, narrow: bool) -> Any:
        chart = ScatterChart(scatterStyle="lineMarker", varyColors=False)
        chart.roundedCorners = False
        chart.title = Title(
            Text(self._linked(1, left, graph.title)), overlay=False, txPr=_font(11, bold=True)
        )
        names = [self.book.as_built(t.name) for t in graph.traces if t.name and t.style != "label"]
        across = max(1, (95 if narrow else 120) // (9 + max(map(len, names), default=0)))
        height = 0.74 - 0.058 * min(-(-len(names) // across), 6)
        for row, axis, title, turn in (
            (2, chart.x_axis, graph.x[0], None),
            (3, chart.y_axis, graph.y[0], -5400000),
        ):
            axis.title = Title(
                Text(self._linked(row, left, title)), overlay=False, txPr=_font(9, rotation=turn)
            )
            axis.scaling.min, axis.scaling.max = 0, 1
            axis.delete, axis.majorGridlines = False, None
            # The axis keeps its labels, printed as blanks, so that its title leaves room for the drawn ones.
            axis.number_format = '"' + " " * (1 if turn is None else 14) + '"'
            axis.numFmt.sourceLinked = False
            axis.majorTickMark = axis.minorTickMark = None
            axis.majorUnit, axis.tickLblPos = 1, "nextTo"
        chart.x_axis.axPos = "b"
        chart.layout = Layout(ManualLayout("inner", "edge", "edge", x=0.15, y=0.10, w=0.81, h=height))
        chart.plot_area.spPr = GraphicalProperties(ln=LineProperties(solidFill="7F7F7F", w=_POINT * 3 // 4))
        chart.legend.position, chart.legend.overlay, chart.legend.txPr = "b", False, _font(8)
        return chart

    def _series(self, row: int, column: int, rows: int, name: StrRef) -> Any:
        x, y = (NumRef(self.reference(area(row, column + offset, rows))) for offset in (0, 1))
        return XYSeries(tx=SeriesLabel(name), xVal=AxDataSource(x), yVal=NumDataSource(y), smooth=False)

    def _grid_line(self, row: int, column: int) -> Any:
        """A grid line is a series of two points, whose name is shown at the first as the tick label."""
        series = self._series(row, column, 2, StrRef(self.reference(area(row, column + 2))))
        _as_label(series, "b" if row < TICK_ROWS / 2 else "l")
        series.spPr = _GRID_LINE
        return series


def _with_counts(traces: Sequence[Trace]) -> Iterator[Trace]:
    for trace in traces:
        yield trace
        if trace.counts:
            yield Trace("", trace.counts, rows=trace.rows, style="counts")


def _as_label(series: Any, side: str, colour: str | None = None) -> Any:
    """Show only the name of the series, on that side of its first point."""
    series.marker, series.spPr, series.dLbls = _NO_MARKER, _NO_LINE, _name_label(side, colour)
    return series


@cache
def _name_label(side: str, colour: str | None) -> Any:
    label = DataLabel(idx=0, dLblPos=side, txPr=_font(9, colour=colour), **_HIDDEN | {"showSerName": True})
    return _shared(DataLabelList(dLbl=[label], **_HIDDEN))


class _Arrows(DataLabelList):  # type: ignore[misc]
    """Labels whose number format prints an arrow in place of each value."""

    tagname = "dLbls"
    __elements__ = DataLabelList.__elements__
    __nested__ = DataLabelList.__nested__

    def to_tree(self, *arguments: Any, **options: Any) -> Any:
        tree = super().to_tree(*arguments, **options)
        tree.find("numFmt").set("sourceLinked", "0")  # openpyxl leaves this out
        return tree


def _styled(series: Any, trace: Trace) -> Any:
    colour = COLOURS[trace.colour]
    if trace.style == "label":
        return _as_label(series, "r", colour)
    if trace.style == "run-outs":
        shown = _HIDDEN | {"showVal": True}
        series.dLbls = _Arrows(numFmt='"→";;"→"', dLblPos="r", txPr=_font(10, colour=colour), **shown)
    if trace.style in MARKERS:
        hollow = trace.style in (*OPEN_SYMBOLS, "crosses", "pluses", "run-outs")
        look = GraphicalProperties(
            noFill=hollow, solidFill=None if hollow else colour, ln=LineProperties(solidFill=colour)
        )
        series.marker = Marker(*_SYMBOLS[trace.style], spPr=look)
        series.spPr = GraphicalProperties(solidFill=colour, ln=LineProperties(noFill=True))
    else:
        width = _POINT * (7 if trace.style == "line" else 4) // 4
        series.marker = Marker("none")
        line = LineProperties(solidFill=colour, w=width, prstDash=_DASHES.get(trace.style, "sysDot"))
        series.spPr = GraphicalProperties(ln=line)
    return series
