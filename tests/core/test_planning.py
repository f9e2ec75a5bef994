import itertools
import math
from dataclasses import replace

import pytest
import shapely
from builder import CONCRETE
from shapely import box
from support import building_of, one_storey, small_office

from bim_bspo import InputError, Settings, evaluate, plan, sweep
from bim_bspo.model.building import Device
from bim_bspo.optimise.effort import Effort
from bim_bspo.placement import candidates, drafting
from bim_bspo.placement.candidates import Candidates
from bim_bspo.placement.links import TracedLinks
from bim_bspo.placement.problem import Problem
from bim_bspo.placement.scoring import Scoring
from bim_bspo.radio.propagation import Propagation
from bim_bspo.site.areas import cut

METHODS = ["ecpc", "refined", "exact"]


def hall(outline):
    model, storey = one_storey()
    model.room(storey, "1", "Hall", outline, height_m=3)
    return building_of(model)


def test_a_rectangle_is_at_the_distance_of_equation_1():
    result = evaluate(replace(hall(box(0, 0, 6, 4)), devices=(Device("A", None, (4.0, 1.0, 3.0)),)))
    distance_m = math.sqrt((1 + 3) ** 2 + (1 + 2) ** 2 + (3 - 1.2) ** 2)
    assert result.areas[0].path_loss_db == pytest.approx(40.198 + 30 * math.log10(distance_m), abs=1e-3)
    assert result.total_power_w == pytest.approx(10 ** ((result.areas[0].path_loss_db - 90) / 10) / 1000)


def test_an_l_shape_is_as_far_as_its_own_farthest_point_and_not_its_box():
    result = evaluate(replace(hall(box(0, 0, 7, 2) | box(0, 0, 2, 7)), devices=(Device("A", None, (1.0, 1.0, 3.0)),)))
    assert result.areas[0].path.distance_m == pytest.approx(math.hypot(6, 1, 1.8))


def test_an_area_loses_what_its_worst_point_does():
    model, storey = one_storey()
    model.room(storey, "1", "Hall", box(0, 0, 7, 7), height_m=3)
    model.wall(storey, (5, 7), (7, 5), CONCRETE, 3)
    link = evaluate(replace(building_of(model), devices=(Device("A", None, (4.5, 4.5, 3.0)),))).areas[0]
    assert link.path.source == pytest.approx((6.8, 6.8, 1.2))
    assert [each.material_class for each in link.path.crossings] == ["concrete"]


def test_a_turned_corridor_is_cut_evenly_and_wholly():
    pieces = cut(shapely.affinity.rotate(box(0, 0, 30, 2), 31), 8)
    assert [piece.area for piece in pieces] == pytest.approx([15] * 4)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("propagation", ["floors", "walls", "paths"])
def test_cost_is_the_same_in_any_unit_and_at_any_origin(method, propagation):
    settings = Settings(stations=2, method=method, propagation=propagation)
    variants = [
        {"unit": "mm"},
        {"unit": "ft", "schema": "IFC2X3"},
        {"unit": "cm", "site_origin_m": (2.6e6, 1.2e6, 430.0)},
    ]
    expected_w = plan(building_of(small_office()), settings).total_power_w
    for variant in variants:
        assert plan(building_of(small_office(**variant)), settings).total_power_w == pytest.approx(expected_w, rel=1e-5)
    turned = building_of(small_office(site_direction=(0.8, 0.6)))
    assert plan(turned, settings).total_power_w == pytest.approx(expected_w, rel=1e-3)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("count", [1, 5])
def test_one_room_takes_any_number_of_stations_apart(method, count):
    result = plan(hall(box(0, 0, 6, 4)), Settings(stations=count, method=method))
    assert len(result.stations) == count
    assert result.areas[0].path.distance_m == pytest.approx(math.hypot(3, 2, 1.8), abs=0.01)
    assert all(math.dist(a.position, b.position) >= 1 for a, b in itertools.combinations(result.stations, 2))


def test_a_full_or_unfit_ceiling_names_the_setting():
    with pytest.raises(InputError, match="station_separation_m"):
        plan(hall(box(0, 0, 2, 2)), Settings(stations=9))
    with pytest.raises(InputError, match=r"ceiling too high.*max_mounting_height_m"):
        plan(hall(box(0, 0, 6, 4)), Settings(max_mounting_height_m=2.5))


@pytest.mark.parametrize(
    ("options", "key"), [({"max_areas": 3}, "max_areas"), ({"max_mount_points": 5}, "max_mount_points")]
)
def test_limits_name_the_setting_that_lifts_them(office, options, key):
    with pytest.raises(InputError, match=key):
        plan(office, Settings(**options))


@pytest.mark.parametrize("propagation", ["floors", "walls", "paths"])
def test_bound_grid_optimum_plan_and_ecpc_are_in_order(office, propagation):
    result = plan(office, Settings(stations=2, propagation=propagation))
    problem, radio = Problem.of(result.site, result.settings), Propagation(result.site, result.settings)
    mounts = [*problem.ceiling.grid(), *(each.mount for each in result.stations)]
    power_w = result.budget.required_power_w(radio.loss_matrix(radio.targets(problem.areas), mounts, 500))
    optimum_w = min(power_w[:, pair].min(axis=1).sum() for pair in itertools.combinations(range(power_w.shape[1]), 2))
    assert result.lower_bound_w <= optimum_w * (1 + 1e-9)
    assert optimum_w * (1 - 1e-9) <= result.total_power_w <= result.ecpc_power_w
    assert (result.bound_scope, result.gap < 0.001) == ("candidates", True)
    by_ecpc = plan(office, Settings(stations=2, propagation=propagation, method="ecpc"))
    assert result.ecpc_power_w == pytest.approx(by_ecpc.total_power_w, rel=1e-3)
    assert (by_ecpc.lower_bound_w, by_ecpc.bound_scope) == (None, None)


