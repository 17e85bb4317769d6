"""Reading graphs."""

import random

import networkx as nx
import pytest
from support import data, expected_rows, info, refusal, run, solve, write, write_edges

TRIANGLES = "a b\nb c\na c\nc d\nd e\ne f\nd f\n"


def counts(*args, **options):
    facts = info(*args, **options)
    return facts["nodes"], facts["edges"], facts["self_loops"], facts["total_weight"]


def test_format_and_order_of_lines_change_nothing():
    graph = nx.convert_node_labels_to_integers(nx.les_miserables_graph(), first_label=1)
    expected = solve(write_edges("g.edges", graph)).partitions
    lines = [f"{b} {a} {weight}\n" for a, b, weight in graph.edges(data="weight")]
    random.Random(0).shuffle(lines)
    nx.write_gml(graph, "g.gml")
    nx.write_edgelist(graph, "dictionaries.txt")
    rows = [" ".join(f"{b} {edge['weight']}" for b, edge in graph[a].items()) for a in sorted(graph)]
    metis = "\n".join(["% a comment", f"{len(graph)} {graph.size()} 1", *rows])
    for path in [
        write("shuffled.edges", "".join(lines)),
        "g.gml",
        "dictionaries.txt",
        write("g.graph", metis),
    ]:
        assert solve(path).partitions == expected, path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, end):
    text = TRIANGLES.replace("f", "Zoë").replace("\n", end)
    assert solve(write("g.txt", text.encode(encoding))).json["nodes"] == ["Zoë", "a", "b", "c", "d", "e"]


@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        ("1 01\n01 001\n10 2\n", ["001", "01", "1", "2", "10"]),
        (
            "1000000000000000000001 1000000000000000000000\n",
            ["1000000000000000000000", "1000000000000000000001"],
        ),
        ("New York\tSão Paulo\nLima\tNew York\n", ["Lima", "New York", "São Paulo"]),
        ('"New York" "#tag"\n', ["#tag", "New York"]),
        ("Source Target\n% note\n\n a  b # why\n", ["a", "b"]),
    ],
)
def test_names_are_text(text, nodes):
    assert solve(write("g.edges", text)).json["nodes"] == nodes


@pytest.mark.parametrize(
    ("text", "args", "expected", "note"),
    [
        ("a b\nb a\nb c\n", [], (3, 2, 0, 2), "counts once"),
        ("a b\nb a\nb c\n", ["--repeats", "sum"], (3, 2, 0, 3), "add up"),
        ("a b 1\nb a 2\nb c 4\n", [], (3, 2, 0, 7), "add up"),
        ("a b 1\nb a 2\nb c 4\n", ["--repeats", "once"], (3, 2, 0, 6), "largest weight"),
        ("a b -1\nb c x\n", ["--unweighted"], (3, 2, 0, 2), ""),
        ("a a\na b\n", [], (2, 1, 1, 2), "counts twice"),
        ("a b 0\nb c 2\n", [], (3, 1, 0, 2), "weight 0"),
        ("a b {'cost': 3, 'weight': 2}\n", ["--weight", "cost"], (2, 1, 0, 3), '"cost"'),
        ("a b\n#tag b\n", [], (2, 1, 0, 1), "line 2 was skipped as a comment"),
        (
            "graph [ directed 1 node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 2 target 1 ] ]",
            [],
            (3, 1, 0, 1),
            "directed",
        ),
        ("3 1 110 2\n1 5 5 2\n1 5 5 1\n1 5 5\n", ["--format", "metis"], (3, 1, 0, 1), ""),
        ("4 1\n\n3\n2\n", ["--format", "metis"], (4, 1, 0, 1), ""),
    ],
)
def test_what_a_graph_means(text, args, expected, note):
    assert counts("-", *args, input=text) == expected
    assert note in run("info", "-", *args, input=text).stderr


