"""Edge lists, matrices and files of groups as people save them."""

import networkx as nx
import pytest
from support import KARATE, info, refusal, run, solve, write, write_edges

EDGES = [
    ("Ann", "Bo", 1.5),
    ("Bo", "Cy", 2),
    ("Ann", "Cy", 3),
    ("Cy", "Di", 1),
    ("Di", "Ed", 7),
    ("Ed", "Bo", 2),
]


def rows(pattern):
    lines = (
        pattern.format(
            a=a, b=b, w=w, c=str(w).replace(".", ","), i=i, t=1_700_000_000 + i, A=ord(a[0]), B=ord(b[0])
        )
        for i, (a, b, w) in enumerate(EDGES)
    )
    return "\n".join(lines) + "\n"


def same_graph(text, clean, *args):
    """Returns the notes."""
    assert info("-", *args, input=text)["fingerprint"] == info("-", input=clean)["fingerprint"]
    return run("info", "-", *args, input=text).stderr


@pytest.mark.parametrize(
    ("head", "pattern", "args", "note"),
    [
        ("", "{a},{b},{w}", [], "column 3"),
        ("", '"{a}", "{b}" , {w}', [], "column 3"),
        ("", "{a} {b} {c}", [], "decimal commas"),
        ("", "{a}|{b}|{w}", [], "column 3"),
        ("", '{a},{b},"{c}"', [], "decimal commas"),
        ("", ",{a},{b},{w},", [], "column 4"),
        ("", "{A} {B} {w}\t{t}", [], "column 4 looks like times"),
        ("", "{a}\t\t{b}\t{w}\t# why not", [], ""),
        ("WEIGHT,x,Target,source\n", "{w},x,{b},{a}", [], '"WEIGHT"'),
        ("sep=;\nfrom;to;Edge weight\n", "{a};{b};{c}", [], '"Edge weight"'),
        (
            "Our contacts\n\nExported:,today\nSource,Target,value\n",
            "{a},{b},{w}\n,,",
            [],
            "lines 1 to 3 as a title",
        ),
        ("Who knows whom here\n", "{a} {b} {w}", [], "line 1 as a title"),
        ("hunter,quarry,minutes\n", "{a},{b},{w}", [], '"minutes"'),
        ("id,hunter,quarry,count\n", "{i},{a},{b},{w}", [], 'from the column "hunter"'),
        ("kind,gene1,gene2,weight\n", "x,{a},{b},{w}", [], 'from the column "gene1"'),
        ("source_type,source_id,target_type,target_id,weight\n", "x,{a},x,{b},{w}", [], ""),
        (",0,1,2\n", "{i},{A},{B},{w}", [], 'the column "2"'),
        ('"V1" "V2" "V3"\n', '"{i}" "{a}" "{b}" {w}', [], '"V3"'),
        ("# src dst time weight\n", "{a} {b} {t} {w}", [], '"weight"'),
        ("```\nsource,target,weight\n", "{a},{b},{w}\nsource,target,weight", [], "header comes again"),
        ("p,q,r,s\n", "{w},{A},{i},{B}", ["--columns", "q,4,P"], '"p"'),
        ("source,target,x,y\n", "{a},{b},9,{w}", ["--weight", "y"], '"y"'),
    ],
)
def test_layouts_give_the_clean_files_graph(head, pattern, args, note):
    assert note in same_graph(head + rows(pattern), rows("{a} {b} {w}"), *args)


