"""Points along the rooms' outlines, at which the checks ask whether a wall is there."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
import shapely

from ..model.building import Room
from ..model.geometry import Stack
from ..support.arrays import Floats, Ints, Mask, starts

STEP_M = 1.0
MOST_POINTS = 20_000
HEAD_M = (0.9, 1.7)
"""A wall counts if it stands anywhere between these heights above the floor."""

BESIDE_M = 0.35


class Outlines(NamedTuple):
    xy: Floats
    outwards: Floats
    length_m: Floats
    """Of the stretch that each point stands for."""
    floor_m: Floats
    room: Ints

    @classmethod
    def of(cls, rooms: Sequence[Room]) -> Self:
        shapes = shapely.orient_polygons(shapely.simplify([room.footprint for room in rooms], 0.05))
        parts, room_of_part = shapely.get_parts(shapes, return_index=True)
        points, part = shapely.get_coordinates(shapely.get_exterior_ring(parts), return_index=True)
        is_edge = np.diff(part) == 0
        start, along, room = points[:-1][is_edge], np.diff(points, axis=0)[is_edge], room_of_part[part[:-1][is_edge]]
        length_m = np.hypot(*along.T)
        count = np.ceil(length_m / max(STEP_M, length_m.sum() / MOST_POINTS) - 1e-3).astype(np.int64)
        edge = np.repeat(np.arange(len(count)), count)
        share = (np.arange(len(edge)) - starts(count)[edge] + 0.5) / count[edge]
        outwards = along[edge, ::-1] * (1, -1) / length_m[edge, None]
        floor_m = np.array([each.floor_m for each in rooms])[room[edge]]
        return cls(
            start[edge] + along[edge] * share[:, None], outwards, length_m[edge] / count[edge], floor_m, room[edge]
        )

    def only(self, kept: Mask | slice) -> Self:
        return type(self)(self.xy[kept], self.outwards[kept], self.length_m[kept], self.floor_m[kept], self.room[kept])

    def moved(self, offset_m: Floats) -> Self:
        return self._replace(xy=self.xy + offset_m[:2], floor_m=self.floor_m + offset_m[2])

    def meets(self, stack: Stack, shapes: np.ndarray, within_m: float = 0.0) -> Mask:
        """Whether the shape given for each point meets one of the stack's at head height."""
        found = stack.touching(shapes, self.floor_m + HEAD_M[0], self.floor_m + HEAD_M[1], within_m)[0]
        return np.bincount(found, minlength=len(self.xy)) > 0

    def is_beside(self, stack: Stack) -> Mask:
        return self.meets(stack, np.asarray(shapely.points(self.xy)), BESIDE_M)

    def beside(self, stack: Stack, heights_m: tuple[float, float]) -> tuple[Ints, Ints]:
        """Pairs of a point and one of the stack's shapes that is beside it, between these heights above its floor."""
        points = np.asarray(shapely.points(self.xy))
        return stack.touching(points, self.floor_m + heights_m[0], self.floor_m + heights_m[1], BESIDE_M)

    def is_under(self, stack: Stack, out_m: float) -> Mask:
        """Whether one of the stack's shapes lies over the point that is this far out of the room."""
        points = np.asarray(shapely.points(self.xy + self.outwards * out_m))
        found = stack.touching(points, self.floor_m + HEAD_M[1], self.floor_m + np.inf)[0]
        return np.bincount(found, minlength=len(self.xy)) > 0

    def looks_at(self, stack: Stack, from_m: float, to_m: float) -> Mask:
        """Whether a line straight out of the room meets one of the stack's shapes between these distances."""
        ends = np.stack([self.xy + self.outwards * distance_m for distance_m in (from_m, to_m)], axis=1)
        return self.meets(stack, np.asarray(shapely.linestrings(ends)))

    def share(self, marked: Mask) -> float:
        return float(self.length_m[marked].sum() / max(self.length_m.sum(), 1e-9))
