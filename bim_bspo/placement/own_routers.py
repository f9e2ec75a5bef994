"""From a mesh's draft to its placement, with those of the model's mains devices that it uses as routers."""

from dataclasses import replace

import numpy as np

from ..mesh.problem import NO_NETWORK
from ..model.building import Device
from ..optimise.effort import Effort
from ..site.mounting import MountMap
from ..site.site import Mount
from .links import TracedLinks
from .mesh_draft import MeshDraft, Stage
from .mesh_promise import missing_share
from .placement import Placement, Role
from .problem import Problem
from .scoring import Scoring


def with_own_routers(problem: Problem, links: TracedLinks, found: Placement) -> Placement:
    """The stations as they were found, and those of the model's mains devices that they need or gain by."""
    return _with_chosen(found, _among_mains(problem, links, found.mounts, list(found.roles)))


def chosen_again(problem: Problem, links: TracedLinks, placement: Placement) -> Placement | None:
    """With the routers that `with_own_routers` will choose for these stations, unless those would not do."""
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
    nowhere = MountMap([], problem.settings)
    order = sorted(range(len(mounts)), key=lambda each: mounts[each].position)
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


def placement_of(draft: MeshDraft, pins: list[Device]) -> Placement:
    candidates = draft.stage.candidates
    paid = np.setdiff1d(draft.layout.sites, candidates.mains)  # sorted, so the pins come first
    return _with_chosen(Placement(candidates.mounts_at(paid), pins, len(pins)), draft)


def _own_routers(draft: MeshDraft) -> dict[Device, Mount]:
    candidates = draft.stage.candidates
    devices = candidates.scoring.problem.site.building.mains_devices
    used = np.intersect1d(draft.layout.sites, candidates.mains)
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
