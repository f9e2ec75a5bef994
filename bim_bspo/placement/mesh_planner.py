"""The fewest gateways, then the fewest routers, then the least cost. docs/algorithms.md explains the steps.

Once for a problem:                         Then for each number of stations:

    1. trace the grid, and cover it             5. add or take out routers, and polish
    2. search for the smallest mesh             6. prefer the earlier plan, if it is better
    3. lower its cost, and close its pockets
    4. add what a `reliability` takes, and bound the count

The model's own routers are not counted in any number of stations that is asked for.
"""

import math
from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..mesh.bound import least_gateways, least_paid, least_stations
from ..mesh.problem import NO_NETWORK
from ..mesh.routes import with_fewer_gateways
from ..model.building import Device
from ..optimise.effort import Effort
from ..site.mounting import MountMap
from ..site.site import Mount
from ..support.naming import counted
from .findings import reach_findings
from .identity import unpinned
from .links import TracedLinks
from .mesh_draft import MeshDraft, Stage
from .mesh_promise import keeping_the_promise, missing_share, steadied
from .pins import mount_of, on_their_ceilings, pinned_devices
from .placement import Placement, Proof, Role, role_of
from .planner import Progress, counts_around, earlier_mounts, require_room_for
from .problem import Problem
from .routing import Routing
from .scoring import Scoring

EQUAL_COST = 1.02
"""An earlier plan stays unless a new one saves more. Its search is not as sure of the least cost as a star's."""


class MeshPlanner:
    def __init__(self, problem: Problem, links: TracedLinks, progress: Progress) -> None:
        settings = problem.settings
        if settings.method == "ecpc":
            raise InputError("ECPC knows no routers, and cannot plan a mesh.", cure="Leave out {method} or {mesh}.")
        self._problem, self._links, self._progress = problem, links, progress
        self._pins, self._followed = on_their_ceilings(problem.site, pinned_devices(problem.site, settings))
        if not self._pins:
            problem.require_ceiling()

        progress(f"Tracing the links of {counted(len(problem.areas), 'area')}, and between the mount points")
        mounts = [mount_of(device, problem.site) for device in self._pins]
        stage = Stage.of(Scoring.of(problem, links, Effort.of(settings)), mounts, list(map(role_of, self._pins)))

        progress("Finding the fewest gateways and routers")
        self._least = least_paid(stage.search.problem, stage.coverage.cover.lower_bound, stage.effort)
        fewest = stage.search.fewest(stage.coverage.cover.sites, self._least)
        self._fewest = steadied(self._settled(MeshDraft(stage, fewest)))
        if missing_share(self._fewest):
            progress("Finding the fewest stations that connect enough sensors")
            self._fewest = keeping_the_promise(self._fewest, self._settled)
        self._fewest = self._or_the_earlier_plan(self._fewest, None)
        self._proof = self._proven(self._fewest, int(fewest.is_gateway.sum()))

    def useful_counts(self) -> list[int]:
        return counts_around(self._fewest.paid, max(self._fewest.gateways, len(self._pins)), len(self._problem.areas))

    def place(self, count: int | None) -> Placement:
        draft = self._fewest
        if count and count != draft.paid:
            require_room_for(self._pins, count)
            self._progress(f"Placing {counted(count, 'station')}")
            draft = draft._replace(layout=draft.stage.search.resized(draft.layout, count))
            if not missing_share(polished := steadied(draft.polished(may_grow=False))) > missing_share(draft):
                draft = polished
            if draft.paid != count:
                raise InputError(
                    f"The mesh's networks cannot have {counted(count, 'station')}: the nearest is {draft.paid}.",
                    cure="Ask for that many, or change {gateways}.",
                )
            draft = self._or_the_earlier_plan(draft, count)
        placement = _placement(self._within_the_gateways(draft), self._pins)
        if len(placement.fixed) > len(self._pins) and (again := _chosen_again(self._problem, self._links, placement)):
            placement = again  # as `evaluate` will choose them
        own, fewest = len(placement.fixed) - len(self._pins), self._fewest.paid
        proof = self._proof._replace(
            fewest_stations=fewest + own,
            fewest_stations_bound=min(fewest, self._proof.fewest_stations_bound or 1) + own,
        )
        warnings = (*self._followed, *draft.stage.effort.warnings())
        return placement._replace(
            findings=reach_findings(draft.stage.candidates)._replace(proof=proof, warnings=warnings)
        )

    def _settled(self, draft: MeshDraft) -> MeshDraft:
        if (wanted := self._problem.settings.gateways or 0) > draft.gateways:
            draft = draft._replace(layout=draft.stage.search.with_gateways(draft.layout, wanted, self._least))
        return draft.polished()

    def _proven(self, draft: MeshDraft, fewest_gateways: int) -> Proof:
        problem, least = draft.stage.search.problem, self._least
        if least < draft.paid:
            least = max(least, least_stations(problem, draft.gateways, draft.paid, draft.stage.effort))
        if draft.gateways > (self._problem.settings.gateways or 0):
            fewest_gateways = draft.gateways
        gateways = least_gateways(problem, draft.stage.coverage.cover.lower_bound)
        if (protocol := self._problem.settings.protocol) and protocol.max_nodes:
            gateways = max(gateways, math.ceil((problem.sensors.sum() + least) / protocol.max_nodes))
        return Proof(
            fewest_stations_bound=max(least, draft.gateways),
            fewest_gateways=fewest_gateways,
            fewest_gateways_bound=min(fewest_gateways, gateways),
            mount_points=problem.matrix.site_count,
        )

    def _or_the_earlier_plan(self, draft: MeshDraft, count: int | None) -> MeshDraft:
        """So that a small change to the model does not move a whole mesh."""
        devices, mounts = unpinned(self._problem.site, self._pins), earlier_mounts(draft.stage.candidates, self._pins)
        if not devices or not mounts or any(each.network is None for each in (*self._pins, *devices)):
            return draft
        stage = draft.stage.considering(draft.stage.candidates.with_mounts(mounts))
        roles, sites = list(map(role_of, (*self._pins, *devices))), stage.candidates.sites_of(mounts)
        is_gateway, network = np.array([each.name == "gateway" for each in roles]), [each.network for each in roles]
        if len(sites) != len(roles) or (is_gateway & ~stage.search.problem.may_be_gateway[sites]).any():
            return draft
        earlier = MeshDraft(stage, stage.search.scored(sites, is_gateway, np.array(network)))
        costs = [stage.search.problem.matrix.total(each.layout.sites) for each in (earlier, draft)]
        is_as_asked = count in (None, earlier.paid) and self._problem.settings.gateways in (None, earlier.gateways)
        is_better = (earlier.size, costs[0]) <= (draft.size, costs[1] * EQUAL_COST)
        return earlier if is_as_asked and is_better and earlier.is_sound and not missing_share(earlier) else draft

    def _within_the_gateways(self, draft: MeshDraft) -> MeshDraft:
        """Where fewer are asked for than a mesh takes, the others become routers. That shows what is cut off."""
        wanted, layout = self._problem.settings.gateways, draft.layout
        if not wanted or wanted >= draft.gateways:
            return draft
        routes = Routing.of(self._problem, self._links, draft.mounts, draft.roles).routes
        must = draft.stage.search.problem.must_be_gateway[layout.sites]
        kept = with_fewer_gateways(routes, must, wanted, draft.stage.limits.max_hops)
        return draft._replace(layout=layout._replace(is_gateway=kept))


