"""Seeded graphs, saved as pandas, networkx, igraph, openpyxl and R save them."""

import csv
import json
import random
from dataclasses import dataclass
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import openpyxl
import pandas as pd

ENDS = [
    ("source", "target"),
    ("Source", "Target"),
    ("from", "to"),
    ("u", "v"),
    ("node1", "node2"),
    ("gene_a", "gene_b"),
    ("V1", "V2"),
    ("hunter", "quarry"),
    ("lender", "borrower"),
]
SIDES = [("user", "item"), ("plant", "pollinator"), ("source", "target"), ("actor_id", "film_id")]
SYLLABLES = [consonant + vowel for consonant in "bdfgklmprstz" for vowel in "aeiou"]
WORDS = [first + second + last for first in SYLLABLES for second in SYLLABLES for last in "nx"]


@dataclass
class Written:
    path: Path
    graph: nx.Graph
    how: str


def shape(rng):
    nodes, seed = round(8 * 40 ** rng.random()), rng.randrange(10**6)
    kind = rng.choice(["random", "clustered", "tree", "hubs", "two-mode", "two-mode", "grid", "ring"])
    graph = {
        "random": lambda: nx.gnm_random_graph(nodes, nodes * rng.choice([2, 3]), seed),
        "clustered": lambda: nx.powerlaw_cluster_graph(nodes, 3, 0.5, seed),
        "tree": lambda: nx.random_labeled_tree(nodes, seed=seed),
        "hubs": lambda: nx.barabasi_albert_graph(nodes, 1, seed),
        "two-mode": lambda: nx.bipartite.gnmk_random_graph(nodes // 2, nodes, 3 * nodes // 2, seed),
        "grid": lambda: nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, nodes // 3 + 1)),
        "ring": lambda: nx.cycle_graph(nodes),
    }[kind]()
    graph.remove_nodes_from(list(nx.isolates(graph)))
    return kind, nx.convert_node_labels_to_integers(graph)


def some_graph(rng, spaces):
    """With numbers from 0 or 1, scattered numbers, codes or words for names, and perhaps with weights."""
    kind, graph = shape(rng)
    words = rng.sample(WORDS, len(graph))
    names = {
        "from 0": range(len(graph)),
        "from 1": range(1, len(graph) + 1),
        "scattered": rng.sample(range(1000, 99999), len(graph)),
        "codes": [f"G{node:03}" for node in graph],
        "words": words,
        "phrases": [f"{word.title()} {word[::-1]}" if spaces else word.title() for word in words],
    }
    naming = rng.choice(list(names))
    graph = nx.relabel_nodes(graph, dict(zip(graph, names[naming], strict=True)))
    weighing = rng.choice(["unweighted", "counts", "reals"])
    for *_, edge in graph.edges(data=True) if weighing != "unweighted" else []:
        edge["weight"] = rng.randint(1, 9) if weighing == "counts" else round(rng.uniform(0.05, 20), 2)
    graph.graph = {"kind": kind, "how": f"{kind}, {naming}, {weighing}"}
    return graph


def edge_frame(rng, graph, has_header):
    source, target = rng.choice(SIDES if graph.graph["kind"] == "two-mode" else ENDS)
    frame = nx.to_pandas_edgelist(graph, source, target)
    frame = frame.rename(columns={"weight": rng.choice(["weight", "Weight", "count", "score", "value"])})
    if rng.random() < 0.3:
        frame = frame.sample(frac=1, random_state=rng.randrange(999))
    elif rng.random() < 0.3:
        frame.index = sorted(rng.sample(range(2 * len(frame)), len(frame)))
    if pd.api.types.is_integer_dtype(frame[target]) and rng.random() < 0.15:
        frame[target] = frame[target].astype(float)
    extras = {
        "type": rng.choices(["friend", "kin", "work"], k=len(frame)),
        "year": rng.choices(range(1990, 2026), k=len(frame)),
        "date": [f"2024-{rng.randint(1, 12):02}-{rng.randint(1, 28):02}" for _ in frame.index],
        "timestamp": sorted(rng.sample(range(1_600_000_000, 1_700_000_000), len(frame))),
    }
    core = list(frame.columns)
    if rng.random() < 0.25:
        core = core[2:] + core[:2]
    for name in rng.sample(list(extras), rng.choice([0, 0, 1, 2])):
        frame[name] = extras[name]
        core.insert(rng.choice([0, len(core)]) if has_header or rng.random() < 0.3 else len(core), name)
    return frame[core]


def by_pandas(rng, path):
    separator = rng.choice([",", ",", ",", "\t", ";", " "])
    graph, header, index = some_graph(rng, True), rng.random() < 0.75, rng.random() < 0.4
    frame = edge_frame(rng, graph, header)
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_MINIMAL, csv.QUOTE_NONNUMERIC, csv.QUOTE_ALL])
    decimal = "," if separator == ";" and rng.random() < 0.5 and "weight" in frame else "."
    frame.to_csv(path, sep=separator, header=header, index=index, quoting=quoting, decimal=decimal)
    return graph, f"header={header} index={index}"


def by_pandas_matrix(rng, path):
    graph = some_graph(rng, True)
    frame = nx.to_pandas_adjacency(
        graph, dtype=float if "reals" in graph.graph["how"] else rng.choice([int, float])
    )
    if graph.graph["kind"] == "two-mode":
        rows = [node for node, side in graph.nodes(data="bipartite") if side == 0]
        frame = frame.loc[rows].drop(columns=rows)
    frame.to_csv(path, sep=rng.choice([",", "\t", ";"]), index_label=rng.choice([None, None, "name"]))
    return graph, "to_csv"


