"""The mount points considered, and their links, each traced once."""

import copy
import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import shapely

from ..optimise.cover import Cover, minimum_cover
from ..optimise.effort import Effort
from ..optimise.matrix import CostMatrix, Lines, lines_of
from ..radio.links import Links, joined, no_links
from ..site.mounting import LAST_RESORT
from ..site.site import Mount
from ..support.arrays import Floats, Ints, Mask
from ..support.naming import listed
from .problem import Problem

FURTHER_DB = 30.0
"""How much further to trace, each time that a plan turns out to need links beyond those traced."""

MOST_WITH_CORNERS = 4000
"""A grid of up to this many points also gets the corners of each ceiling, which about triples it."""

MOST_LINKS = 3_000_000
"""A long-range radio links every area to every point. The grid is then thinned to about this many links."""


class Candidates:
    """The pins come first among the mounts. Links are traced only as far as a plan has needed them."""

    def __init__(self, problem: Problem, pins: Sequence[Mount]) -> None:
        self._problem = problem
        self.pins = range(len(pins))
        self._traced_to_db = np.full(len(problem.areas), problem.budget.max_loss_db)
        self._pins = list(pins)
        grid = self._clear(self._thinned(problem.ceiling.grid()))
        self.grid_size = len(pins) + len(grid)
        """The mounts after these are extras, which the search adds where they seem to help."""
        has_corners = problem.propagation.has_walls and len(grid) <= MOST_WITH_CORNERS
        self.mounts = [*pins, *self._clear([*grid, *(problem.ceiling.corners() if has_corners else ())])]
        self._index = {mount.position: index for index, mount in enumerate(self.mounts)}
        self._links = no_links()
        self.need = np.zeros(0, dtype=np.int64)
        """How many stations each target needs in reach, as far as the mounts allow that."""
        self._trace_new_targets()

    def extended(self, problem: Problem) -> "Candidates":
        """The same mounts, for this problem with more spots."""
        twin = copy.copy(self)
        twin._problem, twin.mounts, twin._index = problem, list(self.mounts), dict(self._index)
        twin._traced_to_db = np.full(len(problem.weight), problem.budget.max_loss_db)
        twin._traced_to_db[: len(self._traced_to_db)] = self._traced_to_db
        twin._trace_new_targets()
        return twin

    def cover(self, effort: Effort, with_rules: bool = True) -> Cover:
        """The fewest stations, pins included, that cover every area that can be covered."""
        matrix = self.matrix(self._problem.cost, covering=True)
        return minimum_cover(matrix if with_rules else replace(matrix, rules=None), effort, self.pins)

    @property
    def reachable(self) -> Mask:
        return self.need > 0

    @property
    def levels(self) -> Ints:
        return np.array([mount.level for mount in self.mounts])

    def add(self, mounts: Sequence[Mount]) -> Ints:
        """Consider these mounts too, and return their indices. Those too close to a pin are left out."""
        new = self._clear([mount for mount in mounts if mount.position not in self._index])
        if new:
            links = self._problem.links(new, self._traced_to_db)
            self._links = joined([self._links, links._replace(mount=links.mount + len(self.mounts))])
            self._index |= {mount.position: len(self.mounts) + place for place, mount in enumerate(new)}
            self.mounts += new
        return np.array(
            [self._index[mount.position] for mount in mounts if mount.position in self._index], dtype=np.int64
        )

    def matrix(self, cost: Callable[[Floats], Floats], covering: bool) -> CostMatrix:
        """An untraced link costs as if it were just out of reach, which keeps every bound valid."""
        area, mount, loss_db = self._links
        fallback = cost(self._traced_to_db + 1e-6) * self._problem.weight
        if covering:
            allowed = (loss_db <= self._problem.budget.max_loss_db) | ~self.reachable[area]
            area, mount, loss_db = area[allowed], mount[allowed], loss_db[allowed]
            fallback[self.reachable] = np.inf
        cost_of_link = cost(loss_db) * self._problem.weight[area]
        matrix = CostMatrix.from_links(area, mount, cost_of_link, fallback, len(self.mounts))
        return (
            self._problem.with_rules(matrix, self.need, self._crowding())
            if covering and self._problem.has_rules
            else matrix
        )

    def reached_from(self, mounts: Sequence[Mount]) -> Links:
        """The links from these other mounts to the targets that have too few."""
        is_short = self.need < self._problem.need
        return (
            self._problem.links(mounts, np.where(is_short, self._problem.budget.max_loss_db, 0.0))
            if is_short.any()
            else no_links()
        )

    def trace_further(self, areas: Ints) -> None:
        self._traced_to_db[areas] += FURTHER_DB
        most_db = np.zeros(len(self._traced_to_db))
        most_db[areas] = self._traced_to_db[areas]
        kept = most_db[self._links.area] == 0
        links = self._problem.links(self.mounts, most_db)
        self._links = joined([Links(*(column[kept] for column in self._links)), links])

    def _trace_new_targets(self) -> None:
        problem, count = self._problem, len(self._traced_to_db)
        is_new = np.arange(count) >= len(self.need)
        self._links = joined([self._links, problem.links(self.mounts, self._traced_to_db * is_new)])
        self.need = self._attainable_need()
        while (self.need < problem.need)[is_new].any() and self._admitted_a_room():
            self.need = self._attainable_need()
        while len(lost := np.flatnonzero(np.bincount(self._links.area, minlength=count) == 0)):
            self.trace_further(lost)

    def _attainable_need(self) -> Ints:
        problem, (target, mount, loss_db) = self._problem, self._links
        is_usable = loss_db <= problem.budget.max_loss_db
        in_reach = np.bincount(target[is_usable], minlength=len(problem.need))
        for doubtful in np.flatnonzero((problem.need > 1) & (in_reach < 20 * problem.need)):
            apart: list[Mount] = []
            for each in (self.mounts[index] for index in np.sort(mount[is_usable & (target == doubtful)])):
                apart += [each] if each in self._pins or problem.ceiling.is_clear(each, apart) else []
            in_reach[doubtful] = len(apart)
        return np.asarray(np.minimum(problem.need, in_reach))

    def _admitted_a_room(self) -> bool:
        """Open the wet or plant room that reaches most of the targets which nothing else can serve, if any does."""
        problem = self._problem
        reserve = self._clear(problem.ceiling.held_back(LAST_RESORT))
        target, mount, _ = self.reached_from(reserve)
        if not len(target):
            return False
        host = reserve[np.bincount(mount).argmax()].host
        assert host is not None
        helped = np.unique(target[[reserve[each].host is host for each in mount]])
        rooms = [problem.areas[each].host for each in helped if each < len(problem.areas)]
        names = listed(list(dict.fromkeys(each.room.label for each in rooms if each))) or "a pocket of the floor"
        problem.ceiling.admit(host, f"no other ceiling can serve {names}")
        self.add([each for each in reserve if each.host is host])
        return True

    def _crowding(self) -> Lines:
        spots, level = shapely.points([mount.position[:2] for mount in self.mounts]), self.levels
        pairs = []
        for own in (np.flatnonzero(level == each) for each in np.unique(level)):
            tree = shapely.STRtree(np.asarray(spots)[own])
            pairs.append(own[tree.query(tree.geometries, "dwithin", self._problem.settings.station_separation_m)])
        first, second = np.hstack(pairs)
        return lines_of(first[first != second], second[first != second], len(self.mounts))

    def _clear(self, mounts: Sequence[Mount]) -> list[Mount]:
        """Without repeats, and without those too close to a pin."""
        distinct = {mount.position: mount for mount in mounts}.values()
        return [mount for mount in distinct if self._problem.ceiling.is_clear(mount, self._pins)]

    def _thinned(self, grid: list[Mount]) -> list[Mount]:
        if len(grid) * len(self._traced_to_db) <= MOST_LINKS:
            return grid
        stride = math.ceil(len(grid) / 50)
        sample = self._problem.links(grid[::stride], self._traced_to_db)
        return grid[:: max(1, math.ceil(len(sample.area) * stride / MOST_LINKS))]
