"""The floor that no served room takes up, piece by piece, each with the reason for that if one can be found."""

from collections.abc import Iterator, Sequence

import shapely

from ..model.building import Building, Region, Room
from ..model.geometry import EMPTY, Stack, filled, grown, polygons, region, union, welded
from ..settings import Settings
from .account import Place
from .derive import LEAST_FLOOR_M2
from .elements import Elements
from .levels import FLOOR_TOLERANCE_M, LEAST_STOREY_HEIGHT_M, Level, floor_range_m
from .rooms import EXCLUDED, EXTERIOR, SHAFT, STAIR, is_called, share_under
from .section import CUT_M, Section, wider_than

NARROW = "walls and narrow places"
OPEN_SIDED = "outside the walls"
UNROOFED = "open to the sky"


NARROWEST_M = 1.0
SMALLEST_M2 = 6.0
"""Less is a duct or a cupboard, which the rooms round it speak for."""

DEEPEST_PORCH_M = 6.0


def leftovers(
    building: Building,
    levels: Sequence[Level],
    served: Sequence[Room],
    skipped: Sequence[tuple[Room, str]],
    derived: Sequence[Room],
    elements: Elements,
    settings: Settings,
) -> Iterator[Place]:
    """`derived` are the rooms that walls enclose on the floors without spaces, served or not."""
    rooms = Stack([room.footprint for room in served], [floor_range_m(room) for room in served])
    places = [
        Place(room.storey, room.floor_m, room.footprint, reason)
        for room, reason in skipped
        if reason in (SHAFT, EXCLUDED)
    ]
    yield from places
    if building.is_map:
        return
    # A shaft accounts for its place on each floor that it passes.
    shafts = [room for room, reason in skipped if reason in (SHAFT, EXCLUDED)]
    set_aside = Stack([room.footprint for room in shafts], [(room.floor_m, room.top_m - 0.5) for room in shafts])
    outdoors = [room for room, reason in skipped if reason == EXTERIOR]
    decks = [slab.top for slab in building.slabs if slab.construction.kind == "slab"]
    slabs = Stack.of_surfaces(decks)
    floors = _floors(building, levels, derived, slabs)
    lowest_m = min((level.elevation_m for level in levels), default=0.0)
    counted: list[tuple[float, Region]] = []
    for level in floors:
        if any(abs(height_m - level.elevation_m) < 1e-4 for height_m, _ in counted):  # with another building's
            continue
        floor_m, section = level.elevation_m, Section(level.elevation_m, elements)
        own = union(rooms.footprints[rooms.between(floor_m - CUT_M, floor_m + CUT_M)])
        floor = welded(slabs.footprints[slabs.between(floor_m - 1.0, floor_m + FLOOR_TOLERANCE_M)])
        is_upstairs = floor_m >= lowest_m + LEAST_STOREY_HEIGHT_M and not _is_ground(level, floors)
        if level in levels and (not is_upstairs or floor.area < 0.2 * own.area):  # slabs may be in another model
            floor = union([floor, filled(section.walls)])
        floor = union([floor, *(room.footprint for room in derived if abs(room.floor_m - floor_m) < 0.1)])
        taken = [own, *set_aside.footprints[set_aside.between(floor_m, floor_m + CUT_M)]]
        taken += [shape for height_m, shape in counted if abs(height_m - floor_m) < LEAST_STOREY_HEIGHT_M]
        counted.append((floor_m, floor))
        nearby = [room for room in outdoors if abs(room.floor_m - floor_m) < CUT_M]
        judge = _Judge(section, own, nearby, is_upstairs, elements, settings)
        for shape, reason in judge.pieces(region(floor - union(taken))):
            if not shape.is_empty:
                yield Place(level.storey, floor_m, shape, reason)


def _is_ground(level: Level, floors: Sequence[Level]) -> bool:
    """Nothing but basements lies below it."""
    return all(
        each.storey.is_below_ground for each in floors if each.elevation_m <= level.elevation_m - LEAST_STOREY_HEIGHT_M
    )


