"""Levels, limits and updates through the package, against the command line and networkx."""

import pickle

import anndata
import networkx as nx
import pandas as pd
import pytest
from support import MISERABLES, ROOT, solve

import pcacd

pytestmark = pytest.mark.filterwarnings("ignore::pcacd.PcacdWarning")


def test_levels_are_the_command_lines_and_survive_a_pickle():
    solve(MISERABLES, "--split-until", 4, "--max-size", 30)
    result = pickle.loads(pickle.dumps(pcacd.solve(MISERABLES, split_until=4, max_size=30)))
    table, frame = pd.read_csv("out/levels.csv"), result.to_frame(result.levels)
    assert (
        frame[table.columns].sort_values("node").to_numpy().tolist()
        == table.sort_values("node").to_numpy().tolist()
    )
    assert [own.communities for own in result.levels if own.is_chosen] == [result.communities]
    graph = nx.les_miserables_graph()
    for level in result.levels:
        assert level.modularity == pytest.approx(nx.community.modularity(graph, level.communities))
        assert pcacd.score(graph, level)["modularity"] == pytest.approx(level.modularity)
    result.levels[-1].export("finest.csv")
    assert pd.read_csv("finest.csv").community.tolist() == table.iloc[:, -1].tolist()


def test_a_result_in_memory_is_a_steady_start():
    graph = nx.connected_caveman_graph(30, 6)
    old = pcacd.solve(graph, resolution=4, levels=1)
    graph.add_edges_from([("new", 0), ("new", 2), ("new", 3)])
    new = pcacd.solve(graph, start=old, steady=True)
    assert [(row["change"], row["joined"]) for row in new.changes if row["change"] != "same"] == [
        ("changed", 1)
    ]
    assert old.changes is None and "level_1_label" in new.to_frame(new.levels)


def test_an_earlier_result_says_that_it_has_no_levels():
    with pytest.warns(pcacd.PcacdWarning, match="no levels"):
        assert pcacd.load(ROOT / "tests/fixtures/result-1").levels == []


def test_scanpy_gets_a_column_for_each_level_and_resolution():
    graph = nx.to_scipy_sparse_array(nx.connected_caveman_graph(20, 6), dtype=float)
    adata = anndata.AnnData(
        obs=pd.DataFrame(index=list(map(str, range(120)))), obsp={"connectivities": graph}
    )
    pcacd.scanpy.cluster(adata, levels=2, resolutions=[0.1, 2])
    assert set(adata.obs) == {"pcacd", "pcacd_0.1", "pcacd_2", "pcacd_level_1", "pcacd_level_2"}
    assert adata.obs["pcacd_0.1"].nunique() < adata.obs["pcacd_2"].nunique() == 20
    adata.write_h5ad("cells.h5ad")
    pcacd.scanpy.cluster(adata := anndata.read_h5ad("cells.h5ad"))
    assert set(adata.obs) == {"pcacd"}
