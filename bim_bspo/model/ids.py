"""What makes two elements, or two stations, the same."""

import hashlib
import string
from collections.abc import Sequence
from dataclasses import replace

from .building import Device, Memory

SAME_PLACE_M = 0.01
_DIGITS = string.digits + string.ascii_uppercase + string.ascii_lowercase + "_$"


def stable_global_id(*names: str) -> str:
    """22 characters that spell a name-based UUID, so that a re-export updates an element in place."""
    digest = bytearray(hashlib.sha1("\0".join(["bim-bspo", *names]).encode(errors="replace")).digest()[:16])
    digest[6], digest[8] = digest[6] & 0x0F | 0x50, digest[8] & 0x3F | 0x80
    number = int.from_bytes(digest)
    return "".join(_DIGITS[number >> shift & 63] for shift in range(126, -1, -6))


def with_further(devices: Sequence[Device], further: Sequence[Device]) -> list[Device]:
    """The devices, and those of the further ones that are not among them already."""
    known = {key for device in devices for key in (device.id, device.global_id) if key}
    tuned = {each.id: each for each in further if each.id and each.channel is not None}
    # A native device that stands for one of our stations seldom says which channel that had.
    own = [
        replace(each, channel=tuned[each.id].channel, radio=tuned[each.id].radio)
        if each.channel is None and each.id in tuned
        else each
        for each in devices
    ]
    return [*own, *(each for each in further if known.isdisjoint((each.id, each.global_id)))]


def joined_memory(first: Memory, further: Memory) -> Memory:
    return Memory(first.settings or further.settings, max(first.last_number, further.last_number))
