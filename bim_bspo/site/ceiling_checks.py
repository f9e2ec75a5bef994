"""Checks for ceilings and roofs that an export left out or misplaced. Each storey is judged on its own, and by area."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from ..messages import Message
from ..model.building import Building, Room, Storey
from ..model.checks import Check
from ..model.geometry import Stack
from ..support.naming import counted, listed
from .ceiling_witnesses import has_suspended_ceiling, kind_of_room
from .elements import HEADROOM_M, modelled_share
from .hosts import NO_CLEAR_CEILING
from .rooms import STAIR, room_ids
from .site import SiteRoom

LEAST_M2 = 20.0
LEAST_SHARE = 0.25
"""Of a storey's rooms. With less, stations find other places."""

SKIN_M = 0.03
"""A ceiling that is only a finish may be drawn this far into its slab."""


def ceiling_checks(served: Sequence[SiteRoom], building: Building) -> Iterator[Check]:
    yield from _unroofed(served, building.is_map)
    yield from list(_cut_through(served)) or list(_unfit(served)) or _outsized_stairs(served)
    yield from _buried(building)
    yield from _unlike_the_others(served)


def _unroofed(served: Sequence[SiteRoom], is_map: bool) -> Iterator[Check]:
    if not (bare := [host for host in served if modelled_share(host.room, host.ceiling) <= 0.5]):
        return
    rooms = [host.room for host in bare]
    if is_map:
        hint = Message(
            "A map has no ceilings, so stations hang at each room's height.",
            "Where the map gives none, that is {room_height_m}: "
            "set it when you plan the map, for true mounting heights.",
        )
        yield Check("ceilings-missing", "note", hint, room_ids(rooms))
        return
    shunned = _weighty([host for host in bare if host.no_mount_reason == "no modelled ceiling"], served, LEAST_SHARE)
    effect = "The space's own top is used there"
    if shunned:
        effect = f"No station hangs there, so {_storeys(shunned)} may get more than it needs"
    message = (
        f"No ceiling, slab or roof is modelled over {counted(len(rooms), 'room')} ({_labels(rooms)}). {effect}. "
        "Export ceilings and floors for true mounting heights."
    )
    yield Check("ceilings-missing", "doubt" if shunned else "note", message, room_ids(rooms))


def _cut_through(served: Sequence[SiteRoom]) -> Iterator[Check]:
    """Rooms drawn at full height, in which a level slab or ceiling leaves no headroom, from 5% of a storey."""

    def is_cut(host: SiteRoom) -> bool:
        room = host.room
        low = (patch for patch in host.ceiling if patch.is_level and patch.anchor[2] < room.floor_m + HEADROOM_M)
        is_tall = room.top_m - room.floor_m > HEADROOM_M + 0.3
        return is_tall and sum(patch.footprint.area for patch in low) > 0.5 * room.footprint.area

    if rooms := _weighty([host for host in served if is_cut(host)], served, 0.05):
        message = (
            f"On {_storeys(rooms)}, a slab or a ceiling runs through {counted(len(rooms), 'room')} below head height: "
            f"{_labels(rooms)}. Check the levels of both, and export again."
        )
        yield Check("rooms-off-walls", "doubt", message, room_ids(rooms))


def _unfit(served: Sequence[SiteRoom]) -> Iterator[Check]:
    """Storeys that must be served from elsewhere: 60%, and 200 m², are stairs or have no clear ceiling."""
    unfit = [
        host
        for host in served
        if host.no_mount_reason in (NO_CLEAR_CEILING, STAIR) and all(patch.is_level for patch in host.ceiling)
    ]
    rooms = _weighty(unfit, served, 0.6)
    if sum(room.footprint.area for room in rooms) >= 10 * LEAST_M2:
        message = (
            f"Most of {_storeys(rooms)} can hold no station, being read as stairs or as having no clear ceiling: "
            f"{_labels(rooms)}. Check those rooms' names and ceilings."
        )
        yield Check("ceilings-missing", "doubt", message, room_ids(rooms))


