"""What another reading of some types would do to a plan, estimated along its links' routes without a new search."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..placement.links import TracedLinks
from ..placement.problem import Problem
from ..radio.explanation import Crossing, Path
from ..radio.materials import Classifier
from ..site.site import Mount
from .plan import AreaLink
from .read_types import ReadType, ReadTypes

BORDER_LINKS = 24
"""So many links to a second-best station are sampled. They show what keeps one station from doing another's work."""

DB_PER_DECADE_OF_STATIONS = 25.0
"""Links that lose this much less need about a tenth of the stations."""


class Effect(NamedTuple):
    rooms_lost: int = 0
    """With the stations where they are."""
    stations_spared: int = 0


class _Met(NamedTuple):
    crossing: Crossing
    type: ReadType
    other_db: Mapping[str, float]
    """Its loss as each other plausible class."""


class _Route(NamedTuple):
    met: tuple[_Met, ...]
    walls_db: float


class WhatIf:
    def __init__(
        self,
        problem: Problem,
        traced: TracedLinks,
        stations: Mapping[str, Mount],
        links: Sequence[AreaLink],
        classifier: Classifier,
    ) -> None:
        self._traced, self._links = traced, links
        self._mounts = list(stations.values())
        self._is_count_free = problem.settings.stations is None
        self._reach = traced.of_plan(traced.areas, self._mounts)
        self.types = ReadTypes(problem.site, problem.settings, classifier)

        place = {name: index for index, name in enumerate(stations)}
        self._routes = {(area, place[link.station]): self._along(link.path) for area, link in enumerate(links)}
        self._own = list(self._routes.values())
        seconds = [(area, place[link.second_station]) for area, link in enumerate(links) if link.second_station]
        self._border = [self._route(*pair) for pair in seconds[:: max(1, math.ceil(len(seconds) / BORDER_LINKS))]]
        self._areas: dict[ReadType, set[int]] = defaultdict(set)
        """Those whose own link crosses each type."""
        for area, route in enumerate(self._own):
            for met in route.met:
                self._areas[met.type].add(area)

    def mean_losses_db(self) -> dict[ReadType, float]:
        """What each type takes from the average link. The links in use and those at the borders count half each."""
        losses_db: dict[ReadType, float] = defaultdict(float)
        samples = [routes for routes in (self._own, self._border) if routes]
        for routes in samples:
            for met in (met for route in routes for met in route.met):
                losses_db[met.type] += met.crossing.loss_db / len(routes) / len(samples)
        return losses_db

    def effect(self, types: Collection[ReadType], material_class: str) -> Effect:
        """If all these types were of this class."""
        crossing = sorted({area for each in types for area in self._areas.get(each, ())})
        lost = [self._links[area].area for area in crossing if self._is_lost(area, types, material_class)]
        return Effect(len({area.host or area.id for area in lost}), self._spared(types, material_class))

    def _is_lost(self, area: int, types: Collection[ReadType], material_class: str) -> bool:
        link = self._links[area]
        if link.measured or not link.covered:
            return False
        if link.path_loss_db + self._change_db(self._own[area], types, material_class) <= link.max_path_loss_db:
            return False
        loss_db = self._reach.loss_db[area]
        return all(
            loss_db[mount] + self._change_db(self._route(area, mount), types, material_class) > link.max_path_loss_db
            for mount in np.flatnonzero(self._reach.is_usable[area]).tolist()
        )

    def _spared(self, types: Collection[ReadType], material_class: str) -> int:
        if not self._border or not self._is_count_free:
            return 0
        gain_db = -sum(self._change_db(route, types, material_class) for route in self._border) / len(self._border)
        share = 1 - 10 ** (-max(gain_db, 0.0) / DB_PER_DECADE_OF_STATIONS)
        return min(round(len(self._mounts) * share), len(self._mounts) - 1)

    def _change_db(self, route: _Route, types: Collection[ReadType], material_class: str) -> float:
        change_db, squares = 0.0, route.walls_db**2
        for crossing, read_as, other_db in route.met:
            if material_class not in other_db or read_as not in types:
                continue
            if crossing.is_wall and self._traced.propagation.kind == "paths":
                squares += other_db[material_class] ** 2 - crossing.alone_db**2
            else:
                change_db += crossing.weight * (other_db[material_class] - crossing.alone_db)
        return change_db + math.sqrt(max(squares, 0.0)) - route.walls_db

    def _route(self, area: int, mount: int) -> _Route:
        if (area, mount) not in self._routes:
            path = self._traced.propagation.explain(self._traced.areas.targets, area, self._mounts[mount])
            self._routes[area, mount] = self._along(path)
        return self._routes[area, mount]

    def _along(self, path: Path) -> _Route:
        return _Route(tuple(self._met(path)), math.hypot(*(each.alone_db for each in path.crossings if each.is_wall)))

    def _met(self, path: Path) -> Iterator[_Met]:
        for crossing in path.crossings:
            for element, rated, read_as in self.types.panels(crossing.element_id or ""):
                if (element.construction.type_name, rated.loss_db) == (crossing.name, crossing.alone_db):
                    yield _Met(crossing, read_as, dict(rated.alternatives))
                    break
