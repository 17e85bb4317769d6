"""What the nodes' attributes add to a run."""

import statistics
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from . import ours
from .networks import Network, lfr
from .table import Table


def write_attributes(path: Path, nodes: int) -> Path:
    """Rows in random order, with five numbers and five texts, from 3 values to one for each node."""
    random = np.random.default_rng(0)
    ids = random.permutation(nodes)
    columns = [
        np.char.add("value ", random.integers(count, size=nodes).astype(str))
        for count in (3, 20, 200, 20_000)
    ]
    columns += [np.char.add("node ", ids.astype(str))]
    columns += [random.integers(most, size=nodes).astype(str) for most in (100, 10**6)]
    columns += [random.normal(size=nodes).round(digits).astype(str) for digits in (2, 6, 16)]
    rows = zip(*(own.tolist() for own in [ids.astype(str), *columns]), strict=True)
    path.write_text("id," + ",".join("abcdefghij") + "\n" + "".join(",".join(row) + "\n" for row in rows))
    return path


def attributes(networks: Iterable[Network], path: Path) -> None:
    """The default run with and without ten attributes, by default on an LFR graph of a million nodes."""
    table = Table(
        path, {"network": "", "s": ".1f", "with attributes": ".1f", "added": ".0%", "report MB": ".1f"}
    )
    for network in list(networks) or [lfr(1_000_000, 0.3)]:
        with TemporaryDirectory() as folder:
            graph, out = network.write(Path(folder, "graph.edges")), Path(folder, "out")
            ways: list[list[object]] = [
                [],
                ["--nodes", write_attributes(Path(folder, "nodes.csv"), network.nodes)],
            ]
            turns = [[ours.solve(graph, out, "--force", *way)[1] for way in ways] for _ in range(3)]
            plain, described = map(statistics.median, zip(*turns, strict=True))
            added = statistics.median(second / first - 1 for first, second in turns)
            table.add(network.name, plain, described, added, (out / "report.html").stat().st_size / 1e6)
