"""From world metres to a drawing's units, with the building square to the page."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import shapely

from bim_bspo.model.geometry import main_direction, rotation
from bim_bspo.site.site import Site
from bim_bspo.support.arrays import Floats

WIDTH = 1000.0
MOST_HEIGHT = 640.0
MARGIN = 24.0
FOOT = 46.0
"""Kept clear under the plan for the scale bar and the north arrow."""


@dataclass(frozen=True)
class Sheet:
    centre_m: Floats
    turn_rad: float
    per_metre: float
    height: float

    @classmethod
    def fitting(cls, site: Site) -> Self:
        """One frame for all storeys, so that they lie over each other. The long side runs across the page."""
        footprints = [host.room.footprint for host in site.rooms]
        points = shapely.get_coordinates(footprints)
        turn_rad = -main_direction(footprints)
        length_m, width_m = np.ptp(points @ rotation(turn_rad), axis=0)
        if width_m > 1.3 * length_m:
            turn_rad -= math.pi / 2
        turned = points @ rotation(turn_rad)
        size_m = np.ptp(turned, axis=0) + 1.5
        per_metre = float(min((WIDTH - 2 * MARGIN) / size_m[0], (MOST_HEIGHT - 2 * MARGIN - FOOT) / size_m[1]))
        centre_m = (turned.min(axis=0) + turned.max(axis=0)) / 2 @ rotation(-turn_rad)
        return cls(centre_m, turn_rad, per_metre, max(300.0, round(size_m[1] * per_metre + 2 * MARGIN + FOOT)))

    def points(self, xy: Any) -> Floats:
        turned = (np.asarray(xy)[..., :2] - self.centre_m) @ rotation(self.turn_rad)
        return np.asarray(turned * (self.per_metre, -self.per_metre) + self._middle)

    def shape(self, geometry: Any) -> Any:
        return shapely.transform(geometry, self.points)

    def path(self, geometry: Any) -> str:
        return path_of(self.shape(geometry))

    def north_deg(self, north_rad: float) -> float:
        """Clockwise from the top of the page."""
        return round(-math.degrees(north_rad + self.turn_rad), 1)

    @property
    def scale_bar_m(self) -> float:
        most_m = 200 / self.per_metre
        decade = 10.0 ** math.floor(math.log10(most_m))
        return next(step * decade for step in (5, 2, 1) if step * decade <= most_m)

    @property
    def _middle(self) -> Floats:
        return np.array([WIDTH / 2, (self.height - FOOT) / 2])


def path_of(geometry: Any) -> str:
    """The rings of one polygon or many, as an SVG path."""
    rings = shapely.get_rings(shapely.get_parts(geometry))
    return "".join("M" + " ".join(f"{x:.1f} {y:.1f}" for x, y in ring.coords[:-1]) + "Z" for ring in rings)
