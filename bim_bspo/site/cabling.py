"""Cable routes from every point of the ceilings to the nearest comms room.

Each level is a grid of cells, square to the building, at the height of its ceilings. One search from all comms rooms
finds the cheapest way to every cell. Corridors are cheap, other rooms and each wall or corner cost more, and floors
are changed in a shaft or at the wall of a stair, or else at another wall. The result is an estimate for a bill of
materials, and no containment design.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
import shapely

from ..model.building import Point, Region, Room, Surface
from ..model.geometry import grown, main_direction, region, rotation, union
from ..settings import Settings
from ..support.arrays import Floats, Ints, Mask
from ..support.naming import has_word
from ..support.shortest_paths import cheapest_ways
from ..tables.room_uses import CIRCULATION_WORDS, COMMS_WORDS
from .levels import level_of
from .risers import RiserPlaces
from .rooms import is_named
from .site import Mount, Site

LEAST_CELL_M = 0.6
MOST_CELLS = 150_000

# What a metre costs the search, and then what an obstacle costs in metres of corridor.
CORRIDOR, ROOM, NO_ROOM, STAIR = 1.0, 2.5, 10.0, 10.0
CORNER, WALL, DRILLED_SLAB = 2.0, 3.0, 1000.0
IN_THE_OPEN = 10_000.0
"""For each end of a riser that is neither in a shaft nor at a wall. It only keeps every floor within reach."""

RACK_DROP_M = 3.0
"""From the ceiling down to the patch panel, and inside the rack."""

SLACK_SHARE = 0.1

Length = TypeVar("Length", float, Floats)


class Cable(NamedTuple):
    length_m: float
    """With its drops and slack."""
    comms_room: Room
    route: tuple[tuple[Point, int], ...]
    """Its corners from the station on, each with its level."""
    is_drilled: bool
    """Whether it goes through a slab where the model shows no shaft, and no stair at a wall."""


class _Floor(NamedTuple):
    """What each of a level's cells is like."""

    rate: Floats
    """What a metre costs."""
    room: Ints
    """A number for the cell's room."""
    ways: list[tuple[Ints, float]]
    """The cells of each shaft and stair, from its middle outwards, and what a metre of riser costs there."""
    standing_cost: Floats
    """Of a riser's end."""


def comms_rooms(site: Site, settings: Settings) -> list[Room]:
    """Those named in the settings, or else those whose names say so. They need not be served."""
    rooms = list({room.id: room for room in (*site.building.rooms, *(host.room for host in site.rooms))}.values())
    if settings.comms_rooms:
        return [room for room in rooms if is_named(settings.comms_rooms, room)]
    return [host.room for host in site.rooms if has_word(COMMS_WORDS, host.room.label)]


