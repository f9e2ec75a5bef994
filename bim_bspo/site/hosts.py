"""Which rooms may hold a station, and why the others may not."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ..model.building import Room, Surface
from ..model.geometry import Stack
from ..settings import Settings
from ..support.naming import has_word
from ..tables.room_uses import CIRCULATION_WORDS, PLANT_WORDS, WET_WORDS
from .elements import Elements
from .guard import Guard
from .levels import Level, level_of
from .permitted import permitted_ceiling, void_under
from .rooms import is_named, is_stair
from .site import SiteRoom


def site_rooms(
    rooms: Sequence[Room],
    levels: Sequence[Level],
    ceilings: Mapping[str, tuple[Surface, ...]],
    below: Stack,
    elements: Elements,
    settings: Settings,
    guard: Guard,
) -> list[SiteRoom]:
    served = []
    for room in rooms:
        unfit = SiteRoom(room, level_of(levels, room), ceilings[room.id], (), "its geometry failed")
        served.append(guard.room(room, unfit, _site_room, unfit.level, unfit.ceiling, below, elements, settings))
    # A floor with no other ceiling, such as a low attic, is better served from its stair hall than through its slab.
    bare = {host.level for host in served if host.no_mount_reason != "stair"}
    bare -= {host.level for host in served if host.permitted or is_named(settings.no_mount_rooms, host.room)}
    for place, host in enumerate(served):
        if host.no_mount_reason == "stair" and host.level in bare:
            hall = guard.room(host.room, host, _site_room, host.level, host.ceiling, below, elements, settings, True)
            served[place] = hall if hall.permitted else host
    return _on_real_ceilings(served)


def _site_room(
    room: Room,
    level: int,
    ceiling: tuple[Surface, ...],
    below: Stack,
    elements: Elements,
    settings: Settings,
    may_be_stair: bool = False,
) -> SiteRoom:
    if is_named(settings.no_mount_rooms, room):
        return SiteRoom(room, level, ceiling, (), "ruled out in the settings")
    if is_stair(room, elements, settings) and not may_be_stair:
        return SiteRoom(room, level, ceiling, (), "stair")
    void = void_under(room, elements.floors, below)
    permitted = permitted_ceiling(room, ceiling, void, elements, settings)
    reason = None
    if not permitted:
        lowest_m = min((patch.height_range[0] for patch in ceiling), default=room.top_m) - room.floor_m
        reason = "no clear ceiling"
        if lowest_m > settings.max_mounting_height_m:
            reason = "ceiling too high"
        elif void.area > 0.5 * room.footprint.area:
            reason = "over a void"
    return SiteRoom(room, level, ceiling, permitted, reason, _barred_by(room, settings))


def _barred_by(room: Room, settings: Settings) -> str | None:
    if settings.mount_rooms:
        return None if is_named(settings.mount_rooms, room) else "mount_rooms"
    if has_word(WET_WORDS, room.label):
        return "wet room"
    return "plant room" if has_word(PLANT_WORDS, room.label) and not has_word(CIRCULATION_WORDS, room.label) else None


def _on_real_ceilings(hosts: Sequence[SiteRoom]) -> list[SiteRoom]:
    """On a level whose ceilings are mostly modelled, no station is hung from a mere space's top."""
    balance_m2: dict[int, float] = defaultdict(float)
    for host in hosts:
        for patch in host.permitted:
            balance_m2[host.level] += patch.footprint.area * (-1 if patch.kind == "space top" else 1)
    kept = []
    for host in hosts:
        real = tuple(patch for patch in host.permitted if patch.kind != "space top")
        is_changed = balance_m2[host.level] > 0 and len(real) < len(host.permitted)
        kept.append(
            replace(host, permitted=real, no_mount_reason=None if real else "no modelled ceiling")
            if is_changed
            else host
        )
    return kept
