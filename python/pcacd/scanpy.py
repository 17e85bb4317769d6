"""Clusters the cells of an AnnData, with the conventions of `scanpy.tl.leiden`."""

import re
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any, TypeGuard

import numpy as np
from numpy.typing import NDArray

from . import _leiden, _options
from ._api import solve
from ._messages import ignoring, warn
from ._network import is_a, is_path
from ._options import GROUPS
from ._result import Level, Result, Solution

if TYPE_CHECKING:
    from anndata import AnnData

__all__ = ["cluster"]

_DOUBTS: dict[str | None, str] = {
    "gradual": "no gap between groups of cells was found, so these clusters may be cuts through a continuum",
    "chance": "the graph has no more structure than chance gives, so these clusters may mean nothing",
}


def cluster(
    adata: "AnnData",
    resolution: float | tuple[float, float] | None = None,
    *,
    key_added: str | None = "pcacd",
    out: Any = False,
    scales: bool = False,
    levels: bool | int = False,
    confidence: bool = False,
    restrict_to: tuple[str, Iterable[str]] | None = None,
    random_state: int | np.random.RandomState | np.random.Generator | None = 0,
    rng: Any = None,
    n_jobs: int | None = None,
    use: Any = None,
    neighbors_key: str | None = None,
    obsp: str | Sequence[str] | None = None,
    adjacency: Any = None,
    directed: bool | None = None,
    use_weights: bool = True,
    copy: bool = False,
    **options: Any,
) -> Any:
    """Clusters the cells by their neighbour graph, in place of `scanpy.tl.leiden`.

    The clusters are those of `pcacd.solve` on the same matrix, so a cell is known by its row, not its name.

    Args:
        adata: Cells for which `scanpy.pp.neighbors` has run.
        resolution: Leiden's, or a range `(low, high)` to choose from. By default pcacd chooses among all.
        key_added: The name under which all is stored, here KEY. What an earlier run stored there is removed.
        out: As in scanpy, `A.obs[KEY]` or "obs.KEY" in place of `key_added`. True stores nothing, and returns
            the clusters.
        scales: Also stores each robust scale, from coarse to fine, as `obs["KEY_scale_1"]` and so on.
            `uns[KEY]["scales"]` is a table of them, whose index is those names.
        levels: Also stores the nested levels, or this number of them, from coarse to fine, as
            `obs["KEY_level_1"]` and so on. `split_until=` does so too.
        confidence: Also stores how sure each cell's cluster is, from 0 to 1, as `obs["KEY_confidence"]`.
        restrict_to: A column of `obs` and some of its values. Only those cells are clustered, as "B,0",
            "B,1" and so on, and the others keep their value. The KEYs "pcacd", "leiden" and "louvain"
            get "_R", unless `out` names them.
        random_state: The seed. From None or a numpy generator one is drawn, and stored with the `params`.
        rng: The same under scanpy's newer name, but that None leaves the seed at 0.
        n_jobs: Threads, or -1 for all cores. By default `scanpy.settings.n_jobs` if that is above 1, and else
            all. The answer is the same on any number.
        use: As in scanpy, `A.obsp[NAME]` or "obsp.NAME" in place of `obsp`.
        neighbors_key: The `key_added` of `scanpy.pp.neighbors`, if it had one.
        obsp: The name of another graph in `obsp`. Those of a list are layers, for which
            `layer_weights="equal"`, a dictionary or a list gives each its share.
        adjacency: A graph of your own, with a row and a column for each cell.
        directed: Needed for a graph that is not symmetric. False adds the two directions up.
        use_weights: False gives every edge the same weight.
        copy: Returns a copy with the clusters, and leaves `adata` as it is.
        **options: Those of `pcacd.solve`, such as `communities` and `effort`. `start`, `fixed` and `truth`
            take the name of a column of `obs`, a label for each cell, or a mapping from the cells' names.
            `overlap=True` stores each cell's strength in each cluster as `obsm["KEY_memberships"]`.
            `resolutions=[0.5, 1]` stores the best clusters at each as `obs["KEY_0.5"]` and `obs["KEY_1"]`.
            Leiden's `initial_membership`, `max_comm_size`, `objective_function` and `partition_type` are
            honoured, and its `flavor`, `n_iterations` and `beta` are ignored, with a warning.

    Returns:
        The copy, or None. `obs[KEY]` is a categorical of "0", "1" and so on, largest first. `uns[KEY]` has
        the `verdict`, `params`, the `modularity` at resolution 1 and `clear_communities`. Where they apply it
        has the `resolution` range in which these clusters are best, their `stability`, their `ami`, `nmi` and
        `ari` with `truth`, and the `labels` that they carry on from `start` and `fixed`. The verdicts
        "gradual" and "chance" come with a warning.

    Raises:
        TypeError, ValueError: If the graph or an option cannot be used. Nothing is stored then.
    """
    switches = {"scales": scales, "confidence": confidence, "use_weights": use_weights}
    switches = {name: _options.flag(name, value) for name, value in switches.items()}
    key_added = _key(key_added, out, restrict_to is not None)
    _check_target(adata, key_added, _options.flag("copy", copy), out is True)
    if use is not None and obsp is not None:
        raise ValueError("use= and obsp= each name the graph; give only one")
    if use is not None:
        obsp = (
            [_leiden.key_in("obsp", "use", own) for own in use]
            if _is_list(use)
            else _leiden.key_in("obsp", "use", use)
        )
    layers = list(obsp or ()) if _is_list(obsp) else []
    if layers and _is_list(shares := options.get("layer_weights")):
        if len(shares) != len(layers):
            raise ValueError(f"layer_weights needs a number for each of the {len(layers)} graphs")
        options["layer_weights"] = dict(zip(layers, shares, strict=True))
    launch: dict[str, Any] = {name: options.pop(name) for name in ("comm", "progress") if name in options}
    options |= {} if isinstance(levels, bool) else {"levels": levels}
    options = _search(options | {"resolution": resolution, "directed": directed}, scales)
    options["seed"] = _leiden.seed(random_state, rng, options.get("seed"))
    if n_jobs is not None and options.keys() & {"islands", "islands_per_rank"}:
        raise TypeError("n_jobs= and islands= are the same; give only one")
    if not options.keys() & {"islands", "islands_per_rank"} and (n_jobs or launch.get("comm") is None):
        launch["islands" if launch.get("comm") is None else "islands_per_rank"] = _leiden.islands(n_jobs)
    graphs = {str(name): _graph(adata, neighbors_key, name, adjacency) for name in layers or [obsp]}
    cells = _Cells(adata, restrict_to)

    params = {name: value for name, value in options.items() if name not in GROUPS and value is not None}
    has_levels = levels is not False or "split_until" in options
    params |= {"levels": levels or True} if has_levels else {}
    params |= switches | {"random_state": params.pop("seed")}
    named = {name: options.get(name) for name in GROUPS} | {"neighbors_key": neighbors_key, "obsp": obsp}
    params |= {name: value for name, value in named.items() if isinstance(value, str)}
    params |= {"obsp": layers} if layers else {}
    if isinstance(resolution, Real):
        params["resolution"] = float(resolution)
    if restrict_to is not None:
        graphs = {name: graph[cells.rows][:, cells.rows] for name, graph in graphs.items()}
        params["restrict_to"] = cells.restriction
        _warn_of_pieces(graphs.values(), len(cells.restriction["categories"]))

    for name in options.keys() & GROUPS:
        options[name] = _groups(adata, name, options[name])[cells.rows]
    if not use_weights:
        options["weight"] = None
    is_bare = not any(graph.count_nonzero() for graph in graphs.values())
    graphs = _as_solved(graphs, options, is_bare)
    if not has_levels and "balance" not in options:
        options["levels"] = 1
    with ignoring(*["self_loops"] * is_bare):
        result = solve(graphs if layers else graphs.popitem()[1], **launch, **options)
    if result is None:
        return None
    if not is_bare and (doubt := _DOUBTS.get(result.verdict)):
        warn([f"the verdict is {result.verdict!r}: {doubt}"])
    if scales and not result.scales:
        warn([f"no scale is robust, so only the chosen clusters were stored, as obs[{key_added!r}]"])
    if out is True:
        return cells.categorical(result)
    adata = adata.copy() if copy else adata
    _store(adata, key_added, result, cells, params)
    if is_bare:
        adata.uns[key_added] = {"verdict": "untested", "params": params, "modularity": 0.0}
    return adata if copy else None


