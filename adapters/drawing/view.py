"""From the site's metres to millimetres of paper, with the building square to the page."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import shapely

from bim_bspo.model.geometry import main_direction, rotation
from bim_bspo.site.site import Site
from bim_bspo.support.arrays import Floats

from .exclusions import framed_footprints

WALLS_M = 0.75
"""Allowed round the rooms for the outer walls."""


@dataclass(frozen=True)
class View:
    centre_m: Floats
    turn_rad: float
    scale: float
    """100 for 1:100."""
    size_mm: tuple[float, float]

    @classmethod
    def fitting(cls, geometry: Any, turn_rad: float, size_mm: tuple[float, float], margin_mm: float) -> Self:
        """At the largest scale that shows it all, standard or not."""
        turned = shapely.get_coordinates(geometry) @ rotation(turn_rad)
        scale = 1000 * (np.ptp(turned, axis=0) + 2 * WALLS_M) / np.subtract(size_mm, 2 * margin_mm)
        centre_m = (turned.min(axis=0) + turned.max(axis=0)) / 2 @ rotation(-turn_rad)
        return cls(centre_m, turn_rad, float(scale.max()), size_mm)

    def points(self, xy: Any) -> Floats:
        return np.asarray((np.asarray(xy)[..., :2] - self.centre_m) @ rotation(self.turn_rad) * 1000 / self.scale)

    def on_site(self, xy_mm: Any) -> Floats:
        return np.asarray(np.asarray(xy_mm) * self.scale / 1000 @ rotation(-self.turn_rad) + self.centre_m)

    def shape(self, geometry: Any) -> Any:
        return shapely.transform(geometry, self.points)

    @property
    def window(self) -> shapely.Polygon:
        x, y = self.size_mm[0] / 2, self.size_mm[1] / 2
        return shapely.box(-x, -y, x, y)

    def north_deg(self, north_rad: float) -> float:
        """Clockwise from the top of the page."""
        return round(-math.degrees(north_rad + self.turn_rad), 1)


def square_turn_rad(site: Site) -> float:
    """One turn for all storeys, so that they lie over each other. The long side runs across the page."""
    footprints = framed_footprints(site)
    turn_rad = -main_direction(footprints)
    length_m, width_m = np.ptp(shapely.get_coordinates(footprints) @ rotation(turn_rad), axis=0)
    return turn_rad - math.pi / 2 if width_m > 1.3 * length_m else turn_rad


def standard_scale(least: float) -> int:
    """The largest scale on a scale rule at which what fits at 1:`least` still fits."""
    return next(scale for scale in _standard_scales() if scale >= least)


def _standard_scales() -> Iterator[int]:
    yield from (20, 50, 100, 200, 250, 500)
    for power in itertools.count():
        yield from (step * 10**power for step in (1000, 1250, 2000, 2500, 5000))


def round_length(most: float) -> float:
    """For a scale bar: 1, 2 or 5 times a power of ten."""
    decade = 10.0 ** math.floor(math.log10(most))
    return next(step * decade for step in (5, 2, 1) if step * decade <= most)
