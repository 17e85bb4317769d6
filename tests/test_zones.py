"""Balanced zones, against enumeration and networkx."""

import math
import random
import subprocess
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from pages import ready, table
from playwright.sync_api import expect
from support import KARATE, MPIS, ROOT, Result, command, read_csv, refusal, run, solve, write, write_edges

GRID = [ROOT / "examples/grid.csv", "--nodes", ROOT / "examples/stations.csv", "--node-weights", "load"]


def files(graph, loads):
    write(
        "g.net",
        f"*Vertices {len(graph)}\n*Edges\n"
        + "".join(f"{a + 1} {b + 1} {w}\n" for a, b, w in graph.edges(data="weight", default=1)),
    )
    write("n.csv", "id,load\n" + "".join(f"{node + 1},{loads[node]}\n" for node in graph))
    return ["g.net", "--nodes", "n.csv", "--node-weights", "load"]


def limit_of(loads, count, tolerance):
    mean = sum(loads) / count
    return (1 + tolerance) * (math.ceil(mean) if all(own % 1 == 0 for own in loads) else mean) * (1 + 1e-12)


def zones_of(result, solution):
    return [{int(name) - 1 for name in own} for own in result.communities(solution)]


def cut_of(graph, zones):
    return graph.size("weight") - sum(graph.subgraph(own).size("weight") for own in zones)


def attempt(*args):
    done = subprocess.run(
        command("solve", *args, "--out", "out", "--force"), capture_output=True, text=True, timeout=300
    )
    assert done.returncode in (0, 1), done.stderr
    return Result(Path("out"), done.stdout, done.stderr), done.returncode


def check(result, graph, loads, count, tolerance):
    """Recounts every figure, and tells whether the zones are connected and balanced."""
    for solution in result.solutions:
        zones = zones_of(result, solution)
        own = [sum(loads[node] for node in zone) for zone in zones]
        assert len(zones) == count and solution["loads"] == pytest.approx(own)
        assert solution["cut"] == pytest.approx(cut_of(graph, zones))
        assert solution["overload"] == pytest.approx(max(own) * count / sum(loads) - 1)
        found = (
            all(nx.is_connected(graph.subgraph(zone)) for zone in zones),
            max(own) <= limit_of(loads, count, tolerance),
        )
        assert found == (result.json["zones"]["connected"], result.json["zones"]["balanced"])
    return all(found)


def divisions(nodes, count):
    if not nodes or not count:
        yield from [] if nodes or count else [[]]
        return
    yield from ([{nodes[0]}, *rest] for rest in divisions(nodes[1:], count - 1))
    for rest in divisions(nodes[1:], count):
        yield from ([*rest[:at], rest[at] | {nodes[0]}, *rest[at + 1 :]] for at in range(count))


@pytest.mark.parametrize("seed", range(120))
def test_the_optimum_of_enumeration_is_found(seed):
    dice = random.Random(seed)
    graph = nx.random_labeled_tree(9, seed=seed)
    graph.add_edges_from(dice.sample(range(9), 2) for _ in range(dice.randrange(9)))
    nx.set_edge_attributes(graph, {edge: dice.randint(1, 4) for edge in graph.edges}, "weight")
    loads = [dice.choice([[1], [0, 1, 2, 5], [0.5, 1.25, 2.1]][seed % 3]) for _ in graph]
    count, tolerance = dice.randint(2, 4), dice.choice([0, 0.1, 0.4])
    limit = limit_of(loads, count, tolerance)

    def worth(zones):
        return max(limit, *(round(sum(loads[node] for node in own), 9) for own in zones)), cut_of(
            graph, zones
        )

    connected = (
        own
        for own in divisions(list(graph), count)
        if all(nx.is_connected(graph.subgraph(zone)) for zone in own)
    )
    best = min(map(worth, connected))
    result, status = attempt(*files(graph, loads), "--communities", count, "--balance", tolerance)
    assert worth(zones_of(result, result.chosen)) == best
    assert check(result, graph, loads, count, tolerance) == (status == 0) == (best[0] == limit)


