"""The report by touch, by keyboard and on a phone, in headless Chromium."""

import struct
import unicodedata
from xml.etree import ElementTree

import networkx as nx
import pytest
from pages import DRAWING, PLACE, ready, saved
from playwright.sync_api import expect
from samples import labels, sample
from support import KARATE, MISERABLES, ROOT, clustered, slow, solve, write, write_edges

pytestmark = slow

PHONE = {"width": 360, "height": 700}
CLUBS = ROOT / "examples/clubs.csv"
BY = pytest.mark.parametrize(
    "use", [lambda own: own.tap(), lambda own: own.press("Enter")], ids=["touch", "keyboard"]
)


def named(nodes, names):
    nx.write_gml(nx.relabel_nodes(clustered(nodes), dict(enumerate(names))), "g.gml", stringizer=str)
    return solve("g.gml", "--generations", 1)


@pytest.mark.parametrize("nodes", [300, 2100])
def test_a_search_ignores_accents_and_marks_the_hit(show, nodes):
    names = ["San José", unicodedata.normalize("NFD", "São José"), "Łódź", "Washington, D.C."]
    page = ready(show(named(nodes, names)))
    before = page.evaluate(DRAWING)
    for query, found in (("jose", names[:2]), ("JOSÉ", names[:2]), ("lodz", names[2:3]), ("n, d", names[3:])):
        page.fill("#search", query)
        expect(page.locator("#communities mark")).to_have_count(len(found))
        assert sorted(page.locator("#communities mark").all_text_contents()) == sorted(found)
    assert page.evaluate(DRAWING) != before
    page.click("#communities tbody button")
    expect(page.locator("#members .chip").first.locator("mark")).to_contain_text(names[3])
    assert (
        page.locator("#members .chip").first.evaluate("own => getComputedStyle(own).borderTopStyle")
        == "solid"
    )
    assert page.inner_text("#members").split(" · ")[0].startswith(names[3])


@BY
def test_no_hit_is_dropped_in_silence(show, use):
    result = solve(KARATE, "--communities", 1, "--resolution", "0.01:1")
    page, hits = ready(show(result)), [name for name in result.json["nodes"] if "1" in name]
    page.fill("#search", "1")
    expect(page.locator("#table-note")).to_contain_text(f"Found {len(hits)} nodes")
    use(page.get_by_role("button", name=f"{len(hits) - 5} more found"))
    expect(page.locator("#members mark")).to_have_count(len(hits))


def test_in_time_a_hit_says_when_and_the_bands_have_numbers(show):
    result = solve(CLUBS, "--time", "month")
    page, own = ready(show(result)), labels(result, result.chosen)
    page.fill("#search", "m12")
    expect(page.locator("#communities tbody")).to_contain_text("m12 (2024-01 to 2024-02)")
    assert "m12 (2024-03 to 2024-08)" in page.inner_text("#communities tbody")
    assert set(page.locator("#timeline text.number").all_text_contents()) == set(map(str, own.values()))
    assert (
        f"From {own['m12', '2024-02']} to {own['m12', '2024-03']}: 5 nodes"
        in page.locator("#timeline title").all_text_contents()
    )
    assert "5" in page.locator("#timeline text.flow").all_text_contents()


def neighbours(page):
    first, *others = page.locator("#node-links .chip").all_inner_texts()
    return first, set(others)


