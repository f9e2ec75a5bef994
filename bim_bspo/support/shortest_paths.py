"""Dijkstra's search. SciPy has it too, but takes longer to import than a small model takes to plan."""

import numpy as np

from .arrays import Floats, Ints
from .compiled import compiled, compiled_helper


def cheapest_ways(count: int, first: Ints, second: Ints, cost: Floats, sources: Ints) -> tuple[Floats, Ints]:
    """Over edges that run both ways: each node's cost from the nearest source, and the node before it, or -1."""
    least, previous = np.full(count, np.inf), np.full(count, -1, dtype=np.int64)
    least[sources] = 0.0
    _search(np.append(first, second), np.append(second, first), np.tile(cost, 2), np.unique(sources), least, previous)
    return least, previous


@compiled
def _search(tail: Ints, head: Ints, cost: Floats, sources: Ints, least: Floats, previous: Ints) -> None:
    last_edge, earlier_edge = np.full(len(least), -1), np.empty(len(tail), dtype=np.int64)
    for edge in range(len(tail)):
        earlier_edge[edge], last_edge[tail[edge]] = last_edge[tail[edge]], edge
    heap, place, size = np.empty(len(least), dtype=np.int64), np.full(len(least), -1), len(sources)
    for at in range(size):
        heap[at], place[sources[at]] = sources[at], at
    while size:
        node, size = heap[0], size - 1
        _sink(heap, place, least, heap[size], size)
        edge = last_edge[node]
        while edge >= 0:
            other = head[edge]
            if least[node] + cost[edge] < least[other]:
                least[other], previous[other] = least[node] + cost[edge], node
                if place[other] < 0:
                    place[other], size = size, size + 1
                _rise(heap, place, least, other)
            edge = earlier_edge[edge]


@compiled_helper
def _rise(heap: Ints, place: Ints, least: Floats, node: int) -> None:
    at = place[node]
    while at and least[heap[(at - 1) // 2]] > least[node]:
        heap[at] = heap[(at - 1) // 2]
        place[heap[at]], at = at, (at - 1) // 2
    heap[at], place[node] = node, at


@compiled_helper
def _sink(heap: Ints, place: Ints, least: Floats, node: int, size: int) -> None:
    """Put the node at the top of the heap, and let it sink to its place."""
    at, child = 0, 1
    while child < size:
        if child + 1 < size and least[heap[child + 1]] < least[heap[child]]:
            child += 1
        if least[heap[child]] >= least[node]:
            break
        heap[at], place[heap[child]] = heap[child], at
        at, child = child, 2 * child + 1
    heap[at], place[node] = node, at
