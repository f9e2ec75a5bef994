"""Where each element stands, as a 4 by 4 matrix in the file's length unit."""

import numpy as np
import shapely

from bim_bspo.errors import InputError
from bim_bspo.support.arrays import Floats

from ..entity import Entity, optional
from .curves import axis_points
from .frames import IDENTITY, UnsupportedError, axes_matrix

DEEPEST = 200


class Placements:
    """Remembers the placements it has resolved, since thousands of elements share a storey's."""

    def __init__(self) -> None:
        self._known: dict[int, Floats] = {}

    def matrix(self, placement: Entity | None, depth: int = 0) -> Floats:
        if placement is None:
            return IDENTITY
        if (number := placement.id()) not in self._known:
            if depth > DEEPEST:  # the kernel would crash on it
                raise InputError(f"the placement #{number} is relative to itself. Export the model again.")
            base, relative = _base_and_relative(placement)
            self._known[number] = self.matrix(base, depth + 1) @ relative
        return self._known[number]


def is_on_a_grid(placement: Entity | None) -> bool:
    while placement is not None and placement.is_a("IfcLocalPlacement"):
        placement = placement.PlacementRelTo
    return placement is not None and bool(placement.is_a("IfcGridPlacement"))


def _base_and_relative(placement: Entity) -> tuple[Entity | None, Floats]:
    if placement.is_a("IfcLocalPlacement"):
        return placement.get_argument("PlacementRelTo"), axes_matrix(placement.get_argument("RelativePlacement"))
    if placement.is_a("IfcGridPlacement"):
        axis = placement.PlacementLocation.IntersectingAxes[0]
        grids = (*axis.PartOfU, *axis.PartOfV, *axis.PartOfW)
        return grids[0].ObjectPlacement if grids else optional(placement, "PlacementRelTo"), _in_grid(placement)
    if optional(placement, "CartesianPosition"):  # the plain form of a placement along an alignment
        return placement.PlacementRelTo, axes_matrix(placement.CartesianPosition)
    raise UnsupportedError(placement.is_a())


def _in_grid(placement: Entity) -> Floats:
    """Its x axis points where the placement says, or else along the first of the two grid lines."""
    origin, ahead = _crossing(placement.PlacementLocation)
    if (towards := placement.PlacementRefDirection) is not None:
        is_direction = towards.is_a("IfcDirection")
        ahead = np.array(towards.DirectionRatios[:2]) if is_direction else (_crossing(towards)[0] - origin)[:2]
    x, y = (float(part) / float(np.hypot(*ahead)) for part in ahead)
    return np.array([[x, -y, 0, origin[0]], [y, x, 0, origin[1]], [0, 0, 1, origin[2]], [0, 0, 0, 1]])


def _crossing(intersection: Entity) -> tuple[Floats, Floats]:
    """Where two axes meet, each moved to its left by its offset, and the first one's direction there."""
    *offsets, height = (*intersection.OffsetDistances, 0.0)[:3]
    drawn = [
        shapely.LineString(np.array(axis_points(axis.AxisCurve))[:: 1 if axis.SameSense else -1, :2])
        for axis in intersection.IntersectingAxes
    ]
    reach = 1000 * max(drawn[0].hausdorff_distance(drawn[1]), *(line.length for line in drawn))
    first, second = (_prolonged(line, reach).offset_curve(offset) for line, offset in zip(drawn, offsets, strict=True))
    # A straight axis meets a circle twice, and is drawn on the side that is meant.
    point = min(shapely.get_parts(first & second), key=lambda each: shapely.distance(each, drawn).sum())
    around = shapely.line_interpolate_point(
        first, np.maximum(first.project(point) + np.array([-1, 1]) * 1e-8 * reach, 0)
    )
    return np.array([point.x, point.y, height]), np.diff(shapely.get_coordinates(around), axis=0)[0]


def _prolonged(line: shapely.LineString, by: float) -> shapely.LineString:
    if line.is_closed:
        return line
    points = shapely.get_coordinates(line)
    outwards = points[[0, -1]] - points[[1, -2]]
    points[[0, -1]] += by * outwards / np.hypot(*outwards.T)[:, None]
    return shapely.LineString(points)
