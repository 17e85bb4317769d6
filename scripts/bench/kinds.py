"""The other kinds of network, against leidenalg."""

import statistics
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import igraph
import leidenalg
import numpy as np
from sklearn.metrics import adjusted_mutual_info_score

from .networks import Network, data_folder
from .ours import solve
from .peers import timed
from .planted import FLAGS, PLANTERS, Numbers, Ties, read
from .table import Table

REAL = {
    "directed/email-Eu-core": "directed",
    "directed/wiki-Vote": "directed",
    "bipartite/marvel": "bipartite",
    "signed/wiki-elections": "signed",
    "overlapping/facebook-1912": "cpm",
    "temporal/primary-school": "time",
}
# In time, leidenalg can take minutes to converge at one resolution.
LIMIT = 10
SEEDS = range(100, 103)


def density(ties: Ties) -> float:
    return float(ties.weights.sum() / (ties.nodes * (ties.nodes - 1) / 2)) if ties.kind == "cpm" else 1.0


def leiden(ties: Ties, resolution: float, limit: float = np.inf) -> tuple[Numbers, float, list[float]]:
    """leidenalg with a coupling of 1, until it converges or has passed `limit` seconds.

    Gives its labels, their Q(γ), and the seconds of each iteration.
    """
    count, is_directed = ties.nodes * ties.slices, ties.kind in ("directed", "bipartite")
    copies = ties.ends * ties.slices + (ties.parts[:, None] if ties.kind == "time" else 0)
    strata, layers, signs = 2 * ties.parts + (ties.weights < 0), [], []
    model = leidenalg.CPMVertexPartition if ties.kind == "cpm" else leidenalg.RBConfigurationVertexPartition
    for stratum in np.unique(strata):
        graph = igraph.Graph(count, copies[strata == stratum].tolist(), directed=is_directed)
        weights = np.abs(ties.weights[strata == stratum]).tolist()
        layers.append(model(graph, weights=weights, resolution_parameter=resolution))
        signs.append(-1 if stratum % 2 else 1)
    steps = [(copy - 1, copy) for copy in range(count) if copy % ties.slices]
    if steps:
        layers.append(leidenalg.CPMVertexPartition(igraph.Graph(count, steps), resolution_parameter=0))
        signs.append(1)
    optimiser = leidenalg.Optimiser()
    optimiser.set_rng_seed(0)
    gain, seconds = 1.0, list[float]()
    while len(seconds) < 2 or (gain > 1e-9 and sum(seconds) < limit):
        gain, spent = timed(lambda: optimiser.optimise_partition_multiplex(layers, signs, n_iterations=1))
        seconds.append(spent)
    total = (np.abs(ties.weights).sum() + len(steps)) * (1 if is_directed else 2)
    quality = sum(sign * layer.quality() for sign, layer in zip(signs, layers, strict=True)) / total
    return np.array(layers[0].membership), quality, seconds


def ours(ties: Ties, *options: object) -> tuple[dict[str, Any], Numbers]:
    """The result, and the chosen solution by node, then slice. A node without an edge is alone."""
    with TemporaryDirectory() as folder:
        graph, out = ties.write(Path(folder, "ties.csv")), Path(folder, "out")
        result = solve(graph, out, "--columns", "1,2,3", *FLAGS.get(ties.kind, []), *options)[0]
        table = np.loadtxt(out / "communities.csv", np.int64, delimiter=",", skiprows=1)
    labels = -1 - np.arange(ties.nodes * ties.slices)
    labels[table[:, 0] * ties.slices + (table[:, 1] if ties.kind == "time" else 0)] = table[:, -1]
    return result, labels


def large_enough() -> Iterator[Ties]:
    sizes = {"directed": 320, "bipartite": 3000, "signed": 1000, "layers": 600, "time": 430}
    for kind, nodes in sizes.items():
        yield PLANTERS[kind](np.random.default_rng(0), nodes, 5)
    for data in data_folder():
        yield from (read(data / "kinds" / f"{name}.tsv", kind) for name, kind in REAL.items())


def kinds(_: Iterable[Network], path: Path) -> None:
    """Each kind of network at 31 resolutions from 0.1 to 100, against leidenalg at each."""
    columns = {"network": "", "edges": ",", "leidenalg s": ".1f", "pcacd s": ".2f", "times faster": ".0f"}
    table = Table(path, columns | {"than 2 iterations": ".0f", "mean lead": "+.5f", "worst lead": "+.5f"})
    for ties in large_enough():
        unit, rungs = density(ties), np.geomspace(0.1, 100, 31)
        theirs = [leiden(ties, unit * rung, LIMIT) for rung in rungs]
        options = ["--coupling", 1] if ties.kind == "time" else []
        result = ours(ties, "--resolution", f"{0.1 * unit}:{100 * unit}", "--population", 31, *options)[0]
        best = [max(own["intra"] - rung * own["inter"] for own in result["solutions"]) for rung in rungs]
        leads = np.array(best) - [quality for _, quality, _ in theirs]
        seconds, own = sum(sum(seconds) for *_, seconds in theirs), result["seconds"]["solve"]
        hasty = sum(sum(seconds[:2]) for *_, seconds in theirs)
        name = f"{ties.kind}: {ties.name}"
        table.add(name, len(ties.ends), seconds, own, seconds / own, hasty / own, leads.mean(), leads.min())
    table.plot({"Speed against leidenalg": ["times faster"], "Q(γ) above its": ["mean lead", "worst lead"]})


def flattened(ties: Ties) -> Numbers:
    """What a run finds that knows nothing of the kind. In time, each slice is solved alone."""
    plain = replace(ties, kind="plain", weights=np.abs(ties.weights))
    if ties.kind != "time":
        return ours(plain)[1]
    labels = np.full((ties.nodes, ties.slices), -1)
    for part in range(ties.slices):
        own = ties.parts == part
        found = ours(replace(plain, ends=ties.ends[own], weights=ties.weights[own], parts=ties.parts[own]))[1]
        labels[: len(found), part] = found
    return labels.ravel()


def agreement(ties: Ties, labels: Numbers) -> float:
    """AMI; in time its mean over the slices, so that a slice's own numbers cost nothing."""
    truth, found = (np.asarray(own).reshape(-1, ties.slices).T for own in (ties.truth, labels))
    return statistics.fmean(map(adjusted_mutual_info_score, truth, found))


def planted(_: Iterable[Network], path: Path) -> None:
    """Groups that flattening loses: the AMI of the default choice, of a flattened run and of leidenalg."""
    table = Table(path, {"network": "", "pcacd": ".3f", "flattened": ".3f", "leidenalg": ".3f"})
    for kind in ("directed", "signed", "layers", "time"):
        for nodes, groups in ((200, 2), (300, 3), (400, 4)):
            rows = []
            for seed in SEEDS:
                ties = PLANTERS[kind](np.random.default_rng(seed), nodes, groups)
                found = ours(ties)[1], flattened(ties), leiden(ties, 1, LIMIT)[0]
                rows.append([agreement(ties, labels) for labels in found])
            table.add(f"{kind}: {nodes} nodes in {groups}", *np.mean(rows, axis=0))
    table.plot({"AMI": ["pcacd", "flattened", "leidenalg"]})
