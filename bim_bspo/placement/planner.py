"""How many stations, and where. docs/algorithms.md explains the steps.

Once for a problem:                         Then for each number of stations:

    1. trace the grid                           5. draft so many, and close their pockets
    2. cover the areas                          6. bound the cost
    3. draft and close pockets: the fewest      7. prefer the earlier plan, if it is better
    4. add what a `reliability` takes

Steps 1 to 4 do not know the number that is asked for, and the others change nothing that they left. So the fewest is
one figure, and a plan is the same whether it is made alone or in a sweep.
"""

import time
from collections.abc import Callable
from dataclasses import replace

from ..errors import InputError
from ..model.building import Device
from ..optimise.effort import ACCEPTABLE_GAP, Effort
from ..site.site import Mount
from ..support.cores import side_by_side
from ..support.naming import counted
from .bounding import Bounded, bounded
from .candidates import Candidates
from .coverage import LARGE_PLAN, Coverage
from .drafting import Draft, drafted
from .ecpc_plan import EcpcPlanner
from .findings import findings_of
from .identity import unpinned
from .links import TracedLinks
from .pins import mount_of, on_their_ceilings, pinned_devices
from .placement import Placement
from .problem import Problem
from .promise import Promise, fewest_that_keep_it, grown_to, keeps_the_promise
from .scoring import Scoring

Progress = Callable[[str], None]

WORTH_KEEPING = 1.001
"""An earlier plan must be this much better than the new one, or rounding alone could decide."""


class Planner:
    def __init__(self, problem: Problem, links: TracedLinks, progress: Progress) -> None:
        self._problem, self._progress = problem, progress
        self._pins, self._followed = on_their_ceilings(problem.site, pinned_devices(problem.site, problem.settings))
        pin_mounts = [mount_of(device, problem.site) for device in self._pins]
        if not self._pins:
            problem.require_ceiling()

        progress(f"Tracing the links of {counted(len(problem.areas), 'area')}")
        candidates = Candidates.on_the_grid(Scoring.of(problem, links, Effort.of(problem.settings)), pin_mounts)

        progress("Finding the fewest stations that cover")
        effort = Effort.of(problem.settings)
        if problem.settings.stations:  # leave time for the number that is asked for
            effort = effort.part(0.5)
        self._ecpc, cover = side_by_side(lambda: EcpcPlanner(candidates), lambda: candidates.cover(effort.part(0.5)))
        self._first = Coverage(candidates, cover).with_effort(effort)
        self._drafts = self._without_pockets(self._first, None)
        self._cover = self._smallest_cover()
        if problem.needs.connected_share:
            progress("Finding the fewest stations that connect enough sensors")
        self._promise = self._or_fewer_earlier(fewest_that_keep_it(self._cover))
        self._fewest = self._promise.draft
        self._spent_s, self._was_cut_short = time.monotonic() - effort.started_s, not effort.remaining_s

    def useful_counts(self) -> list[int]:
        most = min(len(self._problem.areas), len(self._first.candidates.mounts))
        return counts_around(self._default_count(self._effort_for(None)), max(1, len(self._pins)), most)

    def place(self, count: int | None) -> Placement:
        """So many stations, or the fewest that cover."""
        effort = self._effort_for(count)
        count = count or self._default_count(effort)
        require_room_for(self._pins, count)
        by_ecpc, result = self._ecpc.place(count), None
        if self._problem.settings.method != "ecpc":
            result = self._or_the_earlier_plan(self._bounded(self._promising(self._draft_of(count, effort))))
        findings = findings_of(self._promise, result, by_ecpc, self._ecpc.ratio_bound())
        warnings = (*self._followed, *effort.warnings(self._was_cut_short))
        mounts = result.draft.mounts if result else by_ecpc
        return Placement(mounts, self._pins, len(self._pins), findings._replace(warnings=warnings))

    def _without_pockets(self, coverage: Coverage, count: int | None) -> list[Draft]:
        """Draft, and while that leaves pockets of floor, add spots in them and draft again. It returns each draft.

        Without a count, each draft has as many stations as its spots call for.
        """
        drafts = []
        while True:
            self._progress(f"Placing {counted(count or coverage.stations, 'station')}")
            drafts.append(draft := drafted(coverage, self._ecpc.place(count or coverage.stations)))
            if (stricter := _learned_from(draft.coverage, draft.mounts, count)) is None:
                return drafts
            coverage = stricter

    def _smallest_cover(self) -> Draft:
        """The search aims at more than counts as covered, so an earlier draft may do with fewer than the last.

        So may an earlier plan, which stands between the points of the grid.
        """
        last = self._drafts[-1]
        rivals = [*self._drafts[::-1], last._replace(mounts=self._earlier_plan(last))]
        fewer = [each for each in rivals if 0 < len(each.mounts) < len(last.mounts)]
        covering = [each for each in fewer if last.coverage.is_met_by(each.mounts)]
        return min(covering, key=lambda each: len(each.mounts), default=last)

    def _draft_of(self, count: int, effort: Effort) -> Draft:
        for known in (self._cover, *self._drafts[::-1]):
            if len(known.mounts) == count:
                return known._replace(coverage=known.coverage.with_effort(effort))
        fitting = [each.coverage for each in self._drafts if each.coverage.stations <= count]
        return self._without_pockets((fitting[-1] if fitting else self._first).with_effort(effort), count)[-1]

    def _or_fewer_earlier(self, promise: Promise) -> Promise:
        earlier = promise.draft._replace(mounts=self._earlier_plan(promise.draft))
        if 0 < len(earlier.mounts) < len(promise.draft.mounts) and keeps_the_promise(earlier):
            return promise._replace(draft=earlier)
        return promise

    def _promising(self, draft: Draft) -> Draft:
        """A draft for the least cost may connect too few sensors, where another of as many stations does not."""
        count, effort, scoring = len(draft.mounts), draft.coverage.scoring.effort, draft.coverage.scoring
        if not self._promise.is_kept or not scoring.problem.needs.connected_share or keeps_the_promise(draft):
            return draft
        if count < len(self._fewest.mounts):
            return draft
        fewest = self._fewest._replace(coverage=self._fewest.coverage.with_effort(effort))
        grown = grown_to(fewest, count)
        return grown if len(grown.mounts) == count else draft

    def _bounded(self, draft: Draft) -> Bounded:
        """The proof may meet a better plan, but one with pockets. Closing those is worth it only for a real gain."""
        result = bounded(draft)
        coverage, rival = result.draft.coverage, result.draft.mounts
        if rival is draft.mounts or not _has_more_pockets(coverage, rival, draft.mounts):
            return result
        gain = 1 if coverage.scoring.effort.exact else 1 + ACCEPTABLE_GAP / 2
        is_worth_it = len(rival) <= LARGE_PLAN and draft.is_beaten_by(rival, gain)
        if is_worth_it and (stricter := _learned_from(coverage, rival, len(rival))):
            again = self._without_pockets(stricter, len(rival))[-1]
            if _has_more_pockets(again.coverage, again.mounts, draft.mounts) or again.is_beaten_by(draft.mounts, 1):
                again = again._replace(mounts=draft.mounts)
            return self._bounded(again)
        return result._replace(draft=result.draft._replace(mounts=draft.mounts))

    def _or_the_earlier_plan(self, result: Bounded) -> Bounded:
        """The earlier plan comes last, so that it cannot steer the search away from finding it again."""
        draft, earlier = result.draft, self._earlier_plan(result.draft)
        is_rival = len(earlier) == len(draft.mounts) and draft.is_beaten_by(earlier, WORTH_KEEPING)
        if is_rival and not _has_more_pockets(draft.coverage, earlier, draft.mounts):
            return self._bounded(draft._replace(mounts=earlier))
        return result

    def _earlier_plan(self, draft: Draft) -> list[Mount]:
        return earlier_mounts(draft.coverage.candidates, self._pins)

    def _default_count(self, effort: Effort) -> int:
        if self._problem.settings.method == "ecpc":
            return self._ecpc.fewest(self._first, effort, self._progress)
        return len(self._fewest.mounts)

    def _effort_for(self, count: int | None) -> Effort:
        """The first steps count against each plan's time limit, though a plan of a sweep always has half of it."""
        effort = Effort.of(self._problem.settings)
        spent_s = min(self._spent_s, effort.time_limit_s / 2) if count else self._spent_s
        return replace(effort, started_s=effort.started_s - spent_s)


