"""What readings taken on site say about the links that were not read.

A reading's excess is its loss less the predicted one. There are three kinds of link:

    read          The reading overrules the prediction.
    installed     Its station hangs there already. The readings' excesses are interpolated (see `kriging`).
    new           Its mount has no station, so nothing has proved it. It gets no good news, and takes the bad news of
                  the readings near its place, unless it avoids whatever those links may have met.

Readings are often taken only where there is trouble, so none shifts the whole building: see `kriging.RANGE_M`.
All losses are on the model's scale, between ideal antennas. `LinkBudget.path_loss_db` converts a signal.
"""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np

from ..ecpc.path_loss import FloorModel
from ..model.building import Point
from ..support.arrays import Floats, Ints, Mask
from .kriging import LOCAL_PART, Kriging, apart_m, likeness
from .links import Links

NO_ROOM = -1
SAME_POINT_M = 0.1
BESIDE_M = 3.0
"""Two mounts, or two places in one room, that are this near share their bad news in full."""

CLOSE_M = 10.0
CLEAR_DB = 1.0
"""A link that is predicted to lose no more than this beyond its distance has no wall in its way."""

NOT_HEARD_SCATTERS = 1.5
"""A link that was not heard is taken to miss by this much at least, so that it is given no real chance."""


class Reading(NamedTuple):
    place: Point
    station: Point
    predicted_db: float
    loss_db: float
    """As measured. For a link that was not heard, the most loss at which it would have been."""
    is_heard: bool = True
    room: int = NO_ROOM
    """The place's, by the same numbers as in `Located`."""
    station_room: int = NO_ROOM


class Located(NamedTuple):
    """Places, or mount points."""

    points: Floats
    room: Ints
    """Any number that tells rooms apart, or `NO_ROOM`."""


class Corrected(NamedTuple):
    """For each link."""

    correction_db: Floats
    """To add to the predicted loss."""
    scatter_db: Floats
    """The error that remains."""


