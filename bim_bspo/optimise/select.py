"""Choose sites from a cost matrix, and prove how good the choice is. `matrix` states the problem.

The search swaps one open site for a closed one while that saves anything, and restarts from disturbed plans.
The proof is a branch and bound: it splits the possible plans into groups, and bounds each group's cost from below
by `relaxation`, until every bound is close to the plan's cost or the effort is spent. Fixed sites are taken out
first: what a row costs with them alone becomes its fallback.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from ..support.arrays import Floats, Ints, Mask
from ..support.cores import on_all_cores
from . import highs, ruled, swap
from .assignment import service_of
from .branching import Search, is_whole
from .cover import minimum_cover
from .effort import Effort, relative_gap
from .matrix import CostMatrix
from .parts import Part, parts_of
from .relaxation import Relaxation, ascend, with_backup_rows
from .windows import WINDOW, improve_by_windows, mend_by_windows

HIGHS_LINKS = 3_000
"""The exact method hands HiGHS the problems that the relaxation shrinks to this many links."""

CHAINS = 2
"""Of restarts, which run side by side and share the work."""

MOST_TOGETHER = 10
"""Branching over more stations than this is slow, so it pays to look whether the problem falls apart."""

MOST_SPARE = 3

PATIENCE = 8
"""After this many searches in vain during a proof under rules, only one in this many is still made."""


class Selection(NamedTuple):
    sites: Ints
    cost: float
    lower_bound: float


def select_sites(
    matrix: CostMatrix, count: int, effort: Effort, *, fixed: Sequence[int] = (), zone: Ints | None = None
) -> Selection:
    """The best `count` sites that can be found, the fixed ones among them, and a bound on all choices.

    The cost is infinite if no choice was found that serves every row whose fallback is. `zone` labels
    groups of sites, such as floors, that make good first branches.
    """
    return prove_sites(matrix, search_sites(matrix, count, effort, fixed=fixed), effort, fixed=fixed, zone=zone)


def search_sites(
    matrix: CostMatrix, count: int, effort: Effort, *, fixed: Sequence[int] = (), starts: Sequence[Ints] = ()
) -> Ints:
    """The first half of `select_sites`. The result is no worse than any start."""
    if matrix.rules:
        return np.sort(ruled.best_sites(matrix, count, effort, np.array(fixed, dtype=np.int64), starts))
    pinned, free, rest = _without_fixed(matrix, fixed)
    if not len(pinned) <= count <= matrix.site_count:
        raise ValueError(f"cannot choose {count} of {matrix.site_count} sites, {len(pinned)} of them fixed")
    free_starts = [np.searchsorted(free, start[np.isin(start, free)]) for start in starts]
    return np.union1d(pinned, free[best_by_swaps(rest, count - len(pinned), effort, free_starts)])


def prove_sites(
    matrix: CostMatrix, sites: Ints, effort: Effort, *, fixed: Sequence[int] = (), zone: Ints | None = None
) -> Selection:
    """The second half: bound all choices of as many sites, and take any better one met on the way."""
    zone = np.zeros(matrix.site_count, dtype=int) if zone is None else zone
    if len(sites) > MOST_TOGETHER and (apart := _prove_apart(matrix, sites, effort, fixed, zone)):
        return apart
    if matrix.rules:
        return _prove_ruled(matrix, sites, effort, np.array(fixed, dtype=np.int64), zone)
    pinned, free, rest = _without_fixed(matrix, fixed)
    chosen = np.searchsorted(free, sites[np.isin(sites, free)])
    found = _prove(rest, chosen, effort, zone[free])
    return found._replace(sites=np.union1d(pinned, free[found.sites]))


def mended_sites(matrix: CostMatrix, sites: Ints, effort: Effort, fixed: Sequence[int], may_add: bool) -> Ints | None:
    """A plan close to this one that serves the rows which it leaves out, or None. It is far quicker than a search."""
    if matrix.rules:
        found = ruled.fewest_sites(matrix, sites, len(sites), effort, np.array(fixed, dtype=np.int64))
    else:
        pinned, free, rest = _without_fixed(matrix, fixed)
        chosen = swap.improve(rest, np.searchsorted(free, sites[np.isin(sites, free)]))
        chosen = mend_by_windows(rest, chosen, effort) if len(chosen) else chosen
        while may_add and math.isinf(rest.total(chosen)) and len(chosen) < rest.site_count:
            chosen = swap.improve(rest, swap.complete(rest, chosen, len(chosen) + 1))
        found = np.append(pinned, free[chosen])
    is_feasible = ruled.rank(matrix, found).is_feasible if matrix.rules else math.isfinite(matrix.total(found))
    return found if is_feasible and (may_add or len(found) == len(sites)) else None


def _without_fixed(matrix: CostMatrix, fixed: Sequence[int]) -> tuple[Ints, Ints, CostMatrix]:
    """The fixed sites, the free ones, and the problem among those, in which the fixed are the fallback."""
    pinned = np.unique(np.array(fixed, dtype=np.int64))
    is_free = ~np.isin(np.arange(matrix.site_count), pinned)
    return (
        pinned,
        np.flatnonzero(is_free),
        matrix.capped(matrix.row_costs(pinned)).only(is_free) if len(pinned) else matrix,
    )


def promising_sites(matrix: CostMatrix, sites: Ints, fixed: Sequence[int], effort: Effort, each: int) -> Ints:
    """The sites that the relaxation opens most, so many for each free station of this plan."""
    if matrix.rules:  # the relaxation's favourites say little here, and the plan's own sites are refined instead
        return np.setdiff1d(sites, fixed)
    pinned, free, rest = _without_fixed(matrix, fixed)
    count, price = len(sites) - len(pinned), matrix.row_costs(sites)
    if not count or not 0 < price.sum() < math.inf:
        return np.zeros(0, dtype=np.int64)
    state = ascend(rest, count, Relaxation.start(price, rest.site_count, count), price.sum(), 8, effort).relaxation
    return free[np.argsort(-state.opening, kind="stable")[: each * count]]


def best_by_swaps(matrix: CostMatrix, count: int, effort: Effort, starts: Sequence[Ints]) -> Ints:
    """Descend from each start, then restart around the best."""
    plans = on_all_cores(
        lambda start: swap.improve(matrix, swap.complete(matrix, start[:count], count)),
        starts or [np.zeros(0, dtype=np.int64)],
    )
    best = min(plans, key=matrix.total)
    if count == 1 or not effort.remaining_s:  # the descent has tried every single site
        return best
    work = effort.work * min(count, WINDOW) ** 1.5 / 60
    kicks = min(15 * count**2, 500 + 100 * count)  # a few stations have few arrangements
    if count > 3 * WINDOW and math.isfinite(matrix.total(best)):  # restarts of so large a whole seldom gain
        work /= 5
    restarted = partial(swap.improve, matrix, best, kicks=kicks // CHAINS, work=work / CHAINS)
    plans = on_all_cores(lambda chain: restarted(seed=effort.seed + 1000 * chain), range(CHAINS))
    best = min(plans, key=partial(swap.rank, matrix))
    if count <= 1.2 * WINDOW:
        return best
    if len(parts := parts_of(matrix)) < 2 or math.isinf(matrix.total(best)):
        return improve_by_windows(matrix, best, effort)
    return _improved_apart(parts, best, effort)


def _improved_apart(parts: Sequence[Part], sites: Ints, effort: Effort) -> Ints:
    """Each part keeps its number of stations, and is searched as it would be alone."""

    def improved(part: Part) -> Ints:
        own = part.places_of(sites)
        return part.sites[best_by_swaps(part.matrix, len(own), effort, [own]) if len(own) else own]

    idle = np.setdiff1d(sites, np.concatenate([part.sites for part in parts]))
    return np.concatenate([*on_all_cores(improved, parts), idle])


def _prove_apart(matrix: CostMatrix, sites: Ints, effort: Effort, fixed: Sequence[int], zone: Ints) -> Selection | None:
    """Bound each part on its own. That is quick if few stations are spare once every part has its least."""
    if len(parts := parts_of(matrix)) < 2:
        return None
    covers = on_all_cores(lambda part: minimum_cover(part.matrix, effort, part.places_of(fixed).tolist()), parts)
    least = [cover.lower_bound for cover in covers]
    outside = np.setdiff1d(fixed, np.concatenate([part.sites for part in parts])).astype(np.int64)
    if not 0 <= (spare := len(sites) - len(outside) - sum(least)) <= MOST_SPARE:
        return None
    effort = replace(effort, work=effort.work / 10, most_work=effort.most_work / len(parts))

    def proven(number: int) -> dict[int, Selection]:
        """Of one part, by its number of stations."""
        part, found = parts[number], {}
        chosen, pins = part.places_of(sites), part.places_of(fixed).tolist()
        for count in range(least[number], least[number] + spare + 1):
            start = chosen
            if count != len(chosen):
                start = search_sites(part.matrix, min(count, len(part.sites)), effort, fixed=pins, starts=[chosen])
            found[count] = prove_sites(part.matrix, start, effort, fixed=pins, zone=zone[part.sites])
        return found

    # The least that the parts so far can cost, with 0, 1, ... of the spare stations among them.
    bound, better = np.full(spare + 1, matrix.fallback[np.diff(matrix.rows.start) == 0].sum()), [outside]
    for part, found in zip(parts, on_all_cores(proven, range(len(parts))), strict=True):
        bounds = [each.lower_bound for each in found.values()]
        bound = np.array(
            [min(bound[used - here] + bounds[here] for here in range(used + 1)) for used in range(spare + 1)]
        )
        if (count := len(part.places_of(sites))) in found:
            better.append(part.sites[found[count].sites])
    best = np.sort(np.concatenate(better)) if sum(map(len, better)) == len(sites) else sites
    cost = float(service_of(matrix, best).cost.sum())
    return Selection(best, cost, min(float(bound[-1]), cost))


def _prove_ruled(matrix: CostMatrix, sites: Ints, effort: Effort, fixed: Ints, zone: Ints) -> Selection:
    """A plan that breaks the rules gets the bound of the problem without them."""
    found = ruled.rank(matrix, sites)
    if not found.is_feasible or found.cost <= matrix.cheapest.sum():
        return prove_sites(replace(matrix, rules=None), sites, effort, fixed=fixed.tolist(), zone=zone)._replace(
            sites=sites
        )
    scaled = matrix.scaled(1 / found.cost)
    best = _RuledIncumbent(scaled, sites, fixed, effort)
    relaxed = with_backup_rows(scaled if effort.exact else best.without_idle_capacity())
    price = np.append(service_of(scaled, sites).cost, np.zeros(relaxed.row_count - matrix.row_count))
    forced = np.isin(np.arange(matrix.site_count), fixed)
    bound = Search(len(sites), 1.0, effort, best.propose).lower_bound(_Listed(relaxed, zone), price, forced)
    return Selection(np.sort(best.sites), best.cost * found.cost, min(bound, best.cost) * found.cost)


def _prove(matrix: CostMatrix, sites: Ints, effort: Effort, zone: Ints) -> Selection:
    cost = matrix.total(sites)
    least = float(matrix.cheapest.sum())
    if not len(sites) or cost <= least:
        return Selection(sites, cost, cost)
    if math.isinf(cost):
        return Selection(sites, cost, least)
    scaled = matrix.scaled(1 / cost)
    best = _Incumbent(scaled, sites, effort)
    everything = _Listed(scaled, zone)
    price = scaled.row_costs(sites)
    bound = _by_highs(best, price) if effort.exact else 0.0
    if relative_gap(best.cost, bound) > effort.target_gap:
        bound = max(bound, Search(len(sites), best.cost, effort, best.propose).lower_bound(everything, price))
    found = matrix.total(best.sites)
    return Selection(best.sites, found, min(bound * cost, found))


@dataclass(frozen=True)
class _Listed:
    """Some of a matrix's sites. Queued nodes share the whole matrix, and cut theirs from it when due."""

    whole: CostMatrix
    whole_zone: Ints
    kept: Ints | None = None
    shared = False

    @cached_property
    def index(self) -> Ints:
        return np.arange(self.whole.site_count) if self.kept is None else self.kept

    @cached_property
    def matrix(self) -> CostMatrix:
        if self.kept is None:
            return self.whole
        mask = np.zeros(self.whole.site_count, dtype=bool)
        mask[self.kept] = True
        return self.whole.only(mask)

    @property
    def zone(self) -> Ints:
        return self.whole_zone[self.index]

    def together(self, marked: Mask) -> Mask:
        return marked

    def only(self, kept: Mask) -> "_Listed":
        return _Listed(self.whole, self.whole_zone, self.index[kept])

    def fractional_part(self, opening: Floats) -> None:
        return None

    def sharpened(self, state: Relaxation, slack: float) -> None:
        return None


