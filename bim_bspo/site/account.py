"""The floor account: every square metre of floor is served, skipped for a reason, or unexplained.

It needs to know no cause. Whatever made a room go missing, its floor is still there, and shows up as unexplained.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..messages import Message
from ..model.building import Point, Region, Room, Storey
from ..model.checks import Check
from ..support.naming import listed
from .rooms import SHAFT

MOST_SHAFT_SHARE = 0.15
"""Of the largest floor."""

LEAST_SHAFTS_M2 = 20.0


class Place(NamedTuple):
    """A piece of floor that is not served. Without a reason, it is unexplained."""

    storey: Storey
    floor_m: float
    footprint: Region
    reason: str | None


@dataclass(frozen=True)
class FloorRow:
    storey: str
    storey_id: str
    served_m2: float
    skipped: tuple[tuple[str, float], ...]
    """Each reason with its m², the largest first."""
    unexplained: tuple[Place, ...]
    """The largest first."""

    @property
    def skipped_m2(self) -> float:
        return sum((area_m2 for _, area_m2 in self.skipped), 0.0)

    @property
    def unexplained_m2(self) -> float:
        return sum((place.footprint.area for place in self.unexplained), 0.0)

    @property
    def floor_m2(self) -> float:
        return self.served_m2 + self.skipped_m2 + self.unexplained_m2


def floor_account(served: Sequence[Room], places: Sequence[Place]) -> tuple[FloorRow, ...]:
    by_storey: dict[Storey, tuple[list[Room], list[Place]]] = defaultdict(lambda: ([], []))
    for room in served:
        by_storey[room.storey][0].append(room)
    for place in places:
        by_storey[place.storey][1].append(place)
    storeys = sorted(by_storey, key=lambda storey: (storey.elevation_m, storey.id))
    return tuple(_row(storey, *by_storey[storey]) for storey in storeys)


def _row(storey: Storey, served: Sequence[Room], places: Sequence[Place]) -> FloorRow:
    skipped_m2: dict[str, float] = defaultdict(float)
    for place in places:
        if place.reason:
            skipped_m2[place.reason] += place.footprint.area
    unexplained = (place for place in places if not place.reason)
    return FloorRow(
        storey.name,
        storey.id,
        sum((room.footprint.area for room in served), 0.0),
        tuple(sorted(skipped_m2.items(), key=lambda pair: -round(pair[1], 3))),
        tuple(sorted(unexplained, key=lambda place: -round(place.footprint.area, 3))),
    )


def middle_of(place: Place, origin_m: Point) -> tuple[float, float]:
    """A point on the place, in the model's own coordinates."""
    centre = place.footprint.centroid
    point = centre if place.footprint.contains(centre) else place.footprint.point_on_surface()
    return point.x + origin_m[0], point.y + origin_m[1]


def unexplained_floor(account: Sequence[FloorRow], origin_m: Point) -> Iterator[Check]:
    if bare := [row for row in account if row.unexplained and not row.served_m2]:
        message = Message(
            f"There is floor on {listed([row.storey for row in bare])}, but the model has no spaces there, so none "
            f"of it is served: {_where(bare, origin_m)}.",
            "Export those rooms, or set {derive_rooms} to missing.",
        )
        yield Check("floors-unserved", "doubt", message, tuple(row.storey_id for row in bare))
    if partial := [row for row in account if row.unexplained and row.served_m2]:
        message = Message(
            f"Some floor lies in no room, and is not served: {_where(partial, origin_m)}.",
            "Place rooms there and export the walls round them, or name a skipped space in {include_rooms}.",
        )
        yield Check("floors-unserved", "doubt", message, tuple(row.storey_id for row in partial))


def outsized_shafts(account: Sequence[FloorRow]) -> Iterator[Check]:
    """A reason that explains more floor than it could in any building is none."""
    least_m2 = max(LEAST_SHAFTS_M2, MOST_SHAFT_SHARE * max((row.floor_m2 for row in account), default=0.0))
    shafts_m2 = {row: area_m2 for row in account if (area_m2 := dict(row.skipped).get(SHAFT, 0.0)) > least_m2}
    if shafts_m2:
        where = listed(
            [f"{area_m2:,.0f} of {row.floor_m2:,.0f} m² on {row.storey}" for row, area_m2 in shafts_m2.items()]
        )
        message = Message(
            f"More floor is skipped as shafts and lifts than a building has of those: {where}.",
            "Check those spaces' names, or name the rooms among them in {include_rooms}.",
        )
        yield Check("floors-unserved", "doubt", message, tuple(row.storey_id for row in shafts_m2))


def _where(rows: Sequence[FloorRow], origin_m: Point) -> str:
    parts = []
    for row in sorted(rows, key=lambda row: -round(row.unexplained_m2)):
        x, y = middle_of(row.unexplained[0], origin_m)
        which = f"{len(row.unexplained)} places, the largest " if len(row.unexplained) > 1 else ""
        parts.append(f"{row.unexplained_m2:,.0f} m² on {row.storey} ({which}at x {x:.1f}, y {y:.1f} m)")
    return listed(parts)
