"""The test against chance, confidence, warnings and components."""

import json
import random
import signal
import statistics
from collections import Counter
from pathlib import Path

import igraph
import networkx as nx
import pytest
from sklearn.metrics import roc_auc_score
from support import (
    KARATE,
    MISERABLES,
    MPIS,
    Result,
    clustered,
    read_csv,
    run,
    running,
    solve,
    wait_until,
    write,
    write_edges,
)


def confidence(result):
    header, *rows = read_csv(result.folder / "nodes.csv")
    assert header == ["node", "community", "confidence"]
    assert [row[:2] for row in rows] == read_csv(result.folder / "communities.csv")[1:]
    assert all(0 <= float(row[2]) <= 1 for row in rows)
    return {name: float(share) for name, _, share in rows}


def test_chance_is_what_igraph_finds_in_rewired_copies():
    random.seed(0)
    copies = [igraph.Graph.Famous("Zachary") for _ in range(60)]
    for copy in copies:
        copy.rewire(2000)
    best = [
        max(copy.community_leiden("modularity", n_iterations=-1).modularity for _ in range(10))
        for copy in copies
    ]
    result = solve(KARATE)
    chance = result.json["chance"]
    assert chance["modularity"] == pytest.approx(statistics.mean(best), abs=0.012)
    assert 0.5 < chance["deviation"] / statistics.stdev(best) < 2 and chance["samples"] >= 10
    assert result.json["clear_communities"] and "more structure than chance" in result.stdout


def weighted(graph, weight):
    nx.set_edge_attributes(graph, {edge: weight(*edge) for edge in graph.edges}, "weight")
    return graph


RANDOM = {
    "small": lambda _: nx.gnm_random_graph(100, 300, seed=1),
    "sparse": lambda _: nx.gnm_random_graph(2000, 3000, seed=1),
    "dense": lambda _: nx.gnm_random_graph(300, 9000, seed=1),
    "hubs": lambda _: nx.expected_degree_graph([200 / (1 + k) ** 0.6 for k in range(2000)], seed=1),
    "weighted": lambda r: weighted(nx.gnm_random_graph(500, 2000, seed=1), lambda *_: r.lognormvariate(0, 2)),
    "complete": lambda r: weighted(nx.complete_graph(60), lambda *_: r.random()),
    "star": lambda _: nx.star_graph(30),
}


@pytest.mark.parametrize("kind", RANDOM)
def test_a_random_graph_has_no_clear_communities_and_no_robust_scale(kind):
    result = solve(write_edges("g.edges", RANDOM[kind](random.Random(0))))
    assert [result.json[key] for key in ("verdict", "clear_communities", "scales")] == ["chance", False, []]
    assert "no clear communities" in result.stdout and "robust" not in result.stdout


def test_groups_that_show_only_in_the_weights_are_clear_however_uneven_the_nodes():
    generator = random.Random(0)
    mass = [generator.lognormvariate(0, 1) for _ in range(60)]
    graph = weighted(nx.complete_graph(60), lambda a, b: mass[a] * mass[b] * (4 if a // 20 == b // 20 else 1))
    assert solve(write_edges("g.edges", graph)).json["clear_communities"]


def test_low_confidence_picks_out_the_nodes_that_leave():
    graph = nx.planted_partition_graph(10, 100, 0.06, 0.003, seed=1)
    result = solve(write_edges("g.edges", graph))
    before, shares = result.labels(result.chosen), confidence(result)
    generator = random.Random(0)
    graph.remove_edges_from([edge for edge in graph.edges if generator.random() < 0.05])
    again = solve(
        write_edges("g.edges", graph), "--resolution", statistics.geometric_mean(result.chosen["resolution"])
    )
    after = again.labels(again.chosen)
    homes = {
        own: Counter(after[n] for n in after if before[n] == own).most_common(1)[0][0]
        for own in set(before.values())
    }
    leaves = [after[node] != homes[before[node]] for node in after]
    assert roc_auc_score(leaves, [-shares[node] for node in after]) > 0.85


def test_islands_and_transport_change_no_file_and_no_verdict():
    def verdicts(*args, **options):
        result = solve("g.edges", "--generations", 3, *args, **options)
        keys = ("chosen", "verdict", "chance", "clear_communities", "scales", "warnings")
        stabilities = [solution["stability"] for solution in result.solutions]
        return [result.json[key] for key in keys], stabilities, Path("out/nodes.csv").read_bytes()

    write_edges("g.edges", weighted(clustered(), lambda a, b: 1 + (a + b) % 7))
    expected = verdicts("--islands", 1)
    assert all(verdicts("--islands", islands) == expected for islands in (3, 70))
    assert all(verdicts(mpi=mpi, ranks=3) == expected for mpi in MPIS)


@pytest.mark.parametrize("algorithm", ["ncmoea", "multilevel", "pcacd"])
def test_a_search_cut_short_gives_a_warning_and_no_verdict(algorithm):
    result = solve(write_edges("g.edges", clustered()), "--algorithm", algorithm, "--time-limit", 0, "-q")
    (warning,) = result.json["warnings"]
    assert "before its first generation" in warning and result.stderr == f"warning: {warning}\n"
    assert [result.json[key] for key in ("chance", "clear_communities", "scales")] == [None, True, []]
    assert "stopped too soon" in result.stdout and "No answer yet" in Path("out/report.html").read_text()
    notes = solve(KARATE, "--algorithm", algorithm, "--generations", 0).json.get("notes", [])
    assert {own["kind"] for own in notes} <= {"disconnected"}


def test_after_a_signal_the_extra_searches_are_skipped_with_a_warning():
    with running(write_edges("g.edges", clustered()), "--time-limit", 1e6) as (job, _):
        wait_until(lambda: "generation 2," in Path("log").read_text())
        job.send_signal(signal.SIGINT)
    result = Result(Path("out"), "", "")
    assert (result.json["chance"], result.json["clear_communities"]) == (None, True)
    assert "interrupted" in result.json["warnings"][0] and len(set(confidence(result).values())) > 10


def test_the_notes_of_reading_stay_with_the_result():
    result = solve(MISERABLES, "--truth", write("t", "Myriel a\nJavert b\n"), "--communities", 999)
    assert result.json["warnings"] == [line.removeprefix("note: ") for line in result.stderr.splitlines()]
    assert len(result.json["warnings"]) == 3


@pytest.mark.parametrize("light", [1e-12, 1e-30])
def test_weights_too_small_to_count_are_told(light):
    graph = weighted(nx.ring_of_cliques(4, 5), lambda a, b: light if min(a, b) < 10 else 1)
    result = solve(write_edges("g.edges", graph))
    assert "warning: the weights span" in result.stderr and "cannot resolve" in result.json["warnings"][-1]


def test_whole_components_are_counted_apart():
    graph = nx.disjoint_union_all([nx.ring_of_cliques(4, 6), *[nx.path_graph(2)] * 7])
    result = solve(write_edges("g.edges", graph))
    components = [set(map(str, nodes)) for nodes in nx.connected_components(graph)]
    for solution in result.solutions:
        assert solution["whole_components"] == sum(c in components for c in result.communities(solution))
    count = "11 communities, 7 of them separate components"
    assert result.json["graph"]["components"] == 8 and count in result.stdout
    assert (
        count in run("export", "out", "--to", "x.csv").stdout and count in Path("out/report.html").read_text()
    )
    assert json.loads(run("score", "g.edges", "out/nodes.csv", "--json").stdout)["whole_components"] == 7
