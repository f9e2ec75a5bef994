"""Continuous relocation: walk each station across the permitted ceiling while its areas gain by it."""

from collections.abc import Sequence

import numpy as np

from ..model.geometry import rotation
from ..site.mounting import MountMap
from ..site.site import Mount
from ..support.arrays import Ints, Mask
from ..support.cores import on_all_cores
from .candidates import Candidates

_COMPASS = np.array([(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)], dtype=float)
SHORTEST_STEP_M = 0.04


def relocate(candidates: Candidates, mounts: Sequence[Mount], keep_cover: bool) -> list[Mount]:
    """Move all but the pins. Each walks for its own areas, so all can walk at once, unless they back each other up."""
    scoring, goal, moved = candidates.scoring, candidates.scoring.goal, list(mounts)
    served: dict[int, Ints] = {}

    def walked(station: int) -> Mount:
        backed = np.flatnonzero(is_usable[:, station] & is_scarce)
        return _walk(candidates, moved[station], served[station], backed, others(station), keep_cover)

    def others(station: int) -> list[Mount]:
        return moved[:station] + moved[station + 1 :]

    for _ in range(3):
        station_of_target, is_usable = scoring.station_of_targets(moved), scoring.reach(moved).is_usable.copy()
        members = {each: np.flatnonzero(station_of_target == each) for each in range(len(candidates.pins), len(moved))}
        due = [each for each, own in members.items() if len(own) and not np.array_equal(own, served.get(each, ()))]
        served |= {each: members[each] for each in due}
        for group in [[each] for each in due] if goal.need.max() > 1 else [due]:
            is_scarce = (is_usable.sum(axis=1) <= goal.need) & (goal.need > 1)
            for station, mount in zip(group, on_all_cores(walked, group), strict=True):
                moved[station] = mount if candidates.ceiling.is_clear(mount, others(station)) else walked(station)
                if goal.need.max() > 1:
                    links = scoring.links.within(goal, [moved[station]], goal.max_loss_db)
                    is_usable[:, station] = np.isin(np.arange(len(goal.need)), links.target[links.is_usable])
    return moved


def around(ceiling: MountMap, centre: Mount, radius_m: float) -> list[Mount]:
    """The permitted points nearest to eight on a square around this one, turned as its room is."""
    assert centre.host is not None
    return ceiling.snap(centre.position[:2] + radius_m * _COMPASS @ rotation(centre.host.direction_rad), centre.level)


def _walk(
    candidates: Candidates, start: Mount, members: Ints, backed: Ints, others: Sequence[Mount], keep_cover: bool
) -> Mount:
    """A compass search. Walls make the cost jump, so there is no gradient to follow."""
    scoring, ceiling = candidates.scoring, candidates.ceiling
    neighbours = [other for other in others if other.level == start.level]
    best, step_m = start, scoring.problem.settings.mount_spacing_m / 2
    targets = np.append(members, backed)
    known: dict[Mount, tuple[float, Mask]] = {}
    while step_m >= SHORTEST_STEP_M:
        tried = [best, *(mount for mount in around(ceiling, best, step_m) if ceiling.is_clear(mount, neighbours))]
        if new := [mount for mount in dict.fromkeys(tried) if mount not in known]:
            reach = scoring.links.of_targets(scoring.goal, targets, new)
            costs = scoring.cost(reach.loss_db[: len(members)], members[:, None]).sum(axis=0)
            known |= dict(zip(new, zip(costs, reach.is_usable.T, strict=True), strict=True))
        cost, is_usable = map(np.array, zip(*(known[mount] for mount in tried), strict=True))
        if keep_cover:
            cost[(is_usable[0] & ~is_usable).any(axis=1)] = np.inf
        if cost.min() < cost[0] * (1 - 1e-5):
            best = tried[int((cost <= cost.min() * (1 + 1e-6)).argmax())]
        else:
            step_m /= 2
    return best


def with_rings(candidates: Candidates, centres: Sequence[Mount], spacings: float) -> Candidates:
    """With the points `around` each of these, at a radius of so many grid spacings."""
    radius_m = spacings * candidates.scoring.problem.settings.mount_spacing_m
    return candidates.with_mounts([each for mount in centres for each in around(candidates.ceiling, mount, radius_m)])
