"""Section 4.2: merge the two closest clusters until one is left for each station."""

import math
from typing import Literal

import numpy as np

from ..support.arrays import Floats, Ints
from ..support.compiled import compiled, compiled_helper

Linkage = Literal["umd", "uad"]
"""The distance between clusters: their members' maximum (UMD) or average (UAD) distance."""


def merge_order(points: Floats, linkage: Linkage) -> Ints:
    """The pair of clusters that each step merges. Step k's result is cluster `len(points) + k`."""
    pairs, distance = _merges_by_chain(np.ascontiguousarray(points, dtype=np.float64), linkage == "umd")
    label = list(range(len(points)))  # of the cluster that each point's row now stands for
    merges = []
    for step, (gone, kept) in enumerate(pairs[np.argsort(distance, kind="stable")].tolist()):
        merges.append(sorted((label[gone], label[kept])))
        label[kept] = len(points) + step
    return np.array(merges, dtype=np.int64).reshape(-1, 2)


@compiled_helper
def _place(first: int, second: int) -> int:
    """Of a pair in a triangular table."""
    high = max(first, second)
    return high * (high - 1) // 2 + min(first, second)


@compiled
def _merges_by_chain(points: Floats, by_maximum: bool) -> tuple[Ints, Floats]:
    """Follow nearest neighbours until two clusters are each other's, and merge those.

    That makes the paper's merges, in another order, in time N² and not N³. SciPy does the same, but takes longer
    to import than a house takes to plan.
    """
    count = len(points)
    apart = np.empty(count * (count - 1) // 2)
    for i in range(count):
        for j in range(i):
            x, y, z = points[i, 0] - points[j, 0], points[i, 1] - points[j, 1], points[i, 2] - points[j, 2]
            apart[_place(i, j)] = math.sqrt(x * x + y * y + z * z)
    size, chain, length = np.ones(count), np.empty(count, dtype=np.int64), 0
    pairs, distance = np.empty((count - 1, 2), dtype=np.int64), np.empty(count - 1)
    for step in range(count - 1):
        if not length:
            chain[0], length = 0, 1
            while not size[chain[0]]:
                chain[0] += 1
        while True:
            last = chain[length - 1]
            nearest = chain[length - 2] if length > 1 else -1
            least = apart[_place(last, nearest)] if length > 1 else math.inf
            for other in range(count):
                if size[other] and other != last and apart[_place(last, other)] < least:
                    nearest, least = other, apart[_place(last, other)]
            if length > 1 and nearest == chain[length - 2]:
                break
            chain[length], length = nearest, length + 1
        gone, kept, length = min(last, nearest), max(last, nearest), length - 2
        pairs[step, 0], pairs[step, 1], distance[step] = gone, kept, least
        for other in range(count):
            if size[other] and other != gone and other != kept:
                first, second = apart[_place(other, gone)], apart[_place(other, kept)]
                mean = (size[gone] * first + size[kept] * second) / (size[gone] + size[kept])
                apart[_place(other, kept)] = max(first, second) if by_maximum else mean
        size[gone], size[kept] = 0, size[gone] + size[kept]
    return pairs, distance


def clusters(merges: Ints, count: int) -> list[tuple[int, ...]]:
    """The members of each cluster when `count` are left."""
    size = len(merges) + 1
    members = {index: [index] for index in range(size)}
    for step, (first, second) in enumerate(merges[: max(size - count, 0)].tolist()):
        members[size + step] = members.pop(first) + members.pop(second)
    return sorted(tuple(sorted(cluster)) for cluster in members.values())
