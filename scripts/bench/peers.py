"""The other programs. Each call times the solve alone, not the building of its graph."""

import os
import random
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from multiprocessing import get_context
from typing import TypeVar

import cluster_libreville
import networkit
import networkx
import numpy as np
import pymocd

from .networks import Labels, Network

T = TypeVar("T")


@dataclass
class Answer:
    labels: Labels
    seconds: float


def cores() -> int:
    return len(os.sched_getaffinity(0))


def timed(call: Callable[[], T]) -> tuple[T, float]:
    start = time.perf_counter()
    return call(), time.perf_counter() - start


def leiden(
    network: Network, resolutions: Sequence[float], iterations: int = -1, seed: int = 0
) -> list[Answer]:
    """igraph's Leiden; -1 iterates to convergence."""
    random.seed(seed)
    call = partial(network.as_igraph().community_leiden, "modularity", n_iterations=iterations)
    runs = (timed(partial(call, resolution=resolution)) for resolution in resolutions)
    return [Answer(np.array(found.membership), seconds) for found, seconds in runs]


def infomap(network: Network) -> Answer:
    """igraph's Infomap, at its defaults, with the network's weights."""
    random.seed(0)
    found, seconds = timed(partial(network.as_igraph().community_infomap, network.weights))
    return Answer(np.array(found.membership), seconds)


def as_networkit(network: Network) -> networkit.Graph:
    networkit.setNumberOfThreads(cores())
    networkit.setSeed(0, False)
    graph = networkit.Graph(network.nodes)
    for a, b in network.edges.tolist():
        graph.addEdge(a, b)
    return graph


def plm(network: Network, resolutions: Sequence[float]) -> list[Answer]:
    """NetworKit's parallel Louvain method, with refinement."""
    graph = as_networkit(network)
    runs = (timed(networkit.community.PLM(graph, refine=True, gamma=gamma).run) for gamma in resolutions)
    return [Answer(np.array(found.getPartition().getVector()), seconds) for found, seconds in runs]


def parallel_leiden(network: Network) -> Answer:
    """NetworKit's, with two iterations."""
    found, seconds = timed(networkit.community.ParallelLeiden(as_networkit(network), iterations=2).run)
    return Answer(np.array(found.getPartition().getVector()), seconds)


def libreville(network: Network) -> Answer:
    """sc-cluster-libreville's parallel Leiden, with two iterations. The call builds its graph too."""
    ends = np.ascontiguousarray(network.edges.T)
    return Answer(
        *timed(partial(cluster_libreville.leiden_edges, *ends, seed=0, n_iterations=2, threads=cores()))
    )


def mocd(network: Network, method: str) -> Answer:
    """pymocd's hpmocd or rimpso, at its defaults."""
    # pymocd sizes its pool of threads to the cores that it may use, and cannot read igraph 1.0's graphs.
    graph = networkx.Graph(network.edges.tolist())
    found, seconds = timed(partial(getattr(pymocd, method), graph))
    return Answer(np.array([found[node] for node in range(network.nodes)]), seconds)


def vieclus(network: Network, seconds: float) -> Answer:
    """VieClus with its Leiden operators, in a process of its own because it keeps global state."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(vieclus_here, network, seconds).result()


def vieclus_here(network: Network, limit: float) -> Answer:
    import vieclus

    # It prints its population even when told to be quiet.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    arcs = np.concatenate([network.edges, network.edges[:, ::-1]])
    arcs = arcs[np.argsort(arcs[:, 0], kind="stable")]
    offsets = np.searchsorted(arcs[:, 0], np.arange(network.nodes + 1))
    graph = [[1] * network.nodes, offsets.tolist(), [1] * len(arcs), arcs[:, 1].tolist()]
    (_, labels), seconds = timed(partial(vieclus.cluster, *graph, time_limit=limit, leiden=True))
    return Answer(np.array(labels), seconds)
