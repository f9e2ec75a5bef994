"""Between equally good points, an installer prefers a corridor: it can be reached without disturbing anyone."""

import math
from collections import defaultdict

import numpy as np

from ..site.site import Mount
from .candidates import Candidates

EQUAL_SHARE = 1e-4
"""A plan that costs this much more is equally good."""

MOST_TRIED = 12


def into_circulation(candidates: Candidates, mounts: list[Mount]) -> list[Mount]:
    """Move each free station to a candidate in a corridor or a hall of its level, if that costs nothing."""
    scoring, pinned = candidates.scoring, len(candidates.pins)
    corridors: dict[int, list[Mount]] = defaultdict(list)
    for each in candidates.mounts:
        if each.host and each.host.is_circulation:
            corridors[each.level].append(each)
    if not corridors:
        return mounts
    before, station_of = scoring.score(mounts), scoring.station_of_targets(mounts)
    most_cost = before.cost * (1 + EQUAL_SHARE)
    for station, mount in list(enumerate(mounts))[pinned:]:
        if mount.host and mount.host.is_circulation:
            continue
        others, members = mounts[:station] + mounts[station + 1 :], np.flatnonzero(station_of == station)
        near = sorted(corridors[mount.level], key=lambda each: math.dist(each.position, mount.position))
        tried = [mount, *(each for each in near[:MOST_TRIED] if candidates.ceiling.is_clear(each, others))]
        reach = scoring.links.of_targets(scoring.goal, members, tried)
        cost = scoring.cost(reach.loss_db, members[:, None]).sum(axis=0)
        is_equal = cost <= cost[0] + EQUAL_SHARE * before.cost / len(mounts)
        if is_equal[1:].any() and not before.unserved:  # to score a plan that drops an area takes long
            has_no_other = reach.is_usable[:, 0] & (scoring.reach(mounts).is_usable[members].sum(axis=1) == 1)
            is_equal &= reach.is_usable[has_no_other].all(axis=0)
        for place in np.flatnonzero(is_equal)[1:]:
            moved = [*mounts[:station], tried[place], *mounts[station + 1 :]]
            if (after := scoring.score(moved))[:2] <= before[:2] and after.cost <= most_cost:
                mounts = moved
                break
    return mounts
