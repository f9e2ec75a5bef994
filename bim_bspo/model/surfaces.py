"""Which of several overlapping surfaces is the lowest, point by point."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
import shapely

from .building import Region, Surface
from .geometry import EMPTY, SLIVER_M2, region, union, within

SAME_HEIGHT_M = 1e-4


def where_lower(shape: Region, surface: Surface, other: Surface) -> Region:
    """The part of the shape over which the surface's plane is below the other's."""
    if shape.is_empty:
        return shape
    if surface.slope == other.slope:
        return shape if surface.anchor[2] < other.height_at(surface.anchor[:2]) - SAME_HEIGHT_M else EMPTY
    corners = shapely.get_coordinates(shape)
    excess = surface.height_at(corners) - other.height_at(corners)
    if excess.min() >= -SAME_HEIGHT_M:
        return EMPTY
    if excess.max() <= SAME_HEIGHT_M:
        return shape
    gradient = np.subtract(surface.slope, other.slope)
    on_line = corners[0] - excess[0] * gradient / (gradient @ gradient)
    downhill = -gradient / np.hypot(*gradient) * 2 * np.hypot(*np.ptp(corners, axis=0))
    along = np.array([-downhill[1], downhill[0]])
    half_plane = shapely.Polygon(on_line + np.array([-along, along, along + downhill, downhill - along]))
    return region(shape & half_plane)


def lower_envelope(above: Surface, surfaces: Sequence[Surface]) -> tuple[list[Surface], Region]:
    """The lowest of the surfaces over each point of the first one, and the part that has none.

    The surfaces must come in the order of their lowest points. Each is compared only with those that it overlaps,
    so a curved roof of many faces takes time in proportion to their number.
    """
    extents, uncovered = _in_play(above, surfaces)
    if len(extents) < 2:
        return extents, uncovered
    footprints = np.array([each.footprint for each in extents], dtype=object)
    low_m, high_m = np.array([each.height_range for each in extents]).T
    upper, lower = shapely.STRtree(footprints).query(footprints)
    may_hide = (upper != lower) & (low_m[lower] <= high_m[upper] + SAME_HEIGHT_M)
    upper, lower = upper[may_hide], lower[may_hide]
    shared = shapely.intersection(footprints[upper], footprints[lower])
    hidden: list[list[Region]] = [[] for _ in extents]
    for pair in np.flatnonzero(shapely.area(shared) > SLIVER_M2):
        own, other = extents[upper[pair]], extents[lower[pair]]
        if lower[pair] < upper[pair] and other.slope == own.slope:  # of two at one height, the first wins
            other = other.raised(-2 * SAME_HEIGHT_M)
        hidden[upper[pair]].append(where_lower(region(shared[pair]), other, own))
    patches = (
        each.over(region(each.footprint - union(parts))) if parts else each
        for each, parts in zip(extents, hidden, strict=True)
    )
    return [patch for patch in patches if not patch.footprint.is_empty], uncovered


def _in_play(above: Surface, surfaces: Sequence[Surface]) -> tuple[list[Surface], Region]:
    """The parts of the surfaces that may be the lowest, and what none of them covers.

    The first one or two mostly cover all, and the floors above need no look. So they are taken in growing batches.
    """
    extents: list[Surface] = []
    uncovered, highest_m, done = above.footprint, -math.inf, 0
    while batch := surfaces[done : 2 * done + 1]:
        if uncovered.is_empty and batch[0].height_range[0] >= highest_m - SAME_HEIGHT_M:
            break
        found = []
        for surface in batch:
            may_undercut = surface.height_range[0] < highest_m - SAME_HEIGHT_M
            if may_undercut or not uncovered.is_empty:
                extent = within(surface.footprint, above.footprint if may_undercut else uncovered)
                extent = where_lower(extent, above, surface)
                found += [] if extent.is_empty else [surface.over(extent)]
        if found and not uncovered.is_empty:
            uncovered = region(uncovered - union(each.footprint for each in found))
            highest_m = max(highest_m, *(each.height_range[1] for each in found))
        extents += found
        done += len(batch)
    return extents, uncovered


def rejoined(patches: Iterable[Surface]) -> list[Surface]:
    """With the pieces of each surface put together again."""
    pieces: dict[tuple[object, ...], list[Surface]] = defaultdict(list)
    for patch in patches:
        pieces[patch.anchor, patch.slope, patch.kind, patch.element_id].append(patch)
    return [each[0].over(union(patch.footprint for patch in each)) if each[1:] else each[0] for each in pieces.values()]


def lowest_first(surfaces: Iterable[Surface]) -> list[Surface]:
    return sorted(surfaces, key=lambda surface: round(surface.height_range[0], 4))
