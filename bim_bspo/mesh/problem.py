"""The mesh problem. Rows and sites are those of `optimise.matrix`, whose needs and capacity hold here too.

minimise    the gateways, then the routers that are not free, then the rows' cost
subject to  every row has as many open sites in reach as it needs, within their capacity
            every open site has a route of at most `max_hops` links to a gateway, over open sites
            a row that needs two sites keeps one with such a route, whichever one site fails
            no network has more than `max_stations`
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import shortest_path

from ..optimise.matrix import CostMatrix
from ..support.arrays import Floats, Ints, Mask

NO_NETWORK = 0
"""Networks are counted from 1."""


class Limits(NamedTuple):
    max_hops: int
    max_stations: int
    """In one network."""
    max_nodes: float = np.inf
    """Stations and sensors in one network."""
    shares_gateways: bool = True
    """Whether a network may have several."""


class Layout(NamedTuple):
    sites: Ints
    is_gateway: Mask
    network: Ints
    network_of_row: Ints
    faults_by_network: Mapping[int, float] = {}

    @property
    def faults(self) -> float:
        """What it lacks in cover, capacity and routes. Only more and less have a meaning."""
        return sum(self.faults_by_network.values())


@dataclass(frozen=True, eq=False)
class MeshProblem:
    matrix: CostMatrix
    hears: csr_array
    """Site by site, and symmetric: the pairs that may route for each other."""
    limits: Limits
    is_pinned: Mask
    is_free: Mask
    """A mains device that is there anyway. It is never a gateway."""
    may_be_gateway: Mask
    must_be_gateway: Mask
    pinned_network: Ints

    @cached_property
    def survives_a_failure(self) -> bool:
        return bool(self.matrix.all_rules.need.max(initial=0) > 1)

    @property
    def sensors(self) -> Floats:
        """Of each row."""
        return self.matrix.all_rules.load

    def paid(self, sites: Ints) -> int:
        return int((~self.is_free[sites]).sum())

    def among(self, sites: Ints) -> csr_array:
        return self.hears[sites][:, sites]

    def hops_among(self, sites: Ints) -> Floats:
        return np.asarray(shortest_path(self.among(sites), unweighted=True))

    def only(self, rows: Ints, is_kept: Mask) -> Self:
        """The problem with these rows and sites alone, renumbered in order."""
        return replace(
            self,
            matrix=self.matrix.on_rows(rows).only(is_kept),
            hears=self.among(np.flatnonzero(is_kept)),
            is_pinned=self.is_pinned[is_kept],
            is_free=self.is_free[is_kept],
            may_be_gateway=self.may_be_gateway[is_kept],
            must_be_gateway=self.must_be_gateway[is_kept],
            pinned_network=self.pinned_network[is_kept],
        )


def taken_by(matrix: CostMatrix, sites: Iterable[int]) -> Mask:
    """These sites, and those that are too close to one of them."""
    crowding, is_taken = matrix.all_rules.crowding, np.zeros(matrix.site_count, dtype=bool)
    for site in sites:
        is_taken[site] = True
        is_taken[crowding.other[crowding.start[site] : crowding.start[site + 1]]] = True
    return is_taken
