"""Networks of the other kinds: from tables, or with groups planted that flattening would lose."""

import csv
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.int64]

FLAGS = {
    "directed": ["--directed"],
    "bipartite": ["--bipartite"],
    "signed": ["--signed"],
    "cpm": ["--quality", "cpm"],
    "layers": ["--layers", "part"],
    "time": ["--time", "part"],
}


@dataclass
class Ties:
    """Nodes and `parts`, the layers or slices, are numbered without gaps. `truth` is by node, then slice."""

    name: str
    kind: str
    ends: Numbers
    weights: NDArray[np.float64]
    parts: Numbers
    truth: Numbers | None = None

    @property
    def nodes(self) -> int:
        return int(self.ends.max()) + 1

    @property
    def slices(self) -> int:
        return int(self.parts.max()) + 1 if self.kind == "time" else 1

    def write(self, path: Path) -> Path:
        table = np.column_stack([self.ends, self.weights, self.parts])
        np.savetxt(path, table, "%.15g", ",", header="source,target,weight,part", comments="")
        return path


def read(path: Path, kind: str) -> Ties:
    with path.open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    ends = np.unique([[row["source"], row["target"]] for row in rows], return_inverse=True)[1]
    parts = [int(row["time"]) if "time" in row else row.get("layer", "") for row in rows]
    weights = np.array([float(row.get("weight", 1)) for row in rows])
    return Ties(path.stem, kind, ends.reshape(-1, 2), weights, np.unique(parts, return_inverse=True)[1])


def draw(chances: NDArray[np.float64], rng: np.random.Generator) -> Numbers:
    return np.argwhere(np.triu(rng.random(chances.shape) < chances, 1))


def mixed(groups: Numbers, degree: float, mixing: float) -> NDArray[np.float64]:
    """The chance of each pair, where the share `mixing` of the edges runs between groups."""
    same = groups[:, None] == groups
    chances = np.where(same, (1 - mixing) / same.mean(), mixing / (1 - same.mean()))
    return np.asarray(chances * degree / len(groups))


def stacked(kind: str, parts: list[Numbers], truth: Numbers, signs: Numbers | None = None) -> Ties:
    kept, ends = np.unique(np.concatenate(parts), return_inverse=True)
    ends = ends.reshape(-1, 2)
    numbers = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    weights = np.ones(len(ends)) if signs is None else signs.astype(float)
    return Ties("planted", kind, ends, weights, numbers, truth[kept].ravel())


def by_direction(rng: np.random.Generator, nodes: int, groups: int) -> Ties:
    """Half of all pairs have an edge. Of those between groups, 19 in 20 run to the later group."""
    truth = np.arange(nodes) * groups // nodes
    ends = draw(np.full((nodes, nodes), 0.5), rng)
    is_inside = truth[ends[:, 0]] == truth[ends[:, 1]]
    is_reversed = rng.random(len(ends)) < np.where(is_inside, 0.5, 0.05)
    return stacked("directed", [np.where(is_reversed[:, None], ends[:, ::-1], ends)], truth)


def by_side(rng: np.random.Generator, nodes: int, groups: int) -> Ties:
    """A quarter of the nodes are on the second side, and four in ten edges run between groups."""
    truth, is_second = rng.integers(groups, size=nodes), np.arange(nodes) >= nodes * 3 // 4
    return stacked("bipartite", [draw(mixed(truth, 40, 0.4) * (is_second[:, None] != is_second), rng)], truth)


def by_sign(rng: np.random.Generator, nodes: int, groups: int) -> Ties:
    """Edges fall at random. They are friendly inside groups and hostile between, but for one in ten."""
    truth = rng.integers(groups, size=nodes)
    ends = draw(np.full((nodes, nodes), 50 / nodes), rng)
    is_friendly = (truth[ends[:, 0]] == truth[ends[:, 1]]) != (rng.random(len(ends)) < 0.1)
    return stacked("signed", [ends], truth, np.where(is_friendly, 1, -1))


def by_layer(rng: np.random.Generator, nodes: int, groups: int) -> Ties:
    """Six layers with the same groups, each on its own third of the nodes, of mean degrees from 4 to 128."""
    truth, parts = rng.integers(groups, size=nodes), []
    for degree in (4, 8, 16, 32, 64, 128):
        members = np.sort(rng.choice(nodes, nodes // 3, replace=False))
        parts.append(members[draw(mixed(truth[members], degree, 0.6 * (1 - 1 / groups)), rng)])
    return stacked("layers", parts, truth)


def drifting(rng: np.random.Generator, nodes: int, groups: int) -> Ties:
    """Twelve slices of mean degree 8, at half the mixing of chance. At each step 5% draw a new group."""
    truth = [rng.integers(groups, size=nodes)]
    for _ in range(11):
        truth.append(np.where(rng.random(nodes) < 0.05, rng.integers(groups, size=nodes), truth[-1]))
    return stacked(
        "time", [draw(mixed(own, 8, (1 - 1 / groups) / 2), rng) for own in truth], np.array(truth).T
    )


PLANTERS: dict[str, Callable[[np.random.Generator, int, int], Ties]] = {
    "directed": by_direction,
    "bipartite": by_side,
    "signed": by_sign,
    "layers": by_layer,
    "time": drifting,
}
