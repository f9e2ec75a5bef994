"""GEOS, the geometry library, fails now and then on shapes that nearly touch. That must cost one room, not the plan."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from shapely.errors import GEOSException

from ..model.building import Room
from ..model.checks import Check
from ..support.naming import counted, listed
from .rooms import room_ids

Result = TypeVar("Result")


class Guard:
    """Runs steps, gives a fallback where one fails, and turns the failures into checks."""

    def __init__(self) -> None:
        self._rooms: dict[str, Room] = {}
        self._steps: list[str] = []

    def room(self, room: Room, fallback: Result, step: Callable[..., Result], *further: Any) -> Result:
        """`step(room, *further)`."""
        try:
            return step(room, *further)
        except GEOSException:
            self._rooms[room.id] = room
            return fallback

    def step(self, what: str, step: Callable[..., Iterable[Result]], *arguments: Any) -> list[Result]:
        """`step(*arguments)`, or nothing."""
        try:
            return list(step(*arguments))
        except GEOSException:
            self._steps.append(what)
            return []

    def checks(self) -> Iterator[Check]:
        cure = "Look for slivers and overlapping elements there, and export again."
        if rooms := list(self._rooms.values()):
            message = (
                f"The geometry of {counted(len(rooms), 'room')} could not be fully worked out, so their ceilings may "
                f"be wrong: {listed([room.label for room in rooms])}. {cure}"
            )
            yield Check("geometry-unread", "doubt", message, room_ids(rooms))
        for what in self._steps:
            yield Check("geometry-unread", "doubt", f"The geometry failed in {what}, so that was left out. {cure}")
