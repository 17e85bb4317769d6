"""The nodes' attributes: from a table or the graph's own file, and out again in exports."""

import json
import math
import re
import shlex
import warnings
from pathlib import Path

import igraph
import networkx as nx
import pandas as pd
import pytest
from support import KARATE, ROOT, info, read_csv, refusal, run, solve, write, write_edges

TEXTS = ['</data> & "q"', " padded ", "=1+1", "007", "NA", "a,b;c"]
OURS = re.compile(r"community(_label)?|confidence|level_\d+")


@pytest.fixture
def path():
    return write("g.edges", "1 2\n2 3\n3 4\n")


def wide(*words):
    solve(*words)
    run("export", "out", "--to", "wide.csv", "--wide", "--raw-names")
    header, *rows = read_csv("wide.csv")
    return {
        name: [row[at] for row in rows] for at, name in enumerate(header) if at and not OURS.fullmatch(name)
    }


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("id,a\n4,w\n3,x\n2,y\n1,z\n", {"a": "z y x w"}),
        ("a\tperson\nx y\t1\nz\t2\n", {"a": "x y z  "}),
        ("1 x\n2 y\n3 z\n4 w\n", {"column_2": "x y z w"}),
        ("# id a\n1 x\n2 y\n", {"a": "x y  "}),
        ("Our staff\n\nid;a\n1;1,5\n2;NA\n3;2\n4;\n", {"a": "1.5  2 "}),
        ('"a" "b"\n"1" "NA" 5\n"2" NA 6\n"3" "x" NA\n"4" "y" NA\n', {"a": "NA  x y", "b": "5 6  "}),
        (",person,a\n0,4,w\n1,3,x\n2,2,y\n3,1,z\n", {"a": "z y x w"}),
        ("rank,id\n1,4\n2,3\n3,2\n4,1\n", {"rank": "4 3 2 1"}),
        ("id,a,a\n1.0,x,y\n2.0,NA,z\n", {"a": "x NA  ", "a_3": "y z  "}),
        ("colour,id\nred,1\n#ff0000,2\n", {"colour": "red #ff0000  "}),
    ],
)
def test_a_table_of_nodes_is_read_as_it_was_meant(path, text, expected):
    assert {
        name: " ".join(cells) for name, cells in wide(path, "--nodes", write("n.txt", text)).items()
    } == expected


@pytest.mark.parametrize("name", ["n.parquet", "n.xlsx", "n.csv.gz"])
def test_a_table_of_nodes_may_be_in_any_container(path, name):
    frame = pd.DataFrame({"id": [2, 1, 3, 4], "a": ["y", "x", None, "z"], "b": [1.5, 2.5, 3.5, None]})
    {"t": frame.to_parquet, "x": frame.to_excel, "z": frame.to_csv}[name[-1]](name, index=False)
    assert wide(path, "--nodes", name) == {"a": ["x", "y", "", "z"], "b": ["2.5", "1.5", "3.5", ""]}


def test_numbers_are_averaged_unless_they_are_codes(path):
    write("n.csv", "id,n,zip,phone,ok,code,who\n1,5,01234,+4412,TRUE,7.0,A\n2,-1e3,99999,+4413,false,7,B\n")
    assert info(path, "--nodes", "n.csv", "--categories", "code", "--names", "who")["attributes"] == [
        "n (averaged)",
        *(f"{name} (counted)" for name in ("zip", "phone", "ok", "code")),
        "who (name)",
    ]
    assert (
        json.loads(
            run("score", path, "attribute:code", "--nodes", "n.csv", "--categories", "code", "--json").stdout
        )["communities"]
        == 3
    )


def test_ids_that_either_side_lacks_are_counted(path):
    result = solve(path, "--nodes", write("n.csv", "id,a\n1,x\n8,x\n9,x\n,x\n"))
    assert result.json["warnings"] == [
        'n.csv: left out 2 rows whose id the graph lacks, such as "8"',
        "n.csv: left out 1 row without an id",
        'n.csv: no row for 3 nodes of the graph, such as "2"',
    ]


@pytest.mark.parametrize(
    ("text", "words", "cause"),
    [
        ("id,a\n1,x\n2,y\n1,x\n", "", 'n.csv, line 4: the id "1" is on line 2 too'),
        ("id,a\n1,x\n9,y\n9,x\n", "", 'line 4: the id "9" is on line 3 too'),
        ("id,a\n1,x\n2,y\n3,x,z\n", "", "line 4: 3 fields, where the first row has 2"),
        ("id,a\nq,x\nr,y\n", "", "names no node of the graph"),
        ("id\n1\n2\n", "", "no two columns"),
        ("", "", "no two columns"),
        ("id,a\n", "", "names no node"),
        ("id,a\n1,x\n", "--categories b", 'give --categories one of "a"'),
        ("id,a\n1,x\n", "--names b", 'give --names one of "a"'),
        ("id,a\n1,x\n", "--nodes-column b", 'one of "id", "a"'),
    ],
)
def test_a_bad_table_of_nodes_is_refused(path, text, words, cause):
    assert cause in refusal("info", path, "--nodes", write("n.csv", text), *words.split())


