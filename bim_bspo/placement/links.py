"""The one owner of a problem's traced links. What it remembers only saves time, and never changes an answer."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from ..model.building import Point
from ..radio.chance import connect_probability, counted_margins
from ..radio.columns import LossColumns
from ..radio.links import Links as RadioLinks
from ..radio.links import completed, joined, joined_targets
from ..radio.losses import Targets
from ..radio.propagation import Propagation
from ..site.site import Mount
from ..support.arrays import Floats, Ints, Mask
from ..support.naming import matches
from .floor_grid import FloorCover, FloorGrid
from .hearing import Hearing
from .identity import unpinned
from .pins import pinned_devices
from .problem import Problem
from .site_survey import SiteSurvey

PLANS_KEPT = 8

MOST_GOOD_NEWS_DB = 100.0
"""How much better than predicted a reading can make a link."""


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
        self._rules, self._budgets = problem.rules, brief.budgets
        self.propagation = Propagation(brief.site, brief.settings)
        self.areas = Goal(self.propagation.targets(brief.areas), brief.budgets.max_loss_db, problem.needs.stations)
        """The goal that has no spots."""
        self.survey = None
        if brief.settings.readings:
            pins = pinned_devices(brief.site, brief.settings)
            named = brief.settings.installed_patterns
            installed = [each for each in pins + unpinned(brief.site, pins) if matches(named, each.id)]
            self.survey = SiteSurvey(brief, self.propagation, installed)
        self._in_range = Goal(self.areas.targets, brief.budgets.reach_db, self.areas.need)
        self._floor = FloorGrid(brief, self.propagation)
        self._floor_covers: dict[frozenset[Mount], FloorCover] = {}
        self._columns: dict[Goal, LossColumns] = {}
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
        target, mount, loss_db = self._traced(goal, mounts, most_db)
        return Links(target, mount, loss_db, self._is_usable(goal, target, mounts, mount, loss_db))

    def of_targets(self, goal: Goal, members: Ints, mounts: Sequence[Mount]) -> Reach:
        """All the links of a few targets, however weak."""
        target, mount = np.tile(members, len(mounts)), np.repeat(np.arange(len(mounts)), len(members))
        predicted_db = self.propagation.pair_losses(goal.targets, target, mounts, mount)[0]
        loss_db = self._corrected(goal, target, mounts, mount, predicted_db)
        is_usable = self._is_usable(goal, target, mounts, mount, loss_db)
        return Reach(loss_db.reshape(len(mounts), -1).T, is_usable.reshape(len(mounts), -1).T)

    def of_plan(self, goal: Goal, mounts: Sequence[Mount]) -> Reach:
        """A loss beyond every budget is infinite, unless it is the best of a target that has no other."""
        if (key := (goal, tuple(mounts))) not in self._recent:
            most_db = float(goal.max_loss_db.max())
            loss_db = completed(self._within_budget(goal, mounts), partial(self._traced, goal, mounts), most_db)
            target, mount = np.nonzero(np.isfinite(loss_db))
            is_usable = np.zeros(loss_db.shape, dtype=bool)
            is_usable[target, mount] = self._is_usable(goal, target, mounts, mount, loss_db[target, mount])
            self._recent = dict([*list(self._recent.items())[-PLANS_KEPT:], (key, Reach(loss_db, is_usable))])
        return self._recent[key]

    def floor_cover(self, mounts: Sequence[Mount]) -> FloorCover:
        if (key := frozenset(mounts)) not in self._floor_covers:
            reach = self.of_plan(self.areas, mounts)
            is_reached = reach.loss_to(reach.best_mount) <= self.areas.max_loss_db
            is_measured = self.survey.is_measured if self.survey else np.zeros_like(is_reached)
            self._floor_covers[key] = self._floor.cover(mounts, reach.best_mount, is_measured, is_reached)
        return self._floor_covers[key]

    def losses_db(self, mounts: Sequence[Mount], most_db: float) -> Floats:
        """Areas by mounts, infinite above `most_db` except for the best link of an area that has no other."""
        nothing = np.full((self.areas.area_count, len(mounts)), np.inf)
        return completed(nothing, partial(self._traced, self.areas, mounts), most_db)

    def margins(self, area: Ints, mounts: Sequence[Mount], mount: Ints, loss_db: Floats) -> tuple[Floats, Floats]:
        """Of these links at full power, and the error of each. A link that a rule forbids has none."""
        margin_db = self._budgets.reach_db[area] - loss_db
        for rule in self._rules:
            margin_db[rule.forbids_links(area, mounts, mount)] = -np.inf
        if self.survey is None:
            return margin_db, np.full(len(area), self._budgets.scatter_db)
        return margin_db, self.survey.corrected(area, mounts, mount, loss_db)[1]

    def connect_probability(self, mounts: Sequence[Mount], turned_down_db: Floats | None = None) -> Floats:
        """Of each area, to any station that may serve it: at full power, or with so much less reach."""
        margin_db, scatter_db = self.margin_matrix(mounts, turned_down_db)
        return connect_probability(counted_margins(margin_db), scatter_db)

    def margin_matrix(self, mounts: Sequence[Mount], turned_down_db: Floats | None) -> tuple[Floats, Floats]:
        """`margins`, as areas by mounts."""
        loss_db = self.of_plan(self._in_range, mounts).loss_db
        area, mount = np.nonzero(np.isfinite(loss_db))
        margin_db, scatter_db = np.full(loss_db.shape, -np.inf), np.full(loss_db.shape, self._budgets.scatter_db)
        margin_db[area, mount], scatter_db[area, mount] = self.margins(area, mounts, mount, loss_db[area, mount])
        if turned_down_db is not None:
            margin_db -= turned_down_db[:, None]
        return margin_db, scatter_db

    def between(self, mounts: Sequence[Mount], most_db: float) -> Floats:
        """The losses between these stations, infinite above `most_db` and from one to itself."""
        first, second, loss_db = Hearing(self.propagation, most_db).with_mounts(mounts).pairs
        matrix = np.full((len(mounts), len(mounts)), np.inf)
        matrix[first, second] = matrix[second, first] = loss_db
        return matrix

    def _within_budget(self, goal: Goal, mounts: Sequence[Mount]) -> Floats:
        """Targets by mounts, infinite above the loosest budget. A goal with spots traces only those."""
        if goal not in self._columns:
            most_db = np.full(len(goal.need), goal.max_loss_db.max())
            if goal.spots:
                most_db[: goal.area_count] = 0.0
            self._columns = {each: known for each, known in self._columns.items() if not each.spots}
            self._columns[goal] = LossColumns(partial(self._traced, goal), most_db)
        loss_db = self._columns[goal].matrix(mounts)
        if goal.spots:
            loss_db[: goal.area_count] = self._within_budget(self.areas, mounts)
        return loss_db

    def _traced(self, goal: Goal, mounts: Sequence[Mount], most_db: Floats) -> RadioLinks:
        """After any readings, which may bring an installed station's link into range."""
        if self.survey is None:
            return self.propagation.links(goal.targets, mounts, most_db)
        is_installed, parts = self.survey.is_installed(mounts), []
        for own, further_db in (
            (np.flatnonzero(~is_installed), 0.0),
            (np.flatnonzero(is_installed), MOST_GOOD_NEWS_DB),
        ):
            links = self.propagation.links(
                goal.targets, [mounts[each] for each in own.tolist()], (most_db + further_db) * (most_db > 0)
            )
            parts.append(links._replace(mount=own[links.mount].astype(np.int32)))
        target, mount, predicted_db = joined(parts)
        loss_db = self._corrected(goal, target, mounts, mount, predicted_db)
        kept = loss_db <= most_db[target]
        return RadioLinks(target[kept], mount[kept], loss_db[kept])

    def _corrected(self, goal: Goal, target: Ints, mounts: Sequence[Mount], mount: Ints, loss_db: Floats) -> Floats:
        """Spots stay as predicted, like the floor that they stand for."""
        if self.survey is None or not len(own := np.flatnonzero(target < goal.area_count)):
            return loss_db
        corrected_db = loss_db.copy()
        corrected_db[own] = self.survey.corrected(target[own], mounts, mount[own], loss_db[own])[0]
        return corrected_db

    def _is_usable(self, goal: Goal, target: Ints, mounts: Sequence[Mount], mount: Ints, loss_db: Floats) -> Mask:
        """The rules on links speak of areas, and not of spots."""
        is_usable = loss_db <= goal.max_loss_db[target]
        own = np.flatnonzero(is_usable & (target < goal.area_count))
        area, mount = target[own], mount[own]
        for rule in self._rules:
            is_usable[own[rule.forbids_links(area, mounts, mount)]] = False
        return is_usable
