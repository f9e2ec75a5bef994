"""The ground beside a basement. Models leave it out, and a link would cross it as if it were air."""

import itertools
import math
from collections.abc import Sequence

import shapely

from ..model.building import Construction, Room, Wall
from ..model.geometry import filled, grown, polygons, union
from .elements import Elements
from .levels import FLOOR_TOLERANCE_M, Level

EARTH = Construction("wall", "Earth")
REACH_M = 3.0
"""Parts of a basement that lie within twice this of each other are taken as joined by something unmodelled."""

CLEAR_M = 1.0
"""How far outside the basement the earth starts, so that it never hides a real wall."""


def earth_walls(levels: Sequence[Level], spaces: Sequence[Room], elements: Elements) -> list[Wall]:
    """A ring round each basement, from its floor up to the next one."""
    walls, done = [], set()
    for level in (each for each in levels if each.storey.is_below_ground):
        floor_m = level.elevation_m
        own = [each.elevation_m for each in levels if each.storey.building_id == level.storey.building_id]
        top_m = min((height_m for height_m in own if height_m > floor_m), default=floor_m + 3.0) - 0.3
        if (floor_m, top_m) in done:  # with another building's
            continue
        done.add((floor_m, top_m))
        built = [room.footprint for room in spaces if room.floor_m < top_m - 1.0 and room.top_m > floor_m + 0.5]
        built += list(elements.floors.footprints[elements.floors.between(floor_m - 1.0, floor_m + FLOOR_TOLERANCE_M)])
        outline = grown(
            filled(union(shapely.buffer(built, REACH_M, join_style="mitre", mitre_limit=2))), CLEAR_M - REACH_M
        )
        for part in polygons(outline.simplify(0.2)):
            for start, end in itertools.pairwise(part.exterior.coords):
                face = shapely.box(0, floor_m - 0.3, math.dist(start, end), top_m)
                walls.append(Wall("", (start[0], start[1]), (end[0], end[1]), 0.1, face, EARTH))
    return walls
