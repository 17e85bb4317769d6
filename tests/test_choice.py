"""Which solution is chosen, and which scales are shown."""

import math
import random
import statistics
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from sklearn.datasets import load_digits, make_blobs
from sklearn.metrics import adjusted_rand_score
from sklearn.neighbors import kneighbors_graph
from support import KARATE, MISERABLES, data, slow, solve, write, write_edges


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
    result = solve(MISERABLES, "--algorithm", algorithm, "--select", "fit")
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
    assert exact.chosen["communities"] == 3 and "nearest" not in exact.stderr
    nearest = solve(KARATE, "--communities", 1000)
    most = max(solution["communities"] for solution in nearest.solutions)
    assert nearest.chosen["communities"] == most and f"the nearest has {most}" in nearest.stderr


def test_one_resolution_chooses_its_best():
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(40, 40))
    result = solve(write_edges("g.edges", grid), "--resolution", 5, "--generations", 0)
    assert len(result.solutions) > 1
    assert result.chosen == max(result.solutions, key=lambda s: s["intra"] - 5 * s["inter"])


def test_stability_follows_its_definition():
    result = solve(MISERABLES)
    labels = [list(result.labels(solution).values()) for solution in result.solutions]
    least, most = result.run["options"]["resolution"]
    leaders = [solution for solution in result.solutions if solution["resolution"]]
    for solution in leaders:
        low, high = solution["resolution"]
        centre = math.sqrt(np.clip([low, high or math.inf], least, most).prod())
        resolutions = centre * 2 ** np.linspace(-0.5, 0.5, 2001)
        best = np.argmax([s["intra"] - resolutions * s["inter"] for s in result.solutions], axis=0)
        shares = zip(*np.unique(best, return_counts=True), strict=True)
        expected = sum(n * adjusted_rand_score(labels[solution["id"]], labels[k]) for k, n in shares) / 2001
        assert solution["stability"] == pytest.approx(expected, abs=2e-3)
    assert all(0 <= solution["stability"] <= 1 for solution in result.solutions)
    assert solve(MISERABLES, "--select", "auto").json["chosen"] == result.json["chosen"]


@pytest.mark.parametrize(
    ("graph", "reason"),
    [
        (nx.planted_partition_graph(2, 50, 0.4, 0.05, seed=1), "best fit"),
        (nx.ring_of_cliques(40, 5), "best fit"),
        (nx.Graph(nx.from_scipy_sparse_array(kneighbors_graph(load_digits().data, 10)).edges), "usual scale"),
    ],
    ids=["near", "steadier", "neither"],
)
def test_the_default_choice_follows_its_definition(graph, reason):
    result = solve(write_edges("g.edges", graph))
    fitting = result.solutions[solve("g.edges", "--select", "fit", out="fit").json["chosen"]]

    def best(resolution):
        return max(result.solutions, key=lambda s: s["intra"] - resolution * s["inter"])

    def change(centre):
        near = map(best, centre * 2 ** np.linspace(-0.5, 0.5, 501))
        return 1 - statistics.mean(s["stability"] * (s["communities"] > 1) for s in near)

    usual = (1 - result.best) ** 0.6
    is_steadier = change(statistics.geometric_mean(fitting["resolution"])) <= 0.7 * change(usual)
    is_fit = best(usual / 2**0.5)["id"] <= fitting["id"] <= best(usual * 2**0.5)["id"] or is_steadier
    assert (result.chosen, result.json["reason"]) == (fitting if is_fit else best(usual), reason)


@pytest.mark.parametrize(
    ("points", "neighbours", "most"),
    [(load_digits(return_X_y=True), 5, 15), (make_blobs(6000, 4, centers=6, random_state=0), 15, 6)],
    ids=["digits", "blobs"],
)
def test_a_neighbour_graph_is_not_split_too_finely(points, neighbours, most):
    write_edges(
        "g.edges", nx.Graph(nx.from_scipy_sparse_array(kneighbors_graph(points[0], neighbours)).edges)
    )
    write("truth", "".join(f"{node} {group}\n" for node, group in enumerate(points[1])))
    chosen = solve("g.edges", "--truth", "truth").chosen
    assert chosen["communities"] <= most < solve("g.edges", "--select", "fit").chosen["communities"] / 2
    assert chosen["ami"] > 0.85


@pytest.mark.parametrize(
    "weights", [[1] * 6 + [1000] * 6, [0.001] * 2 + [1] * 10, [1, 1, 1e3, 1e3, 1e6, 1e6]]
)
def test_some_solution_separates_the_lightest_cliques(weights):
    graph = nx.ring_of_cliques(len(weights), 5)
    for a, b in graph.edges:
        graph[a][b]["weight"] = min(weights[a // 5], weights[b // 5])
    result = solve(write_edges("g.edges", graph))
    found = [result.communities(solution) for solution in result.solutions]
    for weight in set(weights):
        cliques = [set(map(str, range(5 * k, 5 * k + 5))) for k, own in enumerate(weights) if own == weight]
        assert any(all(clique in communities for clique in cliques) for communities in found)
    assert "warning" not in result.stderr


@slow
@pytest.mark.parametrize(
    ("folder", "family", "least"),
    [
        ("networks", None, 0.77),
        ("groups", "knn", 0.74),
        ("groups", "real", 0.55),
        ("more-groups", None, 0.55),
    ],
)
def test_agreement_with_known_groups(folder, family, least):
    families = dict(line.split("\t")[:2] for line in data("groups/to-beat.tsv").read_text().splitlines())
    paths = [path for path in data(folder).glob("*.truth") if families.get(path.stem) == family]
    paths = [path for path in paths if path.with_suffix(".edges").exists()]
    results = [solve(path.with_suffix(".edges"), "--truth", path) for path in paths]
    assert statistics.mean(result.chosen["ami"] for result in results) >= least
    assert all(result.json["clear_communities"] and result.json["chance"] for result in results)


@slow
def test_a_large_networks_coarsest_solutions_are_no_robust_scales():
    for name, args in (("com-dblp", ["--resolution", "0.06:2", "--population", 16]), ("astro-ph", [])):
        result = solve(data(f"networks/{name}.edges"), "--no-report", *args)
        assert all(result.solutions[scale["solution"]]["inter"] < 0.2 for scale in result.json["scales"])
