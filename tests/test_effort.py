"""--effort, and what changes with the size of the graph: scouts, cores, and stopping in mid-child."""

import signal
import subprocess
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pytest
from support import (
    KARATE,
    MPIS,
    clustered,
    command,
    read_csv,
    refusal,
    slow,
    solve,
    wait_until,
    write_edges,
)

SAVE = ["--checkpoint", "state", "--resume"]
NODES = 45_000


def write_pairs(path, pairs):
    pairs = np.unique(np.sort(pairs[pairs[:, 0] != pairs[:, 1]]), axis=0)
    assert len(pairs) > 400_000
    np.savetxt(path, pairs, "%d")
    return path


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    """Groups of 50, with a fifth of the edges at random."""
    generator = np.random.default_rng(0)
    own = np.arange(NODES).repeat(12)
    inside = own // 50 * 50 + generator.integers(50, size=len(own))
    other = np.where(generator.random(len(own)) < 0.2, generator.integers(NODES, size=len(own)), inside)
    return write_pairs(tmp_path_factory.mktemp("large") / "g.edges", np.column_stack([own, other]))


def assert_sound(result, path):
    graph = igraph.Graph.Read_Edgelist(str(path), directed=False)
    table = np.loadtxt(result.folder / "partitions.csv", int, delimiter=",", skiprows=1, ndmin=2)
    ends = np.array(graph.get_edgelist())
    for solution, labels in zip(result.solutions, table[table[:, 0].argsort()].T[1:], strict=True):
        assert graph.modularity(labels.tolist()) == pytest.approx(solution["modularity"], abs=1e-9)
        inside = igraph.Graph(NODES, ends[labels[ends[:, 0]] == labels[ends[:, 1]]])
        assert len(inside.connected_components()) == solution["communities"]


def test_more_effort_goes_on_from_less():
    write_edges("g.edges", clustered(3000))
    quick, normal, thorough = (solve("g.edges", "--effort", e) for e in ("quick", "normal", "thorough"))
    assert 0 == quick.run["generations"] < normal.run["generations"] < thorough.run["generations"]
    assert quick.best < normal.best <= thorough.best
    assert [run.run["options"]["effort"] for run in (quick, solve("g.edges"))] == ["quick", "normal"]
    overridden = solve("g.edges", "--effort", "quick", "--generations", thorough.run["generations"])
    assert overridden.partitions == thorough.partitions
    solve("g.edges", "--effort", "quick", *SAVE)
    resumed = solve("g.edges", "--effort", "thorough", *SAVE)
    assert resumed.partitions == thorough.partitions and resumed.children < thorough.children


def test_thorough_breeds_every_rung_on_the_whole_graph_though_the_cores_have_stalled():
    write_edges("g.edges", nx.ring_of_cliques(1000, 10))
    result = solve("g.edges", "--effort", "thorough", "--resolution", "1:100", "--population", 16)
    # Half the rungs breed in each of four generations on the cores, and in two after them.
    assert result.run["generations"] == 5


def test_quick_says_what_it_skips():
    result = solve(KARATE, "--effort", "quick")
    assert (result.json["chance"], result.json["scales"], result.json["provisional"]) == (None, [], False)
    (warning,) = result.json["warnings"]
    assert "not tested against chance" in warning and warning in result.stderr
    confidence = [float(row[2]) for row in read_csv("out/nodes.csv")[1:]]
    assert 0 < min(confidence) < max(confidence) <= 1
    assert solve(KARATE, "--effort", "quick", "--resolution", 1).children == 1
    assert "pcacd does not use --effort" in refusal(
        "solve", KARATE, "--algorithm", "pcacd", "--effort", "quick", status=2
    )


