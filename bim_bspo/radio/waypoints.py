"""The places where a route may bend: doors in heavy walls, the corners of those walls, and holes in floors.

Light walls get none. Going through them loses less than a bend would.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from ..model.building import Region, Wall
from ..model.geometry import filled, grown, huddles, outer_corners, polygons, union, welded
from ..site.levels import FLOOR_TOLERANCE_M
from ..site.site import Site
from ..support.arrays import Floats, Ints, starts
from ..support.cores import on_all_cores

HEAVY_DB = 5.0
HEIGHT_M = 1.5123
CLEARANCE_M = 0.2513
"""From a wall's centre line. Neither length is a whole size, so that no waypoint falls exactly on a panel."""

LEAST_HOLE_M2 = 0.5

GROUNDS_M = 31.0
"""No leg of a route is this long."""


class Waypoints(NamedTuple):
    """Those of level k are `points[level_start[k]:level_start[k + 1]]`."""

    level_start: Ints
    points: Floats
    door_db: Floats
    """The loss of the door that each stands in, or 0."""


def no_waypoints(site: Site) -> Waypoints:
    return Waypoints(np.zeros(len(site.levels) + 1, dtype=np.int64), np.zeros((0, 3)), np.zeros(0))


def find_waypoints(site: Site, wall_loss_db: Sequence[float]) -> Waypoints:
    walls, loss_db = site.building.walls, np.array(wall_loss_db)
    bottom_m, top_m = shapely.bounds([wall.outline for wall in walls])[:, 1::2].T
    lines, grounds = shapely.linestrings([(wall.start, wall.end) for wall in walls]), _grounds(site)
    holes = [_holes(site, level, grounds[level]) for level in range(len(site.levels))]

    def of_level(level: int) -> Floats:
        height_m = site.levels[level].elevation_m + HEIGHT_M
        standing = np.flatnonzero((bottom_m < height_m) & (height_m < top_m))
        standing = standing[shapely.intersects(grounds[level], np.asarray(lines)[standing])]
        xy, door_db = _round_walls([walls[index] for index in standing], loss_db[standing], height_m)
        above = [holes[other] for other in range(level + 1, len(holes)) if site.floors_between[level, other] == 1]
        openings = np.vstack([holes[level], *above])
        xy = np.vstack([xy, _merged(openings[shapely.intersects_xy(grounds[level], openings)])])
        return np.column_stack([xy, np.full(len(xy), height_m), np.pad(door_db, (0, len(xy) - len(door_db)))])

    found = on_all_cores(of_level, range(len(site.levels)))
    table = np.vstack(found)
    return Waypoints(starts(np.array([len(each) for each in found])), table[:, :3].copy(), table[:, 3].copy())


def _grounds(site: Site) -> list[shapely.Polygon]:
    """Round each level's own building. Each building of a campus has its own levels, at much the same heights."""
    footprints: dict[str, list[Region]] = defaultdict(list)
    for host in site.rooms:
        footprints[host.room.storey.building_id].append(host.room.footprint)
    margin_m = GROUNDS_M * np.array([-1, -1, 1, 1])
    grounds = {building: shapely.box(*shapely.total_bounds(own) + margin_m) for building, own in footprints.items()}
    return [grounds[level.storey.building_id] for level in site.levels]


def _round_walls(walls: Sequence[Wall], loss_db: Floats, height_m: float) -> tuple[Floats, Floats]:
    """Where the doors are and then the corners, in plan, and the doors' losses."""
    if not (loss_db >= HEAVY_DB).any():
        return np.zeros((0, 2)), np.zeros(0)
    ends, wall = _cut_at(walls, height_m)
    strips = np.asarray(shapely.buffer(shapely.linestrings(ends), CLEARANCE_M, cap_style="square"))
    kind, is_heavy = np.array([each.construction.kind for each in walls])[wall], loss_db[wall] >= HEAVY_DB
    solid = strips[is_heavy & (kind != "door")]
    is_set_in = np.isin(np.arange(len(wall)), shapely.STRtree(solid).query(strips, predicate="intersects")[0])
    # A door or a window closes its opening, so that the jambs give no corners.
    mass = union(strips[is_heavy | (is_set_in & np.isin(kind, ("door", "window")))])
    doors = np.flatnonzero(is_set_in & (kind == "door"))
    along = ends[doors, 1] - ends[doors, 0]
    # Just off the leaf, so that exactly one leg of a route goes through it.
    beside = 0.0123 * along[:, ::-1] * (-1, 1) / np.hypot(*along.T)[:, None]
    return np.vstack([ends[doors].mean(axis=1) + beside, _merged(_convex_corners(mass))]), loss_db[wall[doors]]


def _cut_at(walls: Sequence[Wall], height_m: float) -> tuple[Floats, Ints]:
    """The two ends of each stretch that is solid at this height, and its wall's index."""
    band = shapely.box(-1e6, height_m - 0.01, 1e6, height_m + 0.01)
    cuts = np.array([each.outline for each in walls], dtype=object)
    is_plain = np.isclose(shapely.area(cuts), shapely.area(shapely.envelope(cuts)), rtol=1e-9, atol=0)
    cuts[~is_plain] = shapely.intersection(cuts[~is_plain], band)
    parts, wall = shapely.get_parts(cuts, return_index=True)
    is_real = shapely.area(parts) > 1e-5
    span_m, wall = shapely.bounds(parts[is_real])[:, ::2], wall[is_real]
    start, end = np.array([(each.start, each.end) for each in walls])[wall].transpose(1, 0, 2)
    along = (end - start) / np.hypot(*(end - start).T)[:, None]
    return start[:, None] + span_m[:, :, None] * along[:, None], wall


def _convex_corners(mass: Any) -> Floats:
    corners = [np.zeros((0, 2))]
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(mass.simplify(0.1123)))):
        points = shapely.get_coordinates(ring)[:-1]
        arriving, leaving = points - np.roll(points, 1, axis=0), np.roll(points, -1, axis=0) - points
        corners.append(points[arriving[:, 0] * leaving[:, 1] - arriving[:, 1] * leaving[:, 0] > 1e-3])
    return np.vstack(corners)


def _merged(xy: Floats) -> Floats:
    """One point for each huddle, such as the two corners at a wall's free end."""
    return np.array([xy[members].mean(axis=0) for members in huddles(xy, 2.2 * CLEARANCE_M)]).reshape(-1, 2)


def _holes(site: Site, level: int, grounds: shapely.Polygon) -> Floats:
    """Points in the stair wells and atria that this level's floor leaves open: a middle, and a large one's corners."""
    found = [np.zeros((0, 2))]
    elevation_m = site.levels[level].elevation_m
    tops = [slab.top for slab in site.slabs if abs(slab.top.height_range[0] - elevation_m) < FLOOR_TOLERANCE_M]
    floor = welded(top.footprint for top in tops if level and grounds.intersects(top.footprint))
    for hole in polygons(filled(floor) - floor):
        if hole.area >= LEAST_HOLE_M2 and not grown(hole, -0.15).is_empty:
            middle = hole.centroid if hole.contains(hole.centroid) else hole.point_on_surface()
            found.append(shapely.get_coordinates(middle))
            if (inner := grown(hole, -0.4)).area > 6.1:
                found.append(outer_corners(inner, 4))
    return np.vstack(found)