@dataclass
class _Incumbent:
    matrix: CostMatrix
    sites: Ints
    effort: Effort
    cost: float = field(init=False)

    def __post_init__(self) -> None:
        self.cost = self.matrix.total(self.sites)

    def offer(self, sites: Ints) -> None:
        sites = swap.complete(self.matrix, sites, len(self.sites))
        if self.matrix.total(sites) < self.cost:
            self.sites = swap.improve(self.matrix, sites)
            self.cost = self.matrix.total(self.sites)

    def propose(self, node: _Listed, opening: Floats) -> float:
        self.offer(node.index[swap.round_openings(node.matrix, opening, len(self.sites), self.effort.seed)])
        return self.cost


@dataclass
class _RuledIncumbent:
    matrix: CostMatrix
    sites: Ints
    fixed: Ints
    effort: Effort
    cost: float = 1.0
    misses: int = 0

    def without_idle_capacity(self) -> CostMatrix:
        """A capacity doubles a bound's work. Without it the bound is still valid, and as tight if it cost nothing."""
        rules = self.matrix.all_rules
        if math.isinf(rules.capacity):
            return self.matrix
        unlimited = replace(self.matrix, rules=rules._replace(capacity=math.inf))
        quick = replace(self.effort, work=self.effort.work / 4)
        rival = ruled.best_sites(unlimited, len(self.sites), quick, self.fixed, [self.sites])
        return unlimited if ruled.rank(unlimited, rival).cost > self.cost * (1 - 1e-6) else self.matrix

    def propose(self, node: _Listed, opening: Floats) -> float:
        """Search among the sites that the relaxation opens most."""
        self.misses += 1
        if self.misses > PATIENCE and self.misses % PATIENCE and not is_whole(opening):
            return self.cost
        ranked = node.index[np.argsort(-opening, kind="stable")[: 8 * len(self.sites)]]
        likely = np.union1d(np.union1d(ranked, self.sites), self.fixed)
        part = self.matrix.only(np.isin(np.arange(self.matrix.site_count), likely))
        quick = replace(self.effort, work=self.effort.work / 10)
        fixed, start = np.searchsorted(likely, self.fixed), np.searchsorted(likely, ranked)
        sites = likely[ruled.best_sites(part, len(self.sites), quick, fixed, [start])]
        found = ruled.rank(self.matrix, sites)
        if found.is_feasible and found.cost < self.cost and len(sites) == len(self.sites):
            self.sites, self.cost, self.misses = sites, found.cost, 0
        return self.cost


def _by_highs(best: _Incumbent, price: Floats) -> float:
    """A bound from HiGHS, where the relaxation rules out enough sites for it to be quick."""
    count, goal = len(best.sites), best.cost / (1 + best.effort.target_gap)
    start = Relaxation.start(price, best.matrix.site_count, count)
    state, bound_if_open, _ = ascend(best.matrix, count, start, goal, 80, best.effort)
    useful = bound_if_open < goal
    small = best.matrix.only(useful)
    if state.bound >= goal or not 0 < len(small.rows.cost) <= HIGHS_LINKS:
        return state.bound
    sites, bound = highs.cheapest_sites(small, count, best.cost, best.effort)
    if sites is not None:
        best.offer(np.flatnonzero(useful)[sites])
    return max(state.bound, min(bound, float(bound_if_open[~useful].min(initial=math.inf))))
