"""Which spaces are rooms to serve. Attributes and geometry decide; names only settle what those leave open."""

import math
from collections.abc import Sequence

from ..building import Room, Surface
from ..geometry import Stack, union
from ..naming import has_word, matches
from ..settings import Settings
from .elements import HEADROOM_M, Elements, modelled_share

GROSS_AREA = "gross-area space"

LARGEST_SHAFT_M2 = 15.0
LARGEST_NAMED_SHAFT_M2 = 30.0
_BESIDE_A_SHAFT = (
    *("lobby", "hall", "landing", "machine*", "equip*", "motor", "room", "rm"),
    *("*raum", "flur", "palier", "local", "hal", "*ruimte"),
)


def is_named(patterns: Sequence[str], room: Room) -> bool:
    return matches(patterns, room.number, room.name, room.label, global_id=room.id)


def reasons_from_overlap(rooms: Sequence[Room], settings: Settings) -> dict[str, str]:
    """By id, the spaces that are declared not to be rooms, or that measure other rooms over again."""
    reasons = {
        room.id: GROSS_AREA if room.declared_use == "gross area" else "exterior"
        for room in rooms
        if room.declared_use and not is_named(settings.include_rooms, room)
    }
    # The smallest come first, so that a space is judged against the rooms inside it.
    ordered = sorted(
        (room for room in rooms if room.id not in reasons),
        key=lambda room: (bool(room.group), round(room.footprint.area, 3), room.id),
    )
    stack = Stack([room.footprint for room in ordered], [(room.floor_m, room.floor_m) for room in ordered])
    for place, room in enumerate(ordered):
        nearby = stack.near(room.footprint, room.floor_m - 1.5, room.floor_m + 1.5)
        earlier = [ordered[index] for index in nearby[nearby < place] if ordered[index].id not in reasons]
        if (reason := _repeats(room, earlier, settings)) and not is_named(settings.include_rooms, room):
            reasons[room.id] = reason
    return reasons


def _repeats(room: Room, others: Sequence[Room], settings: Settings) -> str | None:
    shared = [
        (part, other)
        for other in others
        if min(room.top_m, other.top_m) - max(room.floor_m, other.floor_m) > 0.01
        and (part := room.footprint & other.footprint).area > 0.1 * min(room.footprint.area, other.footprint.area)
    ]
    if not shared:
        return None
    covered = union(part for part, _ in shared).area / room.footprint.area
    part, twin = max(shared, key=lambda pair: pair[0].area)
    is_other_scheme = bool(room.group) and room.group != twin.group
    if (
        part.area / room.footprint.area > (0.3 if is_other_scheme else 0.5)
        and part.area > 0.8 * covered * room.footprint.area
    ):
        return f"duplicate of {twin.label}"
    if covered > 0.5 or has_word(settings.gross_area_words, f"{room.label} {room.group}"):
        return GROSS_AREA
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
        return "exterior"
    if _is_shaft(room, ceiling, elements, settings):
        return "shaft or lift"
    return None


def _is_exterior(room: Room, ceiling: Sequence[Surface], elements: Elements, settings: Settings) -> bool:
    roofed = modelled_share(room, ceiling)
    if has_word(settings.exterior_words, room.label):
        return roofed < 0.8 or elements.walled_share(room) < 0.85
    if roofed > 0.1:
        return False
    # Many models leave out the roof or the walls, so their absence tells only beside a place that has both.
    head_m = room.floor_m + HEADROOM_M
    has_roof_beside = len(elements.overhead.near(room.footprint, head_m, math.inf, within_m=1.0)) > 0
    return has_roof_beside and 0 < elements.walled_share(room) < 0.5


def _is_shaft(room: Room, ceiling: Sequence[Surface], elements: Elements, settings: Settings) -> bool:
    if room.footprint.area > LARGEST_NAMED_SHAFT_M2 or is_stair(room, elements, settings):
        return False
    if _share_under(room, elements.lifts) > 0.3:
        return True
    clear_m = min((patch.height_range[0] for patch in ceiling), default=room.top_m) - room.floor_m
    is_narrow_and_tall = room.footprint.area <= LARGEST_SHAFT_M2 and min(clear_m, room.top_m - room.floor_m) > 5.5
    if is_narrow_and_tall and _pierces_a_floor(room, elements):
        return True
    return has_word(settings.shaft_words, room.label) and not has_word(_BESIDE_A_SHAFT, room.label)


def _pierces_a_floor(room: Room, elements: Elements) -> bool:
    return len(elements.floors.near(room.footprint, room.floor_m + HEADROOM_M, room.top_m - HEADROOM_M, 0.6)) > 0


def is_stair(room: Room, elements: Elements, settings: Settings) -> bool:
    if is_named(settings.include_rooms, room):
        return False
    return _share_under(room, elements.stairs) > 0.35 or has_word(settings.stair_words, room.label)


def _share_under(room: Room, stack: Stack) -> float:
    covering = stack.covering(room.footprint, room.floor_m - 0.3, room.floor_m + HEADROOM_M)
    return 0.0 if covering.is_empty else (covering & room.footprint).area / room.footprint.area
