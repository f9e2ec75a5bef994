"""Rooms found between walls, for storeys whose export has no spaces."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from ..model.building import Building, Region, Room, Storey, Surface
from ..model.geometry import EMPTY, filled, grown, polygons, region, union
from ..model.surfaces import where_lower
from .elements import HEADROOM_M, UNDERFOOT_M, Elements
from .levels import FLOOR_TOLERANCE_M, LEAST_STOREY_HEIGHT_M, Level, heaviest_apart

CUT_M = 1.7
"""The height of the section. It passes over parapets and counters."""

GAP_M = 0.6
"""Walls are joined across gaps of up to this, and nothing narrower is a room."""

LEAST_ROOM_M2 = 1.0
LEAST_FLOOR_M2 = 10.0


def derive_rooms(building: Building, known: Sequence[Room], elements: Elements) -> list[Room]:
    """The enclosed places on each floor that has none of the known rooms."""
    occupied = list({Level(room.storey, round(room.floor_m, 1)) for room in known})
    named = {room.storey for room in known}
    candidates = [_floor(storey, elements) for storey in building.storeys if storey not in named]
    candidates = [level for level in candidates if heaviest_apart([(1.0, level)], occupied)]
    candidates += _floors_of_no_storey(building, elements, [*occupied, *candidates])
    lowest_m = min((level.elevation_m for level in [*occupied, *candidates] if _walls_on(level, elements)), default=0.0)
    places = {level: enclosed(level, elements, is_lowest=level.elevation_m < lowest_m + 1.0) for level in candidates}
    weighted = [(_weight(level, shape, building, elements), level) for level, shape in places.items()]
    weighted = sorted((pair for pair in weighted if pair[0] > 0), key=lambda pair: -round(pair[0], 3))
    levels = heaviest_apart(weighted, occupied)
    heights_m = [level.elevation_m for level in [*levels, *occupied]]
    # A split level lies too near a floor to be one itself, and adds only the places that have its own slab.
    halves = [level for _, level in weighted if level not in levels]
    rooms: list[Room] = []
    for level in [*sorted(levels, key=lambda level: round(level.elevation_m, 1)), *halves]:
        floor_m, cut_m = level.elevation_m, level.elevation_m + CUT_M
        # Double-height rooms, and the same floor found through another storey.
        taken = [room.footprint for room in [*known, *rooms] if room.floor_m < cut_m and room.top_m > floor_m + 1.0]
        free = region(places[level] - grown(union(taken), GAP_M / 2))
        if level in halves:
            free = region(
                free & union(elements.floors.footprints[elements.floors.between(floor_m - 0.1, floor_m + 0.1)])
            )
        next_floor_m = min((height for height in heights_m if height > floor_m + HEADROOM_M), default=math.inf)
        rooms += _rooms(level, free, next_floor_m, elements, len(rooms) + 1)
    return rooms


def enclosed(level: Level, elements: Elements, is_lowest: bool, must_be_walled: bool = False) -> Region:
    """What walls surround or a roof covers, and a floor bears, less the walls and what is too low to stand in."""
    floor_m, cut_m = level.elevation_m, level.elevation_m + CUT_M
    cut = [stack.footprints[stack.between(cut_m, cut_m)] for stack in (elements.walls, elements.columns)]
    if not len(cut[0]):
        return EMPTY
    walls = grown(union(shapely.buffer(np.concatenate(cut), GAP_M / 2, join_style="mitre")), -GAP_M / 2 + 0.001)
    floor = union(elements.floors.footprints[elements.floors.between(floor_m - 1.0, floor_m + FLOOR_TOLERANCE_M)])
    roof = union(elements.overhead.footprints[elements.overhead.between(floor_m + HEADROOM_M, floor_m + 12)])
    borne = union([floor, roof]) if is_lowest else floor  # the ground bears too, and is seldom modelled
    # Roofed floor makes up for a facade that is missing, but only as far as the walls go.
    sheltered = (borne if floor.is_empty else floor) & roof & walls.convex_hull
    inside = (
        region(filled(walls) & (floor if roof.is_empty else roof))
        if must_be_walled
        else union([filled(walls), sheltered])
    )
    if not floor.is_empty:
        inside = region(inside & borne)
    return region(inside - union([walls, _without_headroom(floor_m, elements)]))


def _without_headroom(floor_m: float, elements: Elements) -> Region:
    """Under a slab or roof that passes between the floor and the section, as a ground floor does over its footings."""
    low, cut = (Surface(EMPTY, (0.0, 0.0, floor_m + height_m)) for height_m in (UNDERFOOT_M, CUT_M))
    faces = [elements.overhead_faces[index] for index in elements.overhead.between(low.anchor[2], cut.anchor[2])]
    faces += [
        elements.floor_faces[index] for index in elements.floors.between(floor_m + FLOOR_TOLERANCE_M, cut.anchor[2])
    ]
    return union(where_lower(face.footprint, face, cut) for face in faces)


def _floor(storey: Storey, elements: Elements) -> Level:
    """A storey's floor is the top of its main slabs, if it has any."""
    floors = elements.floors
    slabs = floors.between(storey.elevation_m - FLOOR_TOLERANCE_M, storey.elevation_m + FLOOR_TOLERANCE_M)
    slabs = slabs[floors.top_m[slabs] - floors.bottom_m[slabs] < 0.1]
    if not len(slabs):
        return Level(storey, storey.elevation_m)
    area_m2 = shapely.area(floors.footprints[slabs])
    return Level(storey, float(floors.top_m[slabs[area_m2 >= area_m2.max() / 2]].max()))


