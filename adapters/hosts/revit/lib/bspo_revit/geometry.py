"""Vectors and frames."""

from __future__ import division

import math

MYPY = False
if MYPY:
    from collections.abc import Sequence

    Vector = Sequence[float]

FOOT_M = 0.3048
SAME_PLACE_FT = 0.01 / FOOT_M
ORIGIN, EAST, NORTH, UP = (0.0, 0.0, 0.0), (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)


def plus(first, second):
    # type: (Vector, Vector) -> Vector
    return [a + b for a, b in zip(first, second)]


def minus(first, second):
    # type: (Vector, Vector) -> Vector
    return [a - b for a, b in zip(first, second)]


def times(vector, factor):
    # type: (Vector, float) -> Vector
    return [each * factor for each in vector]


def dot(first, second):
    # type: (Vector, Vector) -> float
    return sum(a * b for a, b in zip(first, second))


def cross(a, b):
    # type: (Vector, Vector) -> Vector
    return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]


def length(vector):
    # type: (Vector) -> float
    return math.sqrt(dot(vector, vector))


def unit(vector):
    # type: (Vector) -> Vector
    return times(vector, 1 / length(vector))


def across(vector, direction):
    # type: (Vector, Vector) -> Vector
    """What is left of `vector` without its part along a unit direction."""
    return minus(vector, times(direction, dot(vector, direction)))


def is_same_place(first, second):
    # type: (Vector, Vector) -> bool
    return length(minus(first, second)) < SAME_PLACE_FT


def is_same_way(first, second):
    # type: (Vector, Vector) -> bool
    return dot(first, second) > math.cos(math.radians(1))


class Frame(object):
    """Where one set of axes lies in another. Its points are feet, as Revit's are, and the outer ones metres."""

    def __init__(self, origin_m, axes):
        # type: (Vector, Sequence[Vector]) -> None
        self.origin_m, self.axes = origin_m, axes

    def outer_point_m(self, point):
        # type: (Vector) -> Vector
        return plus(self.origin_m, times(self.outer_direction(point), FOOT_M))

    def outer_direction(self, direction):
        # type: (Vector) -> Vector
        return [dot(row, direction) for row in zip(*self.axes)]

    def inner_point(self, point_m):
        # type: (Vector) -> Vector
        return times(self.inner_direction(minus(point_m, self.origin_m)), 1 / FOOT_M)

    def inner_direction(self, direction):
        # type: (Vector) -> Vector
        return [dot(axis, direction) for axis in self.axes]

    def holding(self, origin, axes):
        # type: (Vector, Sequence[Vector]) -> Frame
        """The frame that has this origin and these axes within this one."""
        return Frame(self.outer_point_m(origin), [self.outer_direction(axis) for axis in axes])
