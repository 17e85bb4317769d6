"""Options, messages and exit status."""

import json
import os
import pty
import subprocess

import networkx as nx
import pytest
from sklearn import metrics
from support import KARATE, ROOT, clustered, command, execute, refusal, run, solve, write, write_edges


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["--islands", 0], "--islands"),
        (["--time-limit", -1], "0 or more"),
        (["--time-limit", "nan"], "0 or more"),
        (["--population", 10**12], "--population must be from"),
        (["--algorithm", "pcacd", "--population", 1], "--population must be from 2"),
        (["--algorithm", "pcacd", "--islands", 101], "101 islands are more than the 100 subproblems"),
        (["--algorithm", "pcacd", "--mutation-rate", 1.5], "--mutation-rate must be from 0 to 1, not 1.5"),
        (["--algorithm", "pcacd", "--crossover-rate", "nan"], "not NaN"),
    ],
)
def test_wrong_usage(args, message):
    assert message in refusal("solve", KARATE, *args, status=2)


@pytest.mark.parametrize("seconds", [0, 0.2])
def test_the_time_limit_ends_the_search_with_an_answer(seconds):
    result = solve(KARATE, "--time-limit", seconds)
    assert (result.run["stop"], result.run["options"]["generations"]) == ("time-limit", None)
    result.check(nx.read_edgelist(KARATE))


def test_generations_can_come_before_the_time_limit():
    run = solve(KARATE, "--time-limit", 1000, "--generations", 3).run
    assert (run["stop"], run["generations"]) == ("generations", 3)


def test_agreement_is_scikit_learns_and_does_not_steer():
    result = solve(KARATE, "--truth", ROOT / "examples/karate.truth")
    clubs = nx.get_node_attributes(nx.karate_club_graph(), "club")
    for solution in result.solutions:
        labels = result.labels(solution)
        pair = [clubs[int(node)] for node in labels], list(labels.values())
        assert solution["nmi"] == pytest.approx(metrics.normalized_mutual_info_score(*pair), abs=1e-12)
        assert solution["ami"] == pytest.approx(metrics.adjusted_mutual_info_score(*pair), abs=1e-12)
        assert solution["ari"] == pytest.approx(metrics.adjusted_rand_score(*pair), abs=1e-12)
    blind = solve(KARATE)
    assert (blind.partitions, blind.json["chosen"]) == (result.partitions, result.json["chosen"])


def test_truth_from_an_attribute_is_truth_from_a_file():
    nx.write_gml(nx.karate_club_graph(), "g.gml")
    from_file = solve("g.gml", "--truth", ROOT / "examples/karate.truth")
    assert solve("g.gml", "--truth", "attribute:club").chosen["nmi"] == pytest.approx(from_file.chosen["nmi"])
    assert 'no node has the attribute "side"' in refusal("solve", "g.gml", "--truth", "attribute:side")


def test_truth_that_lacks_or_adds_nodes():
    notes = solve(KARATE, "--truth", write("t", "0 a\n1 a\n33 b\nstranger b\n")).stderr
    assert "no group for 31 nodes" in notes and "1 node not in the graph" in notes
    assert "names no node" in refusal("solve", KARATE, "--truth", write("t", "x a\n"))
    assert 't, line 2: the node "0" would be in groups that overlap' in refusal(
        "solve", KARATE, "--truth", write("t", "0 a\n0 b\n")
    )


def test_standard_output_is_the_table_or_the_json():
    result = solve(KARATE)
    (marked,) = [line.split() for line in result.stdout.splitlines() if line.startswith("*")]
    assert marked[1:4] == [
        str(result.chosen["id"]),
        str(result.chosen["communities"]),
        f"{result.chosen['modularity']:.4f}",
    ]
    result = solve(KARATE, "--json", "-q")
    assert (json.loads(result.stdout), result.stderr) == (result.json, "")


def test_logs_go_to_standard_error():
    assert "DEBUG" in solve(KARATE, "-v").stderr
    assert "DEBUG" in solve(KARATE, env={**os.environ, "RUST_LOG": "debug"}).stderr
    assert "DEBUG" not in solve(KARATE).stderr


def test_progress_is_plain_lines_in_a_log():
    log = solve(KARATE, "--time-limit", 3).stderr
    assert log.count("best modularity") == 1 and "\x1b" not in log and "\r" not in log


def test_progress_is_a_bar_on_a_terminal():
    ours, theirs = pty.openpty()
    words = command("solve", KARATE, "--time-limit", 0.5)
    with subprocess.Popen(
        words, stdout=subprocess.DEVNULL, stderr=theirs, env={**os.environ, "TERM": "xterm"}
    ) as process:
        assert process.wait(60) == 0
    os.set_blocking(ours, False)
    assert "░" in os.read(ours, 1 << 16).decode(errors="ignore")


def test_a_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(command("solve", KARATE, "-q"), stdout=writer, stderr=subprocess.PIPE, timeout=60)
    assert (done.returncode, done.stderr) == (0, b"")


def test_short_help_fits_a_screen_and_long_help_has_the_rest():
    short = run("solve", "-h", env={**os.environ, "COLUMNS": "100"}).stdout
    assert len(short.splitlines()) <= 24 and short.count("  pcacd solve ") == 3
    assert "--population" not in short and "--population" in run("solve", "--help").stdout


def test_completions_know_the_commands():
    script = run("completions", "bash").stdout
    ask = 'COMP_WORDS=(pcacd export --sol); COMP_CWORD=2; _pcacd pcacd --sol export; echo "${COMPREPLY[@]}"'
    assert execute(["bash"], input=f"{script}\n{ask}").stdout == "--solution\n"


def test_convergence_rises_to_the_best_whatever_the_islands():
    graph = write_edges("g.edges", clustered())
    one, five = (solve(graph, "--islands", islands, "--generations", 6) for islands in (1, 5))
    generations, values = map(list, zip(*one.json["convergence"], strict=True))
    assert generations == sorted(set(generations)) and values == sorted(set(values)) and len(values) > 1
    assert values[-1] == pytest.approx(one.best, abs=1e-3)
    assert five.json["convergence"] == one.json["convergence"]