def test_two_columns_that_may_be_the_ids_are_left_to_the_user(path):
    write("n.csv", "a,b,c\nw,1,4\nx,2,3\ny,3,2\nz,4,1\n")
    assert "--nodes-column b or --nodes-column c" in refusal("info", path, "--nodes", "n.csv")
    assert wide(path, "--nodes", "n.csv", "--nodes-column", "c")["a"] == list("zyxw")


def described():
    graph = nx.relabel_nodes(nx.Graph(nx.karate_club_graph().edges), "k{}".format)
    for place, node in enumerate(graph):
        own = {"text": TEXTS[place % 6], "count": place - 3, "big": 2**40 + place, "real": place * 1e-7}
        own |= {"whole": float(place), "flag": place % 3 == 0, "far": math.inf if place == 5 else 1.5}
        graph.nodes[node].update(
            {name: value for at, (name, value) in enumerate(own.items()) if (place + at) % 5}
        )
    return graph


def typed(graph, left_out=()):
    def kept(own):
        return {n: (v, type(v)) for n, v in own.items() if not OURS.fullmatch(n) and n not in left_out}

    return {node: kept(own) for node, own in graph.nodes(data=True)}


@pytest.mark.parametrize("ending", ["graphml", "gexf", "gml"])
@pytest.mark.parametrize("source", ["graphml", "gexf", "gml", "json"])
def test_exports_keep_values_types_and_gaps(source, ending):
    graph = described()
    if source == "json":
        graph.nodes["k5"]["far"] = 1.5
        write("g.json", json.dumps(nx.node_link_data(graph)))
    else:
        getattr(nx, f"write_{source}")(graph, f"g.{source}")
        graph = nx.read_gml("g.gml") if source == "gml" else graph
    result = solve(f"g.{source}", "--generations", 1)
    assert not run("export", "out", "--to", f"x.{ending}").stderr
    if "gml" in (source, ending):
        nx.set_node_attributes(
            graph, {node: int(own) for node, own in nx.get_node_attributes(graph, "flag").items()}, "flag"
        )
    read = getattr(nx, f"read_{ending}")(f"x.{ending}")
    assert typed(read, {"label", "name"}) == typed(graph)
    header, *rows = read_csv("out/levels.csv")
    assert all([read.nodes[row[0]][name] for name in header[1:]] == list(map(int, row[1:])) for row in rows)
    assert all(read.nodes[row[0]]["confidence"] == float(row[2]) for row in read_csv("out/nodes.csv")[1:])
    assert len({own for _, own in read.nodes(data="community_label")}) == result.chosen["communities"]
    if ending != "gexf":
        with warnings.catch_warnings(action="ignore"):
            theirs = igraph.Graph.Read(f"x.{ending}")
        for vertex in theirs.vs:
            own = graph.nodes[vertex["name" if ending == "graphml" else "label"]]
            assert {name: vertex[name] for name in own} == own
            assert "real" in own or math.isnan(vertex["real"])


DRAWN = {
    "gexf": {
        "viz": {
            "position": {"x": -1.5, "y": 2.0, "z": 0.0},
            "size": 3.0,
            "color": {"r": 1, "g": 2, "b": 3, "a": 0.5},
        }
    },
    "gml": {
        "graphics": {"x": -1.5, "y": 2.0, "fill": "#ff0000", "line": {"w": 1}},
        "pos": [0.5, 0.25],
        "more": {"a": 1},
    },
    "graphml": {"x": -1.5, "y": 2.0, "size": 3.0},
}


@pytest.mark.parametrize("source", DRAWN)
def test_positions_come_back_in_every_format(source):
    graph = nx.path_graph("abcd")
    for node in "abc":
        graph.nodes[node].update(json.loads(json.dumps(DRAWN[source])))
    getattr(nx, f"write_{source}")(graph, f"g.{source}")
    solve(f"g.{source}")
    read = {}
    for ending in DRAWN:
        run("export", "out", "--to", f"x.{ending}")
        read[ending] = getattr(nx, f"read_{ending}")(f"x.{ending}")
    assert typed(read[source], {"label", "name"}) == typed(graph)
    gml = read["gml"].nodes["a"]
    for own in (
        read["gexf"].nodes["a"]["viz"]["position"],
        gml.get("graphics", gml),
        read["graphml"].nodes["a"],
    ):
        assert (own["x"], own["y"]) == (-1.5, 2.0)
    assert "viz" not in read["gexf"].nodes["d"]


def test_pajek_keeps_its_coordinates_and_gives_its_pairs():
    write("g.net", '*Vertices 2\n1 "a b" 0.1 0.2 box ic Red age 4\n2 c 0.3 0.4\n*Edges\n1 2\n')
    assert wide("g.net") == {
        "x": ["0.1", "0.3"],
        "y": ["0.2", "0.4"],
        "shape": ["box", ""],
        "ic": ["Red", ""],
        "age": ["4", ""],
    }
    run("export", "out", "--to", "x.net")
    assert nx.read_pajek("x.net").nodes["c"]["y"] == 0.4


