"""The default search."""

import csv
import random
import sys

import igraph
import networkx as nx
import pytest
from support import KARATE, MISERABLES, MPIS, clustered, data, execute, refusal, solve, write, write_edges


def best_at(result, gamma):
    return max(solution["intra"] - gamma * solution["inter"] for solution in result.solutions)


def test_it_is_the_default_and_records_what_it_chose():
    result = solve(write_edges("g.edges", clustered()))
    assert (result.run["algorithm"], result.run["stop"]) == ("multilevel", "converged")
    options = result.run["options"]
    low, high = options["resolution"]
    again = ["--resolution", f"{low!r}:{high!r}", "--population", options["population"]]
    assert (
        solve("g.edges", *again, "--generations", result.run["generations"]).partitions == result.partitions
    )
    assert result.solutions[0]["communities"] <= 3 and result.solutions[-1]["communities"] > 2000 / 6


@pytest.mark.parametrize("args", [[], ["--generations", 0], ["--resolution", 2]])
def test_weights_loops_isolated_nodes_and_components(args):
    graph = nx.disjoint_union_all([clustered(450), nx.star_graph(40), nx.path_graph(2), nx.empty_graph(3)])
    graph.add_edges_from([(0, 0), (450, 450), (len(graph) - 1, len(graph) - 1)])
    generator = random.Random(0)
    nx.set_edge_attributes(graph, {edge: 10 ** generator.uniform(-3, 1) for edge in graph.edges}, "weight")
    nx.write_gml(graph, "g.gml")
    solve("g.gml", *args).check(graph)


@pytest.mark.parametrize(
    "edges", [[(0, 1)], [(0, 0)], [(0, 0), (1, 1)], [(0, 1), (2, 3)], [(0, 1), (1, 2), (0, 2)]]
)
def test_the_smallest_graphs(edges):
    solve(write_edges("g.edges", nx.Graph(edges))).check(nx.Graph(edges))


def test_it_leads_leiden_across_resolutions():
    graph = clustered()
    result = solve(write_edges("g.edges", graph), "--resolution", "0.1:100", "--population", 31)
    theirs = igraph.Graph.from_networkx(graph)
    random.seed(0)
    leads = []
    for gamma in (10 ** (rung / 10 - 1) for rung in range(31)):
        found = theirs.community_leiden("modularity", resolution=gamma, n_iterations=-1)
        leads.append(best_at(result, gamma) - theirs.modularity(found, resolution=gamma))
    assert sum(leads) > 0


def test_more_generations_improve_and_one_resolution_gets_all_effort():
    write_edges("g.edges", clustered())
    quick, default = solve("g.edges", "--generations", 0), solve("g.edges")
    assert quick.best < default.best
    # One seed's luck is as large as these gains.
    ladder, pool, longer = (
        sum(solve("g.edges", *args, "--seed", seed).best for seed in range(8))
        for args in ([], ["--resolution", 1], ["--generations", 40])
    )
    assert ladder < pool and ladder < longer


@pytest.mark.parametrize(
    "args", [["--generations", 15], ["--population", 5], ["--resolution", 1, "--generations", 4]]
)
def test_islands_transport_and_order_of_lines_change_nothing(args):
    graph = clustered()
    expected = solve(write_edges("g.edges", graph), *args, "--islands", 1).partitions
    assert solve("g.edges", *args, "--seed", 1).partitions != expected
    for islands in (2, 3, 8, 70):
        assert solve("g.edges", *args, "--islands", islands).partitions == expected, islands
    for mpi, ranks in zip(MPIS, (3, 8), strict=True):
        assert solve("g.edges", *args, mpi=mpi, ranks=ranks).partitions == expected, mpi
    lines = [f"{b} {a}\n" for a, b in graph.edges]
    random.Random(0).shuffle(lines)
    assert solve(write("shuffled.edges", "".join(lines)), *args).partitions == expected


def test_islands_beyond_the_population_idle():
    assert "2 of the 6 islands idle" in solve(KARATE, "--population", 4, "--islands", 6).stderr


@pytest.mark.parametrize("islands", [1, 5, 64])
@pytest.mark.parametrize("seconds", [0, 0.02, 0.1])
def test_a_run_cut_short_anywhere_gives_a_sound_front(islands, seconds):
    graph = clustered(600)
    solve(write_edges("g.edges", graph), "--time-limit", seconds, "--islands", islands).check(graph)


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["--mutation-rate", 0.5], "multilevel does not use --mutation-rate"),
        (["--migration", "none"], "multilevel does not use --migration"),
        (["--algorithm", "pcacd", "--resolution", 1], "pcacd does not use --resolution"),
        (["--resolution", "2:1"], "low end first"),
        (["--resolution", "0:1"], "from 1e-9 to 1e9, not 0"),
        (["--resolution", "nan"], "not NaN"),
        (["--resolution", "1-2"], "such as 0.1:100"),
    ],
)
def test_wrong_usage(args, message):
    assert message in refusal("solve", MISERABLES, *args, status=2)


@pytest.mark.parametrize("name", ["karate", "dolphins", "polbooks", "football", "jazz"])
def test_the_best_known_modularity_in_every_seed(name):
    with data("networks/modularity-to-beat.tsv").open() as file:
        known = {row["name"]: float(row["modularity"]) for row in csv.DictReader(file, delimiter="\t")}
    found = [solve(data(f"networks/{name}.edges"), "--seed", seed).best for seed in range(30)]
    assert found == pytest.approx([known[name]] * 30, abs=1e-6)


@pytest.mark.parametrize("name", ["netscience", "power", "as-22july06"])
def test_real_networks_pass_the_independent_check(name):
    graph = data(f"networks/{name}.edges")
    execute([sys.executable, data("tools/check_result.py"), graph, solve(graph).folder])
