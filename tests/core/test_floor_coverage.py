from dataclasses import replace

import pytest
from builder import CONCRETE
from shapely import box
from support import building_of, one_storey

from bim_bspo import Settings, evaluate, plan
from bim_bspo.adapters.outputs.findings import findings
from bim_bspo.model.building import Device
from bim_bspo.placement.links import TracedLinks
from bim_bspo.placement.problem import Problem
from bim_bspo.site.build import build_site

SETTINGS = Settings(class_loss_db={"concrete": 60})


@pytest.fixture(scope="module")
def hall_with_a_vault():
    """The vault is no space of its own, and lies between the points by which the hall is judged."""
    model, storey = one_storey()
    model.room(storey, "1", "Hall", box(0, 0, 7.9, 7.9))
    corners = [(1, 1), (3, 1), (3, 3), (1, 3), (1, 1)]
    for place in range(4):
        model.wall(storey, corners[place], corners[place + 1], CONCRETE, 3)
    model.ceiling(storey, box(0, 0, 7.9, 7.9), 2.7)
    return building_of(model)


def test_a_pocket_between_the_probes_gets_a_station(hall_with_a_vault):
    result = plan(hall_with_a_vault, SETTINGS)
    assert [1 < each.x < 3 and 1 < each.y < 3 for each in result.stations].count(True) == 1
    assert (len(result.stations), result.fewest_stations_bound, result.covered) == (2, 2, True)
    assert result.covered_floor_share >= 0.995


@pytest.mark.parametrize("is_given", [True, False])
def test_a_pocket_that_remains_is_said(hall_with_a_vault, is_given):
    if is_given:
        result = evaluate(replace(hall_with_a_vault, devices=(Device("A", None, (6, 3, 2.7)),)), SETTINGS)
    else:
        result = plan(hall_with_a_vault, replace(SETTINGS, stations=1))
        assert result.fewest_stations == 2
    assert all(area.covered for area in result.areas)
    assert not result.covered
    assert result.pockets[0].area_m2 == pytest.approx(4, abs=1)
    assert result.covered_floor_share == pytest.approx(1 - 4 / 64, abs=0.02)
    assert any("m² of floor not covered" in each.figure for each in findings(result))


def test_the_floor_is_judged_alike_whatever_plans_came_before(hall_with_a_vault):
    site = build_site(hall_with_a_vault, SETTINGS)
    problem = Problem.of(site, SETTINGS)
    vault, near, far = (site.mount_at((x, y, 2.7)) for x, y in ((2, 2), (6, 3), (6, 6)))
    plans, links = ([near, vault], [vault], [far, near], [vault, far], [near]), TracedLinks(problem)
    in_turn = [links.floor_cover(each).share for each in plans]
    assert in_turn == [TracedLinks(problem).floor_cover(each).share for each in plans]
    assert in_turn == pytest.approx([1, 4 / 64, 60 / 64, 1, 60 / 64], abs=0.02)


@pytest.mark.parametrize(
    ("options", "channels"),
    [({}, [15, 20, 25, 11]), ({"one_channel": True}, [15] * 4), ({"radio": "ble"}, [37, 38, 39, 37])],
)
def test_shared_channels_do_not_conflict(hall_with_a_vault, options, channels):
    result = plan(hall_with_a_vault, Settings(stations=4, **options))
    assert ([station.channel for station in result.stations], result.channel_conflicts) == (channels, ())
