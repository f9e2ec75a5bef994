"""The check for walls that are there twice, as an old phase, a design option or a misplaced copy leaves them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from ..model.building import Building, Room, Wall
from ..model.checks import Check
from ..model.geometry import Stack
from ..support.naming import counted

LEAST_COPIES = 4
FARTHEST_M = 10.0
SHORTEST_M = 1.0


def copied_walls(building: Building, rooms: Sequence[Room]) -> Iterator[Check]:
    """Walls that stand inside rooms, each the double of one that does not, and all at the same offset from those."""
    walls = [wall for wall in building.walls if wall.construction.kind == "wall" and wall.length_m >= SHORTEST_M]
    if not walls:
        return
    middles = np.array([(wall.start, wall.end) for wall in walls]).mean(axis=1)
    heights_m = shapely.bounds([wall.outline for wall in walls])[:, 1::2]
    cores = shapely.buffer([room.footprint for room in rooms], -0.1, join_style="mitre")
    inside = Stack(cores, [(room.floor_m + 1.5, room.floor_m + 1.5) for room in rooms])
    intruders = set(inside.touching(np.asarray(shapely.points(middles)), *heights_m.T)[0].tolist())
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
