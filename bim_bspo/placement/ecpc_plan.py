"""ECPC on a real building, where the projection has to find a permitted point."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..ecpc.algorithm import Ecpc
from ..ecpc.expansion import expand
from ..ecpc.guarantee import approximation_ratio_bound
from ..ecpc.location import locate_by_cone_program, locate_by_newton
from ..radio.law import floor_model
from ..site.site import Mount
from ..support.arrays import Floats
from .problem import Problem
from .projection import project


class EcpcPlanner:
    def __init__(self, problem: Problem, pins: Sequence[Mount]) -> None:
        self._problem = problem
        self._pins = pins
        self._placed: dict[int, list[Mount]] = {}
        settings = problem.settings
        if problem.propagation.has_walls:  # an exponent that suits traced walls is too low without them
            settings = replace(settings, path_loss_exponent=None)
        self._model = floor_model(settings, "floors")
        self._centres = np.array([self._on_floor(area.centre, area.level) for area in problem.areas])
        locate = locate_by_cone_program if settings.method == "ecpc" else locate_by_newton
        level, floors_between = problem.targets.level, problem.site.floors_between
        self._ecpc = Ecpc(self._centres, level, floors_between, self._model, locate, settings.linkage)

    def place(self, count: int) -> list[Mount]:
        """The pins and then the other stations, from the linkage that does better."""
        if count not in self._placed:
            plans = [self._projected(stations, count) for stations in self._ecpc.stations(count)]
            self._placed[count] = min(plans, key=lambda mounts: self._problem.score(mounts).cost)
        return self._placed[count]

    def ratio_bound(self) -> float | None:
        """Theorem 4's. It speaks of the paper's model, and so says nothing with walls."""
        if self._problem.propagation.has_walls:
            return None
        size_m = np.ptp(self._problem.targets.points, axis=0)
        size_m[2] = max(host.room.top_m for host in self._problem.site.rooms) - self._centres[:, 2].min()
        return approximation_ratio_bound(self._centres, self._problem.targets.level, size_m, self._model.exponent)

    def _projected(self, stations: Floats, count: int) -> list[Mount]:
        theta = self._ecpc.theta
        stations = np.resize(stations, (count, 3))  # more stations than areas go beside the first ones
        for pin in self._pins:  # each stands in for the station nearest to it
            offsets = expand(stations - self._on_floor(np.array(pin.position), pin.level), theta)
            stations = np.delete(stations, np.linalg.norm(offsets, axis=1).argmin(), axis=0)
        mounts = list(self._pins)
        for station in stations:
            mounts.append(project(self._problem, station, theta, mounts))
        return mounts

    def _on_floor(self, point: Floats, level: int) -> Floats:
        return np.array([point[0], point[1], self._problem.site.levels[level].elevation_m])
