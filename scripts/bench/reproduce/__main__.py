"""Runs the papers' experiments, and prints each paper's figure beside ours and the default search's."""

import argparse
from pathlib import Path

from .experiments import EXPERIMENTS
from .runs import Runner


def main() -> None:
    papers = {experiment.__name__: experiment for experiment in EXPERIMENTS}
    parser = argparse.ArgumentParser(
        "scripts/reproduce",
        description=__doc__,
        epilog="papers:\n" + "\n".join(f"  {name:<7} {paper.__doc__}" for name, paper in papers.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "folder", type=Path, help="networks such as karate.edges, with known groups in karate.truth"
    )
    parser.add_argument("--paper", action="append", choices=papers, help="may be repeated (default: all)")
    parser.add_argument(
        "--runs", type=int, default=30, help="the most runs for a figure (default: the paper's)"
    )
    parser.add_argument(
        "--out", type=Path, default=Path("benchmark-results"), help="for the CSV files and plots"
    )
    args = parser.parse_args()
    if not args.folder.is_dir() or args.runs < 1:
        parser.error("name a folder of networks, and give --runs a number from 1")
    args.out.mkdir(parents=True, exist_ok=True)
    runner = Runner(args.folder, args.runs)
    for name in args.paper or papers:
        print(f"\n{name}: {papers[name].__doc__}")
        papers[name](runner, args.out / f"reproduce-{name}")
    print(f"\nTables and plots are in {args.out}")


if __name__ == "__main__":
    main()