def test_a_tap_or_the_keyboard_shows_a_nodes_own_links(show):
    page, graph = ready(show(solve(MISERABLES))), nx.read_weighted_edgelist(MISERABLES)
    whole, mark = page.evaluate(DRAWING), page.evaluate(PLACE, "Javert")
    page.tap("#network", position={"x": mark["x"], "y": mark["y"]})
    expect(page.locator("#node-links")).to_contain_text("Javert has")
    assert neighbours(page) == ("Javert", set(graph["Javert"])) and page.evaluate(DRAWING) != whole
    page.tap("text=Show all links")
    assert page.evaluate(DRAWING) == whole
    seen = set()
    for _ in graph:
        page.press("#network", "ArrowRight")
        name, others = neighbours(page)
        assert others == set(graph[name]) and page.inner_text("#tip").startswith(name)
        seen.add(name)
    assert seen == set(graph) and page.evaluate(DRAWING) != whole
    page.press("#network", "Escape")
    assert page.evaluate(DRAWING) == whole and not page.is_visible("#node-links")
    page.fill("#search", "cosette")
    page.press("#communities button:has(mark)", "Enter")
    assert neighbours(page) == ("Cosette", set(graph["Cosette"]))


@BY
def test_the_keyboard_opens_a_block_and_the_way_back_keeps_the_focus(show, use):
    page = ready(show(solve(write_edges("g.edges", clustered(2100)), "--generations", 1)))
    for key in ("ArrowRight", "ArrowRight", "Enter"):
        page.press("#network", key)
    expect(page.locator("#members-title")).to_have_text("Members of community 1")
    use(page.get_by_role("button", name="Whole network"))
    expect(page.locator("#network")).to_be_focused()


def test_a_disabled_button_looks_it(show):
    page = show(solve(KARATE))
    look = "own => ['color', 'cursor'].map(name => getComputedStyle(own)[name])"
    enabled = page.eval_on_selector("#save-csv", look)
    page.evaluate("$('save-csv').disabled = true")
    assert not set(enabled) & set(page.eval_on_selector("#save-csv", look))


@pytest.mark.parametrize("kinds", ["", "bipartite time", "signed directed layers"])
def test_on_a_phone_no_table_runs_off_the_screen(show, kinds):
    rows = "".join(f"n{node},{'Saint Vincent and the Grenadines ' * 2}{node % 3}\n" for node in range(30))
    groups = write("n.csv", "node,group\n" + rows)
    overlap = [] if kinds else ["--overlap", "--start", groups]
    page = ready(show(sample(kinds, "--nodes", groups, "--truth", groups, "--islands", 2, *overlap)[0]))
    page.set_viewport_size(PHONE)
    page.tap("#communities tbody button")
    page.tap("#specialists summary")
    expect(page.locator("#values table").first).to_be_visible()
    page.wait_for_function("() => document.documentElement.scrollWidth <= 360")
    is_beyond = "own => own.getBoundingClientRect().right > 360 || own.scrollWidth > own.clientWidth + 1"
    beyond = f"all => all.filter({is_beyond}).map(own => own.textContent)"
    assert page.eval_on_selector_all("td, th, .scroll", beyond) == []
    assert len({text.rsplit(" (", 1)[0] for text in page.locator("#known bdi").all_inner_texts()}) == 3


def test_on_a_phone_the_slider_of_time_stays_with_what_it_changes(show):
    page = ready(show(solve(CLUBS, "--time", "month")))
    page.set_viewport_size(PHONE)
    for place in ("#network", "#communities"):
        page.locator(place).evaluate("own => own.scrollIntoView()")
        expect(page.locator("#slice")).to_be_in_viewport(ratio=1)
    page.tap("#slice")
    assert "slice 1 " not in page.inner_text("#slice-name")


def test_a_saved_picture_has_its_legend(show):
    page = ready(show(solve(ROOT / "examples/baskets.csv", "--nodes", ROOT / "examples/products.csv")))
    for figure, word in (
        ("front", "highest modularity"),
        ("resolutions", "robust"),
        ("alluvial", "0 · aisle"),
    ):
        drawing = ElementTree.parse(saved(page, f"[data-figure={figure}] >> text=SVG")).getroot()
        assert word in "".join(drawing.find("{*}g[@class='key']").itertext())
    page.select_option("#colouring", label="aisle")
    assert "household" in page.evaluate("standalone($('network'))")
    width, height = struct.unpack(">II", saved(page, "[data-figure=network] button").read_bytes()[16:24])
    assert height > width + 3 * 50