def _floors_of_no_storey(building: Building, elements: Elements, taken: Sequence[Level]) -> list[Level]:
    """Slabs with walls on them, at heights where the model has no storey. Each is named after the storey below."""
    found: list[Level] = []
    for face in sorted(elements.floor_faces, key=lambda face: -round(face.footprint.area, 3)):
        height_m = face.anchor[2]
        if not face.is_level or face.footprint.area < LEAST_FLOOR_M2 or not building.storeys:
            continue
        if all(abs(level.elevation_m - height_m) >= LEAST_STOREY_HEIGHT_M for level in [*taken, *found]):
            below = [storey for storey in building.storeys if storey.elevation_m <= height_m] or building.storeys[:1]
            if _walls_on(level := Level(below[-1], height_m), elements):
                found.append(level)
    return found


def _walls_on(level: Level, elements: Elements) -> list[int]:
    """Those that stand on this floor, and are higher than a parapet."""
    walls, floor_m = elements.walls, level.elevation_m
    is_standing = (np.abs(walls.bottom_m - floor_m) <= FLOOR_TOLERANCE_M) & (walls.top_m > floor_m + HEADROOM_M + 0.2)
    return list(np.flatnonzero(is_standing))


def _weight(level: Level, places: Region, building: Building, elements: Elements) -> float:
    """How much this looks like a floor. Of several storeys at about one height, the weightiest names it."""
    standing = _walls_on(level, elements)
    if places.is_empty:
        return 0.0
    if not standing and not len(elements.floors.near(places, level.elevation_m - 0.01, level.elevation_m + 0.01)):
        return 0.0
    own = sum(building.walls[index].storey_id == level.storey.id for index in standing) / max(len(standing), 1)
    misfit_m = min(abs(level.elevation_m - level.storey.elevation_m), FLOOR_TOLERANCE_M)
    return places.area * (1 - 0.5 * misfit_m) * (1 + 0.1 * own)


def room_shapes(places: Region, cut_m: float, elements: Elements) -> list[shapely.Polygon]:
    """The parts that are wide and large enough for a room, and have a wall beside them."""
    return [
        shape
        for place in polygons(places)
        if place.area >= LEAST_ROOM_M2
        for shape in polygons(grown(grown(place, -GAP_M / 2), GAP_M / 2) & place)
        if shape.area >= LEAST_ROOM_M2 and len(elements.walls.near(shape, cut_m, cut_m, within_m=GAP_M))
    ]


def _rooms(level: Level, places: Region, next_floor_m: float, elements: Elements, first_number: int) -> list[Room]:
    cut_m = level.elevation_m + CUT_M
    shapes = room_shapes(places, cut_m, elements)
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
