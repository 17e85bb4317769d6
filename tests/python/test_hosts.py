"""Each host's own keywords and habits, as the installed release has them."""

import inspect
from functools import partial

import anndata
import igraph
import leidenalg
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scanpy as sc
from networkx import community
from sklearn.neighbors import NearestNeighbors
from support import clustered, data

import pcacd
import pcacd.scanpy
from pcacd._backend import Backend
from pcacd.scanpy import cluster
from pcacd.sklearn import Communities

RING = nx.to_scipy_sparse_array(nx.ring_of_cliques(5, 6), dtype=float)
CLIQUES = [str(cell // 6) for cell in range(30)]


@pytest.fixture
def cells():
    own = anndata.AnnData(np.zeros((30, 1)), obsp={"connectivities": RING, "other": RING})
    own.obs["leiden"] = pd.Categorical(["0"] * 18 + ["1"] * 11 + ["2"])
    return own


def keywords(function, skipped=1):
    parameters = list(inspect.signature(function).parameters.values())[skipped:]
    return [own.name for own in parameters if own.kind not in (own.VAR_KEYWORD, own.VAR_POSITIONAL)]


def is_cliques(labels):
    return len(set(zip(labels, CLIQUES, strict=True))) == len(set(labels)) == 5


# What has no entry here fails the test below, so a host's new keyword cannot pass unnoticed.
HONOURED = {
    "resolution": 1, "restrict_to": None, "random_state": 3, "rng": np.random.default_rng(1),
    "key_added": None, "adjacency": RING, "directed": False, "use_weights": False, "n_jobs": -1,
    "partition_type": leidenalg.RBConfigurationVertexPartition, "neighbors_key": "neighbors", "obsp": "other",
    "use": "obsp.other", "out": "obs.pcacd", "copy": False, "objective_function": "modularity",
    "initial_membership": CLIQUES, "max_comm_size": 6, "seed": 4,
}  # fmt: skip
IGNORED = {"flavor": "igraph", "n_iterations": 2, "beta": 0.1}
REFUSED = {"weights": [1] * 80, "node_weights": [1] * 30, "node_in_weights": [1] * 30}
LEIDENS = sc.tl.leiden, igraph.Graph.community_leiden, leidenalg.find_partition


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", sorted({name for own in LEIDENS for name in keywords(own)}))
def test_each_keyword_of_leiden_is_honoured_or_named(cells, name):
    if name in REFUSED:
        with pytest.raises(TypeError, match=f"(Leiden's {name}=|^{name} must be)"):
            cluster(cells, **{name: REFUSED[name]})
    elif name in IGNORED:
        with pytest.warns(pcacd.PcacdWarning, match=f"ignores Leiden's {name}="):
            cluster(cells, **{name: IGNORED[name]})
    else:
        cluster(cells, **{name: HONOURED[name]})
        assert is_cliques(cells.obs["pcacd"])


@pytest.mark.parametrize("name", [own for own in vars(Backend) if own.startswith(("louvain", "leiden"))])
def test_the_backend_has_each_keyword_of_networkx(name):
    assert set(keywords(getattr(community, name))) - {"backend"} <= set(keywords(getattr(Backend, name)))


def test_the_estimator_has_each_keyword_that_shapes_the_neighbours():
    # These change only the speed or a search by radius, and `p` goes into `metric_params`.
    left = {"algorithm", "leaf_size", "radius", "p"}
    assert set(keywords(NearestNeighbors, 0)) - set(keywords(Communities, 0)) == left


@pytest.mark.parametrize(
    ("metric", "params"),
    [("nan_euclidean", None), ("mahalanobis", {"VI": np.diag([9.0, 1, 1])}), ("minkowski", {"p": 1})],
)
def test_any_metric_gives_its_own_neighbours(metric, params):
    points = np.random.default_rng(0).normal(size=(60, 3))
    points[0, 0] = 0 if params else np.nan
    given = params if metric == "minkowski" else {"metric_params": params}
    arcs = NearestNeighbors(n_neighbors=15, metric=metric, **given).fit(points).kneighbors_graph()
    assert (
        Communities(metric=metric, metric_params=params).fit(points).affinity_matrix_ != (arcs + arcs.T) / 2
    ).nnz == 0


@pytest.mark.filterwarnings("error", "ignore:the verdict")
def test_restrict_to_keeps_the_parents_as_scanpy_does(cells):
    parents = list(cells.obs["leiden"])
    cluster(cells, 1, key_added="leiden", restrict_to=("leiden", ["0"]))
    assert list(cells.obs["leiden"]) == parents and set(cells.obs["leiden_R"]) == {
        "0,0",
        "0,1",
        "0,2",
        "1",
        "2",
    }
    assert list(cluster(cells, restrict_to=("leiden", ["2"]), out=True)) == [*parents[:-1], "2,0"]
    assert "pcacd_R" not in cells.obs and set(cluster(cells, 0, out=True)) == {"0"}
    cells.obs["sample"] = pd.Categorical(["a", "b", "b"] * 10)
    with pytest.warns(pcacd.PcacdWarning, match="falls into 5 pieces"):
        cluster(cells, 0.1, restrict_to=("sample", ["a"]))


def test_accessors_name_the_graph_and_the_column(cells):
    places = pytest.importorskip("anndata.acc", reason="this anndata has no accessors").A
    cluster(cells, use=places.obsp["other"], out=places.obs["leiden"], restrict_to=("leiden", ["0"]))
    assert cells.obs["leiden"].nunique() == 5 and cells.uns["leiden"]["params"]["obsp"] == "other"
    with pytest.raises(TypeError, match="must point into"):
        cluster(cells, out=places.var["k"])


def test_cpm_is_igraphs(cells):
    theirs = igraph.Graph.Weighted_Adjacency(RING.toarray(), mode="undirected").community_leiden(
        "CPM", resolution=0.5
    )
    assert is_cliques(theirs.membership) and is_cliques(
        cluster(cells, 0.5, objective_function="CPM", out=True)
    )
    assert len(set(cluster(cells, 1.5, partition_type=leidenalg.CPMVertexPartition, out=True))) == 30


@pytest.mark.parametrize(
    ("setting", "given", "islands"),
    [(3, {}, 3), (3, {"n_jobs": 1}, 1), (3, {"islands": 5}, 5), (1, {}, None)],
)
def test_n_jobs_sets_the_islands(cells, monkeypatch, request, setting, given, islands):
    seen = []
    request.addfinalizer(partial(setattr, sc.settings, "n_jobs", sc.settings.n_jobs))
    sc.settings.n_jobs = setting
    monkeypatch.setattr(pcacd.scanpy, "solve", lambda graph, **own: seen.append(own["islands"]))
    cluster(cells, **given)
    assert seen == [islands]


REAL = "karate dolphins lesmis polbooks football jazz email polblogs power ca-GrQc"


@pytest.mark.parametrize("name", ["planted", "clustered", "directed", *REAL.split()])
def test_levels_and_thresholds_cost_no_more_than_in_networkx(name):
    own = {
        "planted": lambda: nx.planted_partition_graph(20, 50, 0.3, 0.005, seed=1),
        "clustered": clustered,
        "directed": lambda: nx.planted_partition_graph(30, 20, 0.15, 0.002, seed=1, directed=True),
    }
    graph = own[name]() if name in own else nx.read_edgelist(data(f"networks/{name}.edges"), data=False)
    for limit in [{"max_level": level} for level in (1, 2, 3)] + [
        {"threshold": own} for own in (1e-7, 0.01, 0.1)
    ]:
        theirs, ours = (
            community.louvain_communities(graph, seed=1, backend=own, **limit)
            for own in ("networkx", "pcacd")
        )
        assert community.modularity(graph, ours) > community.modularity(graph, theirs) - 0.02
        assert len(ours) < 2 * len(theirs) and (name != "power" or len(ours) > len(theirs) / 3)
