"""Which of the rules in force a set of stations meets, and for each that it breaks, where and what would cure it."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ..placement.planner import Placement
from ..placement.problem import Problem
from ..site.rooms import is_named
from ..site.site import Mount
from ..support.arrays import Mask
from ..support.naming import counted, listed
from .plan import RuleResult


def check_rules(
    problem: Problem, placement: Placement, mounts: Sequence[Mount], names: Sequence[str]
) -> tuple[RuleResult, ...]:
    """`mounts` are the placement's, in the order of their `names`."""
    judge = _Judge(problem, placement, mounts, names)
    return (*judge.of_links(), *judge.of_stations())


class _Judge:
    def __init__(self, problem: Problem, placement: Placement, mounts: Sequence[Mount], names: Sequence[str]) -> None:
        self._problem, self._settings, self._placement = problem, problem.settings, placement
        self._mounts, self._names = mounts, names
        self._own = problem.station_of_targets(mounts)
        self._in_reach = (problem.losses_db(mounts) <= problem.budget.max_loss_db).sum(axis=1)

    def of_links(self) -> Iterator[RuleResult]:
        problem, settings, every = self._problem, self._settings, np.arange(len(self._own))
        if (need := settings.redundancy) > 1:
            aim = f"Every area has {need} stations in reach"
            yield self._of_areas("redundancy", aim, self._in_reach < need, "Lower redundancy")
        for rule, is_broken in problem.limits.breaches(every, self._mounts, self._own).items():
            if rule == "max_range_m":
                aim, cure = f"No link is longer than {settings.max_range_m:g} m", "Raise max_range_m, lower area_size_m"
            else:
                floors, cure = settings.max_floors_crossed or 0, "Raise max_floors_crossed"
                aim = f"No link crosses more than {counted(floors, 'floor')}" if floors else "No link crosses a floor"
            yield self._of_areas(rule, aim, is_broken, cure)
        if (least_dbm := settings.min_signal_dbm) is not None:
            is_weak, lost = np.zeros(len(every), dtype=bool), every[self._in_reach == 0]
            loss_db = problem.propagation.pair_losses(problem.targets, lost, self._mounts, self._own[lost])[0]
            is_weak[lost] = loss_db > problem.budget.signal_dbm(0.0) - least_dbm
            aim = f"Every signal is at least {least_dbm:g} dBm"
            yield self._of_areas("min_signal_dbm", aim, is_weak, "Lower min_signal_dbm or area_size_m")

    def of_stations(self) -> Iterator[RuleResult]:
        settings, stations = self._settings, dict(zip(self._names, self._mounts, strict=True))
        if settings.max_sensors_per_station:
            yield self._capacity(settings.max_sensors_per_station)
        if settings.mount_rooms:
            astray = {
                name: f"is in {each.host.room.label if each.host else 'no room'}"
                for name, each in stations.items()
                if not each.host or each.host.barred_by == "mount_rooms"
            }
            cure = "Name more rooms in mount_rooms"
            named = [host for host in self._problem.site.rooms if is_named(settings.mount_rooms, host.room)]
            if named and not any(host.permitted for host in named):
                reasons = listed(sorted({host.no_mount_reason or "" for host in named}))
                cure = f"None of the named rooms can hold a station ({reasons}). {cure}"
            yield self._of_mounts("mount_rooms", "Stations hang only in the named rooms", astray, cure)
        if settings.comms_rooms and (cables := self._problem.cables):
            lengths_m = {name: cables.cable(each).length_m for name, each in stations.items()}
            long = {
                name: f"needs {math.ceil(each)} m" for name, each in lengths_m.items() if each > settings.max_cable_m
            }
            aim = f"No cable is longer than {settings.max_cable_m:g} m"
            yield self._of_mounts("max_cable_m", aim, long, "Name a nearer room in comms_rooms, or raise max_cable_m")

    def _of_areas(self, rule: str, aim: str, is_broken: Mask, relaxing: str) -> RuleResult:
        if not is_broken.any():
            return RuleResult(rule, aim)
        cure = self._more_stations()
        if is_broken[list(self._placement.out_of_reach)].any():
            cure = (
                f"More stations would not cure it all. {relaxing}, relax the mounting limits, or exclude those rooms."
            )
        return RuleResult(rule, aim, f"It fails in {self._rooms(is_broken)}. {cure}", self._area_ids(is_broken))

    def _capacity(self, most: int) -> RuleResult:
        rule, aim = "max_sensors_per_station", f"No station has more than {counted(most, 'sensor')}"
        sensors = np.bincount(self._own, self._problem.sensors)
        if not (full := np.flatnonzero(sensors > most).tolist()):
            return RuleResult(rule, aim)
        theirs, crowded, cure = np.isin(self._own, full), self._problem.sensors > most, self._more_stations()
        if crowded.any():
            cure = f"One area alone has too many in {self._rooms(crowded)}. Lower area_size_m, or raise the limit."
        loads = listed([f"{self._names[station]} ({sensors[station]:.0f})" for station in full])
        ids = tuple(self._names[station] for station in full)
        fault = f"It fails at {loads}, for {self._rooms(theirs)}. {cure}"
        return RuleResult(rule, aim, fault, self._area_ids(theirs), ids)

    def _of_mounts(self, rule: str, aim: str, astray: Mapping[str, str], relaxing: str) -> RuleResult:
        """Such a rule also fails where it keeps stations from the only ceilings that would serve some room."""
        hindered = np.isin(np.arange(len(self._own)), self._placement.hindered_by.get(rule, ()))
        hindered &= self._in_reach < self._settings.redundancy
        faults = [f"{listed([' '.join(each) for each in astray.items()])}."] * bool(astray)
        faults += [f"It leaves too few stations in reach of {self._rooms(hindered)}."] if hindered.any() else []
        fault = " ".join([*faults, f"{relaxing}."]) if faults else None
        return RuleResult(rule, aim, fault, self._area_ids(hindered), tuple(astray))

    def _more_stations(self) -> str:
        fewest = self._placement.proof.fewest_stations
        if fewest and fewest > len(self._mounts):
            return f"Meeting the rules takes {fewest} stations."
        if self._placement.method in ("ecpc", "evaluate"):
            return "Plan again with the default method, which keeps to the rules."
        return "The search found no plan that meets it. Relax the rule or the mounting limits."

    def _rooms(self, chosen: Mask) -> str:
        areas = itertools.compress(self._problem.areas, chosen)
        return listed(list(dict.fromkeys(area.host.room.label if area.host else area.name for area in areas)))

    def _area_ids(self, chosen: Mask) -> tuple[str, ...]:
        return tuple(area.id for area in itertools.compress(self._problem.areas, chosen))
