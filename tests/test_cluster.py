"""Many ranks, slow ranks, several hosts, and the speedup study."""

import csv
import itertools
import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest
from support import (
    KARATE,
    MPIS,
    ROOT,
    Result,
    clustered,
    execute,
    mpirun,
    program,
    run,
    running,
    send,
    setting,
    slow,
    solve,
    write,
    write_edges,
)

ALGORITHMS = ["multilevel", "pcacd"]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_islands_statistics_add_up(algorithm):
    args = ["--algorithm", algorithm, "--population", 20, "--generations", 9]
    islands = solve(write_edges("g.edges", clustered()), *args, mpi=MPIS[0], ranks=3).json["islands"]
    total = {key: sum(island[key] for island in islands) for key in islands[0] if key != "host"}
    assert total["children"] == {"multilevel": 10 * 10, "pcacd": 3 * 20 + 9 * 20}[algorithm]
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
