"""Elements as triangles in world metres: read directly where that is exact, and by OpenCascade elsewhere."""

import os
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import shapely

from bim_bspo.errors import InputError
from bim_bspo.support.arrays import Floats

from ..entity import Entity
from ..model import Model
from .direct import DirectReader, Leeway, placed
from .placements import Placements, UnsupportedError

_BODY_NAMES = ("Body", "Facetation", "Body-FallBack", "Reference", None)
_NOT_SOLID = ("Curve", "Curve2D", "Curve3D", "GeometricCurveSet", "BoundingBox", "Annotation2D", "Point")

MALFORMED = (UnsupportedError, AttributeError, TypeError, ValueError, LookupError, ArithmeticError, RuntimeError)
"""What reading geometry raises where an attribute is missing, mistyped, degenerate or circular."""


class Mesher:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._reader = DirectReader()
        self._placements = Placements()
        self._to_metres = np.diag([model.metres_per_unit] * 3 + [1.0])
        self.failed: list[Entity] = []
        """Elements with a body from which no triangle came."""

    def world_matrix(self, element: Entity) -> Floats:
        """From the element's own frame and unit to world metres."""
        try:
            return self._to_metres @ self._placements.matrix(element.ObjectPlacement)
        except UnsupportedError:
            from ifcopenshell.util.placement import get_local_placement

            return self._to_metres @ get_local_placement(element.ObjectPlacement)

    def meshes(self, elements: Iterable[Entity], cut_openings: bool = False) -> dict[int, Floats]:
        """By entity number. An element with no body is left out."""
        found: dict[int, Floats] = {}
        for_kernel = []
        for element in elements:
            if (representation := body(element)) is None:
                continue
            try:
                triangles = self.direct(element, representation)
            except RecursionError:  # a shape that contains itself would crash the kernel
                self.failed.append(element)
                continue
            if triangles is None or (cut_openings and getattr(element, "HasOpenings", None)):
                for_kernel.append(element)
            else:
                found[element.id()] = triangles
        found |= kernel_meshes(self._model, for_kernel, cut_openings)
        for element in for_kernel:
            if element.id() not in found and (triangles := _single_mesh(element, cut_openings)) is not None:
                found[element.id()] = triangles
        self.failed += [element for element in for_kernel if element.id() not in found]
        return found

    def direct(self, element: Entity, representation: Entity) -> Floats | None:
        try:
            matrix = self._to_metres @ self._placements.matrix(element.ObjectPlacement)
            triangles = placed(self._reader.triangles(representation.Items, _leeway(element)), matrix)
        except (InputError, RecursionError):
            raise
        except (*MALFORMED, shapely.errors.GEOSException):
            return None
        return triangles if len(triangles) and np.isfinite(triangles).all() else None


def _leeway(element: Entity) -> Leeway:
    if element.is_a("IfcWall"):
        return "open cuts"
    return "extent" if element.is_a("IfcDoor") or element.is_a("IfcWindow") else None


def representations(element: Entity) -> Sequence[Entity]:
    return (element.Representation and element.Representation.Representations) or ()


def body(element: Entity) -> Entity | None:
    solids = {
        each.RepresentationIdentifier: each
        for each in reversed(representations(element))
        if each.RepresentationType not in _NOT_SOLID
    }
    return next((solids[name] for name in _BODY_NAMES if name in solids), None)


def kernel_meshes(model: Model, elements: Sequence[Entity], cut_openings: bool) -> dict[int, Floats]:
    """The iterator passes over what it cannot mesh without a word."""
    if not elements:
        return {}
    import ifcopenshell.geom

    threads = min(os.cpu_count() or 1, 8)
    shapes: Any = ifcopenshell.geom.iterator(
        _kernel_settings(cut_openings), model.file, threads, include=list(elements)
    )
    found = {}
    has_more = shapes.initialize()
    while has_more:
        shape = shapes.get()
        if len(triangles := shape_triangles(shape)):
            found[shape.id] = triangles
        has_more = shapes.next()
    return found


def _single_mesh(element: Entity, cut_openings: bool) -> Floats | None:
    """For a body in a context that the iterator does not look in."""
    import ifcopenshell.geom

    try:
        triangles = shape_triangles(
            ifcopenshell.geom.create_shape(_kernel_settings(cut_openings), element, body(element))
        )
    except RuntimeError:
        return None
    return triangles if len(triangles) else None


def _kernel_settings(cut_openings: bool) -> Any:
    import ifcopenshell.geom

    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    settings.set("disable-opening-subtractions", not cut_openings)
    settings.set("no-normals", True)
    return settings


def shape_triangles(shape: Any) -> Floats:
    vertices = np.array(shape.geometry.verts, dtype=float).reshape(-1, 3)
    return vertices[np.array(shape.geometry.faces, dtype=np.int64).reshape(-1, 3)]
