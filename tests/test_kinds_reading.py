"""Reading directed, bipartite, signed, layered and changing networks.

Files that other programs write must give the same network as the plainest table of its edges.
"""

import json
import random

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from support import data, info, refusal, run, solve, write

ENDS = ["source", "target"]


def network(path, *flags):
    facts = info(path, *flags)
    return facts["fingerprint"], facts["nodes"], facts["total_weight"]


def table(rows, *flags, columns=("weight",)):
    pd.DataFrame(rows, columns=[*ENDS, *columns]).to_csv("reference.tsv", sep="\t", index=False)
    return network("reference.tsv", *flags)


def notes(path, *flags):
    return run("info", path, *flags).stderr


def weighted(graph, weights=(1, 2, 3.5)):
    rng = random.Random(1)
    for _, _, edge in graph.edges(data=True):
        edge["weight"] = rng.choice(weights)
    return nx.relabel_nodes(graph, lambda node: node + 1)


def random_graph(directed, weights=(1, 2, 3.5)):
    return weighted(nx.gnm_random_graph(12, 40, seed=2, directed=directed), weights)


def as_igraph(graph):
    copy = igraph.Graph.from_networkx(graph)
    del copy.vs["_nx_name"]
    copy.vs["name"] = [str(node) for node in graph]
    return copy


DOCUMENTS = {
    "gml": nx.write_gml,
    "graphml": nx.write_graphml,
    "gexf": nx.write_gexf,
    "json": lambda graph, path: write(path, json.dumps(nx.node_link_data(graph, edges="links"))),
    "igraph.graphml": lambda graph, path: as_igraph(graph).write_graphml(path),
}
MATRICES = {
    "matrix.csv": lambda graph, path: nx.to_pandas_adjacency(graph).to_csv(path),
    "matrix.txt": lambda graph, path: np.savetxt(path, nx.to_numpy_array(graph)),
    "sparse.mtx": lambda graph, path: scipy.io.mmwrite(path, nx.to_scipy_sparse_array(graph)),
    "dense.mtx": lambda graph, path: scipy.io.mmwrite(path, nx.to_numpy_array(graph)),
}
LISTS = {
    "edges": nx.write_edgelist,
    "csv": lambda graph, path: nx.to_pandas_edgelist(graph).to_csv(path),
    "xlsx": lambda graph, path: nx.to_pandas_edgelist(graph).to_excel(path, index=False),
}
PAJEK = {"net": nx.write_pajek}
WRITERS = DOCUMENTS | MATRICES | LISTS | PAJEK


def saved(graph, ending):
    WRITERS[ending](graph, f"g.{ending}")
    return f"g.{ending}"


@pytest.mark.parametrize("ending", WRITERS)
def test_arcs_and_signs_come_from_every_format(ending):
    graph = random_graph(True, (-2, -0.5, 1, 3))
    path, arcs, flags = saved(graph, ending), list(graph.edges(data="weight")), ["--directed", "--signed"]
    assert network(path, *flags) == table(arcs, *flags)
    assert network(path, *flags)[2] == sum(abs(w) for _, _, w in arcs)
    assert network(path, *flags) != table([(v, u, w) for u, v, w in arcs], *flags)
    assert network(path, *flags, "--unweighted") == table([(u, v, np.sign(w)) for u, v, w in arcs], *flags)
    assert "--signed" in refusal("info", path, "--directed")


@pytest.mark.parametrize("ending", DOCUMENTS | MATRICES | PAJEK)
def test_an_undirected_edge_is_an_arc_each_way(ending):
    graph = random_graph(False)
    graph.add_edge(3, 3, weight=2)
    path = saved(graph, ending)
    assert network(path, "--directed") == table(graph.to_directed().edges(data="weight"), "--directed")
    assert "40 edges without a direction" in notes(path, "--directed")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("g.net", "*Vertices 3\n*Arcs\n1 2\n*Edges\n2 3\n"),
        ("g.net", "*Vertices 3\n*Edgeslist\n3 2\n*Arcslist\n1 2\n"),
        ("g.csv", "Source,Target,Type\n1,2,Directed\n2,3,Undirected\n"),
        ("g.adjlist", "1 2\n2 3\n3 2\n"),
        ("g.sif", "1 pd 2\n2 pd 3\n3 pd 2\n"),
        (
            "g.graphml",
            '<graphml><graph edgedefault="undirected"><node id="1"/><node id="2"/><node id="3"/>'
            '<edge source="1" target="2" directed="true"/><edge source="2" target="3"/></graph></graphml>',
        ),
        (
            "g.gexf",
            '<gexf><graph defaultedgetype="directed"><node id="1"/><node id="2"/><node id="3"/>'
            '<edge source="1" target="2"/><edge source="2" target="3" type="mutual"/></graph></gexf>',
        ),
    ],
)
def test_arcs_mix_with_edges(name, text):
    assert network(write(name, text), "--directed") == table([(1, 2, 1), (2, 3, 1), (3, 2, 1)], "--directed")


