"""`comm=` under mpi4py."""

import os
import re
import sys
import textwrap
from pathlib import Path

import pytest
from support import MPIS, clustered, execute, mpirun, program, setting, solve, write, write_edges

START = """
import os, signal, threading, time, warnings
import networkx as nx
import pcacd
from mpi4py import MPI

world = MPI.COMM_WORLD
def tell(text):
    with open(f"rank{world.rank}", "a") as file:
        print(text, file=file)
def attempt(*args, **options):
    try:
        return pcacd.solve(*args, comm=world, **options)
    except BaseException as error:
        tell(f"{type(error).__name__}: {error}")
        return getattr(error, "result", None)
"""


def launch(mpi, ranks, job, build="own"):
    """What each rank told. `build` names the MPI of the package, or None for none."""
    write("job.py", START + textwrap.dedent(job))
    # mpi4py's wheel works with either MPI. It is told which, under the file name that it expects.
    library = re.search(r"libmpi(?:ch)?\.so(\.\d+) => (\S+)", execute(["ldd", program(mpi)]).stdout)
    Path(f"libmpi.so{library[1]}").symlink_to(library[2])
    own = {"MPI4PY_MPIABI": mpi, "LD_LIBRARY_PATH": f"{Path.cwd()}:{os.environ.get('LD_LIBRARY_PATH', '')}"}
    own |= {"PYTHONPATH": setting(f"PCACD_PACKAGE_{mpi if build == 'own' else build}")} if build else {}
    execute([*mpirun(mpi, ranks), sys.executable, "job.py"], env=os.environ | own)
    return [Path(f"rank{rank}").read_text().splitlines() for rank in range(ranks)]


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("mpi", MPIS)
def test_ranks_give_the_command_lines_answer_and_leave_mpi_as_it_was(mpi, ranks):
    expected = solve(write_edges("g.edges", clustered(600)), "--seed", 4, "--generations", 2)
    told = launch(mpi, ranks, """
        graph = nx.read_edgelist("g.edges", nodetype=int) if world.rank == 0 else None
        mail = world.isend("mine", (world.rank + 1) % world.size, tag=1)
        for name, more in ("first", {}), ("second", {"islands_per_rank": 2}):
            result = pcacd.solve(graph, seed=4, generations=2, comm=world, **more)
            islands = result and result.record["run"]["islands"]
            tell(result and (result.save(name).name, islands, result.nodes == list(graph)))
        tell((world.recv(tag=1), mail.wait(), world.allreduce(1)))
    """)  # fmt: skip
    last = f"('mine', None, {ranks})"
    assert told[0] == [f"('first', {ranks}, True)", f"('second', {2 * ranks}, True)", last]
    assert told[1:] == (ranks - 1) * [["None", "None", last]]
    for name in ("first", "second"):
        assert Path(name, "partitions.csv").read_bytes() == expected.partitions


@pytest.mark.parametrize("mpi", MPIS)
def test_ranks_fail_and_stop_together_and_can_go_on(mpi):
    told = launch(mpi, 3, """
        graph = nx.karate_club_graph()
        attempt("nowhere.edges")
        attempt(graph, communities=99, exact=True)

        def interrupt():
            while not os.path.exists("saved"):
                time.sleep(0.01)
            os.kill(os.getpid(), signal.SIGINT)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        if world.rank == 2:
            threading.Thread(target=interrupt).start()
        warnings.simplefilter("ignore")
        attempt(graph, generations=2**60, checkpoint="saved", checkpoint_every=0)

        part = world.Split(world.rank > 0)
        result = pcacd.solve(graph, comm=part)
        tell(result and (len(result.communities), result.record["run"]["islands"]))
    """)  # fmt: skip
    for lines in told:
        assert [line.split(":")[0] for line in lines[:3]] == [
            "MissingFile",
            "ValueError",
            "KeyboardInterrupt",
        ]
        assert "from 1 to 34, not 99" in lines[1]
    assert [lines[3] for lines in told] == ["(2, 1)", "(2, 2)", "None"]


@pytest.mark.parametrize(
    ("mpi", "build", "cause"),
    [
        ("openmpi", None, "was built without MPI"),
        ("openmpi", "mpich", "runs on Open MPI .* was built with MPICH"),
        ("mpich", "openmpi", "runs on MPICH .* was built with Open MPI"),
    ],
)
def test_a_build_for_another_mpi_or_none_says_so(mpi, build, cause):
    for (line,) in launch(mpi, 2, "attempt([(1, 2)])", build):
        assert re.match(f"ValueError: comm cannot be used, since .*{cause}.*--features mpi", line)
