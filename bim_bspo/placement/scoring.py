"""How good a set of stations is, for one goal and one objective."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..optimise.assignment import Rank, Service, best_assignment, rank_of
from ..optimise.effort import Effort
from ..optimise.matrix import CostMatrix, Lines
from ..site.site import Mount
from ..support.arrays import Floats, Ints, Mask
from .links import Goal, Reach, TracedLinks
from .objectives import OBJECTIVES, LinkCost
from .problem import Problem


@dataclass(frozen=True, eq=False)
class Scoring:
    problem: Problem
    links: TracedLinks
    goal: Goal
    link_cost: LinkCost
    effort: Effort
    is_allowed: Mask | None = None
    """For one set of stations: targets by stations, the links that may be used."""

    @classmethod
    def of(cls, problem: Problem, links: TracedLinks, effort: Effort) -> "Scoring":
        return cls(problem, links, links.areas, OBJECTIVES[problem.settings.objective], effort)

    def cost(self, loss_db: Floats, target: Ints) -> Floats:
        """Of links with these losses. `target` is broadcast against them."""
        if not self.goal.spots:
            return self.link_cost(self.problem.brief.budgets, loss_db, target)
        is_area = target < self.goal.area_count
        return np.where(is_area, self.link_cost(self.problem.brief.budgets, loss_db, target * is_area), 0.0)

    def reach(self, mounts: Sequence[Mount]) -> Reach:
        reach = self.links.of_plan(self.goal, mounts)
        return reach if self.is_allowed is None else reach._replace(is_usable=reach.is_usable & self.is_allowed)

    def station_of_targets(self, mounts: Sequence[Mount]) -> Ints:
        """Each target's best station, unless that one is full."""
        best = self.reach(mounts).best_mount
        if self.problem.needs.capacity == np.inf:
            return best
        slot = self._served(mounts, self.goal.need)[1].slot
        return np.where(slot < 0, best, slot)

    def score(self, mounts: Sequence[Mount], need: Ints | None = None) -> Rank:
        """`need` may ask less of the targets for which more cannot be had."""
        need, reach = self.goal.need if need is None else need, self.reach(mounts)
        uncovered = int((~reach.is_usable.any(axis=1) & (need > 0)).sum())
        if not self.problem.is_constrained:
            return Rank(uncovered, 0.0, float(self._best_costs(reach).sum()))
        return rank_of(*self._served(mounts, need))._replace(unserved=uncovered)

    def missing_share(self, mounts: Sequence[Mount]) -> float:
        """Of the sensors, by how much fewer are expected to connect than is asked."""
        if not (wanted := self.problem.needs.connected_share):
            return 0.0
        failing = self.problem.brief.share_of_sensors * (1 - self.links.connect_probability(mounts))
        return max(0.0, wanted - float(1 - failing.sum()))

    def constrained(self, matrix: CostMatrix, need: Ints, crowding: Lines | None = None) -> CostMatrix:
        """The matrix, with the backups and the capacity that the rules ask for."""
        capacity = float(self.problem.needs.capacity)
        load = np.minimum(np.pad(self.problem.brief.sensors, (0, len(self.goal.spots))), capacity) * (need > 0)
        rules = matrix.all_rules._replace(need=need, load=load, capacity=capacity)
        return replace(matrix, rules=rules._replace(crowding=crowding) if crowding else rules)

    def _best_costs(self, reach: Reach) -> Floats:
        return self.cost(reach.loss_to(reach.best_mount), np.arange(len(self.goal.need)))

    def _served(self, mounts: Sequence[Mount], need: Ints) -> tuple[CostMatrix, Service]:
        reach = self.reach(mounts)
        target, mount = np.nonzero(reach.is_usable)
        fallback = np.where(reach.is_usable.any(axis=1), np.inf, self._best_costs(reach))
        cost = self.cost(reach.loss_db[target, mount], target)
        matrix = CostMatrix.from_links(target, mount, cost, fallback, len(mounts))
        matrix = self.constrained(matrix, need * np.isinf(fallback))
        return matrix, best_assignment(matrix, self.effort)
