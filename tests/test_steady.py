"""Updates that keep what did not change, and the table of what did."""

import random
import shutil
from collections import defaultdict
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from support import KARATE, MISERABLES, ROOT, clustered, read_csv, refusal, run, solve, write, write_edges

STEADY = ["--steady", "--start", "old"]


def labelled(result):
    """By level, the members of each label."""
    rows, levels = read_csv(result.folder / "levels.csv")[1:], []
    for entry in result.json["levels"]:
        levels.append(defaultdict(set))
        for row in rows:
            own = row[entry["level"]]
            levels[-1][entry["labels"][int(own)] if "labels" in entry else own].add(row[0])
    return [dict(level) for level in levels]


def check_changes(before, after):
    expected = []
    for level, (old, new) in enumerate(zip(before, after, strict=True), 1):
        for label in old | new:
            was, now = old.get(label, set()), new.get(label, set())
            change = "new" if not was else "gone" if not now else "same" if was == now else "changed"
            expected.append([str(level), label, change, str(len(now - was)), str(len(was - now))])
    header, *rows = read_csv("out/changes.csv")
    assert header == ["level", "label", "change", "joined", "left"] and sorted(rows) == sorted(expected)


@pytest.mark.parametrize(
    "args",
    [
        [MISERABLES],
        [MISERABLES, "--effort", "quick", "--resolution", 1],
        [MISERABLES, "--min-size", 2, "--max-size", 20],
        [ROOT / "examples/mail.csv", "--directed"],
        [ROOT / "examples/villages.csv", "--signed"],
        [ROOT / "examples/office.csv", "--layers", "layer"],
    ],
)
def test_an_unchanged_graph_gives_the_same_levels(args):
    old = solve(*args, "--split-until", 5, out="old")
    new = solve(*args, "--split-until", 5, "--seed", 9, *STEADY)
    assert Path("old/levels.csv").read_bytes() == Path("out/levels.csv").read_bytes()
    assert labelled(old) == labelled(new) and set(pd.read_csv("out/changes.csv").change) == {"same"}


def test_a_time_limit_costs_no_level():
    solve(write_edges("g.edges", clustered(20_000)), "--split-until", 5, "--effort", "quick", out="old")
    solve("g.edges", "--split-until", 5, "--time-limit", 0, *STEADY)
    assert Path("old/levels.csv").read_bytes() == Path("out/levels.csv").read_bytes()


def test_only_touched_communities_change_step_after_step():
    graph, draw = clustered(), random.Random(0)
    result = solve(write_edges("g.edges", graph), "--split-until", 12)
    for step in range(3):
        shutil.rmtree("old", ignore_errors=True)
        shutil.copytree("out", "old")
        before, ties = labelled(result), {node: set(graph[node]) for node in graph}
        graph.remove_edges_from(draw.sample(list(graph.edges), 15))
        graph.add_edges_from(draw.sample(list(graph), 2) for _ in range(15))
        graph.remove_nodes_from([700 + step, *nx.isolates(graph)])
        graph.remove_nodes_from(list(nx.isolates(graph)))
        nx.add_cycle(graph, [100 + step, *range(5000 + 20 * step, 5015 + 20 * step)])
        touched = {str(node) for node in ties if node not in graph or set(graph[node]) != ties[node]}

        result = solve(write_edges("g.edges", graph), "--split-until", 12, *STEADY)
        assert len(result.check_levels(graph)[-1][0]) <= 12
        check_changes(before, after := labelled(result))
        for old, new in zip(before, after, strict=True):
            assert all(new.get(label) == members for label, members in old.items() if not members & touched)
    fresh = solve("g.edges", "--resolution", result.json["levels"][0]["resolution"], out="fresh").chosen
    top = result.json["levels"][0]
    assert top["intra"] - fresh["intra"] - top["resolution"] * (top["inter"] - fresh["inter"]) > -0.03


@pytest.mark.parametrize(
    ("flags", "change"),
    [
        ([], "a,b,3,x"),
        (["--directed"], "b,a,1,x"),
        (["--layers", "kind"], "a,b,1,y"),
        (["--signed"], "a,b,-1,x"),
    ],
)
def test_a_weight_a_direction_a_layer_and_a_sign_are_changes(flags, change):
    rest = "source,target,weight,kind\nb,c,1,x\nc,d,1,y\nd,e,1,x\n"
    solve(write("g.csv", rest + "a,b,1,x\n"), *flags, out="old")
    assert "2 of 5 nodes" in solve(write("g.csv", f"{rest}{change}\n"), *flags, *STEADY).stderr


def test_any_start_gives_changes_and_exports_carry_the_labels():
    before = labelled(solve(MISERABLES, out="old"))
    after = labelled(solve(MISERABLES, "--start", "old"))
    check_changes(before, after)
    run("export", "out", "--level", len(after), "--to", "g.graphml")
    assert nx.utils.groups(dict(nx.read_graphml("g.graphml").nodes(data="community_label"))) == after[-1]

    start = write(
        "start.csv", "node,group\nnobody,=gone\n" + "".join(f"{node},all\n" for node in range(1, 34))
    )
    solve(KARATE, "--start", start, "--levels", 1)
    assert ["1", "'=gone", "gone", "0", "1"] in read_csv("out/changes.csv")


def test_refusals():
    solve(KARATE, out="old")
    for args, words in [
        (["--steady"], "name its folder with --start"),
        (["--steady", "--start", "old/nodes.csv"], "no result folder"),
        (["--steady", "--start", ROOT / "tests/fixtures/result-1"], "solve once with --start alone"),
        ([*STEADY, "--directed"], "another kind"),
        ([*STEADY, "--max-size", 9], "another --min-size, --max-size"),
        ([*STEADY, "--communities", 3], "cannot use --communities"),
        ([*STEADY, "--levels", 20], "drop --levels"),
    ]:
        assert words in refusal("solve", KARATE, *args, status=2)
