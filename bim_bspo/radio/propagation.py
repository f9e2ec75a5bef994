"""Path loss in a real building, by one of three models.

    paths   the better of the straight line and the best bent route; walls add as the root of their squares
    walls   the straight line alone; walls add in full
    floors  the paper's: distance and a loss for each floor, with no walls

A sensor's antenna is ideal, and a station's has the shape that `antenna` gives it.
"""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from ..model.building import Point, Slab, Wall
from ..settings import Settings
from ..site.areas import Area
from ..site.site import Mount, Site
from ..support.arrays import Floats, Ints, starts
from ..support.cores import on_all_cores
from .antenna import antenna_axes
from .explanation import Met, Path, explained
from .law import floor_model, law_of, propagation_kind
from .links import Links, completed, joined, joined_legs, no_legs, no_links
from .losses import Losses, Mounts, Pairs, Targets, link_losses
from .materials import Classifier
from .routes import Legs, Network, Tree, legs_from, new_tree
from .scene import build_scene
from .tracer import panels_crossed
from .waypoints import find_waypoints, no_waypoints

_PAIRS_PER_TASK = 10_000
_POINTS_PER_TASK = 200


class Propagation:
    def __init__(self, site: Site, settings: Settings) -> None:
        self._settings = settings
        self.kind = propagation_kind(site, settings)
        self.has_walls = self.kind != "floors"
        self.model = floor_model(settings, self.kind)
        self._law = law_of(site, settings, self.kind)
        walls, slabs = (site.building.walls, site.slabs) if self.has_walls else ((), ())
        self._elements: list[Wall | Slab] = [*walls, *site.earth, *slabs]
        classifier = Classifier(settings)
        self._attenuations = [classifier.attenuation(element) for element in self._elements]
        self.warnings = classifier.unused_overrides(self._elements) if self.has_walls else []
        loss_db = [each.loss_db for each in self._attenuations]
        self._scene = build_scene(walls + site.earth, slabs, loss_db)
        waypoints = find_waypoints(site, loss_db[: len(walls)]) if self.kind == "paths" else no_waypoints(site)
        self._network = Network(waypoints, no_legs(0))
        level = np.repeat(np.arange(len(site.levels)), np.diff(waypoints.level_start))
        self._network = Network(waypoints, self._legs(waypoints.points, level, waypoints.door_db))

    def targets(self, areas: Sequence[Area]) -> Targets:
        points = [area.probes if self.has_walls else area.corners for area in areas]
        level, sizes = (
            np.array([area.level for area in areas], dtype=np.int64),
            np.array([len(each) for each in points]),
        )
        every = np.vstack(points)
        return Targets(starts(sizes), every, level, self._legs(every, np.repeat(level, sizes)))

    def point_targets(self, points: Floats, level: Ints, may_bend: bool = True) -> Targets:
        """Without bends a loss is far quicker to find, and never below the true one."""
        points, level = np.ascontiguousarray(points, dtype=float), level.astype(np.int64)
        legs = self._legs(points, level) if may_bend else no_legs(len(points))
        return Targets(np.arange(len(points) + 1, dtype=np.int64), points, level, legs)

    def station_targets(self, stations: Sequence[Mount]) -> Targets:
        """Stations as the far ends of links, each with its antenna."""
        positions, level, axes = self._arrays(stations)
        return self.point_targets(positions, level)._replace(axes=axes)

    def station_links(self, sources: Sequence[Mount], mounts: Sequence[Mount], most_db: float) -> Links:
        """Every link between two stations that loses no more than `most_db`. Its `area` is the source's index."""
        return self.links(self.station_targets(sources), mounts, np.full(len(sources), float(most_db)))

    def pair_losses(
        self, targets: Targets, area: Ints, mounts: Sequence[Mount], mount: Ints, most_db: float = math.inf
    ) -> tuple[Floats, Ints]:
        """The loss of each listed pair, and the index of its worst point."""
        order, arrays = np.argsort(mount, kind="stable"), self._arrays(mounts)
        loss_db, worst_point = np.empty(len(area)), np.empty(len(area), dtype=np.int64)

        def run(first: int) -> None:
            own = order[first : first + _PAIRS_PER_TASK]
            pairs = Pairs(area[own], mount[own], np.full(len(own), most_db))
            loss_db[own], worst_point[own], _ = self._losses(targets, arrays, pairs)

        on_all_cores(run, range(0, len(area), _PAIRS_PER_TASK))
        return loss_db, worst_point

    def links(self, targets: Targets, mounts: Sequence[Mount], most_db: Floats) -> Links:
        """Every link that loses no more than its area's `most_db`, traced on all cores."""
        positions, mount_level, _ = arrays = self._arrays(mounts)
        wanted = np.flatnonzero(most_db > 0)

        def between(own: Ints, areas: Ints) -> Links:
            area, mount = np.tile(areas, len(own)), np.repeat(own, len(areas))
            loss_db = self._losses(targets, arrays, Pairs(area, mount, most_db[area])).loss_db
            found = np.isfinite(loss_db)
            return Links(area[found].astype(np.int32), mount[found].astype(np.int32), loss_db[found])

        def run(task: tuple[Ints, Ints, int]) -> Links:
            own, areas, level = task
            return between(own, self._in_reach(targets, areas, most_db, positions[own], level))

        if len(wanted) * len(mounts) <= _PAIRS_PER_TASK:  # to share out so few would take longer
            return between(np.argsort(mount_level, kind="stable"), wanted)
        tasks = []
        for level in np.unique(mount_level):
            own = np.flatnonzero(mount_level == level)
            if len(areas := self._in_reach(targets, wanted, most_db, positions[own], level)):
                parts = min(len(own), 1 + len(own) * len(areas) // _PAIRS_PER_TASK)
                tasks += [(chunk, areas, level) for chunk in np.array_split(own, parts)]
        return joined([no_links(), *on_all_cores(run, tasks)])

    def loss_matrix(self, targets: Targets, mounts: Sequence[Mount], most_db: float) -> Floats:
        """Areas by mounts, infinite above `most_db` except for the best link of an area that has no other."""
        nothing = np.full((len(targets.level), len(mounts)), np.inf)
        return completed(nothing, partial(self.links, targets, mounts), most_db)

    def best_links(self, targets: Targets, mounts: Sequence[Mount], most_db: float) -> tuple[Floats, Ints]:
        """Each area's loss to its best mount, and that mount. Above `most_db` they are infinite and -1."""
        least_db, best = np.full(len(targets.level), np.inf), np.full(len(targets.level), -1)
        area, mount, loss_db = self.links(targets, mounts, np.full(len(least_db), most_db))
        np.minimum.at(least_db, area, loss_db)
        is_best = loss_db == least_db[area]
        best[area[is_best]] = mount[is_best]
        return least_db, best

    def explain(self, targets: Targets, area: int, mount: Mount) -> Path:
        """The route from an area's worst point."""
        return self.explain_all(targets, np.array([area]), mount)[0]

    def explain_all(self, targets: Targets, areas: Ints, mount: Mount) -> list[Path]:
        """Of several areas, which share one search for bent routes."""
        tree, arrays, waypoints = new_tree(self._network), self._arrays([mount]), self._network.waypoints
        found = self._losses(targets, arrays, Pairs(areas, np.zeros_like(areas), np.full(len(areas), np.inf)), tree)
        paths = []
        for area, loss_db, point, waypoint in zip(areas, *(column.tolist() for column in found), strict=True):
            route = [(_point(targets.points[point]), int(targets.level[area]))]
            while waypoint >= 0:
                level = int(np.searchsorted(waypoints.level_start, waypoint, side="right")) - 1
                route.append((_point(waypoints.points[waypoint]), level))
                waypoint = tree.previous[waypoint]
            route.append((mount.position, mount.level))
            axes = targets.axes[point : point + 1], arrays.axes
            paths.append(explained(route, axes, loss_db, self._law, self.model, self._elements_between))
        return paths

    def _elements_between(self, start: Point, end: Point) -> Met:
        panels = panels_crossed(self._scene, self._law, start, end) if self._elements else ()
        return [(self._elements[each], self._attenuations[each]) for each in panels]

    def _in_reach(self, targets: Targets, areas: Ints, most_db: Floats, positions: Floats, level: int) -> Ints:
        """Less the areas that distance and floors alone put beyond all these mounts."""
        spare_db = most_db[areas] - self._law.least_db[targets.level[areas], level] - 2 * self._law.least_antenna_db
        is_near = self._law.reference_db <= spare_db + 1e-6
        areas, spare_db = areas[is_near], spare_db[is_near]
        points = targets.points[targets.start[areas]]
        apart_m = np.linalg.norm(points - points.clip(positions.min(axis=0), positions.max(axis=0)), axis=1)
        return np.asarray(areas[self.model.distance_loss_db(apart_m.clip(1.0)) <= spare_db + 1e-6])

    def _arrays(self, mounts: Sequence[Mount]) -> Mounts:
        positions = np.array([mount.position for mount in mounts], dtype=float).reshape(-1, 3)
        level = np.array([mount.level for mount in mounts], dtype=np.int64)
        return Mounts(positions, level, antenna_axes(mounts, self._settings))

    def _losses(self, targets: Targets, mounts: Mounts, pairs: Pairs, tree: Tree | None = None) -> Losses:
        tree = tree or new_tree(self._network)
        found = link_losses(self._scene, self._law, self._network, targets, mounts, pairs, tree)
        # Rounding makes links that are equal by symmetry equal, wherever the model's origin is.
        return found._replace(loss_db=found.loss_db.round(6))

    def _legs(self, points: Floats, level: Ints, door_db: Floats | None = None) -> Legs:
        waypoints, own_db = self._network.waypoints, np.zeros(0) if door_db is None else door_db
        if not len(waypoints.points):
            return no_legs(len(points))

        def run(first: int) -> Legs:
            span = slice(first, first + _POINTS_PER_TASK)
            room = _POINTS_PER_TASK * len(waypoints.points)  # untouched memory costs nothing
            legs = Legs(
                np.zeros(len(level[span]) + 1, dtype=np.int64), np.empty(room, dtype=np.int32), *np.empty((2, room))
            )
            tree = new_tree(self._network)
            legs_from(self._scene, self._law, waypoints, points[span], level[span], own_db[span], tree, legs)
            used = slice(legs.start[-1])
            return Legs(legs.start, legs.waypoint[used].copy(), legs.cost[used].copy(), legs.walls_db[used].copy())

        return joined_legs([no_legs(0), *on_all_cores(run, range(0, len(points), _POINTS_PER_TASK))])


def _point(xyz: Floats) -> Point:
    return float(xyz[0]), float(xyz[1]), float(xyz[2])
