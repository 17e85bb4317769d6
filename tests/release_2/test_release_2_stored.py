"""The checkpoints, result folders and pickles that the second release wrote."""

import json
import pickle
import shutil
from pathlib import Path

import networkx as nx
import pytest
from release_2 import STORED, ask, given, holds, rows, solve, stored
from release_2 import pcacd as run

import pcacd

CHECKPOINTS = stored("checkpoints.json")
RESULTS = stored("results.json")
RESUME = "--checkpoint state --resume"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def children(result):
    return sum(island["children"] for island in result["islands"])


def check_chosen(network, result):
    # A front over the coupling states the modularity of the slices alone.
    network = network.replace("--coupling 0:8", "--coupling 0")
    score = ask(f"score {network} out/communities.csv --resolution {result['graph'].get('density', 1)}")
    chosen = result["solutions"][result["chosen"]]
    assert score["communities"] == chosen["communities"]
    assert score["modularity"] == pytest.approx(chosen["modularity"], abs=1e-9)


@pytest.mark.parametrize("name", CHECKPOINTS)
def test_a_checkpoint_resumes_with_its_population_and_settings(name):
    """The flags of `first_run` are left out, so the checkpoint must supply them."""
    own = CHECKPOINTS[name]
    line, done = f"{own['network']} {own['search']} {RESUME}", own["generations"]
    shutil.copy(STORED / "checkpoints" / name, "state")
    kept = solve(f"{line} --generations {done}")
    assert (kept["run"]["generations"], children(kept)) == (done, 0)
    for gamma, best in own["best"]:
        qualities = (
            one["modularity"] if gamma is None else one["intra"] - gamma * one["inter"]
            for one in kept["solutions"]
        )
        assert max(qualities) >= best - 1e-9

    shutil.copy(STORED / "checkpoints" / name, "state")
    further = solve(f"{line} --generations {done + (1 if name == 'large' else 4)}")
    assert further["run"]["generations"] > done and children(further) > 0
    check_chosen(own["network"], further)
    for result in (kept, further):
        assert holds(result["run"]["options"], own["settings"])
        assert "islands" not in own or result["run"]["islands"] == own["islands"]


def test_a_checkpoint_of_one_subproblem_resumes_to_a_sound_answer():
    """Made by `mid.csv --population 1 --generations 1`."""
    for generations in (1, 3):
        shutil.copy(STORED / "checkpoints/population-1", "state")
        result = solve(f"mid.csv --population 1 --generations {generations} {RESUME}")
        assert (result["run"]["generations"], children(result) > 0) == (generations, generations > 1)
        check_chosen("mid.csv", result)


def test_a_checkpoint_from_before_the_first_generation_resumes():
    """Made by `mid.csv --population 18 --time-limit 0`."""
    shutil.copy(STORED / "checkpoints/unborn", "state")
    result = solve(f"mid.csv --generations 1 {RESUME}")
    assert holds(result, {"provisional": False, "run": {"generations": 1, "options": {"population": 18}}})
    check_chosen("mid.csv", result)


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("scouted-0", "mid.csv --seed 1"),
        ("scouted-0", "mid.csv --population 17"),
        ("scouted-0", "mid-weights.csv"),
        ("scouted-0", "mid.csv --quality cpm"),
        ("scouted-2", "mid-weights.csv --seed 3 --resolution 0.4:8"),
        ("cpm", "mid.csv"),
        ("directed", "mid-arcs.csv"),
        ("time-default", "small-times.csv --time year --coupling 3"),
        ("couplings", "small-times.csv --time year --coupling 0:9"),
        ("start", "mid.csv"),
        ("start", "mid.csv --start mid-start.csv --start-column age"),
        ("fixed", "mid.csv --fixed mid-fixed.csv --fixed-column age"),
        ("pcacd", "small.csv --algorithm pcacd --islands 2"),
        ("pcacd", "small.csv --algorithm pcacd --mutation-rate 0.5"),
        ("mmcd", "small.csv"),
    ],
)
def test_a_checkpoint_of_another_search_is_refused_and_left_alone(name, line):
    shutil.copy(STORED / "checkpoints" / name, "state")
    run(f"solve {line} --generations 3 {RESUME}", status=1)
    assert Path("state").read_bytes() == (STORED / "checkpoints" / name).read_bytes()


@pytest.fixture(params=RESULTS)
def old(request):
    given(RESULTS[request.param]["line"].split()[0])
    return Path(shutil.copytree(STORED / "results" / request.param, request.param))


