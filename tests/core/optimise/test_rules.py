"""Backups, capacities and crowding, against brute force that shares no code with the optimiser."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from bim_bspo.optimise import ruled, select
from bim_bspo.optimise.assignment import best_assignment
from bim_bspo.optimise.cover import minimum_cover
from bim_bspo.optimise.effort import Effort
from bim_bspo.optimise.matrix import CostMatrix, Rules, lines_of
from bim_bspo.optimise.select import prove_sites, search_sites

QUICK = Effort(work=3e6, most_work=3e7)
KINDS = {
    "backups": {"need": 2},
    "unit loads": {"capacity": 3},
    "unequal loads": {"capacity": 5, "most_load": 3},
    "all": {"need": 2, "capacity": 4, "most_load": 2, "crowded": True},
}


class Case:
    def __init__(self, seed, need=1, capacity=math.inf, most_load=1, crowded=False, rows=7, sites=8, reach=0.75):
        random = np.random.default_rng(seed)
        apart = np.linalg.norm(random.random((rows, 1, 2)) - random.random((sites, 2)), axis=2)
        in_reach = apart <= np.maximum(reach, np.sort(apart)[:, need : need + 1])
        self.cost = np.where(in_reach, apart**3, np.inf)
        self.load, self.need, self.capacity = random.integers(1, most_load + 1, rows), need, capacity
        self.pairs = [(0, 1), (2, 3)] if crowded else []
        first, second = np.array([*self.pairs, *(pair[::-1] for pair in self.pairs)], dtype=int).reshape(-1, 2).T
        rules = Rules(np.full(rows, need), self.load.astype(float), float(capacity), lines_of(first, second, sites))
        self.matrix = replace(CostMatrix.from_dense(self.cost), rules=rules)

    def true_cost(self, sites):
        """By trying every assignment. Infinite if the sites break a rule."""
        cost = self.cost[:, list(sites)]
        if np.isfinite(cost).sum(axis=1).min() < self.need or any(set(pair) <= set(sites) for pair in self.pairs):
            return math.inf
        choices = np.indices([len(sites)] * len(cost)).reshape(len(cost), -1).T
        loads = np.stack([(choices == slot) @ self.load for slot in range(len(sites))])
        return cost[np.arange(len(cost)), choices[loads.max(axis=0) <= self.capacity]].sum(axis=1).min(initial=math.inf)

    def optimum(self, count, fixed=()):
        plans = itertools.combinations(range(self.cost.shape[1]), count)
        return min(self.true_cost(sites) for sites in plans if set(fixed) <= set(sites))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(8))
def test_bound_optimum_and_plan_are_in_order(kind, seed):
    case, fixed = Case(seed, **KINDS[kind]), [4] if seed % 2 else []
    fewest = next((count for count in range(1, 5) if case.optimum(count, fixed) < math.inf), None)
    cover = minimum_cover(case.matrix, QUICK, fixed)
    if fewest is None:
        assert len(cover.sites) > 4 or not ruled.rank(case.matrix, cover.sites).is_feasible
        return
    assert cover.lower_bound <= fewest <= len(cover.sites) <= fewest + 1
    assert ruled.rank(case.matrix, cover.sites).is_feasible
    count = len(cover.sites)
    sites = search_sites(case.matrix, count, QUICK, fixed=fixed, starts=[cover.sites])
    found, optimum = prove_sites(case.matrix, sites, QUICK, fixed=fixed), case.optimum(count, fixed)
    assert set(fixed) <= set(found.sites)
    assert found.lower_bound * (1 - 1e-9) <= optimum <= case.true_cost(found.sites) <= found.cost * (1 + 1e-9)
    assert case.true_cost(found.sites) <= 1.1 * optimum


@pytest.mark.parametrize("most_load", [1, 3])
@pytest.mark.parametrize("seed", range(10))
def test_the_assignment_is_the_cheapest_that_fits(seed, most_load):
    case = Case(seed, capacity=2 * most_load, most_load=most_load, sites=4, reach=2)
    service = best_assignment(case.matrix, Effort())
    assert service.load.max() <= case.capacity
    assert service.cost.sum() == pytest.approx(case.true_cost(range(4)))


def test_a_large_plan_keeps_the_rules():
    case = Case(0, need=2, capacity=8, rows=200, sites=300, reach=0.25)
    cover = minimum_cover(case.matrix, QUICK)
    sites = search_sites(case.matrix, len(cover.sites) + 3, QUICK, starts=[cover.sites])
    assert 25 <= cover.lower_bound <= len(cover.sites) <= cover.lower_bound + 3
    assert np.isfinite(case.cost[:, sites]).sum(axis=1).min() >= 2
    service = best_assignment(case.matrix.only(np.isin(np.arange(300), sites)), Effort())
    assert np.bincount(service.slot).max() <= 8


@pytest.mark.parametrize("spare", [0, 1, 2])
@pytest.mark.parametrize("seed", range(3))
def test_parts_that_share_no_row_are_bounded_apart(seed, spare, monkeypatch):
    cost = np.full((14, 10), np.inf)
    cost[:7, :5], cost[7:, 5:] = (Case(seed + 9 * part, sites=5, reach=0.5).cost for part in range(2))
    matrix = CostMatrix.from_dense(cost)
    count = len(minimum_cover(matrix, QUICK).sites) + spare
    monkeypatch.setattr(select, "MOST_TOGETHER", 0)
    found = prove_sites(matrix, search_sites(matrix, count, QUICK), QUICK)
    optimum = min(cost[:, sites].min(axis=1).sum() for sites in itertools.combinations(range(10), count))
    assert 0.99 * optimum <= found.lower_bound <= optimum * (1 + 1e-9) <= found.cost * (1 + 2e-9)
