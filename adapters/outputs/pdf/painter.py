"""Shapes and text on a page whose unit is the millimetre."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from reportlab.lib.units import mm
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas

from ...drawing.shapes import Figure, Shape, Text, plain, runs, width_mm
from ...drawing.styles import INK, PENS
from .fonts import font_runs


@contextmanager
def in_millimetres(canvas: Canvas, x_mm: float = 0.0, y_mm: float = 0.0) -> Iterator[None]:
    """With the origin moved to this point."""
    canvas.saveState()
    canvas.scale(mm, mm)
    canvas.translate(x_mm, y_mm)
    canvas.setLineJoin(1)
    yield
    canvas.restoreState()


def paint(canvas: Canvas, shapes: Iterable[Shape]) -> None:
    for shape in plain(shapes):
        canvas.saveState()
        if isinstance(shape, Figure):
            _figure(canvas, shape)
        else:
            _text(canvas, shape)
        canvas.restoreState()


def write(
    canvas: Canvas,
    at: tuple[float, float],
    text: str,
    size_mm: float,
    most_mm: float,
    *,
    colour: str = INK,
    is_bold: bool = False,
    is_centred: bool = False,
) -> None:
    """One line, set smaller if it would be wider than `most_mm`."""
    pieces = font_runs(text, is_bold)
    wide_mm = sum(stringWidth(piece, font, size_mm) for font, piece in pieces)
    shrink = min(1.0, most_mm / wide_mm) if wide_mm else 1.0
    line = canvas.beginText(at[0] - wide_mm * shrink / 2 if is_centred else at[0], at[1])
    line.setFillColor(colour)
    for font, piece in pieces:
        line.setFont(font, size_mm * shrink)
        line.textOut(piece)
    canvas.drawText(line)


def _figure(canvas: Canvas, figure: Figure) -> None:
    pen = PENS[figure.layer]
    canvas.setStrokeColor(pen.stroke or INK)
    canvas.setFillColor(pen.fill or INK)
    canvas.setLineWidth(pen.width_mm)
    canvas.setDash(list(pen.dash_mm))
    for rings, is_closed in runs(figure.geometry):
        path = canvas.beginPath()
        for first, *others in (ring.round(3).tolist() for ring in rings):
            path.moveTo(*first)
            for point in others:
                path.lineTo(*point)
            if is_closed:
                path.close()
        canvas.drawPath(path, stroke=bool(pen.stroke), fill=bool(pen.fill and is_closed))


def _text(canvas: Canvas, text: Text) -> None:
    pen = PENS[text.layer]
    canvas.translate(*text.at)
    canvas.rotate(text.angle_deg)
    for line, rise_mm in text.baselines():
        most_mm = width_mm(line, text.size_mm) + 0.4  # the space that the lettering kept for it
        colour = pen.fill or INK
        write(canvas, (0, rise_mm), line, text.size_mm, most_mm, colour=colour, is_bold=pen.is_bold, is_centred=True)
