"""Sites that fail together: the data of the reliability problem, and a search for its best sites.

A row fails only if all its links to open sites do. Links fail independently once the row's luck is known, which is
one of a few cases, each with its chance. With `strength` as minus the log of a link's chance of failing:

    minimise    sum over rows i and cases c of  weight[i, c] * exp(-sum over open sites j of strength[i, j, c])
    subject to  `count` sites are open,  at least need[i] of them cover row i,  and no two crowd each other

So every link counts, and not only a row's best. `failure_bound` bounds this sum from below.
"""

import math
from typing import NamedTuple

import numpy as np

from ..support.arrays import Floats, Ints, starts
from ..support.compiled import compiled, compiled_helper
from .effort import Effort
from .matrix import Lines, lines_of

SHORT_COST = 4.0
"""Of each station that a row lacks, as a multiple of all that can fail. No saving can pay for it."""


class Failures(NamedTuple):
    start: Ints
    """The links of row k are `start[k]` to `start[k + 1]`."""
    row: Ints
    site: Ints
    covers: Floats
    """1 for a link that counts towards its row's need, and otherwise 0."""
    strength: Floats
    """(link, case)"""
    holding: Floats
    """(link, case): the chance that it holds."""
    by_site: Lines
    """Each site's links."""
    weight: Floats
    """(row, case). They add up to 1."""
    need: Ints
    crowding: Lines


def failures_of(
    row: Ints, site: Ints, covers: Floats, strength: Floats, weight: Floats, need: Ints, crowding: Lines
) -> Failures:
    """From links in any order."""
    order, site_count = np.argsort(row, kind="stable"), len(crowding.start) - 1
    row, site, strength = row[order].astype(np.int64), site[order].astype(np.int64), strength[order]
    start, by_site = starts(np.bincount(row, minlength=len(need))), lines_of(site, np.arange(len(row)), site_count)
    return Failures(start, row, site, covers[order], strength, -np.expm1(-strength), by_site, weight, need, crowding)


class _State(NamedTuple):
    sites: Ints
    """-1 in an empty slot."""
    strength: Floats
    """(row, case), summed over the open sites."""
    covering: Floats
    blocked: Ints
    """For each site, how many open ones crowd it or stand on it."""
    gain: Floats
    """What opening each site would save."""
    failing: Floats
    """(row, case): each term of the sum."""
    saved: Floats  # scratch space for one row


def failing_share(problem: Failures, sites: Ints) -> float:
    """Infinite if some row's need is not met."""
    is_open = np.isin(problem.site, sites)
    row, rows = problem.row[is_open], len(problem.need)
    if (np.bincount(row, problem.covers[is_open], rows) < problem.need).any():
        return math.inf
    strength = np.column_stack([np.bincount(row, each, rows) for each in problem.strength[is_open].T])
    return float((problem.weight * np.exp(-strength)).sum())


def surest_sites(
    problem: Failures, start: Ints, count: int, fixed: int, enough: float, kicks: int, effort: Effort
) -> Ints:
    """From a start whose first sites are `fixed`. It ends early once no more than `enough` fails.

    There are fewer than `count` only if no more keep clear of each other.
    """
    rows, sites = len(problem.need), len(problem.crowding.start) - 1
    slots = np.append(start, np.full(max(0, count - len(start)), -1)).astype(np.int64)
    shape = problem.weight.shape
    state = _State(
        slots,
        np.zeros(shape),
        np.zeros(rows),
        np.zeros(sites, dtype=np.int64),
        np.zeros(sites),
        np.zeros(shape),
        np.zeros(shape[1]),
    )
    found = _search(problem, state, count, fixed, enough, kicks if effort.remaining_s else 0, effort.seed)
    return np.asarray(found[found >= 0])


@compiled_helper
def _update_row(problem: Failures, state: _State, row: int, was_short: bool) -> None:
    """Bring a row's terms, and its part of every site's gain, in line with its strength."""
    cases = len(state.saved)
    for case in range(cases):
        failing = problem.weight[row, case] * math.exp(-state.strength[row, case])
        state.saved[case], state.failing[row, case] = failing - state.failing[row, case], failing
    lack = SHORT_COST * (int(state.covering[row] < problem.need[row] - 0.5) - int(was_short))
    for link in range(problem.start[row], problem.start[row + 1]):
        change = lack * problem.covers[link]
        for case in range(cases):
            change += state.saved[case] * problem.holding[link, case]
        state.gain[problem.site[link]] += change


