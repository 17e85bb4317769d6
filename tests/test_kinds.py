"""Searching and scoring the other kinds of network, against dense matrices and known optima."""

import csv
import json
import runpy
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from samples import FLAGS, flags
from sklearn.metrics import adjusted_mutual_info_score
from support import KARATE, MPIS, ROOT, data, info, read_csv, refusal, run, slow, solve

MIXED = ["directed signed", "directed layers", "directed time", "signed cpm", "directed cpm"]
MIXED += ["bipartite signed time", "directed signed layers time"]


def table(kind, nodes=48, edges=700, inside=0.8, seed=0):
    """Writes g.csv: four planted groups, with loops, repeats and idle nodes as they come."""
    rng = np.random.default_rng(seed)
    source, target = rng.integers(nodes, size=(2, edges))
    target = np.where(rng.random(edges) < inside, target - target % 4 + source % 4, target)
    rows = pd.DataFrame({"source": [f"n{end}" for end in source]})
    rows["target"] = [f"{'m' if 'bipartite' in kind else 'n'}{end}" for end in target]
    rows["weight"] = rng.integers(1, 9, edges) / 2
    if "signed" in kind:
        hostility = np.where(source % 4 == target % 4, 0.3 - inside / 4, 0.3 + inside / 2)
        rows["weight"] *= np.where(rng.random(edges) < hostility, -1, 1)
    if "layers" in kind:
        rows["layer"] = rng.choice(["work", "home", "club"], edges, p=[0.7, 0.25, 0.05])
    if "time" in kind:
        rows["time"] = rng.choice([2, 10, 11, 30], edges, p=[0.5, 0.03, 0.27, 0.2])
    rows.to_csv("g.csv", index=False)
    return rows


def terms(kind, rows, labels, coupling):
    """`labels` has a row for each node and a column for each slice."""
    rows = rows.assign(**{key: 0 for key in ("layer", "time") if key not in rows}, sign=np.sign(rows.weight))
    inside = expected = frustration = 0
    for (time, _, sign), part in rows.groupby(["time", "layer", "sign"]):
        matrix, own = np.zeros((len(labels),) * 2), labels[time].to_numpy()
        np.add.at(
            matrix,
            tuple(labels.index.get_indexer(part[end]) for end in ("source", "target")),
            part.weight.abs(),
        )
        if "directed" not in kind and "bipartite" not in kind:
            matrix = (matrix + matrix.T) / 2
        same = own[:, None] == own
        inside += sign * matrix[same].sum()
        frustration += matrix[same != (sign > 0)].sum()
        if "cpm" in kind:
            expected += matrix.sum() * same[~np.eye(len(own), dtype=bool)].mean()
        else:
            expected += sign * np.outer(matrix.sum(1), matrix.sum(0))[same].sum() / matrix.sum()
    stays = np.diff(labels.to_numpy()) == 0
    total = rows.weight.abs().sum() + coupling * stays.size
    values = {"intra": (inside + coupling * stays.sum()) / total, "inter": expected / total}
    values["modularity"] = values["intra"] - values["inter"]
    values |= {"frustration": frustration} if "signed" in kind else {}
    return values | ({"change": 1 - stays.mean()} if "time" in kind else {})


def labels_of(result, solution):
    rows = pd.read_csv(result.folder / "partitions.csv", dtype={"node": str})
    rows = rows if "time" in rows else rows.assign(time=0)
    return rows.pivot(index="node", columns="time", values=f"s{solution['id']}")


def assert_values(found, expected):
    assert {key: found[key] for key in expected} == pytest.approx(expected, abs=1e-10)


def assert_intervals(solutions, key, quality):
    """Each solution is the best in the middle of its interval, and the intervals leave no gap."""
    intervals = [(own, own[key]) for own in solutions if own.get(key)]
    ends = [end for _, interval in intervals for end in interval]
    assert ends[0] == 0 and ends[-1] is None and ends[1:-1:2] == ends[2::2]
    for own, (lo, hi) in intervals:
        middle = (lo + (hi or 2 * lo + 1)) / 2
        assert quality(own, middle) == pytest.approx(max(quality(other, middle) for other in solutions))


