"""The nodes' attributes in memory, as the library's columns."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Set
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._names import is_missing, text

if TYPE_CHECKING:
    from ._native import _Column as Column

# The place of a row that has no value.
_NONE = 2**32 - 1

# Where networkx keeps the drawing of a GEXF or GML file, and the parts of GEXF's that only group others.
_DRAWINGS = "viz", "graphics"
_PARTS = "position", "color"


def _is_real(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _kind(values: Iterable[Any]) -> str:
    types = set(map(type, values))
    for kind, wanted in (("boolean", bool | np.bool_), ("integer", Integral), ("real", Real)):
        if all(issubclass(own, wanted) and (own is not bool or kind == "boolean") for own in types):
            return kind
    return "text"


def _of_objects(name: str, values: Sequence[Any]) -> "Column":
    rows = [row for row, value in enumerate(values) if not is_missing(value)]
    given, places = [values[row] for row in rows], np.full(len(values), _NONE, np.uint32)
    places[rows] = np.arange(len(rows))
    kind = _kind(given)
    return name, kind, list(map(repr, map(float, given)) if kind == "real" else map(text, given)), places


def _flattened(name: str, values: list[Any]) -> Iterator[tuple[str, list[Any]]]:
    """A position becomes its coordinates and a dictionary its entries. Other containers hold no one value."""
    containers: list[Any] = [
        own for own in values if isinstance(own, Mapping | Set | list | tuple | np.ndarray)
    ]
    if not containers:
        yield name, values
    elif all(isinstance(own, Mapping) for own in containers):
        prefix = "graphics" if name in _DRAWINGS else name
        for key in dict.fromkeys(key for own in containers for key in own):
            inner = [own.get(key) if isinstance(own, Mapping) else None for own in values]
            yield from _flattened(
                prefix if name == "viz" and key in _PARTS else f"{prefix}.{text(key)}", inner
            )
    elif name == "pos" and all(
        np.ndim(own) == 1 and len(own) in (2, 3) and all(map(_is_real, own)) for own in containers
    ):
        for place, axis in enumerate("xyz"):
            yield f"graphics.{axis}", [own[place] if np.size(own) > max(place, 1) else None for own in values]


def of_graph(attributes: Mapping[Hashable, list[Any]], order: NDArray[np.uint32]) -> list["Column"]:
    """Takes a value for each of the caller's nodes. `order` has their numbers in the library's order."""
    flat = dict(own for name, values in attributes.items() for own in _flattened(text(name), values))
    columns = (_of_objects(name, values) for name, values in flat.items())
    return [(name, kind, values, places[order]) for name, kind, values, places in columns if len(values)]


def _of_series(name: str, series: Any) -> "Column":
    kind = series.dtype.kind
    if kind in "iuf" and (kind != "u" or series.dtype.itemsize < 8):
        places = np.where(series.isna(), _NONE, np.arange(len(series))).astype(np.uint32)
        if kind == "f":
            return name, "real", np.ascontiguousarray(series.to_numpy(np.float64, na_value=np.nan)), places
        return name, "integer", np.ascontiguousarray(series.to_numpy(np.int64, na_value=0)), places
    try:
        codes, distinct = series.factorize()
    except TypeError:
        raise TypeError(
            f"column {name!r} of nodes= holds lists or the like; drop it, or make it text"
        ) from None
    _, own_kind, values, places = _of_objects(name, distinct.tolist())
    # The numbers of a categorical column are codes, and as text they are counted.
    own_kind = "text" if series.dtype == "category" and own_kind != "boolean" else own_kind
    return name, own_kind, values, np.append(places, np.uint32(_NONE))[codes]


def of_frame(frame: Any) -> list["Column"]:
    """The index and the columns of a pandas frame."""
    columns = [(text(label), series) for label, series in frame.items()]
    index = frame.index.to_flat_index()
    name = "" if frame.index.name is None else text(frame.index.name)
    return [_of_series(*own) for own in [(name, index.to_series()), *columns]]
