"""Building in, plan out."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from .errors import InputError
from .model.building import Building
from .optimise.effort import Effort
from .placement.candidates import Candidates
from .placement.ecpc_plan import EcpcPlanner
from .placement.identity import unpinned
from .placement.pins import is_permitted, mount_of, pinned_devices
from .placement.problem import Problem
from .placement.refinement import Refined, refine
from .results.assessment import assess
from .results.plan import Plan
from .settings import Settings
from .site.mounting import Mount
from .support.naming import counted, listed
from .support.validation import whole

Progress = Callable[[str], None]


def _silent(stage: str) -> None:
    """The default for `progress`."""


def plan(building: Building, settings: Settings | None = None, *, progress: Progress = _silent) -> Plan:
    """Place `settings.stations` stations, or the fewest that cover. `progress` is told each stage's name."""
    planner = _Planner(building, settings or Settings(), progress)
    return planner.plan(planner.settings.stations or planner.fewest())


def sweep(
    building: Building,
    settings: Settings | None = None,
    counts: Iterable[int] | None = None,
    *,
    progress: Progress = _silent,
) -> list[Plan]:
    """A plan for each number of stations, by default for those around the fewest that cover."""
    wanted = None if counts is None else sorted({whole(1)("the number of stations", count) for count in counts})
    planner = _Planner(building, settings or Settings(), progress)
    if wanted is None:
        fewest = planner.fewest()
        step = max(1, fewest // 8)
        wanted = [count for count in range(fewest - 2 * step, fewest + 7 * step, step) if planner.is_sensible(count)]
        wanted = sorted({fewest, *wanted})
    return [planner.plan(count) for count in wanted]


def evaluate(building: Building, settings: Settings | None = None) -> Plan:
    """Score the stations that are in the model, and any pins in the settings, without moving them."""
    problem = Problem(building, settings or Settings())
    pins = pinned_devices(problem.site, problem.settings)
    devices = pins + unpinned(problem.site, pins)
    if not devices:
        raise InputError(
            "The model holds no stations to evaluate. Plan it first, or name its access points with --select."
        )
    return assess(problem, [mount_of(device, problem.site) for device in devices], devices, "evaluate")


class _Planner:
    """Everything that does not depend on the number of stations, done once."""

    def __init__(self, building: Building, settings: Settings, progress: Progress) -> None:
        self.settings = settings
        self._progress = progress
        progress("Finding rooms and ceilings")
        self._problem = Problem(building, settings)
        self._pins = pinned_devices(self._problem.site, settings)
        pin_mounts = [mount_of(device, self._problem.site) for device in self._pins]
        if not pin_mounts:
            self._problem.ceiling.require_ceiling()
        progress(f"Tracing the links of {counted(len(self._problem.areas), 'area')}")
        self._candidates = Candidates(self._problem, pin_mounts)
        self._ecpc = EcpcPlanner(self._problem, pin_mounts)
        progress("Finding the fewest stations that cover")
        self._effort = Effort.of(settings)
        self._cover = self._candidates.cover(self._effort.part(0.5))

    def is_sensible(self, count: int) -> bool:
        return max(1, len(self._pins)) <= count <= min(len(self._problem.areas), len(self._candidates.mounts))

    def fewest(self) -> int:
        """The fewest stations with which the method covers every area that can be covered."""
        if self.settings.method != "ecpc":
            return max(1, len(self._cover.sites))
        first = max(1, self._cover.lower_bound)
        uncovered = {}
        for count in range(first, max(first, len(self._problem.areas) + len(self._pins)) + 1):
            self._progress(f"Trying ECPC with {counted(count, 'station')}")
            try:
                uncovered[count] = self._problem.score(self._ecpc.place(count)).uncovered
            except InputError:  # the ceiling is full
                if not uncovered:
                    raise
                break
            if uncovered[count] <= (~self._candidates.reachable).sum() or not self._effort.remaining_s:
                break
        return min(uncovered, key=uncovered.__getitem__)

    def plan(self, count: int) -> Plan:
        if count < len(self._pins):
            raise InputError(
                f"{counted(len(self._pins), 'station')} are pinned, more than the {count} asked for. "
                "Ask for more, or release some with --unpin."
            )
        self._progress(f"Placing {counted(count, 'station')}")
        start = self._ecpc.place(count)
        refined = None
        if self.settings.method != "ecpc":
            refined = refine(
                self._problem, self._candidates, start, self._cover.sites, self._earlier(start), self._effort
            )
        result = assess(self._problem, refined.mounts if refined else start, self._pins, self.settings.method)
        result = self._with_proof(result, start, refined)
        warnings = (*result.warnings, *self._coverage_warnings(result), *self._effort.warnings())
        self._effort = Effort.of(self.settings)  # each plan of a sweep has the whole time limit
        return replace(result, warnings=warnings)

    def _earlier(self, start: list[Mount]) -> list[Mount] | None:
        """The earlier plan as a rival, if it has as many stations and they may all still hang where they are."""
        site, pins = self._problem.site, start[: len(self._pins)]
        free = [device.position for device in unpinned(site, self._pins)]
        mounts = [Mount(position, level, host) for position in free for host, level in [site.locate(position)]]
        is_rival = len(pins) + len(mounts) == len(start) and all(map(is_permitted, mounts))
        return [*pins, *mounts] if is_rival and self._problem.ceiling.spread(mounts, pins) == mounts else None

    def _with_proof(self, result: Plan, ecpc: list[Mount], refined: Refined | None) -> Plan:
        budget = self._problem.budget
        ecpc_db = self._problem.best_loss_db(ecpc)
        fewest = max(1, len(self._cover.sites))
        is_covered = np.array([area.covered for area in result.areas])
        if is_covered[self._candidates.reachable].all():  # relocation may cover where the grid alone could not
            fewest = min(fewest, len(result.stations))
        result = replace(
            result,
            ecpc_power_w=float(budget.required_power_w(ecpc_db).sum()),
            ecpc_current_ua=float(budget.current_ua(ecpc_db).sum()),
            ecpc_ratio_bound=self._ecpc.ratio_bound(),
            fewest_stations=fewest,
            fewest_stations_bound=min(fewest, max(1, self._cover.lower_bound)),
            mount_points=refined.mount_points if refined else None,
        )
        if refined is None:
            return result
        if self.settings.objective == "power":
            return replace(result, lower_bound_w=min(refined.cost_bound, result.total_power_w))
        bound_ua = self._problem.current_bound_ua(refined.cost_bound if result.covered else 0.0)
        return replace(result, lower_bound_ua=min(bound_ua, result.total_current_ua))

    def _coverage_warnings(self, result: Plan) -> Iterator[str]:
        reachable = self._candidates.reachable
        lost = [area.name for area, can in zip(result.areas, reachable, strict=True) if not can and not area.covered]
        if lost:
            yield (
                f"No permitted mount point reaches {listed(lost)}, so more stations would not help there. "
                "Lower area_size_m, relax the mounting limits, or choose a radio with a longer range."
            )