@pytest.mark.parametrize("seed", range(40))
def test_no_constraint_is_broken_in_silence(seed):
    dice = random.Random(seed)
    shapes = [
        nx.grid_2d_graph(9, 14),
        nx.barabasi_albert_graph(150, 1 + seed % 2, seed),
        nx.cycle_graph(60),
        nx.random_geometric_graph(200, 0.15, seed=seed),
    ]
    graph = nx.disjoint_union_all(dice.sample(shapes, dice.choice([1, 1, 2])))
    loads = [dice.choice([[1], [0, 0, 3, 10], [0.1, 0.7, 3.3]][seed % 3]) for _ in graph]
    fixed = {node: dice.randrange(3) for node in dice.sample(list(graph), dice.choice([0, 2, 6]))}
    count, tolerance = (
        nx.number_connected_components(graph) + dice.randint(3, 12),
        dice.choice([0.02, 0.1, 0.5]),
    )
    args = [
        "--communities",
        count,
        "--balance",
        f"{dice.choice([0, tolerance])}:{tolerance}",
        "--generations",
        2,
    ]
    for flag, groups in [("fixed", fixed), ("start", {node: node % 7 for node in graph if seed % 4 == 0})]:
        rows = "".join(f"{node + 1},g{group}\n" for node, group in groups.items())
        args += [f"--{flag}", write(f"{flag}.csv", "node,group\n" + rows)] if groups else []
    result, status = attempt(*files(graph, loads), *args)
    assert check(result, graph, loads, count, tolerance) == (status == 0)
    for solution in result.solutions:
        pairs = {(group, result.labels(solution)[str(node + 1)]) for node, group in fixed.items()}
        assert len(pairs) == len({zone for _, zone in pairs}) == len(set(fixed.values()))


def test_a_lattice_is_quartered_and_the_files_agree():
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(20, 20))
    result = solve(write_edges("g.edges", graph), "--communities", 4, "--balance", 0)
    assert (result.chosen["cut"], result.chosen["overload"], result.chosen["loads"]) == (40, 0, [100] * 4)
    labels, (header, *rows) = result.labels(result.chosen), read_csv("out/cut.csv")
    assert header == ["source", "target", "weight", "source_community", "target_community"]
    ends = [sorted(map(str, edge), key=int) for edge in graph.edges]
    assert sorted(rows) == sorted(
        [a, b, "1", str(labels[a]), str(labels[b])] for a, b in ends if labels[a] != labels[b]
    )
    assert list(pd.read_csv("out/summary.csv")["load"]) == [100] * 4
    assert not {"verdict", "levels"} & set(result.json) and not Path("out/levels.csv").exists()
    assert (
        "4 balanced, connected zones, with a cut of 40" in result.stdout and "odularity" not in result.stdout
    )
    assert (
        result.stdout.count("100.0%") == 4
        and "inf" not in run("solve", "g.edges", "--communities", 4, "--balance", 0, "-vv").stderr
    )
    run("export", "out", "--to", "zones.graphml")
    assert nx.get_node_attributes(nx.read_graphml("zones.graphml"), "community") == labels
    assert "zones have no levels" in refusal("export", "out", "--level", 1, "--to", "level.csv", status=2)


