"""What a plan must cover: the areas, and the spots of floor that earlier tries left in shadow.

Judging every cell of the floor from every mount point would take far too long. So the search covers the areas, and
each plan is then checked on the whole floor. A few points of each pocket join the problem, and the search repeats.
"""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..optimise.cover import Cover
from ..optimise.effort import Effort
from ..optimise.select import mended_sites
from ..site.site import Mount
from .candidates import Candidates
from .floor_grid import Pocket
from .links import Spot
from .scoring import Scoring

AIMED_SHARE = 0.997
AIMED_POCKET_M2 = 0.75
"""Stricter than what counts as covered, so that a plan also holds on a grid that lies a little differently."""

LARGE_PLAN = 30
"""A plan of more stations is only mended round its pockets, since searching all of it again would open new ones."""

MOST_ROUNDS = 20
SPOTS_PER_POCKET = 6
SPOT_SPACING_M = 0.9


class Coverage(NamedTuple):
    candidates: Candidates
    cover: Cover
    """The fewest of the candidates that cover their goal."""
    rounds: int = 0
    is_mended: bool = False
    """Whether the cover is the last plan with small changes."""

    @property
    def stations(self) -> int:
        return max(1, len(self.cover.sites))

    @property
    def scoring(self) -> Scoring:
        return self.candidates.scoring

    def is_met_by(self, mounts: Sequence[Mount]) -> bool:
        """Whether these stations count as covering all that can be covered. The spots are only a means to that."""
        links, need = self.scoring.links, self.candidates.need[: self.scoring.goal.area_count]
        if not replace(self.scoring, goal=links.areas).score(mounts, need).is_feasible:
            return False
        return not self._mendable(links.floor_cover(mounts).faults())

    def spots_for(self, mounts: Sequence[Mount]) -> list[Spot]:
        """New points in the pockets that these stations leave."""
        if self.rounds >= MOST_ROUNDS:
            return []
        pockets = self._mendable(self.scoring.links.floor_cover(mounts).faults(AIMED_SHARE, AIMED_POCKET_M2))
        known = set(self.scoring.goal.spots)
        return [spot for pocket in pockets for spot in _spread_over(pocket) if spot not in known]

    def with_spots(self, spots: Sequence[Spot], mounts: Sequence[Mount]) -> "Coverage":
        """More spots cannot lower the bound on the count. So if this plan can be mended, no new cover is needed."""
        candidates, effort, mended = self.candidates.with_spots(spots), self.scoring.effort.part(0.5), None
        if len(mounts) == self.stations:
            candidates = candidates.with_mounts(mounts)
            matrix, sites = candidates.matrix(covering=True), candidates.sites_of(mounts)
            mended = mended_sites(matrix, sites, effort, candidates.pins, may_add=len(mounts) > LARGE_PLAN)
        cover = candidates.cover(effort) if mended is None else self.cover._replace(sites=mended)
        return Coverage(candidates, cover, self.rounds + 1, mended is not None)

    def with_effort(self, effort: Effort) -> "Coverage":
        return self._replace(candidates=replace(self.candidates, scoring=replace(self.scoring, effort=effort)))

    def _mendable(self, pockets: Sequence[Pocket]) -> list[Pocket]:
        """Less those that are known to be out of reach."""
        goal, areas = self.scoring.goal, self.scoring.problem.areas
        is_lost = ~self.candidates.reachable
        lost_rooms = {area.host for area in itertools.compress(areas, is_lost)}
        lost_points = {spot.point for spot in itertools.compress(goal.spots, is_lost[goal.area_count :])}
        return [
            pocket
            for pocket in pockets
            if pocket.host not in lost_rooms and lost_points.isdisjoint(map(tuple, pocket.points))
        ]


def _spread_over(pocket: Pocket) -> list[Spot]:
    """Its worst point, and then each time the one furthest from those chosen."""
    chosen, apart_m = [0], np.linalg.norm(pocket.points - pocket.points[0], axis=1).round(3)
    while len(chosen) < SPOTS_PER_POCKET and apart_m.max() > SPOT_SPACING_M:
        chosen.append(int(apart_m.argmax()))
        apart_m = np.minimum(apart_m, np.linalg.norm(pocket.points - pocket.points[chosen[-1]], axis=1).round(3))
    return [Spot(tuple(pocket.points[each].tolist()), int(pocket.area[each])) for each in chosen]