def test_a_skew_matrix_has_both_signs():
    matrix = scipy.sparse.coo_array([[0, 2, -1], [-2, 0, 0], [1, 0, 0]])
    scipy.io.mmwrite("g.mtx", matrix, symmetry="skew-symmetric")
    arcs, flags = [(1, 2, 2), (2, 1, -2), (1, 3, -1), (3, 1, 1)], ["--directed", "--signed"]
    assert network("g.mtx", *flags) == table(arcs, *flags)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("g.csv", "from,to,weight,sign\na,b,2,+\nb,c,3,-\n"),
        ("g.csv", "from,to,sign,weight\na,b,positive,2\nb,c,Negative,3\n"),
        ("g.csv", "SOURCE,TARGET,RATING,TIME\na,b,2,1289241911\nb,c,-3,1289241941\n"),
        ("g.csv", "from,to,age,trust\na,b,31,2\nb,c,45,-3\n"),
        ("g.csv", "from,to,weight\na,b,+2\nb,c,\u22123\n"),
        ("g.csv", "from;to;weight\na;b;2,0\nb;c;-3,0\n"),
        ("g.edges", "a b {'weight': 2, 'sign': 1}\nb c {'weight': 3, 'sign': -1}\n"),
        ("g.json", '[{"from":"a","to":"b","weight":2,"sign":1},{"from":"b","to":"c","weight":3,"sign":-1}]'),
        ("g.json", '[{"from":"a","to":"b","rating":2},{"from":"b","to":"c","rating":-3}]'),
    ],
)
def test_signs_may_stand_apart(name, text):
    assert network(write(name, text), "--signed") == table([("a", "b", 2), ("b", "c", -3)], "--signed")
    signs = table([("a", "b", 1), ("b", "c", -1)], "--signed")
    assert network(name, "--signed", "--unweighted") == signs


def two_modes():
    """The sides are 1 to 9 and 10 to 15."""
    return weighted(nx.bipartite.gnmk_random_graph(9, 6, 30, seed=1))


@pytest.mark.parametrize("ending", [*DOCUMENTS, "igraph.gml", "igraph.net"])
def test_marks_give_the_sides(ending):
    graph = two_modes()
    # The second side comes first, so that the edges are listed from it.
    turned = nx.Graph()
    turned.add_nodes_from(reversed(list(graph.nodes(data=True))))
    turned.add_edges_from(graph.edges(data=True))
    path = f"g.{ending}"
    if ending.startswith("igraph"):
        copy = as_igraph(turned)
        copy.vs["type"] = [side if ending.endswith("gml") else bool(side) for side in copy.vs["bipartite"]]
        del copy.vs["bipartite"]
        if ending.endswith("net"):
            copy.vs["id"] = copy.vs["name"]
        copy.write(path)
    else:
        saved(turned, ending)
    assert network(path, "--bipartite") == table(graph.edges(data="weight"), "--bipartite")
    assert "--bipartite keeps the sides" in notes(path)


@pytest.mark.parametrize("columns", [6, 9])
@pytest.mark.parametrize("ending", ["csv", "txt", "mtx", "dense.mtx", "konect", "net"])
def test_rows_and_columns_are_two_sides_whatever_their_names(ending, columns):
    graph = nx.bipartite.gnmk_random_graph(9, columns, 25, seed=1)
    # A list of edges cannot have a node without any.
    graph.add_edges_from((row, 9 + row % columns) for row in range(9))
    graph = weighted(graph, (1, 2))
    cells = nx.bipartite.biadjacency_matrix(graph, range(1, 10), range(10, 10 + columns))
    edges, path = [(u, v - 9, w) for u, v, w in graph.edges(data="weight")], f"g.{ending}"
    if ending == "csv":
        pd.DataFrame(cells.toarray(), range(1, 10), range(1, columns + 1)).to_csv(path)
    elif ending == "txt":
        np.savetxt(path, cells.toarray())
    elif ending == "konect":
        write(path, "% bip posweighted\n% 30 9 6\n" + "".join(f"{u} {v} {w}\n" for u, v, w in edges))
    elif ending == "net":
        names = "".join(f'{node} "{(node - 1) % 9 + 1}"\n' for node in range(1, 10 + columns))
        rows = "\n".join(" ".join(map(str, row)) for row in cells.toarray())
        write(path, f"*Vertices {9 + columns} 9\n{names}*Matrix\n{rows}\n")
    else:
        scipy.io.mmwrite(path, cells.toarray() if "dense" in ending else cells)
    assert network(path, "--bipartite") == table(edges, "--bipartite")
    assert network(path, "--bipartite")[1] == 9 + columns
    assert f'share {columns} names, and each is two nodes, as "1_a"' in notes(path, "--bipartite")


