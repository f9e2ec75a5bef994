"""What a plan must cover: the areas, and the spots of floor that earlier tries left in shadow.

Judging every cell of the floor from every mount point would take far too long. So the search covers the areas, and
each plan is then checked on the whole floor. A few points of each pocket join the problem, and the search repeats.
"""

from typing import NamedTuple

import numpy as np

from ..model.building import Point
from ..optimise.cover import Cover
from ..optimise.effort import Effort
from ..optimise.select import mended_sites
from ..site.site import Mount
from .candidates import Candidates
from .floor_grid import Pocket
from .problem import Problem

AIMED_SHARE = 0.997
AIMED_POCKET_M2 = 0.75
"""Stricter than what counts as covered, so that a plan also holds on a grid that lies a little differently."""

LARGE_PLAN = 30
"""A plan of more stations is only mended round its pockets, since searching all of it again would open new ones."""

MOST_ROUNDS = 20
SPOTS_PER_POCKET = 6
SPOT_SPACING_M = 0.9


class Spot(NamedTuple):
    point: Point
    level: int


class Coverage(NamedTuple):
    problem: Problem
    candidates: Candidates
    cover: Cover
    """The fewest of the candidates that cover the problem's targets."""
    spots: frozenset[Spot] = frozenset()
    rounds: int = 0
    is_mended: bool = False
    """Whether the cover is the last plan with small changes."""

    @property
    def stations(self) -> int:
        return max(1, len(self.cover.sites))

    def is_met_by(self, mounts: list[Mount]) -> bool:
        has_pockets = self.candidates.reachable.all() and self.problem.floor_cover(mounts).faults()
        return self.problem.score(mounts, self.candidates.need).is_feasible and not has_pockets

    def spots_for(self, mounts: list[Mount]) -> list[Spot]:
        """New points in the pockets that these stations leave. Rooms that are known to be out of reach get none."""
        if self.rounds >= MOST_ROUNDS:
            return []
        problem, hopeless = self.problem, np.flatnonzero(~self.candidates.reachable)
        lost_rooms = {problem.areas[area].host for area in hopeless if area < len(problem.areas)}
        lost_points = {tuple(problem.targets.points[problem.targets.start[target]]) for target in hopeless}
        pockets = [
            pocket
            for pocket in problem.floor_cover(mounts).faults(AIMED_SHARE, AIMED_POCKET_M2)
            if pocket.host not in lost_rooms and lost_points.isdisjoint(map(tuple, pocket.points))
        ]
        return [spot for pocket in pockets for spot in _spread_over(pocket) if spot not in self.spots]

    def with_spots(self, spots: list[Spot], mounts: list[Mount], effort: Effort) -> "Coverage":
        """More spots cannot lower the bound on the count. So if this plan can be mended, no new cover is needed."""
        problem = self.problem.with_spots(*map(np.array, zip(*spots, strict=True)))
        candidates, mended = self.candidates.extended(problem), None
        if len(mounts) == self.stations:
            sites, is_large = candidates.add(mounts), len(mounts) > LARGE_PLAN
            mended = mended_sites(
                candidates.matrix(problem.cost, covering=True), sites, effort, candidates.pins, is_large
            )
        cover = candidates.cover(effort) if mended is None else self.cover._replace(sites=mended)
        return Coverage(problem, candidates, cover, self.spots | set(spots), self.rounds + 1, mended is not None)


def _spread_over(pocket: Pocket) -> list[Spot]:
    """Its worst point, and then each time the one furthest from those chosen."""
    chosen, apart_m = [0], np.linalg.norm(pocket.points - pocket.points[0], axis=1).round(3)
    while len(chosen) < SPOTS_PER_POCKET and apart_m.max() > SPOT_SPACING_M:
        chosen.append(int(apart_m.argmax()))
        apart_m = np.minimum(apart_m, np.linalg.norm(pocket.points - pocket.points[chosen[-1]], axis=1).round(3))
    return [Spot((x, y, z), pocket.host.level) for x, y, z in pocket.points[chosen].tolist()]
