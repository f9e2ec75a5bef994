"""Which room, which areas and which station each reading from site speaks of."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from ..errors import InputError
from ..model.building import Device, Point, Room
from ..rules.brief import Brief
from ..settings.readings import SiteReading
from ..site.areas import sensor_points
from ..site.site import SiteRoom
from ..support.arrays import Floats
from ..support.naming import is_same_name, listed
from ..support.validation import suggestion

FURTHEST_OUTSIDE_M = 1.0
"""A position that was paced out may miss its room by this much."""


class Sighting(NamedTuple):
    reading: SiteReading
    host: SiteRoom
    places: tuple[tuple[int, Point], ...]
    """Each area that it speaks of, with the point there."""
    station: int | None
    """Its place among the installed ones."""


def sightings(brief: Brief, installed: Sequence[Device]) -> list[Sighting]:
    found = []
    for place, reading in enumerate(brief.settings.readings, 1):
        try:
            host = _room(reading, brief)
            found.append(Sighting(reading, host, _places(reading, host, brief), _station(reading, installed)))
        except InputError as error:
            where = f"line {reading.line} of the readings" if reading.line else f"reading {place}"
            raise InputError(error.message.after(f"{where}: ")) from None
    return found


def _room(reading: SiteReading, brief: Brief) -> SiteRoom:
    """A GlobalId comes first, then a number or a name with its number, and then a bare name."""
    name, hosts = reading.room.strip(), brief.site.rooms
    choices = (
        [host for host in hosts if name in (host.room.id, host.room.space_id)]
        or [host for host in hosts if is_same_name(name, host.room.number, host.room.label)]
        or [host for host in hosts if is_same_name(name, host.room.name)]
        or [host for host in hosts if _is_same_number(name, host.room.number)]
    )
    if len(choices) > 1 and reading.x is not None:
        spot = shapely.Point(brief.site.from_world((reading.x, reading.y or 0.0, 0.0))[:2])
        choices = [host for host in choices if host.room.footprint.intersects(spot)] or choices
    if len(choices) == 1:
        return choices[0]
    if choices:
        rooms = listed([_described(host.room) for host in choices], most=4)
        raise InputError(f"'{name}' may be any of {len(choices)} rooms: {rooms}. Give its number or its GlobalId.")
    for skipped in brief.site.skipped:
        if name == skipped.space or is_same_name(name, skipped.name, *skipped.name.split()[-1:]):
            raise InputError(
                f"'{name}' is {skipped.name}, which is not served ({skipped.reason}).",
                cure="Leave the reading out, or serve the room with {include_rooms} or {exclude_rooms}.",
            )
    known = [each for host in hosts for each in (host.room.label, host.room.number) if each]
    raise InputError(f"no room has the number, name or GlobalId '{name}'. {suggestion(name, known, most=6)}")


def _is_same_number(typed: str, number: str) -> bool:
    """A spreadsheet saves 007 as 7, 1.10 as 1.1, and may write a decimal comma."""
    try:
        return float(typed.replace(",", ".")) == float(number)
    except ValueError:
        return False


def _described(room: Room) -> str:
    return f"{room.label} on {room.storey.name} ({room.space_id or room.id})"


def _places(reading: SiteReading, host: SiteRoom, brief: Brief) -> tuple[tuple[int, Point], ...]:
    """Without a position, a signal speaks of the middle of its room, and silence of all of it."""
    own = [index for index, area in enumerate(brief.areas) if area.host is host]
    if not own:
        raise InputError(f"{host.room.label} holds no sensor.", cure="Leave the reading out, or set {serve} to both.")
    middles = np.array([brief.areas[index].probes[-1] for index in own])
    if reading.x is None:
        if reading.rssi_dbm is not None:
            own, middles = _nearest(own, middles, host.room.footprint.centroid, brief)
        return tuple((index, (x, y, z)) for index, (x, y, z) in zip(own, middles.tolist(), strict=True))
    spot = shapely.Point(brief.site.from_world((reading.x, reading.y or 0.0, 0.0))[:2])
    if (outside_m := host.room.footprint.distance(spot)) > FURTHEST_OUTSIDE_M:
        raise InputError(
            f"({reading.x:g}, {reading.y:g}) is {outside_m:,.1f} m outside {host.room.label}. "
            "Give x and y in metres in the model's world frame, or leave them empty."
        )
    x, y, z = sensor_points(host, shapely.get_coordinates(spot), brief.settings)[0].tolist()
    return tuple((index, (x, y, z)) for index in _nearest(own, middles, spot, brief)[0])


def _nearest(own: list[int], middles: Floats, spot: shapely.Point, brief: Brief) -> tuple[list[int], Floats]:
    """The part of the room that holds the spot, and the sensor of the model that is nearest to it, if it has any."""
    kept = []
    for is_sensor in (False, True):
        apart_m = {
            place: spot.distance(brief.areas[index].shape or shapely.Point(brief.areas[index].centre))
            for place, index in enumerate(own)
            if (brief.areas[index].sensor is not None) == is_sensor
        }
        if apart_m:
            kept.append(min(apart_m, key=apart_m.__getitem__))
    return [own[place] for place in kept], middles[kept]


def _station(reading: SiteReading, installed: Sequence[Device]) -> int | None:
    if reading.station is None:
        return None
    for place, device in enumerate(installed):
        if is_same_name(reading.station, device.id) or reading.station == device.global_id:
            return place
    known = [device.id for device in installed if device.id]
    raise InputError(f"no station is called '{reading.station}'. Use one of {listed(known, 12)}, or leave it empty.")
