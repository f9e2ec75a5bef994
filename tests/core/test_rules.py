"""Plans under rules. Each is checked by scoring its stations one at a time, without the planner's bookkeeping."""

import itertools
import math
from collections import Counter
from dataclasses import replace

import pytest
from builder import CONCRETE, Builder
from shapely import box
from support import building_of, one_storey

from bim_bspo import Settings, evaluate, plan, sweep
from bim_bspo.adapters.outputs.findings import headline
from bim_bspo.model.building import Device, Sensor


def scored(building, stations, settings):
    return evaluate(
        replace(building, devices=tuple(Device(each.id, None, each.position) for each in stations)), settings
    )


def broken(result):
    return {rule.rule: rule.message for rule in result.rules if not rule.met}


@pytest.mark.parametrize("objective", ["power", "battery"])
def test_any_station_may_fail_and_none_is_overfull(sample, objective):
    settings = Settings(
        redundancy=2, max_sensors_per_station=8, objective=objective, pins=[{"x": 30, "y": 8, "storey": "First floor"}]
    )
    result = plan(sample, settings)
    assert (result.covered, result.meets_rules) == (True, True)
    assert result.fewest_stations_bound >= len(result.stations) - 1
    for others in itertools.combinations(result.stations, len(result.stations) - 1):
        assert all(area.covered for area in scored(sample, others, Settings()).areas)
    sensors = Counter()
    for area in result.areas:
        sensors[area.station] += area.sensors
    assert max(sensors.values()) <= 8
    assert sensors.total() == len(result.site.rooms)
    assert all(station.sensors == sensors[station.id] for station in result.stations)
    assert all(math.dist(a.position, b.position) >= 1 for a, b in itertools.combinations(result.stations, 2))
    again = scored(sample, result.stations, replace(settings, pins=()))
    assert again.total_power_w == pytest.approx(result.total_power_w, rel=1e-4)


def test_an_area_joins_a_station_that_is_not_its_best(office):
    stations = (Device("A", None, (8, 3, 2.7)), Device("B", None, (9.5, 3, 2.7)))
    result = evaluate(replace(office, devices=stations), Settings(max_sensors_per_station=3, fade_margin_db=0))
    assert ([station.sensors for station in result.stations], result.meets_rules) == ([3, 3], True)
    assert any(area.second_margin_db > area.margin_db for area in result.areas)


def test_sensors_are_the_models_own_or_else_estimated(office):
    own = tuple(Sensor(str(place), "Sensor", (1 + place, 3, 1.5)) for place in range(3))
    result = plan(replace(office, sensors=own), Settings(sensors_per_m2=0.1))
    by_room = Counter()
    for link in result.areas:
        by_room[link.area.host.room.number] += link.sensors
    assert by_room == {"001": 3, "002": 4, "003": 6, "101": 3, "102": 4, "103": 6}


def test_the_limits_on_links_hold(office):
    result = plan(office, Settings(max_floors_crossed=0, max_range_m=7, min_signal_dbm=-65, fade_margin_db=0))
    assert [rule.met for rule in result.rules] == [True] * 3
    stations = {station.id: station for station in result.stations}
    for link in result.areas:
        assert stations[link.station].storey == link.area.host.room.storey.name
        assert link.path.distance_m <= 7
        assert link.transmit_dbm - 10 - link.path_loss_db >= -65


@pytest.mark.parametrize(
    ("options", "rule", "words"),
    [
        ({"redundancy": 2, "stations": 2}, "redundancy", "Meeting the rules takes 3 stations"),
        ({"max_sensors_per_station": 2, "stations": 2}, "max_sensors_per_station", "takes 3 stations"),
        ({"max_sensors_per_station": 2, "sensors_per_room": 3}, "max_sensors_per_station", "One area alone"),
        ({"max_range_m": 3}, "max_range_m", "Raise max_range_m"),
        ({"max_floors_crossed": 0, "no_mount_rooms": ["1??"], "fade_margin_db": 0}, "max_floors_crossed", "Office 101"),
        ({"mount_rooms": ["001"]}, "mount_rooms", "Name more rooms"),
        ({"mount_rooms": ["nothing"]}, "mount_rooms", "BS-01 is in Office"),
        ({"comms_rooms": ["001"], "max_cable_m": 8, "fade_margin_db": 25}, "max_cable_m", "Name a nearer room"),
        ({"redundancy": 3, "method": "ecpc", "stations": 2}, "redundancy", "Office 001"),
    ],
)
def test_a_rule_that_fails_says_where_and_what_would_cure_it(office, options, rule, words):
    result = plan(office, Settings(**options))
    assert words in broken(result)[rule]
    assert broken(result)[rule] in result.warnings


@pytest.mark.parametrize("count", [None, 1, 9])
@pytest.mark.parametrize("options", [{"max_range_m": 1}, {"min_signal_dbm": -10}])
def test_a_plan_that_cannot_cover_names_the_rule_and_claims_no_count_that_would(office, options, count):
    result = plan(office, Settings(stations=count, **options))
    detail = headline(result)[0].detail
    assert "cover the building" not in detail
    assert "One is enough" not in detail
    assert any(f"First try relaxing {next(iter(options))}" in warning for warning in result.warnings)


def test_named_rooms_that_can_hold_no_station_are_given_their_reason(sample):
    result = plan(sample, Settings(mount_rooms=["Stair"]))
    assert "None of the named rooms can hold a station (stair)" in broken(result)["mount_rooms"]
    assert headline(result)[0].detail == "This plan does not meet all the rules."