@pytest.mark.parametrize(
    ("head", "pattern", "note"),
    [
        ("person,friend\n", "{a},{b}", "line 1 was taken as a header"),
        ("hunter,quarry\n", "{a},{b}", "line 1 was taken as a header"),
        ("Hunter,Quarry\n", "{a},{b}", "line 1 was taken as a header"),
        ("Sender Receiver\n", "{a} {b}", "line 1 was taken as a header"),
        ("Network 65\n", "{A} {B}", "line 1 was taken as a header"),
        ("Source,Target,Type\n", "{a},{b},Directed", "directed"),
        ("", "{A} -> {B}", "from column 1 to column 3"),
        ("Hunter,Quarry\n", "{A},{B}", "line 1 was taken as a header"),
        ("Friends 2026\n", "{A} {B}", "line 1 was taken as a header"),
        ("", "{a} {b} {t}", "column 3 looks like times, and was not used (--weight 3"),
        ("", "{t} {A} {B}", "from column 2 to column 3; column 1 looks like times"),
        ("", "{a} {b} 2026-01-0{i}", "looks like times"),
        ("", "{a},{b},{t}000", "looks like times"),
        ("from,to,year\n", "{a},{b},{i}", "looks like times"),
        ("from,to,x,y\n", "{a},{b},{w},{i}", '"y" was not used'),
        ("", "{a},{b},friend", "column 3 was not used"),
        ("", "{a}\tknows\t{b}", "from column 1 to column 3"),
        ("", "#{a},#{b}", ""),
        ("tag,user\n", "#{a},#{b}", "header"),
    ],
)
def test_layouts_without_weights(head, pattern, note):
    assert note in same_graph(head + rows(pattern), rows("{a} {b}"))


@pytest.mark.parametrize(
    ("text", "args", "nodes", "note"),
    [
        ("Ann,Bo\nCy,Di\nDi,Ed\n", [], 5, "--header yes skips it"),
        ("Ann,Bo\nCy,Di\nDi,Ed\n", ["--header", "yes"], 3, ""),
        ("source,target\ntarget,x\n", [], 2, "--header no"),
        ("source,target\ntarget,x\n", ["--header", "no"], 3, ""),
        ("node1 node2\nnode3 node4\n", [], 4, ""),
        ("the cat\ncat from\nfrom to\n", [], 4, ""),
        ("from,to\n-,-\n" + "".join(f"0,{i}\n" for i in range(11)), [], 12, '"-" was taken as a node'),
        ("from,to,remark\na,b,\n,,checked\n", [], 2, "rows without nodes"),
        ("Node 1,Node 2\nNode 2,Node 3\n", [], 3, ""),
        ("hub 1\n1 2\n2 hub\n", [], 3, ""),
        ("4 5\n1 2\n2 3\n3 4\n1 4\n1 3\n", [], 4, "numbers of nodes and edges"),
        ("a,b\n#c,a\nb,d\n", [], 3, "--hash-names"),
        ("a,b\n#c,a\nb,d\n", ["--hash-names"], 4, ""),
        ("Zoe\u0308,a\nZoë,a\n", [], 3, "look alike"),
        ('a,"b\n""c"""\na,5" disk\n', [], 3, ""),
        ("a b\nb c 2\n", ["--format", "ncol"], 3, "1 edge without a weight"),
        ("1 2 1\n2 3 1\n1 3 1\n", [], 3, "column 3"),
        ("".join(f"a b{i} {i * 7}\n" for i in range(30)), [], 31, "never falls"),
    ],
)
def test_a_guess_is_told_with_its_flag(text, args, nodes, note):
    assert info("-", *args, input=text)["nodes"] == nodes
    assert note in run("info", "-", *args, input=text).stderr


