"""Checks for what an export left out: spaces and slabs."""

from collections.abc import Iterator, Sequence

from ..messages import Message
from ..model.building import Building, Room
from ..model.checks import Check
from ..support.naming import counted, listed
from .levels import Level


def unread_spaces(building: Building) -> Iterator[Check]:
    if lost := building.unreadable_spaces:
        yield Check(
            "spaces-unread",
            "doubt",
            f"{len(lost):,} of {counted(len(lost) + len(building.rooms), 'space')} are not served, for want of "
            f"geometry: {listed([space.name for space in lost])}. Enclose them, and export them in 3D.",
            tuple(space.space for space in lost),
        )


def derived_rooms(rooms: Sequence[Room], strays: Sequence[Room]) -> Iterator[Check]:
    if derived := [room for room in rooms if room.is_derived]:
        storeys = {room.storey.id: room.storey.name for room in derived}
        aside = f" but stray ones ({listed([room.label for room in strays])})" if strays else ""
        message = (
            f"{counted(len(derived), 'room')} on {listed(list(storeys.values()))} were derived from walls and slabs, "
            f"because the model has no spaces there{aside}. Check them in the report, or export the rooms."
        )
        yield Check("rooms-derived", "note", message, tuple(storeys))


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
