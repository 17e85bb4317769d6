"""A scikit-learn estimator that clusters samples by the communities of their neighbour graph."""

import math
from numbers import Integral
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray

from . import _options
from ._api import solve
from ._messages import ignoring, needed, warn
from ._result import Result

try:
    from joblib import effective_n_jobs
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components
    from sklearn.base import BaseEstimator, ClusterMixin
    from sklearn.neighbors import NearestNeighbors
    from sklearn.utils import check_random_state
    from sklearn.utils.validation import check_non_negative, validate_data
except ImportError as error:
    version = needed("sklearn", "pcacd.sklearn", "scikit-learn").__version__
    raise ImportError(f"pcacd.sklearn needs scikit-learn 1.6 or later, and this is {version}") from error

__all__ = ["Communities"]


class Communities(ClusterMixin, BaseEstimator):  # type: ignore[misc]
    """Clusters samples by the communities of a graph, and chooses their number unless it is given.

    >>> from sklearn.datasets import make_blobs
    >>> X, _ = make_blobs(300, n_features=10, centers=4, random_state=0)
    >>> Communities().fit(X).n_clusters_
    4

    Args:
        n_clusters: How many to find, or None to choose. If no solution of the front has that number, a
            second search finds it, at the resolution where the front passes it. A cluster is connected,
            so a graph of more components gives those, with a warning.
        resolution: One scale, or a range `(low, high)` to choose from; larger is finer. By default all.
        affinity: "nearest_neighbors" links each sample to its nearest, twice as strongly where that is
            mutual. "precomputed" takes `X` as the graph: a square matrix of similarities, dense or sparse.
        n_neighbors: By default 15, or a quarter of the samples if that is less.
        metric: Any that `NearestNeighbors` takes. With "precomputed", `X` holds distances, and with
            "nan_euclidean" it may have gaps.
        metric_params: Its further arguments, such as `{"VI": matrix}` or `{"p": 3}`.
        directed: For a precomputed graph that is not symmetric: True for arcs from row to column, and False
            to add the two directions up.
        effort: "quick", "normal" or "thorough".
        random_state: An integer is the command line's seed. A `RandomState` or None is drawn from.
        n_jobs: Threads; None is 1 and -1 is all cores. The answer is the same on any number.

    Attributes:
        labels_: Each sample's cluster, numbered from 0, largest first.
        n_clusters_: Their number.
        result_: The whole `pcacd.Result`, with the other scales and each sample's confidence.
        affinity_matrix_: The graph that was solved, as a sparse array.
    """

    labels_: NDArray[np.int64]
    n_clusters_: int
    result_: Result

    def __init__(
        self,
        n_clusters: int | None = None,
        *,
        resolution: float | tuple[float, float] | None = None,
        affinity: Literal["nearest_neighbors", "precomputed"] = "nearest_neighbors",
        n_neighbors: int | None = None,
        metric: Any = "euclidean",
        metric_params: dict[str, Any] | None = None,
        directed: bool | None = None,
        effort: Literal["quick", "normal", "thorough"] = "normal",
        random_state: int | np.random.RandomState | None = 0,
        n_jobs: int | None = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.resolution = resolution
        self.affinity = affinity
        self.n_neighbors = n_neighbors
        self.metric = metric
        self.metric_params = metric_params
        self.directed = directed
        self.effort = effort
        self.random_state = random_state
        self.n_jobs = n_jobs

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        is_pairwise = "precomputed" in (self.affinity, self.metric)
        tags.input_tags.pairwise = tags.input_tags.positive_only = is_pairwise
        tags.input_tags.allow_nan = self.metric == "nan_euclidean" and not is_pairwise
        return tags

    def fit(self, X: Any, y: object = None) -> Self:
        """Clusters the rows of `X`. `y` is not used."""
        options = self._checked()
        finite = "allow-nan" if self.__sklearn_tags__().input_tags.allow_nan else True
        X = validate_data(self, X, accept_sparse="csr", ensure_min_samples=2, ensure_all_finite=finite)
        wanted = None if self.n_clusters is None else _options.count("n_clusters", self.n_clusters)
        if wanted and wanted > X.shape[0]:
            raise ValueError(f"n_clusters must be at most the {X.shape[0]} samples, not {wanted}")
        graph = _given(X, self.directed) if self.affinity == "precomputed" else self._neighbours(X)
        # The estimator has no option that would answer either note.
        with ignoring("nearest_count", "idle_islands"):
            result = solve(graph, **options) if wanted is None else _counted(graph, wanted, options)
        self.affinity_matrix_, self.result_ = graph, result
        self.labels_, self.n_clusters_ = result.labels, result.measures["communities"]
        return self

    def _checked(self) -> dict[str, Any]:
        """The options of `solve`. Those that it names otherwise are checked here."""
        if self.affinity not in ("nearest_neighbors", "precomputed"):
            raise ValueError(f'affinity must be "nearest_neighbors" or "precomputed", not {self.affinity!r}')
        if self.directed and self.affinity != "precomputed":
            raise ValueError(
                'directed=True is for affinity="precomputed"; a neighbour graph has no directions'
            )
        if self.n_jobs is not None and (not isinstance(self.n_jobs, Integral) or self.n_jobs == 0):
            raise ValueError(f"n_jobs must be None, a number of threads, or -1 for all, not {self.n_jobs!r}")
        if self.random_state is None or isinstance(self.random_state, np.random.RandomState):
            seed = check_random_state(self.random_state).randint(2**31 - 1)
        else:
            seed = _options.whole("random_state", self.random_state)
        own = {"resolution": self.resolution, "effort": self.effort, "directed": self.directed}
        _options.checked(own, _options.Options)
        return own | {"seed": seed, "islands": effective_n_jobs(self.n_jobs), "progress": False}

    def _neighbours(self, X: Any) -> Any:
        samples = X.shape[0]
        if self.n_neighbors is None:
            count = min(15, max(samples // 4, 2), samples - 1)
        elif (count := _options.count("n_neighbors", self.n_neighbors)) >= samples:
            raise ValueError(f"n_neighbors must be below the {samples} samples, not {count}")
        params = dict(self.metric_params or {})
        finder = NearestNeighbors(
            n_neighbors=count,
            metric=self.metric,
            p=params.pop("p", 2),
            metric_params=params or None,
            n_jobs=self.n_jobs,
        )
        arcs = csr_array(finder.fit(X).kneighbors_graph())
        return (arcs + arcs.T) / 2


def _given(X: Any, directed: bool | None) -> Any:
    if X.shape[0] != X.shape[1]:
        raise ValueError(f'with affinity="precomputed", X must be square, not {X.shape[0]} by {X.shape[1]}')
    check_non_negative(X, 'Communities with affinity="precomputed"')
    # scipy has no sparse array of half floats.
    graph = csr_array(X.astype(np.float32) if X.dtype == np.float16 else X)
    if directed is None and graph.dtype.kind == "f":
        # scikit-learn's kernels round the two halves further apart than `solve` takes for symmetric.
        rounding = math.sqrt(np.finfo(graph.dtype).eps) * graph
        if not (abs(graph - graph.T) > rounding).nnz:
            return graph.maximum(graph.T)
    return graph


def _counted(graph: Any, wanted: int, options: dict[str, Any]) -> Result:
    """The front's own solution comes first: forcing a count at resolution 1 would split large clusters."""
    least = connected_components(graph != 0, directed=False)[0]
    if wanted < least:
        remedy = "more n_neighbors, or a denser precomputed graph, would join them"
        warn(
            [f"the graph has {least} components, so there are that many clusters and not {wanted}; {remedy}"]
        )
    wanted = max(wanted, least)
    result: Result = solve(graph, communities=wanted, **options)
    if result.measures["communities"] != wanted:
        # Where the best solutions pass that count, within what the caller allows.
        ranges = (own.resolution for own in result.solutions if own.measures["communities"] < wanted)
        passing = max((ends[1] if ends[1] < math.inf else ends[0] for ends in ranges if ends), default=0)
        allowed = np.array((1e-9, 1e9) if options["resolution"] is None else options["resolution"])
        options = options | {"resolution": float(np.clip(passing, allowed.min(), allowed.max()))}
        result = solve(graph, communities=wanted, exact=True, **options)
    return result
