"""The set-up scripts, and the README's example."""

import re
import shutil
from pathlib import Path

from support import KARATE, ROOT, Result, execute, program, slow, solve


@slow
def test_run_mpi_solves_the_example():
    done = execute([ROOT / "scripts/run-mpi", "-n", "3", "solve", KARATE, "--json"])
    assert '"transport": "mpi"' in done.stdout and '"islands": 3' in done.stdout


def test_without_apt_the_scripts_say_what_to_install():
    Path("bin").mkdir()
    for tool in ("bash", "dirname"):
        Path("bin", tool).symlink_to(shutil.which(tool))
    done = execute([ROOT / "scripts/run-mpi", "--build"], status=1, env={"PATH": str(Path("bin").resolve())})
    assert "OpenMPI is missing" in done.stderr and "libopenmpi-dev openmpi-bin" in done.stderr


def test_the_readmes_program_gives_the_command_lines_answer():
    (shown,) = re.findall(r"```rust\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)
    assert (ROOT / "crates/pcacd/examples/library.rs").read_text().endswith(shown)
    shutil.copytree(ROOT / "examples", "examples")
    done = execute([Path(program()).parent / "examples/library"])
    expected = solve(KARATE)
    assert (done.stdout, done.stderr) == (f"{expected.chosen['communities']} communities\n", "")
    assert Result(Path("karate.pcacd"), "", "").partitions == expected.partitions
