"""What a search found, for the caller's own nodes."""

import html
import json
import math
from collections.abc import Iterable
from functools import cache, cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _frames, _native, _old_notes, _options
from ._graphs import igraph_nodes
from ._messages import needed, translated, warn
from ._network import Nodes
from ._options import StrPath
from ._spelling import spelt

if TYPE_CHECKING:
    import igraph
    import pandas
    from matplotlib.axes import Axes

# The report shows commands for a saved result, and one in memory has no folder yet.
_FOLDER = "result.pcacd"

# A larger report would make a notebook slow to open and to save.
_LARGEST_REPORT = 10_000_000


class Found:
    """The library's answer, which a result and its solutions share."""

    def __init__(self, answer: _native.Answer, nodes: Nodes | None = None) -> None:
        self.answer = answer
        self.record: dict[str, Any] = json.loads(answer.record())
        self.nodes = nodes or Nodes.named(self.record["nodes"], self.record.get("times", []))

    def __reduce__(self) -> tuple[Any, ...]:
        # The files of a result folder open in every later release.
        with TemporaryDirectory() as home, translated():
            folder, _ = self.answer.save(Path(home, _FOLDER), False)
            files = {file.name: file.read_bytes() for file in folder.iterdir()}
        if report := self.answer.report(_FOLDER):
            files["report.html"] = report.encode()
        return _unpickled, (files, self.nodes.plain, self.nodes.places.tolist(), self.nodes.times)


def _unpickled(files: dict[str, bytes], nodes: list[Any], places: list[int], times: list[Any]) -> Found:
    """Stored pickles name this function, so it keeps its name, place and arguments."""
    with TemporaryDirectory() as folder, translated():
        for name, content in files.items():
            Path(folder, Path(name).name).write_bytes(content)
        return Found(_native.Answer.load(folder), Nodes(nodes, np.array(places), times))


def _sets(nodes: list[Any], pairs: Iterable[tuple[int, int]], count: int) -> list[set[Any]]:
    sets = [set[Any]() for _ in range(count)]
    for row, community in pairs:
        sets[community].add(nodes[row])
    return sets


class _Partition:
    """What a solution and a level share."""

    _found: Found
    measures: dict[str, Any]

    def _labels(self) -> bytearray:
        raise NotImplementedError

    def _place(self) -> tuple[int | None, int | None]:
        """Its id as a solution, or its number as a level."""
        raise NotImplementedError

    @property
    def nodes(self) -> list[Any]:
        """The caller's nodes, in the caller's order. In time, a pair of node and time for each slice."""
        return self._found.nodes.keys

    @cached_property
    def labels(self) -> NDArray[np.int64]:
        """The community of each of `nodes`, numbered from 0, largest first."""
        return np.frombuffer(self._labels(), np.uint32)[self._found.nodes.rows].astype(np.int64)

    @cached_property
    def communities(self) -> list[set[Any]]:
        """The nodes of each community, as networkx gives them. With overlap, a node is in its main one."""
        return _sets(self.nodes, enumerate(self.labels.tolist()), self.measures["communities"])

    def to_igraph(self, graph: "igraph.Graph", weight: str | None = None) -> "igraph.VertexClustering":
        """As a clustering of `graph`, which was solved. igraph measures its modularity with `weight`."""
        module, label = (
            needed("igraph", "to_igraph"),
            dict(zip(self.nodes, self.labels.tolist(), strict=True)),
        )
        if not isinstance(graph, module.Graph):
            raise TypeError(f"graph must be an igraph.Graph, not {type(graph).__name__}")
        vertices = igraph_nodes(graph)
        if set(vertices) != label.keys():
            raise ValueError(
                "the graph's vertices are not this result's nodes; give the graph that was solved"
            )
        return module.VertexClustering(
            graph, [label[own] for own in vertices], modularity_params={"weights": weight}
        )

    def export(
        self,
        to: StrPath,
        *,
        graph: StrPath | None = None,
        wide: bool = False,
        force: bool = False,
        raw_names: bool = False,
    ) -> None:
        """Writes it as `pcacd export` does: `.csv`, `.clu`, `.graphml`, `.gexf`, `.gml` or `.net`.

        A loaded result reads its graph again for the last four, from the file `graph` if that has moved.
        `wide` gives a `.csv` the label, the confidence, every level and the attributes too.
        """
        graph = None if graph is None else _options.path("graph", graph)
        flags = (
            _options.flag("wide", wide),
            _options.flag("force", force),
            _options.flag("raw_names", raw_names),
        )
        with translated():
            warn(self._found.answer.export(_options.path("to", to), self._place(), graph, flags))


