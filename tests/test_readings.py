"""Files that other programs wrote are read as they were meant, or refused with the cause."""

import json
import random
import re
import shutil
from pathlib import Path

import networkx as nx
import pytest
from support import ROOT, data, expected_rows, info, outcome, read_csv, refusal, run, slow, solve, write
from writers import is_same, written


def test_files_that_were_misread():
    folder = data("cases/reading")
    for row in expected_rows("cases/reading"):
        path, (role, *flags) = folder / row["file"], row["role"].split()
        if role == "graph":
            facts, messages = outcome("info", path, *flags)
        else:
            facts, messages = outcome(
                "score", folder / "graph.edges", folder / "good.groups", "--truth", path
            )
        if facts is None:
            meant = row["what it is, and what the message must convey"].split("refusal")[-1]
            assert row["outcome"] == "either", messages
            assert all(word in messages for word in re.findall(r"--\w+|\b[A-Z]{2,}\b|overlap", meant)), (
                messages
            )
            continue
        assert role == "graph" or ("ami" in facts) == bool(row["ami"]), path
        for key in ("nodes", "edges", "total_weight", "ami"):
            assert not row[key] or facts[key] == pytest.approx(float(row[key])), (path, key)
    assert "basalt" in solve(folder / "yed-empty-first-label.graphml").json["nodes"]
    assert "bream" in solve(folder / "yed-groups.graphml").json["nodes"]


@slow
def test_no_file_of_other_programs_is_misread_and_few_need_a_flag():
    files, refused = [written(seed, ".") for seed in range(400)], 0
    for file in files:
        facts, messages = outcome("info", file.path)
        if facts is None:
            refused += 1
            offers = re.findall(
                r"--(?:columns|format|header|decimal|separator) [\w,]*\w|--unweighted", messages
            )
            settled = [outcome("info", file.path, *offer.split())[0] for offer in offers]
            assert settled and any(settled), (file.path, file.how, messages)
        else:
            assert is_same(facts, file.graph), (file.path, file.how, messages)
    assert refused <= len(files) // 10


