"""One network: add stations until it is sound, and take them out again while it stays so."""

from dataclasses import dataclass, replace

import numpy as np

from ..optimise.effort import Effort
from ..support.arrays import Mask
from .exchange import Group, exchanged
from .problem import MeshProblem
from .routes import fewest_gateways
from .slots import EMPTY, MOST_SLOTS

QUICK_STEPS = 150
STEPS = 3000
COST_STEPS = 600
EXACT_FACTOR = 30

PATIENCE = 3
"""So many routers may be added in vain before a gateway is tried. A gap can take several to bridge."""


@dataclass(frozen=True)
class GroupSearch:
    problem: MeshProblem
    effort: Effort
    share: float = 1.0
    """Of the usual steps. The networks of a large building get fewer each."""

    def fewest(self, start: Group, gateways: int = 1, least_paid: int = 1) -> Group:
        """With so many gateways, or with more if routers cannot make it sound. It may outgrow `max_stations`."""
        gateways = max(gateways, 2 if self.problem.survives_a_failure else 1)
        best = self._grown(self._with_gateways(start, gateways))
        if best.faults and ((anywhere := self._unrestricted()) > self.problem.may_be_gateway).any():
            # A cable that is too long is a lesser fault than a sensor that nobody hears.
            eased = replace(self, problem=replace(self.problem, may_be_gateway=anywhere))
            if (rival := eased.fewest(start, gateways, least_paid)).faults < best.faults:
                return rival
        best = self._pruned(best, least_paid)
        while best.is_gateway.sum() > gateways and (fewer := self._with_a_gateway_less(best)):
            best = self._pruned(fewer, least_paid)
        return best

    def mended(self, group: Group) -> Group:
        if not (scored := self.scored(group)).faults:
            return scored
        return self.fewest(group, int(group.is_gateway.sum()), self.problem.paid(group.sites))

    def resized(self, group: Group, paid: int) -> Group:
        """With so many stations that are not free. With too few, routes come before cover."""
        while (count := self.problem.paid(group.sites)) < paid:
            group = self.scored(_with_slot(self.scored(group), is_gateway=False))
            if self.problem.paid(group.sites) == count:  # the ceiling is full
                break
        while self.problem.paid(group.sites) > paid and (fewer := self._without_one(group)):
            group = self._searched(fewer, QUICK_STEPS if self.problem.paid(fewer.sites) > paid else STEPS)
        return group

    def scored(self, group: Group) -> Group:
        return self._searched(group, 0, for_cost=True)

    def with_free_sites(self, group: Group) -> Group:
        """The other stations stay where they are."""
        is_held = np.isin(np.arange(len(self.problem.is_free)), group.sites) & ~self.problem.is_free
        held = replace(self, problem=replace(self.problem, is_pinned=is_held, must_be_gateway=is_held))
        return held.cheapest(held._searched(group, STEPS))

    def cheapest(self, group: Group) -> Group:
        """Its cable then goes to the station that is nearest to all, if there is only one."""
        problem, group = self.problem, self._searched(self.scored(group), COST_STEPS, for_cost=True)
        if group.faults or group.is_gateway.sum() > 1:
            return group
        must, may = problem.must_be_gateway[group.sites], problem.may_be_gateway[group.sites]
        central = fewest_gateways(problem.hops_among(group.sites), must, may, problem.limits.max_hops)
        return group._replace(is_gateway=central) if central.sum() == 1 else group

    def rearranged(self, group: Group) -> Group:
        """As many stations, moved until they are sound."""
        return self._searched(group, STEPS // 3)

    def _grown(self, start: Group) -> Group:
        best = self._searched(start, QUICK_STEPS)
        while best.faults:
            if not (more := self._with_routers(best)).faults < best.faults:
                more = self._searched(best, STEPS)
            if not more.faults < best.faults and len(best.sites) < MOST_SLOTS:
                more = self._searched(self._with_gateways(best, int(best.is_gateway.sum()) + 1), QUICK_STEPS)
            if not more.faults < best.faults:
                break
            best = more
        return best

    def _with_routers(self, group: Group) -> Group:
        more = group
        for _ in range(min(PATIENCE, MOST_SLOTS - self.problem.paid(group.sites))):
            more = self._searched(_with_slot(more, is_gateway=False), QUICK_STEPS)
            if more.faults < group.faults:
                break
        return more

    def _with_a_gateway_less(self, group: Group) -> Group | None:
        """Adding routers one by one can stall where several at once would do."""
        count = int(group.is_gateway.sum()) - 1
        if self.problem.must_be_gateway[group.sites].sum() > count:
            return None
        fewer = self._with_gateways(group._replace(is_gateway=np.zeros_like(group.is_gateway)), count)
        most, added = min(self.problem.limits.max_stations, MOST_SLOTS), 1
        while True:
            fewer = self._searched(fewer, STEPS // 5)
            if fewer.faults <= group.faults:
                return fewer
            if len(fewer.sites) >= most or added > most:
                return None
            for _ in range(min(added, most - len(fewer.sites))):
                fewer = _with_slot(fewer, is_gateway=False)
            added *= 2

    def _pruned(self, best: Group, least_paid: int) -> Group:
        while self.problem.paid(best.sites) > least_paid and (fewer := self._without_one(best)):
            if (fewer := self._searched(fewer, STEPS)).faults > best.faults:
                break
            best = fewer
        return best

    def _without_one(self, group: Group) -> Group | None:
        """Less the router that is missed least, if any may go."""
        is_kept = group.is_gateway | self.problem.is_pinned[group.sites] | self.problem.is_free[group.sites]
        options = [
            Group(np.delete(group.sites, each), np.delete(group.is_gateway, each)) for each in np.flatnonzero(~is_kept)
        ]
        return min(options, key=lambda each: self.scored(each).rank, default=None)

    def _with_gateways(self, group: Group, count: int) -> Group:
        """Those that must be, then those that were, then the stations that the others are furthest from."""
        problem, sites = self.problem, group.sites
        is_gateway, hops = problem.must_be_gateway[sites], problem.hops_among(sites).clip(max=MOST_SLOTS)
        while is_gateway.sum() < count and (is_able := problem.may_be_gateway[sites] & ~is_gateway).any():
            left = np.minimum(hops, hops[is_gateway].min(axis=0, initial=MOST_SLOTS)) ** 2
            is_gateway[np.lexsort((left.sum(axis=1), ~group.is_gateway, ~is_able))[0]] = True
        group = Group(sites, is_gateway)
        while group.is_gateway.sum() < count and len(group.sites) < MOST_SLOTS:
            group = _with_slot(group, is_gateway=True)
        return group

    def _unrestricted(self) -> Mask:
        """A pin that may not be a gateway was told so by the user, and a free site cannot be one."""
        return self.problem.may_be_gateway | ~(self.problem.is_pinned | self.problem.is_free)

    def _searched(self, group: Group, steps: int, for_cost: bool = False) -> Group:
        if steps > QUICK_STEPS:
            steps = round(steps * (EXACT_FACTOR if self.effort.exact else self.share))
        if not self.effort.remaining_s:
            steps = min(steps, QUICK_STEPS)
        return exchanged(self.problem, group, steps, self.effort.seed, for_cost)


def _with_slot(group: Group, is_gateway: bool) -> Group:
    return Group(np.append(group.sites, EMPTY), np.append(group.is_gateway, is_gateway), cost=group.cost)
