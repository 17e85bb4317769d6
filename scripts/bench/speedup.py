"""Runs pcacd on more and more MPI ranks, and writes a CSV and a plot of time and quality.

Set PCACD_MPI to openmpi or mpich to choose the MPI.
"""

import argparse
import csv
import json
import os
import shlex
import subprocess
import sys
from contextlib import suppress
from dataclasses import asdict, dataclass, fields
from itertools import product
from math import nan
from pathlib import Path
from statistics import mean, median
from tempfile import TemporaryDirectory
from typing import Any

from matplotlib.figure import Figure

from .table import guarded

SEARCHES = {
    "multilevel": ["--algorithm", "multilevel"],
    "pcacd": ["--algorithm", "pcacd"],
    "pcacd-no-migration": ["--algorithm", "pcacd", "--migration", "none"],
}
Result = dict[str, Any]
# By the number of ranks, and whether they took turns: each seed's repeats.
Runs = dict[tuple[int, bool], list[list[Result]]]


@dataclass
class Row:
    graph: str
    search: str
    ranks: int
    basis: str
    seconds: float
    speedup: float
    efficiency: float
    wall_speedup: float
    projected_speedup: float
    unshared_speedup: float
    cpu_ratio: float
    modularity: float
    hypervolume: float
    megabytes_a_rank: float


def hypervolume(result: Result) -> float:
    """The area that the front dominates, from the worst corner: intra 0, inter 1."""
    area, ceiling = 0.0, 1.0
    for solution in result["solutions"]:
        area += solution["intra"] * (ceiling - solution["inter"])
        ceiling = solution["inter"]
    return area


def in_turn() -> list[str]:
    """Makes ranks take turns on one core, each until it has to wait. Empty without the privilege."""
    core = max(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else 0
    prefix = ["taskset", "--cpu-list", str(core), "chrt", "--rr", "1"]
    with suppress(OSError):
        if subprocess.run([*prefix, "true"], capture_output=True).returncode == 0:
            return prefix
    print(
        "Skipped: unshared_speedup needs taskset, chrt and the right to real-time priority.", file=sys.stderr
    )
    return []


def solve(
    args: argparse.Namespace, graph: Path, search: str, ranks: int, seed: int, prefix: list[str]
) -> Result:
    mpirun = shlex.split(os.environ["PCACD_MPIRUN"])
    if args.hostfile:
        mpirun += ["-hostfile", str(args.hostfile)]
    with TemporaryDirectory(dir=args.out) as folder:
        command = [*mpirun, *shlex.split(args.launcher_args), "-n", str(ranks), *prefix]
        command += [os.environ["PCACD"], "solve"]
        command += [str(graph), *SEARCHES[search], "--seed", str(seed), "-q", "--out", folder]
        command += shlex.split(args.solve_args)
        if subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL).returncode:
            raise SystemExit(f"error: this failed: {shlex.join(command)}")
        result: Result = json.loads(Path(folder, "result.json").read_text())
    return result


def summarise(graph: str, search: str, runs: Runs, cores: float) -> list[Row]:
    """Speedups are medians over seeds of the ratio to the same seed on one rank."""

    def least(ranks: int, clock: str, turns: bool = False) -> list[float]:
        return [min(elapsed(result, clock) for result in repeats) for repeats in runs[ranks, turns]]

    def elapsed(result: Result, clock: str) -> float:
        if clock == "cpu":
            return float(sum(island["seconds_computing"] for island in result["islands"]))
        return float(result["seconds"][clock])

    def speedup(ranks: int, clock: str, turns: bool = False) -> float:
        return median(
            one / many for one, many in zip(least(1, clock), least(ranks, clock, turns), strict=True)
        )

    rows = []
    for ranks in [ranks for ranks, turns in runs if not turns]:
        results = [repeats[0] for repeats in runs[ranks, False]]
        basis, clock = ("measured", "solve") if ranks <= cores else ("projected", "critical_path")
        seconds = median(least(ranks, clock))
        gain, wall, path = (speedup(ranks, name) for name in (clock, "solve", "critical_path"))
        unshared = speedup(ranks, "critical_path", True) if (ranks, True) in runs else nan
        best = mean(max(s["modularity"] for s in result["solutions"]) for result in results)
        volume = mean(map(hypervolume, results))
        memory = max(island["peak_memory"] or 0 for result in results for island in result["islands"]) / 1e6
        times = seconds, gain, gain / ranks, wall, path, unshared, 1 / speedup(ranks, "cpu")
        rows.append(Row(graph, search, ranks, basis, *times, best, volume, memory))
    return rows


