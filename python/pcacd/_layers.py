"""A dictionary of graphs as one network in layers."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from ._edges import Edges, unless_all_none, weights_of


def of_graphs(
    graphs: Mapping[Any, Any], options: dict[str, Any], adapt: Callable[[Any, dict[str, Any]], Edges]
) -> Edges:
    """Takes each as `adapt` would take it alone, and leaves in `options` what then still applies."""
    if "layers" in options:
        raise ValueError("the dictionary's keys are the layers; drop layers=")
    layers, weights = dict[Any, Edges](), list[Any]()
    for name, graph in graphs.items():
        own = dict(options)
        try:
            layers[name] = adapt(graph, own)
            values = weights_of(layers[name], own)
        except (TypeError, ValueError) as error:
            kind = TypeError if isinstance(error, TypeError) else ValueError
            raise kind(f"a dictionary has a graph for each layer, but in {name!r:.60}, {error}") from None
        weights.append(np.ones(len(layers[name].ends)) if values is None else values)
    if not layers:
        raise ValueError("the dictionary has no graphs; give one for each layer")
    directions = {own.is_directed for own in layers.values()} - {None}
    if len(directions) > 1:
        raise ValueError("only some of the layers are directed; make all of them so, or none")

    nodes = [
        own.nodes.tolist() if isinstance(own.nodes, np.ndarray) else list(own.nodes)
        for own in layers.values()
    ]
    place = {node: number for number, node in enumerate(dict.fromkeys(node for own in nodes for node in own))}
    places = [np.fromiter(map(place.__getitem__, own), np.uint32, len(own)) for own in nodes]
    parts = list(zip(layers.values(), places, strict=True))
    edges = Edges(
        list(place),
        np.concatenate([at[own.ends].reshape(-1, 2) for own, at in parts]),
        weights=np.concatenate(weights),
    )
    edges.is_directed = next(iter(directions), None)
    edges.is_multigraph = any(own.is_multigraph for own in layers.values())
    edges.is_dense = all(own.is_dense for own in layers.values())
    edges.notes = [f"in the layer {name!r}, {note}" for name, own in layers.items() for note in own.notes]

    def by_node(values: Iterable[Any]) -> list[Any]:
        """The first layer that has a value for a node gives it."""
        merged: list[Any] = [None] * len(place)
        for own, at in zip(values, places, strict=True):
            for number, value in zip(at.tolist(), own or (), strict=False):
                merged[number] = value if merged[number] is None else merged[number]
        return merged

    def column(name: Hashable) -> list[Any] | None:
        each = ((own.column(name), len(own.ends)) for own in layers.values())
        return unless_all_none(
            [value for own, count in each for value in ([None] * count if own is None else own)]
        )

    def attributes() -> dict[Hashable, list[Any]]:
        each = [own.attributes() for own in layers.values()]
        names = dict.fromkeys(name for own in each for name in own)
        return {name: by_node(own.get(name) for own in each) for name in names}

    edges.column = column
    edges.attribute = lambda name: unless_all_none(by_node(own.attribute(name) for own in layers.values()))
    edges.attributes = attributes
    edges.sides = (
        by_node(own.sides for own in layers.values()) if all(own.sides for own in layers.values()) else []
    )

    for name in ("weight", "columns"):
        options.pop(name, None)
    keys = np.fromiter(layers, object, len(layers))
    options["layers"] = np.repeat(keys, [len(own.ends) for own in layers.values()])
    return edges
