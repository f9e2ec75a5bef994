"""The hot path: which panels a straight path crosses, and the loss of a link's worst point.

A path walks the scene's grid cell by cell (Amanatides and Woo) and stops once it is beyond the budget.
Two crossings count once, as the heavier, when each lies within the other panel's thickness and a small
gap. That one rule covers layered and duplicated walls, junctions, and a floor's finish on its slab.
"""

import math
from typing import NamedTuple

import numpy as np

from ..model.building import Point
from ..support.arrays import Floats, Ints
from ..support.compiled import compiled, compiled_helper
from .scene import BOUNDS, IS_SLAB, LOSS, NORMAL, OFFSET, REACH, THICKNESS, Scene, U

LAYER_GAP_M = 0.15
"""The widest cavity between two leaves of what counts as one wall."""

ANTENNA_DROP_M = 0.03
"""Paths end this far below a mount point, so that the surface it hangs from is above them."""

MOST_CROSSINGS = 256


class Targets(NamedTuple):
    """Areas: the points of area k are `points[start[k]:start[k + 1]]`."""

    start: Ints
    points: Floats
    level: Ints


class Law(NamedTuple):
    """loss = reference + per_decade * log10(distance) + the larger of the crossings' loss and `least_db`."""

    reference_db: float
    per_decade_db: float
    extra_floor_db: float
    least_db: Floats  # (level, level)


@compiled_helper
def _is_inside(edges: Floats, first: int, end: int, u: float, v: float) -> bool:
    inside = first == end
    for edge in range(first, end):
        u0, v0, u1, v1 = edges[edge, 0], edges[edge, 1], edges[edge, 2], edges[edge, 3]
        if (v0 > v) != (v1 > v) and u < u0 + (v - v0) * (u1 - u0) / (v1 - v0):
            inside = not inside
    return inside


@compiled_helper
def _axis(start: float, delta: float, entry: float, cell_m: float, count: int) -> tuple[int, int, float, float]:
    """Along one axis: the first cell, the step, when the path leaves that cell, and the time for each cell."""
    cell = min(max(int((start + entry * delta) / cell_m), 0), count - 1)
    if delta == 0:
        return cell, 0, math.inf, math.inf
    step = 1 if delta > 0 else -1
    return cell, step, ((cell + (delta > 0)) * cell_m - start) / delta, cell_m / abs(delta)


@compiled_helper
def _clip(start: float, delta: float, size: float, entry: float, leave: float) -> tuple[float, float]:
    if delta == 0:
        return (entry, leave) if 0 <= start <= size else (1.0, 0.0)
    first, second = -start / delta, (size - start) / delta
    return max(entry, min(first, second)), min(leave, max(first, second))


@compiled_helper
def _trace(
    scene: Scene,
    source: Point,
    mount: Point,
    extra_floor_db: float,
    most_db: float,
    crossings: Floats,
) -> tuple[float, int]:
    """The loss on the way, or any value above `most_db`, and the number of crossings.

    Fills `crossings` with rows of panel, position along the path (0 to 1), and the path's speed across it.
    """
    panels, edges, edge_start, cell_start, cell_panels = (
        scene.panels, scene.edges, scene.edge_start, scene.cell_start, scene.cell_panels
    )  # fmt: skip
    x, y, z = source[0] - scene.origin[0], source[1] - scene.origin[1], source[2] - scene.origin[2]
    dx, dy, dz = mount[0] - source[0], mount[1] - source[1], mount[2] - ANTENNA_DROP_M - source[2]
    cell_m, count_x, count_y, count_z = scene.cell_m, scene.shape[0], scene.shape[1], scene.shape[2]
    entry, leave = _clip(x, dx, count_x * cell_m, 0.0, 1.0)
    entry, leave = _clip(y, dy, count_y * cell_m, entry, leave)
    entry, leave = _clip(z, dz, count_z * cell_m, entry, leave)
    i, step_i, next_i, pace_i = _axis(x, dx, entry, cell_m, count_x)
    j, step_j, next_j, pace_j = _axis(y, dy, entry, cell_m, count_y)
    k, step_k, next_k, pace_k = _axis(z, dz, entry, cell_m, count_z)
    count, total_db = 0, 0.0
    while entry < leave and 0 <= i < count_x and 0 <= j < count_y and 0 <= k < count_z:
        until = min(next_i, next_j, next_k, leave)
        cell = (i * count_y + j) * count_z + k
        for place in range(cell_start[cell], cell_start[cell + 1]):
            panel = np.uint64(cell_panels[np.uint64(place)])
            nx, ny, nz = panels[panel, NORMAL], panels[panel, NORMAL + 1], panels[panel, NORMAL + 2]
            speed = nx * dx + ny * dy + nz * dz
            t = (panels[panel, OFFSET] - nx * x - ny * y - nz * z) / speed
            if not entry <= t < until or abs(speed) < 1e-7:
                continue
            u = panels[panel, U] * (x + t * dx) + panels[panel, U + 1] * (y + t * dy)
            v = y + t * dy if panels[panel, IS_SLAB] else z + t * dz
            near_u = min(max(u, panels[panel, BOUNDS] + 1e-6), panels[panel, BOUNDS + 2] - 1e-6)
            near_v = min(max(v, panels[panel, BOUNDS + 1] + 1e-6), panels[panel, BOUNDS + 3] - 1e-6)
            if abs(u - near_u) > panels[panel, REACH] + 2e-6 or abs(v - near_v) > panels[panel, REACH + 1] + 2e-6:
                continue
            if not _is_inside(edges, edge_start[panel], edge_start[panel + np.uint64(1)], near_u, near_v):
                continue
            count = _record(panels, crossings, count, int(cell_panels[place]), t, abs(speed))
            total_db = _total_db(panels, crossings, count, extra_floor_db)
        if total_db > most_db:
            break
        entry = max(entry, until)
        if until == next_i:
            i, next_i = i + step_i, next_i + pace_i
        elif until == next_j:
            j, next_j = j + step_j, next_j + pace_j
        else:
            k, next_k = k + step_k, next_k + pace_k
    return total_db, count