@pytest.mark.parametrize("has_names", [False, True])
def test_a_full_matrix_of_two_sides_is_no_edge_list(has_names):
    cells = np.random.default_rng(1).pareto(1, (20, 7)).round() + 1
    frame = pd.DataFrame(cells, [f"plant{row}" for row in range(20)], [f"bee{n}x" for n in range(7)])
    frame.to_csv("g.csv", header=has_names, index=has_names)
    assert network("g.csv", "--bipartite")[1:] == (27, cells.sum())


def test_sides_that_seem_mixed_up_earn_a_warning():
    assert "if each name were one node" in notes(saved(two_modes(), "matrix.csv"), "--bipartite")
    assert "if each name were one node" not in notes(saved(random_graph(True), "csv"), "--bipartite")


def test_sides_need_share_no_values():
    rng = random.Random(1)
    rows = [(user, 500 + rng.randrange(90), rng.randint(1, 5)) for user in range(1, 9) for _ in range(9)]
    write("g.txt", "".join(f"{user} {item} {stars}\n" for user, item, stars in rows))
    assert network("g.txt", "--bipartite") == table(rows, "--bipartite")
    write("g.csv", "kunde,ware,menge,preis\n" + "".join(f"{u},{v},{w},{7 * w}\n" for u, v, w in rows))
    assert network("g.csv", "--bipartite", "--weight", "menge") == table(rows, "--bipartite")


def strata(name, values):
    rng, graph = random.Random(3), nx.MultiGraph()
    for _ in range(60):
        graph.add_edge(*rng.sample(range(1, 13), 2), weight=rng.randint(1, 3), **{name: rng.choice(values)})
    return graph, [(u, v, edge["weight"], edge[name]) for u, v, edge in graph.edges(data=True)]


@pytest.mark.parametrize("ending", DOCUMENTS | LISTS)
@pytest.mark.parametrize(
    ("flag", "name", "values"),
    [("--layers", "relation", ["work", "kin", "golf"]), ("--time", "year", [10, 9, 100])],
)
def test_layers_and_times_come_from_columns_and_attributes(ending, flag, name, values):
    graph, rows = strata(name, values)
    ranked = [(*row[:3], sorted(values).index(row[3])) for row in reversed(rows)]
    path = saved(graph, ending)
    assert network(path, flag, name) == table(ranked, flag, "4", columns=["weight", "rank"])
    assert ending == "edges" or flag in notes(path)


def test_layers_come_from_sif_pajek_and_a_leading_column():
    rows = [(1, 2, 1, "kin"), (1, 3, 1, "kin"), (1, 2, 1, "work"), (3, 4, 1, "work")]
    expected = table(rows, "--layers", "layer", columns=["weight", "layer"])
    write("g.sif", "1 work 2\n1 kin 2 3\n3 work 4\n")
    write("g.net", '*Vertices 4\n*Edges :1 "work"\n1 2\n*Edgeslist :2 "kin"\n1 2 3\n*Edges :1\n3 4\n')
    write("g.txt", "1 1 2 1\n1 1 3 1\n2 1 2 1\n2 3 4 1\n")
    for path, column in [("g.sif", "2"), ("g.net", "relation"), ("g.txt", "1")]:
        assert network(path, "--layers", column) == expected
        assert path == "g.txt" or f"--layers {column}" in notes(path)
    assert info("g.txt", "--layers", "1")["reading"]["layer"] == 1


