"""An upright element's triangles as straight panels."""

from collections.abc import Iterator

import numpy as np
import shapely

from bim_bspo.model.building import Construction, Wall
from bim_bspo.model.substance import true_thickness_m
from bim_bspo.support.arrays import Floats

from ..geometry.boxes import Box, upright_box
from ..geometry.faces import planes
from ..geometry.shadow import hull, shadow
from ..geometry.triangulation import area_vectors

THICKEST_PLAIN_M = 0.6
"""A wall that spreads wider than this in plan may be bent or curved."""

WIDEST_MULLION_M = 0.2
"""Some exporters make each mullion a curtain wall of its own. A signal passes round those."""


def panels(element_id: str, triangles: Floats, construction: Construction) -> list[Wall]:
    """One panel for a straight element. A bent or curved one gets one for each face; its sides count once."""
    if (box := upright_box(triangles)) and box.length_m > max(1.01 * box.width_m, WIDEST_MULLION_M):
        is_mullion = construction.kind == "curtain wall" and box.top_m - box.bottom_m < WIDEST_MULLION_M
        return [] if is_mullion else [_box_panel(element_id, box, construction)]
    vectors = area_vectors(triangles)
    upright_m2 = np.hypot(vectors[:, 0], vectors[:, 1])
    if upright_m2.max() < 1e-8:
        return []
    across = _main_normal(vectors, upright_m2)
    offsets = (triangles[:, :, :2] - triangles[0, 0, :2]) @ np.array([across, (across[1], -across[0])]).T
    spread_m, length_m = np.ptp(offsets, axis=(0, 1)).tolist()
    if construction.kind == "curtain wall" and min(length_m, np.ptp(triangles[:, :, 2])) < WIDEST_MULLION_M:
        return []
    footprint = None if spread_m <= THICKEST_PLAIN_M else shadow(triangles[:, :, :2])
    if footprint is None or footprint.area > 0.8 * spread_m * length_m:
        facing_m2 = np.abs(vectors[:, :2] @ across) if construction.kind == "wall" else None
        return list(_panel(element_id, triangles, across, construction, spread_m, facing_m2))
    thickness_m = 0.0 if footprint.is_empty else 2.2 * footprint.area / footprint.length
    thickness_m = true_thickness_m(construction, thickness_m) or 0.1
    is_side = (upright_m2 > 1e-8) & (np.abs(vectors[:, 2]) < upright_m2)
    sides = triangles[is_side]
    walls: list[Wall] = []
    for members, _, normal in planes(sides, vectors[is_side]):
        across = _either_way(normal[:2] / np.hypot(*normal[:2]))
        walls += _panel(element_id, sides[members], across, construction, thickness_m, np.zeros(len(members)))
    return walls


def leaf(element_id: str, triangles: Floats, construction: Construction) -> list[Wall]:
    """A door or window that fills no opening, by its corners alone. One that lies in a roof is no wall."""
    plan = hull(triangles[:, :, :2])
    if plan.is_empty:
        return []
    sides = np.diff(shapely.get_coordinates(shapely.oriented_envelope(plan))[:3], axis=0)
    lengths_m = np.hypot(*sides.T)
    if lengths_m.min() >= min(THICKEST_PLAIN_M, np.ptp(triangles[:, :, 2])):
        return []
    across = sides[lengths_m.argmin()] / lengths_m.min()
    return list(_panel(element_id, triangles, across, construction, float(lengths_m.min()), None))


def _box_panel(element_id: str, box: Box, construction: Construction) -> Wall:
    (x0, y0), (x1, y1), (x2, y2), (x3, y3) = box.corners
    start, end = ((x0 + x3) / 2, (y0 + y3) / 2), ((x1 + x2) / 2, (y1 + y2) / 2)
    if not _is_forward(y0 - y1, x1 - x0):
        start, end = end, start
    outline = shapely.box(0.0, box.bottom_m, box.length_m, box.top_m)
    return Wall(element_id, start, end, true_thickness_m(construction, box.width_m), outline, construction)


def _main_normal(vectors: Floats, upright_m2: Floats) -> Floats:
    """The direction in plan in which most of the surface faces, to either side."""
    degree = ((np.degrees(np.arctan2(vectors[:, 1], vectors[:, 0])) + 0.4371) % 180).astype(np.intp)
    largest = np.where(degree == np.bincount(degree, upright_m2).round(6).argmax(), upright_m2, 0).argmax()
    return _either_way(vectors[largest, :2] / upright_m2[largest])


def _either_way(normal: Floats) -> Floats:
    """The same for a normal and its opposite, so that winding cannot turn a wall round."""
    return normal if _is_forward(*normal) else -normal


def _is_forward(normal_x: float, normal_y: float) -> bool:
    return normal_x + 1.4371 * normal_y > 0


def _panel(
    element_id: str,
    triangles: Floats,
    across: Floats,
    construction: Construction,
    thickness_m: float,
    facing_m2: Floats | None,
) -> Iterator[Wall]:
    """`facing_m2` is each triangle's area in elevation. A frame with panes has none, and counts by its outline."""
    along, origin = np.array([across[1], -across[0]]), triangles[0, 0, :2]
    relative = triangles[:, :, :2] - origin
    distance, depth = relative @ along, relative @ across
    first, last = float(distance.min()), float(distance.max())
    elevation = np.stack([distance - first, triangles[:, :, 2]], axis=-1)
    outline = hull(elevation) if facing_m2 is None else shadow(elevation)
    if last - first > 0.02 and not outline.is_empty:
        middle_m = (depth.min() + depth.max()) / 2
        if facing_m2 is not None and (main := _main_sides(depth.mean(axis=1), facing_m2, outline.area)):
            thickness_m, middle_m = main[1] - main[0], (main[0] + main[1]) / 2
        middle = origin + across * middle_m
        (x0, y0), (x1, y1) = (middle + along * first).tolist(), (middle + along * last).tolist()
        yield Wall(element_id, (x0, y0), (x1, y1), true_thickness_m(construction, thickness_m), outline, construction)


def _main_sides(depth_m: Floats, facing_m2: Floats, area_m2: float) -> tuple[float, float] | None:
    """How deep most of each side lies. A pier or a footing stands out from that, and must not thicken the wall."""
    order = depth_m.argsort()
    passed_m2 = facing_m2[order].cumsum()
    if passed_m2[-1] < 1.5 * area_m2:  # a sheet has one side
        return None
    front_m, back_m = depth_m[order[passed_m2.searchsorted([0.49 * area_m2, passed_m2[-1] - 0.49 * area_m2])]].tolist()
    return (front_m, back_m) if back_m - front_m > 0.001 else None
