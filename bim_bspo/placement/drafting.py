"""From ECPC's stations to a near-optimal plan.

A ceiling has endless points, and the optimiser takes a finite list. So the list grows where it matters:

1. Choose the best points of an even grid.
2. Add rings of points around those that the relaxation favours, and choose again.
3. Walk each station across the ceiling while its areas gain.

Coverage comes first: if so many stations can cover, only covering plans are searched. Every list of mounts starts
with the pins.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..optimise.effort import Effort
from ..optimise.matrix import CostMatrix
from ..optimise.select import promising_sites, search_sites
from ..site.site import Mount
from ..support.arrays import Ints
from .candidates import Candidates
from .circulation import into_circulation
from .coverage import LARGE_PLAN, Coverage
from .objectives import power_w
from .projection import spread
from .relocation import relocate, with_rings

ZOOM_STEPS = (0.34, 0.12)
"""Radii, in grid spacings, of the rings of points that are added around promising ones."""


class _Depth(NamedTuple):
    """How hard steps 1 and 2 try."""

    first_share: float
    last_share: float
    """Of the effort, for the choice before the rings and for the one after."""
    rings_per_station: int
    zooms: int


THOROUGH = _Depth(1 / 4, 1, 5, 2)
BRISK = _Depth(1 / 16, 1 / 3, 3, 1)
"""For a large plan, which then has as many stations and about 1% more power."""


class Draft(NamedTuple):
    coverage: Coverage
    """With all the points that were considered on the way."""
    mounts: list[Mount]
    is_covering: bool
    """Whether only covering plans were searched."""

    def rank(self, mounts: Sequence[Mount]) -> tuple[bool, float, float]:
        """Plans that do not cover are told apart by their cost alone."""
        uncovered, shortfall, cost = self.coverage.scoring.score(mounts, self.coverage.candidates.need)
        return bool(uncovered), 0.0 if uncovered else shortfall + self.coverage.scoring.missing_share(mounts), cost

    def is_beaten_by(self, rival: Sequence[Mount], by_factor: float) -> bool:
        fails, shortfall, cost = self.rank(rival)
        return (fails, shortfall, cost * by_factor) < self.rank(self.mounts)

    def considering(self, candidates: Candidates) -> "Draft":
        return self._replace(coverage=self.coverage._replace(candidates=candidates))


def drafted(coverage: Coverage, start: list[Mount]) -> Draft:
    """As many stations as `start` has, and no worse."""
    covers = _covers_of_at_most(len(start), coverage)
    first = Draft(coverage, start, is_covering=bool(covers))
    first = first._replace(is_covering=first.is_covering or not first.rank(start)[0])
    if coverage.is_mended and len(start) == coverage.stations > LARGE_PLAN:
        mended = spread(coverage.candidates, coverage.candidates.mounts_at(coverage.cover.sites))
        return first._replace(mounts=min(start, mended, key=first.rank))
    plans, draft, scoring = [start], first, coverage.scoring
    if scoring.link_cost is not power_w:  # another cost may rise in steps, which give relocation no slope to follow
        by_power = replace(coverage.candidates, scoring=replace(scoring, link_cost=power_w))
        draft = _explored(first.considering(by_power), covers)
        draft = draft.considering(replace(draft.coverage.candidates, scoring=scoring))
        plans.append(draft.mounts)
    draft = _explored(draft, covers)
    best = min(*plans, draft.mounts, key=draft.rank)
    preferred = into_circulation(draft.coverage.candidates, best)
    return draft._replace(mounts=preferred if draft.rank(preferred) <= draft.rank(start) else best)


def untraced_targets(draft: Draft, matrix: CostMatrix, sites: Ints) -> Ints:
    """The areas to trace further, if this choice relies on links that were too weak to have been traced."""
    candidates = draft.coverage.candidates
    is_area = np.arange(matrix.row_count) < candidates.scoring.goal.area_count
    is_untraced = is_area & (matrix.row_costs(sites) >= matrix.fallback) & np.isfinite(matrix.fallback)
    if is_untraced.any() and not draft.is_covering:  # the next choice would only leave out others
        is_untraced |= is_area & candidates.reachable
    return np.flatnonzero(is_untraced)


def _covers_of_at_most(count: int, coverage: Coverage) -> list[Ints]:
    sites, scoring = coverage.cover.sites, coverage.scoring
    if len(sites) > count and scoring.problem.is_constrained:  # too few for the rules may still cover
        sites = coverage.candidates.cover(scoring.effort, is_constrained=False).sites
    return [sites] if len(sites) <= count else []


def _explored(draft: Draft, covers: Sequence[Ints]) -> Draft:
    effort, depth = draft.coverage.scoring.effort, BRISK if len(draft.mounts) > LARGE_PLAN else THOROUGH
    draft = _chosen(draft, covers, replace(effort, work=effort.work * depth.first_share))
    for step in ZOOM_STEPS[: depth.zooms] if effort.remaining_s else ():
        draft = _zoomed(draft, step, depth.rings_per_station)
    draft = _chosen(draft, covers, replace(effort, work=effort.work * depth.last_share))
    candidates = draft.coverage.candidates
    return draft._replace(mounts=relocate(candidates, spread(candidates, draft.mounts), draft.is_covering))


def _chosen(draft: Draft, covers: Sequence[Ints], effort: Effort) -> Draft:
    """The best of all the points that a search finds, starting from this plan and from the covers."""
    candidates, count = draft.coverage.candidates.with_mounts(draft.mounts), len(draft.mounts)
    starts = [candidates.sites_of(draft.mounts), *covers]
    while True:
        matrix = candidates.matrix(draft.is_covering)
        sites = search_sites(matrix, count, effort, fixed=candidates.pins, starts=starts)
        if not len(untraced := untraced_targets(draft, matrix, sites)):
            # Where the points are too crowded to hold that many, `spread` finds places between them.
            mounts = [*candidates.mounts_at(sites), *draft.mounts[::-1]][:count]
            return draft.considering(candidates)._replace(mounts=mounts)
        candidates = candidates.traced_further(untraced)


def _zoomed(draft: Draft, step: float, rings_per_station: int) -> Draft:
    candidates, scoring = draft.coverage.candidates.with_mounts(draft.mounts), draft.coverage.scoring
    matrix = candidates.matrix(draft.is_covering)
    sites = promising_sites(
        matrix, candidates.sites_of(draft.mounts), candidates.pins, scoring.effort, rings_per_station
    )
    return draft.considering(with_rings(candidates, candidates.mounts_at(sites), step))
