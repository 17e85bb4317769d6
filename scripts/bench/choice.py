"""The benchmarks of the default choice, on graphs with known groups and with the weights that they have."""

import math
import random
import statistics
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, combinations, product
from pathlib import Path

import numpy as np
from sklearn.metrics import adjusted_mutual_info_score, adjusted_rand_score

from . import peers
from .networks import Labels, Network, lfr
from .ours import Run
from .table import Table

# A rule's constants: the usual scale's power, and how much less the front must change around a finer fit.
Rule = tuple[float, float]
RULES: list[Rule] = list(product(np.arange(2, 13) / 10, np.arange(3, 13) / 10))


def with_known_groups(networks: Iterable[Network]) -> Iterator[Network]:
    generated = (lfr(10_000, mixing) for mixing in (0.3, 0.4, 0.5, 0.6, 0.7))
    return chain((network for network in networks if network.truth is not None), generated)


def ami(network: Network, labels: Labels) -> float:
    assert network.truth is not None
    is_known = network.truth >= 0
    return float(adjusted_mutual_info_score(network.truth[is_known], labels[is_known]))


def leiden(network: Network) -> float:
    """The mean AMI of five runs of igraph's Leiden to convergence, at resolution 1."""
    random.seed(0)
    graph = network.as_igraph()
    runs = (graph.community_leiden("modularity", network.weights, n_iterations=-1) for _ in range(5))
    return statistics.mean(ami(network, np.array(run.membership)) for run in runs)


def accuracy(networks: Iterable[Network], path: Path) -> None:
    """Adjusted mutual information with known groups: networks with a .truth file, then LFR graphs."""
    names = ["chosen", "fit", "best on the front", "Leiden", "Infomap"]
    table = Table(path, {"network": ""} | dict.fromkeys(names, ".3f"))
    by_family = defaultdict(list)
    for network in with_known_groups(networks):
        run, fit = Run(network, weighted=True), Run(network, "--select", "fit", weighted=True)
        ours = [ami(network, labels) for labels in (run.chosen, fit.chosen, *run.partitions)]
        theirs = [leiden(network), ami(network, peers.infomap(network).labels)]
        by_family[network.family].append([*ours[:2], max(ours), *theirs])
        table.add(network.name, *by_family[network.family][-1])
    for family, rows in by_family.items():
        table.add(f"mean of {len(rows)}: {family}", *np.mean(rows, axis=0))
    table.plot({"Adjusted mutual information": names})


def choice_by_rule(run: Run, rule: Rule) -> int:
    """The rule of docs/algorithms.md with other constants, for a `run` that has chosen a clear best fit."""
    solutions, fit = run.result["solutions"], run.result["chosen"]
    spans = [
        (own, own["resolution"][0], own["resolution"][1] or math.inf)
        for own in solutions
        if own["resolution"]
    ]

    def best_at(resolution: float) -> int:
        return int(np.argmax([own["intra"] - resolution * own["inter"] for own in solutions]))

    def change(centre: float) -> float:
        widths = ((own, min(hi, centre * 2**0.5) / max(lo, centre / 2**0.5)) for own, lo, hi in spans)
        divided = (own for own in widths if own[0].get("main_communities", own[0]["communities"]) > 1)
        return float(1 - sum(own["stability"] * math.log2(width) for own, width in divided if width > 1))

    usual = (1 - max(own["modularity"] for own in solutions)) ** rule[0]
    _, *ends = min(spans, key=lambda span: abs(span[0]["id"] - fit))
    centre = math.sqrt(np.clip(ends, *run.result["run"]["options"]["resolution"]).prod())
    is_near = best_at(usual / 2**0.5) <= fit <= best_at(usual * 2**0.5)
    is_fit = is_near or change(centre) <= rule[1] * change(usual) + 1e-12
    return fit if is_fit else best_at(usual)


def families(networks: Iterable[Network], path: Path) -> None:
    """The same for each family, when the constants of the choice are the best for the other families."""
    ours, theirs = defaultdict(list), defaultdict(list)
    for network in with_known_groups(networks):
        run = Run(network, "--select", "fit", weighted=True)
        choices = [choice_by_rule(run, rule) for rule in RULES]
        scores = {choice: ami(network, run.partitions[choice]) for choice in set(choices)}
        ours[network.family].append([scores[choice] for choice in choices])
        theirs[network.family].append(leiden(network))
    table = Table(
        path, {"family left out": "", "graphs": "d", "constants": "", "chosen": ".3f", "Leiden": ".3f"}
    )
    for family, own in ours.items():
        others = [np.mean(rows, axis=0) for name, rows in ours.items() if name != family]
        if others:
            rule = int(np.argmax(np.mean(others, axis=0)))
            constants = "{:.1f}, {:.1f}".format(*RULES[rule])
            table.add(family, len(own), constants, np.mean(own, axis=0)[rule], float(np.mean(theirs[family])))
    table.plot({"Adjusted mutual information": ["chosen", "Leiden"]})


def with_strays(network: Network) -> Network:
    """Ten times as many further nodes, in pairs, triangles and paths of four."""
    firsts = np.arange(network.nodes, 11 * network.nodes - 8, 9)[:, None, None]
    strays = (firsts + np.array([[0, 1], [2, 3], [3, 4], [2, 4], [5, 6], [6, 7], [7, 8]])).reshape(-1, 2)
    weights = None if network.weights is None else np.append(network.weights, np.ones(len(strays)))
    return Network(network.name, np.vstack([network.edges, strays]), weights=weights)


def steadiness(networks: Iterable[Network], path: Path) -> None:
    """The chosen solutions of ten seeds, and that of the first seed beside many tiny components."""
    columns = {"network": "", "median ARI": ".2f", "fewest": "d", "most": "d"}
    table = Table(path, columns | {"alone": "d", "with strays": "d"})
    for network in networks:
        chosen = [Run(network, "--seed", seed, "--no-report", weighted=True).chosen for seed in range(10)]
        agreement = statistics.median(adjusted_rand_score(*pair) for pair in combinations(chosen, 2))
        diluted = Run(with_strays(network), "--no-report", weighted=True).chosen[: network.nodes]
        *counts, beside = (len(np.unique(labels)) for labels in (*chosen, diluted))
        table.add(network.name, agreement, min(counts), max(counts), counts[0], beside)
    table.plot({"Agreement between seeds": ["median ARI"]})
