"""Planning to a `reliability`: stations with which a share of the sensors is expected to connect.

The search starts from a draft that covers, adds stations until the share is reached, and then tries to do without
them one by one. Coverage and the other rules hold throughout.
"""

import math
from typing import NamedTuple

import numpy as np

from ..optimise.failure_bound import failing_bound
from ..optimise.failures import Failures, failing_share, failures_of, surest_sites
from ..radio.chance import WEIGHTS, log_failure_at_nodes
from ..support.arrays import Ints
from .coverage import LARGE_PLAN
from .drafting import Draft
from .relocation import with_rings

KICKS = 40
HOPELESS = 1.25
"""A descent that fails this many times too much is not worth restarting."""

MOST_MENDS = 6
RING = 0.3
"""In grid spacings: the radius of the points that are added round a plan that nearly keeps the promise."""

FAINTEST_SCATTERS = 6
"""An area that no point covers is traced this far beyond its reach, where a link has no chance left."""


class Promise(NamedTuple):
    draft: Draft
    """The fewest found that keep it, or the draft that it started from if none does."""
    is_kept: bool
    lower_bound: int


def fewest_that_keep_it(covering: Draft) -> Promise:
    least = max(1, covering.coverage.cover.lower_bound)
    if not covering.coverage.scoring.missing_share(covering.mounts):
        return Promise(covering, True, least)
    draft, problem = _posed(covering)
    most_failing, pins = _most_failing(draft), len(draft.coverage.candidates.pins)
    if failing_share(problem, np.arange(len(draft.coverage.candidates.mounts))) > most_failing:
        return Promise(covering, False, least)
    if (best := _grown(draft, problem)) is None:
        return Promise(covering, False, least)
    effort = best.coverage.scoring.effort
    while len(best.mounts) > max(len(covering.mounts), pins) and effort.remaining_s:
        if not keeps_the_promise(fewer := _surest(best, len(best.mounts) - 1)):
            best = best.considering(fewer.coverage.candidates)
            break
        best = fewer
    best, problem = _posed(best)
    guide = best.coverage.candidates.sites_of(best.mounts)
    return Promise(best, True, _least_count(problem, best, guide, least))


def _surest(draft: Draft, count: int) -> Draft:
    """So many stations near this draft's, of which as few sensors fail as the search can find."""
    draft, problem = _posed(draft)
    found = _searched(draft, problem, count)
    if _failing(found, problem) <= HOPELESS * _most_failing(draft) and not keeps_the_promise(found):
        candidates = found.coverage.candidates
        free = found.mounts[len(candidates.pins) :]
        found = _searched(*_posed(found.considering(with_rings(candidates, free, RING))), count)
    for _ in range(MOST_MENDS):
        if found.rank(found.mounts)[:2] != (False, 0.0) or not (spots := found.coverage.spots_for(found.mounts)):
            break
        found = _searched(*_posed(found.considering(found.coverage.candidates.with_spots(spots))), count)
    return found


def grown_to(draft: Draft, count: int) -> Draft:
    """With stations added and none moved, which can break no rule that the draft meets."""
    draft, problem = _posed(draft)
    sites = draft.coverage.candidates.sites_of(draft.mounts)
    return _at(draft, surest_sites(problem, sites, count, len(sites), 0.0, 0, draft.coverage.scoring.effort))


def _grown(draft: Draft, problem: Failures) -> Draft | None:
    """The first plan that keeps the promise as stations are added. None if the ceiling fills up first."""
    candidates, effort, most_failing = draft.coverage.candidates, draft.coverage.scoring.effort, _most_failing(draft)
    moving = still = candidates.sites_of(draft.mounts)
    while True:
        count = len(still) + math.ceil(len(still) / LARGE_PLAN)
        still = surest_sites(problem, still, count, len(still), 0.0, 0, effort)
        if len(still) < count:
            return None
        moving = surest_sites(problem, moving, count, len(candidates.pins), 0.0, 0, effort)
        # Moving stations may open pockets or overfill one. Leaving them where they are cannot.
        if failing_share(problem, moving) <= most_failing:
            moved = _surest(_at(draft, moving), count)
            if keeps_the_promise(moved):
                return moved
        left = _at(draft, still)
        if failing_share(problem, still) <= most_failing and left.rank(left.mounts)[1] <= 0:
            return left
        if count > 2 * candidates.scoring.goal.area_count * int(candidates.need.max(initial=1)) + len(draft.mounts):
            return None


