"""Whether the rest of the model bears out the ceiling from which a station hangs.

A ceiling that an export lost or moved still leaves something to hang from, at the wrong height. The witnesses are
the room's own top, and the rooms of the same name.
"""

import re
from collections.abc import Sequence
from functools import cached_property

from ..messages import Message
from ..model.building import Room, Surface
from ..model.checks import Check
from ..support.naming import counted, listed
from .elements import suspended_share
from .rooms import room_ids
from .site import Mount, Site, SiteRoom

SAME_HEIGHT_M = 0.1
PLENUM_M = (0.5, 2.0)
"""The depths that a suspended ceiling may hide. A slab farther above a room is a hall's roof."""

DEFAULT_HEIGHTS_M = (2.44, 4.0)
"""Revit leaves a room so high, whatever is over it."""


def suspect_ceilings(site: Site, stations: Sequence[tuple[str, Mount]]) -> list[Check]:
    witnesses, told, rooms = _Witnesses(site), [], []
    for name, mount in stations:
        if mount.host and (objection := witnesses.objection(mount.host, mount)):
            told.append(f"{name} in {mount.host.room.label} ({objection})")
            rooms.append(mount.host.room)
    if not told:
        return []
    message = Message(
        f"A ceiling may be missing or out of place, so {counted(len(told), 'station')} may be at the wrong height: "
        f"{listed(told, most=3)}.",
        "Check those ceilings and export them, add their model with {linked}, or name the rooms in {no_mount_rooms}.",
    )
    return [Check("ceilings-suspect", "doubt", message, room_ids(rooms))]


def kind_of_room(room: Room) -> str:
    """Its name without numbers. Empty where that says nothing of what ceiling it should have."""
    return "" if room.is_derived or room.storey.is_below_ground else re.sub(r"[\W\d_]+", "", room.name.casefold())


def has_suspended_ceiling(host: SiteRoom) -> bool:
    return suspended_share(host.room, host.ceiling) > 0.3


class _Witnesses:
    def __init__(self, site: Site) -> None:
        self._site = site

    def objection(self, host: SiteRoom, mount: Mount) -> str | None:
        room, (x, y, z) = host.room, mount.position
        patch = host.ceiling_at(x, y)
        if patch is None or patch.kind == "space top" or not patch.is_level or abs(patch.anchor[2] - z) > SAME_HEIGHT_M:
            return None
        hangs = f"at {z - room.floor_m:.2f} m"
        if patch.kind == "soffit" and not has_suspended_ceiling(host) and self._are_namesakes_fitted_out(host):
            return f"on the slab {hangs}, where rooms of that name have a suspended ceiling"
        # A top that is no face of the space is only assumed.
        if not all(top.is_level and top.element_id for top in room.top) or _ends_at(room, patch):
            return None
        ends = f"the room ends at {room.top_m - room.floor_m:.2f} m"
        if PLENUM_M[0] < z - room.top_m < PLENUM_M[1] and not self._fitted_levels:
            return f"on the slab {hangs}, but {ends} and the model has no suspended ceilings"
        if self._is_top_telling(room) and not self._is_top_explained(room):
            return f"{hangs}, but {ends}"
        return None

    def _are_namesakes_fitted_out(self, host: SiteRoom) -> bool:
        """A storey with no suspended ceiling at all is judged as a whole, by `ceiling_checks`."""
        if host.level not in self._fitted_levels or not (kind := kind_of_room(host.room)):
            return False
        others = [each for each in self._site.rooms if each is not host and kind_of_room(each.room) == kind]
        return bool(others) and sum(map(has_suspended_ceiling, others)) >= 0.75 * len(others)

    def _is_top_telling(self, room: Room) -> bool:
        """It was cut by something overhead: nobody would type such a height, or the model's other rooms were."""
        heights_m = [room.top_m - base_m for base_m in (room.floor_m, room.storey.elevation_m)]
        if any(abs(height_m - default_m) < 0.005 for height_m in heights_m for default_m in DEFAULT_HEIGHTS_M):
            return False
        return not any(map(_is_round, heights_m)) or self._do_rooms_end_at_their_ceilings

    def _is_top_explained(self, room: Room) -> bool:
        """It reaches past its ceiling, to the slab or to the next storey."""
        building = self._site.building
        return any(abs(storey.elevation_m - room.top_m) < 2 * SAME_HEIGHT_M for storey in building.storeys) or any(
            face.is_level and _ends_at(room, face) and face.footprint.intersects(room.footprint.point_on_surface())
            for face in building.overhead
        )

    @cached_property
    def _fitted_levels(self) -> set[int]:
        return {host.level for host in self._site.rooms for patch in host.ceiling if patch.kind == "suspended ceiling"}

    @cached_property
    def _do_rooms_end_at_their_ceilings(self) -> bool:
        patches = [
            (patch.footprint.area, _ends_at(host.room, patch, within_m=0.03))
            for host in self._site.rooms
            for patch in host.ceiling
            if patch.is_level and patch.kind != "space top"
        ]
        return sum(area_m2 for area_m2, agrees in patches if agrees) >= 0.4 * sum(area_m2 for area_m2, _ in patches)


def _ends_at(room: Room, level_face: Surface, within_m: float = SAME_HEIGHT_M) -> bool:
    return abs(level_face.anchor[2] - room.top_m) <= within_m


def _is_round(length_m: float) -> bool:
    """In centimetres, or in half inches."""
    return any(abs(length_m - round(length_m / step_m) * step_m) < 0.0005 for step_m in (0.01, 0.0127))
