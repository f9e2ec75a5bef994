"""Where a cable may change floors: the ways that lead through a slab, and the places where a riser can stand."""

from collections.abc import Sequence

import numpy as np
import shapely

from ..model.building import Region, Room, Wall
from ..model.geometry import Stack, grown, region, union
from ..support.naming import has_word
from ..tables.room_uses import LIFT_WORDS
from .rooms import SHAFT, STAIR
from .site import Site

AT_WALL_M = 0.35
"""From a wall's face."""

BESIDE_STAIR_M = 1.0

_WALL_HEIGHT_M = 1.8  # above a balustrade, and below the head of a door


class RiserPlaces:
    """Each answer is a shape in plan, on one level."""

    def __init__(self, site: Site) -> None:
        self._site = site
        self._elevation_m = np.array([level.elevation_m for level in site.levels])
        self._walls = [wall for wall in site.building.walls if wall.construction.kind == "wall"]
        self._wall_stack = Stack.of_walls(self._walls)
        cars = [each.footprint for each in site.building.obstacles if each.kind == "lift"]
        shaft_ids, all_cars = {space.space for space in site.skipped if space.reason == SHAFT}, union(cars)
        self._shafts: list[Room] = []
        self.lifts = cars
        """No riser may stand in these, on any level."""
        for room in (room for room in site.building.rooms if room.space_id in shaft_ids):
            if has_word(LIFT_WORDS, room.label) or all_cars.contains(room.footprint.centroid):
                self.lifts.append(room.footprint)
            else:
                self._shafts.append(room)

    def shafts(self, level: int) -> list[Region]:
        return [room.footprint for room in self._shafts if room.floor_m - 1 < self._elevation_m[level] < room.top_m - 1]

    def stairs(self, level: int) -> list[Region]:
        """Each stair room and each stair that starts on this level, with its walls but not the rooms behind those."""
        hosts = [host for host in self._site.rooms if host.level == level]
        stairs = [(host.room.footprint, AT_WALL_M) for host in hosts if host.no_mount_reason == STAIR]
        stairs += [
            (each.footprint, BESIDE_STAIR_M)
            for each in self._site.building.obstacles
            if each.kind == "stair"
            and each.top_m - each.bottom_m > 1
            and np.abs(self._elevation_m - each.bottom_m).argmin() == level
        ]
        rooms, zones = shapely.STRtree([host.room.footprint for host in hosts]), []
        for stair, reach_m in stairs:
            zone = grown(stair, reach_m)
            nearby = rooms.geometries[rooms.query(zone, "intersects")]
            zones.append(region(zone - union(room for room in nearby if (room & stair).area < 0.1 * stair.area)))
        return [zone for zone in zones if not zone.is_empty]

    def along_walls(self, level: int) -> Sequence[Region]:
        """Strips that stop at each door and window. On a level without walls, the rooms' edges stand for them."""
        height_m = self._elevation_m[level] + _WALL_HEIGHT_M
        walls = [self._walls[index] for index in self._wall_stack.between(height_m, height_m)]
        if strips := _strips(walls, height_m):
            return strips
        return [grown(host.room.footprint.boundary, AT_WALL_M) for host in self._site.rooms if host.level == level]


def _strips(walls: Sequence[Wall], height_m: float) -> list[Region]:
    """One for each length of wall that is solid at this height."""
    outlines = np.array([wall.outline for wall in walls], dtype=object)
    cuts = shapely.intersection(outlines, shapely.LineString([(-1, height_m), (1e6, height_m)]))
    parts, owner = shapely.get_parts(cuts, return_index=True)
    is_solid = shapely.length(parts) > 0
    parts, cut_walls = parts[is_solid], [walls[index] for index in owner[is_solid]]
    axes = shapely.linestrings(np.reshape([(wall.start, wall.end) for wall in cut_walls], (-1, 2, 2)))
    ends = shapely.line_interpolate_point(np.asarray(axes)[:, None], shapely.bounds(parts)[:, ::2])
    lengths = shapely.linestrings(shapely.get_coordinates(ends).reshape(-1, 2, 2))
    return list(shapely.buffer(lengths, [wall.thickness_m / 2 + AT_WALL_M for wall in cut_walls], cap_style="flat"))
