"""Drives report.html in headless Chromium."""

import shlex
import shutil
from pathlib import Path

import networkx as nx
import pytest
from playwright.sync_api import expect, sync_playwright
from support import KARATE, clustered, read_csv, run, slow, solve, write, write_edges

pytestmark = slow

HOSTILE = "</script><b>"
DRAWING = "document.querySelector('canvas').toDataURL()"


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None) or pytest.skip(
        "the report's tests need Chromium"
    )
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def show(browser):
    """Opens a result's report. At the end, it must have logged nothing and asked for nothing else."""
    page, events, opened = browser.new_page(), [], []
    page.on("console", lambda message: events.append(message.text))
    page.on("pageerror", lambda error: events.append(error.stack))
    page.on("request", lambda request: events.append(request.url))

    def open_report(result):
        opened.append((result.folder / "report.html").resolve().as_uri())
        page.goto(opened[-1])
        return page

    yield open_report
    assert events == opened
    page.close()


def table(page):
    return [row.split("\t") for row in page.locator("#communities tbody tr").all_inner_texts()]


@pytest.mark.parametrize("nodes", [300, 2100], ids=["node by node", "community by community"])
def test_selecting_changes_the_drawing_the_table_and_the_command(show, nodes):
    graph = nx.relabel_nodes(clustered(nodes), {0: HOSTILE, 299: "<!--<script>"})
    result = solve(write_edges("<i>.edges", graph), "--generations", 2, out="it's out")
    page = show(result)
    assert f"{result.chosen['communities']} communities" in page.inner_text("h1")
    before = page.evaluate(DRAWING), table(page)
    other = next(s for s in result.solutions if 1 < s["communities"] != result.chosen["communities"])
    page.locator(f"[data-solution='{other['id']}']").dispatch_event("click")
    assert page.evaluate(DRAWING) != before[0] and table(page) != before[1]

    graph = nx.relabel_nodes(graph, str)
    for (_, size, conductance, leaders), members in zip(table(page), result.communities(other), strict=True):
        assert int(size.replace(",", "")) == len(members)
        assert float(conductance) == pytest.approx(
            nx.cut_size(graph, members) / nx.volume(graph, members), abs=6e-4
        )
        inside = graph.subgraph(members).degree
        assert inside[leaders.split(", ")[0]] == max(degree for _, degree in inside)

    run(*shlex.split(page.inner_text("#command").replace(".gexf", ".csv"))[1:])
    assert {name: int(label) for name, label in read_csv(f"solution-{other['id']}.csv")[1:]} == result.labels(
        other
    )

    for name in (HOSTILE, "<!--<script>"):
        page.fill("#search", name)
        expect(page.locator("#communities mark")).to_have_text([name])
        assert table(page)[0][0].strip() == str(result.labels(other)[name])
    assert page.locator("main b, i").count() == 0 and "<i>.edges" in page.title()


def test_the_keyboard_selects_and_a_phone_needs_no_scrolling_sideways(show):
    result = solve(KARATE, "--algorithm", "pcacd", "--islands", 8)
    page = show(result)
    page.set_viewport_size({"width": 360, "height": 700})
    page.keyboard.press("Tab")
    page.keyboard.press("ArrowRight")
    assert f"Solution {result.chosen['id'] + 1}:" in page.inner_text("#selection")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    colours = page.eval_on_selector_all(
        "[data-solution]", "points => points.map(p => p.getAttribute('fill'))"
    )
    islands = [solution["island"] for solution in result.solutions]
    assert len(set(colours)) == len(set(islands)) == len(set(zip(colours, islands, strict=True))) > 1


def test_a_community_that_stays_keeps_its_colour(show):
    result = solve(KARATE)
    page, colours, compared = show(result), {}, 0
    for solution in result.solutions:
        page.fill("#slider", str(solution["id"]))
        fills = page.eval_on_selector_all(
            "#communities path", "marks => marks.map(m => m.getAttribute('fill'))"
        )
        earlier, colours = (
            colours,
            dict(zip(map(frozenset, result.communities(solution)), fills, strict=True)),
        )
        if len(fills) <= 9:
            assert len(set(fills)) == len(fills)
        kept = [colours[members] == earlier[members] for members in colours.keys() & earlier.keys()]
        assert kept.count(False) <= 1
        compared += len(kept)
    assert compared > 10


@pytest.mark.parametrize("text", ["a b\n", "a a\n", "a b\nc d\ne f 0\n"])
def test_the_smallest_networks_have_a_report(show, text):
    page = show(solve(write("g.ncol", text)))
    assert table(page) and "NaN" not in page.inner_html("main")


def test_no_report_leaves_no_stale_one():
    solve(KARATE)
    assert "report.html" not in solve(KARATE, "--no-report").stdout
    assert not Path("out/report.html").exists()


def test_the_axes_are_the_searchs_own_objectives(show):
    page = show(solve(KARATE, "--algorithm", "mogga-plus"))
    assert "Imbalance (lower is better)" in page.text_content("#front") and "NaN" not in page.inner_html(
        "main"
    )
