"""summary.csv and links.csv, recounted with pandas."""

import math
from pathlib import Path
from random import Random

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from samples import sample
from scipy.stats import chi2_contingency
from support import KARATE, MPIS, clustered, read_csv, solve, write, write_edges

KINDS = [
    "",
    "directed",
    "bipartite",
    "signed",
    "cpm",
    "layers",
    "time",
    "directed signed layers time",
    "bipartite time",
]


def described(names):
    """A text and a number that follow the planted groups, and two that follow nothing."""
    random, rows = Random(2), []
    for name in names:
        group = int(name[1:]) % 3
        colour = random.choice([["red", "green", "blue"][group]] * 8 + ["grey", None])
        age = None if random.random() < 0.1 else 30 + 9 * group + random.gauss(0, 5)
        rows.append((name, colour, age, random.choice("ab"), random.random()))
    return pd.DataFrame(rows, columns=["id", "colour", "age", "coin", "luck"]).set_index("id")


def telling(nodes, is_in, communities, slices):
    """The rule of docs/attributes.md, as (evidence, attribute, value, known, inside, outside)."""
    for name, column in nodes.items():
        own, rest = column[is_in].dropna(), column[~is_in].dropna()
        if own.empty or rest.empty:
            continue
        if column.dtype.kind == "f":
            distance = abs(own.mean() - rest.mean()) / column.std(ddof=0)
            evidence = distance**2 * len(own) * len(rest) / column.count() / 2 / slices
            agree = (np.sign(own - column.mean()) == np.sign(own.mean() - rest.mean())).sum()
            if (
                distance >= 0.5
                and 3 * agree >= 2 * len(own) > 2 * slices
                and evidence >= math.log(10 * communities)
            ):
                yield evidence, name, "", len(own), own.mean(), rest.mean()
            continue
        for value, count in own.value_counts().items():
            inside, outside = count / len(own), (rest == value).mean()
            if count > slices and inside >= 0.2 and inside - outside >= 0.15:
                cells = [[(part == value).sum(), (part != value).sum()] for part in (own, rest)]
                evidence = chi2_contingency(cells, False, "log-likelihood").statistic / 2 / slices
                if evidence >= math.log(10 * communities * (column.nunique() - 1)):
                    yield evidence, name, value, len(own), inside, outside


def check_tables(kinds, ties, attributes):
    """Gives the number of telling attributes."""
    members = pd.read_csv("out/levels.csv", dtype={"node": str, "time": str})
    summary, links = (
        pd.read_csv("out/summary.csv", keep_default_na=False, dtype=str),
        pd.read_csv("out/links.csv"),
    )
    keys, slices = [["node"], ["node", "time"]]["time" in kinds], len(members) // members.node.nunique()
    nodes, told = attributes.reindex(members.node).reset_index(drop=True), 0
    levels = [name for name in members if name.startswith("level_")]
    assert summary.level.nunique() == len(levels) > 1
    for number, level in enumerate(levels, 1):
        of = members.set_index(keys)[level]
        ends = {
            end: of.loc[ties.set_index([end, *keys[1:]]).index].to_numpy() for end in ("source", "target")
        }
        edges = ties.assign(a=ends["source"], b=ends["target"], edges=1)
        edges["hostile_weight"], edges["friendly"] = (-edges.weight).clip(0), edges.weight.clip(0)
        sums = ["weight", "edges", *["hostile_weight"] * ("signed" in kinds)]
        between = edges[edges.a != edges.b]
        if "directed" not in kinds:
            between = between.assign(a=between[["a", "b"]].min(axis=1), b=between[["a", "b"]].max(axis=1))
        expected = between.groupby(["a", "b"])[sums].sum().reset_index()
        assert links[links.level == number][["source", "target", *sums]].to_numpy() == pytest.approx(
            expected.to_numpy()
        )

        rows = summary[summary.level == str(number)].to_dict("records")
        assert [int(row["community"]) for row in rows] == sorted(of.unique())
        for community, row in enumerate(rows):
            own = members[members[level] == community]
            inside = edges[(edges.a == community) & (edges.b == community)]
            cut = edges[(edges.a == community) != (edges.b == community)]
            figures = {"size": len(own)} | {name: inside[name].sum() for name in sums}
            figures |= {"cut_weight": cut.weight.sum(), "cut_edges": len(cut)}
            figures["conductance"] = cut.friendly.sum() / (
                cut.friendly.sum() + 2 * inside.friendly.sum() or 1
            )
            if "signed" in kinds:
                figures["hostile_cut_weight"] = cut.hostile_weight.sum()
            sides = [set(own.node)]
            if "bipartite" in kinds:
                sides = [{node for node in own.node if node[0] == letter} for letter in "ne"]
                figures |= {"side_1": len(sides[0]), "side_2": len(sides[1])}
            elif "time" in kinds:
                figures["nodes"] = len(sides[0])
            assert {name: float(row.pop(name)) for name in figures} == pytest.approx(figures)
            assert {row.pop("parent")} == (
                {str(one) for one in own[levels[number - 2]]} if number > 1 else {""}
            )

            degree = inside.melt("friendly", ["source", "target"]).groupby("value").friendly.sum()
            best = [
                weight
                for side in sides
                for weight in sorted((degree.get(n, 0) for n in side), reverse=True)[:3]
            ]
            leaders = [name for key in list(row) if key.startswith("leader") and (name := row.pop(key))]
            assert [degree.get(name, 0) for name in leaders] == best and set(leaders) <= set(own.node)

            expected = sorted(telling(nodes, members[level] == community, len(rows), slices), reverse=True)[
                :3
            ]
            for rank, (_, *parts) in enumerate(expected + [(0, "", "", "", "", "")] * (3 - len(expected)), 1):
                cells = [
                    row.pop(f"{name}_{rank}") for name in ("attribute", "value", "known", "inside", "outside")
                ]
                assert cells[:2] + [cell and float(cell) for cell in cells[2:]] == pytest.approx(parts)
            assert [part.split(":")[0] for part in row.pop("description").split("; ") if part] == list(
                dict.fromkeys(own[1] for own in expected)
            )
            assert row.keys() == {"level", "community"}
            told += len(expected)
    return told


