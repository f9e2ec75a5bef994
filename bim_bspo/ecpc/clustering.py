"""Section 4.2: merge the two closest clusters until one is left for each station."""

from typing import Literal

import numpy as np

from ..support.arrays import Floats, Ints

Linkage = Literal["umd", "uad"]
"""The distance between clusters: their members' maximum (UMD) or average (UAD) distance."""


def merge_order(points: Floats, linkage: Linkage) -> Ints:
    """The pair of clusters that each step merges. Step k's result is cluster `len(points) + k`."""
    if len(points) < 2:
        return np.zeros((0, 2), dtype=np.int64)
    from scipy.cluster import hierarchy

    tree = hierarchy.linkage(points, {"umd": "complete", "uad": "average"}[linkage])
    return np.asarray(tree[:, :2], dtype=np.int64)


def clusters(merges: Ints, count: int) -> list[tuple[int, ...]]:
    """The members of each cluster when `count` are left."""
    size = len(merges) + 1
    members = {index: [index] for index in range(size)}
    for step, (first, second) in enumerate(merges[: max(size - count, 0)].tolist()):
        members[size + step] = members.pop(first) + members.pop(second)
    return sorted(tuple(sorted(cluster)) for cluster in members.values())
