"""The report of covers, labels and an exact count, in headless Chromium."""

import re
from collections import Counter
from pathlib import Path

import networkx as nx
import pytest
from pages import DRAWING, HOSTILE, PIXEL, PLACE, fills, legend, saved, table, values
from playwright.sync_api import expect
from support import KARATE, run, slow, solve, write, write_edges
from test_overlap_folder import cliques, covers, tangled

pytestmark = slow


def drawn(page):
    expect(page.locator("#network-note")).not_to_be_empty()
    return page


def tip(page, name):
    mark = page.evaluate(PLACE, name)
    page.hover("#network", position={"x": mark["x"], "y": mark["y"]})
    return page.inner_text("#tip")


def halves(page, name):
    """The colours to the right and to the left of a node's centre."""
    mark = page.evaluate(PLACE, name)
    return [page.evaluate(PIXEL, [mark["x"] + side * 0.65 * mark["r"], mark["y"]]) for side in (1, -1)]


def test_a_shared_node_is_a_pie_that_tells_its_communities(show):
    result = solve(cliques(HOSTILE), "--overlap")
    page = drawn(show(result))
    (main, _), (other, _) = covers(result.folder)[result.chosen["id"]][HOSTILE]
    colours = fills(page, "#communities")
    assert halves(page, HOSTILE) == [colours[int(main)], colours[int(other)]]
    assert len(set(halves(page, "a1"))) == 1
    assert f"{HOSTILE}, shared by communities {main} (50%) and {other} (50%)" in tip(page, HOSTILE)
    assert "with 1 node in more than one" in page.inner_text("h1")
    extended = result.chosen["extended_modularity"]
    assert f"1 shared node, extended modularity {extended:.3f}" in page.inner_text("#selection")


@pytest.mark.parametrize("nodes", [300, 2100], ids=["node by node", "community by community"])
def test_the_table_the_members_and_the_download_are_those_of_the_cover(show, nodes):
    graph = nx.relabel_nodes(tangled(nodes), {0: HOSTILE, 1: "=1+1"})
    result = solve(write_edges("g.edges", graph), "--overlap", "--generations", 2)
    page = drawn(show(result))
    assert saved(page, "#save-csv").read_bytes() == Path("out/memberships.csv").read_bytes()
    others = (s for s in result.solutions if s is not result.chosen and s["communities"] <= 100)
    number = max(others, key=lambda solution: solution["shared_nodes"])["id"]
    page.fill("#slider", str(number))
    expect(page.locator("#selection")).to_contain_text(f"Solution {number}:")
    run("export", "out", "--solution", number, "--to", "x.csv")
    assert saved(page, "#save-csv").read_bytes() == Path("x.csv").read_bytes()

    cover = {name.lstrip("'"): [one for one, _ in own] for name, own in covers(result.folder)[number].items()}
    mains = Counter(own[0] for own in cover.values())
    joining = Counter(one for own in cover.values() for one in own[1:])
    shared = Counter(one for own in cover.values() if len(own) > 1 for one in own)

    def check_rows():
        for community, size, sharing, *_ in ([cell.strip() for cell in row] for row in table(page)):
            counts = [int(part) for part in size.replace(",", "").split("+")]
            assert counts == [count for count in (mains[community], joining[community]) if count]
            assert int(sharing) == shared[community]

    check_rows()
    [(community, _)] = joining.most_common(1)
    page.click(f"[aria-label='Members of community {community}']")
    expect(page.locator("#members-title")).to_have_text(f"Members of community {community}")
    while page.is_visible("#more-members"):
        page.click("#more-members")
    for kind, is_shared in ((".shared", True), (":not(.shared)", False)):
        listed = [text.split(" (")[0] for text in page.locator(f"#members bdi{kind}").all_inner_texts()]
        expected = [name for name, own in cover.items() if community in own and (len(own) > 1) == is_shared]
        assert sorted(listed) == sorted(expected)
    assert f"{joining[community]} shared, mainly in another" in page.inner_text("#members")

    name = max(cover, key=lambda name: (len(cover[name]) > 1, len(name)))
    page.fill("#search", name)
    expect(page.locator("#table-note")).to_contain_text("with its strength")
    assert sorted(row[0].strip() for row in table(page) if f"{name} (" in row[-1]) == sorted(cover[name])
    check_rows()


