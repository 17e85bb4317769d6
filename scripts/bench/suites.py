"""The benchmarks. Each takes the networks, and the path of its table and plot."""

import statistics
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from sklearn.metrics import adjusted_mutual_info_score

from . import peers
from .attributes import attributes
from .awkward import cliff, costs, memory, shapes
from .choice import accuracy, families, steadiness
from .kinds import kinds, planted
from .large import growth, huge, large, single
from .levels import levels, sizes, splits, updates
from .loading import loading
from .networks import Network, two_levels
from .ours import Run
from .overlap import overlap
from .picture import draw_front
from .scaling import cores, ranks, rivals
from .steering import exact, start
from .stops import legs, stops
from .table import Table
from .trust import chance, clouds, confidence, verdicts
from .zones import meshes, tolerances, zones

RESOLUTIONS = np.geomspace(0.1, 100, 31).tolist()
LADDER = ["--resolution", "0.1:100", "--population", 31]
SEEDS = range(30)


def leads(run: Run, answers: Sequence[peers.Answer]) -> NDArray[np.float64]:
    pairs = zip(RESOLUTIONS, answers, strict=True)
    return np.array(
        [run.quality(gamma) - run.network.quality(theirs.labels, gamma) for gamma, theirs in pairs]
    )


def compare_sweeps(networks: Iterable[Network], path: Path, peer: str, options: Sequence[object]) -> None:
    columns = {"network": "", f"{peer} s": ".2f", "pcacd s": ".3f", "times faster": ".1f"}
    table = Table(path, columns | {"mean lead": "+.5f", "worst lead": "+.5f"})
    for network in networks:
        answers = peers.leiden(network, RESOLUTIONS) if peer == "Leiden" else peers.plm(network, RESOLUTIONS)
        seconds = sum(answer.seconds for answer in answers)
        run = Run(network, *LADDER, *options)
        lead = leads(run, answers)
        table.add(network.name, seconds, run.seconds, seconds / run.seconds, lead.mean(), lead.min())
    print(f"\n{statistics.geometric_mean(table.column('times faster')):.1f} times faster (geometric mean)")
    table.plot(
        {f"Speed against {peer}": ["times faster"], f"Q(γ) above {peer}'s": ["mean lead", "worst lead"]}
    )


def sweep(networks: Iterable[Network], path: Path) -> None:
    """31 resolutions from 0.1 to 100, against igraph's Leiden run to convergence at each."""
    compare_sweeps(networks, path, "Leiden", [])


def quick(networks: Iterable[Network], path: Path) -> None:
    """The same with --effort quick, against NetworKit's PLM with refinement."""
    compare_sweeps(networks, path, "PLM", ["--effort", "quick"])


def modularity(networks: Iterable[Network], path: Path) -> None:
    """--resolution 1 for 10 s, against VieClus for 10 s."""
    table = Table(path, {"network": "", "VieClus": ".6f", "pcacd": ".6f", "lead": "+.6f"})
    for network in networks:
        theirs = network.quality(peers.vieclus(network, 10).labels)
        ours = Run(network, "--resolution", 1, "--time-limit", 10).quality()
        table.add(network.name, theirs, ours, ours - theirs)
    table.plot({"Modularity above VieClus's": ["lead"]})


def defaults(networks: Iterable[Network], path: Path) -> None:
    """Best modularity and time at the defaults, against pymocd's hpmocd and rimpso."""
    names = ["pcacd", "hpmocd", "rimpso"]
    times = [f"{name} s" for name in names]
    table = Table(path, {"network": ""} | dict.fromkeys(names, ".4f") | dict.fromkeys(times, ".2f"))
    for network in networks:
        run = Run(network)
        answers = [peers.Answer(run.best(), run.seconds), *(peers.mocd(network, name) for name in names[1:])]
        table.add(network.name, *(network.quality(a.labels) for a in answers), *(a.seconds for a in answers))
    table.plot({"Modularity": names, "Seconds": times})


def hierarchy(_: Iterable[Network], path: Path) -> None:
    """How often the scales shown, and the levels, hold each level of 30 two-level graphs (AMI above 0.95)."""
    table = Table(path, {"level": "", "graphs": "d", "shown": "d", "a level": "d"})
    shown = np.zeros((2, 2), int)
    for seed in SEEDS:
        network, truths = two_levels(seed)
        run = Run(network)
        scales = [run.chosen, *(run.partitions[scale["solution"]] for scale in run.result["scales"])]
        shown += [
            [any(adjusted_mutual_info_score(own, s) > 0.95 for s in found) for found in (scales, run.levels)]
            for own in truths
        ]
        if seed == 0:
            draw_front(run.result, "One run on a network of 16 groups inside 4", path.with_name("front.png"))
    table.add("4 groups", len(SEEDS), *shown[0])
    table.add("16 groups", len(SEEDS), *shown[1])
    table.plot({"Graphs": ["shown", "a level"]})


def seeds(networks: Iterable[Network], path: Path) -> None:
    """Best modularity over 30 seeds: the default search, and --algorithm pcacd on 1 and 8 islands."""
    columns = {"network": "", "lowest": ".6f", "highest": ".6f", "s": ".3f"}
    table = Table(path, columns | {"pcacd, 1 island": ".4f", "pcacd s": ".3f", "pcacd, 8 islands": ".4f"})
    for network in networks:
        variants = [[], *(["--algorithm", "pcacd", "--islands", islands] for islands in (1, 8))]
        runs = [[Run(network, "--seed", seed, *options) for seed in SEEDS] for options in variants]
        default, one, eight = ([run.quality() for run in group] for group in runs)
        seconds = [statistics.median(run.seconds for run in group) for group in runs]
        published = [statistics.mean(one), seconds[1], statistics.mean(eight)]
        table.add(network.name, min(default), max(default), seconds[0], *published)
    table.plot({"Best modularity": ["lowest", "pcacd, 1 island", "pcacd, 8 islands"]})


SUITES = [
    sweep,
    quick,
    modularity,
    defaults,
    accuracy,
    families,
    steadiness,
    verdicts,
    clouds,
    chance,
    confidence,
    hierarchy,
    levels,
    sizes,
    splits,
    updates,
    seeds,
    large,
    single,
    growth,
    huge,
    loading,
    attributes,
    zones,
    tolerances,
    meshes,
    kinds,
    planted,
    overlap,
    start,
    exact,
    costs,
    shapes,
    cliff,
    memory,
    stops,
    legs,
    cores,
    rivals,
    ranks,
]
