"""The edges of adjacency matrices, sparse or dense."""

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._edges import Edges

# How far two cells may differ and be the same: in units of their type's precision, or as a share of the
# largest cell, since a small cell that is the difference of large numbers has their error.
_ROUNDING = 16
_NOISE = 1e-12

# The memory that the library needs for each node. A sparse matrix over large ids may stand for far more nodes
# than it has cells, so this is checked first.
_BYTES_A_NODE = 120

# The number of cells that are copied at a time: few enough to stay in the cache.
_BLOCK = 2**14


def _symmetric(matrix: Any, is_pattern: bool) -> Edges | None:
    """The edges of a CSR array, if it is exactly symmetric. Hashes tell that sooner than a transpose."""
    starts, ends, values, asymmetry = matrix.indptr, bytearray(), bytearray(), 0
    bounds = np.searchsorted(starts, range(0, matrix.nnz, _BLOCK)).tolist()
    for first, last in pairwise([*bounds, len(starts) - 1]):
        cells = slice(starts[first], starts[last])
        rows = np.repeat(np.arange(first, last, dtype=np.uint32), np.diff(starts[first : last + 1]))
        block = rows, matrix.indices[cells].astype(np.uint32), matrix.data[cells].astype(np.float64)
        half, hashes = _native.upper_half(*block)
        ends += half[0]
        values += half[1]
        asymmetry ^= hashes
    nodes, pairs = np.arange(len(starts) - 1, dtype=np.int64), np.frombuffer(ends, np.uint32).reshape(-1, 2)
    return None if asymmetry else Edges(nodes, pairs, weights=None if is_pattern else np.frombuffer(values))


def _symmetric_values(matrix: Any, mirror: Any) -> NDArray[Any] | None:
    """Each cell's value, if a CSR array and its transpose differ only by rounding."""
    if not all(np.array_equal(getattr(matrix, own), getattr(mirror, own)) for own in ("indptr", "indices")):
        return None
    return _alike(matrix.data, mirror.data)


def _alike(values: NDArray[Any], mirrored: NDArray[Any]) -> NDArray[Any] | None:
    is_float = values.dtype.kind == "f"
    if np.array_equal(values, mirrored) or (is_float and np.array_equal(values, mirrored, equal_nan=True)):
        return values
    noise = _NOISE * np.abs(values).max(initial=0, where=np.isfinite(values)) if is_float else 0
    if is_float and np.allclose(values, mirrored, _ROUNDING * np.finfo(values.dtype).eps, noise, True):
        # Both cells of a pair get the same value, so that the nodes' order cannot matter.
        larger: NDArray[Any] = np.maximum(values, mirrored)
        return larger
    return None


def of_matrix(matrix: Any, options: dict[str, Any]) -> Edges:
    if matrix.ndim != 2:
        raise ValueError(f"a matrix needs two dimensions, and this has {matrix.ndim}")
    if matrix.dtype.kind not in "biuf":
        raise TypeError(f"the matrix holds {matrix.dtype}; give real numbers")
    for option in ("weight", "columns", "layers", "time"):
        if options.get(option) is not None:
            raise ValueError(f"a matrix has only its cells; drop {option}=, or give a table of edges")
    (height, width), has_sides = matrix.shape, options.get("bipartite", False)
    if height != width and not has_sides:
        raise ValueError(
            f"the matrix is {height} by {width}; give a square one, or bipartite=True if its rows and its "
            "columns are two sides"
        )
    count = height + width if has_sides else height
    if figures := _native.shortage(min(_BYTES_A_NODE * count, 2**63)):
        raise ValueError(
            f"the matrix stands for {count} nodes, which need {figures}; if most of them are unused, give "
            "its edges as an (m, 2) array"
        )
    may_fold = not has_sides and not options.get("directed")
    is_pattern = matrix.dtype == bool or "weight" in options
    is_dense, notes = isinstance(matrix, np.ndarray), list[str]()
    if is_dense:
        matrix = _without_gaps(matrix, has_sides, notes)
        matrix = np.asarray(matrix != 0 if is_pattern else matrix)
        rows, columns = np.nonzero(matrix)
        values = matrix[rows, columns]
        folded = _alike(values, matrix[columns, rows]) if may_fold else None
    else:
        matrix = _canonical(matrix, is_pattern)
        if may_fold and (edges := _symmetric(matrix, is_pattern)):
            return edges
        rows = np.repeat(np.arange(height, dtype=np.int32), np.diff(matrix.indptr))
        columns, values = matrix.indices, matrix.data
        folded = _symmetric_values(matrix, matrix.tocsc()) if may_fold else None

    if folded is not None:
        upper = rows <= columns
        rows, columns, values = rows[upper], columns[upper], folded[upper]
    elif may_fold and "directed" not in options:
        raise ValueError(
            "the matrix is not symmetric; give directed=True for arcs from row to column, or directed=False "
            "to add the two directions up"
        )
    ends = np.empty((len(rows), 2), np.uint32)
    ends[:, 0], ends[:, 1] = rows, columns + height if has_sides else columns
    sides = [False] * height + [True] * width if has_sides else []
    nodes = np.arange(count, dtype=np.int64)
    weights = None if is_pattern else values
    edges = Edges(nodes, ends, weights=weights, sides=sides, is_dense=is_dense, notes=notes)
    edges.is_multigraph = may_fold and folded is None
    return edges


def _without_gaps(matrix: NDArray[Any], has_sides: bool, notes: list[str]) -> NDArray[Any]:
    """As in a file, NaN is no edge, and neither is infinity on the diagonal, where 1 / distance has it."""
    if matrix.dtype.kind != "f":
        return matrix
    is_gap = np.isnan(matrix)
    if not has_sides:
        np.fill_diagonal(is_gap, ~np.isfinite(matrix.diagonal()))
    if not (gaps := int(is_gap.sum())):
        return matrix
    notes.append(f"the cells that hold no finite number ({gaps} of {matrix.size}) are no edges")
    return np.where(is_gap, 0, matrix)


def _canonical(matrix: Any, is_pattern: bool) -> Any:
    """As CSR in order, without zeros or repeats. The caller's own is never changed."""
    try:
        # scipy trusts its indices, and wrong ones would crash it.
        if hasattr(matrix, "check_format"):
            type(matrix)(matrix).check_format(full_check=True)
        own = matrix.tocsr()
    except ValueError as error:
        raise ValueError(f"the sparse matrix is damaged ({error}); build it again") from None
    if not own.has_canonical_format or not own.data.all():
        own = own.copy()
        own.sum_duplicates()
        own.eliminate_zeros()
    return own.astype(bool) if is_pattern else own
