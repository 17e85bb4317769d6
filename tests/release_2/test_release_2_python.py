"""Programs that use every public name of the second release's Python package."""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from datetime import timedelta
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from release_2 import each, given, holds, planted
from scipy import sparse

import pcacd

pytestmark = pytest.mark.filterwarnings("ignore::pcacd.PcacdWarning")

BRIEF = {"population": 6, "generations": 2}
EDGES = planted(40, 160, 10)
TEAMS = [node // 10 for node in range(40)]
READING = (
    "format encoding separator header decimal hash_names sheet weight unweighted repeats columns directed "
    "bipartite signed quality layers time slice_width coupling"
)
SEARCHING = (
    "seed effort resolution communities exact select overlap start start_column fixed fixed_column truth "
    "truth_column time_limit generations population islands islands_per_rank rank_timeout checkpoint "
    "checkpoint_every resume algorithm crossover_rate mutation_rate local_search_rate migration objectives "
    "raw_names no_report"
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def graph():
    graph = nx.empty_graph(40)
    graph.add_edges_from(EDGES)
    return graph


def test_the_packages_names_and_its_command():
    names = {"Options", "PcacdWarning", "ReadOptions", "Result", "Solution", "info", "load", "score", "solve"}
    assert names <= set(pcacd.__all__) and (Path(pcacd.__file__).parent / "py.typed").is_file()
    assert set(READING.split()) <= pcacd.ReadOptions.__optional_keys__
    assert set(f"{READING} {SEARCHING}".split()) <= pcacd.Options.__optional_keys__
    assert holds(pcacd.info(EDGES, **pcacd.ReadOptions(directed=True)), {"kind": ["directed"]})
    assert pcacd.solve(EDGES, **pcacd.Options(seed=4, generations=0)).record["run"]["seed"] == 4
    printed = subprocess.check_output([sys.executable, "-m", "pcacd", "--version"], text=True)
    assert printed.split()[:2] == ["pcacd", pcacd.__version__]


def test_every_member_of_a_solution(graph):
    result = pcacd.solve(graph=graph, comm=None, progress=False, overlap=True, **BRIEF)
    for own in (result, *result.solutions):
        assert isinstance(own, pcacd.Solution) and own.nodes == list(graph) and repr(own)
        assert own.labels.dtype == np.int64 and own.measures == result.record["solutions"][own.id]
        assert own.communities == [set(np.flatnonzero(own.labels == c)) for c in range(own.labels.max() + 1)]
        assert own.modularity == pytest.approx(nx.community.modularity(graph, own.communities))
        assert 0 <= own.stability <= 1 and (own.resolution is None or own.resolution[0] <= own.resolution[1])
        assert [sum(shares.values()) for shares in own.memberships] == pytest.approx([1] * 40)
        assert own.cover == [{n for n in graph if c in own.memberships[n]} for c in range(len(own.cover))]
    clustering = result.to_igraph(graph=igraph.Graph(EDGES), weight=None)
    assert clustering.membership == result.labels.tolist()
    result.solutions[-1].export(to="x.gml", graph=None, force=True, raw_names=True)
    assert nx.read_gml("x.gml").nodes["7"]["community"] == result.solutions[-1].labels[7]


def test_every_member_of_a_result(graph):
    from matplotlib.figure import Figure

    result = pcacd.solve(graph, progress=True)
    assert isinstance(result, pcacd.Result) and type(result.clear_communities) is bool
    assert result.confidence.shape == (40,) and all(isinstance(own, str) for own in result.warnings)
    assert [own.id for own in result.scales] == [own["solution"] for own in result.record["scales"]]
    assert result.at(resolution=1).modularity == pytest.approx(max(s.modularity for s in result.solutions))
    finest = result.solutions[-1]
    assert len(result.at(communities=len(finest.communities)).communities) == len(finest.communities)
    frame = result.to_frame(solutions=[finest])
    assert {"node", "community", "confidence"} <= set(frame) and all(frame[f"s{finest.id}"] == finest.labels)
    axes = Figure().subplots()
    assert result.plot(ax=axes) is axes and "<" in result._repr_html_()
    assert result.save(folder="out") == result.save("out", force=True) == Path("out")
    loaded = pcacd.load(folder="out")
    assert loaded.communities == [set(map(str, own)) for own in result.communities]
    loaded.export("x.gexf", graph=given("small.csv"))
    assert nx.read_gexf("x.gexf").number_of_edges() == 160
    assert pickle.loads(pickle.dumps(result)).communities == result.communities

    over_time = pcacd.solve(given("small-times.csv"), time="year", coupling=(0.1, 10), **BRIEF)
    assert over_time.at(coupling=1).nodes[:2] == [("0", "2021"), ("0", "2022")]


def test_every_form_of_a_graph(graph):
    matrix, table = nx.to_scipy_sparse_array(graph), pd.DataFrame(EDGES, columns=["source", "target"])
    forms = graph, igraph.Graph(EDGES), matrix, sparse.csr_matrix(matrix), matrix.toarray(), table, EDGES
    for form in (*forms, np.array(EDGES), given("small.csv"), Path("small.csv")):
        assert holds(pcacd.info(graph=form), {"nodes": 40, "edges": 160, "total_weight": 160})
        assert sorted(map(int, pcacd.solve(form, effort="quick").nodes)) == list(range(40))


def test_every_option_of_reading():
    Path("table").write_bytes("p;note;q;w\n#é;x;b;1,5\nb;x;#é;2\nb;x;c;1\n".encode("windows-1252"))
    options = {"format": "csv", "encoding": "windows-1252", "separator": "semicolon", "header": True}
    options |= {"decimal": "comma", "hash_names": True, "columns": ["p", "q"]}
    assert pcacd.info("table", **options, weight="w", repeats="once")["total_weight"] == 3
    assert pcacd.info("table", **options, unweighted=True, repeats="sum")["total_weight"] == 3
    assert pcacd.info("table", **options, weight=None)["total_weight"] == 2
    table = pd.DataFrame({"a": ["x", "y"], "b": ["z", "z"], "w": [2, -1], "l": ["m", "n"]})
    table["t"] = pd.to_datetime(["2024-01-01", "2024-01-03"])
    table.to_excel("book.xlsx", sheet_name="ties", index=False)
    assert pcacd.info("book.xlsx", sheet="ties", columns=[1, 2], unweighted=True)["edges"] == 2
    kinds = {"columns": ["a", "b"], "weight": "w", "signed": True, "layers": "l", "time": "t", "coupling": 3}
    info = pcacd.info(table, **kinds, bipartite=True, slice_width=timedelta(days=1))
    assert holds(info, {"sides": [2, 1], "hostile_edges": 1, "layers": 2, "slices": 2, "coupling": 3})
    assert holds(pcacd.info(EDGES, weight=[2] * 160, quality="cpm"), {"total_weight": 320, "kind": ["cpm"]})


@pytest.mark.parametrize(
    "options",
    [
        {"seed": 5, "effort": "thorough", "resolution": (0.5, 2), "select": "fit", "raw_names": True},
        {"communities": 7, "exact": True, "overlap": True, "time_limit": 1000},
        {"algorithm": "pcacd", "crossover_rate": 0.5, "mutation_rate": 0.25, "migration": "none"},
        {"algorithm": "mmcd", "local_search_rate": 0.5},
        {"algorithm": "moga-net", "objectives": ("ratio_cut", "kernel_k_means")},
    ],
)
def test_the_options_of_a_search_are_recorded(options):
    run = pcacd.solve(EDGES, **BRIEF, **options, islands=2).record["run"]
    expected = {name: list(own) if isinstance(own, tuple) else own for name, own in options.items()}
    assert run["islands"] == 2 and holds(run["options"] | {"algorithm": run["algorithm"]}, expected | BRIEF)


def test_the_options_of_running():
    options = {"islands_per_rank": 2, "rank_timeout": timedelta(seconds=30), "no_report": True, **BRIEF}
    options |= {"checkpoint": Path("state"), "checkpoint_every": 0, "resume": True}
    first, second = (pcacd.solve(EDGES, **options) for _ in range(2))
    assert first.record["run"]["islands"] == 2 and not (first.save("out") / "report.html").exists()
    assert [own["children"] for own in second.record["islands"]] == [0, 0]


def test_every_form_of_groups(graph):
    sets, by_node = [set(range(n, n + 10)) for n in range(0, 40, 10)], dict(enumerate(TEAMS))
    nx.set_node_attributes(graph, by_node, "team")
    clustering = igraph.VertexClustering(igraph.Graph(EDGES), TEAMS)
    expected = nx.community.modularity(graph, sets, resolution=2)
    for form in (TEAMS, np.array(TEAMS), by_node, pd.Series(by_node), sets, clustering, "attribute:team"):
        score = pcacd.score(graph=graph, labels=form, truth=form, resolution=2, alpha=1.5)
        assert (score["modularity"], score["ari"]) == pytest.approx((expected, 1))
    file = given("small-start.csv")
    assert pcacd.score(graph, file, file, column="team", truth_column=2, weight=None)["ari"] < 0.1

    files = {"start": file, "start_column": "team", "truth": file, "truth_column": "team"}
    result = pcacd.solve(graph, **files, fixed=given("small-fixed.csv"), fixed_column="camp", **BRIEF)
    assert result.to_frame().label[10] == "east" and "ami" in result.measures
    again = pcacd.solve(graph, start=result, fixed=["mine"] + [None] * 39, truth=sets, **BRIEF)
    assert again.to_frame().label[0] == "mine"
    assert pcacd.score(graph, again)["modularity"] == pytest.approx(again.modularity)


def test_the_types_of_errors_and_notes():
    for kind, graph, options in [
        (TypeError, 5, {}),
        (TypeError, EDGES, {"no_such_option": 1}),
        (ValueError, EDGES, {"exact": True}),
        (ValueError, [(1, 2, -1.0)], {}),
        (ValueError, "missing.edges", {}),
        (FileNotFoundError, "missing.edges", {}),
    ]:
        with pytest.raises(kind):
            pcacd.solve(graph, **options)
    with pytest.warns(pcacd.PcacdWarning):
        pcacd.solve(EDGES, time_limit=0)
    assert issubclass(pcacd.PcacdWarning, UserWarning)


def test_an_interrupt_carries_the_result_so_far():
    is_over = threading.Event()

    def interrupt():
        while not is_over.is_set():
            if Path("state").exists():
                return os.kill(os.getpid(), signal.SIGINT)
            time.sleep(0.01)

    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt).start()
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            pcacd.solve(EDGES, time_limit=300, checkpoint="state", checkpoint_every=0)
    finally:
        is_over.set()
        signal.signal(signal.SIGINT, handler)
    assert caught.value.result.record["run"]["stop"] == "interrupted"


@pytest.mark.skipif(bool(os.environ.get("PCACD_QUICK")), reason="--quick leaves out MPI")
def test_a_communicator():
    program = "import pcacd; from mpi4py import MPI; print(pcacd.solve([(1, 2)], comm=MPI.COMM_WORLD).nodes)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True, timeout=300) == "[1, 2]\n"


def test_the_backend_of_networkx(graph):
    ours = {"backend": "pcacd", "weight": None, "resolution": 1.5, "seed": 1}
    ours |= {"effort": "normal", "generations": 2, "time_limit": 1000, "islands": 2}
    found = [
        nx.community.louvain_communities(graph, threshold=1e-6, max_level=9, **ours),
        nx.community.leiden_communities(graph, max_level=9, **ours),
        *nx.community.louvain_partitions(graph, threshold=1e-6, **ours),
        *nx.community.leiden_partitions(graph, **ours),
    ]
    assert len(found) >= 4 and all(nx.community.is_partition(graph, own) for own in found)


def test_scanpys_form(graph):
    from anndata import AnnData

    matrix = sparse.csr_matrix(nx.to_scipy_sparse_array(graph), dtype=float)
    obs = pd.DataFrame({"team": pd.Categorical(map(str, TEAMS))}, [f"cell {n}" for n in range(40)])
    cells = AnnData(obs=obs, obsp={"connectivities": matrix, "other": matrix})
    cells.uns["mine"] = {"connectivities_key": "other"}
    options = {"scales": True, "confidence": True, "overlap": True, "truth": "team", "random_state": 3}
    assert pcacd.scanpy.cluster(adata=cells, **options) is None
    found = cells.uns["pcacd"]
    assert holds(found, each("modularity stability ami nmi ari", float) | {"clear_communities": bool})
    assert found["params"]["random_state"] == 3 and len(found.get("resolution", (0, 1))) == 2
    assert {"clusters", "resolution_from", "resolution_to", "modularity", "stability"} <= set(found["scales"])
    assert {"pcacd_confidence", *found["scales"].index} <= set(cells.obs)
    assert list(found["scales"].index) == [f"pcacd_scale_{n + 1}" for n in range(len(found["scales"]))]
    assert cells.obs["pcacd"].cat.categories[0] == "0" and cells.obsm["pcacd_memberships"].shape[0] == 40

    for source in ({"neighbors_key": "mine"}, {"obsp": "other"}, {"adjacency": matrix, "directed": False}):
        options = {"key_added": "k", "use_weights": False, "flavor": "igraph", "n_iterations": 2}
        copy = pcacd.scanpy.cluster(cells, 1.0, copy=True, start="team", **options, **source, **BRIEF)
        assert "k" in copy.obs and "k" not in cells.obs and "labels" in copy.uns["k"]
    pcacd.scanpy.cluster(cells, resolution=(0.5, 2), restrict_to=("team", ["1"]), **BRIEF)
    assert cells.obs["pcacd_R"].iloc[0] == "0" and cells.obs["pcacd_R"].iloc[10].startswith("1,")


def test_scikit_learns_form(graph):
    from sklearn.base import clone

    from pcacd.sklearn import Communities

    points = np.array([(10.0 * team + node % 10 / 10, node % 3 / 10) for node, team in enumerate(TEAMS)])
    options = {
        "resolution": (0.5, 2),
        "n_neighbors": 6,
        "metric": "manhattan",
        "random_state": 1,
        "n_jobs": 2,
    }
    model = clone(Communities(4, affinity="nearest_neighbors", effort="quick", **options)).fit(
        X=points, y=None
    )
    assert (model.n_clusters_, len(set(zip(model.labels_, TEAMS, strict=True)))) == (4, 4)
    assert isinstance(model.result_, pcacd.Result) and model.affinity_matrix_.shape == (40, 40)
    assert holds(model.get_params(), options | {"n_clusters": 4})
    model = Communities(n_clusters=None, affinity="precomputed", directed=True)
    assert model.fit_predict(np.triu(nx.to_numpy_array(graph))).shape == (40,)
