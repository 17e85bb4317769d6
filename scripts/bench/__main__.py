"""Runs pcacd and its peers side by side on equal cores, prints tables and draws plots."""

import argparse
import os
from pathlib import Path

from . import networks, package
from .suites import SUITES

WITH_OWN_GRAPHS = {"accuracy", "chance", "growth", "hierarchy", "huge", "large", "loading", "single"}
WITH_OWN_GRAPHS |= {"kinds", "overlap", "planted", "handover", "backend", "cells", "clouds", "attributes"}
WITH_OWN_GRAPHS |= {"costs", "shapes", "cliff", "memory", "stops", "legs", "cores", "rivals", "ranks"}
WITH_OWN_GRAPHS |= {"zones", "tolerances", "meshes"}


def main() -> None:
    suites = {suite.__name__: suite for suite in [*SUITES, *package.SUITES]}
    parser = argparse.ArgumentParser(
        "scripts/benchmark",
        description=__doc__,
        epilog="suites:\n" + "\n".join(f"  {name:<11} {suite.__doc__}" for name, suite in suites.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("graphs", nargs="*", type=Path, help="graph files, or folders of them")
    parser.add_argument(
        "--suite", action="append", choices=suites, help="may be repeated (default: sweep, quick)"
    )
    parser.add_argument("--cores", type=int, default=1, help="the cores that every program gets (default: 1)")
    parser.add_argument("--nodes", type=int, nargs=2, metavar=("LEAST", "MOST"), help="skip other sizes")
    parser.add_argument(
        "--out", type=Path, default=Path("benchmark-results"), help="for the CSV files and plots"
    )
    args = parser.parse_args()

    available = sorted(os.sched_getaffinity(0))
    if not 1 <= args.cores <= len(available):
        parser.error(f"--cores must be from 1 to {len(available)}")
    os.sched_setaffinity(0, available[-args.cores :])
    files = networks.find(args.graphs)
    names = args.suite or ["sweep", "quick"]
    if not files and not set(names) <= WITH_OWN_GRAPHS:
        parser.error(f"name graph files, or a folder with some ({', '.join(sorted(networks.SUFFIXES))})")
    args.out.mkdir(parents=True, exist_ok=True)
    least, most = args.nodes or (0, float("inf"))
    for name in names:
        print(f"\n{name}: {suites[name].__doc__}")
        suites[name]((n for n in map(networks.read, files) if least <= n.nodes <= most), args.out / name)
    print(f"\nTables and plots are in {args.out}")


if __name__ == "__main__":
    main()
