"""The program under OpenMPI and MPICH."""

import os
import subprocess
from pathlib import Path

import pytest
from support import (
    KARATE,
    MISERABLES,
    MPIS,
    Result,
    clustered,
    execute,
    mpirun,
    program,
    refusal,
    run,
    solve,
    write,
    write_edges,
)

pytestmark = pytest.mark.parametrize("mpi", MPIS)


@pytest.mark.parametrize("islands", [1, 2, 3, 8])
def test_ranks_give_the_threads_answer(mpi, islands):
    args = [MISERABLES, "--algorithm", "pcacd", "--seed", 5]
    ranks = solve(*args, mpi=mpi, ranks=islands)
    assert (ranks.run["transport"], ranks.run["islands"]) == ("mpi" if islands > 1 else "threads", islands)
    assert ranks.stdout.count("Results are in") == 1
    assert ranks.partitions == solve(*args, "--islands", islands).partitions


def test_only_rank_0_needs_the_graph(mpi):
    piped = solve("-", mpi=mpi, ranks=4, input=KARATE.read_text())
    assert piped.partitions == solve(KARATE, "--islands", 4).partitions
    assert piped.stderr.count("standard input of over 64 KB") == (mpi == "mpich")


@pytest.mark.parametrize("migration", ["ordered", "eager", "none"])
def test_the_time_limit_ends_every_rank(mpi, migration):
    args = ["--algorithm", "pcacd", "--migration", migration, "--time-limit", 0.2]
    assert solve(KARATE, *args, mpi=mpi, ranks=3).run["stop"] == "time-limit"


def test_without_a_launcher_the_islands_are_threads(mpi):
    assert solve(KARATE, "--islands", 2, mpi=mpi).run["transport"] == "threads"


def test_one_rank_is_like_no_launcher(mpi):
    for build in (mpi, None):
        execute([*mpirun(mpi, 1), program(build), "solve", KARATE, "--islands", "2", "--out", f"{build}"])
        assert Result(Path(f"{build}"), "", "").run["islands"] == 2


@pytest.mark.parametrize("algorithm", ["multilevel", "pcacd", "mocd"])
def test_threads_in_ranks_give_the_same_files_and_resume_each_other(mpi, algorithm):
    args = [write_edges("g.edges", clustered(400)), "--algorithm", algorithm, "--population", 16]
    whole = solve(*args, "--islands", 6, "--generations", 12, out="whole")
    for leg, ranks in enumerate([2, 6, 1, 3], 1):
        save = ["--checkpoint", "state", "--resume", "--generations", 3 * leg]
        last = solve(*args, *save, "--islands-per-rank", 6 // ranks, mpi=mpi, ranks=ranks)
        assert last.run["islands"] == len(last.json["islands"]) == 6
    assert last.children < whole.children / 2
    for name in ("partitions.csv", "communities.csv", "nodes.csv"):
        assert Path("out", name).read_bytes() == Path("whole", name).read_bytes()


def test_ranks_may_have_more_threads_than_there_is_work(mpi):
    args = [KARATE, "--population", 4]
    assert solve(*args, "--islands-per-rank", 3, mpi=mpi, ranks=3).partitions == solve(*args).partitions


@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="needs two cores")
def test_threads_on_one_bound_core_get_a_warning(mpi):
    def warnings(binding, threads):
        words = [*mpirun(mpi, 2), "--bind-to", binding, program(mpi), "solve", KARATE]
        return execute([*words, "--islands-per-rank", threads]).stderr.count("bound this rank to one core")

    assert [warnings("hwthread", "2"), warnings("hwthread", "1"), warnings("none", "5")] == [1, 0, 0]


def test_a_rank_with_other_arguments_says_that_they_are_not_used(mpi):
    words = [*mpirun(mpi, 1), program(mpi), "solve", KARATE, ":", "-n", "1", program(mpi)]
    assert "other arguments" not in execute(words).stderr
    assert execute([*words, "solve", KARATE, "--seed", "1"]).stderr.count("other arguments") == 1


def test_only_solve_starts_mpi(mpi):
    # No launcher is there to answer, so starting MPI would fail.
    pretence = {"OMPI_COMM_WORLD_SIZE": "2"} if mpi == "openmpi" else {"PMI_SIZE": "2", "PMI_FD": "99"}
    solve(KARATE)
    lines = [["--help"], ["info", KARATE], ["score", KARATE, "out/communities.csv"]]
    for rank in (1, 0):
        env = {**pretence, "OMPI_COMM_WORLD_RANK": str(rank), "PMI_RANK": str(rank)}
        assert [bool(run(*line, mpi=mpi, env=env).stdout) for line in lines] == [rank == 0] * 3
        run("export", "out", "--to", "g.gexf", mpi=mpi, env=env)
        assert Path("g.gexf").exists() == (rank == 0)


def test_launchers_that_set_only_pmi_port_or_pmix_rank_are_noticed(mpi):
    if mpi == "mpich":
        launcher = [*mpirun(mpi, 3), "-pmi-port"]
    else:
        launcher = [*mpirun(mpi, 3), "env", "-u", "OMPI_COMM_WORLD_SIZE", "-u", "OMPI_COMM_WORLD_RANK"]
    execute([*launcher, program(mpi), "solve", KARATE])
    assert os.listdir() == ["karate.pcacd"] and Result(Path("karate.pcacd"), "", "").run["islands"] == 3
    words = [*launcher, program(), "solve", KARATE, "--out", "copy"]
    done = subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=300)
    assert done.returncode and "built without MPI" in done.stderr


def with_altered_mpi(mpi, source, *args):
    """The command for two ranks whose MPI has these functions in place of its own."""
    compiler = mpirun(mpi, 2)[0].replace("mpirun", "mpicc")
    execute([compiler, "-shared", "-fPIC", write("altered.c", source), "-o", "altered.so"])
    return [*mpirun(mpi, 2), "env", "LD_PRELOAD=./altered.so", program(mpi), "solve", KARATE, *args]


def test_a_rank_that_stops_while_mpi_ends_is_given_up(mpi):
    source = """#include <mpi.h>
        #include <signal.h>
        int MPI_Finalize(void) {
            int rank;
            MPI_Comm_rank(MPI_COMM_WORLD, &rank);
            if (rank == 1) raise(SIGSTOP);
            return PMPI_Finalize();
        }"""
    words = with_altered_mpi(mpi, source, "--rank-timeout", "2", "--out", "out")
    done = subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=100)
    assert done.returncode and done.stderr.count("MPI has not ended after 12 s") == 1
    assert Path("out/result.json").exists()


def test_an_mpi_that_allows_no_threads_is_refused(mpi):
    source = """#include <mpi.h>
        int MPI_Init_thread(int *count, char ***words, int wanted, int *granted) {
            int status = PMPI_Init_thread(count, words, wanted, granted);
            *granted = MPI_THREAD_SINGLE;
            return status;
        }"""
    assert execute(with_altered_mpi(mpi, source), status=1).stderr.count("MPI_THREAD_FUNNELED") == 1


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
