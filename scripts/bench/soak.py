"""Sends random signals to short MPI runs, and resumes them.

Fails if a run hangs, leaves a process behind, or resumes to another answer than threads give. Needs Linux.
"""

import argparse
import json
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from random import Random
from signal import SIGCONT, SIGINT, SIGKILL, SIGSTOP, SIGTERM, SIGUSR1, Signals

RUNS_A_SEARCH = 4
HANG_SECONDS = 90
LEFT_SECONDS = 30
MPIS = ["openmpi", "mpich"]
FILES = ["partitions.csv", "communities.csv", "nodes.csv"]
DISTURBANCES = [
    *((whom, sign) for whom in ("launcher", "rank") for sign in (SIGUSR1, SIGTERM, SIGINT, SIGKILL)),
    ("rank", SIGSTOP),
]


class Fault(Exception):
    pass


def processes(folder: Path) -> list[int]:
    """Those of one search, which have inherited its mark."""
    mark, found = f"PCACD_SOAK={folder}".encode(), []
    for entry in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if mark in (entry / "environ").read_bytes().split(b"\0"):
                found.append(int(entry.name))
    return found


def program(process: int) -> str:
    with suppress(OSError):
        return Path(f"/proc/{process}/comm").read_text().strip()
    return ""


def ranks(folder: Path) -> list[int]:
    return [process for process in processes(folder) if program(process) == "pcacd"]


def alive(folder: Path) -> str:
    return "alive: " + ", ".join(map(program, processes(folder)))


def send(process: int, sign: Signals) -> None:
    with suppress(ProcessLookupError):
        os.kill(process, sign)


def disturb(launcher: subprocess.Popen[bytes], folder: Path, random: Random) -> str:
    """Strikes during the start, or more often once the search has saved something."""
    state, (whom, sign) = folder / "state", random.choice(DISTURBANCES)
    since, deadline = time.time(), time.monotonic() + HANG_SECONDS
    is_early = random.random() < 0.3
    while not is_early and launcher.poll() is None and time.monotonic() < deadline:
        if state.exists() and state.stat().st_mtime > since:
            break
        time.sleep(0.002)
    time.sleep(random.uniform(0, 0.5 if is_early else 0.1))
    targets = [launcher.pid] if whom == "launcher" else ranks(folder)
    if launcher.poll() is not None or not targets:
        return "missed"
    target = random.choice(targets)
    send(target, sign)
    if sign == SIGSTOP:
        if random.random() < 0.5:
            time.sleep(random.uniform(0, 3))
        else:
            # The last rank alive has nobody to give it up.
            while len(ranks(folder)) > 1 and time.monotonic() < deadline:
                time.sleep(0.1)
        if time.monotonic() < deadline:
            send(target, SIGCONT)
    return f"{sign.name} to the {whom}"


