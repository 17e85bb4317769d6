"""The edges of tables: data frames, arrays and lists with a row for each edge."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._edges import Edges
from ._names import coded, is_missing, names, numbered, ranked, text

_PAIRS = "each edge must be (source, target) or (source, target, weight)"


def _whole(value: Any) -> Any:
    """Makes 3 of 3.0: pandas stores whole numbers as floats if their column has a gap."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _ids(column: Any, label: Hashable) -> Any:
    """A column of nodes, as int64 if it holds whole numbers in another type, as from `numpy.loadtxt`."""
    if isinstance(column, np.ndarray) and (column.dtype.kind == "f" or column.dtype == np.uint64):
        with np.errstate(invalid="ignore"):
            if np.array_equal(whole := column.astype(np.int64), column):
                return whole
    if column.dtype.kind == "f":
        values = np.asarray(column, float)
        if ((np.floor(values) < values) | np.isinf(values)).any():
            cause = f"column {label!r} holds fractions, so it is hardly nodes"
            raise ValueError(f"{cause}; name the nodes' columns with columns=, or make them strings")
    return column


def _numbers(columns: list[Any], is_sorted: bool, has_sides: bool) -> Edges:
    """The edges between two columns of whole numbers, with no Python loop over the nodes."""
    number = ranked if is_sorted else numbered
    if not has_sides:
        return Edges(*number(np.stack(columns, axis=1)))
    (first, tails), (second, heads) = map(number, columns)
    nodes, ends = np.concatenate([first, second]), np.stack([tails, heads + len(first)], axis=1)
    order, ends = number(ends)
    return Edges(nodes[order], ends, names=nodes[order], sides=(order >= len(first)).tolist())


def _objects(columns: list[Any], labels: list[Hashable], is_sorted: bool, has_sides: bool) -> Edges:
    places: dict[tuple[bool, Hashable], int] = {}
    ends = np.empty((len(columns[0]), 2), np.int64)
    for side, column in enumerate(columns):
        distinct, codes = coded(column, "nodes")
        for code, node in enumerate(distinct):
            if is_missing(node):
                cause = f"row {np.argmax(codes == code)} has no node in column {labels[side]!r}"
                raise ValueError(f"{cause}; fill it in, or remove the row")
        keys = [(has_sides and side == 1, _whole(node)) for node in distinct]
        ends[:, side] = np.array([places.setdefault(key, len(places)) for key in keys], np.int64)[codes]
    order, ordered = numbered(ends)
    keys = list(places)
    keys = [keys[place] for place in order.tolist()]
    if is_sorted:
        order = np.array(sorted(range(len(keys)), key=keys.__getitem__), np.int64)
        keys, ordered = [keys[place] for place in order], np.argsort(order).astype(np.uint32)[ordered]
    edges = Edges([node for _, node in keys], ordered)
    if has_sides:
        edges.sides = [side for side, _ in keys]
        distinct = list(dict.fromkeys(edges.nodes))
        name = dict(zip(distinct, names(distinct), strict=True))
        edges.names = [name[node] for node in edges.nodes]
    return edges


def _joined(columns: list[Any], labels: list[Hashable], is_sorted: bool, has_sides: bool) -> Edges:
    """The nodes of two columns: ascending, or by first appearance."""
    if all(isinstance(own, np.ndarray) and own.dtype.kind in "iu" and own.dtype != "u8" for own in columns):
        edges = _numbers(columns, is_sorted, has_sides)
    else:
        edges = _objects(columns, labels, is_sorted, has_sides)
    if has_sides:
        nodes = edges.nodes.tolist() if isinstance(edges.nodes, np.ndarray) else edges.nodes
        if len(set(nodes)) < len(nodes):
            edges.nodes = [(labels[side], node) for side, node in zip(edges.sides, nodes, strict=True)]
            edges.notes.append(
                f"a value is on both sides, so each node is (column, value), as {edges.nodes[0]!r}"
            )
    return edges


