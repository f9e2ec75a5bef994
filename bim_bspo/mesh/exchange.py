"""Move the stations of one network until they cover and connect, or to lower their cost.

It is a tabu search. A step finds the best other site for a few slots, and makes the best of those moves even if it
is a loss. Each fault has a weight, which grows for as long as the fault lasts. So cover and routes are traded against
each other in one search.
"""

import math
from typing import NamedTuple

import numpy as np

from ..optimise.matrix import Lines
from ..support.arrays import Ints, Mask
from ..support.compiled import compiled, compiled_helper
from .faults import cost_of, faults_of, route_faults
from .filling import best_fill
from .problem import MeshProblem
from .slots import EMPTY, GATEWAYS, MOST_SLOTS, Data, State, close, count_of, put

SLOTS_TRIED = 6

COST_WEIGHT = 10.0
"""One station's share of the cost, against a first weight of 1 for each fault."""

FORGETTING = 0.97
"""While it lowers the cost, each sound step takes the weights down so far, which lets it try unsound ones again."""


class Group(NamedTuple):
    """The stations of one network."""

    sites: Ints
    is_gateway: Mask
    faults: float = math.inf
    cost: float = math.inf

    @property
    def rank(self) -> tuple[float, float]:
        return self.faults, self.cost


def exchanged(problem: MeshProblem, group: Group, steps: int, seed: int, for_cost: bool = False) -> Group:
    """The best group met in so many steps, or the first without faults. Sites may be `EMPTY`, and are then chosen.

    Free sites come and go as they are needed, as far as the network has room.
    """
    is_paid = (group.sites == EMPTY) | ~problem.is_free[group.sites]
    paid, matrix = int(is_paid.sum()), problem.matrix
    spare = min(int(problem.is_free.sum()), max(0, min(problem.limits.max_stations, MOST_SLOTS) - paid))
    sites = np.concatenate([group.sites[is_paid], group.sites[~is_paid], np.full(spare, EMPTY)])[: paid + spare]
    cost_weight = 0.0
    if for_cost:
        cost_weight = COST_WEIGHT * len(sites) / (group.cost if 0 < group.cost < math.inf else 1.0)
    gateways = sum(1 << slot for slot in np.flatnonzero(group.is_gateway[is_paid]).tolist())
    data = Data(
        matrix.rows,
        matrix.columns,
        matrix.fallback,
        matrix.all_rules,
        Lines(problem.hears.indptr.astype(np.int64), problem.hears.indices.astype(np.int32), np.zeros(0)),
        *(problem.is_pinned, problem.is_free, problem.may_be_gateway, problem.must_be_gateway),
        problem.limits.max_hops,
        paid,
        cost_weight,
        problem.survives_a_failure,
    )
    state = State.empty(len(sites), gateways, matrix.row_count, matrix.site_count)
    _search(data, state, sites.astype(np.int64), steps, seed)
    is_open, is_gateway = state.best[:-1] != EMPTY, (state.best[-1] >> np.arange(len(sites))) & 1 > 0
    return Group(state.best[:-1][is_open], is_gateway[is_open], *state.best_rank.tolist())


@compiled_helper
def _move_a_gateway(problem: Data, state: State) -> None:
    """Give one gateway's cable to the station where it does most for the routes."""
    before = best = state.roles[GATEWAYS]
    least, giver = route_faults(problem, state), np.random.randint(0, problem.first_spare)
    if not before:
        return
    while not before >> giver & 1:
        giver = (giver + 1) % problem.first_spare
    if not least or state.sites[giver] == EMPTY or problem.must_be_gateway[state.sites[giver]]:
        return
    for slot, site in enumerate(state.sites[: problem.first_spare]):
        if site != EMPTY and problem.may_be_gateway[site] and not before >> slot & 1:
            state.roles[GATEWAYS] = before ^ (1 << giver) ^ (1 << slot)
            faults = route_faults(problem, state)
            if faults < least:
                best, least = state.roles[GATEWAYS], faults
    state.roles[GATEWAYS] = best


@compiled_helper
def _note(problem: Data, state: State) -> float:
    """Keep the state if it is the best so far, and return its faults."""
    faults = faults_of(problem, state)
    cost = cost_of(problem, state) if faults <= state.best_rank[0] else math.inf
    if (faults, cost) < (state.best_rank[0], state.best_rank[1]):
        state.best_rank[0], state.best_rank[1], state.best[-1] = faults, cost, state.roles[GATEWAYS]
        for slot, site in enumerate(state.sites):
            state.best[slot] = site
    return faults


@compiled_helper
def _reweigh(problem: Data, state: State, faults: float) -> None:
    for row, covering in enumerate(state.covering):
        is_short = count_of(covering) < problem.rules.need[row]
        state.row_weight[row] = state.row_weight[row] + is_short if faults else state.row_weight[row] * FORGETTING
    for kind, weight in enumerate(state.weight):
        # A row's weight is its own, and these stand for many faults each. So they must also fall again.
        state.weight[kind] = weight + 1 if state.terms[kind] else max(1.0, weight * FORGETTING)


@compiled
def _search(problem: Data, state: State, start: Ints, steps: int, seed: int) -> None:
    np.random.seed(seed)
    for slot, site in enumerate(start):
        put(problem, state, slot, site)
    for slot in range(problem.first_spare):
        if start[slot] == EMPTY:
            put(problem, state, slot, best_fill(problem, state, slot, slot)[0])
    last_moved, slot = EMPTY, 0
    for step in range(steps + 1):
        if problem.first_spare:
            _move_a_gateway(problem, state)
        faults = _note(problem, state)
        if step == steps or not len(start) or not (faults or problem.cost_weight):
            break
        _reweigh(problem, state, faults)
        moved, chosen, least, tried = EMPTY, EMPTY, math.inf, 0
        for _ in range(len(start)):
            slot = (slot + 1 + np.random.randint(0, 2)) % len(start)
            if slot != last_moved and (state.sites[slot] == EMPTY or not problem.is_pinned[state.sites[slot]]):
                site, value = best_fill(problem, state, slot, step)
                if value < least:
                    moved, chosen, least = slot, site, value
                tried += 1
                if tried == SLOTS_TRIED:
                    break
        last_moved = moved
        if moved != EMPTY:
            if state.sites[moved] != EMPTY:
                state.barred_until[state.sites[moved]] = step + np.random.randint(3, 10)
            put(problem, state, moved, chosen)
    if not (problem.cost_weight or state.best_rank[0]):
        for slot in range(problem.first_spare, len(start)):  # the search has left it in its sound state
            held = state.sites[slot]
            close(problem, state, slot)
            if faults_of(problem, state):
                put(problem, state, slot, held)
            state.best[slot] = state.sites[slot]
        state.best_rank[1] = cost_of(problem, state)
