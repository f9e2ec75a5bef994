"""Which spaces are rooms to serve. Attributes and geometry decide; names only settle what those leave open."""

import math
from collections.abc import Iterator, Sequence

import shapely

from ..model.building import Region, Room, Surface
from ..model.geometry import Stack, union
from ..model.surfaces import where_lower
from ..settings import Settings
from ..support.naming import has_word, matches
from ..tables.room_uses import ROOM_WORDS
from .elements import HEADROOM_M, UNDERFOOT_M, Elements, modelled_share, suspended_share
from .levels import LEAST_STOREY_HEIGHT_M, stands_on

GROSS_AREA = "gross-area space"
EXTERIOR = "exterior"
SHAFT = "shaft or lift"
EXCLUDED = "excluded in the settings"
STAIR = "stair"
STRAY = "stray space"
CRAWL_SPACE = "too low to stand in"

LARGEST_RISER_M2 = 8.0
LARGEST_SHAFT_M2 = 15.0
LARGEST_NAMED_SHAFT_M2 = 30.0
LOWEST_ROOM_M = 1.2
LEAST_STANDING_M2 = 1.0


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
        return EXCLUDED
    if is_named(settings.include_rooms, room):
        return None
    if _is_exterior(room, ceiling, elements, settings):
        return EXTERIOR
    if _is_shaft(room, ceiling, elements, settings):
        return SHAFT
    if _is_too_low_to_stand_in(room, ceiling, elements) and not (
        _has_door(room, elements) or _has_sensor(room, elements)
    ):
        return CRAWL_SPACE
    return None


def _is_too_low_to_stand_in(room: Room, ceiling: Sequence[Surface], elements: Elements) -> bool:
    """But for a sliver under the ridge. A level top alone shows nothing: Revit's rooms are often left too low."""
    if all(patch.height_range[0] - room.floor_m > HEADROOM_M for patch in ceiling):
        return False
    if all(patch.is_level for patch in ceiling):
        is_cut_through = room.top_m - room.floor_m > HEADROOM_M + 0.3  # a fault, which a check names
        if is_cut_through or modelled_share(room, ceiling) <= 0.5:
            return False
    head = Surface(room.footprint, (0.0, 0.0, room.floor_m + HEADROOM_M - 0.01))
    standing = union(where_lower(patch.footprint, head, patch) for patch in ceiling) - _eaves(room, elements)
    return standing.area < min(LEAST_STANDING_M2, 0.1 * room.footprint.area)


def _eaves(room: Room, elements: Elements) -> Region:
    """Where a sloping roof comes so near to the floor that it is not taken for the ceiling."""
    floor = Surface(room.footprint, (0.0, 0.0, room.floor_m))
    near = elements.overhead.near(room.footprint, room.floor_m, room.floor_m + UNDERFOOT_M)
    roofs = (elements.overhead_faces[index] for index in near if elements.overhead.top_m[index] > room.floor_m + 1.0)
    low = (where_lower(where_lower(roof.footprint, floor, roof), roof, floor.raised(1.0)) for roof in roofs)
    return union(low)


def _has_door(room: Room, elements: Elements) -> bool:
    """One that opens into it, at the height of its floor."""
    walls = elements.walls
    beside = walls.near(room.footprint, room.floor_m, room.floor_m + 1.0, within_m=0.3)
    return bool((elements.is_door[beside] & (abs(walls.bottom_m[beside] - room.floor_m) < 0.3)).any())


def _has_sensor(room: Room, elements: Elements) -> bool:
    places = (sensor.position for sensor in elements.sensors)
    top_m = max(room.top_m, room.floor_m + HEADROOM_M)
    return any(room.floor_m <= z <= top_m and room.footprint.dwithin(shapely.Point(x, y), 0.1) for x, y, z in places)


def _is_exterior(room: Room, ceiling: Sequence[Surface], elements: Elements, settings: Settings) -> bool:
    roofed = modelled_share(room, ceiling)
    is_called_so = is_called(settings.exterior_words, room)
    if roofed > 0.1 and not is_called_so:
        return False
    # Many models leave out the roof or the walls, so their absence tells only beside a place that has both.
    has_roof_beside = len(elements.overhead.near(room.footprint, room.floor_m + HEADROOM_M, math.inf, within_m=1.0)) > 0
    walled = elements.walled_share(room)
    if is_called_so:
        return walled < 0.85 or (has_roof_beside and roofed < 0.8)
    return has_roof_beside and 0 < walled < 0.5


def is_called(words: tuple[str, ...], room: Room) -> bool:
    return has_word(words, room.label) and not has_word(ROOM_WORDS, room.label)


def _is_shaft(room: Room, ceiling: Sequence[Surface], elements: Elements, settings: Settings) -> bool:
    if room.footprint.area > LARGEST_NAMED_SHAFT_M2 or is_stair(room, elements, settings):
        return False
    if share_under(room.footprint, room.floor_m, elements.lifts) > 0.3:
        return True
    clear_m = min((patch.height_range[0] for patch in ceiling), default=room.top_m) - room.floor_m
    is_narrow_and_tall = room.footprint.area <= LARGEST_SHAFT_M2 and min(clear_m, room.top_m - room.floor_m) > 5.5
    if is_narrow_and_tall and _pierces_a_floor(room, elements):
        return True
    is_fitted_out = room.footprint.area > LARGEST_RISER_M2 and suspended_share(room, ceiling) > 0.8
    return is_called(settings.shaft_words, room) and not is_fitted_out


def _pierces_a_floor(room: Room, elements: Elements) -> bool:
    return len(elements.floors.near(room.footprint, room.floor_m + HEADROOM_M, room.top_m - HEADROOM_M, 0.6)) > 0


def is_stair(room: Room, elements: Elements, settings: Settings) -> bool:
    if is_named(settings.include_rooms, room):
        return False
    return share_under(room.footprint, room.floor_m, elements.stairs) > 0.35 or has_word(
        settings.stair_words, room.label
    )


def rooms_without_their_floor(rooms: Sequence[Room], elements: Elements, settings: Settings) -> Iterator[Room]:
    """Those with no slab that are no void, stair or shaft: a door opens into each, at the height of its floor."""
    lowest_m = min((room.floor_m for room in rooms), default=0.0)
    for room in rooms:
        if room.floor_m < lowest_m + LEAST_STOREY_HEIGHT_M or room.footprint.area <= LARGEST_SHAFT_M2:
            continue
        if stands_on(room, elements.floors) or is_stair(room, elements, settings):
            continue
        if _has_door(room, elements) and not _is_shaft(room, room.top, elements, settings):
            yield room


def share_under(place: Region, floor_m: float, stack: Stack) -> float:
    covering = stack.covering(place, floor_m - 0.3, floor_m + HEADROOM_M)
    return 0.0 if covering.is_empty else (covering & place).area / place.area


def room_ids(rooms: Sequence[Room]) -> tuple[str, ...]:
    """A derived room has no GlobalId, and its storey stands for it."""
    return tuple(dict.fromkeys(room.space_id or room.storey.id for room in rooms))
