"""Groups that overlap: how they are read, and their measures by the papers' definitions."""

import random
import runpy
from math import log2
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from support import KARATE, data, outcome, refusal, run, solve, write, write_edges


def extended_modularity(graph, cover, resolution=1):
    matrix = nx.to_numpy_array(graph)
    matrix += np.diag(matrix.diagonal())
    surplus = matrix - resolution * np.outer(matrix.sum(0), matrix.sum(0)) / matrix.sum()
    shares = np.array([[node in group for node in graph] for group in cover], float)
    shares /= np.maximum(shares.sum(0), 1)
    return sum(row @ surplus @ row for row in shares) / matrix.sum()


def overlapping_nmi(ours, theirs):
    nodes = set().union(*ours, *theirs)

    def h(*parts):
        return sum(-len(part) * log2(len(part) / len(nodes)) for part in parts if part)

    def given(x, y):
        agree, differ = h(x & y, nodes - x - y), h(x - y, y - x)
        return agree + differ - h(y, nodes - y) if agree >= differ else h(x, nodes - x)

    entropies = [sum(h(x, nodes - x) for x in cover) for cover in (ours, theirs)]
    left = sum(min(given(x, y) for y in b) for a, b in ((ours, theirs), (theirs, ours)) for x in a)
    return (sum(entropies) - left) / 2 / max(entropies)


def average_f1(ours, theirs):
    f1 = np.array([[2 * len(x & y) / (len(x) + len(y)) for y in theirs] for x in ours])
    return (f1.max(0).mean() + f1.max(1).mean()) / 2


def by_node(cover):
    groups = {}
    for number, group in enumerate(cover, 1):
        for node in group:
            groups.setdefault(node, []).append(number)
    return sorted(groups.items())


def memberships(pattern, head="", key=None):
    def layout(cover):
        rows = [(node, group, 1 / len(own)) for node, own in by_node(cover) for group in own]
        return head + "".join(pattern.format(*row) + "\n" for row in sorted(rows, key=key))

    return layout


def lists(pattern, separator, rows, head=""):
    return lambda cover: (
        head
        + "".join(
            pattern.format(name, separator.join(map(str, sorted(own)))) + "\n" for name, own in rows(cover)
        )
    )


def by_group(cover):
    return enumerate(cover, 1)


LAYOUTS = {
    "rows": memberships("{},{}", "node,community\n"),
    "bare rows": memberships("{} {}"),
    "rows by group": memberships("{1}\t{0}", key=lambda row: row[1]),
    "ours": memberships("{},{},{:.4}", "node,community,strength\n"),
    "strengths": memberships("{0};{2:.4};club {1}", "who;strength;club\n"),
    "SNAP": lists("{1}", "\t", by_group),
    "circles": lists("circle{0}\t{1}", "\t", by_group),
    "CFinder": lists("{0}: {1}", " ", by_group),
    "Python": lists("[{1}]", ", ", by_group),
    "LFR": lists("{0}\t{1} ", " ", by_node),
    "LFR with spaces": lists("{0} {1}", " ", by_node),
    "cells": lists("{0},{1}", ";", by_node, "node,groups\n"),
    "pandas": lists('{0},"[{1}]"', ", ", by_node, "node,groups\n"),
}


def planted(nodes, count, shared, most, seed=0):
    """Writes a graph and right.csv, in which a share of the nodes are in `most` groups."""
    rng, cover = random.Random(seed), [set() for _ in range(count)]
    for node in range(1, nodes + 1):
        for group in rng.sample(cover, most if node == 2 or rng.random() < shared else 1):
            group.add(node)
    cover = [group for group in cover if group]
    write_edges("g.edges", nx.cycle_graph(rng.sample(range(1, nodes + 1), nodes)))
    write("right.csv", LAYOUTS["rows"](cover))
    return cover


def score(*args):
    facts, messages = outcome("score", *args)
    assert facts, messages
    return facts


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    "shape", [(14, 3, 0.2, 2), (90, 8, 0.1, 2), (300, 20, 0.7, 3), (6000, 40, 0.3, 4), (12000, 2500, 0.2, 2)]
)
def test_layouts(layout, shape):
    cover = planted(*shape)
    facts, messages = outcome("score", "g.edges", write("t", LAYOUTS[layout](cover)), "--truth", "right.csv")
    shared = sum(len(own) > 1 for _, own in by_node(cover))
    assert facts and facts["overlapping_nmi"] == pytest.approx(1), messages
    assert (facts["communities"], facts["shared_nodes"], facts["average_f1"]) == (len(cover), shared, 1)
    assert f"t: its {len(cover)} groups overlap in {shared} node" in messages and "was read as" in messages


