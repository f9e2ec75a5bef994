"""Swap search after Resende and Werneck, "A fast swap-based local search procedure for location problems".

Opening site j in place of the one in slot r saves `gain[j] - loss[r] + extra[j, r]`. The three tables
are sums over rows, so a swap updates them from the few rows whose two nearest sites it changes.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..support.arrays import Floats, Ints, Mask
from ..support.compiled import compiled, compiled_helper
from .matrix import CostMatrix, Lines

PENALTY_FACTOR = 4.0
"""An unserved row costs this many times the whole starting plan, so that no saving can pay for it."""

PENALTY_ROUNDS = 8

WARMTH = 0.2
"""How much worse a restart may end and still be built on, in parts of one station's share of the cost."""


class _Tables(NamedTuple):
    site_in_slot: Ints
    slot_of_site: Ints  # -1 where closed
    nearest: Ints  # (row, 2): the slots of the two cheapest open sites, -1 for the fallback
    nearest_cost: Floats  # (row, 2)
    gain: Floats
    loss: Floats
    extra: Floats
    changed: Mask  # sites whose saving may have grown since they were last looked at
    barred: Mask
    affected: Mask  # rows; scratch space for a swap
    work: Floats  # one counter


def improve(matrix: CostMatrix, sites: Ints, *, kicks: int = 0, work: float = np.inf, seed: int = 0) -> Ints:
    """Descend by swaps, then restart up to `kicks` times from a seeded disturbance of the best plan."""
    if not 0 < len(sites) < matrix.site_count or not matrix.row_count:
        return sites
    best = sites.astype(np.int64)
    while True:
        # Costs far above the plan's own would drown the tables' small differences in rounding error.
        ceiling = _ceiling(matrix, best)
        fallback = np.minimum(matrix.fallback, ceiling)
        best = _search(matrix.rows, matrix.columns, fallback, _tables(matrix, best), 0, np.inf, seed)
        if _ceiling(matrix, best) > ceiling / 100:
            break
    plans = [sites, best, *(_restarts(matrix, best, fallback, kicks, work, seed) if kicks else ())]
    return min(plans, key=lambda plan: rank(matrix, plan))


