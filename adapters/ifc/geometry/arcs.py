"""Arcs of circles as chains of points."""

import math
from typing import NamedTuple

import numpy as np

from ..entity import Entity
from .frames import UnsupportedError, axes_matrix, transformed

SAG_M = 0.001
"""How far a chord may lie from its arc."""

WIDEST_STEP_RAD = math.pi / 6
MOST_STEPS = 360

Points = list[tuple[float, ...]]


class Units(NamedTuple):
    metres_per_length: float
    radians_per_angle: float


def circle_points(circle: Entity, units: Units) -> Points:
    return _on_circle(circle, 0.0, math.tau, units)


def trimmed_circle_points(curve: Entity, units: Units) -> Points:
    circle = curve.BasisCurve
    start_rad, end_rad = (_angle_rad(circle, trim, units) for trim in (curve.Trim1, curve.Trim2))
    return _on_circle(circle, start_rad, _turn_rad(start_rad, end_rad, curve.SenseAgreement), units)


def arc_through(start: tuple[float, ...], middle: tuple[float, ...], end: tuple[float, ...], units: Units) -> Points:
    """In the plane of x and y."""
    first, second, third = (complex(*point[:2]) for point in (start, middle, end))
    ratio = (third - first) / (second - first)
    if abs(ratio.imag) < 1e-9:  # in one line
        return [start[:2], end[:2]]
    centre = first + (second - first) * (ratio - abs(ratio) ** 2) / (2j * ratio.imag)
    start_rad, end_rad = np.angle([first - centre, third - centre]).tolist()
    radius = abs(first - centre)
    angles_rad = _angles_rad(start_rad, _turn_rad(start_rad, end_rad, ratio.imag > 0), radius, units)
    between = centre + radius * np.exp(1j * angles_rad[1:-1])
    return [start[:2], *zip(between.real.tolist(), between.imag.tolist(), strict=True), end[:2]]


def _angle_rad(circle: Entity, trim: tuple[Entity, ...], units: Units) -> float:
    """A trim is a point, an angle, or both. The point is surer, since files misstate their unit of angle."""
    for point in (each for each in trim if each.is_a("IfcCartesianPoint")):
        frame = axes_matrix(circle.Position)
        x, y = ((*point.Coordinates, 0.0)[:3] - frame[:3, 3]) @ frame[:3, :2]
        return math.atan2(y, x)
    return float(trim[0].wrappedValue * units.radians_per_angle)


def _turn_rad(start_rad: float, end_rad: float, is_anticlockwise: bool) -> float:
    turn_rad = (end_rad - start_rad) % math.tau
    if min(turn_rad, math.tau - turn_rad) < 1e-6:
        raise UnsupportedError("an arc that may be a whole circle, or nothing")
    return turn_rad if is_anticlockwise else turn_rad - math.tau


def _on_circle(circle: Entity, start_rad: float, turn_rad: float, units: Units) -> Points:
    angles_rad = _angles_rad(start_rad, turn_rad, radius := circle.Radius, units)
    own = radius * np.column_stack([np.cos(angles_rad), np.sin(angles_rad), np.zeros_like(angles_rad)])
    return list(map(tuple, transformed(own, axes_matrix(circle.Position))[:, :2].tolist()))


def _angles_rad(start_rad: float, turn_rad: float, radius: float, units: Units) -> np.ndarray:
    step_rad = min(math.sqrt(8 * SAG_M / (radius * units.metres_per_length)), WIDEST_STEP_RAD)
    steps = max(2, math.ceil(abs(turn_rad) / step_rad - 1e-6))
    if steps > MOST_STEPS:
        raise UnsupportedError("a longer arc than the short cut is good for")
    return start_rad + turn_rad / steps * np.arange(steps + 1)
