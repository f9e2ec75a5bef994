"""The parts of a room's ceiling on which a station may hang."""

from collections.abc import Sequence

import numpy as np
import shapely

from ..model.building import Region, Room, Sheet, Surface
from ..model.geometry import Stack, grown, region, union, within
from ..model.surfaces import where_lower
from ..settings import Settings
from .elements import HEADROOM_M, Elements, modelled_share
from .levels import LEAST_STOREY_HEIGHT_M, slabs_under

DEVICE_RADIUS_M = 0.1
"""The whole device must sit on one plane, so a station keeps this far from a step or an edge."""

RECESS_M = 0.4
"""And this far from a lower ceiling, which keeps it out of slots and of the cut-outs for lights."""

DEVICE_DEPTH_M = 0.05
LOWEST_MOUNT_M = HEADROOM_M + DEVICE_DEPTH_M

MARGIN_M = 0.002  # so that rounding a position cannot break a clearance


def permitted_ceiling(
    room: Room, ceiling: Sequence[Surface], kept_out: Region, elements: Elements, settings: Settings
) -> tuple[Surface, ...]:
    clear = region(room.footprint.buffer(-settings.wall_clearance_m - MARGIN_M, join_style="mitre"))
    if not kept_out.is_empty:
        clear = region(clear - kept_out)
    # Where most of a ceiling is modelled, a gap in it is a hole, not something to hang from.
    unfit = {"glazing", "space top"} if modelled_share(room, ceiling) > 0.5 else {"glazing"}
    fit = [patch for patch in ceiling if patch.kind not in unfit and not clear.is_empty]
    inner = [grown(patch.footprint, -DEVICE_RADIUS_M) for patch in fit]
    if sum(shape.area for shape in inner) < 0.3 * sum(patch.footprint.area for patch in fit):
        # A vault, a ribbed deck or slats have no face as wide as a device, which then spans several.
        inner = [grown(patch.footprint, -5 * MARGIN_M) for patch in fit]
    level_parts = Sheet([patch for patch in ceiling if patch.is_level])
    free, head_m = [], room.floor_m + LOWEST_MOUNT_M - DEVICE_DEPTH_M
    for patch, shape in zip(fit, inner, strict=True):
        nearby = level_parts.near(patch.footprint, 2 * RECESS_M) if len(ceiling) > 1 else ()
        if lower := [each.footprint for each in nearby if each.anchor[2] < patch.height_range[0] - 0.15]:
            shape = region(shape - grown(union(lower), RECESS_M))
        shape = _at_mounting_height(patch.over(within(shape, clear)), room, settings.max_mounting_height_m)
        if not shape.is_empty:
            shape = _unobstructed(patch.over(shape), room, head_m, elements, settings)
        if not shape.is_empty:
            free.append(patch.over(shape))
    # Between close joists no point has the full clearance, and the device only has to fit.
    for clearance_m in (settings.fixture_clearance_m, min(settings.fixture_clearance_m, DEVICE_RADIUS_M)):
        permitted = [patch.over(_between_beams(patch, head_m, elements, clearance_m)) for patch in free]
        if permitted := [patch for patch in permitted if not patch.footprint.is_empty]:
            break
    return tuple(permitted)


def _at_mounting_height(patch: Surface, room: Room, most_m: float) -> Region:
    if patch.footprint.is_empty:
        return patch.footprint
    parts = []
    floors = room.floor_sheet.near(patch.footprint) if room.uneven_floor else room.floor
    heights_m = np.subtract.outer(patch.height_range, [floor.height_range for floor in floors])
    if floors and LOWEST_MOUNT_M + 0.01 < heights_m.min() <= heights_m.max() < most_m:
        return patch.footprint
    for floor in floors:
        shape = region(patch.footprint & grown(floor.footprint, -MARGIN_M)) if room.uneven_floor else patch.footprint
        shape = where_lower(shape, floor.raised(LOWEST_MOUNT_M), patch)
        parts.append(where_lower(shape, patch, floor.raised(most_m + 0.0002)))
    return union(parts)


def _unobstructed(patch: Surface, room: Room, head_m: float, elements: Elements, settings: Settings) -> Region:
    shape, (low_m, high_m) = patch.footprint, patch.height_range
    for stack, bottom_m, top_m, distance_m in (
        (elements.walls, low_m - 0.3, high_m - 0.01, settings.wall_clearance_m),
        (elements.columns, low_m - 0.3, high_m - 0.01, settings.wall_clearance_m),
        (elements.fixtures, head_m, high_m + 0.1, settings.fixture_clearance_m),
        (elements.stairs, room.floor_m + 0.3, high_m, DEVICE_RADIUS_M),
    ):
        shape = _clear_of(shape, stack, bottom_m, top_m, distance_m + MARGIN_M)
    return shape


def _between_beams(patch: Surface, head_m: float, elements: Elements, clearance_m: float) -> Region:
    """Only what shows below the ceiling counts, and not what runs above it or within its depth."""
    if not elements.beam_shapes:
        return patch.footprint
    showing = []
    for index in elements.beams.near(patch.footprint, head_m, patch.height_range[1], clearance_m):
        beam = elements.beam_shapes[index]
        underside = beam.underside or Surface(beam.footprint, (0.0, 0.0, beam.bottom_m))
        showing.append(where_lower(beam.footprint, underside, patch.raised(-0.005)))
    return region(patch.footprint - union(shapely.buffer(showing, clearance_m + MARGIN_M, join_style="mitre")))


def _clear_of(shape: Region, stack: Stack, bottom_m: float, top_m: float, distance_m: float) -> Region:
    if shape.is_empty or not len(stack.footprints):
        return shape
    near = stack.near(shape, bottom_m, top_m, within_m=distance_m - MARGIN_M / 2)
    if not len(near):
        return shape
    return region(shape - union(shapely.buffer(stack.footprints[near], distance_m, join_style="mitre")))


def void_under(room: Room, floors: Stack, rooms: Stack) -> Region:
    """Where the room has no floor and another space lies below, so that no ladder could stand there."""
    unborne = region(room.footprint - union(floors.footprints[slabs_under(room, floors)]))
    if unborne.is_empty:
        return unborne
    return region(unborne & rooms.covering(unborne, -np.inf, room.floor_m - LEAST_STOREY_HEIGHT_M))
