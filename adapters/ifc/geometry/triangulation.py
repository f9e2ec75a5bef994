"""Plane faces, with or without holes, as triangles."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

import numpy as np
import shapely

from bim_bspo.support.arrays import Floats, Ints, starts

Loop = Sequence[tuple[float, ...]]


def area_vectors(triangles: Floats) -> Floats:
    """Each triangle's normal, as long as the triangle is large."""
    first, second = triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]
    return (first[:, [1, 2, 0]] * second[:, [2, 0, 1]] - first[:, [2, 0, 1]] * second[:, [1, 2, 0]]) / 2


@cache
def fan(size: int) -> Ints:
    return np.array([(0, place, place + 1) for place in range(1, size - 1)], dtype=np.int64).reshape(-1, 3)


def fans(points_in_loop: Ints) -> Ints:
    """A fan for each of some loops that lie end to end. It spills over a loop that is not convex."""
    first = starts(points_in_loop)[:-1].repeat(points_in_loop)
    last = np.flatnonzero(np.arange(len(first)) >= first + 2)
    return np.column_stack([first[last], last - 1, last])


def bulk_triangles(points: Floats, points_in_loop: Ints, loops_in_face: Ints) -> Floats:
    """From every face's loops end to end. Triangles and convex quadrilaterals, which are most, are done at once."""
    first_point, first_loop = starts(points_in_loop), starts(loops_in_face)
    corners = np.where(loops_in_face == 1, points_in_loop[first_loop[:-1]], 0)
    first = first_point[first_loop[:-1]]
    is_plain = corners == 3
    found = [points[first[is_plain, None] + np.arange(3)]]
    if (is_quad := corners == 4).any():
        halves = points[first[is_quad, None, None] + fan(4)]
        sides = halves[:, :, 1:] - halves[:, :, :1]
        normals = np.cross(sides[:, :, 0], sides[:, :, 1])
        is_plain[is_quad] = (normals[:, 0] * normals[:, 1]).sum(axis=1) >= 0
        found.append(halves[is_plain[is_quad]].reshape(-1, 3, 3))
    others = [
        [
            list(map(tuple, points[first_point[loop] : first_point[loop + 1]].tolist()))
            for loop in range(*first_loop[face : face + 2])
        ]
        for face in np.flatnonzero(~is_plain)
    ]
    return np.concatenate([*found, face_triangles(others)] if others else found)


def face_triangles(faces: Iterable[Sequence[Loop]]) -> Floats:
    points: list[tuple[float, ...]] = []
    indices = [fan(0)]
    for face in faces:
        loops = [loop for loop in map(without_repeats, face) if len(loop) > 2]
        if len(loops) > 1:  # the outer bound need not come first
            loops.sort(key=lambda loop: -sum(part**2 for part in loop_normal(loop)))
        if loops:
            indices.append(triangulation(loops) + len(points))
            points += [point for loop in loops for point in loop]
    return np.asarray(np.array(points, dtype=float).reshape(-1, 3)[np.concatenate(indices)])


def without_repeats(loop: Loop) -> list[tuple[float, ...]]:
    return [point for place, point in enumerate(loop) if point != loop[place - 1]]


def loop_normal(loop: Loop) -> tuple[float, float, float]:
    """Newell's: twice the loop's area, as a vector."""
    x = y = z = 0.0
    ax, ay, az = loop[-1]
    for bx, by, bz in loop:
        x, y, z = x + (ay - by) * (az + bz), y + (az - bz) * (ax + bx), z + (ax - bx) * (ay + by)
        ax, ay, az = bx, by, bz
    return x, y, z


def triangulation(loops: Sequence[Loop]) -> Ints:
    """Indices into the loops' points, wound as the first loop is."""
    if len(loops) == 1 and len(loops[0]) == 3:
        return fan(3)
    normal = loop_normal(loops[0])
    axis = max(range(3), key=lambda index: abs(normal[index]))
    u, v = (axis + 1) % 3, (axis + 2) % 3
    if normal[axis] < 0:
        u, v = v, u
    flat = [[(point[u], point[v]) for point in loop] for loop in loops]
    if len(flat) == 1 and _is_convex(flat[0]):
        return fan(len(flat[0]))
    rings: Any = [shapely.linearrings(np.array(loop)) for loop in flat]  # far quicker than Polygon
    polygon: Any = shapely.polygons(rings[0], rings[1:] or None)
    if not shapely.is_valid(polygon):  # mostly a hole that touches the rim. A true crossing fails at the index below.
        polygon = shapely.make_valid(polygon, method="structure", keep_collapsed=False)
    index = {point: place for place, point in enumerate(point for loop in flat for point in loop)}
    pieces = shapely.orient_polygons(shapely.constrained_delaunay_triangles(polygon))
    corners = shapely.get_coordinates(pieces).reshape(-1, 4, 2)[:, :3].reshape(-1, 2)
    return np.array([index[x, y] for x, y in corners.tolist()], dtype=np.int64).reshape(-1, 3)


def _is_convex(loop: Sequence[tuple[float, float]]) -> bool:
    (ax, ay), (bx, by) = loop[-2], loop[-1]
    for cx, cy in loop:
        if (bx - ax) * (cy - by) - (by - ay) * (cx - bx) < -1e-12:
            return False
        ax, ay, bx, by = bx, by, cx, cy
    return True