def test_a_page_without_room_for_a_cover_says_so(show):
    result = solve(write_edges("g.edges", tangled(2100)), "--overlap", "--generations", 2, "--resolution", 20)
    report = result.folder / "report.html"
    write(report, re.sub(r'"further":\{"\d+":.*?\}\}', '"further":{}', report.read_text()))
    page = drawn(show(result))
    assert page.is_disabled("#save-csv") and "shared nodes" in page.inner_text("#selection")
    page.click("#communities tbody button")
    expect(page.locator("#members-note")).to_contain_text("main community only")
    page.hover("#network", position={"x": 9, "y": 9})
    page.fill("#search", "1")
    expect(page.locator("#table-note")).to_contain_text("main community only")


@pytest.mark.parametrize("flags", [[], ["--overlap"]], ids=str)
@pytest.mark.parametrize("nodes", [300, 2100])
def test_known_groups_that_overlap_are_crossed_and_coloured(show, nodes, flags):
    groups = {str(node): {f"g{node % 15}", f"g{node % 4}"} for node in range(nodes)}
    rows = "".join(f"{node},{group}\n" for node, own in groups.items() for group in sorted(own))
    truth = write("t.csv", "node,group\n" + rows)
    result = solve(write_edges("g.edges", tangled(nodes)), "--truth", truth, "--generations", 2, *flags)
    page = drawn(show(result))
    members = result.communities(result.chosen)[1]
    page.click("[aria-label='Groups of community 1']")
    page.click("#values button")
    expected = Counter(group for node in members for group in groups.get(node, ()))
    assert {name: count for name, (count, _) in values(page).items()} == expected
    note = page.inner_text("#known-note")
    assert all(f"{result.chosen[measure]:.3f}" in note for measure in ("overlapping_nmi", "average_f1"))
    assert "AMI" not in page.inner_text("body") and "undefined" not in page.inner_text("body")
    before = page.evaluate(DRAWING)
    page.select_option("#colouring", label="known group")
    assert page.evaluate(DRAWING) != before


def test_a_node_of_two_known_groups_has_both_colours(show):
    rows = [f"{letter}{index},{letter.upper()}\n" for letter in "abc" for index in range(7)]
    truth = write("t.csv", "".join(["node,group\n", *rows, "hinge,A\nhinge,C\nc7,C\n"]))
    page = drawn(show(solve(cliques(), "--truth", truth)))
    page.select_option("#colouring", label="known group")
    colours = legend(page)
    assert set(halves(page, "hinge")) == {colours["A"], colours["C"]}
    assert re.search("known group: (“A” and “C”|“C” and “A”)$", tip(page, "hinge"))


def test_labels_name_the_communities_of_the_chosen_solution_as_text(show):
    fixed = write("f.csv", f"node,group\na1,{HOSTILE}\nb1,7\nc1,east\n")
    result = solve(cliques(), "--fixed", fixed, "--truth", fixed)
    page, own = drawn(show(result)), result.labels(result.chosen)["a1"]
    assert [row[1] for row in table(page)] == result.json["labels"]
    page.click(f"[aria-label='Members of community {own}']")
    expect(page.locator("#members-title")).to_have_text(f"Members of community {own} “{HOSTILE}”")
    assert all(f"{own} “{HOSTILE}”" in text for text in (tip(page, "a1"), page.inner_text("#known tbody")))
    assert page.locator("main b").count() == 0
    page.fill("#slider", str(len(result.solutions) - 1))
    expect(page.locator("#communities thead")).not_to_contain_text("Label")
    assert "“" not in tip(page, "a1").partition(";")[0]


def test_an_exact_count_that_is_best_at_no_resolution_is_explained(show):
    result = solve(KARATE, "--communities", 20, "--exact")
    page = show(result)
    assert result.chosen["resolution"] is None and len(table(page)) == 20
    assert "as asked, into 20 communities" in page.inner_text("h1")
    assert "exact count" in page.inner_text("#notable [aria-pressed=true]")
    assert "not on this line" in page.inner_text("main") and "NaN" not in page.inner_html("main")
    assert "not on this line" not in show(solve(KARATE)).inner_text("main")