def _is_list(value: Any) -> TypeGuard[Sequence[Any]]:
    return isinstance(value, list | tuple)


def _key(key_added: str | None, out: Any, is_restricted: bool) -> str:
    key = "pcacd" if key_added is None else key_added
    if isinstance(out, bool):
        # scanpy's own tools keep the clusters that are being divided.
        return f"{key}_R" if is_restricted and key in ("pcacd", "leiden", "louvain") else key
    if key != "pcacd":
        raise TypeError("out= and key_added= are the same; give only one")
    return _leiden.key_in("obs", "out", out)


def _warn_of_pieces(graphs: Iterable[Any], expected: int) -> None:
    from scipy.sparse.csgraph import connected_components

    pieces = connected_components(sum(graph != 0 for graph in graphs), directed=False)[0]
    if pieces > expected:
        cause = f"the graph of these cells falls into {pieces} pieces, which no resolution can join"
        warn([f"{cause}; for fewer clusters, run scanpy.pp.neighbors on a copy of these cells alone"])


def _check_target(adata: Any, key: object, copy: bool, is_returned: bool) -> None:
    """Fails now where anndata would refuse to store the clusters after the search."""
    # By its attributes and not its type, since scanpy's tools take a MuData too.
    if not all(hasattr(adata, part) for part in ("obs", "obsp", "uns")):
        raise TypeError(f"adata must be an AnnData, not {type(adata).__name__}; pcacd.solve takes a graph")
    if is_returned and copy:
        raise TypeError("out=True returns the clusters, and copy=True an AnnData; give only one")
    if is_returned:
        return
    if not isinstance(key, str):
        raise TypeError(f"key_added must be a string, not {key!r:.60}")
    if not key or "/" in key:
        raise ValueError(f"an .h5ad file cannot hold the key {key!r}; give key_added a name without '/'")
    if adata.isbacked and adata.is_view:
        raise ValueError("a view of a backed AnnData cannot be changed; give adata.to_memory()")
    if adata.isbacked and copy:
        raise ValueError("a backed AnnData cannot be copied; drop copy=True, or give adata.to_memory()")


