import networkx as nx
import numpy as np

from districter.geo.neighbours.graph import Graph
from districter.plan.measures.contiguity import enclosed_by


def test_the_surrounding_district_is_the_nearest_dominator():
    enclosed = 0
    for seed in range(200):
        rng = np.random.default_rng(seed)
        k = int(rng.integers(1, 12))
        a, b = rng.integers(k, size=(2, rng.integers(2 * k)))
        on_edge = rng.random(k) < 0.3
        peer = nx.Graph([*zip(a, b, strict=True), *((k, d) for d in np.flatnonzero(on_edge))])
        peer.add_node(k)
        gates = nx.immediate_dominators(peer.to_directed(), k)
        expected = [-1 if gates.get(d, k) == k else gates[d] for d in range(k)]
        graph = Graph.from_pairs(k, a, b, np.ones(len(a)))
        assert enclosed_by(graph, np.arange(k), on_edge, k).tolist() == expected
        enclosed += max(expected) >= 0
    assert enclosed > 50
