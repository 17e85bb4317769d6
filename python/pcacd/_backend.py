"""networkx's Louvain and Leiden functions, answered by our search."""

import random
from collections import deque
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, TypeAlias

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from _pcacd_networkx import KEYWORDS
from _pcacd_networkx.excused import excuse
from _pcacd_networkx.seeds import seed_of

from . import _native
from ._edges import Edges, build
from ._graphs import of_networkx
from ._messages import translated, warn
from ._names import names
from ._options import HIGHEST, LOWEST, Options, checked, encoded

_Labels: TypeAlias = NDArray[np.uint32]
_Partition: TypeAlias = list[set[Any]]

# networkx's default threshold. Every level gains more, so that it never stops short of the last one.
_LEAST_GAIN = 1e-7

# The ratio of one refinement's resolution to the next one's.
_STEP = 2

# Louvain's levels differ from seed to seed. So ours are above the best of some runs, and go on where its
# gain is near the threshold. A small graph's differ most, and it gets as many runs as have so many edges.
_NEAR = 0.04
_RUNS, _RUN_EDGES = (3, 30), 100_000

# How far above. Only Leiden has CPM, and its levels are refined, so they lie well below Louvain's.
_MARGINS = {"modularity": 0.01, "cpm": -0.03}

# The kinds of note that are about options which networkx's functions do not have.
_ROUTINE = "quick_effort", "idle_islands"


def _watch(stage: str | None, notes: list[_native.Message]) -> None:
    warn(note for note in notes if note.kind not in _ROUTINE)


def _edges(graph: Any, weight: Hashable) -> Edges:
    """The edges that weigh more than 0."""
    if callable(weight):
        raise NotImplementedError("pcacd takes weight= as the name of an attribute, not as a function")
    edges = of_networkx(graph, {"weight": None})
    edges.names = names(list(edges.nodes))
    if weight is None or (values := edges.column(weight)) is None:
        return edges
    try:
        weights = np.array([1 if value is None else value for value in values], np.float64)
        weights = weights.reshape(len(values))
    except (TypeError, ValueError, OverflowError) as error:
        raise TypeError(f"the edges' {weight!r} must be numbers ({error})") from None
    if (is_bad := ~np.isfinite(weights) | (weights < 0)).any():
        edge = int(is_bad.argmax())
        remedy = "pcacd.solve takes hostile ties with signed=True" if weights[edge] < 0 else "correct it"
        raise NotImplementedError(f"{edges.describe(edge)} weighs {weights[edge]:g}; {remedy}")
    return _only(replace(edges, weights=weights), weights > 0)


def _only(edges: Edges, kept: NDArray[np.bool_]) -> Edges:
    weights = None if edges.weights is None else edges.weights[kept]
    return replace(edges, ends=edges.ends[kept], weights=weights)


