"""Several graphs of the same nodes, each with its share."""

import anndata
import igraph
import leidenalg
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_rand_score
from support import refusal, solve, write

import pcacd
from pcacd.scanpy import cluster

GROUPS = nx.planted_partition_graph(6, 20, 0.4, 0.03, seed=1)


def layers(scale):
    noise, dice = nx.gnm_random_graph(120, 900, seed=2), np.random.default_rng(0)
    nx.set_edge_attributes(noise, {edge: scale * dice.uniform(0.5, 2) for edge in noise.edges}, "weight")
    return {"rna": GROUPS, "noise, mostly": noise}


def table(scale):
    rows = [
        (a, b, weight, name)
        for name, own in layers(scale).items()
        for a, b, weight in own.edges(data="weight", default=1)
    ]
    pd.DataFrame(rows, columns=["source", "target", "weight", "layer"]).to_csv("g.csv", index=False)
    return ["g.csv", "--layers", "layer"]


def test_with_equal_shares_a_layers_unit_changes_nothing():
    light, heavy = (solve(*table(scale), "--layer-weights", "equal", out=str(scale)) for scale in (1, 500))
    assert light.partitions == heavy.partitions and light.best == pytest.approx(heavy.best, abs=1e-12)
    hidden = solve(*table(500), "--resolution", 1)
    assert 'the layer "noise, mostly" has 99% of the weight' in hidden.stderr and "99%" not in heavy.stderr
    found = pcacd.solve(layers(500), layer_weights="equal")
    assert found.labels.tolist() == [heavy.labels(heavy.chosen)[str(node)] for node in found.nodes]
    planted, masked = np.arange(120) // 20, hidden.labels(hidden.chosen).values()
    assert adjusted_rand_score(planted, found.labels) > 0.9 > 0.1 > adjusted_rand_score(planted, list(masked))


@pytest.mark.parametrize("shares", [(1, 1), (1, 3)])
def test_the_quality_is_leidenalgs(shares):
    graphs = layers(500)
    result = solve(
        *table(500), "--layer-weights", "rna={},noise, mostly={}".format(*shares), "--resolution", 1
    )
    labels = [result.labels(result.chosen)[str(node)] for node in range(120)]
    parts = [
        leidenalg.ModularityVertexPartition(
            igraph.Graph.from_networkx(own), weights=[w for *_, w in own.edges(data="weight", default=1)]
        )
        for own in graphs.values()
    ]

    def quality():
        return np.average([own.quality() for own in parts], weights=shares)

    optimiser = leidenalg.Optimiser()
    optimiser.set_rng_seed(0)
    optimiser.optimise_partition_multiplex(parts, list(shares), n_iterations=-1)
    assert result.chosen["modularity"] >= quality() - 1e-12
    for own in parts:
        own.set_membership(labels)
    assert result.chosen["modularity"] == pytest.approx(quality(), abs=1e-12)
    named = pcacd.solve(graphs, layer_weights=dict(zip(graphs, shares, strict=True)), resolution=1)
    assert named.modularity == pytest.approx(quality(), abs=1e-12)


def test_layers_may_be_of_any_type_and_lack_nodes():
    first = nx.Graph([("a", "b"), ("b", "c")])
    first.add_node("lone", colour="red")
    frame = pd.DataFrame({"source": ["x", "y", "x"], "target": ["y", "z", "z"], "weight": [2, 2, 2]})
    result = pcacd.solve({1: first, "frame": frame, "list": [("a", "c")]}, resolution=1)
    assert (
        result.nodes == ["a", "b", "c", "lone", "x", "y", "z"] and result.record["graph"]["total_weight"] == 9
    )
    assert sorted(map(sorted, result.communities)) == [["a", "b", "c"], ["lone"], ["x", "y", "z"]]
    for graphs, words in [
        ({"a": first, "b": nx.DiGraph(first)}, "only some"),
        ({1: [(2, 3), (4,)]}, "a graph for each layer, but in 1"),
    ]:
        with pytest.raises(ValueError, match=words):
            pcacd.solve(graphs)


def test_several_graphs_of_cells():
    matrices = {name: nx.to_scipy_sparse_array(own, range(120), float) for name, own in layers(500).items()}
    cells = anndata.AnnData(np.zeros((120, 1)), obsp=matrices)
    cluster(cells, 1, obsp=list(matrices), layer_weights=[2, 1])
    expected = pcacd.solve(matrices, resolution=1, layer_weights={"rna": 2, "noise, mostly": 1})
    assert (
        cells.obs["pcacd"].astype(int).tolist() == expected.labels.tolist() and len(expected.communities) == 6
    )
    cells.write_h5ad("cells.h5ad")
    assert anndata.read_h5ad("cells.h5ad").uns["pcacd"]["params"]["layer_weights"]["rna"] == 2


@pytest.mark.parametrize(
    ("shares", "words", "status"),
    [
        ("a=1", 'the layer "b" has no share', 1),
        ("a=1,b=1,c=1", 'no edge is in the layer "c"', 1),
        ("a=0,b=1", "from 1e-9", 2),
        ("a=1,b", "give `equal`", 2),
        ("a=1,a=2", "each layer once", 2),
    ],
)
def test_wrong_shares_are_refused(shares, words, status):
    graph = write("g.csv", "source,target,layer\n1,2,a\n2,3,b\n")
    assert words in refusal("solve", graph, "--layers", "layer", "--layer-weights", shares, status=status)
