"""What a result offers, against networkx, igraph and the command line."""

import copy
import json
import pickle
import re
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_mutual_info_score
from support import MISERABLES, ROOT, read_csv, run, solve

import pcacd

pytestmark = pytest.mark.filterwarnings("ignore::pcacd.PcacdWarning")
GRAPH = nx.les_miserables_graph()


@pytest.fixture(scope="module")
def result():
    return pcacd.solve(GRAPH)


def test_solutions_are_what_networkx_measures(result):
    assert result.nodes == list(GRAPH) and len(result.solutions) > 10 and len(result.scales) > 1
    for solution in [result, *result.solutions, *result.scales]:
        assert solution.modularity == pytest.approx(nx.community.modularity(GRAPH, solution.communities))
        assert solution.communities == sorted(solution.communities, key=len, reverse=True) == solution.cover
        assert all(
            node in solution.communities[label] for node, label in zip(GRAPH, solution.labels, strict=True)
        )
        assert 0 <= solution.stability <= 1
    assert [[own.id, *own.resolution] for own in result.scales] == [
        [own["solution"], *own["resolution"]] for own in result.record["scales"]
    ]


def test_at_takes_the_best_of_the_front(result):
    for resolution in (0.3, 1, 2, 4):
        qualities = [
            nx.community.modularity(GRAPH, own.communities, resolution=resolution) for own in result.solutions
        ]
        found = result.at(resolution=resolution)
        assert found.id == np.argmax(qualities) and found.resolution[0] <= resolution <= found.resolution[1]
    assert len(result.at(communities=6).communities) == 6
    with pytest.warns(pcacd.PcacdWarning, match="communities=70 and exact=True"):
        assert result.at(communities=70) is result.solutions[-1]
    with pytest.warns(pcacd.PcacdWarning, match="outside"):
        result.at(resolution=1e6)
    with pytest.raises(TypeError, match="give one of"):
        result.at(resolution=1, communities=2)


def test_the_folder_and_the_table_are_the_command_lines(result):
    expected = solve(MISERABLES)
    saved = result.save("ours")
    assert sorted(file.name for file in saved.iterdir()) == sorted(expected.json["files"])
    for file in saved.glob("*.csv"):
        assert file.read_bytes() == (expected.folder / file.name).read_bytes()
    assert re.sub(r"in \S+ s", "", expected.stdout).startswith(
        re.sub(r"in \S+ s", "", f"{result!r}\n\nResults")
    )
    loaded = pcacd.load(expected.folder)
    assert loaded.communities == result.communities and loaded.record == expected.json
    with pytest.raises(ValueError, match="not empty.*force=True"):
        result.save("ours")
    assert result.save("ours", force=True) == Path("ours")

    run("export", "ours", "--graph", MISERABLES, "--solution", 3, "--to", "theirs.gml")
    result.solutions[3].export("ours.gml")
    assert Path("ours.gml").read_text() == Path("theirs.gml").read_text()


def test_a_folder_of_the_first_release_loads():
    folders = [file.parent for file in (ROOT / "tests/release_1/stored").rglob("result.json")]
    assert folders
    for folder in folders:
        loaded = pcacd.load(folder)
        assert loaded.labels.tolist() == [int(row[1]) for row in read_csv(folder / "communities.csv")[1:]]
        assert np.isnan(loaded.confidence).all() and "chosen" in repr(loaded)


@pytest.mark.parametrize(
    ("file", "options", "flags"),
    [
        ("southern-women.csv", {"bipartite": True}, ["--bipartite"]),
        ("clubs.csv", {"time": "month"}, ["--time", "month"]),
        ("office.csv", {"fixed": "few.csv"}, ["--fixed", "few.csv"]),
    ],
)
def test_the_frame_is_nodes_csv(file, options, flags):
    Path("few.csv").write_text("node,group\ndesign1,d\nsales1,s\n")
    expected = solve(ROOT / "examples" / file, *flags)
    found = pcacd.solve(pd.read_csv(ROOT / "examples" / file, comment="#"), **options)
    frame = found.to_frame(found.solutions[:2])
    table = pd.read_csv("out/nodes.csv", dtype={"label": str}).merge(
        pd.read_csv("out/partitions.csv").iloc[:, : 3 + ("time" in options)]
    )
    keys = ["node", "time"] if "time" in options else ["node"]
    assert frame.sort_values(keys).to_dict("list") == table.sort_values(keys).to_dict("list")
    assert frame.community.tolist() == found.labels.tolist() and len(expected.solutions) > 1