@pytest.mark.parametrize("kind", [*FLAGS, *MIXED])
def test_every_value_is_that_of_dense_matrices_and_the_groups_are_chosen(kind):
    rows = table(kind, edges=1400)
    result = solve("g.csv", *flags(kind), "--generations", 12)
    graph, coupling = result.json["graph"], result.json["graph"].get("coupling", 0)
    assert graph["kind"] == kind.split() == info("g.csv", *flags(kind))["kind"]
    assert graph["nodes"] == len({*rows.source, *rows.target})
    for solution in result.solutions[::3]:
        assert_values(solution, terms(kind, rows, labels_of(result, solution), coupling))
    unit = graph.get("density", 1)
    assert (
        unit == pytest.approx(rows.weight.abs().sum() / 48 / 47 * (2 - ("directed" in kind)))
        or "cpm" not in kind
    )
    assert_intervals(
        result.solutions, "resolution", lambda own, gamma: own["intra"] - gamma / unit * own["inter"]
    )

    chosen = labels_of(result, result.chosen)
    expected = terms(kind, rows, chosen, coupling)
    expected["modularity"] = expected["intra"] - 0.7 / unit * expected["inter"]
    scored = run("score", "g.csv", "out/communities.csv", *flags(kind), "--resolution", 0.7, "--json")
    assert_values(json.loads(scored.stdout), expected)
    assert adjusted_mutual_info_score([int(name[1:]) % 4 for name in chosen.index], chosen.iloc[:, 0]) > 0.9
    assert result.json["clear_communities"] and pd.read_csv("out/nodes.csv").confidence.mean() > 0.85
    for name in ("communities", "partitions", "nodes"):
        assert (read_csv(f"out/{name}.csv")[0][1] == "time") == ("time" in kind)


@pytest.mark.parametrize("kind", FLAGS)
def test_a_random_network_of_any_kind_has_no_clear_communities(kind):
    table(kind, nodes=200, edges=2500, inside=0)
    result = solve("g.csv", *flags(kind), "--generations", 4)
    assert result.json["chance"] and not result.json["clear_communities"] and not result.json["scales"]


def test_a_front_over_the_coupling_trades_the_slices_modularity_against_change():
    rows = table("time", inside=0.5)
    result = solve("g.csv", *flags("time"), "--coupling", "0:40", "--generations", 12)
    for solution in result.solutions:
        assert_values(solution, terms("time", rows, labels_of(result, solution), 0))
    for key in ("modularity", "change"):
        assert np.all(np.diff([own[key] for own in result.solutions]) < 0)
    assert len(result.solutions) > 8 and result.solutions[-1]["change"] == 0
    cost = 48 * 3 / rows.weight.sum()
    assert_intervals(
        result.solutions, "coupling", lambda own, omega: own["modularity"] - omega * cost * own["change"]
    )
    assert "both ranges" in refusal(
        "solve", "g.csv", *flags("time"), "--coupling", "1:2", "--resolution", "1:2", status=2
    )


@pytest.mark.parametrize(("coupling", "switches"), [(0, 12), (1e-300, 12), (1e300, 0), ("0:1e300", 12)])
def test_communities_keep_their_numbers_at_any_coupling(coupling, switches):
    result = solve(
        ROOT / "examples/clubs.csv", "--time", "month", "--coupling", coupling, "--resolution", 0.9
    )
    labels = labels_of(result, result.chosen)
    assert np.count_nonzero(np.diff(labels)) == switches and 2 <= result.chosen["communities"] <= 3
    assert result.solutions[0]["stability"] > 0.5


def test_resolutions_of_the_potts_model_are_densities():
    Path("g.edges").write_text(
        "".join(f"{a} {b} {4 if a // 5 == b // 5 else 1}\n" for a in range(20) for b in range(a))
    )
    counts = [
        solve("g.edges", *flags("cpm"), "--resolution", gamma).chosen["communities"]
        for gamma in (0.9, 1.1, 3.9, 4.1)
    ]
    assert counts == [1, 4, 4, 20]
    assert solve("g.edges", *flags("cpm")).chosen["resolution"] == pytest.approx([1, 4])


