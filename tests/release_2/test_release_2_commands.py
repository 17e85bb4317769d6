"""The flags and result fields that the second release added, and what its Slurm script relies on."""

import json
import os
import shutil
import signal
import subprocess
from pathlib import Path

import networkx as nx
import openpyxl
import pytest
from release_2 import STORED, ask, command, each, given, holds, pcacd, planted, rows, solve

BRIEF = "--population 6 --generations 2"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def chosen(result):
    return result["solutions"][result["chosen"]]


def test_the_fields_of_a_plain_result():
    result = solve("small.csv --select auto --truth small-start.csv --truth-column team")
    assert holds(result, {**each("reason explanation", str), "provisional": False, "warnings": list})
    assert holds(result["chance"], {**each("modularity deviation observed", float), "samples": int})
    assert holds(result, {"graph": {"components": 1}, "seconds": {"checks": float}})
    assert holds(result["run"]["options"], {"effort": "normal", "select": "auto", "truth_column": "team"})
    plain = {**each("directed bipartite signed", False), "quality": "modularity", "reader": int}
    assert holds(result["run"]["input"], plain | each("sheet layers time slice_width coupling", None))
    assert all(holds(own, each("stability nmi ami ari", float)) for own in result["solutions"])
    files = {"communities.csv", "nodes.csv", "partitions.csv", "report.html", "result.json"}
    assert files <= set(result["files"]) == set(os.listdir("out"))
    header, *table = rows("out/nodes.csv")
    assert header[:3] == ["node", "community", "confidence"] and all(0 <= float(row[2]) <= 1 for row in table)
    assert [row[:2] for row in table] == rows("out/communities.csv")[1:]


def test_whole_components_are_counted():
    Path("parts.edges").write_text("a b\nb c\na c\nd e\ne f\nd f\n")
    result = solve("parts.edges --select modularity")
    assert (result["graph"]["components"], chosen(result)["whole_components"]) == (2, 2)
    assert ask("score parts.edges out")["whole_components"] == 2


@pytest.mark.parametrize("effort", ["quick", "normal", "thorough"])
def test_every_effort(effort):
    result = solve(f"small.csv --effort {effort}")
    assert result["run"]["options"]["effort"] == effort and "chance" in result


def test_a_search_without_time_is_provisional():
    result = solve("small.csv --time-limit 0")
    assert holds(result, {"provisional": True, "chance": None, "clear_communities": True})
    assert result["run"]["stop"] == "time-limit" and {type(own) for own in result["warnings"]} == {str}


def test_the_options_of_ranks():
    assert solve(f"small.csv {BRIEF} --islands-per-rank 3 --rank-timeout 30")["run"]["islands"] == 3


@pytest.mark.parametrize(
    ("network", "graph", "info", "read", "measure"),
    [
        ("small-arcs.csv --directed", {"kind": ["directed"]}, {}, {"directed": True}, "inter"),
        (
            "small-sides.csv --bipartite",
            {"kind": ["bipartite"]},
            {"sides": [39, 39]},
            {"bipartite": True},
            "inter",
        ),
        (
            "small-signs.csv --signed",
            {"kind": ["signed"]},
            {"hostile_edges": int},
            {"signed": True},
            "frustration",
        ),
        ("small.csv --quality cpm", {"kind": ["cpm"], "density": 160 / 780}, {}, {"quality": "cpm"}, "intra"),
        ("small.csv --quality modularity", {"edges": 160}, {}, {"quality": "modularity"}, "inter"),
        (
            "small-layers.csv --layers layer",
            {"kind": ["layers"], "layers": 3},
            {},
            {"layers": "layer"},
            "inter",
        ),
        (
            "small-times.csv --time year",
            {"kind": ["time"], "slices": 3, "coupling": float},
            {},
            {"time": "year"},
            "change",
        ),
        (
            "small-times.csv --time year --slice-width 2 --coupling 0.5",
            {"slices": 2, "coupling": 0.5},
            {},
            {"slice_width": "2", "coupling": [0.5, 0.5]},
            "change",
        ),
    ],
)
def test_every_kind_in_every_command(network, graph, info, read, measure):
    assert holds(ask(f"info {network}"), graph | info)
    result = solve(f"{network} {BRIEF}")
    assert holds(result, {"graph": graph, "run": {"input": read}})
    score = ask(f"score {network} out")
    assert score[measure] == pytest.approx(chosen(result)[measure], abs=1e-9)
    assert "coupling" not in graph or score["coupling"] == result["graph"]["coupling"]
    pcacd("export out --to x.gexf")
    assert len(nx.read_gexf("x.gexf")) == result["graph"]["nodes"]


def test_sides_and_times_are_in_the_tables():
    result = solve(f"small-sides.csv --bipartite {BRIEF}")
    header, *table = rows("out/nodes.csv")
    sides = [1 + name.startswith("b") for name in result["nodes"]]
    assert result["sides"] == sides == [int(row[header.index("side")]) for row in table]

    result = solve(f"small-times.csv --time year --coupling 0.1:10 {BRIEF}")
    assert result["times"] == ["2021", "2022", "2023"]
    assert result["run"]["objectives"] == ["modularity", "change"]
    assert any(holds(own.get("coupling"), [float, None]) for own in result["solutions"])
    keys = [["node", "time"], *([name, time] for name in result["nodes"] for time in result["times"])]
    for name in ("communities", "nodes", "partitions"):
        assert [row[:2] for row in rows(f"out/{name}.csv")] == keys


