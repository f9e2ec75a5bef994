"""Stations that are too many for one network, cut into few that each hang together.

A network is peeled off the far end of what is left. It takes along whatever it would cut off from the rest, since
every stray piece would need a gateway of its own.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, shortest_path

from ..support.arrays import Floats, Ints, Mask
from .problem import NO_NETWORK, Limits

MOST_TRIED = 6
"""Of the stations that a network could take next, before it counts as full."""


def divided(hears: csr_array, sensors: Floats, given: Ints, limits: Limits) -> Ints:
    """Each station's network. One that is `given` stays, and takes its neighbours while it has room."""
    network = given.copy()
    for own in np.unique(given[given != NO_NETWORK]):
        while len(near := np.flatnonzero((hears @ (network == own)) & (network == NO_NETWORK))):
            if not _has_room(sensors, (network == own) | (np.arange(len(network)) == near[0]), limits):
                break
            network[near[0]] = own
    while len(rest := np.flatnonzero(network == NO_NETWORK)):
        piece = connected_components(hears[rest][:, rest], directed=False)[1]
        members = rest[piece == piece[0]]
        if not _has_room(sensors[members], np.ones(len(members), dtype=bool), limits):
            members = members[_peeled(hears[members][:, members], sensors[members], limits)]
        network[members] = network.max() + 1
    return network


def _peeled(hears: csr_array, sensors: Floats, limits: Limits) -> Mask:
    root = int(shortest_path(hears, unweighted=True, indices=0).argmax())
    depth = shortest_path(hears, unweighted=True, indices=root)
    is_taken, is_near = np.arange(len(depth)) == depth.argmax(), hears.toarray()
    while True:
        ties = is_near[is_taken].sum(axis=0)
        options = np.flatnonzero((ties > 0) & ~is_taken & (depth > 0))
        for station in options[np.lexsort((-ties[options], -depth[options]))][:MOST_TRIED]:
            rest = np.flatnonzero(~is_taken & (np.arange(len(depth)) != station))
            piece, more = connected_components(hears[rest][:, rest], directed=False)[1], np.ones_like(is_taken)
            more[rest[piece == piece[rest == root]]] = False
            if _has_room(sensors, more, limits) and _radius(is_near[more][:, more]) <= limits.max_hops:
                is_taken = more
                break
        else:
            return np.asarray(is_taken)


def _has_room(sensors: Floats, is_member: Mask, limits: Limits) -> bool:
    return bool(is_member.sum() <= limits.max_stations and (1 + sensors[is_member]).sum() <= limits.max_nodes)


def _radius(is_near: Mask) -> float:
    return float(shortest_path(csr_array(is_near), unweighted=True).max(axis=1).min())