@compiled_helper
def _toggle(problem: Failures, state: _State, site: int, change: int) -> None:
    """Open (+1) or close (-1) a site."""
    state.blocked[site] += change
    for place in range(problem.crowding.start[site], problem.crowding.start[site + 1]):
        state.blocked[problem.crowding.other[place]] += change
    for place in range(problem.by_site.start[site], problem.by_site.start[site + 1]):
        link = problem.by_site.other[place]
        row = problem.row[link]
        was_short = state.covering[row] < problem.need[row] - 0.5
        state.covering[row] += change * problem.covers[link]
        for case in range(len(state.saved)):
            state.strength[row, case] += change * problem.strength[link, case]
        _update_row(problem, state, row, was_short)


@compiled_helper
def _put(problem: Failures, state: _State, slot: int, site: int) -> None:
    if state.sites[slot] >= 0:
        _toggle(problem, state, state.sites[slot], -1)
    state.sites[slot] = site
    if site >= 0:
        _toggle(problem, state, site, 1)


@compiled_helper
def _value(problem: Failures, state: _State) -> float:
    value = 0.0
    for row in range(len(problem.need)):
        value += SHORT_COST * max(problem.need[row] - state.covering[row], 0.0)
        for case in range(len(state.saved)):
            value += state.failing[row, case]
    return value


@compiled_helper
def _refill(problem: Failures, state: _State, slot: int) -> bool:
    """Give a slot its best site, and say whether that is another."""
    held = state.sites[slot]
    _put(problem, state, slot, -1)
    best, most = held, state.gain[held] * (1 + 1e-4) + 1e-12 if held >= 0 else -1.0
    for site in range(len(state.gain)):
        if state.gain[site] > most and not state.blocked[site]:
            best, most = site, state.gain[site]
    _put(problem, state, slot, best)
    return bool(best != held)


@compiled_helper
def _descend(problem: Failures, state: _State, fixed: int, count: int, slot: int) -> None:
    """Refill the slots in turn, from the one after this, until none has changed for a whole round."""
    quiet = 0
    while quiet < count - fixed:
        slot = fixed + (slot + 1 - fixed) % (count - fixed)
        quiet = 1 if _refill(problem, state, slot) else quiet + 1


@compiled_helper
def _drop_one(problem: Failures, state: _State, fixed: int, count: int) -> None:
    """Close the site among the first `count` that is missed least, and move the last into its slot."""
    least_slot, least = count - 1, math.inf
    for slot in range(fixed, count):
        site = state.sites[slot]
        _put(problem, state, slot, -1)
        if state.gain[site] < least:
            least_slot, least = slot, state.gain[site]
        _put(problem, state, slot, site)
    _put(problem, state, least_slot, -1)
    state.sites[least_slot], state.sites[count - 1] = state.sites[count - 1], -1


@compiled
def _search(problem: Failures, state: _State, count: int, fixed: int, enough: float, kicks: int, seed: int) -> Ints:
    np.random.seed(seed)
    for row in range(len(problem.need)):
        _update_row(problem, state, row, False)
    for slot in range(len(state.sites)):
        if state.sites[slot] >= 0:
            _toggle(problem, state, state.sites[slot], 1)
        else:
            _refill(problem, state, slot)
    for held in range(len(state.sites), count, -1):
        _drop_one(problem, state, fixed, held)
    _descend(problem, state, fixed, count, count - 1)
    best, least = state.sites.copy(), _value(problem, state)
    for _ in range(kicks if count > fixed else 0):
        if least <= enough:
            break
        slot, site = np.random.randint(fixed, count), np.random.randint(0, len(state.gain))
        if state.blocked[site]:
            continue
        _put(problem, state, slot, site)
        _descend(problem, state, fixed, count, slot)
        value = _value(problem, state)
        if value < least:
            best, least = state.sites.copy(), value
        for slot in range(fixed, count):
            if state.sites[slot] != best[slot]:
                _put(problem, state, slot, best[slot])
    return best
