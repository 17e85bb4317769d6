"""Limits on the size of communities, against enumeration and networkx."""

import networkx as nx
import pandas as pd
import pytest
from support import KARATE, ROOT, clustered, refusal, solve, write, write_edges


def partitions(nodes):
    if not nodes:
        yield []
        return
    for rest in partitions(nodes[1:]):
        for place in range(len(rest) + 1):
            yield [*rest[:place], {nodes[0]}.union(*rest[place : place + 1]), *rest[place + 1 :]]


@pytest.mark.parametrize(("least", "most"), [(1, 2), (1, 3), (4, 9), (2, 3), (3, 5)])
@pytest.mark.parametrize("seed", range(3))
def test_the_best_partition_within_the_limits_is_found(seed, least, most):
    graph = nx.connected_watts_strogatz_graph(9, 4, 0.5, seed=seed)

    def is_allowed(communities):
        sizes_fit = all(least <= len(own) <= most for own in communities)
        return sizes_fit and all(nx.is_connected(graph.subgraph(own)) for own in communities)

    best = max(nx.community.modularity(graph, own) for own in filter(is_allowed, partitions(list(graph))))
    result = solve(write_edges("g.edges", graph), "--min-size", least, "--max-size", most, "--resolution", 1)
    assert result.best == pytest.approx(best)


@pytest.mark.parametrize(
    "limits", [{"--max-size": 30}, {"--min-size": 40}, {"--min-size": 5, "--max-size": 60}]
)
@pytest.mark.parametrize("args", [[], ["--effort", "quick"], ["--start", "all.csv", "--split-until", 200]])
def test_every_solution_and_level_keeps_the_limits(limits, args):
    graph = nx.disjoint_union_all(
        [nx.powerlaw_cluster_graph(3000, 3, 0.5, seed=1), nx.path_graph(3), nx.path_graph(45)]
    )
    write("all.csv", "node,group\n" + "".join(f"{node},{node % 2}\n" for node in graph))
    flags = [word for pair in limits.items() for word in pair]
    result = solve(write_edges("g.edges", graph), *flags, *args, "--generations", 2)
    result.check(graph)
    for communities in [*map(result.communities, result.solutions), *result.check_levels(graph)]:
        sizes = [len(own) for own in communities if own != {"3000", "3001", "3002"}]
        assert limits.get("--min-size", 1) <= min(sizes) and max(sizes) <= limits.get("--max-size", 9999)
    assert "warning" not in result.stderr


def test_a_star_forces_exceptions_and_a_warning_counts_them():
    result = solve(write_edges("g.edges", nx.star_graph(29)), "--min-size", 2, "--max-size", 10)
    assert [len(own) for own in result.communities(result.chosen)] == [10] + [1] * 20
    assert "20 communities of the chosen solution" in result.stderr
    assert "1 community of the finest level" in solve("g.edges", "--min-size", 2, "--split-until", 10).stderr


@pytest.mark.parametrize(
    "kind", [("mail.csv", "--directed"), ("villages.csv", "--signed"), ("southern-women.csv", "--bipartite")]
)
def test_limits_in_other_kinds(kind):
    solve(ROOT / "examples" / kind[0], kind[1], "--min-size", 2, "--max-size", 7)
    for _, labels in pd.read_csv("out/partitions.csv", index_col="node").items():
        assert labels.value_counts().between(2, 7).all()


def test_the_least_holds_where_signs_leave_a_community_in_pieces():
    graph = nx.gnm_random_graph(150, 200, seed=1)
    nx.set_edge_attributes(graph, {edge: 1 if sum(edge) % 3 else -1 for edge in graph.edges}, "weight")
    graph = graph.subgraph(max(nx.connected_components(graph), key=len))
    solve(write_edges("g.edges", graph), "--signed", "--min-size", 3, "--split-until", 5)
    assert all(
        own.value_counts().min() >= 3 for _, own in pd.read_csv("out/levels.csv", index_col="node").items()
    )


def test_a_fixed_group_counts_with_all_its_nodes():
    fixed = write("fixed.csv", "node,group\n" + "".join(f"{node},{node % 2}\n" for node in range(1, 9)))
    solve(write_edges("g.edges", clustered(200)), "--fixed", fixed, "--max-size", 5)
    for _, labels in pd.read_csv("out/partitions.csv", index_col="node").items():
        assert labels.value_counts().max() <= 5 and labels[[1, 3, 5, 7]].nunique() == 1
    assert "has 4 nodes" in refusal("solve", "g.edges", "--fixed", fixed, "--max-size", 3, status=2)


@pytest.mark.parametrize(
    ("args", "words"),
    [
        (["--min-size", 5, "--max-size", 4], "--max-size is below --min-size"),
        (["--min-size", 5, "--split-until", 4], "--split-until is below --min-size"),
        (["--min-size", 35], "only 34 nodes"),
        (["--min-size", 12, "--max-size", 16], "no whole number of communities"),
        (["--max-size", 9, "--communities", 4, "--exact"], "--exact does not go with --max-size"),
        (["--max-size", 9, "--algorithm", "pcacd"], "--algorithm multilevel"),
    ],
)
def test_limits_that_cannot_be_met(args, words):
    assert words in refusal("solve", KARATE, *args, status=2)
