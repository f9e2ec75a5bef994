"""What Place records on each family. It is hidden in the element, so Undo, Save As and Synchronize carry it along."""

from __future__ import unicode_literals

import json

from .elements import NOTHING, WALL
from .endings import Refusal
from .geometry import FOOT_M, across, dot, is_same_place, length, minus, plus, times

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from .elements import Instance
    from .geometry import Vector
    from .stations import Station

FORMAT = 1
MOST_HOST_SHIFT_FT = 1.0 / FOOT_M
"""A family that has gone further than this, straight out of its face, was put on another host by the user."""


def texts_of(station):
    # type: (Station) -> dict[str, str]
    """By parameter. Every family has the first two."""
    channel = "" if station.channel is None else "{}".format(station.channel)
    summary = station.role + (", channel " + channel if channel else "")
    return {
        "Mark": station.id,
        "Comments": summary,
        "StationId": station.id,
        "StationRole": station.role,
        "StationChannel": channel,
    }


def mark_text(key, station, point):
    # type: (str, Station, Vector) -> str
    """For the element `key`, whose own point is `point` while it stands at the station."""
    mark = {
        "format": FORMAT,
        "element": key,
        "id": station.id,
        "role": station.role,
        "mount": station.mount,
        "facing": station.facing,
        "planned": station.point,
        "placed": point,
        "texts": texts_of(station),
    }
    return json.dumps(mark, ensure_ascii=False, sort_keys=True)


class Placed(object):
    """A family that bears the mark, and what has happened to it since."""

    def __init__(self, instance):
        # type: (Instance) -> None
        mark = json.loads(instance.mark)
        if mark["format"] > FORMAT:
            raise Refusal(
                "A newer bim-bspo placed this model's stations.", "Upgrade it, and run: bim-bspo plugin revit"
            )
        self.instance = instance
        self.is_copy = mark["element"] != instance.key  # type: bool
        self.id = mark["id"]  # type: str
        self.role = mark["role"]  # type: str
        self.mount = mark["mount"]  # type: str
        self.facing = mark["facing"]  # type: Vector
        self.planned = mark["planned"]  # type: Vector
        self.placed = mark["placed"]  # type: Vector
        self.texts = mark["texts"]  # type: dict[str, str]

    @property
    def station_point(self):
        # type: () -> Vector
        """Where its station now is. A family's own point may lie inside its wall, and it may have changed walls."""
        offset = minus(self.planned, self.placed)
        if self.mount == WALL:
            offset = times(self.instance.facing, dot(offset, self.facing))
        return plus(self.instance.point, offset)

    @property
    def was_moved(self):
        # type: () -> bool
        """By the user. One that only went along with its ceiling or wall was not."""
        shift = minus(self.instance.point, self.placed)
        if self.instance.family.needs != NOTHING and length(shift) < MOST_HOST_SHIFT_FT:
            shift = across(shift, self.facing)
        return not is_same_place(plus(self.placed, shift), self.placed)

    def texts_for(self, station):
        # type: (Station) -> dict[str, str]
        """The station's, except where the user has written something else."""
        present = self.instance.texts
        by_user = {name: text for name, text in present.items() if text and text != self.texts.get(name)}
        return {name: by_user.get(name, text) for name, text in texts_of(station).items()}


def sorted_out(instances):
    # type: (Sequence[Instance]) -> tuple[dict[str, Placed], list[Placed], list[Placed]]
    """Ours by station; our doubles, as when two people have pressed Place; and the user's copies."""
    ours, doubles = {}, []  # type: tuple[dict[str, Placed], list[Placed]]
    marked = sorted(map(Placed, instances), key=lambda each: (each.id, not each.was_moved, each.instance.key))
    for each in marked:
        if not each.is_copy and ours.setdefault(each.id, each) is not each:
            doubles.append(each)
    return ours, doubles, [each for each in marked if each.is_copy]
