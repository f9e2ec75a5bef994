"""Continuous relocation: walk each station across the permitted ceiling while its areas gain by it."""

from collections.abc import Sequence

import numpy as np

from ..model.geometry import rotation
from ..site.mounting import MountMap
from ..site.site import Mount
from ..support.arrays import Ints
from .candidates import Candidates

_COMPASS = np.array([(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)], dtype=float)
SHORTEST_STEP_M = 0.04


def relocate(candidates: Candidates, mounts: Sequence[Mount], keep_cover: bool) -> list[Mount]:
    """Move all but the pins."""
    scoring, goal, moved = candidates.scoring, candidates.scoring.goal, list(mounts)
    served: dict[int, Ints] = {}
    for _ in range(3):
        station_of_target, is_usable = scoring.station_of_targets(moved), scoring.reach(moved).is_usable.copy()
        for station in range(len(candidates.pins), len(moved)):
            members = np.flatnonzero(station_of_target == station)
            if not len(members) or np.array_equal(members, served.get(station, ())):
                continue
            # It must also stay in reach of the areas that it backs up.
            backed = np.flatnonzero(is_usable[:, station] & (is_usable.sum(axis=1) <= goal.need) & (goal.need > 1))
            others = moved[:station] + moved[station + 1 :]
            moved[station] = _walk(candidates, moved[station], members, backed, others, keep_cover)
            served[station] = members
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
    while step_m >= SHORTEST_STEP_M:
        tried = [best, *(mount for mount in around(ceiling, best, step_m) if ceiling.is_clear(mount, neighbours))]
        loss_db, is_usable = scoring.links.of_targets(scoring.goal, np.append(members, backed), tried)
        cost = scoring.cost(loss_db[: len(members)], members[:, None]).sum(axis=0)
        if keep_cover:
            cost[(is_usable[:, :1] & ~is_usable).any(axis=0)] = np.inf
        if cost.min() < cost[0] * (1 - 1e-5):
            best = tried[int((cost <= cost.min() * (1 + 1e-6)).argmax())]
        else:
            step_m /= 2
    return best
