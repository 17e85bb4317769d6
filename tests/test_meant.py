"""Matrices, times, groups and tables of other fields, read as they were meant."""

import gzip
import io
import json
import re
import shlex
import sys
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from further_writers import case
from support import KARATE, data, execute, expected_rows, info, outcome, refusal, run, slow, solve, write

PAIRS = list(nx.barbell_graph(4, 0).edges)


@slow
def test_the_collected_tables():
    folder, failed = data("cases/tables"), []
    for row in expected_rows("cases/tables"):
        if row["command"] == "python":
            try:
                execute([sys.executable, "-B", row["file"]], cwd=folder)
            except AssertionError as error:
                failed.append((row["file"], str(error)[-300:]))
            continue
        words = [folder / word if (folder / word).is_file() else word for word in shlex.split(row["command"])]
        facts, messages = outcome(*words)
        keys = [key for key in ("nodes", "edges", "total_weight") if row[key]]
        is_right = facts and all(abs(facts[key] - float(row[key])) < 1e-3 for key in keys)
        if not is_right and (facts or row["outcome"] != "either"):
            failed.append((row["file"], messages))
    assert not failed, "\n".join(map(str, failed))


FLAGS = re.compile(
    r"--(?:columns?|format|header|decimal|separator|weight|time|layers|loops|repeats) [\w,]*\w"
    r"|--(?:unweighted|directed|bipartite|signed|skip-bad-rows|hash-names)"
)


@slow
def test_nothing_is_misread_and_each_flag_that_is_advised_works():
    followed = 0
    for seed in range(250):
        own = case(seed, ".")
        facts, messages = outcome(*own.words)
        assert facts is None or own.is_right(facts), (seed, own.how, messages)
        for advice in set(FLAGS.findall(messages)):
            facts, further = outcome(*own.words, *advice.split())
            assert facts, (seed, advice, further)
            followed += 1
    assert followed > 250


def likenesses(diagonal):
    matrix = abs(np.corrcoef(np.random.default_rng(0).normal(size=(9, 40))))
    matrix[0, 1] *= 1 + 1e-12
    np.fill_diagonal(matrix, diagonal)
    return matrix


@pytest.mark.parametrize("diagonal", [0, 1, np.nan, np.inf])
@pytest.mark.parametrize("has_names", [False, True])
def test_a_matrix_of_likenesses_has_each_pair_once_and_no_loops(diagonal, has_names):
    frame = pd.DataFrame(likenesses(diagonal), list("abcdefghi"), list("abcdefghi"))
    facts = info(write("m.csv", frame.to_csv(header=has_names, index=has_names)))
    assert (facts["nodes"], facts["edges"]) == (9, 36)
    assert facts["total_weight"] == pytest.approx(np.triu(likenesses(0)).sum())


def test_correlations_with_typeset_signs_and_a_gap_in_the_diagonal():
    matrix = np.corrcoef(np.random.default_rng(0).normal(size=(6, 30))).round(3)
    matrix[2, 2] = np.nan
    text = pd.DataFrame(matrix, list("abcdef"), list("abcdef")).to_csv().replace("-", "\u2212")
    facts = info(write("m.csv", text), "--signed")
    assert (facts["format"], facts["edges"], facts["self_loops"]) == ("matrix", 15, 0)
    assert facts["total_weight"] == pytest.approx(abs(np.triu(matrix, 1)).sum())


def test_loops_are_kept_or_dropped_when_asked():
    np.savetxt("m.txt", likenesses(1))
    assert "--loops keep" in run("info", "m.txt").stderr
    assert info("m.txt", "--loops", "keep")["self_loops"] == 9
    assert info("-", "--loops", "drop", input="a a\na b\nb b\n")["self_loops"] == 0


