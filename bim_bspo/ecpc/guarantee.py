"""Theorem 4: the most by which ECPC can exceed the optimum."""

import numpy as np

from ..support.arrays import Floats, Ints


def approximation_ratio_bound(centres: Floats, level: Ints, size_m: Floats, exponent: float) -> float | None:
    """Expression (11) as printed, for a building of this length, width and height.

    None where two areas share a centre, which leaves the ratio unbounded.
    """
    count = len(centres)
    pairs_across_floors = (count**2 - int((np.bincount(level) ** 2).sum())) // 2
    if not pairs_across_floors:
        return 1.0
    closest_m = _closest_m(centres)
    if not closest_m:
        return None
    return float(1 + pairs_across_floors / count * (float((size_m**2).sum()) / closest_m) ** exponent)


def _closest_m(points: Floats) -> float:
    """With the points in order along a line, only those close along it can be close."""
    direction = np.array([0.8, 0.48, 0.36])  # askew, so that a row of rooms does not fall on one spot
    ordered = points[np.argsort(points @ direction)]
    closest_m = np.inf
    for gap in range(1, len(points)):
        apart = ordered[gap:] - ordered[:-gap]
        if (apart @ direction).min() >= closest_m:
            break
        closest_m = min(closest_m, float(np.linalg.norm(apart, axis=1).min()))
    return closest_m
