"""The report on each kind of network, in headless Chromium."""

from collections import Counter
from pathlib import Path

import pytest
from pages import DRAWING, ready, saved, table
from playwright.sync_api import expect
from samples import LAYERS, labels, sample
from support import ROOT, slow, solve, write

pytestmark = slow

LARGE = {"nodes": 2200, "links": 12_000}
SIZES = pytest.mark.parametrize("size", [{}, LARGE], ids=["node by node", "community by community"])

# Draws the network again, and notes what reaches the canvas.
WATCH = """() => {
  const [pen, seen] = [$("network").getContext("2d"), { places: [], lines: [], heads: [] }];
  let path = [];
  const note = (name, watch) => {
    pen[name] = (...args) => (watch(...args), CanvasRenderingContext2D.prototype[name].apply(pen, args));
  };
  note("beginPath", () => (path = []));
  for (const name of ["moveTo", "lineTo"]) note(name, (x, y) => path.push([x, y]));
  note("translate", (x, y) => seen.places.push([x, y]));
  note("stroke", (mark) => mark || seen.lines.push([...path, pen.getLineDash().length > 0]));
  note("fill", (mark) => mark || seen.heads.push(path[0]));
  drawNetwork();
  for (const name of ["beginPath", "moveTo", "lineTo", "translate", "stroke", "fill"]) delete pen[name];
  return seen;
}"""


def drawn(page, result):
    """Each node's place, each line as (from, to, is dashed), and the tips of the arrowheads."""
    seen = page.evaluate(WATCH)
    names = dict(zip(map(tuple, seen["places"]), result.json["nodes"], strict=True))
    lines = [(names[tuple(a)], names[tuple(b)], is_dashed) for a, b, is_dashed in seen["lines"]]
    return {name: complex(*place) for place, name in names.items()}, lines, seen["heads"]


def number(text):
    return int(text.replace(",", ""))


def members(page, community):
    """The lists under their headings."""
    page.click(f"[aria-label='Members of community {community}']")
    expect(page.locator("#members-title")).to_have_text(f"Members of community {community}")
    while page.is_visible("#more-members"):
        page.click("#more-members")
    lines = (line.partition(": ") for line in page.inner_text("#members").splitlines())
    return {heading: names.split(" · ") for heading, _, names in lines}


def bare(names):
    return {name.split(" (")[0] for name in names}


def test_each_slice_and_layer_shows_its_own_arrows_and_signs_in_steady_places(show):
    result, ties = sample("directed signed layers time")
    page = ready(show(result))
    assert page.locator("#layer option").all_text_contents()[1:] == LAYERS
    assert page.locator("main b").count() == 0
    first, own = drawn(page, result)[0], labels(result, result.chosen)
    for index, time, layer in [(0, "2000", None), (3, "2003", LAYERS[0]), (1, "2001", LAYERS[1])]:
        page.fill("#slice", str(index))
        page.select_option("#layer", label=layer or "All 2 layers")
        places, lines, heads = drawn(page, result)
        wanted = [(a, b, hostile) for a, b, at, when, hostile in ties if when == time and layer in (at, None)]
        assert sorted(lines) == sorted(wanted) and places == first
        for (a, b, _), tip in zip(lines, heads, strict=True):
            assert abs(complex(*tip) - places[b]) < min(15, abs(complex(*tip) - places[a]))
        if layer:
            inside = [own[a, when] == own[b, when] for a, b, at, when, _ in ties if at == layer]
            share = round(100 * sum(inside) / len(inside))
            assert f"{len(inside)} links over all time, {share}%" in page.inner_text("#layer-note")


def test_pointing_at_a_node_brings_out_its_own_arrows(show):
    result, ties = sample("directed")
    page = show(result)
    place, whole = drawn(page, result)[0]["n7"], page.evaluate(DRAWING)
    seen = page.evaluate(
        WATCH.replace("drawNetwork()", f"pointAt({{ offsetX: {place.real}, offsetY: {place.imag} }})")
    )
    assert len(seen["heads"]) == sum("n7" in tie for tie in ties) and page.evaluate(DRAWING) != whole
    page.dispatch_event("#network", "mouseleave")
    assert page.evaluate(DRAWING) == whole


def test_hostile_links_do_not_pull(show):
    friends = "".join(f"{side}{node} {side}{node + 1} 1\n" for side in "abcd" for node in range(5))
    layouts = []
    for enemies in ("ab", "ac"):
        feuds = "".join(f"{enemies[0]}{node} {enemies[1]}{node} -1\n" for node in range(6))
        result = solve(write("g.edges", friends + feuds), "--signed", "--communities", 4)
        assert result.chosen["frustration"] == 0 and result.chosen["communities"] == 4
        layouts.append(drawn(show(result), result)[0])
    assert layouts[0] == layouts[1]


