"""Which of several overlapping surfaces is the lowest, point by point."""

from collections.abc import Iterable

import numpy as np
import shapely

from .building import Region, Surface
from .geometry import EMPTY, region, union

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


def lower_envelope(above: Surface, surfaces: Iterable[Surface]) -> tuple[list[Surface], Region]:
    """The lowest of the surfaces over each point of the first one, and the part that has none.

    The surfaces must come in the order of their lowest points.
    """
    patches: list[Surface] = []
    uncovered = shape = above.footprint
    for surface in surfaces:
        contested = [patch for patch in patches if patch.height_range[1] > surface.height_range[0] + SAME_HEIGHT_M]
        if uncovered.is_empty and not contested:
            break
        extent = region(surface.footprint & (shape if contested else uncovered))
        extent = where_lower(extent, above, surface)
        if extent.is_empty:
            continue
        won = [region(extent & uncovered) if contested else extent]
        for patch in contested:
            taken = where_lower(region(patch.footprint & extent), surface, patch)
            if not taken.is_empty:
                won.append(taken)
                patches[patches.index(patch)] = patch.over(region(patch.footprint - taken))
        uncovered = region(uncovered - extent)
        patches = [patch for patch in [*patches, surface.over(union(won))] if not patch.footprint.is_empty]
    return patches, uncovered


def lowest_first(surfaces: Iterable[Surface]) -> list[Surface]:
    return sorted(surfaces, key=lambda surface: round(surface.height_range[0], 4))
