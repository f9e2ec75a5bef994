"""Problems that fall apart into pieces which share no row, as a tower does if no link may cross a floor."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..support.arrays import Ints
from ..support.compiled import compiled, compiled_helper
from .matrix import CostMatrix, Lines


class Part(NamedTuple):
    sites: Ints
    matrix: CostMatrix
    """The problem among those sites and their rows."""

    def places_of(self, sites: Sequence[int] | Ints) -> Ints:
        """In its own matrix, of those of these sites that it holds."""
        return np.flatnonzero(np.isin(self.sites, sites))


def parts_of(matrix: CostMatrix) -> list[Part]:
    """Sites and rows without a link are in none."""
    part_of_site = _joined_sites(matrix.rows, np.arange(matrix.site_count))
    linked = np.flatnonzero(np.diff(matrix.rows.start))
    part_of_row = part_of_site[matrix.rows.other[matrix.rows.start[linked]]]
    return [
        Part(np.flatnonzero(is_own), matrix.on_rows(linked[part_of_row == part]).only(is_own))
        for part in np.unique(part_of_row)
        for is_own in [part_of_site == part]
    ]


@compiled_helper
def _leader(leader: Ints, site: int) -> int:
    while leader[site] != site:
        leader[site] = leader[leader[site]]
        site = leader[site]
    return site


@compiled
def _joined_sites(rows: Lines, leader: Ints) -> Ints:
    """Union-find: sites that serve one row end with one leader."""
    for row in range(len(rows.start) - 1):
        for link in range(rows.start[row] + 1, rows.start[row + 1]):
            leader[_leader(leader, int(rows.other[link]))] = _leader(leader, int(rows.other[link - 1]))
    for site in range(len(leader)):
        leader[site] = _leader(leader, site)
    return leader
