"""A mesh on a real site: the candidates as a `MeshProblem`, and the steps that improve a layout on them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from ..mesh.problem import NO_NETWORK, Layout, Limits, MeshProblem
from ..mesh.search import MeshSearch
from ..optimise.effort import Effort
from ..site.site import Mount
from ..support.arrays import Ints
from .candidates import Candidates
from .coverage import LARGE_PLAN, Coverage
from .drafting import ZOOM_STEPS
from .hearing import Hearing
from .mesh_start import first_cover
from .placement import Role
from .relocation import with_rings
from .routing import budget_of, limits_of, may_be_gateways
from .scoring import Scoring


@dataclass(frozen=True, eq=False)
class Stage:
    """The points that a mesh may use, with all their links."""

    coverage: Coverage
    hearing: Hearing
    pin_roles: Sequence[Role]
    limits: Limits
    max_loss_db: float

    @classmethod
    def of(cls, scoring: Scoring, pins: Sequence[Mount], pin_roles: Sequence[Role]) -> Self:
        problem, site = scoring.problem, scoring.problem.site
        mains = [site.mount_at(device.position) for device in site.building.mains_devices]
        candidates, max_loss_db = Candidates.on_the_grid(scoring, pins, mains), budget_of(problem).max_loss_db
        cover = first_cover(candidates)
        hearing = Hearing(scoring.links.propagation, max_loss_db).with_mounts(candidates.mounts)
        return cls(Coverage(candidates, cover), hearing, pin_roles, limits_of(problem), max_loss_db)

    @property
    def candidates(self) -> Candidates:
        return self.coverage.candidates

    @property
    def scoring(self) -> Scoring:
        return self.coverage.scoring

    @property
    def effort(self) -> Effort:
        return self.scoring.effort

    def considering(self, candidates: Candidates, rounds: int = 0) -> Self:
        coverage = self.coverage._replace(candidates=candidates, rounds=self.coverage.rounds + rounds)
        return replace(self, coverage=coverage, hearing=self.hearing.with_mounts(candidates.mounts))

    @cached_property
    def search(self) -> MeshSearch:
        candidates, every = self.candidates, np.arange(len(self.candidates.mounts))
        is_free, names = np.isin(every, candidates.mains), [each.name for each in self.pin_roles]
        must = np.isin(every, np.flatnonzero([each == "gateway" for each in names]))
        is_router = np.isin(every, np.flatnonzero([each == "router" for each in names]))
        pinned_network = np.full(len(every), NO_NETWORK)
        pinned_network[: len(names)] = [each.network for each in self.pin_roles]
        may = may_be_gateways(candidates.scoring.problem, candidates.mounts) & ~is_free & ~is_router
        matrix = candidates.matrix(covering=True)
        problem = MeshProblem(
            matrix if matrix.rules else candidates.scoring.constrained(matrix, candidates.need, candidates.crowding()),
            self.hearing.losses_db(self.max_loss_db).astype(bool),
            self.limits,
            is_pinned=every < len(names),
            is_free=is_free,
            may_be_gateway=may | must,
            must_be_gateway=must,
            pinned_network=pinned_network,
        )
        return MeshSearch(problem, self.effort)


class MeshDraft(NamedTuple):
    stage: Stage
    layout: Layout

    @property
    def mounts(self) -> list[Mount]:
        return self.stage.candidates.mounts_at(self.layout.sites)

    @property
    def roles(self) -> list[Role]:
        pairs = zip(self.layout.is_gateway.tolist(), self.layout.network.tolist(), strict=True)
        return [Role("gateway" if is_gateway else "router", network) for is_gateway, network in pairs]

    @property
    def gateways(self) -> int:
        return int(self.layout.is_gateway.sum())

    @property
    def paid(self) -> int:
        return int((~np.isin(self.layout.sites, self.stage.candidates.mains)).sum())

    @property
    def size(self) -> tuple[int, int]:
        return self.gateways, self.paid

    @property
    def is_sound(self) -> bool:
        return not self.layout.faults and self.stage.coverage.is_met_by(self.mounts)

    def polished(self, may_grow: bool = True) -> "MeshDraft":
        """At less cost, and without pockets. The search aims at more than counts as covered, so an early try may do."""
        draft = self._replace(layout=self.stage.search.cheapest(self.layout))._zoomed()
        tries = [draft]
        while draft.stage.effort.remaining_s and (spots := draft.stage.coverage.spots_for(draft.mounts)):
            stage = draft.stage.considering(draft.stage.candidates.with_spots(spots), rounds=1)
            mended = stage.search.mended(draft.layout)
            draft = MeshDraft(stage, stage.search.cheapest(mended, _changed(draft.layout, mended)))
            if draft.layout.faults > tries[0].layout.faults or (draft.paid > self.paid and not may_grow):
                break
            tries.append(draft)
        smaller = [each for each in tries[::-1] if each.size < tries[-1].size and each.is_sound]
        return min(smaller, key=lambda each: each.size, default=tries[-1])

    def with_stricter_links(self, max_loss_db: float) -> "MeshDraft | None":
        """As many stations, whose routes keep to this. None if no such mesh is found."""
        stage = replace(self.stage, max_loss_db=max_loss_db)
        if (layout := stage.search.rearranged(self.layout)).faults:
            return None
        found = MeshDraft(stage, layout).polished(may_grow=False)
        found = found._replace(stage=replace(found.stage, max_loss_db=self.stage.max_loss_db))
        return found if found.size <= self.size and found.is_sound else None

    def _zoomed(self) -> "MeshDraft":
        """With finer rings of points round each station."""
        if self.paid > LARGE_PLAN or not self.stage.effort.remaining_s:
            return self
        draft = self
        for step in ZOOM_STEPS:
            candidates = draft.stage.candidates
            free = candidates.mounts_at(np.setdiff1d(draft.layout.sites, [*candidates.pins, *candidates.mains]))
            if free:
                stage = draft.stage.considering(with_rings(candidates, free, step))
                draft = MeshDraft(stage, stage.search.cheapest(draft.layout))
        return draft


def _changed(before: Layout, after: Layout) -> Ints:
    """The networks that have a new station."""
    return np.unique(after.network[~np.isin(after.sites, before.sites)])
