"""The files that --overlap adds to a result folder."""

import json
import shutil
from decimal import Decimal
from itertools import combinations
from pathlib import Path

import networkx as nx
import pytest
from support import ROOT, clustered, read_csv, refusal, run, solve, write, write_edges

FIXTURE = ROOT / "tests/fixtures/overlap-1"


def cliques(shared="hinge"):
    """Three cliques of 8 in a row. The first two have one member in common."""
    groups = [[f"{letter}{index}" for index in range(8)] for letter in "abc"]
    groups[0][7] = groups[1][7] = shared
    graph = nx.Graph([*(pair for group in groups for pair in combinations(group, 2)), ("b0", "c0")])
    return write("g.json", json.dumps(nx.node_link_data(graph)))


def tangled(nodes):
    """Has doubtful cases of every sort, and apart from them a ring of cliques that plainly overlap."""
    graph = clustered(nodes)
    for first in range(0, 42, 7):
        graph.add_edges_from(combinations([f"r{(first + index) % 42}" for index in range(8)], 2))
    return graph


def covers(folder):
    """By solution and node, its communities with their strengths, as the manual says to read them."""

    def memberships(main, cell):
        further = [entry.split(":") for entry in cell.split()]
        return [[main, str(Decimal(1 - sum(Decimal(own) for _, own in further)).normalize())], *further]

    mains, cells = (read_csv(folder / name)[1:] for name in ("partitions.csv", "overlaps.csv"))
    return [
        {row[0]: memberships(row[column], more[column]) for row, more in zip(mains, cells, strict=True)}
        for column in range(1, len(mains[0]))
    ]


def rows_of(cover):
    return [["node", "community", "strength"], *([name, *one] for name, own in cover.items() for one in own)]


def test_every_node_has_its_memberships_with_the_main_one_first():
    result = solve(cliques("=a,b"), "--overlap")
    header, *rows = read_csv("out/memberships.csv")
    assert header == ["node", "community", "strength"]
    assert sorted(strength for name, _, strength in rows if name == "'=a,b") == ["0.5", "0.5"]
    first = {name: community for name, community, _ in reversed(rows)}
    assert first == dict(read_csv("out/communities.csv")[1:])
    assert sorted(result.json["files"]) == sorted(path.name for path in result.folder.iterdir())


def test_the_two_files_and_the_record_agree():
    result = solve(write_edges("g.edges", tangled(300)), "--overlap", "--generations", 2)
    stored = covers(result.folder)
    assert rows_of(stored[result.chosen["id"]]) == read_csv("out/memberships.csv")
    shared = [sum(len(own) > 1 for own in cover.values()) for cover in stored]
    assert shared == [solution["shared_nodes"] for solution in result.solutions] and any(shared)


@pytest.mark.parametrize("name", ["memberships.csv", "overlaps.csv"])
def test_force_replaces_and_removes_only_our_own(name):
    graph, path = cliques(), Path("out", name)
    solve(graph, "--overlap")
    write(path, "edited")
    assert "warning" not in solve(graph, "--overlap").stderr and path.read_text().startswith("node,")
    assert name not in solve(graph).json["files"] and not path.exists()
    write(path, "mine")
    for flags in (["--overlap"], [], ["--overlap"]):
        result = solve(graph, *flags)
        assert (f"{path} is not from an earlier result" in result.stderr) == bool(flags)
        assert path.read_text() == "mine" and name not in result.json["files"]
        run("export", "out", "--to", "x.csv")


def damage(cell):
    """Puts it in line 3, for the chosen solution."""
    shutil.copytree(FIXTURE, "out")
    column = 1 + json.loads(Path("out/result.json").read_text())["chosen"]
    rows = read_csv("out/overlaps.csv")
    main = int(read_csv("out/partitions.csv")[2][column])
    rows[2][column] = cell.format(main=main, a=(main + 1) % 3, b=(main + 2) % 3)
    write("out/overlaps.csv", "".join(",".join(row) + "\n" for row in rows))
    return refusal("export", "out", "--to", "x.csv")


CELLS = ["x", "{a}", "{a}:", "{a}:0", "{a}:-0.1", "{a}:nan", "{a}:inf", "{a}:0.6", "{a}:0.12345", "3:0.1"]
CELLS += ["-1:0.1", "{main}:0.1", "{a}:0.1 {a}:0.1", "{a}:0.1 {b}:0.2", "{a}:0.4 {b}:0.4", "{a}:0.9 {b}:0.9"]


@pytest.mark.parametrize("cell", [*CELLS, "a,b"])
def test_a_damaged_cell_is_refused_with_its_line(cell):
    message = damage(cell)
    assert "overlaps.csv" in message and "line 3" in message and "solve again" in message


def test_a_file_that_lacks_or_adds_memberships_is_refused():
    assert "shared nodes, and result.json says" in damage("{a}:0.1")
    write("out/overlaps.csv", "".join((FIXTURE / "overlaps.csv").read_text().splitlines(True)[:9]))
    assert "8 rows for" in refusal("export", "out", "--to", "x.csv")
    Path("out/overlaps.csv").unlink()
    assert "overlaps.csv" in refusal("export", "out", "--to", "x.csv")


def test_labels_are_one_for_each_community():
    shutil.copytree(FIXTURE, "out")
    write("out/result.json", json.dumps(json.loads(Path("out/result.json").read_text()) | {"labels": ["a"]}))
    assert "labels are not one for each" in refusal("export", "out", "--to", "x.csv")


def test_a_stored_result_with_overlap_opens_whole():
    for number, cover in enumerate(covers(FIXTURE)):
        run("export", FIXTURE, "--solution", number, "--to", "x.csv")
        assert read_csv("x.csv") == rows_of(cover)
    run("export", FIXTURE, "--to", "x.csv")
    assert Path("x.csv").read_bytes() == (FIXTURE / "memberships.csv").read_bytes()
    run("export", FIXTURE, "--to", "x.gml", "--graph", cliques())
    labels = dict(nx.read_gml("x.gml").nodes(data="community_label"))
    assert labels == {row[0]: row[-1] for row in read_csv(FIXTURE / "nodes.csv")[1:]}
    assert (labels["a1"], labels["c1"]) == ("west", "east")
