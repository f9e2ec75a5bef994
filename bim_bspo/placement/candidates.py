"""The mount points considered, and their links, each traced once."""

import copy
import math
from collections.abc import Callable, Sequence

import numpy as np

from ..optimise.cover import Cover, minimum_cover
from ..optimise.effort import Effort
from ..optimise.matrix import CostMatrix
from ..radio.propagation import Links, joined, no_links
from ..site.site import Mount
from ..support.arrays import Floats, Ints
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
        self._links, self.reachable = no_links(), np.zeros(0, dtype=bool)
        self._trace_new_targets()

    def extended(self, problem: Problem) -> "Candidates":
        """The same mounts, for this problem with more spots."""
        twin = copy.copy(self)
        twin._problem, twin.mounts, twin._index = problem, list(self.mounts), dict(self._index)
        twin._traced_to_db = np.full(len(problem.weight), problem.budget.max_loss_db)
        twin._traced_to_db[: len(self._traced_to_db)] = self._traced_to_db
        twin._trace_new_targets()
        return twin

    def cover(self, effort: Effort) -> Cover:
        """The fewest stations, pins included, that cover every area that can be covered."""
        matrix = self.matrix(self._problem.cost, covering=True)
        pins = np.array(self.pins, dtype=np.int64)
        sites, lower_bound = minimum_cover(matrix.capped(matrix.row_costs(pins)), effort)
        return Cover(np.concatenate([pins, sites]), len(pins) + lower_bound)

    @property
    def levels(self) -> Ints:
        return np.array([mount.level for mount in self.mounts])

    def add(self, mounts: Sequence[Mount]) -> Ints:
        """Consider these mounts too, and return their indices. Those too close to a pin are left out."""
        new = self._clear([mount for mount in mounts if mount.position not in self._index])
        if new:
            links = self._problem.propagation.links(self._problem.targets, new, self._traced_to_db)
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
        return CostMatrix.from_links(
            area, mount, cost(loss_db) * self._problem.weight[area], fallback, len(self.mounts)
        )

    def trace_further(self, areas: Ints) -> None:
        self._traced_to_db[areas] += FURTHER_DB
        most_db = np.zeros(len(self._traced_to_db))
        most_db[areas] = self._traced_to_db[areas]
        kept = most_db[self._links.area] == 0
        links = self._problem.propagation.links(self._problem.targets, self.mounts, most_db)
        self._links = joined([Links(*(column[kept] for column in self._links)), links])

    def _trace_new_targets(self) -> None:
        every = np.arange(len(self._traced_to_db))
        is_new = every >= len(self.reachable)
        links = self._problem.propagation.links(self._problem.targets, self.mounts, self._traced_to_db * is_new)
        self._links = joined([self._links, links])
        self.reachable = np.append(self.reachable, np.bincount(links.area, minlength=len(every))[is_new] > 0)
        while len(lost := np.flatnonzero(np.bincount(self._links.area, minlength=len(every)) == 0)):
            self.trace_further(lost)

    def _clear(self, mounts: Sequence[Mount]) -> list[Mount]:
        """Without repeats, and without those too close to a pin."""
        distinct = {mount.position: mount for mount in mounts}.values()
        return [mount for mount in distinct if self._problem.ceiling.is_clear(mount, self._pins)]

    def _thinned(self, grid: list[Mount]) -> list[Mount]:
        if len(grid) * len(self._traced_to_db) <= MOST_LINKS:
            return grid
        stride = math.ceil(len(grid) / 50)
        sample = self._problem.propagation.links(self._problem.targets, grid[::stride], self._traced_to_db)
        return grid[:: max(1, math.ceil(len(sample.area) * stride / MOST_LINKS))]
