"""Whichever rank is stopped, every figure is true of the partition beside it."""

import json
import os
import signal
import subprocess
from pathlib import Path

import psutil
import pytest
from bench.recount import Graph, false_figures
from support import MPIS, Result, command, name_of, send, solve, write


@pytest.fixture(scope="module")
def large():
    """From 400,000 edges, a signal stops a rank even while it surveys the graph."""
    return Graph.planted(20_000, 405_000, is_weighted=False)


def rank_of(process):
    names = process.environ()
    return int(names.get("OMPI_COMM_WORLD_RANK") or names["PMI_RANK"])


@pytest.mark.parametrize("rank", [0, 1])
@pytest.mark.parametrize("mpi", MPIS)
def test_a_rank_that_is_stopped_in_the_survey_leaves_true_figures(large, mpi, rank):
    os.mkfifo("pipe.edges")
    words = command("solve", "pipe.edges", "--out", "out", "--no-report", mpi=mpi, ranks=2)
    job, family = psutil.Popen(words, stdin=subprocess.DEVNULL), []
    try:
        # Once rank 0 waits for its graph, both ranks have started, and keep a SIGUSR1 for the search.
        with open("pipe.edges", "w") as pipe:
            family = job.children(recursive=True)
            (target,) = (own for own in family if name_of(own) == "pcacd" and rank_of(own) == rank)
            target.send_signal(signal.SIGUSR1)
            pipe.write(large.text())
        assert job.wait(300) == 0
    finally:
        for process in (job, *family):
            send(process, signal.SIGKILL)
    assert Result(Path("out"), "", "").run["stop"] == "sigusr1"
    assert list(false_figures(large, Path("out"))) == []


def test_the_recount_finds_each_figure_that_is_changed():
    graph = Graph.planted(600, 3000, is_weighted=True)
    result = solve(
        write("g.edges", graph.text()), "--overlap", "--communities", 9, "--exact", "--generations", 2
    )
    assert list(false_figures(graph, result.folder)) == []
    assert any(solution["shared_nodes"] for solution in result.solutions)
    names = ["communities", "intra", "inter", "modularity", "shared_nodes", "extended_modularity"]
    places = [(result.chosen, name) for name in names] + [(result.json["graph"], "total_weight")]
    places += [
        (result.json["convergence"][0], 1),
        (result.run["options"], "communities"),
        (result.json, "chosen"),
    ]
    places += [(result.solutions[0]["resolution"], 1)]
    for holder, key in places:
        true = holder[key]
        holder[key] += 1
        write("out/result.json", json.dumps(result.json))
        assert list(false_figures(graph, result.folder)), key
        holder[key] = true