def _search(given: dict[str, Any], scales: bool) -> dict[str, Any]:
    """The options for `solve`, of which some make no sense for cells."""
    options = _leiden.options(given)
    if options.get("bipartite"):
        raise ValueError("a graph of cells has no two sides; drop bipartite=True")
    if options.get("steady"):
        raise ValueError("steady=True needs an earlier result, and a column is none; use pcacd.solve for it")
    if scales and options.get("effort") == "quick":
        raise ValueError('effort="quick" calls no scale robust; drop it, or drop scales=True')
    if scales and len(set(options.get("resolution", ()))) == 1:
        raise ValueError("one resolution has no scales; drop resolution=, or give a range such as (0.1, 10)")
    return options


def _graph(adata: "AnnData", neighbors_key: str | None, obsp: Any, adjacency: Any) -> Any:
    from scipy import sparse

    if sum(own is not None for own in (neighbors_key, obsp, adjacency)) > 1:
        raise ValueError("neighbors_key=, obsp= and adjacency= each name the graph; give only one")
    if neighbors_key not in (None, "neighbors"):
        entry = adata.uns.get(neighbors_key)
        if not isinstance(entry, Mapping) or "connectivities_key" not in entry:
            remedy = f"run scanpy.pp.neighbors(adata, key_added={neighbors_key!r}) first"
            raise ValueError(f"adata.uns has no neighbours under {neighbors_key!r}; {remedy}")
        obsp = entry["connectivities_key"]
    if adjacency is None:
        name = "connectivities" if obsp is None else obsp
        if not isinstance(name, str):
            raise TypeError(
                "obsp must be a name in adata.obsp, or a list of some; give a matrix as adjacency="
            )
        if name not in adata.obsp:
            others = f", or give obsp= one of {sorted(adata.obsp)}" if adata.obsp else ""
            raise ValueError(f"adata.obsp has no {name!r}; run scanpy.pp.neighbors(adata) first{others}")
        adjacency = adata.obsp[name]
    if not sparse.issparse(adjacency) and not isinstance(adjacency, np.ndarray):
        raise TypeError(f"the graph must be a scipy sparse or a numpy array, not {type(adjacency).__name__}")
    if adjacency.shape != (adata.n_obs, adata.n_obs):
        cause = f"adjacency has the shape {adjacency.shape}"
        raise ValueError(f"{cause}; give a row and a column for each of the {adata.n_obs} cells")
    return sparse.csr_array(adjacency)


