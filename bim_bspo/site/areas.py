"""Rooms and sensors as the paper's sensing areas."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ..errors import InputError
from ..model.building import Region, Sensor
from ..model.geometry import grid_lines, grown, main_direction, outer_corners, polygons, region, rotation, union
from ..settings import Settings
from ..support.arrays import Floats
from .site import Site, SiteRoom

INSET_M = 0.2
"""Paths are traced from this far inside a room, because some rooms are drawn to their walls' centre lines."""

MOST_CORNERS = 6
LONG_SIDE_M = 3.0123  # no whole size, so that rounding noise never decides


@dataclass(frozen=True, eq=False)
class Area:
    id: str
    name: str
    level: int
    host: SiteRoom | None
    shape: Region | None
    """None for a sensor, which is a point."""
    centre: Floats
    """In plan."""
    corners: Floats
    """Of the convex hull, at sensor height. The farthest point from any station is one of them."""
    probes: Floats
    """The points from which paths through walls are traced."""
    sensor: Sensor | None = None

    @property
    def space_id(self) -> str | None:
        return self.host.room.space_id if self.host else None


def sensing_areas(site: Site, settings: Settings) -> list[Area]:
    rooms = site.rooms if settings.serve != "sensors" else ()
    sensors = site.building.sensors if settings.serve != "rooms" else ()
    if settings.serve == "sensors" and not sensors:
        raise InputError(
            "serve is 'sensors', but the model has none.",
            cure="Add their model with {linked}, or set {serve} to rooms.",
        )
    expected = len(sensors) + sum(max(1, each.room.footprint.area / settings.area_size_m**2) for each in rooms)
    _check_count(expected, settings)
    areas = [area for host in rooms for area in _room_areas(host, settings)]
    areas += [_sensor_area(sensor, site) for sensor in sensors]
    _check_count(len(areas), settings)
    return areas


def sensor_points(host: SiteRoom, xy: Floats, settings: Settings) -> Floats:
    """These points of a room at sensor height, or just under a roof that slopes lower than that."""
    floor_m = host.room.floor_at(xy)
    heights_m = floor_m + settings.sensor_height_m
    if len(xy) and not all(patch.is_level for patch in host.ceiling):
        is_sloped = np.array([not patch.is_level for patch in host.ceiling])[host.ceiling_sheet.nearest(xy)]
        under_roof_m = np.maximum(host.ceiling_sheet.height_at(xy) - 0.3, floor_m + 0.1)
        heights_m = np.where(is_sloped, np.minimum(heights_m, under_roof_m), heights_m)
    return np.column_stack([xy, heights_m])


def _check_count(count: float, settings: Settings) -> None:
    if count > settings.max_areas:
        raise InputError(
            f"The model makes {count:,.0f} sensing areas or more, over the limit of {settings.max_areas:,}.",
            cure="Raise {area_size_m} or {max_areas}.",
        )


def _sensor_area(sensor: Sensor, site: Site) -> Area:
    host, level = site.locate(sensor.position)
    point = np.array([sensor.position])
    return Area(sensor.id, sensor.name, level, host, None, point[0, :2], point, point, sensor)


def _room_areas(host: SiteRoom, settings: Settings) -> list[Area]:
    room = host.room
    pieces = [piece for part in polygons(room.footprint) for piece in cut(part, settings.area_size_m)]
    inner = grown(room.footprint, -INSET_M)
    areas = []
    for number, piece in enumerate(pieces, 1):
        hull = shapely.get_coordinates(piece.convex_hull)[:-1]
        areas.append(
            Area(
                id=room.id if len(pieces) == 1 else f"{room.id}/{number}",
                name=room.label if len(pieces) == 1 else f"{room.label} (part {number} of {len(pieces)})",
                level=host.level,
                host=host,
                shape=piece,
                centre=np.array(piece.centroid.coords[0]),
                corners=np.column_stack([hull, room.floor_at(hull) + settings.sensor_height_m]),
                probes=sensor_points(host, _probes(piece, inner), settings),
            )
        )
    return areas


def cut(shape: shapely.Polygon, most_m: float) -> list[Region]:
    """Even pieces, square to the shape. A scrap joins the piece beside it."""
    angle_rad = main_direction(shape)
    along, across = grid_lines(shape, angle_rad, most_m)
    if len(along) == len(across) == 2:
        return [shape]
    for lines in (along, across):
        lines[[0, -1]] += (-1, 1)
    cells = [
        np.array([(x0, y0), (x1, y0), (x1, y1), (x0, y1)]) @ rotation(angle_rad)
        for y0, y1 in itertools.pairwise(across)
        for x0, x1 in itertools.pairwise(along)
    ]
    pieces = [piece for part in shapely.intersection(shapely.polygons(cells), shape) for piece in polygons(part)]
    return _without_scraps(pieces, 0.03 * max(piece.area for piece in pieces), most_m) if pieces else [shape]


def _without_scraps(pieces: Sequence[shapely.Polygon], least_m2: float, most_m: float) -> list[Region]:
    kept: list[Region] = [piece for piece in pieces if piece.area >= least_m2]
    for scrap in (piece for piece in pieces if piece.area < least_m2):
        place = min(range(len(kept)), key=lambda index: round(kept[index].distance(scrap), 4))
        joined = union([kept[place], scrap])
        # The slivers of a long, tapering room would otherwise chain into one area that no station can cover.
        if shapely.minimum_bounding_radius(joined) < most_m:
            kept[place] = joined
        else:
            kept.append(scrap)
    return kept


def _probes(piece: Region, inner: Region) -> Floats:
    """The outer corners, where distance is worst; then points that other walls may hide, the middle last."""
    core = region(piece & inner)
    if core.is_empty:
        return shapely.get_coordinates(piece.point_on_surface())
    corners = outer_corners(core, MOST_CORNERS)
    middle = core.centroid if core.contains(core.centroid) else core.point_on_surface()
    following = np.concatenate([corners[1:], corners[:1]])
    halfway = ((corners + following) / 2)[np.hypot(*(following - corners).T) > LONG_SIDE_M]
    halfway = halfway[shapely.dwithin(core, shapely.points(halfway), 1e-3)]
    return np.vstack([corners, halfway, shapely.get_coordinates(middle)])
