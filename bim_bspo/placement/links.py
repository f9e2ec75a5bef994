"""The one owner of a problem's traced links. What it remembers only saves time, and never changes an answer."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ..model.building import Point
from ..radio.columns import LossColumns
from ..radio.links import joined_targets
from ..radio.losses import Targets
from ..radio.propagation import Propagation
from ..site.site import Mount
from ..support.arrays import Floats, Ints, Mask
from .floor_grid import FloorCover, FloorGrid
from .problem import Problem

PLANS_KEPT = 6


class Spot(NamedTuple):
    """A point of an area's floor that must have a station in reach. Its link costs nothing."""

    point: Point
    area: int


@dataclass(frozen=True, eq=False)
class Goal:
    """The targets that a plan must cover: the areas, and after them any spots."""

    targets: Targets
    max_loss_db: Floats
    need: Ints
    """How many stations each must have in reach."""
    spots: tuple[Spot, ...] = ()

    @property
    def area_count(self) -> int:
        return len(self.need) - len(self.spots)


class Links(NamedTuple):
    target: Ints
    mount: Ints
    loss_db: Floats
    is_usable: Mask
    """Within the target's budget, and forbidden by no rule."""

    def only(self, kept: Mask) -> "Links":
        return Links(self.target[kept], self.mount[kept], self.loss_db[kept], self.is_usable[kept])

    def joined(self, more: "Links") -> "Links":
        return Links._make(map(np.concatenate, zip(self, more, strict=True)))


class Reach(NamedTuple):
    """Between some targets and some mounts, as matrices with a row for each target."""

    loss_db: Floats
    is_usable: Mask

    @property
    def best_mount(self) -> Ints:
        """Of each target: the best that it may use, or the best of all if it may use none."""
        is_choice = self.is_usable | ~self.is_usable.any(axis=1, keepdims=True)
        return np.asarray(np.where(is_choice, self.loss_db, np.inf).argmin(axis=1))

    def loss_to(self, mount: Ints) -> Floats:
        return self.loss_db[np.arange(len(mount)), mount]


class TracedLinks:
    """It holds for every problem that differs from its own in the model's stations alone."""

    def __init__(self, problem: Problem) -> None:
        brief = problem.brief
        self._rules, self._areas = problem.rules, brief.areas
        self.propagation = Propagation(brief.site, brief.settings)
        self.areas = Goal(self.propagation.targets(brief.areas), brief.budgets.max_loss_db, problem.needs.stations)
        """The goal that has no spots."""
        self._floor = FloorGrid(brief, self.propagation)
        self._floor_covers: dict[frozenset[Mount], FloorCover] = {}
        self._columns: WeakKeyDictionary[Goal, LossColumns] = WeakKeyDictionary()
        self._recent: dict[tuple[Goal, tuple[Mount, ...]], Reach] = {}

    def with_spots(self, goal: Goal, spots: Sequence[Spot]) -> Goal:
        area = np.array([spot.area for spot in spots])
        points = self.propagation.point_targets(np.array([spot.point for spot in spots]), goal.targets.level[area])
        return Goal(
            joined_targets(goal.targets, points),
            np.append(goal.max_loss_db, goal.max_loss_db[area]),
            np.append(goal.need, np.ones(len(spots), dtype=np.int64)),
            (*goal.spots, *spots),
        )

    def within(self, goal: Goal, mounts: Sequence[Mount], most_db: Floats) -> Links:
        """Every link that loses no more than its target's `most_db`."""
        target, mount, loss_db = self.propagation.links(goal.targets, mounts, most_db)
        return Links(target, mount, loss_db, self._is_usable(goal, target, mounts, mount, loss_db))

    def of_targets(self, goal: Goal, members: Ints, mounts: Sequence[Mount]) -> Reach:
        """All the links of a few targets, however weak."""
        target, mount = np.tile(members, len(mounts)), np.repeat(np.arange(len(mounts)), len(members))
        loss_db = self.propagation.pair_losses(goal.targets, target, mounts, mount)[0]
        is_usable = self._is_usable(goal, target, mounts, mount, loss_db)
        return Reach(loss_db.reshape(len(mounts), -1).T, is_usable.reshape(len(mounts), -1).T)

    def of_plan(self, goal: Goal, mounts: Sequence[Mount]) -> Reach:
        """A loss beyond every budget is infinite, unless it is the best of a target that has no other."""
        if (key := (goal, tuple(mounts))) not in self._recent:
            most_db = float(goal.max_loss_db.max())
            if goal not in self._columns:
                self._columns[goal] = LossColumns(self.propagation, goal.targets, most_db)
            loss_db = self.propagation.completed(self._columns[goal].matrix(mounts), goal.targets, mounts, most_db)
            target, mount = np.nonzero(np.isfinite(loss_db))
            is_usable = np.zeros(loss_db.shape, dtype=bool)
            is_usable[target, mount] = self._is_usable(goal, target, mounts, mount, loss_db[target, mount])
            self._recent = dict([*list(self._recent.items())[-PLANS_KEPT:], (key, Reach(loss_db, is_usable))])
        return self._recent[key]

    def floor_cover(self, mounts: Sequence[Mount]) -> FloorCover:
        if (key := frozenset(mounts)) not in self._floor_covers:
            self._floor_covers[key] = self._floor.cover(mounts, self.of_plan(self.areas, mounts).best_mount)
        return self._floor_covers[key]

    def _is_usable(self, goal: Goal, target: Ints, mounts: Sequence[Mount], mount: Ints, loss_db: Floats) -> Mask:
        """The rules on links speak of areas, and not of spots."""
        is_usable = loss_db <= goal.max_loss_db[target]
        own = np.flatnonzero(is_usable & (target < goal.area_count))
        area, mount = target[own], mount[own]
        for rule in self._rules:
            is_usable[own[rule.forbids_links(area, mounts, mount)]] = False
        return is_usable
