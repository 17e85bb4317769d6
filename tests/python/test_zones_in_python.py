"""Balanced zones from Python."""

import pickle

import networkx as nx
import pytest
from matplotlib.figure import Figure

import pcacd


def test_zones_of_a_graph_in_memory():
    graph = nx.grid_2d_graph(10, 10)
    nx.set_node_attributes(graph, {node: 1 + node[0] for node in graph}, "load")
    result = pickle.loads(
        pickle.dumps(pcacd.solve(graph, communities=3, balance=(0, 0.3), node_weights="load"))
    )
    assert result.measures["loads"] == [sum(1 + x for x, _ in zone) for zone in result.communities]
    cut = {frozenset(edge) for edge in graph.edges if not any(set(edge) <= own for own in result.communities)}
    assert set(map(frozenset, result.cut_edges()[["source", "target"]].values)) == cut
    assert (result.verdict, result.levels, result.measures["cut"]) == (None, [], len(cut))
    assert max(result.at(balance=0).measures["loads"]) == 184 and result.at(balance=1).id == 0
    assert list(result.plot(Figure().subplots()).lines[1].get_ydata()) == [
        own.measures["cut"] for own in result.solutions
    ]
    with pytest.raises(TypeError, match="balance="):
        result.at(resolution=1)


def test_unbalanced_zones_come_with_a_warning():
    with pytest.warns(pcacd.PcacdWarning, match="least overload reached is 133.33%.*raise balance="):
        result = pcacd.solve(nx.star_graph(8), communities=3, balance=0.1)
    assert not result.record["zones"]["balanced"]
    with pytest.raises(ValueError, match=r"least overload is 1\.33"):
        result.at(balance=0.1)