@pytest.mark.parametrize(
    ("text", "flag", "total"),
    [
        ("a b 1,234\nb c 5\n", "--decimal point", 1239),
        ("a;b;1.234\nb;c;5\n", "--decimal comma", 1239),
        ("a;b;1.234\nb;c;0,5\n", "--decimal comma", 1234.5),
        ("a b\t1\nb c\t2\n", "--separator space", 3),
        ("0 1 2\n3 0 4\n5 6 0\n", "--format matrix", 21),
        ("0 1 2\n3 0 4\n5 6 0\n", "--format edges", 6),
        ("p edge 3 2\ne 1 2\ne 2 3\n", "--columns 2,3", 2),
        ("1 1 0\n0 0 1\n1 0 0\n", "--format matrix", 4),
        ("a knows b\nb knows c\n", "--columns 1,3", 2),
    ],
)
def test_an_ambiguous_file_is_refused_with_the_flag_that_settles_it(text, flag, total):
    assert flag in refusal("info", "-", input=text)
    assert info("-", *flag.split(), input=text)["total_weight"] == total


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("source,target\na,b\nDoe, J.,c\n", "line 3: 3 fields, where line 1 has 2"),
        ("source,target,weight\na,b,1\nTotal,,1\n", "line 3: the row"),
        ('a,b\nc,"d\ne,f\n', "line 2: the quotes"),
        ('a,b\nc,"d\ne,"f\ng,h\n', "line 2: the quotes"),
        ('a,"b\nc",1\na,c,1\nd,a,x\n', 'line 4: the weight "x"'),
        ("a,b,NA\nb,c,1\n", 'line 1: the weight "NA"'),
        (",a,b\na,0,1\nc,1,0\n", 'line 3: the row "c" has no column'),
        (",a,b,c,d,e\na,0,1,0,0,0\nb,1,0,0,0,0\n", "5 columns and 2 rows"),
        ("(1, 2)\n(2, 3)\n", "line 1: each edge stands in brackets"),
        ("% bip unweighted\n1 1\n1 2\n", "bipartite"),
    ],
)
def test_a_broken_table_is_refused(text, message):
    assert message in refusal("info", "-", input=text)


@pytest.mark.parametrize(
    "text",
    [
        "c,b,a,\n2,1,0,a\n0,0,1,b\n0,0,2,c\n",
        ",A,B,C,Remarks\na,0,1,2,x\nb,1,0,0,y\nc,2,0,0,\n",
        'Title\n,x,,y\n,a,b,c\na,," 1",2\nb,1,,\nc,2,,\n',
    ],
)
def test_matrices_from_spreadsheets(text):
    same_graph(text, "a b 1\na c 2\n")


@pytest.mark.parametrize("corner", ["", "name", None])
@pytest.mark.parametrize("names", ["abcdef", "012345", None])
@pytest.mark.parametrize("has_margin", [True, False])
def test_matrices_with_and_without_names(corner, names, has_margin):
    graph = nx.wheel_graph(6)
    graph.add_edge(2, 2)
    lines = [[f"{cell:g}" for cell in row] for row in nx.to_numpy_array(graph)]
    if names:
        lines = [[name] * has_margin + line for name, line in zip(names, lines, strict=True)]
        lines.insert(0, [corner] * (has_margin and corner is not None) + list(names))
    text = "".join(",".join(line) + "\n" for line in lines)
    assert info("-", input=text)["fingerprint"] == info(write_edges("g.edges", graph))["fingerprint"]


@pytest.mark.parametrize(
    ("head", "pattern", "args"),
    [
        ("", "{node},{club}", []),
        ("Clubs of 1977\nmember;side\n", "{node};{club}\n;", []),
        ("", "{side} {node}", []),
        ("Id,Label,degree,modularity_class\n", "{node},x,3,{side}", []),
        ("who\tsize\tside\n", "{node}\t3\t{club}", ["--truth-column", "side"]),
        ("*Vertices 34\n", "{side}", []),
    ],
)
def test_files_of_groups_get_the_same_tolerance(head, pattern, args):
    clubs = nx.karate_club_graph().nodes(data="club")
    lines = [pattern.format(node=node, club=club, side=int(club == "Officer")) for node, club in clubs]
    path = write("t", (head + "\r\n".join(lines)).encode("utf-16"))
    expected = solve(KARATE, "--truth", KARATE.with_suffix(".truth")).chosen["nmi"]
    assert solve(KARATE, "--truth", path, *args).chosen["nmi"] == pytest.approx(expected)


def test_our_own_partitions_are_read_back():
    graph = write("g.csv", "source,target\n=1+1,node\nnode,#x\n#x,=1+1\na,b\n")
    solve(graph, out="first")
    result = solve(graph, "--truth", "first/communities.csv")
    assert result.chosen["nmi"] == 1 and "no group" not in result.stderr
    assert "--truth-column" in refusal("solve", KARATE, "--truth", write("t", "0,a,b\n1,a,c\n"))
