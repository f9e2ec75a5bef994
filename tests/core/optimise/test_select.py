import itertools

import numpy as np
import pytest

from bim_bspo.optimise import highs, select, swap
from bim_bspo.optimise.cover import minimum_cover
from bim_bspo.optimise.effort import Effort
from bim_bspo.optimise.matrix import CostMatrix
from bim_bspo.optimise.relaxation import Relaxation, ascend
from bim_bspo.optimise.select import select_sites
from bim_bspo.optimise.windows import improve_by_windows


def random_costs(seed, decades=9):
    random = np.random.default_rng(seed)
    return 10 ** random.uniform(-12, -12 + decades, (random.integers(3, 25), random.integers(5, 13)))


def totals(cost, count):
    return {sites: cost[:, sites].min(axis=1).sum() for sites in itertools.combinations(range(cost.shape[1]), count)}


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("seed", range(24))
def test_bound_optimum_plan_and_start_are_in_order(seed, exact):
    cost, count, fixed = random_costs(seed, decades=(1, 9)[seed % 2]), 1 + seed % 4, [2] if seed % 3 == 0 else []
    optimum = min(total for sites, total in totals(cost, count).items() if set(fixed) <= set(sites))
    found = select_sites(CostMatrix.from_dense(cost), count, Effort(exact), fixed=fixed)
    assert len(set(found.sites)) == count
    assert set(fixed) <= set(found.sites)
    assert found.cost == pytest.approx(cost[:, found.sites].min(axis=1).sum(), rel=1e-12)
    assert found.lower_bound <= optimum * (1 + 1e-9)
    assert found.cost <= found.lower_bound * 1.001


@pytest.mark.parametrize("seed", range(24))
def test_branching_alone_reaches_the_optimum_from_a_poor_plan(seed, monkeypatch):
    cost = random_costs(seed, decades=1)
    cost[np.random.default_rng(seed).random(cost.shape) < 0.2] = np.inf
    cost[:, 0] = 1e-10
    monkeypatch.setattr(select, "best_by_swaps", lambda *_: np.arange(3))
    found = select_sites(CostMatrix.from_dense(cost), 3, Effort(), zone=np.arange(cost.shape[1]) % 3)
    assert found.lower_bound <= min(totals(cost, 3).values()) * (1 + 1e-9)
    assert found.cost <= found.lower_bound * 1.001


@pytest.mark.parametrize("seed", range(12))
def test_a_site_bound_holds_for_every_plan_that_uses_the_site(seed):
    cost = random_costs(seed, decades=2)
    every, matrix = totals(cost, 3), CostMatrix.from_dense(cost)
    start = Relaxation.start(matrix.row_costs(np.arange(3)), matrix.site_count, 3)
    bound_if_open = ascend(matrix, 3, start, max(every.values()), 20, Effort()).bound_if_open
    for site, bound in enumerate(bound_if_open):
        assert 0 < bound <= min(total for sites, total in every.items() if site in sites)


@pytest.mark.parametrize("seed", range(12))
def test_descent_ends_where_no_swap_helps(seed):
    cost = random_costs(seed)
    sites = set(swap.improve(CostMatrix.from_dense(cost), np.arange(3)).tolist())
    every = totals(cost, 3)
    neighbours = [total for other, total in every.items() if len(sites & set(other)) == 2]
    assert every[tuple(sorted(sites))] <= min(neighbours) * (1 + 1e-7)


@pytest.mark.parametrize("seed", range(6))
def test_highs_gives_the_optimum_whatever_the_scale(seed):
    cost = random_costs(seed, decades=3)
    optimum = min(totals(cost, 2).values())
    sites, bound = highs.cheapest_sites(CostMatrix.from_dense(cost), 2, optimum * 2, Effort(exact=True))
    assert bound <= optimum * (1 + 1e-6)
    assert cost[:, sites].min(axis=1).sum() <= bound * 1.001


@pytest.mark.parametrize("seed", range(20))
def test_minimum_cover_against_brute_force(seed):
    random = np.random.default_rng(seed)
    serves = random.random((70, 12)) < 0.45
    serves[np.arange(70), random.integers(12, size=70)] = True
    cost = np.where(serves, 1.0, np.inf)
    fewest = next(count for count in range(1, 13) if np.isfinite(min(totals(cost, count).values())))
    sites, bound = minimum_cover(CostMatrix.from_dense(cost), Effort())
    assert serves[:, sites].any(axis=1).all()
    assert bound == len(sites) == fewest


def test_an_infeasible_choice_costs_infinity():
    found = select_sites(CostMatrix.from_dense(np.array([[1.0, np.inf], [np.inf, 1.0]])), 1, Effort())
    assert found.cost == np.inf


def test_bad_problems_are_refused():
    with pytest.raises(ValueError, match="cannot choose 3 of 2"):
        select_sites(CostMatrix.from_dense(np.ones((2, 2))), 3, Effort())
    with pytest.raises(ValueError, match="not negative"):
        CostMatrix.from_dense(np.array([[np.nan]]))


def test_windows_improve_a_large_plan_and_keep_it_covering():
    along = np.random.default_rng(0).uniform(0, 300, 600)
    apart = np.abs(along[:, None] - np.arange(300.0))
    matrix = CostMatrix.from_dense(np.where(apart < 5.5, (1 + apart) ** 4, np.inf))
    start = swap.improve(matrix, swap.complete(matrix, minimum_cover(matrix, Effort()).sites, 36))
    found = improve_by_windows(matrix, start, Effort(work=1e7))
    assert len(set(found)) == 36
    assert matrix.total(found) < matrix.total(start) < np.inf


def along_a_line(pieces):
    """Rows and sites on a line of 480 m, with gaps that part it."""
    along, places = np.random.default_rng(0).uniform(0, 479, 900), np.arange(480.0)
    apart = np.abs(along[:, None] - places)
    is_joined = (along * pieces // 480)[:, None] == places * pieces // 480
    return CostMatrix.from_dense(np.where((apart < 5.5) & is_joined, (1 + apart) ** 4, np.inf))


@pytest.mark.parametrize("pieces", [1, 6])
def test_a_large_plan_and_its_bound_do_not_depend_on_the_cores(pieces, monkeypatch):
    matrix, effort, found = along_a_line(pieces), Effort(work=2e6, most_work=2e6), []
    for cores in (1, 5):
        monkeypatch.setattr("os.cpu_count", lambda cores=cores: cores)
        cover = minimum_cover(matrix, effort).sites
        sites = select.search_sites(matrix, len(cover) + 2, effort, starts=[cover])
        sites, cost, bound = select.prove_sites(matrix, sites, effort)
        assert len(set(sites)) == len(cover) + 2
        assert 0.8 * cost < bound <= cost < matrix.total(cover)
        found.append((sites.tolist(), cost, bound))
    assert found[0] == found[1]


@pytest.mark.parametrize("seed", range(12))
def test_a_shortlist_of_sites_leaves_the_bound_valid_and_close(seed, monkeypatch):
    cost = 10 ** np.random.default_rng(seed).uniform(0, 2, (30, 24))
    matrix, optimum = CostMatrix.from_dense(cost), min(totals(cost, 3).values())
    start = Relaxation.start(matrix.row_costs(np.arange(3)), matrix.site_count, 3)
    over_all = ascend(matrix, 3, start, optimum, 40, Effort()).relaxation.bound
    monkeypatch.setattr("bim_bspo.optimise.relaxation.MANY_LINKS", 0)
    assert 0.97 * over_all < ascend(matrix, 3, start, optimum, 40, Effort()).relaxation.bound <= optimum