def run(command: list[str], folder: Path, random: Random | None) -> str:
    """One launch, disturbed if `random` is given. Tells what was done to it."""
    with (folder / "log").open("a") as log:
        print(f"$ {shlex.join(command)}", file=log, flush=True)
        environment = {**os.environ, "PCACD_SOAK": str(folder), "TMPDIR": str(folder)}
        launcher = subprocess.Popen(
            command,
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
        deed = disturb(launcher, folder, random) if random else "undisturbed"
        print(f"# {deed}", file=log, flush=True)
    try:
        status = launcher.wait(HANG_SECONDS)
        deadline = time.monotonic() + LEFT_SECONDS
        while processes(folder):
            if time.monotonic() > deadline:
                raise Fault(f"a process was left ({deed}; {alive(folder)})")
            time.sleep(0.02)
    except subprocess.TimeoutExpired:
        raise Fault(f"a run hung ({deed}; {alive(folder)})") from None
    finally:
        for process in processes(folder):
            send(process, SIGKILL)
        launcher.wait()
    if status and not random:
        raise Fault(f"an undisturbed run ended with status {status}")
    return deed


def write_graph(path: Path, random: Random) -> None:
    nodes, size = random.randrange(300, 900), random.randrange(10, 60)
    inside = [(a, a // size * size + random.randrange(size)) for a in range(nodes) for _ in range(3)]
    across = [(a, random.randrange(nodes)) for a in range(nodes)]
    path.write_text("source target\n" + "".join(f"{a} {b}\n" for a, b in inside + across))


def children(folder: Path) -> int:
    return sum(island["children"] for island in json.loads((folder / "result.json").read_text())["islands"])


def search(seed: int, folder: Path, tally: Counter[str]) -> None:
    """Each run has an MPI and a shape of its own, and the last is left in peace."""
    random = Random(seed)
    write_graph(folder / "graph.edges", random)
    algorithm, generations = random.choice([("multilevel", "12"), ("pcacd", "60")])
    solve = [
        "solve",
        "graph.edges",
        "--algorithm",
        algorithm,
        "--generations",
        generations,
        "--seed",
        str(seed),
    ]
    solve += ["--no-report"]
    islands, mpi = random.randint(1, 8), random.choice(MPIS)
    run([os.environ[f"PCACD_{mpi}"], *solve, "--islands", str(islands), "--out", "whole"], folder, None)
    for leg in range(1, RUNS_A_SEARCH + 1):
        mpi, is_last = random.choice(MPIS), leg == RUNS_A_SEARCH
        if algorithm == "multilevel":
            islands = random.randint(1, 8)
        threads = 2 if islands % 2 == 0 and random.random() < 0.3 else 1
        command = [*shlex.split(os.environ[f"PCACD_MPIRUN_{mpi}"]), "-n", str(islands // threads)]
        command += [os.environ[f"PCACD_{mpi}"], *solve, "--islands-per-rank", str(threads)]
        command += ["--checkpoint", "state", "--resume", "--checkpoint-every", random.choice(["0", "0.02"])]
        command += ["--out", "out", "--force", "--rank-timeout", "30" if is_last else "2"]
        tally[run(command, folder, None if is_last else random)] += 1
    out, whole = folder / "out", folder / "whole"
    if any((out / name).read_bytes() != (whole / name).read_bytes() for name in FILES):
        raise Fault("the resumed answer is wrong")
    tally["searches that ended from a checkpoint"] += children(out) < children(whole)


def attempt(seed: int) -> Counter[str]:
    folder, tally = Path(tempfile.mkdtemp(prefix="soak")), Counter[str]()
    try:
        search(seed, folder, tally)
        shutil.rmtree(folder)
    except Fault as fault:
        print(f"seed {seed}: {fault}; see {folder}/log", flush=True)
        tally["faults"] += 1
    return tally


def main() -> None:
    parser = argparse.ArgumentParser("scripts/soak", description=__doc__)
    parser.add_argument("--runs", type=int, default=2000, help=f"{RUNS_A_SEARCH} to a search (default: 2000)")
    parser.add_argument("--jobs", type=int, default=4, help="the searches at a time (default: 4)")
    parser.add_argument("--seed", type=int, default=0, help="that of the first search (default: 0)")
    args = parser.parse_args()
    if args.runs < 1 or args.jobs < 1:
        parser.error("--runs and --jobs take numbers from 1")
    seeds, tally = range(args.seed, args.seed - (-args.runs // RUNS_A_SEARCH)), Counter({"faults": 0})
    with ThreadPoolExecutor(args.jobs) as pool:
        for done, own in enumerate(pool.map(attempt, seeds), 1):
            tally.update(own)
            if done % 25 == 0:
                print(f"{done} of {len(seeds)} searches", file=sys.stderr)
    for name, count in sorted(tally.items()):
        print(f"{count:6} {name}")
    sys.exit(tally["faults"] > 0)


if __name__ == "__main__":
    main()
