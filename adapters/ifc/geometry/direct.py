"""Triangles straight from extrusions and faceted solids, which are most of a model and need no kernel.

Anything else raises `UnsupportedError`. Triangles are rows of three points.
"""

import math
from collections.abc import Sequence
from itertools import chain
from typing import Any, Literal

import numpy as np

from bim_bspo.support.arrays import Floats

from ..entity import Entity
from ..step.references import References
from .arcs import Units
from .clipping import without_convex
from .curves import curve_points, loop_points
from .frames import IDENTITY, UnsupportedError, axes_matrix, operator_matrix, transformed
from .prisms import prism_indices
from .triangulation import Loop, bulk_triangles, face_triangles, fan, fans, loop_normal, triangulation, without_repeats

_SQUARE = np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)]) / 2
_CIRCLE = np.array([(np.cos(angle), np.sin(angle), 0.0) for angle in np.arange(48) * np.pi / 24])

_BOXED_PROFILES = {
    "IfcRectangleProfileDef": ("XDim", "YDim"),
    "IfcRectangleHollowProfileDef": ("XDim", "YDim"),
    "IfcIShapeProfileDef": ("OverallWidth", "OverallDepth"),
    "IfcUShapeProfileDef": ("FlangeWidth", "Depth"),
    "IfcTShapeProfileDef": ("FlangeWidth", "Depth"),
    "IfcCShapeProfileDef": ("Width", "Depth"),
}
"""The attributes that give each one's width and depth."""

_FACETED = ("IfcFacetedBrep", "IfcFaceBasedSurfaceModel", "IfcShellBasedSurfaceModel")
_SWEEP = ("SweptArea", "Position", "ExtrudedDirection", "Depth")

MOST_CUT_CORNERS = 24

Leeway = Literal["open cuts", "extent"] | None
"""What the reader may leave out: the faces that half-spaces cut, or all but where the solid's corners are."""


class DirectReader:
    def __init__(self, references: References, units: Units) -> None:
        self._references, self._units = references, units
        self._maps: dict[tuple[int, Leeway], Floats] = {}

    def triangles(self, items: Sequence[Entity], matrix: Floats, leeway: Leeway = None) -> Floats:
        if len(items) > 1 and all(item.is_a() in _FACETED for item in items):  # a fitting may have hundreds
            return transformed(_shells(items, self._references, leeway), matrix)
        found = [self._placed(item, matrix, leeway) for item in items]
        return found[0] if len(found) == 1 else np.concatenate(found)

    def _placed(self, item: Entity, matrix: Floats, leeway: Leeway) -> Floats:
        """Matrices are multiplied first, so that each point is moved only once."""
        match item.is_a():
            case "IfcExtrudedAreaSolid":
                return _extrusion(item, matrix, leeway, self._units)
            case "IfcMappedItem":
                mapped = self._mapped(item.get_argument("MappingSource"), leeway)
                return transformed(mapped, matrix @ operator_matrix(item.get_argument("MappingTarget")))
            case "IfcBooleanClippingResult" | "IfcBooleanResult" if (
                leeway == "extent" and item.Operator == "DIFFERENCE"
            ):
                return self._placed(item.FirstOperand, matrix, leeway)
        return transformed(self._item(item, leeway), matrix)

    def _item(self, item: Entity, leeway: Leeway) -> Floats:
        match item.is_a():
            case "IfcBooleanClippingResult" if leeway == "open cuts":
                return _trimmed(self._placed(item.FirstOperand, IDENTITY, leeway), item.SecondOperand)
            case "IfcAdvancedBrep" if leeway == "extent":
                corners = [
                    point.VertexGeometry.Coordinates
                    for point in item.file.traverse(item)
                    if point.is_a() == "IfcVertexPoint"
                ]
                return np.asarray(np.array(corners, dtype=float)[fan(len(corners))])
            case "IfcAdvancedBrep":
                ends: dict[int, Loop] = {}
                return face_triangles(_plane_face(face, ends) for face in item.Outer.CfsFaces)
            case kind if kind in _FACETED:
                return _shells([item], self._references, leeway)
            case "IfcTriangulatedFaceSet":
                return np.asarray(np.array(_indexed_points(item), dtype=float)[np.array(item.CoordIndex) - 1])
            case "IfcPolygonalFaceSet":
                return _polygonal_faces(item)
        raise UnsupportedError(item.is_a())

    def _mapped(self, source: Entity, leeway: Leeway) -> Floats:
        key = (source.id(), leeway)
        if key not in self._maps:
            items = source.MappedRepresentation.Items
            self._maps[key] = self.triangles(items, axes_matrix(source.MappingOrigin), leeway)
        return self._maps[key]


