"""Theorem 4: the most by which ECPC can exceed the optimum."""

import numpy as np

from ..support.arrays import Floats, Ints


def approximation_ratio_bound(centres: Floats, level: Ints, size_m: Floats, exponent: float) -> float | None:
    """Expression (11) as printed, for a building of this length, width and height.

    None where two areas share a centre, which leaves the ratio unbounded.
    """
    from scipy.spatial import KDTree

    count = len(centres)
    pairs_across_floors = (count**2 - int((np.bincount(level) ** 2).sum())) // 2
    if not pairs_across_floors:
        return 1.0
    closest_m = float(KDTree(centres).query(centres, k=2)[0][:, 1].min())
    if not closest_m:
        return None
    return float(1 + pairs_across_floors / count * (float((size_m**2).sum()) / closest_m) ** exponent)
