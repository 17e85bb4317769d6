"""Names for Python's objects. The library orders nodes by name, so the answer depends on these."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native


def text(value: object) -> str:
    """The value as a file would write it, and the same in every process."""
    if isinstance(value, float | np.floating) and value.is_integer() and abs(float(value)) < 2**53:
        return str(int(value))
    if isinstance(value, frozenset):
        return f"{{{', '.join(sorted(map(text, value)))}}}"
    own = str(value)
    if isinstance(value, tuple) and "frozenset(" in own:
        return f"({', '.join(map(text, value))})"
    return own if own.isascii() else own.encode(errors="backslashreplace").decode()


def names(values: Sequence[Hashable]) -> list[str]:
    """A different name for each of the distinct `values`."""
    own = [value if type(value) is str and value.isascii() else text(value) for value in values]
    # An address changes from run to run, so only the caller's order can tell such objects apart.
    own = [
        f"{type(value).__name__} {place}" if " at 0x" in name and not isinstance(value, str) else name
        for place, (value, name) in enumerate(zip(values, own, strict=True))
    ]
    if len(set(own)) == len(own):
        return own
    counts = Counter(own)
    for place in (place for place, name in enumerate(own) if counts[name] > 1):
        own[place] = text(repr(values[place]))
    counts, seen = Counter(own), set()
    for place, name in enumerate(own):
        while own[place] in seen or (own[place] != name and own[place] in counts):
            own[place] += f" {place}"
        seen.add(own[place])
    return own


def is_missing(value: object) -> bool:
    if isinstance(value, float | np.floating | np.datetime64):
        return bool(np.isnan(value))
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def numbered(values: NDArray[Any]) -> tuple[NDArray[np.int64], NDArray[np.uint32]]:
    """The distinct whole numbers by first appearance, and each value's place among them."""
    distinct, codes = _native.factorize(np.ascontiguousarray(values, np.int64).ravel())
    return np.frombuffer(distinct, np.int64), np.frombuffer(codes, np.uint32).reshape(values.shape)


def ranked(values: NDArray[Any]) -> tuple[NDArray[np.int64], NDArray[np.uint32]]:
    """As `numbered`, but ascending."""
    if values.size and values.min() >= 0 and (count := int(values.max()) + 1) <= values.size:
        is_used = np.zeros(count, bool)
        is_used[values] = True
        codes = values.astype(np.uint32) if is_used.all() else (is_used.cumsum(dtype=np.uint32) - 1)[values]
        return np.flatnonzero(is_used).astype(np.int64), codes
    distinct, codes = numbered(values)
    order = np.argsort(distinct)
    return distinct[order], np.argsort(order).astype(np.uint32)[codes]


def coded(values: Iterable[Any], what: str) -> tuple[list[Any], NDArray[np.uint32]]:
    """The distinct values, missing ones included, and each value's place among them."""
    if isinstance(values, np.ndarray) and values.dtype.kind == "i":
        numbers, ranks = ranked(values)
        return numbers.tolist(), ranks
    if isinstance(values, np.ndarray) and values.dtype != object:
        distinct, codes = np.unique(values, return_inverse=True)
        return list(distinct) if values.dtype.kind == "M" else distinct.tolist(), codes.astype(np.uint32)
    places: dict[Hashable, int] = {}
    try:
        if hasattr(values, "factorize"):
            codes, distinct = values.factorize(use_na_sentinel=False)
            return distinct.tolist(), codes.astype(np.uint32)
        listed = [places.setdefault(value, len(places)) for value in values]
    except TypeError as error:
        raise TypeError(f"{what} must be numbers, strings or other hashable values ({error})") from None
    return list(places), np.array(listed, np.uint32)
