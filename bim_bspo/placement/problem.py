"""What every method shares: the areas, the radio, the pins, and the cost of a set of stations."""

import copy
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..model.building import Device, Memory
from ..optimise.assignment import Rank, Service, best_assignment, rank_of
from ..optimise.matrix import CostMatrix, Lines
from ..radio.battery import LinkBudget
from ..radio.columns import LossColumns
from ..radio.links import Links, joined_targets
from ..radio.propagation import Propagation
from ..settings import Settings
from ..site.areas import sensing_areas
from ..site.build import require_plannable
from ..site.cabling import CableMap, comms_rooms
from ..site.mounting import MountMap
from ..site.sensors import sensor_counts
from ..site.site import Mount, Site
from ..support.arrays import Floats, Ints
from .floor_grid import FloorCover, FloorGrid
from .link_limits import LinkLimits

TIE_BREAK = 1e-4
"""Current rises in steps, so many plans tie. Among them, this share of the least current prefers margin."""

PLANS_KEPT = 6

SPOT_WEIGHT = 1e-9
"""Too small to move a plan or its bound."""


class Problem:
    """The working state of one run. A finished `Plan` keeps none of it."""

    def __init__(self, site: Site, settings: Settings) -> None:
        self.settings = settings
        self.site = site
        require_plannable(self.site)
        self.areas = sensing_areas(self.site, settings)
        self.propagation = Propagation(self.site, settings)
        self.targets = self.propagation.targets(self.areas)
        self.budget = LinkBudget.of(settings, self.propagation.kind)
        self.weight = np.ones(len(self.areas))
        """Of each target's cost. The targets are the areas, and then any spots."""
        self.sensors = sensor_counts(self.areas, self.site, settings)
        self.need = np.full(len(self.areas), settings.redundancy)
        """How many stations each target needs in reach."""
        self.has_rules = settings.redundancy > 1 or settings.max_sensors_per_station is not None
        """Whether the optimiser must mind more than each target's best link."""
        self.limits = LinkLimits(self.areas, self.site, settings)
        self.cables = CableMap(self.site, comms) if (comms := comms_rooms(self.site, settings)) else None
        self.floor = FloorGrid(self.areas, self.propagation, settings)
        self._floor_covers: dict[frozenset[Mount], FloorCover] = {}
        self._columns = LossColumns(self.propagation, self.targets, self.budget.max_loss_db)
        self._losses_db: dict[tuple[Mount, ...], Floats] = {}

    @cached_property
    def ceiling(self) -> MountMap:
        return MountMap(self.site, self.settings, self.cables)

    def minimising_power(self) -> "Problem":
        twin = copy.copy(self)
        twin.settings = replace(self.settings, objective="power")
        return twin

    def with_devices(self, devices: Sequence[Device], memory: Memory) -> "Problem":
        """The same problem, in a model that holds these stations. They are in the site's frame."""
        twin = copy.copy(self)
        twin.site = replace(self.site, building=replace(self.site.building, devices=tuple(devices), memory=memory))
        return twin

    def with_spots(self, points: Floats, level: Ints) -> "Problem":
        """The problem in which these points of the floor must be covered too. Their power does not count."""
        twin = copy.copy(self)
        twin.targets = joined_targets(self.targets, self.propagation.point_targets(points, level))
        twin.weight = np.append(self.weight, np.full(len(points), SPOT_WEIGHT))
        twin.need = np.append(self.need, np.ones(len(points), dtype=np.int64))
        twin._columns, twin._losses_db = LossColumns(self.propagation, twin.targets, self.budget.max_loss_db), {}
        return twin

    def floor_cover(self, mounts: Sequence[Mount]) -> FloorCover:
        if (key := frozenset(mounts)) not in self._floor_covers:
            station_of_area = self.losses_db(mounts).argmin(axis=1)
            self._floor_covers[key] = self.floor.cover(mounts, station_of_area, self.budget.max_loss_db)
        return self._floor_covers[key]

    def cost(self, loss_db: Floats) -> Floats:
        """What the optimiser minimises: watts, or microamperes above those of the mode that draws least."""
        if self.settings.objective == "power":
            return self.budget.required_power_w(loss_db)
        least_ua = self.budget.modes[0].current_ua
        excess_db = loss_db - self.budget.max_loss_db
        # A link that fails must not look as cheap as one that just holds.
        extra = np.where(excess_db > 0, 1 + excess_db / 10, TIE_BREAK * 10 ** (np.minimum(excess_db, 0) / 10))
        return self.budget.current_ua(loss_db) - least_ua + least_ua * extra

    def current_bound_ua(self, cost_bound: float) -> float:
        """A bound on the sensors' total current, from one on the battery objective's cost of covering plans."""
        least_ua = len(self.areas) * self.budget.modes[0].current_ua
        return max(least_ua, cost_bound + least_ua * (1 - TIE_BREAK))

    def links(self, mounts: Sequence[Mount], most_db: Floats) -> Links:
        """Those that lose no more than their target's `most_db`, once the limits on links are applied."""
        target, mount, loss_db = self.propagation.links(self.targets, mounts, most_db)
        loss_db = self.limits.applied(loss_db, target, mounts, mount, self.budget.max_loss_db)
        kept = loss_db <= most_db[target]
        return Links(target[kept], mount[kept], loss_db[kept])

    def member_losses_db(self, members: Ints, mounts: Sequence[Mount]) -> Floats:
        """Mounts by these targets."""
        target, mount = np.tile(members, len(mounts)), np.repeat(np.arange(len(mounts)), len(members))
        loss_db = self.propagation.pair_losses(self.targets, target, mounts, mount)[0]
        return self.limits.applied(loss_db, target, mounts, mount, self.budget.max_loss_db).reshape(len(mounts), -1)

    def losses_db(self, mounts: Sequence[Mount]) -> Floats:
        """Targets by mounts. Infinite beyond the budget, except for the best link of a target that has no other."""
        if (key := tuple(mounts)) not in self._losses_db:
            budget_db = self.budget.max_loss_db
            loss_db = self.propagation.completed(self._columns.matrix(mounts), self.targets, mounts, budget_db)
            target, mount = np.nonzero(np.isfinite(loss_db))
            loss_db[target, mount] = self.limits.applied(loss_db[target, mount], target, mounts, mount, budget_db)
            self._losses_db = dict([*list(self._losses_db.items())[-PLANS_KEPT:], (key, loss_db)])
        return self._losses_db[key]

    def best_loss_db(self, mounts: Sequence[Mount]) -> Floats:
        return np.asarray(self.losses_db(mounts).min(axis=1))

    def with_rules(self, matrix: CostMatrix, need: Ints, crowding: Lines | None = None) -> CostMatrix:
        capacity = float(self.settings.max_sensors_per_station or np.inf)
        load = np.minimum(np.pad(self.sensors, (0, len(need) - len(self.sensors))), capacity) * (need > 0)
        rules = matrix.all_rules._replace(need=need, load=load, capacity=capacity)
        return replace(matrix, rules=rules._replace(crowding=crowding) if crowding else rules)

    def station_of_targets(self, mounts: Sequence[Mount]) -> Ints:
        """Each target's best station, unless that one is full."""
        nearest = self.losses_db(mounts).argmin(axis=1)
        if self.settings.max_sensors_per_station is None:
            return np.asarray(nearest)
        slot = self._served(mounts, self.need)[1].slot
        return np.where(slot < 0, nearest, slot)

    def score(self, mounts: Sequence[Mount], need: Ints | None = None) -> Rank:
        """`need` may ask less of the targets for which more cannot be had."""
        need, loss_db = self.need if need is None else need, self.best_loss_db(mounts)
        uncovered = int(((loss_db > self.budget.max_loss_db) & (need > 0)).sum())
        if not self.has_rules:
            return Rank(uncovered, 0.0, float(self.cost(loss_db) @ self.weight))
        return rank_of(*self._served(mounts, need))._replace(unserved=uncovered)

    def _served(self, mounts: Sequence[Mount], need: Ints) -> tuple[CostMatrix, Service]:
        loss_db, budget_db = self.losses_db(mounts), self.budget.max_loss_db
        target, mount = np.nonzero(loss_db <= budget_db)
        best_db = loss_db.min(axis=1)
        fallback = np.where(best_db <= budget_db, np.inf, self.cost(best_db) * self.weight)
        cost = self.cost(loss_db[target, mount]) * self.weight[target]
        matrix = CostMatrix.from_links(target, mount, cost, fallback, len(mounts))
        matrix = self.with_rules(matrix, need * np.isinf(fallback))
        return matrix, best_assignment(matrix)
