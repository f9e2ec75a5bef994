"""The fewest sites that serve every row, with a lower bound on that number. This is set cover:

    minimise    sum over sites j of  open[j]
    subject to  sum of open[j] over the sites that can serve row i  >=  need[i],  for every row i

A site is dropped if another serves all its rows. A local search then finds a small cover, and the linear
relaxation gives a bound. Where the two differ and the problem is small, HiGHS tries to close the gap.
Parts that share no row are covered apart. With rules, that cover is the start of the search in `ruled`.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..support.arrays import Floats, Ints
from ..support.compiled import compiled, compiled_helper
from ..support.cores import on_all_cores
from . import highs, ruled
from .effort import Effort
from .matrix import CostMatrix, Lines
from .parts import parts_of
from .relaxation import Relaxation, ascend, site_gains

MOST_STEPS = 200_000

HIGHS_LINKS = 30_000
"""Above this size HiGHS takes longer than the rest of a plan, and is left to the exact method."""


class Cover(NamedTuple):
    sites: Ints
    lower_bound: int
    """No cover has fewer sites."""


def minimum_cover(matrix: CostMatrix, effort: Effort, fixed: Sequence[int] = ()) -> Cover:
    """Meet every row's need, and the matrix's other rules. The fixed sites come first, and count."""
    pinned = np.array(fixed, dtype=np.int64)
    needy = matrix.on_rows(np.flatnonzero(np.isinf(matrix.fallback)))
    if needy.row_count and not len(pinned) and matrix.rules is None:
        reached = np.bincount(needy.rows.other, minlength=1)
        if reached.max() == needy.row_count:  # one station does, as in most houses
            return Cover(np.array([reached.argmax()]), 1)
    sites, bound, parts = [pinned], len(pinned), parts_of(needy)
    covers = on_all_cores(lambda part: _part_cover(part.matrix, effort, part.places_of(pinned)), parts)
    for part, found in zip(parts, covers, strict=True):
        own = part.places_of(pinned)
        sites.append(part.sites[np.setdiff1d(found.sites, own)])
        bound += found.lower_bound - len(own)
    return Cover(np.concatenate(sites), bound)


def _part_cover(matrix: CostMatrix, effort: Effort, fixed: Ints) -> Cover:
    rules, is_free = matrix.all_rules, ~np.isin(np.arange(matrix.site_count), fixed)
    need = rules.need - np.bincount(matrix.row_of_link[~is_free[matrix.rows.other]], minlength=matrix.row_count)
    sites, bound = np.zeros(0, dtype=np.int64), 0
    if (need > 0).any():
        rest = matrix.on_rows(np.flatnonzero(need > 0)).only(is_free)
        sites, bound = _set_cover(rest, need[need > 0], effort)
    sites, bound = np.append(fixed, np.flatnonzero(is_free)[sites]), len(fixed) + bound
    if matrix.rules is None:
        return Cover(sites, bound)
    bound = max(bound, math.ceil(rules.load.sum() / rules.capacity))
    sites = ruled.fewest_sites(matrix, sites, bound, effort, fixed)
    return Cover(sites, min(bound, len(sites)))


def _set_cover(matrix: CostMatrix, need: Ints, effort: Effort) -> Cover:
    """Where a row needs several sites, the sites returned are only a start, and may not meet that."""
    reach = CostMatrix(
        matrix.rows._replace(cost=np.zeros(len(matrix.rows.cost))), np.ones(len(need)), matrix.site_count
    )
    is_kept = _undominated(reach.rows, reach.columns, int(need.max())) > 0
    kept, reach = np.flatnonzero(is_kept), reach.only(is_kept)
    sites = _weighted_search(reach.rows, reach.columns, np.diff(reach.columns.start), 1, 0, effort.seed)
    bound, price = _fractional_bound(reach, len(sites), effort)
    sites = _weighted_search(
        reach.rows, reach.columns, np.diff(reach.columns.start), bound, min(2000 * len(sites), MOST_STEPS), effort.seed
    )
    size = len(sites) if need.max() == 1 else reach.site_count + 1
    bound = max(bound, int(need.max()), _priced_bound(reach, price, need))
    if bound < size and (effort.exact or len(reach.rows.other) <= HIGHS_LINKS):
        found, proven = highs.fewest_sites(reach.rows, need, reach.site_count, effort, 100_000 if effort.exact else 50)
        if found is not None and len(found) < size and reach.total(found) == 0:
            sites = found
        bound = max(bound, math.ceil(proven - 1e-6))
    return Cover(np.sort(kept[sites]), bound)


@compiled
def _undominated(rows: Lines, columns: Lines, need: int) -> Ints:
    """A site is dropped if `need` others each serve all its rows."""
    sites = len(columns.start) - 1
    words = (len(rows.start) + 62) // 64
    bits = np.zeros((sites, words), dtype=np.int64)
    for site in range(sites):
        for row in columns.other[columns.start[site] : columns.start[site + 1]]:
            bits[site, row // 64] |= 1 << (row % 64)
    kept = np.zeros(sites, dtype=np.int64)
    for site in range(sites):
        first, end = columns.start[site], columns.start[site + 1]
        if first == end:
            continue
        kept[site] = need
        row = columns.other[first]
        for other in rows.other[rows.start[row] : rows.start[row + 1]]:
            lead = columns.start[other + 1] - columns.start[other] - (end - first)
            if lead < 0 or (lead == 0 and other >= site):
                continue
            word = row // 64
            while word < words and not bits[site, word] & ~bits[other, word]:
                word += 1
            if word == words:
                kept[site] -= 1
                if not kept[site]:
                    break
    return kept


def _priced_bound(reach: CostMatrix, price: Floats, need: Ints | int = 1) -> int:
    """With any prices on the rows, a cover needs their sum over the most that one site collects."""
    return math.ceil(float((price * need).sum() / site_gains(reach.rows, price, reach.site_count).max()) - 1e-9)


def _fractional_bound(reach: CostMatrix, most: int, effort: Effort) -> tuple[int, Floats]:
    """And the prices that it ended with."""
    price: Floats = np.ones(reach.row_count)
    bound = 1
    while True:
        bound_here = _priced_bound(reach, price)
        if bound_here <= bound > 1 or bound_here >= most:
            return max(bound, bound_here), price
        # Too few stations leave rows out, and the prices that prove it are the ones sought.
        bound = max(bound_here, 2)
        start = Relaxation.start(price, reach.site_count, bound)
        price = ascend(reach, bound, start, price.sum() / 2, 12, effort).relaxation.price + 1e-12


@compiled_helper
def _toggle(rows: Lines, columns: Lines, site: int, change: int, state: Ints, score: Ints) -> None:
    """Open (+1) or close (-1) a site. A closed site's score is the weight it would newly cover, an open
    one's is minus the weight that it alone covers."""
    covered, weight, owner_sum = state[0], state[1], state[2]
    before = score[site]
    for row in columns.other[columns.start[site] : columns.start[site + 1]]:
        if change < 0:
            covered[row] -= 1
            owner_sum[row] -= site
        if covered[row] == 0:
            for other in rows.other[rows.start[row] : rows.start[row + 1]]:
                score[other] -= change * weight[row]
        elif covered[row] == 1:
            score[owner_sum[row]] += change * weight[row]
        if change > 0:
            covered[row] += 1
            owner_sum[row] += site
    score[site] = -before


