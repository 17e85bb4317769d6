"""Signals one rank alone at a random moment, and recounts every figure of the result."""

import json
import re
import tempfile
import time
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from random import Random
from signal import SIGINT, SIGTERM, SIGUSR1, Signals

from ..recount import Graph, false_figures
from .jobs import HANG_SECONDS, MPIS, Fault, Launcher, check_resumed, on_ranks, ranks, run, send

# Nodes and edges. From 400,000 edges, a signal stops a rank even while it prepares or breeds a child.
SIZES = [(4_000, 30_000), (20_000, 405_000)]
MODES = [
    "",
    "",
    "--overlap",
    "--communities 30 --exact",
    "--resolution 1",
    "--communities 9 --exact --overlap",
]

# A disturbed run may be slower than the one that was timed, and its end must be reached too.
SLACK = 1.2


@dataclass
class Case:
    """A search, with the result of its undisturbed run and the seconds that it took."""

    graph: Graph
    words: list[str]
    whole: Path
    seconds: float


def check_figures(graph: Graph, out: Path) -> None:
    if found := list(false_figures(graph, out)):
        raise Fault(f"{len(found)} false figures in {out.name}, such as {found[0]}")


def plans(home: Path) -> list[tuple[Graph, Path, str]]:
    """Writes the graphs into `home`. Each mode has a graph of each size, and every other mode has weights."""
    found = []
    for nodes, edges in SIZES:
        for is_weighted in (False, True):
            graph, path = Graph.planted(nodes, edges, is_weighted), home / f"{edges}-{is_weighted}.edges"
            path.write_text(graph.text())
            found += [(graph, path, mode) for mode in MODES[is_weighted::2]]
    return found


def prepare(graph: Graph, path: Path, mode: str) -> Case:
    folder = Path(tempfile.mkdtemp(prefix="undisturbed-", dir=path.parent))
    words, started = ["solve", str(path), *mode.split(), "--no-report"], time.monotonic()
    run([*on_ranks(MPIS[0], 2), *words, "--out", "whole"], folder)
    case = Case(graph, words, folder / "whole", time.monotonic() - started)
    check_figures(graph, case.whole)
    return case


def catcher(folder: Path, rank: int, sign: Signals) -> int | None:
    """The rank's process, if it catches the signal. Until then the signal would just end the job."""
    names = {f"{name}={rank}".encode() for name in ("OMPI_COMM_WORLD_RANK", "PMI_RANK")}
    for process in ranks(folder):
        with suppress(OSError):
            if names & set(Path(f"/proc/{process}/environ").read_bytes().split(b"\0")):
                (mask,) = re.findall(r"SigCgt:\s(.*)", Path(f"/proc/{process}/status").read_text())
                return process if int(mask, 16) >> (sign - 1) & 1 else None
    return None


def strike(launcher: Launcher, folder: Path, rank: int, sign: Signals, share: float, seconds: float) -> str:
    """Signals the rank after `share` of the time from when it can take that to the run's `seconds`."""
    started = time.monotonic()
    while not catcher(folder, rank, sign):
        if launcher.poll() is not None or time.monotonic() > started + HANG_SECONDS:
            return "missed"
        time.sleep(0.01)
    due = time.monotonic() + share * (started + seconds - time.monotonic())
    while launcher.poll() is None and time.monotonic() < due:
        time.sleep(0.002)
    if not (process := catcher(folder, rank, sign)):
        return "missed"
    send(process, sign)
    return f"{sign.name} to rank {rank} after {time.monotonic() - started:.3f} s"


def moment(out: Path) -> str:
    """When the signal came, as far as the result tells."""
    record = json.loads((out / "result.json").read_text())
    if record["provisional"]:
        return "before the first generation"
    return "in a search" if record["run"]["stop"].startswith("sig") else "after the search"


def search(cases: list[Case], seed: int, folder: Path, tally: Counter[str]) -> None:
    random = Random(seed)
    case, count, mpi = random.choice(cases), random.randint(2, 4), random.choice(MPIS)
    # Rank 0 writes the result, so it is picked as often as all the others together.
    rank, sign = random.choice([0, random.randrange(1, count)]), random.choice([SIGUSR1, SIGINT, SIGTERM])
    words, out, has_checkpoint = (
        [*case.words, "--out", "out", "--force"],
        folder / "out",
        random.random() < 0.4,
    )
    if has_checkpoint:
        words += ["--checkpoint", "state", "--resume", "--checkpoint-every", random.choice(["0", "60"])]

    def disturb(launcher: Launcher) -> str:
        # Half the moments lean towards the start, where the stages are shortest.
        return strike(launcher, folder, rank, sign, random.random() ** random.choice([1, 2]), seconds)

    seconds = SLACK * case.seconds
    for _ in range(10):
        (folder / "state").unlink(missing_ok=True)
        started = time.monotonic()
        deed, status = run([*on_ranks(mpi, count), *words], folder, disturb)
        if status:
            raise Fault(f"a run ended with status {status} ({deed})")
        if deed != "missed":
            break
        seconds = min(seconds, time.monotonic() - started)
    else:
        raise Fault(f"ten runs ended before rank {rank} could be sent {sign.name}")
    tally[f"signals to one rank {moment(out)}, on {len(case.graph.weights):,} edges"] += 1
    check_figures(case.graph, out)
    if has_checkpoint:
        run([*on_ranks(random.choice(MPIS), random.randint(2, 4)), *words], folder)
        check_figures(case.graph, out)
        check_resumed(out, case.whole)
        tally["signals to one rank that were followed by a resumed run"] += 1
