"""Nested levels and listed resolutions, checked with networkx."""

import json
import shutil
from itertools import pairwise
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support import KARATE, MISERABLES, MPIS, ROOT, clustered, refusal, run, solve, write, write_edges

KINDS = [
    ("mail.csv", "--directed"),
    ("southern-women.csv", "--bipartite"),
    ("villages.csv", "--signed"),
    ("office.csv", "--layers", "layer"),
    ("les-miserables.edges", "--quality", "cpm"),
]


def two_levels():
    """Sixteen groups of 16 in four of 64."""
    chances = [[0.7 if a == b else 0.1 if a // 4 == b // 4 else 0.01 for a in range(16)] for b in range(16)]
    return nx.stochastic_block_model([16] * 16, chances, seed=1)


@pytest.mark.parametrize("args", [[], ["--resolution", 1], ["--algorithm", "louvain"], ["--overlap"]])
def test_levels_nest_and_one_is_the_chosen_solution(args):
    graph = clustered()
    result = solve(write_edges("g.edges", graph), *args)
    assert 2 <= len(result.check_levels(graph)) <= 5
    assert "levels.csv" in result.json["files"] and "Nested levels" in result.stdout


def test_both_planted_levels_are_found():
    graph = two_levels()
    levels = solve(write_edges("g.edges", graph)).check_levels(graph)
    for size in (64, 16):
        planted = {frozenset(map(str, range(first, first + size))) for first in range(0, 256, size)}
        assert planted in [set(map(frozenset, level)) for level in levels]


def test_each_level_is_near_the_front_at_its_resolution():
    result = solve(write_edges("g.edges", clustered()))
    for level in result.json["levels"]:
        qualities = [own["intra"] - level["resolution"] * own["inter"] for own in (level, *result.solutions)]
        assert qualities[0] > max(qualities) - 0.03


@pytest.mark.parametrize(
    ("args", "count"),
    [
        (["--effort", "quick"], 1),
        (["--levels", 1], 1),
        (["--levels", 3], 3),
        (["--levels", 9], 9),
        (["--levels", 4, "--effort", "quick", "--resolution", 1], 4),
    ],
)
def test_the_number_of_levels(args, count):
    graph = clustered()
    assert len(solve(write_edges("g.edges", graph), *args).check_levels(graph)) == count


def test_too_many_levels_earn_a_note():
    assert "of the 30 that --levels asks for" in solve(KARATE, "--levels", 30).stderr


@pytest.mark.parametrize(
    "graph", [clustered(), nx.star_graph(300), nx.complete_graph(40), nx.path_graph(500)]
)
@pytest.mark.parametrize("args", [[], ["--effort", "quick", "--resolution", 1]])
def test_splitting_reaches_the_size(graph, args):
    result = solve(write_edges("g.edges", graph), "--split-until", 6, *args)
    levels = result.check_levels(graph)
    assert len(levels[-1][0]) <= 6 < len(levels[-2][0]) and len(levels) < 12


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind[1])
def test_levels_of_other_kinds(kind):
    file, *flags = ROOT / "examples" / kind[0], *kind[1:]
    result = solve(file, *flags, "--split-until", 3)
    table = pd.read_csv("out/levels.csv", dtype=str, keep_default_na=False)
    assert table.iloc[:, -1].value_counts().max() <= 3
    for coarse, fine in pairwise(table.columns[1:]):
        assert table.groupby(fine)[coarse].nunique().max() == 1
    for level in result.json["levels"]:
        run("export", "out", "--level", level["level"], "--to", "level.csv")
        scored = json.loads(run("score", file, "level.csv", *flags, "--json").stdout)
        assert [scored["intra"], scored["inter"]] == pytest.approx([level["intra"], level["inter"]])


def test_fixed_groups_hold_at_every_level():
    graph = nx.karate_club_graph()
    solve(KARATE, "--fixed", write("fixed.csv", "node,group\n1,a\n30,a\n2,b\n"), "--split-until", 3)
    table = pd.read_csv("out/levels.csv", index_col="node")
    assert len(table) == len(graph) and table.shape[1] > 1
    assert (table.loc[1] == table.loc[30]).all() and (table.loc[1] != table.loc[2]).all()


ASKED = ["--split-until", 20, "--min-size", 3, "--max-size", 900]


def test_levels_are_the_same_on_any_threads_and_after_a_checkpoint():
    path = write_edges("g.edges", clustered(5000))
    runs = [
        ["--islands", 1, "--checkpoint", "saved"],
        ["--islands", 3],
        ["--checkpoint", "saved", "--resume"],
    ]
    tables = {
        (solve(path, *ASKED, "--generations", 3, *args).folder / "levels.csv").read_bytes() for args in runs
    }
    assert len(tables) == 1
    assert "--max-size 900" in refusal("solve", path, "--checkpoint", "saved", "--resume", "--out", "other")


@pytest.mark.parametrize("mpi", MPIS)
def test_levels_and_updates_are_the_same_on_ranks(mpi):
    graph = clustered(5000)
    solve(write_edges("g.edges", graph), *ASKED, "--generations", 2, out="old")
    graph.add_edges_from((node, node + 7) for node in range(0, 5000, 200))
    for args in ([], ["--steady", "--start", "old"]):
        words = write_edges("g.edges", graph), *ASKED, "--generations", 2, *args
        folders = solve(*words).folder, solve(*words, out="ranks", mpi=mpi, ranks=3).folder
        assert len({(own / "levels.csv").read_bytes() for own in folders}) == 1


def test_export_of_a_level():
    result = solve(MISERABLES)
    table = pd.read_csv("out/levels.csv", index_col="node")
    for level in result.json["levels"]:
        done = run("export", "out", "--level", level["level"], "--to", "g.graphml")
        assert f"level {level['level']}: {level['communities']} communities" in done.stdout
        assert dict(nx.read_graphml("g.graphml").nodes(data="community")) == dict(
            table[f"level_{level['level']}"]
        )
    assert f"from 1 to {table.shape[1]}" in refusal("export", "out", "--level", 9, "--to", "g.csv", status=2)
    assert "only one" in refusal("export", "out", "--level", 1, "--solution", 1, "--to", "g.csv", status=2)


def test_a_folder_without_sound_levels_still_opens():
    shutil.copytree(ROOT / "tests/fixtures/result-1", "old")
    solve(MISERABLES)
    table = pd.read_csv("out/levels.csv")
    table.assign(level_1=np.roll(table.level_1, 1)).to_csv("out/levels.csv", index=False)
    for folder in ("old", "out"):
        run("export", folder, "--to", "g.csv")
        assert "has no levels" in refusal("export", folder, "--level", 1, "--to", "g.csv", status=2)


def test_a_file_of_the_users_own_is_not_replaced():
    Path("out").mkdir()
    write("out/levels.csv", "mine")
    assert "levels.csv" not in solve(KARATE).json["files"] and Path("out/levels.csv").read_text() == "mine"


def test_even_a_quick_search_reaches_each_listed_resolution():
    result = solve(write_edges("g.edges", clustered()), "--resolutions", "0.2,1,5,25", "--effort", "quick")
    assert result.json["at_resolutions"] == [0, 1, 2, 3]


def test_listed_resolutions_are_the_rungs():
    graph, listed = clustered(), [4, 0.3, 1]
    result = solve(write_edges("g.edges", graph), "--resolutions", ",".join(map(str, listed)))
    assert result.run["options"]["population"] == 3 and "best at 0.3" in result.stdout
    for resolution, id in zip(listed, result.json["at_resolutions"], strict=True):
        qualities = [own["intra"] - resolution * own["inter"] for own in result.solutions]
        louvain = nx.community.louvain_communities(graph, resolution=resolution, seed=0)
        assert (
            qualities[id] == max(qualities) > nx.community.modularity(graph, louvain, resolution=resolution)
        )
    assert {level["resolution"] for level in result.json["levels"]} <= set(listed)
    for args in (["--islands", 1, "--checkpoint", "c"], ["--islands", 3], ["--checkpoint", "c", "--resume"]):
        assert solve("g.edges", "--resolutions", "4,0.3,1", *args).partitions == result.partitions
    assert len(solve(KARATE, "--resolutions", 2).json["at_resolutions"]) == 1


@pytest.mark.parametrize(
    ("args", "words"),
    [
        (["--resolutions", "1,2", "--resolution", 3], "cannot use --resolution;"),
        (["--resolutions", "1,2", "--population", 8], "cannot use --population"),
        (["--resolutions", "0,2"], "from 1e-9"),
        (["--resolutions", "1,2", "--algorithm", "louvain"], "--algorithm multilevel"),
        (["--time", "time", "--split-until", 5], "--split-until does not go with --time"),
        (["--time", "time", "--coupling", "0:2", "--levels", 3], "one number"),
    ],
)
def test_refusals(args, words):
    assert words in refusal("solve", write("g.csv", "source,target,time\na,b,1\nb,c,2\n"), *args, status=2)
