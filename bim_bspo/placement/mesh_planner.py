"""The fewest gateways, then the fewest routers, then the least cost. docs/algorithms.md explains the steps.

Once for a problem:                         Then for each number of stations:

    1. trace the grid, and cover it             5. add or take out routers, and polish
    2. search for the smallest mesh             6. prefer the earlier plan, if it is better
    3. lower its cost, and close its pockets
    4. add what a `reliability` takes, and bound the count

The model's own routers are not counted in any number of stations that is asked for.
"""

import math

import numpy as np

from ..errors import InputError
from ..mesh.bound import least_gateways, least_paid, least_stations
from ..mesh.routes import with_fewer_gateways
from ..optimise.effort import Effort
from ..support.naming import counted
from .findings import reach_findings
from .identity import unpinned
from .links import TracedLinks
from .mesh_draft import MeshDraft, Stage
from .mesh_promise import keeping_the_promise, missing_share, steadied
from .own_routers import chosen_again, placement_of, with_own_routers
from .pins import mount_of, on_their_ceilings, pinned_devices
from .placement import Placement, Proof, role_of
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
        layout, problem = self._fewest.layout, self._fewest.stage.search.problem
        least = int((layout.is_gateway | problem.is_pinned[layout.sites]).sum())
        most = min(len(self._problem.areas), int((~problem.is_free).sum()) // 4)
        return counts_around(self._fewest.paid, least, most)

    def place(self, count: int | None) -> Placement:
        draft = self._fewest
        if count == len(self._pins) and count != draft.paid:
            placement = self._only_the_pins()
        else:
            draft = self._resized(count) if count and count != draft.paid else draft
            placement = placement_of(self._within_the_gateways(draft), self._pins)
            if len(placement.fixed) > len(self._pins):
                placement = chosen_again(self._problem, self._links, placement) or placement
        own, fewest = len(placement.fixed) - len(self._pins), self._fewest.paid
        proof = self._proof._replace(
            fewest_stations=fewest + own,
            fewest_stations_bound=min(fewest, self._proof.fewest_stations_bound or 1) + own,
        )
        warnings = (*self._followed, *draft.stage.effort.warnings())
        return placement._replace(
            findings=reach_findings(draft.stage.candidates)._replace(proof=proof, warnings=warnings)
        )

    def _only_the_pins(self) -> Placement:
        stage = self._fewest.stage
        found = Placement(list(stage.candidates.pinned), self._pins, len(self._pins), roles=stage.pin_roles)
        return with_own_routers(self._problem, self._links, found) if stage.candidates.mains else found

    def _resized(self, count: int) -> MeshDraft:
        require_room_for(self._pins, count)
        self._progress(f"Placing {counted(count, 'station')}")
        stage, layout = self._fewest
        draft = MeshDraft(stage, stage.search.resized(layout, count, may_divide=not self._problem.settings.gateways))
        if missing_share(polished := steadied(draft.polished(may_grow=False))) <= missing_share(draft):
            draft = polished
        if draft.paid != count:
            raise InputError(
                f"The mesh's networks cannot have {counted(count, 'station')}: the nearest is {draft.paid}.",
                cure="Ask for that many, or change {gateways}.",
            )
        return self._or_the_earlier_plan(draft, count)

    def _settled(self, draft: MeshDraft) -> MeshDraft:
        if (wanted := self._problem.settings.gateways or 0) > draft.gateways:
            draft = draft._replace(layout=draft.stage.search.with_gateways(draft.layout, wanted, self._least))
        draft = draft.polished()
        if wanted >= draft.gateways:
            return draft
        return draft._replace(layout=draft.stage.search.merged(draft.layout, wanted))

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
