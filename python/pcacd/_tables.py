"""The edges of tables: data frames, arrays and lists with a row for each edge."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrow import as_column
from ._edges import Edges
from ._names import coded, is_missing, names, numbered, ranked, text
from ._options import encoded

_PAIRS = "each edge must be (source, target) or (source, target, weight)"

# The rows by which a table is judged.
_SAMPLE = 2000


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


def _cells(column: Any) -> list[str]:
    """A column's first values, as a file would have them."""
    first = column.iloc[:_SAMPLE] if hasattr(column, "iloc") else column[:_SAMPLE]
    return ["" if is_missing(value) else text(value) for value in first]


class _Columns(NamedTuple):
    """The labels of a table's columns, or None."""

    source: Any
    target: Any
    weight: Any
    sign: Any
    unused_measure: Any
    unused_time: Any
    is_guess: bool = False


def _judged(table: Mapping[Any, Any], free: list[Any], options: dict[str, Any]) -> _Columns:
    given = list(options.get("columns", ()))[:2]
    labels = given + free
    if len(labels) < 2:
        raise ValueError(
            f"the table needs two columns of nodes, and has {list(table)}; name them with columns="
        )
    is_named = any(isinstance(label, str) for label in labels)
    if not is_named or len(labels) == 2 and given:
        # Arrays and lists go by place.
        rest = labels[2:]
        is_weight = len(rest) == 1 and (rest[0] == 2 or table[rest[0]].dtype.kind in "iuf")
        unused = next((own for own in rest if not is_weight and table[own].dtype.kind in "iuf"), None)
        found = _Columns(labels[0], labels[1], rest[0] if is_weight else None, None, unused, None)
        is_told = False
    else:
        asked = {name: options[name] for name in options.keys() & {"signed", "bipartite"}}
        asked |= {"columns": names(labels)[:2]} if given else {}
        asked |= {"unweighted": True} if "weight" in options or len(options.get("columns", ())) == 3 else {}
        rows = [list(row) for row in zip(*(_cells(table[label]) for label in labels), strict=True)]
        ends, is_told, others = _native.judge(names(labels), rows, encoded(asked))
        found = _Columns._make([*(None if at is None else labels[at] for at in (*ends, *others)), False])
    left = [label for label in labels if label not in (found.weight, found.sign, found.unused_time)]
    if not (given or is_told) and len(left) > 3 and all(table[label].dtype.kind in "biuf" for label in left):
        raise ValueError(
            "the table is all numbers, and no name tells which are nodes; name their columns with "
            "columns=, or give a matrix as a scipy sparse array"
        )
    return found._replace(is_guess=is_named and not (given or is_told) and len(labels) > 2)


def _of_columns(table: Mapping[Any, Any], options: dict[str, Any], is_sorted: bool = False) -> Edges:
    """Takes the columns that the command line would take."""
    named = [options.get(name) for name in ("weight", "layers", "time")]
    given = options.get("columns", ())
    asked = [*given, *(own for own in named if isinstance(own, Hashable) and own is not None)]
    if lacking := [label for label in asked if not isinstance(label, Hashable) or label not in table]:
        raise ValueError(f"the table has no column {lacking[0]!r}; name one of {list(table)[:20]}")
    if given and given[0] == given[1]:
        raise ValueError(f"columns= names {given[0]!r} twice; give two columns of nodes")
    free = [label for label in table if label not in asked]
    *pair, weight, sign, measure, time, is_guess = _judged(table, free, options)

    notes = []
    if is_guess:
        notes.append(f"the edges are from column {pair[0]!r} to {pair[1]!r} (columns= names others)")
    if "time" not in options and time is not None:
        notes.append(f"column {time!r} was not used (time={time!r} makes slices of it)")
    ids = [_ids(table[label], label) for label in pair]
    edges = _joined(ids, pair, is_sorted, options.get("bipartite", False))
    edges.column, edges.notes, edges.signs = table.get, notes + edges.notes, table.get(sign)
    if "weight" in options:
        return edges
    edges.weights = table.get(given[2] if len(given) == 3 else weight)
    if options.get("unweighted") or len(given) == 3 or weight in ("weight", 2):
        return edges
    if weight is not None:
        edges.notes.append(f"weights are from column {weight!r} (weight=None ignores them)")
    elif measure is not None:
        edges.notes.append(f"column {measure!r} was not used (weight={measure!r} makes it the weight)")
    return edges


def _align(frame: Any, options: dict[str, Any]) -> None:
    """A Series of the frame's rows goes by its index, as everywhere in pandas."""
    for name in options.keys() & {"weight", "layers", "time"}:
        index: Any = getattr(options[name], "index", None)
        is_series = hasattr(index, "is_unique") and len(index) == len(frame)
        if is_series and index.is_unique and frame.index.is_unique and index.isin(frame.index).all():
            options[name] = options[name].reindex(frame.index)


def _names_ends(labels: list[Any]) -> bool:
    return _native.judge(names(labels), [list(map(str, range(len(labels))))], "{}")[1]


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
    _align(frame, options)
    levels = list(frame.index.names)
    # groupby() leaves the nodes in the index.
    if len(levels) > 1 and None not in levels and not frame.columns.isin(levels).any():
        asked = options.get("columns", ())
        has_ends = not asked and len(frame.columns) > 1 and _names_ends(list(frame.columns))
        if not has_ends and (not asked or not set(levels).isdisjoint(asked)):
            frame = frame.reset_index()
    is_plain = {label: isinstance(own, np.dtype) and own.kind in "iuf" for label, own in frame.dtypes.items()}
    return _of_columns(
        {label: own.to_numpy() if is_plain[label] else own for label, own in frame.items()}, options
    )


def of_arrow(table: Any, options: dict[str, Any]) -> Edges:
    """Of a table of polars or Arrow."""
    labels = table.column_names if hasattr(table, "column_names") else table.columns
    if twice := [label for label in labels if labels.count(label) > 1]:
        raise ValueError(f"two columns are named {twice[0]!r}; rename one")
    return _of_columns({label: as_column(table[label]) for label in labels}, options)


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
