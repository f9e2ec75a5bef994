"""Spaces that measure the same floor again: area schemes, MEP spaces, zones. Each square metre counts once."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ..model.building import Region, Room
from ..model.geometry import grown, region, union
from ..settings import Settings
from ..support.naming import has_word
from .levels import floor_stack
from .rooms import GROSS_AREA, is_named

WALLS_M = 0.4
"""Half the widest strip between rooms that is taken for their walls."""

LEAST_REST_M2 = 6.0


class Overlaps(NamedTuple):
    rooms: list[Room]
    """Those that stay. One with zones inside it has lost their part."""
    reasons: dict[str, str]
    warnings: list[str]


def resolve_overlaps(spaces: Sequence[Room], settings: Settings) -> Overlaps:
    # The smallest come first, so that a space is judged against the rooms inside it.
    ordered = sorted(spaces, key=lambda room: (bool(room.group), round(room.footprint.area, 3), room.id))
    stack = floor_stack(ordered)
    kept: dict[int, Room] = {}
    reasons, warnings = {}, []
    for place, room in enumerate(ordered):
        nearby = stack.near(room.footprint, room.floor_m - 1.5, room.floor_m + 1.5)
        others = [kept[index] for index in nearby if index in kept and _overlap(room, kept[index])]
        reason = None if not others or is_named(settings.include_rooms, room) else _repeats(room, others, settings)
        if reason is None:
            kept[place] = room
            continue
        rest = region(room.footprint - union(other.footprint for other in others))
        rest = region(grown(grown(rest, -WALLS_M), WALLS_M) & rest)
        has_rest = rest.area >= max(LEAST_REST_M2, 0.2 * room.footprint.area)
        if has_rest and not room.group and not _has_gross_name(room, settings):
            kept[place] = _reduced(room, rest)
            continue
        reasons[room.id] = reason
        if has_rest:
            warnings.append(
                f"{rest.area:,.0f} m² of the skipped area {room.label} lie in no room, and are not served. "
                "Place rooms there, or name it in include_rooms."
            )
    return Overlaps(list(kept.values()), reasons, warnings)


def _overlap(room: Room, other: Room) -> bool:
    if min(room.top_m, other.top_m) - max(room.floor_m, other.floor_m) <= 0.01:
        return False
    return (room.footprint & other.footprint).area > 0.1 * min(room.footprint.area, other.footprint.area)


def _repeats(room: Room, others: Sequence[Room], settings: Settings) -> str | None:
    covered = (union(other.footprint for other in others) & room.footprint).area / room.footprint.area
    twin = max(others, key=lambda other: (other.footprint & room.footprint).area)
    shared = (twin.footprint & room.footprint).area / room.footprint.area
    is_other_scheme = bool(room.group) and room.group != twin.group
    if shared > max(0.3 if is_other_scheme else 0.5, 0.8 * covered):
        return f"duplicate of {twin.label}"
    return GROSS_AREA if covered > 0.5 or _has_gross_name(room, settings) else None


def _has_gross_name(room: Room, settings: Settings) -> bool:
    return has_word(settings.gross_area_words, f"{room.label} {room.group}")


def _reduced(room: Room, rest: Region) -> Room:
    floors = (floor.over(region(floor.footprint & rest)) for floor in room.uneven_floor)
    return replace(room, footprint=rest, uneven_floor=tuple(each for each in floors if not each.footprint.is_empty))
