"""Exports, opened by networkx and igraph."""

import json
import shutil
import warnings
from pathlib import Path

import igraph
import networkx as nx
import pytest
from support import KARATE, ROOT, info, read_csv, refusal, run, solve, write, write_edges

ODD = {"Valjean": '</node> & "Zoë"\n東', "Javert": "=1+1"}


@pytest.fixture
def result():
    graph = nx.relabel_nodes(nx.les_miserables_graph(), ODD)
    graph.add_edge("Cosette", "Cosette", weight=1e-7)
    graph.add_node("alone")
    return solve(write("g.json", json.dumps(nx.node_link_data(graph))))


@pytest.mark.parametrize("ending", ["graphml", "gexf", "gml"])
def test_other_programs_compute_our_modularity(result, ending):
    path, solution = f"x.{ending}", result.solutions[5]
    run("export", "out", "--solution", 5, "--to", path)
    graph = getattr(nx, f"read_{ending}")(path)
    labels = dict(graph.nodes(data="community"))
    assert labels == result.labels(solution) and {type(label) for label in labels.values()} == {int}
    expected = pytest.approx(solution["modularity"], abs=1e-12)
    assert nx.community.modularity(graph, nx.utils.groups(labels).values()) == expected
    if ending != "gexf":
        theirs = igraph.Graph.Read(path)
        assert (
            theirs.modularity([int(label) for label in theirs.vs["community"]], weights="weight") == expected
        )
    assert json.loads(run("score", path, "attribute:community", "--json").stdout)["modularity"] == expected


NAMES = [
    "plain",
    "two words",
    " padded ",
    "R&D",
    "<b>",
    "it's",
    "a\\b",
    "end\\",
    "a\\\\b",
    'a"b',
    'a\\"b',
    "a\nb",
]
NAMES += [
    "a\r\nb",
    "a\tb",
    "a\x1bb",
    "a\0b",
    "a\x85b",
    "a\u2028b",
    "Zoë 東",
    "&#34;",
    "&amp;",
    " ",
    "007",
    "1.0",
]
NAMES += ["NA", "%a", "#a", "*a", "[a]"]
READERS = {
    "graphml": (nx.read_graphml, "name"),
    "gexf": (nx.read_gexf, None),
    "gml": (nx.read_gml, "label"),
    "net": (nx.read_pajek, "name"),
}


def ties(edges):
    return sorted((*sorted([a, b]), weight) for a, b, weight in edges)


@pytest.mark.parametrize("name", NAMES)
def test_an_export_reads_back_as_the_same_graph_or_warns(name):
    graph = nx.Graph([(name, "x", {"weight": 0.1}), ("x", "y", {"weight": 1e-7}), ("y", "y", {"weight": 3})])
    graph.add_node("alone")
    solved = solve(write("g.json", json.dumps(nx.node_link_data(graph))))
    assert name in solved.json["nodes"]
    for ending, (by_networkx, attribute) in READERS.items():
        path = f"x.{ending}"
        warns = "may come back changed" in run("export", "out", "--to", path).stderr
        read = by_networkx(path)
        found = [(sorted(read), ties(read.edges(data="weight")))]
        if attribute:
            with warnings.catch_warnings(action="ignore"):
                theirs = igraph.Graph.Read(path)
            names = theirs.vs[attribute]
            edges = [(names[edge.source], names[edge.target], edge["weight"]) for edge in theirs.es]
            found.append((sorted(names), ties(edges)))
        is_ours = solve(path, out="again").json["nodes"] == solved.json["nodes"]
        assert info(path)["fingerprint"] == solved.json["graph"]["fingerprint"] or not is_ours
        is_held = is_ours and all(one == (sorted(graph), ties(graph.edges(data="weight"))) for one in found)
        assert warns != is_held, (ending, is_ours, found)
        assert is_ours or ending != "net"


def test_an_empty_name_is_warned_of():
    assert "" in solve(write("g.csv", ";;a;b\n;0;1;1\na;1;0;1\nb;1;1;0\n")).json["nodes"]
    for ending in READERS:
        assert "empty name" in run("export", "out", "--to", f"x.{ending}").stderr


