"""Attributes from graphs and frames, and the tables of communities as frames."""

import pickle
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars
import pyarrow
import pytest
from support import ROOT, solve

import pcacd

BASKETS, PRODUCTS = ROOT / "examples/baskets.csv", ROOT / "examples/products.csv"


def test_every_way_in_gives_the_command_lines_tables():
    solve(BASKETS, "--nodes", PRODUCTS, "--categories", "supplier", "--names", "name")
    edges, nodes = (pd.read_csv(path, comment="#") for path in (BASKETS, PRODUCTS))
    # igraph would take a `name` for the id.
    nodes = nodes.rename(columns={"name": "title"})
    graph = nx.from_pandas_edgelist(edges, edge_attr=True)
    nx.set_node_attributes(graph, nodes.set_index("id").to_dict("index"))
    ways = [(graph, None), (igraph.Graph.from_networkx(graph), None), (BASKETS, nodes), (edges, "n.csv")]
    nodes.to_csv("n.csv")
    shuffled, lists = nodes.sample(frac=1, random_state=0), nodes.to_dict("list")
    ways += [
        (edges, own)
        for own in (
            shuffled,
            shuffled.set_index("id").convert_dtypes(),
            polars.DataFrame(lists),
            pyarrow.table(lists),
        )
    ]
    for place, (own, table) in enumerate(ways):
        weight = {"weight": "weight"} if isinstance(own, igraph.Graph) else {}
        pcacd.solve(own, nodes=table, categories="supplier", names="title", **weight).save(f"r{place}")
        for name in ("summary.csv", "links.csv"):
            assert Path(f"r{place}", name).read_text() == Path("out", name).read_text(), place


def test_the_frames_have_the_callers_nodes_and_survive_a_pickle():
    graph = nx.relabel_nodes(nx.karate_club_graph(), {0: "=0", 33: (3, 3)})
    nx.set_node_attributes(graph, {node: f"-{club}" for node, club in graph.nodes(data="club")}, "club")
    result = pcacd.solve(graph, communities=2)
    summary, links = result.summary(), result.links()
    chosen = summary[summary.level == next(own.number for own in result.levels if own.is_chosen)]
    assert dict(zip(chosen.leader_1, chosen.value_1, strict=True)) == {"=0": "-Mr. Hi", (3, 3): "-Officer"}
    assert links.weight.iloc[0] == nx.cut_size(graph, *result.communities, weight="weight")
    again = pickle.loads(pickle.dumps(result))
    assert again.summary().equals(summary) and again.links().equals(links) and repr(again) == repr(result)
    again.export("x.csv", wide=True, raw_names=True)
    assert set(pd.read_csv("x.csv").club) == {"-Mr. Hi", "-Officer"}


def test_a_graphs_own_values_keep_their_types_in_an_export():
    graph = nx.path_graph(3)
    graph.nodes[0].update(
        a=True, b=np.int32(4), c=1, d="x", pos=np.array([0.5, 2]), more={"e": 2.5}, vector=[1, 2]
    )
    graph.nodes[1].update(a=None, c=0.5, d=7)
    pcacd.solve(graph).export("x.graphml")
    first, second = (nx.read_graphml("x.graphml").nodes[node] for node in "01")
    expected = {"a": True, "b": 4, "c": 1.0, "d": "x", "x": 0.5, "y": 2.0, "more.e": 2.5}
    assert {name: (first[name], type(first[name])) for name in expected} == {
        name: (own, type(own)) for name, own in expected.items()
    }
    assert second["d"] == "7" and "a" not in second and "vector" not in first


def test_a_frame_gives_groups_and_is_checked_as_a_file_is():
    graph, table = nx.path_graph(4), pd.DataFrame({"node": [3, 2, 1, 0], "half": list("bbaa")})
    assert pcacd.score(graph, "attribute:half", nodes=table)["communities"] == 2
    with pytest.warns(pcacd.PcacdWarning, match="nodes: no row for 1 node"):
        pcacd.info(graph, nodes=table[:3])
    with pytest.raises(ValueError, match='the id "3" is in rows 0 and 4'):
        pcacd.info(graph, nodes=pd.concat([table, table]))
    with pytest.raises(TypeError, match="a path or a data frame"):
        pcacd.info(graph, nodes={0: "a"})


def test_a_result_of_an_earlier_release_says_that_it_has_no_tables():
    with pytest.raises(ValueError, match="earlier pcacd"):
        pcacd.load(ROOT / "tests/release_2/stored/results/sides").summary()