@pytest.mark.parametrize(
    ("graph", "loads", "fixed", "words", "overload"),
    [
        (nx.path_graph(6), [1, 1, 10, 1, 1, 1], "", 'node "3" is too heavy, with 10 of "load"', 1),
        (nx.path_graph(6), [1] * 6, "1,a\n2,a\n3,a\n4,a\n", "a group of --fixed is too heavy", 1),
        (
            nx.disjoint_union(nx.path_graph(11), nx.path_graph(1)),
            [1] * 12,
            "",
            "2 components cannot be arranged",
            0.5,
        ),
        (nx.star_graph(8), [1] * 9, "", "the search found none", 4 / 3),
        (nx.path_graph(6), [1] * 6, "1,a\n3,a\n2,b\n", "no connected zones were found", 0.5),
    ],
)
def test_zones_that_cannot_be_had_fail_with_the_cause(graph, loads, fixed, words, overload):
    pins = ["--fixed", write("f.csv", "node,group\n" + fixed)] if fixed else []
    result, status = attempt(*files(graph, loads), "--communities", 3, "--balance", 0.1, *pins)
    assert status == 1 and result.stderr.count(words) == 1 and words in result.json["warnings"][-1]
    assert not check(result, graph, loads, 3, 0.1) and "balanced, connected" not in result.stdout
    assert (
        result.chosen["overload"] == pytest.approx(overload)
        and f"{round(100 * overload, 2):g}%" in result.stderr
    )


def test_a_range_gives_a_front_and_warns_of_an_end_that_it_cannot_reach():
    result = solve(*GRID, "--communities", 4, "--balance", "0.01:0.3")
    cuts, overloads = ([own[key] for own in result.solutions] for key in ("cut", "overload"))
    assert len(cuts) > 2 and cuts == sorted(set(cuts)) and overloads == sorted(set(overloads), reverse=True)
    assert overloads[0] <= 0.301 and overloads[-1] <= 0.011 and "warning" not in result.stderr
    star = solve(write_edges("g.edges", nx.star_graph(8)), "--communities", 3, "--balance", "0:1.5")
    assert "warning: no zones are within 0%" in star.stderr and star.json["zones"]["balanced"]


def test_a_start_is_improved_and_names_the_zones():
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(12, 12))
    write("s.csv", "node,zone\n" + "".join(f"{node},strip {node // 36}\n" for node in graph))
    result = solve(write_edges("g.edges", graph), "--communities", 4, "--balance", 0, "--start", "s.csv")
    assert result.chosen["cut"] == 24 and any(own.startswith("strip") for own in result.json["labels"])
    best = solve(*GRID, "--communities", 9, "--balance", 0.03, out="best")
    hasty = [*GRID, "--communities", 9, "--balance", 0.03, "--effort", "quick"]
    assert solve(*hasty, "--start", "best").chosen["cut"] <= best.chosen["cut"] < solve(*hasty).chosen["cut"]


@pytest.mark.parametrize("way", [3, *MPIS, "checkpoint"])
def test_the_answer_is_the_same_however_it_is_run(way):
    graph = write_edges("g.edges", nx.connected_watts_strogatz_graph(800, 4, 0.1, seed=1))
    args = [graph, "--communities", 7, "--balance", "0.01:0.2", "--generations", 4]
    if way == "checkpoint":
        solve(*args[:-1], 1, "--checkpoint", "c", "--islands", 2)
        other = solve(*args, "--checkpoint", "c", "--resume", "--islands", 3)
        assert "--balance 0.01:0.2" in refusal("solve", *args[:4], 0.2, "--checkpoint", "c", "--resume")
    else:
        other = solve(*args, mpi=way, ranks=3) if way in MPIS else solve(*args, "--islands", way)
    assert other.partitions == solve(*args, "--islands", 1, out="one").partitions
    assert Path("out/cut.csv").read_bytes() == Path("one/cut.csv").read_bytes()


@pytest.mark.parametrize(
    ("args", "words"),
    [
        ("--balance 0.1", "needs the number of zones"),
        ("--communities 2 --balance 0.3:0.1", "from low to high"),
        ("--communities 2 --balance nan", "a share of 0 or more"),
        ("--communities 35 --balance 0.1", "from 1 to 34"),
        ("--communities 2 --balance 0.1 --resolution 1", "cannot use --resolution"),
        ("--communities 2 --balance 0.1 --max-size 20", "cannot use --max-size"),
        ("--communities 2 --balance 0.1 --directed", "only plain graphs"),
        ("--communities 2 --balance 0.1 --algorithm pcacd", "does not use --balance"),
        ("--communities 2 --balance 0.1 --node-weights load", "the nodes have no attributes"),
        ("--node-weights load", "counts only in --balance"),
    ],
)
def test_refusals(args, words):
    assert words in refusal("solve", KARATE, *args.split(), status=1 if "attributes" in words else 2)


