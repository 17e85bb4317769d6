"""Every form of a graph gives the command line's answer, whatever the order of its nodes and edges."""

import csv
import os
import sys

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import samples
import scipy.sparse as sp
from graphs import arcs, shuffled, weighted
from support import ROOT, clustered, execute, solve, write, write_edges

import pcacd

pytestmark = pytest.mark.filterwarnings("ignore::pcacd.PcacdWarning")


def assert_same(result, folder):
    """Every solution, node for node, and the choice and confidence too."""
    with open(folder / "partitions.csv") as partitions, open(folder / "nodes.csv") as nodes:
        tables = [list(csv.DictReader(file)) for file in (partitions, nodes)]
    keys = [(row["node"], row["time"]) if "time" in row else row["node"] for row in tables[0]]
    own = [tuple(map(str, node)) if isinstance(node, tuple) else str(node) for node in result.nodes]
    assert sorted(own) == sorted(keys)
    place = {key: row for row, key in enumerate(keys)}
    columns = {f"s{solution.id}": solution.labels for solution in result.solutions}
    assert list(columns) == [name for name in tables[0][0] if name not in ("node", "time")]
    for table, found in zip(
        tables, [columns, {"community": result.labels, "confidence": result.confidence}], strict=True
    ):
        for name, values in found.items():
            assert values.tolist() == [float(table[place[key]][name]) for key in own]


def matrix(graph):
    return nx.to_scipy_sparse_array(graph, sorted(graph))


def rows(graph):
    return list(graph.edges(data="weight") if nx.is_weighted(graph) else graph.edges())


def named_igraph(graph):
    other = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
    return other, {"weight": "weight"} if nx.is_weighted(graph) else {}


WAYS = {
    "path": lambda graph: write_edges("shuffled.edges", graph),
    "networkx": lambda graph: graph,
    "igraph": named_igraph,
    "frame": nx.to_pandas_edgelist,
    "categories": lambda graph: nx.to_pandas_edgelist(graph, "from", "to").astype({"from": "category"}),
    "list": rows,
    "attributes": lambda graph: graph.edges(data=True),
    "objects": lambda graph: np.array(rows(graph), object),
}
NUMBERED = {
    "array": lambda graph: np.array(rows(graph)),
    "fortran": lambda graph: np.asfortranarray(rows(graph), np.float32),
    "csr": matrix,
    "coo": lambda graph: sp.coo_matrix(matrix(graph)),
    "csc": lambda graph: matrix(graph).tocsc().astype(np.float32),
    "dense": lambda graph: matrix(graph).toarray(),
}


GRAPHS = {
    "plain": lambda: clustered(240),
    "weighted": lambda: weighted(clustered(240)),
    "directed": lambda: arcs(weighted(clustered(240))),
    "named": lambda: nx.relabel_nodes(
        weighted(clustered(240)), lambda node: f"é{node}" if node % 2 else f"n{node}"
    ),
}


@pytest.mark.parametrize("kind", GRAPHS)
def test_every_way_in_gives_the_command_lines_answer(kind):
    graph = GRAPHS[kind]()
    graph = graph if kind == "named" else nx.convert_node_labels_to_integers(graph)
    flags = ["--directed"] if kind == "directed" else []
    expected = solve(write_edges("g.edges", graph), "--seed", 5, "--generations", 1, *flags)
    # Otherwise any order of nodes might do.
    other = solve("g.edges", "--seed", 6, "--generations", 1, *flags, out="other")
    assert other.partitions != expected.partitions
    for name, way in (WAYS if kind == "named" else WAYS | NUMBERED).items():
        given = way(shuffled(graph))
        given, options = given if isinstance(given, tuple) else (given, {})
        if flags and name not in ("networkx", "igraph"):
            options["directed"] = True
        assert_same(pcacd.solve(given, seed=5, generations=1, **options), expected.folder)


@pytest.mark.parametrize("kinds", [*samples.FLAGS, "directed signed layers", "bipartite time"])
def test_every_kind_is_the_command_lines(kinds):
    expected, _ = samples.sample(kinds)
    options = {kind: True for kind in kinds.split() if kind in ("directed", "bipartite", "signed")}
    more = {"cpm": {"quality": "cpm"}, "layers": {"layers": "layer"}, "time": {"time": "time"}}
    options |= {name: value for kind in kinds.split() for name, value in more.get(kind, {}).items()}
    frame = pd.read_csv("g.csv").sample(frac=1, random_state=1)
    kind = nx.MultiDiGraph if "directed" in kinds else nx.MultiGraph
    graph = shuffled(nx.from_pandas_edgelist(frame, edge_attr=True, create_using=kind))
    if "bipartite" in kinds:
        nx.set_node_attributes(graph, {node: int(node[0] == "e") for node in graph}, "bipartite")
    by_edge = {name: frame[options[name]].to_numpy() for name in options.keys() & {"layers", "time"}}
    for given, own in [
        ("g.csv", {}),
        (frame, {}),
        (graph, {}),
        named_igraph(graph),
        (frame[["source", "target"]].to_numpy(str), {"weight": frame.weight, **by_edge}),
    ]:
        assert_same(pcacd.solve(given, effort="quick", **options | own), expected.folder)


