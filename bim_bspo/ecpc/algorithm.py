"""The steps in order, up to the projection, which depends on the kind of building."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from ..support.arrays import Floats, Ints
from ..support.cores import on_all_cores
from .clustering import Linkage, clusters, merge_order
from .expansion import expand, expansion_factor
from .path_loss import FloorModel
from .projection import contract

GRID_M = 2.0**-10
"""Centres are snapped to this, so that rounding noise cannot break the many ties of a regular plan."""

LINKAGES: dict[str, tuple[Linkage, ...]] = {"best": ("umd", "uad"), "umd": ("umd",), "uad": ("uad",)}


class Ecpc:
    """One set of areas, expanded and clustered once for any number of stations."""

    def __init__(
        self,
        centres: Floats,
        level: Ints,
        floors_between: Ints,
        model: FloorModel,
        locate: Callable[[Floats, float], Floats],
        linkage: str = "best",
    ) -> None:
        self._origin = centres[0]
        snapped = np.round((centres - self._origin) / GRID_M) * GRID_M
        self.theta = expansion_factor(snapped, level, floors_between, model)
        self._points = expand(snapped, self.theta)
        self._merges = on_all_cores(partial(merge_order, self._points), LINKAGES[linkage])
        self._locate = locate
        self._exponent = model.exponent
        self._located: dict[tuple[int, ...], Floats] = {}

    def stations(self, count: int) -> Iterator[Floats]:
        """For each linkage, a contracted station for each cluster. There is at most one for each area."""
        for merges in self._merges:
            located = np.array([self._station(cluster) for cluster in clusters(merges, count)])
            yield self._origin + contract(located, self.theta)

    def _station(self, cluster: tuple[int, ...]) -> Floats:
        if cluster not in self._located:
            self._located[cluster] = self._locate(self._points[list(cluster)], self._exponent)
        return self._located[cluster]
