"""Runs pcacd on more and more ranks and threads, and writes tables and plots of time and quality.

Set PCACD_MPI to openmpi or mpich to choose the MPI.
"""

import argparse
import csv
import os
import shlex
from dataclasses import asdict, dataclass, field, fields
from itertools import product
from math import nan
from pathlib import Path
from statistics import mean, median
from typing import Any

from matplotlib import colormaps
from matplotlib.figure import Figure

from .layout import Layout, Result, in_turn
from .table import guarded

SEARCHES = {
    "multilevel": ["--algorithm", "multilevel"],
    "pcacd": ["--algorithm", "pcacd"],
    "pcacd-no-migration": ["--algorithm", "pcacd", "--migration", "none"],
}
# Each seed's repeats.
Runs = dict[Layout, list[list[Result]]]


def shown(spec: str) -> Any:
    return field(metadata={"format": spec})


@dataclass
class Row:
    """The times are the search's, unless they say `whole`."""

    graph: str
    search: str
    ranks: int
    basis: str
    seconds: float = shown(".3f")
    speedup: float = shown(".2f")
    efficiency: float = shown(".2f")
    wall_speedup: float = shown(".2f")
    projected_speedup: float = shown(".2f")
    unshared_speedup: float = shown(".2f")
    cpu_ratio: float = shown(".2f")
    modularity: float = shown(".4f")
    hypervolume: float = shown(".4f")
    megabytes_a_rank: float = shown(".0f")
    threads: int = shown("d")
    whole_seconds: float = shown(".3f")
    whole_speedup: float = shown(".2f")
    whole_unshared_speedup: float = shown(".2f")


def hypervolume(result: Result) -> float:
    """The area that the front dominates, from the worst corner: intra 0, inter 1."""
    area, ceiling = 0.0, 1.0
    for solution in result["solutions"]:
        area += solution["intra"] * (ceiling - solution["inter"])
        ceiling = solution["inter"]
    return area


def elapsed(result: Result, clock: str) -> float:
    """An earlier release lacks some clocks."""
    if clock == "cpu":
        return float(sum(island["seconds_computing"] for island in result["islands"]))
    if clock == "whole":
        return float(sum(result["seconds"].get("stages", {"all": nan}).values()))
    return float(result["seconds"].get(clock, nan))


def summarise(graph: str, search: str, runs: Runs, cores: float) -> list[Row]:
    """Speedups are medians over seeds of the ratio to the same seed on one thread."""

    def least(layout: Layout, clock: str) -> list[float]:
        return [min(elapsed(result, clock) for result in repeats) for repeats in runs[layout]]

    def speedup(layout: Layout, clock: str) -> float:
        if layout not in runs:
            return nan
        return median(a / b for a, b in zip(least(Layout(), clock), least(layout, clock), strict=True))

    rows = []
    for layout in (own for own in runs if not own.is_unshared):
        results, unshared = (
            [repeats[0] for repeats in runs[layout]],
            Layout(layout.ranks, layout.threads, True),
        )
        is_measured = layout.islands <= cores
        clock, whole = ("solve", "whole") if is_measured else ("critical_path", "whole_path")
        peaks = (island["peak_memory"] or 0 for result in results for island in result["islands"])
        row = Row(
            graph,
            search,
            layout.ranks,
            "measured" if is_measured else "projected",
            seconds=median(least(layout, clock)),
            speedup=speedup(layout, clock),
            efficiency=speedup(layout, clock) / layout.islands,
            wall_speedup=speedup(layout, "solve"),
            projected_speedup=speedup(layout, "critical_path"),
            unshared_speedup=speedup(unshared, "critical_path"),
            cpu_ratio=1 / speedup(layout, "cpu"),
            modularity=mean(max(own["modularity"] for own in result["solutions"]) for result in results),
            hypervolume=mean(map(hypervolume, results)),
            megabytes_a_rank=max(peaks) / 1e6,
            threads=layout.threads,
            whole_seconds=median(least(layout, whole)),
            whole_speedup=speedup(layout, whole),
            whole_unshared_speedup=speedup(unshared, "whole_path"),
        )
        rows.append(row)
    return rows


