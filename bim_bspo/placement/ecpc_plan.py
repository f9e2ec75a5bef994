"""ECPC on a real building, where the projection has to find a permitted point."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..ecpc.algorithm import Ecpc
from ..ecpc.expansion import expand
from ..ecpc.guarantee import approximation_ratio_bound
from ..ecpc.location import locate_by_cone_program, locate_by_newton
from ..errors import InputError
from ..optimise.effort import Effort
from ..radio.law import floor_model
from ..site.site import Mount
from ..support.arrays import Floats
from ..support.naming import counted
from .candidates import Candidates
from .coverage import Coverage
from .projection import project


class EcpcPlanner:
    def __init__(self, candidates: Candidates) -> None:
        self._candidates, self._scoring, self._pins = candidates, candidates.scoring, candidates.pinned
        self._problem = problem = candidates.scoring.problem
        self._targets, self._has_walls = self._scoring.goal.targets, self._scoring.links.propagation.has_walls
        self._placed: dict[int, list[Mount]] = {}
        settings = problem.settings
        if self._has_walls:  # an exponent that suits traced walls is too low without them
            settings = replace(settings, path_loss_exponent=None)
        self._model = floor_model(settings, "floors")
        self._centres = np.array([self._on_floor(area.centre, area.level) for area in problem.areas])
        locate = locate_by_cone_program if settings.method == "ecpc" else locate_by_newton
        level, floors_between = self._targets.level, problem.site.floors_between
        self._ecpc = Ecpc(self._centres, level, floors_between, self._model, locate, settings.linkage)

    def place(self, count: int) -> list[Mount]:
        """The pins and then the other stations, from the linkage that does better."""
        if count not in self._placed:
            plans = [self._projected(stations, count) for stations in self._ecpc.stations(count)]
            self._placed[count] = min(plans, key=lambda mounts: self._scoring.score(mounts).cost)
        return self._placed[count]

    def fewest(self, coverage: Coverage, effort: Effort, progress: Callable[[str], None]) -> int:
        """The fewest stations with which ECPC covers all that can be covered, or else those with which it does best."""
        first, unreachable = max(1, coverage.cover.lower_bound), int((~self._candidates.reachable).sum())
        faults: dict[int, tuple[int, bool]] = {}
        for count in range(first, max(first, len(self._problem.areas) + len(self._pins)) + 1):
            progress(f"Trying ECPC with {counted(count, 'station')}")
            try:
                mounts = self.place(count)
            except InputError:  # the ceiling is full
                if not faults:
                    raise
                break
            uncovered = self._scoring.score(mounts).unserved
            faults[count] = uncovered, not uncovered and bool(self._scoring.links.floor_cover(mounts).faults())
            if faults[count] <= (unreachable, False) or not effort.remaining_s:
                break
        return min(faults, key=faults.__getitem__)

    def ratio_bound(self) -> float | None:
        """Theorem 4's. It speaks of the paper's model, and so says nothing with walls or a real antenna."""
        if self._has_walls or self._problem.settings.antenna != "isotropic":
            return None
        size_m = np.ptp(self._targets.points, axis=0)
        size_m[2] = max(host.room.top_m for host in self._problem.site.rooms) - self._centres[:, 2].min()
        return approximation_ratio_bound(self._centres, self._targets.level, size_m, self._model.exponent)

    def _projected(self, stations: Floats, count: int) -> list[Mount]:
        theta = self._ecpc.theta
        stations = np.resize(stations, (count, 3))  # more stations than areas go beside the first ones
        for pin in self._pins:  # each stands in for the station nearest to it
            offsets = expand(stations - self._on_floor(np.array(pin.position), pin.level), theta)
            stations = np.delete(stations, np.linalg.norm(offsets, axis=1).argmin(), axis=0)
        mounts = list(self._pins)
        for station in stations:
            mounts.append(project(self._candidates, station, theta, mounts))
        return mounts

    def _on_floor(self, point: Floats, level: int) -> Floats:
        return np.array([point[0], point[1], self._problem.site.levels[level].elevation_m])
