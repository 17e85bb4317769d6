"""Suites for --start and --exact."""

import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import igraph
import numpy as np

from . import ours, peers
from .networks import Labels, Network
from .table import Table

COUNTS = (2, 5, 20, 100)


def rivals(network: Network, counts: Sequence[int]) -> dict[int, tuple[float, float]]:
    """For each count, the modularity of fast-greedy's cut, and the best of Leiden's runs that had it.

    Leiden's resolution is bisected towards each count, from three seeds."""
    tree = network.as_igraph().community_fastgreedy()
    best: dict[int, float] = {}
    for count in counts:
        for seed in range(3):
            low, high = 1e-4, 1e3
            for _ in range(16):
                middle = math.sqrt(low * high)
                labels = peers.leiden(network, [middle], seed=seed)[0].labels
                found = int(labels.max()) + 1
                best[found] = max(best.get(found, -1.0), network.quality(labels))
                # From among those with the count, it heads for the resolution of modularity.
                low, high = (middle, high) if (found, middle) < (count, 1) else (low, middle)
    cuts = {count: network.quality(np.array(tree.as_clustering(count).membership)) for count in counts}
    return {count: (cuts[count], best.get(count, math.nan)) for count in counts}


def largest_component(network: Network) -> Network:
    return Network(network.name, np.array(network.as_igraph().components().giant().get_edgelist()))


def exact(networks: Iterable[Network], out: Path) -> None:
    """Modularity at exactly 2, 5, 20 and 100 communities, against fast-greedy and Leiden."""
    columns = {"network": "", "K": "", "pcacd": ".4f", "fast-greedy": ".4f", "Leiden": ".4f", "lead": "+.4f"}
    table = Table(out, columns | {"pieces": "", "time / free run": ".1f"})
    for network in map(largest_component, networks):
        free = ours.Run(network)
        for count, theirs in rivals(network, [k for k in COUNTS if k <= network.nodes]).items():
            run = ours.Run(network, "--communities", count, "--exact")
            inside = network.edges[run.chosen[network.edges[:, 0]] == run.chosen[network.edges[:, 1]]]
            pieces = len(igraph.Graph(network.nodes, inside).components())
            quality = network.quality(run.chosen)
            lead = quality - float(np.nanmax(theirs))
            table.add(network.name, count, quality, *theirs, lead, pieces, run.seconds / free.seconds)


def changed(network: Network, share: float, seed: int) -> Labels:
    """Its edges, with a share of them replaced by random pairs."""
    rng = np.random.default_rng(seed)
    edges = rng.permutation(network.edges)
    count = round(share * len(edges))
    edges[:count] = rng.integers(network.nodes, size=(count, 2))
    return np.compress(edges[:, 0] != edges[:, 1], edges, axis=0)


def column(file: Path, name: str) -> dict[str, str]:
    header, *rows = (line.split(",") for line in file.read_text().splitlines())
    return {row[0]: row[header.index(name)] for row in rows}


def start(networks: Iterable[Network], out: Path) -> None:
    """--start at resolution 1: from the run before 1% of the edges changed, and from Leiden's partition."""
    columns = {"network": "", "fresh": ".4f", "started": ".4f", "time / fresh": ".2f", "labels kept": ".1%"}
    table = Table(out, columns | {"Leiden": ".4f", "from Leiden": ".4f"})
    for network in networks:
        with TemporaryDirectory() as name:
            folder = Path(name)

            def solve(graph: Path, out: Path, *options: object) -> tuple[float, float]:
                result, seconds, _ = ours.solve(graph, out, "--resolution", 1, *options)
                return result["solutions"][result["chosen"]]["modularity"], seconds

            old, new, theirs = network.write(folder / "old.edges"), folder / "new.edges", folder / "leiden"
            np.savetxt(new, changed(network, 0.01, 0), "%d")
            solve(old, folder / "old")
            fresh = solve(new, folder / "fresh")
            started = solve(new, folder / "started", "--start", folder / "old/communities.csv")
            before = column(folder / "old/nodes.csv", "community")
            after = column(folder / "started/nodes.csv", "label")
            kept = float(np.mean([before.get(node) == label for node, label in after.items()]))
            leiden = peers.leiden(network, [1])[0].labels
            np.savetxt(theirs, list(enumerate(leiden)), "%d", ",", header="node,community", comments="")
            improved = solve(old, folder / "improved", "--start", theirs)[0]
        ratio = started[1] / fresh[1]
        table.add(network.name, fresh[0], started[0], ratio, kept, network.quality(leiden), improved)
