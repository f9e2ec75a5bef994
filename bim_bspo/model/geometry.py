"""Plane geometry that shapely lacks."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..support.arrays import Floats, Ints
from .building import Region, Surface, Wall

SLIVER_M2 = 1e-5
EMPTY = shapely.Polygon()
BAND_M = 8.0
HAIRLINE_M = 0.001


def polygons(geometry: BaseGeometry) -> list[shapely.Polygon]:
    """The parts with an area. Overlays also leave points, lines and slivers."""
    if isinstance(geometry, shapely.Polygon):
        return [geometry] if geometry.area > SLIVER_M2 else []
    return [polygon for part in getattr(geometry, "geoms", ()) for polygon in polygons(part)]


def region(geometry: BaseGeometry) -> Region:
    parts = polygons(geometry)
    return shapely.MultiPolygon(parts) if len(parts) > 1 else parts[0] if parts else EMPTY


def valid(geometry: BaseGeometry) -> Region:
    """Rounding, or two mitres that meet, can make an outline cross itself. The next overlay would fail on that."""
    return region(geometry if geometry.is_valid else shapely.make_valid(geometry, method="structure"))


def union(geometries: Iterable[BaseGeometry]) -> Region:
    parts = list(geometries)
    return region(parts[0] if len(parts) == 1 else shapely.union_all(parts))


def within(shape: Region, bounds: Region) -> Region:
    """The part of the shape inside the bounds. It is quick for many small shapes in one with a long outline."""
    shapely.prepare(bounds)
    return shape if bounds.covers(shape) else region(shape & bounds)


def grown(geometry: BaseGeometry, distance_m: float) -> Region:
    """Offset with sharp corners, which adds no vertices. A negative distance shrinks."""
    return valid(geometry.buffer(distance_m, join_style="mitre", mitre_limit=2.0))


def welded(footprints: Iterable[BaseGeometry]) -> Region:
    """Their union, without the hairline cracks that rounding leaves where slabs meet at an angle to the axes."""
    whole = union(footprints)
    return union([whole, grown(grown(whole, HAIRLINE_M), -HAIRLINE_M)])


def filled(shape: Region) -> Region:
    return union(shapely.Polygon(part.exterior) for part in polygons(shape))


def main_direction(shapes: Any) -> float:
    """The angle, within 45 degrees of the x axis, along or across which most of these outlines run."""
    if isinstance(shapes, shapely.Polygon) and not shapely.get_num_interior_rings(shapes):  # the usual case, quickly
        points = shapely.get_coordinates(shapes)
        edges = points[1:] - points[:-1]
    else:
        points, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(shapes)), return_index=True)
        edges = np.diff(points, axis=0)[np.diff(ring) == 0]
    lengths = np.hypot(*edges.T)
    # The offset keeps the common angles of 0 and 45 degrees away from the seam and from the bins' edges.
    angles = (np.arctan2(edges[:, 1], edges[:, 0]) + math.pi / 4 - 0.003) % (math.pi / 2) - math.pi / 4 + 0.003
    bins = ((angles + 1.003) * 100).astype(int)
    best = bins == np.bincount(bins, lengths).round(4).argmax()
    weights = lengths[best] ** 2 + 1e-30
    return float((angles[best] * weights).sum() / weights.sum())


def rotation(angle_rad: float) -> Floats:
    """Rows of coordinates times this are turned anticlockwise."""
    cosine, sine = math.cos(angle_rad), math.sin(angle_rad)
    return np.array([[cosine, sine], [-sine, cosine]])


def grid_lines(shape: Region, angle_rad: float, most_m: float) -> tuple[Floats, Floats]:
    """Even divisions of the shape's extent along a direction and across it, in coordinates turned with it."""
    local = shapely.get_coordinates(shape) @ rotation(-angle_rad)
    along, across = (_divided(min(values), max(values), most_m) for values in local.T.tolist())
    return along, across


def _divided(low: float, high: float, most_m: float) -> Floats:
    count = max(1, math.ceil((high - low - 1e-3) / most_m))
    return np.array([*(low + step * ((high - low) / count) for step in range(count)), high])


def outer_corners(shape: Region, most: int) -> Floats:
    """The corners of the convex hull, less those that cut off least of it."""
    corners = shapely.get_coordinates(shape.convex_hull)[:-1]
    if len(corners) > 32:  # a curve: keep its farthest point in each of as many directions
        angles_rad = np.linspace(0, 2 * math.pi, 32, endpoint=False)
        corners = corners[np.unique((corners @ [np.cos(angles_rad), np.sin(angles_rad)]).argmax(axis=0))]
    while len(corners) > 3:
        ring = np.concatenate([corners[-1:], corners, corners[:1]])
        before, after = ring[:-2] - corners, ring[2:] - corners
        ear_m2 = np.abs(before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0]).round(6) / 2
        if len(corners) <= most and ear_m2.min() > 0.01 * shape.area:
            break
        corners = np.delete(corners, ear_m2.argmin(), axis=0)
    return corners


