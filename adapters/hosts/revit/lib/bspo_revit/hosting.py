"""Finding the ceiling or wall of a station, and putting a family there."""

from __future__ import unicode_literals

import math

from .elements import CEILING, FACE, FLOOR, NOTHING, ROOF, WALL
from .endings import Refusal
from .geometry import (
    EAST,
    FOOT_M,
    ORIGIN,
    UP,
    across,
    cross,
    dot,
    is_same_place,
    is_same_way,
    length,
    minus,
    plus,
    times,
)

MYPY = False
if MYPY:
    from .elements import Face, FamilyType
    from .geometry import Vector
    from .mark import Placed
    from .revit_calls import Revit
    from .stations import Station

HOST_KINDS = {CEILING: (CEILING, FLOOR, ROOF), WALL: (WALL,)}
"""By the station's mount."""

REACH_FT = 0.3 / FOOT_M
"""How far a host may be from its station, and a level above the room's floor."""

DEEPEST_POINT_FT = 0.6 / FOOT_M
"""A hosted family's own point may lie this far from the face: on a wall's centre line, for one."""


def suits(family, mount):
    # type: (FamilyType, str) -> bool
    return family.needs in (NOTHING, FACE) or family.needs in HOST_KINDS[mount]


class Seat(object):
    """Where a family goes for a station. `face` is None if it needs none, or if none was found."""

    def __init__(self, revit, station, family):
        # type: (Revit, Station, FamilyType) -> None
        self._revit, self.station, self.family = revit, station, family
        self.face = None if family.needs == NOTHING else self._host_face()
        levels = sorted(revit.levels().items(), key=lambda level: (level[1], level[0]))
        below = [key for key, elevation in levels if elevation <= station.floor_ft + REACH_FT]
        self.level = below[-1] if below else levels[0][0]

    @property
    def lacks_host(self):
        # type: () -> bool
        return self.face is None and self.family.needs != NOTHING

    def _host_face(self):
        # type: () -> Face | None
        """The first that is seen from the room. The plan's `host_element` is no help: the export changes some ids."""
        station, needs = self.station, self.family.needs
        start = plus(station.point, times(station.facing, REACH_FT))
        faces = [
            face
            for face in self._revit.faces_along(start, times(station.facing, -1))
            if face.kind in HOST_KINDS[station.mount] and not face.is_demolished
            if length(minus(face.point, station.point)) <= REACH_FT
            if needs == FACE or (face.kind == needs and not face.is_linked)
        ]
        return min(faces, key=lambda face: length(minus(face.point, start))) if faces else None

    def can_take(self, placed):
        # type: (Placed) -> bool
        """By a move, which keeps its tags and circuits. Revit moves no family to another host or level."""
        instance = placed.instance
        if instance.family.key != self.family.key or placed.mount != self.station.mount:
            return False
        if self.face is None:
            return instance.level == self.level
        is_same_side = self.station.mount != WALL or is_same_way(instance.facing, self.station.facing)
        return instance.host == self.face.host and is_same_side

    def create(self):
        # type: () -> str
        """A new family, which is yet to be settled."""
        if self.face is None:
            return self._revit.place_free(self.family.key, self.station.point, self.level)
        if self.family.needs != FACE:
            return self._revit.place_in_host(self.family.key, self.face, self.level)
        sideways = cross(UP, self.station.facing) if self.station.mount == WALL else EAST  # so that it stands upright
        return self._revit.place_on_face(self.family.key, self.face, sideways, self.level)

    def settle(self, key):
        # type: (str) -> Vector
        """Turn and move it until it is right, and return its own point. Revit can lose the height on placing."""
        if self.station.mount == WALL:
            self._face_the_room(key)
        if not is_same_place(self._error(key), ORIGIN):
            self._revit.move(key, self._error(key))
        if not is_same_place(self._error(key), ORIGIN):
            raise self._refusal("{:.2f} m from its place".format(length(self._error(key)) * FOOT_M))
        return self._revit.instance(key).point

    def _face_the_room(self, key):
        # type: (str) -> None
        now, wanted = self._revit.instance(key).facing, self.station.facing
        if self.face is None and not is_same_way(now, wanted):
            self._revit.turn(key, math.atan2(cross(now, wanted)[2], dot(now, wanted)))
        elif self.family.needs == WALL and dot(now, wanted) < 0:
            self._revit.flip(key)
        if dot(self._revit.instance(key).facing, wanted) <= 0:
            raise self._refusal("facing away from its room")

    def _error(self, key):
        # type: (str) -> Vector
        error = minus(self.face.point if self.face else self.station.point, self._revit.instance(key).point)
        if self.face and abs(dot(error, self.station.facing)) < DEEPEST_POINT_FT:
            sideways = across(error, self.station.facing)
            # Along a sloping ceiling, only a move that rises with it stays on it.
            return error if self.family.needs == FACE and not is_same_place(sideways, ORIGIN) else sideways
        return error

    def _refusal(self, fault):
        # type: (str) -> Refusal
        cause = "Revit left {} {}.".format(self.station.id, fault)
        return Refusal(cause, "Remove any lock that holds it, or use another family than {}.".format(self.family.name))
