"""Walls and slabs as plane panels in a grid, laid out for the compiled tracer."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from ..model.building import Slab, Wall
from ..support.arrays import Floats, Ints, starts

CELL_M = 3.0
MOST_CELLS = 2_000_000
LEAST_DECK_M2 = 100.0

# The columns of `Scene.panels`. A point p lies on a panel's plane where p . normal = OFFSET, and has the
# panel coordinates u = p.x * U + p.y * (U + 1) and, on a wall, v = p.z; on a slab, v = p.y.
NORMAL, OFFSET, U, BOUNDS, REACH, THICKNESS, LOSS, IS_SLAB = 0, 3, 4, 6, 10, 12, 13, 14
COLUMNS = 15


class Scene(NamedTuple):
    """Coordinates are relative to `origin`, the grid's lowest corner."""

    panels: Floats
    edge_start: Ints
    edges: Floats  # (u0, v0, u1, v1); none for a panel that fills its bounds
    origin: Floats
    cell_m: float
    shape: Ints
    cell_start: Ints
    cell_panels: Ints
    decks: Ints
    """The large, level slabs, from the lowest up."""
    deck_height_m: Floats


def build_scene(walls: Sequence[Wall], slabs: Sequence[Slab], loss_db: Sequence[float]) -> Scene:
    """The losses are the walls', then the slabs'."""
    boxes = np.vstack([_wall_boxes(walls), np.reshape(list(map(_slab_box, slabs)), (-1, 2, 3))])
    origin, far = (
        (boxes.min(axis=(0, 1)) - 0.3, boxes.max(axis=(0, 1)) + 0.3) if len(boxes) else (np.zeros(3), np.ones(3))
    )
    boxes += np.outer((-1, 1), (0.21, 0.21, 0.04))  # just beyond any panel's reach
    panels = np.zeros((len(boxes), COLUMNS))
    shifts = np.zeros((len(boxes), 2))
    _describe_walls(walls, origin, panels[: len(walls)], shifts[: len(walls)])
    _describe_slabs(slabs, origin, panels[len(walls) :], shifts[len(walls) :])
    outlines = np.array([*(wall.outline for wall in walls), *(slab.top.footprint for slab in slabs)], dtype=object)
    bounds = shapely.bounds(outlines).reshape(-1, 4)
    panels[:, BOUNDS : BOUNDS + 4] = bounds + np.tile(shifts, 2)
    panels[:, LOSS] = loss_db
    is_full = shapely.area(outlines) > (bounds[:, 2:] - bounds[:, :2]).prod(axis=1) - 1e-4
    edge_start, edges = _edges(np.where(is_full, shapely.Polygon(), outlines), shifts)  # type: ignore[call-overload]
    cell_m = CELL_M
    while np.ceil((far - origin) / cell_m).prod() > MOST_CELLS:
        cell_m *= 1.5
    shape = np.ceil((far - origin) / cell_m).astype(np.int64)
    cells = _cells(panels, boxes - origin, cell_m, shape)
    decks = np.flatnonzero((panels[:, NORMAL + 2] == 1) & (shapely.area(outlines) > LEAST_DECK_M2))
    decks = decks[np.lexsort((-panels[decks, LOSS], panels[decks, OFFSET]))]
    return Scene(panels, edge_start, edges, origin, cell_m, shape, *cells, decks, panels[decks, OFFSET])


def _wall_boxes(walls: Sequence[Wall]) -> Floats:
    ends = np.reshape([(wall.start, wall.end) for wall in walls], (-1, 2, 2))
    heights_m = shapely.bounds([wall.outline for wall in walls]).reshape(-1, 2, 2)[:, :, 1:]
    return np.concatenate([np.sort(ends, axis=1), heights_m], axis=2)


def _slab_box(slab: Slab) -> list[float]:
    (x0, y0, x1, y1), (low, high) = slab.top.footprint.bounds, slab.top.height_range
    return [x0, y0, low, x1, y1, high]


def _describe_walls(walls: Sequence[Wall], origin: Floats, panels: Floats, shifts: Floats) -> None:
    start = np.array([wall.start for wall in walls]).reshape(-1, 2) - origin[:2]
    along = np.array([wall.end for wall in walls]).reshape(-1, 2) - origin[:2] - start
    along /= np.hypot(*along.T)[:, None]
    panels[:, NORMAL], panels[:, NORMAL + 1] = -along[:, 1], along[:, 0]
    panels[:, OFFSET] = (panels[:, NORMAL : NORMAL + 2] * start).sum(axis=1)
    panels[:, U : U + 2] = along
    panels[:, THICKNESS] = [wall.thickness_m for wall in walls]
    # A wall that butts against another stops short of its centre line, and panes stop at their mullions.
    is_wall = np.array([wall.construction.kind not in ("door", "window") for wall in walls], dtype=bool)
    panels[:, REACH] = np.where(is_wall, np.clip(panels[:, THICKNESS] / 2, 0.05, 0.2), 0.001)
    panels[:, REACH + 1] = np.where(is_wall, 0.03, 0.001)
    shifts[:, 0], shifts[:, 1] = (along * start).sum(axis=1), -origin[2]


def _describe_slabs(slabs: Sequence[Slab], origin: Floats, panels: Floats, shifts: Floats) -> None:
    for slab, panel in zip(slabs, panels, strict=True):
        normal = np.array([-slab.top.slope[0], -slab.top.slope[1], 1.0])
        normal /= np.linalg.norm(normal)
        panel[NORMAL : NORMAL + 3] = normal
        panel[OFFSET] = normal @ (slab.top.anchor - origin)
        panel[THICKNESS] = slab.thickness_m
    panels[:, U], panels[:, IS_SLAB] = 1.0, 1.0
    shifts[:] = -origin[:2]


def _edges(outlines: Any, shifts: Floats) -> tuple[Ints, Floats]:
    parts, panel_of_part = shapely.get_parts(outlines, return_index=True)
    rings, part_of_ring = shapely.get_rings(parts, return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    panel = panel_of_part[part_of_ring[ring]]
    points = points + shifts[panel]
    joined = np.diff(ring) == 0
    edges = np.hstack([points[:-1], points[1:]])[joined]
    return starts(np.bincount(panel[:-1][joined], minlength=len(outlines))), np.ascontiguousarray(edges)


def _cells(panels: Floats, boxes: Floats, cell_m: float, shape: Ints) -> tuple[Ints, Ints]:
    """The panels of each cell: those whose box meets it and whose plane passes through it."""
    low, high = np.clip(boxes // cell_m, 0, shape - 1).astype(np.int64).transpose(1, 0, 2)
    size = high - low + 1
    first = starts(size.prod(axis=1))
    panel = np.repeat(np.arange(len(panels)), np.diff(first))
    place, size = np.arange(len(panel)) - first[panel], size[panel]
    cell = low[panel] + np.column_stack(
        [place // size[:, 2] // size[:, 1], place // size[:, 2] % size[:, 1], place % size[:, 2]]
    )
    normal = panels[panel, NORMAL : NORMAL + 3]
    apart_m = np.abs((normal * (cell + 0.5) * cell_m).sum(axis=1) - panels[panel, OFFSET])
    meets = apart_m <= np.abs(normal).sum(axis=1) * cell_m / 2 + 1e-6
    index = (cell[meets] * [shape[1] * shape[2], shape[2], 1]).sum(axis=1)
    return starts(np.bincount(index, minlength=shape.prod())), panel[meets][np.argsort(index, kind="stable")]