def test_dates_in_spans_and_a_range_of_couplings():
    clubs = ROOT / "examples/clubs.csv"
    expected = solve(clubs, "--time", "month", "--slice-width", "2mo", "--coupling", "0.1:10")
    frame = pd.read_csv(clubs, comment="#")
    assert_same(pcacd.solve(frame, time="month", slice_width="2mo", coupling=(0.1, 10)), expected.folder)
    frame["month"] = pd.to_datetime(frame.month)
    result = pcacd.solve(frame, time="month")
    assert {time for _, time in result.nodes} == set(frame.month)
    assert result.modularity == solve(clubs, "--time", "month").chosen["modularity"]


def test_two_sides_with_the_same_ids():
    pairs = np.array([(a, b) for a in range(12) for b in range(9) if a % 3 == b % 3 or a == b + 1])
    expected = solve(write("g.edges", "".join(f"{a} {b}\n" for a, b in pairs)), "--bipartite")
    result = pcacd.solve(pd.DataFrame(pairs, columns=["user", "item"]), bipartite=True)
    names = [f"{id}_{'ab'[side == 'item']}" if id < 9 else str(id) for side, id in result.nodes]
    assert dict(zip(names, result.labels, strict=True)) == expected.labels(expected.chosen)

    for given in (pairs[::-1], pairs.tolist()):
        found = pcacd.solve(given, bipartite=True).communities
        assert [{(["user", "item"][side], id) for side, id in own} for own in found] == result.communities

    cells = sp.coo_array((np.ones(len(pairs)), pairs.T))
    graph = nx.bipartite.from_biadjacency_matrix(cells)
    assert pcacd.solve(cells, bipartite=True).communities == pcacd.solve(graph, bipartite=True).communities


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({"resolution": 2}, "--resolution 2"),
        (
            {"resolution": (0.5, 3), "population": 6, "select": "fit"},
            "--resolution 0.5:3 --population 6 --select fit",
        ),
        ({"communities": 7, "exact": True, "overlap": True}, "--communities 7 --exact --overlap"),
        ({"unweighted": True, "effort": "thorough"}, "--unweighted --effort thorough"),
        ({"weight": None}, "--unweighted"),
        ({"directed": True}, "--directed --format graphml"),
        (
            {"algorithm": "pcacd", "islands": 2, "migration": "none", "mutation_rate": 0.5, "generations": 9},
            "--algorithm pcacd --islands 2 --migration none --mutation-rate 0.5 --generations 9",
        ),
        (
            {"algorithm": "moga-net", "objectives": ("intra", "ratio_cut"), "generations": 3},
            "--algorithm moga-net --objectives intra,ratio_cut --generations 3",
        ),
    ],
)
def test_options_do_what_their_flags_do(options, flags):
    graph = nx.les_miserables_graph()
    nx.write_graphml(graph, "g.graphml")
    expected = solve("g.graphml", *flags.split())
    result = pcacd.solve(shuffled(graph), **options)
    assert_same(result, expected.folder)
    assert result.record["run"]["options"] == expected.run["options"]


def test_groups_in_memory_steer_as_a_file_does():
    graph = shuffled(nx.karate_club_graph())
    club = dict(graph.nodes(data="club"))
    write("g.csv", "node,group\n" + "".join(f"{node},{group}\n" for node, group in club.items()))
    write("few.csv", "node,group\n0,a\n1,b\n33,c\n")
    path = write_edges("g.edges", graph)
    forms = [
        "g.csv",
        "attribute:club",
        club,
        list(club.values()),
        pd.Series(club).sort_index(),
        graph.nodes(data="club"),
    ]
    expected = solve(path, "--start", "g.csv", "--truth", "g.csv")
    for groups in [*forms, list(nx.utils.groups(club).values())]:
        result = pcacd.solve(graph, start=groups, truth=groups)
        assert_same(result, expected.folder)
        assert result.measures["ami"] == pytest.approx(expected.chosen["ami"])
    assert pcacd.solve(path, start=club).record["labels"] == expected.json["labels"]

    expected, few = solve(path, "--fixed", "few.csv"), {0: "a", 1: "b", 33: "c"}
    for groups in (
        few,
        [few.get(node) for node in graph],
        np.array([few.get(node, np.nan) for node in graph], object),
    ):
        result = pcacd.solve(graph, fixed=groups)
        assert_same(result, expected.folder)
        assert result.warnings == [] and result.record["labels"] == expected.json["labels"]


def total(graph, **options):
    return pcacd.info(graph, **options)["total_weight"]


