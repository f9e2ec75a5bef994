"""What every method shares: the areas, the radio, the pins, and the cost of a set of stations."""

import copy
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..radio.battery import LinkBudget
from ..radio.propagation import Propagation
from ..settings import Settings
from ..site.areas import sensing_areas
from ..site.build import require_plannable
from ..site.mounting import MountMap
from ..site.site import Mount, Site
from ..support.arrays import Floats

TIE_BREAK = 1e-4
"""Current rises in steps, so many plans tie. Among them, this share of the least current prefers margin."""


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
        self.budget = LinkBudget.of(settings)
        self._best_db: dict[tuple[Mount, ...], Floats] = {}

    @cached_property
    def ceiling(self) -> MountMap:
        return MountMap(self.site, self.settings)

    def minimising_power(self) -> "Problem":
        twin = copy.copy(self)
        twin.settings = replace(self.settings, objective="power")
        return twin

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

    def losses_db(self, mounts: Sequence[Mount], beyond_budget_db: float = 0.0) -> Floats:
        return self.propagation.loss_matrix(self.targets, mounts, self.budget.max_loss_db + beyond_budget_db)

    def best_loss_db(self, mounts: Sequence[Mount]) -> Floats:
        """Each area's loss to its best station."""
        if tuple(mounts) not in self._best_db:
            self._best_db[tuple(mounts)] = self.losses_db(mounts).min(axis=1)
        return self._best_db[tuple(mounts)]

    def score(self, mounts: Sequence[Mount]) -> Score:
        loss_db = self.best_loss_db(mounts)
        return Score(int((loss_db > self.budget.max_loss_db).sum()), float(self.cost(loss_db).sum()))