def stages(runs: Runs, cores: float) -> dict[Layout, dict[str, float]]:
    """The median seconds of each stage: on the critical path where the islands outnumber the cores."""
    table = {}
    for layout in (own for own in runs if not own.is_unshared):
        best = runs.get(Layout(layout.ranks, layout.threads, True), runs[layout])
        clock = "stages" if layout.islands <= cores else "stage_paths"
        times = [result["seconds"].get(clock, {}) for repeats in best for result in repeats]
        table[layout] = {name: median(own[name] for own in times) for name in times[0]}
    return table


def plot(studies: list[list[Row]], path: Path) -> None:
    graphs = list(dict.fromkeys(rows[0].graph for rows in studies))
    measures = ["seconds", "speedup", "whole_speedup", "efficiency", "modularity", "hypervolume"]
    unshared = {"speedup": "unshared_speedup", "whole_speedup": "whole_unshared_speedup"}
    figure = Figure((16, 2.7 * len(graphs) + 0.7), layout="constrained")
    grid = figure.subplots(len(graphs), len(measures), squeeze=False)
    colours: dict[str, str] = {}
    for study in studies:
        for threads in sorted({row.threads for row in study}):
            rows = [row for row in study if row.threads == threads]
            label = rows[0].search + (f", {threads} threads a rank" if threads > 1 else "")
            colour, islands = colours.setdefault(label, f"C{len(colours)}"), [r.ranks * threads for r in rows]
            for axes, measure in zip(grid[graphs.index(rows[0].graph)], measures, strict=True):
                values = [getattr(row, measure) for row in rows]
                solid = sum(row.basis == "measured" or measure in measures[-2:] for row in rows)
                if solid < len(rows):
                    axes.plot(islands, values, "o--", color=colour, markerfacecolor="white")
                axes.plot(islands[:solid], values[:solid], "o-", color=colour, label=label)
                if measure in unshared:
                    axes.plot(islands, [getattr(row, unshared[measure]) for row in rows], "^", color=colour)
                title = {"speedup": "speedup of the search", "whole_speedup": "speedup of the whole run"}
                axes.set_title(f"{rows[0].graph}\n{title.get(measure, measure)}", parse_math=False)
                axes.set_xlabel("islands")
                axes.ticklabel_format(useOffset=False)
    grid[0][0].plot([], "o--", color="0.4", markerfacecolor="white", label="projected from CPU time")
    grid[0][0].plot([], "^", color="0.4", label="the same, without sharing cores")
    figure.legend(*grid[0][0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
    figure.savefig(path, dpi=90)


def plot_stages(
    tables: dict[tuple[str, str], dict[Layout, dict[str, float]]], cores: float, path: Path
) -> None:
    """A bar for each layout, in which a stage that does not shrink is serial."""
    heights = [len(table) + 2 for table in tables.values()]
    figure = Figure((11, 0.3 * sum(heights) + 1.2), layout="constrained")
    names = list(dict.fromkeys(name for table in tables.values() for own in table.values() for name in own))
    grid = figure.subplots(len(tables), squeeze=False, height_ratios=heights)[:, 0]
    for axes, (title, table) in zip(grid, tables.items(), strict=True):
        labels = [f"{own.ranks} x {own.threads}{', projected' * (own.islands > cores)}" for own in table]
        starts = [0.0] * len(table)
        for place, name in enumerate(names):
            widths = [own.get(name, 0.0) for own in table.values()]
            axes.barh(labels, widths, left=starts, label=name, color=colormaps["tab20"](place))
            starts = [start + width for start, width in zip(starts, widths, strict=True)]
        axes.set_title(", ".join(title), parse_math=False)
        axes.set(xlabel="seconds", ylabel="ranks x threads")
        axes.invert_yaxis()
    figure.legend(*grid[0].get_legend_handles_labels(), loc="outside lower center", ncols=7)
    figure.savefig(path, dpi=90)


def write_table(path: Path, rows: list[dict[str, Any]]) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([list(rows[0]), *(guarded(list(row.values())) for row in rows)])


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("scripts/speedup", description=__doc__)
    parser.add_argument("graphs", nargs="+", type=Path)
    parser.add_argument("--ranks", default="1,2,3,4,5,6,7,8", help="1 is always among them (default: 1 to 8)")
    parser.add_argument("--threads", default="1", help="of each rank, likewise (default: 1)")
    parser.add_argument("--program", type=Path, help="a pcacd that is already built, for the mpirun on PATH")
    parser.add_argument("--seeds", type=int, default=5, help="the runs for each point (default: 5)")
    parser.add_argument("--repeats", type=int, default=1, help="of each run; the fastest counts (default: 1)")
    parser.add_argument("--search", action="append", choices=SEARCHES, help="may be repeated (default: all)")
    parser.add_argument("--hostfile", type=Path, help="passed to mpirun")
    parser.add_argument("--launcher-args", default="", help='more for mpirun, as --launcher-args="..."')
    parser.add_argument("--solve-args", default="", help='more for pcacd solve, as --solve-args="..."')
    parser.add_argument(
        "--cores",
        type=int,
        help="project the times past this many islands (default: this machine's cores; on a cluster, never)",
    )
    parser.add_argument("--out", type=Path, default=Path("benchmark-results"))
    args = parser.parse_args()
    counts = f"{args.ranks},{args.threads}".split(",")
    if min(args.seeds, args.repeats) < 1 or not all(count.isdecimal() and int(count) > 0 for count in counts):
        parser.error("--seeds, --repeats, --ranks and --threads take numbers from 1, as in --ranks 1,2,4")
    args.ranks, args.threads = (sorted({1, *map(int, own.split(","))}) for own in (args.ranks, args.threads))
    if args.program:
        os.environ["PCACD"] = str(args.program.absolute())
    on_cluster = args.hostfile or "SLURM_JOB_ID" in os.environ
    args.cores = args.cores or (float("inf") if on_cluster else os.cpu_count() or 1)
    return args


def main() -> None:
    args = arguments()
    args.out.mkdir(parents=True, exist_ok=True)
    print("| " + " | ".join(own.name for own in fields(Row)) + " |")
    print("| --- " * len(fields(Row)) + "|")
    layouts = [Layout(ranks, threads) for threads, ranks in product(args.threads, args.ranks)]
    # Threads wait for each other's memory, and on one core those waits would count as work.
    crowded = [own for own in layouts if own.threads == 1 and own.ranks > args.cores]
    layouts += [Layout(own.ranks, 1, True) for own in crowded if in_turn()]
    launcher = ["-hostfile", str(args.hostfile)] * bool(args.hostfile) + shlex.split(args.launcher_args)
    studies, tables = [], {}
    for graph, search in product(args.graphs, args.search or SEARCHES):
        runs: Runs = {layout: [[] for _ in range(args.seeds)] for layout in layouts}
        # Seed by seed, so that a slow spell of the machine falls on every layout.
        for seed, _, layout in product(range(args.seeds), range(args.repeats), layouts):
            options = [*SEARCHES[search], "--seed", str(seed), *shlex.split(args.solve_args)]
            runs[layout][seed].append(layout.solve(graph, args.out, *options, launcher=launcher))
        studies.append(summarise(graph.stem, search, runs, args.cores))
        tables[graph.stem, search] = stages(runs, args.cores)
        for row in studies[-1]:
            cells = (format(getattr(row, own.name), own.metadata.get("format", "")) for own in fields(Row))
            print("| " + " | ".join(cells) + " |", flush=True)
    write_table(args.out / "speedup.csv", [asdict(row) for rows in studies for row in rows])
    plot(studies, args.out / "speedup.png")
    parts = [
        {
            "graph": graph,
            "search": search,
            "ranks": own.ranks,
            "threads": own.threads,
            "stage": name,
            "seconds": time,
        }
        for (graph, search), table in tables.items()
        for own, times in table.items()
        for name, time in times.items()
    ]
    if parts:
        write_table(args.out / "stages.csv", parts)
        plot_stages(tables, args.cores, args.out / "stages.png")
    print(f"\nThe tables and plots are in {args.out}")


if __name__ == "__main__":
    main()
