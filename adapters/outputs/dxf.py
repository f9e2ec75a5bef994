"""A DXF for each storey, in metres in the model's world frame, to lay over the architect's own plan."""

import io
import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
from ezdxf import colors, units
from ezdxf.enums import InsertUnits, MTextEntityAlignment, TextEntityAlignment
from ezdxf.filemanagement import new
from ezdxf.lldxf.const import VALID_DXF_LINEWEIGHTS

from bim_bspo.results.plan import Plan

from ..drawing.ceiling_plan import Draughtsman, Drawing
from ..drawing.setting_out import STEP_MM
from ..drawing.shapes import (
    LINE_HEIGHT,
    MARKER_RADIUS_MM,
    TICK_MM,
    Dimension,
    Figure,
    Marker,
    Text,
    marker_outline,
    printable,
    runs,
)
from ..drawing.styles import INK, PENS, Pen
from .paper import Paper

BLOCK, ROUTER_BLOCK = "BASE_STATION", "MESH_ROUTER"
STYLE = "BSPO"
CAP_HEIGHT = 0.716
"""CAD sizes text by its capitals, and the drawing by its em. This is Arial's ratio."""


def dxf_files(plan: Plan) -> Iterator[tuple[str, bytes]]:
    """Each file's name and content. Text and symbols are sized for the scale of the storey's PDF sheet."""
    for number, drawing in enumerate(Draughtsman(plan).storeys(Paper(plan.settings.paper_size).plan_mm), 1):
        # The number keeps the names apart and in order, and none can be a name that Windows reserves.
        name = re.sub(r'[<>:"/\\|?*.\s]+', "_", printable(drawing.section.name))[:50].strip("_")
        yield f"{number:02d}_{name or 'storey'}.dxf", _Writer(plan, drawing).content()