def test_releasing_a_pin_never_adds_a_station(sample):
    settings = Settings(radio="ble")
    first = plan(sample, settings).stations
    devices = tuple(Device(each.id, None, each.position, is_pinned=each is not first[0]) for each in first)
    again = plan(replace(sample, devices=devices), settings)
    assert (len(again.stations), again.fewest_stations, again.covered) == (len(first), len(first), True)


def test_earlier_stations_that_are_now_too_close_do_not_stop_a_plan(office):
    devices = tuple(Device(each.id, None, each.position) for each in plan(office, Settings(stations=6)).stations)
    again = plan(replace(office, devices=devices), Settings(stations=2, station_separation_m=40))
    assert len(again.stations) == 2


def test_a_sweep_takes_rules(office):
    assert [each.meets_rules for each in sweep(office, Settings(redundancy=2), [2, 4])] == [False, True]


def flat(middle_name, wall_db):
    model, storey = one_storey()
    for place, name in enumerate(["Bedroom", middle_name, "Study"]):
        model.room(storey, str(place), name, box(4 * place + 0.1, 0, 4 * place + 3.9, 4), height_m=2.6)
        model.wall(storey, (4 * place, -30), (4 * place, 34), CONCRETE, 3)
    return plan(building_of(model), Settings(class_loss_db={"concrete": wall_db}))


@pytest.mark.parametrize("name", ["Bathroom", "WC Herren", "Plant room", "浴室"])
def test_no_station_hangs_in_a_wet_or_plant_room_unless_it_must(name):
    assert [station.room for station in flat("Dining room", 10).stations] == ["Dining room 1"]
    assert name not in flat(name, 10).stations[0].room
    forced = flat(name, 60)
    assert forced.covered
    assert any(f"hangs in {name} 1" in each and "no other ceiling can serve" in each for each in forced.warnings)


def test_an_equally_good_point_in_a_corridor_is_preferred():
    for names in itertools.permutations(["Office", "Corridor"]):
        model, storey = one_storey()
        for place, name in enumerate(names):
            model.room(storey, str(place), name, box(4 * place, 0, 4 * place + 4, 4), height_m=2.6)
        assert plan(building_of(model)).stations[0].room.startswith("Corridor")


def wing(comms_name="Server room"):
    """Two floors. A corridor runs 60 m from the comms room, and the only stair is at its far end."""
    model = Builder("Wing")
    for level in range(2):
        storey = model.add_storey(f"Level {level}", 3.0 * level)
        model.slab(storey, box(0, 0, 64, 8))
        model.room(storey, f"{level}1", "Office" if level else comms_name, box(0, 2, 4, 8), height_m=2.7)
        model.room(storey, f"{level}2", "Office", box(4, 2, 60, 8), height_m=2.7)
        model.room(storey, f"{level}3", "Corridor", box(0, 0, 60, 2), height_m=2.7)
        model.room(storey, f"{level}4", "Stair", box(60, 0, 64, 2), height_m=2.7)
    return building_of(model)


def test_a_cable_keeps_to_the_corridor_and_climbs_by_the_stair():
    stations = (Device("A", None, (50, 5, 2.7)), Device("B", None, (50, 1, 5.7)))
    below, above = (result := evaluate(replace(wing(), devices=stations))).stations
    assert below.cable_m == pytest.approx((3.3 + 48 + 3.3 + 3) * 1.1, abs=2)
    assert above.cable_m == pytest.approx((4 + 60 + 3 + 12 + 3) * 1.1, abs=2)
    assert max(y for (x, y, _), _ in below.cable.route if 5 < x < 49 or y < 2) < 2
    assert [level for _, level in above.cable.route][::3][:2] == [1, 0]
    assert not result.rules


def test_a_long_cable_is_reported_if_its_room_was_guessed_and_avoided_if_it_was_named():
    guessed = plan(wing(), Settings(max_cable_m=80, max_floors_crossed=0))
    assert guessed.meets_rules
    assert any("Cables are longer than 80 m" in each for each in guessed.warnings)
    named = plan(wing("Hub"), Settings(max_cable_m=100, comms_rooms=["Hub"], stations=6))
    assert 80 < max(station.cable_m for station in named.stations) <= 100
    assert [station.cable_m for station in plan(wing("Hub"), Settings(stations=1)).stations] == [None]


@pytest.mark.parametrize(
    ("position", "words"),
    [
        ((8, 3, 2.0), "0.70 m below the ceiling"),
        ((5.2, 3, 2.7), "from a wall, and the clearance is 0.5 m"),
        ((30, 3, 2.7), "in no room"),
    ],
)
def test_a_warning_names_the_station_and_the_rule(office, position, words):
    warnings = evaluate(replace(office, devices=(Device("A", None, position),))).warnings
    assert any(each.startswith("A is not on a permitted") and words in each for each in warnings)


@pytest.mark.parametrize("x_m", [0.6, 0.595, 0.58])
def test_a_pin_at_the_clearance_is_faulted_only_by_digits_that_show(office, x_m):
    warnings = evaluate(office, Settings(pins=[{"x": x_m, "y": 3, "storey": "Level 0"}])).warnings
    faults = [each.partition(": ")[2] for each in warnings if "not on a permitted" in each]
    assert faults == ([] if x_m > 0.59 else ["it is 0.48 m from a wall, and the clearance is 0.5 m."])


def test_a_forbidden_link_keeps_its_true_loss_and_the_bound_holds(office):
    settings = Settings(max_floors_crossed=0, no_mount_rooms=["1??"], fade_margin_db=0)
    result = plan(office, settings)
    assert "max_floors_crossed" in broken(result)
    assert result.total_power_w * 0.9 < result.lower_bound_w <= result.total_power_w
    assert all(area.path_loss_db == pytest.approx(area.path.loss_db) for area in result.areas)
