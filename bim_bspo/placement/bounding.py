"""A lower bound on the cost of as many stations as a draft has, over the mount points considered.

The bound comes last, so that it is over the points that the plan really uses. It is over every point traced if that
is quickly done, and otherwise over the grid and the plan's own.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..optimise.effort import ACCEPTABLE_GAP, GAP_UNDER_RULES, Effort, relative_gap
from ..optimise.select import prove_sites
from .circulation import EQUAL_SHARE
from .coverage import LARGE_PLAN
from .drafting import Draft, untraced_targets
from .projection import spread

MOSTLY = 0.7
"""Where the grid is this share of all the points, a bound over it alone would be no quicker."""


class Bounded(NamedTuple):
    draft: Draft
    cost_bound: float
    """On the plans that cover if this one does, and on all plans if it does not."""
    mount_points: int
    """How many the bound is over."""


class _Attempt(NamedTuple):
    is_grid_only: bool
    effort: Effort


def bounded(draft: Draft) -> Bounded:
    """The draft with its bound, or a better plan if the proof meets one."""
    draft = draft._replace(is_covering=draft.is_covering or not draft.rank(draft.mounts)[0])
    for attempt in _attempts(draft):
        result = _attempted(draft, attempt)
        draft, effort = result.draft, attempt.effort
        is_tight = relative_gap(draft.rank(draft.mounts)[2], result.cost_bound) <= ACCEPTABLE_GAP
        if is_tight or effort.exact or not effort.remaining_s:
            break
    return result


def _attempts(draft: Draft) -> list[_Attempt]:
    candidates, effort = draft.coverage.candidates, draft.coverage.scoring.effort
    is_slow = candidates.scoring.problem.is_constrained and not effort.exact
    if is_slow:
        effort = replace(effort, target_gap=ACCEPTABLE_GAP, acceptable_gap=GAP_UNDER_RULES)
    if candidates.grid_size > MOSTLY * len(candidates.mounts):
        return [_Attempt(False, effort)]
    if is_slow or (len(draft.mounts) > LARGE_PLAN and not effort.exact):
        return [_Attempt(True, effort)]
    return [_Attempt(False, replace(effort, most_work=2 * effort.work)), _Attempt(True, effort)]


def _attempted(draft: Draft, attempt: _Attempt) -> Bounded:
    candidates = draft.coverage.candidates.with_mounts(draft.mounts)
    own, is_used = candidates.sites_of(draft.mounts), np.ones(len(candidates.mounts), dtype=bool)
    if attempt.is_grid_only:
        is_used[candidates.grid_size :] = [each.host in candidates.opened for each in candidates.extras]
        is_used[own] = True
    used = np.flatnonzero(is_used)
    start, zone = np.searchsorted(used, own), candidates.levels[used]
    while True:
        matrix = candidates.matrix(draft.is_covering).only(is_used)
        sites, _, bound = prove_sites(matrix, start, attempt.effort, fixed=candidates.pins, zone=zone)
        if not len(untraced := untraced_targets(draft, matrix, sites)):
            break
        candidates = candidates.traced_further(untraced)
    draft, met = draft.considering(candidates), candidates.mounts_at(used[sites])
    if (
        len(met) == len(draft.mounts)
        and spread(candidates, met) == met
        and draft.is_beaten_by(met, 1 + 2 * EQUAL_SHARE)
    ):
        draft = draft._replace(mounts=met)
    return Bounded(draft, bound, len(used))
