"""The suite for --overlap, on known and planted covers."""

import csv
from collections.abc import Iterable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import networkx
import numpy as np

from . import ours
from .networks import Labels, Network, data_folder, lfr
from .table import Table


def planted(nodes: int, mixing: float, shared: float, memberships: int, seed: int) -> tuple[Labels, Labels]:
    """The edges and the (node, group) pairs of a benchmark after Lancichinetti and Fortunato (2009).

    Degrees are from 10 to 50 and groups from 20 to 100, both by power laws. A `shared` part of the nodes
    are in `memberships` groups, and split their inner edges evenly among them."""
    rng = np.random.default_rng(seed)

    def power_law(values: Labels, exponent: float, count: int) -> Labels:
        return rng.choice(values, count, p=values**-exponent / (values**-exponent).sum())

    def paired(stubs: Labels) -> Labels:
        return rng.permutation(stubs)[: len(stubs) // 2 * 2].reshape(-1, 2)

    degrees = power_law(np.arange(10, 51), 2.0, nodes)
    counts = np.where(np.arange(nodes) < shared * nodes, memberships, 1)
    seats = rng.permutation(np.arange(nodes).repeat(counts))
    ends = power_law(np.arange(20, 101), 1.0, len(seats)).cumsum()
    groups = [np.unique(group) for group in np.split(seats, ends[ends <= len(seats) - 20])]
    inner = degrees * (1 - mixing) / counts
    stubs = [group.repeat((inner[group] + rng.random(len(group))).astype(int)) for group in groups]
    strays = np.arange(nodes).repeat((degrees * mixing + rng.random(nodes)).astype(int))
    edges = np.vstack([paired(own) for own in [*stubs, strays]])
    cover = [(node, number) for number, group in enumerate(groups) for node in group]
    return edges[edges[:, 0] != edges[:, 1]], np.array(cover)


def generated() -> Iterator[tuple[str, Labels, Labels]]:
    for name, mixing, shared, memberships in [("light", 0.2, 0.1, 2), ("heavy", 0.3, 0.3, 3)]:
        for seed in range(3):
            yield f"{name}, seed {seed}", *planted(10_000, mixing, shared, memberships, seed)
    disjoint = [lfr(5000, mixing) for mixing in (0.1, 0.3, 0.5, 0.6)]
    for size, inside, outside in [(10, 5, 1), (32, 12, 4), (200, 4, 1)]:
        graph = networkx.planted_partition_graph(2000 // size, size, inside / size, outside / 2000, seed=0)
        truth = np.arange(len(graph)) // size
        disjoint.append(Network(f"blocks-{size}-{inside}-{outside}", np.array(graph.edges), truth))
    for network in disjoint:
        assert network.truth is not None
        yield network.name, network.edges, np.column_stack([np.arange(network.nodes), network.truth])


def overlap(networks: Iterable[Network], out: Path) -> None:
    """--overlap on known and planted covers and on graphs that have none; its cost on the graphs named."""
    columns = {"network": "", "shared, known": ".1%", "shared, found": ".1%", "ONMI without": ".3f"}
    table = Table(out, columns | {"ONMI": ".3f", "F1": ".3f"})

    def add(name: str, graph: Path, truth: Path) -> None:
        with truth.open() as file:
            named = [row[0] for row in csv.reader(file, delimiter="\t")][1:]
        with TemporaryDirectory() as folder:
            result = ours.solve(graph, Path(folder, "cover"), "--overlap", "--truth", truth)[0]
            without = ours.solve(graph, Path(folder, "partition"), "--truth", truth)[0]
        chosen, nodes = result["solutions"][result["chosen"]], result["graph"]["nodes"]
        known = (np.unique(named, return_counts=True)[1] > 1).sum()
        found = chosen["shared_nodes"] / nodes
        before = without["solutions"][without["chosen"]].get("overlapping_nmi", np.nan)
        table.add(name, known / nodes, found, before, chosen["overlapping_nmi"], chosen["average_f1"])

    for data in data_folder():
        for graph in sorted(data.glob("kinds/overlapping/*.tsv")):
            add(graph.stem, graph, graph.with_suffix(".cover"))
    with TemporaryDirectory() as folder:
        graph, truth = Path(folder, "graph.edges"), Path(folder, "truth.tsv")
        for name, edges, cover in generated():
            np.savetxt(graph, edges, "%d")
            np.savetxt(truth, cover, "%d", "\t", header="node\tgroup", comments="")
            add(name, graph, truth)
        costs = Table(out.with_name("overlap-cost"), {"network": "", "without": ".2f", "with": ".2f"})
        for network in networks:
            with TemporaryDirectory() as runs:
                flags = [[], ["--overlap"]] * 3
                network.write(graph)
                seconds = [ours.solve(graph, Path(runs, str(n)), *own)[1] for n, own in enumerate(flags)]
            costs.add(network.name, float(np.median(seconds[::2])), float(np.median(seconds[1::2])))