class Solution(_Partition):
    """One partition of the front.

    Attributes:
        id: Its place in `Result.solutions`.
        modularity: At resolution 1.
        resolution: The range in which it is the best found, or None if there is none. In `Result.scales`,
            the range that it and its near-copies hold.
        stability: From 0 to 1: how much of it stays as the resolution changes.
        distinct: In `Result.scales`, whether it holds longer than cuts through a continuum would; else None.
        measures: Its whole entry in `result.json`, with such as `ami`, `frustration` and `coupling`,
            and for zones `cut`, `overload` and `loads`.
    """

    def __init__(self, found: Found, id: int, resolution: tuple[float, float] | None = None) -> None:
        self._found, self.id, self._held = found, id, resolution
        self.measures: dict[str, Any] = found.record["solutions"][id]
        self.modularity: float = self.measures["modularity"]
        self.stability: float | None = self.measures.get("stability")
        ends = resolution or self.measures["resolution"]
        self.resolution = (ends[0], math.inf if ends[1] is None else ends[1]) if ends else None
        scales = found.record["scales"] if resolution else ()
        self.distinct: bool | None = next(
            (own.get("distinct") for own in scales if own["solution"] == id), None
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return Solution, (self._found, self.id, self._held)

    def _labels(self) -> bytearray:
        return self._found.answer.labels(self.id)

    def _place(self) -> tuple[int | None, int | None]:
        return self.id, None

    @cached_property
    def memberships(self) -> list[dict[int, float]]:
        """For each of `nodes`, its strength in each of its communities. Only `overlap=True` gives several."""
        if (listed := self._found.answer.memberships(self.id)) is None:
            return [{label: 1.0} for label in self.labels.tolist()]
        shares = [dict[int, float]() for _ in self.nodes]
        for node, community, strength in listed:
            shares[node][community] = strength
        return [shares[row] for row in self._found.nodes.rows.tolist()]

    @cached_property
    def cover(self) -> list[set[Any]]:
        """As `communities`, with each node in all of its own."""
        pairs = ((row, community) for row, own in enumerate(self.memberships) for community in own)
        return _sets(self.nodes, pairs, self.measures["communities"])

    def _groups(self, may_overlap: bool) -> list[list[Any]]:
        """Each node's communities, under the names that they carry on from `start` and `fixed`."""
        record = self._found.record
        carried = record.get("labels") if self.id == record["chosen"] else None
        own = self.memberships if may_overlap else self.labels[:, None].tolist()
        return [[carried[label] if carried else label for label in labels] for labels in own]

    def __repr__(self) -> str:
        count = self.measures["communities"]
        if "cut" in self.measures:
            balance = "cut {cut:.6g}, overload {overload:.2%}".format_map(self.measures)
            return f"<Solution {self.id}: {count} {'zone' if count == 1 else 'zones'}, {balance}>"
        span = ", resolution {:.3g} to {:.3g}".format(*self.resolution) if self.resolution else ""
        noun = "community" if count == 1 else "communities"
        return f"<Solution {self.id}: {count} {noun}, modularity {self.modularity:.4f}{span}>"


class Level(_Partition):
    """One of the nested levels. Each of its communities lies inside one of the level before.

    Attributes:
        number: From 1 for the coarsest.
        is_chosen: Whether it is the chosen solution.
        modularity: At resolution 1.
        resolution: The one that it stands for, or None for a level of `split_until`.
        names: By community, the label that it carries on from `start`, or a new one; None without a start.
        measures: Its whole entry in `result.json`.
    """

    def __init__(self, found: Found, number: int) -> None:
        self._found, self.number, self.measures = found, number, found.record["levels"][number - 1]
        self.is_chosen: bool = self.measures["solution"] is not None
        self.modularity: float = self.measures["modularity"]
        self.resolution: float | None = self.measures["resolution"]
        self.names: list[str] | None = self.measures.get("labels")

    def __reduce__(self) -> tuple[Any, ...]:
        return Level, (self._found, self.number)

    def _labels(self) -> bytearray:
        return self._found.answer.level_labels(self.number - 1)

    def _place(self) -> tuple[int | None, int | None]:
        return None, self.number

    def _groups(self, may_overlap: bool) -> list[list[Any]]:
        return [[self.names[label] if self.names else label] for label in self.labels.tolist()]

    def __repr__(self) -> str:
        count = self.measures["communities"]
        noun = "community" if count == 1 else "communities"
        return f"<Level {self.number}: {count} {noun}, modularity {self.modularity:.4f}>"


class Result(Solution):
    """The chosen solution, and with it the whole front. It prints as the command line's table.

    Attributes:
        solutions: The best partitions, from coarse to fine.
        scales: Those that stand for the robust scales, the most robust first.
        clear_communities: False if the network has no more structure than chance gives.
        warnings: Every note that bears on the answer.
        record: All that `result.json` holds.
    """

    def __init__(self, found: Found) -> None:
        self.record = record = found.record
        super().__init__(found, record["chosen"])
        self.solutions = [Solution(found, id) for id in range(len(record["solutions"]))]
        self.scales = [Solution(found, own["solution"], own["resolution"]) for own in record["scales"]]
        self.clear_communities: bool = record["clear_communities"]
        self.warnings = [
            spelt(own) if own.kind else _old_notes.spelt(str(own)) for own in found.answer.notes()
        ]

    def __reduce__(self) -> tuple[Any, ...]:
        return Result, (self._found,)

    @property
    def verdict(self) -> str | None:
        """Whether the network has groups.

        - "separate": there are groups with gaps between them, at some scale.
        - "gradual": it has more structure than chance gives, but no gap was found, so the communities may be
          cuts through a continuum.
        - "chance": it has no more than its degrees explain.
        - "untested": the test against chance was not made, or too few scales were searched to look for a gap.

        None for zones, and with a warning for a result of an earlier release.
        """
        verdict: str | None = self.record.get("verdict")
        if verdict is None and "zones" not in self.record:
            warn(["this result is of an earlier pcacd, which gave no verdict; solve again for one"])
        return verdict

    @cached_property
    def levels(self) -> list[Level]:
        """Strictly nested partitions from coarse to fine, the chosen solution among them.

        Empty for zones, and with a warning for a result of an earlier release.
        """
        if not (count := self._found.answer.levels()) and "zones" not in self.record:
            warn(["this result has no levels, as those of an earlier pcacd do not; solve again for them"])
        return [Level(self._found, number + 1) for number in range(count)]

    @property
    def changes(self) -> list[dict[str, Any]] | None:
        """With `start`, the rows of `changes.csv`: each community's `level`, `label` and `change`, and the
        nodes that have `joined` and `left`."""
        table = self._found.answer.csv("changes.csv")
        return None if table is None else _frames.changes(table, self.record)

    def _table(self, name: str, ends: tuple[str, ...] = ()) -> "pandas.DataFrame":
        if (table := self._found.answer.csv(name)) is None:
            raise ValueError(
                f"this result has no {name}, as those of an earlier pcacd do not; solve again for it"
            )

        @cache
        def callers() -> dict[str, Any]:
            nodes, names = self._found.nodes, self.record["nodes"]
            return {names[at]: own for own, at in zip(nodes.plain, nodes.places.tolist(), strict=True)}

        return _frames.frame(table, self.record, callers, ends)

    def summary(self) -> "pandas.DataFrame":
        """`summary.csv`: each level's communities, with their measures, leaders and telling attributes."""
        return self._table("summary.csv")

    def links(self) -> "pandas.DataFrame":
        """`links.csv`: at each level, the weight and the edges between each pair of communities."""
        return self._table("links.csv")

    def cut_edges(self) -> "pandas.DataFrame":
        """`cut.csv`: the edges between the chosen zones."""
        if "zones" not in self.record:
            raise ValueError("only zones have a table of their cut; solve with communities= and balance=")
        return self._table("cut.csv", ("source", "target"))

    @cached_property
    def confidence(self) -> NDArray[np.float64]:
        """For each of `nodes`, from 0 to 1: how sure its community is. NaN if a loaded folder lacks it."""
        shares, rows = self._found.answer.confidence(), self._found.nodes.rows
        return np.full(len(rows), np.nan) if shares is None else np.frombuffer(shares)[rows]

    def at(
        self,
        *,
        resolution: float | None = None,
        communities: int | None = None,
        coupling: float | None = None,
        balance: float | None = None,
    ) -> Solution:
        """The best solution at a resolution, or the nearest to a number of communities. It searches no more.

        A front that was found for a range of `coupling` has couplings in place of resolutions. One of
        zones gives the least cut within a `balance`.
        """
        if balance is not None or "zones" in self.record:
            if (
                "zones" not in self.record
                or balance is None
                or (resolution, communities, coupling) != (None,) * 3
            ):
                raise TypeError("give balance= alone for a result of zones, and only for such a one")
            return self._within(_options.number("balance", balance))
        if [resolution, communities, coupling].count(None) != 2:
            raise TypeError("give one of resolution=, communities= and coupling=")
        if communities is not None:
            id, note = self._found.answer.nearest(_options.count("communities", communities))
            if note:
                remedy = f" (solve with communities={communities} and exact=True for that)"
                warn([spelt(note) + (remedy if note.kind == "nearest_count" else "")])
            return self.solutions[id]
        run = self.record["run"]
        axis = "coupling" if "change" in run["objectives"] else "resolution"
        if (given := coupling if axis == "coupling" else resolution) is None:
            raise ValueError(f"this front is over the {axis}; give {axis}= or communities=")
        value = _options.number(axis, given)
        low, high = run["input" if axis == "coupling" else "options"].get(axis) or (0, math.inf)
        if not low <= value <= high:
            warn(
                [f"{axis} {value:g} is outside the {low:.3g} to {high:.3g} that were searched; solve for it"]
            )
        return self.solutions[self._found.answer.best_at(value)]

    def _within(self, tolerance: float) -> Solution:
        # As in the search, the mean of whole loads is rounded up.
        mean = self.record["zones"]["mean"]
        limit = (1 + tolerance) * (math.ceil(mean) if self.record["zones"]["whole"] else mean) * (1 + 1e-12)
        if fitting := [own for own in self.solutions if max(own.measures["loads"]) <= limit]:
            return fitting[0]
        least = self.solutions[-1].measures["overload"]
        raise ValueError(
            f"no solution is within {tolerance:g}, as the least overload is {least:.3g}; solve for it"
        )

    def to_frame(self, solutions: Iterable[Solution | Level] = ()) -> "pandas.DataFrame":
        """The columns of `nodes.csv`, in the order of `nodes`, and such as `s3` for each of `solutions`.

        Those may be `levels` too, which give `level_1` and so on, and after a `start` also `level_1_label`.
        """
        module, nodes, record = needed("pandas", "to_frame"), self._found.nodes, self.record
        columns: dict[str, Any] = {"node": self.nodes}
        if nodes.times:
            columns = {"node": [key[0] for key in self.nodes], "time": [key[1] for key in self.nodes]}
        columns |= {"community": self.labels, "confidence": self.confidence}
        if "sides" in record:
            columns["side"] = np.array(record["sides"])[nodes.rows // max(1, len(nodes.times))]
        if "labels" in record:
            columns["label"] = np.array(record["labels"], object)[self.labels]
        for solution in solutions:
            if not isinstance(solution, Solution | Level) or solution._found is not self._found:
                raise TypeError("solutions must be of this result, such as result.scales or result.levels")
            if isinstance(solution, Solution):
                columns[f"s{solution.id}"] = solution.labels
                continue
            columns[name := f"level_{solution.number}"] = solution.labels
            if solution.names:
                columns[f"{name}_label"] = np.array(solution.names, object)[solution.labels]
        frame: pandas.DataFrame = module.DataFrame(columns)
        return frame

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the number of communities against the resolution, with the robust scales and the choice.

        For zones, it draws the cut against the overload.
        """
        from ._plot import front

        return front(self.record, ax)

    def save(self, folder: StrPath, *, force: bool = False) -> Path:
        """Writes the command line's result folder. `force` replaces earlier results there."""
        with translated():
            saved, notes = self._found.answer.save(
                _options.path("folder", folder), _options.flag("force", force)
            )
        warn(notes)
        return saved

    def __repr__(self) -> str:
        return self._found.answer.table()

    def _repr_html_(self) -> str:
        table, report = f"<pre>{html.escape(repr(self))}</pre>", self._found.answer.report(_FOLDER)
        if report is None:
            return table
        if len(report) > _LARGEST_REPORT:
            return f"{table}<p>The report is too large for a notebook: save() writes it as report.html.</p>"
        # The frame keeps the report's styles and scripts to itself. Viewers that drop it keep the table.
        return (
            f'{table}<iframe title="pcacd report" sandbox="allow-scripts allow-downloads" width="100%" '
            f'height="760" style="border: 1px solid #ccc" srcdoc="{html.escape(report)}"></iframe>'
        )
