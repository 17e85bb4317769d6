"""Where results go, and what they hold."""

import json
import shutil
from pathlib import Path

import pytest
from support import KARATE, MISERABLES, ROOT, read_csv, refusal, run, solve, write


def names(folder):
    return sorted(path.name for path in Path(folder).iterdir())


def test_the_default_folder_is_numbered_if_taken():
    for _ in range(3):
        run("solve", KARATE)
    assert names(".") == ["karate-2.pcacd", "karate-3.pcacd", "karate.pcacd"]
    assert names("karate.pcacd") == [
        "communities.csv",
        "levels.csv",
        "links.csv",
        "nodes.csv",
        "partitions.csv",
        "report.html",
        "result.json",
        "summary.csv",
    ]


def test_force_repairs_a_folder_whose_replacement_was_killed():
    """The new communities.csv has moved in, and the old nodes.csv has not yet been replaced."""
    run("solve", KARATE, "--out", "out")
    whole = names("out")
    run("solve", MISERABLES, "--out", "out/.pcacd-a1b2c3/results")
    Path("out/result.json").unlink()
    Path("out/.pcacd-a1b2c3/results/communities.csv").replace("out/communities.csv")
    write(".out.pcacd-lock", "")
    result = solve(MISERABLES, "--seed", 1)
    assert (sorted(result.json["files"]), names("out"), names(".")) == (whole, whole, ["out"])
    assert len(read_csv("out/nodes.csv")) == len(read_csv("out/communities.csv"))


def test_force_replaces_only_our_own_files():
    run("solve", KARATE, "--out", "deep/down")
    write("deep/down/notes.txt", "mine")
    before = names("deep/down")
    assert "--force" in refusal("solve", KARATE, "--out", "deep/down")
    assert solve(KARATE, "--seed", 7, out="deep/down").run["seed"] == 7
    assert (names("deep/down"), Path("deep/down/notes.txt").read_text()) == (before, "mine")


def test_force_replaces_a_later_name_only_if_the_result_lists_it():
    shutil.copytree(ROOT / "tests/fixtures/result-1", "out")
    write("out/nodes.csv", "mine")
    for _ in range(2):
        result = solve(KARATE, "--json")
        assert "warning: out/nodes.csv is not from an earlier result" in result.stderr
        assert Path("out/nodes.csv").read_text() == "mine" and "nodes.csv" not in result.json["files"]
        assert json.loads(result.stdout) == result.json
    Path("out/nodes.csv").unlink()
    assert sorted(solve(KARATE).json["files"]) == names("out")
    assert solve(MISERABLES, "-q").stderr == "" and len(read_csv("out/nodes.csv")) == 78
    write("out/nodes.csv", "edited")
    run("export", "out", "--to", "x.csv")


@pytest.mark.parametrize("out", ["file", "file/inside", "/proc/results"])
def test_the_folder_is_tried_before_the_search(out):
    write("file", "mine")
    assert out in refusal("solve", KARATE, "--out", out, "--force", "--time-limit", 1e6)
    assert (names("."), Path("file").read_text()) == (["file"], "mine")


def test_a_failed_run_leaves_nothing():
    refusal("solve", "missing.edges", "--out", "out")
    assert names(".") == []


def test_names_stay_text():
    nodes = ["=1+1", "@x", "-3", "-x", "a,b", "Zoë"]
    write("g.edges", "".join(f"hub {node}\n" for node in nodes))
    result = solve("g.edges")
    assert sorted(result.json["nodes"]) == sorted([*nodes, "hub"]) and "--raw-names" in result.stderr
    for table in ("out/partitions.csv", "out/communities.csv"):
        assert {row[0] for row in read_csv(table)[1:]} == {"'=1+1", "'@x", "-3", "'-x", "a,b", "Zoë", "hub"}
    solve("g.edges", "--raw-names")
    assert {row[0] for row in read_csv("out/communities.csv")[1:]} == {*nodes, "hub"}


def test_each_interval_is_where_its_solution_is_best():
    solutions = solve(KARATE, "--algorithm", "pcacd").solutions
    leaders = [solution for solution in solutions if solution["resolution"]]
    assert (leaders[0]["resolution"][0], leaders[-1]["resolution"][1]) == (0, None)
    for leader in leaders:
        low, high = leader["resolution"]
        gamma = (low + (high or low + 1)) / 2
        assert leader == max(solutions, key=lambda solution: solution["intra"] - gamma * solution["inter"])


def fields(value, path=""):
    if isinstance(value, dict):
        return {field for key, inner in value.items() for field in fields(inner, f"{path}.{key}")}
    if isinstance(value, list):
        return {field for inner in value for field in fields(inner, f"{path}[]")}
    return {(path, type(value))} if value is not None else set()


def test_every_field_of_format_1_is_still_written():
    old = ROOT / "tests/fixtures/result-1"
    new = solve(KARATE, "--algorithm", "pcacd", "--truth", ROOT / "examples/karate.truth")
    assert fields(json.loads((old / "result.json").read_text())) <= fields(new.json)
    for table in ("communities.csv", "partitions.csv"):
        assert read_csv(old / table)[0][:2] == read_csv(new.folder / table)[0][:2]
