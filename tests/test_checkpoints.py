"""Checkpoints, signals and failed writes."""

import os
import random
import resource
import shutil
import signal
import struct
import subprocess
import time
from pathlib import Path

import pytest
import xxhash
from support import (
    KARATE,
    MISERABLES,
    MPIS,
    ROOT,
    Result,
    clustered,
    command,
    execute,
    refusal,
    running,
    send,
    slow,
    solve,
    wait_until,
    write,
    write_edges,
)

SAVE = ["--checkpoint", "state", "--resume"]
SEARCHES = {"ladder": ["--population", 24], "pool": ["--resolution", 1], "pcacd": ["--algorithm", "pcacd"]}


@pytest.fixture
def graph():
    return write_edges("g.edges", clustered())


def assert_resumed(resumed, whole):
    """A fresh start gives the same answer too, but not with less work."""
    assert resumed.partitions == whole.partitions
    assert resumed.children < whole.children


@pytest.mark.parametrize("search", SEARCHES)
def test_a_resumed_run_goes_on_to_more_generations(graph, search):
    def leg(generations, islands, *args):
        islands = 3 if search == "pcacd" else islands
        return solve(graph, *SEARCHES[search], "--generations", generations, "--islands", islands, *args)

    assert "starts afresh" in leg(0, 2, *SAVE).stderr
    assert "resuming from state" in leg(5, 5, *SAVE, "--checkpoint-every", 0).stderr
    resumed, whole = leg(14, 3, *SAVE), leg(14, 1)
    assert resumed.partitions == whole.partitions
    assert resumed.children < 0.7 * whole.children


@pytest.mark.parametrize("search", SEARCHES)
def test_runs_cut_short_by_the_clock_add_up_to_the_whole(graph, search):
    args = [graph, *SEARCHES[search], "--islands", 3, "--generations", 20]
    seconds = 0
    # The legs grow, so that some generations are done however slow the machine is.
    while solve(*args, *SAVE, "--time-limit", seconds).run["generations"] < 4:
        seconds = 1.5 * seconds + 0.002
    assert_resumed(solve(*args, *SAVE), solve(*args))


@pytest.mark.parametrize("search", ["ladder", "pcacd"])
@slow
def test_runs_killed_at_random_resume_to_the_same_answer(graph, search):
    args = [graph, *SEARCHES[search], "--generations", 40 if search == "ladder" else 150]
    whole = solve(*args, "--islands", 3)
    generator = random.Random(0)
    for attempt in range(10):
        Path("state").unlink(missing_ok=True)
        mpi = MPIS[attempt % 2]
        with running(*args, *SAVE, "--checkpoint-every", 0, mpi=mpi, ranks=3) as (job, ranks):
            wait_until(lambda: Path("state").exists() or job.poll() is not None)
            time.sleep(generator.uniform(0, 0.3))
            for victim in [job, *ranks] if attempt % 4 < 2 else generator.sample(ranks, len(ranks))[:1]:
                send(victim, signal.SIGKILL)
        count = generator.choice([1, 2, 5]) if search == "ladder" else 3
        assert_resumed(solve(*args, *SAVE, mpi=mpi, ranks=count), whole)
        assert not Path("state.partial").exists()


@pytest.mark.parametrize(
    ("name", "mpi"),
    [("sigint", None), ("sigterm", None), ("sigusr1", None), *(("sigusr1", mpi) for mpi in MPIS)],
)
def test_a_signal_saves_the_search_and_writes_the_front(graph, name, mpi):
    with running(graph, *SAVE, "--time-limit", 1e6, mpi=mpi, ranks=mpi and 3) as (job, _):
        wait_until(lambda: "generation 2," in Path("log").read_text())
        job.send_signal(getattr(signal, name.upper()))
        assert job.wait(120) == 0
    stopped = Result(Path("out"), "", "")
    assert stopped.run["stop"] == name
    more = ["--generations", stopped.run["generations"] + 2]
    assert_resumed(solve(graph, *SAVE, *more), solve(graph, *more))


