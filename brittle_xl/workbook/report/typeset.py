"""Report blocks as the pages of a PDF. The same blocks always give the same bytes."""

import io
import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from reportlab import platypus, rl_config
from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas

from brittle_xl.cells.chart import STATUS_COLOURS, Chart
from brittle_xl.plots.figure import draw
from brittle_xl.version import __version__
from brittle_xl.workbook.report.blocks import Block, PrintedTable, Signatures, Text
from brittle_xl.workbook.report.fonts import BOLD, REGULAR, load_fonts, markup

rl_config.useA85 = 0  # encoding a figure as text takes longer than drawing it

_MARGIN = 56.0
_WIDTH = A4[0] - 2 * _MARGIN
_FIGURE_WIDTH = 0.9 * _WIDTH
_CELL_SIZE, _PADDING = 8.2, 4.0
_LONGEST_CELL, _LONGEST_TEXT = 1500, 8000
_SHORT_TABLE = 20
_NAVY, _GREY, _RULE = map(HexColor, ("#1F4E79", "#595959", "#D9D9D9"))
_SCRIPT = re.compile(r"([_^])\{([^{}]*)\}")


def _style(size: float, bold: int = False, line: float = 1.3, **details: Any) -> Any:
    return ParagraphStyle(
        "", fontName=BOLD if bold else REGULAR, fontSize=size, leading=line * size, **details
    )


_BOX: dict[str, Any] = {
    "borderPadding": 6,
    "leftIndent": 6,
    "rightIndent": 6,
    "spaceBefore": 14,
    "spaceAfter": 12,
}
_STYLES = {
    "title": _style(18, True, textColor=_NAVY, spaceAfter=4),
    "part": _style(13, True, textColor=_NAVY, spaceBefore=18, spaceAfter=5),
    "section": _style(10, True, textColor=_NAVY, spaceBefore=11, spaceAfter=3),
    "body": _style(8.8, spaceAfter=3),
    "small": _style(7.8, textColor=_GREY, spaceAfter=2),
    "item": _style(8.4, spaceAfter=2, leftIndent=9, firstLineIndent=-9),
    "equation": _style(9.2, leftIndent=18, spaceBefore=1, spaceAfter=4, line=1.75),
    "symbols": _style(7.8, textColor=_GREY, spaceAfter=2, line=1.45),
    "answer": _style(10, True, textColor=_NAVY, backColor=HexColor("#DDEBF7"), **_BOX),
}


def typeset(blocks: Sequence[Block], name: str) -> bytes:
    load_fonts()
    buffer = io.BytesIO()
    frame = platypus.Frame(_MARGIN, _MARGIN, _WIDTH, A4[1] - 2 * _MARGIN, 0, 0, 0, 0)
    page = platypus.PageTemplate(frames=[frame], onPage=lambda canvas, _: _footer(canvas, name))
    creator = f"brittle_xl {__version__}"
    document = platypus.BaseDocTemplate(
        buffer, pagesize=A4, pageTemplates=[page], invariant=True, initialFontName=REGULAR
    )
    document.title, document.creator, document.author, document.subject = name, creator, "", ""
    document.build(list(_story(blocks)), canvasmaker=_CountedCanvas)
    return buffer.getvalue()


class _CountedCanvas(Canvas):  # type: ignore[misc]
    """Each foot refers to the number of pages, which is filled in once it is known."""

    def save(self) -> None:
        pages = self.getPageNumber() - 1
        self.beginForm("pages")
        self.setFont(REGULAR, 7.8)
        self.setFillColor(_GREY)
        self.drawString(_MARGIN + _WIDTH - 14, 32, str(pages))
        self.endForm()
        super().save()


def _footer(canvas: Any, name: str) -> None:
    line = platypus.Paragraph(markup(f"{_clipped(name, 60)} · brittle_xl {__version__}"), _STYLES["small"])
    line.drawOn(canvas, _MARGIN, 40 - line.wrap(_WIDTH - 80, _MARGIN)[1])
    canvas.setFont(REGULAR, 7.8)
    canvas.setFillColor(_GREY)
    canvas.drawRightString(_MARGIN + _WIDTH - 16.5, 32, f"Page {canvas.getPageNumber()} of")
    canvas.doForm("pages")


def _story(blocks: Sequence[Block]) -> Iterator[Any]:
    """Only long tables break across pages."""
    for group in _groups(blocks):
        flowables = list(map(_flowable, group))
        if any(isinstance(block, PrintedTable) and len(block.rows) > _SHORT_TABLE for block in group):
            yield from (platypus.CondPageBreak(150), *flowables)
        else:
            yield platypus.KeepTogether(flowables)


def _groups(blocks: Sequence[Block]) -> list[list[Block]]:
    """Each block with its headings and the small print below it. A heading over nothing is dropped."""
    groups: list[list[Block]] = []
    headings: list[Text] = []
    for block in blocks:
        role = block.role if isinstance(block, Text) else ""
        if isinstance(block, Text) and role in ("part", "section"):
            headings = [text for text in headings if (text.role, role) == ("part", "section")] + [block]
        elif role in ("small", "symbols") and groups and not headings:
            groups[-1].append(block)
        elif not isinstance(block, PrintedTable) or block.rows:
            groups.append([*headings, block])
            headings = []
    return groups


