"""Disturbs MPI runs at random, in two parts. Needs Linux.

The first signals, stops and kills short runs, and resumes them. The second signals one rank alone, on graphs
small and large, and recounts the result. It fails if a run hangs, leaves a process behind, reports a false
figure, or resumes to another answer than the undisturbed run's.

PCACD_openmpi or PCACD_mpich may name a program that is built already. Only the named ones then run.
"""

import argparse
import shutil
import signal
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from . import one_rank, resuming
from .jobs import Fault

Search = Callable[[int, Path, Counter[str]], None]


def attempt(search: Search, home: Path, seed: int) -> Counter[str]:
    folder, tally = Path(tempfile.mkdtemp(prefix=f"{seed}-", dir=home)), Counter[str]()
    try:
        search(seed, folder, tally)
        shutil.rmtree(folder)
    except Fault as fault:
        print(f"seed {seed}: {fault}; see {folder}/log", flush=True)
        tally["faults"] += 1
    return tally


def soak(search: Search, home: Path, seeds: range, jobs: int) -> Counter[str]:
    tally = Counter[str]()
    with ThreadPoolExecutor(jobs) as pool:
        for done, own in enumerate(pool.map(partial(attempt, search, home), seeds), 1):
            tally.update(own)
            if done % 25 == 0:
                print(f"{done} of {len(seeds)} searches", file=sys.stderr)
    return tally


def reset_signals() -> None:
    """Ignored and blocked signals are inherited, and a shell ignores SIGINT for a job in the background."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    for number in (signal.SIGTERM, signal.SIGUSR1, signal.SIGCHLD):
        signal.signal(number, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_SETMASK, [])


def main() -> None:
    legs = resuming.RUNS_A_SEARCH
    parser = argparse.ArgumentParser(
        "scripts/soak", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "--runs", type=int, default=2000, help=f"of the first part, {legs} to a search (default: 2000)"
    )
    parser.add_argument(
        "--recounts", type=int, default=200, help="the runs of the second part (default: 200)"
    )
    parser.add_argument("--jobs", type=int, default=4, help="the searches at a time (default: 4)")
    parser.add_argument("--seed", type=int, default=0, help="that of each part's first search (default: 0)")
    args = parser.parse_args()
    if min(args.runs, args.recounts) < 0 or max(args.runs, args.recounts) < 1 or args.jobs < 1:
        parser.error("--jobs takes a number from 1; --runs and --recounts from 0, but not both 0")
    reset_signals()
    home, tally = Path(tempfile.mkdtemp(prefix="soak")), Counter({"faults": 0})
    tally.update(soak(resuming.search, home, range(args.seed, args.seed - (-args.runs // legs)), args.jobs))
    if args.recounts:
        # As many run at a time as later, so that the moments are spread over a run of the right length.
        with ThreadPoolExecutor(args.jobs) as pool:
            cases = list(pool.map(lambda case: one_rank.prepare(*case), one_rank.plans(home)))
        seeds = range(args.seed, args.seed + args.recounts)
        tally.update(soak(partial(one_rank.search, cases), home, seeds, args.jobs))
    for name, count in sorted(tally.items()):
        print(f"{count:6} {name}")
    if tally["faults"]:
        sys.exit(1)
    shutil.rmtree(home)


if __name__ == "__main__":
    main()