@pytest.mark.parametrize("seed", range(30))
def test_measures_by_their_definitions(seed):
    rng, graph = random.Random(seed), nx.les_miserables_graph()
    graph.add_edge("Cosette", "Cosette", weight=0.3)
    ours, theirs = (
        [{"Cosette"}, {"Cosette", "Marius"}]
        + [set(rng.sample(list(graph), rng.choice([1, 2, 5, 20, 50, 77]))) for _ in range(rng.randrange(6))]
        for _ in range(2)
    )
    files = [write(name, LAYOUTS["rows"](cover)) for name, cover in (("p", ours), ("t", theirs))]
    found = score(write_edges("g.edges", graph), files[0], "--truth", files[1], "--resolution", 0.7)
    expected = {
        "nodes": 77,
        "communities": len(ours),
        "resolution": 0.7,
        "shared_nodes": sum(len(own) > 1 for _, own in by_node(ours)),
        "extended_modularity": extended_modularity(graph, ours, 0.7),
        "overlapping_nmi": overlapping_nmi(ours, theirs),
        "average_f1": average_f1(ours, theirs),
    }
    assert found == pytest.approx(expected, abs=1e-10)


def test_groups_that_never_meet_can_tell_of_each_other():
    write_edges("g.edges", nx.path_graph(200))
    ours, theirs = [set(range(120)), {0}], [{199}, set(range(120, 199)), {120}]
    files = [write(name, LAYOUTS["rows"](cover)) for name, cover in (("p", ours), ("t", theirs))]
    for one, other in (files, files[::-1]):
        found = score("g.edges", one, "--truth", other)["overlapping_nmi"]
        assert found > 0 and found == pytest.approx(overlapping_nmi(ours, theirs), abs=1e-12)


@pytest.mark.parametrize("name", ["facebook-0", "facebook-348", "facebook-1912", "lfr-heavy"])
def test_real_covers(name):
    kinds = runpy.run_path(data("tools/kinds.py"))
    edges, truth = (data(f"kinds/overlapping/{name}.{end}") for end in ("tsv", "cover"))
    rows, known = kinds["read"](edges), {}
    graph = nx.Graph((row["source"], row["target"]) for row in rows)
    for row in kinds["read"](truth):
        known.setdefault(row["node"], set()).add(row["group"])
    found = nx.community.louvain_communities(graph, seed=0)
    ours = {node: set(own) for node, own in by_node(found)}
    circles = [{node for node in known if group in known[node]} for group in set().union(*known.values())]
    for path in (
        truth,
        write("t.circles", LAYOUTS["circles"](circles)),
        write("t", LAYOUTS["SNAP"](circles)),
    ):
        facts = score(edges, path, "--truth", write("p", LAYOUTS["rows"](found)))
        assert facts["extended_modularity"] == pytest.approx(
            kinds["extended_modularity"](rows, known), abs=1e-9
        )
        for key in ("overlapping_nmi", "average_f1"):
            assert facts[key] == pytest.approx(kinds[key](ours, known), abs=1e-9)


def test_each_side_keeps_the_measures_that_it_has():
    planted(30, 3, 0.3, 2)
    halves = [set(range(1, 16)), set(range(16, 31))]
    plain = score("g.edges", write("p", LAYOUTS["rows"](halves)), "--truth", "p")
    against = score("g.edges", "p", "--truth", "right.csv")
    assert plain.keys() ^ against.keys() == {"nmi", "ami", "ari", "overlapping_nmi", "average_f1"}
    added = {
        "shared_nodes": 0,
        "extended_modularity": plain["modularity"],
        "overlapping_nmi": 1,
        "average_f1": 1,
    }
    # A strength of 0 is no membership.
    strong = write("s", LAYOUTS["ours"](halves).replace("\n", "\n1,2,0\n", 1))
    assert score("g.edges", strong, "--truth", "p") == pytest.approx(plain | added)


