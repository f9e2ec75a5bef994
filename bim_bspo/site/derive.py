"""Rooms found between walls, for storeys whose export has no spaces."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from ..model.building import Building, Region, Room, Storey, Surface
from ..model.geometry import filled, grown, polygons, region, union
from .elements import HEADROOM_M, Elements
from .levels import FLOOR_TOLERANCE_M, Level, heaviest_apart

CUT_M = 1.7
"""The height of the section. It passes over parapets and counters."""

GAP_M = 0.6
"""Walls are joined across gaps of up to this, and nothing narrower is a room."""

LEAST_ROOM_M2 = 1.0


def derive_rooms(building: Building, known: Sequence[Room], elements: Elements) -> list[Room]:
    """The enclosed places on each storey that has none of the known rooms."""
    occupied = list({Level(room.storey, round(room.floor_m, 1)) for room in known})
    named = {room.storey for room in known}
    floors = [_floor(storey, elements) for storey in building.storeys if storey not in named]
    levels = heaviest_apart([floor for floor in floors if floor[0] > 0], occupied)
    heights_m = [level.elevation_m for level in [*levels, *occupied]]
    rooms: list[Room] = []
    for level in sorted(levels, key=lambda level: (level.elevation_m, level.storey.id)):
        cut_m = level.elevation_m + CUT_M
        # Double-height rooms, and the same floor found through another building's storey.
        taken = [room.footprint for room in [*known, *rooms] if room.floor_m < cut_m < room.top_m]
        places = _enclosed(level, elements, is_lowest=level.elevation_m <= min(heights_m))
        places = region(places - grown(union(taken), GAP_M / 2))
        next_floor_m = min((height for height in heights_m if height > cut_m), default=math.inf)
        rooms += _rooms(level, places, next_floor_m, elements, len(rooms) + 1)
    return rooms


def _floor(storey: Storey, elements: Elements) -> tuple[float, Level]:
    """How much this storey looks like a floor, and that floor's height."""
    span = (storey.elevation_m - FLOOR_TOLERANCE_M, storey.elevation_m + FLOOR_TOLERANCE_M)
    walls, floors = elements.walls, elements.floors
    standing = (walls.bottom_m >= span[0]) & (walls.bottom_m <= span[1]) & (walls.top_m > span[0] + 1 + CUT_M)
    weight = float(shapely.length(walls.footprints[standing]).sum())
    slabs = floors.between(*span)
    slabs = slabs[floors.top_m[slabs] - floors.bottom_m[slabs] < 0.1]
    if not len(slabs):
        return weight, Level(storey, storey.elevation_m)
    area_m2 = shapely.area(floors.footprints[slabs])
    floor_m = float(floors.top_m[slabs[area_m2 >= area_m2.max() / 2]].max())
    return (weight + float(area_m2.sum())) * (1 - 0.5 * abs(floor_m - storey.elevation_m)), Level(storey, floor_m)


def _enclosed(level: Level, elements: Elements, is_lowest: bool) -> Region:
    """What walls surround or a roof covers, and a floor bears, less the walls."""
    floor_m, cut_m = level.elevation_m, level.elevation_m + CUT_M
    cut = [stack.footprints[stack.between(cut_m, cut_m)] for stack in (elements.walls, elements.columns)]
    if not len(cut[0]):
        return region(shapely.Polygon())
    walls = grown(union(grown(shape, GAP_M / 2) for shape in np.concatenate(cut)), -GAP_M / 2 + 0.001)
    floor = union(elements.floors.footprints[elements.floors.between(floor_m - 1.0, floor_m + FLOOR_TOLERANCE_M)])
    roof = union(elements.overhead.footprints[elements.overhead.between(floor_m + HEADROOM_M, floor_m + 12)])
    # Roofed floor makes up for a facade that is missing, but only as far as the walls go.
    inside = union([filled(walls), floor & roof & walls.convex_hull])
    if not floor.is_empty:
        inside = region(inside & union([floor, roof] if is_lowest else [floor]))
    return region(inside - walls)


def _rooms(level: Level, places: Region, next_floor_m: float, elements: Elements, first_number: int) -> list[Room]:
    cut_m = level.elevation_m + CUT_M
    shapes = [
        shape
        for place in polygons(places)
        for shape in polygons(grown(grown(place, -GAP_M / 2), GAP_M / 2) & place)
        if shape.area >= LEAST_ROOM_M2 and len(elements.walls.near(shape, cut_m, cut_m, within_m=GAP_M))
    ]
    shapes.sort(key=lambda shape: (-round(shape.bounds[3], 1), round(shape.bounds[0], 1)))
    rooms = []
    for number, shape in enumerate(shapes, first_number):
        around = elements.walls.near(shape, cut_m, cut_m, within_m=GAP_M)
        top_m = min(float(np.median(elements.walls.top_m[around])), next_floor_m)
        footprint = region(shape.simplify(0.002))
        rooms.append(
            Room(
                id=f"{level.storey.id}-derived-{number}",
                number=f"D{number}",
                name="Derived room",
                storey=level.storey,
                footprint=footprint,
                floor_m=level.elevation_m,
                top=(Surface(footprint, (0.0, 0.0, top_m), kind="space top"),),
                is_derived=True,
            )
        )
    return rooms
