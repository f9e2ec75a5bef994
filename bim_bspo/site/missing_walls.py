"""Checks for walls that an export left out or misplaced. Each storey is judged on its own, and by length.

The witnesses are what a wall leaves behind: the gap between two rooms, a room's outer edge, and its doors.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from ..messages import Message
from ..model.building import Building, Room
from ..model.checks import Check
from ..model.geometry import Stack
from ..support.arrays import Floats, Mask
from ..support.naming import counted, has_word, listed
from ..tables.room_uses import CIRCULATION_WORDS
from .doorways import empty_doorways
from .elements import HEADROOM_M, Elements
from .outlines import Outlines
from .rooms import room_ids
from .site import SiteRoom

LEAST_GAP_M = 10.0
"""Of the rooms' edges, which count a wall from both its sides. Sound models have next to none without a wall."""

LEAST_MISSING_M = 12.0
ENOUGH_MISSING_M = 25.0
"""So much facade is missed however large the storey."""

SIGHT_M = 25.0
"""A room has no facade where one can look this far out of it without meeting a wall or another room."""

KNEE_M, BROW_M, FULL_HEIGHT_M = (0.3, 0.9), 1.7, 2.3
_CURE = "Export those walls and curtain walls as such, or add their model with {linked}."


def missing_walls(
    building: Building, served: Sequence[SiteRoom], spaces: Sequence[Room], elements: Elements
) -> list[Check]:
    """`spaces` are all that is indoors, the `served` rooms among them."""
    if not served:
        return []
    if not building.walls:
        return [_no_walls(len(served), building.is_map)]
    indoors = Stack([room.footprint for room in spaces], [(room.floor_m, room.top_m + 1.0) for room in spaces])
    return list(_open_edges(served, indoors, elements)) or [
        *_lone_doors(building, spaces, indoors, elements),
        *empty_doorways(building, elements),
    ]


def _no_walls(room_count: int, is_map: bool) -> Check:
    cause = (
        f"The {'map' if is_map else 'model'} has no walls, so the losses between its {counted(room_count, 'room')} "
        "are those of an average office."
    )
    if is_map:
        return Check("no-walls", "doubt", Message(cause, "Measure a few links on site before you install."))
    return Check("no-walls", "doubt", Message(cause, "Export the walls too, or add their model with {linked}."))


def _open_edges(served: Sequence[SiteRoom], indoors: Stack, elements: Elements) -> Iterator[Check]:
    """On a storey, any of these is a doubt:

    - `LEAST_GAP_M` of the rooms' edges face a gap with no wall in it.
    - A quarter of the walls between rooms are low or off the floor, or 5% if their type is mostly of full height.
    - Rooms that touch have next to no walls.
    """
    rooms = [host.room for host in served]
    outlines = Outlines.of(rooms)
    is_open, is_partial = _unwalled(
        outlines, np.array([_least_wall_m(host) for host in served])[outlines.room], elements
    )
    if outlines.length_m[is_open | is_partial].sum() < LEAST_GAP_M:
        return
    tally = _Tally(rooms, outlines)
    has_neighbour = outlines.looks_at(indoors, 0.02, 0.6)
    # Rooms that flow into each other touch. A gap between them was left for a wall.
    has_gap = has_neighbour & ~outlines.looks_at(indoors, 0.01, 0.04)
    is_drawn = np.array([not room.is_derived for room in rooms])[outlines.room]
    gaps = "the gaps between rooms hold no wall, so signals pass there unhindered"
    stubs = "the walls between rooms are low or off the floor, so signals pass them unhindered"
    edges = "the edges between rooms have no wall, so signals pass there unhindered"
    yield from (
        tally.check(is_open & is_drawn, has_gap, LEAST_GAP_M, 0, gaps, building_share=0.2)
        or tally.check(is_partial, has_neighbour, 2 * LEAST_GAP_M, 0.25, stubs)
        or tally.check(_of_tall_types(outlines, is_partial, elements), has_neighbour, 2 * LEAST_GAP_M, 0.05, stubs)
        # Rooms that are drawn to the walls' centre lines leave no gaps.
        or tally.check(is_open, has_neighbour, 10 * LEAST_GAP_M, 0.85, edges)
    )
    yield from _missing_facade(rooms, outlines, is_open & ~has_neighbour, ~has_neighbour, indoors, elements)


def _missing_facade(
    rooms: Sequence[Room], outlines: Outlines, is_open: Mask, is_outer: Mask, indoors: Stack, elements: Elements
) -> list[Check]:
    """`ENOUGH_MISSING_M` on a storey, or `LEAST_MISSING_M` if that is 30% of its facade or 20% of the building's."""
    roofs = Stack.of_surfaces([face for face in elements.overhead_faces if not face.is_level])
    edges, tally = outlines.only(is_open), _Tally(rooms, outlines)
    is_clear = ~np.any([edges.looks_at(stack, 0.05, 2.0) for stack in (roofs, indoors, elements.walls)], axis=0)
    sees_far, ends_roof = np.zeros((2, len(is_open)), dtype=bool)
    sees_far[is_open] = is_clear & ~edges.looks_at(elements.walls, 2, SIGHT_M) & ~edges.looks_at(indoors, 2, SIGHT_M)
    # Across a yard it sees another wing, but the roof still ends where the facade should be.
    ends_roof[is_open] = is_clear & edges.is_under(elements.overhead, -0.5) & ~edges.is_under(elements.overhead, 2.0)
    # A corridor may be an open deck, and a derived room may be anything.
    needs_facade = np.array([not (room.is_derived or has_word(CIRCULATION_WORDS, room.label)) for room in rooms])
    what = "the rooms' outer edges have no facade, so links leave the building"
    return tally.check(sees_far, is_outer, LEAST_MISSING_M, 0.3, what, building_share=0.2) or tally.check(
        (sees_far | ends_roof) & needs_facade[outlines.room], is_outer, ENOUGH_MISSING_M, 0, what
    )


