"""A row of rooms 5 m wide along x, with 4 dB a wall. A sensor connects up to 94 dB, and is planned to 84."""

import math

import numpy as np
import pytest

from bim_bspo.ecpc.path_loss import FloorModel
from bim_bspo.radio import kriging
from bim_bspo.radio.chance import lone_failure
from bim_bspo.radio.corrections import NO_ROOM, Corrections, Located, Reading
from bim_bspo.radio.links import Links

MODEL, REACH_DB, BUDGET_DB = FloorModel(2, 40, 0, 0), 94, 84
PLACE, STATION = (2.5, 0, 1), (12.5, 0, 3)


def room_of(point):
    return int(point[0] // 5)


def predicted_db(place, mount, wall_db=4):
    return 40 + 20 * math.log10(math.dist(place, mount)) + wall_db * abs(room_of(place) - room_of(mount))


def reading(place=PLACE, station=STATION, excess_db=None, wall_db=4):
    loss_db = predicted_db(place, station, wall_db)
    measured_db = REACH_DB if excess_db is None else loss_db + excess_db
    return Reading(place, station, loss_db, measured_db, excess_db is not None, room_of(place), room_of(station))


def corrected(readings, place, mount, wall_db=4, installed=()):
    """The link's correction, its error, and its loss."""
    ends = [Located(np.array([point], dtype=float), np.array([room_of(point)])) for point in (place, mount)]
    loss_db = predicted_db(place, mount, wall_db)
    found = Corrections(readings, 7, MODEL, installed).of(
        *ends, Links(np.array([0]), np.array([0]), np.array([loss_db]))
    )
    return *(each[0] for each in found), loss_db + found.correction_db[0]


def test_no_readings_change_nothing():
    assert corrected([], PLACE, STATION)[:2] == (0, 7)


@pytest.mark.parametrize("excess_db", [-12, 9])
def test_a_reading_overrules_its_link_corrects_those_nearby_and_leaves_the_rest(excess_db):
    readings = [reading(excess_db=excess_db)]
    assert corrected(readings, PLACE, STATION)[:2] == pytest.approx((excess_db, 3.5))
    near, further = (corrected(readings, (2.5, y, 1), STATION) for y in (2, 9))
    assert 1 > near[0] / excess_db > 0.5 > further[0] / excess_db > 0
    assert 3.5 < near[1] < further[1] < 7
    assert corrected(readings, (2.5, 25, 1), STATION)[:2] == (0, 7)


def test_a_link_that_was_not_heard_has_no_chance_whatever_its_neighbours_say():
    readings = [reading(), *(reading((2.5, y, 1), excess_db=-10) for y in (-1, 0.5, 1))]
    _, scatter_db, loss_db = corrected(readings, PLACE, STATION)
    assert scatter_db == 3.5
    assert lone_failure(REACH_DB - loss_db, scatter_db) > 0.99


def test_a_station_that_was_not_heard_loses_the_whole_room_and_a_little_next_door():
    assert corrected([reading()], (4.5, 2, 1), STATION)[2] > REACH_DB
    assert 0 < corrected([reading()], (7.5, 0, 1), STATION)[0] < 10


def test_another_installed_station_keeps_the_rooms_next_door():
    other, next_door = (-12.5, 0, 3), (-2.5, 0, 1)
    assert 0 < corrected([reading()], next_door, other, installed=[STATION, other])[0] < 3
    assert corrected([reading()], next_door, other)[0] > 10
    assert corrected([reading()], PLACE, STATION, installed=[STATION, other])[1] == 3.5


def test_silence_that_was_expected_is_no_news():
    far = (62.5, 0, 3)
    assert corrected([reading(station=far)], PLACE, far)[0] == pytest.approx(0, abs=0.1)
    assert corrected([reading(station=far)], PLACE, STATION)[0] == 0


@pytest.mark.parametrize("mount", [(11.5, 0, 3), (12.5, 2, 3), (5.5, 0, 3), (-6, 0, 3)])
def test_no_new_station_behind_a_wall_is_trusted_with_a_silent_room(mount):
    assert predicted_db(PLACE, mount) < BUDGET_DB < corrected([reading()], PLACE, mount)[2]


def test_a_new_station_in_the_room_is_trusted_even_just_through_the_wall_from_the_one_that_failed():
    assert corrected([reading(station=(5.5, 0, 3))], PLACE, (4.5, 0, 3))[:2] == (0, 7)


def test_with_no_wall_between_a_new_station_is_trusted_close_by_but_not_beside_the_one_that_failed():
    readings = [reading(wall_db=0)]
    assert corrected(readings, PLACE, (6, 0, 3), wall_db=0)[0] == 0
    assert corrected(readings, PLACE, (11, 0, 3), wall_db=0)[2] > REACH_DB


def test_in_a_hall_that_holds_the_failed_station_a_new_one_must_come_nearer():
    readings = [reading(station=(2.5, 20, 3))]
    assert corrected(readings, PLACE, (2.5, 18, 3))[2] > REACH_DB
    assert corrected(readings, PLACE, (2.5, 4, 3))[0] == 0


def test_a_new_mount_gets_no_good_news_and_mild_bad_news_only_from_its_neighbour():
    assert corrected([reading(excess_db=-15)], PLACE, (11.5, 0, 3))[0] == 0
    assert corrected([reading(excess_db=5)], PLACE, (11.5, 0, 3))[0] == pytest.approx(5)
    assert corrected([reading(excess_db=5)], PLACE, (-12, 0, 3))[0] == 0


def test_repeats_are_averaged_and_one_silence_outweighs_them():
    heard = [reading(excess_db=2), reading(excess_db=8)]
    assert corrected(heard, PLACE, STATION)[0] == pytest.approx(5)
    assert corrected([*heard, reading()], PLACE, STATION)[2] > REACH_DB


def test_every_reading_overrules_even_where_only_a_sample_is_interpolated(monkeypatch):
    monkeypatch.setattr(kriging, "MOST_READINGS", 5)
    random = np.random.default_rng(0)
    places, stations = np.mgrid[0:20, 0:1, 1:2].reshape(3, -1).T.astype(float), np.array([STATION, (30, 0, 3)])
    links = Links(np.repeat(np.arange(20), 2), np.tile([1, 0], 20), random.uniform(60, 80, 40))
    excess_db = random.normal(0, 7, 40)
    readings = [
        Reading(tuple(places[area]), tuple(stations[mount]), loss_db, loss_db + more_db)
        for area, mount, loss_db, more_db in zip(*links, excess_db, strict=True)
    ]
    ends = [Located(points, np.full(len(points), NO_ROOM)) for points in (places, stations)]
    assert Corrections(readings, 7, MODEL).of(*ends, links).correction_db == pytest.approx(excess_db)
