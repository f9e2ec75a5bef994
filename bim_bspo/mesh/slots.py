"""The state of the search in `exchange`: which site each slot holds, and what follows from that.

A set of slots is the bits of one integer, which makes a route a few machine instructions.
"""

from typing import NamedTuple

import numpy as np

from ..optimise.matrix import Lines, Rules
from ..support.arrays import Floats, Ints, Mask
from ..support.compiled import compiled_helper

MOST_SLOTS = 62
EMPTY = -1
OPEN, GATEWAYS = range(2)
"""The two sets of slots in `State.roles`."""


class Data(NamedTuple):
    rows: Lines
    columns: Lines
    fallback: Floats
    rules: Rules
    hears: Lines
    is_pinned: Mask
    is_free: Mask
    may_be_gateway: Mask
    must_be_gateway: Mask
    max_hops: int
    first_spare: int
    """The slots from here on hold a free site, or none."""
    cost_weight: float
    survives_a_failure: bool


class State(NamedTuple):
    sites: Ints
    roles: Ints
    heard: Ints
    """For each site, the slots that it hears."""
    blocked: Ints
    barred_until: Ints
    covering: Ints
    """For each row, the slots that can serve it."""
    parent: Ints
    load: Floats
    row_weight: Floats
    weight: Floats
    terms: Floats
    """The last value's parts, before their weights."""
    row_cost: Floats  # scratch space from here on
    gain: Floats
    queue: Ints
    displaced_by: Ints
    best: Ints
    """The sites, and then the gateways."""
    best_rank: Floats
    """Its faults and its cost."""

    @classmethod
    def empty(cls, slots: int, gateways: int, rows: int, sites: int) -> "State":
        return cls(
            sites=np.full(slots, EMPTY),
            roles=np.array([0, gateways]),
            heard=np.zeros(sites, dtype=np.int64),
            blocked=np.zeros(sites, dtype=np.int64),
            barred_until=np.zeros(sites, dtype=np.int64),
            covering=np.zeros(rows, dtype=np.int64),
            parent=np.full(rows, EMPTY),
            load=np.zeros(slots),
            row_weight=np.ones(rows),
            weight=np.ones(4),
            terms=np.zeros(5),
            row_cost=np.zeros(rows),
            gain=np.zeros(sites),
            queue=np.zeros(rows + 1, dtype=np.int64),
            displaced_by=np.zeros(rows, dtype=np.int64),
            best=np.full(slots + 1, EMPTY),
            best_rank=np.full(2, np.inf),
        )


@compiled_helper
def count_of(slots: int) -> int:
    count = 0
    while slots:
        slots, count = slots & (slots - 1), count + 1
    return count


@compiled_helper
def _toggle(problem: Data, state: State, slot: int) -> None:
    """Open the slot's site, or close it."""
    site, bit, crowding = state.sites[slot], 1 << slot, problem.rules.crowding
    state.roles[OPEN] ^= bit
    change = 1 if state.roles[OPEN] & bit else -1
    state.blocked[site] += change
    for place in range(crowding.start[site], crowding.start[site + 1]):
        state.blocked[crowding.other[place]] += change
    for place in range(problem.hears.start[site], problem.hears.start[site + 1]):
        state.heard[problem.hears.other[place]] ^= bit
    for place in range(problem.columns.start[site], problem.columns.start[site + 1]):
        row = problem.columns.other[place]
        state.covering[row] ^= bit
        if state.parent[row] == slot:
            state.parent[row] = EMPTY
    state.load[slot] = 0.0


@compiled_helper
def close(problem: Data, state: State, slot: int) -> None:
    if state.sites[slot] != EMPTY:
        _toggle(problem, state, slot)
    state.sites[slot] = EMPTY


@compiled_helper
def put(problem: Data, state: State, slot: int, site: int) -> None:
    close(problem, state, slot)
    state.sites[slot] = site
    if site != EMPTY:
        _toggle(problem, state, slot)


@compiled_helper
def reached_from(state: State, start: int, within: int, hops: int) -> int:
    """The slots of `within` that are at most so many hops from those of `start`."""
    reached = frontier = start & within
    while frontier and hops:
        step = 0
        for slot in range(len(state.sites)):
            if frontier >> slot & 1:
                step |= state.heard[state.sites[slot]]
        frontier, hops = step & within & ~reached, hops - 1
        reached |= frontier
    return reached
