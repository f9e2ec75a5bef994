"""How many stations, and where: ECPC, then refinement, with what is proven about the result."""

from collections.abc import Callable, Iterator, Mapping
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..model.building import Device
from ..optimise.effort import ACCEPTABLE_GAP, Effort
from ..site.site import Mount
from ..support.naming import counted, listed
from .candidates import Candidates
from .coverage import LARGE_PLAN, Coverage
from .ecpc_plan import EcpcPlanner
from .identity import unpinned
from .pins import mount_of, on_their_ceilings, pinned_devices
from .problem import Problem
from .refinement import Refined, Search

Progress = Callable[[str], None]

LIMITING_RULES = ("max_range_m", "max_floors_crossed", "min_signal_dbm", "mount_rooms")
"""The settings that can put an area out of reach."""


class Proof(NamedTuple):
    """What a search knows of the plans that it did not choose. Each is a field of `Plan`, and explained there."""

    ecpc_power_w: float | None = None
    ecpc_current_ua: float | None = None
    ecpc_ratio_bound: float | None = None
    lower_bound_w: float | None = None
    lower_bound_ua: float | None = None
    fewest_stations: int | None = None
    fewest_stations_bound: int | None = None
    mount_points: int | None = None


class Placement(NamedTuple):
    method: str
    mounts: list[Mount]
    pins: list[Device]
    """The stations that were not free to move. Their mounts come first."""
    proof: Proof = Proof()
    warnings: tuple[str, ...] = ()
    out_of_reach: tuple[int, ...] = ()
    """The areas to which the permitted ceiling cannot give as many stations as they need."""
    hindered_by: Mapping[str, tuple[int, ...]] = MappingProxyType({})
    """By a rule on where stations hang, those of them that it keeps a station from."""


def as_found(problem: Problem) -> Placement:
    """The stations that the model has, and the pins of the settings."""
    pins = pinned_devices(problem.site, problem.settings)
    devices = pins + unpinned(problem.site, pins)
    if not devices:
        raise InputError(
            "The model holds no stations to evaluate. Plan it first, or name its access points with --select."
        )
    return Placement("evaluate", [mount_of(device, problem.site) for device in devices], devices)


