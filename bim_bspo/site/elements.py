"""A building's elements, indexed by place."""

import math
from collections.abc import Sequence

import numpy as np

from ..building import Building, Obstacle, Room, Surface
from ..geometry import Stack, grown, region
from ..surfaces import lower_envelope, lowest_first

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
        above_m = room.floor_m + UNDERFOOT_M
        nearby = (self._overhead[index] for index in self.overhead.near(room.footprint, above_m, math.inf))
        patches, unmodelled = lower_envelope(room.footprint, nearby, above_m)
        gaps = [unmodelled, *(patch.footprint for patch in patches if patch.kind == "assumed floor")]
        real = [patch for patch in patches if patch.kind != "assumed floor"]
        own = [top.over(region(top.footprint & gap)) for gap in gaps if not gap.is_empty for top in room.top]
        return (*real, *(patch for patch in own if not patch.footprint.is_empty))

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
