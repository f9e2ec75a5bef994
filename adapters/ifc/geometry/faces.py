"""From triangles to the core's plane shapes."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely

from bim_bspo.model.building import Region, Surface, SurfaceKind
from bim_bspo.model.geometry import EMPTY, region
from bim_bspo.support.arrays import Floats, Ints

STEEPEST_NORMAL_Z = 0.05
"""A face whose normal is flatter than this is a wall's."""

_WELD_M = 2e-4


class Faces(NamedTuple):
    """A mesh's faces that are not vertical. Where its winding cannot be trusted, each counts as both."""

    up: list[Surface]
    down: list[Surface]
    thickness_m: float


def area_vectors(triangles: Floats) -> Floats:
    """Each triangle's normal, as long as the triangle is large."""
    first, second = triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]
    return (first[:, [1, 2, 0]] * second[:, [2, 0, 1]] - first[:, [2, 0, 1]] * second[:, [1, 2, 0]]) / 2


def hull(points: Floats) -> Region:
    line: Any = shapely.linestrings(points.reshape(-1, 2))  # far quicker than LineString
    return region(line.convex_hull)


def shadow(flat: Floats) -> Region:
    """The union of triangles in a plane."""
    first, second = flat[:, 1] - flat[:, 0], flat[:, 2] - flat[:, 0]
    area = np.abs(first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]) / 2
    flat, total = flat[area > 1e-8], area.sum()
    if not len(flat):
        return EMPTY
    if len(flat) <= 4:  # a rectangle, or both sides of a box: most of a model, and worth a short cut
        outline = hull(flat)
        if abs(total - outline.area * (2 if len(flat) == 4 else 1)) < 1e-6 * total:
            return outline
    # Without a grid, GEOS now and then drops one of many triangles that nearly coincide.
    corner = flat[0, 0]
    merged = shapely.union_all(shapely.polygons(flat - corner), grid_size=1e-7)
    # Triangles that meet at a T leave hairline cracks.
    welded = merged.buffer(_WELD_M, join_style="mitre").buffer(-_WELD_M, join_style="mitre")
    return region(shapely.transform(welded.simplify(_WELD_M), lambda points: points + corner))


def coplanar_groups(triangles: Floats, normals: Floats) -> Iterator[Ints]:
    offsets = (normals * (triangles[:, 0] - triangles[0, 0])).sum(axis=1)
    keys = np.floor(np.column_stack([normals * 2000, offsets * 1000]) + 0.4371).astype(np.int64)
    groups: dict[tuple[int, ...], list[int]] = {}
    for place, key in enumerate(keys.tolist()):
        groups.setdefault(tuple(key), []).append(place)
    return (np.array(group) for group in groups.values())


def faces(triangles: Floats, kind: SurfaceKind) -> Faces:
    vectors = area_vectors(triangles)
    area = np.sqrt((vectors**2).sum(axis=1))
    volume = float((vectors[:, 2] * (triangles[:, :, 2].mean(axis=1) - triangles[0, 0, 2])).sum())
    lying = np.abs(vectors[:, 2]) > STEEPEST_NORMAL_Z * area + 1e-9
    if not lying.any():
        return Faces([], [], 0.0)
    is_closed = abs(vectors[:, 2].sum()) < 0.01 * np.abs(vectors[:, 2]).sum() and abs(volume) > 1e-9
    triangles, vectors, area = triangles[lying], vectors[lying], area[lying]
    if not is_closed:
        every = _surfaces(triangles, vectors, area, kind)
        return Faces(every, every, min(float(np.ptp(triangles[:, :, 2])), 0.3))
    is_up = vectors[:, 2] * volume > 0
    up, down = (_surfaces(triangles[side], vectors[side], area[side], kind) for side in (is_up, ~is_up))
    if len(up) > 1 and all(each.is_level for each in up):  # layers, each a solid of its own
        plan_m2 = shapely.union_all([each.footprint for each in up]).area
    else:
        plan_m2 = float(area[is_up].sum())
    return Faces(up, down, abs(volume) / max(plan_m2, 1e-9))


def _surfaces(triangles: Floats, vectors: Floats, area: Floats, kind: SurfaceKind) -> list[Surface]:
    if not len(triangles):
        return []
    normals = vectors / (area * np.sign(vectors[:, 2]))[:, None]
    surfaces = []
    for group in coplanar_groups(triangles, normals):
        footprint = shadow(triangles[group, :, :2])
        if not footprint.is_empty:
            largest = group[area[group].argmax()]
            (x, y, z), (nx, ny, nz) = triangles[largest, 0].tolist(), normals[largest].tolist()
            slope = (0.0, 0.0) if abs(nx) + abs(ny) < 1e-6 else (-nx / nz, -ny / nz)
            surfaces.append(Surface(footprint, (x, y, z), slope, kind))
    return surfaces
