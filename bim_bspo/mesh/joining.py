"""Routers that join the pieces of a cover. It is only a start, from which the search takes out what it can."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from ..support.arrays import Ints, Mask
from .problem import MeshProblem, taken_by


def joined(problem: MeshProblem, sites: Ints) -> Ints:
    """These sites, and then more. The smallest piece is joined to its nearest, until no more can be."""
    is_alone = np.zeros(problem.matrix.site_count, dtype=bool)
    while True:
        piece = connected_components(problem.among(sites), directed=False)[1]
        sizes = np.bincount(piece[~is_alone[sites]], minlength=piece.max() + 1)
        if np.count_nonzero(sizes) < 2:
            return sites
        is_own = piece == np.where(sizes, sizes, len(sites)).argmin()
        is_barred = taken_by(problem.matrix, sites)
        is_barred[sites] = False
        if len(path := _shortest_path(problem.hears, sites[is_own], sites[~is_own], is_barred)):
            sites = np.append(sites, path)
        else:
            is_alone[sites[is_own]] = True


def _shortest_path(hears: csr_array, starts: Ints, ends: Ints, is_barred: Mask) -> Ints:
    """The sites between one of the starts and one of the ends, or none if no path leads there."""
    is_seen, layers = is_barred.copy(), [starts]
    while len(layers[-1]):
        is_seen[layers[-1]] = True
        heard = np.unique(hears[layers[-1]].indices)
        if len(met := np.intersect1d(heard, ends)):
            path = [met[0]]
            for layer in layers[:0:-1]:
                path.append(np.intersect1d(hears[[path[-1]]].indices, layer)[0])
            return np.array(path[1:], dtype=np.int64)
        layers.append(heard[~is_seen[heard]])
    return np.zeros(0, dtype=np.int64)
