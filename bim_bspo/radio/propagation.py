"""Path loss in a real building: by the paper's floors, or along the path through the model's walls."""

import math
import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from ..ecpc.path_loss import FloorModel
from ..errors import InputError
from ..model.building import Point, Slab, Wall
from ..settings import Settings
from ..site.areas import Area
from ..site.site import Mount, Site
from ..support.arrays import Floats, Ints, starts
from .materials import Classifier
from .scene import build_scene
from .tracer import Law, Targets, crossings_on, link_losses

DEFAULT_EXPONENT = {"walls": 2.0, "floors": 3.0}
"""Free space where walls are counted; ITU-R P.1238's office, which has them folded in, where they are not."""

MOST_OPEN_FLOORS = 4
"""A link across more floors loses at least what the paper says, atrium or not. That bounds a tower's work."""

_PAIRS_PER_TASK = 40_000


class Crossing(NamedTuple):
    kind: str
    name: str
    material_class: str
    loss_db: float
    element_id: str | None = None
    is_floor: bool = False


class Path(NamedTuple):
    """Why a link loses what it does. The parts add up to its loss."""

    source: Point
    distance_m: float
    distance_loss_db: float
    crossings: tuple[Crossing, ...]

    @property
    def floors_crossed(self) -> int:
        return sum(crossing.is_floor for crossing in self.crossings)

    @property
    def walls_crossed(self) -> int:
        return len(self.crossings) - self.floors_crossed


class Links(NamedTuple):
    area: Ints
    mount: Ints
    loss_db: Floats


def floor_model(settings: Settings, kind: str) -> FloorModel:
    free_space_db = 20 * math.log10(settings.profile.frequency_mhz) - 27.55
    return FloorModel(
        settings.path_loss_exponent or DEFAULT_EXPONENT[kind],
        free_space_db if settings.reference_loss_db is None else settings.reference_loss_db,
        settings.first_floor_loss_db,
        settings.extra_floor_loss_db,
    )


