"""One building under one set of settings, with stations that a person moves by hand.

It keeps what `planning` would work out afresh each time, so that a moved station is judged in milliseconds.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .errors import InputError
from .model.building import Building, Device, Memory
from .placement.planner import Placement, Planner, Progress, as_found
from .placement.problem import Problem
from .radio.explanation import Path
from .results.assessment import assess
from .results.heatmap import HeatGrid, Heatmap
from .results.plan import Plan, RuleResult
from .results.rules import check_rules
from .settings import Settings
from .site.areas import Area, sensor_points
from .site.build import build_site
from .site.site import Mount, SiteRoom
from .support.arrays import Floats


class Layout(NamedTuple):
    """The stations as they stand, in the world's frame."""

    devices: tuple[Device, ...] = ()
    last_number: int = 0

    @classmethod
    def of(cls, plan: Plan) -> "Layout":
        radio = plan.settings.profile.name
        devices = (
            Device(each.id, each.global_id, each.position, each.pinned, each.is_ours, radio, each.channel)
            for each in plan.stations
        )
        return cls(tuple(devices), plan.last_station_number)


class Glance(NamedTuple):
    """What can be said of a layout at once, while a station is being dragged."""

    uncovered: list[Area]
    rules: tuple[RuleResult, ...]


class Workbench:
    def __init__(self, building: Building, settings: Settings) -> None:
        self.problem = Problem(build_site(building, settings), settings)
        self.site = self.problem.site
        self._grids: dict[tuple[int, float, float], HeatGrid] = {}
        self._mounts: dict[tuple[float, ...], Mount] = {}

    def evaluate(self, layout: Layout) -> Plan:
        problem = self._holding(layout)
        return assess(problem, as_found(problem))

    def plan(self, layout: Layout, count: int | None, progress: Progress) -> Plan:
        """Around the pinned stations: so many in all, or the fewest that will do."""
        problem = self._holding(layout)
        return assess(problem, Planner(problem, progress).place(count))

    def sweep(self, layout: Layout, progress: Progress) -> list[Plan]:
        problem = self._holding(layout)
        planner = Planner(problem, progress)
        return [assess(problem, planner.place(count)) for count in planner.useful_counts()]

    def moved(self, layout: Layout, name: str | None, xy: Floats, level: int) -> Layout:
        """With this station, or a new one, pinned on the permitted ceiling nearest to a point of the site."""
        if level not in self.problem.ceiling.levels:
            raise InputError("This storey has no ceiling on which a station may hang. Choose another.")
        others = [self.mount(each) for each in layout.devices if each.id != name]
        if (mount := self.problem.ceiling.nearest_free(xy, level, others)) is None:
            raise InputError("This storey's ceiling is full. Delete a station, or lower station_separation_m.")
        position = self.site.in_world(mount.position)
        devices = [
            replace(each, position=position, is_pinned=True) if each.id == name else each for each in layout.devices
        ]
        return layout._replace(devices=(*devices, *[Device("", None, position, is_pinned=True)] * (name is None)))

    def mount(self, device: Device) -> Mount:
        if device.position not in self._mounts:
            position = self.site.from_world(device.position)
            host, level = self.site.locate(position)
            self._mounts[device.position] = Mount(position, level, host)
        return self._mounts[device.position]

    def glance(self, layout: Layout) -> Glance:
        problem, mounts = self.problem, list(map(self.mount, layout.devices))
        lost = np.flatnonzero(problem.best_loss_db(mounts) > problem.budget.max_loss_db).tolist()
        rules = check_rules(problem, Placement("evaluate", mounts, []), mounts, [each.id for each in layout.devices])
        return Glance([problem.areas[index] for index in lost], rules)

    def heatmap(self, layout: Layout, level: int, cell_m: float, turn_rad: float) -> Heatmap:
        if (key := (level, cell_m, turn_rad)) not in self._grids:
            self._grids[key] = HeatGrid(self.site, self.problem.propagation, self.problem.budget, *key)
        return self._grids[key].of(list(map(self.mount, layout.devices)))

    def link_at(self, layout: Layout, host: SiteRoom, xy: Floats) -> tuple[Device, Path]:
        """The best station for a sensor at this point of a room, and the route to it."""
        radio, mounts = self.problem.propagation, list(map(self.mount, layout.devices))
        targets = radio.point_targets(sensor_points(host, xy[None], self.problem.settings), np.array([host.level]))
        best = int(radio.loss_matrix(targets, mounts, self.problem.budget.max_loss_db).argmin())
        return layout.devices[best], radio.explain(targets, 0, mounts[best])

    def _holding(self, layout: Layout) -> Problem:
        devices = [replace(each, position=self.site.from_world(each.position)) for each in layout.devices]
        return self.problem.with_devices(devices, Memory({}, layout.last_number))
