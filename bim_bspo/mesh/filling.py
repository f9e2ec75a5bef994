"""The best site for one slot. A quick estimate ranks all sites, and the first few are worked out in full."""

import math

import numpy as np

from ..support.compiled import compiled_helper
from .faults import FAR, FRAGILE, ISLANDS, OVERLOAD, cost_of, orphans_of, seat_all, value_of
from .slots import EMPTY, GATEWAYS, OPEN, Data, State, close, count_of, put, reached_from

SITES_TRIED = 2


@compiled_helper
def _reward_rows(problem: Data, state: State) -> None:
    """Set each site's gain to what it would do for the rows: relieve the full slots, cover, and lower the cost."""
    rows, rules, gain, full = problem.rows, problem.rules, state.gain, seat_all(problem, state)
    for site in range(len(gain)):
        gain[site] = 0.0
    overload = min(state.terms[OVERLOAD], rules.capacity)
    if overload:
        for row, parent in enumerate(state.parent):
            if rules.load[row] and (parent == EMPTY or full >> parent & 1):
                for place in range(rows.start[row], rows.start[row + 1]):
                    gain[rows.other[place]] += rules.load[row]
        for site in range(len(gain)):
            gain[site] = state.weight[OVERLOAD] * min(gain[site], overload) + 1e-3 * gain[site]
    if problem.cost_weight:
        cost_of(problem, state)
    for row, covering in enumerate(state.covering):
        bonus = state.row_weight[row] if count_of(covering) < rules.need[row] else 0.0
        for place in range(rows.start[row], rows.start[row + 1]):
            saving = problem.cost_weight * max(state.row_cost[row] - rows.cost[place], 0.0)
            if not saving and not bonus:
                break
            gain[rows.other[place]] += saving + bonus


@compiled_helper
def _reward_bridges(state: State, one_side: int, other_side: int, reward: float) -> None:
    """Of each site that hears both sides."""
    for site, heard in enumerate(state.heard):
        state.gain[site] += reward * ((heard & one_side != 0) & (heard & other_side != 0))


@compiled_helper
def _reward_routes(problem: Data, state: State, is_gateway: bool) -> None:
    is_open, gateways, hops, weight = state.roles[OPEN], state.roles[GATEWAYS], problem.max_hops, state.weight
    routed = reached_from(state, gateways, is_open, hops)
    joined = reached_from(state, routed, is_open, len(state.sites))
    rest = is_open & ~joined
    while rest:
        island = reached_from(state, rest & -rest, rest, len(state.sites))
        _reward_bridges(state, island, island, weight[ISLANDS])
        rest &= ~island
    if not is_gateway:
        _reward_bridges(state, joined, joined, weight[ISLANDS])
        near = reached_from(state, gateways, is_open, hops - 1)
        _reward_bridges(state, near, near, weight[FAR])
    far = joined & ~routed
    if far:
        inner = far if is_gateway else reached_from(state, gateways, is_open, max(hops - 2, 0))
        _reward_bridges(state, far, inner, weight[FAR])
    for slot in range(len(state.sites) if problem.survives_a_failure else 0):
        others = routed & ~(1 << slot)
        left = reached_from(state, gateways, others, hops)
        if left != others and orphans_of(problem, state, left):
            _reward_bridges(state, others & ~left, others if is_gateway else left, weight[FRAGILE])


@compiled_helper
def best_fill(problem: Data, state: State, slot: int, step: int) -> tuple[int, float]:
    """Another site for a slot, and the value that it would give. The slot is left as it was."""
    held, is_gateway, is_spare = state.sites[slot], state.roles[GATEWAYS] >> slot & 1 > 0, slot >= problem.first_spare
    close(problem, state, slot)
    chosen, least = EMPTY, math.inf
    if is_spare and held != EMPTY:  # a spare slot may also be left empty
        least = value_of(problem, state) - 1e-6
    _reward_rows(problem, state)
    _reward_routes(problem, state, is_gateway)
    for _ in range(SITES_TRIED):
        best, most, shift = EMPTY, -1.0, np.random.randint(1, 1 << 20)
        for site, gain in enumerate(state.gain):
            if gain < most - 1e-6 or gain < 0 or state.blocked[site] or state.barred_until[site] > step:
                continue
            if site == held or (is_gateway and not problem.may_be_gateway[site]):
                continue
            if is_spare and not problem.is_free[site]:
                continue
            shuffled = gain + 1e-9 * (site * shift % 997)  # breaks ties by chance
            if shuffled > most:
                best, most = site, shuffled
        if best == EMPTY:
            break
        state.gain[best] = -1.0
        put(problem, state, slot, best)
        value = value_of(problem, state)
        if value < least:
            chosen, least = best, value
        close(problem, state, slot)
    put(problem, state, slot, held)
    return chosen, least
