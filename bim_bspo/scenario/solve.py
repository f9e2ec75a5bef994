"""Problem BSPO, solved for a scenario."""

from dataclasses import dataclass

import numpy as np

from ..ecpc.algorithm import Ecpc
from ..ecpc.guarantee import approximation_ratio_bound
from ..ecpc.location import locate_by_cone_program, locate_by_newton
from ..ecpc.power import control_power
from ..ecpc.projection import projection_distances
from ..optimise.effort import Effort, relative_gap
from ..settings import Settings
from ..support.arrays import Floats, Ints
from .problem import Scenario
from .refine import refine


@dataclass(frozen=True, eq=False)
class Solution:
    scenario: Scenario
    method: str
    stations: Floats
    station_of_area: Ints
    loss_db: Floats
    power_w: Floats
    ecpc_power_w: float
    ecpc_ratio_bound: float | None
    lower_bound_w: float | None
    warnings: tuple[str, ...]

    @property
    def total_power_w(self) -> float:
        return float(self.power_w.sum())

    @property
    def gap(self) -> float | None:
        return None if self.lower_bound_w is None else relative_gap(self.total_power_w, self.lower_bound_w)


def solve(scenario: Scenario, settings: Settings) -> Solution:
    effort = Effort.of(settings)
    centres = np.column_stack([scenario.centre, scenario.floor * scenario.floor_height_m])
    stations = _ecpc_stations(scenario, centres, settings)
    ecpc_power_w = _total_w(scenario, stations)
    lower_bound_w = None
    if settings.method != "ecpc":
        stations, lower_bound_w = refine(scenario, stations, effort)
    stations = np.resize(stations, (scenario.stations, 3))  # those beyond one for each area have nothing to do
    stations = stations[np.lexsort(stations.T[[1, 0, 2]])]
    loss_db = scenario.loss_db(stations)
    station_of_area, power_w = control_power(loss_db, scenario.min_received_dbm)
    size_m = np.array([scenario.length_m, scenario.width_m, scenario.floors * scenario.floor_height_m])
    warnings = effort.warnings()
    if idle := scenario.stations - len(set(station_of_area.tolist())):
        warnings.append(f"{idle} of the {scenario.stations} stations serve no area.")
    return Solution(
        scenario=scenario,
        method=settings.method,
        stations=stations,
        station_of_area=station_of_area,
        loss_db=loss_db.min(axis=1),
        power_w=power_w,
        ecpc_power_w=ecpc_power_w,
        ecpc_ratio_bound=approximation_ratio_bound(centres, scenario.floor, size_m, scenario.model.exponent),
        lower_bound_w=lower_bound_w,
        warnings=tuple(warnings),
    )


def _ecpc_stations(scenario: Scenario, centres: Floats, settings: Settings) -> Floats:
    locate = locate_by_cone_program if settings.method == "ecpc" else locate_by_newton
    ecpc = Ecpc(centres, scenario.floor, scenario.floors_between, scenario.model, locate, settings.linkage)
    heights_m = np.arange(scenario.floors, dtype=float) * scenario.floor_height_m
    plans = []
    for stations in ecpc.stations(scenario.stations):
        for station in stations:
            station[2] = projection_distances(station, np.zeros(1), heights_m, ecpc.theta).argmin()
        plans.append(np.clip(stations, 0, [scenario.length_m, scenario.width_m, scenario.floors]))
    return min(plans, key=lambda stations: _total_w(scenario, stations))


def _total_w(scenario: Scenario, stations: Floats) -> float:
    return float(control_power(scenario.loss_db(stations), scenario.min_received_dbm)[1].sum())
