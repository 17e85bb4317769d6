"""`Result.plot`, judged by what is on the Axes."""

import sys

import matplotlib
import networkx as nx
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure
from support import MISERABLES, ROOT

import pcacd

matplotlib.use("agg")
pytestmark = pytest.mark.filterwarnings("error::UserWarning", "ignore::pcacd.PcacdWarning")

CLUBS = ROOT / "examples/clubs.csv"
RESULTS = {
    "default": lambda: pcacd.solve(MISERABLES),
    "one solution": lambda: pcacd.solve(nx.complete_graph(3), resolution=1),
    "one resolution": lambda: pcacd.solve(MISERABLES, resolution=40),
    "range": lambda: pcacd.solve(MISERABLES, resolution=(0.5, 3)),
    "coupling": lambda: pcacd.solve(CLUBS, time="month", coupling=(0.01, 10)),
    "coupling from 0": lambda: pcacd.solve(CLUBS, time="month", coupling=(0, 10)),
    "cpm": lambda: pcacd.solve(MISERABLES, quality="cpm"),
    "signed": lambda: pcacd.solve(ROOT / "examples/villages.csv", signed=True),
    "exact": lambda: pcacd.solve(MISERABLES, communities=30, exact=True),
    "moga-net": lambda: pcacd.solve(MISERABLES, algorithm="moga-net", generations=5),
    "louvain": lambda: pcacd.solve(MISERABLES, algorithm="louvain"),
    "quick": lambda: pcacd.solve(MISERABLES, effort="quick"),
    "first release": lambda: pcacd.load(ROOT / "tests/release_1/stored/result"),
}


def drawn(result):
    ax = Figure((6.4, 4), layout="constrained").subplots()
    assert result.plot(ax) is ax
    ax.figure.draw_without_rendering()
    return ax


def steps(ax):
    """The middle and the height of each."""
    points = ax.lines[0].get_xydata()
    return [(np.sqrt(a[0] * b[0]), a[1]) for a, b in zip(points[::2], points[1::2], strict=True)]


@pytest.mark.parametrize("name", RESULTS)
def test_every_result_shows_its_steps_its_choice_and_its_scales(name):
    result = RESULTS[name]()
    ax, axis = drawn(result), "coupling" if "coupling" in name else "resolution"
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "log")
    assert ax.get_xlabel().startswith(axis) and ("CPM" in ax.get_xlabel()) == (name == "cpm")
    assert right / left < 1e4

    assert list(ax.lines[0].get_xdata()[[0, -1]]) == [left, right]
    for middle, height in steps(ax):
        assert bottom < height == len(result.at(**{axis: middle}).communities) < top

    (chosen,) = [line for line in ax.lines if line.get_label().startswith("chosen")]
    assert chosen.get_label().startswith(f"chosen: {len(result.communities)} communit")
    assert chosen.get_label().endswith("at no resolution") == (name == "exact")
    (start, stop), (height, _) = chosen.get_data()
    assert left <= start < stop <= right and bottom < height == len(result.communities) < top

    bands = [(band.get_x(), band.get_x() + band.get_width()) for band in ax.patches]
    assert bands == [pytest.approx(scale.resolution) for scale in result.scales]
    assert [text.get_text() for text in ax.texts] == [
        f"{len(scale.communities)} communities" for scale in result.scales
    ]
    boxes = [own.get_window_extent() for own in (ax.get_legend(), *ax.texts)]
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)
    assert all(ax.bbox.contains(*corner) for box in boxes for corner in box.corners())

    counts = [tick for tick in ax.get_yticks() if bottom <= tick <= top]
    assert counts and all(count == int(count) for count in counts)
    assert sum(left <= tick <= right for tick in ax.get_xticks()) >= 2


def test_the_steps_are_the_best_by_networkx():
    graph = nx.les_miserables_graph()
    result = pcacd.solve(graph)
    found = steps(drawn(result))
    assert len(found) > 10 and result.scales
    for resolution, height in found:
        partitions = (solution.communities for solution in result.solutions)
        best = max(partitions, key=lambda own: nx.community.modularity(graph, own, resolution=resolution))
        assert len(best) == height


def test_a_single_resolution_is_marked():
    ax = drawn(RESULTS["one resolution"]())
    assert [line.get_xdata()[0] for line in ax.lines if line.get_label() == "searched"] == [40]
    assert 20 < ax.get_xlim()[0] < 40 < ax.get_xlim()[1] < 80


def test_only_a_plot_without_axes_opens_a_figure():
    result, before = RESULTS["default"](), pyplot.get_fignums()
    drawn(result)
    assert pyplot.get_fignums() == before
    ax = result.plot()
    assert pyplot.get_fignums() == [*before, ax.figure.number]
    pyplot.close(ax.figure)
    with pytest.raises(TypeError, match="ax must be one matplotlib Axes, not Figure"):
        result.plot(Figure())


def test_without_matplotlib_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ModuleNotFoundError, match="plot needs matplotlib; pip install matplotlib"):
        RESULTS["default"]().plot()