@pytest.mark.parametrize("mpi", MPIS)
def test_a_signal_to_one_rank_stops_all(graph, mpi):
    args = ["--algorithm", "pcacd", "--migration", "none", "--time-limit", 1e6]
    with running(graph, *args, mpi=mpi, ranks=3) as (job, ranks):
        wait_until(lambda: "generation 20," in Path("log").read_text())
        ranks[-1].send_signal(signal.SIGTERM)
    assert (job.returncode, Result(Path("out"), "", "").run["stop"]) == (0, "sigterm")


def test_a_baseline_that_finishes_no_generation_says_that_it_added_nothing(graph):
    args = [graph, "--algorithm", "mocd", *SAVE]
    assert "added nothing" not in solve(*args, "--generations", 1).stderr
    assert "added nothing" in solve(*args, "--time-limit", 0).stderr


def test_a_second_ctrl_c_quits_at_once():
    # Opening a pipe that nobody reads blocks, so this run cannot finish by itself.
    with running(KARATE, *SAVE, "--time-limit", 1e6) as (job, _):
        os.mkfifo("state.partial")
        wait_until(lambda: send(job, signal.SIGINT) or job.poll() is not None)
    assert job.returncode == -signal.SIGINT


def flip_a_bit(content):
    return content[:100] + bytes([content[100] ^ 1]) + content[101:]


@pytest.mark.parametrize(
    ("change", "args", "message"),
    [
        (flip_a_bit, [KARATE], "damaged"),
        (lambda content: content[:-9], [KARATE], "damaged"),
        (lambda content: b"my notes", [KARATE], "not a pcacd checkpoint"),
        (bytes, [MISERABLES], "another graph"),
        (bytes, [KARATE, "--seed", 1], "--seed 0"),
        (bytes, [KARATE, "--algorithm", "pcacd"], "made with `--algorithm multilevel"),
    ],
)
def test_a_wrong_checkpoint_is_refused_and_left_alone(change, args, message):
    solve(KARATE, *SAVE)
    content = change(Path("state").read_bytes())
    error = refusal("solve", *args, "--checkpoint", write("state", content), "--resume")
    assert error.startswith("error: state: ") and message in error
    assert Path("state").read_bytes() == content


@pytest.mark.parametrize(
    ("line", "former_defaults"),
    [
        ([], ["--population", 24, "--resolution", "0.3:7.5"]),
        (["--resolution", 2], ["--population", 5]),
        (["--algorithm", "pcacd"], ["--population", 24, "--islands", 5]),
        (["--algorithm", "mocd"], ["--population", 6, "--islands", 3]),
    ],
)
def test_a_line_resumes_with_the_defaults_that_its_checkpoint_was_made_with(line, former_defaults):
    solve(MISERABLES, *line, *former_defaults, *SAVE, "--generations", 2)
    resumed = solve(MISERABLES, *line, *SAVE, "--generations", 5)
    whole = solve(MISERABLES, *line, *former_defaults, "--generations", 5)
    assert_resumed(resumed, whole)
    assert resumed.run["options"] == whole.run["options"]


def test_a_population_of_one_resumes_and_repeats(graph):
    args = [graph, "--population", 1]
    whole = solve(*args, "--generations", 4)
    solve(*args, *SAVE, "--generations", 1)
    assert_resumed(solve(*args, *SAVE, "--generations", 4), whole)
    resolution = ":".join(map(repr, whole.run["options"]["resolution"]))
    assert solve(*args, "--resolution", resolution, "--generations", 4).partitions == whole.partitions


def test_what_is_given_or_was_never_a_default_is_not_taken_from_the_checkpoint():
    solve(KARATE, *SAVE, "--resolution", 1, "--population", 5, "--generations", 0)
    for args in ([], ["--resolution", 1, "--population", 6]):
        assert "--population 5 --resolution 1.0:1.0`" in refusal("solve", KARATE, *SAVE, *args)