@pytest.mark.parametrize(
    ("loads", "words"),
    [
        ([1, "", 1], '"2" has no value'),
        ([1, -2, -1], '"2" has "-2"'),
        ([1, 2, "x"], '"3" has "x"'),
        ([0] * 3, "0 for every node"),
    ],
)
def test_weights_that_cannot_be_used_are_refused(loads, words):
    error = refusal("solve", *files(nx.path_graph(3), loads), "--communities", 2, "--balance", 1)
    assert words in error and "n.csv" in error


def test_a_metis_file_has_its_own_weights():
    args = ["--node-weights", "file", "--communities", 2, "--balance", 0]
    assert solve(write("g.graph", "4 3 110\n9 3 2\n9 1 1 3\n9 1 2 4\n9 1 3\n"), *args).chosen["loads"] == [
        3,
        3,
    ]
    assert "it has several" in refusal("solve", write("g.graph", "2 1 010 2\n1 1 2\n1 1 1\n"), *args)
    assert "gives none" in refusal("solve", write("g.graph", "2 1\n2\n1\n"), *args)


@pytest.mark.parametrize("flags", [("--max-size", 300), ("--min-size", 500), ("--split-until", 200)])
def test_weights_count_in_sizes(flags):
    result = solve(*GRID, *flags)
    loads = pd.read_csv(GRID[2], comment="#", index_col="id")["load"]
    parts = pd.read_csv("out/levels.csv", index_col="node")
    if flags[0] != "--split-until":
        parts = parts.join(pd.read_csv("out/partitions.csv", index_col="node"))
    sizes = [loads.groupby(parts[name]).sum() for name in parts]
    if flags[0] == "--min-size":
        assert 500 <= min(own.min() for own in sizes) < 600
    else:
        assert (
            flags[1] / 2
            < max(own.max() for own in sizes[-1 if flags[0] == "--split-until" else 0 :])
            <= flags[1]
        )
    assert list(pd.read_csv("out/summary.csv")["load"]) == [
        load for own in sizes[: len(result.json["levels"])] for load in own
    ]
    assert "alone has a weight of" in refusal("solve", *GRID, "--max-size", 50, status=2)


def test_any_search_says_which_communities_are_in_pieces():
    result = solve(
        write_edges("g.edges", nx.path_graph(9)), "--fixed", write("f.csv", "node,group\n0,a\n4,b\n8,a\n")
    )
    assert "the chosen solution has 1 disconnected community" in result.stderr
    graph = nx.relabel_nodes(nx.barabasi_albert_graph(300, 2, seed=1), str)
    result = solve(
        write_edges("g.edges", graph), "--algorithm", "mogga-plus", "--communities", 8, "--generations", 30
    )
    broken = [
        sum(not nx.is_connected(graph.subgraph(own)) for own in result.communities(each))
        for each in result.solutions
    ]
    assert any(broken) and f"has {broken[result.json['chosen']] or 'no'} disconnected" in result.stderr


def test_the_report_has_loads_and_the_front(show):
    result = solve(*GRID, "--communities", 4, "--balance", "0.01:0.3")
    page = ready(show(result))
    assert f"cut of {result.chosen['cut']:g}" in page.inner_text("h1")
    assert not {"modularity", "resolution", "verdict", "unsure"} & set(
        page.inner_text("body").lower().replace(":", " ").split()
    )
    assert "Overload in percent" in page.text_content("#front")
    for solution in result.solutions:
        page.fill("#slider", str(solution["id"]))
        expect(page.locator("#selection")).to_contain_text(f"cut {solution['cut']:g},")
        expect(page.locator("#communities tbody td").nth(2)).to_have_text(f"{solution['loads'][0]:,g}")
        assert [row[2] for row in table(page)] == [f"{own:,g}" for own in solution["loads"]]
