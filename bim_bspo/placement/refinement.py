"""From ECPC's stations to a near-optimal plan, and a bound over the mount points considered."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import Ints
from ..optimise.effort import Effort
from ..optimise.select import select_sites
from ..site.mounting import Mount
from .candidates import Candidates
from .problem import Problem
from .relocation import relocate


class Refined(NamedTuple):
    mounts: list[Mount]
    cost_bound: float
    """On the plans that cover if this one does, and on all plans if it does not."""


def refine(problem: Problem, candidates: Candidates, start: Sequence[Mount], cover: Ints, effort: Effort) -> Refined:
    """Coverage comes first: if this many stations can cover, only covering plans are searched."""
    count, pinned = len(start), len(candidates.pins)
    rivals = [list(start)]
    if problem.settings.objective == "battery":  # its steps give relocation no slope to follow, and power does
        rivals.append(refine(problem.minimising_power(), candidates, start, cover, replace(effort, exact=False)).mounts)
    unreachable = int((~candidates.reachable).sum())
    covering = count >= len(cover) or problem.score(start).uncovered <= unreachable

    def rank(mounts: Sequence[Mount]) -> tuple[bool, float]:
        score = problem.score(mounts)
        return score.uncovered > unreachable, score.cost

    def select(current: Sequence[Mount], with_proof: bool) -> Refined:
        starts = [candidates.add(current), *([cover] if covering and not with_proof else [])]
        while True:
            matrix = candidates.matrix(problem.cost, covering)
            sites, _, bound = select_sites(
                matrix,
                count,
                effort,
                fixed=candidates.pins,
                starts=starts,
                zone=candidates.levels,
                with_proof=with_proof,
            )
            untraced = (matrix.row_costs(sites) >= matrix.fallback) & np.isfinite(matrix.fallback)
            if not untraced.any():
                return Refined([candidates.mounts[site] for site in sites], bound)
            candidates.trace_further(np.flatnonzero(untraced | (candidates.reachable & (not covering))))

    def polish(mounts: Sequence[Mount]) -> list[Mount]:
        spread = [*mounts[:pinned], *problem.ceiling.spread(mounts[pinned:], mounts[:pinned])]
        return relocate(problem, spread, pinned, covering)

    candidates.add(start)
    best = min(*rivals, polish(select(rivals[-1], with_proof=False).mounts), key=rank)
    for is_last in (False, True):
        # The bound comes last, so that it is over the points that the plan really uses.
        found, bound = select(best, with_proof=True)
        is_spread = problem.ceiling.spread(found[pinned:], found[:pinned]) == found[pinned:]
        before = rank(best)
        best = min(best, found, key=rank) if is_spread else best
        if is_last or not effort.remaining_s or rank(best)[1] > before[1] * 0.99:
            break
        best = polish(best)
    return Refined(best, bound)
