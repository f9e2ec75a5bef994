"""A floor as a PNG, with its room names. It shows no stations, since the planner will move them."""

import io
from functools import cache
from pathlib import Path

import numpy as np
import reportlab
from PIL import Image, ImageDraw, ImageFont
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from bim_bspo.support.arrays import Floats

from ...drawing.base_plan import fabric, floor, room_labels, shun_walls
from ...drawing.lettering import Lettering
from ...drawing.section import Section
from ...drawing.shapes import Figure, Text, half_size_mm, runs
from ...drawing.styles import INK, PENS, WHITE
from ..pdf.fonts import font_runs
from .frame import PIXELS_PER_MM, Frame


def floor_png(section: Section, frame: Frame) -> bytes:
    image, lettering = Image.new("RGB", frame.size_px, WHITE), Lettering(frame.view.window)
    for figure in (floor(section, frame.view), *fabric(section, frame.view)):
        _paint(image, figure, frame)
    shun_walls(section, frame.view, lettering)
    for label in room_labels(section, frame.view, lettering):
        _write(image, label, frame)
    image.save(content := io.BytesIO(), "PNG", compress_level=3)
    return content.getvalue()


def _in_image(xy_mm: Floats, frame: Frame) -> Floats:
    """Pillow counts whole pixels, from the top."""
    return np.floor(frame.paper_pixels(xy_mm * (1, -1)))


def _paint(image: Image.Image, figure: Figure, frame: Frame) -> None:
    pen, canvas = PENS[figure.layer], ImageDraw.Draw(image)
    for rings_mm, is_closed in runs(figure.geometry):
        rings = [_in_image(ring, frame) for ring in rings_mm]
        if is_closed and pen.fill:
            _fill(image, rings, pen.fill)
        for ring in rings if pen.stroke else ():
            points = np.vstack([ring, ring[:1]]) if is_closed else ring
            canvas.line(points.ravel().tolist(), pen.stroke)


def _fill(image: Image.Image, rings: list[Floats], colour: str) -> None:
    """Through a mask, since Pillow's polygons have no holes."""
    corner = rings[0].min(axis=0)
    mask = Image.new("1", tuple((np.ptp(rings[0], axis=0) + 1).astype(int).tolist()))
    for place, ring in enumerate(rings):
        ImageDraw.Draw(mask).polygon((ring - corner).ravel().tolist(), fill=int(place == 0))
    image.paste(colour, tuple(corner.astype(int).tolist()), mask)


def _write(image: Image.Image, text: Text, frame: Frame) -> None:
    width_px, height_px = np.ceil(2 * half_size_mm(text.lines, text.size_mm) * PIXELS_PER_MM).astype(int).tolist()
    mask = Image.new("L", (width_px, height_px))
    for line, rise_mm in text.baselines():
        size_px = round(0.9 * text.size_mm * PIXELS_PER_MM)  # the fonts at hand are wider than Helvetica
        pieces = [(font, piece) for name, piece in font_runs(line) if (font := _font(name, size_px))]
        x = (width_px - sum(font.getlength(piece) for font, piece in pieces)) / 2
        for font, piece in pieces:
            ImageDraw.Draw(mask).text((x, height_px / 2 - rise_mm * PIXELS_PER_MM), piece, 255, font, "ls")
            x += font.getlength(piece)
    mask = mask.rotate(text.angle_deg, expand=True)
    corner = _in_image(np.array(text.at), frame) - np.floor_divide(mask.size, 2)
    image.paste(PENS[text.layer].fill or INK, tuple(corner.astype(int).tolist()), mask)


@cache
def _font(name: str, size_px: int) -> ImageFont.FreeTypeFont | None:
    """The font that the PDF has under this name. None for one that only a PDF viewer has."""
    font = pdfmetrics.getFont(name)
    if isinstance(font, TTFont):
        path = Path(font.face.filename)
    elif name == "Helvetica":
        path = Path(reportlab.__file__).parent / "fonts" / "Vera.ttf"
    else:
        return None
    return ImageFont.truetype(str(path), size_px, layout_engine=ImageFont.Layout.BASIC)  # the text is in order already