def plot(studies: list[list[Row]], path: Path) -> None:
    graphs = list(dict.fromkeys(rows[0].graph for rows in studies))
    measures = ["seconds", "speedup", "efficiency", "modularity", "hypervolume"]
    figure = Figure((14, 2.7 * len(graphs) + 0.7), layout="constrained")
    grid = figure.subplots(len(graphs), len(measures), squeeze=False)
    for rows in studies:
        colour = f"C{list(SEARCHES).index(rows[0].search)}"
        for axes, measure in zip(grid[graphs.index(rows[0].graph)], measures, strict=True):
            is_time = measure in measures[:3]
            solid = [row for row in rows if row.basis == "measured" or not is_time]
            if len(solid) < len(rows):
                points = [row.ranks for row in rows], [getattr(row, measure) for row in rows]
                axes.plot(*points, "o--", color=colour, markerfacecolor="white")
            points = [row.ranks for row in solid], [getattr(row, measure) for row in solid]
            axes.plot(*points, "o-", color=colour, label=rows[0].search)
            if measure == "speedup":
                axes.plot(
                    [row.ranks for row in rows], [row.unshared_speedup for row in rows], "^", color=colour
                )
            axes.set_title(f"{rows[0].graph}\n{measure}", parse_math=False)
            axes.set_xlabel("ranks")
            axes.ticklabel_format(useOffset=False)
    grid[0][0].plot([], "o--", color="0.4", markerfacecolor="white", label="projected from CPU time")
    grid[0][0].plot([], "^", color="0.4", label="the same, without sharing cores")
    figure.legend(*grid[0][0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
    figure.savefig(path, dpi=90)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("scripts/speedup", description=__doc__)
    parser.add_argument("graphs", nargs="+", type=Path)
    parser.add_argument("--ranks", default="1,2,3,4,5,6,7,8", help="1 is always among them (default: 1 to 8)")
    parser.add_argument("--seeds", type=int, default=5, help="the runs for each point (default: 5)")
    parser.add_argument("--repeats", type=int, default=1, help="of each run; the fastest counts (default: 1)")
    parser.add_argument("--search", action="append", choices=SEARCHES, help="may be repeated (default: all)")
    parser.add_argument("--hostfile", type=Path, help="passed to mpirun")
    parser.add_argument("--launcher-args", default="", help='more for mpirun, as --launcher-args="..."')
    parser.add_argument("--solve-args", default="", help='more for pcacd solve, as --solve-args="..."')
    parser.add_argument(
        "--cores",
        type=int,
        help="project the times past this many ranks (default: this machine's cores; on a cluster, never)",
    )
    parser.add_argument("--out", type=Path, default=Path("benchmark-results"))
    args = parser.parse_args()
    counts = args.ranks.split(",")
    if min(args.seeds, args.repeats) < 1 or not all(count.isdecimal() and int(count) > 0 for count in counts):
        parser.error("--seeds, --repeats and --ranks take numbers from 1, such as --seeds 5 --ranks 1,2,4")
    args.ranks = sorted({1, *map(int, counts)})
    on_cluster = args.hostfile or "SLURM_JOB_ID" in os.environ
    args.cores = args.cores or (float("inf") if on_cluster else os.cpu_count() or 1)
    return args


def main() -> None:
    args = arguments()
    args.out.mkdir(parents=True, exist_ok=True)
    print("| " + " | ".join(field.name for field in fields(Row)) + " |")
    print("| --- " * len(fields(Row)) + "|")
    prefix = in_turn() if max(args.ranks) > args.cores else []
    points = [(ranks, False) for ranks in args.ranks]
    points += [(ranks, True) for ranks in args.ranks if prefix and ranks > args.cores]
    studies = []
    for graph in args.graphs:
        for search in args.search or SEARCHES:
            runs: Runs = {point: [[] for _ in range(args.seeds)] for point in points}
            # Seed by seed, so that a slow spell of the machine falls on every number of ranks.
            for seed, _, (ranks, turns) in product(range(args.seeds), range(args.repeats), points):
                runs[ranks, turns][seed].append(
                    solve(args, graph, search, ranks, seed, prefix if turns else [])
                )
            studies.append(summarise(graph.stem, search, runs, args.cores))
            for row in studies[-1]:
                formats = [
                    "",
                    "",
                    "",
                    "",
                    ".3f",
                    ".2f",
                    ".2f",
                    ".2f",
                    ".2f",
                    ".2f",
                    ".2f",
                    ".4f",
                    ".4f",
                    ".0f",
                ]
                print("| " + " | ".join(map(format, asdict(row).values(), formats)) + " |", flush=True)
    table = [asdict(row) for rows in studies for row in rows]
    with (args.out / "speedup.csv").open("w", newline="") as file:
        csv.writer(file).writerows([list(table[0]), *(guarded(list(row.values())) for row in table)])
    plot(studies, args.out / "speedup.png")
    print(f"\nspeedup.csv and speedup.png are in {args.out}")


if __name__ == "__main__":
    main()
