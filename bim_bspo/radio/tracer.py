"""Which panels a straight path crosses, and what they take from it.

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
"""Paths end this far below a point, so that the surface that it hangs from is above them."""

LEAST_STEEPNESS = 0.03
"""A path that is flatter than this counts as this flat in a slab."""

DECKS_APART_M = 2.3
"""Slabs that are this far apart never count as one."""

MOST_CROSSINGS = 256


class Law(NamedTuple):
    """loss = reference + per_decade * log10(distance) + the larger of the crossings' loss and `least_db`."""

    reference_db: float
    per_decade_db: float
    extra_floor_db: float
    adds_squares: bool
    """Whether walls add as the root of their squares. Signals spread, and find ways round each further wall."""
    slant_share: float
    bend_db: float
    detour_db: float
    least_db: Floats  # (level, level)
    floors_between: Ints  # (level, level)
    elevation_m: Floats  # of each level
    antenna_db: Floats  # by degree off a station's axis; empty for an isotropic one
    least_antenna_db: float
    """At one end of a link. It is below 0 where the antenna has a gain."""


@compiled_helper
def point_at(points: Floats, index: int) -> Point:
    return points[index, 0], points[index, 1], points[index, 2]


@compiled_helper
def distance_m(start: Point, end: Point) -> float:
    return math.sqrt((end[0] - start[0]) ** 2 + (end[1] - start[1]) ** 2 + (end[2] - start[2]) ** 2)


@compiled_helper
def antenna(law: Law, point: Point, level: int) -> Point:
    is_on_floor = abs(point[2] - law.elevation_m[level]) < 0.1
    return point[0], point[1], point[2] + (ANTENNA_DROP_M if is_on_floor else -ANTENNA_DROP_M)


@compiled_helper
def slant_decades(start: Point, end: Point) -> float:
    """0 for an upright path, and 1 for one that is ten times as long as it is high."""
    rise_m, run_m2 = abs(end[2] - start[2]), (end[0] - start[0]) ** 2 + (end[1] - start[1]) ** 2
    return -math.log10(max(rise_m / math.sqrt(rise_m**2 + run_m2), LEAST_STEEPNESS))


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
def trace(
    scene: Scene, law: Law, start: Point, end: Point, most_db: float, crossings: Floats
) -> tuple[float, float, int]:
    """The loss in walls and in slabs, or any values that add to more than `most_db`, and the number of crossings.

    Fills `crossings` with rows of panel, position along the path (0 to 1), and the path's speed across it.
    """
    if end < start:  # always from the same end, so that rounding cannot make the two directions differ
        start, end = end, start
    panels, edges, edge_start, cell_start, cell_panels = (
        scene.panels, scene.edges, scene.edge_start, scene.cell_start, scene.cell_panels
    )  # fmt: skip
    x, y, z = start[0] - scene.origin[0], start[1] - scene.origin[1], start[2] - scene.origin[2]
    dx, dy, dz = end[0] - start[0], end[1] - start[1], end[2] - start[2]
    cell_m, count_x, count_y, count_z = scene.cell_m, scene.shape[0], scene.shape[1], scene.shape[2]
    entry, leave = _clip(x, dx, count_x * cell_m, 0.0, 1.0)
    entry, leave = _clip(y, dy, count_y * cell_m, entry, leave)
    entry, leave = _clip(z, dz, count_z * cell_m, entry, leave)
    i, step_i, next_i, pace_i = _axis(x, dx, entry, cell_m, count_x)
    j, step_j, next_j, pace_j = _axis(y, dy, entry, cell_m, count_y)
    k, step_k, next_k, pace_k = _axis(z, dz, entry, cell_m, count_z)
    count, walls_db, slabs_db, slant_share = 0, 0.0, 0.0, 0.0
    while entry < leave and 0 <= i < count_x and 0 <= j < count_y and 0 <= k < count_z:
        until = min(next_i, next_j, next_k, leave)
        cell, has_crossed = (i * count_y + j) * count_z + k, False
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
            count, has_crossed = _record(panels, crossings, count, int(cell_panels[place]), t, abs(speed)), True
            if panels[panel, IS_SLAB] and law.slant_share and not slant_share:
                slant_share = law.slant_share * slant_decades(start, end)
        if has_crossed:
            walls_db, slabs_db = _totals_db(panels, crossings, count, law.adds_squares, law.extra_floor_db, slant_share)
            if walls_db + slabs_db > most_db:
                break
        entry = max(entry, until)
        if until == next_i:
            i, next_i = i + step_i, next_i + pace_i
        elif until == next_j:
            j, next_j = j + step_j, next_j + pace_j
        else:
            k, next_k = k + step_k, next_k + pace_k
    return walls_db, slabs_db, count


