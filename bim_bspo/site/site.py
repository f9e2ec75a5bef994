"""The building as a plan sees it. All of its geometry is in the local frame of `model.frame`."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from ..model.building import Building, Point, Room, Sheet, SkippedSpace, Slab, Surface, Wall
from ..model.checks import Check
from ..model.frame import local_point, world_point
from ..model.geometry import Stack, main_direction
from ..model.ids import SAME_PLACE_M
from ..support.arrays import Floats, Ints
from ..support.naming import has_word
from ..tables.room_uses import CIRCULATION_WORDS
from .account import FloorRow
from .levels import Level, count_floors_between, floor_stack
from .wall_faces import ON_A_WALL_M, WallFace, WallStrip, face_behind


@dataclass(frozen=True, eq=False)
class SiteRoom:
    """A room that is served, with its real ceiling and the parts of that on which a station may hang."""

    room: Room
    level: int
    ceiling: tuple[Surface, ...]
    permitted: tuple[Surface, ...]
    no_mount_reason: str | None
    """None if it can hold a station, on its ceiling or on a wall. A stair may have a place for one as a last resort."""
    wall_strips: tuple[WallStrip, ...] = ()

    @property
    def has_place(self) -> bool:
        return bool(self.permitted or self.wall_strips)

    @cached_property
    def is_circulation(self) -> bool:
        return has_word(CIRCULATION_WORDS, self.room.label)

    @cached_property
    def direction_rad(self) -> float:
        return main_direction(self.room.footprint)

    @cached_property
    def ceiling_sheet(self) -> Sheet:
        return Sheet(self.ceiling)

    def ceiling_at(self, x: float, y: float) -> Surface | None:
        return self.ceiling[self.ceiling_sheet.nearest(np.array([[x, y]]))[0]] if self.ceiling else None

    def permits(self, point: Point) -> bool:
        return any(_holds(patch, point) for patch in self.permitted) or self.strip_at(point) is not None

    def strip_at(self, point: Point) -> WallStrip | None:
        return next((strip for strip in self.wall_strips if _holds(strip.surface, point)), None)


def _holds(surface: Surface, point: Point) -> bool:
    is_level_with = abs(surface.height_at(point[:2]) - point[2]) < SAME_PLACE_M
    return bool(is_level_with and surface.footprint.distance(shapely.Point(point[:2])) < 0.001)


@dataclass(frozen=True, eq=False)
class Site:
    building: Building
    levels: tuple[Level, ...]
    rooms: tuple[SiteRoom, ...]
    skipped: tuple[SkippedSpace, ...]
    slabs: tuple[Slab, ...]
    """The model's, and those assumed where it has none."""
    earth: tuple[Wall, ...]
    """The ground round each basement, as walls."""
    checks: tuple[Check, ...]
    """The gravest first."""
    warnings: tuple[str, ...]
    """What is no fault of the model, such as a setting that matches nothing."""
    floor_account: tuple[FloorRow, ...] = ()
    """What became of each storey's floor, from the lowest up."""
    excluded: tuple[Room, ...] = ()
    """The rooms that `exclude_rooms` names, derived ones too."""

    @cached_property
    def floors_between(self) -> Ints:
        return count_floors_between(self.levels)

    @cached_property
    def _stack(self) -> Stack:
        return floor_stack([each.room for each in self.rooms])

    @cached_property
    def _walls(self) -> Stack:
        return Stack.of_walls(self.building.walls)

    def in_world(self, point: Sequence[float] | Floats) -> Point:
        return world_point(point, self.building.origin_m)

    def from_world(self, point: Point) -> Point:
        return local_point(point, self.building.origin_m)

    def locate(self, point: Point) -> tuple[SiteRoom | None, int]:
        """The room that holds the point, if one does, and its level. A device in a wall counts as inside."""
        spot = shapely.Point(point[:2])
        level = max((index for index, each in enumerate(self.levels) if each.elevation_m < point[2] - 0.1), default=0)
        below = [self.rooms[index] for index in self._stack.near(spot, -1e12, point[2] - 0.05, within_m=0.3)]
        holding = [
            each
            for each in below
            if each.room.floor_m > self.levels[level].elevation_m - 1.8
            or point[2] < max((patch.height_range[1] for patch in each.ceiling), default=each.room.top_m) + 0.3
        ]
        if not holding:
            return None, level
        # A space drawn over a hall's void shares the hall's ceiling, but a station there belongs to the hall.
        holding = [each for each in holding if each.permits(point)] or holding
        host = max(holding, key=lambda each: (round(each.room.floor_m), -each.room.footprint.distance(spot)))
        return host, host.level

    def mount_at(self, position: Point) -> "Mount":
        """Of a station that is at this point already, wherever the settings would let one hang."""
        host, level = self.locate(position)
        return Mount(position, level, host).on(self._face_at(position, host))

    def _face_at(self, point: Point, host: SiteRoom | None) -> WallFace | None:
        """The wall on which a station at this point sits. One that touches its ceiling hangs from that."""
        x, y, z = point
        if host and (strip := host.strip_at(point)):
            return strip.face
        if not len(near := self._walls.near(shapely.Point(x, y), z, z, ON_A_WALL_M)):
            return None
        if host and (patch := host.ceiling_at(x, y)) and z > patch.height_at((x, y)) - 0.05:
            return None
        return face_behind(point, [self.building.walls[index] for index in near])


class Mount(NamedTuple):
    """A point where a station hangs, or might."""

    position: Point
    level: int
    host: SiteRoom | None
    """None for a pinned station that is in no room."""
    facing_rad: float | None = None
    """Of a station on a wall: the way into the room, anticlockwise from the x axis."""
    wall_id: str | None = None

    def on(self, face: WallFace | None) -> "Mount":
        return self._replace(facing_rad=face.facing_rad, wall_id=face.wall_id) if face else self

    @property
    def kind(self) -> str:
        return "ceiling" if self.facing_rad is None else "wall"

    @property
    def is_permitted(self) -> bool:
        return self.host is not None and self.host.permits(self.position)
