"""Launches a job, finds its processes, and sees that it ends and leaves none behind."""

import os
import shlex
import subprocess
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from signal import SIGKILL, Signals

HANG_SECONDS = 90
LEFT_SECONDS = 30
MPIS = [name for name in ("openmpi", "mpich") if f"PCACD_{name}" in os.environ]

Launcher = subprocess.Popen[bytes]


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
    # Linux keeps 15 bytes of a program's name.
    names = {Path(os.environ[f"PCACD_{mpi}"]).name[:15] for mpi in MPIS}
    return [process for process in processes(folder) if program(process) in names]


def alive(folder: Path) -> str:
    return "alive: " + ", ".join(map(program, processes(folder)))


def send(process: int, sign: Signals) -> None:
    with suppress(ProcessLookupError):
        os.kill(process, sign)


def on_ranks(mpi: str, count: int) -> list[str]:
    return [*shlex.split(os.environ[f"PCACD_MPIRUN_{mpi}"]), "-n", str(count), os.environ[f"PCACD_{mpi}"]]


def check_resumed(out: Path, whole: Path) -> None:
    for table in whole.glob("*.csv"):
        if (out / table.name).read_bytes() != table.read_bytes():
            raise Fault(f"the resumed answer is wrong in {table.name}")


def run(
    command: list[str], folder: Path, disturb: Callable[[Launcher], str] | None = None
) -> tuple[str, int]:
    """One launch. Gives what `disturb` says that it did, and the exit status."""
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
        deed = disturb(launcher) if disturb else "undisturbed"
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
    if status and not disturb:
        raise Fault(f"an undisturbed run ended with status {status}")
    return deed, status