@pytest.mark.parametrize("mpi", [None, *MPIS])
def test_a_search_on_cores_is_the_same_on_any_islands_and_resumes(mpi):
    graph = clustered(3000)
    whole = solve(write_edges("g.edges", graph), "--generations", 6, "--islands", 1)
    for generations, count in ((0, 3), (2, 11), (4, 2), (6, 5)):
        where = {"mpi": mpi, "ranks": min(count, 4)} if mpi else {}
        leg = solve(
            "g.edges", *SAVE, "--generations", generations, *([] if mpi else ["--islands", count]), **where
        )
    assert leg.partitions == whole.partitions and leg.children < whole.children / 2
    if not mpi:
        whole.check(graph)


@slow
def test_a_large_graph_gives_its_groups_on_any_islands_and_resumes(large):
    whole = solve(large, "--islands", 1)
    assert_sound(whole, large)
    assert whole.children == whole.run["options"]["population"]
    chosen = np.array(read_csv("out/communities.csv")[1:], int)
    assert igraph.compare_communities(chosen[:, 0] // 50, chosen[:, 1], "adjusted_rand") > 0.99
    assert whole.json["clear_communities"] and whole.json["chosen"] == whole.json["scales"][0]["solution"]
    solve(large, *SAVE, "--effort", "quick", "--islands", 5)
    resumed = solve(large, *SAVE, mpi=MPIS[0], ranks=3)
    assert resumed.partitions == whole.partitions and resumed.children < whole.children
    assert resumed.json["chance"] == whole.json["chance"]


@slow
@pytest.mark.parametrize("mpi", [None, MPIS[0]])
def test_legs_shorter_than_a_generation_add_up_to_the_whole_and_breed_no_child_twice(large, mpi):
    args = [large, "--generations", 2, "--population", 32]
    whole = solve(*args)
    expected = {name: Path("out", name).read_bytes() for name in ("partitions.csv", "nodes.csv")}
    # The limits grow, so that the job ends however slow the machine is.
    seconds, legs = whole.json["seconds"]["solve"] / 8, []
    while not legs or legs[-1].json["warnings"] or legs[-1].run["stop"] != "generations":
        limit = ["--time-limit", seconds * 1.2 ** len(legs)]
        legs.append(solve(*args, *SAVE, *limit, mpi=mpi, ranks=mpi and 2 + len(legs) % 2))
    assert {name: Path("out", name).read_bytes() for name in expected} == expected
    assert sum(leg.children for leg in legs) == whole.children
    assert legs[-1].json["chance"] == whole.json["chance"]


@slow
@pytest.mark.parametrize("tail", [0, 0.7])
def test_a_large_random_graph_is_like_its_scaled_down_copy(tail):
    chances = np.arange(1, 2 * NODES + 1) ** -float(tail)
    pairs = np.random.default_rng(0).choice(2 * NODES, (650_000, 2), p=chances / chances.sum())
    result = solve(write_pairs("g.edges", pairs), "--resolution", 1, "--population", 1, "--generations", 0)
    chance = result.json["chance"]
    assert not result.json["clear_communities"]
    assert chance["modularity"] == pytest.approx(chance["observed"], rel=0.04)


@slow
@pytest.mark.parametrize("ranks", [None, 3])
def test_a_time_limit_stops_the_preparing_and_leaves_no_checkpoint(large, ranks):
    result = solve(large, "--time-limit", 0, *SAVE, mpi=ranks and MPIS[1], ranks=ranks)
    assert_sound(result, large)
    # One whole child would find the groups, and a modularity of 0.77.
    assert result.json["provisional"] and result.best < 0.5
    assert not Path("state").exists() and "added nothing to its checkpoint" in result.stderr


def test_a_long_stage_shows_progress_and_ctrl_c_ends_it():
    with open("log", "w") as log:
        job = subprocess.Popen(command("info", "-"), stdin=subprocess.PIPE, stderr=log)
    with job:
        wait_until(lambda: " s: reading" in Path("log").read_text())
        job.send_signal(signal.SIGINT)
        assert job.wait(60) == -signal.SIGINT
