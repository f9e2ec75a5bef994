"""Improve a large plan a few neighbouring stations at a time, with the others held still.

A search over the whole plan must get every part right at once before it can keep anything. A window keeps
each local gain, and its work does not grow with the plan.
"""

import numpy as np

from ..support.arrays import Ints
from . import swap
from .effort import Effort
from .matrix import CostMatrix

WINDOW = 20
VISITS = 4
"""How many windows each station is in, on average."""


def improve_by_windows(matrix: CostMatrix, sites: Ints, effort: Effort) -> Ints:
    sites = sites.copy()
    visits = np.zeros(len(sites))
    for turn in range(VISITS * len(sites) // WINDOW):
        if not effort.remaining_s:
            break
        window = neighbours(matrix, sites, int(visits.argmin()), WINDOW)
        visits[window] += np.linspace(1, 0.1, len(window))  # those at its edge have had less of a chance
        sites[window] = _improved(matrix, sites, window, effort.work / 2, effort.seed + turn)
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
    start, row, _ = matrix.columns
    reaches = np.zeros((len(sites), matrix.row_count), dtype=bool)
    for place, site in enumerate(sites):
        reaches[place, row[start[site] : start[site + 1]]] = True
    window, shared = [first], np.zeros(len(sites))
    while len(window) < min(size, len(sites)):
        shared += reaches[:, reaches[window[-1]]].sum(axis=1) * 0.7 ** len(window)
        shared[window] = -np.inf
        window.append(int(shared.argmax()))
    return np.array(window)