SEARCHES = {kind: flags(kind) for kind in ("directed signed", "bipartite layers", "cpm", "time")}
SEARCHES["couplings"] = [*flags("time"), "--coupling", "0.5:9"]


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("mpi", [None, *MPIS])
def test_islands_and_checkpoints_change_nothing(search, mpi):
    table(search.replace("couplings", "time"), nodes=1200, edges=8000, inside=0.5)
    words = ["g.csv", *SEARCHES[search], "--no-report"]
    whole = solve(*words, "--islands", 1, "--generations", 5, out="whole")
    words += ["--checkpoint", "state", "--resume"]
    solve(*words, "--islands", 2, "--generations", 2)
    resumed = solve(*words, "--generations", 5, *([] if mpi else ["--islands", 5]), mpi=mpi, ranks=mpi and 3)
    assert resumed.partitions == whole.partitions and resumed.children < whole.children
    assert read_csv("out/nodes.csv") == read_csv("whole/nodes.csv")
    assert resumed.json["chance"] == whole.json["chance"]


def test_a_checkpoint_refuses_another_kind_quality_or_coupling():
    table("time layers")
    words = [
        "solve",
        "g.csv",
        "--force",
        "--out",
        "out",
        "--checkpoint",
        "state",
        "--resume",
        "--generations",
        1,
    ]
    for made, other, cause in [
        (flags("directed"), [], "another graph"),
        (flags("layers"), ["--layers", "time"], "another graph"),
        (flags("cpm"), [], "--quality cpm"),
        ([*flags("time"), "--coupling", 3], flags("time"), "--coupling 3"),
    ]:
        run(*words, *made)
        assert cause in refusal(*words, *other)
        Path("state").unlink()


def test_the_published_searches_stay_with_plain_graphs():
    for algorithm in ("pcacd", "louvain", "mocd"):
        error = refusal("solve", KARATE, "--directed", "--algorithm", algorithm, status=2)
        assert "only plain graphs" in error and "--directed" in error and "multilevel" in error


def test_a_stored_result_and_checkpoint_in_time_still_open():
    shutil.copytree(ROOT / "tests/fixtures/time-1", "old")
    run("export", "old/result", "--to", "x.csv")
    assert read_csv("x.csv") == read_csv("old/result/communities.csv")
    words = ["old/contacts.csv", *flags("directed signed time"), "--population", 4, "--generations", 6]
    resumed, whole = solve(*words, "--checkpoint", "old/checkpoint", "--resume"), solve(*words, out="whole")
    assert resumed.children < whole.children and resumed.best == pytest.approx(whole.best, abs=0.01)


@slow
@pytest.mark.parametrize(
    "name",
    [
        "directed/celegansneural",
        "signed/slovene-parliament",
        "signed/wiki-elections",
        "bipartite/world-cities",
        "multiplex/lazega",
        "temporal/primary-school",
    ],
)
def test_real_networks_reach_what_leidenalg_does(name):
    path, tools = data(f"kinds/{name}.tsv"), runpy.run_path(str(data("tools/kinds.py")))
    kind = {"multiplex": "layers", "temporal": "time"}.get(path.parent.name, path.parent.name)
    with data("kinds/to-beat.tsv").open() as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["file"] == f"{name}.tsv"]
    goal = next(
        row for row in rows if row["measure"].endswith("frustration" if "wiki" in name else "modularity")
    )
    is_frustration = goal["measure"] == "frustration"
    options = ([] if is_frustration else ["--resolution", 1]) + (["--coupling", 1] if kind == "time" else [])
    result = solve(path, *flags(kind), *options, "--no-report")
    solution = result.solutions[0] if is_frustration else result.chosen
    labels = labels_of(result, solution)
    value = tools[goal["measure"]](tools["read"](path), dict(labels.stack() if kind == "time" else labels[0]))
    assert value == pytest.approx(solution["frustration" if is_frustration else "modularity"], abs=1e-10)
    assert (-1 if is_frustration else 1) * (value - float(goal["value"])) > -1e-6
