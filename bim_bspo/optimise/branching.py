"""Branch and bound over the Lagrangian relaxation.

Every branch is a quota: at most k, or at least k + 1, stations among some set of sites. The sets are
whole zones (floors) while the relaxation gives one of them a fractional number of stations, then parts
of zones, and last the cheapest sites of the row whose service is most evenly split between near and far.
"""

import heapq
import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Generic, Protocol, Self, TypeVar

import numpy as np

from ..support.arrays import Floats, Ints, Mask
from ..support.compiled import compiled
from ..support.cores import on_all_cores
from .effort import Effort, relative_gap
from .matrix import CostMatrix, Lines
from .relaxation import Ascent, Relaxation, ascend

BATCH = 4
"""Nodes bounded at a time. It does not depend on the cores, so that results do not either."""

ROOT_ROUNDS = 80
NODE_ROUNDS = 8
FRACTIONAL = 0.15
"""How far from a whole number a zone's count must be to be worth a branch."""


class Sites(Protocol):
    """The places where stations may stand, in one node of the search."""

    @property
    def matrix(self) -> CostMatrix: ...

    @property
    def zone(self) -> Ints: ...

    @property
    def shared(self) -> bool:
        """Whether several stations may stand on one site."""

    def together(self, marked: Mask) -> Mask:
        """The marked sites and any that cannot be told apart from them in a branch."""

    def only(self, kept: Mask) -> Self: ...

    def fractional_part(self, opening: Floats) -> Mask | None:
        """A part of a zone that holds a fractional number of stations, if the sites know of a good one."""

    def sharpened(self, state: Relaxation, slack: float) -> tuple[Self, Ints] | None:
        """Finer sites and the old site of each, if coarseness explains a good part of the slack."""


SomeSites = TypeVar("SomeSites", bound=Sites)


@dataclass
class Search(Generic[SomeSites]):
    """Best-first search for a lower bound within the effort's target gap of the best plan's cost."""

    count: int
    best_cost: float
    effort: Effort
    propose: Callable[[SomeSites, Floats], float]
    """Given a node's sites and openings, look for a plan; return the best plan's cost so far."""
    work_done: float = 0.0
    _discarded: float = math.inf  # the least bound of everything that has been ruled out

    def lower_bound(self, sites: SomeSites, price: Floats, forced: Mask | None = None) -> float:
        """Over the plans that open all the `forced` sites."""
        order = itertools.count()
        root = Relaxation.start(price, sites.matrix.site_count, self.count)
        if forced is not None and forced.any():
            root = root.with_quota(forced, 1, int(forced.sum()))
        queue = [(float(sites.matrix.cheapest.sum()), next(order), sites, root)]
        # Stations that only back others up make no problem more hopeless.
        visited, serving = 0, self.count / sites.matrix.all_rules.need.max(initial=1)
        while (bound := min(queue[0][0] if queue else math.inf, self._discarded, self.best_cost)) < self._goal:
            gap = relative_gap(self.best_cost, bound)
            if not queue or (visited and self.effort.is_spent(self.work_done, gap, serving)):
                break
            batch = [heapq.heappop(queue) for _ in range(min(BATCH, len(queue)))]
            ascents = on_all_cores(lambda node: self._ascend(*node[2:]), batch)
            for (inherited, _, sites, _), ascent in zip(batch, ascents, strict=True):
                for child, state in self._expand(sites, ascent, visited):
                    heapq.heappush(queue, (max(inherited, state.bound), next(order), child, state))
                visited += 1
        return bound

    @property
    def _goal(self) -> float:
        return self.best_cost / (1 + self.effort.target_gap)

    def _ascend(self, sites: SomeSites, state: Relaxation) -> Ascent | None:
        """None where the node has no sites, or leaves a row that must be served without any."""
        if not sites.matrix.site_count or np.isinf(sites.matrix.cheapest).any():
            return None
        rounds = NODE_ROUNDS if len(state.quota_price) and state.bound else ROOT_ROUNDS
        return ascend(sites.matrix, self.count, state, self._goal, rounds, self.effort, shared_sites=sites.shared)

    def _expand(self, sites: SomeSites, ascent: Ascent | None, visited: int) -> Iterator[tuple[SomeSites, Relaxation]]:
        """The node's children: none, itself with finer sites, or the two sides of a branch."""
        matrix = sites.matrix
        if ascent is None:
            self._discarded = min(self._discarded, float(matrix.fallback.sum()))
            return
        state, bound_if_open, work = ascent
        self.work_done += work + 10 * len(matrix.rows.cost) + 1e6
        if not visited or (state.bound < self._goal and (visited % 8 == 0 or is_whole(state.opening))):
            self.best_cost = min(self.best_cost, self.propose(sites, state.opening))
        useful = sites.together(bound_if_open < self._goal)
        if state.bound >= self._goal or not useful.any():
            self._discarded = min(self._discarded, max(state.bound, float(bound_if_open.min())))
            return
        if not useful.all():
            self._discarded = min(self._discarded, float(bound_if_open[~useful].min()))
            sites, state = sites.only(useful), state.on_sites(np.flatnonzero(useful))
        if finer := sites.sharpened(state, self._goal - state.bound):
            yield finer[0], state.on_sites(finer[1])
        else:
            yield from _branches(sites, state)


