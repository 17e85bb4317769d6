"""networkx's Louvain and Leiden functions with `backend="pcacd"`."""

import importlib
import os
import random
import re
import sys
from functools import partial
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from graphs import arcs, shuffled, weighted
from networkx import community
from support import clustered, execute, solve, write_edges

from _pcacd_networkx.excused import REASONS
from _pcacd_networkx.seeds import seed_of

pytestmark = pytest.mark.filterwarnings("error")

THEIR_TESTS = "networkx.algorithms.community.tests"
HAS_METRIC = hasattr(community, "constant_potts_model")

louvain = partial(community.louvain_communities, backend="pcacd")
leiden = partial(community.leiden_communities, backend="pcacd")


def unordered(communities):
    return {frozenset(map(str, own)) for own in communities}


def their_test(file, name):
    """An excused test, if this networkx has it."""
    function, _, case = name.rstrip("]").partition("[")
    test = getattr(importlib.import_module(f"{THEIR_TESTS}.{file.removesuffix('.py')}"), function, None)
    return test and partial(test, *[case] * bool(case))


EXCUSED = {name: test for file in REASONS for name in REASONS[file] if (test := their_test(file, name))}


def test_networkxs_own_tests_pass_but_for_the_excused():
    # They also call such as `modularity`, which networkx itself must answer.
    settings = os.environ | {"NETWORKX_TEST_BACKEND": "pcacd", "NETWORKX_FALLBACK_TO_NX": "True"}
    modules = [f"{THEIR_TESTS}.test_{name}" for name in ("louvain", "leiden")]
    report = execute([sys.executable, "-m", "pytest", "-qrx", "--pyargs", *modules], env=settings).stdout
    assert sorted(re.findall(r"^XFAIL .*::(\S+)", report, re.MULTILINE)) == sorted(EXCUSED)
    assert int(re.search(r"(\d+) passed, \d+ xfailed in", report)[1]) >= 20


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", EXCUSED)
def test_an_excused_test_fails_on_networkx_itself_in_another_random_order(name, monkeypatch):
    EXCUSED[name]()
    functions = {
        own: getattr(community, own) for own in dir(community) if own.startswith(("louvain_", "leiden_"))
    }
    with pytest.raises(AssertionError):
        for other in range(20):
            for own, function in functions.items():
                reseeded = partial(
                    lambda call, to, *args, seed, **more: call(*args, seed=to, **more), function, other
                )
                monkeypatch.setattr(community, own, reseeded)
            EXCUSED[name]()


@pytest.mark.parametrize("is_directed", [False, True])
@pytest.mark.parametrize(
    ("given", "flags"),
    [
        ({}, "--resolution 1 --effort quick --generations 32"),
        ({"resolution": 3, "effort": "normal"}, "--resolution 3"),
        (
            {"weight": None, "generations": 1, "islands": 1},
            "--resolution 1 --unweighted --effort quick --generations 1",
        ),
    ],
)
def test_it_gives_the_command_lines_partition(given, flags, is_directed):
    graph = weighted(clustered(900))
    graph, flags = (arcs(graph), f"{flags} --directed") if is_directed else (graph, flags)
    expected = solve(write_edges("g.edges", graph), "--seed", 5, *flags.split())
    found = unordered(louvain(shuffled(graph), seed=5, **given))
    assert found == unordered(expected.communities(expected.chosen))
    if HAS_METRIC or not is_directed:
        metric = {"metric": "modularity"} if HAS_METRIC else {}
        assert found == unordered(leiden(graph, seed=5, **given, **metric))
    # Otherwise any seed might do.
    assert is_directed or found != unordered(louvain(graph, seed=6, **given))


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("resolution", [0.3, 1, 4])
def test_its_levels_are_nested_and_rise_to_at_least_networkxs_own(kind, resolution):
    graph = kind(weighted(clustered(300)))
    graph.add_edges_from(list(graph.edges())[:40])
    graph.add_node("alone")
    levels = list(community.louvain_partitions(graph, resolution=resolution, seed=1, backend="pcacd"))
    assert len(levels) > 1 and levels[-1] == louvain(graph, resolution=resolution, seed=1)
    for finer, coarser in pairwise(levels):
        assert all(any(own <= other for other in coarser) for own in finer)
    measure = partial(community.modularity, graph, resolution=resolution)
    assert all(a < b for a, b in pairwise(map(measure, levels)))
    assert measure(levels[-1]) > measure(community.louvain_communities(graph, resolution=resolution, seed=1))
    assert louvain(graph, resolution=resolution, seed=1, threshold=1) == levels[0]


def test_resolution_0_gives_the_components():
    graph = nx.disjoint_union_all([nx.barbell_graph(5, 0), nx.path_graph(9), nx.empty_graph(1)])
    graph.edges[4, 5]["weight"] = 1e-30
    assert louvain(graph, resolution=0) == list(nx.connected_components(graph))


def test_graphs_with_nothing_to_join():
    assert louvain(nx.Graph()) == []
    assert louvain(nx.Graph([(1, 1), ("1", "1")])) == [{1}, {"1"}]
    assert louvain(nx.Graph([(1, 2, {"weight": 0})])) == [{1}, {2}]


def test_a_changed_weight_counts_at_the_next_call():
    graph = nx.cycle_graph(4)
    for heavy in ([(0, 1), (2, 3)], [(1, 2), (0, 3)]):
        for a, b, own in graph.edges(data=True):
            own["weight"] = 9 if (a, b) in heavy else 1
        assert unordered(louvain(graph)) == unordered(heavy)


def test_it_can_be_made_the_default():
    program = """if True:
        import sys, networkx as nx
        print("pcacd" in sys.modules)
        graph = nx.karate_club_graph()
        found = nx.community.louvain_communities(graph, None, seed=2)
        print(round(nx.community.modularity(graph, found, None), 4))
        # What it declines, networkx answers.
        print(nx.community.louvain_communities(nx.path_graph(3), resolution=-1))"""
    done = execute([sys.executable, "-c", program], env=os.environ | {"NETWORKX_BACKEND_PRIORITY": "pcacd"})
    assert done.stdout.splitlines() == ["False", "0.4198", "[{0, 1, 2}]"]


@pytest.mark.parametrize(
    ("weight", "given", "error", "message"),
    [
        (-1, {}, NotImplementedError, "from 1 to 2 weighs -1; .* signed=True"),
        (1, {"resolution": -1}, NotImplementedError, "resolution of 0 or from"),
        ("heavy", {}, TypeError, "'weight' must be numbers"),
        (1, {"overlap": True}, TypeError, "no keyword 'overlap'; it adds effort"),
        (1, {"effort": "fast"}, ValueError, "effort must be"),
    ],
)
def test_a_mistake_is_named(weight, given, error, message):
    graph = nx.Graph([(1, 2, {"weight": weight}), (2, 3)])
    with pytest.raises(error) as caught:
        louvain(graph, **given)
    assert louvain(graph, weight=None) == [{1, 2, 3}]
    assert re.search(message, f"{caught.value} {caught.value.__cause__}")


def test_a_seed_is_found_again_and_a_shared_generator_moves_on():
    draw = random.Random(0).getrandbits
    for seed in (0, 1, 2**32 - 1, 2**32, 2**64 - 1, *(draw(bits) for bits in range(1, 65))):
        assert seed_of(random.Random(seed)) == seed
    graph = clustered(600)
    for make in (random.Random, np.random.RandomState, np.random.default_rng):
        shared = make(1)
        first, second = (louvain(graph, seed=shared) for _ in range(2))
        assert second != first == louvain(graph, seed=make(1))
