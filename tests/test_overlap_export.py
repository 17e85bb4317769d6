"""Exports of covers and labels, opened by networkx and igraph."""

import json
import shutil
from itertools import product
from pathlib import Path

import igraph
import networkx as nx
import pytest
from support import info, read_csv, refusal, run, solve, write
from test_overlap_folder import cliques, covers, rows_of

READERS = {"graphml": "name", "gexf": None, "gml": "label"}


def attributes(ending):
    """By node, as each program that knows the format reads them."""
    path = f"x.{ending}"
    yield dict(getattr(nx, f"read_{ending}")(path).nodes(data=True))
    if READERS[ending]:
        yield {node[READERS[ending]]: node.attributes() for node in igraph.Graph.Read(path).vs}


@pytest.mark.parametrize("flags", [[], ["--directed"], ["--bipartite"]], ids=str)
def test_any_solution_is_exported_as_its_cover(flags):
    blocks = product(range(6), range(7), range(6))
    ring = "".join(f"a{(6 * block + a) % 36} b{6 * block + b}\n" for block, a, b in blocks)
    result = solve(write("g.edges", ring), "--overlap", *flags)
    others = (s for s in result.solutions if s is not result.chosen and s["shared_nodes"])
    solution = max(others, key=lambda solution: solution["shared_nodes"])
    cover = covers(result.folder)[solution["id"]]
    for ending in ["csv", *READERS]:
        done = run("export", "out", "--solution", solution["id"], "--to", f"x.{ending}")
        assert f", {sum(len(own) > 1 for own in cover.values())} shared nodes," in done.stdout
    assert read_csv("x.csv") == rows_of(cover)
    for ending in READERS:
        for nodes in attributes(ending):
            assert nodes.keys() == cover.keys()
            for name, own in nodes.items():
                pairs = zip(own["communities"].split(), own["strengths"].split(), strict=True)
                assert list(map(list, pairs)) == cover[name]
                assert (own["community"], own["memberships"]) == (int(cover[name][0][0]), len(cover[name]))
        assert info(f"x.{ending}", *flags)["fingerprint"] == result.json["graph"]["fingerprint"]


def test_only_an_earlier_export_of_a_cover_is_replaced_unasked():
    solve(cliques(), "--overlap")
    for _ in range(2):
        run("export", "out", "--to", "x.csv")
    assert Path("x.csv").read_bytes() == Path("out/memberships.csv").read_bytes()
    assert "--force" in refusal("export", "out", "--to", "out/memberships.csv")
    solve(cliques())
    for _ in range(2):
        run("export", "out", "--to", "out/memberships.csv")


def test_a_note_tells_when_only_the_main_communities_are_written():
    graph = cliques()
    solve(graph, "--overlap")
    assert "a .clu file holds no more" in run("export", "out", "--to", "x.clu").stderr
    labels = [int(line) - 1 for line in Path("x.clu").read_text().splitlines()[1:]]
    assert labels == [int(row[1]) for row in read_csv("out/communities.csv")[1:]]
    assert run("export", "out", "--to", "x.gml").stderr == ""
    shutil.rmtree("out")
    Path("out").mkdir()
    write("out/overlaps.csv", "mine")
    solve(graph, "--overlap")
    assert "no overlaps.csv of its own" in run("export", "out", "--to", "x.csv").stderr
    assert read_csv("x.csv") == read_csv("out/communities.csv")


def label(result, labels):
    write("out/result.json", json.dumps(result.json | {"labels": labels}))


@pytest.mark.parametrize("ending", READERS)
def test_the_chosen_solution_carries_its_labels(ending):
    result, labels = solve(cliques()), ['</data> & "a"', "007", "=1+1"]
    label(result, labels)
    run("export", "out", "--to", f"x.{ending}")
    expected = {name: labels[own] for name, own in result.labels(result.chosen).items()}
    for nodes in attributes(ending):
        assert {name: own["community_label"] for name, own in nodes.items()} == expected
    run("export", "out", "--to", f"x.{ending}", "--solution", 0)
    assert all(
        own["community_label"] == str(int(own["community"]))
        for nodes in attributes(ending)
        for own in nodes.values()
    )
    label(result, ["a\x1bb", "b", "c"])
    assert "may come back changed" in run("export", "out", "--to", f"x.{ending}").stderr
    assert all(attributes(ending))


def test_in_time_a_label_follows_the_community():
    ties = ["ab1", "bc1", "ac1", "de1", "ab2", "cd2", "de2", "ce2"]
    table = write("g.csv", "source,target,time\n" + "".join(",".join(tie) + "\n" for tie in ties))
    result = solve(table, "--time", "time", "--coupling", 0.1, "--resolution", 1)
    label(result, [f"L{own}" for own in range(result.chosen["communities"])])
    for ending in ("graphml", "gexf"):
        run("export", "out", "--to", f"x.{ending}")
    for own in next(attributes("graphml")).values():
        assert all(own[f"community_label_{slice}"] == f"L{own[f'community_{slice}']}" for slice in (0, 1))
    mover = next(attributes("gexf"))["c"]
    assert mover["community_label"] == [(f"L{own}", *span) for own, *span in mover["community"]]
    assert len(mover["community"]) == 2
