"""What `revit_calls` reports of a model. A `key` is text by which it finds the thing again."""

from __future__ import unicode_literals

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from .geometry import Vector

CEILING, FLOOR, ROOF, WALL = "ceiling", "floor", "roof", "wall"
FACE, NOTHING = "face", "nothing"


class Model(object):
    """The open model, whose key is empty, or one instance of a link."""

    def __init__(self, key, name, is_loaded, rooms, spaces, origin, axes):
        # type: (str, str, bool, int, int, Vector, Sequence[Vector]) -> None
        self.key, self.name, self.is_loaded = key, name, is_loaded
        self.rooms, self.spaces = rooms, spaces
        self.origin, self.axes = origin, axes


class FamilyType(object):
    """It `needs` NOTHING, any FACE, or a CEILING, FLOOR, ROOF or WALL of the open model."""

    def __init__(self, key, name, needs):
        # type: (str, str, str) -> None
        self.key, self.name, self.needs = key, name, needs


class Face(object):
    """A face that a ray met. `host` names its element, as an instance's does."""

    def __init__(self, key, host, kind, point, is_linked, is_demolished):
        # type: (str, str, str | None, Vector, bool, bool) -> None
        self.key, self.host, self.kind, self.point = key, host, kind, point
        self.is_linked, self.is_demolished = is_linked, is_demolished


class Instance(object):
    """A family that bears our mark. `texts` are those of its parameters that we may write, by name."""

    def __init__(self, key, mark, family, point, facing, host, level, texts, is_pinned, is_grouped):
        # type: (str, str, FamilyType, Vector, Vector, str, str, dict[str, str], bool, bool) -> None
        self.key, self.mark, self.family = key, mark, family
        self.point, self.facing, self.host, self.level = point, facing, host, level
        self.texts, self.is_pinned, self.is_grouped = texts, is_pinned, is_grouped
