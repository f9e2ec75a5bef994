"""The stacked view, laid out for the size of the page's drawing."""

import numpy as np
import shapely

from bim_bspo.results.plan import Plan

from ..drawing.cables import symbol
from ..drawing.legend import HALF_MM, Key, mesh_and_wall_keys
from ..drawing.shapes import Figure, marker_outline
from ..drawing.stack import stacked_view
from ..drawing.svg import UNITS_PER_MM, path_of, svg_of
from .document import Json

PIXELS_PER_MM = 4.3
LEAST_STOREY_MM = 5.0
"""A tower is drawn taller than the screen, and is read by zooming in."""

_SCALE = (UNITS_PER_MM, -UNITS_PER_MM)


def stack_json(plan: Plan, pixels: list[float]) -> Json:
    width_mm, height_mm = (np.clip(pixels, 500, 5000) / PIXELS_PER_MM).tolist()
    size_mm = width_mm, max(height_mm, LEAST_STOREY_MM * len(plan.site.levels))
    view, levels = stacked_view(plan, size_mm), {host.level for host in plan.site.rooms}
    half = np.multiply(size_mm, UNITS_PER_MM / 2)
    keys = [Key([Figure("station", marker_outline("station", (0.0, 0.0)))], "Gateway" if plan.mesh else "Station")]
    if any(each.cable for each in plan.stations):
        keys.append(Key([Figure("cable", shapely.LineString([(-HALF_MM, 0), (HALF_MM, 0)]))], "Data cable"))
        keys.append(Key([Figure("comms", symbol((0.0, 0.0), is_rack=True))], "Rack"))
    keys += (key for key in mesh_and_wall_keys(plan) if key.figures[0].layer != "facing")
    return {
        "svg": svg_of(view.shapes, (0.0, 0.0)),
        "frame": [*(-half).tolist(), *half.tolist()],
        "plates": [(level, path_of(plate, _SCALE)) for level, plate in view.plates.items() if level in levels],
        "symbols": [
            ([(each.layer, path_of(each.geometry, _SCALE)) for each in key.figures], key.words.partition(":")[0])
            for key in keys
        ],
    }
