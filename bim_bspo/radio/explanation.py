"""A link's loss, taken apart into pieces that add up to it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..model.building import Point, Slab, Wall
from ..support.compiled import interpreted
from .materials import Attenuation
from .tracer import Law, slant_decades

NOT_ELEMENTS = ("bend", "detour", "slant", "void")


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


def leg_crossings(law: Law, met: Sequence[tuple[Wall | Slab, Attenuation]], start: Point, end: Point) -> list[Crossing]:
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


def in_quadrature(crossings: Sequence[Crossing]) -> list[Crossing]:
    """With the walls added as the root of their squares: the heaviest in full, and each other by what it adds."""
    parts = list(crossings)
    walls = [place for place, part in enumerate(parts) if part.is_wall and part.loss_db]
    all_db, so_far_db = math.hypot(*(parts[place].alone_db for place in walls)), 0.0
    for place in sorted(walls, key=lambda place: -parts[place].alone_db):
        part_db = math.hypot(so_far_db, parts[place].alone_db) - so_far_db
        parts[place] = parts[place]._replace(loss_db=part_db, weight=parts[place].alone_db / all_db)
        so_far_db += part_db
    return parts
