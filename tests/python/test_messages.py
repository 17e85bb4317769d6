"""Errors and warnings: their types, and Python's spelling of the options in them."""

import re
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
from support import KARATE, ROOT, run, write

import pcacd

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
    for command, options in ("solve", pcacd.Options), ("info", pcacd.ReadOptions):
        assert {name.replace("_", "-") for name in options.__annotations__} == flags(command) - terminal - {
            "out",
            "force",
        }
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
        ({0: [1]}, {}, TypeError, "of type dict"),
        ("nowhere.csv", {}, FileNotFoundError, "nowhere.csv: cannot read it"),
        ("nowhere.csv", {}, ValueError, "check the path"),
        (
            "nowhere.csv",
            {"exact": True},
            ValueError,
            "exact=True needs a number of communities; give it with communities=$",
        ),
        (
            ROOT / "examples/villages.csv",
            {},
            ValueError,
            r"line 6: .* with signed=True, or .* unweighted=True$",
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
            "^edge [01] of the network: the time",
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
        (GRAPH, {"resolution": (2, 1)}, ValueError, r"low end first, not \(2, 1\)"),
        (GRAPH, {"algorithm": "mocd", "objectives": "ab"}, TypeError, "two measures"),
        (
            GRAPH,
            {"crossover_rate": 0.5},
            ValueError,
            'crossover_rate=; drop it, or use algorithm="pcacd" or "mogga-plus"',
        ),
        (
            GRAPH,
            {"overlap": True, "signed": True},
            ValueError,
            "overlap=True does not go with signed=True, since",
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


def test_notes_are_warnings_at_the_callers_line_and_stay_with_the_result():
    with pytest.warns(pcacd.PcacdWarning) as caught:
        result = pcacd.solve([*EDGES.tolist(), [1, 0]], effort="quick")
    notes = [str(warning.message) for warning in caught]
    assert (
        len(notes) == 2
        and '(repeats="sum" adds them up)' in notes[0]
        and 'with effort="quick" the' in notes[1]
    )
    assert result.warnings == notes and {warning.filename for warning in caught} == {__file__}


def test_a_plain_graph_gets_no_warning_and_prints_nothing(capfd):
    with warnings.catch_warnings(action="error"):
        for graph in (GRAPH, FRAME, EDGES, KARATE, nx.to_scipy_sparse_array(GRAPH)):
            pcacd.solve(graph)
    assert capfd.readouterr() == ("", "")


def test_a_warning_that_is_made_an_error_ends_the_search():
    with warnings.catch_warnings(action="error"), pytest.raises(pcacd.PcacdWarning, match="islands idle"):
        pcacd.solve(GRAPH, islands=3, population=2, generations=2**60)
