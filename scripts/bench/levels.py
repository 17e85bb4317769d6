"""The benchmarks of nested levels, of limits on size, and of updates that keep what did not change."""

import csv
import heapq
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import graspologic_native
import leidenalg
import numpy as np
from numpy.typing import NDArray

from . import peers
from .choice import ami
from .networks import Labels, Network
from .ours import Run, solve
from .table import Table

STEPS = 20


def levels(networks: Iterable[Network], path: Path) -> None:
    """The best level's AMI beside the best of three Leiden calls, and the levels' Q(γ) below the front's."""
    names = ["chosen", "best level", "best of three Leiden"]
    table = Table(path, {"network": "", "levels": ".1f"} | dict.fromkeys(names, ".3f") | {"below": ".4f"})
    for network in (own for own in networks if own.truth is not None):
        run = Run(network, weighted=True)
        leiden = partial(network.as_igraph().community_leiden, "modularity", network.weights, n_iterations=-1)
        theirs = [ami(network, np.array(leiden(resolution=own).membership)) for own in (0.3, 1, 3)]

        def quality(entry: dict[str, Any], level: dict[str, Any]) -> float:
            return float(entry["intra"] - level["resolution"] * entry["inter"])

        gaps = [
            max(quality(own, level) for own in run.result["solutions"]) - quality(level, level)
            for level in run.result["levels"]
        ]
        ours = [ami(network, run.chosen), max(ami(network, labels) for labels in run.levels)]
        table.add(network.name, len(run.levels), *ours, max(theirs), statistics.mean(gaps))
    table.add("mean", *(statistics.mean(table.column(name)) for name in list(table.columns)[1:]))
    table.plot({"Adjusted mutual information": names})


def merged(network: Network, labels: Labels, least: int) -> Labels:
    """Each community below the `least` size, the smallest first, joins its best neighbour."""
    labels, ends = labels.copy(), labels[network.edges]
    sizes, volumes = np.bincount(labels), np.bincount(ends.ravel())
    links = defaultdict[int, Counter[int]](Counter)
    for a, b in ends[ends[:, 0] != ends[:, 1]].tolist():
        links[a][b] += 1
        links[b][a] += 1
    queue = sorted((size, own) for own, size in enumerate(sizes.tolist()) if size < least)
    while queue:
        size, own = heapq.heappop(queue)
        if size != sizes[own] or not links[own]:
            continue
        gains = {
            other: link - volumes[own] * volumes[other] / ends.size for other, link in links[own].items()
        }
        host = max(gains, key=gains.__getitem__)
        for other, link in links.pop(own).items():
            del links[other][own]
            if other != host:
                links[host][other] += link
                links[other][host] += link
        labels[labels == own] = host
        sizes[host], volumes[host], sizes[own] = sizes[host] + size, volumes[host] + volumes[own], 0
        if sizes[host] < least:
            heapq.heappush(queue, (int(sizes[host]), host))
    return labels


def capped_leiden(network: Network, most: int) -> Labels:
    """leidenalg to convergence. It heeds its cap only as far as a penalty says, which by default is 0."""
    found, optimiser = leidenalg.ModularityVertexPartition(network.as_igraph()), leidenalg.Optimiser()
    optimiser.max_comm_size, optimiser.community_constraint_enforcement = most, 100
    optimiser.set_rng_seed(0)
    optimiser.optimise_partition(found, n_iterations=-1)
    if max(found.sizes()) > most:
        raise SystemExit(f"error: leidenalg broke its cap of {most} on {network.name}")
    return np.array(found.membership)


