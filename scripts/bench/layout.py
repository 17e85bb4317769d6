"""Runs pcacd on a given number of ranks and threads."""

import json
import os
import shlex
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

Result = dict[str, Any]


@cache
def in_turn() -> list[str]:
    """Makes ranks take turns on one core, each until it has to wait. Empty without the privilege."""
    core = max(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else 0
    prefix = ["taskset", "--cpu-list", str(core), "chrt", "--rr", "1"]
    with suppress(OSError):
        if subprocess.run([*prefix, "true"], capture_output=True).returncode == 0:
            return prefix
    print("Skipped: the unshared projection needs taskset, chrt and real-time priority.", file=sys.stderr)
    return []


@dataclass(frozen=True, order=True)
class Layout:
    ranks: int = 1
    threads: int = 1
    is_unshared: bool = False

    @property
    def islands(self) -> int:
        return self.ranks * self.threads

    def solve(self, graph: Path, home: Path, *options: object, launcher: Sequence[str] = ()) -> Result:
        """Its result.json, with the whole time as `seconds.process`. `launcher` is more for mpirun."""
        words = [os.environ["PCACD"], "solve", graph, "-q", "--islands-per-rank", self.threads, *options]
        words = [*(in_turn() if self.is_unshared else []), *words]
        if self.ranks > 1 or launcher:
            unbound = ["--bind-to", "none"] if self.threads > 1 else []
            words = [*shlex.split(os.environ["PCACD_MPIRUN"]), *unbound, *launcher, "-n", self.ranks, *words]
        # Loops are cut for as many helpers as there would be cores, so that the projection covers them.
        env = os.environ | {"RAYON_NUM_THREADS": str(self.islands)}
        with TemporaryDirectory(dir=home) as folder:
            command, start = [*map(str, words), "--out", folder], time.perf_counter()
            try:
                subprocess.run(
                    command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, env=env, check=True
                )
            except (OSError, subprocess.CalledProcessError) as error:
                cause = f" ({error.strerror})" if isinstance(error, OSError) else ""
                raise SystemExit(f"error: this failed{cause}: {shlex.join(command)}") from None
            seconds = time.perf_counter() - start
            result: Result = json.loads(Path(folder, "result.json").read_text())
        del result["nodes"]
        result["seconds"]["process"] = seconds
        return result
