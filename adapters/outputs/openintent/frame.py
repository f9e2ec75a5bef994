"""The frame of every floor: square to the building, with its origin in the lower left corner and y up.

A planner stacks floors by their pictures, so all have the same.
"""

import math
from typing import Any, NamedTuple, Self

import numpy as np
import shapely

from bim_bspo.model.geometry import rotation
from bim_bspo.results.plan import Plan
from bim_bspo.support.arrays import Floats

from ...drawing.exclusions import framed_footprints
from ...drawing.view import View, square_turn_rad

MARGIN_M = 2.5
PIXELS_PER_M = 50.0
MOST_PIXELS = 6000
"""Along a side. Hamina shrinks a picture of over 8,000, but not the positions on it."""

PIXELS_PER_MM = 8
"""Of paper, by which a drawing sizes its pens and its lettering."""


class Frame(NamedTuple):
    view: View
    size_px: tuple[int, int]
    pixels_per_m: float

    @classmethod
    def of(cls, plan: Plan) -> Self:
        turn_rad = square_turn_rad(plan.site)
        stations = [shapely.Point(station.mount.position[:2]) for station in plan.stations]
        turned = shapely.get_coordinates([*framed_footprints(plan.site), *stations]) @ rotation(turn_rad)
        size_m = np.ptp(turned, axis=0) + 2 * MARGIN_M
        pixels_per_m = min(PIXELS_PER_M, MOST_PIXELS / float(size_m.max()))
        width_px, length_px = (round(each * pixels_per_m) for each in size_m.tolist())
        centre_m = (turned.min(axis=0) + turned.max(axis=0)) / 2 @ rotation(-turn_rad)
        size_mm = (width_px / PIXELS_PER_MM, length_px / PIXELS_PER_MM)
        view = View(centre_m, turn_rad, 1000 * PIXELS_PER_MM / pixels_per_m, size_mm)
        return cls(view, (width_px, length_px), pixels_per_m)

    @property
    def outline(self) -> shapely.Polygon:
        """On the site."""
        return shapely.transform(self.view.window, self.view.on_site)

    @property
    def origin_m(self) -> Floats:
        """On the site."""
        return self.view.on_site(np.divide(self.view.size_mm, -2))

    def pixels(self, on_site: Any) -> Floats:
        return np.clip(self.paper_pixels(self.view.points(on_site)), 0, self.size_px)

    def paper_pixels(self, xy_mm: Floats) -> Floats:
        return np.asarray(xy_mm * PIXELS_PER_MM + np.divide(self.size_px, 2))

    def bearing_deg(self, direction_rad: float) -> float:
        """Of a direction on the site, clockwise from the top of the picture."""
        return round(90 - math.degrees(direction_rad + self.view.turn_rad), 2) % 360
