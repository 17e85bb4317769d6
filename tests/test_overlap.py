"""What --overlap finds, on covers that are planted or known."""

import itertools
import random
import runpy
from collections import defaultdict

import networkx as nx
import pytest
from samples import flags, sample
from support import KARATE, data, read_csv, refusal, solve, write, write_edges


def cover(result):
    found = defaultdict(dict)
    for node, community, strength in read_csv(result.folder / "memberships.csv")[1:]:
        found[node][community] = float(strength)
    return found


def planted(shared, inside=0.3, outside=0.005, groups=12, size=50):
    """A share of the nodes is in a second group too. Returns the graph and each group's members."""
    rng, graph = random.Random(0), nx.gnp_random_graph(groups * size, outside, seed=0)
    members = [set(range(group * size, (group + 1) * size)) for group in range(groups)]
    for node in rng.sample(sorted(graph), round(shared * len(graph))):
        members[(node // size + rng.randrange(1, groups)) % groups].add(node)
    pairs = (pair for group in members for pair in itertools.combinations(sorted(group), 2))
    graph.add_edges_from(pair for pair in pairs if rng.random() < inside)
    return graph, [set(map(str, group)) for group in members]


@pytest.mark.parametrize("shared", [0, 0.05, 0.4])
def test_as_much_overlap_is_found_as_was_planted(shared):
    graph, members = planted(shared)
    result = solve(write_edges("g.edges", graph), "--overlap")
    found = cover(result)
    assert result.chosen["shared_nodes"] == sum(len(own) > 1 for own in found.values())
    assert result.chosen["shared_nodes"] / len(graph) == pytest.approx(shared, abs=0.01)
    communities = [{node for node in found if str(number) in found[node]} for number in range(12)]
    assert all(min(len(group ^ own) for own in communities) <= 2 for group in members)


@pytest.mark.parametrize(
    "graph",
    [planted(0, 0.2, 0.02)[0], nx.gnm_random_graph(500, 2500, seed=0), nx.ring_of_cliques(30, 5)],
    ids=["noisy", "random", "cliques"],
)
@pytest.mark.parametrize("weighted", [False, True])
def test_stray_edges_are_no_overlap(graph, weighted):
    graph, rng = graph.copy(), random.Random(0)
    for edge in graph.edges if weighted else []:
        graph.edges[edge]["weight"] = rng.lognormvariate(0, 0.7)
    assert solve(write_edges("g.edges", graph), "--overlap").chosen["shared_nodes"] <= 0.02 * len(graph)


@pytest.mark.parametrize("size", [4, 5, 8])
def test_two_cliques_share_a_common_node_but_not_the_ends_of_a_bridge(size):
    bowtie = nx.compose(nx.complete_graph(size), nx.complete_graph(range(size - 1, 2 * size - 1)))
    for graph, shared in [(bowtie, [str(size - 1)]), (nx.barbell_graph(size, 0), [])]:
        found = cover(solve(write_edges("g.edges", graph), "--overlap", "--resolution", 1))
        assert [node for node in found if len(found[node]) > 1] == shared


@pytest.mark.parametrize("unit", [1, 1e-12, 1e30])
def test_strengths_follow_the_weight_in_any_unit(unit):
    graph = nx.ring_of_cliques(4, 12)
    nx.set_edge_attributes(graph, unit, "weight")
    graph.add_edges_from((("x", node) for node in range(12)), weight=3 * unit)
    graph.add_edges_from((("x", node) for node in range(24, 36)), weight=2 * unit)
    found = cover(solve(write_edges("g.edges", graph), "--overlap", "--resolution", 1))
    assert found.pop("x") == {next(iter(found["0"])): 0.6, next(iter(found["24"])): 0.4}
    assert all(list(own.values()) == [1] for own in found.values())


@pytest.mark.parametrize("algorithm", ["multilevel", "louvain"])
def test_the_partitions_stay_and_the_main_community_is_the_strongest(algorithm):
    words = [write_edges("g.edges", planted(0.3)[0]), "--algorithm", algorithm]
    result, plain = solve(*words, "--overlap"), solve(*words, out="plain")
    assert result.partitions == plain.partitions and result.json["chosen"] == plain.json["chosen"]
    assert result.chosen["shared_nodes"] > 100 and "shared nodes" in result.stdout
    found = cover(result)
    for node, main in read_csv("out/communities.csv")[1:]:
        assert found[node][main] == max(found[node].values()) and min(found[node].values()) > 0
        assert sum(found[node].values()) == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("kind", ["directed", "bipartite", "cpm", "layers"])
def test_other_kinds_share_a_node_that_is_tied_to_two_groups(kind):
    sample(kind, nodes=90, links=900)
    other = "e" if kind == "bipartite" else "n"
    with open("g.csv", "a") as file:
        file.writelines(f"x,{other}{node},1,plain,\n" for node in range(90) if node % 3)
    found = cover(solve("g.csv", *flags(kind), "--overlap"))
    assert set(found["x"]) == {*found["n1"], *found["n2"]} and len(found["x"]) == 2


@pytest.mark.parametrize("kind", ["signed", "time"])
def test_signs_and_time_are_refused(kind):
    sample(kind)
    assert f"--overlap does not go with --{kind}" in refusal(
        "solve", "g.csv", *flags(kind), "--overlap", status=2
    )


def test_tiny_and_lopsided_graphs_have_a_cover():
    for text in ["a b\n", "a a\n", "a b 1e-200\nb c 1e100\nc d 1\nd a 1e-100\na c 1\n", KARATE.read_text()]:
        result = solve(write("g.edges", text), "--overlap")
        assert sorted(cover(result)) == sorted(result.json["nodes"])


@pytest.mark.parametrize(
    ("names", "least"),
    [(["lfr-light"], 0.97), (["lfr-heavy"], 0.7), ([f"facebook-{n}" for n in (0, 348, 414, 1912)], 0.29)],
)
def test_known_covers(names, least):
    tools, scores = runpy.run_path(data("tools/kinds.py")), []
    for name in names:
        graph, truth = (data(f"kinds/overlapping/{name}.{ending}") for ending in ("tsv", "cover"))
        result, known = solve(graph, "--overlap", "--truth", truth), defaultdict(set)
        for row in tools["read"](truth):
            known[row["node"]].add(row["group"])
        found = {node: set(own) for node, own in cover(result).items()}
        scores.append(tools["overlapping_nmi"](known, found))
        assert result.chosen["overlapping_nmi"] == pytest.approx(scores[-1])
        modularity = tools["extended_modularity"](tools["read"](graph), found)
        assert result.chosen["extended_modularity"] == pytest.approx(modularity)
    assert sum(scores) / len(scores) >= least