def is_whole(opening: Floats) -> bool:
    return bool(np.abs(opening - opening.round()).max() < 0.1)


def _branches(sites: SomeSites, state: Relaxation) -> Iterator[tuple[SomeSites, Relaxation]]:
    members = _fractional_zone(sites, state)
    if members is None:
        members = sites.fractional_part(state.opening)
    if members is None or not _is_new(members, state):
        members = _fractional_neighbourhood(sites, state)
    if members is None:  # whole already: the prices only need more steps
        yield sites, state
        return
    fewer = int(state.opening[members].sum())
    # Copies, so that nodes in the queue do not keep this one's matrix alive.
    whole = sites.only(np.ones(len(members), dtype=bool))
    if fewer:
        yield whole, state.with_quota(members, -1, fewer)
    else:
        yield sites.only(~members), state.on_sites(np.flatnonzero(~members))
    yield sites.only(np.ones(len(members), dtype=bool)), state.with_quota(members, 1, fewer + 1)


def _fractional_zone(sites: Sites, state: Relaxation) -> Mask | None:
    counts = np.bincount(sites.zone, state.opening)
    doubt = np.abs(counts - counts.round())
    for zone in np.argsort(-doubt, kind="stable")[: (doubt > FRACTIONAL).sum()]:
        members: Mask = sites.zone == zone
        if _is_new(members, state):
            return members
    return None


def _fractional_neighbourhood(sites: Sites, state: Relaxation) -> Mask | None:
    """The cheapest sites of some row, which hold part of a station, where most hangs on the answer."""
    matrix = sites.matrix
    stake, cut = _best_cuts(matrix.rows, state.opening)
    for row in np.argsort(-stake, kind="stable")[: min(5, (stake > 0).sum())]:
        members = np.zeros(matrix.site_count, dtype=bool)
        members[matrix.rows.other[matrix.rows.start[row] : cut[row]]] = True
        members = sites.together(members)
        if 0.02 < state.opening[members].sum() % 1 < 0.98 and _is_new(members, state):
            return members
    doubt = np.abs(state.opening - state.opening.round())
    members = sites.together(np.arange(matrix.site_count) == doubt.argmax())
    return members if doubt.max() > 1e-3 and _is_new(members, state) else None


@compiled
def _best_cuts(rows: Lines, opening: Floats) -> tuple[Floats, Ints]:
    """For each row, the cost at which to part near sites from far, and what both branches must then lose.

    Closing the near sites pushes their share of the row out to the cut; opening one pulls the rest in.
    """
    stake, cut = np.zeros(len(rows.start) - 1), np.zeros(len(rows.start) - 1, dtype=np.int64)
    for row in range(len(stake)):
        end, held, paid = rows.start[row], 0.0, 0.0
        while end < rows.start[row + 1] and held < 0.99:
            share = min(opening[rows.other[end]], 1 - held)
            held, paid, end = held + share, paid + share * rows.cost[end], end + 1
        near_held, near_paid = 0.0, 0.0
        for link in range(rows.start[row], end - 1):
            near_held += opening[rows.other[link]]
            near_paid += opening[rows.other[link]] * rows.cost[link]
            pushed = near_held * rows.cost[link + 1] - near_paid
            pulled = paid - near_paid - (held - near_held) * rows.cost[link]
            if min(pushed, pulled) > stake[row]:
                stake[row], cut[row] = min(pushed, pulled), link + 1
    return stake, cut


def _is_new(members: Mask, state: Relaxation) -> bool:
    """False where a quota on these sites stands already, and the relaxation has yet to meet it."""
    quotas = state.quotas
    same = (quotas.members == members).all(axis=1)
    return not (quotas.sign[same] * (state.opening[members].sum() - quotas.number[same]) < 0).any()