NOTATIONS = {
    "iso.csv": lambda times: times,
    "zones.csv": lambda times: [
        time.tz_localize("UTC").tz_convert("Asia/Kolkata" if row % 2 else "UTC").isoformat()
        for row, time in enumerate(times)
    ],
    "american.csv": lambda times: times.strftime("%m/%d/%Y %H:%M"),
    "german.csv": lambda times: times.strftime("%d.%m.%Y %H:%M:%S"),
    "dates.xlsx": lambda times: times,
    **{
        f"{unit}.csv": lambda times, unit=unit: times.as_unit(unit).astype("int64")
        for unit in ["s", "ms", "us", "ns"]
    },
}


@pytest.mark.parametrize("name", NOTATIONS)
def test_spans_are_those_of_pandas(name):
    rng = random.Random(4)
    minutes = [0, *(rng.randrange(100_000) for _ in range(79))]
    times = pd.Timestamp("2020-01-27 09:30") + pd.to_timedelta(minutes, unit="min")
    frame = pd.DataFrame([rng.sample(range(9), 2) for _ in times], columns=ENDS)
    written = frame.assign(when=NOTATIONS[name](times))
    (written.to_excel if name.endswith("xlsx") else written.to_csv)(name, index=False)
    for width, rule in [("7d", "168h"), ("36h", "36h"), ("1mo", "MS")]:
        spans = frame.set_index(times).groupby(pd.Grouper(freq=rule))
        rows = [(*ends, rank) for rank, (_, span) in enumerate(spans) for ends in span.to_numpy()]
        expected = table(rows, "--time", "t", columns=["t"])
        assert network(name, "--time", "when", "--slice-width", width) == expected


def test_konect_has_its_times_in_the_fourth_column():
    write("out.g", "% asym positive\n% 3 3 3\n1 2 1 1082040961\n2 3 1 1082155839\n3 1 2 1082414391\n")
    rows, flags = [(1, 2, 1, 0), (2, 3, 1, 1), (3, 1, 2, 2)], ["--directed", "--time", "4"]
    assert network("out.g", *flags, "--slice-width", "1d") == table(rows, *flags, columns=["weight", "t"])
    assert "left out 2 spans" in notes("out.g", *flags, "--slice-width", "1d")
    assert all(flag in notes("out.g") for flag in ["--directed", "--time 4"])


def test_a_result_reads_back_as_groups():
    rng = random.Random(5)
    rows = [f"{rng.randrange(3)},{rng.randrange(4)},{day}\n" for day in range(30) for _ in range(7)]
    flags = [write("g.csv", "user,item,day\n" + "".join(rows)), "--bipartite", "--time", "day"]
    result = solve(*flags, "--slice-width", "2", "--coupling", "0.1", "--resolution", "1", "--no-report")
    assert result.run["input"]["slice_width"] == "2"
    for name in ["communities.csv", "nodes.csv"]:
        done = run("score", *flags, f"out/{name}", "--slice-width", "2", "--coupling", "0.1", "--json")
        assert json.loads(done.stdout)["modularity"] == pytest.approx(result.chosen["modularity"])
        assert "no group" not in done.stderr


def timed(*times):
    return write("g.csv", "from,to,t\n" + "".join(f"a,b{row},{time}\n" for row, time in enumerate(times)))


@pytest.mark.parametrize(
    ("times", "flags", "message"),
    [
        (["03/04/2020", "05/04/2020"], [], 'line 2: the date "03/04/2020" may start with the day or'),
        (["2020-01-01", "2020-02-30"], [], 'line 3: the time "2020-02-30" is not a valid one'),
        (["13/01/2020", "01/13/2020"], [], "line 3"),
        (["spring", "autumn"], [], 'line 2: the time "spring" is no number and no date'),
        ([1, "", 2], [], "line 3: an edge has no time"),
        ([1, 2, "NA", 3], [], "line 4: an edge has no time"),
        (["2020-01-01T10:00Z", "2020-01-01T11:00"], [], "line 3: only one of the times"),
        (["2020-01-01", "2020-01-09"], ["--slice-width", "7"], "such as 1h or 7d"),
        (["2020-01-01", "2020-03-09"], ["--slice-width", "1m"], "1mo for a month"),
        ([1600000000, 1600000000000], ["--slice-width", "1h"], "line 3: the time"),
        ([5, 5], ["--coupling", "0:1"], "nothing to couple"),
        (range(1500), [], "1501 nodes in 1500 slices would make 2251500 rows"),
    ],
)
def test_doubtful_times_are_refused(times, flags, message):
    assert message in refusal("info", timed(*times), "--time", "t", *flags)