def test_bad_rows_are_skipped_as_the_refusal_advises():
    rows = [f"n{a},n{a + 1},2\n" for a in range(3000)]
    rows[2500], rows[2700], rows[2800] = "a,b,heavy\n", "a,b,c,2\n", "c,d,light\n"
    path = write("g.csv", "source,target,weight\n" + "".join(rows))
    assert "--skip-bad-rows" in refusal("info", path)
    facts, notes = outcome("info", path, "--skip-bad-rows")
    assert (facts["edges"], facts["total_weight"]) == (2997, 2 * 2997)
    assert "2 bad rows, the first on line 2502" in notes and "1 bad row, on line 2702" in notes


@pytest.mark.parametrize(
    ("times", "width"),
    [
        (["2020Q4", "2021Q1", "2021Q2"], []),
        (["2020-W53", "2021-W01", "2021-W02"], []),
        (["3/13/2021 11:00 AM", "3/13/2021 12:00 PM", "3/13/2021 1:00 PM"], []),
        (["202011", "202012", "202101"], ["--slice-width", "1mo"]),
        (
            ["2021-03-01T00:00+01:00", "2021-04-01T00:00+02:00", "2021-05-01T00:00+02:00"],
            ["--slice-width=1mo"],
        ),
    ],
)
def test_times_make_slices_in_their_own_order(times, width):
    rows = [f"{a},{b},{time}\n" for count, time in enumerate(times) for a, b in PAIRS[count:]]
    path = write("g.csv", "source,target,time\n" + "".join(reversed(rows)))
    assert info(path, "--time", "time", *width)["slices"] == 3
    if not width:
        solve(path, "--time", "time")
        assert list(pd.read_csv("out/communities.csv").time.unique()) == times


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (":START_ID(Person),:END_ID(Film),:TYPE\n1,1,SAW\n1,2,SAW\n2,1,SAW\n", "--bipartite"),
        ("id,cites\n" + "".join(f"W{a},W{(a + 1) % 9}|W{(a + 3) % 9}\n" for a in range(9)), "lists of nodes"),
        ('{"type": "node", "id": "0"}\n{"type": "node", "id": "1"}\n', "JSON Lines"),
    ],
)
def test_a_table_that_would_mislead_is_refused_for_its_cause(text, cause):
    assert cause in refusal("info", "-", input=text)


def test_a_first_row_of_phrases_like_the_rest_is_no_header():
    rows = [("Ann Lee", "Old Mill")] + [(f"Guest {a}x", f"Club {b}x") for a in "abcd" for b in "efg"]
    assert "--header no" in refusal("info", "-", input="".join(f"{a},{b}\n" for a, b in rows))


def test_sides_that_are_numbered_in_turn_are_not_taken_for_weights():
    graph, draw = nx.bipartite.gnmk_random_graph(9, 18, 60, seed=1), np.random.default_rng(0)
    text = "".join(f"{draw.integers(1, 10)},{a},{b}\n" for a, b in graph.edges)
    facts, messages = outcome("info", write("g.csv", text))
    assert facts["edges"] == 60 if facts else "--columns 2,3" in messages


def test_advice_on_routes_with_codes_and_ids_works():
    """In the layout of OpenFlights: airline, both airports, each with its id, and then remarks."""
    draw, codes = np.random.default_rng(0), [a + b + "X" for a in "ABCDEFGH" for b in "KLMNOPQR"]
    ids = [*map(str, draw.choice(9000, len(codes) - 2, replace=False)), "\\N", "\\N"]
    pairs = list(nx.gnm_random_graph(len(codes), 300, seed=0).edges)
    rows = [
        f"{n // 9}B,{400 + n // 9},{codes[a]},{ids[a]},{codes[b]},{ids[b]},{'Y' * (n % 5 == 0)},0,CR{n % 3}\n"
        for n, (a, b) in enumerate(pairs)
    ]
    path = write("routes.dat", "".join(rows))
    assert "--columns 3,5" in refusal("info", path)
    advice = FLAGS.findall(outcome("info", path, "--columns", "3,5")[1])
    assert advice and all(outcome("info", path, "--columns", "3,5", *own.split())[0] for own in advice)
    assert info(path, "--columns", "3,5")["total_weight"] == 300


