"""A mesh whose sensors connect. Its routes count, and the cheapest mesh may stretch those to their budget.

So it is also searched with stricter budgets between routers. For a `reliability`, each try then gets the stations that
help most, until the promise holds. The smallest wins, and loses those that it can do without.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..mesh.chance import share_of
from ..mesh.problem import taken_by
from ..mesh.slots import MOST_SLOTS
from ..radio.chance import lone_failure
from ..support.arrays import Floats, Ints
from .coverage import LARGE_PLAN
from .mesh_draft import MeshDraft
from .routing import Routing

MOST_LOST_ON_ROUTES = 0.01
"""Of the sensors, the share whose own station may be without a route before stricter links are tried."""

STEADYING_DB = 3.0
MOST_STEADYING = 3

FURTHER_TRIES = ((5.0, 0.0), (10.0, 0.0), (5.0, 0.3), (5.0, 0.55))
"""By how many dB the budget between routers is stricter, and what share of each network is left free.

Room is left only while the promise is not kept, since full networks may be what stops the growth.
"""

TRIED = 4
"""Of the points that an estimate favours, so many are worked out in full."""


class _Chances(NamedTuple):
    routing: Routing
    station_of_area: Ints
    failing: Floats
    """Of each area, as a share of all the sensors."""


def missing_share(draft: MeshDraft) -> float:
    if not (wanted := draft.stage.scoring.problem.needs.connected_share):
        return 0.0
    return max(0.0, wanted + 1e-9 - 1 + float(_chances(draft).failing.sum()))


def steadied(draft: MeshDraft) -> MeshDraft:
    """The least cost is no bargain if the routes lose sensors that as many stations could keep."""
    if draft.paid > LARGE_PLAN:
        return draft
    max_loss_db = draft.stage.max_loss_db
    for _ in range(MOST_STEADYING):
        routing, station_of_area, failing = _chances(draft)
        lost = routing.problem.brief.share_of_sensors @ (1 - share_of(routing.trials))[station_of_area]
        if lost <= MOST_LOST_ON_ROUTES or not draft.stage.effort.remaining_s:
            break
        max_loss_db -= STEADYING_DB
        if (stricter := draft.with_stricter_links(max_loss_db)) is None:
            break
        draft = stricter if _chances(stricter).failing.sum() < failing.sum() else draft
    return draft


def keeping_the_promise(first: MeshDraft, settled: Callable[[MeshDraft], MeshDraft]) -> MeshDraft:
    """The smallest that was found to keep it, or else the one that comes nearest."""

    def searched(stricter_db: float, room_left: float) -> MeshDraft:
        most = max(2, round(first.stage.limits.max_stations * (1 - room_left)))
        limits, max_loss_db = first.stage.limits._replace(max_stations=most), first.stage.max_loss_db - stricter_db
        stage = replace(first.stage, limits=limits, max_loss_db=max_loss_db)
        found = settled(MeshDraft(stage, stage.search.fewest(first.layout.sites, first.paid)))
        return found._replace(
            stage=replace(found.stage, limits=first.stage.limits, max_loss_db=first.stage.max_loss_db)
        )

    def merit(draft: MeshDraft) -> tuple[float, ...]:
        too_many = max(0, draft.gateways - (draft.stage.scoring.problem.settings.gateways or math.inf))
        return draft.layout.faults, too_many, missing_share(draft), draft.gateways, draft.paid

    best = _grown(first)
    for stricter_db, room_left in FURTHER_TRIES:
        if (room_left and not missing_share(best)) or not first.stage.effort.remaining_s:
            break
        best = min(best, _grown(searched(stricter_db, room_left)), key=merit)
    return _pruned(best) if not missing_share(best) else best


def _grown(draft: MeshDraft) -> MeshDraft:
    while (missing := missing_share(draft)) and draft.stage.effort.remaining_s:
        offers = list(_offers(draft))
        if draft.paid <= LARGE_PLAN:
            more = min((_with(draft, [each]) for each in offers[:TRIED]), key=missing_share, default=draft)
        else:  # the best of each network at once
            more = _with(draft, list({network: (site, network) for site, network in offers[::-1]}.values()))
        if missing_share(more) > missing * 0.99:
            break
        draft = more
    return draft


def _pruned(draft: MeshDraft) -> MeshDraft:
    problem = draft.stage.search.problem
    if draft.paid > 2 * LARGE_PLAN:
        return draft
    for site in draft.layout.sites[::-1]:
        is_kept, layout = draft.layout.sites != site, draft.layout
        if not (problem.is_pinned[site] or problem.is_free[site] or layout.is_gateway[~is_kept].any()):
            kept = layout.sites[is_kept], layout.is_gateway[is_kept], layout.network[is_kept]
            fewer = draft._replace(layout=draft.stage.search.scored(*kept))
            if not fewer.layout.faults and not missing_share(fewer) and fewer.is_sound:
                draft = fewer
    return draft


def _offers(draft: MeshDraft) -> Iterator[tuple[int, int]]:
    """Points for another router, each with its network. The best come first, and none crowds an earlier one."""
    matrix, (gain, network) = draft.stage.search.problem.matrix, _gains(draft)
    is_taken = taken_by(matrix, draft.layout.sites)
    for site in np.argsort(-gain, kind="stable")[: np.count_nonzero(gain)].tolist():
        if not is_taken[site]:
            is_taken |= taken_by(matrix, [site])
            yield site, int(network[site])


def _gains(draft: MeshDraft) -> tuple[Floats, Ints]:
    """For each point, a quick estimate of the sensors that a router there would save, and the network it would join.

    It saves some as their parent, and others as a surer route for their own station.
    """
    stage, layout, (routing, station_of_area, failing) = draft.stage, draft.layout, _chances(draft)
    brief, links = routing.problem.brief, stage.candidates.links
    loss_db, has_route = stage.hearing.losses_db(stage.max_loss_db)[layout.sites].toarray(), share_of(routing.trials)
    holds = np.zeros(loss_db.shape)
    holds[loss_db > 0] = 1 - lone_failure(routing.budget.reach_db - loss_db[loss_db > 0], brief.budgets.scatter_db)
    has_room = np.bincount(layout.network)[layout.network] < min(stage.limits.max_stations, MOST_SLOTS)
    as_parent = holds * (has_route * has_room * (routing.routes.hops < stage.limits.max_hops))[:, None]
    network = layout.network[as_parent.argmax(axis=0)]
    holds *= layout.network[:, None] == network
    own_route = (has_route[:, None] * (holds > 0)).max(axis=0) * (1 - (1 - holds).prod(axis=0))

    area, mount, link_db, _ = links.only(links.is_usable & (links.target < len(failing)))
    saved = failing[area] * (1 - lone_failure(brief.budgets.reach_db[area] - link_db, brief.budgets.scatter_db))
    is_same_network = network[mount] == layout.network[station_of_area[area]]
    gain = own_route * np.bincount(mount, saved * is_same_network, len(network))
    behind = np.bincount(station_of_area, brief.share_of_sensors, len(layout.sites))
    gain += behind @ (holds * (own_route - has_route[:, None]).clip(0.0))
    return np.where(as_parent.max(axis=0) > 0, gain, 0.0), network


def _with(draft: MeshDraft, offers: list[tuple[int, int]]) -> MeshDraft:
    layout, (sites, networks) = draft.layout, np.array(offers, dtype=np.int64).reshape(-1, 2).T
    is_gateway = np.pad(layout.is_gateway, (0, len(sites)))
    more = layout._replace(
        sites=np.append(layout.sites, sites), is_gateway=is_gateway, network=np.append(layout.network, networks)
    )
    return draft._replace(layout=more)


def _chances(draft: MeshDraft) -> _Chances:
    scoring = draft.stage.scoring
    routing = Routing.of(scoring.problem, scoring.links, draft.mounts, draft.roles)
    station_of_area = routing.service(scoring.effort).station_of_area
    failing = scoring.problem.brief.share_of_sensors * (1 - routing.connect_probability(station_of_area))
    return _Chances(routing, station_of_area, failing)