def _as_solved(graphs: dict[str, Any], options: dict[str, Any], is_bare: bool) -> dict[str, Any]:
    """scanpy counts a cell of the diagonal once in a degree, and a loop counts twice.

    A search needs an edge, and loops leave cells that have none alone.
    """
    from scipy import sparse

    if is_bare:
        return {name: sparse.eye_array(graph.shape[0], format="csr") for name, graph in graphs.items()}
    if options.get("directed") or not any(graph.diagonal().any() for graph in graphs.values()):
        return graphs
    if options.pop("weight", True) is None or options.pop("unweighted", False):
        graphs = {name: (graph != 0).astype(float) for name, graph in graphs.items()}
    return {
        name: sparse.csr_array(own - sparse.diags_array(own.diagonal() / 2)) for name, own in graphs.items()
    }


def _column(adata: "AnnData", option: str, name: object) -> Any:
    if not isinstance(name, str) or name not in adata.obs:
        raise ValueError(f"adata.obs has no column {name!r}; give {option}= one of {list(adata.obs)[:30]}")
    return adata.obs[name]


def _groups(adata: "AnnData", option: str, given: Any) -> NDArray[np.object_]:
    """A label for each cell."""
    if is_path(given):
        given = _column(adata, option, given)
    if isinstance(given, Solution | Level):
        given = given.labels
    elif is_a(given, "pandas", "Series") and (
        given.index.equals(adata.obs_names) or is_a(given.index, "pandas", "RangeIndex")
    ):
        given = given.tolist()
    elif isinstance(given, Mapping) or is_a(given, "pandas", "Series"):
        label = dict(given.items())
        if label.keys().isdisjoint(adata.obs_names):
            raise ValueError(f"{option} names no cell; name them as obs_names does: {adata.obs_names[0]!r}")
        given = [label.get(name) for name in adata.obs_names]
    if (labels := np.asarray(given, object)).shape != (adata.n_obs,):
        raise ValueError(
            f"{option} must be the name of a column of adata.obs, a label for each of the {adata.n_obs} "
            "cells, or a mapping from their names"
        )
    return labels


class _Cells:
    """The cells that are clustered, which `restrict_to` may make fewer than all."""

    def __init__(self, adata: "AnnData", restrict_to: Any) -> None:
        self.rows = np.arange(adata.n_obs)
        self._prefix, self._others = "", np.full(adata.n_obs, None)
        if restrict_to is None:
            return
        if not isinstance(restrict_to, tuple | list) or len(restrict_to) != 2:
            raise TypeError("restrict_to must be a column and its values, such as ('pcacd', ['0', '3'])")
        name, values = restrict_to
        column = _column(adata, "restrict_to", name)
        is_one = isinstance(values, str) or not isinstance(values, Iterable)
        wanted = [str(value) for value in ([values] if is_one else values)]
        self._others = np.where(column.isna(), self._others, column.astype(str).to_numpy(object))
        present = [own for own in dict.fromkeys(self._others) if own is not None]
        if (lacking := [own for own in wanted if own not in present]) or not wanted:
            cause = f"no cell has {lacking[0]!r} in obs[{name!r}]" if wanted else "no value is named"
            raise ValueError(f"{cause}; give restrict_to= some of {sorted(present)[:30]}")
        self.rows = np.flatnonzero(np.isin(self._others, wanted))
        self._prefix, self.restriction = f"{'-'.join(wanted)},", {"key": name, "categories": wanted}

    def categorical(self, solution: Solution | Level) -> Any:
        import pandas
        from natsort import natsorted

        names = [f"{self._prefix}{label}" for label in range(solution.measures["communities"])]
        values = self._others.copy()
        values[self.rows] = np.array(names, object)[solution.labels]
        return pandas.Categorical(values, natsorted(set(values) - {None}))


