"""Runs that share a place, and runs that are too large."""

import os
import re
import resource
import signal
import subprocess
from pathlib import Path

import networkx as nx
import pytest
from support import KARATE, command, refusal, run, running, slow, solve, wait_until, write_edges

FOR_EVER = ["--time-limit", 1e6]


@pytest.mark.parametrize("exists", [False, True])
def test_a_place_is_locked_until_its_run_is_killed(exists):
    if exists:
        Path("out").mkdir()
    Path("here").symlink_to(".")
    with running(KARATE, *FOR_EVER, "--checkpoint", "state") as (job, _):
        for args in (
            ["--out", "out"],
            ["--out", "here/out/", "--force"],
            ["--checkpoint", "./state", "--resume"],
        ):
            error = refusal("solve", KARATE, *args)
            assert f"{args[1]}: it is in use by another run" in error and args[0] in error
        run("solve", KARATE, "--out", "other", "--checkpoint", "other.state")
        job.send_signal(signal.SIGKILL)
    run("solve", KARATE, "--out", "out", "--checkpoint", "state")
    assert not list(Path().glob(".*")) + list(Path("out").glob(".*"))


@pytest.mark.parametrize("exists", [False, True])
@pytest.mark.parametrize("state", ["d/state", "./d/saved/state"])
def test_the_checkpoint_may_lie_among_the_results(exists, state):
    if exists:
        Path("d").mkdir()
    line = ["solve", KARATE, "--out", "d", "--checkpoint", state, "--resume"]
    job = subprocess.Popen(command(*line, "--checkpoint-every", 0, *FOR_EVER))
    try:
        wait_until(lambda: Path(state).exists() or job.poll() is not None)
    finally:
        job.kill()
    assert job.wait() == -signal.SIGKILL
    assert "resuming from" in run(*line).stderr
    assert os.listdir() == ["d"] and Path("d/result.json").exists() and Path(state).exists()
    assert "not empty" in refusal(*line)


@pytest.mark.parametrize("state", ["d", "d/result.json"])
def test_the_checkpoint_may_not_take_the_results_place(state):
    assert "the results will take this name" in refusal("solve", KARATE, "--out", "d", "--checkpoint", state)


def test_thousands_of_islands_may_idle_but_not_work():
    assert "428 MB" in refusal("solve", KARATE, "--algorithm", "louvain", "--islands", 2000, status=2)
    assert "at most 1024" in refusal(
        "solve", KARATE, "--population", 5000, "--islands-per-rank", 2000, status=2
    )
    assert solve(KARATE, "--islands", 2000).partitions == solve(KARATE).partitions


def test_far_more_islands_than_cores_do_not_all_talk():
    args = [KARATE, "--islands", 1000, "--population", 1000, "--generations", 1]
    result = solve(*args)
    assert f"so it uses {len(result.json['islands'])}; the answer is the same" in result.stderr
    assert len(result.json["islands"]) == max(256, len(os.sched_getaffinity(0)))
    assert result.partitions == solve(*args[:1], *args[3:]).partitions
    assert "use at most" in refusal("solve", *args, "--algorithm", "pcacd", status=2)


def within(megabytes, kind=resource.RLIMIT_AS):
    return lambda: resource.setrlimit(kind, (megabytes * 10**6,) * 2)


@pytest.mark.parametrize("kind", [resource.RLIMIT_AS, resource.RLIMIT_DATA])
def test_a_search_too_large_for_memory_is_refused_with_the_figures(kind):
    args = [write_edges("g.edges", nx.path_graph(50_000)), "--algorithm", "pcacd", "--population", 5000]
    error = refusal("solve", *args, "--islands", 2, preexec_fn=within(1000, kind))
    assert re.search(r"50000 nodes .* needs at least 2.\d GB of memory, and ulimit -. allows 1.0 GB", error)


def test_fewer_islands_work_before_a_search_is_refused_and_the_advice_holds():
    args = [write_edges("g.edges", nx.path_graph(150_000)), "--effort", "quick", "--islands", 16]
    result = solve(*args, preexec_fn=within(200, resource.RLIMIT_DATA))
    assert 1 < result.run["islands"] < 16 and f"so it uses {result.run['islands']};" in result.stderr
    assert result.partitions == solve(*args).partitions

    limit = within(150, resource.RLIMIT_DATA)
    error = refusal("solve", *args, "--population", 1024, preexec_fn=limit)
    (advice,) = re.findall(r"on one island needs about .*; use (--population \d+), or give it more", error)
    solve(*args, *advice.split(), preexec_fn=limit)
    assert "--population" not in refusal("solve", *args, preexec_fn=within(50, resource.RLIMIT_DATA))


@slow
def test_no_limit_on_memory_ends_in_an_abort():
    words = command("solve", write_edges("g.edges", nx.path_graph(150_000)), "--generations", 0)
    endings = set()
    for megabytes in range(8, 400, 4):
        limit = within(megabytes, resource.RLIMIT_DATA)
        done = subprocess.run(
            [*words, "--islands", "2"], capture_output=True, text=True, timeout=300, preexec_fn=limit
        )
        if done.returncode == 0:
            break
        assert done.returncode == 1 and done.stderr.count("error: ") == 1, done.stderr
        endings.update(re.findall("reading it needs|searching|out of memory", done.stderr))
    assert done.returncode == 0 and {"reading it needs", "searching"} <= endings
