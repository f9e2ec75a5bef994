"""IfcOpenShell's mesher, which reads every kind of shape. It is loaded only for a model that needs it."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from bim_bspo.support.arrays import Floats

from ..entity import Entity


def kernel_meshes(file: Any, elements: Sequence[Entity], cut_openings: bool) -> dict[int, Floats]:
    """In world metres, by entity number. The iterator passes over what it cannot mesh without a word."""
    if not elements:
        return {}
    import ifcopenshell.geom

    found = {}
    with _silenced():
        threads = min(os.cpu_count() or 1, 8)
        shapes: Any = ifcopenshell.geom.iterator(_settings(cut_openings), file, threads, include=list(elements))
        has_more = shapes.initialize()
        while has_more:
            shape = shapes.get()
            if len(triangles := _pieces(shape.geometry, shape.geometry.faces_buffer, 3)):
                found[shape.id] = triangles
            has_more = shapes.next()
    return found


def kernel_mesh(representation: Entity, element: Entity | None, cut_openings: bool) -> Floats:
    """Of a body in a context that the iterator does not look in. Without its element, in metres in its own frame."""
    geometry = _geometry(_settings(cut_openings), representation, element)
    return np.zeros((0, 3, 3)) if geometry is None else _pieces(geometry, geometry.faces_buffer, 3)


def kernel_lines(representation: Entity, element: Entity) -> list[Floats]:
    """The straight pieces of a representation's curves, in world metres."""
    import ifcopenshell

    settings = _settings(cut_openings=False)
    settings.set("dimensionality", ifcopenshell.ifcopenshell_wrapper.CURVES_SURFACES_AND_SOLIDS)
    geometry = _geometry(settings, representation, element)
    return [] if geometry is None else list(_pieces(geometry, geometry.edges_buffer, 2))


def _geometry(settings: Any, representation: Entity, element: Entity | None) -> Any:
    import ifcopenshell.geom

    with _silenced(), suppress(RuntimeError):
        if element is None:
            return ifcopenshell.geom.create_shape(settings, representation)
        shape: Any = ifcopenshell.geom.create_shape(settings, element, representation)
        geometry = shape.geometry
        geometry.owner = shape  # which frees the geometry when it goes
        return geometry
    return None


def _settings(cut_openings: bool) -> Any:
    import ifcopenshell.geom

    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    settings.set("disable-opening-subtractions", not cut_openings)
    settings.set("no-normals", True)
    return settings


def _pieces(geometry: Any, indices: bytes, corners: int) -> Floats:
    vertices = np.frombuffer(geometry.verts_buffer, dtype=np.float64).reshape(-1, 3)
    return vertices[np.frombuffer(indices, dtype=np.int32).reshape(-1, corners)]


@contextmanager
def _silenced() -> Iterator[None]:
    """The kernel prints debug text past Python's streams, straight into what may be a pipeline's JSON."""
    with ExitStack() as restoring, Path(os.devnull).open("wb") as nowhere:
        for stream, descriptor in ((sys.stdout, 1), (sys.stderr, 2)):
            with suppress(OSError, ValueError, AttributeError):  # a program without a console has no such streams
                stream.flush()
                saved = os.dup(descriptor)
                restoring.callback(os.close, saved)
                restoring.callback(os.dup2, saved, descriptor)
                os.dup2(nowhere.fileno(), descriptor)
        yield