class Planner:
    """Does once all that does not depend on the number of stations: it traces the links, and finds a cover."""

    def __init__(self, problem: Problem, progress: Progress) -> None:
        self._problem = problem
        self._settings = problem.settings
        self._progress = progress
        self._pins, self._followed = on_their_ceilings(problem.site, pinned_devices(problem.site, problem.settings))
        self._pin_mounts = [mount_of(device, problem.site) for device in self._pins]
        if not self._pins:
            problem.ceiling.require_ceiling()
        progress(f"Tracing the links of {counted(len(problem.areas), 'area')}")
        candidates = Candidates(problem, self._pin_mounts)
        self._ecpc = EcpcPlanner(problem, self._pin_mounts)
        progress("Finding the fewest stations that cover")
        self._effort = Effort.of(problem.settings)
        self._steps = [Coverage(problem, candidates, candidates.cover(self._effort.part(0.5)))]
        """Each holds more spots of the floor than the one before."""

    def fewest(self) -> int:
        """The fewest stations with which the method covers all that can be covered, as far as is known yet."""
        coverage = self._steps[-1]
        if self._settings.method != "ecpc":
            return coverage.stations
        first, problem = max(1, coverage.cover.lower_bound), self._problem
        unreachable = int((~coverage.candidates.reachable).sum())
        uncovered: dict[int, float] = {}
        for count in range(first, max(first, len(problem.areas) + len(self._pins)) + 1):
            self._progress(f"Trying ECPC with {counted(count, 'station')}")
            try:
                mounts = self._ecpc.place(count)
            except InputError:  # the ceiling is full
                if not uncovered:
                    raise
                break
            uncovered[count] = float(problem.score(mounts).unserved)
            if not uncovered[count] and problem.floor_cover(mounts).faults():
                uncovered[count] = 0.5
            if uncovered[count] <= unreachable or not self._effort.remaining_s:
                break
        return min(uncovered, key=uncovered.__getitem__)

    def useful_counts(self) -> list[int]:
        """About nine numbers of stations, from just under the fewest that cover."""
        fewest = self.fewest()
        step = max(1, fewest // 8)
        least, most = max(1, len(self._pins)), min(len(self._problem.areas), len(self._steps[0].candidates.mounts))
        around = range(fewest - 2 * step, fewest + 7 * step, step)
        return sorted({fewest, *(count for count in around if least <= count <= most)})

    def place(self, count: int | None) -> Placement:
        """So many stations, or the fewest that cover."""
        if count is not None and count < len(self._pins):
            raise InputError(
                f"{counted(len(self._pins), 'station')} are pinned, more than the {count} asked for. "
                "Ask for more, or release some with --unpin."
            )
        refined = None if self._settings.method == "ecpc" else self._refined(count)
        if refined and count is None:
            refined = self._earlier_if_fewer(refined)
        by_ecpc = self._ecpc.place(len(refined.mounts) if refined else count or self.fewest())
        mounts = refined.mounts if refined else by_ecpc
        warnings = (*self._followed, *self._reach_warnings(mounts), *self._effort.warnings())
        self._effort = Effort.of(self._settings)  # each plan of a sweep has the whole time limit
        proof, candidates = self._proof(mounts, by_ecpc, refined), self._steps[0].candidates
        short = tuple(np.flatnonzero(candidates.need < self._problem.need).tolist())
        hindered_by = {
            rule: tuple(candidates.reached_from(self._problem.ceiling.held_back(rule)).area.tolist())
            for rule in ("mount_rooms", "max_cable_m")
            if short
        }
        return Placement(self._settings.method, mounts, self._pins, proof, warnings, short, hindered_by)

    def _refined(self, count: int | None) -> Refined:
        """Search, and while the plan leaves pockets of floor uncovered, add spots in them and search again."""
        while True:
            fitting = [step for step in self._steps if step.stations <= (count or step.stations)]
            coverage = fitting[-1] if fitting else self._steps[0]
            self._progress(f"Placing {counted(count or coverage.stations, 'station')}")
            start = self._ecpc.place(count or coverage.stations)
            search = Search(coverage, start, self._effort)
            if coverage.is_mended and len(start) == coverage.stations > LARGE_PLAN:
                mounts = search.mended_draft(start, coverage.cover.sites)
            else:
                mounts = search.draft(start)
            if self._learned_from(mounts, coverage, count):
                continue
            refined = search.prove(mounts)
            if refined.mounts is not mounts and coverage.spots_for(refined.mounts) and not coverage.spots_for(mounts):
                # The proof met a better plan, but one with pockets. Closing those is worth it only for a real gain.
                factor = 1 if self._effort.exact else 1 + ACCEPTABLE_GAP / 2
                is_worth_it = len(mounts) <= LARGE_PLAN and search.is_better(refined.mounts, mounts, factor)
                if is_worth_it and self._learned_from(refined.mounts, coverage, count):
                    continue
                refined = refined._replace(mounts=mounts)
            # The earlier plan comes last, so that it cannot steer the search away from finding it again.
            earlier = self._earlier_plan()
            is_rival = len(earlier) == len(start) and search.is_better(earlier, refined.mounts)
            if is_rival and not coverage.spots_for(earlier):
                return search.prove(earlier)
            return refined

    def _learned_from(self, mounts: list[Mount], coverage: Coverage, count: int | None) -> bool:
        """Whether this plan has pockets that another search, with as many stations as allowed, can close."""
        is_latest = coverage is self._steps[-1] and len(mounts) >= coverage.stations
        if not is_latest or not self._effort.remaining_s or not (spots := coverage.spots_for(mounts)):
            return False
        self._steps.append(coverage.with_spots(spots, mounts, self._effort.part(0.5)))
        return count is None or self._steps[-1].stations <= count

    def _earlier_if_fewer(self, refined: Refined) -> Refined:
        """An earlier plan stands between the points of the grid, where it may cover with fewer stations."""
        earlier, coverage = self._earlier_plan(), self._steps[-1]
        if not 0 < len(earlier) < len(refined.mounts) or not coverage.is_met_by(earlier):
            return refined
        proven = Search(coverage, earlier, self._effort).prove(earlier)
        return proven if coverage.is_met_by(proven.mounts) else proven._replace(mounts=earlier)

    def _earlier_plan(self) -> list[Mount]:
        """The pins and the model's other stations, or nothing unless those may all still hang where they are."""
        site, ceiling, earlier = self._problem.site, self._problem.ceiling, list(self._pin_mounts)
        for device in unpinned(site, self._pins):
            host, level = site.locate(device.position)
            mount = Mount(device.position, level, host)
            if not (mount.is_permitted and ceiling.allows(mount) and ceiling.is_clear(mount, earlier)):
                return []
            earlier.append(mount)
        return earlier

    def _proof(self, mounts: list[Mount], by_ecpc: list[Mount], refined: Refined | None) -> Proof:
        problem, budget = self._problem, self._problem.budget
        is_covered = problem.best_loss_db(mounts) <= budget.max_loss_db
        coverage = self._steps[-1]
        fewest = coverage.stations
        if len(mounts) < fewest and coverage.is_met_by(mounts):  # relocation may cover where the grid could not
            fewest = len(mounts)
        every = np.arange(len(problem.areas))
        ecpc_db = problem.propagation.pair_losses(problem.targets, every, by_ecpc, problem.station_of_targets(by_ecpc))[
            0
        ]
        proof = Proof(
            ecpc_power_w=float(budget.required_power_w(ecpc_db).sum()),
            ecpc_current_ua=float(budget.current_ua(ecpc_db).sum()),
            ecpc_ratio_bound=self._ecpc.ratio_bound(),
            fewest_stations=fewest,
            fewest_stations_bound=min(fewest, max(1, coverage.cover.lower_bound)),
        )
        if refined is None:
            return proof
        if self._settings.objective == "power":
            return proof._replace(mount_points=refined.mount_points, lower_bound_w=refined.cost_bound)
        bound_ua = problem.current_bound_ua(refined.cost_bound if is_covered.all() else 0.0)
        return proof._replace(mount_points=refined.mount_points, lower_bound_ua=bound_ua)

    def _reach_warnings(self, mounts: list[Mount]) -> Iterator[str]:
        is_lost = ~self._steps[0].candidates.reachable & (
            self._problem.best_loss_db(mounts) > self._problem.budget.max_loss_db
        )
        if lost := [area.name for area, is_out in zip(self._problem.areas, is_lost, strict=True) if is_out]:
            settings = self._settings
            cure = "Lower area_size_m, relax the mounting limits, or choose a radio with a longer range."
            rules = [name for name in LIMITING_RULES if getattr(settings, name) not in (None, ())]
            if rules := rules + ["max_cable_m"] * bool(settings.comms_rooms):
                cure = f"First try relaxing {listed(rules)}."
            yield f"No permitted mount point reaches {listed(lost)}, so more stations would not help there. {cure}"
