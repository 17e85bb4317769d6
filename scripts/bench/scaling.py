"""What more cores and ranks bring on the large graphs."""

import os
import sys
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from math import nan
from pathlib import Path
from statistics import mean, median
from tempfile import TemporaryDirectory

from . import ours, peers
from .large import LARGE_EDGES, with_generated
from .layout import Layout, Result, in_turn
from .networks import Network
from .table import Table

QUICK = ["--resolution", 1, "--effort", "quick"]

# Below this ceiling the machine is busy, and a turn does not count.
LEAST_CEILING = 1.7


def large_graphs(networks: Iterable[Network]) -> Iterator[tuple[Network, Path]]:
    for network in with_generated(own for own in networks if len(own.edges) >= LARGE_EDGES):
        with TemporaryDirectory() as folder:
            yield network, network.write(Path(folder, "graph.edges"))


def side_by_side(graph: Path, *options: object) -> list[Result]:
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(lambda _: Layout().solve(graph, graph.parent, *options), range(2)))


def shares(graph: Path, layouts: list[Layout], clock: str, turns: int, *options: object) -> list[float]:
    """The medians of one core's seconds, of the ceiling, and of each layout's speedup over the ceiling."""
    rows: list[list[float]] = []
    for _ in range(2 * turns):
        one, *others = (
            own.solve(graph, graph.parent, *options)["seconds"][clock] for own in [Layout(), *layouts]
        )
        ceiling = min(2, 2 * one / mean(own["seconds"][clock] for own in side_by_side(graph, *options)))
        if ceiling >= LEAST_CEILING:
            rows.append([one, ceiling, *(one / seconds / ceiling for seconds in others)])
        if len(rows) == turns:
            break
    return [median(column) for column in zip(*rows, strict=True)] or [nan] * (2 + len(layouts))


def cores(networks: Iterable[Network], path: Path) -> None:
    """Two cores against one, as a share of what two separate runs reach. It needs --cores 2."""
    if peers.cores() != 2:
        raise SystemExit("error: the suite cores compares two cores with one; add --cores 2")
    whole = {"network": "", "s": ".1f", "ceiling": ".2f", "threads": ".2f", "ranks": ".2f"}
    table = Table(path, whole | {"quick s": ".2f", "quick ceiling": ".2f", "quick threads": ".2f"})
    for network, graph in large_graphs(networks):
        table.add(
            network.name,
            *shares(graph, [Layout(1, 2), Layout(2, 1)], "process", 3),
            *shares(graph, [Layout(1, 2)], "solve", 7, *QUICK),
        )
    table.plot({"Speedup over the ceiling": ["threads", "ranks", "quick threads"]})


def rivals(networks: Iterable[Network], path: Path) -> None:
    """One quick answer against two parallel Leidens, on the same cores."""
    names = ["ours", "NetworKit", "libreville"]
    table = Table(
        path, {"network": ""} | {f"{own} s": ".2f" for own in names} | {f"{own} Q": ".4f" for own in names}
    )
    for network, graph in large_graphs(networks):
        own = Layout(1, peers.cores()).solve(graph, graph.parent, *QUICK)
        theirs = peers.parallel_leiden(network), peers.libreville(network)
        seconds = own["seconds"]["solve"], *(answer.seconds for answer in theirs)
        qualities = own["solutions"][0]["modularity"], *(network.quality(a.labels) for a in theirs)
        table.add(network.name, *seconds, *qualities)
    table.plot({"Seconds": [f"{own} s" for own in names]})


def paths(graph: Path, count: int, turns: int) -> list[float]:
    """The least critical paths of the search and of the whole run on this `count` of ranks."""
    layout = Layout(count, 1, count > 1 and bool(in_turn()))
    try:
        runs = [layout.solve(graph, graph.parent)["seconds"] for _ in range(turns)]
    except SystemExit as failure:
        # One host may lack the memory for so many copies of the graph.
        print(f"Skipped {count} ranks: {failure}", file=sys.stderr)
        return [nan, nan]
    return [min(own[clock] for own in runs) for clock in ("critical_path", "whole_path")]


def ranks(networks: Iterable[Network], path: Path) -> None:
    """The unshared projection of the search and the whole run, and the memory of 32 islands over one's."""
    counts = [2, 8, 32, 64]
    speedups = [f"{part}, {count}" for part in ("search", "whole") for count in counts]
    table = Table(path, {"network": ""} | dict.fromkeys([*speedups, "memory, 32"], ".2f"))
    for network, graph in large_graphs(networks):
        one, *others = (paths(graph, count, 3 if count in (1, 8) else 1) for count in [1, *counts])
        gains = [one[part] / own[part] for part in range(2) for own in others]
        # As many helpers as a host of 32 cores would have.
        os.environ["RAYON_NUM_THREADS"] = "32"
        peaks = [ours.solve(graph, graph.with_suffix(".out"), "--force", "--islands", n)[2] for n in (1, 32)]
        del os.environ["RAYON_NUM_THREADS"]
        table.add(network.name, *gains, peaks[1] / peaks[0])
    table.plot({"The search": speedups[: len(counts)], "The whole run": speedups[len(counts) :]})
