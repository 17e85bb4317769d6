"""The benchmarks of the answer: the choice, the test against chance, and confidence."""

import math
import random
import statistics
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, product
from pathlib import Path
from tempfile import TemporaryDirectory

import igraph
import numpy as np
from numpy.typing import NDArray
from sklearn.metrics import adjusted_mutual_info_score, adjusted_rand_score, roc_auc_score

from . import peers
from .networks import Network, lfr
from .ours import Run, solve
from .table import Table

# A rule's constants: the ratio of resolutions that stability spans, the powers of intra and of
# stability, and how much less stable the best fit may be.
Rule = tuple[float, int, int, float]
RULES: list[Rule] = list(product((1.5, 2, 3, 4), (0, 1, 2, 3, 4), (1, 2, 4), (0, 0.01, 0.03)))


def with_known_groups(networks: Iterable[Network]) -> Iterator[Network]:
    generated = (lfr(10_000, mixing) for mixing in (0.3, 0.4, 0.5, 0.6, 0.7))
    return chain((network for network in networks if network.truth is not None), generated)


def accuracy(networks: Iterable[Network], path: Path) -> None:
    """Adjusted mutual information with known groups: networks with a .truth file, then LFR graphs."""
    names = ["chosen", "fit", "best on the front", "Leiden", "Infomap"]
    table = Table(path, {"network": ""} | dict.fromkeys(names, ".3f"))
    by_family = defaultdict(list)
    for network in with_known_groups(networks):
        run, fit = Run(network), Run(network, "--select", "fit")
        theirs = [peers.leiden(network, [1])[0].labels, peers.infomap(network).labels]
        answers = [run.chosen, fit.chosen, *theirs, *run.partitions]
        scores = [adjusted_mutual_info_score(network.truth, labels) for labels in answers]
        by_family[network.family].append([*scores[:2], max(scores[4:]), *scores[2:4]])
        table.add(network.name, *by_family[network.family][-1])
    for family, rows in by_family.items():
        table.add(f"mean of {len(rows)}: {family}", *np.mean(rows, axis=0))
    table.plot({"Adjusted mutual information": names})


def stabilities(run: Run, ratio: float, known: dict[tuple[int, int], float]) -> NDArray[np.float64]:
    """As pcacd defines them, but over another `ratio` of resolutions. `known` keeps the Rand indices."""
    solutions, (least, most) = run.result["solutions"], run.result["run"]["options"]["resolution"]
    spans = {
        s["id"]: (s["resolution"][0], s["resolution"][1] or math.inf) for s in solutions if s["resolution"]
    }
    found = np.zeros(len(solutions))
    for own, ends in spans.items():
        centre = math.sqrt(np.clip(ends, least, most).prod())
        for other, (low, high) in spans.items():
            width = min(high, centre * math.sqrt(ratio)) / max(low, centre / math.sqrt(ratio))
            if width > 1:
                pair = min(own, other), max(own, other)
                if pair not in known:
                    known[pair] = adjusted_rand_score(run.partitions[own], run.partitions[other])
                found[own] += known[pair] * math.log(width, ratio)
    return found


def scores_by_rule(network: Network) -> list[float]:
    run = Run(network, "--select", "fit")
    known: dict[tuple[int, int], float] = {}
    by_ratio = {ratio: stabilities(run, ratio, known) for ratio in {rule[0] for rule in RULES}}
    modularity, intra = (
        np.array([s[key] for s in run.result["solutions"]]) for key in ("modularity", "intra")
    )
    fit, choices = run.result["chosen"], []
    for ratio, of_intra, of_stability, slack in RULES:
        stability = by_ratio[ratio]
        best = int(np.argmax(modularity * intra**of_intra * stability**of_stability))
        choices.append(fit if stability[fit] >= stability[best] - slack - 1e-12 else best)
    scores = {
        choice: adjusted_mutual_info_score(network.truth, run.partitions[choice]) for choice in set(choices)
    }
    return [scores[choice] for choice in choices]


def families(networks: Iterable[Network], path: Path) -> None:
    """The same for each family, when the constants of the choice are the best for the other families."""
    ours, theirs = defaultdict(list), defaultdict(list)
    for network in with_known_groups(networks):
        ours[network.family].append(scores_by_rule(network))
        theirs[network.family].append(
            adjusted_mutual_info_score(network.truth, peers.leiden(network, [1])[0].labels)
        )
    table = Table(
        path, {"family left out": "", "graphs": "d", "constants": "", "chosen": ".3f", "Leiden": ".3f"}
    )
    for family, own in ours.items():
        others = [np.mean(rows, axis=0) for name, rows in ours.items() if name != family]
        if others:
            rule = int(np.argmax(np.mean(others, axis=0)))
            table.add(
                family,
                len(own),
                str(RULES[rule]),
                np.mean(own, axis=0)[rule],
                statistics.mean(theirs[family]),
            )
    table.plot({"Adjusted mutual information": ["chosen", "Leiden"]})


def chance(_: Iterable[Network], path: Path) -> None:
    """How many of 100 random graphs are said to have clear communities or a robust scale."""
    table = Table(path, {"graphs": "", "number": "d", "called clear": "d", "with a scale": "d"})
    random.seed(0)
    for is_heavy_tailed, is_weighted in product((False, True), repeat=2):
        verdicts = []
        for _seed in range(25):
            nodes = round(100 * 200 ** random.random())
            edges = min(round(nodes * random.choice([1.25, 2, 5, 15])), 100_000)
            if is_heavy_tailed:
                graph = igraph.Graph.Static_Power_Law(nodes, edges, random.uniform(2.1, 3))
            else:
                graph = igraph.Graph.Erdos_Renyi(nodes, m=edges)
            with TemporaryDirectory() as folder:
                file = Path(folder, "graph.edges")
                weights = (random.lognormvariate(0, 1) if is_weighted else 1 for _edge in range(edges))
                file.write_text(
                    "".join(f"{a} {b} {w}\n" for (a, b), w in zip(graph.get_edgelist(), weights, strict=True))
                )
                result = solve(file, Path(folder, "out"))[0]
            verdicts.append([result["clear_communities"], bool(result["scales"])])
        name = ("heavy-tailed" if is_heavy_tailed else "uniform") + (", weighted" if is_weighted else "")
        table.add(name, len(verdicts), *np.sum(verdicts, axis=0))
    table.plot({"Graphs": ["called clear", "with a scale"]})


def confidence(networks: Iterable[Network], path: Path) -> None:
    """How well low confidence picks out the nodes that leave when 5% of the edges are dropped."""
    table = Table(path, {"network": "", "share that leave": ".3f", "AUC": ".2f"})
    for network in networks:
        run = Run(network)
        low, high = run.result["solutions"][run.result["chosen"]]["resolution"]
        resolution = math.sqrt((low or (high or 2) / 2) * (high or 2 * low or 1))
        edges = network.edges[np.random.default_rng(0).random(len(network.edges)) >= 0.05]
        kept = np.unique(edges)
        before, after = run.chosen[kept], Run(Network(network.name, edges), "--resolution", resolution).chosen
        homes = {own: np.bincount(after[before == own]).argmax() for own in np.unique(before)}
        leaves = after != [homes[own] for own in before]
        if leaves.any():
            table.add(network.name, leaves.mean(), roc_auc_score(leaves, -run.confidence[kept]))
    if table.rows:
        table.add(
            "mean", *(statistics.mean(table.column(heading)) for heading in ("share that leave", "AUC"))
        )
    table.plot({"Area under the ROC curve": ["AUC"]})
