"""The other published searches, and the script that reproduces their papers."""

import csv
import shutil
import signal
from pathlib import Path
from statistics import mean

import networkx as nx
import pytest
from support import (
    KARATE,
    MISERABLES,
    MPIS,
    ROOT,
    Result,
    clustered,
    data,
    execute,
    measures,
    refusal,
    running,
    slow,
    solve,
    write,
    write_edges,
)

OBJECTIVES = {
    "mmcd": ["intra", "inter"],
    "mogga-plus": ["modularity", "imbalance"],
    "ncmoea": ["kernel_k_means", "ratio_cut"],
    "moga-net": ["community_score", "community_fitness"],
    "mocd": ["intra", "inter"],
    "louvain": ["intra", "inter"],
}
MINIMISED = {"inter", "imbalance", "conductance", "kernel_k_means", "ratio_cut", "disconnected_communities"}
SAVE = ["--checkpoint", "state", "--resume"]
each = pytest.mark.parametrize("algorithm", OBJECTIVES)


def check_front(result, graph, objectives):
    assert result.run["objectives"] == objectives
    costs = []
    for solution in result.solutions:
        expected = measures(graph, result.communities(solution))
        assert solution["objectives"] == pytest.approx([expected[name] for name in objectives], abs=1e-9)
        assert solution["modularity"] == pytest.approx(expected["modularity"], abs=1e-12)
        signs = [1 if name in MINIMISED else -1 for name in objectives]
        costs.append([sign * value for sign, value in zip(signs, solution["objectives"], strict=True)])
    costs.sort()
    assert all(a[0] < b[0] and a[1] > b[1] for a, b in zip(costs, costs[1:], strict=False))
    inters = [solution["inter"] for solution in result.solutions]
    assert inters == sorted(inters, reverse=True) and len(inters) <= 100


@each
def test_the_front_is_on_its_own_objectives_with_weights(algorithm):
    result = solve(MISERABLES, "--algorithm", algorithm)
    check_front(result, nx.les_miserables_graph(), OBJECTIVES[algorithm])
    assert result.run["islands"] == 1 and result.best > 0.45
    assert solve(MISERABLES, "--algorithm", algorithm).partitions == result.partitions


@pytest.mark.parametrize(
    ("algorithm", "pair"),
    [
        ("mogga-plus", "conductance,imbalance"),
        ("moga-net", "conductance,imbalance"),
        ("moga-net", "ratio-cut,ratio_association"),
        ("moga-net", "modularity_density,disconnected_communities"),
    ],
)
def test_other_objectives(algorithm, pair):
    result = solve(MISERABLES, "--algorithm", algorithm, "--objectives", pair, "--generations", 20)
    check_front(result, nx.les_miserables_graph(), pair.replace("-", "_").split(","))
    assert "imbalance" not in pair or min(solution["communities"] for solution in result.solutions) > 1


def test_mogga_searches_for_exactly_k():
    result = solve(KARATE, "--algorithm", "mogga-plus", "--communities", 7)
    assert {solution["communities"] for solution in result.solutions} == {7}
    assert "modularity  imbalance" in result.stdout
    assert "34 nodes" in refusal("solve", KARATE, "--algorithm", "mogga-plus", "--communities", 35)


def test_louvain_is_as_good_as_networkxs():
    graph = clustered()
    theirs = [
        nx.community.modularity(graph, nx.community.louvain_communities(graph, seed=s)) for s in range(5)
    ]
    ours = [
        solve(write_edges("g.edges", graph), "--algorithm", "louvain", "--seed", s).chosen for s in range(5)
    ]
    assert mean(solution["modularity"] for solution in ours) == pytest.approx(mean(theirs), abs=0.005)