def _of_columns(table: Mapping[Any, Any], options: dict[str, Any], is_sorted: bool = False) -> Edges:
    """Takes the columns that the command line would take by their names."""
    labels, notes = list(table), []
    role = dict(zip(labels, _native.roles([text(label) for label in labels]), strict=True))
    named = [options.get(name) for name in ("weight", "layers", "time")]
    asked = [
        *options.get("columns", ()),
        *(own for own in named if isinstance(own, Hashable) and own is not None),
    ]
    if lacking := [label for label in asked if not isinstance(label, Hashable) or label not in role]:
        raise ValueError(f"the table has no column {lacking[0]!r}; name one of {labels[:20]}")
    free = [label for label in labels if label not in asked]
    pair = options.get("columns", [own for end in ("source", "target") for own in free if role[own] == end])[
        :2
    ]
    if len(pair) < 2:
        likely = [label for label in free if role[label] not in ("weight", "sign", "time", "index")]
        pair = (likely if len(likely) > 1 else free)[:2]
        if len(pair) < 2:
            raise ValueError(
                f"the table needs two columns of nodes, and has {labels}; name them with columns="
            )
        if len(likely) > 3 and all(table[label].dtype.kind in "biuf" for label in likely):
            raise ValueError(
                "the table is all numbers, and no name tells which are nodes; name their columns with "
                "columns=, or give a matrix as a scipy sparse array"
            )
        if len(free) > 2 and isinstance(pair[0], str):
            notes.append(f"the edges are from column {pair[0]!r} to {pair[1]!r} (columns= names others)")
    if pair[0] == pair[1]:
        raise ValueError(f"columns= names {pair[0]!r} twice; give two columns of nodes")

    ids = [_ids(table[label], label) for label in pair]
    edges = _joined(ids, pair, is_sorted, options.get("bipartite", False))
    others = [label for label in free if label not in pair]
    if "time" not in options and (times := [label for label in others if role[label] == "time"]):
        notes.append(f"column {times[0]!r} was not used (time={times[0]!r} makes slices of it)")
    edges.column, edges.notes = table.get, notes + edges.notes
    if options.get("signed") and (signs := [label for label in others if role[label] == "sign"]):
        edges.signs = table[signs[0]]
        others.remove(signs[0])
    if "weight" not in options and len(options.get("columns", ())) == 3:
        edges.weights = table[options["columns"][2]]
    elif "weight" not in options:
        _find_weights(edges, {label: table[label] for label in others}, role, options)
    return edges


def _find_weights(
    edges: Edges, others: dict[Any, Any], role: dict[Any, str], options: dict[str, Any]
) -> None:
    numeric = [label for label, column in others.items() if column.dtype.kind in "iuf"]
    found = [label for label in others if role[label] == "weight"]
    # A lone third column is the weight, unless its name gives it another role.
    found += [own for own in others if len(others) == 1 and not role[own] and (own in numeric or own == 2)]
    notes = []
    if found:
        edges.weights = others[found[0]]
        if found[0] not in ("weight", 2):
            notes.append(f"weights are from column {found[0]!r} (weight=None ignores them)")
    elif unused := [label for label in numeric if role[label] in ("", "sign")]:
        notes.append(f"column {unused[0]!r} was not used (weight={unused[0]!r} makes it the weight)")
    edges.notes += [] if options.get("unweighted") else notes


def of_frame(frame: Any, options: dict[str, Any]) -> Edges:
    if not frame.columns.is_unique:
        raise ValueError(
            f"two columns are named {frame.columns[frame.columns.duplicated()][0]!r}; rename one"
        )
    if (
        len(frame) > 1
        and frame.index.equals(frame.columns)
        and (len(frame) > 3 or frame.index.dtype.kind != "i")
    ):
        raise ValueError(
            "the frame's rows and columns are named alike, as a matrix's are; give a row for each edge, or "
            "frame.to_numpy(), or networkx.from_pandas_adjacency(frame)"
        )
    is_plain = {label: isinstance(own, np.dtype) and own.kind in "iuf" for label, own in frame.dtypes.items()}
    return _of_columns(
        {label: own.to_numpy() if is_plain[label] else own for label, own in frame.items()}, options
    )


def of_array(array: NDArray[Any], options: dict[str, Any]) -> Edges:
    if array.dtype.names:
        return _of_columns({name: array[name].ravel() for name in array.dtype.names}, options, True)
    if array.dtype.kind not in "iufUSO":
        raise TypeError(f"the array of edges holds {array.dtype}; give whole numbers or strings")
    return _of_columns(dict(enumerate(array.T)), options, array.dtype != object)


def of_rows(rows: Iterable[Any], options: dict[str, Any]) -> Edges:
    rows = list(rows)
    for place, row in enumerate(rows):
        if not isinstance(row, tuple | list | np.ndarray) or len(row) < 2 or len(row) != len(rows[0]):
            raise ValueError(f"{_PAIRS}, all alike, and edge {place} is {row!r:.60}")
    width = len(rows[0]) if rows else 2
    # As networkx lists edges with their attributes.
    data = [row[2] for row in rows] if width == 3 and isinstance(rows[0][2], Mapping) else None
    if data and all(isinstance(own, Mapping) for own in data):
        edges = of_rows(
            (row[:2] for row in rows), {name: options[name] for name in options.keys() & {"bipartite"}}
        )
        edges.take_attributes(data, options)
        return edges
    if width > 3 and not options.keys() & {"columns", "weight", "layers", "time"}:
        raise ValueError(f"{_PAIRS}, and these have {width} values; give a matrix as a numpy array")
    table = {column: np.fromiter((row[column] for row in rows), object, len(rows)) for column in range(width)}
    return _of_columns(table, options)
