"""Which rooms may hold a station, and why the others may not."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ..model.building import Region, Room, Surface
from ..model.geometry import Stack
from ..settings import Settings
from .elements import Elements
from .guard import Guard
from .levels import Level, level_of
from .permitted import permitted_ceiling, void_under
from .rooms import STAIR, is_named, is_stair
from .site import SiteRoom
from .wall_strips import wall_strips

NO_CLEAR_CEILING = "no clear ceiling"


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
    served = _on_real_ceilings(served)
    fit_levels = {host.level for host in served if host.has_place}
    for place, host in enumerate(served):
        if host.no_mount_reason == STAIR and host.level not in fit_levels:
            landing = guard.room(host.room, host, _with_places, host.level, host.ceiling, below, elements, settings)
            served[place] = replace(landing, no_mount_reason=STAIR)
    return served


def _site_room(
    room: Room, level: int, ceiling: tuple[Surface, ...], below: Stack, elements: Elements, settings: Settings
) -> SiteRoom:
    if is_named(settings.no_mount_rooms, room):
        return SiteRoom(room, level, ceiling, (), "ruled out in the settings")
    if is_stair(room, elements, settings):
        return SiteRoom(room, level, ceiling, (), STAIR)
    return _with_places(room, level, ceiling, below, elements, settings)


def _with_places(
    room: Room, level: int, ceiling: tuple[Surface, ...], below: Stack, elements: Elements, settings: Settings
) -> SiteRoom:
    void = void_under(room, elements.floors, below)
    permitted = permitted_ceiling(room, ceiling, void, elements, settings) if settings.mounting != "wall" else ()
    strips = wall_strips(room, ceiling, void, elements, settings) if settings.mounting != "ceiling" else ()
    reason = None if permitted or strips else _why_none(room, ceiling, void, settings)
    return SiteRoom(room, level, ceiling, permitted, reason, strips)


def _why_none(room: Room, ceiling: Sequence[Surface], void: Region, settings: Settings) -> str:
    lowest_m = min((patch.height_range[0] for patch in ceiling), default=room.top_m) - room.floor_m
    if settings.mounting != "wall" and lowest_m > settings.max_mounting_height_m:
        return "ceiling too high"
    if void.area > 0.5 * room.footprint.area:
        return "over a void"
    return "no clear wall" if settings.mounting == "wall" else NO_CLEAR_CEILING


def _on_real_ceilings(hosts: Sequence[SiteRoom]) -> list[SiteRoom]:
    """On a level with a quarter of its ceilings modelled, no station is hung from a mere space's top."""
    balance_m2: dict[int, float] = defaultdict(float)
    for host in hosts:
        for patch in host.permitted:
            balance_m2[host.level] += patch.footprint.area * (-1 if patch.kind == "space top" else 3)
    kept = []
    for host in hosts:
        real = tuple(patch for patch in host.permitted if patch.kind != "space top")
        is_changed = balance_m2[host.level] > 0 and len(real) < len(host.permitted)
        kept.append(
            replace(host, permitted=real, no_mount_reason=None if real or host.wall_strips else "no modelled ceiling")
            if is_changed
            else host
        )
    return kept