def _extrusion(solid: Entity, matrix: Floats, leeway: Leeway, units: Units) -> Floats:
    profile, position, direction, depth = map(solid.get_argument, _SWEEP)
    kind = profile.is_a()
    if kind == "IfcRectangleProfileDef" or (leeway == "extent" and kind in _BOXED_PROFILES):
        size = [*map(profile.get_argument, _BOXED_PROFILES[kind]), 0.0]
        loops: list[Any] = [transformed(_SQUARE * size, axes_matrix(profile.get_argument("Position"))).tolist()]
        cap = fan(4)
    elif kind == "IfcCircleProfileDef" or (leeway == "extent" and profile.is_a("IfcCircleProfileDef")):
        loops, cap = [transformed(profile.Radius * _CIRCLE, axes_matrix(profile.Position)).tolist()], fan(len(_CIRCLE))
    elif profile.is_a("IfcArbitraryClosedProfileDef"):
        holes = profile.InnerCurves if kind == "IfcArbitraryProfileDefWithVoids" else None
        curves = [profile.get_argument("OuterCurve"), *(holes or ())]
        loops = [loop_points(curve, units) for curve in curves]
        loops = [loop if (loop_normal(loop)[2] > 0) == (place == 0) else loop[::-1] for place, loop in enumerate(loops)]
        cap = triangulation(loops)
    else:
        raise UnsupportedError(kind)
    ratios = direction.get_argument("DirectionRatios")
    x, y, z = (ratio * (depth / math.hypot(*ratios)) for ratio in ratios)
    base = [point for loop in loops for point in loop]
    top = [(u + x, v + y, w + z) for u, v, w in base]
    corners = transformed(np.array(base + top), matrix @ axes_matrix(position))
    return corners.take(prism_indices(cap, loops), axis=0)


def _shells(items: Sequence[Entity], references: References, leeway: Leeway) -> Floats:
    """An item lists its shells, they their faces, those their bounds, each bound its loop, and that its points."""
    faces = references.children(references.children(references.places(np.array([item.id() for item in items])))[0])[0]
    bounds, loops_in_face = references.children(faces)
    loops = references.children(bounds)[0]
    if len(loops) != len(bounds):
        raise UnsupportedError("a face that is not bounded by polygons")
    points, points_in_loop = references.children(loops)
    if leeway == "extent":
        return references.points(points)[fans(points_in_loop)]
    return bulk_triangles(references.points(points), points_in_loop, loops_in_face)


def _indexed_points(face_set: Entity) -> Loop:
    points = face_set.Coordinates.CoordList
    return [points[index - 1] for index in face_set.PnIndex] if face_set.PnIndex else list(points)


def _polygonal_faces(face_set: Entity) -> Floats:
    faces = [[face.get_argument(0), *_holes(face)] for face in face_set.Faces]
    loops = [loop for face in faces for loop in face]
    points = np.array(_indexed_points(face_set), dtype=float)[np.fromiter(chain(*loops), np.int64) - 1]
    return bulk_triangles(points, np.array(list(map(len, loops))), np.array(list(map(len, faces))))


def _holes(face: Entity) -> Sequence[Sequence[int]]:
    return face.InnerCoordIndices if face.is_a() == "IfcIndexedPolygonalFaceWithVoids" else ()


def _straight_ends(edge: Entity) -> Loop:
    curve = edge.get_argument("EdgeGeometry")
    curve = curve.BasisCurve if curve.is_a() == "IfcTrimmedCurve" else curve
    if (kind := curve.is_a()) != "IfcLine" and not (kind == "IfcPolyline" and len(curve.get_argument("Points")) == 2):
        raise UnsupportedError(kind)
    vertices = map(edge.get_argument, ("EdgeStart", "EdgeEnd"))
    return [vertex.get_argument("VertexGeometry").get_argument("Coordinates") for vertex in vertices]


def _plane_face(face: Entity, ends: dict[int, Loop]) -> list[Loop]:
    """`ends` remembers the solid's edges, as each bounds two faces."""
    if not face.FaceSurface.is_a("IfcPlane"):
        raise UnsupportedError(face.FaceSurface.is_a())
    loops: list[Loop] = []
    for bound in face.Bounds:
        loop = []
        for oriented in bound.Bound.EdgeList:
            edge = oriented.get_argument("EdgeElement")
            if edge.id() not in ends:
                ends[edge.id()] = _straight_ends(edge)
            loop.append(ends[edge.id()][0 if oriented.get_argument("Orientation") else 1])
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
    if len(boundary) > MOST_CUT_CORNERS:
        raise UnsupportedError("a cut with a curved outline")
    boundary = boundary if loop_normal(boundary)[2] > 0 else boundary[::-1]
    pieces = triangulation([boundary])
    for piece in [np.arange(len(boundary))] if pieces is fan(len(boundary)) else pieces:
        corners = transformed(np.array(boundary)[piece], frame)
        outwards = np.cross(np.roll(corners, -1, axis=0) - corners, frame[:3, 2])
        outwards /= np.linalg.norm(outwards, axis=1)[:, None]
        triangles = without_convex(triangles, [plane, *zip(corners, outwards, strict=True)])
    return triangles
