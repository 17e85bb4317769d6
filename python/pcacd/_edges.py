"""A graph in memory as columns, whichever package it came from, and their way into the library."""

from collections.abc import Callable, Hashable, Mapping, Sequence, Sized
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._names import coded, is_missing, names, text
from ._options import FileOptions, encoded, hints

_SIGNS = {"+": 1, "pos": 1, "positive": 1, "-": -1, "\u2212": -1, "neg": -1, "negative": -1}


def unless_all_none(values: list[Any]) -> list[Any] | None:
    return values if any(value is not None for value in values) else None


@dataclass
class Edges:
    """`column` and `attribute` give a value for each edge and each node, or None if none has that name."""

    nodes: Sequence[Hashable] | NDArray[np.int64]
    ends: NDArray[Any]
    column: Callable[[Any], Any] = lambda name: None
    attribute: Callable[[str], Sequence[Any] | None] = lambda name: None
    # All that the nodes have, by name.
    attributes: Callable[[], Mapping[Hashable, list[Any]]] = dict
    # By edge, unless an option names others.
    weights: Any = None
    signs: Any = None
    # What the library calls the nodes. By default each one's text.
    names: list[str] | NDArray[np.int64] | None = None
    sides: list[bool] = field(default_factory=list)
    # None for a table or a matrix, where only `directed=` decides.
    is_directed: bool | None = None
    # Parallel edges add up, as they do in networkx and igraph, and as a matrix's two directions do.
    is_multigraph: bool = False
    # From a matrix that has every cell, as one of correlations has.
    is_dense: bool = False
    notes: list[str] = field(default_factory=list)

    def take_attributes(self, data: Sequence[Mapping[Any, Any]], options: dict[str, Any]) -> None:
        """From a dictionary for each edge, as networkx has them."""
        self.column = lambda name: unless_all_none([own.get(name) for own in data])
        # weight="weight" is networkx's default, so it is no error if no edge has that attribute.
        if isinstance(options.get("weight"), str) and options["weight"] == "weight":
            del options["weight"]
        self.weights = None if "weight" in options else self.column("weight")
        self.signs = self.column("sign") if options.get("signed") else None

    def describe(self, edge: int) -> str:
        nodes = (self.nodes[end] for end in self.ends[edge])
        a, b = (node.item() if isinstance(node, np.generic) else node for node in nodes)
        return f"the edge from {a!r} to {b!r}"

    def values(self, option: str, given: Any) -> Any:
        """What an option gives: a column's name, or a value for each edge."""
        if isinstance(given, Sized) and not isinstance(given, str | bytes | tuple):
            if len(given) != len(self.ends) or getattr(given, "ndim", 1) != 1:
                raise ValueError(
                    f"{option}= needs a name, or one value for each of the {len(self.ends)} edges"
                )
            return given
        if (values := self.column(given)) is None:
            raise ValueError(f"no edge has a value under {given!r}; check the name given to {option}=")
        return values


def _floats(edges: Edges, values: Any) -> NDArray[np.float64]:
    """An edge without a weight weighs 1."""
    if getattr(getattr(values, "dtype", None), "kind", None) in ("c", "m", "M"):
        raise TypeError(f"the weights are {values.dtype}; give real numbers, or ignore them with weight=None")
    if isinstance(values, list) and (lacking := sum(value is None for value in values)):
        edges.notes.append(f"the edges without a weight ({lacking} of {len(values)}) got the weight 1")
        values = [1 if value is None else value for value in values]
    try:
        return np.ascontiguousarray(values, np.float64).reshape(len(edges.ends))
    except (TypeError, ValueError, OverflowError):
        for edge, value in enumerate(values):
            try:
                float(value)
            except (TypeError, ValueError, OverflowError):
                cause = f"{edges.describe(edge)} weighs {value!r:.60}, which is no number"
                raise ValueError(f"{cause}; correct it, or ignore all weights with weight=None") from None
        raise


