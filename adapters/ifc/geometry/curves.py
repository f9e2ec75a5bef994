"""Curves as lists of points."""

import math

import numpy as np

from ..entity import Entity
from .arcs import Points, Units, arc_through, circle_points, trimmed_circle_points
from .frames import UnsupportedError, axes_matrix, transformed
from .triangulation import without_repeats

WIDEST_JOINT_M = 0.001


def curve_points(curve: Entity, units: Units | None = None) -> Points:
    """Without the file's units, an arc is unsupported."""
    match curve.is_a():
        case "IfcPolyline":
            return [point.get_argument("Coordinates") for point in curve.get_argument("Points")]
        case "IfcIndexedPolyCurve":
            return _indexed_points(curve, units)
        case "IfcCompositeCurve":
            return [point for piece in _pieces(curve, units) for point in piece]
        case "IfcTrimmedCurve" if curve.BasisCurve.is_a("IfcLine"):
            return [_on_line(curve.BasisCurve, trim) for trim in (curve.Trim1, curve.Trim2)]
        case "IfcTrimmedCurve" if units and curve.BasisCurve.is_a("IfcCircle"):
            return trimmed_circle_points(curve, units)
        case "IfcCircle" if units:
            return circle_points(curve, units)
    raise UnsupportedError(curve.is_a())


def loop_points(curve: Entity, units: Units) -> Points:
    """Of a profile's closed curve, each corner once. Arcs must meet their neighbours, which shows up a wrong unit."""
    kind = curve.is_a()
    pieces = _pieces(curve, units) if kind == "IfcCompositeCurve" else [curve_points(curve, units)]
    pieces = [[(*point[:2], 0.0) for point in piece] for piece in pieces]
    if kind in ("IfcPolyline", "IfcIndexedPolyCurve") or _are_polylines(curve):
        return without_repeats([point for piece in pieces for point in piece])
    gap = max(math.dist(pieces[place - 1][-1], piece[0]) for place, piece in enumerate(pieces))
    if gap * units.metres_per_length > WIDEST_JOINT_M:
        raise UnsupportedError("an outline whose pieces do not meet")
    return without_repeats([point for piece in pieces for point in piece[:-1]])


def _are_polylines(curve: Entity) -> bool:
    return curve.is_a("IfcCompositeCurve") and all(each.ParentCurve.is_a("IfcPolyline") for each in curve.Segments)


def _pieces(composite: Entity, units: Units | None) -> list[Points]:
    return [curve_points(each.ParentCurve, units)[:: 1 if each.SameSense else -1] for each in composite.Segments]


def _indexed_points(curve: Entity, units: Units | None) -> Points:
    points = curve.Points.CoordList
    found: Points = []
    for segment in curve.Segments or ():
        own = [points[index - 1] for index in segment[0]]
        if segment.is_a("IfcArcIndex"):
            if not units:
                raise UnsupportedError("an arc")
            own = arc_through(own[0], own[1], own[2], units)
        found += own
    return found or list(points)


def _on_line(line: Entity, trim: tuple[Entity, ...]) -> tuple[float, ...]:
    """A trim is a point, a multiple of the line's vector, or both."""
    for point in (each for each in trim if each.is_a("IfcCartesianPoint")):
        return tuple(point.Coordinates)
    direction = line.Dir.Orientation.DirectionRatios
    steps = trim[0].wrappedValue * line.Dir.Magnitude / (math.hypot(*direction) or math.inf)
    return tuple(start + steps * ratio for start, ratio in zip(line.Pnt.Coordinates, direction, strict=True))


def axis_points(curve: Entity) -> Points:
    """Of a grid's axis, which may also be an endless line or a circle. Only its course matters, not its ends."""
    if curve.is_a("IfcLine"):
        start = np.array(curve.Pnt.Coordinates)
        return [tuple(start), tuple(start + curve.Dir.Orientation.DirectionRatios)]
    if curve.is_a("IfcCircle"):
        angles = np.linspace(0, 2 * math.pi, 3601)
        circle = curve.Radius * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
        return list(map(tuple, transformed(circle, axes_matrix(curve.Position))))
    if curve.is_a("IfcTrimmedCurve"):
        ends = [each.Coordinates for each in (*curve.Trim1, *curve.Trim2) if each.is_a("IfcCartesianPoint")]
        if len(ends) == 2 and curve.BasisCurve.is_a("IfcLine"):
            return ends
        return axis_points(curve.BasisCurve)[:: 1 if curve.SenseAgreement else -1]
    return curve_points(curve)
