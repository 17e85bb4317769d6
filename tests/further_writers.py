"""Seeded likenesses, times and files of groups, saved as people save them, beside the graphs of `writers`."""

import json
import random
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
from writers import as_r, edge_frame, is_same, some_graph, written


@dataclass
class Case:
    """A command, and whether what it prints with `--json` is right."""

    words: list
    is_right: Callable
    how: str


def likenesses(rng, path):
    nodes = rng.randint(5, 60)
    points = np.random.default_rng(rng.randrange(10**6)).normal(size=(nodes, 30))
    distances = np.linalg.norm(points[:, None] - points, axis=2) + np.eye(nodes)
    kind = rng.choice(["correlations", "kernel", "nearness"])
    matrix = {
        "correlations": np.corrcoef(points),
        "kernel": np.exp(-distances / 8),
        "nearness": 1 / distances,
    }[kind]
    total = abs(np.triu(matrix, 1)).sum()
    diagonal = rng.choice([0, np.nan, np.inf if kind == "nearness" else 1])
    np.fill_diagonal(matrix, diagonal)
    names = rng.choice([range(nodes), [f"gene{node}" for node in range(nodes)]])
    frame, how = pd.DataFrame(matrix, names, names), rng.choice(["savetxt", "to_csv", "rounded", "R"])
    if how == "savetxt":
        np.savetxt(path, matrix.astype(rng.choice(["f4", "f8"])), delimiter=rng.choice(" ,"))
    elif how == "R":
        as_r(rng, path, frame.rename(index=str, columns=str), False)
    else:
        frame.to_csv(path, float_format="%.7f" if how == "rounded" else None)
    sizes = [nodes, nodes * (nodes - 1) // 2, 0]

    def is_right(facts):
        counts = [facts[key] for key in ("nodes", "edges", "self_loops")]
        return counts == sizes and np.isclose(facts["total_weight"], total, 1e-4)

    return Case(
        ["info", path, *["--signed"] * (kind == "correlations")], is_right, f"{kind}, {diagonal}, {how}"
    )


NOTATIONS = {
    "days": lambda times: times.strftime("%Y-%m-%d"),
    "minutes": lambda times: times.strftime("%Y%m%d%H%M"),
    "months": lambda times: times.strftime("%Y%m"),
    "twelve hours": lambda times: times.strftime("%Y-%m-%d %I:%M %p"),
    "words": lambda times: times.strftime("%b %d, %Y"),
    "Unix": lambda times: [int(time.timestamp()) for time in times],
    "local": lambda times: times.normalize().tz_localize("Europe/Berlin"),
    "periods": lambda times: times.to_period("M"),
}


def times(rng, path):
    graph, notation = some_graph(rng, True), rng.choice(list(NOTATIONS))
    frame = nx.to_pandas_edgelist(graph)
    hours = [rng.randrange(24 * 500) for _ in frame.index]
    when = pd.Timestamp("2019-11-01") + pd.to_timedelta(hours, "h")
    name = rng.choice(["time", "date", "seen"])
    frame.assign(**{name: NOTATIONS[notation](when)}).to_csv(path, index=rng.random() < 0.3)
    expected = [len(graph), len(frame), when.to_period("M").nunique()]
    words = ["info", path, "--time", name, "--slice-width", "1mo"]
    return Case(
        words, lambda facts: [facts[key] for key in ("nodes", "edges", "slices")] == expected, notation
    )


def groups(rng, path):
    graph = some_graph(rng, False)
    nx.to_pandas_edgelist(graph).to_csv(edges := path.with_suffix(".csv"), index=False)
    own = [sorted(group) for group in nx.community.louvain_communities(graph, seed=0)]
    label = rng.choice([int, "cluster{}".format, lambda number: number + 1])
    labels = {node: label(number) for number, group in enumerate(own) for node in group}
    table = pd.Series(labels, name=rng.choice(["community", "leiden", "group"])).rename_axis("node")
    table = table.sample(frac=1, random_state=rng.randrange(999))
    writers = {
        "to_csv": lambda: table.to_csv(path, sep=rng.choice(",\t"), header=rng.random() < 0.7),
        "numbered": lambda: table.reset_index().to_csv(path),
        "R": lambda: as_r(rng, path, table.reset_index(), True),
        "Parquet": lambda: table.reset_index().to_parquet(path),
        "JSON lists": lambda: path.write_text(json.dumps(own)),
        "JSON labels": lambda: path.write_text(json.dumps(labels)),
        "lines": lambda: path.write_text("".join("\t".join(map(str, group)) + "\n" for group in own)),
    }
    writers[how := rng.choice(list(writers))]()
    expected = nx.community.modularity(graph, own)
    how = f"{how}; {graph.graph['how']}"
    return Case(["score", edges, path], lambda facts: np.isclose(facts.get("modularity", 9), expected), how)


def parquet(rng, path):
    graph = some_graph(rng, True)
    edge_frame(rng, graph, True).to_parquet(path, compression=rng.choice(["snappy", "zstd", None]))
    return Case(["info", path], lambda facts: is_same(facts, graph), graph.graph["how"])


def case(seed, folder):
    """Half are graphs of `writers`."""
    rng = random.Random(f"further {seed}")
    if rng.random() < 0.5:
        file = written(seed, folder)
        return Case(["info", file.path], lambda facts: is_same(facts, file.graph), file.how)
    writer = rng.choice([likenesses, times, groups] * 2 + [parquet])
    own = writer(rng, Path(folder, f"{seed}.txt"))
    return Case(own.words, own.is_right, f"{writer.__name__}, {own.how}")
