"""Given the stations and their links: which is a gateway, each one's network and route, and what a failure cuts off.

`loss_db` is station by station, and infinite where two may not route for each other.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, shortest_path

from ..optimise.cover import minimum_cover
from ..optimise.effort import Effort
from ..optimise.matrix import CostMatrix
from ..support.arrays import Floats, Ints, Mask
from .dividing import divided
from .problem import NO_NETWORK, Limits

NOBODY = -1
FULL_NETWORK_DB = 1000.0
"""More than any link loses, so a router joins a full network only if it hears no other."""


class Routes(NamedTuple):
    is_gateway: Mask
    network: Ints
    parent: Ints
    """`NOBODY` for a gateway, and for a router that is cut off."""
    hops: Ints
    """`NOBODY` for a router that is cut off."""
    loss_db: Floats

    @property
    def is_routed(self) -> Mask:
        return self.hops >= 0

    @property
    def is_link(self) -> Mask:
        """Only the stations of one network route for each other."""
        return np.asarray(np.isfinite(self.loss_db) & (self.network[:, None] == self.network) & self.is_routed)


def routes_of(loss_db: Floats, is_gateway: Mask, given: Ints, limits: Limits) -> Routes:
    """Each router takes the fewest hops, by its strongest link. It keeps the network that it is `given` if it can."""
    first = _grown(loss_db, is_gateway, given, limits)
    # A router that has changed its network may shorten others' routes.
    return first if np.array_equal(first.network, given) else _grown(loss_db, is_gateway, first.network, limits)


def _grown(loss_db: Floats, is_gateway: Mask, given: Ints, limits: Limits) -> Routes:
    network = _networks_of_gateways(np.isfinite(loss_db), is_gateway, given, limits)
    parent, hops = np.full(len(given), NOBODY), np.where(is_gateway, 0, NOBODY)
    for may_change in (False, True):
        for hop in range(1, limits.max_hops + 1):
            waiting, last = np.flatnonzero(hops == NOBODY), np.flatnonzero(hops == hop - 1)
            for router in waiting[np.isfinite(loss_db[waiting][:, last]).any(axis=1)]:
                is_full = np.bincount(network)[network[last]] >= limits.max_stations
                is_allowed = (given[last] == given[router]) | may_change
                cost = np.where(is_allowed, loss_db[router, last] + FULL_NETWORK_DB * is_full, np.inf)
                if np.isfinite(cost).any():
                    parent[router] = last[cost.argmin()]
                    hops[router], network[router] = hop, network[parent[router]]
    return Routes(is_gateway, network, parent, hops, loss_db)


def chosen_gateways(loss_db: Floats, must: Mask, may: Mask, limits: Limits, least: int, wanted: int | None) -> Mask:
    """For stations that nobody has given a role: `least` in each network or what its hops take, or `wanted` in all."""
    hears, is_gateway = csr_array(np.isfinite(loss_db)), must.copy()
    network = divided(hears, np.zeros(len(must)), np.full(len(must), NO_NETWORK), limits)
    hops = shortest_path(hears, unweighted=True)
    for own in (np.flatnonzero(network == each) for each in np.unique(network)):
        is_gateway[own] = fewest_gateways(hops[own][:, own], must[own], may[own], limits.max_hops)
        is_gateway[own] = topped_up(hops[own][:, own], is_gateway[own], may[own], least)
    if wanted is None:
        return is_gateway
    return topped_up(hops, _most_useful(hops, is_gateway, must, wanted, limits.max_hops), may, wanted)


def fewest_gateways(hops: Floats, must: Mask, may: Mask, max_hops: int) -> Mask:
    """That leave no station further away, as far as any choice does. A lone one is the nearest to all."""
    is_near = (hops <= max_hops) & (may | must)
    if not must.any() and is_near.all(axis=0).any():
        return np.isin(np.arange(len(must)), np.where(is_near.all(axis=0), hops.sum(axis=0), np.inf).argmin())
    cost = np.where(is_near, 0.0, np.inf)[is_near.any(axis=1)]
    chosen = minimum_cover(CostMatrix.from_dense(cost), Effort(), np.flatnonzero(must).tolist()).sites
    return np.isin(np.arange(len(must)), chosen)


def with_fewer_gateways(routes: Routes, must: Mask, count: int, max_hops: int) -> Mask:
    """The gateways to keep, if there may be only so many."""
    hops = shortest_path(csr_array(routes.is_link), unweighted=True)
    return _most_useful(hops, routes.is_gateway, must, count, max_hops)


def lost_without(routes: Routes, max_hops: int) -> Iterator[tuple[int, Mask]]:
    """Each station whose failure would leave others without a route, and those others."""
    is_link = routes.is_link
    for failed in np.unique(routes.parent[routes.parent != NOBODY]).tolist():
        own = np.flatnonzero(routes.network == routes.network[failed])
        own = own[own != failed]
        is_reached, links = routes.is_gateway[own], is_link[own][:, own]
        for _ in range(max_hops):
            is_reached = is_reached | links[is_reached].any(axis=0)
        if not is_reached.all():
            yield failed, np.isin(np.arange(len(is_link)), own[~is_reached])


def _networks_of_gateways(is_link: Mask, is_gateway: Mask, given: Ints, limits: Limits) -> Ints:
    """Gateways share a network if they may, and are given it or are joined by routers. Those have none yet."""
    piece = connected_components(csr_array(is_link & (given[:, None] == given)), directed=False)[1]
    piece = np.where(given == NO_NETWORK, piece, -given)
    network, named = np.full(len(given), NO_NETWORK), dict[int, int]()
    unused = (each for each in range(1, 2 * len(given) + given.max() + 1) if each not in given)
    for gateway in np.flatnonzero(is_gateway):
        is_joinable = given[gateway] != NO_NETWORK or np.count_nonzero(piece == piece[gateway]) <= limits.max_stations
        if limits.shares_gateways and is_joinable and piece[gateway] in named:
            network[gateway] = named[piece[gateway]]
        else:
            is_first = given[gateway] != NO_NETWORK and given[gateway] not in network
            network[gateway] = named[piece[gateway]] = given[gateway] if is_first else next(unused)
    return network


def _most_useful(hops: Floats, is_gateway: Mask, must: Mask, count: int, max_hops: int) -> Mask:
    kept = must & is_gateway
    while kept.sum() < count and (is_gateway & ~kept).any():
        is_waiting = ~(hops[kept] <= max_hops).any(axis=0)
        kept[np.where(is_gateway & ~kept, (hops[:, is_waiting] <= max_hops).sum(axis=1), -1).argmax()] = True
    return kept


def topped_up(hops: Floats, is_gateway: Mask, may: Mask, count: int) -> Mask:
    """Each further gateway is the station that is furthest from the others."""
    is_gateway = is_gateway.copy()
    while is_gateway.sum() < count and (may & ~is_gateway).any():
        is_gateway[np.where(may & ~is_gateway, hops[is_gateway].min(axis=0, initial=np.inf), -1).argmax()] = True
    return is_gateway
