"""Graphs of awkward shapes: what they cost, in time and in memory."""

import os
import re
import resource
import subprocess
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from . import ours
from .large import LARGE_EDGES
from .networks import Network
from .shapes import GROUP, SHAPES
from .table import Table

# A shape with its size and further flags, and the plain job that it is held against.
COSTS: list[tuple[str, int, list[object], str, int]] = [
    ("isolated", 30_000, [], "isolated", 200),
    ("pairs", 16_000, [], "isolated", 200),
    ("layers", 80_000, ["--effort", "quick"], "layers", 80_000),
    ("cpm-star", 20_000, [], "star", 20_000),
    ("slices", 20_000, [], "slices", 20_000),
    ("planted", 50_000, ["--communities", 3125, "--exact"], "planted", 50_000),
]


def solve(graph: Path, *options: object) -> tuple[dict[str, Any], float, float]:
    """On one island: its result.json, its CPU seconds and its peak megabytes."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    result, _, megabytes = ours.solve(graph, graph.with_suffix(".out"), "--force", "--islands", 1, *options)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return result, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, megabytes


def costs(_: Iterable[Network], path: Path) -> None:
    """Awkward inputs against the plain job of their size, in CPU time: the least of three runs."""
    table = Table(path, {"input": "", "s": ".2f", "plain s": ".2f", "times": ".1f"})
    with TemporaryDirectory() as name:
        for shape, size, flags, plain, plain_size in COSTS:
            graph, other = SHAPES[shape].write(size, Path(name)), SHAPES[plain].write(plain_size, Path(name))
            effort = flags if "--effort" in flags else []
            turns = [
                (solve(graph, *SHAPES[shape].flags, *flags)[1], solve(other, *effort)[1]) for _ in range(3)
            ]
            own, theirs = map(min, zip(*turns, strict=True))
            table.add(" ".join(map(str, [shape, size, *flags])), own, theirs, own / theirs)
    table.plot({"CPU time against the plain job": ["times"]})


def shapes(_: Iterable[Network], path: Path) -> None:
    """Every shape and kind, from 50,000 edges to 500,000: CPU time and peak memory."""
    table = Table(
        path, {"shape": "", "s": ".1f", "MB": ".0f", "times the time": ".1f", "times the memory": ".1f"}
    )
    with TemporaryDirectory() as name:
        for shape in SHAPES.values():
            small, large = (solve(shape.write(size, Path(name)), *shape.flags) for size in (50_000, 500_000))
            table.add(shape.name, large[1], large[2], large[1] / small[1], large[2] / small[2])
    table.plot({"Ten times the edges": ["times the time", "times the memory"]})


def cliff(_: Iterable[Network], path: Path) -> None:
    """Weak groups as edges are added: the AMI at normal and at thorough effort, over three seeds."""
    table = Table(path, {"edges": ",d", "normal": ".3f", "thorough": ".3f", "widest gap": "+.3f"})
    with TemporaryDirectory() as name:
        truth = Path(name, "truth.csv")
        groups = np.column_stack([np.arange(50_000), np.arange(50_000) // GROUP])
        np.savetxt(truth, groups, "%d", ",", header="node,group", comments="")

        def ami(graph: Path, effort: str) -> float:
            result = solve(graph, "--truth", truth, "--effort", effort)[0]
            return float(result["solutions"][result["chosen"]]["ami"])

        for edges in (300_000, 350_000, 395_000, 420_000, 500_000):
            graphs = (SHAPES["weak"].write(edges, Path(name), seed) for seed in range(3))
            normal, thorough = np.array([[ami(g, "normal"), ami(g, "thorough")] for g in graphs]).T
            table.add(edges, normal.mean(), thorough.mean(), (thorough - normal).max())
    table.plot({"AMI": ["normal", "thorough"]})


def estimate(graph: Path, *options: object) -> float:
    """The megabytes that a run expects to take, from its log. The run is ended there."""
    words = [os.environ["PCACD"], "solve", graph, "-v", *options]
    with subprocess.Popen(list(map(str, words)), stderr=subprocess.PIPE, text=True) as run:
        found = next(filter(None, (re.search(r"estimate=(\d+)", line) for line in run.stderr or [])))
        run.kill()
    return int(found[1]) / 1e6


def memory(networks: Iterable[Network], path: Path) -> None:
    """The estimate of memory over the peak, for the large networks and each shape at a million edges."""
    table = Table(path, {"graph": "", "MB": ".0f", "1 island": ".2f", "8 islands": ".2f"})
    with TemporaryDirectory() as name:
        real = [
            (n.name, n.write(Path(name, f"{n.name}.edges")), ())
            for n in networks
            if len(n.edges) >= LARGE_EDGES
        ]
        made = ((shape.name, shape.write(1_000_000, Path(name)), shape.flags) for shape in SHAPES.values())
        for title, graph, flags in (*real, *made):
            runs = [[*flags, "--islands", islands] for islands in (1, 8)]
            peaks = [ours.solve(graph, Path(name, "out"), "--force", *run)[2] for run in runs]
            table.add(
                title,
                peaks[0],
                *(estimate(graph, *run) / peak for run, peak in zip(runs, peaks, strict=True)),
            )
    table.plot({"Estimate over peak": ["1 island", "8 islands"]})
