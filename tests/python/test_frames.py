"""Data frames, dense matrices and groups, which Python takes as the command line takes their files."""

import decimal

import anndata
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars
import pyarrow
import pytest

import pcacd

pytestmark = pytest.mark.filterwarnings("ignore::pcacd.PcacdWarning")

ENDS = [("source", "target"), ("from", "to"), ("gene1", "gene2"), ("hunter", "quarry")]


def table(seed):
    """Edges among other columns, with the graph that they stand for."""
    draw = np.random.default_rng(seed)
    graph = nx.gnm_random_graph(30, 120, seed=seed)
    graph = nx.relabel_nodes(graph, [int, "n{}".format, "é {}".format][seed % 3])
    columns = dict(zip(ENDS[seed % 4], map(list, zip(*graph.edges, strict=True)), strict=True))
    if draw.random() < 0.7:
        columns[str(draw.choice(["weight", "count", "Score"]))] = weights = draw.integers(1, 40, 120) / 4
        nx.set_edge_attributes(graph, dict(zip(graph.edges, weights, strict=True)), "weight")
    if draw.random() < 0.5:
        columns["kind"] = draw.choice(["friend", "foe"], 120).tolist()
    if draw.random() < 0.5:
        columns = {"id": list(range(120))} | columns
    return columns, nx.Graph(graph.edges(data=True))


@pytest.mark.parametrize("seed", range(36))
def test_a_table_is_one_graph_as_a_file_and_in_each_kind_of_frame(seed):
    columns, graph = table(seed)
    pd.DataFrame(columns).to_csv("edges.csv", index=False)
    frames = pd.DataFrame(columns), polars.DataFrame(columns), pyarrow.table(columns)
    frames[0].to_parquet("pandas.parquet")
    frames[1].write_parquet("polars.parquet")
    for own in ("edges.csv", "pandas.parquet", "polars.parquet", *frames):
        assert pcacd.info(own)["fingerprint"] == pcacd.info(graph)["fingerprint"], type(own)


def test_categories_chunks_and_gaps_in_arrow_and_polars():
    columns = {"source": list("aabbc"), "target": list("bccdd"), "layer": list("xyxyx")}
    expected = pcacd.info(pd.DataFrame(columns), layers="layer")["fingerprint"]
    coded = pyarrow.table({name: pyarrow.array(own).dictionary_encode() for name, own in columns.items()})
    for own in (pyarrow.concat_tables([coded[:2], coded[2:]]), polars.from_arrow(coded)):
        assert pcacd.info(own, layers="layer")["fingerprint"] == expected
    for make in (pyarrow.table, polars.DataFrame):
        for source in ([1, None, 3], ["a", None, "c"]):
            with pytest.raises(ValueError, match="row 1 has no node in column 'source'"):
                pcacd.info(make({"source": source, "target": [2, 3, 1]}))


def test_frames_as_pandas_and_databases_make_them():
    graph = nx.karate_club_graph()
    frame, club = nx.to_pandas_edgelist(graph), dict(graph.nodes(data="club"))
    halves = [{node for node in graph if club[node] == own} for own in set(club.values())]
    expected = pytest.approx(nx.community.modularity(graph, halves))
    exact = frame.assign(euros=frame.weight.map(decimal.Decimal)).drop(columns="weight")
    for own in (frame.groupby(["source", "target"]).sum(), exact):
        assert pcacd.score(own, club)["modularity"] == expected
    assert pcacd.score(frame, club, weight=frame.weight.sort_values())["modularity"] == expected


@pytest.mark.parametrize("diagonal", [1, np.nan, np.inf])
def test_an_array_is_read_as_its_file(diagonal):
    matrix = np.corrcoef(np.random.default_rng(0).normal(size=(9, 40)))
    np.fill_diagonal(matrix, diagonal)
    np.savetxt("matrix.txt", matrix)
    for own in (matrix, "matrix.txt"):
        facts = pcacd.info(own, signed=True)
        assert facts["edges"] == 36 and facts["total_weight"] == pytest.approx(abs(np.triu(matrix, 1)).sum())


def test_groups_as_pairs_members_and_covers():
    graph = nx.planted_partition_graph(3, 10, 0.7, 0.05, seed=1)
    groups = graph.graph["partition"]
    expected = pytest.approx(nx.community.modularity(graph, groups))
    pairs = [(node, node // 10) for node in reversed(range(30))]
    cover = igraph.VertexCover(igraph.Graph.from_networkx(graph), list(map(list, groups)))
    for own in (pairs, dict(enumerate(groups)), cover):
        assert pcacd.score(graph, own)["modularity"] == expected
    named = nx.relabel_nodes(nx.Graph(list(graph.edges)[::-1]), lambda node: str(node + 1))
    assert pcacd.score(named, pd.Series(np.arange(30) // 10, pd.RangeIndex(1, 31)))["modularity"] == expected


def test_a_filtered_view_of_a_multigraph():
    view = nx.restricted_view(nx.MultiGraph(nx.karate_club_graph()), [], [(0, 31, 0)])
    assert pcacd.info(view)["fingerprint"] == pcacd.info(nx.Graph(view.edges(data=True)))["fingerprint"]


@pytest.mark.parametrize("use_weights", [True, False])
def test_the_diagonal_counts_as_for_scanpy(use_weights):
    matrix = nx.to_numpy_array(nx.karate_club_graph()) + 2 * np.eye(34)
    cells = anndata.AnnData(np.zeros((34, 1)), obsp={"connectivities": matrix})
    pcacd.scanpy.cluster(cells, 1.0, use_weights=use_weights)
    matrix, labels = matrix if use_weights else np.sign(matrix), cells.obs["pcacd"].cat.codes.to_numpy()
    surplus = matrix - np.outer(matrix.sum(1), matrix.sum(1)) / matrix.sum()
    expected = surplus[labels[:, None] == labels].sum() / matrix.sum()
    assert cells.uns["pcacd"]["modularity"] == pytest.approx(expected)
