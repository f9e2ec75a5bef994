"""What a search has proven, and what it has found to be out of reach."""

import numpy as np

from ..site.site import Mount
from .bounding import Bounded
from .candidates import Candidates
from .objectives import current_bound_ua
from .placement import Findings, Proof
from .promise import Promise
from .scoring import Scoring


def findings_of(promise: Promise, result: Bounded | None, by_ecpc: list[Mount], ecpc_ratio: float | None) -> Findings:
    """`result` is None where the plan is ECPC's own."""
    fewest = promise.draft
    candidates = (result.draft if result else fewest).coverage.candidates
    problem, links = candidates.scoring.problem, candidates.scoring.links
    scoring, count = Scoring.of(problem, links, candidates.scoring.effort), len(fewest.mounts)
    every, budgets = np.arange(len(problem.areas)), problem.brief.budgets
    ecpc_db = scoring.reach(by_ecpc).loss_to(scoring.station_of_targets(by_ecpc))
    proof = Proof(
        ecpc_power_w=float(budgets.required_power_w(ecpc_db, every).sum()),
        ecpc_current_ua=float(budgets.current_ua(ecpc_db, every).sum()),
        ecpc_ratio_bound=ecpc_ratio,
        fewest_stations=count,
        fewest_stations_bound=min(count, promise.lower_bound),
    )
    proof = _with_bound(proof, result, scoring) if result else proof
    return reach_findings(candidates)._replace(proof=proof, is_promise_out_of_reach=not promise.is_kept)


def reach_findings(candidates: Candidates) -> Findings:
    """What these points cannot serve, whichever of them are chosen."""
    problem = candidates.scoring.problem
    every = np.arange(len(problem.areas))
    need = candidates.need[every]
    out_of_reach = tuple(every[need < problem.needs.stations].tolist())
    return Findings(
        method=problem.settings.method,
        pins=len(candidates.pins),
        unreachable=tuple(every[need == 0].tolist()),
        out_of_reach=out_of_reach,
        hindered_by=_hindered(candidates) if out_of_reach else (),
        opened_rooms=tuple((host.room.id, served) for host, served in candidates.opened.items()),
    )


def _with_bound(proof: Proof, result: Bounded, scoring: Scoring) -> Proof:
    if scoring.problem.settings.objective == "power":
        return proof._replace(mount_points=result.mount_points, lower_bound_w=result.cost_bound)
    is_covered = not scoring.score(result.draft.mounts).unserved
    bound_ua = current_bound_ua(scoring.problem.brief.budgets, result.cost_bound if is_covered else 0.0)
    return proof._replace(mount_points=result.mount_points, lower_bound_ua=bound_ua)


def _hindered(candidates: Candidates) -> tuple[tuple[str, tuple[int, ...]], ...]:
    return tuple(
        (rule, tuple(np.unique(candidates.help_from(ceiling.points()).target).tolist()))
        for rule, ceiling in candidates.scoring.problem.held_back.items()
    )
