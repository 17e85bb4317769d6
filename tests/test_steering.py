"""--start, --fixed and --exact, against networkx and igraph."""

import random

import igraph
import networkx as nx
import pytest
from samples import flags, labels, sample
from support import KARATE, MISERABLES, MPIS, clustered, read_csv, refusal, solve, write, write_edges

KINDS = ["directed", "bipartite", "signed", "cpm", "layers", "time", "directed signed layers time"]


def write_groups(name, groups):
    return write(name, "node,group\n" + "".join(f"{node},{group}\n" for node, group in groups.items()))


def column(result, name):
    header, *rows = read_csv(result.folder / "nodes.csv")
    return {row[0]: row[header.index(name)] for row in rows}


def assert_keeps(fixed, found):
    pairs = {(group, found[node]) for node, group in fixed.items()}
    assert len(pairs) == len(set(fixed.values())) == len({community for _, community in pairs})


def named(graph):
    return nx.relabel_nodes(graph, str)


@pytest.mark.parametrize("args", [[], ["--resolution", 1], ["--effort", "quick", "--population", 2]])
def test_the_front_is_never_below_the_start(args):
    graph = named(clustered())
    best = solve(write_edges("g.edges", graph), "--resolution", 1, "--generations", 40, out="best")
    result = solve("g.edges", "--start", "best/communities.csv", "--generations", 0, "--seed", 1, *args)
    assert result.best >= best.best - 1e-12
    result.check(graph)


def test_a_poor_start_is_improved_and_split_into_connected_communities():
    graph = named(clustered())
    start = write_groups("start.csv", {node: int(node) % 7 for node in graph})
    result = solve(write_edges("g.edges", graph), "--start", start, "--resolution", 1)
    assert result.best > nx.community.modularity(graph, nx.community.louvain_communities(graph, seed=0))
    result.check(graph)


def test_the_choice_stays_at_the_scale_of_the_start():
    free = solve(write_edges("g.edges", clustered()), "--resolution", 6, out="fine")
    kept, usual = (solve("g.edges", "--start", "fine", *more) for more in ([], ["--select", "auto"]))
    assert (
        kept.json["reason"] == "most like the start"
        and kept.chosen["modularity"] >= free.chosen["modularity"]
    )
    assert kept.chosen["communities"] == pytest.approx(free.chosen["communities"], rel=0.15)
    assert usual.chosen["communities"] < 0.7 * free.chosen["communities"]
    noise = write_groups("noise.csv", {node: node % 7 for node in clustered()})
    assert "start" not in solve("g.edges", "--start", noise).json["reason"]


