"""From triangles to the core's plane faces.

Exporters wind triangles either way, and leave solids open. So nothing here asks which way a triangle faces: a face
is an element's top if nothing of the element lies just above it. A curved surface is read as planes that follow it
within `CURVE_TOLERANCE_M`, so its faces are as many as its curvature needs, however fine its mesh.
"""

from itertools import compress
from typing import NamedTuple

import numpy as np
import shapely

from bim_bspo.model.building import Surface, SurfaceKind
from bim_bspo.model.geometry import region
from bim_bspo.model.surfaces import lowest_first
from bim_bspo.support.arrays import Floats, Ints, Mask

from .boxes import upright_box
from .prisms import caps_of
from .shadow import shadow
from .triangulation import area_vectors

STEEPEST_NORMAL_Z = 0.05
"""A face whose normal is flatter than this is a wall's."""

PLANE_TOLERANCE_M = 0.0005
CURVE_TOLERANCE_M = 0.015
MOST_EXACT_PLANES = 40
MOST_PLANES = 1500
"""Beyond this many, the tolerance doubles. That bounds the work on a scan or a very large dome."""

THICKEST_DECK_M = 1.9


class Plane(NamedTuple):
    members: Ints
    point: Floats
    normal: Floats


class Sides(NamedTuple):
    """Of a slab, a roof or a ceiling. A face of a mere sheet is on both."""

    up: list[Surface]
    down: list[Surface]
    thickness_m: float


def planes(triangles: Floats, vectors: Floats) -> list[Plane]:
    """The triangles in groups that each lie in a plane: exactly if those are few, and otherwise nearly."""
    found = _planes_within(triangles, vectors, PLANE_TOLERANCE_M, MOST_EXACT_PLANES)
    tolerance_m = CURVE_TOLERANCE_M
    while found is None:
        found, tolerance_m = _planes_within(triangles, vectors, tolerance_m, MOST_PLANES), 2 * tolerance_m
    return found


def _planes_within(triangles: Floats, vectors: Floats, tolerance_m: float, most: int) -> list[Plane] | None:
    """The largest triangle left gives a plane, which takes all that lie in it. None if that makes too many."""
    area = np.sqrt((vectors**2).sum(axis=1))
    left = np.argsort(-area.round(7), kind="stable")
    points = triangles[left] - triangles[0, 0]
    found: list[Plane] = []
    while len(left):
        if len(found) == most:
            return None
        normal = vectors[left[0]] / area[left[0]]
        offset = (points.reshape(-1, 3) @ normal).reshape(-1, 3)
        offset = np.abs(offset - offset[0, 0])
        is_member = np.maximum(np.maximum(offset[:, 0], offset[:, 1]), offset[:, 2]) <= tolerance_m
        if tolerance_m >= CURVE_TOLERANCE_M:  # a plane that touches one side of a shell cuts the other further off
            near = np.flatnonzero(is_member)
            turn = np.linalg.norm(np.cross(vectors[left[near]], normal), axis=1) / area[left[near]]
            is_member[near] = turn * np.linalg.norm(points[near, 0] - points[0, 0], axis=1) < 5 * tolerance_m
        is_member[0] = True
        found.append(Plane(left[is_member], triangles[left[0], 0], normal))
        left, points = left[~is_member], points[~is_member]
    return found


