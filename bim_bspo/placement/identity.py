"""Which station is which, from one plan of a building to the next."""

import hashlib
import itertools
import math
import re
import string
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..model.building import Device
from ..site.build import Site
from ..site.mounting import Mount
from ..support.naming import station_name

SAME_PLACE_M = 0.01
_DIGITS = string.digits + string.ascii_uppercase + string.ascii_lowercase + "_$"


class Identity(NamedTuple):
    id: str
    global_id: str
    change: str
    """Against the earlier plan: "added", "kept" or "moved"."""
    earlier: Device | None


def stable_global_id(*names: str) -> str:
    """22 characters that spell a name-based UUID, so that a re-export updates an element in place."""
    digest = bytearray(hashlib.sha1("\0".join(["bim-bspo", *names]).encode(errors="replace")).digest()[:16])
    digest[6], digest[8] = digest[6] & 0x0F | 0x50, digest[8] & 0x3F | 0x80
    number = int.from_bytes(digest)
    return "".join(_DIGITS[number >> shift & 63] for shift in range(126, -1, -6))


def identify(site: Site, mounts: Sequence[Mount], pins: Sequence[Device]) -> tuple[list[Identity], list[str]]:
    """An identity for each mount, of which the first are the pins, and the ids of the stations that went.

    An earlier station passes its id to the nearest new one on its level.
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
    fresh = _fresh_ids([*earlier, *pins])
    was_at = {device.id: device.position for device in earlier if device.id}
    identities = {}
    for index in sorted(range(len(mounts)), key=lambda index: _reading_order(mounts[index])):
        device = heirs.get(index)
        name = device.id if device and device.id else next(fresh)
        change = "added"
        if name in was_at:
            change = "kept" if math.dist(was_at[name], mounts[index].position) < SAME_PLACE_M else "moved"
        global_id = (device and device.global_id) or stable_global_id(site.building.id, name)
        identities[index] = Identity(name, global_id, change, device)
    removed = [device.id for place, device in enumerate(unclaimed) if place not in claimed]
    return [identities[index] for index in range(len(mounts))], removed


def with_further(devices: Sequence[Device], further: Sequence[Device]) -> list[Device]:
    """The devices, and those of the further ones that are not among them already."""
    known = {key for device in devices for key in (device.id, device.global_id) if key}
    return [*devices, *(each for each in further if known.isdisjoint((each.id, each.global_id)))]


def unpinned(site: Site, pins: Sequence[Device]) -> list[Device]:
    """The model's stations that are not among the pins. A pin from the settings may have moved one."""
    pinned = {(pin.id, pin.global_id) for pin in pins}
    return [device for device in site.building.devices if (device.id, device.global_id) not in pinned]


def natural_order(name: str) -> list[tuple[str, int]]:
    """A sort key that puts BS-9 before BS-10."""
    return [(text, int(digits or -1)) for text, digits in re.findall(r"([^0-9]*)([0-9]{0,18})", name)]


def _reading_order(mount: Mount) -> tuple[int, float, float]:
    return mount.level, round(mount.position[0], 2), round(mount.position[1], 2)


def _fresh_ids(devices: Sequence[Device]) -> Iterator[str]:
    """Numbers above all earlier ones, so that a removed station's label never turns up elsewhere."""
    used = [int(found[1]) for device in devices if (found := re.fullmatch(r"BS-([0-9]{1,9})", device.id))]
    return map(station_name, itertools.count(max(used, default=0) + 1))
