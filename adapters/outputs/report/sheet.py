"""Where the site lies in the report's SVG, whose y runs down."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import shapely
from markupsafe import Markup

from bim_bspo.model.geometry import rotation
from bim_bspo.site.site import Site
from bim_bspo.support.arrays import Floats

from ...drawing.exclusions import framed_footprints
from ...drawing.shapes import Shape
from ...drawing.svg import UNITS_PER_MM, path_of, svg_of
from ...drawing.view import WALLS_M, View, round_length, square_turn_rad

WIDTH = 1000.0
LEAST_HEIGHT, MOST_HEIGHT = 254.0, 594.0
MARGIN_MM, GRID_MARGIN_MM = 6.0, 10.0
FOOT = 46.0
"""Kept clear under the plan for the scale bar and the north arrow."""


@dataclass(frozen=True)
class Sheet:
    view: View

    @classmethod
    def fitting(cls, site: Site) -> Self:
        """One frame for all storeys, so that they lie over each other."""
        footprints = framed_footprints(site)
        margin_mm = GRID_MARGIN_MM if site.building.grid_lines else MARGIN_MM
        width_mm = WIDTH / UNITS_PER_MM
        view = View.fitting(footprints, square_turn_rad(site), (width_mm, MOST_HEIGHT / UNITS_PER_MM), margin_mm)
        depth_m = np.ptp((shapely.get_coordinates(footprints) @ rotation(view.turn_rad))[:, 1]) + 2 * WALLS_M
        height_mm = max(LEAST_HEIGHT / UNITS_PER_MM, round(1000 * depth_m / view.scale + 2 * margin_mm))
        return cls(replace(view, size_mm=(width_mm, height_mm)))

    @property
    def turn_rad(self) -> float:
        return self.view.turn_rad

    @property
    def per_metre(self) -> float:
        return 1000 / self.view.scale * UNITS_PER_MM

    @property
    def height(self) -> float:
        return self.view.size_mm[1] * UNITS_PER_MM + FOOT

    @property
    def scale_bar_m(self) -> float:
        return round_length(200 / self.per_metre)

    def points(self, xy: Any) -> Floats:
        return np.asarray(self.view.points(xy) * (UNITS_PER_MM, -UNITS_PER_MM) + self._middle)

    def on_site(self, at: Floats) -> Floats:
        return self.view.on_site((at - self._middle) / (UNITS_PER_MM, -UNITS_PER_MM))

    def shape(self, geometry: Any) -> Any:
        return shapely.transform(geometry, self.points)

    def path(self, geometry: Any) -> str:
        return path_of(self.shape(geometry))

    def svg(self, shapes: list[Shape]) -> Markup:
        return Markup(svg_of(shapes, self._middle))

    def north_deg(self, north_rad: float) -> float:
        return self.view.north_deg(north_rad)

    @property
    def _middle(self) -> tuple[float, float]:
        return WIDTH / 2, (self.height - FOOT) / 2
