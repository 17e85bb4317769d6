"""Files that networkx, igraph and SciPy write, compressed files, and files past the limits."""

import bz2
import gzip
import json
import lzma
from pathlib import Path

import igraph
import networkx as nx
import pytest
import scipy.io
from support import KARATE, info, refusal, run, solve, write, write_edges

WRITERS = {
    "graphml": nx.write_graphml,
    "gexf": nx.write_gexf,
    "gml": nx.write_gml,
    "net": nx.write_pajek,
    "json": lambda graph, path: write(path, json.dumps(nx.node_link_data(graph))),
    "igraph.graphml": lambda graph, path: as_igraph(graph).write_graphml(path),
    "igraph.gml": lambda graph, path: as_igraph(graph).write_gml(path),
    "igraph.net": lambda graph, path: as_igraph(graph).write_pajek(path),
    "ncol": lambda graph, path: as_igraph(graph).write_ncol(path),
    "mtx": lambda graph, path: scipy.io.mmwrite(path, nx.to_scipy_sparse_array(graph, sorted(graph))),
    "dense.mtx": lambda graph, path: scipy.io.mmwrite(path, nx.to_numpy_array(graph, sorted(graph))),
}


def as_igraph(graph):
    return igraph.Graph.TupleList(graph.edges(data="weight"), weights=True)


@pytest.mark.parametrize("ending", WRITERS)
def test_other_programs_files_by_name_and_by_content(ending):
    graph = nx.les_miserables_graph()
    graph.add_edge("Valjean", "Valjean", weight=2.5)
    WRITERS[ending](graph, f"g.{ending}")
    expected = info(write_edges("g.edges", graph))["fingerprint"]
    content = Path(f"g.{ending}").read_bytes()
    for path in [
        f"g.{ending}",
        write("unnamed", gzip.compress(content)),
        write(f"g.{ending}.bz2", bz2.compress(content)),
        write(f"g.{ending}.xz", lzma.compress(content)),
    ]:
        assert info(path)["fingerprint"] == expected
    assert info("-", input=content.decode())["fingerprint"] == expected


@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        ('{"nodes": [{"name": "b"}, {"name": "a"}], "links": [{"source": 0, "target": 1.0}]}', ["a", "b"]),
        ('{"nodes": [{"name": "b"}, {"name": "a"}], "links": [{"source": "a", "target": "b"}]}', ["a", "b"]),
        ('{"nodes": [{"id": "b"}, {"id": "a"}], "links": [{"source": 0, "target": 1}]}', ["a", "b"]),
        ('[{"from": 100000000000000000001, "to": 100000000000000000000}]', [str(10**20), str(10**20 + 1)]),
        (json.dumps(nx.cytoscape_data(nx.path_graph(2))), ["0", "1"]),
        (
            '<graphml><edge source="a" target="&lt;"/><node id="a"/><node id="&#60;"/></graphml>',
            ["<", "a"],
        ),
        ('*Vertices 3 1\n1 "a b"\n2 c\n3 d\n*Matrix\n1 1\n', ["a b", "c", "d"]),
        ("*vertices 3\n*arcs\n1 2 c Red\n", ["1", "2", "3"]),
        ("3 2\n2\n1 3\n2\n", ["1", "2", "3"]),
    ],
)
def test_dialects(text, nodes):
    assert solve("-", input=text).json["nodes"] == nodes


def test_a_graphml_default_weight_and_a_named_weight():
    keys = (
        '<key id="w" for="edge" attr.name="weight"><default>5</default></key><key id="c" attr.name="cost"/>'
    )
    edge = '<node id="a"/><node id="b"/><edge source="a" target="b"><data key="c">3</data></edge>'
    path = write("g.xml", f"<graphml>{keys}<graph>{edge}</graph></graphml>")
    assert [info(path, *args)["total_weight"] for args in ([], ["--weight", "cost"], ["--unweighted"])] == [
        5,
        3,
        1,
    ]


