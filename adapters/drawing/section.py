"""What a cut through each storey meets, in the site's metres."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from bim_bspo.model.building import GridLine, Region, Room, Wall
from bim_bspo.model.geometry import Stack, grown, polygons, union, wall_footprints
from bim_bspo.site.site import Site

from .exclusions import excluded_on

CUT_M = 1.2
AROUND_M = 2.0
"""What is farther from a storey's rooms belongs to another building."""

_LAYERS = {"wall": "wall", "curtain wall": "glass", "window": "glass", "door": "door"}


class Section(NamedTuple):
    level: int
    name: str
    elevation_m: float
    """In the world's frame."""
    rooms: tuple[Room, ...]
    unserved: tuple[Room, ...]
    """Shafts, terraces and excluded rooms."""
    excluded: tuple[Room, ...]
    walls: Region
    glass: Region
    doors: Region
    columns: Region
    stairs: Region
    fixtures: tuple[Region, ...]
    grid_lines: tuple[GridLine, ...]
    panels: tuple[Wall, ...]
    """The walls, doors and windows, each cut down to the part that the cut meets."""


def sections(site: Site) -> list[Section]:
    """One for each of the site's levels."""
    walls = Stack.of_walls(site.building.walls)
    return [_section(site, level, walls) for level in range(len(site.levels))]


def level_name(site: Site, level: int) -> str:
    """Two buildings may each have a "Level 1"."""
    names = [each.storey.name or "Unnamed storey" for each in site.levels]
    return names[level] + (f" ({names[: level + 1].count(names[level])})" if names.count(names[level]) > 1 else "")


def _section(site: Site, level: int, walls: Stack) -> Section:
    building, floor_m = site.building, site.levels[level].elevation_m
    cut_m = floor_m + CUT_M
    hosts = [host for host in site.rooms if host.level == level]
    excluded = excluded_on(site, level)
    rooms = union(room.footprint for room in (*(host.room for host in hosts), *excluded))
    around = grown(rooms.convex_hull, AROUND_M)
    shapely.prepare(around)
    pieces: dict[str, list[Wall]] = defaultdict(list)
    for wall in (building.walls[index] for index in (walls.near(around, cut_m, cut_m) if hosts or excluded else ())):
        pieces[_LAYERS[wall.construction.kind]] += _cut(wall, cut_m)
    ceiling_m = max((patch.height_range[1] for host in hosts for patch in host.permitted), default=floor_m + 3)

    def obstacles(kind: str, low_m: float, high_m: float) -> list[Region]:
        found = (each for each in building.obstacles if each.kind == kind)
        return [
            each.footprint
            for each in found
            if each.top_m > low_m and each.bottom_m < high_m and around.intersects(each.footprint)
        ]

    skipped = {space.space for space in site.skipped} - {room.space_id for room in site.excluded}
    set_aside = [
        room
        for room in building.rooms
        if room.space_id in skipped
        and room.floor_m < cut_m < room.top_m
        and around.intersects(room.footprint)
        and (room.footprint & rooms).area < 0.1 * room.footprint.area
    ]
    return Section(
        level=level,
        name=level_name(site, level),
        elevation_m=floor_m + building.origin_m[2],
        rooms=tuple(host.room for host in hosts),
        unserved=(*set_aside, *excluded),
        excluded=tuple(excluded),
        walls=union(wall_footprints(pieces["wall"])),
        glass=union(wall_footprints(pieces["glass"])),
        doors=union(wall_footprints(pieces["door"])),
        columns=union(obstacles("column", cut_m, cut_m)),
        stairs=union(obstacles("stair", floor_m - 0.3, cut_m + 1)),
        fixtures=tuple(obstacles("fixture", floor_m + 2, ceiling_m)),
        grid_lines=tuple(_grid_at(building.grid_lines, floor_m, around)),
        panels=tuple(piece for layer in pieces.values() for piece in layer),
    )


def _cut(wall: Wall, height_m: float) -> Iterator[Wall]:
    along = np.subtract(wall.end, wall.start) / wall.length_m
    for part in polygons(wall.outline & shapely.box(-1, height_m - 0.01, wall.length_m + 1, height_m + 0.01)):
        start, end = (tuple(wall.start + along * distance_m) for distance_m in part.bounds[::2])
        yield Wall(wall.id, start, end, wall.thickness_m, part, wall.construction)


def _grid_at(lines: Sequence[GridLine], floor_m: float, around: Region) -> Iterator[GridLine]:
    """Of the repeats of each axis, the one that is nearest in height."""
    repeats: dict[str, list[GridLine]] = defaultdict(list)
    for line in sorted(lines, key=lambda line: abs(line.height_m - floor_m)):
        course, kept = shapely.LineString([line.start, line.end]), repeats[line.label]
        if not around.intersects(course) or (kept and abs(line.height_m - kept[0].height_m) > 0.5):
            continue
        if not any(shapely.LineString([each.start, each.end]).buffer(0.01).covers(course) for each in kept):
            kept.append(line)
            yield line
