"""Channels for the stations, so that those that would disturb each other differ."""

from collections.abc import Sequence

import numpy as np

from ..support.arrays import Floats, Ints


def assign_channels(
    heard_db: Floats, station_of_area: Ints, channels: Sequence[int]
) -> tuple[list[int], list[tuple[int, int]]]:
    """Each station's channel, and the pairs that conflict and still share one.

    `heard_db[area, station]` is how far above its sensitivity a station hears that area's sensors. Two
    stations conflict when one hears the other's sensors. The graph is coloured by saturation (DSATUR);
    where the colours outnumber the channels, a station takes the channel on which it is disturbed least.
    """
    import networkx

    count = heard_db.shape[1]
    loudest_db = np.full((count, count), -np.inf)
    np.maximum.at(loudest_db, station_of_area, heard_db)
    loudest_db = np.maximum(loudest_db, loudest_db.T)
    graph: networkx.Graph[int] = networkx.empty_graph(count)
    graph.add_edges_from((first, second) for first, second in np.argwhere(np.triu(loudest_db >= 0, k=1)).tolist())
    colour = networkx.greedy_color(graph, strategy="saturation_largest_first")
    for station in sorted(each for each in graph if colour[each] >= len(channels)):
        disturbance = np.zeros(len(channels))
        for other in graph[station]:
            if colour[other] < len(channels):
                disturbance[colour[other]] += 10 ** (loudest_db[station, other] / 10)
        colour[station] = int(disturbance.argmin())
    remaining = sorted((min(edge), max(edge)) for edge in graph.edges if colour[edge[0]] == colour[edge[1]])
    return [channels[colour[station]] for station in range(count)], remaining
