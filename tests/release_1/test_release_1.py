"""What users of the first release (commit fd78513) type, parse and have stored.

This file stands for them, so it is never edited, and needs nothing from the other tests. It holds names,
types and invariants, not the partition that a seed gives. That release wrote `stored/`: the checkpoints
with the command lines in `checkpoints.json`, and the result folder with the options in its `result.json`.
"""

import csv
import json
import os
import shutil
import subprocess
from pathlib import Path

import networkx as nx
import pytest

STORED = Path(__file__).parent / "stored"
CHECKPOINTS = json.loads((STORED / "checkpoints.json").read_text())
TABLE = "p;note;q;w\n#é;x;b;1,5\nb;x;#é;2\nb;x;c;1\n"
READING = (
    "table --format csv --encoding windows-1252 --separator semicolon --header yes --decimal comma "
    "--hash-names --columns p,q --weight w --repeats once"
)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("karate.edges", "karate.truth", "uneven.edges"):
        shutil.copy(STORED / name, name)
    Path("table").write_bytes(TABLE.encode("windows-1252"))
    Path("groups.csv").write_text("node,age,side\n" + "".join(f"{n},{n % 5},{n // 17}\n" for n in range(34)))
    # Enough edges for the default population to depend on the graph.
    cliques = [(a, b) for a in range(3000) for b in range(a // 10 * 10, a)]
    ring = [(a, (a + 11) % 3000) for a in range(0, 3000, 10)]
    Path("ring.edges").write_text("".join(f"{a} {b}\n" for a, b in cliques + ring))


def pcacd(line, status=0):
    words = [os.environ["PCACD"], *line.split()]
    done = subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=300)
    assert done.returncode == status, done.stderr
    return done


def ask(line):
    return json.loads(pcacd(f"{line} --json").stdout)


def solve(line):
    return ask(f"solve {line} --out out --force")


def rows(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


class OneOf(tuple):
    pass


def or_null(shape):
    return OneOf((shape, type(None)))


def has_shape(value, shape):
    """A dict names fields that must be there, a list its items' shape, and a tuple each item's."""
    if isinstance(shape, OneOf):
        return any(has_shape(value, choice) for choice in shape)
    if isinstance(shape, dict):
        for key, inner in shape.items():
            assert has_shape(value[key], inner), key
        return True
    if isinstance(shape, list):
        return type(value) is list and all(has_shape(item, shape[0]) for item in value)
    if isinstance(shape, tuple):
        return type(value) is list and len(value) == len(shape) and all(map(has_shape, value, shape))
    return type(value) is shape


def each(names, shape):
    return dict.fromkeys(names.split(), shape)


GRAPH = {**each("nodes edges self_loops", int), "total_weight": float, "fingerprint": str}
RESULT = {
    **each("format_version chosen", int),
    "graph": GRAPH,
    "run": {
        **each("algorithm transport stop version", str),
        **each("seed islands generations", int),
        "objectives": (str, str),
        "input": {
            **each("path absolute_path format", str),
            **each("unweighted hash_names format_given", bool),
            **each("weight repeats encoding separator decimal", or_null(str)),
            "columns": or_null([str]),
            "header": or_null(bool),
        },
        "options": {
            "seed": int,
            **each("generations communities", or_null(int)),
            "time_limit": or_null(float),
            **each("select truth truth_column", or_null(str)),
            "raw_names": bool,
        },
    },
    "seconds": each("read solve critical_path", float),
    "islands": [
        {
            "host": str,
            **each("children migrants_sent migrants_received migrants_accepted", int),
            **each("bytes_sent bytes_received", int),
            **each("seconds_computing seconds_waiting", float),
            "peak_memory": or_null(int),
        }
    ],
    "clear_communities": bool,
    "scales": [{"solution": int, "resolution": (float, float)}],
    "convergence": [(int, float)],
    "solutions": [
        {
            **each("id communities island", int),
            **each("intra inter modularity", float),
            "objectives": (float, float),
            "resolution": or_null((float, or_null(float))),
        }
    ],
    "nodes": [str],
}
RATES = "--crossover-rate 0.5 --mutation-rate 0.25"
RATED = {"population": 8, "crossover_rate": 0.5, "mutation_rate": 0.25}


@pytest.mark.parametrize(
    ("algorithm", "flags", "recorded"),
    [
        ("multilevel", "--population 8 --resolution 0.5:2", {"population": 8, "resolution": [0.5, 2.0]}),
        ("multilevel", "--resolution 2 --select fit", {"resolution": [2.0, 2.0], "select": "fit"}),
        ("multilevel", "--time-limit 1000 --communities 3", {"time_limit": 1000.0, "communities": 3}),
        ("pcacd", f"--population 8 {RATES} --local-search-rate 0.75", {**RATED, "local_search_rate": 0.75}),
        ("pcacd", "--migration ordered --select modularity", {"select": "modularity", "population": 100}),
        ("pcacd", "--migration eager", {"migration": "eager"}),
        ("pcacd", "--migration none", {"migration": "none"}),
        ("mmcd", "--population 8 --mutation-rate 0.25 --local-search-rate 0", {"local_search_rate": 0.0}),
        ("mogga-plus", f"--population 8 {RATES} --objectives conductance,imbalance --communities 3", RATED),
        ("ncmoea", f"--population 8 {RATES} --local-search-rate 1", RATED),
        (
            "moga-net",
            "--objectives ratio-cut,kernel_k_means",
            {"objectives": ["ratio_cut", "kernel_k_means"]},
        ),
        ("mocd", f"--population 8 {RATES}", RATED),
        ("louvain", "--raw-names", {"raw_names": True, "select": None}),
    ],
)
def test_every_option_of_a_search_and_every_field_of_its_result(algorithm, flags, recorded):
    result = solve(f"karate.edges --algorithm {algorithm} {flags} --seed 7 --islands 2 --generations 2")
    assert has_shape(result, RESULT) and result == json.loads(Path("out/result.json").read_text())
    run = result["run"]
    assert [run[key] for key in ("algorithm", "seed", "islands", "transport")] == [algorithm, 7, 2, "threads"]
    assert (run["generations"], run["stop"]) == (2, "generations")
    assert {key: run["options"][key] for key in recorded} == recorded
    assert has_shape(run["options"], {key: type(value) for key, value in recorded.items()})
    check_folder(result, Path("out"))


def check_folder(result, folder):
    graph, (header, *table) = nx.read_edgelist("karate.edges"), rows(folder / "partitions.csv")
    assert header == ["node", *(f"s{solution['id']}" for solution in result["solutions"])]
    assert [row[0] for row in table] == result["nodes"]
    for column, solution in enumerate(result["solutions"], 1):
        communities = nx.utils.groups({row[0]: row[column] for row in table}).values()
        assert nx.community.modularity(graph, communities) == pytest.approx(solution["modularity"], abs=1e-12)
        assert len(communities) == solution["communities"]
    chosen = [[row[0], row[result["chosen"] + 1]] for row in table]
    assert rows(folder / "communities.csv") == [["node", "community"], *chosen]


def test_the_defaults_and_the_options_of_output():
    assert pcacd("solve karate.edges --truth groups.csv --truth-column side").stdout
    result = json.loads(Path("karate.pcacd/result.json").read_text())
    assert has_shape(result, RESULT) and has_shape(result["solutions"], [{"nmi": float}])
    assert has_shape(result["run"]["options"], {"population": int, "resolution": (float, float)})
    assert result["scales"] and result["islands"] and result["convergence"]
    assert (result["run"]["algorithm"], result["run"]["seed"]) == ("multilevel", 0)
    assert Path("karate.pcacd/report.html").is_file()
    pcacd("solve karate.edges --out karate.pcacd", status=1)
    pcacd("solve karate.edges --no-report")
    assert {"partitions.csv", "report.html"} & set(os.listdir("karate-2.pcacd")) == {"partitions.csv"}


@pytest.mark.parametrize("flag", ["-q", "--quiet", "-v", "-vv", "--verbose"])
def test_the_options_of_messages(flag):
    for line in (f"{flag} solve uneven.edges", f"solve uneven.edges {flag}"):
        assert (pcacd(line).stderr == "") == ("q" in flag)


def test_help_version_completions_and_exit_status():
    for command in ("", "solve", "info", "score", "export", "completions"):
        assert all("Usage" in pcacd(f"{command} {flag}").stdout for flag in ("-h", "--help"))
    assert all(pcacd(flag).stdout.startswith("pcacd ") for flag in ("-V", "--version"))
    for shell in ("bash", "elvish", "fish", "powershell", "zsh"):
        assert "pcacd" in pcacd(f"completions {shell}").stdout
    pcacd("solve missing.edges", status=1)
    pcacd("solve karate.edges --population 0", status=2)
    pcacd("solve karate.edges --algorithm louvain --resolution 1", status=2)


def test_every_option_of_reading_in_every_command():
    info = ask(f"info {READING}")
    shape = {"format": str, "weights": bool, "weight_source": str, "components": int}
    assert has_shape(info, {**GRAPH, **shape, "largest_component": int})
    assert (info["nodes"], info["edges"], info["total_weight"]) == (3, 2, 3)
    plain = ask(f"info {READING.replace('--weight w', '--unweighted').replace('once', 'sum')}")
    assert (plain["weights"], plain["weight_source"], plain["total_weight"]) == (False, None, 3)

    result = solve(READING)
    assert has_shape(result, RESULT) and result["graph"]["fingerprint"] == info["fingerprint"]
    given = {"path": "table", "columns": ["p", "q"], "weight": "w", "repeats": "once", "header": True}
    given |= {"separator": "semicolon", "decimal": "comma", "hash_names": True, "format_given": True}
    assert {key: result["run"]["input"][key] for key in given} == given
    Path("whole").write_text("0\n0\n0\n")
    assert ask(f"score {READING} whole")["intra"] == 1


@pytest.mark.parametrize(
    ("flags", "text"),
    [
        ("--format edges --separator space --header no --decimal point", "1 2\n2 3\n"),
        ("--format ncol", "1 2\n2 3 1\n"),
        ("--format csv --separator comma", "1,2\n2,3\n"),
        ("--format tsv --separator tab", "1\t2\n2\t3\n"),
        ("--separator pipe", "1|2\n2|3\n"),
        ("--format matrix", "0 1 0\n1 0 1\n0 1 0\n"),
        ("--format metis", "3 2\n2\n1 3\n2\n"),
        ("--format mtx", "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n"),
        ("--format pajek", "*Vertices 3\n*Edges\n1 2\n2 3\n"),
        ("--format gml", "\n".join(nx.generate_gml(nx.path_graph(3)))),
        ("--format graphml", "\n".join(nx.generate_graphml(nx.path_graph(3)))),
        ("--format gexf", "\n".join(nx.generate_gexf(nx.path_graph(3)))),
        ("--format json", json.dumps(nx.node_link_data(nx.path_graph(3)))),
    ],
    ids=lambda value: value.split()[1] if value.startswith("--") else "",
)
def test_every_format_by_name(flags, text):
    Path("file").write_text(text)
    info = ask(f"info file {flags}")
    assert (info["nodes"], info["edges"], info["components"]) == (3, 2, 1)


def test_every_option_and_field_of_score():
    flags = "--column side --resolution 2 --alpha 1.5 --truth groups.csv --truth-column age"
    score = ask(f"score karate.edges groups.csv {flags}")
    measures = (
        "resolution modularity intra inter conductance imbalance kernel_k_means ratio_cut ratio_association "
        "community_score community_fitness modularity_density nmi ami ari"
    )
    counts = "nodes communities disconnected_communities"
    assert has_shape(score, {**each(measures, float), **each(counts, int)})
    sides = [set(map(str, range(start, start + 17))) for start in (0, 17)]
    expected = nx.community.modularity(nx.read_edgelist("karate.edges"), sides, resolution=2)
    assert score["modularity"] == pytest.approx(expected, abs=1e-12) and score["nmi"] < 0.1


def test_a_stored_result_gives_every_solution_in_every_format():
    old = Path(shutil.copytree(STORED / "result", "old"))
    result, (_, *table) = json.loads((old / "result.json").read_text()), rows(old / "partitions.csv")
    for solution in result["solutions"]:
        pcacd(f"export old --solution {solution['id']} --to x.csv --raw-names")
        assert rows("x.csv")[1:] == [[row[0], row[solution["id"] + 1]] for row in table]
    pcacd("export old --communities 3 --to x.csv")
    assert len({label for _, label in rows("x.csv")[1:]}) == 3
    chosen = {name: int(label) for name, label in rows(old / "communities.csv")[1:]}
    for ending, read in {"gexf": nx.read_gexf, "graphml": nx.read_graphml, "gml": nx.read_gml}.items():
        pcacd(f"export old --to x.{ending}")
        assert dict(read(f"x.{ending}").nodes(data="community")) == chosen
    Path("x.clu").write_text("mine")
    pcacd("export old --to x.clu --force")
    assert Path("x.clu").read_text().split()[2:] == [str(label + 1) for label in chosen.values()]
    os.rename("karate.edges", "moved.edges")
    pcacd("export old --to x.net --graph moved.edges")
    assert nx.read_pajek("x.net").number_of_edges() == 78
    assert ask("score moved.edges old/communities.csv")["communities"] == len(set(chosen.values()))
    pcacd("solve moved.edges --out old --force")


@pytest.mark.parametrize("name", CHECKPOINTS)
def test_a_stored_checkpoint_resumes_with_its_population_and_settings(name):
    line, settings, best = (CHECKPOINTS[name][key] for key in ("line", "settings", "modularity"))
    shutil.copy(STORED / "checkpoints" / name, "state")
    kept = solve(line)
    assert sum(island["children"] for island in kept["islands"]) == 0
    assert max(solution["modularity"] for solution in kept["solutions"]) == pytest.approx(best, abs=1e-9)
    further = solve(line.replace("--generations 2", "--generations 4"))
    assert further["run"]["generations"] == 4 and sum(island["children"] for island in further["islands"]) > 0
    for result in (kept, further):
        assert {key: result["run"]["options"][key] for key in settings} == settings
