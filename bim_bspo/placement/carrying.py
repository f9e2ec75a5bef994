"""Stations from an earlier export of a model, carried into the present one. Positions are in the world's frame."""

from collections.abc import Sequence
from dataclasses import replace

from ..model.building import Device, Point
from ..settings import Settings
from ..site.site import Site
from ..support.naming import listed
from .identity import unpinned
from .pins import on_their_ceilings, pinned_devices


def carried(site: Site, devices: Sequence[Device], in_site_frame: Sequence[Point]) -> tuple[list[Device], list[str]]:
    """Where they hang now, and what there is to say of that. `in_site_frame` is where each hung in the site's frame.

    If the site's placement has changed, the stations go with it where that keeps more of them in their rooms.
    """
    messages = []
    as_placed = [replace(each, position=site.from_world(each.position)) for each in devices]
    with_the_site = [_with_the_site(site, *each) for each in zip(as_placed, in_site_frame, strict=True)]
    if len(_out_of_their_rooms(site, with_the_site)) < len(_out_of_their_rooms(site, as_placed)):
        as_placed = with_the_site
        messages.append("The site has been moved or turned, and the stations went with it.")
    followed, moves = on_their_ceilings(site, as_placed)
    if astray := _out_of_their_rooms(site, followed):
        messages.append(f"The rooms have changed round {listed(astray)}. Check where they hang.")
    return _in_world(site, followed), [*messages, *moves]


def under_pins(site: Site, devices: Sequence[Device], settings: Settings) -> list[Device]:
    """The stations, after the pins of these settings have moved some and added others."""
    own = tuple(replace(each, position=site.from_world(each.position)) for each in devices)
    site = replace(site, building=replace(site.building, devices=own))
    pins = pinned_devices(site, settings)
    return _in_world(site, [*pins, *(replace(each, is_pinned=False) for each in unpinned(site, pins))])


def _with_the_site(site: Site, device: Device, in_site_frame: Point) -> Device:
    storeys = site.building.storeys
    storey = next((each for each in storeys if device.seat and each.id == device.seat.storey_id), storeys[0])
    origin, axes = storey.site_frame
    x, y, z = (origin[k] + sum(m * axis[k] for m, axis in zip(in_site_frame, axes, strict=True)) for k in range(3))
    return replace(device, position=site.from_world((x, y, z)))


def _out_of_their_rooms(site: Site, devices: Sequence[Device]) -> list[str]:
    def is_astray(device: Device) -> bool:
        host = site.locate(device.position)[0]
        return device.seat is not None and (host is None or host.room.space_id != device.seat.space_id)

    return [each.id for each in devices if is_astray(each)]


def _in_world(site: Site, devices: Sequence[Device]) -> list[Device]:
    return [replace(each, position=site.in_world(each.position)) for each in devices]