def _least_wall_m(host: SiteRoom) -> float:
    """How high a wall must be to close the room. Taller rooms have lower neighbours, whose walls end sooner."""
    lowest_m = min((patch.height_range[0] for patch in host.ceiling), default=host.room.top_m) - host.room.floor_m
    return min(max(lowest_m - 0.2, BROW_M), FULL_HEIGHT_M)


def _unwalled(outlines: Outlines, least_m: Floats, elements: Elements) -> tuple[Mask, Mask]:
    """Which points have no wall beside them, and which have one that does not reach from knee to `least_m`."""
    point, wall = outlines.beside(elements.walls, (KNEE_M[0], FULL_HEIGHT_M + 0.1))
    bottom_m, top_m = (each[wall] - outlines.floor_m[point] for each in (elements.walls.bottom_m, elements.walls.top_m))
    has_knee, has_brow, has_any = (
        np.bincount(point[marked], minlength=len(outlines.xy)) > 0
        for marked in (bottom_m <= KNEE_M[1], top_m >= least_m[point], (top_m >= KNEE_M[1]) & (bottom_m <= BROW_M))
    )
    is_lacking = ~(has_knee & has_brow & has_any)
    is_lacking[is_lacking] = ~outlines.only(is_lacking).is_beside(elements.columns)
    return is_lacking & ~has_any, is_lacking & has_any


def _of_tall_types(outlines: Outlines, is_partial: Mask, elements: Elements) -> Mask:
    """The points whose wall is of a type that is mostly of full height. A counter has a type of its own."""
    walls = elements.walls
    types = np.unique([wall.construction.type_name for wall in elements.wall_panels], return_inverse=True)[1]
    balance_m = shapely.length(walls.footprints) * np.where(walls.top_m - walls.bottom_m >= FULL_HEIGHT_M, 1, -1)
    is_tall_type = (np.bincount(types, balance_m) > 0)[types] & elements.is_solid_wall
    point, wall = outlines.only(is_partial).beside(walls, (KNEE_M[1], BROW_M))
    marked = np.zeros_like(is_partial)
    marked[np.flatnonzero(is_partial)[point[is_tall_type[wall]]]] = True
    return marked


class _Tally:
    """Adds up the marked stretches of the rooms' outlines, storey by storey."""

    def __init__(self, rooms: Sequence[Room], outlines: Outlines) -> None:
        self._rooms, self._outlines = rooms, outlines
        self._storeys = list(dict.fromkeys(room.storey for room in rooms))
        self._storey = np.array([self._storeys.index(room.storey) for room in rooms])[outlines.room]

    def check(
        self, is_faulty: Mask, among: Mask, least_m: float, least_share: float, what: str, building_share: float = 1.0
    ) -> list[Check]:
        """A doubt that names the storeys with this length and share. Small ones count if the building has its share."""
        length_m, is_faulty = self._outlines.length_m, is_faulty & among
        faulty_m, all_m = (np.bincount(self._storey, length_m * marked) for marked in (is_faulty, among))
        is_named = faulty_m >= np.maximum(least_m, least_share * all_m)
        if faulty_m.sum() >= max(least_m, building_share * all_m.sum()):
            is_named = faulty_m > 0
        if not is_named.any():
            return []
        by_room_m = np.bincount(self._outlines.room, length_m * (is_faulty & is_named[self._storey]))
        worst = [self._rooms[index] for index in np.argsort(-by_room_m.round(3), kind="stable") if by_room_m[index]]
        storeys = listed([self._storeys[index].name for index in np.flatnonzero(is_named)])
        total_m = faulty_m[is_named].sum()
        cause = (
            f"On {storeys}, {total_m / all_m[is_named].sum():.0%} of {what}: {total_m:,.0f} m, at "
            f"{listed([room.label for room in worst])}."
        )
        return [Check("walls-unread", "doubt", Message(cause, _CURE), room_ids(worst))]


def _lone_doors(building: Building, spaces: Sequence[Room], indoors: Stack, elements: Elements) -> Iterator[Check]:
    """Doors that stand in no wall. One in the middle of a room of the model's own belongs to a cubicle."""
    walls = elements.walls
    doors = np.flatnonzero(elements.is_door & (walls.top_m - walls.bottom_m >= HEADROOM_M))
    door, other = walls.touching(walls.footprints[doors], walls.bottom_m[doors] + 0.5, walls.top_m[doors] - 0.5, 0.3)
    held = {building.walls[index].id for index in doors[door[~elements.is_door[other]]]}
    lone = {}
    for index in (each for each in doors if building.walls[each].id not in held):
        middle, height_m = shapely.centroid(walls.footprints[index]), walls.bottom_m[index] + 1.0
        around = [spaces[each] for each in indoors.near(middle, height_m, height_m, within_m=0.5)]
        if any(room.is_derived or room.footprint.boundary.distance(middle) < 0.3 for room in around):
            lone[building.walls[index].id] = max(around, key=lambda room: room.floor_m).storey
    if len(lone) > 1:
        storeys = listed([storey.name for storey in building.storeys if storey in lone.values()])
        cause = f"{counted(len(lone), 'door')} on {storeys} stand in no wall, so signals pass beside them unhindered."
        yield Check("walls-unread", "doubt", Message(cause, _CURE), tuple(lone))
