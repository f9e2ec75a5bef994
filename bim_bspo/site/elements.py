"""A building's elements, indexed by place."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..model.building import Building, Obstacle, Room, Surface
from ..model.geometry import Stack, grown, region
from ..model.surfaces import lower_envelope, lowest_first

UNDERFOOT_M = 0.45
"""A surface less than this above a floor is its finish, or a step."""

HEADROOM_M = 1.9


class Elements:
    def __init__(self, building: Building, assumed: Sequence[Surface] = ()) -> None:
        self._overhead = lowest_first([*building.overhead, *assumed])
        self.overhead = Stack.of_surfaces(self._overhead)
        self.walls = Stack.of_walls(building.walls)
        self.floors = Stack.of_surfaces([slab.top for slab in building.slabs if slab.construction.kind != "skylight"])
        self.columns, self.fixtures, self.stairs, self.lifts = (
            _stack([each for each in building.obstacles if each.kind == kind])
            for kind in ("column", "fixture", "stair", "lift")
        )

    def ceiling(self, room: Room) -> tuple[Surface, ...]:
        """The lowest real surface over each point of the room, and the space's own top where there is none."""
        patches, gaps = [], []
        for floor in (each.raised(UNDERFOOT_M) for each in room.floor):
            nearby = self.overhead.near(floor.footprint, floor.height_range[0], math.inf)
            found, unmodelled = lower_envelope(floor, (self._overhead[index] for index in nearby))
            patches += found
            gaps += [unmodelled, *(patch.footprint for patch in found if patch.kind == "assumed floor")]
        real = [patch for patch in patches if patch.kind != "assumed floor"]
        own = [top.over(region(top.footprint & gap)) for gap in gaps if not gap.is_empty for top in room.top]
        return (*real, *(patch for patch in own if not patch.footprint.is_empty))

    def on_its_slab(self, room: Room) -> Room:
        """The room with its floor on top of the slab, if its space was drawn from below that."""
        highest_m = min(room.floor_m + 1.2, room.top_m - HEADROOM_M)
        if room.uneven_floor or highest_m < room.floor_m + UNDERFOOT_M:
            return room
        for slab in self.floors.near(room.footprint, room.floor_m + UNDERFOOT_M, highest_m):
            is_level = self.floors.top_m[slab] == self.floors.bottom_m[slab]
            if is_level and (self.floors.footprints[slab] & room.footprint).area > 0.7 * room.footprint.area:
                return replace(room, floor_m=float(self.floors.top_m[slab]))
        return room

    def walled_share(self, room: Room) -> float:
        """How much of the room's outline has a wall at head height."""
        head_m = room.floor_m + HEADROOM_M - 0.2
        outline = room.footprint.boundary
        walls = grown(self.walls.covering(outline, head_m, head_m, within_m=0.3), 0.3)
        return float((outline & walls).length / outline.length)


def modelled_share(room: Room, ceiling: Sequence[Surface]) -> float:
    """How much of the room has a real surface overhead."""
    area_m2 = sum(patch.footprint.area for patch in ceiling if patch.kind != "space top")
    return float(np.clip(area_m2 / room.footprint.area, 0, 1))


def _stack(obstacles: Sequence[Obstacle]) -> Stack:
    return Stack([each.footprint for each in obstacles], [(each.bottom_m, each.top_m) for each in obstacles])
