"""From a building as it was read to a `Site`: which spaces to serve, and their floors and ceilings."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..errors import InputError
from ..model.building import Building, Room, SkippedSpace, Surface
from ..model.frame import localised
from ..model.geometry import Stack
from ..settings import Settings
from ..support.naming import counted, listed
from .derive import derive_rooms
from .elements import Elements, modelled_share
from .levels import assumed_floors, find_levels, floor_stack, level_of
from .overlaps import resolve_overlaps
from .permitted import permitted_ceiling, void_under
from .rooms import GROSS_AREA, is_named, is_stair, reason_from_itself, reason_from_surroundings
from .site import Site, SiteRoom


def build_site(building: Building, settings: Settings) -> Site:
    """Every command gets its site from here, so all see the same rooms. There may be none."""
    return site_in_own_frame(localised(building), settings)


def site_in_own_frame(building: Building, settings: Settings) -> Site:
    elements = Elements(building)
    spaces = [elements.on_its_slab(room) for room in building.rooms]
    reasons = {room.id: reason for room in spaces if (reason := reason_from_itself(room, elements, settings))}
    rooms, repeats, warnings = resolve_overlaps([room for room in spaces if room.id not in reasons], settings)
    reasons |= repeats
    derived, notes = _derived(building, rooms, elements, settings)
    warnings += notes
    if shapeless := [space.name for space in building.unreadable_spaces]:
        warnings.append(f"Not served, for want of geometry: {listed(shapeless)}. Enclose them, and export them in 3D.")
    rooms = sorted([*rooms, *derived], key=lambda room: (round(room.floor_m, 2), room.number, room.name, room.id))
    assumed = assumed_floors(find_levels(building, rooms, elements.floors), rooms, elements.floors)
    slabs = (*building.slabs, *assumed.values())
    if assumed:
        elements = Elements(replace(building, slabs=slabs), [slab.top for slab in assumed.values()])
        warnings.append(
            f"No slab is modelled under {listed([level.storey.name for level in assumed])}, so a "
            "concrete floor "
            "is assumed. If the structure is a separate model, add it with --with."
        )
    ceilings = {room.id: elements.ceiling(room) for room in rooms}
    for room in rooms:
        if reason := reason_from_surroundings(room, ceilings[room.id], elements, settings):
            reasons[room.id] = reason
    below = floor_stack(rooms)
    rooms = [room for room in rooms if room.id not in reasons]
    levels = find_levels(building, rooms, elements.floors)
    served = _on_real_ceilings(
        [_site_room(room, level_of(levels, room), ceilings[room.id], below, elements, settings) for room in rooms]
    )
    skipped = [
        SkippedSpace(str(room.space_id), room.label, reasons[room.id]) for room in building.rooms if room.id in reasons
    ]
    warnings += _room_warnings(served, [*building.rooms, *derived], settings)
    return Site(
        building, levels, tuple(served), (*building.unreadable_spaces, *skipped), slabs, (*building.warnings, *warnings)
    )


def require_rooms(site: Site) -> None:
    if site.rooms:
        return
    reasons = sorted({space.reason for space in site.skipped})
    if not reasons:
        raise InputError(
            "The model has no spaces (IfcSpace), and no rooms were derived from its walls. "
            "Export it with rooms "
            "included. If it is an MEP or structural model, plan the architectural one and add this "
            "one with --with."
        )
    cure = "Export the rooms as 3D volumes" + (", or name spaces in include_rooms" if site.building.rooms else "")
    if reasons == [GROSS_AREA]:
        cure = "Export the rooms as well as the area plans"
    raise InputError(
        f"The model has no usable room. Every space, {len(site.skipped)} in all, is skipped: {listed(reasons)}. {cure}."
    )


def _derived(
    building: Building, rooms: list[Room], elements: Elements, settings: Settings
) -> tuple[list[Room], list[str]]:
    found = derive_rooms(building, rooms, elements)
    storeys = listed(list(dict.fromkeys(room.storey.name for room in found)))
    if not found:
        return [], []
    if settings.derive_rooms == "missing" or (settings.derive_rooms == "auto" and not rooms):
        return found, [
            f"{counted(len(found), 'room')} on {storeys} were derived from walls and slabs, because "
            "the model has "
            "no spaces there. Check them in the report."
        ]
    return [], [
        f"Walls enclose {sum(room.footprint.area for room in found):,.0f} m² on {storeys}, but the "
        "model has no "
        "spaces there, so nothing there is served. Export those rooms, or use --derive-rooms."
    ]


def _site_room(
    room: Room, level: int, ceiling: tuple[Surface, ...], below: Stack, elements: Elements, settings: Settings
) -> SiteRoom:
    if is_named(settings.no_mount_rooms, room):
        return SiteRoom(room, level, ceiling, (), "ruled out in the settings")
    if is_stair(room, elements, settings):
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
    return SiteRoom(room, level, ceiling, permitted, reason)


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


def _room_warnings(served: Sequence[SiteRoom], spaces: Sequence[Room], settings: Settings) -> Iterator[str]:
    if bare := [each.room.label for each in served if modelled_share(each.room, each.ceiling) <= 0.5]:
        yield (
            f"No ceiling, slab or roof is modelled over {counted(len(bare), 'room')} ({listed(bare)}). "
            "The space's own top is used there."
        )
    for key in ("exclude_rooms", "include_rooms", "no_mount_rooms"):
        for pattern in getattr(settings, key):
            if not any(is_named([pattern], room) for room in spaces):
                yield f"'{pattern}' in {key} matches no room's number, name or GlobalId."