def mistakes():
    graph, rng = nx.read_edgelist(KARATE), random.Random(0)
    other = nx.gnm_random_graph(34, 80, seed=0)
    slices = [(node, time, rng.randrange(2)) for time in range(4) for node in graph]
    return {
        "its edges": (KARATE.read_text(), "edges"),
        "headed edges": ("source,target\n" + "".join(f"{a},{b}\n" for a, b in graph.edges), "edges"),
        "other edges": ("\n".join(nx.generate_edgelist(other, data=False)), "edges"),
        "weighted edges": ("".join(f"{a} {b} {rng.randrange(1, 4)}\n" for a, b in graph.edges), "--column"),
        "neighbours": ("".join(" ".join([node, *graph[node]]) + "\n" for node in graph), "edges"),
        "later neighbours": ("\n".join(nx.generate_adjlist(graph)), "edges"),
        "times": ("node,time,community\n" + "".join(f"{n},{t},{t}{g}\n" for n, t, g in slices), "--time"),
        "waves": ("node,wave,community\n" + "".join(f"{n},{t},{g}\n" for n, t, g in slices), "partitions"),
        "other nodes": ("".join(f"gene{node} {node % 3}\n" for node in range(34)), "name both alike"),
        "numbered lines": ("1 2 8 10\n2 5 9\n3 7\n4 4 6\n", "colon"),
        "spaced names": ("0 North\n1 West\n2 North West\n3 West\n", "quote names"),
    }


@pytest.mark.parametrize("name", mistakes())
def test_what_is_no_cover_is_refused(name):
    text, cause = mistakes()[name]
    message = refusal("score", KARATE, write("t", text))
    assert cause in message and "t, line " in message


def test_a_header_settles_a_doubt():
    cliques = [set(clique) for clique in nx.find_cliques(nx.read_edgelist(KARATE))]
    assert "node,community" in refusal("score", KARATE, write("t", LAYOUTS["bare rows"](cliques)))
    assert score(KARATE, write("t", LAYOUTS["rows"](cliques)))["communities"] == 36


def test_numbers_that_may_name_the_lines_are_not_taken_for_members():
    write_edges("g.edges", nx.path_graph(13000))
    cover = [set(range(5 * line, 5 * line + 6)) for line in reversed(range(2500))]
    assert "colon" in refusal("score", "g.edges", write("t", lists("{0} {1}", " ", by_group)(cover)))
    assert score("g.edges", write("t", LAYOUTS["CFinder"](cover)))["shared_nodes"] == 2499


@pytest.mark.parametrize("layout", ["LFR", "cells", "pandas"])
def test_no_node_has_just_one_group(layout):
    cover = planted(40, 5, 1, 2)
    assert score("g.edges", write("t", LAYOUTS[layout](cover)), "--truth", "right.csv")["average_f1"] == 1


@pytest.mark.parametrize("names", [["0", "1", "2,0", "2,1"], ["[0, 5]", "(5, 9]"], ["a;b", "a;c", "a"]])
def test_subclusters_intervals_and_lineages_are_single_groups(names):
    rows = "".join(f'{node},"{names[node % len(names)]}"\n' for node in range(34))
    facts, messages = outcome("score", KARATE, write("t", "node,group\n" + rows))
    assert facts["communities"] == len(names) and "shared_nodes" not in facts
    assert ("was taken as one group" in messages) == ("a" in names)


def test_other_kinds_of_network():
    write("g.csv", "source,target,weight,time\na,b,1,1\nb,c,2,1\nc,d,1,2\nb,a,1,2\n")
    write("t", "node,group\na,x\nb,x\nb,y\nc,y\nd,y\n")
    assert "--signed" in refusal("score", "g.csv", "t", "--signed", status=2)
    assert (
        "t, line 4" in (message := refusal("score", "g.csv", "t", "--time", "time")) and "--time" in message
    )
    facts, messages = outcome("score", "g.csv", "t", "--directed")
    assert facts == score("g.csv", "t") and "no account of --directed" in messages
    facts, messages = outcome("score", "g.csv", "t", "--quality", "cpm")
    assert "extended_modularity" not in facts and "drop it" in messages


def test_a_result_folder_stands_for_its_own_files():
    result = solve(KARATE)
    write("out/memberships.csv", "node,community\n0,0\n0,1\n")
    assert score(KARATE, "out")["modularity"] == pytest.approx(result.chosen["modularity"])
    record = Path("out/result.json")
    record.write_text(record.read_text().replace('"nodes.csv"', '"nodes.csv", "memberships.csv"'))
    assert "out/memberships.csv: its 2 groups overlap" in run("score", KARATE, "out").stderr
