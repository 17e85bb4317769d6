"""The benchmarks of the answer: the verdict, the test against chance, and confidence."""

import math
import random
import statistics
from collections import Counter
from collections.abc import Iterable
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import igraph
import numpy as np
from sklearn.metrics import roc_auc_score
from sklearn.neighbors import kneighbors_graph

from .networks import Network
from .ours import Run, solve
from .table import Table


def verdicts(networks: Iterable[Network], path: Path) -> None:
    """The verdict on each graph, and its robust scales."""
    table = Table(path, {"network": "", "verdict": "", "robust scales": "d", "distinct": "d"})
    for network in networks:
        result = Run(network, weighted=True).result
        scales = result["scales"]
        table.add(network.name, result["verdict"], len(scales), sum(own["distinct"] for own in scales))
    print("\n" + ", ".join(f"{n} {word}" for word, n in Counter(row[1] for row in table.rows).most_common()))
    table.plot({"Scales": ["robust scales", "distinct"]})


def clouds(_: Iterable[Network], path: Path) -> None:
    """How many of 10 neighbour graphs are `separate`: of one cloud, or of two Gaussians some way apart."""
    shapes = ["cube", "Gaussian", *(f"{gap} apart" for gap in (2, 3, 4, 5, 6))]
    table = Table(path, {"points": "", "dimensions": "d"} | dict.fromkeys(shapes, "d"))
    generator = np.random.default_rng(2027)

    def is_separate(shape: str, count: int, dimensions: int) -> bool:
        points = (generator.random if shape == "cube" else generator.standard_normal)((count, dimensions))
        points[::2, 0] += int(shape[0]) if shape.endswith("apart") else 0
        near = kneighbors_graph(points, 15).tocoo()
        network = Network(shape, np.column_stack([near.row, near.col]).astype(np.int64))
        return bool(Run(network, "--no-report").result["verdict"] == "separate")

    for count, dimensions in product((500, 3000), (2, 10, 30)):
        found = (sum(is_separate(own, count, dimensions) for _seed in range(10)) for own in shapes)
        table.add(f"{count:,}", dimensions, *found)
    table.plot({"Called separate": shapes})


def chance(_: Iterable[Network], path: Path) -> None:
    """How many of 100 random graphs are said to have clear communities or a robust scale."""
    table = Table(path, {"graphs": "", "number": "d", "called clear": "d", "with a scale": "d"})
    random.seed(0)
    for is_heavy_tailed, is_weighted in product((False, True), repeat=2):
        found = []
        for _seed in range(25):
            nodes = round(100 * 200 ** random.random())
            edges = min(round(nodes * random.choice([1.25, 2, 5, 15])), 100_000)
            if is_heavy_tailed:
                graph = igraph.Graph.Static_Power_Law(nodes, edges, random.uniform(2.1, 3))
            else:
                graph = igraph.Graph.Erdos_Renyi(nodes, m=edges)
            with TemporaryDirectory() as folder:
                file = Path(folder, "graph.edges")
                weights = (random.lognormvariate(0, 1) if is_weighted else 1 for _edge in range(edges))
                file.write_text(
                    "".join(f"{a} {b} {w}\n" for (a, b), w in zip(graph.get_edgelist(), weights, strict=True))
                )
                result = solve(file, Path(folder, "out"))[0]
            found.append([result["verdict"] != "chance", bool(result["scales"])])
        name = ("heavy-tailed" if is_heavy_tailed else "uniform") + (", weighted" if is_weighted else "")
        table.add(name, len(found), *np.sum(found, axis=0))
    table.plot({"Graphs": ["called clear", "with a scale"]})


def confidence(networks: Iterable[Network], path: Path) -> None:
    """How well low confidence picks out the nodes that leave when 5% of the edges are dropped."""
    table = Table(path, {"network": "", "share that leave": ".3f", "AUC": ".2f"})
    for network in networks:
        run = Run(network)
        low, high = run.result["solutions"][run.result["chosen"]]["resolution"]
        resolution = math.sqrt((low or (high or 2) / 2) * (high or 2 * low or 1))
        edges = network.edges[np.random.default_rng(0).random(len(network.edges)) >= 0.05]
        kept = np.unique(edges)
        before, after = run.chosen[kept], Run(Network(network.name, edges), "--resolution", resolution).chosen
        homes = {own: np.bincount(after[before == own]).argmax() for own in np.unique(before)}
        leaves = after != [homes[own] for own in before]
        if leaves.any():
            table.add(network.name, leaves.mean(), roc_auc_score(leaves, -run.confidence[kept]))
    if table.rows:
        table.add(
            "mean", *(statistics.mean(table.column(heading)) for heading in ("share that leave", "AUC"))
        )
    table.plot({"Area under the ROC curve": ["AUC"]})
