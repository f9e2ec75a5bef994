"""What every method shares: the areas, the radio, the pins, and the cost of a set of stations."""

import copy
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..radio.battery import LinkBudget
from ..radio.propagation import Propagation, joined_targets
from ..settings import Settings
from ..site.areas import sensing_areas
from ..site.build import require_plannable
from ..site.mounting import MountMap
from ..site.site import Mount, Site
from ..support.arrays import Floats, Ints
from .floor_grid import FloorCover, FloorGrid

TIE_BREAK = 1e-4
"""Current rises in steps, so many plans tie. Among them, this share of the least current prefers margin."""

SPOT_WEIGHT = 1e-9
"""Too small to move a plan or its bound."""


class Score(NamedTuple):
    uncovered: int
    cost: float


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
        self.floor = FloorGrid(self.areas, self.propagation, settings)
        self._floor_covers: dict[frozenset[Mount], FloorCover] = {}
        self._losses_db: dict[tuple[Mount, ...], Floats] = {}

    @cached_property
    def ceiling(self) -> MountMap:
        return MountMap(self.site, self.settings)

    def minimising_power(self) -> "Problem":
        twin = copy.copy(self)
        twin.settings = replace(self.settings, objective="power")
        return twin

    def with_spots(self, points: Floats, level: Ints) -> "Problem":
        """The problem in which these points of the floor must be covered too. Their power does not count."""
        twin = copy.copy(self)
        twin.targets = joined_targets(self.targets, self.propagation.point_targets(points, level))
        twin.weight = np.append(self.weight, np.full(len(points), SPOT_WEIGHT))
        twin._losses_db = {}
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

    def losses_db(self, mounts: Sequence[Mount]) -> Floats:
        """Targets by mounts. Infinite beyond the budget, except for the best link of a target that has no other."""
        if (key := tuple(mounts)) not in self._losses_db:
            self._losses_db[key] = self.propagation.loss_matrix(self.targets, mounts, self.budget.max_loss_db)
        return self._losses_db[key]

    def best_loss_db(self, mounts: Sequence[Mount]) -> Floats:
        return np.asarray(self.losses_db(mounts).min(axis=1))

    def score(self, mounts: Sequence[Mount]) -> Score:
        loss_db = self.best_loss_db(mounts)
        return Score(int((loss_db > self.budget.max_loss_db).sum()), float(self.cost(loss_db) @ self.weight))
