"""Checks for walls that stand inside rooms, as an old phase, a design option or a misplaced copy leaves them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from ..model.building import Building, Room, Wall
from ..model.checks import Check
from ..model.geometry import Stack, polygons
from ..support.arrays import Floats
from ..support.naming import counted, listed
from .elements import HEADROOM_M, UNDERFOOT_M

LEAST_COPIES = 4
LEAST_CUT_ROOMS = 3
FARTHEST_M = 10.0
SHORTEST_M = 1.0


def intruding_walls(building: Building, rooms: Sequence[Room]) -> list[Check]:
    walls = [wall for wall in building.walls if wall.construction.kind == "wall" and wall.length_m >= SHORTEST_M]
    if not walls:
        return []
    middles = np.array([(wall.start, wall.end) for wall in walls]).mean(axis=1)
    heights_m = shapely.bounds([wall.outline for wall in walls])[:, 1::2]
    cores = shapely.buffer([room.footprint for room in rooms], -0.1, join_style="mitre")
    inside = Stack(cores, [(room.floor_m + HEADROOM_M, room.floor_m + HEADROOM_M) for room in rooms])
    wall, room = inside.touching(np.asarray(shapely.points(middles)), *heights_m.T)
    pairs = [(walls[first], rooms[second]) for first, second in zip(wall, room, strict=True)]
    return list(_copies(walls, middles, heights_m, set(wall.tolist()))) or list(_barriers(pairs))


def _barriers(intruders: Sequence[tuple[Wall, Room]]) -> Iterator[Check]:
    """Walls that cut a room in two, with no door. A flat that is drawn as one space has doors in its walls."""
    cut = [(wall, room) for wall, room in intruders if _cuts_in_two(wall, room)]
    if len(rooms := list({room.id: room for _, room in cut}.values())) >= LEAST_CUT_ROOMS:
        message = (
            f"Walls with no door cut {counted(len(rooms), 'room')} in two: {listed([room.label for room in rooms])}. "
            "Leave out temporary works, old phases and design options, and export again."
        )
        yield Check("rooms-off-walls", "doubt", message, tuple(dict.fromkeys(wall.id for wall, _ in cut)))


def _cuts_in_two(wall: Wall, room: Room) -> bool:
    is_whole = wall.outline.area > 0.99 * wall.outline.envelope.area
    if not is_whole or wall.outline.bounds[1] > room.floor_m + UNDERFOOT_M:
        return False
    parts = polygons(room.footprint - shapely.LineString([wall.start, wall.end]).buffer(0.1, cap_style="square"))
    return sum(part.area > 0.15 * room.footprint.area for part in parts) > 1


def _copies(walls: Sequence[Wall], middles: Floats, heights_m: Floats, intruders: set[int]) -> Iterator[Check]:
    """Each is the double of a wall that stands in no room, and all are at the same offset from those."""
    if len(intruders) < LEAST_COPIES:
        return
    likenesses = [(*_likeness(wall), *span) for wall, span in zip(walls, heights_m.round(1).tolist(), strict=True)]
    originals = defaultdict(list)
    for index in sorted(set(range(len(walls))) - intruders):
        originals[likenesses[index]].append(index)
    by_offset: dict[tuple[float, ...], list[Wall]] = defaultdict(list)
    for index in sorted(intruders):
        for offset_m in (middles[index] - middles[originals[likenesses[index]]]).round(2).tolist():
            if np.hypot(*offset_m) <= FARTHEST_M:
                by_offset[tuple(offset_m)].append(walls[index])
    # Cross walls in a row are alike too, but those all run one way.
    found = [(offset_m, own) for offset_m, own in by_offset.items() if len(own) >= LEAST_COPIES and _turn(own)]
    if found:
        (x, y), copies = max(found, key=lambda pair: len(pair[1]))
        message = (
            f"{counted(len(copies), 'wall')} stand inside rooms, and repeat others at an offset of x {x:+.1f}, "
            f"y {y:+.1f} m. Leave out copies, old phases and design options, and export again."
        )
        yield Check("rooms-off-walls", "doubt", message, tuple(dict.fromkeys(wall.id for wall in copies)))


def _likeness(wall: Wall) -> tuple[str, float, float]:
    x, y = (round(abs(end - start), 2) for start, end in zip(wall.start, wall.end, strict=True))
    return wall.construction.type_name, x, y


def _turn(walls: Sequence[Wall]) -> bool:
    along = np.array([np.subtract(wall.end, wall.start) / wall.length_m for wall in walls])
    return bool((np.abs(along @ along[0]) < 0.7).any())