@each
def test_islands_are_independent_on_any_transport_and_resume_exactly(algorithm):
    args = [MISERABLES, "--algorithm", algorithm, "--generations"]
    whole = solve(*args, 12, "--islands", 3)
    assert all(island["children"] > 0 == island["migrants_sent"] for island in whole.json["islands"])
    solve(*args, 12, "--islands", 3, *SAVE, "--time-limit", 0)
    solve(*args, 5, *SAVE, mpi=MPIS[0], ranks=3)
    assert solve(*args, 12, *SAVE, mpi=MPIS[1], ranks=3).partitions == whole.partitions


@each
def test_a_signal_stops_it(algorithm):
    with running(KARATE, "--algorithm", algorithm, "--time-limit", 1e6) as (job, _):
        job.send_signal(signal.SIGUSR1)
    assert (job.returncode, Result(Path("out"), "", "").run["stop"]) == (0, "sigusr1")


@each
@pytest.mark.parametrize("text", ["a a\n", "a b\n", "a b 1e-200\nc d 1e100\ne f 0\n"])
def test_the_smallest_networks(algorithm, text):
    must_split = text == "a b\n" and algorithm in ("mogga-plus", "ncmoea")
    assert solve(write("g.edges", text), "--algorithm", algorithm).best == pytest.approx(-0.5 * must_split)


@pytest.mark.parametrize(
    "args",
    [
        "mmcd --crossover-rate 0.5",
        "louvain --population 5",
        "mocd --objectives intra,inter",
        "ncmoea --migration none",
        "ncmoea --mutation-rate 2",
        "mogga-plus --objectives intra,inter",
        "mogga-plus --communities 1",
        "moga-net --objectives inter,inter",
        "moga-net --objectives inter,beauty",
    ],
)
def test_wrong_options_are_named(args):
    assert args.split()[1] in refusal("solve", KARATE, "--algorithm", *args.split(), status=2)


@each
def test_a_checkpoint_of_format_1_still_opens(algorithm):
    fixture = ROOT / "tests/fixtures/checkpoint-1" / algorithm
    shutil.copy(fixture, "state")
    args = [MISERABLES, "--algorithm", algorithm, "--islands", 2, *SAVE] + ["--population", 4] * (
        algorithm != "louvain"
    )
    assert solve(*args, "--generations", 3).partitions == fixture.with_suffix(".csv").read_bytes()
    assert solve(*args, "--generations", 11).run["generations"] == 11


@pytest.mark.parametrize(
    ("algorithm", "published", "margin"),
    [("mmcd", 0.5269, 0.005), ("ncmoea", 0.5223, 0.01), ("mocd", 0.5265, 0.01), ("moga-net", 0.4975, 0.01)],
)
def test_the_published_mean_on_the_dolphins(algorithm, published, margin):
    runs = [
        solve(data("networks/dolphins.edges"), "--algorithm", algorithm, "--seed", seed) for seed in range(10)
    ]
    assert mean(result.best for result in runs) > published - margin


@slow
def test_reproduce_prints_the_paper_beside_us_and_says_what_it_skipped():
    Path("networks").mkdir()
    for name in ("karate.edges", "karate.truth"):
        shutil.copy(ROOT / "examples" / name, "networks")
    # On the square grid one partition is the best in both objectives, which leaves nothing to scale by.
    square = nx.convert_node_labels_to_integers(nx.grid_2d_graph(6, 6))
    write_edges("networks/grid-entsoe-italy.edges", square)
    printed = execute([ROOT / "scripts/reproduce", "networks", "--runs", "1", "--out", "study"]).stdout
    assert "skipped, for want of their files: dolphins" in printed
    assert f"| karate | MMCD | 0.4191 | {solve(KARATE, '--algorithm', 'mmcd').best:.4f} |" in printed
    with open("study/reproduce-mogga-modularity.csv") as file:
        rows = list(csv.DictReader(file))
    assert [float(row["ours"]) for row in rows] == pytest.approx([1.1**2] * 3)
    assert all(float(row["our spacing"]) < 10 for row in rows)
    assert Path("study/reproduce-pcacd.png").read_bytes().startswith(b"\x89PNG")
