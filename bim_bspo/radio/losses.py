"""The hot path: the loss of many links, each at its area's worst point, by the better of two routes."""

import math
from typing import NamedTuple

import numpy as np

from ..support.arrays import Floats, Ints
from ..support.compiled import compiled, compiled_helper
from .antenna import antenna_loss_db
from .routes import Legs, Network, Tree, bent_loss_db, first_waypoint, grow
from .scene import Scene
from .tracer import Law, antenna, distance_m, least_in_decks_db, point_at, trace


class Targets(NamedTuple):
    """Areas: the points of area k are `points[start[k]:start[k + 1]]`."""

    start: Ints
    points: Floats
    level: Ints
    legs: Legs
    """From each point to the waypoints. A point without any is reached in a straight line alone."""
    axes: Floats = np.zeros((0, 3))
    """Of each point's antenna, where the points are stations. Sensors have none."""


class Mounts(NamedTuple):
    positions: Floats
    level: Ints
    axes: Floats


class Pairs(NamedTuple):
    """Links to work out. Those of one mount should stand together, since they then share one search."""

    area: Ints
    mount: Ints
    most_db: Floats


class Losses(NamedTuple):
    loss_db: Floats
    """Infinite above the pair's `most_db`."""
    worst_point: Ints
    last_waypoint: Ints
    """Of the worst point's route from the mount, or -1 if that is straight."""


@compiled_helper
def _distance_db(law: Law, length_m: float) -> float:
    return law.reference_db + law.per_decade_db * math.log10(max(length_m, 1.0))


@compiled
def link_losses(
    scene: Scene, law: Law, network: Network, targets: Targets, mounts: Mounts, pairs: Pairs, tree: Tree
) -> Losses:
    count = len(pairs.area)
    found = Losses(np.empty(count), np.empty(count, dtype=np.int64), np.empty(count, dtype=np.int64))
    points, start, legs, bends = targets.points, targets.start, targets.legs, network.waypoints.points
    positions, levels, axes = mounts
    # A bend may leave in the antenna's best direction, so only that may rule a route out untried.
    best_antennas_db = law.least_antenna_db * (2 if len(targets.axes) else 1)
    # Neighbouring mounts mostly share their worst point. Trying it first settles the other points sooner.
    lead, grown_for = np.zeros(len(targets.level), dtype=np.int64), -1
    for pair in range(count):
        area, mount, most_db = pairs.area[pair], pairs.mount[pair], pairs.most_db[pair]
        first, size = start[area], start[area + 1] - start[area]
        least_db = law.least_db[targets.level[area], levels[mount]]
        is_far = law.floors_between[targets.level[area], levels[mount]] > 1
        root = antenna(law, point_at(positions, mount), levels[mount])
        worst_db, worst, worst_waypoint = -math.inf, first, -1
        for turn in range(size):
            point = first + lead[area] + turn - (size if lead[area] + turn >= size else 0)
            end = antenna(law, point_at(points, point), targets.level[area])
            open_db = _distance_db(law, distance_m(point_at(points, point), point_at(positions, mount)))
            bare_db = open_db + antenna_loss_db(law.antenna_db, axes, mount, root, end)
            bare_db += antenna_loss_db(law.antenna_db, targets.axes, point, end, root)
            point_db, waypoint = bare_db + least_db, -1
            if len(scene.panels) and open_db + best_antennas_db + least_db <= most_db:
                walls_db, slabs_db = 0.0, least_in_decks_db(scene, law, end, root) if is_far and not turn else 0.0
                if slabs_db <= most_db - bare_db:
                    walls_db, slabs_db, _ = trace(scene, law, end, root, most_db - bare_db, tree.crossings)
                point_db = max(point_db, bare_db + walls_db + slabs_db)
                least_bent_db = open_db + best_antennas_db + law.bend_db
                may_bend = legs.start[point] < legs.start[point + 1] and least_bent_db < min(point_db, most_db)
                if may_bend and point_db >= worst_db:
                    if grown_for != mount:
                        grow(scene, law, network, root, levels[mount], tree)
                        grown_for = mount
                    beyond_db, length_m, last = bent_loss_db(law, network, tree, root, legs, point, end)
                    bent_db = max(open_db, _distance_db(law, length_m)) + max(beyond_db, least_db)
                    if last >= 0 and len(law.antenna_db):
                        leaving = point_at(bends, first_waypoint(tree, last))
                        bent_db += antenna_loss_db(law.antenna_db, axes, mount, root, leaving)
                        bent_db += antenna_loss_db(law.antenna_db, targets.axes, point, end, point_at(bends, last))
                    if bent_db < point_db:
                        point_db, waypoint = bent_db, last
            if point_db > worst_db or (point_db == worst_db and point < worst):
                worst_db, worst, worst_waypoint = point_db, point, waypoint
            if worst_db > most_db:
                worst_db = math.inf
                break
        found.loss_db[pair], found.worst_point[pair], found.last_waypoint[pair] = worst_db, worst, worst_waypoint
        lead[area] = worst - first
    return found