def _store(adata: "AnnData", key: str, result: Result, cells: _Cells, params: dict[str, Any]) -> None:
    import pandas
    from scipy import sparse

    # This comes first, since it turns a view into an AnnData of its own.
    adata.obs[key] = cells.categorical(result)
    _remove_stale(adata, key)
    found = {name: result.measures.get(name) for name in ("modularity", "stability", "ami", "nmi", "ari")}
    found |= {"resolution": result.resolution and list(result.resolution)}
    found |= {"clear_communities": result.clear_communities, "labels": result.record.get("labels")}
    # Not every anndata can write None.
    known = {name: own for name, own in found.items() if own is not None}
    adata.uns[key] = {"verdict": result.verdict or "untested", "params": params} | known

    if params["scales"]:
        ordered = sorted(result.scales, key=lambda scale: scale.id)
        names = [f"{key}_scale_{number + 1}" for number in range(len(ordered))]
        for name, scale in zip(names, ordered, strict=True):
            adata.obs[name] = cells.categorical(scale)
        rows = [
            (own.measures["communities"], *(own.resolution or ()), own.modularity, own.stability)
            for own in ordered
        ]
        headings = ["clusters", "resolution_from", "resolution_to", "modularity", "stability"]
        table = pandas.DataFrame(rows, pandas.Index(names, dtype=str), headings, dtype=float)
        adata.uns[key]["scales"] = table.astype({"clusters": int})
        adata.uns[key]["scales"]["distinct"] = np.array([own.distinct for own in ordered], bool)
    columns: dict[str, Solution | Level] = {}
    for resolution, id in zip(
        params.get("resolutions", ()), result.record.get("at_resolutions", ()), strict=True
    ):
        columns[f"{key}_{np.format_float_positional(resolution, trim='-')}"] = result.solutions[id]
    columns |= {f"{key}_level_{own.number}": own for own in (result.levels if "levels" in params else ())}
    for name, own in columns.items():
        adata.obs[name] = cells.categorical(own)
    if columns:
        adata.uns[key]["columns"] = list(columns)
    if params["confidence"]:
        shares = np.full(adata.n_obs, np.nan)
        shares[cells.rows] = result.confidence
        adata.obs[f"{key}_confidence"] = shares
    if params.get("overlap"):
        pairs = zip(cells.rows, result.memberships, strict=True)
        *places, strengths = zip(*((row, *each) for row, own in pairs for each in own.items()), strict=True)
        shape = adata.n_obs, result.measures["communities"]
        adata.obsm[f"{key}_memberships"] = sparse.csr_matrix((strengths, places), shape)


def _remove_stale(adata: "AnnData", key: str) -> None:
    scales = [name for name in adata.obs if re.fullmatch(rf"{re.escape(key)}_scale_\d+", str(name))]
    earlier = adata.uns[key] if isinstance(adata.uns.get(key), Mapping) else {}
    scales += [name for name in earlier.get("columns", ()) if name in adata.obs]
    for name in scales:
        del adata.obs[name]
    # scanpy keeps these by cluster, and would use them for the new clusters.
    for name in (key, *scales):
        for derived in (f"{name}_colors", f"{name}_sizes", f"dendrogram_{name}"):
            adata.uns.pop(derived, None)
    # The user may have columns of these names, so they go only if the earlier run recorded writing them.
    params = earlier.get("params", {})
    if params.get("confidence") and f"{key}_confidence" in adata.obs:
        del adata.obs[f"{key}_confidence"]
    if params.get("overlap"):
        adata.obsm.pop(f"{key}_memberships", None)
