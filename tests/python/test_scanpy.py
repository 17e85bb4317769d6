"""`pcacd.scanpy.cluster` on scanpy's PBMC sample, with its stored graph, and the worked example."""

import os
import sys

import anndata
import matplotlib
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scanpy as sc
import support
from matplotlib import pyplot
from scipy import io, sparse
from sklearn.metrics import adjusted_mutual_info_score

import pcacd
from pcacd.scanpy import cluster

matplotlib.use("agg")
pytestmark = pytest.mark.filterwarnings("error::pcacd.PcacdWarning")


@pytest.fixture(scope="module")
def sample():
    return sc.datasets.pbmc68k_reduced()


@pytest.fixture
def adata(sample):
    return sample.copy()


def numbers(column):
    return column.astype(int).tolist()


def solved(graph, **options):
    return pcacd.solve(graph, **options).labels.tolist()


def modularity(graph, column):
    groups = nx.utils.groups(dict(enumerate(column))).values()
    return nx.community.modularity(nx.from_scipy_sparse_array(graph), groups)


def own_names(adata):
    return {name for name in (*adata.obs, *adata.uns, *adata.obsm) if "pcacd" in name}


@pytest.mark.parametrize(
    ("given", "flags"),
    [
        ({}, []),
        ({"random_state": 5, "resolution": 8}, ["--seed", 5, "--resolution", 8]),
        ({"seed": 6, "resolution": 8}, ["--seed", 6, "--resolution", 8]),
        ({"use_weights": False, "resolution": (3, 9)}, ["--unweighted", "--resolution", "3:9"]),
        ({"communities": 13, "exact": True}, ["--communities", 13, "--exact"]),
    ],
)
def test_it_gives_the_command_lines_partition(adata, given, flags):
    io.mmwrite("cells.mtx", adata.obsp["connectivities"], symmetry="symmetric")
    theirs = support.solve("cells.mtx", *flags)
    assert cluster(adata, **given) is None
    assert numbers(adata.obs["pcacd"]) == list(theirs.labels(theirs.chosen).values())
    assert adata.uns["pcacd"]["modularity"] == pytest.approx(theirs.chosen["modularity"])


def test_it_stores_what_leiden_stores(adata):
    graph = adata.obsp["connectivities"]
    sc.tl.leiden(adata, 3, flavor="igraph", n_iterations=2, random_state=1)
    cluster(adata, 3, random_state=1)
    ours, theirs = adata.obs["pcacd"], adata.obs["leiden"]
    assert list(ours.cat.categories) == [str(number) for number in range(ours.nunique())]
    assert ours.nunique() > 10 and ours.value_counts(sort=False).is_monotonic_decreasing
    assert ours.cat.categories.dtype == theirs.cat.categories.dtype and not ours.cat.ordered
    assert adjusted_mutual_info_score(ours, theirs) > 0.8
    for name in ("resolution", "random_state"):
        assert adata.uns["pcacd"]["params"][name] == adata.uns["leiden"]["params"][name]
    assert adata.uns["pcacd"]["modularity"] == pytest.approx(modularity(graph, ours))
    assert own_names(adata) == {"pcacd"}


def test_leidens_own_keywords_are_ignored_with_a_warning(adata):
    with pytest.warns(pcacd.PcacdWarning, match="ignores Leiden's flavor= and n_iterations=") as caught:
        cluster(adata, flavor="igraph", n_iterations=2, directed=False, partition_type=None)
    assert caught[0].filename == __file__
    assert numbers(adata.obs["pcacd"]) == solved(adata.obsp["connectivities"])


def test_the_cells_names_do_not_matter(adata):
    adata.obs.index = ["same"] * adata.n_obs
    cluster(adata, 8, truth=adata.obs["bulk_labels"])
    assert numbers(adata.obs["pcacd"]) == solved(adata.obsp["connectivities"], resolution=8)
    ami = adjusted_mutual_info_score(adata.obs["pcacd"], adata.obs["bulk_labels"])
    assert adata.uns["pcacd"]["ami"] == pytest.approx(ami)


