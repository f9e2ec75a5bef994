"""A link's loss, taken apart into pieces that add up to it."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..ecpc.path_loss import FloorModel
from ..model.building import Point, Slab, Wall
from ..support.arrays import Floats
from ..support.compiled import interpreted
from .antenna import antenna_loss_db
from .materials import Attenuation
from .routes import detour_share
from .tracer import Law, antenna, slant_decades

NOT_ELEMENTS = ("bend", "detour", "slant", "void", "reading", "antenna")

Met = Sequence[tuple[Wall | Slab, Attenuation]]
"""The elements on a straight line, in order."""


class Crossing(NamedTuple):
    """Something on a route that takes from the signal: an element, or one of `NOT_ELEMENTS`."""

    kind: str
    name: str
    material_class: str
    loss_db: float
    """Its part of this link's loss."""
    element_id: str | None = None
    is_floor: bool = False
    alone_db: float = 0.0
    """What its class would take with nothing else on the way."""
    weight: float = 0.0
    """How much more the link loses for each dB more of `alone_db`. Calibration follows this slope."""

    @property
    def is_wall(self) -> bool:
        """Doors and windows too."""
        return not self.is_floor and self.kind not in NOT_ELEMENTS


class Path(NamedTuple):
    """Why a link loses what it does. The parts add up to its loss."""

    source: Point
    distance_m: float
    """In a straight line. What a longer route loses more is part of its detour."""
    distance_loss_db: float
    crossings: tuple[Crossing, ...]
    bends: tuple[Point, ...] = ()
    """In order, from the source to the station."""

    @property
    def loss_db(self) -> float:
        return self.distance_loss_db + sum(crossing.loss_db for crossing in self.crossings)

    @property
    def floors_crossed(self) -> int:
        return sum(crossing.is_floor for crossing in self.crossings)

    @property
    def walls_crossed(self) -> int:
        return sum(each.is_wall for each in self.crossings)


def explained(
    route: Sequence[tuple[Point, int]],
    axes: tuple[Floats, Floats],
    loss_db: float,
    law: Law,
    model: FloorModel,
    met: Callable[[Point, Point], Met],
) -> Path:
    """`route` holds each point with its level, and `loss_db` is what the compiled loop found for it.

    `axes` holds that of the antenna at either end as one row, or no row for a sensor.
    """
    (source, first_level), (end, last_level) = route[0], route[-1]
    bends = tuple(point for point, _ in route[1:-1])
    antennas = [interpreted(antenna)(law, *route[0]), *bends, interpreted(antenna)(law, *route[-1])]
    crossings, length_m = [], 0.0
    for leg, (start, stop) in enumerate(itertools.pairwise(antennas)):
        parts = _leg_crossings(law, met(start, stop), start, stop)
        changes_floor = bends and law.floors_between[route[leg][1], route[leg + 1][1]]
        if changes_floor and not any(part.is_floor for part in parts):
            parts.append(Crossing("void", "Stair or atrium", "floor", law.extra_floor_db, is_floor=True))
        bend = Crossing("bend", "Bend", "bend", law.bend_db, alone_db=law.bend_db, weight=1.0)
        crossings += [bend, *parts] if leg else parts
        length_m += math.dist(start, stop)
    straight_m = math.dist(source, end)
    lengths_m = np.maximum([straight_m, max(length_m, straight_m) if bends else straight_m], 1.0)
    distance_db, along_route_db = model.distance_loss_db(lengths_m).tolist()
    detour_db = 0.0
    at_source, at_station = _antenna(law, axes[0], *antennas[:2]), _antenna(law, axes[1], antennas[-1], antennas[-2])
    loss_db -= sum(each.loss_db for each in (*at_source, *at_station))
    if 0 < law.least_db[first_level, last_level] >= loss_db - along_route_db - 1e-5:  # the floors alone decide
        steps_db = np.diff(model.floor_loss_db(np.arange(law.floors_between[first_level, last_level] + 1)))
        crossings = [Crossing("floor", "Floor", "floor", float(step), is_floor=True) for step in steps_db]
    elif bends:
        detour_db = law.detour_db * interpreted(detour_share)(math.dist(antennas[0], antennas[-1]), length_m)
    if bends:
        name = f"Detour, to {length_m:.1f} m in all"
        crossings.append(Crossing("detour", name, "bend", detour_db + along_route_db - distance_db))
    crossings = _in_quadrature(crossings) if law.adds_squares else crossings
    return Path(source, straight_m, distance_db, (*at_source, *crossings, *at_station), bends)


def _antenna(law: Law, axis: Floats, start: Point, towards: Point) -> list[Crossing]:
    if not len(law.antenna_db) or not len(axis):
        return []
    loss_db = interpreted(antenna_loss_db)(law.antenna_db, axis, 0, start, towards)
    return [Crossing("antenna", "The station's antenna, in this direction", "antenna", loss_db)]


def _leg_crossings(law: Law, met: Met, start: Point, end: Point) -> list[Crossing]:
    """The elements of one straight leg, in order, each with its part. The heaviest slab counts in full."""
    parts = [
        Crossing(
            element.construction.kind,
            element.construction.type_name,
            rated.material_class,
            rated.loss_db,
            element.id or None,
            isinstance(element, Slab),
            rated.loss_db,
            1.0,
        )
        for element, rated in met
    ]
    slabs = sorted(
        (place for place, part in enumerate(parts) if part.is_floor), key=lambda place: -parts[place].loss_db
    )
    for place in slabs[1:]:
        if parts[place].loss_db > law.extra_floor_db:
            parts[place] = parts[place]._replace(loss_db=law.extra_floor_db, weight=0.0)
    if slabs and (share := law.slant_share * interpreted(slant_decades)(start, end)) > 0:
        slab = parts[slabs[0]]
        slant = slab._replace(kind="slant", name="At a slant through it", loss_db=slab.loss_db * share, weight=share)
        parts.insert(slabs[0] + 1, slant._replace(is_floor=False))
    return parts


def _in_quadrature(crossings: Sequence[Crossing]) -> list[Crossing]:
    """With the walls added as the root of their squares: the heaviest in full, and each other by what it adds."""
    parts = list(crossings)
    walls = [place for place, part in enumerate(parts) if part.is_wall and part.loss_db]
    all_db, so_far_db = math.hypot(*(parts[place].alone_db for place in walls)), 0.0
    for place in sorted(walls, key=lambda place: -parts[place].alone_db):
        part_db = math.hypot(so_far_db, parts[place].alone_db) - so_far_db
        parts[place] = parts[place]._replace(loss_db=part_db, weight=parts[place].alone_db / all_db)
        so_far_db += part_db
    return parts
