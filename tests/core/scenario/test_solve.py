import itertools
import json

import numpy as np
import pytest
from make_samples import scenario as random_scenario
from scipy.optimize import minimize

from bim_bspo import Settings
from bim_bspo.adapters.inputs.scenario import parse_scenario
from bim_bspo.scenario import refine
from bim_bspo.scenario.kernels import box_links
from bim_bspo.scenario.solve import solve


def solved(content, **options):
    settings = Settings(**options)
    return solve(parse_scenario(content, settings), settings)


def with_areas(*areas, stations=1, **radio):
    content = random_scenario(1, stations, floors=3)
    content["radio"] |= radio
    content["areas"] = [
        dict(zip(("x", "y", "floor", "length_m", "width_m", "sensor_height_m"), each, strict=True)) for each in areas
    ]
    return content


def brute_force_w(scenario):
    """Two stations: every split of the areas, each part at its best point by a general minimiser."""

    def best_w(members):
        def power_w(xy, floor):
            return np.log(scenario.power_w(np.array([[*xy, floor]]))[list(members)].sum())

        start = scenario.centre[list(members)].mean(axis=0)
        options = {"xatol": 1e-4, "fatol": 1e-9}
        return min(
            np.exp(minimize(power_w, start, (floor,), "Nelder-Mead", options=options).fun)
            for floor in range(scenario.floors)
        )

    every = range(len(scenario.floor))
    parts = (part for size in range(1, len(every) // 2 + 1) for part in itertools.combinations(every, size))
    return min(best_w(part) + best_w(set(every) - set(part)) for part in parts)


def test_equation_1_by_hand():
    scenario = parse_scenario(with_areas((10, 10, 2, 4, 6, 1)), Settings())
    stations = np.array([[11.0, 9, 1], [10, 10, 0], [10, 10, 2]])
    assert scenario.distance_m(stations)[0] == pytest.approx(np.sqrt([9 + 16 + 4, 4 + 9 + 1, 4 + 9 + 25]))
    assert scenario.power_w(stations)[0, :2] == pytest.approx([1e-8 * 29**2, 1e-8 * 14**2 * 10**1.29])


@pytest.mark.parametrize("seed", range(4))
def test_bound_optimum_plan_and_ecpc_are_in_order(seed):
    content = random_scenario(5, 2, floors=2, seed=seed)
    optimum_w = brute_force_w(parse_scenario(content, Settings()))
    for method in ("refined", "exact"):
        solution = solved(content, method=method)
        assert solution.lower_bound_w <= optimum_w <= solution.total_power_w * (1 + 1e-5)
        assert solution.total_power_w <= min(solution.ecpc_power_w, optimum_w * 1.001)
    assert solution.gap <= 0.001


@pytest.mark.parametrize("seed", range(3))
def test_the_bound_for_large_scenarios_is_valid_and_useful(seed, monkeypatch):
    content = random_scenario(20, 4, floors=2, seed=seed)
    optimum_w = solved(content, method="exact").total_power_w
    monkeypatch.setattr(refine, "FEW_AREAS", 0)
    assert 0.7 * optimum_w < solved(content).lower_bound_w <= optimum_w


@pytest.mark.parametrize("exponent", [1, 2.5, 4])
def test_a_box_plane_lies_below_the_power_everywhere_in_the_box(exponent):
    content = random_scenario(12, 2, floors=1)
    content["radio"]["path_loss_exponent"] = exponent
    scenario, random = parse_scenario(content, Settings()), np.random.default_rng(0)
    for _ in range(40):
        low, size, share = random.uniform(0, 50, 2), random.uniform(0, 30, 2), random.random(2)
        *_, cost_w = box_links(scenario.demand, np.array([[*low, *(low + size)]]), np.array([0]), np.full(12, 1e9), 4)
        plane_w = cost_w.reshape(12, 4) @ np.outer([1 - share[1], share[1]], [1 - share[0], share[0]]).ravel()
        assert (plane_w <= scenario.power_w(np.array([[*(low + share * size), 0]]))[:, 0] * (1 + 1e-9)).all()


def test_refined_reports_the_cost_that_the_cone_program_gives_ecpc():
    content = random_scenario(15, 4, floors=3)
    by_ecpc = solved(content, method="ecpc")
    assert solved(content).ecpc_power_w == pytest.approx(by_ecpc.total_power_w, rel=1e-3)
    assert by_ecpc.lower_bound_w is None


@pytest.mark.parametrize("method", ["ecpc", "refined", "exact"])
def test_more_stations_than_areas(method):
    solution = solved(with_areas((10, 10, 1, 2, 2, 1), (50, 30, 3, 2, 2, 1), stations=3), method=method)
    assert len(solution.stations) == 3
    assert solution.total_power_w == pytest.approx(2 * 1e-8 * 6**2)
    assert solution.warnings == ("1 of the 3 stations serve no area.",)


def test_coverage_comes_before_power():
    # Six areas pull the cheapest station to x = 24.2, from where the seventh needs over 7 dBm.
    areas = [(10, 10, 1, 0, 0, 1)] * 6 + [(50, 10, 1, 0, 0, 1)]
    free, capped = solved(with_areas(*areas)), solved(with_areas(*areas, max_transmit_dbm=4))
    assert free.power_w.max() > capped.scenario.cap_w >= capped.power_w.max()
    assert capped.stations[0, 0] == pytest.approx(50 - np.sqrt(np.sqrt(10**5.4) - 4), abs=0.01)
    assert free.total_power_w < capped.lower_bound_w <= capped.total_power_w


def test_the_time_limit_returns_a_plan_and_its_gap():
    solution = solved(random_scenario(), method="exact", time_limit_s=0.001)
    assert 0 < solution.lower_bound_w < solution.total_power_w <= solution.ecpc_power_w
    assert "time limit" in solution.warnings[0]


def test_reference_optima(shared):
    for line in (shared / "paper" / "areas10_stations3.jsonl").read_text().splitlines()[::5]:
        record = json.loads(line)
        solution = solved(record)
        assert solution.lower_bound_w <= record["best_known_w"] == pytest.approx(solution.total_power_w, rel=1e-3)
