"""Improve a large plan a few neighbouring stations at a time, with the others held still.

A search over the whole plan must get every part right at once before it can keep anything. A window keeps
each local gain, and its work does not grow with the plan.
"""

from functools import partial

import numpy as np

from ..support.arrays import Floats, Ints
from ..support.cores import on_all_cores
from . import swap
from .effort import Effort
from .matrix import CostMatrix

WINDOW = 20
VISITS = 4
"""How many windows each station is in, on average."""


def improve_by_windows(matrix: CostMatrix, sites: Ints, effort: Effort) -> Ints:
    """Windows that lie apart are searched at once, on all cores."""
    visits, turn, turns = np.zeros(len(sites)), 0, VISITS * len(sites) // WINDOW
    while turn < turns and effort.remaining_s:
        windows = _apart(_shared_rows(matrix, sites), visits)[: turns - turn]
        search = partial(_improved, matrix, sites, work=effort.work / 2, seed=effort.seed + turn)
        for window, found in zip(windows, on_all_cores(search, windows), strict=True):
            visits[window] += np.linspace(1, 0.1, len(window))  # those at its edge have had less of a chance
            moved = sites.copy()
            moved[window] = found
            # Two windows may yet have moved their stations towards each other.
            if len(set(moved)) == len(moved) and swap.rank(matrix, moved) <= swap.rank(matrix, sites):
                sites = moved
        turn += len(windows)
    return sites


def mend_by_windows(matrix: CostMatrix, sites: Ints, effort: Effort) -> Ints:
    """Search only round the rows that must be served and are not."""
    sites = sites.copy()
    for row in np.flatnonzero(np.isinf(matrix.row_costs(sites))):
        if np.isinf(matrix.row_costs(sites)[row]) and effort.remaining_s:
            wanted = np.append(sites, matrix.rows.other[matrix.rows.start[row]])
            window = neighbours(matrix, wanted, len(sites), WINDOW // 2)[1:]
            sites[window] = _improved(matrix, sites, window, effort.work / 4, effort.seed)
    return sites


def _improved(matrix: CostMatrix, sites: Ints, window: Ints, work: float, seed: int) -> Ints:
    held_cost = matrix.row_costs(np.delete(sites, window))
    is_served = matrix.row_costs(sites[window]) < held_cost
    is_near = np.zeros(matrix.site_count, dtype=bool)
    is_near[matrix.rows.other[is_served[matrix.row_of_link]]] = True
    is_near[sites] = False
    is_near[sites[window]] = True
    near = np.flatnonzero(is_near)
    part = matrix.only(is_near).capped(held_cost).linked_rows()
    return near[swap.improve(part, np.searchsorted(near, sites[window]), kicks=100 * WINDOW, work=work, seed=seed)]


def neighbours(matrix: CostMatrix, sites: Ints, first: int, size: int) -> Ints:
    """The places in `sites` of a window, grown by taking the station that shares most rows with it."""
    return _grown(_shared_rows(matrix, sites), first, size)


def _apart(shared_rows: Floats, visits: Floats) -> list[Ints]:
    """Windows that share no row with each other, round the stations that have been visited least."""
    windows, is_free = [], np.ones(len(visits), dtype=bool)
    for first in np.argsort(visits, kind="stable")[: len(visits) // 2].tolist():
        if is_free[first] and is_free[window := _grown(shared_rows, first, WINDOW)].all():
            windows.append(window)
            is_free[window] = False
            is_free[shared_rows[window].any(axis=0)] = False
    return windows


def _shared_rows(matrix: CostMatrix, sites: Ints) -> Floats:
    """For each two of these sites, how many rows both can serve."""
    start, row, _ = matrix.columns
    reaches = np.zeros((len(sites), matrix.row_count), dtype=np.float32)
    for place, site in enumerate(sites):
        reaches[place, row[start[site] : start[site + 1]]] = 1
    return (reaches @ reaches.T).astype(float)


def _grown(shared_rows: Floats, first: int, size: int) -> Ints:
    window, shared = [first], np.zeros(len(shared_rows))
    while len(window) < min(size, len(shared_rows)):
        shared += shared_rows[window[-1]] * 0.7 ** len(window)
        shared[window] = -np.inf
        window.append(int(shared.argmax()))
    return np.array(window)
