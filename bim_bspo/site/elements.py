"""A building's elements, indexed by place."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..model.building import Building, Obstacle, Room, Slab, Surface
from ..model.geometry import Stack, grown, union, within
from ..model.substance import is_finish
from ..model.surfaces import lower_envelope, lowest_first, rejoined

UNDERFOOT_M = 0.45
"""A surface less than this above a floor is its finish, or a step."""

HEADROOM_M = 1.9


class Elements:
    def __init__(self, building: Building, assumed: Sequence[Slab] = ()) -> None:
        slabs = [slab for slab in (*building.slabs, *assumed) if slab.construction.kind != "skylight"]
        finishes = {slab.id for slab in slabs if is_finish(slab.construction, round(slab.thickness_m, 3))}
        # Nothing hangs from the underside of a carpet: the floor that bears it is in another model.
        undersides = [each for each in building.overhead if each.element_id not in finishes]
        self.overhead_faces = lowest_first([*undersides, *(slab.top for slab in assumed)])
        self.overhead = Stack.of_surfaces(self.overhead_faces)
        self.wall_panels, self.sensors = building.walls, building.sensors
        self.walls = Stack.of_walls(building.walls)
        self.is_solid_wall = np.array([wall.construction.kind == "wall" for wall in building.walls], dtype=bool)
        self.is_door = np.array([wall.construction.kind == "door" for wall in building.walls], dtype=bool)
        self.floor_faces = [slab.top for slab in slabs]
        self.floors = Stack.of_surfaces(self.floor_faces)
        """Whatever one can stand on, finishes included."""
        self.bearing_floors = Stack.of_surfaces([slab.top for slab in slabs if slab.id not in finishes])
        self.beam_shapes = [each for each in building.obstacles if each.kind == "beam"]
        self.columns, self.fixtures, self.stairs, self.lifts, self.beams = (
            _stack([each for each in building.obstacles if each.kind == kind])
            for kind in ("column", "fixture", "stair", "lift", "beam")
        )

    def ceiling(self, room: Room) -> tuple[Surface, ...]:
        """The lowest real surface over each point of the room, and the space's own top where there is none."""
        patches, gaps = [], []
        for floor in (each.raised(UNDERFOOT_M) for each in room.floor):
            nearby = self.overhead.near(floor.footprint, floor.height_range[0], math.inf)
            found, unmodelled = lower_envelope(floor, [self.overhead_faces[index] for index in nearby])
            patches += [patch for patch in found if patch.kind != "assumed floor"]
            gaps += [unmodelled, *(patch.footprint for patch in found if patch.kind == "assumed floor")]
        if not (gap := union(each for each in gaps if not each.is_empty)).is_empty:
            patches += [replace(top, footprint=within(top.footprint, gap), element_id=None) for top in room.top]
        return tuple(rejoined(patch for patch in patches if not patch.footprint.is_empty))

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
        if not len(self.walls.footprints):
            return 0.0
        outline = room.footprint.boundary
        walls = grown(self.walls.covering(outline, head_m, head_m, within_m=0.3), 0.3)
        return float((outline & walls).length / outline.length)


def modelled_share(room: Room, ceiling: Sequence[Surface]) -> float:
    """How much of the room has a real surface overhead."""
    area_m2 = sum(patch.footprint.area for patch in ceiling if patch.kind != "space top")
    return min(float(area_m2 / room.footprint.area), 1.0)


def suspended_share(room: Room, ceiling: Sequence[Surface]) -> float:
    return modelled_share(room, [patch for patch in ceiling if patch.kind == "suspended ceiling"])


def _stack(obstacles: Sequence[Obstacle]) -> Stack:
    return Stack([each.footprint for each in obstacles], [(each.bottom_m, each.top_m) for each in obstacles])
