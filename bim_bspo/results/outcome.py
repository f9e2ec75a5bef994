"""How a set of stations serves the areas, in the form in which the rules check it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..optimise.effort import Effort
from ..placement.links import TracedLinks
from ..placement.placement import AS_FOUND, Findings, Role
from ..placement.problem import Problem
from ..placement.scoring import Scoring
from ..rules.outcome import Outcome, RuleResult
from ..site.site import Mount

if TYPE_CHECKING:
    from ..placement.routing import Routing

ASSIGNING_SHARE = 0.25
"""Of the time limit, for sharing the areas among stations that have a capacity."""


def routing_of(
    problem: Problem, links: TracedLinks, mounts: Sequence[Mount], roles: Sequence[Role]
) -> "Routing | None":
    """None for a star, which then loads nothing of a mesh."""
    if problem.settings.protocol is None:
        return None
    from ..placement.routing import Routing

    return Routing.of(problem, links, mounts, roles)


def outcome_of(
    problem: Problem,
    links: TracedLinks,
    mounts: Sequence[Mount],
    names: Sequence[str],
    is_pinned: Sequence[bool],
    findings: Findings,
    routing: "Routing | None",
) -> Outcome:
    effort, every = Effort.of(problem.settings).part(ASSIGNING_SHARE), range(len(problem.areas))
    if routing:
        station_of_area, loss_db, in_reach, is_fragile = routing.service(effort)
        connect_probability = routing.connect_probability(station_of_area)
    else:
        scoring = Scoring.of(problem, links, effort)
        reach, station_of_area = scoring.reach(mounts), scoring.station_of_targets(mounts)
        loss_db, in_reach = reach.loss_to(station_of_area), reach.is_usable.sum(axis=1)
        connect_probability, is_fragile = links.connect_probability(mounts), np.zeros(len(every), dtype=bool)
    own_routers = {device.id for device in problem.site.building.mains_devices}
    return Outcome(
        names=names,
        mounts=mounts,
        is_pinned=is_pinned,
        hung={name: mount for name, mount in zip(names, mounts, strict=True) if name not in own_routers},
        station_of_area=station_of_area,
        loss_db=loss_db,
        connect_probability=connect_probability,
        in_reach=in_reach,
        need=problem.needs.stations,
        out_of_reach=np.isin(every, findings.out_of_reach),
        hindered_by={rule: np.isin(every, areas) for rule, areas in findings.hindered_by},
        is_promise_out_of_reach=findings.is_promise_out_of_reach,
        opened_rooms=dict(findings.opened_rooms),
        general_cure=_general_cure(findings, len(mounts)),
        is_enough_stations=len(mounts) >= (findings.proof.fewest_stations or 0),
        routes=routing.routes if routing else None,
        is_fragile=is_fragile,
        fewest_gateways=findings.proof.fewest_gateways,
    )


def checked_rules(problem: Problem, outcome: Outcome) -> tuple[RuleResult, ...]:
    return tuple(result for rule in problem.rules if (result := rule.check(outcome)))


def _general_cure(findings: Findings, count: int) -> str:
    if (fewest := findings.proof.fewest_stations) and fewest > count:
        return f"Meeting the rules takes {fewest} stations."
    if findings.method in ("ecpc", AS_FOUND):
        return "Plan again with the default method, which keeps to the rules."
    return "The search found no plan that meets it. Relax the rule or the mounting limits."
