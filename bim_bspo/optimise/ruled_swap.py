"""A swap search for problems with rules. It is slower than `swap`, whose tables know neither backups nor capacity.

A move empties one slot, ranks the sites that could fill it by two quick estimates, and works the best few out in
full. A broken rule costs a penalty, which grows for as long as the search keeps breaking it. So the search can pass
through plans that break rules, and keeps the best one that it meets.
"""

import math
from typing import NamedTuple

import numpy as np

from ..support.arrays import Floats, Ints
from ..support.compiled import compiled, compiled_helper
from .assignment import Service, assign, new_service
from .matrix import CostMatrix, Lines, Rules

TRIED = 3
"""Sites worked out in full, for each estimate."""

WARMTH = 0.03
"""How much worse a restart may end and still be built on, in parts of one station's share of the cost."""


class _Problem(NamedTuple):
    rows: Lines
    columns: Lines
    fallback: Floats
    rules: Rules
    fixed: int
    """The first so many slots do not move."""


class _State(NamedTuple):
    sites: Ints
    service: Service
    penalty: Floats
    """For each row's missing site, and last for each unit of overload."""
    gain: Floats  # (estimate, site)
    best_sites: Ints
    best_rank: Floats
    work: Floats  # one counter


def improve(
    matrix: CostMatrix,
    sites: Ints,
    fixed: int,
    work: float,
    seed: int,
    *,
    until_feasible: bool = False,
    only_fill: bool = False,
) -> Ints:
    """`sites` may hold -1 for slots to fill. One stays so only if no site is far enough from the others."""
    penalty = np.full(matrix.row_count + 1, float(matrix.rows.cost.max(initial=0.0)) or 1.0)
    sites = sites.astype(np.int64)
    service, gain = new_service(matrix.row_count, len(sites)), np.zeros((2, matrix.site_count))
    state = _State(sites, service, 2 * penalty, gain, sites.copy(), np.full(3, np.inf), np.zeros(1))
    problem = _Problem(matrix.rows, matrix.columns, matrix.fallback, matrix.all_rules, fixed)
    _search(problem, state, -1 if only_fill else 100 * (len(sites) - fixed), work, seed, until_feasible)
    return state.best_sites


@compiled_helper
def _value(problem: _Problem, state: _State) -> float:
    """The cost of the state's sites with its penalties. The best full plan so far is noted on the way."""
    service, rules = state.service, problem.rules
    state.work[0] += assign(problem.columns, problem.fallback, rules, state.sites, service)
    unserved, shortfall, cost, penalties = 0.0, 0.0, 0.0, 0.0
    for row in range(len(problem.fallback)):
        missing = max(rules.need[row] - service.reach[row], 0)
        shortfall, penalties = shortfall + missing, penalties + missing * state.penalty[row]
        if service.cost[row] == math.inf:
            unserved, penalties = unserved + 1, penalties + state.penalty[row]
        else:
            cost += service.cost[row]
    for slot in range(len(state.sites)):
        excess = max(service.load[slot] - rules.capacity, 0.0)
        shortfall, penalties = shortfall + excess, penalties + excess * state.penalty[-1]
        unserved += len(problem.fallback) * (state.sites[slot] < 0)
    if (unserved, shortfall, cost) < (state.best_rank[0], state.best_rank[1], state.best_rank[2]):
        state.best_rank[0], state.best_rank[1], state.best_rank[2] = unserved, shortfall, cost
        _copy(state.sites, state.best_sites)
    return cost + penalties


@compiled_helper
def _copy(source: Ints, target: Ints) -> None:
    for place in range(len(source)):
        target[place] = source[place]


@compiled_helper
def _is_clear(problem: _Problem, sites: Ints, site: int) -> bool:
    crowding = problem.rules.crowding
    for other in sites:
        if other == site:
            return False
        for link in range(crowding.start[site], crowding.start[site + 1]):
            if crowding.other[link] == other:
                return False
    return True


@compiled_helper
def _estimate(problem: _Problem, state: _State, slot: int) -> None:
    """Empty the slot, and estimate each site's gain in it: if it took its rows over, and if it took all that gain."""
    rows, rules, service, gain = problem.rows, problem.rules, state.service, state.gain
    for site in range(gain.shape[1]):
        gain[0, site], gain[1, site] = 0.0, 0.0
    for estimate in range(2):
        if estimate:
            state.sites[slot] = -1
        elif rules.capacity == math.inf:
            continue
        # The second estimate asks where each row would rather be, so capacity must not push it around.
        limited = Rules(rules.need, rules.load, math.inf if estimate else rules.capacity, rules.crowding)
        state.work[0] += assign(problem.columns, problem.fallback, limited, state.sites, service)
        for row in range(len(problem.fallback)):
            own = service.slot[row]
            if estimate:
                worth, bonus = service.cost[row], state.penalty[row] * (service.reach[row] < rules.need[row])
                if own >= 0 and service.load[own] > rules.capacity:
                    bonus += state.penalty[-1] * rules.load[row] * (1 - rules.capacity / service.load[own])
            else:
                worth = math.inf if own == slot else 0.0
                is_backup = service.reach[row] <= rules.need[row] > 1
                bonus = state.penalty[row] * (is_backup and _serves(problem.columns, state.sites[slot], row))
            worth = state.penalty[row] if worth == math.inf else worth
            for link in range(rows.start[row], rows.start[row + 1]):
                if rows.cost[link] >= worth and not bonus:
                    break
                gain[estimate, rows.other[link]] += max(worth - rows.cost[link], 0.0) + bonus
                state.work[0] += 1
    state.work[0] += 2 * TRIED * gain.shape[1]


