"""Continuous relocation: walk each station across the permitted ceiling while its areas gain by it."""

from collections.abc import Sequence

import numpy as np

from ..model.geometry import rotation
from ..site.site import Mount
from ..support.arrays import Ints
from .problem import Problem

_COMPASS = np.array([(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)], dtype=float)
SHORTEST_STEP_M = 0.04


def relocate(problem: Problem, mounts: Sequence[Mount], pinned: int, keep_cover: bool) -> list[Mount]:
    """Move all but the first `pinned` stations. The plan's cost never rises."""
    moved = list(mounts)
    served: dict[int, Ints] = {}
    for _ in range(3):
        station_of_area = problem.station_of_targets(moved)
        is_in_reach = problem.losses_db(moved) <= problem.budget.max_loss_db
        for station in range(pinned, len(moved)):
            members = np.flatnonzero(station_of_area == station)
            if len(members) and not np.array_equal(members, served.get(station, ())):
                others = moved[:station] + moved[station + 1 :]
                # It must also stay in reach of the areas that it backs up.
                backed = np.flatnonzero(
                    is_in_reach[:, station] & (is_in_reach.sum(axis=1) <= problem.need) & (problem.need > 1)
                )
                moved[station] = _walk(problem, moved[station], members, backed, others, keep_cover)
                if problem.settings.redundancy > 1:
                    is_in_reach[:, station] = False
                    is_in_reach[
                        problem.links([moved[station]], np.full(len(problem.need), problem.budget.max_loss_db)).area,
                        station,
                    ] = True
                served[station] = members
    return moved


def around(problem: Problem, centre: Mount, radius_m: float) -> list[Mount]:
    """The permitted points nearest to eight on a square around this one, turned as its room is."""
    assert centre.host is not None
    return problem.ceiling.snap(
        centre.position[:2] + radius_m * _COMPASS @ rotation(centre.host.direction_rad), centre.level
    )


def _walk(
    problem: Problem, start: Mount, members: Ints, backed: Ints, others: Sequence[Mount], keep_cover: bool
) -> Mount:
    """A compass search. Walls make the cost jump, so there is no gradient to follow."""
    neighbours = [other for other in others if other.level == start.level]
    best, step_m = start, problem.settings.mount_spacing_m / 2
    while step_m >= SHORTEST_STEP_M:
        tried = around(problem, best, step_m)
        tried = [best, *(mount for mount in tried if problem.ceiling.is_clear(mount, neighbours))]
        loss_db = problem.member_losses_db(np.append(members, backed), tried)
        cost = problem.cost(loss_db[:, : len(members)]) @ problem.weight[members]
        if keep_cover:
            is_covered = loss_db <= problem.budget.max_loss_db
            cost[(is_covered[0] & ~is_covered).any(axis=1)] = np.inf
        if cost.min() < cost[0] * (1 - 1e-5):
            best = tried[int((cost <= cost.min() * (1 + 1e-6)).argmax())]
        else:
            step_m /= 2
    return best
