"""Columns of polars and Arrow, taken with no Python object for each row."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._names import numbered


class _Values:
    """A column that is not plain numbers. It has as much of a pandas Series as the tables' code uses."""

    dtype = np.dtype(object)

    def __init__(self, column: Any) -> None:
        self._column = column
        self._is_arrow = hasattr(column, "to_pylist")

    def __len__(self) -> int:
        return len(self._column)

    def __iter__(self) -> Iterator[Any]:
        yield from self._column.to_pylist() if self._is_arrow else self._column.to_list()

    def __getitem__(self, rows: slice) -> "_Values":
        return _Values(self._column[rows])

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.fromiter(self, object, len(self)).astype(dtype or object)

    def factorize(self, use_na_sentinel: bool) -> tuple[NDArray[np.uint32], NDArray[Any]]:
        """Each row's place among the distinct values, and those. A missing value is one of them."""
        column = self._column
        if self._is_arrow:
            plain = column.cast(getattr(column.type, "value_type", column.type))
            whole = plain.combine_chunks() if hasattr(plain, "combine_chunks") else plain
            ranks = whole.dictionary_encode("encode").indices.to_numpy()
        else:
            ranks = column.to_physical().rank("dense").fill_null(0).to_numpy()
        distinct, codes = numbered(ranks)
        rows = np.empty(len(distinct), np.int64)
        rows[codes] = np.arange(len(codes))
        return codes, np.asarray(_Values(column.take(rows) if self._is_arrow else column.gather(rows)))


def as_column(column: Any) -> Any:
    is_arrow = hasattr(column, "to_pylist")
    kind = str(column.type if is_arrow else column.dtype).lower()
    if kind.startswith(("int", "uint", "float", "double")):
        # Whole numbers with gaps would become floats, and long ones lose digits.
        gaps = column.null_count if is_arrow else column.null_count()
        if not gaps or kind.startswith(("float", "double")):
            return np.asarray(column)
    return _Values(column)