@compiled_helper
def _best_of(candidates: Ints, score: Ints, touched: Ints, barred: int) -> int:
    """The place of the candidate with the highest score, and among equals the longest untouched."""
    best = 0
    for place, site in enumerate(candidates):
        leader = candidates[best]
        if site != barred and (leader == barred or (score[site], -touched[site]) > (score[leader], -touched[leader])):
            best = place
    return best


@compiled_helper
def _uncovered_after(columns: Lines, removed: int, covered: Ints, uncovered: Ints, count: int) -> int:
    """Bring the sorted list of uncovered rows up to date after a swap, and return its new length."""
    kept = 0
    for row in uncovered[:count]:
        if not covered[row]:
            uncovered[kept] = row
            kept += 1
    for row in columns.other[columns.start[removed] : columns.start[removed + 1]]:
        if not covered[row]:
            place = kept
            while place and uncovered[place - 1] > row:
                uncovered[place] = uncovered[place - 1]
                place -= 1
            uncovered[place] = row
            kept += 1
    return kept


@compiled
def _weighted_search(rows: Lines, columns: Lines, score: Ints, enough: int, steps: int, seed: int) -> Ints:
    """A greedy cover, then swaps in which rows that stay uncovered grow heavier (Gao and others' RWLS).

    `score` starts as the number of rows that each site serves.
    """
    np.random.seed(seed)
    row_count, site_count = len(rows.start) - 1, len(columns.start) - 1
    state = np.zeros((3, row_count), dtype=np.int64)
    covered, weight = state[0], state[1]
    touched = np.zeros(site_count, dtype=np.int64)
    weight[:] = 1
    chosen, size = np.zeros(site_count, dtype=np.int32), 0
    every = np.arange(site_count).astype(np.int32)
    while size < site_count:
        chosen[size] = _best_of(every, score, touched, site_count)
        if score[chosen[size]] <= 0:
            break
        _toggle(rows, columns, int(chosen[size]), 1, state, score)
        size += 1
    best, added = chosen[:size].copy(), -1
    uncovered, open_rows = np.zeros(row_count, dtype=np.int64), 0
    for step in range(1, steps + 1):
        if not open_rows:
            best = chosen[:size].copy()
            if size <= enough:
                break
        was_cover = not open_rows
        place = _best_of(chosen[:size], score, touched, added)
        removed = int(chosen[place])
        size -= 1
        chosen[place], touched[removed] = chosen[size], step
        _toggle(rows, columns, removed, -1, state, score)
        if not was_cover:
            row = uncovered[np.random.randint(0, open_rows)]
            candidates = rows.other[rows.start[row] : rows.start[row + 1]]
            added = int(candidates[_best_of(candidates, score, touched, removed)])
            chosen[size], touched[added] = added, step
            size += 1
            _toggle(rows, columns, added, 1, state, score)
        open_rows = _uncovered_after(columns, removed, covered, uncovered, open_rows)
        for row in uncovered[:open_rows]:
            weight[row] += 1
            for other in rows.other[rows.start[row] : rows.start[row + 1]]:
                score[other] += 1
    return best
