"""Suites for the Python package: handing a graph over, networkx's backend, and scanpy's cells."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import networkx
import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from sklearn.metrics import adjusted_mutual_info_score

from .networks import Labels, Network, data_folder, lfr, neighbours, read
from .peers import timed
from .table import Table

CACHE = Path(__file__).parents[2] / "target/cells"
RESOLUTIONS = (0.1, 0.25, 0.5, 1.0, 2.0)


def handover(_: Iterable[Network], out: Path, edges: int = 10_000_000) -> None:
    """Python: handing 10 million edges over from scipy and numpy, against a quick solve."""
    import pcacd
    from pcacd._network import take

    warnings.filterwarnings("ignore", category=pcacd.PcacdWarning)
    network = lfr(edges // 10, 0.3)
    rng = np.random.default_rng(0)
    # In order, the edges would flatter every sort.
    pairs = rng.permutation(rng.permutation(network.nodes)[network.edges])
    weights = rng.uniform(0.5, 1.5, len(pairs))
    half = sparse.coo_array((weights, tuple(pairs.T)), (network.nodes, network.nodes))
    graphs = {"numpy (m, 2)": pairs, "numpy (m, 3), weighted": np.column_stack([pairs, weights])}
    graphs |= {"scipy CSR": (half + half.T).sign(), "scipy CSR, weighted": half + half.T}
    columns = {"from": "", "quick solve s": ".1f", "handover s": ".2f", "its share": ".1%"}
    table = Table(out, columns | {"share outside the search": ".1%"})
    for name, graph in graphs.items():
        runs = []
        for _run in range(3):
            taking = timed(partial(take, graph, {}))[1]
            result, whole = timed(partial(pcacd.solve, graph, effort="quick", progress=False))
            seconds = result.record["seconds"]
            runs.append((whole, taking, taking / whole, 1 - (seconds["solve"] + seconds["checks"]) / whole))
        table.add(name, *np.median(runs, axis=0))


def unlike(edges: int) -> Iterator[Network]:
    """Generated graphs of about this number of edges, and the real ones within a factor of two."""
    yield lfr(edges // 10, 0.3)
    yield neighbours(edges // 10)
    hubs = networkx.powerlaw_cluster_graph(edges // 4, 4, 0.5, seed=0)
    yield Network("hubs", np.array(hubs.edges))
    yield Network("small-world", np.array(networkx.watts_strogatz_graph(edges // 3, 6, 0.05, seed=0).edges))
    for data in data_folder():
        for file in sorted(data.glob("networks/*.edges")):
            if edges / 2 <= file.read_bytes().count(b"\n") <= edges * 2:
                yield read(file)


def backend(_: Iterable[Network], out: Path, edges: int = 200_000) -> None:
    """Python: networkx's Louvain on our backend, conversion included, against its own, on 200,000 edges."""
    columns = {"network": "", "edges": ",d", "networkx s": ".2f", "pcacd s": ".3f", "times faster": ".1f"}
    table = Table(out, columns | {"networkx Q": ".4f", "pcacd Q": ".4f", "lead": "+.5f"})

    def run(network: Network, name: str, seed: int) -> tuple[float, float]:
        # networkx keeps a converted graph for the next call, so each call gets a new one.
        graph = networkx.Graph(network.edges.tolist())
        call = partial(networkx.community.louvain_communities, graph, seed=seed, backend=name)
        communities, seconds = timed(call)
        return seconds, networkx.community.modularity(graph, communities)

    for network in unlike(edges):
        runs = [[run(network, name, seed) for name in ("networkx", "pcacd")] for seed in range(3)]
        (slow, theirs), (fast, own) = np.median(runs, axis=0)
        table.add(network.name, len(network.edges), slow, fast, slow / fast, theirs, own, own - theirs)


def planted_cells(count: int) -> tuple[NDArray[np.float32], Labels, Labels]:
    """Their places in 50 dimensions, their 6 lineages and their 24 types, of very unequal sizes.

    In every other lineage the types are stages along one trajectory, with no gaps between them."""
    rng = np.random.default_rng(0)
    shares = rng.lognormal(0, 0.8, 24)
    types = rng.choice(24, count, p=shares / shares.sum())
    lineages = types // 4
    # As with principal components, the later dimensions hold little but noise.
    spread = np.arange(1, 51) ** -0.5
    roots, steps = rng.normal(0, 7 * spread, (6, 50)), rng.normal(0, 2.5 * spread, (24, 50))
    reached = steps.reshape(6, 4, 50).cumsum(axis=1).reshape(24, 50)
    along = reached[types] - rng.random((count, 1)) * steps[types]
    places = roots[lineages] + np.where(lineages[:, None] % 2, along, steps[types])
    return (places + rng.normal(0, 1, places.shape)).astype(np.float32), lineages, types


def with_neighbours(count: int) -> Any:
    """An AnnData of planted cells. Its graph takes minutes to make, so it is kept."""
    import scanpy

    file = CACHE / f"cells-{count}.h5ad"
    if not file.exists():
        places, lineages, types = planted_cells(count)
        adata = scanpy.AnnData(places, {"lineage": lineages, "type": types})
        # The exact search: scanpy 1.11 cannot read what the newest approximate one returns.
        scanpy.pp.neighbors(adata, use_rep="X", transformer="sklearn")
        CACHE.mkdir(parents=True, exist_ok=True)
        adata.write_h5ad(file.with_suffix(".part"))
        file.with_suffix(".part").rename(file)
    return scanpy.read_h5ad(file)


def cells(_: Iterable[Network], out: Path, count: int = 100_000) -> None:
    """Python: all our scales of 100,000 cells, against five of scanpy's Leiden calls."""
    import scanpy

    import pcacd

    adata = with_neighbours(count)
    columns = {"run": "", "s": ".1f", "s / pcacd's": ".2f", "clusters": ""}
    table = Table(out, columns | {"best AMI, lineages": ".3f", "best AMI, types": ".3f"})
    _none, ours = timed(partial(pcacd.scanpy.cluster, adata, scales=True, progress=False))

    def add(name: str, keys: list[str], seconds: float) -> None:
        counts = ", ".join(str(adata.obs[key].nunique()) for key in keys)
        best = (
            max(adjusted_mutual_info_score(adata.obs[level], adata.obs[key].cat.codes) for key in keys)
            for level in ("lineage", "type")
        )
        table.add(name, seconds, seconds / ours, counts, *best)

    add("pcacd: the choice, then the scales", ["pcacd", *adata.uns["pcacd"]["scales"].index], ours)
    keys = [f"leiden_{resolution}" for resolution in RESOLUTIONS]
    # The fastest of its settings.
    leiden = partial(scanpy.tl.leiden, adata, flavor="igraph", n_iterations=2)
    times = [
        timed(partial(leiden, own, key_added=key))[1] for own, key in zip(RESOLUTIONS, keys, strict=True)
    ]
    add("five Leiden calls", keys, sum(times))


SUITES: list[Callable[[Iterable[Network], Path], None]] = [handover, backend, cells]
