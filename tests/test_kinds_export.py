"""Exports of each kind of network, opened by networkx, igraph and pcacd."""

import json
from pathlib import Path
from xml.etree import ElementTree

import igraph
import networkx as nx
import pytest
from samples import flags, labels, sample
from support import ROOT, info, refusal, run, solve, write

KINDS = ["directed", "bipartite", "signed", "cpm", "layers", "time"]
KINDS += ["directed signed layers time", "bipartite time"]


def weights(edges, kinds):
    """As `sample` gives them."""
    found = {}
    for a, b, edge in edges:
        ends = (a, b) if "directed" in kinds else sorted([a, b], reverse="bipartite" in kinds)
        found[(*ends, edge.get("layer"), edge.get("time"), edge["weight"] < 0)] = edge["weight"]
    assert len(found) == len(edges)
    return found


def by_igraph(path, name):
    graph = igraph.Graph.Read(path)
    names = graph.vs[name]
    return graph, [(names[edge.source], names[edge.target], edge.attributes()) for edge in graph.es]


def community(node, number):
    """In the slice of that number."""
    own = node.get("community", node.get(f"community_{number}"))
    if isinstance(own, list):
        (own,) = (value for value, start, end in own if start <= number <= end)
    return own


@pytest.mark.parametrize("kinds", KINDS)
def test_a_graph_keeps_its_kind(kinds):
    result, ties = sample(kinds)
    solution = result.solutions[len(result.solutions) // 2]
    times = result.json.get("times", [None])
    for ending, name in {"graphml": "name", "gexf": None, "gml": "label"}.items():
        path = f"x.{ending}"
        assert run("export", "out", "--solution", solution["id"], "--to", path).stderr == ""
        graph = getattr(nx, f"read_{ending}")(path)
        assert graph.is_directed() == ("directed" in kinds)
        assert weights(graph.edges(data=True), kinds) == ties
        found = {(n, t): community(graph.nodes[n], s) for n in graph for s, t in enumerate(times)}
        assert found == labels(result, solution)
        for *_, edge in graph.edges(data=True):
            assert times[edge.get("slice", 0)] == edge.get("time")
            assert ending != "gexf" or edge.get("start") == edge.get("end") == edge.get("slice")
        sides = {node: int(node[0] == "e") if "bipartite" in kinds else None for node in graph}
        assert dict(graph.nodes(data="bipartite")) == sides
        if name:
            theirs, edges = by_igraph(path, name)
            assert theirs.is_directed() == graph.is_directed() and weights(edges, kinds) == ties
        assert info(path, *flags(kinds))["fingerprint"] == result.json["graph"]["fingerprint"]


@pytest.mark.parametrize("kinds", ["directed signed", "bipartite"])
def test_pajek_has_arcs_signs_and_two_modes(kinds):
    result, ties = sample(kinds)
    for path in ("x.net", "x.clu"):
        run("export", "out", "--to", path)
    graph, edges = by_igraph("x.net", "name")
    assert graph.is_directed() == ("directed" in kinds) and weights(edges, kinds) == ties
    if "bipartite" in kinds:
        assert graph.vs["type"] == [name[0] == "e" for name in graph.vs["name"]]
    numbers = Path("x.clu").read_text().splitlines()[1:]
    found = {(name, None): int(number) - 1 for name, number in zip(graph.vs["name"], numbers, strict=True)}
    assert found == labels(result, result.chosen)
    assert info("x.net", *flags(kinds))["fingerprint"] == result.json["graph"]["fingerprint"]


@pytest.mark.parametrize(("kinds", "path"), [("layers", "x.net"), ("time", "x.net"), ("time", "x.clu")])
def test_what_pajek_would_lose_is_refused(kinds, path):
    sample(kinds)
    message = refusal("export", "out", "--to", path)
    assert kinds in message and ".graphml" in message and not Path(path).exists()


@pytest.mark.parametrize("args", [[], ["--coupling", "0.1:5"]], ids=["resolutions", "couplings"])
def test_exports_in_time_replace_earlier_ones(args):
    sample("time", *args)
    for path in ["x.csv", "x.gexf", "x.graphml", "x.gml"] * 2:
        run("export", "out", "--to", path)
    assert Path("x.csv").read_text().startswith("node,time,community\n")
    assert Path("x.csv").read_bytes() == Path("out/communities.csv").read_bytes()


def test_a_layer_whose_name_may_change_is_noted():
    sample("layers", layers=["café", "b"])
    assert "café" in run("export", "out", "--to", "x.gml").stderr
    assert run("export", "out", "--to", "x.graphml").stderr == ""


def test_a_bipartite_partition_for_pajek_scores_as_it_was_found():
    graph = ROOT / "examples/southern-women.csv"
    result = solve(graph, "--bipartite")
    run("export", "out", "--to", "x.clu")
    scored = json.loads(run("score", graph, "x.clu", "--bipartite", "--json").stdout)
    assert scored["modularity"] == pytest.approx(result.chosen["modularity"])


def test_an_earlier_export_can_stand_for_the_graph():
    solve(ROOT / "examples/clubs.csv", "--time", "month", "--slice-width", "2mo", "--directed")
    run("export", "out", "--to", "x.graphml")
    run("export", "out", "--to", "y.graphml", "--graph", "x.graphml")
    assert Path("x.graphml").read_bytes() == Path("y.graphml").read_bytes()


@pytest.mark.parametrize(
    "flags", [["--layers", "k"], ["--time", "k"], ["--signed"], ["--signed", "--layers", "k", "--time", "k"]]
)
def test_gephi_can_tell_parallel_edges_apart(flags):
    signs = (1, -1) if "--signed" in flags else (1,)
    rows = [f"{a},{a + 1},{sign},{k}\n" for a in range(8) for k in (1, 2, 3) for sign in signs]
    result = solve(write("g.csv", "source,target,weight,k\n" + "".join(rows)), *flags)
    run("export", "out", "--to", "g.gexf")
    edges = ElementTree.parse("g.gexf").iterfind(".//{*}edge")
    assert (
        len({(own.get("source"), own.get("target"), own.get("kind")) for own in edges})
        == result.json["graph"]["edges"]
        > 8
    )
