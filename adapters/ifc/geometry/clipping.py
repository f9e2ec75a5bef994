"""Cutting triangles by half-spaces, which is how exporters trim a wall under a roof.

The cut is left open. That is enough for a wall, of which only the outline in elevation is used.
"""

from collections.abc import Sequence

import numpy as np

from bim_bspo.support.arrays import Floats

from .frames import UnsupportedError

MOST_TRIANGLES = 1500


def without_convex(triangles: Floats, planes: Sequence[tuple[Floats, Floats]]) -> Floats:
    """The triangles less what lies behind every one of these planes, each a point and an outward unit normal."""
    tolerance = 1e-6 * float(np.ptp(triangles, axis=(0, 1)).max())
    areas = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    side = areas[(areas**2).sum(axis=1).argmax()]
    whole, kept = triangles, []
    for point, normal in planes:
        heights = (triangles - point) @ normal - tolerance
        outside, triangles = _split(triangles, heights)
        if abs(normal @ side) > 0.8 * np.linalg.norm(side) and len(outside) and len(triangles):
            raise UnsupportedError("a cut that thins the wall, and so makes a new side")
        kept.append(outside)
    # A cut that misses must not leave the wall in splinters, which the next cut would split again.
    rest = np.concatenate(kept) if len(triangles) else whole
    if len(rest) > MOST_TRIANGLES:
        raise UnsupportedError("more cuts than the short cut is good for")
    return rest


def _split(triangles: Floats, heights: Floats) -> tuple[Floats, Floats]:
    """The parts above height zero, and the rest."""
    is_above = heights > 0
    count = is_above.sum(axis=1)
    above, below = [triangles[count == 3]], [triangles[count == 0]]
    for lone_is_above, lone_side, other_side in ((True, above, below), (False, below, above)):
        crossed = np.flatnonzero(count == (1 if lone_is_above else 2))
        if not len(crossed):
            continue
        order = ((is_above[crossed] == lone_is_above).argmax(axis=1)[:, None] + np.arange(3)) % 3
        a, b, c = triangles[crossed[:, None], order].transpose(1, 0, 2)
        ha, hb, hc = heights[crossed[:, None], order].T[:, :, None]
        ab, ac = a + (b - a) * ha / (ha - hb), a + (c - a) * ha / (ha - hc)
        lone_side.append(np.stack([a, ab, ac], axis=1))
        other_side += [np.stack([ab, b, c], axis=1), np.stack([ab, c, ac], axis=1)]
    return np.concatenate(above), np.concatenate(below)
