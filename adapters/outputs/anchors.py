"""What a script needs to place a native family where a station hangs."""

from typing import NamedTuple

from bim_bspo.model.building import REPEAT_MARK, Point
from bim_bspo.results.plan import Station


class Anchor(NamedTuple):
    site_xyz: Point
    host_element: str | None
    """The GlobalId of the ceiling, slab, roof or wall. None where it hangs from no modelled element."""
    storey_global_id: str


def anchor_of(station: Station) -> Anchor:
    host = station.mount.host
    patch = host.ceiling_at(*station.mount.position[:2]) if host and station.ceiling else None
    held_by = station.mount.wall_id or (patch.element_id if patch else None)
    element_id = held_by.partition(REPEAT_MARK)[0] if held_by else None
    storey = station.container
    return Anchor(storey.site_frame.local(station.position), element_id, storey.id.partition(REPEAT_MARK)[0])
