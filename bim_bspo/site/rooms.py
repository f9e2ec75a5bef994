"""Which spaces are rooms to serve. Attributes and geometry decide; names only settle what those leave open."""

import math
from collections.abc import Sequence

from ..model.building import Room, Surface
from ..model.geometry import Stack
from ..settings import Settings
from ..support.naming import has_word, matches
from ..tables.words import ROOM_WORDS
from .elements import HEADROOM_M, Elements, modelled_share

GROSS_AREA = "gross-area space"
EXTERIOR = "exterior"
SHAFT = "shaft or lift"

LARGEST_SHAFT_M2 = 15.0
LARGEST_NAMED_SHAFT_M2 = 30.0
LOWEST_ROOM_M = 1.2


def is_named(patterns: Sequence[str], room: Room) -> bool:
    return bool(patterns) and matches(patterns, room.number, room.name, room.label, global_id=room.id)


def reason_from_itself(room: Room, elements: Elements, settings: Settings) -> str | None:
    """Why the space is no room at all, so that it must not count as a floor or hide another space."""
    if is_named(settings.include_rooms, room):
        return None
    if room.declared_use:
        return GROSS_AREA if room.declared_use == "gross area" else EXTERIOR
    if room.top_m - room.floor_m < LOWEST_ROOM_M:
        # Revit rooms are often left far lower than their ceilings, so the height alone does not tell.
        clear_m = max((patch.height_range[1] for patch in elements.ceiling(room)), default=room.top_m) - room.floor_m
        if clear_m < LOWEST_ROOM_M or room.floor_m - room.storey.elevation_m > HEADROOM_M:
            return "too low for a room"
    return None


def reason_from_surroundings(
    room: Room, ceiling: Sequence[Surface], elements: Elements, settings: Settings
) -> str | None:
    """Why the space is no room to serve, or None."""
    if is_named(settings.exclude_rooms, room):
        return "excluded in the settings"
    if is_named(settings.include_rooms, room):
        return None
    if _is_exterior(room, ceiling, elements, settings):
        return EXTERIOR
    if _is_shaft(room, ceiling, elements, settings):
        return SHAFT
    return None


def _is_exterior(room: Room, ceiling: Sequence[Surface], elements: Elements, settings: Settings) -> bool:
    roofed = modelled_share(room, ceiling)
    is_called_so = _is_called(settings.exterior_words, room)
    if roofed > 0.1 and not is_called_so:
        return False
    # Many models leave out the roof or the walls, so their absence tells only beside a place that has both.
    has_roof_beside = len(elements.overhead.near(room.footprint, room.floor_m + HEADROOM_M, math.inf, within_m=1.0)) > 0
    walled = elements.walled_share(room)
    if is_called_so:
        return walled < 0.85 or (has_roof_beside and roofed < 0.8)
    return has_roof_beside and 0 < walled < 0.5


def _is_called(words: tuple[str, ...], room: Room) -> bool:
    return has_word(words, room.label) and not has_word(ROOM_WORDS, room.label)


def _is_shaft(room: Room, ceiling: Sequence[Surface], elements: Elements, settings: Settings) -> bool:
    if room.footprint.area > LARGEST_NAMED_SHAFT_M2 or is_stair(room, elements, settings):
        return False
    if _share_under(room, elements.lifts) > 0.3:
        return True
    clear_m = min((patch.height_range[0] for patch in ceiling), default=room.top_m) - room.floor_m
    is_narrow_and_tall = room.footprint.area <= LARGEST_SHAFT_M2 and min(clear_m, room.top_m - room.floor_m) > 5.5
    if is_narrow_and_tall and _pierces_a_floor(room, elements):
        return True
    return _is_called(settings.shaft_words, room)


def _pierces_a_floor(room: Room, elements: Elements) -> bool:
    return len(elements.floors.near(room.footprint, room.floor_m + HEADROOM_M, room.top_m - HEADROOM_M, 0.6)) > 0


def is_stair(room: Room, elements: Elements, settings: Settings) -> bool:
    if is_named(settings.include_rooms, room):
        return False
    return _share_under(room, elements.stairs) > 0.35 or has_word(settings.stair_words, room.label)


def _share_under(room: Room, stack: Stack) -> float:
    covering = stack.covering(room.footprint, room.floor_m - 0.3, room.floor_m + HEADROOM_M)
    return 0.0 if covering.is_empty else (covering & room.footprint).area / room.footprint.area


def room_ids(rooms: Sequence[Room]) -> tuple[str, ...]:
    """A derived room has no GlobalId, and its storey stands for it."""
    return tuple(dict.fromkeys(room.space_id or room.storey.id for room in rooms))
