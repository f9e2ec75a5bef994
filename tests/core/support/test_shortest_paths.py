import networkx
import numpy as np
import pytest

from bim_bspo.support.shortest_paths import cheapest_ways


@pytest.mark.parametrize("seed", range(10))
def test_it_agrees_with_networkx(seed):
    chance = np.random.default_rng(seed)
    (first, second), cost = chance.integers(200, size=(2, 300)), chance.integers(1, 9, 300).astype(float)
    sources, graph = chance.integers(200, size=3), networkx.empty_graph(200, networkx.MultiGraph)
    graph.add_weighted_edges_from(zip(first, second, cost, strict=True))
    expected = networkx.multi_source_dijkstra_path_length(graph, set(sources))
    least, previous = cheapest_ways(200, first, second, cost, sources)
    assert least.tolist() == [expected.get(node, np.inf) for node in range(200)]
    for node in set(expected) - set(sources):
        assert least[node] - least[previous[node]] in [each["weight"] for each in graph[node][previous[node]].values()]