def lying_faces(triangles: Floats, kind: SurfaceKind, element_id: str | None = None) -> list[Surface]:
    """All faces that are not vertical, tops and undersides alike."""
    if box := upright_box(triangles):
        plan = region(shapely.polygons(box.corners))
        ends = [
            Surface(plan, (*box.corners[0], z), kind=kind, element_id=element_id) for z in (box.bottom_m, box.top_m)
        ]
        return [] if plan.is_empty else ends
    vectors = area_vectors(triangles)
    is_lying = np.abs(vectors[:, 2]) > STEEPEST_NORMAL_Z * np.sqrt((vectors**2).sum(axis=1)) + 1e-9
    if not is_lying.any():
        return []
    triangles, faces = triangles[is_lying], []
    if (caps := caps_of(triangles)) is not None:  # most bodies are a prism, and need one outline
        footprint = shadow(caps[0, :, :, :2])
        return [
            Surface(footprint, tuple(cap[0, 0].tolist()), kind=kind, element_id=element_id)
            for cap in caps
            if not footprint.is_empty
        ]
    for members, point, normal in planes(triangles, vectors[is_lying]):
        if not (footprint := shadow(triangles[members, :, :2])).is_empty:
            (x, y, z), (nx, ny, nz) = point.tolist(), normal.tolist()
            is_level = np.ptp(triangles[members, :, 2]) < PLANE_TOLERANCE_M or abs(nx) + abs(ny) < 1e-6
            faces.append(
                Surface(footprint, (x, y, z), (0.0, 0.0) if is_level else (-nx / nz, -ny / nz), kind, element_id)
            )
    return faces


def sides(triangles: Floats, kind: SurfaceKind, element_id: str) -> Sides:
    faces = lying_faces(triangles, kind, element_id)
    if len(faces) == 2 and faces[0].footprint is faces[1].footprint:  # the two ends of a prism
        bottom, top = lowest_first(faces)
        if (thickness_m := top.anchor[2] - bottom.anchor[2]) < THICKEST_DECK_M:
            return Sides([top], [bottom], thickness_m)
    upper, lower, shared, apart_m = _overlaps(faces)
    is_up, is_down = ~_is_hidden(faces, lower, shared), ~_is_hidden(faces, upper, shared)
    spans = is_up[upper] & is_down[lower]
    thickness_m = 0.0
    if spans.any():
        cosine = np.array([1 / np.hypot(1, np.hypot(*faces[face].slope)) for face in upper[spans]])
        thickness_m = float(np.average(apart_m[spans] * cosine, weights=shapely.area(shared[spans])))
    return Sides(list(compress(faces, is_up)), list(compress(faces, is_down)), thickness_m)


def _overlaps(faces: list[Surface]) -> tuple[Ints, Ints, np.ndarray, Floats]:
    """For each face that lies just above another: the two, what they share in plan, and how far apart they are."""
    footprints = np.array([face.footprint for face in faces], dtype=object)
    first, second = shapely.STRtree(footprints).query(footprints)
    first, second = first[first < second], second[first < second]
    shared = shapely.intersection(footprints[first], footprints[second])
    is_real = shapely.area(shared) > 1e-6
    first, second, shared = first[is_real], second[is_real], shared[is_real]
    xy = shapely.get_coordinates(shapely.centroid(shared))
    rise_m = np.array(
        [faces[a].height_at(at) - faces[b].height_at(at) for a, b, at in zip(first, second, xy, strict=True)]
    )
    is_close = np.abs(rise_m) < THICKEST_DECK_M
    upper, lower = np.where(rise_m > 0, (first, second), (second, first))[:, is_close]
    return upper, lower, shared[is_close], np.abs(rise_m[is_close])


def _is_hidden(faces: list[Surface], face_of_part: Ints, parts: np.ndarray) -> Mask:
    """Whether its parts cover a face, all but a rim."""
    enough_m2 = np.array([0.98 * face.footprint.area for face in faces])
    parts_m2 = shapely.area(parts)
    is_hidden = np.bincount(face_of_part, parts_m2, len(faces)) >= enough_m2
    hidden_by_one = face_of_part[parts_m2 >= enough_m2[face_of_part]]
    for face in np.setdiff1d(np.flatnonzero(is_hidden), hidden_by_one):  # its parts may overlap
        is_hidden[face] = shapely.union_all(parts[face_of_part == face], grid_size=1e-6).area >= enough_m2[face]
    return is_hidden
