"""The building in a frame of its own, with its coordinates on a fine grid.

A change of unit or origin disturbs every coordinate in its last digits. A search among thousands of
near-ties would turn that into a different plan. In this frame, the same building is the same numbers.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from ..support.arrays import Floats
from .building import Building, Device, GridLine, Obstacle, Point, Region, Room, Storey, Surface, Wall
from .geometry import valid

STEPS_PER_M = 100_000
_NUDGE = 0.4371
"""Rounding is not at the halfway mark, on which eighths of an inch fall."""


def snapped(metres: ArrayLike) -> Floats:
    return np.asarray(np.floor(np.asarray(metres) * STEPS_PER_M + _NUDGE) / STEPS_PER_M)


def _snapped_number(metres: float) -> float:
    """The same for one number, where NumPy would take ten times as long."""
    return (float(metres) * STEPS_PER_M + _NUDGE) // 1 / STEPS_PER_M


def snapped_point(x: float, y: float, z: float) -> Point:
    return _snapped_number(x), _snapped_number(y), _snapped_number(z)


def local_point(point: Point, origin_m: Point) -> Point:
    return snapped_point(*np.subtract(point, origin_m))


def world_point(point: Sequence[float] | Floats, origin_m: Point) -> Point:
    x, y, z = np.add(point, origin_m).tolist()
    return x, y, z


def localised(building: Building) -> Building:
    """Measured from the lowest corner of its rooms, or of its walls. `origin_m` says where that is."""
    corners = [(*room.footprint.bounds[:2], room.floor_m) for room in building.rooms]
    corners = corners or [(*end, wall.outline.bounds[1]) for wall in building.walls for end in (wall.start, wall.end)]
    x, y, z = np.min(corners or [(0.0, 0.0, 0.0)], axis=0).round(9).tolist()
    frame = _Frame((x, y, z))
    slabs = zip(building.slabs, frame.surfaces([slab.top for slab in building.slabs]), strict=True)
    return replace(
        building,
        origin_m=frame.origin_m,
        storeys=tuple(map(frame.storey, building.storeys)),
        rooms=frame.rooms(building.rooms),
        overhead=tuple(frame.surfaces(building.overhead)),
        walls=frame.walls(building.walls),
        slabs=tuple(replace(slab, top=top, thickness_m=_snapped_number(slab.thickness_m)) for slab, top in slabs),
        obstacles=frame.obstacles(building.obstacles),
        sensors=tuple(replace(each, position=local_point(each.position, frame.origin_m)) for each in building.sensors),
        devices=frame.devices(building.devices),
        mains_devices=frame.devices(building.mains_devices),
        grid_lines=tuple(map(frame.grid_line, building.grid_lines)),
    )


class _Frame:
    def __init__(self, origin_m: Point) -> None:
        self.origin_m = origin_m

    def height(self, height_m: float) -> float:
        return _snapped_number(height_m - self.origin_m[2])

    def storey(self, storey: Storey) -> Storey:
        return replace(storey, elevation_m=self.height(storey.elevation_m))

    def devices(self, devices: Sequence[Device]) -> tuple[Device, ...]:
        return tuple(replace(each, position=local_point(each.position, self.origin_m)) for each in devices)

    def grid_line(self, line: GridLine) -> GridLine:
        (x0, y0), (x1, y1) = snapped(np.subtract([line.start, line.end], self.origin_m[:2])).tolist()
        return GridLine(line.label, (x0, y0), (x1, y1), self.height(line.height_m))

    def plans(self, shapes: Sequence[Region]) -> Any:
        return _moved(shapes, self.origin_m[:2])

    def surfaces(self, surfaces: Sequence[Surface]) -> list[Surface]:
        moved = []
        for surface, plan in zip(surfaces, self.plans([each.footprint for each in surfaces]), strict=True):
            x, y, z = 0.0, 0.0, surface.anchor[2]
            if not surface.is_level:
                x, y = plan.bounds[:2]
                z = float(surface.height_at(np.add((x, y), self.origin_m[:2])))
            slope = (round(surface.slope[0], 7), round(surface.slope[1], 7))
            moved.append(Surface(plan, (x, y, self.height(z)), slope, surface.kind, surface.element_id))
        return moved

    def rooms(self, rooms: Sequence[Room]) -> tuple[Room, ...]:
        storeys = {storey: self.storey(storey) for storey in {room.storey for room in rooms}}
        faces = iter(self.surfaces([face for room in rooms for face in (*room.top, *room.uneven_floor)]))
        return tuple(
            replace(
                room,
                storey=storeys[room.storey],
                footprint=plan,
                floor_m=self.height(room.floor_m),
                top=tuple(next(faces) for _ in room.top),
                uneven_floor=tuple(next(faces) for _ in room.uneven_floor),
            )
            for room, plan in zip(rooms, self.plans([room.footprint for room in rooms]), strict=True)
        )

    def obstacles(self, obstacles: Sequence[Obstacle]) -> tuple[Obstacle, ...]:
        undersides = iter(self.surfaces([each.underside for each in obstacles if each.underside]))
        heights_m = snapped(np.subtract([(each.bottom_m, each.top_m) for each in obstacles], self.origin_m[2])).tolist()
        plans = self.plans([each.footprint for each in obstacles])
        return tuple(
            Obstacle(each.kind, plan, bottom_m, top_m, next(undersides) if each.underside else None)
            for each, plan, (bottom_m, top_m) in zip(obstacles, plans, heights_m, strict=True)
        )

    def walls(self, walls: Sequence[Wall]) -> tuple[Wall, ...]:
        offset = (*self.origin_m[:2], *self.origin_m[:2], 0.0)
        numbers = snapped(np.reshape([(*wall.start, *wall.end, wall.thickness_m) for wall in walls], (-1, 5)) - offset)
        outlines = _moved([wall.outline for wall in walls], (0.0, self.origin_m[2]))
        return tuple(
            Wall(wall.id, (x0, y0), (x1, y1), thickness_m, outline, wall.construction, wall.storey_id, wall.link)
            for wall, (x0, y0, x1, y1, thickness_m), outline in zip(walls, numbers.tolist(), outlines, strict=True)
            if (x0, y0) != (x1, y1)
        )


def _moved(shapes: Sequence[Region], origin: tuple[float, float]) -> Any:
    """Also without vertices that lie on a straight edge, and with each ring starting at a fixed corner."""
    shifted = shapely.transform(np.array(shapes, dtype=object), lambda points: points - origin)
    moved = shapely.normalize(shapely.simplify(shapely.normalize(shapely.transform(shifted, snapped)), 0))
    for index in np.flatnonzero(~shapely.is_valid(moved)):  # a sliver that the grid folded over
        mended = valid(moved[index])
        moved[index] = shifted[index] if mended.is_empty else mended
    return moved