def columns(path):
    header, *table = rows(path)
    return dict(zip(header, map(list, zip(*table, strict=True)), strict=True))


def memberships(old, solution):
    """By row: the communities, with the main one first, and the strengths of the further ones."""
    mains = columns(old / "partitions.csv")[f"s{solution}"]
    has_overlap = (old / "overlaps.csv").exists()
    cells = columns(old / "overlaps.csv")[f"s{solution}"] if has_overlap else [""] * len(mains)
    further = [{int(c): float(s) for c, s in (pair.split(":") for pair in cell.split())} for cell in cells]
    return [{int(main): 1 - sum(own.values()), **own} for main, own in zip(mains, further, strict=True)]


def test_a_folder_opens_whole_in_python(old):
    record, result = json.loads((old / "result.json").read_text()), pcacd.load(old)
    assert holds(result.record, record) and result.id == record["chosen"]
    assert result.warnings == RESULTS[old.name]["warnings_in_python"]
    assert [scale.id for scale in result.scales] == [scale["solution"] for scale in record["scales"]]
    nodes = columns(old / "nodes.csv")
    assert result.confidence.tolist() == list(map(float, nodes["confidence"]))
    frame = result.to_frame()
    for name in nodes.keys() - {"confidence"}:
        assert list(map(str, frame[name])) == nodes[name]
    for solution, entry in zip(result.solutions, record["solutions"], strict=True):
        expected = memberships(old, solution.id)
        assert holds(solution.measures, entry)
        assert solution.labels.tolist() == [next(iter(own)) for own in expected]
        assert solution.memberships == [pytest.approx(own) for own in expected]

    again = result.save("again")
    assert holds(json.loads((again / "result.json").read_text()), record)
    for name in set(record["files"]) - {"result.json"}:
        assert (again / name).read_bytes() == (old / name).read_bytes()
    assert pickle.loads(pickle.dumps(result)).warnings == result.warnings


def test_a_folder_exports_every_solution_and_can_be_replaced(old):
    record = json.loads((old / "result.json").read_text())
    for solution in record["solutions"]:
        run(f"export {old} --solution {solution['id']} --to x.csv")
        expected = [str(community) for own in memberships(old, solution["id"]) for community in own]
        assert columns("x.csv")["community"] == expected
    run(f"export {old} --to x.graphml")
    graph, nodes = nx.read_graphml("x.graphml"), columns(old / "nodes.csv")
    assert (len(graph), graph.number_of_edges()) == (record["graph"]["nodes"], record["graph"]["edges"])
    assert graph.is_directed() == ("directed" in record["graph"].get("kind", []))
    for row, name in enumerate(nodes["node"]):
        key = f"community_{record['times'].index(nodes['time'][row])}" if "times" in record else "community"
        assert graph.nodes[name][key] == int(nodes["community"][row])
        assert "label" not in nodes or graph.nodes[name]["community_label"] == nodes["label"][row]
    run(f"solve small.csv --effort quick --no-report --out {old} --force")
    assert not {"overlaps.csv", "memberships.csv", "report.html"} & {file.name for file in old.iterdir()}


def test_a_folder_serves_as_groups():
    shutil.copytree(STORED / "results/steered", "old")
    record = json.loads(Path("old/result.json").read_text())
    chosen, score = record["solutions"][record["chosen"]], ask("score small.csv old --truth small-cover.csv")
    for name in ("shared_nodes", "extended_modularity", "overlapping_nmi", "average_f1"):
        assert score[name] == pytest.approx(chosen[name], abs=1e-9)
    assert set(solve("small.csv --start old --generations 1")["labels"]) & set(record["labels"])


def test_a_pickle_opens_whole():
    """Beside each result it has what that showed, in Python's own types."""
    content = pickle.loads((STORED / "results.pickle").read_bytes())
    assert type(content["warning"]) is pcacd.PcacdWarning and str(content["warning"]) == "a note"
    assert [type(own) for own, _ in content["results"]] == [pcacd.Result, pcacd.Result, pcacd.Solution]
    for own, shown in content["results"]:
        for name in ("nodes", "memberships", "modularity", "resolution", "id"):
            assert getattr(own, name) == shown[name]
        assert own.labels.tolist() == shown["labels"]
        if isinstance(own, pcacd.Result):
            assert (own.confidence.tolist(), own.warnings) == (shown["confidence"], shown["warnings"])
            assert holds(own.record, shown["record"] | {"files": list})
            assert [solution.labels.tolist() for solution in own.solutions] == shown["front"]