@pytest.mark.parametrize("kinds", KINDS)
def test_every_figure_is_a_recount(kinds):
    attributes = described(f"{side}{node}" for side in "ne" for node in range(88))
    attributes.to_csv("nodes.csv")
    _, ties = sample(kinds, "--nodes", "nodes.csv", "--levels", 3, nodes=90, links=1200)
    rows = [(a, b, time, weight) for (a, b, _, time, _), weight in ties.items()]
    assert (
        check_tables(kinds, pd.DataFrame(rows, columns=["source", "target", "time", "weight"]), attributes)
        > 2
    )


def test_loops_strays_and_uneven_weights_are_recounted():
    graph = nx.relabel_nodes(nx.disjoint_union(clustered(150), nx.path_graph(2)), "n{}".format)
    graph.add_edges_from((f"n{node}", f"n{node}") for node in range(0, 150, 7))
    nx.set_edge_attributes(
        graph, {edge: 1e3 + 64 * (place % 9) for place, edge in enumerate(graph.edges)}, "weight"
    )
    (attributes := described(graph)).to_csv("nodes.csv")
    solve(write_edges("g.edges", graph), "--nodes", "nodes.csv", "--generations", 1, "--levels", 3)
    check_tables("", nx.to_pandas_edgelist(graph), attributes)


def test_attributes_that_follow_nothing_say_next_to_nothing_and_steer_nothing():
    graph, random = write_edges("g.edges", clustered(3000)), np.random.default_rng(0)
    columns = {
        f"text{count}": random.integers(count, size=6000).astype(str).astype(object) + "x"
        for count in (2, 6, 900)
    }
    columns |= {
        "normal": random.normal(size=6000),
        "skewed": random.lognormal(size=6000),
        "same": np.full(6000, 0.1),
    }
    pd.DataFrame(columns).to_csv("nodes.csv", index_label="id")
    plain = solve(graph, "--generations", 1, out="plain")
    assert solve(graph, "--generations", 1, "--nodes", "nodes.csv").partitions == plain.partitions
    summary = pd.read_csv("out/summary.csv")
    assert len(summary) > 500 and summary.description.count() < 0.005 * len(summary)
    assert (
        "description" not in read_csv("plain/summary.csv")[0] and "attributes.json" not in plain.json["files"]
    )


@pytest.mark.parametrize("mpi", [None, *MPIS])
def test_the_tables_are_the_same_on_any_islands(mpi):
    graph = nx.relabel_nodes(nx.powerlaw_cluster_graph(30_000, 10, 0.3, seed=1), "n{}".format)
    nx.set_edge_attributes(
        graph, {edge: 1 + place % 7 / 10 for place, edge in enumerate(graph.edges)}, "weight"
    )
    described(graph).to_csv("nodes.csv")
    words = write_edges("g.edges", graph), "--nodes", "nodes.csv", "--effort", "quick", "--resolution", 30
    solve(*words, "--islands", 1, out="one")
    solve(*words, mpi=mpi, ranks=2) if mpi else solve(*words, "--islands", 3)
    for name in ("summary.csv", "links.csv", "attributes.json"):
        assert Path("one", name).read_bytes() == Path("out", name).read_bytes()


@pytest.mark.parametrize("name", ["summary.csv", "links.csv", "attributes.json"])
def test_a_users_file_of_that_name_is_left_alone(name):
    Path("out").mkdir()
    write(f"out/{name}", "mine")
    result = solve(KARATE, "--nodes", write("n.csv", "id,a\n1,x\n2,x\n"))
    assert (
        Path("out", name).read_text() == "mine" and name not in result.json["files"] and name in result.stderr
    )