TWO_MODE = "graph [ node [ id 1 bipartite 0 ] node [ id 2 bipartite 0 ]\nnode [ id 3 %s ]\n%s ]"


@pytest.mark.parametrize(
    ("name", "text", "flags", "message"),
    [
        ("g.net", "*Vertices 3 2\n*Edges\n1 3\n1 2\n", "--bipartite", 'line 4: an edge joins "1" and "2"'),
        ("g.gml", TWO_MODE % ("bipartite 1", "edge [ source 1 target 2 ]"), "--bipartite", "line 3: an edge"),
        ("g.gml", TWO_MODE % ("", "edge [ source 1 target 3 ]"), "--bipartite", "line 2: the attribute"),
        ("g.csv", "from,to,layer\na,b,x\nb,c,\n", "--layers layer", "line 3: an edge has no layer"),
        ("g.csv", "from,to,layer\na,b,x\n", "--layers kind", 'no column is named "kind"'),
        ("g.csv", "from,to,w\na,b,1\n", "--layers w --weight w", "two jobs"),
        ("g.csv", "from,to\na,b\n", "--time to", "two jobs"),
        ("g.csv", "from,to,sign\na,b,+\nb,c,?\n", "--signed", 'line 3: "?" is not a sign'),
        ("g.net", "*Vertices 2\n*Edges\n1 2\n", "--time t", "no edge has a time"),
        ("g.mtx", "%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 3\n", "", "--bipartite"),
        ("g.txt", "% bip unweighted\n1 1\n1 2\n", "", "--bipartite"),
    ],
)
def test_faults_name_their_place(name, text, flags, message):
    assert message in refusal("info", write(name, text), *flags.split())


@pytest.mark.parametrize(
    "flags",
    [
        "--directed --bipartite",
        "--quality cpm --layers x",
        "--coupling 1",
        "--slice-width 1h",
        *(f"--time t --coupling {value}" for value in ["-1", "2:1", "inf", "nan"]),
        *(f"--time t --slice-width {value}" for value in ["0", "-1h", "1M", "1.5mo", "h"]),
    ],
)
def test_wrong_usage_needs_no_file(flags):
    assert flags.split()[-2] in refusal("info", "absent.csv", *flags.split(), status=2)


@pytest.mark.parametrize(
    ("rows", "flags", "note"),
    [
        ("a,b,1,1 b,a,1,1 a,b,1,2", "--directed", "1 repeat of an arc already listed;"),
        ("a,b,1,1 b,a,1,1 a,b,1,2", "--time t", "1 repeat of a pair already listed with the same slice"),
        ("a,b,1,1 a,a,1,1", "--directed", "once in its node's out-degree"),
        ("a,b,1,1 b,a,-1,1", "--signed", "do not cancel"),
        ("a,b,1,1 b,c,1,1", "--signed", "no edge is negative"),
        ("a,b,1,1 b,c,0,2 a,c,0,", "--time t", 'every edge is in the one slice "1"'),
        ("a,b,1,x b,c,0,y", "--layers t", 'every edge is in the one layer "x"'),
        ("a,b,1,kin b,c,1,Kin", "--layers t", "look alike, and are two layers"),
        ("a,b,1,1 b,c,1,2 a,c,1,3", "--time t", "3 of the 3 slices have fewer than"),
        ("a,b,1,1600000000000", "--time t --slice-width 3600", "look like milliseconds"),
    ],
)
def test_notes_are_true_of_the_kind(rows, flags, note):
    assert note in notes(write("g.csv", "\n".join(["from,to,weight,t", *rows.split()])), *flags.split())


@pytest.mark.parametrize(
    ("folder", "flags"),
    [
        ("directed", ["--directed"]),
        ("bipartite", ["--bipartite"]),
        ("signed", ["--signed"]),
        ("multiplex", ["--layers", "layer"]),
        ("temporal", ["--time", "time"]),
    ],
)
def test_real_networks_read_alike_without_header_or_order(folder, flags):
    for path in sorted(data(f"kinds/{folder}").glob("*.tsv")):
        frame = pd.read_csv(path, sep="\t")
        fingerprint, nodes, weight = network(path, *flags)
        assert (nodes, weight) == (frame[ENDS].stack().nunique(), frame["weight"].abs().sum())
        frame.sample(frac=1, random_state=1).to_csv("g.csv", header=False, index=False)
        assert network("g.csv", flags[0], *["4" for _ in flags[1:]])[0] == fingerprint
