"""Generated graphs of awkward shapes and of every kind, with the flags that read them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Column = NDArray[np.int64]
Columns = dict[str, Column]
Maker = Callable[[int, np.random.Generator], Columns]

GROUP = 100


def distinct(sources: Column, targets: Column, edges: int) -> Columns:
    """The first `edges` pairs that are no loop and no repeat."""
    pairs = np.sort(np.column_stack([sources, targets])[sources != targets], axis=1)
    firsts = np.unique(pairs[:, 0] * (pairs.max() + 1) + pairs[:, 1], return_index=True)[1]
    kept = pairs[np.sort(firsts)[:edges]]
    return {"source": kept[:, 0], "target": kept[:, 1]}


def grouped(nodes: int, draws: int, edges: int, mixing: float, generator: np.random.Generator) -> Columns:
    """Groups of consecutive nodes. With the chance `mixing`, an edge may end anywhere."""
    sources = generator.integers(nodes, size=draws)
    inside = sources - sources % GROUP + generator.integers(GROUP, size=draws)
    targets = np.where(generator.random(draws) < mixing, generator.integers(nodes, size=draws), inside)
    return distinct(sources, targets, edges)


def planted(edges: int, generator: np.random.Generator) -> Columns:
    return grouped(edges // (8 * GROUP) * GROUP, 2 * edges, edges, 0.3, generator)


def weak(edges: int, generator: np.random.Generator) -> Columns:
    """Groups that only just show. Up to 500,000 edges, a smaller graph is a part of a larger one."""
    return grouped(50_000, max(600_000, 2 * edges - 400_000), edges, 0.76, generator)


def uniform(edges: int, generator: np.random.Generator) -> Columns:
    return grouped(edges // 5, 2 * edges, edges, 1, generator)


def hubs(edges: int, generator: np.random.Generator) -> Columns:
    chances = np.arange(1, edges // 5 + 1) ** -0.8
    sources, targets = generator.choice(len(chances), (2, 2 * edges), p=chances / chances.sum())
    return distinct(sources, targets, edges)


def star(edges: int, _: np.random.Generator) -> Columns:
    return {"source": np.zeros(edges, np.int64), "target": np.arange(1, edges + 1)}


def triangles(edges: int, _: np.random.Generator) -> Columns:
    corners = np.arange(edges // 3 * 3)
    return {"source": corners, "target": np.roll(corners.reshape(-1, 3), 1, axis=1).ravel()}


def pairs(edges: int, generator: np.random.Generator) -> Columns:
    """One small graph, beside pairs of nodes."""
    small, firsts = grouped(200, 2000, 1000, 0.2, generator), 200 + 2 * np.arange(edges - 1000)
    return {"source": np.append(small["source"], firsts), "target": np.append(small["target"], firsts + 1)}


def slices(edges: int, generator: np.random.Generator) -> Columns:
    """100 edges in each, among 1,000 nodes."""
    parts = [grouped(1000, 200, 100, 0.3, generator) for _ in range(edges // 100)]
    ends = {end: np.concatenate([part[end] for part in parts]) for end in ("source", "target")}
    return ends | {"time": np.arange(len(parts)).repeat(100)}


def planted_with(name: str, values: Callable[[int], int]) -> Maker:
    """A further column of random numbers. `values` gives how many there are at a number of edges."""
    return lambda edges, generator: (
        planted(edges, generator) | {name: generator.integers(1, values(edges) + 1, edges)}
    )


def signed(edges: int, generator: np.random.Generator) -> Columns:
    ends = planted(edges, generator)
    is_inside = ends["source"] // GROUP == ends["target"] // GROUP
    return ends | {"weight": np.where(is_inside | (generator.random(edges) < 0.3), 1, -1)}


def bipartite(edges: int, generator: np.random.Generator) -> Columns:
    ends = planted(edges, generator)
    return {"source": 2 * ends["source"], "target": 2 * ends["target"] + 1}


@dataclass(frozen=True)
class Shape:
    """Without a maker, it is one small graph beside lone nodes, and its size counts the nodes."""

    name: str
    maker: Maker | None
    flags: Sequence[object] = ()

    def write(self, size: int, folder: Path, seed: int = 1) -> Path:
        generator = np.random.default_rng(seed)
        if self.maker is None:
            path, ends = folder / f"{self.name}-{size}.net", grouped(200, 2000, 1000, 0.2, generator)
            table, header = np.column_stack(list(ends.values())) + 1, f"*Vertices {size}\n*Edges"
        else:
            path, columns = folder / f"{self.name}-{size}.tsv", self.maker(size, generator)
            table, header = np.column_stack(list(columns.values())), "\t".join(columns)
        np.savetxt(path, table, "%d", "\t", header=header, comments="")
        return path


SHAPES = {
    shape.name: shape
    for shape in [
        Shape("planted", planted),
        Shape("weak", weak),
        Shape("random", uniform),
        Shape("hubs", hubs),
        Shape("star", star),
        Shape("triangles", triangles),
        Shape("pairs", pairs),
        Shape("isolated", None),
        Shape("weighted", planted_with("weight", lambda _: 9)),
        Shape("directed", planted, ["--directed"]),
        Shape("bipartite", bipartite, ["--bipartite"]),
        Shape("signed", signed, ["--signed"]),
        Shape("cpm", planted, ["--quality", "cpm"]),
        Shape("cpm-star", star, ["--quality", "cpm"]),
        Shape("4-layers", planted_with("layer", lambda _: 4), ["--layers", "layer"]),
        Shape("layers", planted_with("layer", lambda edges: edges // 100), ["--layers", "layer"]),
        Shape("4-slices", planted_with("time", lambda _: 4), ["--time", "time"]),
        Shape("slices", slices, ["--time", "time"]),
        Shape("overlap", planted, ["--overlap"]),
    ]
}