class Propagation:
    def __init__(self, site: Site, settings: Settings) -> None:
        walls = site.building.walls
        self.kind = settings.propagation or ("walls" if walls else "floors")
        if self.kind == "walls" and not walls:
            raise InputError("The model has no walls. Use --propagation floors, or add the walls' model with --with.")
        self.model = floor_model(settings, self.kind)
        self._floors_between = site.floors_between
        least_db = self.model.floor_loss_db(site.floors_between)
        slabs = site.slabs
        if self.kind == "walls":
            least_db[site.floors_between <= MOST_OPEN_FLOORS] = 0.0
        else:
            walls, slabs = (), ()
        walls += site.earth
        self._elements: list[Wall | Slab] = [*walls, *slabs]
        classifier = Classifier(settings)
        self._attenuations = [classifier.attenuation(element) for element in self._elements]
        self.warnings = classifier.unused_overrides(self._elements) if self.kind == "walls" else []
        self._scene = build_scene(walls, slabs, [each.loss_db for each in self._attenuations])
        self._law = Law(self.model.reference_loss_db, 10 * self.model.exponent, settings.extra_floor_loss_db, least_db)

    def targets(self, areas: Sequence[Area]) -> Targets:
        points = [area.probes if self.kind == "walls" else area.corners for area in areas]
        levels = np.array([area.level for area in areas], dtype=np.int64)
        return Targets(starts(np.array([len(each) for each in points])), np.vstack(points), levels)

    def pair_losses(
        self, targets: Targets, area: Ints, mounts: Sequence[Mount], mount: Ints, most_db: float = math.inf
    ) -> tuple[Floats, Ints]:
        """The loss of each listed pair, and the index of its worst point."""
        return self._losses(targets, area, np.full(len(area), most_db), *_arrays(mounts), mount)

    def links(self, targets: Targets, mounts: Sequence[Mount], most_db: Floats) -> Links:
        """Every link that loses no more than its area's `most_db`, traced on all cores."""
        positions, mount_level = _arrays(mounts)
        tasks = []
        for level in np.unique(targets.level):
            own = np.flatnonzero((targets.level == level) & (most_db > 0))
            if not len(own):
                continue
            points = targets.points[targets.start[own], 2]
            rise_m = np.maximum(positions[:, 2] - points.max(), points.min() - positions[:, 2])
            least_db = self._law.least_db[level, mount_level] + self.model.distance_loss_db(np.maximum(rise_m, 1.0))
            in_reach = np.flatnonzero(least_db <= most_db[own].max())
            tasks += [
                (chunk, in_reach) for chunk in np.array_split(own, 1 + len(own) * len(in_reach) // _PAIRS_PER_TASK)
            ]

        def run(task: tuple[Ints, Ints]) -> Links:
            area, mount = np.repeat(task[0], len(task[1])), np.tile(task[1], len(task[0]))
            loss_db, _ = self._losses(targets, area, most_db[area], positions, mount_level, mount)
            found = np.isfinite(loss_db)
            return Links(area[found].astype(np.int32), mount[found].astype(np.int32), loss_db[found])

        none = np.zeros(0, dtype=np.int64)
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            return joined([run((none, none)), *pool.map(run, tasks)])

    def loss_matrix(self, targets: Targets, mounts: Sequence[Mount], most_db: float) -> Floats:
        """Areas by mounts, infinite above `most_db` except for the best link of an area that has no other."""
        matrix = np.full((len(targets.level), len(mounts)), np.inf)
        further_db = 0.0
        while (lost := np.isinf(matrix).all(axis=1)).any():
            area, mount, loss_db = self.links(targets, mounts, np.where(lost, most_db + further_db, 0.0))
            matrix[area, mount] = loss_db
            further_db = 2 * further_db + 15
        return matrix

    def explain(self, source: Floats, level: int, mount: Mount) -> Path:
        start: Point = (float(source[0]), float(source[1]), float(source[2]))
        distance_m = math.dist(start, mount.position)
        crossings = self._crossings(start, mount.position) if self._elements else []
        floors = int(self._floors_between[level, mount.level])
        if self._law.least_db[level, mount.level] > sum(each.loss_db for each in crossings):
            steps_db = np.diff(self.model.floor_loss_db(np.arange(floors + 1)))
            crossings = [Crossing("floor", "Floor", "floor", float(step), is_floor=True) for step in steps_db]
        return Path(start, distance_m, float(self.model.distance_loss_db(max(distance_m, 1.0))), tuple(crossings))

    def _crossings(self, start: Point, end: Point) -> list[Crossing]:
        found = crossings_on(self._scene, start, end)
        panels = found[np.argsort(found[:, 1]), 0].astype(int).tolist()
        slabs = [panel for panel in panels if isinstance(self._elements[panel], Slab)]
        heaviest = max(slabs, key=lambda panel: self._attenuations[panel].loss_db, default=None)
        crossings = []
        for panel in panels:
            element, (material_class, loss_db, _) = self._elements[panel], self._attenuations[panel]
            if panel in slabs and panel != heaviest:
                loss_db = min(loss_db, self._law.extra_floor_db)
            kind, name = element.construction.kind, element.construction.type_name
            crossings.append(Crossing(kind, name, material_class, loss_db, element.id or None, panel in slabs))
        return crossings

    def _losses(
        self, targets: Targets, area: Ints, most_db: Floats, positions: Floats, mount_level: Ints, mount: Ints
    ) -> tuple[Floats, Ints]:
        loss_db, point = link_losses(self._scene, self._law, targets, area, most_db, positions, mount_level, mount)
        # Rounding makes links that are equal by symmetry equal, wherever the model's origin is.
        return loss_db.round(6), point


def point_targets(points: Floats, level: Ints) -> Targets:
    return Targets(np.arange(len(points) + 1, dtype=np.int64), np.ascontiguousarray(points), level.astype(np.int64))


def joined(parts: Sequence[Links]) -> Links:
    return Links(*(np.concatenate(column) for column in zip(*parts, strict=True)))


def _arrays(mounts: Sequence[Mount]) -> tuple[Floats, Ints]:
    positions = np.array([mount.position for mount in mounts], dtype=float).reshape(-1, 3)
    return positions, np.array([mount.level for mount in mounts], dtype=np.int64)
