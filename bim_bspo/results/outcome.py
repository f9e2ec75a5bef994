"""How a set of stations serves the areas, in the form in which the rules check it."""

from collections.abc import Sequence

import numpy as np

from ..optimise.effort import Effort
from ..placement.links import TracedLinks
from ..placement.placement import AS_FOUND, Findings
from ..placement.problem import Problem
from ..placement.scoring import Scoring
from ..rules.outcome import Outcome, RuleResult
from ..site.site import Mount

ASSIGNING_SHARE = 0.25
"""Of the time limit, for sharing the areas among stations that have a capacity."""


def outcome_of(
    problem: Problem,
    links: TracedLinks,
    mounts: Sequence[Mount],
    names: Sequence[str],
    is_pinned: Sequence[bool],
    findings: Findings,
) -> Outcome:
    scoring = Scoring.of(problem, links, Effort.of(problem.settings).part(ASSIGNING_SHARE))
    reach, station_of_area, every = scoring.reach(mounts), scoring.station_of_targets(mounts), range(len(problem.areas))
    return Outcome(
        names=names,
        mounts=mounts,
        is_pinned=is_pinned,
        station_of_area=station_of_area,
        loss_db=reach.loss_to(station_of_area),
        connect_probability=links.connect_probability(mounts),
        in_reach=reach.is_usable.sum(axis=1),
        need=problem.needs.stations,
        out_of_reach=np.isin(every, findings.out_of_reach),
        hindered_by={rule: np.isin(every, areas) for rule, areas in findings.hindered_by},
        is_promise_out_of_reach=findings.is_promise_out_of_reach,
        opened_rooms=dict(findings.opened_rooms),
        general_cure=_general_cure(findings, len(mounts)),
    )


def checked_rules(problem: Problem, outcome: Outcome) -> tuple[RuleResult, ...]:
    return tuple(result for rule in problem.rules if (result := rule.check(outcome)))


def _general_cure(findings: Findings, count: int) -> str:
    if (fewest := findings.proof.fewest_stations) and fewest > count:
        return f"Meeting the rules takes {fewest} stations."
    if findings.method in ("ecpc", AS_FOUND):
        return "Plan again with the default method, which keeps to the rules."
    return "The search found no plan that meets it. Relax the rule or the mounting limits."
