"""Triangles straight from extrusions and faceted solids, which are most of a model and need no kernel.

Anything else raises `UnsupportedError`. Triangles are rows of three points, wound outwards.
"""

from collections.abc import Iterable
from functools import cache
from typing import Any, Literal

import numpy as np

from bim_bspo.support.arrays import Floats, Ints

from ..entity import Entity
from .clipping import without_convex
from .placements import UnsupportedError, axes_matrix, operator_matrix, transformed
from .triangulation import Loop, face_triangles, fan, loop_normal, triangulation, without_repeats

_CIRCLE = np.array([(np.cos(angle), np.sin(angle), 0.0) for angle in np.arange(48) * np.pi / 24])

Leeway = Literal["open cuts", "extent"] | None
"""What the reader may leave out: the faces that half-spaces cut, or all but where the solid's corners are."""


class DirectReader:
    def __init__(self) -> None:
        self._maps: dict[tuple[int, Leeway], Floats] = {}

    def triangles(self, items: Iterable[Entity], leeway: Leeway = None) -> Floats:
        return np.concatenate([self._item(item, leeway) for item in items])

    def _item(self, item: Entity, leeway: Leeway) -> Floats:
        match item.is_a():
            case "IfcBooleanClippingResult" if leeway == "open cuts":
                return _trimmed(self._item(item.FirstOperand, leeway), item.SecondOperand)
            case "IfcAdvancedBrep" if leeway == "extent":
                corners = [
                    point.VertexGeometry.Coordinates
                    for point in item.file.traverse(item)
                    if point.is_a() == "IfcVertexPoint"
                ]
                return np.asarray(np.array(corners, dtype=float)[fan(len(corners))])
            case "IfcAdvancedBrep":
                return face_triangles(_plane_face(face) for face in item.Outer.CfsFaces)
            case "IfcExtrudedAreaSolid":
                return _extrusion(item)
            case "IfcMappedItem":
                return placed(self._mapped(item.MappingSource, leeway), operator_matrix(item.MappingTarget))
            case "IfcFacetedBrep":
                return _shells([item.Outer])
            case "IfcFaceBasedSurfaceModel":
                return _shells(item.FbsmFaces)
            case "IfcShellBasedSurfaceModel":
                return _shells(item.SbsmBoundary)
            case "IfcTriangulatedFaceSet":
                return np.asarray(np.array(_indexed_points(item), dtype=float)[np.array(item.CoordIndex) - 1])
            case "IfcPolygonalFaceSet":
                return _polygonal_faces(item)
        raise UnsupportedError(item.is_a())

    def _mapped(self, source: Entity, leeway: Leeway) -> Floats:
        key = (source.id(), leeway)
        if key not in self._maps:
            triangles = self.triangles(source.MappedRepresentation.Items, leeway)
            self._maps[key] = placed(triangles, axes_matrix(source.MappingOrigin))
        return self._maps[key]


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
            return [
                point
                for each in curve.Segments
                for point in curve_points(each.ParentCurve)[:: 1 if each.SameSense else -1]
            ]
    raise UnsupportedError(curve.is_a())


def _extrusion(solid: Entity) -> Floats:
    profile = solid.SweptArea
    if profile.is_a() == "IfcRectangleProfileDef":
        half = np.array([profile.XDim, profile.YDim, 0]) / 2
        outline = transformed(half * [(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)], axes_matrix(profile.Position))
        loops: list[Any] = [outline]
        cap = fan(4)
    elif profile.is_a() == "IfcCircleProfileDef":
        loops, cap = [transformed(profile.Radius * _CIRCLE, axes_matrix(profile.Position))], fan(len(_CIRCLE))
    elif profile.is_a("IfcArbitraryClosedProfileDef"):
        curves = [profile.OuterCurve, *(getattr(profile, "InnerCurves", None) or ())]
        loops = [without_repeats([(*point[:2], 0.0) for point in curve_points(curve)]) for curve in curves]
        loops = [loop if (loop_normal(loop)[2] > 0) == (place == 0) else loop[::-1] for place, loop in enumerate(loops)]
        cap = triangulation(loops)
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
        [
            np.column_stack([here, following, following + total]),
            np.column_stack([here, following + total, here + total]),
        ]
    )


def _shells(shells: Iterable[Entity]) -> Floats:
    faces = []
    for face in (face for shell in shells for face in shell.CfsFaces):
        bounds = [([point[0] for point in bound.Bound.Polygon], bound.Orientation) for bound in face.Bounds]
        faces.append([loop if is_forward else loop[::-1] for loop, is_forward in bounds])
    return face_triangles(faces)


def _indexed_points(face_set: Entity) -> Loop:
    points = face_set.Coordinates.CoordList
    return [points[index - 1] for index in face_set.PnIndex] if face_set.PnIndex else list(points)


def _polygonal_faces(face_set: Entity) -> Floats:
    points = _indexed_points(face_set)
    faces = []
    for face in face_set.Faces:
        holes = face.InnerCoordIndices if face.is_a("IfcIndexedPolygonalFaceWithVoids") else ()
        faces.append([[points[index - 1] for index in loop] for loop in (face.CoordIndex, *holes)])
    return face_triangles(faces)


def _plane_face(face: Entity) -> list[Loop]:
    if not face.FaceSurface.is_a("IfcPlane"):
        raise UnsupportedError(face.FaceSurface.is_a())
    loops: list[Loop] = []
    for bound in face.Bounds:
        loop = []
        for oriented in bound.Bound.EdgeList:
            edge = oriented.EdgeElement
            curve = edge.EdgeGeometry
            curve = curve.BasisCurve if curve.is_a("IfcTrimmedCurve") else curve
            if not curve.is_a("IfcLine") and not (curve.is_a("IfcPolyline") and len(curve.Points) == 2):
                raise UnsupportedError(curve.is_a())
            loop.append((edge.EdgeStart if oriented.Orientation else edge.EdgeEnd).VertexGeometry.Coordinates)
        loops.append(loop if bound.Orientation else loop[::-1])
    return loops


def _trimmed(triangles: Floats, half_space: Entity) -> Floats:
    if not half_space.BaseSurface.is_a("IfcPlane"):
        raise UnsupportedError(half_space.BaseSurface.is_a())
    base = axes_matrix(half_space.BaseSurface.Position)
    plane = (base[:3, 3], base[:3, 2] * (1 if half_space.AgreementFlag else -1))
    if not half_space.is_a("IfcPolygonalBoundedHalfSpace"):
        return without_convex(triangles, [plane])
    frame = axes_matrix(half_space.Position)
    boundary = without_repeats([(*point[:2], 0.0) for point in curve_points(half_space.PolygonalBoundary)])
    boundary = boundary if loop_normal(boundary)[2] > 0 else boundary[::-1]
    pieces = triangulation([boundary])
    for piece in [np.arange(len(boundary))] if pieces is fan(len(boundary)) else pieces:
        corners = transformed(np.array(boundary)[piece], frame)
        outwards = np.cross(np.roll(corners, -1, axis=0) - corners, frame[:3, 2])
        outwards /= np.linalg.norm(outwards, axis=1)[:, None]
        triangles = without_convex(triangles, [plane, *zip(corners, outwards, strict=True)])
    return triangles
