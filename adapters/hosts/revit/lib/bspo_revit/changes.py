"""The plan against the model. Each family's mark says what both were when it was placed, so it shows which changed."""

from __future__ import unicode_literals

from .dialogs import listed
from .geometry import is_same_place
from .mark import sorted_out, texts_of

MYPY = False
if MYPY:
    from collections.abc import Mapping, Sequence

    from .elements import Instance
    from .geometry import Vector
    from .mark import Placed
    from .stations import Plan, Station

MOVED = "You moved these since you pressed Plan, so they stay: {}. Press Plan to pin them there."
HELD = "These differ from the plan, but are pinned or grouped in Revit, so they stay: {}. Unpin or ungroup them."
COPIED = "Your copies of {} are left alone, and the plan does not count them. To add a station, use the editor."


class Changes(object):
    """`handed_over` has the points, by element, of the moves that the plan was told of."""

    def __init__(self, plan, instances, handed_over):
        # type: (Plan, Sequence[Instance], Mapping[str, Vector]) -> None
        self.added = []  # type: list[Station]
        self.moved = []  # type: list[tuple[Placed, Station]]
        self.updated = []  # type: list[tuple[Placed, Station]]
        self.removed = []  # type: list[Placed]
        self._left = {MOVED: [], HELD: []}  # type: dict[str, list[str]]
        self._handed_over = handed_over

        ours, doubles, copies = sorted_out(instances)
        self._left[COPIED] = sorted({each.id for each in copies})
        for station in plan.stations:
            if station.id in ours:
                self._compare(ours.pop(station.id), station)
            elif not any(is_same_place(each.station_point, station.point) for each in copies):
                self.added.append(station)
        for placed in [ours[name] for name in sorted(ours)] + doubles:
            if placed.id not in plan.existing_ids and self._may_shift(placed):
                self.removed.append(placed)

    def _compare(self, placed, station):
        # type: (Placed, Station) -> None
        is_there = is_same_place(placed.station_point, station.point)
        went_with_host = is_same_place(placed.planned, station.point) and not placed.was_moved
        if placed.role != station.role or not (is_there or went_with_host):
            if self._may_shift(placed):
                self.moved.append((placed, station))
            return
        has_new_place = is_there and not is_same_place(placed.planned, station.point)
        if has_new_place or placed.texts != texts_of(station):
            if placed.instance.is_grouped:
                self._left[HELD].append(placed.id)
            else:
                self.updated.append((placed, station))

    def _may_shift(self, placed):
        # type: (Placed) -> bool
        """If not, it notes why."""
        instance = placed.instance
        told = self._handed_over.get(instance.key)
        if placed.was_moved and not (told and is_same_place(told, instance.point)):
            self._left[MOVED].append(placed.id)
            return False
        if instance.is_pinned or instance.is_grouped:
            self._left[HELD].append(placed.id)
            return False
        return True

    @property
    def touched(self):
        # type: () -> list[Placed]
        return [placed for placed, _ in self.moved + self.updated] + self.removed

    @property
    def steps(self):
        # type: () -> list[str]
        """In words. There are none if the model matches the plan."""
        steps = [
            ("Add", [station.id for station in self.added]),
            ("Move or replace", [station.id for _, station in self.moved]),
            ("Update in place", [station.id for _, station in self.updated]),
            ("Remove", [placed.id for placed in self.removed]),
        ]
        return ["{} {}: {}".format(verb, len(ids), listed(ids)) for verb, ids in steps if ids]

    @property
    def notes(self):
        # type: () -> list[str]
        return [why.format(listed(self._left[why])) for why in (MOVED, HELD, COPIED) if self._left[why]]
