"""The parts of a room's ceiling on which a station may hang."""

from collections.abc import Sequence

import numpy as np
import shapely

from ..building import Region, Room, Surface
from ..geometry import Stack, grown, region, union
from ..settings import Settings
from ..surfaces import level_at, where_lower
from .elements import HEADROOM_M, Elements, modelled_share
from .levels import LEAST_STOREY_HEIGHT_M, slabs_under

DEVICE_RADIUS_M = 0.1
"""The whole device must sit on one plane, so a station keeps this far from a step or an edge."""

_MARGIN_M = 0.002  # so that rounding a position cannot break a clearance


def permitted_ceiling(
    room: Room, ceiling: Sequence[Surface], void: Region, elements: Elements, settings: Settings
) -> tuple[Surface, ...]:
    clearance_m = settings.wall_clearance_m + _MARGIN_M
    clear = region(room.footprint.buffer(-clearance_m, join_style="mitre"))
    if room.level_floor is not None:
        clear = region(clear & room.level_floor)
    if not void.is_empty:
        clear = region(clear - void)
    # Where most of a ceiling is modelled, a gap in it is a hole, not something to hang from.
    unfit = {"glazing", "space top"} if modelled_share(room, ceiling) > 0.5 else {"glazing"}
    permitted = []
    for patch in ceiling:
        if patch.kind in unfit or clear.is_empty:
            continue
        shape = region(grown(patch.footprint, -DEVICE_RADIUS_M) & clear)
        shape = where_lower(shape, level_at(room.floor_m + HEADROOM_M + 0.05), patch)
        shape = where_lower(shape, patch, level_at(room.floor_m + settings.max_mounting_height_m + 0.0002))
        if shape.is_empty:
            continue
        low_m, high_m = patch.over(shape).height_range
        keep_outs = [
            (elements.walls, low_m - 0.3, high_m - 0.01, clearance_m),
            (elements.columns, low_m - 0.3, high_m - 0.01, clearance_m),
            (elements.fixtures, low_m - 1.0, high_m + 0.1, settings.fixture_clearance_m + _MARGIN_M),
            (elements.stairs, room.floor_m + 0.3, high_m, DEVICE_RADIUS_M),
        ]
        for stack, bottom_m, top_m, distance_m in keep_outs:
            shape = _clear_of(shape, stack, bottom_m, top_m, distance_m)
        if not shape.is_empty:
            permitted.append(patch.over(shape))
    return tuple(permitted)


def _clear_of(shape: Region, stack: Stack, bottom_m: float, top_m: float, distance_m: float) -> Region:
    if shape.is_empty or not len(stack.footprints):
        return shape
    near = stack.near(shape, bottom_m, top_m, within_m=distance_m - _MARGIN_M / 2)
    if not len(near):
        return shape
    return region(shape - union(shapely.buffer(stack.footprints[near], distance_m, join_style="mitre")))


def void_under(room: Room, floors: Stack, rooms: Stack) -> Region:
    """Where the room has no floor and another space lies below, so that no ladder could stand there."""
    unborne = room.footprint
    for slab in floors.footprints[slabs_under(room, floors)]:
        unborne = region(unborne - slab)
    if unborne.is_empty:
        return unborne
    return region(unborne & rooms.covering(unborne, -np.inf, room.floor_m - LEAST_STOREY_HEIGHT_M))