def test_defaults_and_ids_are_kept_and_what_is_not_is_said():
    keys = '<key id="k" for="node" attr.name="n" attr.type="int"><default>7</default></key>'
    keys += '<key id="l" attr.name="label"/>'
    nodes = '<node id="u7"><data key="l">a</data></node>'
    nodes += '<node id="u9"><data key="l">b</data><data key="k">x</data></node>'
    edge = '<edge source="u7" target="u9"><data key="colour">red</data></edge>'
    write("g.graphml", f"<graphml>{keys}<graph>{nodes}{edge}</graph></graphml>")
    assert wide("g.graphml") == {"n": ["7", "x"], "input_id": ["u7", "u9"]}
    assert 'without "colour"' in run("export", "out", "--to", "x.gml").stderr


@pytest.mark.parametrize("ending", ["csv", "graphml", "gexf", "gml"])
def test_a_name_that_is_taken_gives_way_with_a_note(path, ending):
    names = [
        "community",
        "input_community",
        "level_9",
        "confidence",
        "node",
        "name",
        "label",
        "a b",
        "a_b",
        "<é>",
    ]
    write("n.csv", ",".join(["id", *names]) + "\n" + ",".join(["1", *(f"v{place}" for place in range(10))]))
    result = solve(path, "--nodes", "n.csv", "--nodes-column", "id")
    note = run("export", "out", "--to", f"x.{ending}", "--wide").stderr
    assert '"community" as "input_input_community", "level_9" as "input_level_9"' in note
    if ending == "csv":
        first = dict(zip(*read_csv("x.csv")[:2], strict=True))
    else:
        first = getattr(nx, f"read_{ending}")(f"x.{ending}").nodes["1"]
    assert {f"v{place}" for place in range(10)} <= set(first.values())
    assert int(first["community"]) == result.labels(result.chosen)["1"]


def test_values_stay_text_in_spreadsheets_and_the_terminal():
    values = ["=cmd()\x1b[2J", "@x"]
    clubs = nx.get_node_attributes(nx.karate_club_graph(), "club")
    write(
        "n.csv",
        "id,+club\n" + "".join(f"{node},{values[club == 'Officer']}\n" for node, club in clubs.items()),
    )
    result = solve(KARATE, "--nodes", "n.csv")
    assert "+club: =cmd()" in result.stdout and "\x1b" not in result.stdout
    Path("n.csv").unlink()
    assert "apostrophe" in run("export", "out", "--to", "x.csv", "--wide").stderr
    for name in ("out/summary.csv", "x.csv"):
        cells = {cell for row in read_csv(name) for cell in row}
        assert {"'+club", "'@x"} <= cells and not any(cell.startswith(("=", "+", "@")) for cell in cells)
    run("export", "out", "--to", "x.csv", "--wide")
    write("out/attributes.json", "[{}]")
    assert "attributes.json: it is damaged" in refusal("export", "out", "--to", "x.csv", "--wide")
    Path("out/attributes.json").unlink()
    assert "attributes.json is gone" in run("export", "out", "--to", "x.csv", "--wide").stderr
    assert "drop --wide" in refusal("export", "out", "--to", "x.clu", "--wide", status=2)


@pytest.mark.parametrize("page", ["guide", "zones"])
def test_a_guides_commands_print_what_it_says(page):
    Path("examples").symlink_to(ROOT / "examples")
    printed, shown = "", 0
    for language, block in re.findall(
        r"```(\w+)\n(.*?)```", (ROOT / f"docs/{page}.md").read_text(), re.DOTALL
    ):
        if language == "sh":
            printed = (
                "".join(run(*shlex.split(line, comments=True)[1:]).stdout for line in block.splitlines())
                or printed
            )
        elif language == "text":
            assert block in printed
        elif language == "csv":
            assert any(
                block in file.read_text() for file in [*Path("examples").glob("*.csv"), *Path().glob("*.csv")]
            )
        shown += 1
    assert shown > 3


@pytest.mark.parametrize(
    ("top", "minus", "role"),
    [
        ("A report,,\n,,\nid,x,y\n", "-", "averaged"),
        ("id,x,y\n,km,km\n", "-", "averaged"),
        ("id,x,y\n", "\u2212", "averaged"),
        ("id,x,y\n", "about ", "counted"),
    ],
)
def test_a_spreadsheets_habits_leave_numbers_numbers_or_a_note(top, minus, role):
    rows = "".join(f"{node},{minus * (node == 3)}{node}.5,1\n" for node in range(20))
    done = run("info", write_edges("g.edges", nx.path_graph(20)), "--nodes", write("n.csv", top + rows))
    assert f"x ({role}), y (averaged)" in done.stdout
    assert ('"about 3.5" is no number' in done.stderr) == (role == "counted")
