"""The edges of networkx and igraph graphs."""

from collections.abc import Sequence
from itertools import chain, compress
from typing import Any

import numpy as np

from ._edges import Edges, unless_all_none
from ._names import is_missing


def _mark_sides(edges: Edges, attribute: str, options: dict[str, Any]) -> None:
    """Takes the sides from the nodes' `attribute`. If none has it, arcs lead from the first to the second."""
    marks: Sequence[Any] = edges.attribute(attribute) or ()
    if marks and all(not is_missing(mark) and np.isscalar(mark) and mark in (0, 1) for mark in marks):
        edges.sides = list(map(bool, marks)) if len(set(marks)) > 1 or options.get("bipartite") else []
    elif options.get("bipartite") and edges.is_directed and not marks:
        edges.sides = np.isin(np.arange(len(edges.nodes)), edges.ends[:, 1]).tolist()
    elif options.get("bipartite"):
        raise ValueError(
            f"bipartite=True needs the sides; give each node the attribute {attribute!r}, 0 or 1"
        )


def of_networkx(graph: Any, options: dict[str, Any]) -> Edges:
    nodes = list(graph)
    # The edges in the order of graph.edges(), which itself would loop over them in Python.
    rows = [row for _, row in graph.adjacency()]
    if graph.is_multigraph() and rows and not isinstance(rows[0], dict):
        # The length of a filtered view counts the neighbours that it hides.
        rows = [{node: dict(parallel.items()) for node, parallel in row.items()} for row in rows]
    if set(map(type, nodes)) == {int} and min(nodes) >= 0 and max(nodes) < 8 * len(nodes):
        # An array finds small numbers three times as fast as a dictionary.
        places = np.zeros(max(nodes) + 1, np.uint32)
        places[nodes] = np.arange(len(nodes))
        heads = places[np.fromiter(chain.from_iterable(rows), np.intp)]
    else:
        place = {node: number for number, node in enumerate(nodes)}.__getitem__
        heads = np.fromiter(map(place, chain.from_iterable(rows)), np.uint32)
    tails = np.repeat(np.arange(len(nodes), dtype=np.uint32), list(map(len, rows)))
    is_first = (tails <= heads) | graph.is_directed()
    ends = np.stack([tails[is_first], heads[is_first]], axis=1)
    data = list(compress(chain.from_iterable(row.values() for row in rows), is_first.tobytes()))
    if graph.is_multigraph():
        ends = np.repeat(ends, list(map(len, data)), axis=0)
        data = [own for parallel in data for own in parallel.values()]
    edges = Edges(nodes, ends, is_directed=graph.is_directed(), is_multigraph=graph.is_multigraph())
    edges.take_attributes(data, options)
    edges.attribute = lambda name: unless_all_none([own.get(name) for own in graph.nodes.values()])
    edges.attributes = lambda: {
        name: [own.get(name) for own in graph.nodes.values()]
        for name in dict.fromkeys(chain.from_iterable(graph.nodes.values()))
    }
    _mark_sides(edges, "bipartite", options)
    return edges


def igraph_nodes(graph: Any) -> list[Any]:
    """The vertices' names, if each has its own, and otherwise their numbers."""
    for attribute in ("name", "_nx_name"):
        own = graph.vs[attribute] if attribute in graph.vs.attributes() else [None]
        if None not in own and all(name.__hash__ for name in own) and len(set(own)) == len(own):
            return list(own)
    return list(range(graph.vcount()))


def of_igraph(graph: Any, options: dict[str, Any]) -> Edges:
    ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.uint32).reshape(-1, 2)
    edges = Edges(
        igraph_nodes(graph), ends, is_directed=graph.is_directed(), is_multigraph=graph.has_multiple()
    )
    edges.column = lambda name: unless_all_none(graph.es[name]) if name in graph.es.attributes() else None
    edges.attribute = lambda name: unless_all_none(graph.vs[name]) if name in graph.vs.attributes() else None
    edges.attributes = lambda: {name: graph.vs[name] for name in graph.vs.attributes() if name != "_nx_name"}
    edges.signs = edges.column("sign") if options.get("signed") else None
    if "weight" not in options and not options.get("unweighted") and graph.is_weighted():
        edges.notes.append('as in igraph, the weights were not used (weight="weight" uses them)')
    marks = graph.vs.attributes()
    _mark_sides(edges, "bipartite" if "bipartite" in marks and "type" not in marks else "type", options)
    return edges