@pytest.mark.parametrize("state", [None, np.random.RandomState(1), np.random.default_rng(1)])
def test_a_drawn_seed_is_stored(adata, state):
    cluster(adata, 8, random_state=state)
    seed = adata.uns["pcacd"]["params"]["random_state"]
    assert numbers(adata.obs["pcacd"]) == solved(adata.obsp["connectivities"], resolution=8, seed=seed)
    cluster(adata, 8, random_state=state)
    assert adata.uns["pcacd"]["params"]["random_state"] != seed


def test_scales_go_from_coarse_to_fine(adata):
    graph = adata.obsp["connectivities"]
    cluster(adata, scales=True, confidence=True)
    table, result = adata.uns["pcacd"]["scales"], pcacd.solve(graph)
    assert list(table.index) == [f"pcacd_scale_{number + 1}" for number in range(len(result.scales))]
    assert len(table) > 1 and table["clusters"].is_monotonic_increasing
    for row, scale in zip(
        table.itertuples(), sorted(result.scales, key=lambda own: own.resolution), strict=True
    ):
        column = adata.obs[row.Index]
        assert numbers(column) == scale.labels.tolist() and row.clusters == column.nunique()
        assert (row.resolution_from, row.resolution_to) == scale.resolution
        assert row.modularity == pytest.approx(modularity(graph, column))
    assert adata.obs["pcacd_confidence"].tolist() == result.confidence.tolist()


def test_a_new_run_removes_only_what_the_last_one_left(adata):
    cluster(adata, scales=True, confidence=True, overlap=True)
    cluster(adata, 1, key_added="pcacd_2")
    adata.obs["pcacd_scale_notes"] = adata.obs["louvain_confidence"] = 1.0
    sc.pl.umap(adata, color=["pcacd", "pcacd_scale_1"], show=False)
    sc.tl.dendrogram(adata, "pcacd")
    pyplot.close("all")
    assert {"pcacd_scale_1_colors", "dendrogram_pcacd", "pcacd_memberships"} < own_names(adata)
    cluster(adata, 2)
    assert own_names(adata) == {"pcacd", "pcacd_2", "pcacd_scale_notes"}
    assert "scales" not in adata.uns["pcacd"]
    cluster(adata, 2, key_added="louvain")
    assert "louvain_confidence" in adata.obs and "louvain_colors" not in adata.uns


def test_cells_without_structure_bring_warnings():
    graph = nx.to_scipy_sparse_array(nx.gnm_random_graph(200, 1500, seed=0))
    adata = anndata.AnnData(np.zeros((200, 1)), obsp={"connectivities": graph})
    with pytest.warns(pcacd.PcacdWarning) as caught:
        cluster(adata, scales=True)
    assert "than chance" in str(caught[0].message) and "no scale is robust" in str(caught[1].message)
    adata.write_h5ad("cells.h5ad")
    stored = anndata.read_h5ad("cells.h5ad").uns["pcacd"]
    assert stored["scales"].empty and not stored["clear_communities"] and stored["verdict"] == "chance"


def test_a_continuum_of_cells_brings_a_warning():
    graph = nx.to_scipy_sparse_array(nx.grid_2d_graph(35, 25))
    adata = anndata.AnnData(np.zeros((875, 1)), obsp={"connectivities": graph})
    with pytest.warns(pcacd.PcacdWarning, match="'gradual'.* continuum"):
        cluster(adata)
    assert adata.uns["pcacd"]["verdict"] == "gradual" and adata.uns["pcacd"]["clear_communities"]


