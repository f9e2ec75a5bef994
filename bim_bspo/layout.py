"""Stations as a person leaves them, and how much of the last search's proof still speaks of them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from .model.building import Device, Point
from .placement.placement import AS_FOUND, Findings, Proof
from .results.plan import Plan
from .settings import Settings


class Search(NamedTuple):
    """What a search was asked, and what it answered."""

    settings: Mapping[str, Any]
    pinned: frozenset[Point]
    placed: frozenset[Point]
    was_sound: tuple[bool, bool]
    """Whether its plan covered, and whether it met the rules."""
    findings: Findings


class Layout(NamedTuple):
    """Positions are in the world's frame."""

    devices: tuple[Device, ...] = ()
    last_number: int = 0
    search: Search | None = None

    @classmethod
    def of(cls, plan: Plan, search: Search | None) -> "Layout":
        radio = plan.settings.profile.name
        devices = (
            replace(
                Device(each.id, each.global_id, each.position, each.pinned, each.is_ours, radio, each.channel),
                role=each.role if plan.mesh else None,
                network=each.network,
            )
            for each in plan.stations
        )
        return cls(tuple(devices), plan.last_station_number, search)

    @classmethod
    def searched_for(cls, plan: Plan, findings: Findings) -> "Layout":
        layout, was_sound = cls.of(plan, None), (plan.covered, plan.meets_rules)
        search = Search(plan.settings.for_the_search(), layout._pinned, layout._placed, was_sound, findings)
        return layout._replace(search=search)

    def with_changed(self, name: str, **changes: Any) -> "Layout":
        devices = (replace(each, **changes) if each.id == name else each for each in self.devices)
        return self._replace(devices=tuple(devices))

    def findings(self, settings: Settings) -> Findings:
        """The fewest stations stay the fewest while the question is the same. A bound on the cost is for one count."""
        search = self.search
        if search is None or search.settings != settings.for_the_search() or not search.pinned <= self._pinned:
            return Findings()
        if search.placed == self._placed:
            return search.findings
        proof = search.findings.proof
        if len(search.placed) != len(self.devices):
            proof = Proof(fewest_stations=proof.fewest_stations, fewest_stations_bound=proof.fewest_stations_bound)
        return search.findings._replace(method=AS_FOUND, proof=proof, warnings=())

    def without_stale_proof(self, plan: Plan) -> Plan:
        """What only the finished plan can show: that it is now compared with other plans, or has beaten the search."""
        if self.search is None or plan.fewest_stations is None or plan.method != AS_FOUND:
            return plan
        if (plan.covered, plan.meets_rules) != self.search.was_sound:
            plan = replace(plan, lower_bound_w=None, lower_bound_ua=None, mount_points=None)
        if plan.is_sound and (count := len(plan.stations)) < (plan.fewest_stations or 0):
            bound = min(count, plan.fewest_stations_bound or 1)
            plan = replace(plan, fewest_stations=count, fewest_stations_bound=bound)
        return plan

    @property
    def _pinned(self) -> frozenset[Point]:
        return frozenset(each.position for each in self.devices if each.is_pinned)

    @property
    def _placed(self) -> frozenset[Point]:
        return frozenset(each.position for each in self.devices)
