"""The program under OpenMPI and MPICH."""

from pathlib import Path

import pytest
from support import KARATE, MISERABLES, MPIS, execute, mpirun, program, refusal, run, solve, write

pytestmark = pytest.mark.parametrize("mpi", MPIS)


@pytest.mark.parametrize("islands", [1, 2, 3, 8])
def test_ranks_give_the_threads_answer(mpi, islands):
    args = [MISERABLES, "--algorithm", "pcacd", "--seed", 5]
    ranks = solve(*args, mpi=mpi, ranks=islands)
    assert (ranks.run["transport"], ranks.run["islands"]) == ("mpi", islands)
    assert ranks.stdout.count("Results are in") == 1
    assert ranks.partitions == solve(*args, "--islands", islands).partitions


def test_only_rank_0_needs_the_graph(mpi):
    piped = solve("-", mpi=mpi, ranks=4, input=KARATE.read_text())
    assert piped.partitions == solve(KARATE, "--islands", 4).partitions


@pytest.mark.parametrize("migration", ["ordered", "eager", "none"])
def test_the_time_limit_ends_every_rank(mpi, migration):
    args = ["--algorithm", "pcacd", "--migration", migration, "--time-limit", 0.2]
    assert solve(KARATE, *args, mpi=mpi, ranks=3).run["stop"] == "time-limit"


def test_without_a_launcher_the_islands_are_threads(mpi):
    assert solve(KARATE, "--islands", 2, mpi=mpi).run["transport"] == "threads"


def test_help_and_info_are_printed_once(mpi):
    assert run("--help", mpi=mpi, ranks=3).stdout.count("Usage:") == 1
    assert run("info", KARATE, mpi=mpi, ranks=3).stdout.count("nodes") == 1


@pytest.mark.parametrize(
    ("args", "status", "message"),
    [
        (["missing.edges"], 1, "missing.edges: cannot read it"),
        ([KARATE, "--no-such-option"], 2, "--no-such-option"),
        ([KARATE, "--islands", 2], 2, "does not match the launcher's 3 ranks"),
        ([KARATE, "--algorithm", "pcacd", "--population", 2], 2, "3 islands are more than the 2 subproblems"),
        ([KARATE, "--out", "file/results"], 1, "cannot write results there"),
    ],
)
def test_a_failure_ends_the_job_with_one_message(mpi, args, status, message):
    write("file", "")
    assert message in refusal("solve", *args, mpi=mpi, ranks=3, status=status)


@pytest.mark.parametrize("built_with_mpi", [False, True])
def test_a_mismatched_launcher_is_refused(mpi, built_with_mpi):
    other = next(other for other in MPIS if other != mpi) if built_with_mpi else None
    done = execute([*mpirun(mpi, 3), program(other), "solve", KARATE], status=1)
    assert done.stderr.count("error: a launcher started 3 ranks") == 1
    assert not list(Path().iterdir())
