"""A generated graph, and a recount of what a result folder says about it that shares no code with pcacd."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.int64]
TOLERANCE = 1e-9


@dataclass
class Graph:
    """Connected, with no loop or repeated pair. The nodes are named by their numbers."""

    nodes: int
    sources: Numbers
    targets: Numbers
    weights: NDArray[np.float64]

    @classmethod
    def planted(cls, nodes: int, edges: int, is_weighted: bool, seed: int = 0) -> "Graph":
        """Groups inside larger groups. The names are shuffled, so a search gains by reordering the nodes."""
        random = np.random.default_rng(seed)
        sources = random.integers(nodes, size=2 * edges)
        spans = random.choice([50, 500, nodes], len(sources), p=[0.65, 0.25, 0.1])
        targets = (sources // spans * spans + random.integers(spans)) % nodes
        path = np.arange(nodes - 1)
        pairs = np.sort([np.r_[path, sources], np.r_[path + 1, targets]], axis=0)
        pairs = pairs[:, pairs[0] != pairs[1]]
        firsts = np.sort(np.unique(pairs[0] * nodes + pairs[1], return_index=True)[1])[:edges]
        sources, targets = random.permutation(nodes)[pairs[:, firsts]]
        weights = random.integers(1, 100, len(firsts)) / 10 if is_weighted else np.ones(len(firsts))
        return cls(nodes, sources, targets, weights)

    def text(self) -> str:
        rows = zip(self.sources.tolist(), self.targets.tolist(), self.weights.tolist(), strict=True)
        if (self.weights == 1).all():
            return "source target\n" + "".join(f"{a} {b}\n" for a, b, _ in rows)
        return "source target weight\n" + "".join(f"{a} {b} {weight}\n" for a, b, weight in rows)

    def shares_of_volume(self) -> NDArray[np.float64]:
        degrees = sum(np.bincount(ends, self.weights, self.nodes) for ends in (self.sources, self.targets))
        return np.asarray(degrees / (2 * self.weights.sum()))


def of_partition(graph: Graph, labels: Numbers) -> dict[str, Any]:
    intra = graph.weights[labels[graph.sources] == labels[graph.targets]].sum() / graph.weights.sum()
    inter = (np.bincount(labels, graph.shares_of_volume()) ** 2).sum()
    figures = {"intra": intra, "inter": inter, "modularity": intra - inter, "objectives": [intra, inter]}
    return figures | {"communities": np.count_nonzero(np.bincount(labels))}


def of_cover(graph: Graph, labels: Numbers, cells: list[str]) -> dict[str, Any]:
    """`cells` is a column of overlaps.csv. A node in k communities counts 1/k in each."""
    further = [(node, int(one.split(":")[0])) for node, cell in enumerate(cells) for one in cell.split()]
    memberships = np.vstack([np.c_[np.arange(graph.nodes), labels], np.array(further, int).reshape(-1, 2)])
    bound = labels.max() + 1
    keys = np.unique(memberships[:, 0] * bound + memberships[:, 1])
    members, communities = np.divmod(keys, bound)
    counts = np.bincount(members)
    starts, inside = np.cumsum(counts) - counts, 0.0

    # Each round asks of every edge whether its target is in the next community of its source.
    sources, targets = graph.sources, graph.targets
    weights = graph.weights / (counts[sources] * counts[targets])
    for turn in range(counts.max()):
        is_left = counts[sources] > turn
        sources, targets, weights = sources[is_left], targets[is_left], weights[is_left]
        inside += weights[np.isin(targets * bound + communities[starts[sources] + turn], keys)].sum()
    volumes = np.bincount(communities, (graph.shares_of_volume() / counts)[members])
    modularity = inside / graph.weights.sum() - (volumes**2).sum()
    return {"shared_nodes": np.count_nonzero(counts > 1), "extended_modularity": modularity}


def _differences(place: str, reported: dict[str, Any], counted: dict[str, Any]) -> Iterator[str]:
    for name, figure in counted.items():
        if not np.allclose(reported[name], figure, rtol=TOLERANCE, atol=TOLERANCE):
            yield f"{place}: {name} is given as {reported[name]}, and recounts to {figure}"


def _labels(path: Path, columns: range) -> Numbers:
    """A row for each of the columns, in order of node."""
    table = np.loadtxt(path, np.int64, delimiter=",", skiprows=1, usecols=[0, *columns])
    return np.ascontiguousarray(table[np.argsort(table[:, 0]), 1:].T)


def false_figures(graph: Graph, folder: Path) -> Iterator[str]:
    """What the result in `folder` says of `graph` and its partitions, and is not so."""
    record = json.loads((folder / "result.json").read_text())
    solutions, options = record["solutions"], record["run"]["options"]
    sizes = {"nodes": graph.nodes, "edges": len(graph.weights), "total_weight": graph.weights.sum()}
    yield from _differences("graph", record["graph"], sizes | {"self_loops": 0, "components": 1})

    partitions = _labels(folder / "partitions.csv", range(1, len(solutions) + 1))
    counted = [of_partition(graph, labels) for labels in partitions]
    if options.get("overlap"):
        rows = [line.split(",") for line in (folder / "overlaps.csv").read_text().splitlines()[1:]]
        _, *columns = zip(*sorted(rows, key=lambda row: int(row[0])), strict=True)
        for figures, labels, cells in zip(counted, partitions, columns, strict=True):
            figures |= of_cover(graph, labels, list(cells))
    intra, inter = (np.array([figures[name] for figures in counted]) for name in ("intra", "inter"))
    for id, (solution, figures) in enumerate(zip(solutions, counted, strict=True)):
        yield from _differences(f"solution {id}", solution, figures)
        for end in solution["resolution"] or []:
            if end is not None and (intra - end * inter).max() > intra[id] - end * inter[id] + TOLERANCE:
                yield f"solution {id}: it is not the best at resolution {end}"
        if solution.get("exact") and figures["communities"] != options["communities"]:
            yield f"solution {id}: it is called exact, and has {figures['communities']} communities"

    for generation, modularity in record["convergence"]:
        if modularity > (intra - inter).max() + TOLERANCE:
            yield f"convergence: no solution has the modularity {modularity} of generation {generation}"
    for name in ("communities.csv", "nodes.csv"):
        if not np.array_equal(_labels(folder / name, range(1, 2))[0], partitions[record["chosen"]]):
            yield f"{name} is not the chosen solution"
