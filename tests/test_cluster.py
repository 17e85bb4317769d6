"""Many ranks, slow ranks, several hosts, and the speedup study."""

import csv
import itertools
import json
import os
import re
import shutil
import signal
import subprocess
import time
from pathlib import Path

import networkx as nx
import psutil
import pytest
from support import (
    KARATE,
    MPIS,
    ROOT,
    Result,
    clustered,
    command,
    execute,
    mpirun,
    name_of,
    program,
    run,
    running,
    send,
    setting,
    slow,
    solve,
    wait_until,
    write,
    write_edges,
)

ALGORITHMS = ["multilevel", "pcacd"]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_islands_statistics_add_up(algorithm):
    args = ["--algorithm", algorithm, "--population", 20, "--generations", 9]
    islands = solve(write_edges("g.edges", clustered()), *args, mpi=MPIS[0], ranks=3).json["islands"]
    total = {key: sum(island[key] for island in islands) for key in islands[0].keys() - {"host", "sent_to"}}
    assert total["children"] == {"multilevel": 10 * 10, "pcacd": 10 * 20}[algorithm]
    assert total["migrants_sent"] == total["migrants_received"] >= total["migrants_accepted"] > 0
    assert total["bytes_sent"] == total["bytes_received"] > 1000 * total["migrants_sent"]
    assert {island["host"] for island in islands} == {os.uname().nodename}


def test_the_critical_path_lies_between_the_busiest_island_and_all_together():
    result = solve(write_edges("g.edges", clustered()), "--islands", 4, "--generations", 20).json
    busy = [island["seconds_computing"] for island in result["islands"]]
    assert max(busy) <= result["seconds"]["critical_path"] <= sum(busy)