def test_weights_follow_each_hosts_habit():
    graph = nx.Graph([(0, 1, {"weight": 5, "km": 2}), (1, 2, {"km": 4})])
    assert [total(graph), total(graph, weight=None), total(graph, weight="km")] == [6, 2, 6]
    assert total(nx.path_graph(3), weight="weight") == 2
    parallel = nx.MultiGraph([(0, 1), (1, 0), (1, 2)])
    assert total(parallel) == parallel.size("weight") == total(igraph.Graph.from_networkx(parallel)) == 3
    other = igraph.Graph([(0, 1), (1, 2)], edge_attrs={"weight": [5, 2]})
    assert [total(other), total(other, weight="weight"), total(other, weight=[1, 8])] == [2, 7, 9]
    assert [total(matrix(graph)), total(matrix(graph), weight=None), total(matrix(graph) > 0)] == [6, 2, 2]
    frame = pd.DataFrame({"year": [2001, 2002], "to": [1, 2], "from": [0, 1], "count": [3, 4], "km": [1, 9]})
    assert [total(frame), total(frame, weight="km"), total(frame, columns=["to", "from", "km"])] == [
        7,
        10,
        10,
    ]
    assert total(frame[["from", "to", "year"]]) == 2
    signs = pd.DataFrame({"source": [0, 1], "target": [1, 2], "weight": [2, 3], "sign": ["+", "negative"]})
    assert pcacd.info(signs, signed=True)["hostile_edges"] == 1


def test_a_matrix_that_is_not_symmetric_needs_the_choice():
    cells = np.array([[0, 2, 0, 0], [1, 0, 4, 0], [0, 0, 0, 1], [0, 0, 1, 0.0]])
    for given in (cells, sp.csr_array(cells)):
        with pytest.raises(ValueError, match="not symmetric; give directed=True .* or directed=False"):
            pcacd.solve(given)
        found = [pcacd.info(given, directed=choice) for choice in (True, False)]
        assert [(own["edges"], own["total_weight"]) for own in found] == [(5, 9), (3, 9)]
    rounded = cells + cells.T
    rounded[0, 1] = np.nextafter(3, 4)
    assert total(sp.csr_array(rounded)) == total(rounded.T) == pytest.approx(9)


@pytest.mark.parametrize("cell", [0, 16_383, 16_384, 40_000, -1])
def test_one_cell_of_a_large_matrix_breaks_its_symmetry(cell):
    graph = nx.gnm_random_graph(9_000, 25_000, seed=1)
    graph.add_edges_from((5, other) for other in range(1, 20_000))
    graph.add_node(20_000)
    cells = matrix(graph).astype(float)
    assert total(cells) == graph.size()
    for value in (2, 0):
        cells.data[cell] = value
        with pytest.raises(ValueError, match="not symmetric"):
            pcacd.info(cells)


@pytest.mark.parametrize("kind", [np.uint8, np.int32, np.uint64, np.float64])
@pytest.mark.parametrize("ids", [range(12), range(1, 24, 2), range(100, 220, 10)])
def test_ids_of_any_type_and_spread_are_the_nodes(ids, kind):
    graph = shuffled(nx.relabel_nodes(nx.barbell_graph(6, 0), dict(enumerate(ids))))
    pairs = np.array(graph.edges, kind)
    for given, nodes in (pairs, list(ids)), (pd.DataFrame(pairs), list(dict.fromkeys(pairs.flat))):
        result = pcacd.solve(given, effort="quick")
        assert result.nodes == nodes and set(map(type, result.nodes)) == {int}
        assert result.communities == [set(ids[:6]), set(ids[6:])]


def test_the_callers_matrix_is_left_as_it_was():
    cells = sp.csr_array(([1.0, 0, 1, 2], [1, 2, 1, 0], [0, 3, 4, 4]), (3, 3))
    assert total(cells) == 2
    assert (cells.data.tolist(), cells.indices.tolist()) == ([1, 0, 1, 2], [1, 2, 1, 0])


def test_nodes_are_the_callers_own_objects_in_the_callers_order():
    odd = [1, "1", "'1'", (1, 2), frozenset("ab"), object(), object(), "", "\ud800", 2.5, b"x", -3]
    graph = nx.relabel_nodes(nx.barbell_graph(6, 0), dict(enumerate(odd)))
    graph.add_node("alone")
    result = pcacd.solve(graph)
    assert all(ours is theirs for ours, theirs in zip(result.nodes, graph, strict=True))
    assert {frozenset(own) for own in result.communities} == {
        frozenset(odd[:6]),
        frozenset(odd[6:]),
        frozenset(["alone"]),
    }
    assert len(set(pcacd.load(result.save("out")).nodes)) == len(graph)
    assert pcacd.solve(np.array([(70, -2), (-2, 10**12)])).nodes == [-2, 70, 10**12]
    assert pcacd.solve(pd.DataFrame({"a": [70, 5], "b": [-2.0, 70]})).nodes == [70, -2, 5]


def test_nodes_that_python_hashes_or_places_at_random_repeat_in_another_process():
    program = """if True:
        import networkx as nx, pcacd
        rename = lambda node: frozenset([f"a{node}", "b", "c"]) if node % 2 else object()
        print(pcacd.solve(nx.relabel_nodes(nx.cycle_graph(60), rename), resolution=1).labels)"""
    runs = [
        execute([sys.executable, "-c", program], env=os.environ | {"PYTHONHASHSEED": seed}) for seed in "12"
    ]
    assert runs[0].stdout == runs[1].stdout != ""