class _Writer:
    def __init__(self, plan: Plan, drawing: Drawing) -> None:
        self._plan, self._drawing = plan, drawing
        self._m_per_mm = drawing.view.scale / 1000
        self._turn_deg = -math.degrees(drawing.view.turn_rad)
        self._document = new("R2013", units=units.M)
        self._space = self._document.modelspace()
        self._document.styles.add(STYLE, font="arial.ttf")
        self._define_dimensions()

    def content(self) -> bytes:
        for shape in self._drawing.shapes:
            if isinstance(shape, Marker):
                self._marker(shape)
            elif isinstance(shape, Dimension):
                self._dimension(shape)
            elif isinstance(shape, Text):
                self._text(shape)
            elif PENS[shape.layer].cad_layer:
                self._figure(shape)
        corners = np.array(self._world(shapely.get_coordinates(self._drawing.view.window)))
        low, high = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
        self._space.reset_extents((*low, 0), (*high, 0))
        self._document.set_modelspace_vport(high[1] - low[1], corners[:4].mean(axis=0).tolist())
        self._document.write(text := io.StringIO())
        return text.getvalue().encode("utf-8")

    def _world(self, xy_mm: Any) -> Any:
        return (self._drawing.view.on_site(xy_mm) + self._plan.site.building.origin_m[:2]).round(6).tolist()

    def _on(self, layer: str) -> dict[str, Any]:
        pen = PENS[layer]
        if str(pen.cad_layer) not in self._document.layers:
            self._define_layer(pen)
        return {"layer": pen.cad_layer}

    def _define_layer(self, pen: Pen) -> None:
        name, colour = str(pen.cad_layer), pen.stroke or pen.fill or INK
        weight = min(VALID_DXF_LINEWEIGHTS, key=lambda each: abs(each - 100 * pen.width_mm))
        layer = self._document.layers.add(name, lineweight=weight)
        rgb = colors.RGB.from_hex(colour)
        if max(rgb) > 100:  # a darker one keeps colour 7, which shows on a black screen and on a white one
            layer.rgb = rgb
        if pen.dash_mm:
            dashes_m = [each * self._m_per_mm * (-1) ** place for place, each in enumerate(pen.dash_mm)]
            self._document.linetypes.add(name, [sum(map(abs, dashes_m)), *dashes_m])
            layer.dxf.linetype = name

    def _define_block(self, name: str, marker: Marker) -> None:
        block, radius_m = self._document.blocks.new(name), MARKER_RADIUS_MM * self._m_per_mm
        block.units = InsertUnits.Meters
        if name == ROUTER_BLOCK:
            corners = shapely.get_coordinates(marker_outline(marker.layer, (0, 0), self._m_per_mm))
            block.add_lwpolyline(corners[:-1].tolist(), close=True)
        else:
            block.add_circle((0, 0), radius_m)
        arm_m = radius_m / 2 if name == ROUTER_BLOCK else radius_m
        block.add_line((-arm_m, 0), (arm_m, 0))
        block.add_line((0, -arm_m), (0, arm_m))
        for row, tag in enumerate(("ID", *marker.facts)):
            attribute = block.add_attdef(tag, (1.5 * radius_m, -1.5 * radius_m * row), height=radius_m)
            attribute.is_invisible = tag != "ID"

    def _define_dimensions(self) -> None:
        """In millimetres, with ticks."""
        values = {"dimlfac": 1000, "dimrnd": STEP_MM, "dimdec": 0, "dimtxsty": STYLE, "dimse1": 1, "dimse2": 1}
        values |= {"dimscale": self._m_per_mm, "dimtsz": TICK_MM, "dimasz": TICK_MM, "dimtad": 0, "dimtmove": 2}
        self._document.dimstyles.new(
            STYLE, dxfattribs=values | {"dimgap": 0.1, "dimtofl": 1, "dimclrd": colors.BYLAYER}
        )

    def _figure(self, figure: Figure) -> None:
        for rings, is_closed in runs(figure.geometry):
            for points in rings:
                self._space.add_lwpolyline(self._world(points), close=is_closed, dxfattribs=self._on(figure.layer))

    def _text(self, text: Text) -> None:
        values = {"style": STYLE, "char_height": text.size_mm * CAP_HEIGHT * self._m_per_mm}
        values |= {"line_spacing_factor": LINE_HEIGHT / CAP_HEIGHT * 3 / 5}
        entity = self._space.add_mtext("\\P".join(map(_mtext, text.lines)), self._on(text.layer) | values)
        entity.set_location(self._world(text.at), text.angle_deg + self._turn_deg, MTextEntityAlignment.MIDDLE_CENTER)

    def _marker(self, marker: Marker) -> None:
        at, label = self._world(marker.at), marker.label
        if (block := ROUTER_BLOCK if marker.layer == "router" else BLOCK) not in self._document.blocks:
            self._define_block(block, marker)
        reference = self._space.add_blockref(block, at, self._on(marker.layer) | {"rotation": self._turn_deg})
        values = {"style": STYLE, "height": label.size_mm * CAP_HEIGHT * self._m_per_mm, "rotation": self._turn_deg}
        values |= self._on(label.layer)
        name = reference.add_attrib("ID", _plain(label.lines[0]), dxfattribs=values)
        name.set_placement(self._world(label.at), align=TextEntityAlignment.MIDDLE_CENTER)
        for tag, fact in marker.facts.items():
            reference.add_attrib(tag, _plain(fact), at, values).is_invisible = True

    def _dimension(self, dimension: Dimension) -> None:
        label, (start, end) = dimension.label, self._world([dimension.start, dimension.end])
        values = self._on("dimension") | {"text_rotation": label.angle_deg + self._turn_deg}
        entity = self._space.add_aligned_dim(
            start, end, 0, dimstyle=STYLE, override={"dimtxt": label.size_mm * CAP_HEIGHT}, dxfattribs=values
        )
        entity.set_location(self._world(label.at), leader=False, relative=False)
        entity.render()


def _mtext(line: str) -> str:
    """A backslash and braces would format the text, and %% or %< would start a symbol or a field."""
    return re.sub(r"%(?=[%<])", "{%}", re.sub(r"[\\{}]", r"\\\g<0>", line)).replace("^", "^ ")


def _plain(line: str) -> str:
    """For attributes, which know only %% codes, carets and Unicode escapes."""
    line = line[:200].replace("%", "%%%") if "%%" in line else line[:200]
    return re.sub(r"\\(?=[UM]\+)", r"\\U+005C", line).replace("^", "^ ")
