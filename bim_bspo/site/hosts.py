"""Which rooms may hold a station, and why the others may not."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ..model.building import Room, Surface
from ..model.geometry import Stack, grown, union
from ..settings import Settings
from .elements import Elements
from .guard import Guard
from .levels import Level, level_of
from .permitted import LOWEST_MOUNT_M, RECESS_M, Heights, permitted_ceiling, void_under
from .rooms import is_named, is_stair
from .site import SiteRoom

NO_CLEAR_CEILING = "no clear ceiling"
LOFT_HEIGHTS = Heights(1.0, 1.4)
"""Beside the strip under the ridge, along which people stoop."""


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
    # One station in a loft spares the several that it would take to reach it through the slab below.
    fit_levels = {host.level for host in served if host.permitted}
    for place, host in enumerate(served):
        if host.level not in fit_levels and host.no_mount_reason == NO_CLEAR_CEILING:
            served[place] = guard.room(host.room, host, _as_loft, host, below, elements, settings)
    return _on_real_ceilings(served)


def _site_room(
    room: Room, level: int, ceiling: tuple[Surface, ...], below: Stack, elements: Elements, settings: Settings
) -> SiteRoom:
    if is_named(settings.no_mount_rooms, room):
        return SiteRoom(room, level, ceiling, (), "ruled out in the settings")
    if is_stair(room, elements, settings):
        return SiteRoom(room, level, ceiling, (), "stair")
    void = void_under(room, elements.floors, below)
    heights = Heights(LOWEST_MOUNT_M, settings.max_mounting_height_m)
    permitted = permitted_ceiling(room, ceiling, void, heights, elements, settings)
    reason = None
    if not permitted:
        lowest_m = min((patch.height_range[0] for patch in ceiling), default=room.top_m) - room.floor_m
        reason = NO_CLEAR_CEILING
        if lowest_m > settings.max_mounting_height_m:
            reason = "ceiling too high"
        elif void.area > 0.5 * room.footprint.area:
            reason = "over a void"
    return SiteRoom(room, level, ceiling, permitted, reason)


def _as_loft(room: Room, host: SiteRoom, below: Stack, elements: Elements, settings: Settings) -> SiteRoom:
    """A room too low to stand in may hold a station on the slope of its own roof."""
    under_more = elements.overhead.covering(room.footprint, room.floor_m + LOWEST_MOUNT_M, math.inf)
    if under_more.intersection(room.footprint).area > 0.5 * room.footprint.area:
        return host
    kept_out = union([grown(under_more, RECESS_M), void_under(room, elements.floors, below)])
    slopes = [patch for patch in host.ceiling if not patch.is_level]
    permitted = permitted_ceiling(room, slopes, kept_out, LOFT_HEIGHTS, elements, settings)
    return replace(host, permitted=permitted, no_mount_reason=None, is_loft=True) if permitted else host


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
            replace(host, permitted=real, no_mount_reason=None if real else "no modelled ceiling")
            if is_changed
            else host
        )
    return kept
