"""The mount points considered, and their links. Each change gives a new list, so no search disturbs another."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import shapely

from ..model.building import Point
from ..optimise.cover import Cover, minimum_cover
from ..optimise.effort import Effort
from ..optimise.matrix import CostMatrix, Lines, lines_of
from ..site.mounting import MountMap
from ..site.site import Mount, SiteRoom
from ..support.arrays import Floats, Ints, Mask
from .links import Links, Spot
from .scoring import Scoring

FURTHER_DB = 30.0
"""How much further to trace, each time that a plan turns out to need links beyond those traced."""

MOST_WITH_CORNERS = 4000
"""A grid of up to this many points also gets the corners of each ceiling, which about triples it."""

MOST_LINKS = 3_000_000
"""A long-range radio links every area to every point. The grid is then thinned to about this many links."""


@dataclass(frozen=True, eq=False)
class Candidates:
    scoring: Scoring
    ceiling: MountMap
    opened: Mapping[SiteRoom, str]
    """The rooms of last resort that are part of the ceiling after all, and what they serve."""
    mounts: tuple[Mount, ...]
    """The pins, the model's own routers, the grid, then the extras: corners, and points that the search adds."""
    pins: range
    mains: range
    grid_size: int
    links: Links
    traced_to_db: Floats
    """Each target's links are traced only as far as a plan has needed them."""
    need: Ints
    """How many stations each target needs in reach, as far as the mounts allow that."""

    @classmethod
    def on_the_grid(cls, scoring: Scoring, pins: Sequence[Mount], mains: Sequence[Mount] = ()) -> Self:
        ceiling, goal = scoring.problem.ceiling, scoring.goal
        grid = _clear(ceiling, _thinned(scoring, ceiling.grid()), pins)
        has_corners = scoring.links.propagation.has_walls and len(grid) <= MOST_WITH_CORNERS
        mounts = (*pins, *mains, *_clear(ceiling, [*grid, *(ceiling.corners() if has_corners else ())], pins))
        links, given = scoring.links.within(goal, mounts, goal.max_loss_db), len(pins) + len(mains)
        spans = range(len(pins)), range(len(pins), given), given + len(grid)
        traced = cls(scoring, ceiling, {}, mounts, *spans, links, goal.max_loss_db, goal.need)
        return traced._with_needs(first_new=0)

    def with_spots(self, spots: Sequence[Spot]) -> Self:
        known, goal = len(self.need), self.scoring.links.with_spots(self.scoring.goal, spots)
        new_db = np.where(np.arange(len(goal.need)) >= known, goal.max_loss_db, 0.0)
        traced = replace(
            self,
            scoring=replace(self.scoring, goal=goal),
            links=self.links.joined(self.scoring.links.within(goal, self.mounts, new_db)),
            traced_to_db=np.append(self.traced_to_db, goal.max_loss_db[known:]),
        )
        return traced._with_needs(first_new=known)

    def with_mounts(self, mounts: Sequence[Mount]) -> Self:
        """Those too close to a pin are left out."""
        new = _clear(self.ceiling, [each for each in mounts if each.position not in self._index], self.pinned)
        if not new:
            return self
        links = self.scoring.links.within(self.scoring.goal, new, self.traced_to_db)
        links = links._replace(mount=links.mount + len(self.mounts))
        return replace(self, mounts=(*self.mounts, *new), links=self.links.joined(links))

    def traced_further(self, targets: Ints) -> Self:
        most_db = np.zeros(len(self.traced_to_db))
        most_db[targets] = self.traced_to_db[targets] + FURTHER_DB
        return self.traced_to(most_db)

    def traced_to(self, most_db: Floats) -> Self:
        """Each target at least so far."""
        most_db = np.where(most_db > self.traced_to_db, most_db, 0.0)
        if not most_db.any():
            return self
        links = self.scoring.links.within(self.scoring.goal, self.mounts, most_db)
        kept = self.links.only(most_db[self.links.target] == 0)
        return replace(self, links=kept.joined(links), traced_to_db=np.maximum(self.traced_to_db, most_db))

    def sites_of(self, mounts: Sequence[Mount]) -> Ints:
        """The places in the list of those of these mounts that it holds."""
        return np.array([self._index[each.position] for each in mounts if each.position in self._index], dtype=np.int64)

    def mounts_at(self, sites: Ints) -> list[Mount]:
        return [self.mounts[site] for site in sites]

    @property
    def pinned(self) -> Sequence[Mount]:
        return self.mounts[: len(self.pins)]

    @property
    def extras(self) -> Sequence[Mount]:
        return self.mounts[self.grid_size :]

    @property
    def reachable(self) -> Mask:
        return self.need > 0

    @property
    def levels(self) -> Ints:
        return np.array([mount.level for mount in self.mounts])

    def matrix(self, covering: bool) -> CostMatrix:
        """An untraced link costs as if it were just out of reach, which keeps every bound valid."""
        scoring, links = self.scoring, self.links
        fallback = scoring.cost(self.traced_to_db + 1e-6, np.arange(len(self.need)))
        if covering:
            links = links.only(links.is_usable | ~self.reachable[links.target])
            fallback[self.reachable] = np.inf
        cost = scoring.cost(links.loss_db, links.target)
        matrix = CostMatrix.from_links(links.target, links.mount, cost, fallback, len(self.mounts))
        if covering and scoring.problem.is_constrained:
            return scoring.constrained(matrix, self.need, self.crowding())
        return matrix

    def cover(self, effort: Effort, is_constrained: bool = True) -> Cover:
        """The fewest stations, pins included, that cover every target that can be covered."""
        matrix = self.matrix(covering=True)
        return minimum_cover(matrix if is_constrained else replace(matrix, rules=None), effort, self.pins)

    def crowding(self) -> Lines:
        """For each mount, those that are too close to it."""
        spots, level = shapely.points([mount.position[:2] for mount in self.mounts]), self.levels
        separation_m, pairs = self.scoring.problem.settings.station_separation_m, []
        for own in (np.flatnonzero(level == each) for each in np.unique(level)):
            tree = shapely.STRtree(np.asarray(spots)[own])
            pairs.append(own[tree.query(tree.geometries, "dwithin", separation_m)])
        first, second = np.hstack(pairs)
        return lines_of(first[first != second], second[first != second], len(self.mounts))

    def help_from(self, mounts: Sequence[Mount]) -> Links:
        """The usable links from these other mounts to the targets that have too few."""
        goal = self.scoring.goal
        links = self.scoring.links.within(goal, mounts, np.where(self.need < goal.need, goal.max_loss_db, 0.0))
        return links.only(links.is_usable)

    @cached_property
    def _index(self) -> dict[Point, int]:
        return {mount.position: index for index, mount in enumerate(self.mounts)}

    def _with_needs(self, first_new: int) -> Self:
        """Open rooms of last resort while they help a new target, and give every area some link to be priced by."""
        goal, settled = self.scoring.goal, replace(self, need=self._attainable_need())
        while (settled.need < goal.need)[first_new:].any() and (opened := settled._with_a_room_opened()):
            settled = replace(opened, need=opened._attainable_need())
        areas = goal.area_count
        while len(lost := np.flatnonzero(np.bincount(settled.links.target, minlength=areas)[:areas] == 0)):
            settled = settled.traced_further(lost)
        return settled

    def _attainable_need(self) -> Ints:
        wanted, usable = self.scoring.goal.need, self.links.only(self.links.is_usable)
        in_reach = np.bincount(usable.target, minlength=len(wanted))
        for doubtful in np.flatnonzero((wanted > 1) & (in_reach < 20 * wanted)):
            apart: list[Mount] = []
            for site in np.sort(usable.mount[usable.target == doubtful]):
                if site < len(self.pins) or self.ceiling.is_clear(self.mounts[site], apart):
                    apart.append(self.mounts[site])
            in_reach[doubtful] = len(apart)
        return np.asarray(np.minimum(wanted, in_reach))

    def _with_a_room_opened(self) -> Self | None:
        """The one that reaches most of the targets which nothing else can serve, if any does."""
        problem = self.scoring.problem
        closed = [each for each in problem.reserve.points() if each.host not in self.opened]
        reserve = _clear(self.ceiling, closed, self.pinned)
        target, mount, *_ = self.help_from(reserve)
        if not len(target) or (host := reserve[np.bincount(mount).argmax()].host) is None:
            return None
        is_helped = np.isin(np.arange(len(problem.areas)), target[[reserve[each].host is host for each in mount]])
        opened = {**self.opened, host: problem.brief.rooms_text(is_helped) or "a pocket of the floor"}
        wider = replace(self, opened=opened, ceiling=self.ceiling.with_rooms([host], problem.reserve))
        return wider.with_mounts([each for each in reserve if each.host is host])


def _clear(ceiling: MountMap, mounts: Sequence[Mount], pins: Sequence[Mount]) -> list[Mount]:
    """Without repeats, and without those too close to a pin."""
    distinct = {mount.position: mount for mount in mounts}.values()
    return [mount for mount in distinct if ceiling.is_clear(mount, pins)]


def _thinned(scoring: Scoring, grid: list[Mount]) -> list[Mount]:
    goal = scoring.goal
    if len(grid) * len(goal.need) <= MOST_LINKS:
        return grid
    stride = math.ceil(len(grid) / 50)
    sample = scoring.links.within(goal, grid[::stride], goal.max_loss_db)
    return grid[:: max(1, math.ceil(len(sample.target) * stride / MOST_LINKS))]
