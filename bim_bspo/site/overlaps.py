"""Spaces that measure the same floor again: area schemes, MEP spaces, zones. Each square metre counts once."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import shapely

from ..messages import Message
from ..model.building import Region, Room
from ..model.checks import Check
from ..model.geometry import region, union
from ..settings import Settings
from ..support.naming import has_word
from .guard import Guard
from .levels import floor_stack
from .rooms import GROSS_AREA, is_named
from .section import wider_than

WALLS_M = 0.4
"""Half the widest strip between rooms that is taken for their walls."""

LEAST_REST_M2 = 6.0


class Overlaps(NamedTuple):
    rooms: list[Room]
    """Those that stay. One with zones inside it has lost their part."""
    reasons: dict[str, str]
    checks: list[Check]


class _Verdict(NamedTuple):
    kept: Room | None
    reason: str = ""
    unserved_m2: float = 0.0


def resolve_overlaps(spaces: Sequence[Room], settings: Settings, guard: Guard) -> Overlaps:
    # The smallest come first, so that a space is judged against the rooms inside it.
    ordered = sorted(spaces, key=lambda room: (bool(room.group), round(room.footprint.area, 3), room.id))
    overlapping = _overlapping(ordered)
    kept: dict[int, Room] = {}
    reasons, checks = {}, []
    for place, room in enumerate(ordered):
        nearby = [kept[index] for index in overlapping[place] if index in kept]
        verdict = guard.room(room, _Verdict(room), _judged, nearby, settings)
        if verdict.kept:
            kept[place] = verdict.kept
        else:
            reasons[room.id] = verdict.reason
        if verdict.unserved_m2:
            message = Message(
                f"{verdict.unserved_m2:,.0f} m² of the skipped area {room.label} lie in no room, and are not served.",
                "Place rooms there, or name it in {include_rooms}.",
            )
            checks.append(Check("floors-unserved", "doubt", message, (str(room.space_id),)))
    return Overlaps(list(kept.values()), reasons, checks)


def _judged(room: Room, nearby: Sequence[Room], settings: Settings) -> _Verdict:
    others = [other for other in nearby if _overlap(room, other)]
    if not others or is_named(settings.include_rooms, room):
        return _Verdict(room)
    if len(others) == 1 and others[0].footprint.equals_exact(room.footprint, 0.01):  # the common case, and quick
        return _Verdict(None, f"duplicate of {others[0].label}")
    if (reason := _repeats(room, others, settings)) is None:
        return _Verdict(room)
    rest = region(room.footprint - union(other.footprint for other in others))
    rest = wider_than(rest, 2 * WALLS_M)
    if rest.area < max(LEAST_REST_M2, 0.2 * room.footprint.area):
        return _Verdict(None, reason)
    if room.group or _has_gross_name(room, settings):
        return _Verdict(None, reason, rest.area)
    return _Verdict(_reduced(room, rest))


def _overlapping(rooms: Sequence[Room]) -> dict[int, list[int]]:
    """For each room, the earlier ones at about its height with which it shares more than an edge."""
    stack = floor_stack(rooms)
    own, other = stack.touching(stack.footprints, stack.bottom_m - 1.5, stack.bottom_m + 1.5)
    own, other = own[other < own], other[other < own]
    shares = ~shapely.touches(stack.footprints[own], stack.footprints[other])
    found = defaultdict(list)
    for place, earlier in sorted(zip(own[shares].tolist(), other[shares].tolist(), strict=True)):
        found[place].append(earlier)
    return found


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
