"""Which open site serves each row, when a site can carry only so much.

Every row starts at its cheapest site. Load then leaves the overfull sites along the cheapest chain of moves that
ends where there is room. With loads of 0 or 1 that is a minimum-cost flow, and exact. With larger ones it is a
heuristic, which `best_assignment` follows with HiGHS.
"""

import math
from typing import NamedTuple

import numpy as np

from ..support.arrays import Floats, Ints
from ..support.compiled import compiled, compiled_helper
from . import highs
from .effort import Effort
from .matrix import CostMatrix, Lines, Rules


class Service(NamedTuple):
    """How a list of open sites serves the rows. A slot is a place in that list."""

    slot: Ints
    """Of each row, or -1."""
    cost: Floats
    """Of each row: that of its link, or its fallback."""
    reach: Ints
    """How many open sites could serve each row."""
    load: Floats
    """Of each slot."""
    chain_cost: Floats  # this and the next two are scratch space, for each slot
    chain_row: Ints
    chain_link_cost: Floats


class Rank(NamedTuple):
    """Compared in this order."""

    unserved: int
    shortfall: float
    """The backups that are missing, and the load that is too much."""
    cost: float

    @property
    def is_feasible(self) -> bool:
        return not self.unserved and not self.shortfall


def new_service(rows: int, slots: int) -> Service:
    whole, real = np.zeros((2, rows), dtype=np.int64), np.zeros((3, slots))
    return Service(whole[0], np.zeros(rows), whole[1], real[0], real[1], np.zeros(slots, dtype=np.int64), real[2])


def service_of(matrix: CostMatrix, sites: Ints) -> Service:
    service = new_service(matrix.row_count, len(sites))
    _assign(matrix.columns, matrix.fallback, matrix.all_rules, sites.astype(np.int64), service)
    return service


def rank_of(matrix: CostMatrix, service: Service) -> Rank:
    rules, is_served = matrix.all_rules, np.isfinite(service.cost)
    shortfall = np.maximum(rules.need - service.reach, 0).sum() + np.maximum(service.load - rules.capacity, 0).sum()
    return Rank(int((~is_served).sum()), float(shortfall), float(service.cost[is_served].sum()))


def best_assignment(matrix: CostMatrix, effort: Effort) -> Service:
    """With every site of the matrix open."""
    service, rules = service_of(matrix, np.arange(matrix.site_count)), matrix.all_rules
    is_forced = (service.cost > matrix.cheapest).any() or (service.load > rules.capacity).any()
    if rules.load.max(initial=0) <= 1 or not is_forced or (link := highs.cheapest_links(matrix, effort)) is None:
        return service
    row, site = matrix.row_of_link[link], matrix.rows.other[link]
    slot, cost = service.slot.copy(), service.cost.copy()
    slot[row], cost[row] = site, matrix.rows.cost[link]
    exact = service._replace(
        slot=slot, cost=cost, load=np.bincount(site, rules.load[row], matrix.site_count).astype(float)
    )
    return min(service, exact, key=lambda each: rank_of(matrix, each))


@compiled
def _assign(columns: Lines, fallback: Floats, rules: Rules, sites: Ints, service: Service) -> None:
    assign(columns, fallback, rules, sites, service)


@compiled_helper
def assign(columns: Lines, fallback: Floats, rules: Rules, sites: Ints, service: Service) -> int:
    """Fill `service`, and return the work done. A site of -1 leaves its slot empty."""
    for row in range(len(fallback)):
        service.slot[row], service.cost[row], service.reach[row] = -1, fallback[row], 0
    links = 0
    for slot, site in enumerate(sites):
        service.load[slot] = 0.0
        for link in range(columns.start[site], columns.start[site + 1] if site >= 0 else 0):
            row = columns.other[link]
            service.reach[row] += 1
            links += 1
            if columns.cost[link] < service.cost[row]:
                service.slot[row], service.cost[row] = slot, columns.cost[link]
    for row in range(len(fallback)):
        if service.slot[row] >= 0:
            service.load[service.slot[row]] += rules.load[row]
    work = links + len(fallback)
    while _relieve(columns, rules, sites, service, len(sites)) or _relieve(columns, rules, sites, service, 1):
        work += 4 * links
    return work


@compiled_helper
def _relieve(columns: Lines, rules: Rules, sites: Ints, service: Service, longest: int) -> bool:
    """Make the cheapest chain of moves, by Bellman and Ford, if it lessens the overload."""
    slot_of, load, chain_cost, chain_row = service.slot, service.load, service.chain_cost, service.chain_row
    is_open = False
    for slot in range(len(sites)):
        chain_cost[slot], chain_row[slot] = 0.0 if load[slot] > rules.capacity else math.inf, -1
        is_open |= load[slot] > rules.capacity
    for _ in range(longest):
        if not is_open:
            break
        is_open = False
        for slot, site in enumerate(sites):
            for link in range(columns.start[site], columns.start[site + 1] if site >= 0 else 0):
                row = columns.other[link]
                giver = slot_of[row]
                if giver < 0 or giver == slot or not rules.load[row]:
                    continue
                if longest == 1 and not load[slot] + rules.load[row] <= rules.capacity < load[giver]:
                    continue
                offer = chain_cost[giver] + (columns.cost[link] - service.cost[row]) / rules.load[row]
                if offer < chain_cost[slot] - 1e-12 * columns.cost[link]:
                    chain_cost[slot], chain_row[slot], service.chain_link_cost[slot] = offer, row, columns.cost[link]
                    is_open = True
    end = -1
    for slot in range(len(sites)):
        has_room = chain_row[slot] >= 0 and load[slot] + rules.load[chain_row[slot]] <= rules.capacity
        if has_room and (end < 0 or chain_cost[slot] < chain_cost[end]):
            end = slot
    if end < 0 or not _is_relief(rules, service, end):
        return False
    while chain_row[end] >= 0:
        row = chain_row[end]
        giver = slot_of[row]
        load[end], load[giver] = load[end] + rules.load[row], load[giver] - rules.load[row]
        slot_of[row], service.cost[row], end = end, service.chain_link_cost[end], giver
    return True


@compiled_helper
def _is_relief(rules: Rules, service: Service, slot: int) -> bool:
    """With unequal loads a chain can overfill a slot in its middle, or run in a circle."""
    change, leaving = 0.0, 0.0
    for _ in range(len(service.load)):
        row = service.chain_row[slot]
        arriving = rules.load[row] if row >= 0 else 0.0
        excess = service.load[slot] - rules.capacity
        change += max(excess + arriving - leaving, 0.0) - max(excess, 0.0)
        if row < 0:
            return change < 0
        slot, leaving = service.slot[row], arriving
    return False
