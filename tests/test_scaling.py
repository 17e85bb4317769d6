"""What islands and helpers may change, and what a run records of them."""

import json
import os
import re

import networkx as nx
import numpy as np
import pytest
from support import (
    MISERABLES,
    MPIS,
    clustered,
    info,
    outcome,
    read_csv,
    refusal,
    slow,
    solve,
    write,
    write_edges,
)

# More helpers than the machine has cores, so that every loop is shared.
CROWDED = os.environ | {"RAYON_NUM_THREADS": "8"}


def planted(edges=170_000, nodes=20_000):
    """Large enough for rounds and shared loops. Its columns serve every kind of network."""
    generator = np.random.default_rng(0)
    sources, is_stray = generator.integers(nodes, size=edges), generator.random(edges) < 0.2
    targets = np.where(
        is_stray,
        generator.integers(nodes, size=edges),
        sources // 50 * 50 + generator.integers(50, size=edges),
    )
    columns = [sources, targets, np.where(is_stray, -1, 1), generator.integers(2, size=edges)]
    np.savetxt("g.csv", np.column_stack(columns), "%d", ",", header="source,target,sign,part", comments="")
    return "g.csv"


def tables(result):
    return {
        name: (result.folder / name).read_bytes() for name in result.json["files"] if name.endswith(".csv")
    }


@slow
@pytest.mark.parametrize(
    "flags",
    [
        "--unweighted --overlap --generations 0 --population 16",
        "--unweighted --directed --layers part --resolution 1 --effort quick",
        "--signed --weight sign --resolution 1 --effort quick",
        "--unweighted --time part --coupling 1 --resolution 1 --effort quick",
    ],
)
def test_helpers_change_no_file(flags):
    args = [planted(), "--columns", "source,target", *flags.split()]
    alone = tables(solve(*args, "--islands", 1))
    assert tables(solve(*args, "--islands", 8, env=CROWDED)) == alone
    assert tables(solve(*args, "--islands-per-rank", 3, mpi=MPIS[0], ranks=2, env=CROWDED)) == alone


def test_helpers_change_no_rating_among_strays():
    graph = nx.disjoint_union_all([nx.path_graph(3), clustered(3000), *[nx.path_graph(3)] * 40])
    args = [write_edges("g.edges", graph), "--generations", 0]

    def ratings(result):
        return [own["stability"] for own in result.solutions], result.json["chosen"], result.json["verdict"]

    alone = ratings(solve(*args, "--islands", 1))
    assert len(set(alone[0])) > 20
    assert all(ratings(solve(*args, "--islands", islands, env=CROWDED)) == alone for islands in (3, 8))


def test_a_map_counts_the_linked_pairs_among_the_largest_communities():
    graph = clustered(6000)
    result = solve(write_edges("g.edges", graph), "--resolution", 8, "--effort", "quick")
    labels, page = result.labels(result.chosen), (result.folder / "report.html").read_text()
    drawn = json.loads(re.search('id="data">(.*?)</script>', page)[1])["views"][0]["map"]
    ends = {frozenset(int(labels[str(node)]) for node in edge) for edge in graph.edges}
    assert drawn["communities"] == 60 < result.chosen["communities"]
    assert drawn["pairs"] == sum(len(pair) == 2 and max(pair) < 60 for pair in ends)


@pytest.mark.parametrize("odd", ["", "007 8", "5 -1", "# a comment", "16777216 3", " 4\t5 ", '"9" 8'])
def test_a_long_list_of_numbers_is_read_as_if_each_row_were_looked_at(odd):
    lines = [f"{node} {(7 * node + 1) % 250_000}" for node in range(250_000)]
    lines.insert(200_000, odd)
    # A space at the end of a row changes nothing, but the shortcut for plain pairs does not take it.
    plain, spaced = (
        info(write("g.edges", "".join(line + end for line in lines)), env=CROWDED) for end in ("\n", " \n")
    )
    assert plain == spaced and plain["edges"] > 249_000


@pytest.mark.parametrize("odd", ["0", "2.5e-3", "1.250", "+4", '"5"', "", "-1", "1e-999", "inf", "1,5"])
@pytest.mark.parametrize("separator", [" ", ";"])
@pytest.mark.parametrize("usual", ["{}", "{}.250"])
def test_a_long_list_of_weights_is_read_as_if_each_row_were_looked_at(usual, separator, odd):
    rows = [(11 * node % 30_011, 7 * node % 30_011, usual.format(1 + node % 9)) for node in range(1, 30_000)]
    rows.insert(20_000, (5, 9, odd))

    def read(end):
        text = "".join(separator.join(map(str, row)) + end for row in rows)
        return outcome("info", write("g.txt", text), "--columns", "1,2,3")

    found, messages = read("\n")
    assert (found, messages) == read(" \n")
    assert found["edges"] >= 29_999 if found else "line 20001" in messages or "decimal mark" in messages


def test_a_fault_after_many_plain_pairs_has_its_line():
    lines = "".join(f"{node} {node + 1}\n" for node in range(250_000))
    assert "line 250001" in refusal("solve", write("g.edges", f"{lines}1 2 3 4\n{lines}"), "--islands", 4)


@pytest.mark.parametrize("algorithm", ["multilevel", "pcacd", "moga-net"])
def test_each_solution_says_where_and_when_it_was_born(algorithm):
    def births(generations):
        result = solve(MISERABLES, "--algorithm", algorithm, "--islands", 3, "--generations", generations)
        columns = list(zip(*read_csv("out/partitions.csv")[1:], strict=True))[1:]
        return {column: own["born"] for column, own in zip(columns, result.solutions, strict=True)}

    first, later = births(0), births(6)
    assert {born["generation"] for born in first.values()} == {0}
    assert {born["island"] for born in later.values()} <= {0, 1, 2} and len(
        {born["island"] for born in later.values()}
    ) > 1
    assert 0 < max(born["generation"] for born in later.values()) <= 6


def test_a_checkpoint_keeps_the_births_of_multilevel():
    def births(*args):
        return [own["born"] for own in solve(MISERABLES, "--islands", 3, "--generations", *args).solutions]

    whole = births(4)
    births(3, "--checkpoint", "state")
    assert births(4, "--checkpoint", "state", "--resume") == whole and None not in whole


@pytest.mark.parametrize("algorithm", ["multilevel", "pcacd"])
def test_the_migrants_sent_to_each_island_are_those_that_it_received(algorithm):
    islands = solve(MISERABLES, "--algorithm", algorithm, "--islands", 4).json["islands"]
    flows = np.array([island["sent_to"] for island in islands])
    assert list(flows.sum(axis=1)) == [island["migrants_sent"] for island in islands]
    assert list(flows.sum(axis=0)) == [island["migrants_received"] for island in islands]
    assert flows.any() and not flows.diagonal().any()


def test_the_whole_path_is_the_sum_of_its_stages():
    seconds = solve(MISERABLES, "--islands", 2).json["seconds"]
    assert list(seconds["stage_paths"]) == list(seconds["stages"])
    assert seconds["whole_path"] == pytest.approx(sum(seconds["stage_paths"].values()))
    assert seconds["whole_path"] > seconds["stage_paths"]["read"] + seconds["critical_path"]