def test_the_default_count_is_the_fewest_that_cover(sample):
    result = plan(sample)
    assert result.covered
    assert result.fewest_stations_bound == len(result.stations)
    fewer = plan(sample, Settings(stations=len(result.stations) - 1))
    assert not fewer.covered
    assert fewer.lower_bound_w <= fewer.total_power_w <= min(fewer.ecpc_power_w, fewer.lower_bound_w * 1.01)
    for station in result.stations:
        assert any(
            patch.footprint.distance(shapely.Point(station.mount.position[:2])) < 1e-4
            for patch in station.mount.host.permitted
        )


def test_ecpc_takes_the_fewest_with_which_it_covers(office):
    settings = Settings(method="ecpc", fade_margin_db=35)
    result = plan(office, settings)
    assert result.covered
    assert not any(plan(office, replace(settings, stations=count)).covered for count in range(1, len(result.stations)))


def test_an_unreachable_room_is_reported_and_adds_no_station():
    model = small_office()
    model.room(model.storeys[0], "9", "Far stair", box(3000, 0, 3004, 4))
    result = plan(building_of(model))
    assert len(result.stations) == len(plan(building_of(small_office())).stations)
    assert [area.name for area in result.areas if not area.covered] == ["Far stair 9"]
    assert any("No permitted mount point reaches Far stair 9" in warning for warning in result.warnings)
    assert result.lower_bound_w <= result.total_power_w <= result.lower_bound_w * 1.01


def test_the_battery_objective_spends_no_more_current_and_bounds_it(sample):
    by_power, by_battery = (plan(sample, Settings(stations=7, objective=each)) for each in ("power", "battery"))
    assert by_battery.lower_bound_ua <= by_battery.total_current_ua < by_power.total_current_ua
    assert by_battery.lower_bound_w is None
    assert by_battery.covered


def test_a_sweep_traces_the_grid_once_and_agrees_with_single_plans(office, monkeypatch):
    grids, links = [], Propagation.links
    problem_grid = [mount.position for mount in Problem.of(plan(office).site, Settings()).ceiling.grid()[:9]]

    def counting(self, targets, mounts, most_db):
        grids.extend([1] * (problem_grid == [mount.position for mount in mounts[:9]]))
        return links(self, targets, mounts, most_db)

    monkeypatch.setattr(Propagation, "links", counting)
    plans = sweep(office, counts=[3, 4, 2])
    assert len(grids) == 1
    assert [len(each.stations) for each in plans] == [2, 3, 4]
    assert plans[0].total_power_w == plan(office, Settings(stations=2)).total_power_w


def test_a_grid_with_too_many_links_is_thinned(office, monkeypatch):
    problem = Problem.of(plan(office).site, Settings(propagation="floors"))
    scoring = Scoring.of(problem, TracedLinks(problem), Effort())
    whole = len(Candidates.on_the_grid(scoring, []).mounts)
    monkeypatch.setattr(candidates, "MOST_LINKS", 100)
    assert 1 < len(Candidates.on_the_grid(scoring, []).mounts) < whole / 2


@pytest.mark.parametrize("method", METHODS)
def test_a_pin_stays_and_the_rest_go_around_it(office, method):
    result = plan(office, Settings(stations=2, method=method, pins=[{"x": 2, "y": 2, "storey": "Level 1", "id": "AP"}]))
    pinned, free = result.stations
    assert (pinned.id, pinned.position, pinned.pinned, pinned.room) == (
        "AP",
        pytest.approx((2, 2, 6.2)),
        True,
        "Office 101",
    )
    assert not free.pinned
    assert free.storey == "Level 0" or free.x > 10


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"pins": [{"x": 2000, "y": 2000, "z": 2700}]}, "check the unit"),
        ({"pins": [{"x": 2, "y": 2, "storey": "Level 9"}]}, "Level 9"),
        ({"pins": [{"x": -2, "y": 2, "storey": "Level 1"}]}, "in no room"),
        ({"pins": [{"x": 2, "y": 2, "z": 2.7}, {"x": 8, "y": 2, "z": 2.7}], "stations": 1}, "more than the 1"),
        ({"pinned_ids": ["BS-07"]}, "no earlier plan"),
    ],
)
def test_bad_pins_are_refused(office, options, message):
    with pytest.raises(InputError, match=message):
        plan(office, Settings(**options))


def test_planning_again_keeps_an_earlier_plan_that_is_better(office, monkeypatch):
    good = plan(office, Settings(stations=3))
    monkeypatch.setattr(drafting, "relocate", lambda problem, mounts, *_: mounts)
    monkeypatch.setattr(drafting, "ZOOM_STEPS", ())
    coarse = Settings(stations=3, mount_spacing_m=50)
    assert plan(office, coarse).total_power_w > good.total_power_w * 1.002
    devices = tuple(Device(each.id, each.global_id, each.position) for each in good.stations)
    again = plan(replace(office, devices=devices), coarse)
    assert again.lower_bound_w <= again.total_power_w <= good.total_power_w
