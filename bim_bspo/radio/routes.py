"""The search for the best bent route between two points: round corners, through doors, up a stair.

A route is a chain of straight legs that meet at waypoints. It loses

    reference + per_decade * log10(its length) + its walls and slabs + a loss for each bend + one for the detour

That is no sum over legs, so the search minimises a cost that is: each leg's crossings, a bend, and a price a metre.
The cost is the same in both directions, and no limit here depends on the link budget, so neither does a loss.
"""

import math
from typing import NamedTuple

import numpy as np

from ..model.building import Point
from ..support.arrays import Floats, Ints
from ..support.compiled import compiled, compiled_helper
from .scene import IS_SLAB, Scene
from .tracer import MOST_CROSSINGS, Law, antenna, distance_m, point_at, trace
from .waypoints import Waypoints

COST_PER_M = 0.4
MOST_COST = 60.0
LONGEST_LEG_M = 30.0123
LONGEST_CLIMB_M = 12.0123
"""Of a leg that changes floor."""

LONGEST_DETOUR_M = 30.0123
MOST_LEG_DB = 16.0
"""A leg may cross this much, besides a door at its end and a slab. Past that, bending seldom pays."""


class Legs(NamedTuple):
    """Those of point k are `start[k]` to `start[k + 1]`, the cheapest first. Each ends at a waypoint."""

    start: Ints
    waypoint: Ints
    cost: Floats
    walls_db: Floats


class Network(NamedTuple):
    waypoints: Waypoints
    legs: Legs
    """From each waypoint to the others."""


class Tree(NamedTuple):
    """The cheapest route from one point to each waypoint. One search serves all the links of that point."""

    cost: Floats
    length_m: Floats
    walls_db: Floats
    """The legs' losses in walls, as the cost adds them."""
    walls_squared: Floats
    previous: Ints
    reached: Ints
    """The waypoints with a finite cost. Its last entry is their number."""
    crossings: Floats
    """Room for the tracer to work in."""


def new_tree(network: Network) -> Tree:
    count = len(network.waypoints.points)
    indices = np.zeros(count, dtype=np.int64), np.zeros(count + 1, dtype=np.int64)
    return Tree(
        np.full(count, np.inf),
        np.zeros(count),
        np.zeros(count),
        np.zeros(count),
        *indices,
        np.empty((MOST_CROSSINGS, 3)),
    )


@compiled_helper
def _leg_cost(
    scene: Scene, law: Law, start: Point, end: Point, floors: int, door_db: float, crossings: Floats
) -> tuple[float, float]:
    """The cost, and the part of it that is walls."""
    length_m = distance_m(start, end)
    if not 1e-6 < length_m <= (LONGEST_CLIMB_M if floors else LONGEST_LEG_M):
        return math.inf, 0.0
    most_db = MOST_LEG_DB + door_db
    walls_db, slabs_db, count = trace(scene, law, start, end, MOST_COST if floors else most_db, crossings)
    if walls_db + (0.0 if floors else slabs_db) > most_db:
        return math.inf, 0.0
    for crossing in range(count):
        if scene.panels[int(crossings[crossing, 0]), IS_SLAB]:
            floors = 0
    return walls_db + slabs_db + floors * law.extra_floor_db + law.bend_db + COST_PER_M * length_m, walls_db


@compiled_helper
def _attach(scene: Scene, law: Law, waypoints: Waypoints, point: Point, level: int, door_db: float, tree: Tree) -> None:
    """Start the tree afresh, with the straight legs from this point."""
    cost, reached = tree.cost, tree.reached
    for place in range(reached[-1]):
        cost[reached[place]] = math.inf
    count = 0
    for other in range(len(law.elevation_m)):
        floors = law.floors_between[level, other]
        if floors > 1:
            continue
        for waypoint in range(waypoints.level_start[other], waypoints.level_start[other + 1]):
            end, doors_db = point_at(waypoints.points, waypoint), door_db + waypoints.door_db[waypoint]
            leg_cost, walls_db = _leg_cost(scene, law, point, end, floors, doors_db, tree.crossings)
            if leg_cost <= MOST_COST:
                cost[waypoint], tree.length_m[waypoint], tree.previous[waypoint] = leg_cost, distance_m(point, end), -1
                tree.walls_db[waypoint], tree.walls_squared[waypoint] = walls_db, walls_db**2
                reached[count] = waypoint
                count += 1
    reached[-1] = count


