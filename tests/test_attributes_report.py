"""What the report says of attributes and of the links between communities, in headless Chromium."""

import re
from collections import Counter
from xml.etree import ElementTree

import networkx as nx
import pandas as pd
import pytest
from pages import HOSTILE, PIXEL, PLACE, legend, ready, saved, table, values
from playwright.sync_api import expect
from support import ROOT, data, read_csv, slow, solve, write, write_edges

pytestmark = slow

# The colours along the foot of each block of the drawing, one for each pixel.
STRIPS = """() => {
  const [side, sizes, pixel] = [$("network").clientWidth, data.views[state.selected].sizes, PIXEL];
  const blocks = tiled(sizes.map((size) => ({ size })), { x: 0, y: 0, w: side, h: side });
  const foot = ({ x, y, w, h }) => range(Math.floor(w)).map((at) => pixel([x + at + 0.5, y + h - 6]));
  return blocks.filter(({ w, h }) => w > 60 && h > 30).map(foot);
}""".replace("PIXEL", PIXEL)


def percent(share):
    return "under 1%" if share < 0.005 else f"{min(int(100 * share + 0.5), 99 if share < 1 else 100)}%"


def planted():
    """A large graph, and for each node a country that is common in its group, or one of many others."""
    graph = nx.random_partition_graph([300] * 8, 0.03, 0.0006, seed=1)
    graph = nx.Graph(graph.edges)
    return graph, {
        str(node): str(node // 300 if node % 5 < 3 - node // 600 else 10 + node % 97) for node in graph
    }


def flights():
    graph = nx.read_weighted_edgelist(data("more-groups/flights.edges"))
    return graph, dict(line.split() for line in data("more-groups/flights.truth").read_text().splitlines())


@pytest.mark.parametrize("network", [planted, flights])
def test_every_share_and_colour_agrees_with_the_files(show, network):
    graph, countries = network()
    write("n.csv", "id,country\n" + "".join(f"{node},{code}\n" for node, code in countries.items()))
    result = solve(
        write_edges("g.edges", graph),
        "--nodes",
        "n.csv",
        "--categories",
        "country",
        "--truth",
        "n.csv",
        "--generations",
        2,
    )
    page, summary = ready(show(result)), pd.read_csv("out/summary.csv", keep_default_na=False)
    members = result.communities(result.chosen)
    counts = [Counter(countries[node] for node in own if node in countries) for own in members]
    level = next(own["level"] for own in result.json["levels"] if own["solution"] is not None)
    descriptions = list(summary[summary.level == level].description)
    assert page.locator(".telling").all_inner_texts() == [own for own in descriptions if own] != []
    assert page.locator("#known tbody tr").count() == len(members) and "mostly" not in page.content()

    page.select_option("#colouring", label="country")
    colours, blocks = legend(page), page.evaluate(STRIPS)
    assert len(set(colours.values())) == 9 and len(blocks) > 4
    for pixels, own, nodes in zip(blocks, counts, members, strict=False):
        for country, colour in colours.items():
            assert pixels.count(colour) == pytest.approx(len(pixels) * own[country] / len(nodes), abs=3.5)

    for community, own in enumerate(counts):
        page.click(f"[aria-label='Members of community {community}']")
        expect(page.locator("#members-title")).to_have_text(f"Members of community {community}")
        if len(own) > 8:
            page.locator("#values button").nth(1).click()
        assert values(page, 1) == {name: (count, percent(count / own.total())) for name, count in own.items()}
        assert list(legend(page)) == list(values(page, 1))[:9]


def test_a_small_network_shows_names_and_colours_by_numbers(show):
    products = pd.read_csv(ROOT / "examples/products.csv", comment="#", index_col="id")
    products.loc["p101", ["name", "price"]] = HOSTILE, None
    products.rename(columns={"aisle": "<i>"}).replace("baking", "<i>x").to_csv("n.csv")
    result = solve(ROOT / "examples/baskets.csv", "--nodes", "n.csv", "--names", "name")
    page = ready(show(result))
    assert saved(page, "#save-csv").read_text() == (result.folder / "communities.csv").read_text()
    assert set(table(page)[0][-1].splitlines()[-1].split(" · ")) < set(products.name)
    page.select_option("#colouring", label="price")
    ranges = {tuple(map(float, text.split(" to "))): colour for text, colour in legend(page).items()}
    for name, price in products.set_index("name").price.dropna().items():
        mark = page.evaluate(PLACE, name)
        (expected,) = (colour for (low, high), colour in ranges.items() if low <= price <= high)
        assert page.evaluate("style => colour(style).toUpperCase()", mark["style"]) == expected
    for query in ("p101", HOSTILE):
        page.fill("#search", query)
        expect(page.locator("#communities mark")).to_have_text([HOSTILE])
    page.click("#communities tbody button")
    own = products.price.loc[sorted(result.communities(result.chosen)[int(table(page)[0][0])])]
    rest = products.price.drop(own.index)
    expect(page.locator("#values")).to_contain_text(
        f"mean {own.mean():.4g}, against {rest.mean():.4g} elsewhere; none for 1 node"
    )
    assert "<i>x" in values(page) and page.locator("main i, main b").count() == 0


def test_the_map_has_the_links_of_the_table_and_opens_by_touch_and_key(show):
    result = solve(write_edges("g.edges", planted()[0]), "--generations", 2)
    page = ready(show(result))
    level = str(next(own["level"] for own in result.json["levels"] if own["solution"] is not None))
    expected = {
        f"Between {a} and {b}: {int(weight):,}"
        for own, a, b, weight, _ in read_csv("out/links.csv")
        if own == level
    }
    assert set(page.locator("#map [data-link] title").all_text_contents()) == expected != set()
    page.tap("[data-community='2']")
    expect(page.locator("#members-title")).to_have_text("Members of community 2")
    page.press("[data-community='3']", "Enter")
    expect(page.locator("#map-links")).to_contain_text("Community 3 has lines to")
    expect(page.locator("[data-community='3']")).to_be_focused()
    drawing = ElementTree.parse(saved(page, "[data-figure=map] >> text=SVG"))
    assert "Communities of g.edges" in "".join(drawing.getroot().itertext())


def test_a_page_says_which_attributes_and_counts_it_left_out(show):
    frame = pd.DataFrame(
        {f"a{column}": [f"v{node * column % 50}" for node in range(2400)] for column in range(1, 34)}
    )
    frame.to_csv("n.csv", index_label="id")
    page = ready(
        show(
            solve(
                write_edges("g.edges", planted()[0]),
                "--nodes",
                "n.csv",
                "--generations",
                1,
                "--resolution",
                "0.5:50",
            )
        )
    )
    assert re.search("neither counts nor colours by “a31”, “a32” and “a33”", page.inner_text("#unshown"))
    page.evaluate("data.views[0].profile = data.views[0].unpackedProfile = null")
    page.fill("#slider", "0")
    expect(page.locator("#selection")).to_contain_text("Solution 0")
    page.select_option("#colouring", label="a1")
    assert "lacks those of the blank blocks" in page.inner_text("#network-note")
    page.click("#communities tbody button")
    expect(page.locator("#values")).to_contain_text("this page lacks them")
