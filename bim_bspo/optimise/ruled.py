"""The search for problems with rules: so many sites at the least cost, or the fewest sites.

A large plan is improved a few neighbouring stations at a time, with the others and their rows held still.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..support.arrays import Ints
from . import ruled_swap
from .assignment import Rank, rank_of, service_of
from .effort import Effort
from .matrix import CostMatrix
from .windows import neighbours

WINDOW = 10
VISITS = 3
"""How many windows each station is in, on average."""


def rank(matrix: CostMatrix, sites: Ints) -> Rank:
    return rank_of(matrix, service_of(matrix, sites))


def best_sites(matrix: CostMatrix, count: int, effort: Effort, fixed: Ints, starts: Sequence[Ints]) -> Ints:
    """The fixed sites come first. There are fewer than `count` only if no more keep clear of each other."""
    plans = [_descended(matrix, _as_start(matrix, start, fixed, count), len(fixed)) for start in starts or [fixed]]
    best = min(plans, key=lambda sites: (-len(sites), rank(matrix, sites)))
    return _improved(matrix, best, len(fixed), effort) if effort.remaining_s else best


def fewest_sites(matrix: CostMatrix, start: Ints, least: int, effort: Effort, fixed: Ints) -> Ints:
    """Add sites until the rules hold or more do not help. Then take out all that can go, down to `least`."""
    sites = _descended(matrix, _as_start(matrix, start, fixed, max(least, len(np.union1d(start, fixed)))), len(fixed))
    while not (before := rank(matrix, sites)).is_feasible:
        per_site = max(np.diff(matrix.columns.start).mean(), 1.0)
        added = math.ceil(before.shortfall / min(matrix.all_rules.capacity, per_site) / 2)
        more = _descended(matrix, np.append(sites, np.full(added, -1)), len(fixed))
        if rank(matrix, more)[:2] >= before[:2]:
            break
        sites = more
    return _improved(matrix, sites, len(fixed), effort, least)


def _as_start(matrix: CostMatrix, sites: Ints, fixed: Ints, count: int) -> Ints:
    """The fixed sites, those of these that crowd no earlier one, and empty slots up to the count."""
    crowding, chosen = matrix.all_rules.crowding, fixed.tolist()
    for site in sites.tolist():
        if {site, *crowding.other[crowding.start[site] : crowding.start[site + 1]].tolist()}.isdisjoint(chosen):
            chosen.append(site)
    return np.array([*chosen, *[-1] * count][:count], dtype=np.int64)


def _descended(matrix: CostMatrix, sites: Ints, fixed: int) -> Ints:
    """With its empty slots filled, and no single move left that gains."""
    if len(sites) - fixed > 3 * WINDOW and (sites >= 0).all():  # the windows will do this more cheaply
        return sites
    found = ruled_swap.improve(matrix, sites, fixed, 0.0, 0, only_fill=len(sites) - fixed > 3 * WINDOW)
    return np.asarray(found[found >= 0])


def _improved(matrix: CostMatrix, sites: Ints, fixed: int, effort: Effort, least: int | None = None) -> Ints:
    """At less cost, or if `least` is given, with fewer sites."""
    free = len(sites) - fixed
    if free <= 1.5 * WINDOW:
        return _searched(matrix, sites, fixed, effort.work, effort.seed, least)
    visits = np.zeros(matrix.site_count)
    for turn in range(VISITS * free // WINDOW):
        if not effort.remaining_s or (least is not None and len(sites) <= least and rank(matrix, sites).is_feasible):
            break
        window = fixed + neighbours(matrix, sites[fixed:], int(visits[sites[fixed:]].argmin()), WINDOW)
        near, part = _window_problem(matrix, sites, window)
        at_least = None if least is None else max(1, len(window) - (len(sites) - least))
        found = near[
            _searched(part, np.searchsorted(near, sites[window]), 0, effort.work / 4, effort.seed + turn, at_least)
        ]
        visits[found] = visits[sites[window]][: len(found)] + np.linspace(1, 0.2, len(found))
        visits[sites[window[0]]] += 1
        trial = np.concatenate([np.delete(sites, window), found])
        sites = min(sites, trial, key=lambda each: _merit(matrix, each))
    return sites


def _merit(matrix: CostMatrix, sites: Ints) -> tuple[float, ...]:
    unserved, shortfall, cost = rank(matrix, sites)
    return unserved, shortfall, len(sites), cost


def _searched(matrix: CostMatrix, sites: Ints, fixed: int, work: float, seed: int, least: int | None) -> Ints:
    sites = ruled_swap.improve(matrix, sites, fixed, work, seed, until_feasible=least is not None)
    while least is not None and len(sites) > max(least, fixed):
        fewer = min((np.delete(sites, slot) for slot in range(fixed, len(sites))), key=lambda each: rank(matrix, each))
        fewer = ruled_swap.improve(matrix, fewer, fixed, work, seed, until_feasible=True)
        if rank(matrix, fewer)[:2] > rank(matrix, sites)[:2]:
            break
        sites = fewer
    return sites


def _window_problem(matrix: CostMatrix, sites: Ints, window: Ints) -> tuple[Ints, CostMatrix]:
    """The sites that these slots may move to, and the rows that they serve or back up."""
    rules, held = matrix.all_rules, np.delete(sites, window)
    service, without = service_of(matrix, sites), service_of(replace(matrix, rules=None), held)
    is_own, need = np.isin(service.slot, window), np.maximum(rules.need - without.reach, 0)
    rows = np.flatnonzero(is_own | ((need > 0) & (service.reach > without.reach)))
    # A row that a held site serves only needs its backup here, so its links cost nothing and it weighs nothing.
    need = np.where(is_own & np.isinf(matrix.fallback), np.maximum(need, 1), need)
    part = replace(matrix, rules=rules._replace(need=need, load=rules.load * is_own)).on_rows(rows)
    part = replace(part, rows=part.rows._replace(cost=part.rows.cost * is_own[rows][part.row_of_link]))
    is_near = np.bincount(part.rows.other, minlength=matrix.site_count) > 0
    for site in held:
        is_near[[site, *rules.crowding.other[rules.crowding.start[site] : rules.crowding.start[site + 1]]]] = False
    is_near[sites[window]] = True
    return np.flatnonzero(is_near), part.only(is_near)