def test_overlap_is_memberships_csv():
    graph = nx.Graph(
        (7 * own + a, (7 * own + b) % 42) for own in range(6) for b in range(8) for a in range(b)
    )
    found = pcacd.solve(nx.relabel_nodes(graph, lambda node: 41 - node), overlap=True)
    rows = read_csv(found.save("out") / "memberships.csv")[1:]
    listed = {
        (node, own): share
        for node, shares in zip(found.nodes, found.memberships, strict=True)
        for own, share in shares.items()
    }
    assert listed == pytest.approx({(int(node), int(own)): float(share) for node, own, share in rows})
    assert [len(members) for members in found.cover] == 6 * [8]
    assert pcacd.score(graph, [{41 - node for node in own} for own in found.cover])["shared_nodes"] == 6


def test_a_pickle_is_whole(result):
    graph = nx.relabel_nodes(GRAPH, lambda name: (len(name), name))
    found = pcacd.solve(graph, overlap=True)
    for other in (pickle.loads(pickle.dumps(found)), copy.deepcopy(found)):
        assert (other.nodes, other.cover, repr(other)) == (found.nodes, found.cover, repr(found))
        assert other.to_frame(other.solutions).equals(found.to_frame(found.solutions))
        assert other._repr_html_() == found._repr_html_()
    scale = pickle.loads(pickle.dumps(result.scales[0]))
    assert (scale.communities, scale.resolution) == (
        result.scales[0].communities,
        result.scales[0].resolution,
    )


def test_a_stored_pickle_opens():
    stored = pickle.loads((ROOT / "tests/fixtures/result-1.pickle").read_bytes())
    assert stored.nodes == [6, 5, 4, 3, 2, 1] and stored.communities == [{1, 2, 3}, {4, 5, 6}]
    with pytest.warns(pcacd.PcacdWarning, match="earlier pcacd"):
        assert stored.verdict is None


def test_igraph_gets_its_own_type(result):
    graph = igraph.Graph.from_networkx(GRAPH).permute_vertices(list(range(76, -1, -1)))
    assert result.to_igraph(graph, "weight").modularity == pytest.approx(result.modularity)
    start = graph.community_multilevel("weight")
    assert pcacd.score(graph, start, weight="weight")["modularity"] == pytest.approx(start.modularity)
    with pytest.raises(ValueError, match="the graph that was solved"):
        result.to_igraph(igraph.Graph.Ring(77))


def test_score_is_the_command_lines(result):
    truth = result.solutions[-1]
    found = pcacd.score(GRAPH, result.labels, truth=truth.communities, resolution=2)
    assert found["modularity"] == pytest.approx(
        nx.community.modularity(GRAPH, result.communities, resolution=2)
    )
    assert found["ami"] == pytest.approx(adjusted_mutual_info_score(truth.labels, result.labels))
    result.save("out")
    words = "out", "--truth", "out/partitions.csv", "--truth-column", f"s{truth.id}", "--resolution", 2
    assert found == pytest.approx(json.loads(run("score", MISERABLES, *words, "--json").stdout))
    assert pcacd.score(
        MISERABLES, result, "out/partitions.csv", truth_column=f"s{truth.id}", resolution=2
    ) == pytest.approx(found)


def test_a_notebook_shows_the_report_and_names_stay_text(browser):
    name = '"></iframe><script>document.title = "run"</script>'
    found = pcacd.solve(nx.relabel_nodes(GRAPH, {"Valjean": name}))
    page, errors = browser.new_page(), []
    page.on("pageerror", lambda error: errors.append(error.message))
    page.set_content(found._repr_html_())
    assert page.inner_text("pre") == repr(found)
    frame = page.frame_locator("iframe")
    frame.get_by_text(name).first.wait_for(state="attached")
    assert repr(found).splitlines()[2] in frame.locator("body").inner_text()
    assert (errors, page.title()) == ([], "")
    assert "iframe" not in pcacd.solve(GRAPH, no_report=True)._repr_html_()