@compiled
def legs_from(
    scene: Scene, law: Law, waypoints: Waypoints, points: Floats, level: Ints, door_db: Floats, tree: Tree, legs: Legs
) -> None:
    """Fill `legs`, which has room for one from each point to each waypoint. Only waypoints have a `door_db`."""
    for index in range(len(points)):
        first = legs.start[index]
        point = point_at(points, index)
        if len(door_db):
            _attach(scene, law, waypoints, point, level[index], door_db[index], tree)
        else:
            _attach(scene, law, waypoints, antenna(law, point, level[index]), level[index], 0.0, tree)
        for count in range(tree.reached[-1]):  # an insertion sort, since the lists are short
            waypoint, place = tree.reached[count], first + count
            while place > first and legs.cost[place - 1] > tree.cost[waypoint]:
                legs.waypoint[place], legs.cost[place] = legs.waypoint[place - 1], legs.cost[place - 1]
                place -= 1
            legs.waypoint[place], legs.cost[place] = waypoint, tree.cost[waypoint]
        legs.start[index + 1] = first + tree.reached[-1]
        for place in range(first, legs.start[index + 1]):
            legs.walls_db[place] = tree.walls_db[legs.waypoint[place]]


@compiled_helper
def grow(scene: Scene, law: Law, network: Network, root: Point, level: int, tree: Tree) -> None:
    """Dijkstra's search without a heap: every leg costs over one bend, so a band of costs that wide is final."""
    _attach(scene, law, network.waypoints, root, level, 0.0, tree)
    cost, reached, points = tree.cost, tree.reached, network.waypoints.points
    start, leg_end, leg_cost, leg_walls_db = network.legs
    count = reached[-1]
    for band in range(1, int(MOST_COST / law.bend_db)):
        for place in range(count):
            here = reached[place]
            if not band * law.bend_db <= cost[here] < (band + 1) * law.bend_db:
                continue
            for leg in range(start[here], start[here + 1]):
                there, offer = leg_end[leg], cost[here] + leg_cost[leg]
                if offer > MOST_COST:
                    break
                if offer < cost[there]:
                    if cost[there] == math.inf:
                        reached[count] = there
                        count += 1
                    cost[there], tree.previous[there] = offer, here
                    leg_m = distance_m(point_at(points, here), point_at(points, there))
                    tree.length_m[there] = tree.length_m[here] + leg_m
                    tree.walls_db[there] = tree.walls_db[here] + leg_walls_db[leg]
                    tree.walls_squared[there] = tree.walls_squared[here] + leg_walls_db[leg] ** 2
    reached[-1] = count


@compiled_helper
def first_waypoint(tree: Tree, last: int) -> int:
    """Of the route from the root that ends at this one."""
    while tree.previous[last] >= 0:
        last = tree.previous[last]
    return last


@compiled_helper
def detour_share(straight_m: float, length_m: float) -> float:
    """0 for a straight route, 1 for two equal legs at a right angle, and 2 for one that comes back to its start."""
    return math.acos(min(straight_m / length_m, 1.0)) / (math.pi / 4)


@compiled_helper
def bent_loss_db(
    law: Law, network: Network, tree: Tree, root: Point, legs: Legs, index: int, end: Point
) -> tuple[float, float, int]:
    """For the cheapest route to point `index` of `legs`: its loss beyond distance, length and last waypoint."""
    best_cost, last, last_db = MOST_COST + law.bend_db, -1, 0.0
    for leg in range(legs.start[index], legs.start[index + 1]):
        if legs.cost[leg] + law.bend_db >= best_cost:
            break
        offer = tree.cost[legs.waypoint[leg]] + legs.cost[leg]
        if offer < best_cost:
            best_cost, last, last_db = offer, legs.waypoint[leg], legs.walls_db[leg]
    if last < 0:
        return math.inf, 1.0, -1
    straight_m = distance_m(root, end)
    length_m = tree.length_m[last] + distance_m(point_at(network.waypoints.points, last), end)
    if length_m > straight_m + LONGEST_DETOUR_M:
        return math.inf, 1.0, -1
    detour_db = law.detour_db * detour_share(straight_m, length_m)
    bends_and_slabs_db = best_cost - law.bend_db - COST_PER_M * length_m - tree.walls_db[last] - last_db
    return math.sqrt(tree.walls_squared[last] + last_db**2) + bends_and_slabs_db + detour_db, length_m, last
