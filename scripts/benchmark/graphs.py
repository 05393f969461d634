"""Seeded weighted MaxCut programs of any size."""

import networkx
import numpy as np

import mdqi_cirq


def cubic_maxcut(edges, degree, seed=0):
    """A random 3-regular graph with two weights, rewired until it has no cycle shorter than 2l + 2."""
    graph, rng = networkx.random_regular_graph(3, 2 * edges // 3, seed=seed), np.random.default_rng(seed)
    for _ in range(100 * edges):
        if not (cycle := next(networkx.simple_cycles(graph, length_bound=2 * degree + 1), None)):
            break
        (a, b), (c, d) = cycle[:2], list(graph.edges)[rng.integers(edges)]
        if len({a, b, c, d}) == 4 and not graph.has_edge(a, c) and not graph.has_edge(b, d):
            graph.remove_edges_from([(a, b), (c, d)])
            graph.add_edges_from([(a, c), (b, d)])
    rows = networkx.incidence_matrix(graph).T.toarray()
    weights = rng.choice([1, 3], size=edges, p=[2 / 3, 1 / 3])
    return mdqi_cirq.Problem(rows, 1, weights, name=f"cubic{edges}", degree=degree)
