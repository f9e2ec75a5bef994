"""Headings, paragraphs and tables, in any script. Widths are in points."""

from collections.abc import Iterator, Sequence
from html import escape
from typing import Any

from reportlab.lib.colors import HexColor
from reportlab.lib.enums import TA_LEFT, TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.platypus import Flowable, LongTable, Paragraph, Spacer

from ...drawing.styles import INK
from .fonts import font_runs, text_width
from .right_to_left import LEFT_TO_RIGHT, continued, has_right_to_left

MOST_CELL_CHARS = 300
"""A row cannot be taller than a sheet."""

_CELL_PADDING = 3


def sentence(text: str, width: float, size: float = 9.5, **style: Any) -> Paragraph:
    """Our own words, which run from left to right whatever names they hold."""
    return words(LEFT_TO_RIGHT + text, size, width, **style)


def heading(text: str) -> Iterator[Flowable]:
    yield Spacer(0, 4 * mm)
    yield _Heading(text, ParagraphStyle("", fontName="Helvetica-Bold", fontSize=14, leading=21))


class _Heading(Paragraph):
    """It does not fit at the very foot of a column, so it stays with what follows."""

    def wrap(self, availWidth: float, availHeight: float) -> tuple[float, float]:
        width, height = super().wrap(availWidth, availHeight)
        return width, height if availHeight > 25 * mm else availHeight + 1

    def split(self, availWidth: float, availHeight: float) -> list[Flowable]:
        return []


def words(
    text: str,
    size: float,
    width: float,
    *,
    colour: str = INK,
    is_bold: bool = False,
    is_right: bool = False,
    space_after: float = 5,
) -> Paragraph:
    lines = _lines(text, size, width, is_bold) if has_right_to_left(text) else [text]
    markup = "<br/>".join(
        "".join(f'<font name="{font}">{escape(piece)}</font>' for font, piece in font_runs(line, is_bold))
        for line in lines
    )
    style = ParagraphStyle("", fontSize=size, leading=1.3 * size, textColor=HexColor(colour), spaceAfter=space_after)
    style.alignment = TA_RIGHT if is_right else TA_LEFT
    return Paragraph(markup, style)


def _lines(text: str, size: float, width: float, is_bold: bool) -> list[str]:
    """Text is broken into lines before it is reordered, or a right-to-left name would be read from the bottom up."""
    lines: list[str] = []
    for word in text.split():
        if lines and text_width(f"{lines[-1]} {word}", size, is_bold) < width:
            lines[-1] += f" {word}"
        else:
            lines.append(continued(word, text))
    return lines


def table(rows: Sequence[Sequence[str]], width: float, shares: Sequence[float], numeric: Sequence[int]) -> Flowable:
    widths = [width * share / sum(shares) for share in shares]
    cells = [
        [
            words(
                cell[:MOST_CELL_CHARS],
                8.5,
                widths[column] - 2 * _CELL_PADDING,
                is_bold=not row,
                is_right=column in numeric,
            )
            for column, cell in enumerate(texts)
        ]
        for row, texts in enumerate(rows)
    ]
    style: list[Any] = [
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("LINEBELOW", (0, 0), (-1, -1), 0.3, "#c5cacf"),
        ("LINEBELOW", (0, 0), (-1, 0), 0.7, INK),
        *((f"{side}PADDING", (0, 0), (-1, -1), 2) for side in ("TOP", "BOTTOM")),
        *((f"{side}PADDING", (0, 0), (-1, -1), _CELL_PADDING) for side in ("LEFT", "RIGHT")),
    ]
    for column in range(1, len(shares)):
        if column - 1 in numeric and column not in numeric:  # or a figure would run into the words after it
            style.append(("RIGHTPADDING", (column - 1, 0), (column - 1, -1), 3 * _CELL_PADDING))
    return LongTable(cells, widths, style=style, repeatRows=1)