class Corrections:
    """Built once from the readings, and then asked about any links."""

    def __init__(
        self, readings: Sequence[Reading], scatter_db: float, model: FloorModel, installed: Sequence[Point] = ()
    ) -> None:
        """`model` gives the loss by distance alone. A station that a reading names need not be listed as installed."""
        self._readings, self._scatter_db, self._model = _one_for_each_link(readings), scatter_db, model
        self._places = np.array([each.place for each in self._readings], dtype=float).reshape(-1, 3)
        stations = np.array([each.station for each in self._readings], dtype=float).reshape(-1, 3)
        read, self._station = np.unique(stations, axis=0, return_inverse=True)
        others = np.array(installed, dtype=float).reshape(-1, 3)
        self._stations = np.vstack([read, others[(apart_m(others, read) > SAME_POINT_M).all(axis=1)]])
        self._rooms = np.array([each.room for each in self._readings], dtype=np.int64)
        self._is_heard = np.array([each.is_heard for each in self._readings], dtype=bool)
        excess_db = np.array([each.loss_db - each.predicted_db for each in self._readings], dtype=float)
        self._kriging = Kriging(self._places, stations, excess_db / scatter_db, self._is_heard)
        self._is_bad = excess_db > 0
        self._is_surprise = ~self._is_heard | (excess_db > NOT_HEARD_SCATTERS * scatter_db)
        self._excess_db = np.where(self._is_heard, excess_db, excess_db + NOT_HEARD_SCATTERS * scatter_db)

    def of(self, places: Located, mounts: Located, links: Links) -> Corrected:
        """`links` lists pairs by their index in `places` and in `mounts`, each with its predicted loss."""
        count = len(links.area)
        found = Corrected(np.zeros(count), np.full(count, float(self._scatter_db)))
        if not self._readings:
            return found
        to_station_m = apart_m(mounts.points, self._stations)
        station = np.where(to_station_m.min(axis=1) <= SAME_POINT_M, to_station_m.argmin(axis=1), -1)[links.mount]
        is_new = station < 0
        new = Links(links.area[is_new], links.mount[is_new], links.loss_db[is_new])
        found.correction_db[is_new] = self._bad_news_db(places, mounts, new)
        for installed in np.unique(station[~is_new]):
            own = np.flatnonzero(station == installed)
            at = Located(places.points[links.area[own]], places.room[links.area[own]])
            for whole, part in zip(found, self._of_station(installed, at), strict=True):
                whole[own] = part
        return found

    def _of_station(self, station: int, places: Located) -> Corrected:
        correction_db = self._scatter_db * self._kriging.excess(places.points, self._stations[station])
        own, count = np.flatnonzero(self._station == station), len(correction_db)
        if not len(own):
            return Corrected(correction_db, np.full(count, float(self._scatter_db)))
        to_reading_m = apart_m(places.points, self._places[own])
        nearest, nearest_m = own[to_reading_m.argmin(axis=1)], to_reading_m.min(axis=1)
        is_read, is_heard, excess_db = nearest_m <= SAME_POINT_M, self._is_heard[nearest], self._excess_db[nearest]
        # A station that was not heard in a room is not trusted with the rest of that room.
        is_silent = ~is_heard & (is_read | _share_a_room(places.room, self._rooms[nearest]) & (excess_db > 0))
        correction_db[is_silent] = np.maximum(correction_db, excess_db * likeness(nearest_m - BESIDE_M))[is_silent]
        correction_db[is_read & is_heard] = excess_db[is_read & is_heard]
        # The nearest heard reading alone leaves this much error. The others could only lower it.
        nearest_heard_m = to_reading_m[:, self._is_heard[own]].min(axis=1, initial=np.inf)
        unexplained = np.where(is_read, LOCAL_PART, 1 - ((1 - LOCAL_PART) * likeness(nearest_heard_m)) ** 2)
        return Corrected(correction_db, self._scatter_db * np.sqrt(unexplained))

    def _bad_news_db(self, places: Located, mounts: Located, links: Links) -> Floats:
        """For links to new mounts: the worst that any one reading suggests.

        A mount is spared a reading if it is in the reading's room and the station that was read is not. So is one in
        that room, or within `CLOSE_M` with no wall between, that is nearer to the sensor than to that station, and
        not beside the station.
        """
        offset = places.points[links.area] - mounts.points[links.mount]
        across_m, length_m = np.hypot(offset[:, 0], offset[:, 1]), np.linalg.norm(offset, axis=1)
        room = places.room[links.area]
        is_inside = _share_a_room(room, mounts.room[links.mount])
        is_clear = links.loss_db <= self._model.distance_loss_db(length_m.clip(1.0)) + CLEAR_DB
        is_open = is_inside | (is_clear & (across_m <= CLOSE_M))
        worst_db = np.zeros(len(room))
        for index in np.flatnonzero(self._is_bad):
            reading = self._readings[index]
            place_share = _place_share(reading, places)
            near = np.flatnonzero((place_share > 0)[links.area])
            to_station_m = apart_m(mounts.points, np.array([reading.station]))[:, 0]
            # Nobody knows what caused a surprise. It may be the room itself, so it counts from every side.
            mount_share = np.maximum(likeness(to_station_m - BESIDE_M), float(self._is_surprise[index]))
            mount = links.mount[near]
            has_entered = is_inside[near] & (room[near] != reading.station_room)
            has_come_near = is_open[near] & (to_station_m[mount] > across_m[near].clip(BESIDE_M))
            exposed = near[~(has_entered | has_come_near)]
            share = place_share[links.area[exposed]] * mount_share[links.mount[exposed]]
            worst_db[exposed] = np.maximum(worst_db[exposed], share * self._excess_db[index])
        return worst_db


def _share_a_room(first: Ints, second: Ints | int) -> Mask:
    return np.asarray((first == second) & (first != NO_ROOM))


def _place_share(reading: Reading, places: Located) -> Floats:
    """How much of a reading's bad news holds at each place."""
    to_reading_m = apart_m(places.points, np.array([reading.place]))[:, 0]
    is_with_it = (to_reading_m <= SAME_POINT_M) | _share_a_room(places.room, reading.room)
    return np.where(is_with_it, likeness(to_reading_m - BESIDE_M), (1 - LOCAL_PART) * likeness(to_reading_m))


def _one_for_each_link(readings: Sequence[Reading]) -> list[Reading]:
    """Repeats are averaged. A link that was heard once and should have been another time is not to be relied on."""
    repeats: dict[tuple[Point, Point], list[Reading]] = defaultdict(list)
    for each in readings:
        repeats[each.place, each.station].append(each)
    merged = []
    for same in repeats.values():
        choices = [each for each in same if not each.is_heard]
        if heard := [each for each in same if each.is_heard]:
            choices.append(heard[0]._replace(loss_db=fmean(each.loss_db for each in heard)))
        merged.append(max(choices, key=lambda each: each.loss_db))
    return merged