@dataclass
class _Task:
    """One call's graph and arguments."""

    edges: Edges
    metric: str
    resolution: float
    options: dict[str, Any]

    @classmethod
    def of(
        cls, graph: Any, weight: Hashable, metric: str, resolution: Any, seed: Any, extra: dict[str, Any]
    ) -> "_Task":
        # The cache holds only the graph itself, and networkx would warn at the next call that it is stale.
        (getattr(graph, "__networkx_cache__", None) or {}).get("backends", {}).pop("pcacd", None)
        if unknown := [name for name in extra if name not in KEYWORDS]:
            raise TypeError(
                f"the pcacd backend has no keyword {unknown[0]!r}; it adds {', '.join(KEYWORDS)}, and "
                "pcacd.solve has every option"
            )
        if metric not in ("cpm", "modularity"):
            raise nx.NetworkXError(f'metric must be "cpm" or "modularity", not {metric!r}')
        if resolution != 0 and not LOWEST <= resolution <= HIGHEST:
            raise NotImplementedError(f"pcacd takes a resolution of 0 or from 1e-9 to 1e9, not {resolution}")
        options = {"effort": "quick"} | checked(extra, Options)
        edges = _edges(graph, weight)
        if not any(extra.get(name) is not None for name in ("effort", "generations", "time_limit")):
            # Quick effort alone can fall short of Louvain, and on a small graph more costs next to nothing.
            options["generations"] = 32 if len(edges.ends) < 10_000 else 2
        # Last, so that a call that is declined leaves the generator as it was for the next backend.
        return cls(edges, metric, float(resolution), options | {"seed": seed_of(seed)})

    def _search(self, edges: Edges, metric: str, resolution: float, options: dict[str, Any]) -> _Labels:
        if not len(edges.ends):
            return np.arange(len(edges.nodes), dtype=np.uint32)
        with translated():
            network, order, _ = build(edges, {"quality": metric})
            search = encoded(
                options | {"resolution": [resolution, resolution], "no_report": True, "levels": 1}
            )
            answer, cause = _native.solve(network, search, _watch, None)
        if cause is not None:
            raise cause
        assert answer is not None
        labels = np.empty_like(order)
        labels[order] = np.frombuffer(answer.labels(answer.best_at(resolution)), np.uint32)
        return labels

    def _best(self) -> _Labels:
        if self.resolution == 0:
            # The components. Without weights, no edge is too light to join two communities.
            return self._search(replace(self.edges, weights=None), "modularity", LOWEST, self.options)
        return self._search(self.edges, self.metric, self.resolution, self.options)

    def _terms(self, labels: _Labels) -> NDArray[np.float64]:
        """By label, its part of networkx's measure of the metric, as a share of the total weight."""
        edges, count = self.edges, len(labels)
        weights = np.ones(len(edges.ends)) if edges.weights is None else edges.weights
        shares, (tails, heads) = weights / weights.sum(), labels[edges.ends].T
        if self.metric == "cpm":
            chance = (
                np.square(np.bincount(labels, minlength=count))
                / weights.sum()
                / (1 if edges.is_directed else 2)
            )
        else:
            out, into = (np.bincount(own, shares, count) for own in (tails, heads))
            chance = out * into if edges.is_directed else np.square((out + into) / 2)
        terms: NDArray[np.float64] = (
            np.bincount(tails, shares * (tails == heads), count) - self.resolution * chance
        )
        return terms

    def _quality(self, labels: _Labels) -> float:
        return float(self._terms(labels).sum())

    def _refinements(self, labels: _Labels, bars: list[float]) -> Iterator[_Labels]:
        """For each of the falling `bars`, a partition inside the one before, with a quality just above."""
        edges, quick = self.edges, {"effort": "quick", "seed": self.options["seed"]}
        total = len(edges.ends) if edges.weights is None else edges.weights.sum()
        # A resolution below this would split few communities.
        natural = total / len(labels) ** 2 if self.metric == "cpm" else 1 / _STEP
        resolution = _STEP * max(self.resolution, natural, LOWEST)
        for bar in bars:
            while resolution <= HIGHEST and (spare := self._quality(labels) - bar) > 0:
                edges = _only(edges, labels[edges.ends[:, 0]] == labels[edges.ends[:, 1]])
                finer, parents = self._search(edges, self.metric, resolution, quick), np.zeros_like(labels)
                parents[finer] = labels
                losses = self._terms(labels) - np.bincount(parents, self._terms(finer), len(labels))
                # The cheapest splits come first, as far as the bar allows.
                order, is_split = np.argsort(losses, kind="stable"), np.empty(len(labels), bool)
                is_split[order] = np.cumsum(losses[order]) <= spare
                mixed = np.where(is_split[labels], finer + len(labels), labels)
                labels = np.unique(mixed, return_inverse=True)[1].astype(np.uint32)
                if not is_split.all():
                    break
                resolution *= _STEP
            yield labels

    def _louvains(self) -> list[list[float]]:
        """For each of a few runs of Louvain's method, the quality of its levels."""
        with translated():
            network, order, _ = build(self.edges, {"quality": self.metric})
        places, resolution = np.argsort(order), max(self.resolution, LOWEST)
        count = np.clip(_RUN_EDGES // len(self.edges.ends), *_RUNS)
        runs = (network.louvain_levels(resolution, seed) for seed in range(count))
        return [[self._quality(np.frombuffer(own, np.uint32)[places]) for own in run] for run in runs]

    def _levels(self, threshold: float) -> Iterator[_Labels]:
        """For each of Louvain's levels, one of ours that is a little better. They end where its own would."""
        best = self._best()
        if not len(self.edges.ends):
            yield best
            return
        floor, runs = self._quality(np.arange(len(best), dtype=np.uint32)), self._louvains()
        bars = [max(own) + _MARGINS[self.metric] for own in zip(*runs, strict=False)]
        gains = [np.diff([floor, *run]) for run in runs]
        levels, last, top = [*self._refinements(best, bars[::-1])][::-1], floor, self._quality(best)
        for place, labels in enumerate(levels):
            if last + _LEAST_GAIN < (quality := self._quality(labels)) < top - _LEAST_GAIN:
                last = quality
                yield labels
                near = max(threshold / 2, threshold - _NEAR)
                if threshold > _LEAST_GAIN and all(own[place] <= near for own in gains):
                    return
        yield best

    def _sets(self, labels: _Labels) -> _Partition:
        """In the order of their last nodes. networkx too lists them by a member's place, and not by size."""
        sets: dict[int, set[Any]] = {label: set() for label in reversed(dict.fromkeys(labels[::-1].tolist()))}
        for node, label in zip(self.edges.nodes, labels.tolist(), strict=True):
            sets[label].add(node)
        return list(sets.values())

    def partitions(self, threshold: float = _LEAST_GAIN) -> Iterator[_Partition]:
        return map(self._sets, self._levels(threshold))

    def communities(self, max_level: int | None, threshold: float = _LEAST_GAIN) -> _Partition:
        if max_level is None and threshold <= _LEAST_GAIN:
            return self._sets(self._best())
        if max_level is not None and max_level <= 0:
            raise ValueError(f"max_level argument must be a positive integer or None, not {max_level}")
        return self._sets(deque(islice(self._levels(threshold), max_level), 1)[0])


class Backend:
    """What networkx loads. It takes any attribute here for the function of that name.

    The arguments are networkx's, and `_pcacd_networkx` says what each means here. Before version 3.7,
    networkx passes no `metric` and means modularity.
    """

    @staticmethod
    def convert_from_nx(graph: Any, **wanted: Any) -> Any:
        """Each call reads the graph afresh, since a cached copy would miss a change to a weight or a view."""
        return graph

    @staticmethod
    def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
        """Our results are networkx's own types already."""
        return result

    @staticmethod
    def on_start_tests(items: Iterable[Any]) -> None:
        """Marks those of networkx's own tests that only its own search can pass."""
        excuse(items)

    @staticmethod
    def louvain_communities(
        G: Any,
        weight: Hashable = "weight",
        resolution: float = 1,
        threshold: float = _LEAST_GAIN,
        max_level: int | None = None,
        seed: random.Random | None = None,
        **extra: Any,
    ) -> _Partition:
        """The partition of the highest modularity found."""
        return _Task.of(G, weight, "modularity", resolution, seed, extra).communities(max_level, threshold)

    @staticmethod
    def louvain_partitions(
        G: Any,
        weight: Hashable = "weight",
        resolution: float = 1,
        threshold: float = _LEAST_GAIN,
        seed: random.Random | None = None,
        **extra: Any,
    ) -> Iterator[_Partition]:
        """Nested partitions of rising modularity, up to that of `louvain_communities`."""
        return _Task.of(G, weight, "modularity", resolution, seed, extra).partitions(threshold)

    @staticmethod
    def leiden_communities(
        G: Any,
        weight: Hashable = "weight",
        resolution: float = 1,
        max_level: int | None = None,
        seed: random.Random | None = None,
        *,
        metric: str = "modularity",
        theta: float | None = None,
        **extra: Any,
    ) -> _Partition:
        """The partition of the highest `metric` found."""
        return _Task.of(G, weight, metric, resolution, seed, extra).communities(max_level)

    @staticmethod
    def leiden_partitions(
        G: Any,
        weight: Hashable = "weight",
        resolution: float = 1,
        seed: random.Random | None = None,
        *,
        metric: str = "modularity",
        theta: float | None = None,
        **extra: Any,
    ) -> Iterator[_Partition]:
        """Nested partitions of rising `metric`, up to that of `leiden_communities`."""
        return _Task.of(G, weight, metric, resolution, seed, extra).partitions()
