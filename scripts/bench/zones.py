"""Balanced zones beside METIS and KaHIP."""

import math
import statistics
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import kahip
import numpy as np
import pymetis
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import Delaunay

from . import ours
from .networks import Labels, Network, data_folder
from .table import Table

BALANCE = 0.03
TOLERANCES = 0.01, 0.03, 0.05, 0.1, 0.3


@dataclass
class Task:
    network: Network
    loads: Labels
    zones: int

    def matrix(self, edges: Labels) -> csr_array:
        own = coo_array((np.ones(len(edges), np.int64), edges.T), shape=2 * (self.network.nodes,))
        return (own + own.T).tocsr()

    def judge(self, labels: Labels) -> tuple[int, str]:
        """The cut, and what is wrong with the zones. Every program is judged by this one."""
        ends = labels[self.network.edges]
        inside = self.network.edges[ends[:, 0] == ends[:, 1]]
        limit = (1 + BALANCE) * math.ceil(self.loads.sum() / self.zones)
        faults = {
            "in pieces": connected_components(self.matrix(inside))[0] != self.zones,
            "overloaded": np.bincount(labels, self.loads).max() > limit,
        }
        return len(ends) - len(inside), ", ".join(name for name in faults if faults[name]) or "sound"

    def solve(self, balance: object, *options: object) -> tuple[dict[str, Any], Labels, float]:
        """Its record, its zones, and the whole process's seconds."""
        with TemporaryDirectory() as folder:
            graph, nodes, out = (Path(folder, name) for name in ("graph.edges", "nodes.csv", "out"))
            flags: list[object] = ["--communities", self.zones, "--balance", balance, *options]
            if self.loads.min() != self.loads.max():
                nodes.write_text("id,load\n" + "".join(f"{n},{own}\n" for n, own in enumerate(self.loads)))
                flags += ["--nodes", nodes, "--node-weights", "load"]
            record, seconds, _ = ours.solve(self.network.write(graph), out, *flags)
            return (
                record,
                np.loadtxt(out / "communities.csv", np.int64, delimiter=",", skiprows=1)[:, 1],
                seconds,
            )

    def by_metis(self, own: csr_array) -> Any:
        options = pymetis.Options(ufactor=round(1000 * BALANCE))
        rows = pymetis.CSRAdjacency(own.indptr, own.indices)
        return pymetis.part_graph(self.zones, rows, vweights=self.loads, recursive=False, options=options)[1]

    def by_kahip(self, own: csr_array, mode: int) -> Any:
        arrays = (part.tolist() for part in (self.loads, own.indptr, own.data, own.indices))
        return kahip.kaffpa(*arrays, self.zones, BALANCE, True, 0, mode)[1]

    def timed(self, peer: Callable[..., Any], *options: int) -> tuple[int, str, float]:
        own, start = self.matrix(self.network.edges), time.perf_counter()
        labels = peer(own, *options)
        seconds = time.perf_counter() - start
        return *self.judge(np.array(labels)), seconds


def grids() -> Iterator[tuple[Network, Labels]]:
    for folder in data_folder():
        for nodes in sorted(folder.glob("zones/*-nodes.csv"), key=lambda own: own.stat().st_size):
            name = nodes.name.removesuffix("-nodes.csv")
            edges, loads = (
                np.loadtxt(own, delimiter=",", skiprows=1, usecols=(0, 1)).astype(np.int64)
                for own in (nodes.with_name(f"{name}.csv"), nodes)
            )
            yield Network(name, edges), loads[np.argsort(loads[:, 0]), 1]


def tasks(networks: Iterable[Network], counts: Iterable[int]) -> Iterator[tuple[str, Task]]:
    for network, loads in [(own, None) for own in networks] or grids():
        for name, own in [("load", loads), ("nodes", np.ones(network.nodes, np.int64))]:
            yield from (
                (f"{network.name}, {name}", Task(network, own, count)) for count in counts if own is not None
            )


def compare(named: Iterable[tuple[str, Task]], path: Path, mode: int) -> None:
    """`mode` is KaHIP's: 1 is eco, and 2 is strong."""
    each = {"": "d", " zones": "", " s": ".2f"}
    columns = {name + own: form for name in ("pcacd", "METIS", "KaHIP") for own, form in each.items()}
    table, ratios = Table(path, {"network": "", "K": "d"} | columns), []
    for name, task in named:
        _, labels, seconds = task.solve(BALANCE)
        rows = [(*task.judge(labels), seconds), task.timed(task.by_metis), task.timed(task.by_kahip, mode)]
        table.add(name, task.zones, *(cell for row in rows for cell in row))
        ratios.append([rows[0][0] / row[0] for row in rows[1:]])
    for peer, own in zip(("METIS", "KaHIP"), zip(*ratios, strict=True), strict=False):
        print(f"Our cut over {peer}'s, as a geometric mean: {statistics.geometric_mean(own):.3f}")


def zones(networks: Iterable[Network], path: Path) -> None:
    """4 to 32 zones within 3%, beside METIS and KaHIP's strong mode; by default on the power grids."""
    compare(tasks(networks, (4, 8, 16, 32)), path, 2)


def meshes(networks: Iterable[Network], path: Path) -> None:
    """64 zones beside METIS and KaHIP's eco mode; by default on three meshes of a million edges."""

    def lattice(name: str, *sides: int) -> Network:
        nodes = np.arange(math.prod(sides)).reshape(sides)
        pairs = [[np.delete(nodes, end, axis).ravel() for end in (-1, 0)] for axis in range(len(sides))]
        return Network(name, np.hstack(pairs).T)

    def usual() -> Iterator[Network]:
        corners = Delaunay(np.random.default_rng(2).random((333_400, 2))).simplices.astype(np.int64)
        yield Network("triangles", np.vstack([corners[:, pair] for pair in ([0, 1], [1, 2], [0, 2])]))
        yield lattice("squares", 1000, 501)
        yield lattice("cubes", 100, 68, 50)

    compare(tasks(list(networks) or usual(), (64,)), path, 1)


def tolerances(networks: Iterable[Network], path: Path) -> None:
    """One run over a range of tolerances against a run for each of five; by default on the power grids."""
    table = Table(
        path, {"network": "", "K": "d"} | {f"at {own}": "+.1%" for own in TOLERANCES} | {"time": ".2f"}
    )
    for name, task in tasks(networks, (8, 32)):
        record, _, seconds = task.solve(f"{TOLERANCES[0]}:{TOLERANCES[-1]}")
        singles, mean = [task.solve(own) for own in TOLERANCES], math.ceil(record["zones"]["mean"])
        gaps = [
            min(own["cut"] for own in record["solutions"] if max(own["loads"]) <= (1 + tolerance) * mean)
            / task.judge(labels)[0]
            - 1
            for tolerance, (_, labels, _) in zip(TOLERANCES, singles, strict=True)
        ]
        table.add(name, task.zones, *gaps, seconds / sum(own[2] for own in singles))
