"""The check for doors that an export left out. Their openings are still there."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import shapely

from ..model.building import Building
from ..model.checks import Check
from ..support.naming import counted, listed
from .elements import HEADROOM_M, Elements

LEAST_DOORWAYS = 5
WIDTH_M, HIGHEST_M = (0.6, 2.0), 2.6


def empty_doorways(building: Building, elements: Elements) -> Iterator[Check]:
    """Storeys on which most of the holes that have a door's shape hold nothing."""
    solid = np.flatnonzero(elements.is_solid_wall)
    outlines = np.array([building.walls[index].outline for index in solid], dtype=object)
    is_pierced = shapely.get_num_coordinates(outlines) > 5
    solid, outlines = solid[is_pierced], outlines[is_pierced]
    holes, owner = shapely.get_parts(shapely.difference(shapely.envelope(outlines), outlines), return_index=True)
    left, bottom_m, right, top_m = shapely.bounds(holes).T
    width_m, height_m, host = right - left, top_m - bottom_m, solid[owner]
    is_doorway = (width_m >= WIDTH_M[0]) & (width_m <= WIDTH_M[1]) & (height_m >= HEADROOM_M) & (height_m <= HIGHEST_M)
    is_doorway &= (bottom_m < elements.walls.bottom_m[host] + 0.5) & (shapely.area(holes) > 0.9 * width_m * height_m)
    if is_doorway.sum() < LEAST_DOORWAYS:
        return
    walls = [building.walls[index] for index in host[is_doorway]]
    start, end = np.array([(wall.start, wall.end) for wall in walls]).transpose(1, 0, 2)
    share = ((left + right) / 2)[is_doorway] / np.hypot(*(end - start).T)
    middles, waist_m = np.asarray(shapely.points(start + share[:, None] * (end - start))), bottom_m[is_doorway] + 1.0
    doorway, panel = elements.walls.touching(middles, waist_m, waist_m, 0.4)
    filled = set(doorway[~elements.is_solid_wall[panel]].tolist())
    empty = [wall for place, wall in enumerate(walls) if place not in filled]
    every = Counter(wall.storey_id for wall in walls)
    storeys = {
        storey_id
        for storey_id, count in Counter(wall.storey_id for wall in empty).items()
        if count >= max(LEAST_DOORWAYS, every[storey_id] / 2)
    }
    if empty := [wall for wall in empty if wall.storey_id in storeys]:
        where = listed([storey.name for storey in building.storeys if storey.id in storeys]) or "no storey"
        message = (
            f"On {where}, {counted(len(empty), 'doorway')} hold no door, so signals pass there unhindered. "
            "If they should have one, export the doors."
        )
        yield Check("walls-unread", "doubt", message, tuple(dict.fromkeys(wall.id for wall in empty)))
