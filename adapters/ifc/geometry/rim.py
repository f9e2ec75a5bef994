"""The outline of triangles that fit together exactly, as most do. It needs no overlay, which is slow."""

from collections import defaultdict
from typing import Any

import numpy as np
import shapely

from bim_bspo.support.arrays import Floats

MOST_TRIANGLES = 400
GRID_M = 1e-6
"""Corners that round to one point of this grid are the same."""


def rim(flat: Floats) -> shapely.Polygon | None:
    """Of anticlockwise triangles. None unless they are one sheet, or several sheets of one shape.

    Neighbours run along their common edge in opposite directions. If what does not cancel forms a valid polygon,
    with as many triangles along each of its edges, then they cover all of it and nothing else.
    """
    if len(flat) > MOST_TRIANGLES:
        return None
    corners = np.round(flat / GRID_M) @ (1, 1j)
    layers: dict[tuple[complex, complex], int] = defaultdict(int)
    for a, b, c in corners.tolist():
        layers[a, b] += 1
        layers[b, c] += 1
        layers[c, a] += 1
    outer = {edge: more for edge, count in layers.items() if (more := count - layers.get(edge[::-1], 0)) > 0}
    following = dict(outer.keys())
    if len(set(outer.values())) != 1 or len(following) != len(outer):
        return None
    rings: Any = [shapely.linearrings(each) for each in _rings(following)]
    is_shell = shapely.is_ccw(rings).tolist()
    if sum(is_shell) != 1:
        return None
    polygon = shapely.polygons(rings.pop(is_shell.index(True)), rings or None)
    return polygon if isinstance(polygon, shapely.Polygon) and polygon.is_valid else None


def _rings(following: dict[complex, complex]) -> list[Floats]:
    rings = []
    while following:
        ring = list(following.popitem())
        while ring[-1] != ring[0]:
            ring.append(following.pop(ring[-1]))
        rings.append(np.array(ring).view(np.float64).reshape(-1, 2) * GRID_M)
    return rings