def _searched(draft: Draft, problem: Failures, count: int) -> Draft:
    candidates, effort, enough = draft.coverage.candidates, draft.coverage.scoring.effort, _most_failing(draft)
    pins = len(candidates.pins)
    sites = surest_sites(problem, candidates.sites_of(draft.mounts), count, pins, enough, 0, effort)
    failing = failing_share(problem, sites)
    if count <= LARGE_PLAN and failing > enough and (failing <= HOPELESS * enough or math.isinf(failing)):
        sites = surest_sites(problem, sites, count, pins, enough, KICKS, effort)
    return _at(draft, sites)


def _least_count(problem: Failures, best: Draft, guide: Ints, least: int) -> int:
    """The plan's count is ruled out less one, or less two, or else in widening steps."""
    pins, effort, most_failing = len(best.coverage.candidates.pins), best.coverage.scoring.effort, _most_failing(best)
    count, step = len(best.mounts) - 1, 1
    while count >= max(least, pins):
        if failing_bound(problem, count, pins, guide, most_failing, effort) > most_failing:
            return count + 1
        count, step = count - step, math.ceil(step * 1.5) if count < len(best.mounts) - 2 else 1
    return least


def _posed(draft: Draft) -> tuple[Draft, Failures]:
    """The draft with all its candidates traced as far as a link can hold, and the problem among those."""
    candidates = draft.coverage.candidates.with_mounts(draft.mounts)
    brief, goal = candidates.scoring.problem.brief, candidates.scoring.goal
    areas, reach_db = goal.area_count, np.pad(brief.budgets.reach_db, (0, len(goal.spots)))
    faintest_db = np.where(candidates.reachable, 0.0, FAINTEST_SCATTERS * brief.budgets.scatter_db)
    candidates = candidates.traced_to(np.where(reach_db > 0, reach_db + faintest_db, 0.0))
    links = candidates.links
    counts = (links.target < areas) & (links.loss_db <= (reach_db + faintest_db)[links.target])
    area, mount, loss_db, _ = links.only(counts)
    margin_db, scatter_db = candidates.scoring.links.margins(area, candidates.mounts, mount, loss_db)
    strength = np.zeros((len(counts), len(WEIGHTS)))
    strength[counts] = -log_failure_at_nodes(margin_db, scatter_db)
    weight = np.outer(np.pad(brief.share_of_sensors, (0, len(goal.spots))), WEIGHTS)
    kept, crowding = counts | links.is_usable, candidates.crowding()
    target, mount, _, is_usable = links.only(kept)
    problem = failures_of(target, mount, is_usable.astype(float), strength[kept], weight, candidates.need, crowding)
    return draft.considering(candidates), problem


def _at(draft: Draft, sites: Ints) -> Draft:
    return draft._replace(mounts=draft.coverage.candidates.mounts_at(sites), is_covering=True)


def _failing(draft: Draft, problem: Failures) -> float:
    return failing_share(problem, draft.coverage.candidates.sites_of(draft.mounts))


def keeps_the_promise(draft: Draft) -> bool:
    return draft.coverage.is_met_by(draft.mounts) and not draft.coverage.scoring.missing_share(draft.mounts)


def _most_failing(draft: Draft) -> float:
    """Just under what is allowed, so that rounding cannot break the promise."""
    return (1 - draft.coverage.scoring.problem.needs.connected_share) * (1 - 1e-9)