@pytest.mark.parametrize(
    ("width", "slices"), [("30s", 4), ("15m", 3), ("1h", 3), ("7d", 2), ("2w", 2), ("3mo", 2), ("1y", 1)]
)
def test_every_unit_of_a_slice(width, slices):
    times = "01-01T00:00:00", "01-01T00:01:00", "01-01T05:00:00", "08-01T00:00:00"
    Path("calls.csv").write_text("source,target,when\n" + "".join(f"a,b,2024-{own}\n" for own in times))
    assert ask(f"info calls.csv --time when --slice-width {width}")["slices"] == slices


def test_overlap():
    result = solve(f"small.csv --overlap --truth small-cover.csv {BRIEF}")
    shape = {"shared_nodes": int, **each("extended_modularity overlapping_nmi average_f1", float)}
    assert result["run"]["options"]["overlap"] and all(holds(own, shape) for own in result["solutions"])
    assert rows("out/overlaps.csv")[0] == rows("out/partitions.csv")[0]
    header, *table = rows("out/memberships.csv")
    assert header == ["node", "community", "strength"]
    assert sum(float(row[2]) for row in table) == pytest.approx(40)
    pcacd("export out --to x.gml")
    attributes = {"community": int, "memberships": int, "communities": str, "strengths": str}
    assert holds(nx.read_gml("x.gml").nodes["0"], attributes)
    score = ask("score small.csv small-cover.csv --truth small-cover.csv")
    assert holds(score, shape) and (score["shared_nodes"], score["average_f1"]) == (2, 1)


def test_a_start_fixed_groups_and_an_exact_count():
    result = solve(f"small.csv --start small-start.csv --start-column team {BRIEF}")
    assert "team 0" in result["labels"] and len(result["labels"]) == chosen(result)["communities"]
    assert holds(result["run"]["options"], {"start": "small-start.csv", "start_column": "team"})

    result = solve(
        f"small.csv --fixed small-fixed.csv --fixed-column node,camp --communities 7 --exact {BRIEF}"
    )
    assert holds(chosen(result), {"communities": 7, "exact": True})
    options = {"fixed": "small-fixed.csv", "fixed_column": "node,camp", "exact": True}
    assert holds(result["run"]["options"], options)
    header, *table = rows("out/nodes.csv")
    labels = {row[0]: row[header.index("label")] for row in table}
    assert [labels[name] for name in ("0", "10", "1")] == ["east", "east", "west"]
    pcacd("solve small.csv --exact", status=2)


def test_the_new_formats_and_what_became_of_the_columns():
    Path("sif").write_text("a pp b c\nb pp d\n")
    Path("adjacency").write_text("a b c\nb d\n")
    book = openpyxl.Workbook()
    book.active.append(["x", "y"])
    sheet = book.create_sheet("ties")
    for row in (
        ["source", "target", "weight", "note"],
        ["a", "b", 1, "x"],
        ["a", "c", 2, "y"],
        ["b", "d", 1, "z"],
    ):
        sheet.append(row)
    book.save("book.xlsx")
    for line in ("sif --format sif", "adjacency --format adjacency", "book.xlsx --sheet ties --format xlsx"):
        assert holds(ask(f"info {line}"), {"nodes": 4, "edges": 3, "format": line.split()[-1]})
    reading = {
        "source": "source",
        "target": "target",
        "weight": "weight",
        "ignored": ["note"],
        "skipped_rows": 0,
    }
    assert holds(ask("info book.xlsx --sheet 2"), {"reading": reading})
    assert solve("book.xlsx --sheet ties")["run"]["input"]["sheet"] == "ties"


def test_groups_may_be_a_line_each():
    Path("lines").write_text("".join(" ".join(map(str, range(n, n + 10))) + "\n" for n in range(0, 40, 10)))
    groups = [range(n, n + 10) for n in range(0, 40, 10)]
    expected = nx.community.modularity(nx.Graph(planted(40, 160, 10)), groups)
    assert ask("score small.csv lines")["modularity"] == pytest.approx(expected, abs=1e-12)


# Users keep copies of hostfiles/slurm.sh, which has these two commands.
def would_requeue():
    phrases = "-e", '"stop": "sigusr1"', "-e", "since the run was interrupted"
    return subprocess.run(["grep", "-q", *phrases, "out/result.json"]).returncode == 0


def check_seconds_searched():
    words = ["sed", "-n", r's/^ *"solve": \([0-9.e-]*\),*$/\1/p', "out/result.json"]
    (line,) = subprocess.run(words, capture_output=True, text=True, check=True).stdout.splitlines()
    assert float(line) == json.loads(Path("out/result.json").read_text())["seconds"]["solve"]


@pytest.mark.parametrize(
    ("generations", "phrase"), [(1000, '"stop": "sigusr1"'), (5, "since the run was interrupted")]
)
def test_the_slurm_script_sees_that_a_signal_cut_the_search_or_the_trials_short(generations, phrase):
    """The checkpoint has 5 generations. The signal comes while the program waits for its graph."""
    shutil.copy(STORED / "checkpoints/scouted-5", "state")
    os.mkfifo("pipe.csv")
    line = f"solve pipe.csv --generations {generations} --checkpoint state --resume --out out --force"
    with subprocess.Popen(command(line), stdin=subprocess.DEVNULL) as job:
        with open("pipe.csv", "w") as pipe:
            job.send_signal(signal.SIGUSR1)
            pipe.write(Path(given("mid.csv")).read_text())
        assert job.wait(300) == 0
    assert phrase in Path("out/result.json").read_text() and would_requeue()
    check_seconds_searched()


@pytest.mark.parametrize(
    "flags", [BRIEF, "--time-limit 0", "--time-limit 0.050", "--communities 5 --exact --overlap"]
)
def test_the_slurm_script_sees_that_a_run_is_done(flags):
    solve(f"small.csv {flags} --checkpoint state --resume")
    assert not would_requeue()
    check_seconds_searched()