def test_a_button_reaches_the_least_frustration_and_negative_terms_have_their_places(show):
    result, _ = sample("signed", "--communities", 30)
    page = show(result)
    least = min(result.solutions, key=lambda solution: solution["frustration"])
    assert least != result.chosen and min(solution["inter"] for solution in result.solutions) < 0
    page.click("#notable >> text=least frustration")
    assert f"Solution {least['id']}:" in page.inner_text("#selection")
    assert f"frustration {least['frustration']:g}" in page.inner_text("#selection")
    places = page.eval_on_selector_all("[data-solution]", "all => all.map(p => p.getBoundingClientRect().x)")
    inters = [solution["inter"] for solution in result.solutions]
    scale = (places[-1] - places[0]) / (inters[-1] - inters[0])
    assert places == pytest.approx([places[0] + scale * (inter - inters[0]) for inter in inters], abs=0.1)


@SIZES
def test_the_sides_are_counted_and_listed_apart(show, size):
    result, _ = sample("bipartite", **size)
    page, communities = show(result), result.communities(result.chosen)
    for (_, total, first, second, *_), own in zip(table(page), communities, strict=False):
        sides = Counter(name[0] for name in own)
        assert [number(count) for count in (total, first, second)] == [len(own), sides["n"], sides["e"]]
    sides = [{name for name in communities[0] if name[0] == letter} for letter in "ne"]
    listed = {heading: bare(names) for heading, names in members(page, 0).items()}
    assert listed == {f"{len(own):,} on side {side}": own for side, own in enumerate(sides, 1)}
    if not size:
        marks = page.evaluate("nodeMarks(data.views[data.chosen], 500).map(m => [m.name[0], shape(m.style)])")
        assert len(set(map(tuple, marks))) == len({shape for _, shape in marks}) == 2


@SIZES
def test_time_counts_nodes_and_not_their_copies(show, size):
    result, _ = sample("time", **size)
    page, own = ready(show(result)), labels(result, result.chosen)
    assert f"{len(result.json['nodes']):,} nodes" in page.inner_text("#counts")
    columns = page.locator("#timeline g")
    for index, time in enumerate(result.json["times"]):
        now = Counter(label for (_, when), label in own.items() if when == time)
        blocks = [title.split()[1:3] for title in columns.nth(index).locator("title").all_text_contents()]
        assert sum(number(count) for _, count in blocks) == len(result.json["nodes"])
        assert all(number(count) == now[int(label[:-1])] for label, count in blocks if label[0].isdigit())
    before = page.evaluate(DRAWING)
    columns.last.locator("rect").first.click()
    assert time in page.inner_text("#slice-name") and page.evaluate(DRAWING) != before
    ever = Counter(label for _, label in {(node, label) for (node, _), label in own.items()})
    for label, present, total, *_ in table(page):
        assert (number(present), number(total)) == (now[int(label)], ever[int(label)])

    label = next(label for label in sorted(now) if ever[label] > now[label])
    present = {node for (node, when), other in own.items() if (when, other) == (time, label)}
    absent = {node for (node, _), other in own.items() if other == label} - present
    listed = members(page, label)
    expected = {f"{len(present):,} at time {time}": present, f"{len(absent):,} at other times": absent}
    assert {heading: bare(names) for heading, names in listed.items()} == expected
    node, stay = listed[f"{len(absent):,} at other times"][0].split(" (")
    assert stay[:4] == min(when for when in result.json["times"] if own[node, when] == label)
    assert saved(page, "#save-csv").read_bytes() == Path("out/communities.csv").read_bytes()


def test_a_node_is_found_in_each_community_that_it_visits_and_known_groups_count_nodes(show):
    truth = write("t.csv", "node,group\n" + "".join(f"n{node},{'xyz'[node % 3]}\n" for node in range(30)))
    result, _ = sample("time", "--truth", truth)
    page, own = ready(show(result)), labels(result, result.chosen)
    visited = {node: {own[node, time] for time in result.json["times"]} for node in result.json["nodes"]}
    node = max(visited, key=lambda node: (len(node), len(visited[node])))
    page.fill("#search", node)
    expect(page.locator("#communities mark")).to_have_text([node] * len(visited[node]))
    assert {int(row[0]) for row in table(page)} == visited[node] and len(visited[node]) > 1
    cells = page.locator("#known td:nth-child(2)").all_inner_texts()
    assert sum(float(cell or 0) for cell in cells) == pytest.approx(30, abs=1.5)
    # Only once some nodes have moved do the communities differ from the groups.
    page.evaluate("selectSlice(3)")
    before = page.evaluate(DRAWING)
    page.select_option("#colouring", label="known group")
    assert page.evaluate(DRAWING) != before