def _floors(building: Building, levels: Sequence[Level], derived: Sequence[Room], slabs: Stack) -> list[Level]:
    """The floors with rooms, and then every other height at which there is a slab to stand on."""
    floors = list(dict.fromkeys([*levels, *(Level(room.storey, room.floor_m) for room in derived)]))
    areas_m2 = shapely.area(slabs.footprints).round(3)
    for index in (-areas_m2).argsort(kind="stable"):
        height_m = float(slabs.top_m[index])
        if areas_m2[index] < LEAST_FLOOR_M2 or height_m - slabs.bottom_m[index] > 0.3 or not building.storeys:
            continue
        if not any(-1.0 <= height_m - level.elevation_m <= FLOOR_TOLERANCE_M for level in floors):
            below = [storey for storey in building.storeys if storey.elevation_m <= height_m + FLOOR_TOLERANCE_M]
            floors.append(Level(below[-1] if below else building.storeys[0], height_m))
    return floors


class _Judge:
    """Of one floor's leftovers. What is neither under a roof nor within the walls is no floor, and gets no entry."""

    def __init__(
        self,
        section: Section,
        served: Region,
        outdoors: Sequence[Room],
        is_upstairs: bool,
        elements: Elements,
        settings: Settings,
    ) -> None:
        self._section, self._served, self._is_upstairs, self._elements = section, served, is_upstairs, elements
        # The site's boundary is a space too, and says nothing of the building within it.
        outdoors = [room for room in outdoors if (room.footprint & served).area < 0.1 * room.footprint.area + 1.0]
        self._outdoors = union(room.footprint for room in outdoors)
        # A loggia may look walled in. A whole wing of them is a wing that was wrongly marked.
        named = union(room.footprint for room in outdoors if is_called(settings.exterior_words, room))
        self._named_outdoors = named if named.area < 0.15 * served.area else EMPTY

    def pieces(self, rest: Region) -> Iterator[tuple[Region, str | None]]:
        section = self._section
        wide = _roomy(rest)
        if wide.is_empty:
            yield (EMPTY if self._served.is_empty else rest), NARROW
            return
        rest = region(rest - section.without_headroom)
        indoors = _roomy(region((rest & section.envelope) - section.walls))
        porches = _roomy(region((rest - section.envelope) & section.roof))
        yield from ((place, self._reason_indoors(place)) for place in polygons(indoors))
        yield from ((place, self._reason_open_sided(place)) for place in polygons(porches))
        if not (self._served.is_empty and indoors.is_empty):
            yield region((rest & section.envelope) - indoors), NARROW

    def _reason_indoors(self, place: shapely.Polygon) -> str | None:
        section = self._section
        if (place & self._named_outdoors).area > 0.5 * place.area and not section.has_suspended_ceiling(place):
            return EXTERIOR
        if share_under(place, section.floor_m, self._elements.stairs) > 0.35:
            return STAIR
        if share_under(place, section.floor_m, self._elements.lifts) > 0.3:
            return SHAFT
        if section.roofed_share(place) < 0.8:  # a terrace may have an awning
            # Where the rooms have no roof either, its lack says nothing.
            is_courtyard = not self._served.is_empty and section.roofed_share(self._served) > 0.5
            if is_courtyard or section.is_terrace(place) or not section.is_walled_in(place):
                return UNROOFED
        return None if section.is_walled_in(place) else self._reason_open_sided(place)

    def _reason_open_sided(self, place: shapely.Polygon) -> str | None:
        """A canopy, a balcony or an arcade, unless it is more like a wing that has lost its rooms and its walls."""
        if (place & self._outdoors).area > 0.5 * place.area:
            return EXTERIOR
        is_deep = not grown(place, -DEEPEST_PORCH_M / 2).is_empty
        is_bare_storey = self._is_upstairs and self._served.is_empty
        return None if is_deep and (is_bare_storey or self._section.is_under_building(place)) else OPEN_SIDED


def _roomy(shape: Region) -> Region:
    large = union(part for part in polygons(shape) if part.area >= SMALLEST_M2)
    return union(part for part in polygons(wider_than(large, NARROWEST_M)) if part.area >= SMALLEST_M2)
