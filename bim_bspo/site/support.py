"""The check that every station has something in the model to hang from."""

from collections.abc import Sequence

import shapely

from ..messages import Message
from ..model.checks import Check
from ..support.naming import counted, listed
from .ceiling_witnesses import suspect_ceilings
from .elements import Elements
from .rooms import room_ids
from .site import Mount, Site

REACH_M = 0.3
"""A bracket spans this much between a station and a ceiling, a beam, a wall or a column."""


def unsupported_stations(site: Site, stations: Sequence[tuple[str, Mount]]) -> list[Check]:
    """Checks for those of the stations, given by id, that hang in the air, or from a ceiling that may not be there."""
    return [] if site.building.is_map else [*_in_the_air(site, stations), *suspect_ceilings(site, stations)]


def _in_the_air(site: Site, stations: Sequence[tuple[str, Mount]]) -> list[Check]:
    """In a model with no ceiling over any room, the spaces' own tops must do, and `ceilings-missing` says so."""
    has_ceilings = any(patch.kind != "space top" for host in site.rooms for patch in host.ceiling)
    suspects = [
        (name, mount)
        for name, mount in stations
        if (has_ceilings or (mount.host and mount.host.room.is_derived))
        and mount.kind != "wall"
        and not _is_on_its_ceiling(mount)
    ]
    if not suspects:
        return []
    elements = Elements(site.building)
    adrift = [(name, mount) for name, mount in suspects if not _is_within_reach(mount, elements)]
    if not adrift:
        return []
    names = listed([f"{name} in {mount.host.room.label}" if mount.host else name for name, mount in adrift])
    message = Message(
        f"The model has no ceiling, roof or wall to hold {counted(len(adrift), 'station')}, so the mounting height "
        f"there may be wrong: {names}.",
        "Export the roofs and ceilings, add their model with {linked}, or name those rooms in {no_mount_rooms}.",
    )
    ids = room_ids([mount.host.room for _, mount in adrift if mount.host])
    return [Check("station-unsupported", "doubt", message, ids)]


def _is_on_its_ceiling(mount: Mount) -> bool:
    x, y, z = mount.position
    patch = mount.host.ceiling_at(x, y) if mount.host else None
    return patch is not None and patch.kind != "space top" and abs(float(patch.height_at((x, y))) - z) <= REACH_M


def _is_within_reach(mount: Mount, elements: Elements) -> bool:
    x, y, z = mount.position
    spot, low_m, high_m = shapely.Point(x, y), z - REACH_M, z + REACH_M
    faces = (elements.overhead_faces[index] for index in elements.overhead.near(spot, low_m, high_m))
    return any(abs(float(face.height_at((x, y))) - z) <= REACH_M for face in faces) or any(
        len(stack.near(spot, low_m, high_m, REACH_M)) for stack in (elements.walls, elements.columns, elements.beams)
    )
