"""A set of stations as a mesh: their routes, which of them an area may count on, and how surely it connects."""

import itertools
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from ..errors import InputError
from ..mesh.chance import Trials, connected_through, routed_trials
from ..mesh.problem import NO_NETWORK, Limits
from ..mesh.routes import Routes, chosen_gateways, lost_without, routes_of
from ..optimise.effort import Effort
from ..radio.chance import connect_probability, counted_margins, lone_failure
from ..radio.law import propagation_kind
from ..radio.link_budget import LinkBudget
from ..radio.router_budget import RouterBudget
from ..site.site import Mount
from ..support.arrays import Floats, Ints, Mask
from .links import TracedLinks
from .placement import Role
from .problem import Problem
from .scoring import Scoring

NODES_PLANNED = 0.92
"""Of the most that a network may have. The sensors at a border join whichever is stronger, so each needs some room."""

MOST_PARENTS = 8
"""A sensor's weaker links add nothing to its chance that is worth counting."""


class Service(NamedTuple):
    """Of each area, as in `rules.outcome.Outcome`."""

    station_of_area: Ints
    loss_db: Floats
    in_reach: Ints
    is_fragile: Mask


def limits_of(problem: Problem) -> Limits:
    protocol = problem.settings.protocol
    assert protocol is not None
    nodes = NODES_PLANNED * protocol.max_nodes if protocol.max_nodes else np.inf
    return Limits(protocol.max_hops, protocol.max_routers, nodes, protocol.shares_gateways or problem.needs.has_backups)


def budget_of(problem: Problem) -> RouterBudget:
    settings = problem.settings
    assert settings.protocol is not None
    return RouterBudget.of(settings.protocol, LinkBudget.of(settings, propagation_kind(problem.site, settings)))


def may_be_gateways(problem: Problem, mounts: Sequence[Mount]) -> Mask:
    allowed = np.ones(len(mounts), dtype=bool)
    for rule in problem.rules:
        allowed &= rule.allows_gateways(mounts)
    return allowed


@dataclass(frozen=True, eq=False)
class Routing:
    problem: Problem
    links: TracedLinks
    mounts: Sequence[Mount]
    loss_db: Floats
    """Station by station, as far as a link can hold."""
    routes: Routes

    @classmethod
    def of(cls, problem: Problem, links: TracedLinks, mounts: Sequence[Mount], roles: Sequence[Role]) -> Self:
        """Stations that have no role are routers, unless more gateways are needed."""
        budget, limits = budget_of(problem), limits_of(problem)
        loss_db = links.between(mounts, max(budget))
        usable_db = np.where(loss_db <= budget.max_loss_db, loss_db, np.inf)
        is_gateway, is_open = (np.array([each.name == name for each in roles]) for name in ("gateway", None))
        if is_open.any():
            may = is_open & may_be_gateways(problem, mounts)
            if not may.any():
                may = is_open
            least = 2 if problem.needs.has_backups else 1
            is_gateway = chosen_gateways(usable_db, is_gateway, may, limits, least, problem.settings.gateways)
        if not is_gateway.any():
            raise InputError("Every station is a router, and a mesh needs a gateway. Give one the role of a gateway.")
        given = np.array([each.network for each in roles])
        return cls(problem, links, mounts, loss_db, routes_of(usable_db, is_gateway, given, limits))

    @property
    def budget(self) -> RouterBudget:
        return budget_of(self.problem)

    @cached_property
    def lost_without(self) -> dict[int, Mask]:
        """By station, the others that its failure would cut off."""
        return dict(lost_without(self.routes, limits_of(self.problem).max_hops))

    def service(self, effort: Effort) -> Service:
        """A router that is cut off serves nobody. An area that needs a backup joins a network that can give it one."""
        routed, needs_backup = np.flatnonzero(self.routes.is_routed), self.problem.needs.stations > 1
        scoring, mounts = Scoring.of(self.problem, self.links, effort), self._routed_mounts
        is_usable, is_fragile = np.zeros((len(needs_backup), len(self.mounts)), dtype=bool), needs_backup.copy()
        is_usable[:, routed] = scoring.reach(mounts).is_usable
        if needs_backup.any():
            is_safe = self._safe_parents(is_usable)[:, routed]
            is_fragile &= ~is_safe.any(axis=1) & (is_usable.sum(axis=1) > 1)
            scoring = replace(scoring, is_allowed=is_safe | ~(needs_backup & is_safe.any(axis=1))[:, None])
        reach, own = scoring.reach(mounts), scoring.station_of_targets(mounts)
        return Service(routed[own], reach.loss_to(own), reach.is_usable.sum(axis=1), is_fragile)

    @property
    def _routed_mounts(self) -> list[Mount]:
        return list(itertools.compress(self.mounts, self.routes.is_routed))

    def _safe_parents(self, is_usable: Mask) -> Mask:
        """Areas by stations: those of the networks in which the area keeps a route, whichever one station fails."""
        network, is_safe = self.routes.network, np.zeros_like(is_usable)
        for own in (network == each for each in np.unique(network[network != NO_NETWORK])):
            survives = is_usable[:, own].sum(axis=1) > 1
            for failed in (each for each in self.lost_without if own[each]):
                is_left = own & ~self.lost_without[failed] & (np.arange(len(own)) != failed)
                survives &= is_usable[:, is_left].any(axis=1)
            is_safe[:, own] = survives[:, None]
        return is_safe

    def as_backups(self, station: int, loss_db: Floats, max_loss_db: float) -> Floats:
        """An area's losses, infinite but for its own network. If it can, without those that fail with its station."""
        loss_db = np.where(self.routes.network == self.routes.network[station], loss_db, np.inf)
        apart_db = loss_db.copy()
        for failed, is_lost in self.lost_without.items():
            if failed == station or is_lost[station]:
                apart_db[is_lost] = apart_db[failed] = np.inf
        return apart_db if apart_db.min() <= max_loss_db else loss_db

    @cached_property
    def trials(self) -> Trials:
        budget, network = self.budget, self.routes.network
        is_link = (self.loss_db <= max(budget)) & (network[:, None] == network) & (network != NO_NETWORK)
        failing = np.ones(is_link.shape)
        failing[is_link] = lone_failure(budget.reach_db - self.loss_db[is_link], self.problem.brief.budgets.scatter_db)
        keys = np.array([zlib.crc32(np.rint(np.array(each.position) * 1e3).astype("<i8")) for each in self.mounts])
        return routed_trials(failing, keys, self.routes.is_gateway, limits_of(self.problem).max_hops)

    def connect_probability(self, station_of_area: Ints, turned_down_db: Floats | None = None) -> Floats:
        """To a gateway, through any station of the area's own network."""
        routed, network = np.flatnonzero(self.routes.is_routed), self.routes.network
        margin_db, scatter_db = self.links.margin_matrix(self._routed_mounts, turned_down_db)
        margin_db = counted_margins(np.where(network[routed] == network[station_of_area, None], margin_db, -np.inf))
        best = np.sort(np.argsort(-margin_db, axis=1, kind="stable")[:, :MOST_PARENTS])
        margin_db, scatter_db = np.take_along_axis(margin_db, best, 1), np.take_along_axis(scatter_db, best, 1)

        def chance_among(area: Ints, has_route: Mask) -> Floats:
            return connect_probability(np.where(has_route, margin_db[area], -np.inf), scatter_db[area])

        return connected_through(self.trials, routed[best], chance_among)
