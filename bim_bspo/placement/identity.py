"""Which station is which, from one plan of a building to the next."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ..model.building import Building, Device
from ..model.ids import SAME_PLACE_M, stable_global_id
from ..site.site import Mount, Site
from ..support.naming import station_name, station_number


class Identity(NamedTuple):
    id: str
    global_id: str
    change: str
    """Against the earlier plan: "added", "kept" or "moved"."""
    earlier: Device | None
    is_pinned: bool


def identify(
    site: Site, mounts: Sequence[Mount], pins: Sequence[Device], pinned: int
) -> tuple[list[Identity], list[str]]:
    """An identity for each mount, and the ids of the stations that went.

    The first mounts are those of `pins`, which have not moved, and of which the first `pinned` were not free to.
    Any other earlier station passes its id to the nearest new one on its level.
    """
    earlier = site.building.devices
    heirs: dict[int, Device] = dict(enumerate(pins))
    unclaimed = unpinned(site, pins)
    level = {device: site.locate(device.position)[1] for device in unclaimed}
    pairs = [
        (math.dist(device.position, mounts[index].position), index, place)
        for place, device in enumerate(unclaimed)
        for index in range(len(pins), len(mounts))
        if level[device] == mounts[index].level
    ]
    claimed: set[int] = set()
    for _, index, place in sorted(pairs):
        if index not in heirs and place not in claimed:
            heirs[index] = replace(unclaimed[place], is_pinned=False)
            claimed.add(place)
    fresh = map(station_name, itertools.count(last_number(site.building, [pin.id for pin in pins]) + 1))
    was_at = {device.id: device.position for device in (*earlier, *site.building.mains_devices) if device.id}
    identities = {}
    # Copies that are in the model already are numbered first, so that `plan` and `evaluate` name them alike.
    in_model = {index for index, device in heirs.items() if device.global_id}
    for index in sorted(range(len(mounts)), key=lambda index: (index not in in_model, _reading_order(mounts[index]))):
        device = heirs.get(index)
        name = device.id if device and device.id else next(fresh)
        change = "added"
        if name in was_at:
            change = "kept" if math.dist(was_at[name], mounts[index].position) < SAME_PLACE_M else "moved"
        global_id = (device and device.global_id) or stable_global_id(site.building.id, name)
        identities[index] = Identity(name, global_id, change, device, index < pinned)
    removed = [device.id for place, device in enumerate(unclaimed) if place not in claimed]
    return [identities[index] for index in range(len(mounts))], removed


def unpinned(site: Site, pins: Sequence[Device]) -> list[Device]:
    """The model's stations that are not among the pins. A pin from the settings may have moved one."""
    taken = {key for pin in pins for key in _keys(pin)}
    return [device for device in site.building.devices if taken.isdisjoint(_keys(device))]


def _keys(device: Device) -> list[object]:
    """A copy may have neither name, and is then known by its place."""
    return [key for key in (device.id, device.global_id) if key] or [device.position[:2]]


def _reading_order(mount: Mount) -> tuple[int, float, float]:
    return mount.level, round(mount.position[0], 2), round(mount.position[1], 2)


def last_number(building: Building, further_ids: Sequence[str]) -> int:
    """New stations are numbered above this, so that a removed station's label never turns up elsewhere."""
    names = [*(device.id for device in building.devices), *further_ids]
    return max([building.memory.last_number, *map(station_number, names)])
