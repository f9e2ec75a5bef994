"""The stations that must stay where they are."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import shapely

from ..errors import InputError
from ..model.building import Device, Point
from ..model.ids import SAME_PLACE_M
from ..settings import Settings
from ..settings.mounting import Pin
from ..site.mounting import patches_of
from ..site.site import Mount, Site
from ..site.wall_faces import ON_A_WALL_M
from ..support.naming import listed, matches
from ..support.validation import suggestion

FURTHEST_OUTSIDE_M = 50.0


def devices_in_use(devices: Iterable[Device]) -> tuple[Device, ...]:
    """Less the model's own routers that an earlier plan has listed. Each plan chooses those afresh."""
    return tuple(device for device in devices if device.is_ours or device.role != "router")


def pinned_devices(site: Site, settings: Settings) -> list[Device]:
    """Those that the user moved or marked, those named in the settings, and the settings' own pins.

    With readings from site, every station is installed, and so stays.

    All stay in this plan. Those whose `is_pinned` is true are marked to stay in the next one too.
    """
    earlier = site.building.devices
    for pattern in (*settings.pinned_ids, *settings.unpinned_ids):
        if not matches([pattern], *(device.id for device in earlier)):
            cause = f"'{pattern}' cannot be pinned or released: no earlier plan has such a station."
            if earlier:
                raise InputError(f"{cause} It has {listed([device.id for device in earlier])}.")
            raise InputError(cause, cure="Name one with {earlier_plan}.")
    given = [_device(pin, site, settings) for pin in settings.pins]
    ids = [device.id for device in given if device.id]
    for key, names in (("id", ids), ("global_id", [device.global_id for device in given if device.global_id])):
        if repeated := sorted({name for name in names if names.count(name) > 1}):
            raise InputError(f"Two pins have the {key} {listed(repeated)}. Give each its own.")
    # "*" holds a whole plan for this run. Marking every station would leave no later plan free to move one.
    named = [pattern for pattern in settings.pinned_ids if pattern != "*"]
    taken = {device.global_id for device in given if device.global_id}
    staying = [
        replace(device, is_pinned=device.is_pinned or matches(named, device.id))
        for device in earlier
        if device.id not in ids and device.global_id not in taken
        if (device.is_pinned or matches((*settings.pinned_ids, *settings.installed_patterns), device.id))
        if not (device.is_ours and matches(settings.unpinned_ids, device.id))
    ]
    # A pin in the settings is still there when its plan is planned again, and must not count twice.
    places = [device.position for device in given]
    return given + [
        each for each in staying if all(math.dist(each.position, place) >= SAME_PLACE_M for place in places)
    ]


def mount_of(device: Device, site: Site) -> Mount:
    mount, spot = site.mount_at(device.position), shapely.Point(device.position[:2])
    if mount.host is None:
        outside_m = min(
            math.hypot(each.room.footprint.distance(spot), each.room.floor_m - device.position[2])
            for each in site.rooms
        )
        if outside_m > FURTHEST_OUTSIDE_M:
            raise InputError(
                f"The station {_described(device, site)} is {outside_m:,.0f} m from the nearest room. "
                "Positions are metres in the model's world frame: check the unit, and that the origin has not moved."
            )
    return mount


def on_their_ceilings(site: Site, pins: Sequence[Device]) -> tuple[list[Device], list[str]]:
    """The pins, of which those that hung from a ceiling follow it if it has moved since, and a message if any did."""
    followed, moves = [], []
    for pin in pins:
        (x, y, z), height_m = pin.position, _own_ceiling_m(pin, site)
        if height_m is not None and abs(height_m - z) >= SAME_PLACE_M:
            moves.append(f"{pin.id} ({height_m - z:+.2f} m)")
            pin = replace(pin, position=(x, y, height_m))
        followed.append(pin)
    if not moves:
        return followed, []
    return followed, [f"Their ceilings have moved, and these pinned stations followed: {listed(moves)}."]


def _own_ceiling_m(device: Device, site: Site) -> float | None:
    """In its room if that is still round it, and otherwise on its storey."""
    if not (seat := device.seat):
        return None
    x, y, z = device.position
    here = [host for host in site.rooms if host.room.footprint.intersects(shapely.Point(x, y))]
    hosts = [host for host in here if seat.space_id and host.room.space_id == seat.space_id]
    hosts = hosts or [host for host in here if host.room.storey.id == seat.storey_id]
    hosts = hosts or [host for host in here if host.room.storey.name == seat.storey_name]
    patches = [host.ceiling_at(x, y) for host in hosts]
    heights_m = [float(patch.height_at((x, y))) for patch in patches if patch]
    return min(heights_m, key=lambda height_m: abs(height_m - z), default=None)


def _described(device: Device, site: Site) -> str:
    return device.id or "at ({:.2f}, {:.2f}, {:.2f})".format(*site.in_world(device.position))


def _device(pin: Pin, site: Site, settings: Settings) -> Device:
    x, y, z = site.from_world((pin.x, pin.y, pin.z or 0.0))
    position = _on_its_storey(pin, x, y, site) if pin.z is None else (x, y, z)
    device = Device(pin.id or "", None, position)
    for earlier in site.building.devices:
        if earlier.id == pin.id or (pin.id is None and math.dist(earlier.position, position) < SAME_PLACE_M):
            device = replace(earlier, position=position, seat=None)
            break
    if pin.channel is not None:
        if pin.channel not in (channels := settings.profile.channels):
            raise InputError(
                f"The pin at ({pin.x:g}, {pin.y:g}) has the channel {pin.channel}, which {settings.profile.name} "
                f"lacks. Leave it out, or use one of: {listed(list(map(str, sorted(channels))), 20)}."
            )
        device = replace(device, channel=pin.channel, radio=settings.profile.name)
    device = replace(device, role=pin.role or device.role, network=pin.network or device.network)
    return replace(device, global_id=pin.global_id or device.global_id, is_pinned=pin.stays_pinned)


def _on_its_storey(pin: Pin, x: float, y: float, site: Site) -> Point:
    """On a wall that it is at, if stations may sit there, and otherwise on the ceiling."""
    storeys = list(dict.fromkeys(each.room.storey.name for each in site.rooms))
    if pin.storey not in storeys:
        raise InputError(
            f"A pin names the storey '{pin.storey}', which has no rooms. {suggestion(str(pin.storey), storeys)}"
        )
    hosts, spot = [host for host in site.rooms if host.room.storey.name == pin.storey], shapely.Point(x, y)
    strips = [patch for host in hosts for patch in patches_of(host) if patch.wall]
    nearest = min(strips, key=lambda patch: patch.surface.footprint.distance(spot), default=None)
    if nearest and nearest.surface.footprint.distance(spot) <= ON_A_WALL_M:
        return nearest.mount(*shapely.shortest_line(nearest.surface.footprint, spot).coords[0]).position
    for host in hosts:
        if host.room.footprint.intersects(spot) and (patch := host.ceiling_at(x, y)):
            return x, y, float(patch.height_at((x, y)))
    raise InputError(f"The pin at ({pin.x:g}, {pin.y:g}) is in no room of {pin.storey}. Move it, or give it a z.")
