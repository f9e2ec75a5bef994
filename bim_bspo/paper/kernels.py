"""The compiled loops over a scenario's links. They share a file because they share the link's formula."""

import numpy as np

from ..arrays import Floats, Ints
from ..compiled import compiled, compiled_helper
from .scenario import Demand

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


@compiled
def box_links(
    demand: Demand, boxes: Floats, floor_of_box: Ints, reach_w: Floats, corners: int
) -> tuple[Ints, Ints, Floats]:
    """Area, column and cost of the links to the corners of the boxes that come within an area's reach.

    A box is (x0, y0, x1, y1). The cost is read off a plane that lies below the link's power all over the
    box: the tangent at the box's centre, or where that would dip below zero, the level of its least power.
    """
    size = 0
    areas, columns, costs = np.empty(1024, np.int32), np.empty(1024, np.int32), np.empty(1024)
    for area in range(len(reach_w)):
        u, v = demand.centre[area, 0], demand.centre[area, 1]
        reach_squared = (reach_w[area] / demand.factor[area]) ** (1 / demand.half_exponent)
        if size + corners * len(boxes) > len(costs):
            more = max(size, corners * len(boxes))
            areas = np.concatenate((areas, np.empty(more, np.int32)))
            columns = np.concatenate((columns, np.empty(more, np.int32)))
            costs = np.concatenate((costs, np.empty(more)))
        for box in range(len(boxes)):
            floor = floor_of_box[box]
            x0, y0, x1, y1 = boxes[box, 0], boxes[box, 1], boxes[box, 2], boxes[box, 3]
            near_x, near_y = min(max(u, x0), x1), min(max(v, y0), y1)
            if _squared_distance(demand, area, near_x, near_y, floor) > reach_squared[floor]:
                continue
            x, y = (x0 + x1) / 2, (y0 + y1) / 2
            middle = _power(demand, area, x, y, floor)
            slope = 2 * demand.half_exponent * middle / _squared_distance(demand, area, x, y, floor)
            rise_x = slope * np.sign(x - u) * (abs(x - u) + demand.half_size[area, 0]) * (x1 - x)
            rise_y = slope * np.sign(y - v) * (abs(y - v) + demand.half_size[area, 1]) * (y1 - y)
            if middle < abs(rise_x) + abs(rise_y):
                middle, rise_x, rise_y = _power(demand, area, near_x, near_y, floor), 0.0, 0.0
            for corner in range(corners):
                areas[size], columns[size] = area, corners * box + corner
                costs[size] = (
                    middle + (rise_x if corner & 1 else -rise_x) + (rise_y if corner & 2 else -rise_y)
                )
                size += 1
    return areas[:size], columns[:size], costs[:size]


@compiled
def true_gains(demand: Demand, points: Floats, price_w: Floats, areas: Ints, start: Ints) -> Floats:
    """What a station at each point would save at these prices, for the areas listed from `start[point]`."""
    gain = np.zeros(len(points))
    for point in range(len(points)):
        for area in areas[start[point] : start[point + 1]]:
            power = _power(demand, area, points[point, 0], points[point, 1], int(points[point, 2]))
            gain[point] += max(price_w[area] - power, 0.0)
    return gain