def _signed(edges: Edges, weights: NDArray[np.float64] | None) -> NDArray[np.float64]:
    distinct, codes = coded(edges.signs, "signs")
    signs = np.full(len(distinct), np.nan)
    for code, value in enumerate(distinct):
        try:
            signs[code] = (
                np.nan if is_missing(value) else _SIGNS.get(str(value).lower()) or np.sign(float(value))
            )
        except (TypeError, ValueError):
            cause = f"{edges.describe(int(np.argmax(codes == code)))} has the sign {value!r}"
            raise ValueError(f"{cause}; write 1 and -1, + and -, or positive and negative") from None
    weights = np.ones(len(codes)) if weights is None else weights
    return np.where(np.isnan(signs[codes]), weights, signs[codes] * abs(weights))


def weights_of(edges: Edges, options: dict[str, Any]) -> NDArray[np.float64] | None:
    values = edges.weights
    if "weight" in options:
        values = None if options["weight"] is None else edges.values("weight", options["weight"])
    try:
        weights = None if values is None else _floats(edges, values)
    except (TypeError, ValueError):
        if not options.get("unweighted") or options.get("signed"):
            raise
        weights = None
    return _signed(edges, weights) if options.get("signed") and edges.signs is not None else weights


def _labelled(edges: Edges, option: str, given: Any) -> tuple[list[Any], NDArray[np.uint32]]:
    distinct, codes = coded(edges.values(option, given), f"the values of {option}=")
    for code, value in enumerate(distinct):
        if is_missing(value):
            edge = edges.describe(int(np.argmax(codes == code)))
            raise ValueError(f"{edge} has no value for {option}=; give it one, or remove it")
    return distinct, codes


def _check_sides(edges: Edges) -> None:
    sides = np.array(edges.sides)[edges.ends]
    if (within := sides[:, 0] == sides[:, 1]).any():
        cause = f"{edges.describe(int(within.argmax()))} lies within one side"
        raise ValueError(f"{cause}; remove it, correct the sides, or drop bipartite=True")


def build(edges: Edges, options: dict[str, Any]) -> tuple[_native.Network, NDArray[np.uint32], list[Any]]:
    """The network, the caller's number of each of its nodes, and the caller's times."""
    if unused := [name for name in hints(FileOptions) if name in options]:
        raise ValueError(f"{unused[0]}= is for reading a file, and this graph is in memory; drop it")
    if not len(edges.ends):
        raise ValueError("the graph has no edges, so it has no communities to find; give it at least one")
    reading = {name: value for name, value in options.items() if name not in ("weight", "columns")}
    if options.get("bipartite"):
        _check_sides(edges)
    elif edges.is_directed:
        reading.setdefault("directed", True)
    if edges.is_multigraph:
        reading.setdefault("repeats", "sum")

    # With directed=True, each edge of an undirected graph becomes an arc each way.
    ends = np.ascontiguousarray(edges.ends, np.uint32)
    both: slice | NDArray[np.intp] = slice(None)
    if options.get("directed") and edges.is_directed is False:
        back = np.flatnonzero(ends[:, 0] != ends[:, 1])
        ends, both = np.concatenate([ends, ends[back, ::-1]]), np.concatenate([np.arange(len(ends)), back])

    labelled, times = dict[str, Any](), list[Any]()
    for option, usual in (("layers", "layer"), ("time", "time")):
        if option in options:
            times, codes = _labelled(edges, option, options[option])
            labelled[option] = (names(times) if option == "layers" else list(map(text, times)), codes[both])
            reading[option] = text(options[option]) if isinstance(options[option], str | int) else usual
    weights = weights_of(edges, options)
    if (own := edges.names) is None:
        own = edges.nodes if isinstance(edges.nodes, np.ndarray) else names(edges.nodes)
    columns: _native.Columns = {
        "names": own,
        "sides": edges.sides,
        "ends": ends,
        "weights": None if weights is None else weights[both],
        "layers": labelled.get("layers"),
        "times": labelled.get("time"),
        "is_dense": edges.is_dense,
        "notes": edges.notes,
    }
    network, order = _native.Network.of_columns(columns, encoded(reading))
    return network, np.frombuffer(order, np.uint32), times if "time" in options else []
