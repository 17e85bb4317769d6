"""Runs pcacd on the cores that this process may use."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from .networks import Labels, Network

# A child starts with its parent's peak memory, so a small process must be the parent.
MEASURE = """
import resource, subprocess, sys
status = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL).returncode
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
sys.exit(status)
"""


def peak_bytes(command: Sequence[object]) -> int:
    """Runs the command."""
    return 1024 * int(subprocess.check_output([sys.executable, "-S", "-c", MEASURE, *map(str, command)]))


def solve(graph: Path, out: Path, *options: object) -> tuple[dict[str, Any], float, float]:
    """Its result.json, and the whole process's seconds and peak megabytes."""
    start = time.perf_counter()
    peak = peak_bytes([os.environ["PCACD"], "solve", graph, "-q", "--out", out, *options])
    seconds = time.perf_counter() - start
    return json.loads((out / "result.json").read_text()), seconds, peak / 1e6


class Run:
    """One `pcacd solve`. The time is the search and the choice."""

    def __init__(self, network: Network, *options: object, weighted: bool = False) -> None:
        self.network = network
        with TemporaryDirectory() as folder:
            graph, out = network.write(Path(folder, "graph.edges"), weighted), Path(folder, "out")
            self.result = solve(graph, out, *options)[0]
            table = np.loadtxt(out / "partitions.csv", np.int64, delimiter=",", skiprows=1)
            nested = np.loadtxt(out / "levels.csv", np.int64, delimiter=",", skiprows=1)
            self.confidence = np.loadtxt(out / "nodes.csv", delimiter=",", skiprows=1, usecols=2)
        self.partitions: list[Labels] = list(table.T[1:])
        self.levels: list[Labels] = list(nested.T[1:])
        self.seconds: float = self.result["seconds"]["solve"]
        self.chosen = self.partitions[self.result["chosen"]]

    def best(self, resolution: float = 1.0) -> Labels:
        solutions = self.result["solutions"]
        return self.partitions[int(np.argmax([s["intra"] - resolution * s["inter"] for s in solutions]))]

    def quality(self, resolution: float = 1.0) -> float:
        return self.network.quality(self.best(resolution), resolution)
