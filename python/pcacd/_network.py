"""Makes the library's network of the caller's graph, and maps its nodes back to the caller's."""

import os
import sys
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeGuard

import numpy as np
from numpy.typing import NDArray

from . import _attributes, _native
from ._edges import Edges, build
from ._graphs import of_igraph, of_networkx
from ._layers import of_graphs
from ._matrices import of_matrix
from ._messages import needed, warn
from ._names import text
from ._options import AttributeOptions, column, encoded, hints, path
from ._tables import of_array, of_arrow, of_frame, of_rows

_ARROW_TABLES = ("polars", "DataFrame"), ("pyarrow", "Table"), ("pyarrow", "RecordBatch")


@dataclass
class Nodes:
    """The caller's nodes. The library has them in another order, and in time once for each slice."""

    objects: Sequence[Hashable] | NDArray[np.int64]
    # The library's number of each.
    places: NDArray[np.intp]
    times: list[Any]

    @cached_property
    def plain(self) -> list[Any]:
        return self.objects.tolist() if isinstance(self.objects, np.ndarray) else list(self.objects)

    @cached_property
    def keys(self) -> list[Any]:
        """What has a label: a node, or in time a node and a slice."""
        return [(node, time) for node in self.plain for time in self.times] if self.times else self.plain

    @cached_property
    def rows(self) -> NDArray[np.intp]:
        """The library's number of each key."""
        slices = max(1, len(self.times))
        return (self.places[:, None] * slices + np.arange(slices)).ravel()

    @classmethod
    def named(cls, names: list[str], times: list[str]) -> "Nodes":
        return cls(names, np.arange(len(names)), times)


@dataclass
class Network:
    native: _native.Network
    nodes: Nodes
    # Gives an attribute's value for each node, or None. Unset for a file, whose attributes the library reads.
    attribute: Callable[[str], Sequence[Any] | None] | None = None


