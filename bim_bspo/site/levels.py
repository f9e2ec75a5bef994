"""The floors that count. A model's storeys also include foundations, roofs, datums and duplicates."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ..model.building import Building, Construction, Layer, Room, Slab, Storey, Surface
from ..model.geometry import Stack, union, within
from ..support.arrays import Ints

LEAST_STOREY_HEIGHT_M = 1.8
FLOOR_TOLERANCE_M = 0.6
"""How far a slab's top may be from a floor's height and still be that floor."""

ASSUMED_FLOOR = Construction("slab", "Assumed floor", (Layer("concrete"),))
_ASSUMED_THICKNESS_M = 0.2


@dataclass(frozen=True)
class Level:
    storey: Storey
    elevation_m: float


def heaviest_apart(weighted: Iterable[tuple[float, Level]], taken: Sequence[Level] = ()) -> list[Level]:
    """The levels by falling weight, less any that is too close to a weightier one in its building."""
    kept = list(taken)
    for _, level in sorted(weighted, key=lambda pair: (-round(pair[0], 3), pair[1].elevation_m)):
        if all(
            other.storey.building_id != level.storey.building_id
            or abs(other.elevation_m - level.elevation_m) >= LEAST_STOREY_HEIGHT_M
            for other in kept
        ):
            kept.append(level)
    return kept[len(taken) :]


def with_real_elevations(building: Building) -> Building:
    """Where storeys share one elevation, as some exporters leave them, each goes to the slab under its own walls."""
    heights_m = np.array([storey.elevation_m for storey in building.storeys])
    is_crowded = (np.abs(heights_m[:, None] - heights_m) < 0.1).sum(axis=1) > 1
    decks = [slab.top for slab in building.slabs if slab.top.is_level]
    moved = {}
    for storey in itertools.compress(building.storeys, is_crowded):
        bases_m = [wall.outline.bounds[1] for wall in building.walls if wall.storey_id == storey.id]
        bases_m = [room.floor_m for room in building.rooms if room.storey == storey] or bases_m
        if bases_m and abs((base_m := float(np.median(bases_m))) - storey.elevation_m) >= LEAST_STOREY_HEIGHT_M:
            under = [deck for deck in decks if abs(deck.anchor[2] - base_m) < FLOOR_TOLERANCE_M]
            if under:
                moved[storey] = replace(storey, elevation_m=max(under, key=lambda deck: deck.footprint.area).anchor[2])
    if not moved:
        return building
    storeys = sorted((moved.get(each, each) for each in building.storeys), key=lambda each: (each.elevation_m, each.id))
    rooms = (replace(room, storey=moved.get(room.storey, room.storey)) for room in building.rooms)
    return replace(building, storeys=tuple(storeys), rooms=tuple(rooms))


def find_levels(building: Building, rooms: Sequence[Room], floors: Stack) -> tuple[Level, ...]:
    """The heights at which rooms lie, and between those, the storeys that have a floor but no rooms."""
    area_m2: dict[Level, float] = defaultdict(float)
    rooms_of: dict[str, list[Room]] = defaultdict(list)
    for room in rooms:
        area_m2[Level(room.storey, round(room.floor_m, 3))] += room.footprint.area
        rooms_of[room.storey.building_id].append(room)
    levels = heaviest_apart((area, level) for level, area in area_m2.items())
    for building_id, own in rooms_of.items():
        heights_m = [level.elevation_m for level in levels if level.storey.building_id == building_id]
        empty = [
            storey
            for storey in building.storeys
            if storey.building_id == building_id
            and min(heights_m) < storey.elevation_m < max(heights_m)
            and min(abs(storey.elevation_m - height) for height in heights_m) >= LEAST_STOREY_HEIGHT_M
        ]
        if not empty:
            continue
        plan = union(room.footprint for room in own)
        floored = []
        for storey in empty:
            span = (storey.elevation_m - FLOOR_TOLERANCE_M, storey.elevation_m + FLOOR_TOLERANCE_M)
            if (share := (floors.covering(plan, *span) & plan).area / plan.area) > 0.3:
                floored.append((share, Level(storey, storey.elevation_m)))
        levels += heaviest_apart(floored, levels)
    return tuple(sorted(levels, key=lambda level: (level.elevation_m, level.storey.id)))


def level_of(levels: Sequence[Level], room: Room) -> int:
    building_id, floor_m = room.storey.building_id, room.floor_m
    apart = [(level.storey.building_id != building_id, abs(level.elevation_m - floor_m)) for level in levels]
    return apart.index(min(apart))


def count_floors_between(levels: Sequence[Level]) -> Ints:
    """For each pair of levels. Across two buildings it is the larger of the counts in either."""
    height_m = np.array([level.elevation_m for level in levels])
    building = np.array([level.storey.building_id for level in levels])
    rank = np.empty((len(levels), len(levels)), dtype=np.int64)
    for index, own in enumerate(building):
        # Each level's place among the floors of this level's building.
        rank[index] = np.abs(height_m[:, None] - height_m[building == own]).argmin(axis=1)
    apart = np.abs(rank - rank.diagonal()[:, None])
    return np.asarray(np.maximum(apart, apart.T))


def assumed_floors(
    levels: Sequence[Level], rooms: Sequence[Room], trodden: Sequence[Room], floors: Stack, bearing: Stack
) -> dict[Level, Slab]:
    """A concrete floor under upper rooms that nothing bears, as when the structure is in a linked model.

    A few rooms without a slab are voids, unless a finish shows that they have a floor, or they are `trodden`.
    """
    rooms_at: dict[int, list[Room]] = defaultdict(list)
    for room in rooms:
        rooms_at[level_of(levels, room)].append(room)
    assumed, below, trodden_ids = {}, floor_stack(rooms), {room.id for room in trodden}
    for index, own in rooms_at.items():
        if levels[index].elevation_m < levels[0].elevation_m + LEAST_STOREY_HEIGHT_M:
            continue
        unborne = [room for room in own if not stands_on(room, bearing)]
        if sum(room.footprint.area for room in unborne) < 0.6 * sum(room.footprint.area for room in own):
            unborne = [room for room in unborne if room.id in trodden_ids or stands_on(room, floors)]
        if any(_is_upstairs(room, below) for room in unborne):
            plan = union(shapely.buffer([room.footprint for room in unborne], 0.3, join_style="mitre", mitre_limit=2))
            top = Surface(plan, (0.0, 0.0, levels[index].elevation_m), kind="assumed floor")
            assumed[levels[index]] = Slab(f"assumed-{index}", top, _ASSUMED_THICKNESS_M, ASSUMED_FLOOR)
    return assumed


def floor_stack(rooms: Sequence[Room]) -> Stack:
    return Stack([room.footprint for room in rooms], [(room.floor_m, room.floor_m) for room in rooms])


def stands_on(room: Room, floors: Stack) -> bool:
    slabs = floors.footprints[slabs_under(room, floors)]
    return any(within(room.footprint, slab).area > 0.2 * room.footprint.area for slab in slabs) or (
        len(slabs) > 1 and within(room.footprint, union(slabs)).area > 0.2 * room.footprint.area
    )


def _is_upstairs(room: Room, rooms: Stack) -> bool:
    return len(rooms.near(room.footprint, -np.inf, room.floor_m - LEAST_STOREY_HEIGHT_M)) > 0


def slabs_under(room: Room, floors: Stack) -> Ints:
    low_m, high_m = floor_range_m(room)
    return floors.near(room.footprint, low_m - 1.0, high_m + FLOOR_TOLERANCE_M)


def floor_range_m(room: Room) -> tuple[float, float]:
    heights_m = [height_m for floor in room.floor for height_m in floor.height_range]
    return min(heights_m), max(heights_m)
