"""Errors and warnings: their types, and Python's spelling of the options in them.

The library's own words are left to its own tests where they have one, so that they can change.
"""

import json
import re
import warnings
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
from support import KARATE, ROOT, run, write

import pcacd
from pcacd._messages import ignoring
from pcacd._spelling import keyword

GRAPH = nx.karate_club_graph()
EDGES = np.array(GRAPH.edges())
FRAME = nx.to_pandas_edgelist(GRAPH)


def weighing(weight):
    return nx.Graph([("a", "b", {"weight": weight}), ("b", "c", {"weight": 1})])


def damaged():
    cells = nx.to_scipy_sparse_array(GRAPH)
    cells.indices[3] = 10**9
    return cells


def test_the_options_are_the_command_lines_flags():
    def flags(command):
        return set(re.findall(r"^ +(?:-\w, )?--([\w-]+)", run(command, "--help").stdout, re.MULTILINE))

    terminal = {"help", "json", "quiet", "verbose"}
    # Only a solve can be given ranks in Python, so no other call takes `alone`.
    for command, options, others in (
        ("solve", pcacd.Options, {"out", "force"}),
        ("info", pcacd.ReadOptions, {"alone"}),
    ):
        names = {name.replace("_", "-") for name in options.__annotations__}
        assert names == flags(command) - terminal - others
    for name in pcacd.Options.__annotations__:
        if words := pcacd._options.choices(name):
            error = run("solve", KARATE, f"--{name}", "?", status=2).stderr
            assert (
                list(words)
                == re.search(r"possible values: (.*?)\]", error, re.DOTALL)[1].replace(",", " ").split()
            )


@pytest.mark.filterwarnings("ignore::pcacd.PcacdWarning")
@pytest.mark.parametrize(
    ("graph", "options", "error", "text"),
    [
        (None, {}, TypeError, "of type NoneType; give a path"),
        ({0: [1]}, {}, TypeError, "give networkx.Graph"),
        ("nowhere.csv", {}, FileNotFoundError, "^nowhere.csv: "),
        ("nowhere.csv", {}, ValueError, "^nowhere.csv: "),
        (
            "nowhere.csv",
            {"exact": True},
            ValueError,
            "^exact=True .* communities=$",
        ),
        (
            ROOT / "examples/villages.csv",
            {},
            ValueError,
            r" 6: .* signed=True.* unweighted=True$",
        ),
        (nx.empty_graph(3), {}, ValueError, "has no edges"),
        ([(1, 2), (3,)], {}, ValueError, r"edge 1 is \(3,\)"),
        ([([1], 2)], {}, TypeError, "hashable"),
        (EDGES.T, {}, ValueError, r"shape \(2, 78\).*array.T"),
        (EDGES + 0.5, {}, ValueError, "column 0 holds fractions"),
        (np.eye(3), {}, ValueError, "three weighted edges or a matrix"),
        (sp.csr_array(np.ones((2, 5))), {}, ValueError, "2 by 5.*bipartite=True"),
        (sp.csr_array(np.ones((2, 2)) * 1j), {}, TypeError, "complex"),
        (
            sp.coo_array(([1], ([0], [1])), (2**40, 2**40)),
            {},
            ValueError,
            r"1099511627776 nodes.*\(m, 2\) array",
        ),
        (damaged(), {}, ValueError, "damaged"),
        (weighing(-1), {}, ValueError, "from a to b weighs -1; .* signed=True"),
        (weighing(np.nan), {}, ValueError, "from a to b weighs NaN"),
        (weighing("heavy"), {}, ValueError, "from 'a' to 'b' weighs 'heavy', which is no number"),
        (
            FRAME.assign(source=FRAME.source.where(FRAME.index != 3)),
            {},
            ValueError,
            "row 3 has no node in column 'source'",
        ),
        (FRAME, {"columns": ["a", "b"]}, ValueError, r"no column 'a'; name one of \['source'"),
        (
            FRAME.assign(t=["soon"] + 77 * [1]),
            {"time": "t"},
            ValueError,
            "^edge [01] of the network: .*soon",
        ),
        (
            FRAME.assign(t=[None] + 77 * [1]),
            {"layers": "t"},
            ValueError,
            "from 0 to 1 has no value for layers=",
        ),
        (nx.to_pandas_adjacency(GRAPH), {}, ValueError, "as a matrix's are"),
        (pd.DataFrame(np.eye(6, 4), columns=list("klmo")), {"bipartite": True}, ValueError, "all numbers"),
        (GRAPH, {"weight": "km"}, ValueError, "no edge has a value under 'km'"),
        (GRAPH, {"weight": [1, 2]}, ValueError, "each of the 78 edges"),
        (GRAPH, {"weight": "weight", "unweighted": True}, ValueError, "drop one"),
        (GRAPH, {"bipartite": True}, ValueError, "attribute 'bipartite'"),
        (GRAPH, {"separator": "tab"}, ValueError, "separator= is for reading a file"),
        (GRAPH, {"resolutoin": 1}, TypeError, r"did you mean resolution=\?"),
        (GRAPH, {"out": "x"}, TypeError, r"\.save\(folder\)"),
        (GRAPH, {"seed": 1.5}, TypeError, "seed must be a whole number, not 1.5"),
        (GRAPH, {"seed": 2**64}, ValueError, "seed must be below"),
        (GRAPH, {"directed": "no"}, TypeError, "True or False"),
        (GRAPH, {"effort": "fast"}, ValueError, "one of 'quick', 'normal', 'thorough', not 'fast'"),
        (GRAPH, {"time_limit": 10**400}, ValueError, "time_limit must be a finite number"),
        (GRAPH, {"resolution": (2, 1)}, ValueError, r"^resolution= .* \(2, 1\)$"),
        (GRAPH, {"algorithm": "mocd", "objectives": "ab"}, TypeError, "two measures"),
        (
            GRAPH,
            {"crossover_rate": 0.5},
            ValueError,
            'crossover_rate=.* algorithm="pcacd" or "mogga-plus"',
        ),
        (
            GRAPH,
            {"overlap": True, "signed": True},
            ValueError,
            "^overlap=True .* signed=True",
        ),
        (GRAPH, {"start": [0, 1]}, ValueError, "2 labels for 34 nodes"),
        (GRAPH, {"start": {"a": 1}}, ValueError, "such as 'a', and none of the graph's"),
        (GRAPH, {"fixed": [{0, 1}, {1, 2}]}, ValueError, 'fixed: "1" is in several groups'),
        (GRAPH, {"truth": "attribute:age"}, ValueError, "no node has the attribute 'age'"),
        (GRAPH, {"comm": 3}, TypeError, "MPI.COMM_WORLD"),
    ],
)
def test_bad_input_names_its_cause_and_remedy(graph, options, error, text):
    with pytest.raises(error, match=text) as caught:
        pcacd.solve(graph, **options)
    assert "--" not in str(caught.value)


