import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.cluster import hierarchy

from bim_bspo.ecpc.clustering import clusters, merge_order
from bim_bspo.ecpc.expansion import equivalence_factor, expansion_factor, line_search
from bim_bspo.ecpc.guarantee import approximation_ratio_bound
from bim_bspo.ecpc.location import locate_by_cone_program, locate_by_newton
from bim_bspo.ecpc.path_loss import FloorModel
from bim_bspo.ecpc.power import control_power
from bim_bspo.ecpc.projection import contract, projection_distances

MODEL = FloorModel(exponent=4, reference_loss_db=40, first_floor_loss_db=12.9, extra_floor_loss_db=5.8)
FLOORS_BETWEEN = np.array([[0, 1], [1, 0]])


def test_equation_2_floor_attenuation():
    assert MODEL.floor_loss_db([0, 1, 2, 4]) == pytest.approx([0, 12.9, 18.7, 30.3])


def test_equation_3_agrees_with_its_linear_form():
    h1, big_lambda = 1e4 * 10 ** ((12.9 - 5.8) / 10), 10**0.58
    assert MODEL.loss_db(10, 0) == pytest.approx(80)
    assert 10 ** (MODEL.loss_db(10, 2) / 10) == pytest.approx(h1 * big_lambda**2 * 10**4)


def test_an_equivalent_distance_loses_what_the_floors_do():
    stretched_m = 10 * math.sqrt(equivalence_factor(MODEL, np.array(2)))
    assert MODEL.loss_db(stretched_m, 0) == pytest.approx(MODEL.loss_db(10, 2))


@given(st.lists(st.tuples(st.integers(1, 9), st.integers(-3, 8)), min_size=1, max_size=40))
def test_line_search_finds_the_weighted_median_among_repeated_breakpoints(terms):
    a, breakpoints = np.array(terms, dtype=float).T
    order = np.argsort(breakpoints)
    median = breakpoints[order][np.searchsorted(np.cumsum(a[order]), a.sum() / 2)]
    assert line_search(a, -a * breakpoints) == max(median, 0)


def test_theta_of_two_stacked_areas_makes_their_distance_exact():
    theta = expansion_factor(np.array([[0.0, 0, 0], [0, 0, 3]]), np.array([0, 1]), FLOORS_BETWEEN, MODEL)
    assert theta == pytest.approx(10 ** (12.9 / 40))


def test_theta_plays_no_part_on_one_floor():
    assert expansion_factor(np.array([[0.0, 0, 0], [5, 0, 0]]), np.array([0, 0]), FLOORS_BETWEEN, MODEL) == 1


@pytest.mark.parametrize(("linkage", "expected"), [("umd", [(0, 1), (2, 3)]), ("uad", [(0, 1, 2), (3,)])])
def test_the_linkages_differ_as_defined(linkage, expected):
    # The third point is 3 on average and 4 at most from the first two, and 3.5 from the last.
    points = np.array([[x, 0, 0] for x in (0, 1.9, 4, 7.5)])
    assert clusters(merge_order(points, linkage), 2) == expected


@pytest.mark.parametrize("exponent", [1.3, 2, 3, 3.7, 4, 6])
@pytest.mark.parametrize("size", [1, 2, 3, 25])
def test_newton_equals_the_cone_program(exponent, size):
    points = np.random.default_rng(size).uniform(0, 60, (size, 3)) + 2.6e6
    by_cone, by_newton = locate_by_cone_program(points, exponent), locate_by_newton(points, exponent)
    assert by_newton == pytest.approx(by_cone, abs=0.02)
    power = [(np.linalg.norm(points - each, axis=1) ** exponent).sum() for each in (by_cone, by_newton)]
    assert power[1] == pytest.approx(power[0], rel=1e-6)


def test_projection_prefers_a_near_ceiling_on_the_next_floor_to_a_far_one_on_its_own():
    station = contract(np.array([0.0, 0.0, 2.0]), theta=2.0)
    assert projection_distances(station, np.array([5.0, 0.0]), np.array([0.0, 3.0]), 2.0).tolist() == [5.39, 4.0]


def test_power_control_takes_the_best_station():
    station, power_w = control_power(np.array([[90.0, 80.0], [70.0, 100.0]]), -90)
    assert station.tolist() == [1, 0]
    assert power_w == pytest.approx([1e-4, 1e-5])


def test_theorem_4():
    centres, size_m = np.array([[0.0, 0, 0], [4, 0, 3]]), np.array([10.0, 5, 6])
    assert approximation_ratio_bound(centres, np.array([0, 1]), size_m, 2) == pytest.approx(1 + (161 / 5) ** 2 / 2)
    assert approximation_ratio_bound(centres, np.array([0, 0]), size_m, 2) == 1


@pytest.mark.parametrize(("linkage", "method"), [("umd", "complete"), ("uad", "average")])
@pytest.mark.parametrize("on_a_grid", [False, True])
def test_the_merges_are_those_of_scipy(linkage, method, on_a_grid):
    points = np.random.default_rng(0).uniform(0, 9, (80, 3)).round(0 if on_a_grid else 9)
    assert merge_order(points, linkage).tolist() == hierarchy.linkage(points, method)[:, :2].tolist()