def test_islands_that_stand_apart_may_resume_with_fewer_generations(graph):
    args = [graph, "--algorithm", "pcacd", "--islands", 4, *SAVE]
    reached = solve(*args, "--time-limit", 0.3)
    assert solve(*args, "--generations", 0).best == reached.best


def test_islands_that_do_not_fit_together_are_refused():
    args = [KARATE, "--islands", 1, *SAVE]
    solve(*args, "--generations", 3)
    content = Path("state").read_bytes()[:-8]
    # The state ends with the generations bred, the rounds taken in, and an empty list.
    content = content[:-16] + struct.pack("<QQ", 1, 0)
    write("state", content + struct.pack("<Q", xxhash.xxh3_64_intdigest(content)))
    assert "do not fit together" in refusal("solve", *args)


def test_pcacd_resumes_only_on_the_same_number_of_islands():
    solve(KARATE, *SAVE, "--algorithm", "pcacd", "--islands", 2)
    assert "--islands 2" in refusal("solve", KARATE, *SAVE, "--algorithm", "pcacd", "--islands", 3)


def test_the_checkpoints_place_is_tried_first():
    assert "--resume" in refusal("solve", KARATE, "--checkpoint", write("state", "mine"))
    assert "cannot write" in refusal("solve", KARATE, "--checkpoint", "no/folder", "--time-limit", 1e6)


def no_file_above(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def test_a_failed_checkpoint_keeps_the_earlier_one_and_the_search(graph):
    args = [graph, "--algorithm", "pcacd", "--islands", 4, "--population", 20]
    expected = solve(*args, "--generations", 9).partitions
    solve(*args, *SAVE, "--generations", 2)
    earlier = Path("state").read_bytes()
    limit = no_file_above(len(earlier) // 2)
    result = solve(*args, *SAVE, "--checkpoint-every", 0, "--generations", 9, status=1, preexec_fn=limit)
    assert "error: state: cannot write the checkpoint" in result.stderr
    assert (result.partitions, Path("state").read_bytes()) == (expected, earlier)


def test_a_failed_write_keeps_the_earlier_result(graph):
    earlier = solve(KARATE)
    assert "cannot write" in refusal(
        "solve", graph, "--out", "out", "--force", preexec_fn=no_file_above(10_000)
    )
    assert Result(Path("out"), "", "").partitions == earlier.partitions
    assert len(list(Path("out").iterdir())) == len(earlier.json["files"])


def test_a_full_disk_keeps_the_earlier_result_and_checkpoint():
    Path("disk").mkdir()
    private = ["unshare", "--mount", "sh", "-ec"]
    mount = "mount -t tmpfs -o size=2m none disk"
    if not shutil.which("unshare") or subprocess.run([*private, mount], capture_output=True).returncode:
        pytest.skip("a full disk needs the right to mount one")
    script = f"""{mount}; "$@" --generations 1; cp -r disk before
        cat /dev/zero > disk/filler || ! "$@" --generations 5; rm disk/filler; diff -r before disk"""
    words = command("solve", KARATE, "--out", "disk/out", "--force", "--checkpoint", "disk/state", "--resume")
    assert "No space left" in execute([*private, script, "sh", *words]).stderr.partition("\nerror: ")[2]


@pytest.mark.parametrize("algorithm", ["multilevel", "pcacd"])
@pytest.mark.parametrize("format", [1, 2])
def test_a_checkpoint_of_each_format_still_opens(format, algorithm):
    shutil.copy(ROOT / f"tests/fixtures/checkpoint-{format}/{algorithm}", "state")
    args = [MISERABLES, "--algorithm", algorithm, "--population", 6, "--islands", 2, *SAVE]
    kept = solve(*args, "--generations", 3)
    assert kept.partitions == (ROOT / f"tests/fixtures/checkpoint-{format}/{algorithm}.csv").read_bytes()
    assert [island["children"] for island in kept.json["islands"]] == [0, 0]
    assert solve(*args, "--generations", 8).best >= kept.best
