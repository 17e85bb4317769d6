"""The graphs that are benchmarked: read from files, or generated."""

import csv
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import igraph
import networkit
import numpy as np
from numpy.typing import NDArray
from sklearn.datasets import make_blobs
from sklearn.neighbors import kneighbors_graph

Labels = NDArray[np.int64]
SUFFIXES = {".edges", ".gml", ".graphml", ".net", ".ncol"}


@dataclass
class Network:
    """Simple and unweighted, which every peer can take, and without isolated nodes.

    A node of no known group has -1 in `truth`. Only the suites of the answer use a file's `weights`."""

    name: str
    edges: NDArray[np.int64]
    truth: Labels | None = None
    family: str = ""
    weights: NDArray[np.float64] | None = None

    def __post_init__(self) -> None:
        is_proper = self.edges[:, 0] != self.edges[:, 1]
        kept, dense = np.unique(self.edges[is_proper], return_inverse=True)
        self.nodes = len(kept)
        low, high = np.sort(dense.reshape(-1, 2), axis=1).T
        pairs, firsts = np.unique(low * self.nodes + high, return_index=True)
        self.edges = np.column_stack(np.divmod(pairs, self.nodes))
        if self.weights is not None:
            self.weights = self.weights[is_proper][firsts]
        if self.truth is not None:
            self.truth = self.truth[kept]

    def quality(self, labels: Labels, resolution: float = 1.0) -> float:
        """Q(γ), computed here so that every program is judged by one formula."""
        ends = np.unique(labels, return_inverse=True)[1][self.edges]
        shares = np.bincount(ends.ravel()) / ends.size
        return float((ends[:, 0] == ends[:, 1]).mean() - resolution * (shares**2).sum())

    def as_igraph(self) -> igraph.Graph:
        return igraph.Graph(self.nodes, self.edges)

    def write(self, path: Path, weighted: bool = False) -> Path:
        if weighted and self.weights is not None:
            np.savetxt(path, np.column_stack([self.edges, self.weights]), ["%d", "%d", "%.17g"])
            return path
        with path.open("w") as file:
            for block in np.array_split(self.edges, len(self.edges) // 100_000 + 1):
                file.writelines(f"{a} {b}\n" for a, b in block.tolist())
        return path


def data_folder() -> Iterator[Path]:
    """The folder of real networks, if there is one."""
    if "PCACD_DATA" in os.environ:
        yield Path(os.environ["PCACD_DATA"])
    else:
        print("The real networks were skipped: PCACD_DATA names no folder.")


def find(paths: Iterable[Path]) -> list[Path]:
    """The files named, and the graph files in the folders named, smallest first."""
    files: list[Path] = []
    for path in paths:
        if not path.exists():
            raise SystemExit(f"error: {path} does not exist")
        files += [f for f in path.iterdir() if f.suffix.lower() in SUFFIXES] if path.is_dir() else [path]
    return sorted(files, key=lambda file: file.stat().st_size)


def rows(path: Path) -> list[list[str]]:
    lines = (line.split() for line in path.read_text().splitlines())
    return [fields[:3] for fields in lines if fields and fields[0][0] not in "#%"]


def read(path: Path) -> Network:
    """Known groups come from a `.truth` file of the same name."""
    if path.suffix.lower() in {".gml", ".graphml", ".net"}:
        return Network(path.stem, np.array(igraph.Graph.Read(str(path)).get_edgelist()))
    pairs = rows(path)
    names = sorted({name for pair in pairs for name in pair[:2]}, key=lambda name: (len(name), name))
    index = {name: number for number, name in enumerate(names)}
    truth = None
    if path.with_suffix(".truth").exists():
        groups = {node: group for node, group, *_ in rows(path.with_suffix(".truth"))}
        numbers = {group: number for number, group in enumerate(sorted(set(groups.values())))}
        truth = np.array([numbers[groups[name]] if name in groups else -1 for name in names])
    weights = None
    with suppress(IndexError, ValueError):
        weights = np.array([float(pair[2]) for pair in pairs])
    edges = np.array([[index[a], index[b]] for a, b, *_ in pairs])
    return Network(path.stem, edges, truth, family(path), weights)


def family(path: Path) -> str:
    """The `family` of its row in a SOURCES.tsv beside it, or else its folder's name."""
    sources = path.with_name("SOURCES.tsv")
    listed = csv.DictReader(sources.read_text().splitlines() if sources.exists() else [], delimiter="\t")
    families = {row.get("name"): row.get("family") for row in listed}
    return families.get(path.stem) or path.resolve().parent.name


def lfr(nodes: int, mixing: float, seed: int = 0) -> Network:
    """Mean degree 20, largest degree 50, groups of 20 to 100."""
    networkit.setNumberOfThreads(1)
    networkit.setSeed(seed, False)
    generator = networkit.generators.LFRGenerator(nodes)
    generator.generatePowerlawDegreeSequence(20, 50, -2)
    generator.generatePowerlawCommunitySizeSequence(20, 100, -1)
    generator.setMu(mixing)
    graph = generator.generate()
    edges = np.fromiter(graph.iterEdges(), dtype=(np.int64, 2), count=graph.numberOfEdges())
    return Network(f"lfr-{nodes}-{mixing}", edges, np.array(generator.getPartition().getVector()), "lfr")


def neighbours(points: int) -> Network:
    """Each point's 15 nearest neighbours, in 30 clouds of six dimensions, some of which overlap."""
    widths = np.random.default_rng(0).uniform(1, 2.5, 30)
    places, clouds = make_blobs(points, n_features=6, centers=30, cluster_std=widths, random_state=0)
    near = kneighbors_graph(places, 15).tocoo()
    return Network(f"neighbours-{points}", np.column_stack([near.row, near.col]).astype(np.int64), clouds)


def write_planted(path: Path, nodes: int) -> Path:
    """Groups of 100, in shuffled order. Each node draws 8 edges into its group and 3 to anywhere, which
    leaves about 10 distinct ones. The graph is never held in memory."""
    generator = np.random.default_rng(0)
    names = generator.permutation(nodes)
    with path.open("w") as file:
        for block in np.array_split(np.arange(nodes), nodes // 100_000 + 1):
            inside = block[:, None] // 100 * 100 + generator.integers(100, size=(len(block), 8))
            ends = np.hstack([inside, generator.integers(nodes, size=(len(block), 3))]).ravel()
            pairs = zip(names[block.repeat(11)].tolist(), names[ends].tolist(), strict=True)
            file.writelines(f"{a} {b}\n" for a, b in pairs if a != b)
    return path


def two_levels(seed: int) -> tuple[Network, Sequence[Labels]]:
    """The hierarchy of Wu and Pan (2015): 16 groups of 16 nodes, in 4 groups of 64.

    On average a node has 10 edges in its small group, 5 in the rest of its large one, and 2 outside.
    """
    small, large = np.arange(256) // 16, np.arange(256) // 64
    chance = np.where(small[:, None] == small, 10 / 15, np.where(large[:, None] == large, 5 / 48, 2 / 192))
    present = np.triu(np.random.default_rng(seed).random((256, 256)) < chance, 1)
    return Network(f"two-levels-{seed}", np.argwhere(present)), [large, small]