def test_labels_pass_from_month_to_month():
    graph = nx.ring_of_cliques(6, 6)
    names = ["red", "=blue", "a, b", "007", "teal", "gone"]
    write("start.csv", "node,team\n" + "".join(f'{node},"{names[node // 6]}"\n' for node in graph))
    graph.remove_nodes_from(range(30, 36))
    graph.add_edges_from([(100, 0), (100, 2), *nx.complete_graph(range(200, 208)).edges, (200, 3)])
    first = solve(write_edges("g.edges", graph), "--start", "start.csv", "--resolution", 1, out="first")
    found = column(first, "label")
    expected = {str(node): names[node // 6].replace("=", "'=") for node in range(30)} | {"100": "red"}
    assert {node: found[node] for node in expected} == expected
    assert found["200"] == found["207"] and found["200"] not in names
    assert "9 nodes" in first.stderr and "6 nodes not in the graph" in first.stderr
    assert len(first.json["warnings"]) >= 2

    # The communities' numbers change with their sizes, and their labels do not.
    graph.add_edges_from((new, old) for new in range(300, 305) for old in range(24, 30))
    second = solve(write_edges("g.edges", graph), "--start", "first", "--resolution", 1)
    assert column(second, "community")["24"] != column(first, "community")["24"]
    assert column(second, "label") == found | {str(new): "teal" for new in range(300, 305)}


@pytest.mark.parametrize(
    "args", [[], ["--resolution", 1], ["--communities", 40, "--exact"], ["--start", "s"]]
)
def test_no_solution_breaks_the_fixed_groups(args):
    graph, rng = named(clustered(4000)), random.Random(0)
    fixed = {node: f"g{rng.randrange(25)}" for node in rng.sample(sorted(graph), 150)}
    fixed |= {"0": "hub", "1": "rival", "4000": "leaf"}
    write_groups("s", {node: int(node) // 500 for node in graph})
    result = solve(write_edges("g.edges", graph), "--fixed", write_groups("fixed.csv", fixed), *args)
    for solution in result.solutions:
        assert_keeps(fixed, result.labels(solution))
        modularity = nx.community.modularity(graph, result.communities(solution))
        assert solution["modularity"] == pytest.approx(modularity, abs=1e-12)
    assert column(result, "label").items() >= fixed.items()
    assert {column(result, "confidence")[node] for node in fixed} == {"1"}


def test_numbers_that_never_stand_alone_are_one_name_where_nothing_may_overlap():
    result = solve(KARATE, "--fixed", write_groups("fixed.csv", {0: "1;2", 1: "1;2", 33: "2;3"}))
    assert column(result, "label")["33"] == "2;3" and "taken as one group" in result.stderr


def test_two_fixed_leaders_divide_the_karate_club():
    club = named(nx.karate_club_graph())
    fixed = write_groups("fixed.csv", {"0": "Mr. Hi", "33": "Officer"})
    write_edges("g.edges", nx.Graph(club.edges))
    found = column(solve("g.edges", "--fixed", fixed, "--communities", 2, "--exact"), "label")
    assert sum(found[node] != club.nodes[node]["club"] for node in club) <= 2


@pytest.mark.parametrize("count", [1, 2, 5, 20, 100, 399, 400])
def test_an_exact_count_is_connected_and_beats_fast_greedy(count):
    graph = nx.connected_watts_strogatz_graph(400, 4, 0.1, seed=2)
    cut = igraph.Graph(list(graph.edges)).community_fastgreedy().as_clustering(count)
    result = solve(write_edges("g.edges", graph), "--communities", count, "--exact")
    found, graph = result.communities(result.chosen), named(graph)
    assert len(found) == count and all(nx.is_connected(graph.subgraph(part)) for part in found)
    assert result.chosen["modularity"] == pytest.approx(nx.community.modularity(graph, found), abs=1e-12)
    assert result.chosen["modularity"] >= cut.modularity - 1e-12
    assert [own["id"] for own in result.solutions if own.get("exact")] == [result.chosen["id"]]
    for own in (own for own in result.solutions if own is not result.chosen):
        others = (other for other in result.solutions if other is not own)
        assert not any(o["intra"] >= own["intra"] and o["inter"] <= own["inter"] for o in others)


def test_an_exact_count_is_sought_at_the_resolution_given():
    usual = solve(MISERABLES, "--communities", 20, "--exact", out="usual")
    finer = solve(MISERABLES, "--communities", 20, "--exact", "--resolution", 6)
    assert "single nodes" in usual.stderr and usual.chosen["modularity"] > finer.chosen["modularity"]
    at_6 = [result.chosen["intra"] - 6 * result.chosen["inter"] for result in (usual, finer)]
    assert at_6[0] < at_6[1] and finer.chosen["communities"] == 20


@pytest.mark.parametrize("limit", [0, 0.3])
def test_an_exact_count_survives_a_time_limit(limit):
    graph = write_edges("g.edges", clustered())
    assert solve(graph, "--communities", 77, "--exact", "--time-limit", limit).chosen["communities"] == 77


def test_a_count_out_of_range_is_refused_with_the_range():
    words = ["solve", write("g.edges", "a b\nb c\nd e\nf g\n"), "--exact", "--communities"]
    for count in (2, 8):
        assert "from 3 to 7" in refusal(*words, count, status=2)
    fixed = write_groups("fixed.csv", {"a": "x", "d": "x", "f": "x"})
    assert "from 1 to 5" in refusal(*words, 6, "--fixed", fixed, status=2)
    assert solve("g.edges", "--exact", "--communities", 1, "--fixed", fixed).chosen["communities"] == 1


@pytest.mark.parametrize("kinds", KINDS)
def test_every_kind_can_be_steered(kinds):
    free, _ = sample(kinds)
    start = free.folder.rename("free") / "communities.csv"
    fixed = {"n0": "a", "n3": "b", "n1": "b"}
    words = ["g.csv", *flags(kinds)]
    assert solve(*words, "--start", start, "--generations", 0).best >= free.chosen["modularity"] - 1e-12
    result = solve(*words, "--fixed", write_groups("fixed.csv", fixed), "--communities", 7, "--exact")
    assert len(set(labels(result, result.chosen).values())) == 7
    for solution in result.solutions:
        found = labels(result, solution)
        assert_keeps({key: fixed[key[0]] for key in found if key[0] in fixed}, found)


def test_a_front_over_the_coupling_keeps_groups_that_are_fixed_by_slice():
    sample("time")
    fixed = {("n0", "2000"): "a", ("n0", "2001"): "b", ("n3", "2001"): "a", ("n1", "2003"): "b"}
    write("fixed.csv", "node,time,group\n" + "".join(f"{n},{t},{g}\n" for (n, t), g in fixed.items()))
    words = ["g.csv", "--time", "time", "--coupling", "0:5", "--fixed", "fixed.csv"]
    result = solve(*words, "--start", "out/communities.csv", out="swept")
    assert len(result.solutions) > 1
    for solution in result.solutions:
        assert_keeps(fixed, labels(result, solution))
    assert "one number" in refusal("solve", *words, "--communities", 4, "--exact", status=2)


@pytest.mark.parametrize("mpi", [None, *MPIS])
@pytest.mark.parametrize("scale", [[], ["--resolution", 1]])
def test_islands_and_checkpoints_change_nothing(mpi, scale):
    graph = clustered(3000)
    write_groups("start.csv", {node: node // 300 for node in graph if node % 10})
    write_groups("fixed.csv", {node: node % 4 for node in range(0, 3000, 150)})
    words = [write_edges("g.edges", graph), "--start", "start.csv", "--fixed", "fixed.csv", "--overlap"]
    words += ["--communities", 9, "--exact", "--no-report", *scale]
    whole = solve(*words, "--islands", 1, "--generations", 5, out="whole")
    words += ["--checkpoint", "state", "--resume"]
    solve(*words, "--islands", 2, "--generations", 2)
    resumed = solve(*words, "--generations", 5, *([] if mpi else ["--islands", 5]), mpi=mpi, ranks=mpi and 3)
    assert resumed.children < whole.children
    for name in (name for name in whole.json["files"] if name != "result.json"):
        assert read_csv(f"out/{name}") == read_csv(f"whole/{name}")


@pytest.mark.parametrize("flag", ["--start", "--fixed"])
def test_a_checkpoint_refuses_other_groups_but_not_other_names(flag):
    graph = write_edges("g.edges", nx.Graph(nx.karate_club_graph().edges))
    save = ["--checkpoint", "state", "--resume"]
    solve(graph, flag, write_groups("a.csv", {0: "x", 1: "x", 33: "y"}), *save)
    assert "resuming" in solve(graph, flag, write_groups("b.csv", {33: 1, 1: 2, 0: 2}), *save).stderr
    for other in ([], [flag, write_groups("c.csv", {0: "x", 2: "x", 33: "y"})]):
        assert flag in refusal("solve", graph, *other, *save)


@pytest.mark.parametrize(
    ("args", "words"),
    [
        (["--exact"], "--communities"),
        (["--start-column", "a"], "name it with --start"),
        (["--fixed-column", "a"], "name it with --fixed"),
        (["--algorithm", "pcacd", "--start", "g"], "--algorithm multilevel"),
        (["--algorithm", "louvain", "--fixed", "g"], "--algorithm multilevel"),
        (["--algorithm", "mocd", "--communities", 3, "--exact"], "--algorithm multilevel"),
    ],
)
def test_what_cannot_be_done_is_refused(args, words):
    assert words in refusal("solve", KARATE, *args, status=2)


@pytest.mark.parametrize("flag", ["--start", "--fixed"])
def test_a_file_without_groups_or_a_second_pipe_is_refused(flag):
    assert "no node of the graph a group" in refusal(
        "solve", KARATE, flag, write("e.csv", "node,group\n1,\n"), status=2
    )
    assert "standard input" in refusal("solve", "-", flag, "-", status=2)


@pytest.mark.parametrize("flag", ["--start", "--fixed"])
def test_a_node_cannot_steer_from_two_groups(flag):
    error = refusal("solve", KARATE, flag, write("two.csv", "node,group\n1,a\n2,b\n1,b\n"))
    assert "two.csv" in error and "4" in error and "two groups" in error
