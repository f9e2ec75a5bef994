"""From ECPC's stations to a near-optimal plan, and a bound over the mount points considered.

A ceiling has endless points, and the optimiser takes a finite list. So the list grows where it matters:

1. Choose the best points of an even grid.
2. Add rings of points around those that the relaxation favours, and choose again.
3. Walk each station across the ceiling while its areas gain.
4. Add the points where the stations ended, and prove a lower bound over the list.
"""

import copy
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..optimise.effort import ACCEPTABLE_GAP, GAP_UNDER_RULES, Effort, relative_gap
from ..optimise.matrix import CostMatrix
from ..optimise.select import promising_sites, prove_sites, search_sites
from ..site.site import Mount
from ..support.arrays import Ints
from .circulation import EQUAL_SHARE, into_circulation
from .coverage import Coverage
from .projection import spread
from .relocation import around, relocate

ZOOM_STEPS = (0.34, 0.12)
"""Radii, in grid spacings, of the rings of points that are added around promising ones."""

WORTH_KEEPING = 1.001
"""An earlier plan must be this much better than the new one, or rounding alone could decide."""


class Refined(NamedTuple):
    mounts: list[Mount]
    cost_bound: float
    """On the plans that cover if this one does, and on all plans if it does not."""
    mount_points: int
    """How many the bound is over."""


class Search:
    """Coverage comes first: if this many stations can cover, only covering plans are searched.

    Every list of mounts starts with the pins.
    """

    def __init__(self, coverage: Coverage, start: list[Mount], effort: Effort) -> None:
        self._problem, self._candidates = coverage.problem, coverage.candidates
        self._effort = effort
        self._count, self._pinned = len(start), len(self._candidates.pins)
        cover = coverage.cover.sites
        if len(cover) > len(start) and self._problem.has_rules:  # too few for the rules may still cover
            cover = self._candidates.cover(effort, with_rules=False).sites
        self._covers = [cover] if len(cover) <= len(start) else []
        self._is_covering = bool(self._covers) or not self.rank(start)[0]

    def rank(self, mounts: Sequence[Mount]) -> tuple[bool, float, float]:
        """Plans that do not cover are told apart by their cost alone."""
        uncovered, shortfall, cost = self._problem.score(mounts, self._candidates.need)
        return bool(uncovered), 0.0 if uncovered else shortfall, cost

    def draft(self, start: list[Mount]) -> list[Mount]:
        """A near-optimal plan that is no worse than `start`."""
        plans = [start]
        if self._problem.settings.objective == "battery":  # its steps give relocation no slope to follow
            by_power = copy.copy(self)
            by_power._problem = self._problem.minimising_power()
            plans.append(by_power._explore(start))
        best = min(*plans, self._explore(plans[-1]), key=self.rank)
        preferred = into_circulation(self._problem, best, self._pinned, self._candidates.mounts)
        return preferred if self.rank(preferred) <= self.rank(start) else best

    def mended_draft(self, start: list[Mount], mended: Ints) -> list[Mount]:
        return min(start, self._spread([self._candidates.mounts[site] for site in mended]), key=self.rank)

    def is_better(self, earlier: list[Mount], mounts: list[Mount], by_factor: float = WORTH_KEEPING) -> bool:
        fails, shortfall, cost = self.rank(earlier)
        return (fails, shortfall, cost * by_factor) < self.rank(mounts)

    def _explore(self, start: list[Mount]) -> list[Mount]:
        """Search the grid, then finer rings where the relaxation would like stations, then between the points."""
        quick = replace(self._effort, work=self._effort.work / 4)
        mounts = self._choose(start, quick)
        for step in ZOOM_STEPS if self._effort.remaining_s else ():
            matrix = self._candidates.matrix(self._problem.cost, self._is_covering)
            sites = promising_sites(matrix, self._candidates.add(mounts), self._candidates.pins, self._effort)
            radius_m = step * self._problem.settings.mount_spacing_m
            self._candidates.add(
                [each for site in sites for each in around(self._problem, self._candidates.mounts[site], radius_m)]
            )
        return relocate(
            self._problem, self._spread(self._choose(mounts, self._effort)), self._pinned, self._is_covering
        )

    def prove(self, best: list[Mount]) -> Refined:
        """The bound comes last, so that it is over the points that the plan really uses.

        It is over every point traced if that is quickly done, and otherwise over the grid and the plan's own.
        """
        self._is_covering = self._is_covering or not self.rank(best)[0]
        if self._problem.has_rules and not self._effort.exact:
            self._effort = replace(self._effort, target_gap=ACCEPTABLE_GAP, acceptable_gap=GAP_UNDER_RULES)
        hurried = replace(self._effort, most_work=2 * self._effort.work)
        attempts = [(math.inf, hurried), (self._candidates.grid_size, self._effort)]
        is_mostly_grid = self._candidates.grid_size > 0.7 * len(self._candidates.mounts)
        for first_points, effort in (
            [(math.inf, self._effort)]
            if is_mostly_grid
            else attempts[self._problem.has_rules and not self._effort.exact :]
        ):
            found = self._bound(best, first_points, effort)
            if self._spread(found.mounts) == found.mounts and self.is_better(found.mounts, best, 1 + 2 * EQUAL_SHARE):
                best = found.mounts
            if (
                relative_gap(self.rank(best)[2], found.cost_bound) <= ACCEPTABLE_GAP
                or effort.exact
                or not effort.remaining_s
            ):
                break
        return found._replace(mounts=best)

    def _choose(self, current: list[Mount], effort: Effort) -> list[Mount]:
        """The best of all the points that a search finds, starting from this plan and from the cover."""
        candidates = self._candidates
        starts = [candidates.add(current), *self._covers]
        while True:
            matrix = candidates.matrix(self._problem.cost, self._is_covering)
            sites = search_sites(matrix, self._count, effort, fixed=candidates.pins, starts=starts)
            if not self._traced_further(matrix, sites):
                # Where the points are too crowded to hold that many, `spread` finds places between them.
                return [*(candidates.mounts[site] for site in sites), *current[::-1]][: self._count]

    def _bound(self, current: list[Mount], first_points: float, effort: Effort) -> Refined:
        """A bound over the first points of the list and this plan's own, and any better plan met on the way."""
        candidates = self._candidates
        start = candidates.add(current)
        is_used = np.arange(len(candidates.mounts)) < first_points
        is_used[start] = True
        is_used |= [mount.host in self._problem.ceiling.admitted for mount in candidates.mounts]
        used = np.flatnonzero(is_used)
        start, zone = np.searchsorted(used, start), candidates.levels[used]
        while True:
            matrix = candidates.matrix(self._problem.cost, self._is_covering).only(is_used)
            sites, _, bound = prove_sites(matrix, start, effort, fixed=candidates.pins, zone=zone)
            if not self._traced_further(matrix, sites):
                return Refined([candidates.mounts[site] for site in used[sites]], bound, len(used))

    def _traced_further(self, matrix: CostMatrix, sites: Ints) -> bool:
        """Whether the choice relied on links too weak to have been traced. If so, this traces them."""
        untraced = (matrix.row_costs(sites) >= matrix.fallback) & np.isfinite(matrix.fallback)
        if untraced.any():
            candidates = self._candidates
            candidates.trace_further(np.flatnonzero(untraced | (candidates.reachable & (not self._is_covering))))
        return bool(untraced.any())

    def _spread(self, mounts: list[Mount]) -> list[Mount]:
        return spread(self._problem, mounts, self._pinned)