def test_gml_nodes_go_by_unique_labels_or_else_by_ids():
    def nodes(first, second):
        listed = f'node [ id 1 label "{first}" ] node [ id 2 label "{second}" ]'
        text = f"graph [ {listed} edge [ source 1 target 2 ] ]"
        return solve(write("g.gml", text)).json["nodes"]

    assert nodes("R&amp;D", "Zo&#235;") == ["R&D", "Zoë"]
    assert nodes("same", "same") == ["1", "2"]


def test_isolated_nodes_are_communities_of_their_own():
    graph = nx.path_graph(4)
    graph.add_nodes_from([4, 5])
    nx.write_gml(graph, "g.gml")
    assert info("g.gml")["components"] == 3
    solve("g.gml").check(graph)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("g.edges", "# nothing\n", "no edges"),
        ("g.edges", "a b 0\n", "no edges"),
        ("g.edges", "a b 1\nb c NaN\n", 'line 2: the weight "NaN" is not a number'),
        ("g.edges", "a b 1\n\nb c -1\n", 'line 3: the weight "-1" is negative'),
        ("g.edges", "a b inf\n", "infinite"),
        ("g.edges", "a b 1e-999\n", "too small"),
        ("g.edges", "a b 1e308\nb c 1e308\n", "add up to more"),
        ("g.edges", "a b\nb c 2\n", "line 2: 3 fields, where line 1 has 2"),
        ("g.edges", "a b\nc\n", "line 2"),
        ("g.edges", 'a b\n"c d\n', "line 2"),
        ("g.edges", "a b 1\nb c \x1b[2J\n", r"\u{1b}[2J"),
        ("g.edges", b"a b\n\x00\x01\x02", "line 2: it holds binary data"),
        ("g.edges", "é a\n".encode() + "é b\n".encode("cp1252"), "line 2"),
        ("g.txt", "3 3\n2 3\n1 3\n1 2\n", "--format metis or --format edges"),
        ("g.graph", "3 2\n2\n1 3\n\n", "line 3: node 2 lists node 3, but node 3 does not list node 2"),
        ("g.graph", "2 1 1\n2 5\n1 6\n", "differently"),
        ("g.graph", "2 1\n0\n1\n", 'line 2: "0" is not a node from 1 to 2'),
        ("g.graph", "4000000000 1\n2\n1\n", "4000000000 nodes promised, 2 found"),
        ("g.graph", "2 5\n2\n1\n", "5 edges promised, 1 found"),
        ("g.graph", "2 1\n2\n1\n1\n", "line 4"),
        (
            "g.gml",
            "graph [\n node [ id 1 ]\n edge [ source 1 target 2 ]\n]",
            'line 3: an edge names the id "2"',
        ),
        ("g.gml", "graph [\n node [ id 1 ]\n node [ id 1 ]\n]", "line 3: two nodes"),
        ("g.gml", "graph [\n node [ id 1 ]", "ends inside a list"),
        pytest.param("g.gml", "graph [" + " a [" * 100_000, "nested more than", id="deep"),
    ],
)
def test_bad_input_is_refused_with_file_line_cause_and_remedy(name, text, message):
    error = refusal("info", write(name, text))
    assert error.startswith(f"error: {name}") and message in error and "; " in error


def test_files_of_other_programs():
    for row in expected_rows("formats"):
        expected = tuple(int(row[key]) for key in ("nodes", "edges", "self_loops"))
        path = data("formats") / row["file"]
        if "signed" in path.name or "Hamrle" in path.name:
            assert "negative" in refusal("info", path)
        else:
            assert counts(path)[:3] == expected, path
            assert info(path)["weights"] == row["weights"].startswith("yes"), path
        assert counts(path, "--unweighted")[:3] == expected, path


def test_cases_that_broke_other_tools():
    for row in expected_rows("cases"):
        path = data("cases") / row["file"]
        if row["outcome"] == "error":
            assert row["what it shows, or what the message conveys"] in refusal("solve", path)
        else:
            assert counts(path)[:3] == tuple(int(row[key]) for key in ("nodes", "edges", "self_loops"))
            assert solve(path).best == pytest.approx(
                float(row["best modularity (by enumeration)"]), abs=1e-6
            ), path
