"""From a building as it was read to a `Site`: which spaces to serve, and their floors and ceilings."""

from collections.abc import Iterator, Sequence

from ..errors import InputError
from ..messages import Message
from ..model.building import Building, Room, SkippedSpace
from ..model.checks import Check, in_order
from ..model.frame import localised
from ..settings import Settings
from ..support.naming import counted, listed
from .account import floor_account, outsized_shafts, unexplained_floor
from .alignment import alignment_checks
from .ceiling_checks import ceiling_checks
from .completeness import assumed_slabs, derived_rooms, unread_spaces
from .derive import derive_rooms
from .earth import earth_walls
from .elements import Elements
from .guard import Guard
from .hosts import site_rooms
from .leftovers import leftovers
from .levels import assumed_floors, find_levels, floor_stack, with_real_elevations
from .missing_walls import missing_walls
from .overlaps import resolve_overlaps
from .rooms import (
    CRAWL_SPACE,
    EXCLUDED,
    EXTERIOR,
    GROSS_AREA,
    STRAY,
    is_named,
    reason_from_itself,
    reason_from_surroundings,
    room_ids,
    rooms_without_their_floor,
)
from .site import Site
from .strays import stray_spaces


def build_site(building: Building, settings: Settings) -> Site:
    """Every command gets its site from here, so all see the same rooms. There may be none."""
    return site_in_own_frame(localised(building), settings)


def site_in_own_frame(building: Building, settings: Settings) -> Site:
    building = with_real_elevations(building)
    elements, guard = Elements(building), Guard()
    spaces = [guard.room(room, room, elements.on_its_slab) for room in building.rooms]
    reasons = {room.id: guard.room(room, None, reason_from_itself, elements, settings) for room in spaces}
    unsettled = [room for room in spaces if not reasons[room.id]]
    strays = guard.step("looking for stray spaces", stray_spaces, unsettled, building, elements, settings)
    reasons |= {room.id: STRAY for room in strays}
    own, repeats, checks = resolve_overlaps([room for room in spaces if not reasons[room.id]], settings, guard)
    reasons |= repeats
    found = guard.step("finding rooms between the walls", derive_rooms, building, own, elements)
    derives = settings.derive_rooms == "missing" or (settings.derive_rooms == "auto" and not own)
    rooms = [*own, *(found if derives else ())]
    rooms.sort(key=lambda room: (round(room.floor_m, 2), room.number, room.name, room.id))
    trodden = guard.step("looking for missing slabs", rooms_without_their_floor, rooms, elements, settings)
    levels = find_levels(building, rooms, elements.floors)
    assumed = assumed_floors(levels, rooms, trodden, elements.floors, elements.bearing_floors)
    if assumed:
        elements = Elements(building, list(assumed.values()))
    ceilings = {room.id: guard.room(room, room.top, elements.ceiling) for room in rooms}
    for room in rooms:
        reasons[room.id] = guard.room(room, None, reason_from_surroundings, ceilings[room.id], elements, settings)
    unserved = [(room, reason) for room in (*spaces, *found) if (reason := reasons.get(room.id))]
    indoors = [room for room in rooms if reasons[room.id] != EXTERIOR]
    below, rooms = floor_stack(rooms), [room for room in rooms if not reasons[room.id]]
    levels = find_levels(building, rooms, elements.floors)
    # A level of nothing but shafts or terraces turns out to be no floor.
    assumed = {level: slab for level, slab in assumed.items() if any(each.storey == level.storey for each in levels)}
    served = site_rooms(rooms, levels, ceilings, below, elements, settings, guard)
    earth = guard.step("finding the earth round the basements", earth_walls, levels, indoors, elements)
    misplaced = guard.step("checking the model", alignment_checks, building, own, elements)
    checks += [*building.checks, *unread_spaces(building), *misplaced]
    rest = guard.step(
        "accounting for the floor", leftovers, building, levels, rooms, unserved, found, elements, settings
    )
    account = floor_account(rooms, rest)
    if not any(check.refuses for check in misplaced):  # or else everything round the rooms would look missing
        checks += [*unexplained_floor(account, building.origin_m), *outsized_shafts(account)]
        checks += [*derived_rooms(rooms, strays), *assumed_slabs(list(assumed), building.is_map)]
        checks += ceiling_checks(served, building)
    if not misplaced:
        checks += guard.step("checking the walls", missing_walls, building, served, indoors, elements)
    checks += _crawl_spaces([room for room, reason in unserved if reason == CRAWL_SPACE])
    skipped = [
        SkippedSpace(str(room.space_id), room.label, reason) for room in building.rooms if (reason := reasons[room.id])
    ]
    return Site(
        building=building,
        levels=levels,
        rooms=tuple(served),
        skipped=(*building.unreadable_spaces, *building.skipped_features, *skipped),
        slabs=(*building.slabs, *assumed.values()),
        earth=tuple(earth),
        checks=in_order([*checks, *guard.checks()], settings.ignore_checks),
        warnings=(*building.warnings, *_unused_patterns([*building.rooms, *found], settings)),
        floor_account=account,
        excluded=tuple(room for room, reason in unserved if reason == EXCLUDED),
    )


def require_plannable(site: Site) -> None:
    """Refuse a site on which no plan could be right."""
    for check in (each for each in site.checks if each.refuses):
        insisting = Message("", f'To plan all the same, add "{check.code}" to {{ignore_checks}}.')
        raise InputError(Message.joined([check.message, insisting]))
    require_rooms(site)


def require_rooms(site: Site) -> None:
    if site.rooms:
        return
    reasons = sorted({space.reason for space in site.skipped})
    if not reasons:
        raise InputError(
            "The model has no spaces (IfcSpace), and no rooms were derived from its walls.",
            cure="Export it with rooms included. If it is an MEP or structural model, plan the architectural one "
            "and add this one with {linked}.",
        )
    cure = "Export the rooms as 3D volumes" + (", or name spaces in {include_rooms}" if site.building.rooms else "")
    if site.building.is_map:
        cure = "Draw each room as a polygon, or name the spaces in {include_rooms}"
    elif reasons == [GROSS_AREA]:
        cure = "Export the rooms as well as the area plans"
    raise InputError(
        f"The model has no usable room. Every space, {len(site.skipped)} in all, is skipped: {listed(reasons)}.",
        cure=f"{cure}.",
    )


def _crawl_spaces(rooms: Sequence[Room]) -> Iterator[Check]:
    if rooms:
        message = Message(
            f"Left out as too low to stand in, with no door and no sensor: {listed([room.label for room in rooms])} "
            f"({counted(len(rooms), 'space')}, {sum(room.footprint.area for room in rooms):,.0f} m²).",
            "To serve such a space, name it in {include_rooms}.",
        )
        yield Check("crawl-spaces-left-out", "note", message, room_ids(rooms))


def _unused_patterns(spaces: Sequence[Room], settings: Settings) -> Iterator[str]:
    for key in ("exclude_rooms", "include_rooms", "no_mount_rooms", "mount_rooms", "comms_rooms"):
        for pattern in getattr(settings, key):
            if not any(is_named([pattern], room) for room in spaces):
                yield f"'{pattern}' in {key} matches no room's number, name or GlobalId."
