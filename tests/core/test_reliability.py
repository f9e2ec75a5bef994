"""The chance of connecting, planning to it, and zones. The chances are worked out again here, by another formula."""

import itertools
import math
import random
from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pytest
from builder import CONCRETE, PARTITION
from shapely import box
from support import building_of, one_storey

from bim_bspo import InputError, Settings, evaluate, plan, sweep
from bim_bspo.adapters.outputs.findings import findings
from bim_bspo.model.building import Device
from bim_bspo.placement.problem import Problem
from bim_bspo.radio.propagation import Propagation

REACH_DB = 94
"""+4 dBm to a sensitivity of -100 dBm, less 10 dB for real antennas."""

LUCK = np.linspace(-6, 6, 121)


def failing_by_luck(loss_db):
    """Each link's chance of failing, for each error of its place. Half of the variance of 7 dB is the place's."""
    spread = NormalDist(0, 7 / math.sqrt(2))
    fails = np.vectorize(spread.cdf)(loss_db[..., None] + LUCK * spread.stdev - REACH_DB)
    return np.where(loss_db[..., None] <= REACH_DB, fails, 1.0)


def chance_of_failing(by_luck):
    density = np.exp(-(LUCK**2) / 2)
    return by_luck.prod(axis=1) @ density / density.sum()


def losses_db(result, mounts):
    radio = Propagation(result.site, result.settings)
    return radio.loss_matrix(radio.targets([link.area for link in result.areas]), mounts, 500)


def test_an_areas_chance_counts_every_station_in_range_and_rises_with_each(office):
    places = [(2, 3, 2.7), (19, 3, 6.2), (10, 3, 2.7), (10, 3, 6.2)]
    devices, shares = [Device(f"S{place}", None, each) for place, each in enumerate(places)], []
    for count in (2, 3, 4):
        result = evaluate(
            replace(office, devices=tuple(devices[:count])), Settings(sensors_per_m2=0.1, installation_loss_db=25)
        )
        failing = chance_of_failing(failing_by_luck(15 + losses_db(result, [each.mount for each in result.stations])))
        assert [1 - link.connect_probability for link in result.areas] == pytest.approx(failing, rel=0.03, abs=2e-6)
        assert result.expected_unconnected == pytest.approx(failing @ [each.sensors for each in result.areas], rel=0.03)
        assert result.turned_down_share < result.connected_share
        shares.append(result.connected_share)
    assert shares[0] < shares[1] < shares[2] < 1
    assert any(each.figure.endswith("of sensors should connect") for each in findings(result))


def test_a_station_that_a_rule_forbids_adds_no_chance(office):
    below, above = Device("A", None, (10, 3, 2.7)), Device("B", None, (10, 3, 6.2))
    alone, both = (
        evaluate(replace(office, devices=some), Settings(max_floors_crossed=0)) for some in ((below,), (below, above))
    )
    assert both.areas[0].connect_probability == alone.areas[0].connect_probability


def cells(chance):
    """Six rooms in a row, whose ceilings are so small that each holds one station, in its middle."""
    model, storey = one_storey()
    left = 0.0
    for place in range(6):
        model.room(storey, str(place), "Office", box(left, 0, left + 1.3, 1.3), height_m=2.6)
        left += chance.uniform(3, 9)
        model.wall(storey, (left - 1, -40), (left - 1, 40), chance.choice([CONCRETE, CONCRETE, PARTITION]), 3)
    return building_of(model)


