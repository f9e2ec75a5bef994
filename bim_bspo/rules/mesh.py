"""Every router has a route to a gateway, in networks of the size that the protocol allows."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from ..messages import Message
from ..radio.router_budget import LEAST_FADE_MARGIN_DB, RouterBudget
from ..support.arrays import Ints, Mask
from ..support.naming import counted, listed
from ..tables.meshes import Protocol
from .outcome import Outcome, RuleResult
from .rule import Rule


class Mesh(Rule):
    name = "mesh"

    def is_in_force(self) -> bool:
        return self.brief.settings.protocol is not None

    def limits_reach(self) -> bool:
        return False

    def check(self, outcome: Outcome) -> RuleResult:
        routes, protocol = outcome.routes, self._protocol
        assert routes is not None
        aim = f"Every router is within {counted(protocol.max_hops, 'hop')} of a gateway"
        if outcome.need.max() > 1:
            aim += ", and any one station may fail"
        is_lost = ~routes.is_routed
        is_unserved = (outcome.in_reach == 0) & ~outcome.out_of_reach & is_lost.any()
        causes = [*self._cut_off(outcome, is_lost, is_unserved), *self._oversized(outcome, routes.network)]
        if outcome.is_fragile.any():
            causes.append(f"One failure could cut off {self.brief.rooms_text(outcome.is_fragile)}.")
        gateways, wanted = int(routes.is_gateway.sum()), self.brief.settings.gateways
        if wanted and gateways != wanted:
            causes.append(f"It has {counted(gateways, 'gateway')}, and not the {wanted} asked for.")
        if not causes:
            return RuleResult(self.name, aim)
        fault = Message(" ".join(causes), self._cure(outcome, gateways))
        return RuleResult(
            self.name, aim, fault, self.brief.area_ids(is_unserved | outcome.is_fragile), outcome.named(is_lost)
        )

    def warnings(self, outcome: Outcome) -> Iterator[str]:
        routes, budget = outcome.routes, RouterBudget.of(self._protocol, self.brief.budgets[0])
        if (safe_db := budget.reach_db - LEAST_FADE_MARGIN_DB) < budget.max_loss_db:
            yield Message(
                f"Links between routers may lose {budget.max_loss_db:g} dB. On a measured site, most meshes with 6 dB "
                "too much fell apart, and their chance of connecting was far too hopeful.",
                f"Lower {{mesh_max_loss_db}} to {safe_db:g}.",
            )
        if routes and not self._protocol.shares_gateways and np.bincount(routes.network[routes.is_gateway]).max() > 1:
            yield (
                f"A {self._protocol.title} network has one coordinator, so its second gateway is a standby. "
                "Check that your product can take over a network."
            )

    def _cut_off(self, outcome: Outcome, is_lost: Mask, is_unserved: Mask) -> Iterator[str]:
        if is_lost.any():
            storeys = [self.brief.site.levels[mount.level].storey.name for mount in compress(outcome.mounts, is_lost)]
            yield f"No route leads to {listed(outcome.named(is_lost))}, on {listed(list(dict.fromkeys(storeys)))}."
        if is_unserved.any():
            yield f"That cuts off {self.brief.rooms_text(is_unserved)}."

    def _oversized(self, outcome: Outcome, network_of: Ints) -> Iterator[str]:
        protocol, stations = self._protocol, np.bincount(network_of)
        sensors = np.bincount(network_of[outcome.station_of_area], self.brief.sensors, len(stations))
        for network in range(1, len(stations)):
            if stations[network] > protocol.max_routers:
                yield f"Network {network} has {stations[network]} stations, and may have {protocol.max_routers}."
            elif protocol.max_nodes and (nodes := stations[network] + sensors[network]) > protocol.max_nodes:
                yield f"Network {network} has {nodes:.0f} devices, and may have {protocol.max_nodes}."

    def _cure(self, outcome: Outcome, gateways: int) -> str:
        wanted = self.brief.settings.gateways
        if wanted and (outcome.fewest_gateways or 0) > wanted:
            return f"Raise {{gateways}} to {outcome.fewest_gateways}, or leave it out."
        if wanted and wanted != gateways:
            return "Leave out {gateways}, or change the roles of the pinned stations."
        if outcome.fewest_gateways and outcome.is_enough_stations:
            return "Release or move the pinned routers, relax the mounting limits, or raise {max_hops}."
        if outcome.fewest_gateways:
            return outcome.general_cure
        return "Add a router on the way, make one of them a gateway, or plan again."

    @property
    def _protocol(self) -> Protocol:
        assert self.brief.settings.protocol is not None
        return self.brief.settings.protocol