def counts_around(fewest: int, least: int, most: int) -> list[int]:
    """About nine numbers of stations, from just under the fewest that cover."""
    step = max(1, fewest // 8)
    around = range(fewest - 2 * step, fewest + 7 * step, step)
    return sorted({fewest, *(count for count in around if least <= count <= most)})


def require_room_for(pins: list[Device], count: int) -> None:
    if count < len(pins):
        raise InputError(
            f"{counted(len(pins), 'station')} are pinned, more than the {count} asked for.",
            cure="Ask for more, or release some with {unpinned_ids}.",
        )


def earlier_mounts(candidates: Candidates, pins: list[Device]) -> list[Mount]:
    """The pins and the model's other stations, or nothing unless those may all still hang where they are."""
    site, ceiling, earlier = candidates.scoring.problem.site, candidates.ceiling, list(candidates.pinned)
    for device in unpinned(site, pins):
        mount = site.mount_at(device.position)
        if not (mount.is_permitted and ceiling.allows(mount) and ceiling.is_clear(mount, earlier)):
            return []
        earlier.append(mount)
    return earlier


def _learned_from(coverage: Coverage, mounts: list[Mount], count: int | None) -> Coverage | None:
    """The coverage with spots in this plan's pockets, if it has any that so many stations can close."""
    if len(mounts) < coverage.stations or not coverage.scoring.effort.remaining_s:
        return None
    if not (spots := coverage.spots_for(mounts)):
        return None
    stricter = coverage.with_spots(spots, mounts)
    return stricter if count is None or stricter.stations <= count else None


def _has_more_pockets(coverage: Coverage, rival: list[Mount], mounts: list[Mount]) -> bool:
    if coverage.spots_for(rival) and not coverage.spots_for(mounts):
        return True
    return coverage.is_met_by(mounts) and not coverage.is_met_by(rival)