@pytest.mark.parametrize("seed", range(10))
def test_bound_brute_force_and_plan_are_in_order(seed):
    chance = random.Random(seed)
    zones = [{"rooms": ["1"], "redundancy": 2}, {"rooms": ["4", "5"], "fade_margin_db": 25, "sensors_per_room": 9}]
    wanted, zones = chance.choice([0.99, 0.999, 0.9995, 0.9999]), zones[: seed % 3]
    result = plan(cells(chance), Settings(reliability=wanted, zones=zones))
    grid = Problem.of(result.site, result.settings).ceiling.grid()
    points = [*grid, *(each.mount for each in result.stations)]
    loss_db = losses_db(result, points)
    by_luck, sensors = failing_by_luck(loss_db), np.array([1, 1, 1, 1, *[9 if len(zones) == 2 else 1] * 2])
    budget_db, need = np.where(sensors == 9, 69, 84), np.array([1, 2 if zones else 1, 1, 1, 1, 1])

    def is_enough(chosen, slack):
        is_apart = len({points[each].host for each in chosen}) == len(chosen)
        is_covered = ((loss_db[:, chosen] <= budget_db[:, None]).sum(axis=1) >= need).all()
        failing = chance_of_failing(by_luck[:, chosen]) @ sensors / sensors.sum()
        return is_apart and is_covered and failing <= (1 - wanted) * slack

    every = range(len(points))
    fewest = next(
        k for k in range(1, 7) if any(is_enough(list(each), 1.0) for each in itertools.combinations(every, k))
    )
    assert is_enough(list(every[len(grid) :]), 1.03)
    assert result.fewest_stations_bound <= fewest <= len(result.stations) <= result.fewest_stations_bound + 1
    assert (result.covered, result.meets_rules, result.connected_share >= wanted) == (True, True, True)


def test_every_number_from_the_fewest_on_keeps_the_promise_and_one_less_says_what_it_takes(office):
    settings = Settings(reliability=0.9999, scatter_db=10, max_sensors_per_station=3)
    fewest = len(plan(office, settings).stations)
    assert fewest > len(plan(office).stations)
    less, *enough = sweep(office, settings, range(fewest - 1, fewest + 2))
    assert [each.meets_rules and each.covered for each in enough] == [True, True]
    assert f"Meeting the rules takes {fewest} stations" in less.rules[0].message


def test_a_promise_that_no_plan_can_keep_says_so_and_adds_nothing(office):
    settings = Settings(mount_rooms=["001"], mount_spacing_m=50, fade_margin_db=0, scatter_db=20)
    result = plan(office, replace(settings, reliability=0.9999))
    assert "More stations would not cure it" in result.rules[0].message
    assert len(result.stations) == len(plan(office, settings).stations)


def test_a_later_zone_overrides_an_earlier_one_and_the_rest_is_as_before(office):
    zones = [{"storeys": ["Level 1"], "fade_margin_db": 20, "redundancy": 2}, {"rooms": ["103"], "redundancy": 1}]
    zones += [
        {"rooms": ["00?"], "storeys": ["Level 0"], "sensors_per_room": 4},
        {"rooms": ["001"], "min_signal_dbm": -72},
    ]
    result = plan(office, Settings(zones=zones))
    by_room = {link.area.host.room.number: link for link in result.areas}
    budgets_db = {number: link.max_path_loss_db for number, link in by_room.items()}
    assert budgets_db == {"001": 66, "002": 84, "003": 84, "101": 74, "102": 74, "103": 74}
    assert (result.covered, result.meets_rules, sum(each.sensors for each in result.stations)) == (True, True, 15)
    in_reach = (losses_db(result, [each.mount for each in result.stations]) <= 74).sum(axis=1)
    assert all(
        count >= 2 for count, link in zip(in_reach, result.areas, strict=True) if link.name[-3:] in ("101", "102")
    )
    assert len(result.stations) < len(
        plan(office, Settings(redundancy=2, fade_margin_db=20, min_signal_dbm=-72)).stations
    )


def test_a_zone_that_matches_nothing_or_says_nothing_is_reported(office):
    warnings = plan(office, Settings(zones=[{"rooms": ["001", "Lab*"], "redundancy": 2}])).warnings
    assert [each[:26] for each in warnings if "zone" in each] == ["'Lab*' in zone 1 matches n"]
    for values, words in [({"zones": [{"redundancy": 2}]}, "names no place"), ({"reliability": 99.5}, "Write 0.995")]:
        with pytest.raises(InputError, match=words):
            Settings(**values)