@compiled_helper
def _record(panels: Floats, crossings: Floats, count: int, panel: int, t: float, speed: float) -> int:
    """Add a crossing, or let it stand for the one that it is part of if it is heavier. Returns the count."""
    place = count
    for earlier in range(count):
        other = int(crossings[earlier, 0])
        within_m = (panels[panel, THICKNESS] + panels[other, THICKNESS]) / 2 + LAYER_GAP_M
        if abs(t - crossings[earlier, 1]) * max(speed, crossings[earlier, 2]) <= within_m:
            if panels[panel, LOSS] <= panels[other, LOSS]:
                return count
            place = earlier
            break
    if place == MOST_CROSSINGS:
        return count
    crossings[place, 0], crossings[place, 1], crossings[place, 2] = panel, t, speed
    return max(count, place + 1)


@compiled_helper
def _total_db(panels: Floats, crossings: Floats, count: int, extra_floor_db: float) -> float:
    """Walls add up. Floors do not: the heaviest counts whole, and each other one as an extra floor at most."""
    total_db, first_floor_db = 0.0, 0.0
    for crossing in range(count):
        panel = int(crossings[crossing, 0])
        loss_db = panels[panel, LOSS]
        if panels[panel, IS_SLAB]:
            first_floor_db = max(first_floor_db, loss_db - extra_floor_db)
            loss_db = min(loss_db, extra_floor_db)
        total_db += loss_db
    return total_db + first_floor_db


@compiled
def crossings_on(scene: Scene, source: Point, mount: Point) -> Floats:
    """A row for each crossing that counts: its panel, and its place on the path."""
    crossings = np.empty((MOST_CROSSINGS, 3))
    return crossings[: _trace(scene, source, mount, 0.0, math.inf, crossings)[1], :2]


@compiled
def link_losses(
    scene: Scene,
    law: Law,
    targets: Targets,
    area: Ints,
    most_db: Floats,
    mounts: Floats,
    mount_level: Ints,
    mount: Ints,
) -> tuple[Floats, Ints]:
    """For each pair of area and mount, the worst point's loss (infinite above `most_db`), and that point."""
    loss_db, worst_point = np.empty(len(area)), np.empty(len(area), dtype=np.int64)
    crossings = np.empty((MOST_CROSSINGS, 3))
    points, start, has_panels = targets.points, targets.start, len(scene.panels) > 0
    lead = 0  # neighbouring mounts mostly share their worst point, and trying it first ends lost links sooner
    for pair in range(len(area)):
        first, size = start[area[pair]], start[area[pair] + 1] - start[area[pair]]
        least_db = law.least_db[targets.level[area[pair]], mount_level[mount[pair]]]
        end = (mounts[mount[pair], 0], mounts[mount[pair], 1], mounts[mount[pair], 2])
        worst_db, worst = -math.inf, 0
        for turn in range(size):
            place = (lead + turn) % size
            source = (points[first + place, 0], points[first + place, 1], points[first + place, 2])
            squared = (end[0] - source[0]) ** 2 + (end[1] - source[1]) ** 2 + (end[2] - source[2]) ** 2
            open_db = law.reference_db + law.per_decade_db / 2 * math.log10(max(squared, 1.0))
            point_db = open_db + least_db
            if has_panels and point_db <= most_db[pair]:
                crossed_db, _ = _trace(scene, source, end, law.extra_floor_db, most_db[pair] - open_db, crossings)
                point_db = max(point_db, open_db + crossed_db)
            if point_db > worst_db or (point_db == worst_db and place < worst):
                worst_db, worst = point_db, place
            if worst_db > most_db[pair]:
                worst_db = math.inf
                break
        loss_db[pair], worst_point[pair], lead = worst_db, first + worst, worst
    return loss_db, worst_point
