"""Drives report.html in headless Chromium."""

import shlex
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import pytest
from pages import DRAWING, HOSTILE, ready, saved, table
from playwright.sync_api import expect
from support import KARATE, clustered, read_csv, run, slow, solve, write, write_edges

pytestmark = slow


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
        assert inside[leaders.split(" · ")[0]] == max(degree for _, degree in inside)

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
    places = page.eval_on_selector_all("[data-solution]", "all => all.map(p => p.getBoundingClientRect().x)")
    assert places == sorted(places) and not page.is_visible("#islands")
    page.click("#specialists summary")
    page.check("#by-island")
    colours = page.eval_on_selector_all(
        "[data-solution]", "points => points.map(p => p.getAttribute('fill'))"
    )
    islands = [solution["born"]["island"] for solution in result.solutions]
    assert len(set(colours)) == len(set(islands)) == len(set(zip(colours, islands, strict=True))) > 1
    page.wait_for_selector("[data-migrants]")
    flows = page.eval_on_selector_all("[data-migrants]", "cells => cells.map(c => +c.dataset.migrants)")
    assert flows == [count for island in result.json["islands"] for count in island["sent_to"]]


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


@pytest.mark.parametrize("nodes", [300, 2100])
def test_members_with_the_unsure_marked_and_the_solution_as_csv(show, nodes):
    names = {0: HOSTILE, 1: "=1+1", 2: "-3", 3: 'say "a,b"'}
    nx.write_gml(nx.relabel_nodes(clustered(nodes), names), "g.gml", stringizer=str)
    result = solve("g.gml", "--generations", 2)
    page = show(result)
    page.click("#communities tbody tr:nth-child(2) button")
    expect(page.locator("#members-title")).to_have_text("Members of community 1")
    while page.is_visible("#more-members"):
        page.click("#more-members")
    shares = dict(
        zip(result.json["nodes"], (float(r[2]) for r in read_csv("out/nodes.csv")[1:]), strict=True)
    )
    members = result.communities(result.chosen)[1]
    unsure = {text.rpartition(" (")[0] for text in page.locator("#members .unsure").all_inner_texts()}
    assert unsure and unsure == {name for name in members if shares[name] < 0.7}
    assert set(page.locator("#members bdi:not(.unsure)").all_inner_texts()) == members - unsure
    assert saved(page, "#save-csv").read_bytes() == Path("out/communities.csv").read_bytes()


def test_each_figure_is_saved(show):
    page = show(solve(KARATE))
    page.click("#specialists summary")
    for figure in ("front", "resolutions", "alluvial", "convergence"):
        drawing = ElementTree.parse(saved(page, f"[data-figure={figure}] >> text=SVG")).getroot()
        assert drawing.tag == "{http://www.w3.org/2000/svg}svg" and len(drawing) > 5
    for figure in ("network", "front"):
        picture = saved(page, f"[data-figure={figure}] >> text=PNG").read_bytes()
        assert picture.startswith(b"\x89PNG") and len(picture) > 20_000


@pytest.mark.parametrize("nodes", [300, 2100])
def test_known_groups_are_listed_and_coloured(show, nodes):
    groups = {str(node): [HOSTILE, "b", "c"][node % 7 % 3] for node in range(nodes)}
    truth = write("t.csv", "node,group\n" + "".join(f"{node},{group}\n" for node, group in groups.items()))
    result = solve(write_edges("g.edges", clustered(nodes)), "--truth", truth, "--generations", 2)
    page = ready(show(result))
    rows = [row.split("\t") for row in page.locator("#known tbody tr").all_inner_texts()]
    for (_, known, _, listed), members in zip(rows, result.communities(result.chosen), strict=True):
        expected = Counter(groups[node] for node in members if node in groups)
        assert {name[:-1]: int(count) for name, count, _ in map(str.split, listed.split(" · "))} == expected
        assert int(known) == expected.total()
    assert f"{result.chosen['ami']:.3f}" in page.inner_text("#known-note")
    before = page.evaluate(DRAWING)
    page.select_option("#colouring", label="known group")
    assert page.evaluate(DRAWING) != before and HOSTILE in page.inner_text("#network-legend")


def test_a_click_opens_a_community_of_a_large_graph(show):
    result = solve(write_edges("g.edges", clustered(2100)), "--generations", 2)
    page = show(result)
    whole = page.evaluate(DRAWING)
    page.click("#network", position={"x": 9, "y": 9})
    expect(page.locator("#members-title")).to_have_text("Members of community 0")
    page.hover("#network", position={"x": 10, "y": 10})
    _, part, _, _, finer, size, *_, leader = page.inner_text("#tip").replace(":", "").split()
    levels = result.check_levels(clustered(2100))
    outer, inner = levels[int(finer) - 2][0], levels[int(finer) - 1]
    assert outer == result.communities(result.chosen)[0] and leader in inner[int(part)]
    assert inner[int(part)] == max((own for own in inner if own <= outer), key=len)
    assert int(size) == len(inner[int(part)])
    assert page.evaluate(DRAWING) != whole
    page.click("text=Whole network")
    assert page.evaluate(DRAWING) == whole and not page.is_visible("#members")


@pytest.mark.parametrize("nodes", [300, 2100])
def test_each_level_can_be_selected_and_taken_elsewhere(show, nodes):
    result = solve(write_edges("g.edges", clustered(nodes)), "--generations", 2, "--split-until", 9)
    page, levels = show(result), result.check_levels(clustered(nodes))
    for button, communities in zip(page.locator("#levels button").all(), levels, strict=True):
        button.click()
        expect(page.locator("#selection")).to_contain_text(f": {len(communities):,} communities")
        assert int(table(page)[0][1].replace(",", "")) == len(communities[0])
    run(*shlex.split(page.inner_text("#command").replace(".gexf", ".csv"))[1:])
    assert read_csv(saved(page, "#save-csv")) == read_csv(f"level-{len(levels)}.csv")


def test_the_block_of_the_smallest_communities_opens(show):
    graph = nx.disjoint_union(nx.complete_graph(30), nx.Graph((2 * a, 2 * a + 1) for a in range(2500)))
    page = show(solve(write_edges("g.edges", graph), "--effort", "quick", "--resolution", 1))
    corner = dict.fromkeys("xy", page.locator("#network").bounding_box()["width"] - 5)
    page.hover("#network", position=corner)
    assert page.inner_text("#tip") == "Smaller communities: 2,002 nodes"
    page.click("#network", position=corner)
    expect(page.locator("#trail")).to_contain_text("all but the largest 1,500")
    page.click("#network", position={"x": 3, "y": 3})
    expect(page.locator("#members-title")).to_have_text("Members of community 1500")


def test_warnings_are_text_at_the_top_and_notes_on_reading_are_folded(show):
    result = solve(write("g.edges", f"a b\nb {HOSTILE}\nb {HOSTILE.upper()}\n"), "--communities", 9)
    page = show(result)
    reading, warnings = (page.locator(f"{place} li") for place in ("#reading", "#warnings"))
    assert reading.all_text_contents() + warnings.all_text_contents() == result.json["warnings"]
    assert warnings.first.is_visible() and not reading.first.is_visible()
    page.press("#reading summary", "Enter")
    assert HOSTILE in reading.first.inner_text()
