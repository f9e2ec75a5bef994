"""Upright boxes. Most walls, openings, rooms and ceilings are one, and its few numbers spare all work on triangles."""

import math
from typing import NamedTuple

from bim_bspo.support.arrays import Floats

TOLERANCE_M = 1e-7
LEAST_SIDE_M = 0.002

XY = tuple[float, float]


class Box(NamedTuple):
    corners: tuple[XY, XY, XY, XY]
    """In plan, in order round it. The first side is a long one."""
    length_m: float
    width_m: float
    bottom_m: float
    top_m: float

    def span_m(self, origin: XY, direction: XY) -> tuple[float, float]:
        """From where to where it lies, along a line in plan."""
        distances_m = [(x - origin[0]) * direction[0] + (y - origin[1]) * direction[1] for x, y in self.corners]
        return min(distances_m), max(distances_m)


def upright_box(triangles: Floats) -> Box | None:
    if len(triangles) != 12:
        return None
    corners = set(zip(*triangles.reshape(-1, 3).T.tolist(), strict=True))
    plan, heights_m = {corner[:2] for corner in corners}, sorted({corner[2] for corner in corners})
    if len(corners) != 8 or len(plan) != 4 or len(heights_m) != 2:
        return None
    first = min(plan)
    (_, _), (width_m, beside), (length_m, ahead), (diagonal_m, opposite) = sorted(
        (math.dist(first, corner), corner) for corner in plan
    )
    is_square = max(abs(math.dist(beside, ahead) - diagonal_m), abs(math.dist(ahead, opposite) - width_m)) < TOLERANCE_M
    is_square &= abs(math.dist(beside, opposite) - length_m) < TOLERANCE_M
    if not is_square or min(width_m, heights_m[1] - heights_m[0]) < LEAST_SIDE_M:
        return None
    return Box((first, ahead, opposite, beside), length_m, width_m, heights_m[0], heights_m[1])
