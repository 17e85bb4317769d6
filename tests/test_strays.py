"""Stray components change nothing for the rest of a network."""

import networkx as nx
import pytest
from support import MPIS, read_csv, refusal, run, solve, write, write_edges

GROUPS = nx.planted_partition_graph(6, 20, 0.5, 0.02, seed=1)


def with_strays(graph, count):
    shapes = [nx.path_graph(2), nx.complete_graph(3), nx.path_graph(4)]
    return nx.disjoint_union_all([graph, *(shapes[own % 3] for own in range(count))])


def main_part(result, graph):
    return {frozenset(own) for own in result.communities(result.chosen) if int(min(own)) in graph}


@pytest.mark.parametrize(
    "graph",
    [
        nx.from_numpy_array(nx.to_numpy_array(nx.karate_club_graph(), weight=None), edge_attr=None),
        nx.powerlaw_cluster_graph(400, 3, 0.5, seed=1),
    ],
    ids=["karate", "hubs"],
)
@pytest.mark.parametrize("args", [(), ("--quality", "cpm"), ("--directed",), ("--select", "fit")], ids=str)
def test_the_choice_and_the_verdict_are_those_of_the_main_part_alone(graph, args):
    alone = solve(write_edges("g.edges", graph), *args, out="alone")
    result = solve(write_edges("g.edges", with_strays(graph, 3 * len(graph))), *args)
    # CPM's resolutions differ in their last digit, which settles ties in another way.
    assert "cpm" in args or main_part(result, graph) == main_part(alone, graph)
    assert result.json["verdict"] == alone.json["verdict"]
    assert result.json["chance"]["observed"] == pytest.approx(alone.json["chance"]["observed"], abs=0.01)
    assert result.chosen["main_communities"] == alone.chosen["communities"]
    unit = result.json["graph"]["main_resolution"] / alone.json["graph"].get("density", 1)
    ladders = (own.run["options"]["resolution"] for own in (result, alone))
    assert [end / unit for end in next(ladders)] == pytest.approx(next(ladders))
    assert f"Apart from {3 * len(graph)} stray components" in result.stdout


def test_the_figures_are_the_whole_networks_on_any_islands():
    graph = with_strays(GROUPS, 60)
    result = solve(write_edges("g.edges", graph), "--islands", 1)
    result.check(nx.relabel_nodes(graph, str))
    assert solve("g.edges", "--islands", 3).partitions == result.partitions
    assert all(solve("g.edges", mpi=mpi, ranks=2).partitions == result.partitions for mpi in MPIS)


@pytest.mark.parametrize("exact", [(), ("--exact",)], ids=str)
def test_a_count_below_the_components_leaves_the_strays_out(exact):
    result = solve(write_edges("g.edges", with_strays(GROUPS, 7)), "--communities", 6, *exact)
    assert main_part(result, GROUPS) == {frozenset(map(str, own)) for own in GROUPS.graph["partition"]}
    assert "apart from 7 stray components: the solution has 6 communities, or 13" in result.stderr
    assert "or 13 with" in run("export", "out", "--communities", 6, "--to", "six.csv").stderr
    assert len({row[1] for row in read_csv("six.csv")[1:]}) == 13


@pytest.mark.parametrize("exact", [(), ("--exact",)], ids=str)
def test_a_higher_count_includes_them_and_a_note_gives_both(exact):
    result = solve(write_edges("g.edges", with_strays(GROUPS, 7)), "--communities", 13, *exact)
    assert result.chosen["communities"] == 13 and "13 communities, or 6 without" in result.stderr


def test_an_exact_count_apart_keeps_the_strays_whole_or_is_refused():
    write_edges("g.edges", with_strays(nx.Graph(nx.karate_club_graph().edges), 90))
    chosen = solve("g.edges", "--communities", 20, "--exact").chosen
    assert (chosen["main_communities"], chosen["communities"]) == (20, 110)
    error = refusal("solve", "g.edges", "--communities", 35, "--exact", "--out", "other", status=2)
    assert "from 1 to 34, not 35: below 91 they are counted apart from 90 stray components" in error


def test_a_fixed_group_may_reach_into_a_tiny_component():
    write_edges("g.edges", with_strays(GROUPS, 7))
    result = solve("g.edges", "--fixed", write("fixed", "0 a\n120 a\n"))
    labels = result.labels(result.chosen)
    assert labels["0"] == labels["120"] and result.json["graph"]["stray_components"] == 6