def test_each_way_to_name_a_graph(adata):
    other = sparse.csr_matrix(nx.to_scipy_sparse_array(nx.ring_of_cliques(7, 100)))
    adata.obsp["mine_connectivities"] = other
    adata.uns["mine"] = {"connectivities_key": "mine_connectivities"}
    for given in (
        {"neighbors_key": "mine"},
        {"obsp": "mine_connectivities"},
        {"adjacency": other.tocoo()},
        {"adjacency": other.toarray()},
    ):
        column = cluster(adata, 1, copy=True, effort=None, **given).obs["pcacd"]
        assert adjusted_mutual_info_score(column, np.arange(700) // 100) == pytest.approx(1)
    assert not own_names(adata)


def test_a_graph_that_is_not_symmetric_needs_a_choice(adata):
    near = adata.obsp["near"] = (adata.obsp["distances"] > 0).astype(float)
    with pytest.raises(ValueError, match="not symmetric; give directed=True .* or directed=False"):
        cluster(adata, obsp="near")
    for directed, kind, matrix in [(True, nx.DiGraph, near), (False, nx.Graph, near + near.T)]:
        cluster(adata, 1, obsp="near", directed=directed)
        groups = nx.utils.groups(dict(enumerate(adata.obs["pcacd"]))).values()
        graph = nx.from_scipy_sparse_array(matrix, create_using=kind)
        assert adata.uns["pcacd"]["modularity"] == pytest.approx(nx.community.modularity(graph, groups))


def test_restrict_to_names_clusters_as_leiden_does(adata):
    restriction = "louvain", ["0", "2"]
    inside = adata.obs["louvain"].isin(["0", "2"]).to_numpy()
    sc.tl.leiden(adata, 4, restrict_to=restriction, flavor="igraph", n_iterations=2)
    cluster(adata, 4, restrict_to=restriction, confidence=True, truth="bulk_labels")
    ours, theirs = adata.obs["pcacd_R"], adata.obs["leiden_R"]
    assert ours[~inside].tolist() == theirs[~inside].tolist()
    labels = solved(adata.obsp["connectivities"][inside][:, inside], resolution=4)
    assert max(labels) > 10 and ours[inside].tolist() == [f"0-2,{label}" for label in labels]
    shared = set(ours) & set(theirs)
    assert [c for c in ours.cat.categories if c in shared] == [
        c for c in theirs.cat.categories if c in shared
    ]
    assert adata.obs["pcacd_R_confidence"].notna().tolist() == inside.tolist()
    ami = adjusted_mutual_info_score(labels, adata.obs["bulk_labels"][inside])
    assert adata.uns["pcacd_R"]["ami"] == pytest.approx(ami)


def test_restrict_to_takes_one_value_and_keeps_gaps(adata):
    adata.obs["kind"] = adata.obs["bulk_labels"].cat.remove_categories("CD34+")
    gaps = adata.obs["kind"].isna().tolist()
    cluster(adata, 1, restrict_to=("kind", "Dendritic"), key_added="kind")
    assert any(gaps) and adata.obs["kind"].isna().tolist() == gaps
    assert {"Dendritic,0", "Dendritic,1", "CD19+ B"} < set(adata.obs["kind"].cat.categories)


def test_groups_come_by_column_by_order_or_by_name(adata):
    known = adata.obs["bulk_labels"]
    for truth in ("bulk_labels", known.tolist(), known.array, known[::-1], known[::-1].to_dict()):
        cluster(adata, 1, truth=truth)
        ami = adjusted_mutual_info_score(known, adata.obs["pcacd"])
        assert adata.uns["pcacd"]["ami"] == pytest.approx(ami)


def test_fixed_cells_keep_their_type(adata):
    known = adata.obs["known"] = adata.obs["bulk_labels"].where(np.arange(adata.n_obs) % 10 == 0)
    with pytest.warns(pcacd.PcacdWarning, match="disconnected communities"):
        cluster(adata, 1, fixed="known")
    named = adata.obs["pcacd"].cat.rename_categories(adata.uns["pcacd"]["labels"])
    assert named[known.notna()].tolist() == known.dropna().tolist()


def test_overlap_is_stored_by_cell(adata):
    cluster(adata, 2, overlap=True, restrict_to=("phase", ["G1"]))
    strengths, inside = adata.obsm["pcacd_R_memberships"].toarray(), adata.obs["phase"] == "G1"
    assert strengths.sum(axis=1) == pytest.approx(inside.to_numpy(float), abs=0.01)
    assert ((strengths > 0).sum(axis=1) > 1).any()
    main = [int(label.removeprefix("G1,")) for label in adata.obs["pcacd_R"][inside]]
    assert strengths[np.flatnonzero(inside), main].tolist() == strengths[inside].max(axis=1).tolist()


def test_a_view_gets_clusters_and_its_parent_keeps_its_own(adata):
    cluster(adata, scales=True)
    adata.uns["pcacd_colors"] = ["red"] * adata.obs["pcacd"].nunique()
    before, view = adata.copy(), adata[:400]
    with pytest.warns(anndata.ImplicitModificationWarning):
        cluster(view, 2)
    assert numbers(view.obs["pcacd"]) == solved(adata.obsp["connectivities"][:400, :400], resolution=2)
    assert own_names(view) == {"pcacd"} and own_names(adata) == own_names(before)
    assert adata.obs.equals(before.obs) and "scales" in adata.uns["pcacd"]


def test_a_backed_anndata(adata):
    adata.write_h5ad("cells.h5ad")
    backed = anndata.read_h5ad("cells.h5ad", backed="r")
    cluster(backed, 1)
    assert backed.isbacked
    assert numbers(backed.obs["pcacd"]) == solved(adata.obsp["connectivities"], resolution=1)
    for target, copy in [(backed, True), (backed[:400], False)]:
        with pytest.raises(ValueError, match=r"backed AnnData cannot .*to_memory\(\)"):
            cluster(target, copy=copy)
    backed.file.close()


def assert_same(before, after):
    if isinstance(before, dict):
        assert before.keys() == after.keys()
        for name in before:
            assert_same(before[name], after[name])
    elif isinstance(before, pd.DataFrame):
        pd.testing.assert_frame_equal(before, after)
    else:
        assert np.array_equal(before, after)


def test_all_survives_a_file_and_scanpy_takes_it(adata):
    cluster(adata, scales=True, confidence=True, overlap=True, truth="bulk_labels", time_limit=None)
    cluster(adata, (1, 2), restrict_to=("pcacd", ["0"]), start="louvain", directed=False, weight=None)
    adata.write_h5ad("cells.h5ad")
    read = anndata.read_h5ad("cells.h5ad")
    assert_same(adata.obs, read.obs)
    for key in ("pcacd", "pcacd_R"):
        assert_same(adata.uns[key], read.uns[key])
    assert (adata.obsm["pcacd_memberships"] != read.obsm["pcacd_memberships"]).nnz == 0

    clusters = list(read.obs["pcacd"].cat.categories)
    sc.tl.rank_genes_groups(read, "pcacd", method="t-test")
    best = read.uns["rank_genes_groups"]["names"]
    assert list(best.dtype.names) == clusters
    b_cells = read.obs["pcacd"][read.obs["bulk_labels"] == "CD19+ B"].mode()[0]
    assert "CD79A" in best[b_cells][:5]
    axes = sc.pl.umap(read, color=["pcacd", "pcacd_scale_1", "pcacd_R", "pcacd_confidence"], show=False)
    assert [text.get_text() for text in axes[0].get_legend().get_texts()] == clusters
    dots = sc.pl.dotplot(read, ["CD79A", "NKG7"], "pcacd", dendrogram=True, show=False)["mainplot_ax"]
    assert sorted(label.get_text() for label in dots.get_yticklabels()) == sorted(clusters)
    pyplot.close("all")

    cluster(read, 1)
    assert own_names(read) == {"pcacd", "pcacd_R", "pcacd_R_colors"}


@pytest.mark.parametrize(
    ("given", "error", "message"),
    [
        ({"obsp": "near"}, ValueError, r"no 'near'; run scanpy.pp.neighbors.* one of \['connectivities'"),
        ({"obsp": sparse.eye(700)}, TypeError, "give a matrix as adjacency="),
        ({"neighbors_key": "pca"}, ValueError, r"run scanpy.pp.neighbors\(adata, key_added='pca'\)"),
        ({"neighbors_key": "neighbors", "obsp": "distances"}, ValueError, "give only one"),
        ({"adjacency": sparse.eye(5)}, ValueError, "for each of the 700 cells"),
        ({"adjacency": nx.path_graph(700)}, TypeError, "numpy array, not Graph"),
        ({"restrict_to": "louvain"}, TypeError, "a column and its values"),
        ({"restrict_to": ("leiden", ["0"])}, ValueError, "no column 'leiden'; give restrict_to= one of"),
        ({"restrict_to": ("phase", ["M"])}, ValueError, r"no cell has 'M' .* \['G1', 'G2M', 'S'\]"),
        ({"restrict_to": ("phase", [])}, ValueError, "no value is named"),
        ({"truth": "types"}, ValueError, "no column 'types'; give truth= one of"),
        ({"start": [0, 1]}, ValueError, "a label for each of the 700 cells"),
        ({"fixed": {0: "B"}}, ValueError, "fixed names no cell"),
        ({"partition_type": object}, TypeError, 'quality="cpm"'),
        ({"initial_membership": [0], "start": "phase"}, TypeError, "give only one"),
        ({"rng": 1, "random_state": 2}, TypeError, "give only one"),
        ({"out": "var.k"}, TypeError, "must point into adata.obs"),
        ({"n_jobs": 0}, ValueError, "n_jobs must be 1 or more"),
        ({"seed": 1, "random_state": 2}, TypeError, "give only one"),
        ({"random_state": -1}, ValueError, "random_state must be 0 or more"),
        ({"scales": True, "resolution": 1}, ValueError, "one resolution has no scales"),
        ({"scales": True, "effort": "quick"}, ValueError, "calls no scale robust"),
        ({"scales": 3}, TypeError, "scales must be True or False"),
        ({"bipartite": True}, ValueError, "drop bipartite=True"),
        ({"key_added": "a/b"}, ValueError, "without '/'"),
        ({"key_added": 3}, TypeError, "key_added must be a string"),
    ],
)
def test_a_mistake_is_named_and_stores_nothing(adata, given, error, message):
    with pytest.raises(error, match=message):
        cluster(adata, **given)
    assert not own_names(adata)


def test_a_matrix_is_sent_to_solve(adata):
    with pytest.raises(TypeError, match="must be an AnnData.*pcacd.solve"):
        cluster(adata.obsp["connectivities"])


def test_importing_it_needs_only_numpy():
    code = "import sys, pcacd.scanpy; print(*sys.modules)"
    loaded = set(support.execute([sys.executable, "-c", code]).stdout.split())
    assert "pcacd.scanpy" in loaded
    assert not loaded & {"scanpy", "anndata", "pandas", "scipy", "matplotlib", "natsort"}


@support.slow
def test_the_worked_example():
    # Compiling UMAP takes far longer than running it on so few cells.
    settings = os.environ | {"NUMBA_OPT": "0", "MPLBACKEND": "agg"}
    done = support.execute([sys.executable, support.ROOT / "examples/pbmc.py", "cells.png"], env=settings)
    counts = [int(line.split()[1]) for line in done.stdout.splitlines() if line.startswith("pcacd_scale_")]
    assert len(counts) > 1 and counts == sorted(counts)
    assert "PcacdWarning" not in done.stderr
    colours = pyplot.imread("cells.png")[..., :3].reshape(-1, 3)
    assert (np.ptp(colours, axis=1) > 0.2).mean() > 0.02