def test_other_encodings_are_named_or_declared():
    path = write("g.txt", "Иван Пётр\n".encode("cp1251"))
    assert "--encoding" in refusal("info", path)
    assert solve(path, "--encoding", "cp1251").json["nodes"] == ["Иван", "Пётр"]
    nx.write_graphml(nx.Graph([("Иван", "Пётр")]), "g.graphml", encoding="windows-1251")
    assert solve("g.graphml").json["nodes"] == ["Иван", "Пётр"]


def test_the_folder_is_named_after_the_unpacked_file():
    run("solve", write("club.edges.gz", gzip.compress(KARATE.read_bytes())))
    assert Path("club.pcacd/result.json").exists()


MTX = "%%MatrixMarket matrix coordinate pattern symmetric\n"
LAUGHS = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(12))
BROKEN = {
    "xz data is damaged or cut short": ("g.xz", lzma.compress(b"a b\n" * 99)[:-20]),
    "gzip data is damaged or cut short": ("g.gz", gzip.compress(b"a b\n" * 99)[:-9]),
    "line 2: the line is longer than 32 MiB": ("g.gz", gzip.compress(b"a b\n" + b"x" * (35 << 20))),
    "more than 1000 times its size": ("g.gml.bz2", bz2.compress(b"\n" * (1 << 20)) * 99),
    "more than 1000000 fields": ("g.txt", "a b\n" + "1 " * 1_000_009),
    'line 3: "0" is not a node from 1 to 3': ("g.mtx", MTX + "3 3 1\n0 1\n"),
    "line 2: 5 entries promised, 1 found": ("g.mtx", MTX + "3 3 5\n2 1\n"),
    "line 4: 1 entries promised, more found": ("g.mtx", MTX + "3 3 1\n2 1\n3 1\n"),
    "2 by 3, not square": ("g.mtx", MTX + "2 3 1\n2 1\n"),
    "no %%MatrixMarket banner": ("g.mtx", "3 3 1\n2 1\n"),
    "line 2: the header promises 2000000000 nodes": ("g.mtx", MTX + "2000000000 2000000000 1\n2 1\n"),
    "line 1: the header promises 90000000 nodes": ("g.net", "*Vertices 90000000\n*Edges\n1 2\n"),
    'line 3: "3" is not a node from 1 to 2': ("g.net", "*Vertices 2\n*Edges\n1 3\n"),
    "line 2: the matrix has 3 cells": ("g.net", "*Vertices 2\n*Matrix\n0 1 1\n"),
    'line 3: the weight "-1" is negative': ("g.net", "*Vertices 2\n*Matrix\n0 -1 -1 0\n"),
    "line 3: the vertex 1 is listed twice": ("g.net", "*Vertices 2\n1 a\n1 2\n"),
    "nested more than 200 deep": ("g.json", "[" * 100_000),
    "line 1: it is nested more": ("g.graphml", "<graphml>" * 100_000),
    "line 2: the JSON is malformed": ("g.json", '{"nodes": [],\n"links": [],}'),
    'line 2: an edge names the id "2"': (
        "g.json",
        '{"nodes": [{"id": 1}],\n"links": [{"source": 1, "target": 2}]}',
    ),
    "no list of `links` or `edges`": ("g.json", '{"a": 1}'),
    "ends inside an element": ("g.gexf", "<gexf><graph>"),
    "a second graph": ("g.graphml", "<graphml><graph/><graph/></graphml>"),
    "hyperedge": ("g.graphml", "<graphml><graph><hyperedge/></graph></graphml>"),
    'the kind "html"': ("g.csv", "<!DOCTYPE html>\n<html></html>"),
    'the entity "&e12;"': ("g.graphml", f'<!DOCTYPE g [<!ENTITY e0 "ha">{LAUGHS}]><graphml>&e12;</graphml>'),
    'the entity "&x;"': ("g.gexf", f'<!DOCTYPE g [<!ENTITY x SYSTEM "{KARATE.as_uri()}">]><gexf>&x;</gexf>'),
}


@pytest.mark.parametrize("message", BROKEN)
def test_a_broken_or_outsized_file_is_refused(message):
    error = refusal("info", write(*BROKEN[message]))
    assert error.startswith(f"error: {BROKEN[message][0]}") and message in error