@slow
def test_two_hundred_short_runs_finish():
    migrations = [["--algorithm", "pcacd", "--migration", name] for name in ("ordered", "eager", "none")]
    searches = [[], ["--resolution", 1], *migrations]
    limits = [["--generations", 0], ["--generations", 7], ["--time-limit", 0.01]]
    runs = zip(range(200), *map(itertools.cycle, (range(1, 9), searches, limits)), strict=False)
    for seed, ranks, search, limit in runs:
        result = solve(KARATE, *search, *limit, "--seed", seed, mpi=MPIS[seed // 8 % 2], ranks=ranks)
        assert result.run["islands"] == ranks


@pytest.mark.parametrize("mpi", MPIS)
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_rank_slowed_tenfold_changes_nothing(mpi, algorithm):
    args = [write_edges("g.edges", clustered()), "--algorithm", algorithm, "--generations", 25]
    expected = solve(*args, "--islands", 4).partitions
    with running(*args, mpi=mpi, ranks=4) as (job, ranks):
        for _ in range(2000):
            if job.poll() is None and ranks:
                for number, seconds in ((signal.SIGSTOP, 0.045), (signal.SIGCONT, 0.005)):
                    send(ranks[-1], number)
                    time.sleep(seconds)
    assert (job.returncode, Result(Path("out"), "", "").partitions) == (0, expected)


def by_rank(processes):
    return sorted(processes, key=lambda one: one.environ().get("PMI_RANK") or one.environ()["PMIX_RANK"])


@pytest.mark.parametrize("mpi", MPIS)
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_silent_rank_is_named_and_what_is_left_is_saved(mpi, algorithm, monkeypatch):
    # Over shared memory, MPICH's ranks write to one queue, and one that stops midway can silence the rest.
    monkeypatch.setenv("UCX_TLS", "tcp,self")
    monkeypatch.setenv("UCX_NET_DEVICES", "lo")
    args = [write_edges("g.edges", clustered()), "--algorithm", algorithm, "--islands-per-rank", 2]
    save = ["--checkpoint", "state", "--resume", "--checkpoint-every", 0]
    with running(*args, *save, "--time-limit", 1e6, "--rank-timeout", 3, mpi=mpi, ranks=3) as (job, ranks):
        wait_until(lambda: "generation 3," in Path("log").read_text())
        by_rank(ranks)[2].suspend()
    log, partial = Path("log").read_text(), Result(Path("out"), "", "")
    assert job.returncode and log.count("error: rank 2 has been silent for 3 s") == 1
    assert "warning: rank 2 has been silent" in log and "rank 1" not in log
    assert partial.run["stop"] == "rank-lost" and "only the solutions" in str(partial.json["warnings"])
    more = ["--generations", partial.run["generations"] + 5]
    resumed, whole = solve(*args, *save, *more, mpi=mpi, ranks=3), solve(*args[:-1], 6, *more)
    assert resumed.partitions == whole.partitions and resumed.children < whole.children


@pytest.mark.parametrize("mpi", MPIS)
def test_the_others_give_up_on_a_silent_rank_0(mpi):
    with running(KARATE, "--time-limit", 1e6, "--rank-timeout", 2, mpi=mpi, ranks=3) as (job, ranks):
        by_rank(ranks)[0].suspend()
    assert job.returncode and Path("log").read_text().count("error: rank 0 has been silent") == 1


@pytest.mark.parametrize(("silent", "mpi"), list(enumerate(MPIS)))
def test_the_timeout_holds_while_rank_0_reads(mpi, silent):
    os.mkfifo("pipe.edges")
    words = command("solve", "pipe.edges", "--rank-timeout", 2, mpi=mpi, ranks=2)
    with open("log", "w") as log:
        job = psutil.Popen(words, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
    with open("pipe.edges", "w"):
        family = [job, *job.children(recursive=True)]
        try:
            by_rank(own for own in family if name_of(own) == "pcacd")[silent].suspend()
            wait_until(lambda: f"rank {silent} has been silent" in Path("log").read_text())
        finally:
            for process in family:
                send(process, signal.SIGKILL)
    assert f"the job ends at {2 if silent else 12} s" in Path("log").read_text()


@pytest.mark.parametrize("mpi", MPIS)
def test_neither_a_busy_rank_nor_a_suspended_job_is_taken_for_dead(mpi):
    save = ["--checkpoint", "state", "--checkpoint-every", 0, "--rank-timeout", 2, "--time-limit", 1e6]
    with running(KARATE, *save, mpi=mpi, ranks=3) as (job, ranks):
        for action in ("suspend", "resume"):
            for rank in ranks:
                getattr(rank, action)()
            time.sleep(3 if action == "suspend" else 0)
        job.send_signal(signal.SIGUSR1)
    assert job.returncode == 0
    # Rank 0 is held up by the reader of its standard output, long after the others have ended.
    words = command("solve", write_edges("g.edges", nx.path_graph(20_000)), "--json", mpi=mpi, ranks=3)
    os.mkfifo("slow")
    words.insert(words.index(program(mpi)), "./rank")
    Path(write("rank", '#!/bin/sh\nexec "$@" 1<> slow')).chmod(0o755)
    job = subprocess.Popen([*words, "--rank-timeout", "2", "--generations", "0"], stdin=subprocess.DEVNULL)
    with open("slow") as pipe:
        first = pipe.read(1)
        time.sleep(4)
        assert json.loads(first + pipe.read())["run"]["stop"] == "generations"
    assert job.wait(120) == 0


@pytest.mark.parametrize("mpi", MPIS)
def test_a_rank_that_never_starts_ends_the_job(mpi):
    words = [*command("solve", KARATE, "--rank-timeout", 2, mpi=mpi, ranks=2), ":", "-n", "1", "sleep", "200"]
    done = subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=100)
    assert done.returncode and done.stderr.count("error: MPI has not started after 12 s") == 1


@pytest.mark.parametrize("mpi", MPIS)
def test_sigusr1_while_mpi_starts_is_kept_for_the_search(mpi):
    # MPI cannot finish starting until the last rank is there.
    late = 'until [ -e go ]; do sleep 0.01; done; exec "$@"'
    line = command("solve", KARATE, "--time-limit", 1e6, "--out", "out", mpi=mpi)
    words = [*mpirun(mpi, 1), *line, ":", "-n", "1", "sh", "-c", late, "sh", *line]
    job = psutil.Popen(words, stdin=subprocess.DEVNULL)

    def catching():
        ranks = [child for child in job.children(recursive=True) if name_of(child) == "pcacd"]
        masks = [
            re.findall(r"SigCgt:\s(.*)", Path(f"/proc/{one.pid}/status").read_text())[0] for one in ranks
        ]
        return [
            one for one, mask in zip(ranks, masks, strict=True) if int(mask, 16) >> signal.SIGUSR1 - 1 & 1
        ]

    try:
        wait_until(catching)
        catching()[0].send_signal(signal.SIGUSR1)
    finally:
        write("go", "")
    assert (job.wait(120), Result(Path("out"), "", "").run["stop"]) == (0, "sigusr1")


@pytest.mark.parametrize("mpi", MPIS)
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_three_hosts_over_tcp_give_the_threads_answer(mpi, algorithm):
    probe = ["unshare", "--net", "--mount", "--uts", "ip", "link", "add", "bridge0", "type", "bridge"]
    if not shutil.which("unshare") or subprocess.run(probe, capture_output=True).returncode:
        pytest.skip("several hosts need the right to make network namespaces, and the ip command")
    Path("secret").mkdir()
    args = [write_edges("secret/g.edges", clustered()), "--algorithm", algorithm, "--generations", "8"]
    launcher = [
        ROOT / "tests/three-hosts",
        mpi,
        Path("secret").resolve(),
        *setting(f"PCACD_MPIRUN_{mpi}").split(),
    ]
    received = int(execute([*launcher, "--", program(mpi), "solve", *args, "--out", "far"]).stdout)
    far = Result(Path("far"), "", "")
    assert [island["host"] for island in far.json["islands"]] == ["host1", "host2", "host2", "host3", "host3"]
    assert received > far.json["islands"][4]["bytes_received"] / 2
    assert far.partitions == solve(*args, "--islands", 5).partitions


@pytest.mark.parametrize("mpi", MPIS)
@pytest.mark.parametrize("odd_rank", [0, 2])
def test_ranks_of_different_versions_refuse_each_other(mpi, odd_rank):
    version = run("--version").stdout.split()[1]
    other = "9" + version[1:]
    content = Path(program(mpi)).read_bytes().replace(version.encode() + b"\n", other.encode() + b"\n")
    Path(write("other", content)).chmod(0o755)
    words = mpirun(mpi, 1)[:-2]
    for rank in range(3):
        words += ["-n", "1", "./other" if rank == odd_rank else program(mpi), "solve", KARATE, ":"]
    error = execute(words[:-1], status=1).stderr
    assert error.count("error: ") == 1 and f"pcacd {other}" in error and "same version" in error


@slow
def test_the_speedup_study_marks_what_is_projected():
    execute(
        [ROOT / "scripts/speedup", KARATE, "--ranks", "3", "--seeds", "1", "--cores", "2", "--out", "study"]
    )
    with open("study/speedup.csv") as file:
        rows = list(csv.DictReader(file))
    assert [(row["ranks"], row["basis"]) for row in rows] == [("1", "measured"), ("3", "projected")] * 3
    assert (
        rows[1]["speedup"] == rows[1]["projected_speedup"]
        and rows[0]["hypervolume"] == rows[1]["hypervolume"]
    )
    assert Path("study/speedup.png").read_bytes().startswith(b"\x89PNG")


@slow
def test_the_speedup_study_takes_a_built_program_and_varies_threads():
    options = ["--ranks", "1", "--threads", "2,3", "--seeds", "1", "--cores", "2", "--search", "multilevel"]
    execute([ROOT / "scripts/speedup", KARATE, "--program", program(), *options, "--out", "study"])
    rows, stages = (
        list(csv.DictReader(Path(f"study/{name}.csv").read_text().splitlines()))
        for name in ("speedup", "stages")
    )
    assert [(row["threads"], row["basis"]) for row in rows] == [
        ("1", "measured"),
        ("2", "measured"),
        ("3", "projected"),
    ]
    for row in rows:
        parts = [float(own["seconds"]) for own in stages if own["threads"] == row["threads"]]
        assert sum(parts) == pytest.approx(float(row["whole_seconds"])) and sum(parts) > float(row["seconds"])
    assert Path("study/stages.png").read_bytes().startswith(b"\x89PNG")