def as_r(rng, path, frame, is_numbered):
    """write.csv, write.csv2 and write.table, which quote text and the names of rows."""
    function, quote = rng.choice(["csv", "csv2", "table"]), rng.random() < 0.8
    separator = {"csv": ",", "csv2": ";", "table": rng.choice([" ", "\t"])}[function]

    def cell(value):
        if isinstance(value, str):
            return f'"{value}"' if quote or " " in value else value
        return f"{value:.15g}".replace(".", "," if function == "csv2" else ".")

    row_names = not is_numbered or rng.random() < 0.7
    corner = [""] * (row_names and function != "table")
    labels = [str(label + 1 if is_numbered else label) for label in frame.index]
    rows = [
        [label] * row_names + list(row)
        for label, row in zip(labels, frame.itertuples(index=False), strict=True)
    ]
    lines = [corner + list(map(str, frame.columns)), *rows]
    path.write_text("".join(separator.join(map(cell, line)) + "\n" for line in lines))
    return f"write.{function} quote={quote} row.names={row_names}"


def by_r(rng, path):
    graph = some_graph(rng, True)
    return graph, as_r(rng, path, edge_frame(rng, graph, True), True)


def by_r_matrix(rng, path):
    graph = some_graph(rng, True)
    frame = nx.to_pandas_adjacency(graph)
    if rng.random() < 0.5:
        # As read.csv leaves the columns' names.
        frame.columns = [name.replace(" ", ".") if isinstance(name, str) else f"X{name}" for name in frame]
    return graph, as_r(rng, path, frame, False)


def by_openpyxl(rng, path):
    graph, header = some_graph(rng, True), rng.random() < 0.85
    frame = edge_frame(rng, graph, header)
    if rng.random() < 0.5:
        with pd.ExcelWriter(path, engine="openpyxl") as book:
            frame.to_excel(book, header=header, index=rng.random() < 0.5)
        return graph, f"to_excel header={header}"
    book = openpyxl.Workbook()
    title = [["Field notes"], []] if rng.random() < 0.3 else []
    for row in [*title, *[list(frame.columns)] * header, *frame.itertuples(index=False)]:
        book.active.append(list(row))
    book.create_sheet("Empty")
    book.save(path)
    return graph, f"append header={header}"


def by_networkx(rng, path):
    graph, delimiter = some_graph(rng, False), rng.choice([" ", " ", ",", "\t"])
    writers = {
        "edgelist": lambda: nx.write_edgelist(graph, path),
        "pairs": lambda: nx.write_edgelist(graph, path, delimiter=delimiter, data=False),
        "weighted": lambda: nx.write_weighted_edgelist(graph, path, delimiter=delimiter),
        "adjlist": lambda: nx.write_adjlist(graph, path, delimiter=delimiter),
        "graphml": lambda: nx.write_graphml(graph, path),
        "gml": lambda: nx.write_gml(graph, path),
        "json": lambda: path.write_text(json.dumps(nx.node_link_data(graph))),
    }
    how = rng.choice(list(writers))
    writers[how]()
    for *_, edge in graph.edges(data=True) if how in ("pairs", "adjlist") else []:
        edge.clear()
    return graph, how


def by_igraph(rng, path):
    graph = some_graph(rng, False)
    graph = nx.relabel_nodes(graph, str)
    edges = list(graph.edges(data="weight"))
    is_weighted = nx.is_weighted(graph)
    theirs = igraph.Graph.TupleList(edges if is_weighted else graph.edges, weights=is_weighted)
    how = rng.choice(["ncol", "graphml", "pajek", "adjacency", "edgelist"])
    if how in ("adjacency", "edgelist"):
        first = int(how == "adjacency")
        graph = nx.relabel_nodes(graph, {name: node + first for node, name in enumerate(theirs.vs["name"])})
    weight = "weight" if is_weighted else None
    options = {"ncol": {"weights": weight}, "adjacency": {"attribute": weight}}.get(how, {})
    getattr(theirs, f"write_{how}")(str(path), **options)
    for *_, edge in graph.edges(data=True) if how == "edgelist" else []:
        edge.clear()
    return graph, how


def by_numpy(rng, path):
    graph = some_graph(rng, False)
    graph = nx.convert_node_labels_to_integers(graph, first_label=1)
    np.savetxt(path, nx.to_numpy_array(graph), fmt=rng.choice(["%g", "%.18e"]), delimiter=rng.choice(" ,"))
    return graph, "savetxt"


WRITERS = [by_pandas] * 8 + [by_r] * 3 + [by_networkx] * 3 + [by_igraph, by_openpyxl] * 2
WRITERS += [by_pandas_matrix, by_r_matrix, by_numpy]


def written(seed, folder):
    """The file's name tells nothing but that it is a workbook."""
    rng = random.Random(seed)
    writer = rng.choice(WRITERS)
    path = Path(folder, f"{seed}.{'xlsx' if writer is by_openpyxl else 'txt'}")
    graph, how = writer(rng, path)
    return Written(path, graph, f"{writer.__name__}, {how}; {graph.graph['how']}")


def is_same(facts, graph):
    """Whether `info --json` describes the graph."""
    sizes = [len(component) for component in nx.connected_components(graph)]
    keys = ["nodes", "edges", "self_loops", "components", "largest_component"]
    counts = [len(graph), graph.number_of_edges(), 0, len(sizes), max(sizes)]
    return [facts[key] for key in keys] == counts and np.isclose(facts["total_weight"], graph.size("weight"))
