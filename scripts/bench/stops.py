"""How soon a run stops, and whether stopped runs add up."""

import json
import os
import signal
import subprocess
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from .large import LARGE_EDGES, with_generated
from .networks import Network
from .shapes import SHAPES
from .table import Table

LIMITS = (2, 4)
SIGNALS = (0.5, 1.5, 4, 9)
MOST_LEGS = 20


def run(graph: Path, *options: object, signal_after: float | None = None) -> tuple[dict[str, Any], float]:
    """Its result.json and its seconds. It gets SIGUSR1 if it lasts that long."""
    out, start = graph.with_suffix(".out"), time.perf_counter()
    words = [os.environ["PCACD"], "solve", graph, "--out", out, "--force", *options]
    with subprocess.Popen(list(map(str, words)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as job:
        with suppress(subprocess.TimeoutExpired):
            job.wait(signal_after)
        job.send_signal(signal.SIGUSR1)
    if job.returncode != 0:
        raise SystemExit(f"error: pcacd failed on {graph.name}")
    return json.loads((out / "result.json").read_text()), time.perf_counter() - start


def working(result: dict[str, Any]) -> float:
    return float(
        sum(own for stage, own in result["seconds"]["stages"].items() if stage not in ("read", "write"))
    )


def delay(graph: Path, flags: Iterable[object], after: float) -> float:
    """From the signal, or from the end of reading, until only writing is left."""
    result = run(graph, *flags, signal_after=after)[0]
    return working(result) - max(0.0, after - float(result["seconds"]["read"]))


def stops(networks: Iterable[Network], path: Path) -> None:
    """The longest overrun of a time limit, and the longest wait after a signal, reading and writing apart."""
    table = Table(path, {"graph": "", "of the limit": ".2f", "s after a signal": ".2f"})
    with TemporaryDirectory() as name:
        large = with_generated(n for n in networks if len(n.edges) >= LARGE_EDGES)
        real = [(n.name, n.write(Path(name, f"{n.name}.edges")), ()) for n in large]
        made = ((shape.name, shape.write(500_000, Path(name)), shape.flags) for shape in SHAPES.values())
        for title, graph, flags in (*real, *made):
            overrun = max(working(run(graph, *flags, "--time-limit", limit)[0]) / limit for limit in LIMITS)
            table.add(title, overrun, max(delay(graph, flags, after) for after in SIGNALS))
    table.plot({"Time over the limit": ["of the limit"], "Seconds after a signal": ["s after a signal"]})


def is_done(result: dict[str, Any]) -> bool:
    """As hostfiles/slurm.sh tells."""
    kinds = [note["kind"] for note in result.get("notes", [])]
    return result["run"]["stop"] != "sigusr1" and "checks_interrupted" not in kinds


def legs(_: Iterable[Network], path: Path) -> None:
    """Jobs that get SIGUSR1 after a third of the whole run's time, again and again."""
    table = Table(path, {"job": "", "whole s": ".1f", "legs": "d", "same answer": ""})
    jobs = [("weak", 420_000), ("planted", 5_000_000), ("4-slices", 500_000), ("overlap", 1_000_000)]
    for shape, size, more in [
        *((*job, ()) for job in jobs),
        ("planted", 500_000, ("--communities", 2000, "--exact")),
    ]:
        with TemporaryDirectory() as name:
            graph, flags = SHAPES[shape].write(size, Path(name)), [*SHAPES[shape].flags, *more]
            seconds, out = run(graph, *flags)[1], graph.with_suffix(".out")
            expected = {file: file.read_bytes() for file in out.glob("*.csv")}
            flags += ["--checkpoint", Path(name, "state"), "--resume"]
            count = 1
            while not is_done(run(graph, *flags, signal_after=seconds / 3)[0]) and count < MOST_LEGS:
                count += 1
            is_same = all(file.read_bytes() == content for file, content in expected.items())
            table.add(" ".join(map(str, [shape, size, *more])), seconds, count, "yes" if is_same else "NO")
    table.plot({"Legs": ["legs"]})