def test_a_solution_whose_slices_the_page_lacks_is_shown_by_its_averages(show):
    result, _ = sample("bipartite time")
    page, other = ready(show(result)), result.solutions[-1]["id"]
    page.evaluate(f"delete data.directory.labels[{other}]")
    page.fill("#slider", str(other))
    expect(page.locator("#timeline-note")).to_contain_text(f"Column s{other} of partitions.csv")
    page.click("#network", position={"x": 9, "y": 9})
    expect(page.locator("#members-note")).to_contain_text("only the leading members")
    page.hover("#network", position={"x": 10, "y": 10})
    assert "on average" in page.inner_text("#tip") and page.is_disabled("#save-csv")


@pytest.mark.parametrize("flags", ["--signed --layers t", "--signed --time t", "--signed --quality cpm"])
def test_a_single_hostile_link_has_a_report(show, flags):
    page = ready(show(solve(write("g.csv", "source,target,weight,t\na,b,-1,5\n"), *flags.split())))
    assert "NaN" not in page.inner_html("main") + page.inner_html("nav")


def test_a_front_over_the_coupling_speaks_of_change(show):
    result, _ = sample("time", "--coupling", "0.05:20")
    page = ready(show(result))
    page.click("#notable >> text=least change")
    expect(page.locator("#selection")).to_contain_text(f"Solution {len(result.solutions) - 1}:")
    page.click("#resolutions", position={"x": 57, "y": 100})
    expect(page.locator("#selection")).to_contain_text("Solution 0:")
    assert f"change {100 * result.solutions[0]['change']:.2g}%" in page.inner_text("#selection")
    words = (page.inner_text("nav") + page.inner_text("main")).lower()
    assert "steady" in words and not any(word in words for word in ("resolution", "coarse", "robust"))
    assert "NaN" not in page.inner_html("main")


def test_cpm_has_its_own_units(show):
    result, _ = sample("cpm", nodes=300, links=900)
    page = show(result)
    assert "node pairs" in page.text_content("#front") and "NaN" not in page.inner_html("main")
    solution = next(s for s in result.solutions[len(result.solutions) // 2 :] if s["resolution"])
    page.fill("#slider", str(solution["id"]))
    ticks = page.eval_on_selector_all(
        "#resolutions text[text-anchor=middle]", "all => all.map(t => [t.textContent, t.x.baseVal[0].value])"
    )[:-1]
    start = page.evaluate("document.querySelector('#resolutions [stroke=\"#ffd84d\"]').getBBox().x")
    assert all((float(value) < solution["resolution"][0]) == (x < start) for value, x in ticks)


def test_a_thousand_slices_and_many_layers_keep_the_page_small_and_it_says_so(show):
    layers = [f"layer {index}" for index in range(600)]
    options = ["--resolution", 1, "--generations", 1]
    result, _ = sample("layers time", *options, nodes=12, links=2000, layers=layers, slices=1200)
    page = ready(show(result))
    assert Path("out/report.html").stat().st_size < 3e6
    assert f"of the {len(result.json['times']):,} slices are drawn" in page.inner_text("#timeline-note")
    assert "the largest 500" in page.inner_text("#layer")
    page.press("#slice", "End")
    assert result.json["times"][-1] in page.inner_text("#slice-name")
    page.set_viewport_size({"width": 360, "height": 700})
    page.wait_for_function("() => document.documentElement.scrollWidth <= 360")


def test_a_dense_layer_is_thinned_and_a_sparse_one_stays_whole(show):
    result, ties = sample("layers", "--resolution", 1, nodes=450, links=32_000, layers=["a"] * 99 + ["b"])
    page = show(result)
    assert "A sample" in page.inner_text("#network-note")
    page.select_option("#layer", label="b")
    assert sorted(drawn(page, result)[1]) == sorted((a, b, False) for a, b, at, *_ in ties if at == "b")
    assert "A sample" not in page.inner_text("#network-note")


@pytest.mark.parametrize(
    ("words", "communities", "kept"),
    [
        ("mail.csv --directed", 3, "keeping each node's in- and out-degree."),
        ("southern-women.csv --bipartite", 2, "keeping the two sides."),
        ("villages.csv --signed", 3, "keeping the signs."),
        ("villages.csv --signed --quality cpm", 3, "keeping only their number of each sign."),
        ("office.csv --layers layer", 3, "shuffled within each layer."),
        ("clubs.csv --time month", 3, "shuffled within each slice."),
    ],
)
def test_each_example_is_clear_and_says_what_the_shuffling_kept(show, words, communities, kept):
    name, *flags = words.split()
    page = ready(show(solve(ROOT / "examples" / name, *flags)))
    # These two have so many ties between their groups that the verdict is `gradual`.
    verb = "can be cut" if name in ("mail.csv", "office.csv") else "divides"
    assert f"{verb} into {communities} communities" in page.inner_text("h1")
    assert kept in page.inner_text("header")
