"""The set-up scripts."""

import shutil
from pathlib import Path

from support import KARATE, ROOT, execute


def test_run_mpi_solves_the_example():
    done = execute([ROOT / "scripts/run-mpi", "-n", "3", "solve", KARATE, "--json"])
    assert '"transport": "mpi"' in done.stdout and '"islands": 3' in done.stdout


def test_without_apt_the_scripts_say_what_to_install():
    Path("bin").mkdir()
    for tool in ("bash", "dirname"):
        Path("bin", tool).symlink_to(shutil.which(tool))
    done = execute([ROOT / "scripts/run-mpi", "--build"], status=1, env={"PATH": str(Path("bin").resolve())})
    assert "OpenMPI is missing" in done.stderr and "libopenmpi-dev openmpi-bin" in done.stderr
