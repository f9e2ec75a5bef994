"""The outline that triangles cover in a plane, checked against the triangles themselves."""

from typing import Any

import numpy as np
import shapely

from bim_bspo.model.building import Region
from bim_bspo.model.geometry import EMPTY, region, valid
from bim_bspo.support.arrays import Floats

from .frames import UnsupportedError
from .rim import GRID_M, rim

WELD_M = 2e-4
FEW_TRIANGLES = 24


def hull(points: Floats) -> Region:
    line: Any = shapely.linestrings(points.reshape(-1, 2))  # far quicker than LineString
    return region(line.convex_hull)


def shadow(flat: Floats) -> Region:
    """The union of triangles in a plane, however they are wound. Raises `UnsupportedError` rather than misread."""
    first, second = flat[:, 1] - flat[:, 0], flat[:, 2] - flat[:, 0]
    signed = (first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]) / 2
    is_kept = np.abs(signed) > 1e-8
    flat, signed = flat[is_kept], signed[is_kept]
    if not len(flat):
        return EMPTY
    area = np.abs(signed)
    if len(flat) <= 2 and abs(area.sum() - (outline := hull(flat)).area) < 1e-6 * area.sum():
        return outline
    corner = flat[0, 0]
    flat = np.where((signed > 0)[:, None, None], flat, flat[:, ::-1]) - corner
    if (whole := rim(flat)) is not None and whole.minimum_clearance > 2 * WELD_M:  # so it has no crack to weld
        return _moved(whole, corner)
    if len(flat) <= FEW_TRIANGLES and (box := _box(flat, area)) is not None:
        return region(shapely.polygons(box + corner))
    for merge in (_by_outer_edges, _by_overlay):
        merged = merge(flat)
        # Triangles that meet at a T leave hairline cracks. Closing those now and then makes GEOS lose the whole.
        welded = merged.buffer(WELD_M, join_style="mitre").buffer(-WELD_M, join_style="mitre")
        for candidate in (welded, merged):
            if _agrees(candidate, flat, area):
                return _moved(candidate, corner)
    raise UnsupportedError("an outline that does not match its triangles")


def _moved(outline: Any, by: Floats) -> Region:
    return valid(shapely.transform(outline.simplify(WELD_M), lambda points: points + by))


def _box(flat: Floats, area: Floats) -> Floats | None:
    """The corners, if two of the triangles fill the upright rectangle round them all, as a plain wall's do."""
    low, high = flat.min(axis=(0, 1)), flat.max(axis=(0, 1))
    halves = flat[area > 0.499999 * (high - low).prod()].sum(axis=1)
    if not (np.abs(halves[:, None] + halves - 3 * (low + high)).sum(axis=2) < 1e-5).any():
        return None
    return np.array([low, (high[0], low[1]), high, (low[0], high[1])])


def _by_overlay(flat: Floats) -> Any:
    # Without a grid, GEOS now and then drops one of many triangles that nearly coincide.
    return shapely.union_all(shapely.polygons(flat), grid_size=GRID_M / 10)


def _by_outer_edges(flat: Floats) -> Any:
    """Neighbours run along their common edge in opposite directions. What does not cancel bounds the shadow."""
    points, index = np.unique(np.round(flat / GRID_M).reshape(-1, 2) @ (1, 1j), return_inverse=True)
    start, end = index.ravel(), np.roll(index.reshape(-1, 3), -1, axis=1).ravel()
    edges, edge = np.unique(np.minimum(start, end) * len(points) + np.maximum(start, end), return_inverse=True)
    ends = points[np.column_stack(np.divmod(edges[np.bincount(edge, np.sign(end - start)) != 0], len(points)))]
    lines = shapely.linestrings(np.stack([ends.real, ends.imag], axis=-1) * GRID_M)
    noded = shapely.union_all(shapely.multilinestrings(lines), grid_size=GRID_M)  # with no grid, a cell can be lost
    cells = shapely.get_parts(shapely.polygonize([noded]))
    triangles = shapely.STRtree(np.asarray(shapely.polygons(flat)))
    inside = triangles.query(_well_inside(cells), "dwithin", 2 * GRID_M)[0]
    return shapely.coverage_union_all(cells[np.unique(inside)])  # cells share whole edges, so this needs no overlay


def _well_inside(cells: Any) -> Any:
    """A point in each cell. Where a hairline crack leads off a hole, a point in the crack would pass for covered."""
    points = shapely.point_on_surface(cells)
    near_edge = np.flatnonzero(shapely.dwithin(points, shapely.boundary(cells), 4 * GRID_M))
    cores = shapely.buffer(cells[near_edge], -4 * GRID_M, join_style="bevel")
    points[near_edge] = np.where(shapely.is_empty(cores), points[near_edge], shapely.point_on_surface(cores))
    return points


def _agrees(outline: Any, flat: Floats, area: Floats) -> bool:
    """It must hold the triangles' centres, and be no larger than they are together."""
    slack = 0.002 * area.sum() + 2 * WELD_M * outline.length + 1e-4
    missed = ~shapely.intersects_xy(outline, *flat.mean(axis=1).T)
    return bool(area[missed].sum() <= slack and outline.area <= area.sum() + slack)