def test_groups_in_json_score_as_in_networkx():
    graph = nx.read_edgelist(KARATE)
    groups = [sorted(own) for own in nx.community.louvain_communities(graph, seed=0)]
    labels = {node: group for group, own in enumerate(groups) for node in own}
    for document in (groups, {"communities": groups, "algorithm": "Louvain"}, labels):
        facts, _ = outcome("score", KARATE, write("groups.json", json.dumps(document)))
        assert facts["modularity"] == pytest.approx(nx.community.modularity(graph, groups))


def test_groups_that_count_from_another_number_are_refused():
    graph = write("g.edges", "".join(f"{a + 1} {b + 1}\n" for a, b in PAIRS))
    groups = write("t.csv", "node,group\n" + "".join(f"{node},{node // 4}\n" for node in range(8)))
    assert "off by one" in refusal("score", graph, groups)


@pytest.mark.parametrize("word", ["-1", "Unknown"])
def test_a_placeholder_in_fixed_is_no_group(word):
    graph = write("g.edges", "".join(f"{a} {b}\n" for a, b in PAIRS))
    known = ["left", *6 * [word], "right"]
    fixed = write("f.csv", "node,group\n" + "".join(f"{node},{own}\n" for node, own in enumerate(known)))
    result = solve(graph, "--fixed", fixed)
    assert word in result.stderr
    assert list(pd.read_csv("out/communities.csv").groupby("community").size()) == [4, 4]


def test_formulas_without_a_stored_value_earn_a_note():
    book = openpyxl.Workbook()
    for row in [("source", "target", "weight"), *((f"n{a}", f"n{b}", "=1+1") for a, b in PAIRS)]:
        book.active.append(row)
    book.save("formulas.xlsx")
    assert f"{len(PAIRS)} formulas" in outcome("info", "formulas.xlsx")[1]


def test_a_sound_archive_is_refused_for_its_method():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_LZMA) as archive:
        archive.write(KARATE, "karate.edges")
    assert "another method" in refusal("info", write("g.zip", packed.getvalue()))


def test_millions_of_bare_nodes_are_refused():
    text = '{"nodes": [' + "{}," * 2_000_000 + '{}], "links": [{"source": 0, "target": 1}]}'
    assert "2000001 nodes" in refusal("info", write("g.json.gz", gzip.compress(text.encode())))


def test_json_spells_out_what_would_steer_a_terminal():
    name = "a\u009b31m\u202eb"
    graph = write("g.csv", f"source,target,{name}\nx,{name},2\n{name},z,3\n")
    assert run("info", graph, "--json").stdout.isascii()
    printed = run("solve", graph, "--out", "out", "--json").stdout
    assert printed.isascii() and name in json.dumps(json.loads(printed), ensure_ascii=False)
    assert json.loads(printed) == json.loads(Path("out/result.json").read_text())


@pytest.mark.parametrize("args", [(), ("--raw-names",)])
def test_our_result_is_a_start_whatever_the_names(args):
    names = ["@a", "b", "=c", "d", "'@a", "''@a", "'=c", "'e"]
    graph = write("g.csv", "source,target\n" + "".join(f"{names[a]},{names[b]}\n" for a, b in PAIRS))
    solve(graph, *args, out="first")
    result = solve(graph, "--start", "first", "--truth", "first/communities.csv")
    assert result.chosen["nmi"] == 1 and "no group" not in result.stderr


def test_a_table_of_nearest_neighbours_under_a_header():
    points = np.random.default_rng(0).normal(size=(80, 3))
    nearest = 1 + np.linalg.norm(points[:, None] - points, axis=2).argsort()[:, :6]
    frame = pd.DataFrame(nearest, range(1, 81), [f"V{place}" for place in range(1, 7)])
    graph = nx.Graph((row[0], other) for row in nearest.tolist() for other in row[1:])
    facts, messages = outcome("info", write("n.csv", frame.to_csv()))
    assert facts or "--format adjacency" in messages
    assert (facts or info("n.csv", "--format", "adjacency"))["edges"] == len(graph.edges)
