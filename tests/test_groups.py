"""Files of groups as other programs write them."""

import random

import networkx as nx
import pandas as pd
import pytest
from support import outcome, refusal, write, write_edges


def each(pattern, head=""):
    def layout(groups):
        rows = enumerate(groups.items(), 1)
        return head + "".join(
            pattern.format(at=at, node=node, group=group) + "\n" for at, (node, group) in rows
        )

    return layout


def communities(pattern, separator):
    def layout(groups):
        listed = sorted(nx.utils.groups(groups).items())
        return "".join(
            pattern.format(group, separator.join(map(str, sorted(own)))) + "\n" for group, own in listed
        )

    return layout


LAYOUTS = {
    "pairs": each("{node} {group}"),
    "write.csv": each('"{at}",{node},{group}', '"","pupil","house"\n'),
    "write.table": each('"{at}" {node} {group}', '"pupil" "house"\n'),
    "named vector": each('"{node}",{group}', '"","x"\n'),
    "frame": each("{at},{node},{group}", ",who,side\n"),
    "floats": each("{node}.0,{group}.0", "node,community\n"),
    "Infomap's clu": each("{node} {group} 0.01", "# v2.8.0\n# node_id module flow\n"),
    "Infomap's tree": each('{group}:{at} 0.01 "{node}" {node}', "# path flow name node_id\n"),
    "SNAP": communities("{1}", "\t"),
    "commas": communities("{1}", ","),
    "Python": communities("[{1}]", ", "),
    "CFinder": communities("{0}: {1}", " "),
}


def files(nodes, count):
    rng = random.Random(nodes)
    order = rng.sample(range(1, nodes + 1), nodes)
    groups = {
        node: 1 + (at % count if at < 2 * count else rng.randrange(count)) for at, node in enumerate(order)
    }
    write_edges("g.edges", nx.cycle_graph(order))
    write("right.csv", each("{node},{group}", "node,community\n")(groups))
    return groups


def agreement(*truth):
    facts, messages = outcome("score", "g.edges", "right.csv", "--truth", *truth)
    assert facts, messages
    return facts["ami"]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(("nodes", "count"), [(12, 2), (12, 4), (90, 20), (5000, 7)])
def test_layouts(layout, nodes, count):
    assert agreement(write("t", LAYOUTS[layout](files(nodes, count)))) == pytest.approx(1)


def test_two_columns_that_name_the_nodes_are_told_apart_by_a_flag():
    path = write("t", each("{at},{node},{group}", "first,second,side\n")(files(30, 3)))
    assert "--truth-column 2,3" in refusal("score", "g.edges", "right.csv", "--truth", path)
    assert agreement(path, "--truth-column", "2,3") == pytest.approx(1)


@pytest.mark.parametrize(
    "text", ["1 2 3 4\n4 5 6\n7 8 9 10 11 12\n", "1\t1\n2\t1 2\n3\t2\n4\t2\n", "1,a\n2,b\n1,b\n"]
)
def test_one_shared_node_is_noted(text):
    files(12, 2)
    facts, messages = outcome("score", "g.edges", write("t", text))
    assert facts["shared_nodes"] == 1 and "overlap in 1 node" in messages


def test_a_missing_group_is_left_out_on_evidence_and_else_pointed_out():
    files(12, 2)
    for quote, note in (('"', "no group for 1 node"), ("", '"NA" was taken as a group')):
        text = "node,side\n1,NA\n" + "".join(
            f"{node},{quote}{'ab'[node % 2]}{quote}\n" for node in range(2, 13)
        )
        assert note in outcome("score", "g.edges", write("t", text))[1]


def test_one_workbook_holds_the_edges_and_the_groups():
    groups = files(30, 3)
    with pd.ExcelWriter("book.xlsx") as book:
        nx.to_pandas_edgelist(nx.read_edgelist("g.edges")).to_excel(book, sheet_name="Edges")
        pd.Series(groups, name="side").to_excel(book, sheet_name="Groups")
        pd.Series(dict.fromkeys(groups, "all"), name="side").to_excel(book, sheet_name="Other")
    facts, messages = outcome("score", "book.xlsx", "right.csv", "--truth", "book.xlsx")
    assert facts["ami"] == pytest.approx(1) and '"Edges"' in messages and '"Groups"' in messages
    assert agreement("book.xlsx#Other") == pytest.approx(0)
