"""Moving stations onto the permitted ceiling, far enough from each other."""

from collections.abc import Sequence

import numpy as np

from ..ecpc.projection import projection_distances
from ..errors import InputError
from ..site.site import Mount
from ..support.arrays import Floats
from .candidates import Candidates

STAY_ON_THE_FLOOR = 1e3
"""An expansion so large that a station changes floors only when its own is full."""


def project(candidates: Candidates, station: Floats, theta: float, taken: Sequence[Mount]) -> Mount:
    """The permitted point, clear of the other stations, that is nearest in ECPC's expanded space.

    The station's height is that of a floor, as the heights of ECPC's areas are.
    """
    problem, levels = candidates.scoring.problem, candidates.ceiling.levels
    elevation_m = np.array([problem.site.levels[level].elevation_m for level in levels])
    rise = projection_distances(station, np.zeros(1), elevation_m, theta)
    best, least = None, np.inf
    for place in np.argsort(rise, kind="stable"):
        if rise[place] >= least:
            break
        if found := candidates.ceiling.nearest_free(station[:2], levels[place], taken):
            across_m = np.hypot(*(station[:2] - found.position[:2]))
            if (distance := projection_distances(station, across_m, elevation_m[place], theta)) < least:
                best, least = found, float(distance)
    if best is None:
        raise InputError(
            f"The permitted ceiling has no room for more than {len(taken)} stations that are "
            f"{problem.settings.station_separation_m:g} m apart.",
            cure="Ask for fewer, or lower {station_separation_m}.",
        )
    return best


def spread(candidates: Candidates, mounts: Sequence[Mount]) -> list[Mount]:
    """The mounts, each moved just clear of those before it. The pins stay where they are."""
    pinned, levels = len(candidates.pins), candidates.scoring.problem.site.levels
    placed = list(mounts[:pinned])
    for mount in mounts[pinned:]:
        if candidates.ceiling.is_clear(mount, placed):
            placed.append(mount)
        else:
            floor = np.array([*mount.position[:2], levels[mount.level].elevation_m])
            placed.append(project(candidates, floor, STAY_ON_THE_FLOOR, placed))
    return placed