def sizes(networks: Iterable[Network], path: Path) -> None:
    """Modularity under --max-size against leidenalg's max_comm_size, and under --min-size against merging."""
    table = Table(
        path, {"network": "", "limit": "", "pcacd": ".4f", "other": ".4f", "lead": "+.4f", "s": ".2f"}
    )
    for network in networks:
        free = Run(network).best()
        typical = int(np.bincount(free)[free].mean())
        for most in (max(typical // share, least) for share, least in ((2, 7), (5, 5), (20, 3))):
            other = network.quality(capped_leiden(network, most))
            run = Run(network, "--max-size", most)
            table.add(
                network.name, f"at most {most}", run.quality(), other, run.quality() - other, run.seconds
            )
        for least in (max(typical // 5, 3), typical):
            run, other = Run(network, "--min-size", least), network.quality(merged(network, free, least))
            table.add(
                network.name, f"at least {least}", run.quality(), other, run.quality() - other, run.seconds
            )
    table.plot({"Lead in modularity": ["lead"]})


def splits(networks: Iterable[Network], path: Path) -> None:
    """--split-until 10 at quick effort against graspologic's hierarchical_leiden: medians of five runs."""
    columns = {"network": "", "program": "", "s": ".3f", "modularity at the top": ".4f", "levels": "d"}
    table = Table(path, columns | {"largest of the finest": "d"})
    for network in networks:
        edges, ours, theirs = [(str(a), str(b), 1.0) for a, b in network.edges.tolist()], [], []
        for seed in range(1, 6):
            run = Run(network, "--split-until", 10, "--effort", "quick", "--resolution", 1, "--seed", seed)
            seconds = sum(run.result["seconds"]["stages"].values()) - run.result["seconds"]["stages"]["write"]
            ours.append(
                [seconds, network.quality(run.levels[0]), len(run.levels), np.bincount(run.levels[-1])[0]]
            )
            # It divides the communities of this size too.
            call = partial(graspologic_native.hierarchical_leiden, edges, max_cluster_size=11, seed=seed)
            found, seconds = peers.timed(call)
            top = sorted((int(own.node), own.cluster) for own in found if own.level == 0)
            finest = Counter(own.cluster for own in found if own.is_final_cluster)
            depth = 1 + max(own.level for own in found)
            theirs.append([seconds, network.quality(np.array(top)[:, 1]), depth, max(finest.values())])
        for name, rows in (("pcacd", ours), ("graspologic", theirs)):
            seconds, quality, depth, largest = np.median(rows, axis=0)
            table.add(network.name, name, seconds, quality, int(depth), int(largest))
    table.plot({"Seconds": ["s"]})


def changed(edges: NDArray[np.int64], generator: np.random.Generator) -> NDArray[np.int64]:
    """A hundredth of the edges go, and as many come. Half close a triangle, and half join any two nodes."""
    count, arcs = len(edges) // 100, np.concatenate([edges, edges[:, ::-1]])
    arcs, known = arcs[np.argsort(arcs[:, 0])], set(map(tuple, edges.tolist()))
    new = set[tuple[int, int]]()
    while len(new) < count:
        first, middle = arcs[generator.integers(len(arcs))]
        near = generator.integers(*np.searchsorted(arcs[:, 0], [middle, middle + 1]))
        last = arcs[near if len(new) % 2 else generator.integers(len(arcs)), 1]
        if first != last and (pair := (min(first, last), max(first, last))) not in known:
            new.add(pair)
    return np.concatenate([generator.permutation(edges)[count:], np.array(sorted(new))])


def finest(folder: Path, result: dict[str, Any]) -> dict[str, set[int]]:
    """The members of each label of the finest level."""
    names, members = result["levels"][-1].get("labels"), defaultdict(set)
    for node, *_, own in list(csv.reader((folder / "levels.csv").read_text().splitlines()))[1:]:
        members[names[int(own)] if names else own].add(int(node))
    return members


def updates(networks: Iterable[Network], path: Path) -> None:
    """--steady --split-until 12 over twenty steps, in each of which a hundredth of the edges are replaced."""
    columns = {"network": "", "same if unchanged": "", "least share kept": ".3f", "levels": ""}
    table = Table(path, columns | {"modularity": ".4f", "of a fresh run": ".4f"})
    for network in networks:
        with TemporaryDirectory() as home:
            graph, generator, edges = Path(home, "graph.edges"), np.random.default_rng(0), network.edges
            folders = [Path(home, str(step)) for step in range(STEPS + 3)]
            run = partial(solve, network.write(graph))
            options = ["--split-until", 12, "--no-report"]
            first = run(folders[0], *options)[0]
            result = run(folders[1], *options, "--steady", "--start", folders[0])[0]
            is_same = len({(own / "levels.csv").read_bytes() for own in folders[:2]}) == 1
            shares = []
            for old, new in zip(folders[1:-2], folders[2:-1], strict=True):
                before, pairs, edges = (
                    finest(old, result),
                    set(map(tuple, edges.tolist())),
                    changed(edges, generator),
                )
                touched = {node for pair in pairs ^ set(map(tuple, edges.tolist())) for node in pair}
                np.savetxt(graph, edges, "%d")
                result = run(new, *options, "--steady", "--start", old)[0]
                after = finest(new, result)
                shares.append(
                    statistics.mean(after[name] == own for name, own in before.items() if not own & touched)
                )
            fresh = run(folders[-1], *options)[0]
        depths = f"{len(first['levels'])} to {len(result['levels'])}"
        qualities = [own["solutions"][own["chosen"]]["modularity"] for own in (result, fresh)]
        table.add(network.name, "yes" if is_same else "no", min(shares), depths, *qualities)
    table.plot({"Modularity after twenty steps": ["modularity", "of a fresh run"]})
