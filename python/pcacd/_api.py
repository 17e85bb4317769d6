"""The functions of the package."""

import json
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Unpack, overload

from . import _native, _options
from ._groups import source
from ._messages import translated, warn
from ._network import Network, take
from ._options import GROUPS, Options, ReadOptions, StrPath, checked, encoded, hints
from ._progress import Progress
from ._ranks import Ranks
from ._result import Found, Result


@contextmanager
def _interruptible() -> Iterator[None]:
    """Gives every KeyboardInterrupt a `result`, None if it came before there was one."""
    try:
        yield
    except KeyboardInterrupt as interrupt:
        vars(interrupt).setdefault("result", None)
        raise


def _prepare(graph: object, given: Options, is_alone: bool, files: ExitStack) -> tuple[Network, str]:
    search = checked(given, Options)
    reading = {name: search.pop(name) for name in hints(ReadOptions) if name in search}
    groups = {name: search[name] for name in GROUPS if name in search}
    if is_alone:
        # A mistake should not cost the time that a large graph takes to read.
        _native.check(encoded(search | {name: name for name in groups}))
    if search.get("steady") and isinstance(start := groups.get("start"), Result):
        # An update needs all that a result folder holds.
        groups["start"] = Path(files.enter_context(TemporaryDirectory()), "start.pcacd")
        start._found.answer.save(groups["start"], False)
    network = take(graph, reading)
    for name, own in groups.items():
        search[name] = source(name, own, search.get(f"{name}_column"), network)
    return network, encoded(search)


@overload
def solve(
    graph: Any, *, comm: None = None, progress: bool | None = None, **options: Unpack[Options]
) -> Result: ...
@overload
def solve(
    graph: Any, *, comm: Any, progress: bool | None = None, **options: Unpack[Options]
) -> Result | None: ...
def solve(
    graph: Any, *, comm: Any = None, progress: bool | None = None, **options: Unpack[Options]
) -> Result | None:
    """Finds the communities of `graph` at every resolution, and chooses one solution.

    The answer is the command line's for the same graph, options and seed, whatever the order of the nodes.
    Ctrl-C stops the search; the `KeyboardInterrupt` has what was found so far, or None, as its `result`.

    Args:
        graph: A path; a networkx or igraph graph; a scipy sparse array or a square numpy one; or a row for
            each edge in a pandas table, a numpy array or a list. A dictionary of graphs in memory is a
            network in layers, and `layer_weights="equal"` gives each the same say.
        comm: An mpi4py communicator whose ranks all make this call, and share the search. Only rank 0's
            graph and options count, and the others get None.
        progress: Whether to show a line of progress; by default in a terminal or a notebook.
        **options: The flags of `pcacd solve --help`, with `_` for `-`. The usual ones:

            - `seed`: fixes every random choice; by default 0.
            - `resolution`: one scale, or a range `(low, high)`; larger is finer.
            - `communities`: chooses the solution with the nearest count; `exact=True` finds that very count.
            - `effort`: "quick", "normal" or "thorough"; or `time_limit` in seconds.
            - `weight`: an attribute or a column, a value for each edge, or None for no weights. By default
              networkx's "weight", a matrix's values or a table's column of weights, and none in igraph.
            - `directed`, `bipartite`, `signed`, `layers`, `time`, `quality`: the kind of network.
            - `nodes`: a frame or a file with a row for each node, whose columns describe the communities.
              `categories` names those whose numbers are codes, and `names` the one that people are shown.
            - `start`, `fixed`, `truth`: groups to improve on, keep, or compare with, as `score` takes them.
            - `steady`: with an earlier result as `start`, keeps its communities but near changes.
            - `levels`, `split_until`: the number of nested levels, and the largest size at the finest.
            - `min_size`, `max_size`: the nodes in every community.
            - `balance`: with `communities`, connected zones of even load; 0.03 allows 3% above the mean.
            - `node_weights`: the attribute that loads and sizes count in place of nodes.
            - `overlap`: gives nodes their further communities too.

    Raises:
        TypeError, ValueError: If the graph or an option cannot be used. Notes come as `PcacdWarning`.
    """
    network, search = None, "{}"
    with _interruptible(), Ranks(comm) as ranks, ExitStack() as files:
        with ranks.together(), translated():
            wanted = None if progress is None else _options.flag("progress", progress)
            if comm is not None and ranks.handle is None and options.get("islands") is None:
                # As under a launcher, a rank is one island.
                options["islands_per_rank"] = options.get("islands_per_rank") or 1
            if ranks.is_first:
                network, search = _prepare(graph, options, ranks.handle is None, files)
        with ranks.together(), translated(), Progress(wanted) as watch:
            answer, cause = _native.solve(network.native if network else None, search, watch, ranks.handle)
            result = Result(Found(answer, network.nodes)) if answer and network else None
            if cause is not None:
                cause.result = result  # type: ignore[attr-defined]
                raise cause
    if answer and (failure := answer.failure()):
        warn([failure])
    return result


def load(folder: StrPath) -> Result:
    """Opens a result folder of `Result.save` or the command line. Its nodes are their names, as strings."""
    with translated():
        return Result(Found(_native.Answer.load(_options.path("folder", folder))))


def score(
    graph: Any,
    labels: Any,
    truth: Any = None,
    *,
    resolution: float = 1.0,
    alpha: float = 1.0,
    column: str | int | None = None,
    truth_column: str | int | None = None,
    **options: Unpack[ReadOptions],
) -> dict[str, Any]:
    """Measures anyone's partition or cover of `graph`, and gives what `pcacd score --json` prints.

    Args:
        graph: As for `solve`, with the same `options` for taking it.
        labels: A label for each node in the graph's order, None where there is none; a dictionary or a
            pandas Series from node to group; a list of sets of nodes; a `Solution`; an igraph clustering;
            "attribute:NAME"; or the path of a file of groups, whose `column` may be named.
        truth: Known groups in any of those forms, for `nmi`, `ami` and `ari`.
        resolution: That of the modularity.
        alpha: The exponent of the community score and the community fitness.
    """
    numbers = _options.number("resolution", resolution), _options.number("alpha", alpha)
    with translated():
        network = take(graph, checked(options, ReadOptions))

        def given(name: str, groups: Any, option: str, own: str | int | None) -> tuple[str, str | None]:
            own = None if own is None else _options.column(option, own)
            return source(name, groups, own, network), own

        groups = given("labels", labels, "column", column)
        known = None if truth is None else given("truth", truth, "truth_column", truth_column)
        measures, notes = network.native.score(groups, known, *numbers)
    warn(notes)
    return dict(json.loads(measures))


def info(graph: Any, **options: Unpack[ReadOptions]) -> dict[str, Any]:
    """Says how `solve` would take `graph`: what `pcacd info --json` prints."""
    with translated():
        return dict(json.loads(take(graph, checked(options, ReadOptions)).native.info()))
