"""Which of the rules in force a set of stations meets, and for each that it breaks, where and what would cure it."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..placement.planner import Placement
from ..placement.problem import Problem
from ..support.arrays import Mask
from ..support.naming import counted, listed
from .plan import AreaLink, RuleResult, Station


def check_rules(
    problem: Problem, placement: Placement, stations: Sequence[Station], links: Sequence[AreaLink]
) -> tuple[RuleResult, ...]:
    return tuple(_Judge(problem, placement, stations, links).results())


class _Judge:
    def __init__(
        self, problem: Problem, placement: Placement, stations: Sequence[Station], links: Sequence[AreaLink]
    ) -> None:
        self._problem, self._placement, self._stations, self._links = problem, placement, stations, links
        self._settings = problem.settings

    def results(self) -> Iterator[RuleResult]:
        settings, links = self._settings, self._links
        if (need := settings.redundancy) > 1:
            short = np.array([link.stations_in_reach < need for link in links])
            yield self._of_areas("redundancy", f"Every area has {need} stations in reach", short, "Lower redundancy")
        if settings.max_sensors_per_station:
            yield self._capacity(settings.max_sensors_per_station)
        place = {station.id: index for index, station in enumerate(self._stations)}
        own, mounts = np.array([place[link.station] for link in links]), [station.mount for station in self._stations]
        for rule, is_broken in self._problem.limits.breaches(np.arange(len(links)), mounts, own).items():
            if rule == "max_range_m":
                aim, cure = f"No link is longer than {settings.max_range_m:g} m", "Raise max_range_m, lower area_size_m"
            else:
                floors = settings.max_floors_crossed or 0
                aim = f"No link crosses more than {counted(floors, 'floor')}" if floors else "No link crosses a floor"
                cure = "Raise max_floors_crossed"
            yield self._of_areas(rule, aim, is_broken, cure)
        if (least_dbm := settings.min_signal_dbm) is not None:
            weak = np.array([self._problem.budget.signal_dbm(link.path_loss_db) < least_dbm - 1e-6 for link in links])
            aim = f"Every signal is at least {least_dbm:g} dBm"
            yield self._of_areas("min_signal_dbm", aim, weak, "Lower min_signal_dbm or area_size_m")
        if settings.mount_rooms:
            astray = [
                each for each in self._stations if not each.mount.host or each.mount.host.barred_by == "mount_rooms"
            ]
            names = [f"{each.id} is in {each.room or 'no room'}" for each in astray]
            yield self._of_mounts(
                "mount_rooms", "Stations hang only in the named rooms", astray, names, "Name more rooms in mount_rooms"
            )
        if settings.comms_rooms and self._problem.cables:
            long = [each for each in self._stations if (each.cable_m or 0) > settings.max_cable_m]
            names = [f"{each.id} needs {each.cable_m:.0f} m" for each in long]
            aim = f"No cable is longer than {settings.max_cable_m:g} m"
            yield self._of_mounts(
                "max_cable_m", aim, long, names, "Name a nearer room in comms_rooms, or raise max_cable_m"
            )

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
        if not (full := [station for station in self._stations if station.sensors > most]):
            return RuleResult(rule, aim)
        ids, crowded = tuple(station.id for station in full), np.array([link.sensors > most for link in self._links])
        theirs = np.array([link.station in ids for link in self._links])
        cure = self._more_stations()
        if crowded.any():
            cure = f"One area alone has too many in {self._rooms(crowded)}. Lower area_size_m, or raise the limit."
        names = listed([f"{station.id} has {station.sensors}" for station in full])
        return RuleResult(rule, aim, f"{names}, in {self._rooms(theirs)}. {cure}", self._area_ids(theirs), ids)

    def _of_mounts(self, rule: str, aim: str, astray: list[Station], names: list[str], relaxing: str) -> RuleResult:
        """Such a rule also fails where it keeps stations from the only ceilings that would serve some room."""
        hindered = np.isin(np.arange(len(self._links)), self._placement.hindered_by.get(rule, ()))
        hindered &= [link.stations_in_reach < self._settings.redundancy for link in self._links]
        faults = [f"{listed(names)}."] * bool(names)
        faults += [f"It leaves too few stations in reach of {self._rooms(hindered)}."] if hindered.any() else []
        fault = " ".join([*faults, f"{relaxing}."]) if faults else None
        return RuleResult(rule, aim, fault, self._area_ids(hindered), tuple(station.id for station in astray))

    def _more_stations(self) -> str:
        fewest = self._placement.proof.fewest_stations
        if fewest and fewest > len(self._stations):
            return f"Meeting the rules takes {fewest} stations."
        if self._placement.method in ("ecpc", "evaluate"):
            return "Plan with the default method, which keeps to the rules."
        return "The search found no plan that meets it. Relax the rule or the mounting limits."

    def _rooms(self, chosen: Mask) -> str:
        links = [self._links[index] for index in np.flatnonzero(chosen).tolist()]
        return listed(list(dict.fromkeys(each.area.host.room.label if each.area.host else each.name for each in links)))

    def _area_ids(self, chosen: Mask) -> tuple[str, ...]:
        return tuple(self._links[index].id for index in np.flatnonzero(chosen).tolist())