def test_the_users_own_text_is_not_respelt():
    with pytest.raises(ValueError, match=r'^my--time --weight\.csv, line 3: the weight "x --signed" is'):
        pcacd.solve(write("my--time --weight.csv", "source,target,weight\na,b,1\nb,c,x --signed\n"))


@pytest.mark.filterwarnings("ignore::pcacd.PcacdWarning")
def test_a_files_name_is_neither_an_option_nor_the_systems_error():
    name = "a --exact b (os error 2)"
    with pytest.raises(ValueError) as caught:
        pcacd.solve(write(name, ""))
    assert str(caught.value).startswith(name) and not isinstance(caught.value, FileNotFoundError)
    pcacd.solve(GRAPH, truth=write(name, "0 a\n1 b\n")).save("out")
    assert pcacd.load("out").warnings[-1].startswith(name)


def test_a_checkpoint_in_a_missing_folder_is_a_missing_file():
    with pytest.raises(FileNotFoundError):
        pcacd.solve(GRAPH, checkpoint="nowhere/state")


@pytest.mark.parametrize(
    ("name", "value", "text"),
    [
        ("exact", None, "exact=True"),
        ("population", None, "population="),
        ("header", None, "header="),
        ("header", "no", "header=False"),
        ("out", None, "folder="),
        ("to", "a.txt", "a.txt"),
        ("seed", "0", "seed=0"),
        ("resolution", "1e-9:2.5", "resolution=(1e-9, 2.5)"),
        ("time", "COLUMN", "time=COLUMN"),
        ("time", "3", "time=3"),
        ("time", '"year"', 'time="year"'),
        ("time", 'a "b": é', 'time="a \\"b\\": é"'),
        ("truth_column", "1,3", 'truth_column="1,3"'),
        ("columns", "2,to", "columns=[2, 'to']"),
        ("objectives", "intra,inter", 'objectives=("intra", "inter")'),
    ],
)
def test_an_option_is_spelt_from_its_name_and_value(name, value, text):
    assert keyword(name, value) == text


@pytest.mark.filterwarnings("ignore::pcacd.PcacdWarning")
def test_warnings_that_were_stored_without_their_parts_read_the_same():
    result = pcacd.solve(
        write("g.csv", "from,to,km,year\na,b,1,2001\nb,a,2,2002\nb,c,3,2002\n"), effort="quick"
    )
    record = json.loads((result.save("out") / "result.json").read_text())
    del record["notes"]
    Path("out/result.json").write_text(json.dumps(record))
    assert pcacd.load("out").warnings == result.warnings != record["warnings"]


def test_notes_are_warnings_at_the_callers_line_and_stay_with_the_result():
    with pytest.warns(pcacd.PcacdWarning) as caught:
        result = pcacd.solve([*EDGES.tolist(), [1, 0]], effort="quick")
    notes = [str(warning.message) for warning in caught]
    assert [note["kind"] for note in result.record["notes"]] == ["repeated_edges", "quick_effort"]
    assert 'repeats="sum"' in notes[0] and 'effort="quick"' in notes[1]
    assert result.warnings == notes and {warning.filename for warning in caught} == {__file__}


def test_a_plain_graph_gets_no_warning_and_prints_nothing(capfd):
    with warnings.catch_warnings(action="error"):
        for graph in (GRAPH, FRAME, EDGES, KARATE, nx.to_scipy_sparse_array(GRAPH)):
            pcacd.solve(graph)
    assert capfd.readouterr() == ("", "")


def test_a_warning_that_is_made_an_error_ends_the_search():
    with warnings.catch_warnings(action="error"), pytest.raises(pcacd.PcacdWarning, match="population="):
        pcacd.solve(GRAPH, islands=3, population=2, generations=2**60)


def test_each_way_in_keeps_quiet_about_what_its_caller_cannot_mend():
    def cluster():
        # No solution has 33 communities, and 70 islands are more than the population.
        own = pcacd.sklearn.Communities(33, affinity="precomputed", n_jobs=70)
        return own.fit(nx.to_numpy_array(GRAPH)).result_

    with warnings.catch_warnings(action="error"):
        kept = pcacd.solve(nx.MultiGraph([(1, 2), (1, 2), (2, 3)])).record["notes"]
        nx.community.louvain_communities(GRAPH, backend="pcacd", islands=70)
        with ignoring("single_nodes"):
            assert cluster().measures["communities"] == 33
        with pytest.raises(pcacd.PcacdWarning, match="population="):
            pcacd.solve(GRAPH, islands=70)
    assert [note["kind"] for note in kept] == ["repeated_edges"]
