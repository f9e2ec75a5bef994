"""What is wrong with the state of the search in `exchange`, and what it costs."""

import math

from ..support.compiled import compiled_helper
from .slots import EMPTY, GATEWAYS, OPEN, Data, State, count_of, reached_from

OVERLOAD, ISLANDS, FAR, FRAGILE, SHORT = range(5)
"""Sensors without room, pieces without a gateway, stations too many hops away, failures that cut a backed-up row
off, and stations that rows lack. The first four have one weight each, and the last has one for each row."""

ROUTES_FIRST = 1000.0
"""Where not all can be had, a station without a route counts as this many rows without a station."""


@compiled_helper
def _seat(problem: Data, state: State, first_row: int, full: int) -> int:
    """Give a row a parent, by moving others along a chain if need be. If none is found, add the slots met to `full`."""
    load, met, head, tail = problem.rules.load, full, 0, 1
    state.queue[0] = first_row
    while head < tail:
        row, head = state.queue[head], head + 1
        fresh = state.covering[row] & ~met
        for slot in range(len(state.sites)):
            if fresh >> slot & 1 and state.load[slot] + load[row] <= problem.rules.capacity:
                while slot != EMPTY:
                    state.load[slot] += load[row]
                    state.parent[row], slot = slot, state.parent[row]
                    if slot != EMPTY:
                        state.load[slot] -= load[row]
                        row = state.displaced_by[row]
                return full
        met |= fresh
        for slot in range(len(state.sites)):
            if fresh >> slot & 1:
                site, lacking = state.sites[slot], state.load[slot] + load[row] - problem.rules.capacity
                for place in range(problem.columns.start[site], problem.columns.start[site + 1]):
                    other = problem.columns.other[place]
                    if state.parent[other] == slot and load[other] >= lacking:
                        state.queue[tail], state.displaced_by[other], tail = other, row, tail + 1
    return met


@compiled_helper
def seat_all(problem: Data, state: State) -> int:
    """Note the load that finds no room, and return the full slots that it is stuck behind."""
    full, state.terms[OVERLOAD] = 0, 0.0
    if problem.rules.capacity == math.inf:
        return full
    for row in range(len(state.parent)):
        if state.parent[row] == EMPTY and problem.rules.load[row] and state.covering[row]:
            # Slots that are too full for one sensor are too full for any. For a larger row that does not follow.
            met = _seat(problem, state, row, full)
            if problem.rules.load[row] == 1:
                full = met
            if state.parent[row] == EMPTY:
                state.terms[OVERLOAD] += problem.rules.load[row]
    return full


@compiled_helper
def cost_of(problem: Data, state: State) -> float:
    """Each row at its best site, or if it has none, as if at its worst. Capacity is left out of this."""
    rows, columns, total = problem.rows, problem.columns, 0.0
    for row in range(len(state.row_cost)):
        is_priced = problem.fallback[row] < math.inf or rows.start[row] == rows.start[row + 1]
        state.row_cost[row] = min(problem.fallback[row], 1e100) if is_priced else rows.cost[rows.start[row + 1] - 1]
    for site in state.sites:
        if site == EMPTY:
            continue
        for place in range(columns.start[site], columns.start[site + 1]):
            row = columns.other[place]
            state.row_cost[row] = min(state.row_cost[row], columns.cost[place])
    for row in range(len(state.row_cost)):
        total += state.row_cost[row]
    return total


@compiled_helper
def orphans_of(problem: Data, state: State, left: int) -> int:
    """How many rows have a backup, and yet no site among these."""
    count = 0
    for row, covering in enumerate(state.covering):
        count += problem.rules.need[row] > 1 and covering & (covering - 1) != 0 and not covering & left
    return count


@compiled_helper
def route_faults(problem: Data, state: State) -> float:
    """With their weights."""
    is_open, gateways, terms = state.roles[OPEN], state.roles[GATEWAYS], state.terms
    routed = reached_from(state, gateways, is_open, problem.max_hops)
    joined = routed if routed == is_open else reached_from(state, routed, is_open, len(state.sites))
    terms[FAR], terms[ISLANDS], terms[FRAGILE] = count_of(joined & ~routed), 0.0, 0.0
    rest = is_open & ~joined
    while rest:
        rest &= ~reached_from(state, rest & -rest, rest, len(state.sites))
        terms[ISLANDS] += 1
    for slot in range(len(state.sites) if problem.survives_a_failure else 0):
        others = routed & ~(1 << slot)
        left = reached_from(state, gateways, others, problem.max_hops)
        if left != others:
            orphans = orphans_of(problem, state, left | (is_open & ~routed))
            terms[FRAGILE] += (orphans > 0) + orphans / len(state.covering)
    weight = state.weight
    return float(weight[ISLANDS] * terms[ISLANDS] + weight[FAR] * terms[FAR] + weight[FRAGILE] * terms[FRAGILE])


@compiled_helper
def value_of(problem: Data, state: State) -> float:
    seat_all(problem, state)
    value = route_faults(problem, state) + state.weight[OVERLOAD] * state.terms[OVERLOAD]
    state.terms[SHORT] = 0.0
    for row, covering in enumerate(state.covering):
        missing = max(problem.rules.need[row] - count_of(covering), 0)
        value += missing * state.row_weight[row]
        state.terms[SHORT] += missing
    if problem.cost_weight:
        value += problem.cost_weight * cost_of(problem, state)
    return float(value)


@compiled_helper
def faults_of(problem: Data, state: State) -> float:
    value_of(problem, state)
    terms = state.terms
    return float(ROUTES_FIRST * (terms[ISLANDS] + terms[FAR]) + terms[SHORT] + terms[OVERLOAD] + terms[FRAGILE])