def _restarts(matrix: CostMatrix, sites: Ints, fallback: Floats, kicks: int, work: float, seed: int) -> Iterator[Ints]:
    """With barely enough stations, nearly every move leaves some row unserved and a strict search is stuck.

    So an unserved row starts with a mild penalty, which grows with each round that ends without it.
    """
    required = np.isinf(matrix.fallback) & (np.diff(matrix.rows.start) < matrix.site_count)
    rounds = PENALTY_ROUNDS if required.any() else 1
    dearest = matrix.rows.cost[required[matrix.row_of_link]].max(initial=0.0)
    penalty = np.where(required, np.minimum(PENALTY_FACTOR * dearest, fallback), fallback)
    for turn in range(3 * rounds):
        tables = _tables(matrix, sites)
        sites = _search(matrix.rows, matrix.columns, penalty, tables, kicks // rounds, work / rounds, seed + turn)
        yield sites
        unserved = np.isinf(matrix.row_costs(sites))
        if turn + 1 >= rounds and not unserved.any():
            return
        penalty = np.minimum(np.where(unserved, 2 * penalty, penalty), fallback)


def complete(matrix: CostMatrix, sites: Ints, count: int) -> Ints:
    """Open further sites, each time the one that saves most, until there are `count`."""
    chosen = list(dict.fromkeys(sites.tolist()))
    penalty = PENALTY_FACTOR * matrix.row_count * max(float(matrix.rows.cost.max(initial=0.0)), 1e-300)
    while len(chosen) < min(count, matrix.site_count):
        current = np.minimum(matrix.row_costs(np.array(chosen, dtype=int)), penalty)
        saving = np.maximum(current[matrix.row_of_link] - matrix.rows.cost, 0)
        gain = np.bincount(matrix.rows.other, saving, minlength=matrix.site_count)
        gain[chosen] = -1
        chosen.append(int(gain.argmax()))
    return np.array(chosen, dtype=np.int64)


def round_openings(matrix: CostMatrix, opening: Floats, count: int, seed: int) -> Ints:
    """A plan near a fractional one: a search among the sites that it opens most."""
    ranked = np.argsort(-opening, kind="stable")
    likely = np.zeros(matrix.site_count, dtype=bool)
    likely[ranked[: 8 * count]] = True
    index = np.flatnonzero(likely)
    start = np.searchsorted(index, ranked[:count])
    return index[improve(matrix.only(likely), start, kicks=10 * count, work=5e7, seed=seed)]


def rank(matrix: CostMatrix, sites: Ints) -> tuple[int, float]:
    """The rows that must be served and are not, and what the others cost."""
    cost = matrix.row_costs(sites)
    return int(np.isinf(cost).sum()), float(cost[np.isfinite(cost)].sum())


def _ceiling(matrix: CostMatrix, sites: Ints) -> float:
    unserved, total = rank(matrix, sites)
    if unserved:
        total += matrix.row_count * float(matrix.rows.cost.max(initial=0.0))
    return PENALTY_FACTOR * total or 1.0


def _tables(matrix: CostMatrix, sites: Ints) -> _Tables:
    slot_of_site = np.full(matrix.site_count, -1, dtype=np.int64)
    slot_of_site[sites] = np.arange(len(sites))
    return _Tables(
        site_in_slot=sites.copy(),
        slot_of_site=slot_of_site,
        nearest=np.empty((matrix.row_count, 2), dtype=np.int64),
        nearest_cost=np.empty((matrix.row_count, 2)),
        gain=np.zeros(matrix.site_count),
        loss=np.zeros(len(sites)),
        extra=np.zeros((matrix.site_count, len(sites))),
        changed=np.ones(matrix.site_count, dtype=bool),
        barred=np.zeros(matrix.site_count, dtype=bool),
        affected=np.zeros(matrix.row_count, dtype=bool),
        work=np.zeros(1),
    )


@compiled_helper
def _assign(rows: Lines, fallback: Floats, tables: _Tables, row: int) -> None:
    found = 0
    for link in range(rows.start[row], rows.start[row + 1]):
        if found == 2 or rows.cost[link] >= fallback[row]:
            break
        slot = tables.slot_of_site[rows.other[link]]
        if slot >= 0:
            tables.nearest[row, found] = slot
            tables.nearest_cost[row, found] = rows.cost[link]
            found += 1
    for rank in range(found, 2):
        tables.nearest[row, rank] = -1
        tables.nearest_cost[row, rank] = fallback[row]


@compiled_helper
def _book(rows: Lines, tables: _Tables, row: int, sign: float) -> None:
    """Add the row's share to the tables, or with a negative sign take it out."""
    slot, first, second = tables.nearest[row, 0], tables.nearest_cost[row, 0], tables.nearest_cost[row, 1]
    if slot >= 0:
        tables.loss[slot] += sign * (second - first)
    link = rows.start[row]
    while link < rows.start[row + 1] and rows.cost[link] < second:
        site, cost = rows.other[link], rows.cost[link]
        if cost < first:
            tables.gain[site] += sign * (first - cost)
        if slot >= 0:
            tables.extra[site, slot] += sign * (second - max(cost, first))
        tables.changed[site] = True
        link += 1
    tables.work[0] += 2 * (link - rows.start[row]) + 8


@compiled_helper
def _swap(rows: Lines, columns: Lines, fallback: Floats, tables: _Tables, slot: int, site: int) -> float:
    """Put the site in the slot, and return the saving."""
    affected = tables.affected
    for link in range(columns.start[site], columns.start[site + 1]):
        affected[columns.other[link]] = columns.cost[link] < tables.nearest_cost[columns.other[link], 1]
    tables.slot_of_site[tables.site_in_slot[slot]] = -1
    tables.slot_of_site[site] = slot
    tables.site_in_slot[slot] = site
    saving = 0.0
    for row in range(len(fallback)):
        if affected[row] or tables.nearest[row, 0] == slot or tables.nearest[row, 1] == slot:
            before, affected[row] = tables.nearest_cost[row, 0], False
            _book(rows, tables, row, -1.0)
            _assign(rows, fallback, tables, row)
            _book(rows, tables, row, 1.0)
            saving += before - tables.nearest_cost[row, 0]
    return saving


@compiled_helper
def _descend(rows: Lines, columns: Lines, fallback: Floats, tables: _Tables, noise: float) -> float:
    """Make the best swap until none saves anything, and return the saving."""
    saved = 0.0
    while True:
        best, best_slot, best_site = noise, -1, -1
        for site in range(len(tables.gain)):
            if not tables.changed[site] or tables.barred[site] or tables.slot_of_site[site] >= 0:
                continue
            tables.changed[site] = False
            tables.work[0] += len(tables.loss) / 2
            for slot in range(len(tables.loss)):
                saving = tables.gain[site] - tables.loss[slot] + tables.extra[site, slot]
                if saving > noise:
                    tables.changed[site] = True
                    if saving > best:
                        best, best_slot, best_site = saving, slot, site
        if best_site < 0:
            return saved
        saving = _swap(rows, columns, fallback, tables, best_slot, best_site)
        saved += saving
        if saving <= 0:  # the tables' rounding error, not a real saving
            return saved


@compiled_helper
def _kick(rows: Lines, columns: Lines, fallback: Floats, tables: _Tables) -> float:
    """Move a few stations, most of them neighbours, bar their return, and return the (negative) saving."""
    saved = 0.0
    row = np.random.randint(0, len(fallback))
    for _ in range(np.random.randint(1, 4)):
        first, end = rows.start[row], rows.start[row + 1]
        if first == end:
            break
        reach = min(end - first, 3 * len(tables.gain) // len(tables.loss) + 2)
        site = int(rows.other[first + np.random.randint(0, reach)])
        slot = tables.nearest[row, np.random.randint(0, 2)]
        if slot < 0 or np.random.random() < 0.2:
            slot = np.random.randint(0, len(tables.loss))
        if tables.slot_of_site[site] < 0:
            left = tables.site_in_slot[slot]
            tables.barred[left] = True
            saved += _swap(rows, columns, fallback, tables, slot, site)
    return saved


@compiled_helper
def _restore(rows: Lines, columns: Lines, fallback: Floats, tables: _Tables, sites: Ints) -> None:
    is_wanted = tables.barred  # free between kicks
    for site in sites:
        is_wanted[site] = True
    slot = 0
    for site in sites:
        if tables.slot_of_site[site] < 0:
            while is_wanted[tables.site_in_slot[slot]]:
                slot += 1
            _swap(rows, columns, fallback, tables, slot, site)
    tables.changed[:] = False
    is_wanted[:] = False


@compiled
def _search(rows: Lines, columns: Lines, fallback: Floats, tables: _Tables, kicks: int, work: float, seed: int) -> Ints:
    np.random.seed(seed)
    total = 0.0
    for row in range(len(fallback)):
        _assign(rows, fallback, tables, row)
        _book(rows, tables, row, 1.0)
        total += tables.nearest_cost[row, 0]
    noise = 1e-10 * total
    _descend(rows, columns, fallback, tables, noise)
    best, accepted = tables.site_in_slot.copy(), tables.site_in_slot.copy()
    excess = 0.0  # of the accepted plan over the best
    total = 0.0
    for row in range(len(fallback)):
        total += tables.nearest_cost[row, 0] * (tables.nearest[row, 0] >= 0)
    warmth = WARMTH * total / len(best) ** 1.5
    for kick in range(kicks):
        left = 1 - max(kick / kicks, tables.work[0] / work)
        if left <= 0:
            break
        saved = _kick(rows, columns, fallback, tables)
        saved += _descend(rows, columns, fallback, tables, noise)
        tables.barred[:] = False
        saved += _descend(rows, columns, fallback, tables, noise)
        # Early on, a slightly worse plan is taken too: better ones often lie several moves away.
        if saved < warmth * left**2 * np.log(np.random.random()) - noise:
            _restore(rows, columns, fallback, tables, accepted)
            continue
        accepted, excess = tables.site_in_slot.copy(), excess - saved
        if excess < -noise:
            best, excess = accepted, 0.0
    _restore(rows, columns, fallback, tables, best)
    tables.changed[:] = True
    _descend(rows, columns, fallback, tables, noise)
    return tables.site_in_slot