def with_own_routers(problem: Problem, links: TracedLinks, found: Placement) -> Placement:
    """The stations as they were found, and those of the model's mains devices that they need or gain by."""
    draft = _among_mains(problem, links, found.mounts, list(found.roles))
    return _with_chosen(found, draft)


def _chosen_again(problem: Problem, links: TracedLinks, placement: Placement) -> Placement | None:
    is_own = [not each.is_ours and each.role == "router" for each in placement.fixed]
    kept = [place for place in range(len(placement.mounts)) if place >= len(is_own) or not is_own[place]]
    mounts, roles = [placement.mounts[each] for each in kept], [placement.roles[each] for each in kept]
    fixed = placement.fixed[: is_own.index(True)]
    draft = _among_mains(problem, links, mounts, roles)
    if not draft.is_sound or missing_share(draft):
        return None
    return _with_chosen(Placement(mounts, fixed, len(fixed)), draft)


def _among_mains(problem: Problem, links: TracedLinks, mounts: list[Mount], roles: list[Role]) -> MeshDraft:
    """A search in which these stations are all pinned, and no ceiling is left for others."""
    nowhere, order = MountMap([], problem.settings), sorted(range(len(mounts)), key=lambda each: mounts[each].position)
    scoring = Scoring.of(replace(problem, ceiling=nowhere, reserve=nowhere), links, Effort(seed=problem.settings.seed))
    stage = Stage.of(scoring, [mounts[each] for each in order], [roles[each] for each in order])
    return MeshDraft(stage, stage.search.fewest(stage.coverage.cover.sites, len(mounts))).polished()


def _with_chosen(placement: Placement, draft: MeshDraft) -> Placement:
    """The model's own routers come after the pins, and count as pinned."""
    own, pins = _own_routers(draft), placement.pins
    role_at = dict(zip((each.position for each in draft.mounts), _numbered(draft), strict=True))
    mounts = [*placement.mounts[:pins], *own.values(), *placement.mounts[pins:]]
    fixed = [*placement.fixed[:pins], *own, *placement.fixed[pins:]]
    return Placement(mounts, fixed, pins + len(own), placement.findings, [role_at[each.position] for each in mounts])


def _placement(draft: MeshDraft, pins: list[Device]) -> Placement:
    candidates = draft.stage.candidates
    paid = np.setdiff1d(draft.layout.sites, candidates.mains)  # sorted, so the pins come first
    return _with_chosen(Placement(candidates.mounts_at(paid), pins, len(pins)), draft)


def _own_routers(draft: MeshDraft) -> dict[Device, Mount]:
    candidates = draft.stage.candidates
    devices, used = (
        candidates.scoring.problem.site.building.mains_devices,
        np.intersect1d(draft.layout.sites, candidates.mains),
    )
    return {devices[site - candidates.mains.start]: candidates.mounts[site] for site in used.tolist()}


def _numbered(draft: MeshDraft) -> list[Role]:
    """The networks in the order of their lowest stations, with the numbers that no pin has claimed."""
    claimed, roles = {each.network for each in draft.stage.pin_roles} - {NO_NETWORK}, draft.roles
    unused = (each for each in range(1, 2 * len(roles) + 1) if each not in claimed)
    number = {each: each for each in claimed}
    for _, role in sorted(zip(((each.level, each.position) for each in draft.mounts), roles, strict=True)):
        if role.network not in number:
            number[role.network] = next(unused)
    return [role._replace(network=number[role.network]) for role in roles]
