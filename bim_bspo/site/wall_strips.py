"""The stretches of a room's walls on which a station may sit.

Each is found along one face, as the spans where the room lies in front of it, less the spans that something blocks.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely

from ..model.building import Region, Room, Surface, Wall
from ..model.geometry import polygons, region, union
from ..model.material_names import class_of_name, classes_in_type
from ..model.substance import class_of_layer
from ..model.surfaces import where_lower
from ..model.type_names import type_names
from ..settings import Settings
from ..support.arrays import Floats
from ..support.naming import matches
from .elements import HEADROOM_M, Elements
from .permitted import DEVICE_RADIUS_M, MARGIN_M
from .wall_faces import ON_A_WALL_M, STAND_OFF_M, WallFace, WallStrip, faces_of

_NOT_SOLID = {"glass", "coated_glass", "open"}
LEAST_STRIP_M = 0.02


def wall_strips(
    room: Room, ceiling: Sequence[Surface], void: Region, elements: Elements, settings: Settings
) -> tuple[WallStrip, ...]:
    if (height_m := mount_height_m(room, ceiling, settings)) > settings.max_mounting_height_m:
        return ()
    strips = []
    for floor in room.floor:
        level = floor.raised(height_m)
        over_it = level.raised(DEVICE_RADIUS_M - MARGIN_M)
        too_low = union(where_lower(patch.footprint, patch, over_it) for patch in ceiling)
        blocking = [(np.array([void, too_low]), DEVICE_RADIUS_M), *_obstacles(room, level, elements, settings)]
        near = elements.walls.near(floor.footprint, *level.height_range, within_m=ON_A_WALL_M)
        for wall in (elements.wall_panels[index] for index in near):
            for face in faces_of(wall) if is_solid(wall, settings) else ():
                for first_m, last_m in _free_spans(wall, face, level, blocking, settings):
                    sliver = face.box(first_m, STAND_OFF_M - MARGIN_M, last_m, STAND_OFF_M + MARGIN_M)
                    strips.append(WallStrip(face, level.over(sliver)))
    return tuple(strips)


def mount_height_m(room: Room, ceiling: Sequence[Surface], settings: Settings) -> float:
    """The usual height gives way to a low ceiling and to `max_mounting_height_m`, down to head height."""
    if settings.is_set("wall_mount_height_m"):
        return settings.wall_mount_height_m
    clear_m = max((patch.height_range[1] for patch in ceiling), default=room.top_m) - room.floor_m
    fitting_m = min(math.floor(20 * (clear_m - DEVICE_RADIUS_M) + 0.02) / 20, settings.max_mounting_height_m)
    return min(float(settings.wall_mount_height_m), max(fitting_m, HEADROOM_M))


def is_solid(wall: Wall, settings: Settings) -> bool:
    """Whether it takes a screw. What the settings say of its class overrules its names."""
    construction = wall.construction
    if construction.kind != "wall":
        return False
    names = type_names(construction.type_name)
    by_type = (value for key, value in settings.wall_types.items() if matches([key], *names))
    if isinstance(said := settings.elements.get(wall.id, next(by_type, None)), str):
        return said not in _NOT_SOLID
    classes = {class_of_name(construction.type_name), *classes_in_type(construction.type_name)}
    for layer in construction.layers:
        by_material = (value for key, value in settings.materials.items() if matches([key], layer.material))
        classes.add(said if isinstance(said := next(by_material, None), str) else class_of_layer(layer))
    return classes.isdisjoint(_NOT_SOLID)


def _obstacles(room: Room, level: Surface, elements: Elements, settings: Settings) -> Iterator[tuple[Any, float]]:
    """Shapes in plan, each lot with the clearance that it asks for. Doors and windows below a station count too."""
    corner_m, fixture_m = (
        max(each, DEVICE_RADIUS_M) for each in (settings.wall_clearance_m, settings.fixture_clearance_m)
    )
    (low_m, high_m), half_m = level.height_range, DEVICE_RADIUS_M - MARGIN_M
    for stack, bottom_m, top_m, clearance_m in (
        (elements.walls, low_m - half_m, high_m + half_m, corner_m),
        (elements.columns, low_m - half_m, high_m + half_m, corner_m),
        (elements.fixtures, low_m - fixture_m, high_m + fixture_m, fixture_m),
        (elements.beams, low_m - fixture_m, high_m + half_m, fixture_m),
        (elements.stairs, room.floor_m + 0.3, high_m, DEVICE_RADIUS_M),
    ):
        yield stack.footprints[stack.near(level.footprint, bottom_m, top_m, ON_A_WALL_M)], clearance_m
    near = elements.walls.near(level.footprint, room.floor_m + 0.3, high_m + fixture_m, within_m=0.6)
    openings = elements.walls.footprints[near[~elements.is_solid_wall[near]]]
    # They lie within their wall's thickness, and must stand out of it to be met.
    yield shapely.buffer(openings, 0.02, join_style="mitre"), fixture_m


def _free_spans(
    wall: Wall, face: WallFace, level: Surface, blocking: Sequence[tuple[Any, float]], settings: Settings
) -> Iterator[tuple[float, float]]:
    corner_m = max(settings.wall_clearance_m, DEVICE_RADIUS_M) + MARGIN_M
    before_it = face.box(0.0, ON_A_WALL_M, wall.length_m, ON_A_WALL_M + 0.01)
    in_room = _spans(face, shapely.intersection(level.footprint, before_it), -corner_m)
    if not len(in_room):
        return
    blocked = [_spans_round_holes(wall, level, settings)]
    for shapes, clearance_m in blocking:
        front = face.box(-clearance_m, MARGIN_M, wall.length_m + clearance_m, clearance_m)
        blocked.append(_spans(face, shapely.intersection(shapes, front), clearance_m + MARGIN_M))
    ordered = sorted(np.vstack(blocked).tolist())
    for first_m, last_m in sorted(in_room.tolist()):
        for start_m, end_m in [*ordered, (math.inf, math.inf)]:
            if min(start_m, last_m) - first_m >= LEAST_STRIP_M:
                yield first_m, min(start_m, last_m)
            first_m = max(first_m, end_m)


def _spans_round_holes(wall: Wall, level: Surface, settings: Settings) -> Floats:
    """Where the wall is missing behind the device or anywhere below it: an opening, or the slope of a gable."""
    (low_m, high_m), clearance_m = level.height_range, max(settings.fixture_clearance_m, DEVICE_RADIUS_M)
    foot_m = max(wall.outline.bounds[1], high_m - settings.wall_mount_height_m) + 0.3
    behind = shapely.box(0, min(foot_m, low_m - DEVICE_RADIUS_M), wall.length_m, high_m + DEVICE_RADIUS_M - MARGIN_M)
    holes = polygons(region(behind - wall.outline))
    return np.asarray(shapely.bounds(holes).reshape(-1, 4)[:, ::2] + np.array([-1, 1]) * (clearance_m + MARGIN_M))


def _spans(face: WallFace, shapes: Any, wider_m: float) -> Floats:
    """How far each part of these shapes reaches along the face, and so much more at both ends."""
    parts = shapely.get_parts(shapes)
    bounds = shapely.bounds(shapely.transform(parts[shapely.area(parts) > 0], face.in_front)).reshape(-1, 4)
    spans = bounds[:, ::2] + (-wider_m, wider_m)
    return np.asarray(spans[spans[:, 0] < spans[:, 1]])
