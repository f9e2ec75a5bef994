"""Curves as lists of points."""

import math

import numpy as np

from ..entity import Entity
from .frames import UnsupportedError, axes_matrix, transformed


def curve_points(curve: Entity) -> list[tuple[float, ...]]:
    match curve.is_a():
        case "IfcPolyline":
            return [point.get_argument("Coordinates") for point in curve.get_argument("Points")]
        case "IfcIndexedPolyCurve":
            points, segments = curve.Points.CoordList, curve.Segments
            if not segments:
                return list(points)
            if all(segment.is_a("IfcLineIndex") for segment in segments):
                return [points[index - 1] for segment in segments for index in segment[0]]
        case "IfcCompositeCurve":
            return [
                point
                for each in curve.Segments
                for point in curve_points(each.ParentCurve)[:: 1 if each.SameSense else -1]
            ]
    raise UnsupportedError(curve.is_a())


def axis_points(curve: Entity) -> list[tuple[float, ...]]:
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