def _outsized_stairs(served: Sequence[SiteRoom]) -> Iterator[Check]:
    """Storeys of which a quarter, and 100 m², is read as stairs."""
    rooms = _weighty([host for host in served if host.no_mount_reason == STAIR], served, LEAST_SHARE)
    area_m2 = sum(room.footprint.area for room in rooms)
    if rooms and area_m2 >= 5 * LEAST_M2 * len({room.storey for room in rooms}):
        message = (
            f"On {_storeys(rooms)}, {area_m2:,.0f} m² are read as stairs, and can hold no station: {_labels(rooms)}. "
            "Check those rooms' names."
        )
        yield Check("ceilings-missing", "doubt", message, room_ids(rooms))


def _buried(building: Building) -> Iterator[Check]:
    """5% or more of the suspended ceilings lie unseen inside a slab. One of the two is out of place."""
    ceilings = [face for face in building.overhead if face.kind == "suspended ceiling" and face.is_level]
    slabs = [slab for slab in building.slabs if slab.top.is_level and slab.thickness_m > 3 * SKIN_M]
    if not (ceilings and slabs):
        return
    cores_m = [(slab.top.anchor[2] - slab.thickness_m + SKIN_M, slab.top.anchor[2] - SKIN_M) for slab in slabs]
    shapes, heights_m = [face.footprint for face in ceilings], np.array([face.anchor[2] for face in ceilings])
    stack = Stack([slab.top.footprint for slab in slabs], cores_m)
    buried = np.unique(stack.touching(shapely.point_on_surface(shapes), heights_m, heights_m)[0])
    areas_m2 = shapely.area(shapes)
    if (area_m2 := areas_m2[buried].sum()) >= max(LEAST_M2, 0.05 * areas_m2.sum()):
        message = (
            f"{area_m2:,.0f} m² of suspended ceiling lie inside a slab, so stations may be at the wrong height. "
            "Check the levels of both, and export again."
        )
        ids = dict.fromkeys(ceilings[index].element_id for index in buried)
        yield Check("ceilings-suspect", "doubt", message, tuple(filter(None, ids)))


def _unlike_the_others(served: Sequence[SiteRoom]) -> Iterator[Check]:
    """Rooms under a bare, level slab, whose namesakes on the other storeys nearly all have a suspended ceiling.

    They must make up a tenth of their storey.
    """
    namesakes: dict[str, list[tuple[SiteRoom, bool]]] = defaultdict(list)
    for host in served:
        if host.permitted and (kind := kind_of_room(host.room)):
            namesakes[kind].append((host, has_suspended_ceiling(host)))
    odd = []
    for members in namesakes.values():
        for storey in {host.room.storey for host, has_ceiling in members if not has_ceiling}:
            others = [has_ceiling for host, has_ceiling in members if host.room.storey != storey]
            if others and sum(others) >= 0.75 * len(others):
                odd += [host for host, has_ceiling in members if host.room.storey == storey and not has_ceiling]
    odd = [host for host in odd if all(patch.is_level and patch.kind == "soffit" for patch in host.permitted)]
    if len(rooms := _weighty(odd, served, 0.1)) > 1:
        message = Message(
            f"On {_storeys(rooms)}, {counted(len(rooms), 'room')} have no suspended ceiling, although their namesakes "
            f"on other storeys do, so stations there hang from the slab: {_labels(rooms)}.",
            "If they should have one, export it as a ceiling, or add its model with {linked}.",
        )
        yield Check("ceilings-missing", "doubt", message, room_ids(rooms))


def _weighty(marked: Sequence[SiteRoom], served: Sequence[SiteRoom], least_share: float) -> list[Room]:
    """The marked rooms of those storeys where they make up this share, the largest first."""
    marked_m2, all_m2 = _area_by_storey(marked), _area_by_storey(served)
    storeys = {
        storey for storey, area_m2 in marked_m2.items() if area_m2 >= max(LEAST_M2, least_share * all_m2[storey])
    }
    rooms = (host.room for host in marked if host.room.storey in storeys)
    return sorted(rooms, key=lambda room: (-round(room.footprint.area, 2), room.id))


def _area_by_storey(hosts: Sequence[SiteRoom]) -> dict[Storey, float]:
    areas_m2: dict[Storey, float] = defaultdict(float)
    for host in hosts:
        areas_m2[host.room.storey] += host.room.footprint.area
    return areas_m2


def _storeys(rooms: Sequence[Room]) -> str:
    return listed(list(dict.fromkeys(room.storey.name for room in sorted(rooms, key=lambda room: room.floor_m))))


def _labels(rooms: Sequence[Room]) -> str:
    return listed([room.label for room in rooms])
