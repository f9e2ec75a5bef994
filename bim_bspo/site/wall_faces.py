"""The faces of solid walls, on which a station can be fixed."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from ..model.building import Point, Surface, Wall
from ..support.arrays import Floats

STAND_OFF_M = 0.005
"""A station's point is this far off the face, so that it lies in the room and not on its edge."""

ON_A_WALL_M = 0.1
"""A device that is placed by its middle, or by hand, is up to this far from its wall."""


class WallFace(NamedTuple):
    """One side of a wall. Places in front of it are given as metres along the wall, and metres out from the face."""

    wall_id: str
    origin: tuple[float, float]
    along: tuple[float, float]
    out: tuple[float, float]

    @property
    def facing_rad(self) -> float:
        return round(math.atan2(self.out[1], self.out[0]) % math.tau, 9)

    def in_plan(self, places: Floats) -> Floats:
        return np.asarray(self.origin + places @ np.array([self.along, self.out]))

    def in_front(self, xy: Floats) -> Floats:
        return np.asarray((xy - self.origin) @ np.transpose([self.along, self.out]))

    def box(self, first_m: float, near_m: float, last_m: float, far_m: float) -> shapely.Polygon:
        corners = [(first_m, near_m), (last_m, near_m), (last_m, far_m), (first_m, far_m)]
        return shapely.Polygon(self.in_plan(np.array(corners)))

    def nearest(self, xy: Floats) -> Floats:
        """The points for a station that are nearest to these."""
        return self.in_plan(self.in_front(xy) * (1, 0) + (0, STAND_OFF_M))


class WallStrip(NamedTuple):
    """A stretch of wall on which a station may sit."""

    face: WallFace
    surface: Surface
    """A sliver in plan round the stations' points, at their height, so that rules can cut it as they do a ceiling."""

    @property
    def line(self) -> shapely.LineString:
        along_m = self.face.in_front(shapely.get_coordinates(self.surface.footprint))[:, 0]
        ends = [(along_m.min(), STAND_OFF_M), (along_m.max(), STAND_OFF_M)]
        return shapely.LineString(self.face.in_plan(np.array(ends)))


def faces_of(wall: Wall) -> list[WallFace]:
    dx, dy = (np.subtract(wall.end, wall.start) / wall.length_m).tolist()
    half_m, (x, y) = max(wall.thickness_m, 0.02) / 2, wall.start  # as thick as `wall_footprints` draws it
    return [
        WallFace(wall.id, (x + half_m * out[0], y + half_m * out[1]), (dx, dy), out) for out in ((-dy, dx), (dy, -dx))
    ]


def face_behind(point: Point, walls: list[Wall]) -> WallFace | None:
    """The nearest face of these walls on which a device at this point sits, or into which it is let."""
    found = []
    for wall in (each for each in walls if each.construction.kind == "wall"):
        for face in faces_of(wall):
            along_m, out_m = face.in_front(np.array(point[:2]))
            is_on_this_side = -max(wall.thickness_m, 0.02) / 2 < out_m <= ON_A_WALL_M
            if is_on_this_side and shapely.intersects_xy(wall.outline, along_m, point[2]):
                found.append((round(abs(out_m), 4), face))
    return min(found)[1] if found else None
