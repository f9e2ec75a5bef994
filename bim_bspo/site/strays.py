"""Spaces that belong to no part of the building: a neighbour's mass, an area at the wrong height, a left-over."""

from collections.abc import Sequence

import numpy as np

from ..model.building import Building, Room
from ..settings import Settings
from .alignment import wall_fit
from .derive import derive_rooms
from .elements import Elements, modelled_share
from .levels import floor_stack, stands_on
from .outlines import Outlines
from .rooms import is_named

TALLEST_ROOM_M = 6.0
"""Anything taller that has neither walls nor a roof is a building's mass."""

OFF_STOREY_M = 1.0


def stray_spaces(spaces: Sequence[Room], building: Building, elements: Elements, settings: Settings) -> list[Room]:
    if not spaces or not building.walls or building.is_map:
        return []
    strays = [room for room in spaces if _is_adrift(room, spaces, elements)]
    rest = [room for room in spaces if all(room is not each for each in strays)]
    if rest and _are_left_overs(rest, building, elements):
        strays += rest
    return [room for room in strays if not is_named(settings.include_rooms, room)]


def _is_adrift(room: Room, spaces: Sequence[Room], elements: Elements) -> bool:
    is_tall = room.top_m - room.floor_m > TALLEST_ROOM_M
    is_borne = stands_on(room, elements.floors)
    if is_borne and not is_tall:
        return False
    is_off_storey = abs(room.floor_m - room.storey.elevation_m) >= OFF_STOREY_M
    if room.group and is_off_storey and not is_borne and any(not each.group for each in spaces):
        return True
    if wall_fit(Outlines.of([room]), elements.walls) > 0.1:
        return False
    if not is_off_storey and modelled_share(room, elements.ceiling(room)) > 0.1:
        return False
    return is_tall or not _has_neighbour(room, spaces)


def _has_neighbour(room: Room, spaces: Sequence[Room]) -> bool:
    """Rooms side by side are a wing, even if nothing else of it was exported."""
    return len(floor_stack(spaces).near(room.footprint, room.floor_m - 0.5, room.floor_m + 0.5, within_m=0.6)) > 1


def _are_left_overs(spaces: Sequence[Room], building: Building, elements: Elements) -> bool:
    """The model's only spaces follow no walls, and are a small part of what the walls enclose."""
    if wall_fit(Outlines.of(spaces), elements.walls) >= 0.5:
        return False
    own_m2, enclosed_m2 = (
        np.sum([room.footprint.area for room in rooms]) for rooms in (spaces, derive_rooms(building, (), elements))
    )
    return bool(own_m2 < 0.25 * enclosed_m2)
