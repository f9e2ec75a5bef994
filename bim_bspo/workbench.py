"""One building under one set of settings, with stations that a person moves by hand.

It keeps what `planning` would work out afresh each time, so that a moved station is judged in milliseconds. Every
answer depends on the layout that it is given, and never on what was asked before.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .errors import InputError
from .layout import Layout
from .model.building import Building, Device, Memory
from .model.ids import SAME_PLACE_M
from .placement.choice import AnyPlanner, placement_found, planner_of
from .placement.identity import last_number, unpinned
from .placement.links import TracedLinks
from .placement.pins import pinned_devices
from .placement.placement import Findings, role_of
from .placement.planner import Progress
from .placement.problem import Problem
from .radio.explanation import Path
from .radio.link_budget import LinkBudget
from .results.assessment import assess
from .results.heatmap import HeatGrid, Heatmap
from .results.mesh import Mesh
from .results.meshing import mesh_of
from .results.outcome import checked_rules, outcome_of, routing_of
from .results.plan import Plan, Station
from .rules.outcome import Outcome, RuleResult
from .settings import Settings
from .site.areas import Area, sensor_points
from .site.build import build_site
from .site.mounting import MountMap
from .site.site import Mount, SiteRoom
from .site.zones import settings_in
from .support.arrays import Floats


class Glance(NamedTuple):
    """What can be said of a layout at once, while a station is being dragged."""

    uncovered: list[Area]
    rules: tuple[RuleResult, ...]
    outcome: Outcome
    mesh: Mesh | None = None


class Workbench:
    def __init__(self, building: Building, settings: Settings) -> None:
        self.problem = Problem.of(build_site(building, settings), settings)
        self.site = self.problem.site
        self.links = TracedLinks(self.problem)
        self._grids: dict[tuple[int, float, float], HeatGrid] = {}
        self._mounts: dict[tuple[float, ...], Mount] = {}

    def first_layout(self, settings: Settings) -> Layout:
        """The model's own stations, with what these settings say of pins."""
        pins = [replace(each, is_pinned=True) for each in pinned_devices(self.site, settings)]
        devices = [*pins, *(replace(each, is_pinned=False) for each in unpinned(self.site, pins))]
        in_world = tuple(replace(each, position=self.site.in_world(each.position)) for each in devices)
        return Layout(in_world, self.site.building.memory.last_number)

    def evaluate(self, layout: Layout) -> Plan:
        """With whatever the last search proved that still holds."""
        problem, findings = self._holding(layout), layout.findings(self.problem.settings)
        plan = layout.without_stale_proof(
            assess(problem, self.links, placement_found(problem, self.links)._replace(findings=findings))
        )
        now = {station.id for station in plan.stations}
        return replace(
            plan,
            site=self.site,
            stations=tuple(map(self._against_the_model, plan.stations)),
            removed_stations=tuple(each.id for each in self.site.building.devices if each.id and each.id not in now),
        )

    def planned(self, layout: Layout, count: int | None, progress: Progress) -> Layout:
        """Around the pinned stations: so many in all, or the fewest that will do."""
        problem = self._holding(layout)
        return self._placed(problem, planner_of(problem, self.links, progress), count)

    def without_drafts(self, layout: Layout) -> Layout:
        """Less the stations that are neither pinned, installed nor in the model. Their numbers are free again."""
        building = self.site.building
        lasting = {*(each.id for each in building.devices), *self.problem.settings.installed_ids}
        kept = tuple(each for each in layout.devices if each.is_pinned or not each.is_ours or each.id in lasting)
        return Layout(kept, last_number(building, [each.id for each in kept]))

    def sweep(self, layout: Layout, progress: Progress) -> list[Layout]:
        problem = self._holding(layout)
        planner = planner_of(problem, self.links, progress)
        return [self._placed(problem, planner, count) for count in planner.useful_counts()]

    def ceiling(self, layout: Layout) -> MountMap:
        """A room of last resort is open for as long as a station hangs in it."""
        hosts = {host for device in layout.devices if (host := self.mount(device).host)}
        return self.problem.ceiling.with_rooms(hosts, self.problem.reserve)

    def moved(self, layout: Layout, name: str | None, xy: Floats, level: int) -> Layout:
        """With this station, or a new one, pinned on the permitted ceiling nearest to a point of the site."""
        if any(each.id == name and self.mount(each).level != level for each in layout.devices):
            raise InputError(f"{name} hangs on another storey. Delete it there, and add a station here.")
        if level not in (ceiling := self.ceiling(layout)).levels:
            raise InputError("This storey has no ceiling on which a station may hang. Choose another.")
        others = [self.mount(each) for each in layout.devices if each.id != name]
        if (mount := ceiling.nearest_free(xy, level, others)) is None:
            raise InputError(
                "This storey's ceiling is full.", cure="Delete a station, or lower {station_separation_m}."
            )
        position = self.site.in_world(mount.position)
        if name is None:
            return layout._replace(devices=(*layout.devices, Device("", None, position, is_pinned=True)))
        return layout.with_changed(name, position=position, is_pinned=True, seat=None)

    def mount(self, device: Device) -> Mount:
        if device.position not in self._mounts:
            self._mounts[device.position] = self.site.mount_at(self.site.from_world(device.position))
        return self._mounts[device.position]

    def glance(self, layout: Layout) -> Glance:
        problem, mounts = self.problem, list(map(self.mount, layout.devices))
        names, is_pinned = [each.id for each in layout.devices], [each.is_pinned for each in layout.devices]
        routing = routing_of(problem, self.links, mounts, list(map(role_of, layout.devices)))
        outcome = outcome_of(problem, self.links, mounts, names, is_pinned, Findings(), routing)
        mesh = mesh_of(routing, names) if routing else None
        lost = np.flatnonzero(outcome.loss_db > problem.brief.budgets.max_loss_db).tolist()
        return Glance([problem.areas[index] for index in lost], checked_rules(problem, outcome), outcome, mesh)

    def heatmap(self, layout: Layout, level: int, cell_m: float, turn_rad: float) -> Heatmap:
        if (key := (level, cell_m, turn_rad)) not in self._grids:
            self._grids[key] = HeatGrid(self.site, self.links.propagation, self.problem.settings, *key)
        return self._grids[key].of(list(map(self.mount, layout.devices)))

    def budget_in(self, host: SiteRoom) -> LinkBudget:
        return LinkBudget.of(settings_in(host, self.problem.settings), self.links.propagation.kind)

    def link_at(self, layout: Layout, host: SiteRoom, xy: Floats) -> tuple[Device, Path]:
        """The best station for a sensor at this point of a room, and the route to it."""
        radio, mounts = self.links.propagation, list(map(self.mount, layout.devices))
        targets = radio.point_targets(sensor_points(host, xy[None], self.problem.settings), np.array([host.level]))
        best = int(radio.loss_matrix(targets, mounts, self.budget_in(host).max_loss_db).argmin())
        return layout.devices[best], radio.explain(targets, 0, mounts[best])

    def _placed(self, problem: Problem, planner: AnyPlanner, count: int | None) -> Layout:
        placement = planner.place(count)
        return Layout.searched_for(assess(problem, self.links, placement), placement.findings)

    def _holding(self, layout: Layout) -> Problem:
        devices = [replace(each, position=self.site.from_world(each.position)) for each in layout.devices]
        return self.problem.with_devices(devices, Memory({}, layout.last_number))

    def _against_the_model(self, station: Station) -> Station:
        """Whether it was kept, moved or added is told against the file, and not against the last edit."""
        for device in (*self.site.building.devices, *self.site.building.mains_devices):
            if device.id == station.id:
                is_kept = math.dist(device.position, station.mount.position) < SAME_PLACE_M
                return replace(station, change="kept" if is_kept else "moved")
        return replace(station, change="added")
