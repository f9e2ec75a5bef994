"""What frames every sheet: the border, and a strip with the legend, the scale bar, north and the title block."""

import datetime
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from reportlab.pdfgen.canvas import Canvas

from bim_bspo.model.geometry import rotation
from bim_bspo.results.plan import Plan
from bim_bspo.version import VERSION

from ...drawing.channels import shows_channels
from ...drawing.legend import cable_keys, station_keys
from ...drawing.shapes import Dimension, Figure, Shape, Text, disc, hatching
from ...drawing.styles import INK, MUTED, STATION
from ...drawing.view import View, round_length
from ..paper import BLOCK_MM, BORDER_MM, Paper
from .painter import in_millimetres, paint, write

SHEET_COUNT = "sheet-count"
"""The name of a form that is filled in once the last sheet is known."""

_TITLE_MM, _COMPASS_MM, _KEY_MM, _KEY_ROWS = 116.0, 46.0, 47.0, 7

Keys = Sequence[tuple[Sequence[Shape], str]]


class SheetTitle(NamedTuple):
    title: str
    scale: str = "-"
    view: View | None = None
    """Of a sheet with drawings, which gets a north arrow."""
    has_one_scale: bool = False
    keys: Keys = ()


def frame_sheet(canvas: Canvas, plan: Plan, paper: Paper, sheet: SheetTitle) -> None:
    width_mm, height_mm = paper.field_mm
    title_mm = width_mm - _TITLE_MM
    with in_millimetres(canvas, BORDER_MM, BORDER_MM):
        canvas.setStrokeColor(INK)
        canvas.setLineWidth(0.5)
        canvas.rect(0, 0, width_mm, height_mm + BLOCK_MM)
        canvas.line(0, BLOCK_MM, width_mm, BLOCK_MM)
        canvas.setLineWidth(0.18)
        _title_block(canvas, plan, paper, sheet, title_mm)
        _legend(canvas, sheet.keys, title_mm - _COMPASS_MM)
        if sheet.view:
            _north(canvas, title_mm - _COMPASS_MM / 2, sheet.view.north_deg(plan.site.building.north_rad))
            if sheet.has_one_scale:
                _scale_bar(canvas, title_mm - _COMPASS_MM + 3, sheet.view.scale)
        notes = f"Dimensions in mm. Print at 100%. Made with bim-bspo {VERSION}."
        write(canvas, (0, -3.6), notes, 2.3, width_mm, colour=MUTED)
        if any(check.severity == "doubt" for check in plan.checks) or not plan.is_sound:
            warning = "This plan has open doubts or shortfalls. Read sheet 1 before you install."
            write(canvas, (0, height_mm + BLOCK_MM + 1.6), warning, 2.6, width_mm, colour=STATION, is_bold=True)


def _title_block(canvas: Canvas, plan: Plan, paper: Paper, sheet: SheetTitle, left_mm: float) -> None:
    settings = plan.settings
    cells = [
        (0, 2, _TITLE_MM, "Project", settings.drawing_project or plan.site.building.name),
        (0, 1, _TITLE_MM, "Wireless base stations", sheet.title),
        (0, 0, 34, "Scale", f"{sheet.scale} at {paper.name}" if sheet.view else sheet.scale),
        (34, 0, 32, "Date", settings.drawing_date or datetime.date.today().isoformat()),
        (66, 0, 22, "Revision", settings.drawing_revision or "-"),
        (88, 0, 28, "Sheet", ""),
    ]
    row_mm = BLOCK_MM / 3
    for x_mm, row, width_mm, heading, value in cells:
        x, y = left_mm + x_mm, row * row_mm
        canvas.rect(x, y, width_mm, row_mm)
        write(canvas, (x + 1.5, y + 7.2), heading, 2.0, width_mm - 3, colour=MUTED)
        write(canvas, (x + 1.5, y + 2.2), value[:120], 4.0 if row else 3.2, width_mm - 3, is_bold=bool(row))
    number = f"{canvas.getPageNumber()} of "
    write(canvas, (left_mm + 89.5, 2.2), number, 3.2, 15)
    canvas.saveState()
    canvas.translate(left_mm + 89.5 + canvas.stringWidth(number, "Helvetica", 3.2), 2.2)
    canvas.doForm(SHEET_COUNT)
    canvas.restoreState()


def plan_keys(plan: Plan) -> Keys:
    """Of a storey's plan or a detail. Those that a builder knows anyway come last, and give way on small paper."""
    line, bar = shapely.LineString([(-4, 0), (4, 0)]), shapely.box(-4, -0.6, 4, 0.6)
    has_channel = shows_channels(plan.settings)
    tag, tag_meaning = ("H, ch", "Height above floor, channel") if has_channel else ("H", "Height above floor")
    hatch = Figure("excluded", hatching(shapely.box(-4, -1.3, 4, 1.3)))
    return [
        *station_keys(plan),
        ([Text("station-facts", (0, 0), 2.2, (tag,))], tag_meaning),
        ([Dimension((-4, 0), (4, 0), Text("note", (0, 0), 1, ()))], "Centre to wall face or grid line"),
        *cable_keys(plan),
        *([([hatch], "Room excluded, not served")] if plan.site.excluded else ()),
        ([Figure("wall", bar)], "Wall or column"),
        ([Figure("glass", bar)], "Window or glazing"),
        ([Figure("door", bar)], "Door"),
        ([Figure("fixture", shapely.box(-2, -1, 2, 1))], "Ceiling fixture"),
        ([Figure("grid", line)], "Grid line"),
    ]


def _legend(canvas: Canvas, keys: Keys, width_mm: float) -> None:
    for place, (shapes, meaning) in enumerate(keys[: int(width_mm // _KEY_MM) * _KEY_ROWS]):
        canvas.saveState()
        canvas.translate(7 + place // _KEY_ROWS * _KEY_MM, BLOCK_MM - 3.3 - place % _KEY_ROWS * 3.9)
        paint(canvas, shapes)
        write(canvas, (6, -0.8), meaning, 2.4, _KEY_MM - 12)
        canvas.restoreState()


def _north(canvas: Canvas, x_mm: float, north_deg: float) -> None:
    at, turn = np.array([x_mm, 19.5]), rotation(-np.radians(north_deg))
    arrow = shapely.Polygon(np.array([(0, 5), (2.2, -4), (0, -2), (-2.2, -4)]) @ turn + at)
    x, y = np.array([0, 7.5]) @ turn + at
    paint(canvas, [Figure("leader", disc(at, 5)), Figure("note", arrow), Text("note", (x, y), 3, ("N",))])


def _scale_bar(canvas: Canvas, left_mm: float, scale: float) -> None:
    length_m = round_length((_COMPASS_MM - 6) * scale / 1000)
    length_mm = 1000 * length_m / scale
    left_mm += (_COMPASS_MM - 6 - length_mm) / 2
    canvas.setFillColor(INK)
    for step in range(5):
        canvas.rect(left_mm + step * length_mm / 5, 3, length_mm / 5, 1.2, fill=step % 2 == 0)
    for x_mm, text in ((left_mm, "0"), (left_mm + length_mm, f"{length_m:g} m")):
        write(canvas, (x_mm, 5.2), text, 2.4, 12, is_centred=True)
