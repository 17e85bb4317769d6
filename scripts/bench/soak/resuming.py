"""Signals, stops and kills the ranks or the launcher of a short search, and resumes it until it is done."""

import json
import os
import time
from collections import Counter
from pathlib import Path
from random import Random
from signal import SIGCONT, SIGINT, SIGKILL, SIGSTOP, SIGTERM, SIGUSR1

from .jobs import HANG_SECONDS, MPIS, Launcher, check_resumed, on_ranks, ranks, run, send

RUNS_A_SEARCH = 4
DISTURBANCES = [
    *((whom, sign) for whom in ("launcher", "rank") for sign in (SIGUSR1, SIGTERM, SIGINT, SIGKILL)),
    ("rank", SIGSTOP),
]


def disturb(launcher: Launcher, folder: Path, random: Random) -> str:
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
    run([os.environ[f"PCACD_{mpi}"], *solve, "--islands", str(islands), "--out", "whole"], folder)
    for leg in range(1, RUNS_A_SEARCH + 1):
        mpi, is_last = random.choice(MPIS), leg == RUNS_A_SEARCH
        if algorithm == "multilevel":
            islands = random.randint(1, 8)
        threads = 2 if islands % 2 == 0 and random.random() < 0.3 else 1
        command = [*on_ranks(mpi, islands // threads), *solve, "--islands-per-rank", str(threads)]
        command += ["--checkpoint", "state", "--resume", "--checkpoint-every", random.choice(["0", "0.02"])]
        command += ["--out", "out", "--force", "--rank-timeout", "30" if is_last else "2"]
        deed, _ = run(command, folder, None if is_last else lambda job: disturb(job, folder, random))
        tally[deed] += 1
    out, whole = folder / "out", folder / "whole"
    check_resumed(out, whole)
    tally["searches that ended from a checkpoint"] += children(out) < children(whole)
