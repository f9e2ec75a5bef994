"""What to light on the plan for a check or for a type of wall."""

from collections import defaultdict
from collections.abc import Collection

from bim_bspo.model.building import REPEAT_MARK, Region, Slab, Wall
from bim_bspo.model.geometry import wall_footprints
from bim_bspo.site.site import Site

from ..drawing.section import CUT_M
from .choices import rooms_by_id

ABOVE_THE_FLOOR_M = (0.3, 2.0)
"""A wall, door or window shows on a storey if it reaches into these heights."""


def of_type(site: Site, name: str) -> list[str]:
    elements: list[Wall | Slab] = [*site.building.walls, *site.slabs]
    return [each.id for each in elements if each.construction.type_name == name]


def marked(site: Site, elements: Collection[str]) -> dict[int, list[Region]]:
    """By level, the outlines of these rooms, walls and slabs. A storey stands for all its rooms."""
    named = {each.partition(REPEAT_MARK)[0] for each in elements}
    floors_m = {host.level: site.levels[host.level].elevation_m for host in site.rooms}
    found: dict[int, list[Region]] = defaultdict(list)

    def is_named(*ids: str) -> bool:
        return any(each.partition(REPEAT_MARK)[0] in named for each in ids)

    def nearest(height_m: float) -> int:
        return min(floors_m, key=lambda level: abs(floors_m[level] + CUT_M / 2 - height_m))

    for room in rooms_by_id(site).values():
        if is_named(room.id, room.storey.id):
            found[nearest(room.floor_m)].append(room.footprint)
    for slab in (each for each in site.slabs if is_named(each.id)):
        found[nearest(slab.top.height_range[0])].append(slab.top.footprint)
    for wall in (each for each in site.building.walls if is_named(each.id)):
        _, bottom_m, _, top_m = wall.outline.bounds
        low_m, high_m = ABOVE_THE_FLOOR_M
        levels = [level for level, m in floors_m.items() if top_m > m + low_m and bottom_m < m + high_m]
        for level in levels or [nearest(bottom_m)]:
            found[level].extend(wall_footprints([wall]))
    return found
