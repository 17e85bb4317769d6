"""The published search."""

import statistics
import sys

import networkx as nx
import pytest
from support import KARATE, MISERABLES, data, execute, solve, write_edges

PCACD = ["--algorithm", "pcacd"]
LEAST_MEAN = {
    "karate": 0.419,
    "dolphins": 0.527,
    "polbooks": 0.526,
    "adjnoun": 0.288,
    "football": 0.602,
    "jazz": 0.443,
}


@pytest.mark.parametrize("migration", ["ordered", "eager", "none"])
def test_the_front_holds_with_weights_and_loops(migration):
    graph = nx.les_miserables_graph()
    graph.add_edge("Valjean", "Valjean", weight=2.5)
    solve(write_edges("g.edges", graph), *PCACD, "--islands", 3, "--migration", migration).check(graph)


def test_karate_reaches_its_optimum_with_the_papers_defaults():
    result = solve(KARATE, *PCACD, "--islands", 1)
    assert result.best == pytest.approx(0.419790, abs=1e-6)
    assert (result.run["generations"], result.run["stop"]) == (100, "generations")
    names = ["population", "crossover_rate", "mutation_rate", "local_search_rate"]
    assert [result.run["options"][name] for name in names] == [100, 0.8, 0.1, 1]


def test_a_seed_repeats_and_each_option_matters():
    def partitions(*args):
        return solve(MISERABLES, *PCACD, "--islands", 4, *args).partitions

    assert partitions() == partitions()
    changes = [
        [],
        ["--seed", 1],
        ["--population", 50],
        ["--generations", 5],
        ["--crossover-rate", 0],
        ["--mutation-rate", 1],
        ["--local-search-rate", 0],
        ["--migration", "none"],
    ]
    assert len({partitions(*change) for change in changes}) == len(changes)


def test_local_search_helps():
    def best(rate):
        return solve(MISERABLES, *PCACD, "--islands", 1, "--generations", 5, "--local-search-rate", rate).best

    assert best(1) > best(0)


@pytest.mark.parametrize("name", LEAST_MEAN)
def test_the_papers_networks(name):
    graph = data(f"networks/{name}.edges")
    best = [solve(graph, *PCACD, "--islands", 8, "--seed", seed).best for seed in range(30)]
    assert statistics.mean(best) >= LEAST_MEAN[name]
    execute([sys.executable, data("tools/check_result.py"), graph, "out"])
    (original,) = data("networks/original").glob(f"{name}.*")
    assert solve(original, *PCACD, "--islands", 8).best > LEAST_MEAN[name] - 0.01
