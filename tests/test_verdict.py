"""Separate groups, cuts through a continuum, or chance."""

from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from sklearn.neighbors import kneighbors_graph
from support import KARATE, data, slow, solve, write_edges


def cloud(dimensions, gap=0):
    points = np.random.default_rng(0).standard_normal((1500, dimensions))
    points[::2, 0] += gap
    return nx.Graph(nx.from_scipy_sparse_array(kneighbors_graph(points, 15)).edges)


def numbered(graph):
    return nx.convert_node_labels_to_integers(graph)


GRAPHS = {
    "cliques": (lambda: nx.ring_of_cliques(6, 6), "separate"),
    "weak blocks": (lambda: nx.planted_partition_graph(3, 30, 0.3, 0.05, seed=1), "separate"),
    "two clouds": (lambda: cloud(10, gap=6), "separate"),
    "two lattices": (lambda: nx.disjoint_union_all([nx.grid_2d_graph(20, 15)] * 2), "separate"),
    "karate": (lambda: nx.Graph(nx.karate_club_graph().edges), "separate"),
    "tree": (lambda: nx.random_labeled_tree(3000, seed=1), "gradual"),
    "cloud in 3": (lambda: cloud(3), "gradual"),
    "cloud in 20": (lambda: cloud(20), "gradual"),
    "lattice": (lambda: numbered(nx.grid_2d_graph(35, 25)), "gradual"),
    "small world": (lambda: nx.watts_strogatz_graph(1000, 8, 0.02, seed=0), "gradual"),
}


@pytest.mark.parametrize("name", GRAPHS)
def test_the_verdict_leads_the_answer(name):
    make, verdict = GRAPHS[name]
    result = solve(write_edges("g.edges", make()))
    assert (result.json["verdict"], result.json["clear_communities"]) == (verdict, True)
    lead, test = result.stdout.splitlines()[2:4]
    assert lead.startswith(f"Verdict: {verdict}.") and "modularity" not in test
    page = Path("out/report.html").read_text()
    assert lead in page and ("no gap" in page.split("<h1>")[1].split("</h1>")[0]) == (verdict == "gradual")
    distinct = [scale["distinct"] for scale in result.json["scales"]]
    assert result.stdout.count("distinct") == sum(distinct) and not (verdict == "gradual" and any(distinct))


def test_only_a_scale_that_outlasts_the_cuts_of_a_line_is_distinct():
    result = solve(write_edges("g.edges", nx.ring_of_cliques(12, 6)))
    distinct = {}
    for scale in result.json["scales"]:
        sizes = np.array([len(own) for own in result.communities(result.solutions[scale["solution"]])])
        parts, (low, high) = sizes.sum() ** 2 / (sizes**2).sum(), scale["resolution"]
        assert scale["distinct"] == (high / low >= 1.25 * (parts + 1) / (parts - 1))
        distinct[len(sizes)] = scale["distinct"]
    assert distinct[12]


@pytest.mark.parametrize(
    "args",
    [("--resolution", 1), ("--resolution", "0.5:2"), ("--population", 3), ("--algorithm", "louvain")],
    ids=str,
)
def test_too_few_scales_leave_the_gaps_untested(args):
    result = solve(KARATE, *args)
    assert result.json["verdict"] == "untested" and "Too few scales" in result.stdout
    assert result.json["chance"] and "more structure than chance" in result.stdout
    noise = write_edges("g.edges", nx.gnm_random_graph(200, 1000, seed=0))
    assert solve(noise, *args).json["verdict"] == "chance"


@pytest.mark.parametrize("args", [("--effort", "quick"), ("--time-limit", 0)], ids=str)
def test_without_trials_there_is_no_verdict_and_no_robust_scale(args):
    result = solve(write_edges("g.edges", nx.ring_of_cliques(12, 6)), *args)
    assert [result.json[key] for key in ("verdict", "clear_communities", "scales")] == ["untested", True, []]


def test_a_full_matrix_of_correlations_gets_a_note():
    correlations = np.corrcoef(np.random.default_rng(0).standard_normal((80, 12)))
    np.fill_diagonal(correlations, 0)
    for matrix, args in ((correlations.clip(0), []), (correlations, ["--signed"])):
        result = solve(write_edges("g.edges", nx.from_numpy_array(matrix)), *args)
        assert any("correlations" in note and "null model" in note for note in result.json["warnings"])


@slow
def test_real_groups_are_separate_and_continua_are_not():
    def separate(paths):
        return {p.stem for p in paths if solve(p, "--no-report").json["verdict"] == "separate"}

    found = separate(data("no-groups").glob("*.edges"))
    assert {"apart2", "apart30"} <= found and len(found) <= 2 + 3
    names = [line.split()[0] for line in data("more-groups/to-beat.tsv").read_text().splitlines()[1:]]
    assert len(separate(data(f"{name}.edges") for name in names)) >= 22