def is_a(value: object, module: str, name: str) -> bool:
    """If the caller has not imported a package, the value is none of its types."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_path(value: object) -> bool:
    return isinstance(value, str | bytes | os.PathLike)


def _of_numpy(array: NDArray[Any], options: dict[str, Any]) -> Edges:
    if isinstance(array, np.ma.MaskedArray):
        raise TypeError("the array has a mask; fill its gaps with .filled(), or remove their rows")
    array = np.asarray(array)
    names_columns = any(options.get(name) is not None for name in ("columns", "weight", "layers", "time"))
    if array.dtype.names or (array.ndim == 2 and (array.shape[1] == 2 or names_columns)):
        return of_array(array, options)
    if array.shape == (3, 3):
        raise ValueError(
            "a 3 by 3 array may be three weighted edges or a matrix; give weight=2 for edges, or a scipy "
            "sparse array for a matrix"
        )
    if array.ndim == 2 and array.shape[1] == 3:
        return of_array(array, options)
    if array.ndim == 2 and (
        array.shape[0] == array.shape[1] or (options.get("bipartite") and len(array) != 2)
    ):
        return of_matrix(array, options)
    turned = "; its transpose, array.T, has a row for each edge" if array.shape[:-1] in ((2,), (3,)) else ""
    raise ValueError(
        f"the array has the shape {array.shape}; give (m, 2) for edges, (m, 3) with their weights, or a "
        f"square matrix{turned}"
    )


def _edges(graph: Any, options: dict[str, Any]) -> Edges:
    for module, adapter in (("networkx", of_networkx), ("igraph", of_igraph)):
        if is_a(graph, module, "Graph"):
            if "columns" in options:
                raise ValueError(f"columns= is for tables, and this is a graph of {module}; drop it")
            return adapter(graph, options)
    if is_a(graph, "scipy.sparse", "sparray") or is_a(graph, "scipy.sparse", "spmatrix"):
        return of_matrix(graph, options)
    if is_a(graph, "pandas", "DataFrame"):
        return of_frame(graph, options)
    if any(is_a(graph, *own) for own in _ARROW_TABLES):
        return of_arrow(graph, options)
    if isinstance(graph, np.ndarray):
        return _of_numpy(graph, options)
    if is_a(graph, "anndata", "AnnData"):
        raise TypeError("an AnnData is not a graph; call pcacd.scanpy.cluster on it")
    is_other = isinstance(graph, Mapping) or hasattr(graph, "shape") or hasattr(graph, "read")
    if isinstance(graph, Iterable) and (
        not is_other or is_a(graph, "networkx.classes.reportviews", "OutEdgeView")
    ):
        return of_rows(graph, options)
    raise TypeError(
        f"the graph is of type {type(graph).__name__}; give a path, a networkx or igraph graph, a scipy "
        "sparse array, a data frame of edges, a numpy array or list of edges, or a dictionary of such layers"
    )


def _is_layered(graph: object) -> TypeGuard[Mapping[Any, Any]]:
    return isinstance(graph, Mapping) and not is_a(graph, "networkx.classes.reportviews", "OutEdgeView")


def _layer(graph: Any, options: dict[str, Any]) -> Edges:
    if is_path(graph):
        raise TypeError("it is a path; give a graph in memory, or one file with a column for layers=")
    is_listed = isinstance(graph, list | set | tuple) and not all(
        isinstance(row, tuple | list | np.ndarray) for row in graph
    )
    if is_listed or _is_layered(graph):
        raise TypeError("it holds no edges; for neighbours by node, give networkx.Graph(dictionary)")
    return _edges(graph, options)


def _read(file: str, options: dict[str, Any]) -> Network:
    if options.get("weight", "") is None:
        del options["weight"]
        options["unweighted"] = True
    options |= {name: column(name, options[name]) for name in ("weight", "layers", "time") if name in options}
    options["columns"] = [column("columns", own) for own in options.get("columns", ())]
    native = _native.Network.read(file, encoded(options))
    return Network(native, Nodes.named(native.names(), native.times()))


def _described(
    native: _native.Network, own: list["_native._Column"], options: dict[str, Any]
) -> _native.Network:
    """With the graph's `own` attributes, and with those that the `options` give."""
    table = options.pop("nodes", None)
    if table is None and "nodes_column" in options:
        raise ValueError("nodes_column= needs a table; give it with nodes=")
    if table is None or is_path(table):
        return native.with_columns(own, None, encoded(options | {"nodes": table and path("nodes", table)}))
    if any(is_a(table, *kind) for kind in _ARROW_TABLES):
        table = needed("pandas", "nodes=").DataFrame(
            table.to_pydict() if hasattr(table, "to_pydict") else table.to_dict(as_series=False)
        )
    elif is_a(table, "pandas", "Series"):
        table = table.to_frame()
    elif not is_a(table, "pandas", "DataFrame"):
        raise TypeError(f"nodes must be a path or a data frame, not {type(table).__name__}")
    columns = _attributes.of_frame(table)
    return native.with_columns(own, columns, encoded(options))


def take(graph: object, options: Mapping[str, Any]) -> Network:
    """Warns of how it was taken."""
    own = dict(options)
    of_attributes = {name: own.pop(name) for name in hints(AttributeOptions) if name in own}
    if is_path(graph):
        network = _read(path("graph", graph), own)
        network.native = _described(network.native, [], of_attributes)
        warn(network.native.notes())
        return network
    edges = of_graphs(graph, own, _layer) if _is_layered(graph) else _edges(graph, own)
    native, order, times = build(edges, own)
    native = _described(native, _attributes.of_graph(edges.attributes(), order), of_attributes)
    # In a multigraph, repeated edges are meant and need no warning.
    warn(note for note in native.notes() if not (edges.is_multigraph and note.kind == "repeated_edges"))
    given = {} if "slice_width" in own else {text(time).strip(): time for time in times}
    nodes = Nodes(edges.nodes, np.argsort(order), [given.get(name, name) for name in native.times()])
    return Network(native, nodes, edges.attribute)
