"""Triangles straight from extrusions and faceted solids, which are most of a model and need no kernel.

Anything curved or cut raises `UnsupportedError`. Triangles are rows of three points, wound outwards.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

import numpy as np
import shapely

from bim_bspo.arrays import Floats, Ints

from .model import Entity
from .placements import UnsupportedError, axes_matrix, operator_matrix, transformed

Loop = Sequence[tuple[float, ...]]


class DirectReader:
    def __init__(self) -> None:
        self._maps: dict[int, Floats] = {}

    def triangles(self, items: Iterable[Entity]) -> Floats:
        return np.concatenate([self._item(item) for item in items])

    def _item(self, item: Entity) -> Floats:
        match item.is_a():
            case "IfcExtrudedAreaSolid":
                return _extrusion(item)
            case "IfcMappedItem":
                return placed(self._mapped(item.MappingSource), operator_matrix(item.MappingTarget))
            case "IfcFacetedBrep":
                return _shells([item.Outer])
            case "IfcFaceBasedSurfaceModel":
                return _shells(item.FbsmFaces)
            case "IfcShellBasedSurfaceModel":
                return _shells(item.SbsmBoundary)
            case "IfcTriangulatedFaceSet":
                return np.array(_indexed_points(item), dtype=float)[np.array(item.CoordIndex) - 1]
            case "IfcPolygonalFaceSet":
                return _polygonal_faces(item)
        raise UnsupportedError(item.is_a())

    def _mapped(self, source: Entity) -> Floats:
        if source.id() not in self._maps:
            triangles = self.triangles(source.MappedRepresentation.Items)
            self._maps[source.id()] = placed(triangles, axes_matrix(source.MappingOrigin))
        return self._maps[source.id()]


def placed(triangles: Floats, matrix: Floats) -> Floats:
    moved = transformed(triangles, matrix)
    return moved[:, ::-1] if np.linalg.det(matrix) < 0 else moved


def curve_points(curve: Entity) -> list[tuple[float, ...]]:
    match curve.is_a():
        case "IfcPolyline":
            return [point.Coordinates for point in curve.Points]
        case "IfcIndexedPolyCurve":
            points, segments = curve.Points.CoordList, curve.Segments
            if not segments:
                return list(points)
            if all(segment.is_a("IfcLineIndex") for segment in segments):
                return [points[index - 1] for segment in segments for index in segment[0]]
        case "IfcCompositeCurve":
            return [point for each in curve.Segments for point in curve_points(each.ParentCurve)[:: 1 if each.SameSense else -1]]
    raise UnsupportedError(curve.is_a())


def _extrusion(solid: Entity) -> Floats:
    profile = solid.SweptArea
    if profile.is_a() == "IfcRectangleProfileDef":
        half = np.array([profile.XDim, profile.YDim, 0]) / 2
        outline = transformed(half * [(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)], axes_matrix(profile.Position))
        loops: list[Any] = [outline]
        cap = _fan(4)
    elif profile.is_a("IfcArbitraryClosedProfileDef"):
        curves = [profile.OuterCurve, *(getattr(profile, "InnerCurves", None) or ())]
        loops = [_without_repeats([(*point[:2], 0.0) for point in curve_points(curve)]) for curve in curves]
        loops = [loop if (_normal(loop)[2] > 0) == (place == 0) else loop[::-1] for place, loop in enumerate(loops)]
        cap = _triangulation(loops)
    else:
        raise UnsupportedError(profile.is_a())
    base = np.concatenate(loops)
    direction = np.array(solid.ExtrudedDirection.DirectionRatios, dtype=float)
    sweep = direction * solid.Depth / np.sqrt(direction @ direction)
    sides = _sides(tuple(len(loop) for loop in loops))
    triangles = np.concatenate([base, base + sweep])[np.concatenate([cap[:, ::-1], cap + len(base), sides])]
    return transformed(triangles if sweep[2] > 0 else triangles[:, ::-1], axes_matrix(solid.Position))


@cache
def _sides(loop_sizes: tuple[int, ...]) -> Ints:
    total = sum(loop_sizes)
    here = np.arange(total)
    following = np.concatenate([np.roll(loop, -1) for loop in np.split(here, np.cumsum(loop_sizes)[:-1])])
    return np.concatenate(
        [np.column_stack([here, following, following + total]), np.column_stack([here, following + total, here + total])]
    )


@cache
def _fan(size: int) -> Ints:
    return np.array([(0, place, place + 1) for place in range(1, size - 1)], dtype=np.int64).reshape(-1, 3)


def _shells(shells: Iterable[Entity]) -> Floats:
    faces = []
    for face in (face for shell in shells for face in shell.CfsFaces):
        bounds = [([point[0] for point in bound.Bound.Polygon], bound.Orientation) for bound in face.Bounds]
        faces.append([loop if is_forward else loop[::-1] for loop, is_forward in bounds])
    return _face_triangles(faces)


def _indexed_points(face_set: Entity) -> Loop:
    points = face_set.Coordinates.CoordList
    return [points[index - 1] for index in face_set.PnIndex] if face_set.PnIndex else list(points)


def _polygonal_faces(face_set: Entity) -> Floats:
    points = _indexed_points(face_set)
    faces = []
    for face in face_set.Faces:
        holes = face.InnerCoordIndices if face.is_a("IfcIndexedPolygonalFaceWithVoids") else ()
        faces.append([[points[index - 1] for index in loop] for loop in (face.CoordIndex, *holes)])
    return _face_triangles(faces)


def _face_triangles(faces: Iterable[Sequence[Loop]]) -> Floats:
    points: list[tuple[float, ...]] = []
    indices = []
    for face in faces:
        loops = [loop for loop in map(_without_repeats, face) if len(loop) > 2]
        if len(loops) > 1:  # the outer bound need not come first
            loops.sort(key=lambda loop: -sum(part**2 for part in _normal(loop)))
        if loops:
            indices.append(_triangulation(loops) + len(points))
            points += [point for loop in loops for point in loop]
    return np.array(points, dtype=float)[np.concatenate(indices)]


def _without_repeats(loop: Loop) -> Loop:
    return [point for place, point in enumerate(loop) if point != loop[place - 1]]


def _normal(loop: Loop) -> tuple[float, float, float]:
    """Newell's: twice the loop's area, as a vector."""
    x = y = z = 0.0
    ax, ay, az = loop[-1]
    for bx, by, bz in loop:
        x, y, z = x + (ay - by) * (az + bz), y + (az - bz) * (ax + bx), z + (ax - bx) * (ay + by)
        ax, ay, az = bx, by, bz
    return x, y, z


def _triangulation(loops: Sequence[Loop]) -> Ints:
    """Indices into the loops' points, wound as the first loop is."""
    if len(loops) == 1 and len(loops[0]) == 3:
        return _fan(3)
    normal = _normal(loops[0])
    axis = max(range(3), key=lambda index: abs(normal[index]))
    u, v = (axis + 1) % 3, (axis + 2) % 3
    if normal[axis] < 0:
        u, v = v, u
    flat = [[(point[u], point[v]) for point in loop] for loop in loops]
    if len(flat) == 1 and _is_convex(flat[0]):
        return _fan(len(flat[0]))
    polygon = shapely.Polygon(flat[0], flat[1:])
    if not polygon.is_valid:
        raise UnsupportedError("a face that crosses itself")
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
