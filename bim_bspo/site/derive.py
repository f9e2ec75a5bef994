"""Rooms found between walls, for storeys whose export has no spaces."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from ..model.building import Building, Region, Room, Storey, Surface
from ..model.geometry import EMPTY, filled, grown, polygons, region, union, welded
from .elements import HEADROOM_M, Elements
from .levels import FLOOR_TOLERANCE_M, LEAST_STOREY_HEIGHT_M, Level, heaviest_apart
from .section import GAP_M, Section, wider_than

LEAST_ROOM_M2 = 1.0
LEAST_FLOOR_M2 = 10.0


def derive_rooms(building: Building, known: Sequence[Room], elements: Elements) -> list[Room]:
    """The enclosed places on each floor that has none of the known rooms."""
    occupied = list({Level(room.storey, round(room.floor_m, 1)) for room in known})
    named = {room.storey for room in known}
    candidates = [_floor(storey, elements) for storey in building.storeys if storey not in named]
    candidates = [level for level in candidates if heaviest_apart([(1.0, level)], occupied)]
    candidates += _floors_of_no_storey(building, elements, [*occupied, *candidates])
    walled = [level for level in [*occupied, *candidates] if _walls_on(level, elements)]
    lowest_m = min((level.elevation_m for level in walled), default=0.0)
    ground_m = min((level.elevation_m for level in walled if not level.storey.is_below_ground), default=0.0)
    sections = {level: Section(level.elevation_m, elements) for level in candidates}
    places = {
        level: _enclosed(section, section.floor_m < lowest_m + 1.0, section.floor_m < ground_m + LEAST_STOREY_HEIGHT_M)
        for level, section in sections.items()
    }
    weighted = [(_weight(level, shape, building, elements), level) for level, shape in places.items()]
    weighted = sorted((pair for pair in weighted if pair[0] > 0), key=lambda pair: -round(pair[0], 3))
    levels = heaviest_apart(weighted, occupied)
    heights_m = [level.elevation_m for level in [*levels, *occupied]]
    # A split level lies too near a floor to be one itself, and adds only the places that have its own slab.
    halves = [level for _, level in weighted if level not in levels]
    rooms: list[Room] = []
    for level in [*sorted(levels, key=lambda level: round(level.elevation_m, 1)), *halves]:
        floor_m, cut_m = level.elevation_m, sections[level].cut_m
        # Double-height rooms, and the same floor found through another storey.
        taken = [room.footprint for room in [*known, *rooms] if room.floor_m < cut_m and room.top_m > floor_m + 1.0]
        free = region(places[level] - grown(union(taken), GAP_M / 2))
        if level in halves:
            own = elements.floors.between(floor_m - 0.1, floor_m + 0.1)
            free = region(free & welded(elements.floors.footprints[own]))
        next_floor_m = min((height for height in heights_m if height > floor_m + HEADROOM_M), default=math.inf)
        shapes = _room_shapes(free, sections[level], elements)
        rooms += _rooms(level, shapes, sections[level], next_floor_m, len(rooms) + 1)
    return rooms


def _enclosed(section: Section, is_lowest: bool, is_at_ground: bool) -> Region:
    """What walls surround or a roof covers, and a floor bears, less the walls and what is too low to stand in."""
    walls = section.walls
    if walls.is_empty:
        return EMPTY
    floor, roof = section.floor, section.roof
    borne = union([floor, roof]) if is_lowest else floor  # the ground bears too, and is seldom modelled
    behind_gates = polygons(wider_than(region(section.envelope - filled(walls)), GAP_M))
    walled = union([filled(walls), *(grown(place, 0.001) for place in behind_gates if section.is_walled_in(place))])
    # Roofed floor makes up for a facade that is missing, but only as far as the walls go.
    sheltered = region((borne if floor.is_empty else floor) & roof & walls.convex_hull)
    if is_at_ground and walled.area > 0.25 * sheltered.area:  # it has a facade, so columns outside bear a canopy
        sheltered = region(sheltered & section.wall_hull)
        canopies = [place for place in polygons(region(sheltered - walled)) if _is_canopy(place, section)]
        sheltered = region(sheltered - union(canopies))
    inside = union([walled, sheltered])
    if not floor.is_empty:
        inside = region(inside & borne)
    return region(inside - union([walls, section.without_headroom]))


def _is_canopy(place: shapely.Polygon, section: Section) -> bool:
    beside_walls = place.exterior & grown(section.walls, 0.05)
    return beside_walls.length < 0.55 * place.exterior.length and not section.is_under_building(place)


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


def _room_shapes(places: Region, section: Section, elements: Elements) -> list[shapely.Polygon]:
    """The parts that are wide and large enough for a room, have a wall beside them, and are no open terrace."""
    return [
        shape
        for place in polygons(places)
        if place.area >= LEAST_ROOM_M2
        for shape in polygons(wider_than(place, GAP_M))
        if shape.area >= LEAST_ROOM_M2
        and len(elements.walls.near(shape, section.cut_m, section.cut_m, within_m=GAP_M))
        and not section.is_terrace(shape)
    ]


def _rooms(
    level: Level, shapes: Sequence[shapely.Polygon], section: Section, next_floor_m: float, first_number: int
) -> list[Room]:
    rooms = []
    in_order = sorted(shapes, key=lambda shape: (-round(shape.bounds[3], 1), round(shape.bounds[0], 1)))
    for number, shape in enumerate(in_order, first_number):
        top_m = min(section.wall_top_m(shape), next_floor_m)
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