@compiled_helper
def least_in_decks_db(scene: Scene, law: Law, start: Point, end: Point) -> float:
    """No more than `trace` finds, from the large slabs alone. It rules out most links across floors far sooner.

    A heavier wall may stand for a slab where the two meet, so they are added as walls are at the least.
    """
    panels, heights_m, (x, y, z) = scene.panels, scene.deck_height_m, start
    x, y, z, dz = x - scene.origin[0], y - scene.origin[1], z - scene.origin[2], end[2] - start[2]
    first, last = 0, len(heights_m)
    while first < last:
        middle = (first + last) // 2
        first, last = (middle + 1, last) if heights_m[middle] <= min(z, z + dz) else (first, middle)
    squares, heaviest_db, counted_m = 0.0, 0.0, -math.inf
    for place in range(first, len(heights_m)):
        deck, t = scene.decks[place], (heights_m[place] - z) / dz
        if not 0 < t < 1:
            break
        u, v = x + t * (end[0] - start[0]), y + t * (end[1] - start[1])
        is_within = (
            panels[deck, BOUNDS] < u < panels[deck, BOUNDS + 2]
            and panels[deck, BOUNDS + 1] < v < panels[deck, BOUNDS + 3]
        )
        if heights_m[place] < counted_m + DECKS_APART_M or not is_within:
            continue
        if _is_inside(scene.edges, scene.edge_start[deck], scene.edge_start[deck + 1], u, v):
            squares += min(panels[deck, LOSS], law.extra_floor_db) ** 2
            heaviest_db, counted_m = max(heaviest_db, panels[deck, LOSS]), heights_m[place]
    return math.sqrt(squares + max(heaviest_db**2 - law.extra_floor_db**2, 0.0))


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
def _totals_db(
    panels: Floats, crossings: Floats, count: int, adds_squares: bool, extra_floor_db: float, slant_share: float
) -> tuple[float, float]:
    """Of the walls, and of the slabs: the heaviest slab counts whole, and each other as an extra floor at most."""
    walls, slabs_db, heaviest_db = 0.0, 0.0, 0.0
    for crossing in range(count):
        panel = int(crossings[crossing, 0])
        loss_db = panels[panel, LOSS]
        if panels[panel, IS_SLAB]:
            heaviest_db = max(heaviest_db, loss_db)
            slabs_db += min(loss_db, extra_floor_db)
        else:
            walls += loss_db**2 if adds_squares else loss_db
    slabs_db += max(heaviest_db - extra_floor_db, 0.0) + heaviest_db * slant_share
    return math.sqrt(walls) if adds_squares else walls, slabs_db


@compiled
def _count_crossings(scene: Scene, law: Law, start: Point, end: Point, crossings: Floats) -> int:
    return trace(scene, law, start, end, math.inf, crossings)[2]


def panels_crossed(scene: Scene, law: Law, start: Point, end: Point) -> list[int]:
    """In order from `start`."""
    crossings = np.empty((MOST_CROSSINGS, 3))
    found = crossings[: _count_crossings(scene, law, start, end, crossings)]
    return list(map(int, found[np.argsort(found[:, 1] * (-1 if end < start else 1)), 0]))
