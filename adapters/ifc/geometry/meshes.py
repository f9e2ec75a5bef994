"""Elements as triangles in world metres: read directly where that is exact, and by IfcOpenShell elsewhere."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import TypeVar

import numpy as np
import shapely

from bim_bspo.errors import InputError
from bim_bspo.support.arrays import Floats

from ..entity import Entity, optional
from ..model import Model
from .arcs import Units
from .direct import DirectReader, Leeway
from .frames import UnsupportedError, transformed
from .kernel import kernel_mesh, kernel_meshes
from .placements import Placements, is_on_a_grid
from .prisms import Prism, pierced, upright_prism

_BODY_NAMES = ("Body", "Facetation", "Body-FallBack", "Reference", None)
_NOT_SOLID = ("Curve", "Curve2D", "Curve3D", "GeometricCurveSet", "BoundingBox", "Annotation2D", "Point")

MALFORMED = (
    UnsupportedError,
    AttributeError,
    TypeError,
    ValueError,
    LookupError,
    ArithmeticError,
    RuntimeError,
    shapely.errors.GEOSException,
)
"""What reading geometry raises where an attribute is missing, mistyped, degenerate or circular."""

_BY_EXTENT = ("IfcDoor", "IfcWindow", "IfcBeam", "IfcMember", "IfcDistributionElement")

Found = TypeVar("Found")


class Mesher:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._reader = DirectReader(model.references, Units(model.metres_per_unit, model.radians_per_unit))
        self._placements = Placements()
        self._to_metres = np.diag([model.metres_per_unit] * 3 + [1.0])
        self._leeways: dict[str, Leeway] = {}
        self.failed: dict[int, Entity] = {}
        """Elements with a body that could not be read, by entity number."""

    def world_matrix(self, element: Entity) -> Floats:
        """From the element's own frame and unit to world metres."""
        try:
            return self._to_metres @ self._placements.matrix(element.ObjectPlacement)
        except UnsupportedError:
            from ifcopenshell.util.placement import get_local_placement

            return self._to_metres @ get_local_placement(element.ObjectPlacement)

    def meshes(self, elements: Iterable[Entity], cut_openings: bool = False) -> dict[int, Floats]:
        """By entity number, in the elements' order. An element with no body is left out."""
        bodies = {each.id(): (each, shape) for each in elements if (shape := body(each)) is not None}
        found: dict[int, Floats] = {}
        for_kernel = []
        for number, (element, representation) in bodies.items():
            try:
                triangles = self.direct(element, representation)
            except RecursionError:  # a shape that contains itself would crash the kernel
                continue
            if triangles is not None and cut_openings and optional(element, "HasOpenings"):
                try:
                    triangles = self._less_openings(element)
                except MALFORMED:
                    for_kernel.append(element)
            elif triangles is None:
                for_kernel.append(element)
            if triangles is not None:
                found[number] = triangles
        found |= self._by_kernel(for_kernel, cut_openings)
        self.failed |= {number: element for number, (element, _) in bodies.items() if number not in found}
        return {number: found[number] for number in bodies if number in found}

    def with_meshes(self, elements: Sequence[Entity]) -> list[tuple[Entity, Floats]]:
        meshes = self.meshes(elements)
        return [(element, meshes[element.id()]) for element in elements if element.id() in meshes]

    def derive(
        self, element: Entity, triangles: Floats, shapes_of: Callable[[Floats], Found], cut_openings: bool = False
    ) -> Found | None:
        """The shapes that a function makes of a mesh. If it fails or doubts them, it gets the kernel's mesh.

        If that fails too, the element is recorded as failed, and the rest of the model is read without it.
        """
        with suppress(*MALFORMED):
            return shapes_of(triangles)
        with suppress(*MALFORMED):
            return shapes_of(self._by_kernel([element], cut_openings)[element.id()])
        self.failed[element.id()] = element
        return None

    def direct(self, element: Entity, representation: Entity) -> Floats | None:
        if (kind := element.is_a()) not in self._leeways:
            self._leeways[kind] = _leeway(element)
        try:
            matrix = self._to_metres @ self._placements.matrix(element.get_argument("ObjectPlacement"))
            items = representation.get_argument("Items")
            triangles = self._reader.triangles(items, matrix, self._leeways[kind])
        except (InputError, RecursionError):
            raise
        except MALFORMED:
            return None
        return triangles if len(triangles) and np.isfinite(triangles).all() else None

    def _less_openings(self, element: Entity) -> Floats:
        if any(optional(each.RelatingObject, "HasOpenings") for each in element.Decomposes):
            raise UnsupportedError("a part that the openings of its whole cut too")
        holes = [prism for each in element.HasOpenings for prism in self._prisms(each.RelatedOpeningElement)]
        triangles = np.concatenate([pierced(prism, holes) for prism in self._prisms(element)])
        if not len(triangles):
            raise UnsupportedError("an element that its openings take away")
        return triangles

    def _prisms(self, element: Entity) -> list[Prism]:
        matrix, shape = self.world_matrix(element), body(element)
        return [upright_prism(self._reader.triangles([item], matrix)) for item in shape.Items] if shape else []

    def _by_kernel(self, elements: Sequence[Entity], cut_openings: bool) -> dict[int, Floats]:
        on_grids = {each.id() for each in elements if is_on_a_grid(each.ObjectPlacement)}
        found = kernel_meshes(self._model.file, [each for each in elements if each.id() not in on_grids], cut_openings)
        for element in (each for each in elements if each.id() not in found):
            with suppress(*MALFORMED):
                if element.id() in on_grids:  # the kernel cannot place these
                    own = kernel_mesh(body(element), None, cut_openings) / self._model.metres_per_unit
                    found[element.id()] = transformed(own, self.world_matrix(element))
                else:
                    found[element.id()] = kernel_mesh(body(element), element, cut_openings)
        return {number: mesh for number, mesh in found.items() if len(mesh) and np.isfinite(mesh).all()}


def _leeway(element: Entity) -> Leeway:
    if element.is_a("IfcWall"):
        return "open cuts"
    return "extent" if any(map(element.is_a, _BY_EXTENT)) else None


def representations(element: Entity) -> Sequence[Entity]:
    shape = element.get_argument("Representation")
    return (shape is not None and shape.get_argument("Representations")) or ()


def body(element: Entity) -> Entity | None:
    solids = {
        each.get_argument("RepresentationIdentifier"): each
        for each in reversed(representations(element))
        if each.get_argument("RepresentationType") not in _NOT_SOLID
        and not ((items := each.get_argument("Items")) and items[0].is_a("IfcCurve"))
    }
    return next((solids[name] for name in _BODY_NAMES if name in solids), None)
