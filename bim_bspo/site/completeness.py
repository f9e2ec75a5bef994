"""Checks for what an export left out: spaces, walls, facades, slabs and ceilings."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from ..messages import Message
from ..model.building import Building, Room
from ..model.checks import Check
from ..model.geometry import Stack, grown, region, union
from ..support.arrays import Mask
from ..support.naming import counted, listed
from .derive import CUT_M, GAP_M, enclosed, room_shapes
from .elements import Elements, modelled_share
from .levels import FLOOR_TOLERANCE_M, Level
from .outlines import Outlines
from .rooms import room_ids
from .site import SiteRoom

LEAST_MISSING_M = 12.0
LEAST_MISSING_SHARE = 0.2
LEAST_UNSERVED_M2 = 20.0
SIGHT_M = 25.0
"""A room has no facade where one can look this far out of it without meeting a wall or another room."""


def unread_spaces(building: Building) -> Iterator[Check]:
    if lost := building.unreadable_spaces:
        yield Check(
            "spaces-unread",
            "doubt",
            f"{len(lost):,} of {counted(len(lost) + len(building.rooms), 'space')} are not served, for want of "
            f"geometry: {listed([space.name for space in lost])}. Enclose them, and export them in 3D.",
            tuple(space.space for space in lost),
        )


def derived_rooms(found: Sequence[Room], are_served: bool) -> Iterator[Check]:
    if not found:
        return
    storeys = {room.storey.id: room.storey.name for room in found}
    names, area_m2 = listed(list(storeys.values())), sum(room.footprint.area for room in found)
    if are_served:
        message = (
            f"{counted(len(found), 'room')} on {names} were derived from walls and slabs, because the model has no "
            "spaces there. Check them in the report, or export the rooms."
        )
        yield Check("rooms-derived", "note", message, tuple(storeys))
    else:
        message = Message(
            f"Walls enclose {area_m2:,.0f} m² on {names}, but the model has no spaces there, so nothing there is "
            "served.",
            "Export those rooms, or set {derive_rooms} to missing.",
        )
        yield Check("floors-unserved", "doubt" if area_m2 >= LEAST_UNSERVED_M2 else "note", message, tuple(storeys))


def half_served_floors(levels: Sequence[Level], spaces: Sequence[Room], elements: Elements) -> Iterator[Check]:
    """Floors on which rooms were placed in only a part of what the walls enclose."""
    gaps_m2: dict[Level, float] = {}
    for level in levels:
        floor_m, cut_m = level.elevation_m, level.elevation_m + CUT_M
        own = [room.footprint for room in spaces if room.floor_m < cut_m and room.top_m > floor_m + 0.5]
        slabs = elements.floors.footprints[elements.floors.between(floor_m - 1.0, floor_m + FLOOR_TOLERANCE_M)]
        if not own or (placed_m2 := float(shapely.area(own).sum())) > 0.75 * union(slabs).area > 0:
            continue
        # Only what is walled in counts here. A roofed terrace or a porch is no missing room.
        gaps = region(enclosed(level, elements, level is levels[0], must_be_walled=True) - grown(union(own), GAP_M / 2))
        gap_m2 = sum(shape.area for shape in room_shapes(gaps, cut_m, elements))
        if gap_m2 >= max(LEAST_UNSERVED_M2, 0.15 * placed_m2):
            gaps_m2[level] = gap_m2
    if gaps_m2:
        where = listed([f"{area_m2:,.0f} m² on {level.storey.name}" for level, area_m2 in gaps_m2.items()])
        message = f"Walls enclose floor that lies in no room, and is not served: {where}. Place rooms there."
        yield Check("floors-unserved", "doubt", message, tuple(level.storey.id for level in gaps_m2))


def assumed_slabs(levels: Sequence[Level], is_map: bool) -> Iterator[Check]:
    if not levels:
        return
    names, storeys = listed([level.storey.name for level in levels]), tuple(level.storey.id for level in levels)
    if is_map:
        message = f"A map does not say what its floors are made of, so concrete is assumed under {names}."
    else:
        message = Message(
            f"No slab is modelled under {names}, so a concrete floor is assumed.",
            "If the structure is a separate model, add it with {linked}.",
        )
    yield Check("floor-assumed", "note" if is_map else "doubt", message, storeys)


def missing_ceilings(served: Sequence[SiteRoom], is_map: bool) -> Iterator[Check]:
    if not (bare := [each.room for each in served if modelled_share(each.room, each.ceiling) <= 0.5]):
        return
    if is_map:
        message: str = Message(
            "A map has no ceilings, so stations hang at each room's height.",
            "Where the map gives none, that is {room_height_m}: "
            "set it when you plan the map, for true mounting heights.",
        )
    else:
        message = (
            f"No ceiling, slab or roof is modelled over {counted(len(bare), 'room')} "
            f"({listed([room.label for room in bare])}). The space's own top is used there. Export ceilings and floors "
            "for true mounting heights."
        )
    yield Check("ceilings-missing", "note", message, room_ids(bare))


def missing_walls(rooms: Sequence[Room], spaces: Sequence[Room], elements: Elements, is_map: bool) -> Iterator[Check]:
    """`spaces` are all that is indoors, the served `rooms` among them."""
    if not rooms:
        return
    if not len(elements.walls.footprints):
        cure = (
            "Measure a few links on site before you install"
            if is_map
            else "Export the walls too, or add their model with {linked}"
        )
        yield Check(
            "no-walls",
            "doubt",
            Message(
                f"The {'map' if is_map else 'model'} has no walls, so the losses between its "
                f"{counted(len(rooms), 'room')} are those of an average office.",
                f"{cure}.",
            ),
        )
        return
    indoors = Stack([room.footprint for room in spaces], [(room.floor_m, room.top_m + 1.0) for room in spaces])
    outlines = Outlines.of(rooms)
    is_open = ~outlines.is_beside(elements.walls) & ~outlines.is_beside(elements.columns)
    if outlines.length_m[is_open].sum() < LEAST_MISSING_M:
        return
    has_neighbour = outlines.looks_at(indoors, 0.02, 0.6)
    # Rooms that flow into each other touch. A gap between them was left for a wall.
    has_gap = has_neighbour & ~outlines.looks_at(indoors, 0.01, 0.04)
    yield from _missing(
        rooms,
        outlines.only(has_gap),
        is_open[has_gap],
        "of the gaps between rooms hold no wall, so signals pass there unhindered",
    )
    outer = outlines.only(~has_neighbour)
    roofs = Stack.of_surfaces([face for face in elements.overhead_faces if not face.is_level])
    is_bare = is_open[~has_neighbour] & ~outer.looks_at(roofs, 0.0, 2.0)
    for stack in (elements.walls, indoors):
        is_bare[is_bare] = ~outer.only(is_bare).looks_at(stack, 0.05, SIGHT_M)
    yield from _missing(rooms, outer, is_bare, "of the rooms' outer edges have no facade, so links leave the building")


def _missing(rooms: Sequence[Room], outlines: Outlines, is_missing: Mask, what: str) -> Iterator[Check]:
    length_m, share = float(outlines.length_m[is_missing].sum()), outlines.share(is_missing)
    if length_m >= LEAST_MISSING_M and share >= LEAST_MISSING_SHARE:
        by_room_m = np.bincount(outlines.room[is_missing], outlines.length_m[is_missing])
        worst = [rooms[index] for index in np.argsort(-by_room_m.round(3), kind="stable") if by_room_m[index]]
        yield Check(
            "walls-unread",
            "doubt",
            Message(
                f"{share:.0%} {what}: {length_m:,.0f} m, at {listed([room.label for room in worst])}.",
                "Export those walls and curtain walls as such, or add their model with {linked}.",
            ),
            room_ids(worst),
        )