@compiled_helper
def _serves(columns: Lines, site: int, row: int) -> bool:
    """A column lists its rows in order."""
    low, high = columns.start[site], columns.start[site + 1] if site >= 0 else 0
    while low < high:
        middle = (low + high) // 2
        if columns.other[middle] == row:
            return True
        low, high = (middle + 1, high) if columns.other[middle] < row else (low, middle)
    return False


@compiled_helper
def _largest(values: Floats) -> int:
    best = 0
    for place in range(len(values)):
        if values[place] > values[best]:
            best = place
    return best


@compiled_helper
def _move(problem: _Problem, state: _State, slot: int, value: float) -> float:
    """Put the best site found into the slot, and return the plan's value."""
    chosen = state.sites[slot]
    value = value if chosen >= 0 else math.inf
    _estimate(problem, state, slot)
    for estimate in range(1 if problem.rules.capacity == math.inf else 0, 2):
        gain, tried = state.gain[estimate], 0
        while tried < (1 if problem.rules.capacity == math.inf else TRIED):
            site = _largest(gain)
            if gain[site] < 0:
                break
            gain[site], state.gain[1, site] = -1.0, -1.0
            if _is_clear(problem, state.sites, site):
                state.sites[slot], tried = site, tried + 1
                offer = value if site == chosen else _value(problem, state)
                if offer < value * (1 - 1e-9):
                    chosen, value = site, offer
                state.sites[slot] = -1
    state.sites[slot] = chosen
    return value


@compiled_helper
def _descend(problem: _Problem, state: _State, slot: int) -> float:
    """Move each slot in turn, starting after this one, until none gains."""
    free, value, unmoved = len(state.sites) - problem.fixed, _value(problem, state), 0
    while unmoved < free:
        slot = problem.fixed + (slot + 1 - problem.fixed) % free
        before = state.sites[slot]
        moved = _move(problem, state, slot, value)
        value, unmoved = (value, unmoved + 1) if state.sites[slot] == before else (moved, 1)
    return value


@compiled_helper
def _kick(problem: _Problem, state: _State) -> int:
    """Move one slot or two to sites that serve a random row well, and return the last."""
    slot = problem.fixed
    for _ in range(np.random.randint(1, 3)):
        row = np.random.randint(0, len(problem.fallback))
        first, count = problem.rows.start[row], problem.rows.start[row + 1] - problem.rows.start[row]
        if count:
            site = int(problem.rows.other[first + int(count * np.random.random() ** 2)])
            slot = np.random.randint(problem.fixed, len(state.sites))
            if state.service.slot[row] >= problem.fixed and np.random.random() < 0.5:
                slot = state.service.slot[row]
            if _is_clear(problem, state.sites, site):
                state.sites[slot] = site
    return slot


@compiled
def _search(problem: _Problem, state: _State, kicks: int, work: float, seed: int, until_feasible: bool) -> None:
    np.random.seed(seed)
    service, rules, accepted = state.service, problem.rules, state.sites.copy()
    for slot in range(problem.fixed, len(accepted)):
        if state.sites[slot] < 0:
            _move(problem, state, slot, math.inf)
    _value(problem, state)
    slot, accepted_value = len(accepted) - 1, math.inf
    for _ in range(kicks + 1):
        value = _descend(problem, state, slot)
        if state.work[0] > work or not kicks or (until_feasible and state.best_rank[0] + state.best_rank[1] == 0):
            return
        if value < accepted_value - WARMTH * state.best_rank[2] / len(accepted) * np.log(np.random.random()):
            _copy(state.sites, accepted)
        _copy(accepted, state.sites)
        _value(problem, state)
        for row in range(len(problem.fallback)):
            state.penalty[row] *= 1.5 if service.reach[row] < rules.need[row] and state.penalty[row] < 1e100 else 1.0
        state.penalty[-1] *= (
            1.5 if service.load[_largest(service.load)] > rules.capacity and state.penalty[-1] < 1e100 else 1.0
        )
        accepted_value = _value(problem, state)
        slot = _kick(problem, state)
