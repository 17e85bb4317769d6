"""Which solution is chosen, and which scales are shown."""

import math
import random
import statistics
from itertools import combinations

import networkx as nx
import pytest
from sklearn.metrics import adjusted_mutual_info_score
from support import KARATE, MISERABLES, data, solve, write_edges


def fit(result, solution):
    """The score of docs/algorithms.md, for a connected graph."""
    p, q = solution["intra"], solution["inter"]
    divergence = p * math.log(p / q) + (1 - p) * math.log((1 - p) / (1 - q))
    sizes = [len(community) for community in result.communities(solution)]
    labellings = math.factorial(sum(sizes)) // math.prod(map(math.factorial, sizes))
    cost = math.log(labellings * math.comb(sum(sizes) - 1, len(sizes) - 1)) - math.lgamma(len(sizes) + 1)
    return result.json["graph"]["edges"] * divergence - cost


@pytest.mark.parametrize("algorithm", ["multilevel", "pcacd"])
def test_fit_follows_its_formula(algorithm):
    result = solve(MISERABLES, "--algorithm", algorithm)
    assert result.chosen == max(
        (s for s in result.solutions if s["modularity"] > 0), key=lambda s: fit(result, s)
    )
    assert result.json["clear_communities"] and "chosen: best fit" in result.stdout


def test_fit_has_no_resolution_limit():
    write_edges("g.edges", nx.ring_of_cliques(40, 5))
    assert solve("g.edges").chosen["communities"] == 40
    result = solve("g.edges", "--select", "modularity")
    assert result.chosen["communities"] < 40 and result.chosen["modularity"] == result.best


def test_components_do_not_hide_the_structure_inside_them():
    halves = [nx.planted_partition_graph(2, 50, 0.4, 0.1, seed=seed) for seed in range(6)]
    assert solve(write_edges("g.edges", nx.disjoint_union_all(halves))).chosen["communities"] == 12


def test_components_without_structure_are_the_communities():
    result = solve(write_edges("g.edges", nx.caveman_graph(8, 6)))
    assert (result.chosen["communities"], result.json["clear_communities"]) == (8, True)


@pytest.mark.parametrize(("nodes", "degree"), [(100, 6), (2000, 3), (2000, 10), (300, 60)])
def test_a_random_graph_has_no_clear_communities(nodes, degree):
    result = solve(write_edges("g.edges", nx.gnm_random_graph(nodes, nodes * degree // 2, seed=1)))
    assert not result.json["clear_communities"] and "no clear communities" in result.stdout


def test_both_levels_of_a_hierarchy_are_shown():
    def chance(a, b):
        return 10 / 15 if a // 16 == b // 16 else 5 / 48 if a // 64 == b // 64 else 2 / 192

    generator = random.Random(0)
    graph = nx.Graph(pair for pair in combinations(range(256), 2) if generator.random() < chance(*pair))
    result = solve(write_edges("g.edges", graph))
    shown = [result.communities(result.solutions[scale["solution"]]) for scale in result.json["scales"]]
    for size in (16, 64):
        level = {frozenset(map(str, range(start, start + size))) for start in range(0, 256, size)}
        assert any(set(map(frozenset, communities)) == level for communities in shown)
    assert result.stdout.count("robust scale") == len(shown)


def test_a_number_of_communities():
    exact = solve(KARATE, "--communities", 3)
    assert (exact.chosen["communities"], exact.stderr) == (3, "")
    nearest = solve(KARATE, "--communities", 1000)
    most = max(solution["communities"] for solution in nearest.solutions)
    assert nearest.chosen["communities"] == most and f"the nearest has {most}" in nearest.stderr


def test_one_resolution_chooses_its_best():
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(40, 40))
    result = solve(write_edges("g.edges", grid), "--resolution", 5, "--generations", 0)
    assert len(result.solutions) > 1
    assert result.chosen == max(result.solutions, key=lambda s: s["intra"] - 5 * s["inter"])


def test_agreement_with_known_groups():
    scores = []
    for path in data("networks").glob("*.truth"):
        result = solve(path.with_suffix(".edges"))
        truth = dict(line.split() for line in path.read_text().splitlines())
        labels = result.labels(result.chosen)
        scores.append(adjusted_mutual_info_score([truth[node] for node in labels], list(labels.values())))
    assert statistics.mean(scores) >= 0.76