def _flowable(block: Block) -> Any:
    if isinstance(block, Text):
        return _text(block)
    if isinstance(block, PrintedTable):
        return _table(block)
    return _signatures(block) if isinstance(block, Signatures) else _figure(block)


def _clipped(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[:most]}..."


def _text(block: Text) -> Any:
    style = _STYLES.get(block.role)
    if style is None:
        known = (colours for word, colours in STATUS_COLOURS.items() if block.text.startswith(word))
        fill, ink = (HexColor(f"#{code}") for code in next(known, ("F2F2F2", "000000")))
        style = _style(8.8, textColor=ink, backColor=fill, **_BOX)
    text = markup(_clipped(block.text, _LONGEST_TEXT))
    if block.role in ("equation", "symbols"):
        text = _SCRIPT.sub(_script, text).replace("   ", "&nbsp;" * 6)
    return platypus.Paragraph(text, style)


def _script(match: re.Match[str]) -> str:
    tag, rise = ("sub", 2) if match[1] == "_" else ("super", 3.5)
    return f'<{tag} rise="{rise}" size="6.5">{match[2]}</{tag}>'


def _figure(chart: Chart) -> Any:
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from PIL import Image

    figure, image = draw(chart), io.BytesIO()
    figure.set_dpi(200)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()  # savefig would draw it twice
    pixels = Image.fromarray(np.asarray(canvas.buffer_rgba()))
    pixels.convert("RGB").save(image, "bmp")  # plain pixels: the PDF compresses them itself
    width, height = figure.get_size_inches()
    picture = platypus.Image(image, _FIGURE_WIDTH, _FIGURE_WIDTH * height / width, mask=None)
    picture.spaceBefore = picture.spaceAfter = 10
    return picture


def _signatures(block: Signatures) -> Any:
    cells = [cell for role in block.roles for cell in (role, "")]
    lines = [("LINEBELOW", (i, 0), (i, 0), 0.5, _GREY) for i in range(1, len(cells), 2)]
    widths = [64, _WIDTH / len(block.roles) - 64] * len(block.roles)
    look = [("FONT", (0, 0), (-1, -1), REGULAR, _CELL_SIZE), ("LEFTPADDING", (0, 0), (0, 0), _PADDING)]
    return platypus.Table([cells], widths, [30], style=[*look, *lines], spaceAfter=8)


def _widths(table: PrintedTable) -> list[float]:
    """Each column gets what its cells need; if that is too much, the widest give way first."""
    if table.shares:
        return [_WIDTH * share / sum(table.shares) for share in table.shares]
    needs = []
    for column in zip(*table.rows, strict=True):
        words = column[0].split() if table.heading else []
        longest = sorted(column[table.heading :], key=len)[-20:]
        sizes = [stringWidth(word, BOLD, _CELL_SIZE) for word in words]
        sizes += [stringWidth(text, REGULAR, _CELL_SIZE) for text in longest]
        needs.append(max([20.0, *sizes]) + 2 * _PADDING + 1)
    widths, room = needs[:], _WIDTH
    for rank, index in enumerate(sorted(range(len(needs)), key=needs.__getitem__)):
        widths[index] = min(needs[index], room / (len(needs) - rank))
        room -= widths[index]
    return [width + min(room / len(widths), 40) for width in widths]


def _table(table: PrintedTable) -> Any:
    widths = _widths(table)
    styles = {
        (bold, right): _style(_CELL_SIZE, bold, alignment=2 * right) for bold in (0, 1) for right in (0, 1)
    }

    def cell(text: str, row: int, column: int) -> Any:
        """Plain strings are far quicker than paragraphs, where one line of the usual font will do."""
        bold = column in table.bold or (table.heading and row == 0)
        simple = not bold and text.isascii() and text.isprintable()
        if simple and stringWidth(text, REGULAR, _CELL_SIZE) <= widths[column] - 2 * _PADDING:
            return text
        most = 100 if table.heading and row == 0 else _LONGEST_CELL
        return platypus.Paragraph(markup(_clipped(text, most)), styles[bold, column in table.right])

    everywhere = (0, 0), (-1, -1)
    look = [
        ("FONT", *everywhere, REGULAR, _CELL_SIZE, 1.3 * _CELL_SIZE),
        ("VALIGN", *everywhere, "TOP"),
        ("LINEBELOW", *everywhere, 0.4, _RULE),
        *((f"{side}PADDING", *everywhere, _PADDING) for side in ("LEFT", "RIGHT")),
        *((f"{side}PADDING", *everywhere, 1.5) for side in ("TOP", "BOTTOM")),
        *(("ALIGN", (column, 0), (column, -1), "RIGHT") for column in table.right),
    ]
    if table.heading:
        look += [("LINEBELOW", (0, 0), (-1, 0), 0.8, _NAVY), ("VALIGN", (0, 0), (-1, 0), "BOTTOM")]
    cells = [[cell(text, i, j) for j, text in enumerate(row)] for i, row in enumerate(table.rows)]
    return platypus.LongTable(
        cells, widths, style=look, repeatRows=int(table.heading), splitInRow=1, hAlign="LEFT", spaceAfter=5
    )
