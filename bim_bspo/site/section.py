"""A cut through the walls above one floor, and what it says of the places there: indoors, a terrace, a canopy."""

import math
from functools import cached_property

import numpy as np
import shapely

from ..model.building import Region, Surface
from ..model.geometry import EMPTY, filled, grown, region, union, welded
from ..model.surfaces import where_lower
from .elements import HEADROOM_M, UNDERFOOT_M, Elements
from .levels import FLOOR_TOLERANCE_M

CUT_M = 1.7
"""The height of the section. It passes over parapets and counters."""

GAP_M = 0.6
"""Walls are joined across gaps of up to this, and nothing narrower is a room."""

GATE_M = 5.0
"""A facade still encloses with gaps of up to this: a gate, a low stretch, a window that was left out."""

MOST_OPEN_SHARE = 0.2
"""Of a place's outline. A porch or a loggia is open along more."""

HIGHEST_PARAPET_M = 2.2


class Section:
    def __init__(self, floor_m: float, elements: Elements) -> None:
        self.floor_m, self.cut_m = floor_m, floor_m + CUT_M
        self._elements = elements

    @cached_property
    def _cut_walls(self) -> np.ndarray:
        walls = self._elements.walls
        return np.asarray(walls.footprints[walls.between(self.cut_m, self.cut_m)])

    @cached_property
    def walls(self) -> Region:
        """With the columns among them."""
        if not len(self._cut_walls):
            return EMPTY
        columns = self._elements.columns
        cut = np.concatenate([self._cut_walls, columns.footprints[columns.between(self.cut_m, self.cut_m)]])
        return grown(union(shapely.buffer(cut, GAP_M / 2, join_style="mitre")), -GAP_M / 2 + 0.001)

    @cached_property
    def envelope(self) -> Region:
        """The building's outline at this floor."""
        closed = filled(union(shapely.buffer(self._cut_walls, GATE_M / 2, join_style="mitre")))
        return union([grown(closed, -GATE_M / 2), filled(self.walls)])

    @cached_property
    def wall_hull(self) -> Region:
        return region(shapely.GeometryCollection(list(self._cut_walls)).convex_hull)

    @cached_property
    def floor(self) -> Region:
        floors = self._elements.floors
        return welded(floors.footprints[floors.between(self.floor_m - 1.0, self.floor_m + FLOOR_TOLERANCE_M)])

    @cached_property
    def roof(self) -> Region:
        overhead = self._elements.overhead
        return welded(overhead.footprints[overhead.between(self.floor_m + HEADROOM_M, self.floor_m + 12)])

    @cached_property
    def without_headroom(self) -> Region:
        """Under a slab or roof that passes below the cut, as a ground floor does over its footings."""
        elements, cut = self._elements, Surface(EMPTY, (0.0, 0.0, self.cut_m))
        overhead = elements.overhead.between(self.floor_m + UNDERFOOT_M, self.cut_m)
        floors = elements.floors.between(self.floor_m + FLOOR_TOLERANCE_M, self.cut_m)
        faces = [
            *(elements.overhead_faces[each] for each in overhead),
            *(elements.floor_faces[each] for each in floors),
        ]
        return union(where_lower(face.footprint, face, cut) for face in faces)

    def is_walled_in(self, place: shapely.Polygon) -> bool:
        """For a place between the walls: little of it borders on the open air."""
        outline = place.exterior
        return bool((outline - self._indoors).length <= MOST_OPEN_SHARE * outline.length)

    @cached_property
    def _indoors(self) -> Region:
        return grown(self.envelope, -0.005)

    def roofed_share(self, place: Region) -> float:
        overhead, left = self._elements.overhead, place
        for index in overhead.near(place, self.cut_m, math.inf):
            if (left := region(left - overhead.footprints[index])).area < 0.01 * place.area:
                break
        return float(1 - left.area / place.area)

    def wall_top_m(self, place: Region) -> float:
        """How high the walls round a place mostly are. Doors and panes end below that."""
        walls = self._elements.walls
        around = walls.near(place, self.cut_m, self.cut_m, within_m=GAP_M)
        if not len(around):
            return self.floor_m
        solid = around[self._elements.is_solid_wall[around]]
        if not len(solid):
            return float(walls.top_m[walls.near(place, self.cut_m, self.floor_m + 6, within_m=GAP_M)].max())
        solid = solid[np.argsort(walls.top_m[solid], kind="stable")]
        lengths_m = shapely.length(walls.footprints[solid]).round(3).cumsum()
        return float(walls.top_m[solid[np.searchsorted(lengths_m, lengths_m[-1] / 2)]])

    def is_terrace(self, place: Region) -> bool:
        return self.wall_top_m(place) - self.floor_m < HIGHEST_PARAPET_M and self.roofed_share(place) < 0.5

    def has_suspended_ceiling(self, place: Region) -> bool:
        nearby = self._elements.overhead.near(place, self.cut_m, self.floor_m + 4.5)
        faces = (self._elements.overhead_faces[index] for index in nearby)
        ceiling = union(face.footprint for face in faces if face.kind == "suspended ceiling")
        return bool((ceiling & place).area > 0.5 * place.area)

    def is_under_building(self, place: Region) -> bool:
        """What covers the place is a suspended ceiling or another floor, and no mere canopy."""
        core = grown(place, -1.0)
        has_walls_above = not core.is_empty and len(self._elements.walls.near(core, self.floor_m + 5.0, math.inf)) > 0
        return has_walls_above or self.has_suspended_ceiling(place)


def wider_than(shape: Region, width_m: float) -> Region:
    return region(grown(grown(shape, -width_m / 2), width_m / 2) & shape)
