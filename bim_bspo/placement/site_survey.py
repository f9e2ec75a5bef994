"""The readings from site, as corrections to the links of the areas. `radio.corrections` has the method."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..model.building import Device, Point
from ..radio.corrections import NO_ROOM, SAME_POINT_M, Corrections, Located, Reading
from ..radio.explanation import Path
from ..radio.links import Links
from ..radio.propagation import Propagation
from ..rules.brief import Brief
from ..site.site import Mount, SiteRoom
from ..support.arrays import Floats, Ints, Mask
from .pins import mount_of
from .sightings import Sighting, sightings

FAINT_SCATTERS = 2.0
"""Silence says nothing of a station that was predicted this far out of range."""


class Compared(NamedTuple):
    """A reading beside what was predicted for it."""

    sighting: Sighting
    station: Device
    """The one that it names, or else the one that was predicted best."""
    path: Path


class _Told(NamedTuple):
    area: int
    station: int
    reading: Reading


class SiteSurvey:
    def __init__(self, brief: Brief, radio: Propagation, installed: Sequence[Device]) -> None:
        if not installed:
            raise InputError(
                "Readings speak of installed stations, and the model holds none.",
                cure="Give the planned model, or its stations with {linked}, {earlier_plan} or {access_points}.",
            )
        self._brief, self._radio, self._installed = brief, radio, installed
        self._mounts = [mount_of(device, brief.site) for device in installed]
        self._room_number: dict[SiteRoom | None, int] = {host: place for place, host in enumerate(brief.site.rooms)}
        seen = sightings(brief, installed)
        self.compared = tuple(map(self._compared, seen))
        told = [each for sighting in seen for each in self._told(sighting)]
        self._corrections = Corrections(
            [each.reading for each in told],
            brief.budgets.scatter_db,
            radio.model,
            [each.position for each in installed],
        )

        points = np.array([area.probes[-1] for area in brief.areas])
        self.is_measured = np.zeros(len(points), dtype=bool)
        for area, point in (place for sighting in seen for place in sighting.places):
            points[area], self.is_measured[area] = point, True
        self._places = Located(points, self._rooms([area.host for area in brief.areas]))
        self._read_db = np.full((len(points), len(installed)), np.nan)
        for each in told:  # where an area was read at several points, the worst stands for it
            self._read_db[each.area, each.station] = np.fmax(
                self._read_db[each.area, each.station], self._as_read_db(each)
            )

    def is_installed(self, mounts: Sequence[Mount]) -> Mask:
        """Only the links of these can be better than predicted."""
        return self._station_of(mounts) >= 0

    def corrected(
        self, area: Ints, mounts: Sequence[Mount], mount: Ints, predicted_db: Floats
    ) -> tuple[Floats, Floats]:
        """Each link's loss, and the error that remains in it."""
        located = Located(
            np.reshape([each.position for each in mounts], (-1, 3)), self._rooms([each.host for each in mounts])
        )
        found = self._corrections.of(self._places, located, Links(area, mount, predicted_db))
        station = self._station_of(mounts)[mount]
        read_db = np.where(station >= 0, self._read_db[area, station], np.nan)
        return np.where(np.isnan(read_db), predicted_db + found.correction_db, read_db), found.scatter_db

    def _station_of(self, mounts: Sequence[Mount]) -> Ints:
        own, others = (np.reshape([each.position for each in some], (-1, 3)) for some in (self._mounts, mounts))
        apart_m = np.linalg.norm(others[:, None] - own, axis=2)
        return np.where(apart_m.min(axis=1) <= SAME_POINT_M, apart_m.argmin(axis=1), -1)

    def _rooms(self, hosts: Sequence[SiteRoom | None]) -> Ints:
        return np.array([self._room_number.get(host, NO_ROOM) for host in hosts], dtype=np.int64)

    def _predicted_db(self, point: Point, level: int) -> Floats:
        """To each installed station."""
        targets, every = self._radio.point_targets(np.array([point]), np.array([level])), np.arange(len(self._mounts))
        return self._radio.pair_losses(targets, np.zeros_like(every), self._mounts, every)[0]

    def _compared(self, sighting: Sighting) -> Compared:
        point, level = sighting.places[len(sighting.places) // 2][1], sighting.host.level
        station = int(self._predicted_db(point, level).argmin()) if sighting.station is None else sighting.station
        targets = self._radio.point_targets(np.array([point]), np.array([level]))
        return Compared(sighting, self._installed[station], self._radio.explain(targets, 0, self._mounts[station]))

    def _told(self, sighting: Sighting) -> Iterator[_Told]:
        """A signal from no named station is the best that any has, so none is better than that."""
        reading, room = sighting.reading, self._room_number[sighting.host]
        for area, point in sighting.places:
            budget, predicted_db = self._brief.budgets[area], self._predicted_db(point, sighting.host.level)
            is_heard = reading.rssi_dbm is not None
            level_dbm = budget.sensitivity_dbm if reading.rssi_dbm is None else reading.rssi_dbm
            loss_db = budget.path_loss_db(level_dbm, reading.tx_dbm)
            stations = [sighting.station or 0]
            if sighting.station is None:
                limit_db = loss_db if is_heard else loss_db + FAINT_SCATTERS * budget.scatter_db
                stations = np.flatnonzero(predicted_db <= max(limit_db, predicted_db.min())).tolist()
            for station in stations:
                mount = self._mounts[station]
                rooms = room, int(self._rooms([mount.host])[0])
                yield _Told(
                    area, station, Reading(point, mount.position, predicted_db[station], loss_db, is_heard, *rooms)
                )

    def _as_read_db(self, told: _Told) -> float:
        each, zero = told.reading, np.zeros(1, dtype=np.int64)
        place, mount = (
            Located(np.array([point]), np.array([room]))
            for point, room in ((each.place, each.room), (each.station, each.station_room))
        )
        found = self._corrections.of(place, mount, Links(zero, zero, np.array([each.predicted_db])))
        return float(each.predicted_db + found.correction_db[0])