@pytest.mark.parametrize("source", ["g.net", "g.edges"])
def test_a_pajek_partition_follows_the_network(source):
    graph = nx.les_miserables_graph()
    nx.write_pajek(graph, "g.net")
    write_edges("g.edges", graph)
    expected = pytest.approx(solve(source).chosen["modularity"], abs=1e-12)
    for path in ("x.clu", "x.net"):
        run("export", "out", "--to", path)
    labels = [int(line) for line in Path("x.clu").read_text().splitlines()[1:]]
    assert min(labels) == 1
    for network in {"x.net", source} - {"g.edges"}:
        assert igraph.Graph.Read_Pajek(network).modularity(labels, weights="weight") == expected
    assert json.loads(run("score", source, "x.clu", "--json").stdout)["modularity"] == expected


def test_csv_needs_no_graph_and_keeps_the_guard(result):
    Path("g.json").unlink()
    assert "--raw-names" in run("export", "out", "--to", "x.csv").stderr
    assert Path("x.csv").read_bytes() == Path("out/communities.csv").read_bytes()
    assert "nearest has" in run("export", "out", "--to", "x.csv", "--raw-names", "--communities", 900).stderr
    rows = read_csv("x.csv")[1:]
    assert [name for name, _ in rows] == result.json["nodes"]
    assert len({label for _, label in rows}) == max(s["communities"] for s in result.solutions)


def test_the_graph_is_found_with_its_options_or_refused():
    text = "x,p,q\n5,1,2\n7,2,3\n"
    fingerprint = solve(write("g.csv", text), "--columns", "p,q,x").json["graph"]["fingerprint"]
    Path("elsewhere").mkdir()
    run("export", "../out", "--to", "x.gml", cwd="elsewhere")
    assert info("elsewhere/x.gml")["fingerprint"] == fingerprint
    for changed in (text.replace("7", "8"), text.replace("3", "4")):
        write("g.csv", changed)
        assert "have changed" in refusal("export", "out", "--to", "x.gml")
    Path("g.csv").unlink()
    assert "--graph" in refusal("export", "out", "--to", "x.gml")
    assert not Path("x.gml").exists()
    run("export", "out", "--to", "x.gml", "--graph", "-", input=text)
    run("export", "out", "--to", "y.gml", "--graph", "x.gml")


def test_only_an_earlier_export_is_replaced_unasked():
    solve(KARATE)
    for path in (write("mine.csv", "a,b\n"), "out/communities.csv"):
        assert "--force" in refusal("export", "out", "--to", path)
    assert Path("mine.csv").read_text() == "a,b\n"
    run("export", "out", "--to", "mine.csv", "--force")
    assert read_csv("mine.csv") == read_csv("out/communities.csv")


def test_wrong_usage_and_damaged_folders():
    solve(KARATE)
    assert ".graphml" in refusal("export", "out", "--to", "x.xlsx", status=2)
    assert "from 0 to" in refusal("export", "out", "--to", "x.csv", "--solution", 999, status=2)
    assert "pcacd solve" in refusal("export", ".", "--to", "x.csv")
    lines = Path("out/partitions.csv").read_text().splitlines(keepends=True)
    for kept, message in ((lines[:9], "8 rows for 34 nodes"), (lines[:3] + lines[4:], "line 4: the row")):
        write("out/partitions.csv", "".join(kept))
        assert message in refusal("export", "out", "--to", "x.csv")
    write("out/result.json", '{"format_version": 99}')
    assert "newer pcacd" in refusal("export", "out", "--to", "x.csv")


def test_a_result_of_format_1_still_opens():
    shutil.copytree(ROOT / "tests/fixtures/result-1", "old")
    run("export", "old", "--to", "x.gexf", "--graph", KARATE)
    labels = nx.read_gexf("x.gexf").nodes(data="community")
    assert [[name, str(label)] for name, label in labels] == read_csv("old/communities.csv")[1:]


@pytest.mark.parametrize("name", ["Zoë", "Zoe"])
def test_pajek_is_told_of_accents(name):
    solve(write("g.csv", f"source,target\n{name},b\nb,c\n"))
    run("export", "out", "--to", "g.net")
    assert Path("g.net").read_bytes().startswith(b"\xef\xbb\xbf") != name.isascii()
    assert name in nx.read_pajek("g.net") and name in solve("g.net", out="again").json["nodes"]