def huddles(xy: Floats, within_m: float) -> list[Ints]:
    """The indices of each group of points that are joined by steps no longer than this."""
    points = np.asarray(shapely.points(xy))
    patches = np.array(polygons(union(shapely.buffer(points, within_m / 2, quad_segs=4))), dtype=np.object_)
    patch, point = shapely.STRtree(points).query(patches, predicate="intersects")
    return sorted((np.sort(point[patch == index]) for index in range(len(patches))), key=lambda members: members[0])


def wall_footprints(walls: Sequence[Wall]) -> Any:
    """An array of each wall's rectangle in plan."""
    start = np.array([wall.start for wall in walls]).reshape(-1, 2)
    end = np.array([wall.end for wall in walls]).reshape(-1, 2)
    side = (end - start) @ rotation(math.pi / 2)
    side *= np.array([max(wall.thickness_m, 0.02) / 2 / wall.length_m for wall in walls])[:, None]
    return shapely.polygons(np.stack([start - side, end - side, end + side, start + side], axis=1))


class Stack:
    """Shapes in plan that each span a range of heights, indexed for queries by both."""

    def __init__(self, footprints: Any, height_ranges: Any) -> None:
        self.footprints = np.array(footprints, dtype=object)
        self.bottom_m, self.top_m = np.array(height_ranges, dtype=float).reshape(-1, 2).T
        self._bands: dict[tuple[float, float], tuple[Ints, Floats]] = {}

    @classmethod
    def of_surfaces(cls, surfaces: Sequence[Surface]) -> "Stack":
        return cls([surface.footprint for surface in surfaces], [surface.height_range for surface in surfaces])

    @classmethod
    def of_walls(cls, walls: Sequence[Wall]) -> "Stack":
        return cls(wall_footprints(walls), shapely.bounds([wall.outline for wall in walls]).reshape(-1, 4)[:, 1::2])

    def near(self, shape: BaseGeometry, low_m: float, high_m: float, within_m: float = 0.0) -> Ints:
        """The shapes that reach between these heights and come this close in plan, in their own order."""
        if not len(self.footprints):
            return np.zeros(0, dtype=np.int64)
        members, boxes = self._band(low_m, high_m)
        if not len(members):
            return members
        x0, y0, x1, y1 = shapely.bounds(shape).tolist()
        reach = np.array([x1 + within_m, y1 + within_m, high_m, within_m - x0, within_m - y0, -low_m])
        found = members[(boxes <= reach[:, None]).all(axis=0)]
        return np.asarray(found[shapely.dwithin(self.footprints[found], shape, within_m)]) if len(found) else found

    def _band(self, low_m: float, high_m: float) -> tuple[Ints, Floats]:
        """The shapes round these heights, as a tower has too many to look at all, and a column for each one's box.

        That holds its low corner and the negative of its high one, so that one comparison tests all six sides.
        """
        key = (
            (low_m // BAND_M * BAND_M, (high_m // BAND_M + 1) * BAND_M)
            if high_m - low_m < BAND_M
            else (-math.inf, math.inf)
        )
        if key not in self._bands:
            members = self.between(*key)
            x0, y0, x1, y1 = shapely.bounds(self.footprints[members]).T
            self._bands[key] = members, np.array([x0, y0, self.bottom_m[members], -x1, -y1, -self.top_m[members]])
        return self._bands[key]

    def touching(self, shapes: Any, low_m: Floats, high_m: Floats, within_m: float = 0.0) -> tuple[Ints, Ints]:
        """`near` for many shapes at once, each with its own heights: pairs of a shape and one of the stack's."""
        found = [np.zeros((2, 0), dtype=np.int64)]
        band = np.floor(low_m / 2)  # a tower's floors lie over each other, so each band gets an index of its own
        for members in (np.flatnonzero(band == each) for each in np.unique(band)):
            nearby = self.between(low_m[members].min(), high_m[members].max())
            tree, own = shapely.STRtree(self.footprints[nearby]), shapes[members]
            shape, other = tree.query(own, "dwithin", within_m) if within_m else tree.query(own, "intersects")
            found.append(np.array([members[shape], nearby[other]]))
        shape, other = np.hstack(found)
        is_level_with = (self.top_m[other] >= low_m[shape]) & (self.bottom_m[other] <= high_m[shape])
        return shape[is_level_with], other[is_level_with]

    def between(self, low_m: float, high_m: float) -> Ints:
        return np.flatnonzero((self.top_m >= low_m) & (self.bottom_m <= high_m))

    def covering(self, shape: BaseGeometry, low_m: float, high_m: float, within_m: float = 0.0) -> Region:
        return union(self.footprints[self.near(shape, low_m, high_m, within_m)])
