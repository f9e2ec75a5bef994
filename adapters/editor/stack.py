"""The stacked view, laid out for the size of the page's drawing."""

import numpy as np

from bim_bspo.results.plan import Plan

from ..drawing.legend import stack_keys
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
    return {
        "svg": svg_of(view.shapes, (0.0, 0.0)),
        "frame": [*(-half).tolist(), *half.tolist()],
        "plates": [(level, path_of(plate, _SCALE)) for level, plate in view.plates.items() if level in levels],
        "symbols": [
            ([(each.layer, path_of(each.geometry, _SCALE)) for each in key.figures], key.words.partition(":")[0])
            for key in stack_keys(plan)
        ],
    }