class CableMap:
    """A node is a level, a direction of travel and a cell, so that corners can be charged for."""

    def __init__(self, site: Site, comms: Sequence[Room]) -> None:
        self._site = site
        footprints = [*(host.room.footprint for host in site.rooms), *(room.footprint for room in comms)]
        self._turn = rotation(main_direction(footprints))
        turned = shapely.get_coordinates(footprints) @ self._turn.T
        self._corner, size_m = turned.min(axis=0) - 1.0123, np.ptp(turned, axis=0) + 2.1
        self._cell_m = max(LEAST_CELL_M, float(np.sqrt(size_m.prod() * len(site.levels) / MOST_CELLS)))
        self._shape = (len(site.levels), 2, *(int(count) + 1 for count in size_m / self._cell_m))
        self._node = np.arange(np.prod(self._shape)).reshape(self._shape)
        self._height_m = np.array([self._ceiling_m(level) for level in range(len(site.levels))])
        centres = (np.indices(self._shape[2:]).reshape(2, -1).T + 0.5) * self._cell_m + self._corner
        self._centres, places = shapely.STRtree(shapely.points(centres @ self._turn)), RiserPlaces(site)
        self._floors = [self._floor(level, places) for level in range(len(site.levels))]
        first, second, cost = (np.concatenate(column, axis=None) for column in zip(*self._edges(), strict=True))
        self._comms = {
            int(node): room
            for room in comms
            for node in self._node[level_of(site.levels, room), :, *self._cell(_middle(room.footprint))]
        }
        self._cost, self._previous = cheapest_ways(self._node.size, first, second, cost, np.array(list(self._comms)))

    def cable(self, mount: Mount) -> Cable:
        nodes = [int(self._best(self._node[mount.level, :, *self._cell(np.array(mount.position[:2]))]))]
        while self._previous[nodes[-1]] >= 0:
            nodes.append(int(self._previous[nodes[-1]]))
        level, _, *cell = np.unravel_index(nodes, self._shape)
        climbs = np.flatnonzero(np.diff(level))
        is_drilled = any(self._is_drilled(level[at], level[at + 1], cell[0][at], cell[1][at]) for at in climbs)
        turned = self._turned(np.array(nodes))
        start = np.append(np.array(mount.position[:2]) @ self._turn.T, mount.position[2])
        # The run leaves from the station itself, and not from the middle of its cell. But a riser keeps its place.
        for axis in range(2):
            in_line = int(np.logical_and.accumulate(cell[axis] == cell[axis][0]).sum())
            if (level[:in_line] == level[0]).all():
                turned[:in_line, axis] = start[axis]
        lead = np.array([start, (*start[:2], turned[0, 2]), (turned[0, 0], start[1], turned[0, 2])])
        turned, level = np.vstack([lead, turned]), np.append([level[0]] * len(lead), level)
        run_m = float(np.abs(np.diff(turned, axis=0)).sum())
        points = np.column_stack([turned[:, :2] @ self._turn, turned[:, 2]]).tolist()
        route = tuple((tuple(points[place]), int(level[place])) for place in _corners(turned))
        return Cable(_with_allowances_m(run_m), self._comms[nodes[-1]], route, is_drilled)

    def cut_to(self, surfaces: Sequence[tuple[Surface, int]], most_m: float) -> list[Region]:
        """Of each piece of ceiling, with its level, the part that a cable of this length reaches."""
        length_m, parts = self._lengths_m(), []
        for surface, level in surfaces:
            turned = shapely.get_coordinates(surface.footprint) @ self._turn.T
            low, high = ((end - self._corner) // self._cell_m for end in (turned.min(axis=0), turned.max(axis=0)))
            cells = np.mgrid[low[0] : high[0] + 1, low[1] : high[1] + 1].reshape(2, -1).T.astype(int)
            last_bit_m = self._cell_m + np.abs(np.subtract(surface.height_range, self._height_m[level])).max()
            nodes = self._best(self._node[level, :, cells[:, 0], cells[:, 1]].T)
            is_reached = _with_allowances_m(length_m[nodes] + last_bit_m) <= most_m
            squares = (cells[~is_reached, None] + np.array([(0, 0), (1, 0), (1, 1), (0, 1)])) * self._cell_m
            beyond = shapely.buffer(shapely.polygons((squares + self._corner) @ self._turn), 0.01, join_style="mitre")
            parts.append(surface.footprint if is_reached.all() else region(surface.footprint - union(beyond)))
        return parts

    def _lengths_m(self) -> Floats:
        """Of each node's route. Every pass doubles the number of steps that are summed."""
        every = self._node.ravel()
        previous = np.where(self._previous < 0, every, self._previous)
        length_m = np.abs(self._turned(every) - self._turned(previous)).sum(axis=1)
        while (previous != previous[previous]).any():
            length_m, previous = length_m + length_m[previous], previous[previous]
        return np.asarray(length_m)

    def _edges(self) -> Iterator[tuple[Ints, Ints, Floats]]:
        node, levels = self._node, range(len(self._site.levels))
        for level in levels:
            rate, room, _, _ = self._floors[level]
            for axis in range(2):
                before, after = ((slice(None),) * axis + (part,) for part in (slice(-1), slice(1, None)))
                cost = (rate[before] + rate[after]) / 2 * self._cell_m + WALL * (room[before] != room[after])
                yield node[level, axis][before], node[level, axis][after], cost
            yield node[level, 0], node[level, 1], np.full(rate.shape, CORNER)
            above = [other for other in levels[level + 1 :] if self._site.floors_between[level, other] <= 1]
            for other in above or levels[level + 1 : level + 2]:
                yield node[level, 0], node[other, 0], self._riser_cost(level, other)

    def _riser_cost(self, level: int, other: int) -> Floats:
        below, above = self._floors[level], self._floors[other]
        rise_m = abs(self._height_m[other] - self._height_m[level])
        cost = rise_m + below.rate + (DRILLED_SLAB if self._site.floors_between[level, other] else WALL)
        for cell, rate in self._risers(level, other):
            cost.flat[cell] = min(cost.flat[cell], rise_m * rate + CORNER)
        return np.asarray(cost + below.standing_cost + above.standing_cost)

    def _risers(self, level: int, other: int) -> Iterator[tuple[int, float]]:
        """One cell in each shaft and stair of either level, so that cables share it, and what a metre costs there."""
        first, second = self._floors[level], self._floors[other]
        for cells, rate in (*first.ways, *second.ways):
            yield int(cells[(first.standing_cost.flat[cells] + second.standing_cost.flat[cells]).argmin()]), rate

    def _is_drilled(self, level: int, other: int, along: int, across: int) -> bool:
        has_way = any(cell == along * self._shape[3] + across for cell, _ in self._risers(level, other))
        return not has_way and bool(self._site.floors_between[level, other])

    def _floor(self, level: int, places: RiserPlaces) -> _Floor:
        rooms = [host.room for host in self._site.rooms if host.level == level]
        rate, number = np.full(self._shape[2:], NO_ROOM), np.full(self._shape[2:], -1)
        for place, room in enumerate(rooms):  # a cell in a wall counts as one of the rooms beside it
            cells = self._centres.query(grown(room.footprint, 0.3), "intersects")
            rate.flat[cells], number.flat[cells] = ROOM, place
        in_room = np.zeros(rate.shape, dtype=bool)
        for place, room in enumerate(rooms):
            cells = self._centres.query(room.footprint, "intersects")
            rate.flat[cells] = CORRIDOR if has_word(CIRCULATION_WORDS, room.label) else ROOM
            number.flat[cells], in_room.flat[cells] = place, True
        shafts = [self._cells_outwards(shaft) for shaft in places.shafts(level)]
        stairs = [self._cells_outwards(stair) for stair in places.stairs(level)]
        at_wall = self._cells_in(places.along_walls(level)) & ~self._cells_in(places.lifts)
        # A wall's face in a room is better than the wall's inside, or its face outdoors.
        standing_cost = np.where(at_wall, np.where(in_room, 0.0, NO_ROOM), IN_THE_OPEN)
        for cells in shafts:
            standing_cost.flat[cells] = 0.0
        ways = [*((cells, CORRIDOR) for cells in shafts), *((cells, STAIR) for cells in stairs)]
        return _Floor(rate, number, ways, standing_cost)

    def _cells_outwards(self, shape: Region) -> Ints:
        """From its middle. A shape that is narrower than a cell gets the cell that it lies in."""
        cells = np.sort(self._centres.query(shape, "intersects"))
        if not len(cells):
            return np.array([np.ravel_multi_index(self._cell(_middle(shape)), self._shape[2:])])
        away_m = shapely.distance(self._centres.geometries[cells], shape.point_on_surface())
        return np.asarray(cells[np.argsort(away_m.round(3), kind="stable")])

    def _cells_in(self, shapes: Sequence[Region]) -> Mask:
        is_inside = np.zeros(self._shape[2:], dtype=bool)
        is_inside.flat[self._centres.query(np.array(shapes, dtype=object), "intersects")[1]] = True
        return is_inside

    def _ceiling_m(self, level: int) -> float:
        """Cables run at the ceiling, and drop from there to a station on a wall."""
        hosts = [host for host in self._site.rooms if host.level == level]
        patches = [patch for host in hosts for patch in host.permitted]
        patches = patches or [patch for host in hosts if host.wall_strips for patch in host.ceiling]
        heights_m = [patch.height_range[0] for patch in patches]
        return float(np.median(heights_m or [self._site.levels[level].elevation_m + 2.7]))

    def _cell(self, xy: Floats) -> tuple[int, int]:
        along, across = np.clip((xy @ self._turn.T - self._corner) // self._cell_m, 0, np.subtract(self._shape[2:], 1))
        return int(along), int(across)

    def _best(self, nodes: Ints) -> Ints:
        """Of a cell's two directions, the one that is cheaper to reach."""
        return np.asarray(np.where(self._cost[nodes[0]] <= self._cost[nodes[1]], nodes[0], nodes[1]))

    def _turned(self, nodes: Ints) -> Floats:
        level, _, *cell = np.unravel_index(nodes, self._shape)
        return np.column_stack([(np.transpose(cell) + 0.5) * self._cell_m + self._corner, self._height_m[level]])


def _middle(shape: Region) -> Floats:
    return np.array(shape.point_on_surface().coords[0])


def _corners(points: Floats) -> Ints:
    """The places of the two ends, and of the points where a run along the axes changes direction."""
    steps = np.diff(points, axis=0)
    moving = np.flatnonzero(np.abs(steps).sum(axis=1) > 1e-6)
    turns = np.diff(np.sign(steps[moving].round(6)), axis=0).any(axis=1)
    return np.concatenate([[0], moving[1:][turns], [len(points) - 1]])


def _with_allowances_m(run_m: Length) -> Length:
    return (run_m + RACK_DROP_M) * (1 + SLACK_SHARE)
