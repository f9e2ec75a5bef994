"""Whether a mesh has the shape of a wall or of a floor."""

import numpy as np

from bim_bspo.support.arrays import Floats

from ..geometry.triangulation import area_vectors

THICKEST_M = 0.8
LOWEST_WALL_M = 2.15  # toilet cubicles and cupboards are lower
LEAST_DECK_M2 = 2.0


def height_m(triangles: Floats) -> float:
    heights = triangles[:, :, 2]
    return float(heights.max() - heights.min())


def is_upright(triangles: Floats) -> bool:
    facing = np.abs(area_vectors(triangles)).sum(axis=0)
    return bool(facing[2] < 0.6 * np.hypot(facing[0], facing[1]))


def thickness_m(triangles: Floats) -> float:
    """Across the direction in which most of the surface faces."""
    vectors = area_vectors(triangles)
    across = np.linalg.eigh((vectors.T / (np.linalg.norm(vectors, axis=1) + 1e-12)) @ vectors)[1][:, -1]
    return float(np.ptp(triangles @ across))


def is_wall_shaped(triangles: Floats) -> bool:
    """Tall, thin, and filled in, as a column, a frame or a tank is not."""
    (*size_m, tall_m), facing_m2 = np.ptp(triangles, axis=(0, 1)), np.abs(area_vectors(triangles))
    length_m, side_m2 = float(np.hypot(*size_m)), float(np.hypot(*facing_m2[:, :2].T).sum()) / 2
    if tall_m < LOWEST_WALL_M or side_m2 < 0.4 * length_m * tall_m:
        return False
    if np.median(facing_m2.sum(axis=1)) < 1e-4:  # mostly hinges and screws
        return False
    thick_m = min(thickness_m(triangles), facing_m2[:, 2].sum() / 2 / (side_m2 / tall_m))
    return bool(thick_m < THICKEST_M and length_m > max(0.5, 2.5 * thick_m))


def is_deck_shaped(triangles: Floats) -> bool:
    plan_m2 = np.abs(area_vectors(triangles)[:, 2]).sum() / 2
    return bool(plan_m2 > LEAST_DECK_M2 and not is_upright(triangles))


def stands(triangles: Floats) -> bool:
    """Plumb and as high as a wall, as not even a steep roof is."""
    return height_m(triangles) >= LOWEST_WALL_M and _side_share(triangles) > 0.75 and _is_plumb(triangles)


def lies(triangles: Floats) -> bool:
    """Flat and wide, as not even a low wall or a kerb is."""
    return height_m(triangles) < THICKEST_M and _side_share(triangles) < 0.2 and is_deck_shaped(triangles)


def _side_share(triangles: Floats) -> float:
    vectors = area_vectors(triangles)
    side_m2 = np.hypot(vectors[:, 0], vectors[:, 1]).sum()
    return float(side_m2 / (side_m2 + np.abs(vectors[:, 2]).sum() + 1e-12))


def _is_plumb(triangles: Floats) -> bool:
    vectors = area_vectors(triangles)
    x, y, z = vectors[np.linalg.norm(vectors, axis=1).argmax()]
    return bool(abs(z) < 0.05 * np.hypot(x, y))