def lines(rows, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def contacts(graph, rng, first):
    """As SocioPatterns lists them: a time, two people and their classes."""
    met = [*graph.edges, *rng.choices(list(graph.edges), k=3 * len(graph))]
    rng.shuffle(met)
    return lines((first + 20 * (at // 3), a, b, f"{a % 3}A", f"{b % 3}A") for at, (a, b) in enumerate(met))


LAYOUTS = {
    "contacts by the clock": lambda graph, rng: contacts(graph, rng, 1_385_982_020),
    "contacts from the start": lambda graph, rng: contacts(graph, rng, 140),
    "times in any steps": lambda graph, rng: lines(
        (time, *edge)
        for time, edge in zip(
            sorted(rng.choices(range(50_000), k=graph.size())),
            rng.sample(list(graph.edges), graph.size()),
            strict=True,
        )
    ),
    "layers": lambda graph, rng: lines(sorted((rng.randint(1, 4), a, b, 1) for a, b in graph.edges)),
    "neighbours": lambda graph, rng: lines((node, *graph[node]) for node in graph),
    "later neighbours": lambda graph, rng: "\n".join(nx.generate_adjlist(graph)),
    "padded neighbours": lambda graph, rng: lines(
        ([node, *graph[node], *[""] * 300][: 1 + max(dict(graph.degree).values())] for node in graph), ","
    ),
    "sif": lambda graph, rng: lines((a, rng.choice(["pp", "pd"]), b) for a, b in graph.edges),
    "sif with lists": lambda graph, rng: lines(((node, "pp", *graph[node]) for node in graph), "\t"),
    "numbered rows": lambda graph, rng: lines((at, *edge) for at, edge in enumerate(graph.edges, 1)),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("nodes", [20, 200, 3000])
@pytest.mark.parametrize("first", [1, 1400])
def test_the_columns_of_nodes_are_found_or_the_flag_is_named(layout, nodes, first):
    graph = nx.convert_node_labels_to_integers(nx.powerlaw_cluster_graph(nodes, 3, 0.5, nodes), first)
    path = write("g.txt", LAYOUTS[layout](graph, random.Random(nodes)))
    facts, messages = outcome("info", path)
    offers = re.findall(r"--(?:columns|format) [\w,]*\w", messages)
    found = [facts] if facts else [outcome("info", path, *offer.split())[0] for offer in offers]
    assert any(one and is_same(one, graph) for one in found), messages


SHAPES = {
    "tree": lambda nodes: nx.random_labeled_tree(nodes, seed=1),
    "hubs": lambda nodes: nx.barabasi_albert_graph(nodes, 1, 1),
    "path": nx.path_graph,
    "ring": nx.cycle_graph,
    "star": nx.star_graph,
    "sparse": lambda nodes: nx.gnm_random_graph(nodes, 2 * nodes, 1),
    "two-mode": lambda nodes: nx.bipartite.gnmk_random_graph(nodes, nodes, 3 * nodes, 1),
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("nodes", [12, 300, 20_000])
def test_a_plain_edge_list_needs_no_flag_whatever_its_columns_resemble(shape, nodes):
    graph, rng = SHAPES[shape](nodes), random.Random(nodes)
    graph.remove_nodes_from(list(nx.isolates(graph)))
    for heaviest in (3, 100):
        nx.set_edge_attributes(graph, {edge: rng.randint(1, heaviest) for edge in graph.edges}, "weight")
        edges = list(graph.edges(data="weight"))
        timed = [(*edge, 1_500_000_000 + at) for at, edge in enumerate(edges)]
        for rows in (edges, timed, rng.sample(edges, len(edges)), sorted((b, a, w) for a, b, w in edges)):
            facts, messages = outcome("info", write("g.txt", lines(rows)))
            assert facts and is_same(facts, graph), (rows[:3], messages)


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        ("a b\nb c\n", [1, 2, None, [], 0]),
        ("Notes\n,to,from,kind,weight\n0,a,b,x,2\n1,b,c,y,3\n", ["from", "to", "weight", [1, "kind"], 1]),
        ("from,to,weight\n1,2,1,\n2,3,4,\n3,4,2,\n", ["from", "to", "weight", [], 0]),
        ("1 2\n2 3\n3 NA\n4 1\n", [1, 2, None, [], 1]),
    ],
)
def test_info_says_what_was_read_and_what_was_ignored(text, reading):
    keys = ["source", "target", "weight", "ignored", "skipped_rows"]
    assert info("-", input=text)["reading"] == dict(zip(keys, reading, strict=True))


@pytest.mark.parametrize(
    ("text", "nodes", "note"),
    [
        ('"from","to"\n"a","b"\n"b","c"\n"d",NA\n', "a b c d", "missing value"),
        ('"from","to"\n"a","b"\n"b","c"\n"d","NA"\n', "NA a b c d", ""),
        ("from,to\nZA,NA\nBW,ZA\nAO,BW\n", "AO BW NA ZA", ""),
        ("from,to\na,b\n" + "".join(f"{c},NA\n" for c in "cdefghij"), "NA a b c d e f g h i j", '"NA"'),
        ("from,to\n1,2.0\n2,3.0\n3,1.0\n", "1 2 3", "two spellings"),
        ("from;to\n1;2,0\n2;3,0\n3;1,0\n", "1 2 3", "two spellings"),
        ("from,to\n1,1e+05\n100000,2\n", "1 100000 2", "1e+05 was taken as 100000"),
        ("from,to\n1,1.0\n1.0,1.1\n", "1 1.0 1.1", ""),
    ],
)
def test_missing_values_and_spellings_are_told_from_names(text, nodes, note):
    result = solve("-", input=text)
    assert sorted(result.json["nodes"]) == nodes.split() and note in result.stderr


@pytest.mark.parametrize("layout", ["plain", "numbered", "remarks", "names last", "units"])
def test_a_two_mode_table(layout):
    graph = nx.bipartite.gnmk_random_graph(9, 6, 22, seed=1)
    if layout != "numbered":
        graph = nx.relabel_nodes(graph, dict(enumerate([*"klmnopqrs", *(f"site_{c}" for c in "ABCDEF")])))
    names = list(graph)
    rows = [["name", *names[9:]], *([a, *(int(b in graph[a]) for b in names[9:])] for a in names[:9])]
    rows = {
        "remarks": [[*row, "checked"] for row in rows],
        "names last": [row[::-1] for row in rows],
        "units": [rows[0], ["", *"------"], *rows[1:]],
    }.get(layout, rows)
    assert is_same(info(write("g.csv", lines(rows, ","))), graph)


@pytest.mark.parametrize(
    "write_graph", [nx.write_weighted_edgelist, nx.write_graphml, nx.write_gml, nx.write_pajek]
)
def test_a_zero_is_no_edge_even_without_weights(write_graph):
    write_graph(
        nx.Graph([("a", "b", {"weight": 2}), ("b", "c", {"weight": 0}), ("c", "d", {"weight": -1})]), "g"
    )
    facts = info("g", "--unweighted")
    assert (facts["edges"], facts["total_weight"]) == (2, 2)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("DOT", "/* a remark */\nstrict digraph G\n{\n a -> b;\n b -> c;\n}\n"),
        ("GDF", "nodedef>name VARCHAR\na\nb\nedgedef>node1 VARCHAR,node2 VARCHAR\na,b\n"),
        ("DL", "DL n=3\nformat = edgelist1\ndata:\n1 2\n2 3\n"),
        ("TGF", "1 Ann\n2 Bo\n3 Cy\n#\n1 2\n2 3\n"),
        ("LEDA", "\n".join(["LEDA.GRAPH", "string", "int", "-2", "2", "|{a}|", "|{b}|", "1", "1 2 0 |{4}|"])),
        ("LGL", "# a\nb 1\nc 2\n# b\nc 3\n"),
        ("DIMACS", "c a remark\np edge 3 2\ne 1 2\ne 2 3\n"),
        ("multiline", "\n".join(nx.generate_multiline_adjlist(nx.path_graph(4)))),
    ],
)
def test_a_format_that_is_not_read_is_named(name, text):
    assert name in refusal("info", write("g.txt", text))


def test_the_stored_result_of_a_misread_file_opens_and_says_so():
    shutil.copytree(ROOT / "tests/fixtures/misread-1", ".", dirs_exist_ok=True)
    run("export", "result", "--to", "x.csv")
    assert read_csv("x.csv") == read_csv("result/communities.csv")
    error = refusal("export", "result", "--to", "x.gml")
    assert "now read differently" in error and "solved it with 5 nodes" in error and "missing value" in error
    assert json.loads(Path("result/result.json").read_text())["format_version"] == 1
