"""The search on graphs alone, against brute force. The judge uses NetworkX, and nothing of ours."""

import itertools
import math
from dataclasses import replace

import networkx
import numpy as np
import pytest
from scipy.sparse import csr_array

from bim_bspo.mesh.bound import least_gateways, least_paid, least_stations
from bim_bspo.mesh.chance import routed_trials, share_of
from bim_bspo.mesh.problem import Limits, MeshProblem
from bim_bspo.mesh.search import MeshSearch
from bim_bspo.optimise.cover import minimum_cover
from bim_bspo.optimise.effort import Effort
from bim_bspo.optimise.matrix import CostMatrix


def posed(sites, rows, limits, capacity=math.inf, need=1, free=(), hearing=0.42, covering=0.5):
    """Points in a plane, which hear and cover what is near."""
    apart = np.linalg.norm(rows[:, None] - sites, axis=2)
    matrix = CostMatrix.from_dense(np.where(apart <= covering, apart**2 + 0.01, np.inf))
    need = np.minimum(need, (apart <= covering).sum(axis=1))
    matrix = replace(
        matrix, rules=matrix.all_rules._replace(need=need, load=np.ones(len(rows)), capacity=float(capacity))
    )
    hears = (np.linalg.norm(sites[:, None] - sites, axis=2) <= hearing) & ~np.eye(len(sites), dtype=bool)
    nobody, is_free = np.zeros(len(sites), dtype=bool), np.isin(np.arange(len(sites)), free)
    problem = MeshProblem(matrix, csr_array(hears), limits, nobody, is_free, ~is_free, nobody, nobody.astype(int))
    return problem, apart <= covering


def routed(problem, sites, gateways):
    sites = list(sites)
    graph = networkx.from_numpy_array(problem.hears.toarray()[np.ix_(sites, sites)], nodelist=sites)
    alive = set(gateways) & set(sites)
    return set(networkx.multi_source_dijkstra_path_length(graph, alive, problem.limits.max_hops)) if alive else set()


def is_covered(problem, covers, sites):
    rules = problem.matrix.rules
    if (covers[:, list(sites)].sum(axis=1) < rules.need).any():
        return False
    seats = range(int(min(rules.capacity, len(covers))))
    graph = networkx.Graph(
        (row, (site, seat)) for site in sites for row in np.flatnonzero(covers[:, site]) for seat in seats
    )
    return len(networkx.bipartite.maximum_matching(graph, range(len(covers)))) == 2 * len(covers)


def is_connected(problem, covers, sites, gateways):
    if routed(problem, sites, gateways) != set(sites):
        return False
    backed_up = covers[problem.matrix.rules.need > 1]
    return not len(backed_up) or all(
        backed_up[:, list(routed(problem, set(sites) - {failed}, gateways))].any(axis=1).all() for failed in sites
    )


def brute_force(problem, covers):
    """The fewest gateways, and then the fewest stations that are not free."""
    every = range(problem.matrix.site_count)
    choices = [sites for size in every for sites in itertools.combinations(every, size + 1)]
    choices.sort(key=lambda sites: problem.paid(np.array(sites)))
    for count in range(1, len(every) + 1):
        for sites in choices:
            able = itertools.combinations([site for site in sites if problem.may_be_gateway[site]], count)
            if is_covered(problem, covers, sites) and any(is_connected(problem, covers, sites, each) for each in able):
                return count, problem.paid(np.array(sites))
    return None


def searched(problem):
    cover = minimum_cover(problem.matrix, Effort(work=1e6))
    least = least_paid(problem, cover.lower_bound, Effort())
    search = MeshSearch(problem, Effort())
    return search.merged(search.cheapest(search.fewest(cover.sites, least)), 1), least, cover.lower_bound


@pytest.mark.parametrize("seed", range(24))
def test_bound_brute_force_and_plan_are_in_order(seed):
    chance = np.random.default_rng(seed)
    sites = np.column_stack([np.linspace(0, 1.9, 9) + chance.uniform(-0.1, 0.1, 9), chance.uniform(0, 0.25, 9)])
    rows = sites[chance.integers(0, 9, 10)] + chance.uniform(-0.1, 0.1, (10, 2))
    options = [{}, {"capacity": 3}, {"need": 2, "hearing": 0.55}, {"free": [2, 3, 6]}][seed % 4]
    problem, covers = posed(sites, rows, Limits(int(chance.choice([1, 2, 7])), 32), **options)
    layout, least, least_cover = searched(problem)
    gateways, paid = layout.sites[layout.is_gateway], problem.paid(layout.sites)
    best = brute_force(problem, covers)
    assert best is not None
    assert not layout.faults
    assert is_covered(problem, covers, layout.sites)
    assert is_connected(problem, covers, layout.sites, gateways)
    assert least_gateways(problem, least_cover) <= best[0] <= len(gateways)
    assert max(least, least_stations(problem, best[0], 99, Effort())) <= best[1]
    assert (len(gateways), paid) == best


def test_the_bound_counts_the_routers_that_a_cover_does_not_need():
    """Each site covers the rows two steps either side, and hears only the next site."""
    line = np.column_stack([np.arange(21.0), np.zeros(21)])
    problem, _ = posed(line, line, Limits(15, 32), hearing=1.1, covering=2.1)
    layout, least, _ = searched(problem)
    assert (least, least_stations(problem, 1, 99, Effort()), len(layout.sites)) == (5, 13, 17)


@pytest.mark.parametrize(
    ("limits", "most_gateways"), [(Limits(7, 12), 10), (Limits(30, 200), 1), (Limits(7, 30, 80), 6)]
)
def test_a_large_building_becomes_networks_within_the_limits(limits, most_gateways):
    chance = np.random.default_rng(1)
    sites, rows = chance.uniform(0, 1, (700, 2)) * (12, 3), chance.uniform(0, 1, (300, 2)) * (12, 3)
    problem, covers = posed(sites, rows, limits, capacity=5, hearing=0.75, covering=0.6)
    layout, _, _ = searched(problem)
    assert not layout.faults
    assert len(layout.sites) == len(set(layout.sites)) >= 60
    assert layout.is_gateway.sum() <= most_gateways
    for network in set(layout.network):
        own, is_own = layout.sites[layout.network == network], layout.network_of_row == network
        assert len(own) <= limits.max_stations
        assert len(own) + is_own.sum() <= limits.max_nodes
        assert covers[is_own][:, own].any(axis=1).all()
        assert routed(problem, own, layout.sites[layout.is_gateway]) == set(own)


def test_the_chance_of_a_route_is_that_of_all_its_ways_together():
    """A gateway, two routers that hear it and each other, and a third behind those two."""
    chances = {(0, 1): 0.2, (0, 2): 0.1, (1, 2): 0.3, (1, 3): 0.05, (2, 3): 0.4}
    failing, exact = np.ones((4, 4)), np.zeros(4)
    for (one, other), chance in chances.items():
        failing[one, other] = failing[other, one] = chance
    for holds in itertools.product([False, True], repeat=len(chances)):
        graph = networkx.Graph([(0, 0), *itertools.compress(chances, holds)])
        weight = math.prod(1 - chance if up else chance for chance, up in zip(chances.values(), holds, strict=True))
        exact[list(networkx.node_connected_component(graph, 0))] += weight
    keys, is_gateway = np.array([11, 222, 3333, 44444]), np.arange(4) == 0
    assert share_of(routed_trials(failing, keys, is_gateway, 7)) == pytest.approx(exact, abs=0.006)
    assert share_of(routed_trials(failing, keys, is_gateway, 1)) == pytest.approx([1, 0.8, 0.9, 0], abs=1e-4)
