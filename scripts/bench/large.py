"""Large graphs: the whole process's time and memory, and one resolution against igraph's Leiden."""

import statistics
from collections.abc import Iterable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from . import ours, peers
from .networks import Network, lfr, neighbours, write_planted
from .table import Table

# From this number of edges, the search makes all its savings for a large graph.
LARGE_EDGES = 400_000


def with_generated(networks: Iterable[Network]) -> Iterable[Network]:
    yield from networks
    yield lfr(500_000, 0.3)
    yield neighbours(300_000)


def mean_quality(result: dict[str, Any], lo: float, hi: float) -> float:
    """The front's best Q(γ), over 31 resolutions."""
    best = (
        max(solution["intra"] - gamma * solution["inter"] for solution in result["solutions"])
        for gamma in np.geomspace(lo, hi, 31)
    )
    return float(statistics.mean(best))


def large(networks: Iterable[Network], path: Path) -> None:
    """Each --effort, on the large networks and two generated ones."""
    columns = {"network": "", "effort": "", "s": ".1f", "MB": ".0f"}
    table = Table(path, columns | {"mean Q, 0.1 to 100": ".5f", "mean Q, 100 to 10,000": ".5f"})
    for network in with_generated(n for n in networks if len(n.edges) >= LARGE_EDGES):
        with TemporaryDirectory() as folder:
            graph = network.write(Path(folder, "graph.edges"))
            for effort in ("quick", "normal", "thorough"):
                result, seconds, megabytes = ours.solve(graph, Path(folder, effort), "--effort", effort)
                means = mean_quality(result, 0.1, 100), mean_quality(result, 100, 10_000)
                table.add(network.name, effort, seconds, megabytes, *means)
    table.plot({"Seconds": ["s"], "Peak memory": ["MB"]})


def single(networks: Iterable[Network], path: Path) -> None:
    """--resolution 1, quick and normal, against Leiden with two iterations and converged."""
    quick = {"network": "", "Leiden s": ".3f", "quick: times faster": ".1f", "lead": "+.5f"}
    table = Table(path, quick | {"normal: Leiden calls": ".1f", "lead over converged": "+.5f"})
    for network in with_generated(networks):
        # A run of milliseconds is noisy, and one seed's modularity says little.
        seeds = range(1 if len(network.edges) >= LARGE_EDGES else 9)
        theirs = [peers.leiden(network, [1], 2, seed)[0] for seed in seeds]
        runs = [ours.Run(network, "--resolution", 1, "--effort", "quick", "--seed", seed) for seed in seeds]
        call = statistics.median(answer.seconds for answer in theirs)
        leads = (run.quality() - network.quality(a.labels) for run, a in zip(runs, theirs, strict=True))
        normal, converged = ours.Run(network, "--resolution", 1), peers.leiden(network, [1])[0]
        table.add(
            network.name,
            call,
            call / statistics.median(run.seconds for run in runs),
            statistics.mean(leads),
            normal.seconds / call,
            normal.quality() - network.quality(converged.labels),
        )
    speed, lead = statistics.geometric_mean(table.column("quick: times faster")), table.column("lead")
    print(f"\nquick: {speed:.1f} times faster (geometric mean), mean lead {statistics.mean(lead):+.5f}")
    table.plot({"Speed of quick against Leiden": ["quick: times faster"], "Modularity above its": ["lead"]})


def grow(graphs: Sequence[Path], path: Path, repeats: int) -> None:
    """The graphs take turns, and the median run of each counts."""
    columns = {"graph": "", "edges": ",d", "s": ".1f", "of which search": ".1f", "MB": ".0f"}
    table = Table(path, columns | {"bytes an edge": ".0f"})
    turns = [[ours.solve(g, g.with_suffix(".out"), "--force") for g in graphs] for _ in range(repeats)]
    for graph, *runs in zip(graphs, *turns, strict=True):
        result, seconds, megabytes = sorted(runs, key=lambda run: run[1])[repeats // 2]
        edges = result["graph"]["edges"]
        table.add(graph.stem, edges, seconds, result["seconds"]["solve"], megabytes, 1e6 * megabytes / edges)
    table.plot({"Seconds": ["s"], "Peak memory": ["bytes an edge"]})


def growth(_: Iterable[Network], path: Path) -> None:
    """The default run, whole process, on LFR graphs of 1 and 10 million edges."""
    with TemporaryDirectory() as folder:
        networks = (lfr(nodes, 0.3) for nodes in (100_000, 1_000_000))
        grow([network.write(Path(folder, f"{network.name}.edges")) for network in networks], path, 3)


def huge(_: Iterable[Network], path: Path) -> None:
    """The same on a planted graph of 100 million edges. It needs 7 GB of memory and 5 GB of disk."""
    with TemporaryDirectory() as folder:
        grow([write_planted(Path(folder, "planted.edges"), 10_000_000)], path, 1)
