"""The cores that a run takes under each scheduler and launcher, and farms of separate tasks."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from support import (
    KARATE,
    MISERABLES,
    MPIS,
    Result,
    execute,
    mpirun,
    name_of,
    program,
    refusal,
    send,
    solve,
    wait_until,
    write,
)

CORES = len(os.sched_getaffinity(0))
needs_two_cores = pytest.mark.skipif(CORES < 2, reason="needs two cores")

# Each rank solves a graph of its own in a process of its own, and notes how that ended.
FARM = """
import os, subprocess, sys
rank = os.environ.get("OMPI_COMM_WORLD_RANK") or os.environ["PMI_RANK"]
words = [*sys.argv[3:], "solve", sys.argv[1 + int(rank)], "--out", f"out{rank}"]
done = subprocess.run(words, capture_output=True, text=True, close_fds=False)
open(f"end{rank}", "w").write(f"{done.returncode} {done.stderr}")
"""


@needs_two_cores
@pytest.mark.parametrize(
    "name",
    ["SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "NSLOTS", "NCPUS", "PBS_NUM_PPN", "LSB_DJOB_NUMPROC"],
)
def test_a_schedulers_slots_bound_the_default_threads(name):
    def islands(slots, *args):
        return solve(KARATE, *args, env=os.environ | {name: slots}).run["islands"]

    default = solve(KARATE).run["islands"]
    assert [islands("1"), islands("1", "--islands", 3), islands("9999"), islands("x")] == [
        1,
        3,
        default,
        default,
    ]


@needs_two_cores
def test_a_schedulers_only_task_uses_its_cores_and_mpiruns_only_rank_one():
    task = os.environ | {"PMI_SIZE": "1", "PMI_RANK": "0", "SLURM_CPUS_PER_TASK": "2"}
    assert "by multilevel on 2 threads" in solve(KARATE, env=task).stdout
    assert "by multilevel on 1 thread\n" in solve(KARATE, env=task | {"MPI_LOCALNRANKS": "1"}).stdout


@pytest.mark.parametrize("mpi", MPIS)
def test_ranks_that_leave_granted_cpus_idle_say_so(mpi):
    def told(tasks, *args):
        granted = os.environ | {"SLURM_CPUS_PER_TASK": "3", "SLURM_NTASKS": tasks}
        return solve(KARATE, *args, mpi=mpi, ranks=2, env=granted)

    assert told("2").stderr.count("--islands-per-rank 3 would use them") == 1
    both = told("2", "--islands-per-rank", 2)
    assert "would use" not in both.stderr + told("1").stderr and "on 2 ranks of 2 threads" in both.stdout


@needs_two_cores
@pytest.mark.parametrize("are_apart", [True, False])
@pytest.mark.parametrize("mpi", MPIS)
def test_rank_0_reads_on_the_cores_of_its_hosts_ranks_and_searches_on_its_own(mpi, are_apart):
    own, other = sorted(os.sched_getaffinity(0))[:2]
    cores = [own, other if are_apart else own]
    os.mkfifo("pipe.edges")
    args = [program(mpi), "solve", "pipe.edges", "-vv", "--generations", "1000000000"]
    first, second = (["taskset", "--cpu-list", str(core), *args] for core in cores)
    with open("log", "w") as log:
        words = [*mpirun(mpi, 1), *first, ":", "-n", "1", *second]
        job, family = psutil.Popen(words, stdin=subprocess.DEVNULL, stdout=log, stderr=log), []

    def widest():
        ranks = (process for process in family if name_of(process) == "pcacd")
        return max((os.sched_getaffinity(thread.id) for rank in ranks for thread in rank.threads()), key=len)

    try:
        with open("pipe.edges", "w") as pipe:
            family = job.children(recursive=True)
            assert widest() == set(cores)
            pipe.write("1 2\n2 3\n3 1\n3 4\n")
        wait_until(lambda: "best modularity" in Path("log").read_text())
        assert len(widest()) == 1
    finally:
        for process in (job, *family):
            send(process, signal.SIGKILL)


@pytest.mark.parametrize("name", ["PALS_RANKID", "ALPS_APP_PE"])
@pytest.mark.parametrize("mpi", [None, *MPIS])
def test_a_rank_of_crays_launchers_solves_no_copy_unasked(mpi, name):
    second = os.environ | {name: "1"}
    assert "--alone" in refusal("solve", KARATE, mpi=mpi, env=second) and not os.listdir()
    assert (
        solve(KARATE, "--alone", mpi=mpi, env=second).best
        == solve(KARATE, mpi=mpi, env=os.environ | {name: "0"}).best
    )


def test_open_mpi_takes_pmix_where_pmi_is_offered_too():
    flux = [
        "env",
        "-u",
        "OMPI_COMM_WORLD_SIZE",
        "PMI_SIZE=2",
        "sh",
        "-c",
        'PMI_RANK=$PMIX_RANK exec "$@"',
        "sh",
    ]
    execute([*mpirun("openmpi", 2), *flux, program("openmpi"), "solve", KARATE, "--out", "out"])
    assert Result(Path("out"), "", "").run["ranks"] == 2


@pytest.mark.parametrize(
    ("mpi", "build"), [("openmpi", None), ("mpich", None), *zip(MPIS, MPIS, strict=True)]
)
def test_no_task_of_a_farm_succeeds_without_its_result(mpi, build):
    def ends(*flags):
        words = [sys.executable, write("farm.py", FARM), KARATE, MISERABLES, program(build), *flags]
        subprocess.run([*mpirun(mpi, 2), *words], stdin=subprocess.DEVNULL, capture_output=True, timeout=300)
        return [Path(f"end{rank}").read_text() for rank in range(2)]

    refused = ends()
    assert all(end.startswith("1 ") and "--alone" in end for end in refused), refused
    assert all(end.startswith("0 ") for end in ends("--alone"))
    assert [Result(Path(f"out{rank}"), "", "").json["graph"]["nodes"] for rank in range(2)] == [34, 77]


def test_open_mpi_on_one_host_looks_for_no_fabric_unless_a_transport_is_named():
    def looks(**chosen):
        env = os.environ | {"OMPI_MCA_pml_base_verbose": "10"} | chosen
        return "component cm" in solve(KARATE, mpi="openmpi", ranks=2, env=env).stderr

    assert not looks() and looks(OMPI_MCA_mtl="^ofi")
