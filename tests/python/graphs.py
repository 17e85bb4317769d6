"""Variants of a networkx graph."""

from random import Random

import networkx as nx


def shuffled(graph, seed=1):
    random, other = Random(seed), type(graph)()
    other.add_nodes_from(random.sample(list(graph.nodes(data=True)), len(graph)))
    edges = random.sample(list(graph.edges(data=True)), graph.number_of_edges())
    other.add_edges_from(
        (a, b, own) if graph.is_directed() or random.random() < 0.5 else (b, a, own) for a, b, own in edges
    )
    return other


def weighted(graph):
    random = Random(2)
    nx.set_edge_attributes(graph, {edge: random.choice([0.5, 1, 3]) for edge in graph.edges}, "weight")
    graph.add_edge(3, 3, weight=2)
    return graph


def arcs(graph):
    return nx.DiGraph(
        (*edge[:2][:: 1 if sum(edge[:2]) % 3 else -1], edge[2]) for edge in graph.edges(data=True)
    )
