"""Spaces that belong to no part of the building: a neighbour's mass, an area at the wrong height, a left-over."""

import math
from collections.abc import Sequence

import numpy as np

from ..model.building import Building, Room
from ..settings import Settings
from .alignment import LEAST_ROOMS, cutting_share, wall_fit
from .derive import derive_rooms
from .elements import Elements
from .levels import floor_stack, slabs_under, stands_on
from .outlines import Outlines
from .rooms import is_named

TALLEST_ROOM_M = 6.0
"""Anything taller that has neither walls nor a roof is a building's mass."""

BARE_FIT = 0.1
"""So much of any outline may pass a wall by chance."""

LARGEST_HUT_M2 = 30.0
OFF_STOREY_M = 1.0


def stray_spaces(spaces: Sequence[Room], building: Building, elements: Elements, settings: Settings) -> list[Room]:
    if not spaces or not building.walls or building.is_map:
        return []
    bare = [room for room in spaces if _is_bare(room, elements)]
    strays = [room for room in bare if not _may_be_a_hut(room) and not _is_part_of_a_wing(room, spaces, bare)]
    if len(strays) == len(spaces) and not derive_rooms(building, (), elements):
        return []  # there is no building for them to stray from
    if any(not room.group for room in spaces):
        strays += [
            room for room in spaces if room.group and _is_off_storey(room) and not stands_on(room, elements.floors)
        ]
    stray_ids = {room.id for room in strays}
    rest = [room for room in spaces if room.id not in stray_ids]
    if 0 < len(rest) < LEAST_ROOMS and _are_left_overs(rest, building, elements):
        strays += rest
    return [room for room in strays if not is_named(settings.include_rooms, room)]


def _is_tall(room: Room) -> bool:
    return room.top_m - room.floor_m > TALLEST_ROOM_M


def _is_off_storey(room: Room) -> bool:
    return abs(room.floor_m - room.storey.elevation_m) >= OFF_STOREY_M


def _is_bare(room: Room, elements: Elements) -> bool:
    """No walls, floor or roof. But a mass may stand on paving, and a sunken space lies under the building."""
    has_slabs = len(elements.floors.footprints) > 0  # or else no room has one, and its lack says nothing
    if not _is_tall(room) and (not has_slabs or len(slabs_under(room, elements.floors))):
        return False
    if not _is_off_storey(room) and len(
        elements.overhead.near(room.footprint.point_on_surface(), room.floor_m + 1, math.inf)
    ):
        return False
    return wall_fit(Outlines.of([room]), elements.walls) <= BARE_FIT


def _may_be_a_hut(room: Room) -> bool:
    """A gatehouse or a pump house is often drawn as a space alone."""
    return room.footprint.area <= LARGEST_HUT_M2 and not _is_tall(room) and not _is_off_storey(room)


def _is_part_of_a_wing(room: Room, spaces: Sequence[Room], bare: Sequence[Room]) -> bool:
    """Rooms side by side are a wing, even if nothing else of it was exported. Masses side by side are a street."""
    beside = floor_stack(spaces).near(room.footprint, room.floor_m - 0.5, room.floor_m + 0.5, within_m=0.6)
    neighbours = [spaces[index] for index in beside if spaces[index] is not room]
    return any(each not in bare or not (_is_tall(room) or _is_tall(each)) for each in neighbours)


def _are_left_overs(spaces: Sequence[Room], building: Building, elements: Elements) -> bool:
    """The model's one or two spaces follow no walls, and are under a quarter of what the walls enclose."""
    fit = wall_fit(Outlines.of(spaces), elements.walls)
    if fit >= 0.5 or (fit > BARE_FIT and cutting_share(building.walls, spaces) < 0.1):
        return False
    own_m2, enclosed_m2 = (
        np.sum([room.footprint.area for room in rooms]) for rooms in (spaces, derive_rooms(building, (), elements))
    )
    return bool(own_m2 < 0.25 * enclosed_m2)
