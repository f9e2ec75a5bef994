"""The compiled loops over a scenario's links. They share a file because they share the link's formula."""

import itertools

import numpy as np

from ..support.arrays import Floats, Ints
from ..support.compiled import compiled, compiled_helper
from .problem import Demand

_ANGLES = np.arange(16) * np.pi / 8
_COMPASS = np.round(np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)]), 12)


@compiled_helper
def _squared_distance(demand: Demand, area: int, x: float, y: float, floor: int) -> float:
    along = abs(x - demand.centre[area, 0]) + demand.half_size[area, 0]
    across = abs(y - demand.centre[area, 1]) + demand.half_size[area, 1]
    return float(along * along + across * across + demand.rise_squared[area, floor])


@compiled_helper
def _power(demand: Demand, area: int, x: float, y: float, floor: int) -> float:
    squared = _squared_distance(demand, area, x, y, floor)
    raised = squared * squared if demand.half_exponent == 2 else squared**demand.half_exponent
    return float(demand.factor[area, floor] * raised)


@compiled
def best_position(demand: Demand, limit_w: Floats, members: Ints, start: Floats, size_m: Floats) -> Floats:
    """x, y, floor and power of the best station for these areas on the start's floor, by compass search.

    The sum is convex and its kinks run along the axes, so the search ends at the minimum unless a limit
    is in its way.
    """
    floor = int(start[2])
    best_x, best_y, least = start[0], start[1], np.inf
    step = 0.0
    directions = 1 if np.isfinite(limit_w).any() else 4
    while step == 0 or step > 1e-4:
        from_x, from_y = best_x, best_y
        for direction in range(0, len(_COMPASS), directions):
            x = min(max(from_x + step * _COMPASS[direction, 0], 0.0), size_m[0])
            y = min(max(from_y + step * _COMPASS[direction, 1], 0.0), size_m[1])
            total = 0.0
            for area in members:
                power = _power(demand, area, x, y, floor)
                total += power if power <= limit_w[area] else np.inf
            if total < least:
                best_x, best_y, least = x, y, total
        if step == 0:
            step = max(size_m[0], size_m[1]) / 32
        elif best_x == from_x and best_y == from_y:
            step /= 3
    return np.array([best_x, best_y, start[2], least])


def box_links(demand: Demand, boxes: Floats, floor: Ints, reach_w: Floats, corners: int) -> tuple[Ints, Ints, Floats]:
    """Area, column and cost of the links to the corners of the boxes that come within an area's reach.

    A box is (x0, y0, x1, y1). The cost is read off a plane that lies below the link's power all over the
    box: the tangent at the box's centre, or where that would dip below zero, the level of its least power.
    """
    reach_squared = (reach_w[:, None] / demand.factor) ** (1 / demand.half_exponent)
    across_m = np.sqrt(np.maximum(reach_squared - demand.rise_squared, 0))
    widest_m = (boxes[:, 2] - boxes[:, 0]).max(initial=0.0)
    # With the boxes in order of floor and x, each area looks at one short run of each floor.
    order = np.lexsort((boxes[:, 0], floor))
    runs = np.zeros((*reach_squared.shape, 2), dtype=np.int64)
    for level, (first, end) in enumerate(
        itertools.pairwise(np.searchsorted(floor[order], np.arange(runs.shape[1] + 1)))
    ):
        left, x = boxes[order[first:end], 0], demand.centre[:, 0]
        runs[:, level, 0] = first + np.searchsorted(left, x - across_m[:, level] - widest_m)
        runs[:, level, 1] = first + np.searchsorted(left, x + across_m[:, level], side="right")
    runs[across_m == 0, 1] = runs[across_m == 0, 0]
    area, place = _in_reach(demand, boxes[order], runs, reach_squared)
    box = order[place]
    cost_w = _corner_costs(demand, boxes, floor, area, box, corners)
    return np.repeat(area, corners), (corners * box[:, None] + np.arange(corners)).ravel(), cost_w.ravel()


@compiled
def _in_reach(demand: Demand, boxes: Floats, runs: Ints, reach_squared: Floats) -> tuple[Ints, Ints]:
    areas, found = np.empty(0, np.int32), np.empty(0, np.int32)
    for is_filling in (False, True):  # the first pass only counts
        size = 0
        for area in range(runs.shape[0]):
            u, v = demand.centre[area, 0], demand.centre[area, 1]
            for floor in range(runs.shape[1]):
                for box in range(runs[area, floor, 0], runs[area, floor, 1]):
                    x, y = (min(max(u, boxes[box, 0]), boxes[box, 2]), min(max(v, boxes[box, 1]), boxes[box, 3]))
                    if _squared_distance(demand, area, x, y, floor) <= reach_squared[area, floor]:
                        if is_filling:
                            areas[size], found[size] = area, box
                        size += 1
        if not is_filling:
            areas, found = np.empty(size, np.int32), np.empty(size, np.int32)
    return areas, found


@compiled
def _corner_costs(demand: Demand, boxes: Floats, floors: Ints, areas: Ints, box_of_link: Ints, corners: int) -> Floats:
    costs = np.empty((len(areas), corners))
    for link in range(len(areas)):
        area, box = areas[link], box_of_link[link]
        u, v, floor = demand.centre[area, 0], demand.centre[area, 1], floors[box]
        x0, y0, x1, y1 = boxes[box, 0], boxes[box, 1], boxes[box, 2], boxes[box, 3]
        x, y = (x0 + x1) / 2, (y0 + y1) / 2
        middle = _power(demand, area, x, y, floor)
        slope = 2 * demand.half_exponent * middle / _squared_distance(demand, area, x, y, floor)
        rise_x = slope * np.sign(x - u) * (abs(x - u) + demand.half_size[area, 0]) * (x1 - x)
        rise_y = slope * np.sign(y - v) * (abs(y - v) + demand.half_size[area, 1]) * (y1 - y)
        if middle < abs(rise_x) + abs(rise_y):
            middle, rise_x, rise_y = (_power(demand, area, min(max(u, x0), x1), min(max(v, y0), y1), floor), 0.0, 0.0)
        for corner in range(corners):
            costs[link, corner] = middle + (rise_x if corner & 1 else -rise_x) + (rise_y if corner & 2 else -rise_y)
    return costs


@compiled
def true_gains(demand: Demand, points: Floats, price_w: Floats, areas: Ints, start: Ints) -> Floats:
    """What a station at each point would save at these prices, for the areas listed from `start[point]`."""
    gain = np.zeros(len(points))
    for point in range(len(points)):
        for area in areas[start[point] : start[point + 1]]:
            power = _power(demand, area, points[point, 0], points[point, 1], int(points[point, 2]))
            gain[point] += max(price_w[area] - power, 0.0)
    return gain
