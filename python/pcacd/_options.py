"""The command line's options, under Python's names and with Python's types."""

import difflib
import json
import math
import os
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from datetime import timedelta
from functools import cache
from numbers import Integral, Real
from typing import Annotated, Any, Literal, TypeAlias, TypedDict, get_args, get_origin, get_type_hints

import numpy as np

from . import _native
from ._names import names

# The resolutions that the search takes. The lowest gives the components, as Leiden's 0 does.
LOWEST, HIGHEST = 1e-9, 1e9


def _wrong(name: str, wanted: str, value: object, error: type[Exception] = TypeError) -> Exception:
    shown = repr(value)
    shown = shown if len(shown) <= 60 and "\n" not in shown else f"a {type(value).__name__}"
    return error(f"{name} must be {wanted}, not {shown}")


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise _wrong(name, "True or False", value)
    return bool(value)


def whole(name: str, value: object, least: int = 0) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise _wrong(name, "a whole number", value)
    if int(value) < least:
        raise _wrong(name, f"{least} or more", int(value), ValueError)
    if int(value) >= 2**64:
        raise _wrong(name, "below 2**64", int(value), ValueError)
    return int(value)


def count(name: str, value: object) -> int:
    return whole(name, value, 1)


def number(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise _wrong(name, "a number", value)
    # A whole number may be too large for a float.
    own = math.inf if isinstance(value, int) and abs(value) >= 2**1023 else float(value)
    if not 0 <= own < math.inf:
        raise _wrong(name, "a finite number, 0 or more", value, ValueError)
    return own


def _range(name: str, value: object) -> list[float]:
    if isinstance(value, Real):
        return 2 * [number(name, value)]
    if not isinstance(value, tuple | list | np.ndarray) or np.shape(np.array(value, object)) != (2,):
        raise _wrong(name, "a number, or a range such as (0.1, 100)", value)
    return [number(name, end) for end in value]


def _numbers(name: str, value: object) -> list[float]:
    if isinstance(value, str) or not isinstance(value, Iterable) or not (own := list(value)):
        raise _wrong(name, "a list of numbers, such as [0.5, 1, 2]", value)
    return [number(name, each) for each in own]


def _seconds(name: str, value: object) -> float:
    # Centuries are as good as for ever, and cannot overflow a clock.
    return min(number(name, value.total_seconds() if isinstance(value, timedelta) else value), 1e10)


def _text(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise _wrong(name, "a string", value)
    if value.encode(errors="replace").decode() != value:
        raise _wrong(name, "Unicode", value, ValueError)
    return value


def _texts(name: str, value: object) -> list[str]:
    return [
        _text(name, own)
        for own in (value if isinstance(value, Iterable) and not isinstance(value, str) else [value])
    ]


def path(name: str, value: object) -> str:
    if not isinstance(value, str | bytes | os.PathLike):
        raise _wrong(name, "a path", value)
    return os.fsdecode(value)


def _file(name: str, value: object) -> str:
    return _text(name, path(name, value))


def column(name: str, value: object) -> str:
    """A column of a file."""
    return str(count(name, value)) if isinstance(value, Integral) else _text(name, value)


def _width(name: str, value: object) -> str:
    if isinstance(value, timedelta):
        return f"{np.format_float_positional(value.total_seconds(), trim='-')}s"
    if isinstance(value, str):
        return _text(name, value)
    return np.format_float_positional(number(name, value), trim="-")


def _several(lengths: tuple[int, ...], wanted: str) -> Callable[[str, Any], list[Any]]:
    def check(name: str, value: Any) -> list[Any]:
        if (
            isinstance(value, str)
            or not isinstance(value, Iterable)
            or len(own := list(value)) not in lengths
        ):
            raise _wrong(name, wanted, value)
        return own

    return check


def _objectives(name: str, value: object) -> list[str]:
    pair = _several((2,), "two measures, such as ('intra', 'inter')")(name, value)
    pair = [_text(name, own).replace("-", "_") for own in pair]
    if not set(pair) <= set(measures := _native.measures()):
        raise _wrong(name, f"two of {', '.join(measures)}", value, ValueError)
    return pair


def _shares(name: str, value: object) -> str | dict[str, float]:
    if isinstance(value, Mapping):
        return {
            layer: number(name, share)
            for layer, share in zip(names(list(value)), value.values(), strict=True)
        }
    if not isinstance(value, str) or value != "equal":
        error = ValueError if isinstance(value, str) else TypeError
        raise _wrong(name, '"equal", or a dictionary from each layer to its share', value, error)
    return value


def _as_given(name: str, value: object) -> object:
    """Checks nothing yet, since what the option may be depends on the graph."""
    return value


StrPath: TypeAlias = str | os.PathLike[str]
_Flag: TypeAlias = Annotated[bool | None, flag]
_Count: TypeAlias = Annotated[int | None, count]
_Rate: TypeAlias = Annotated[float | None, number]
_Range: TypeAlias = Annotated[float | tuple[float, float] | None, _range]
_Seconds: TypeAlias = Annotated[float | timedelta | None, _seconds]
_Column: TypeAlias = Annotated[str | int | None, column]
_ByEdge: TypeAlias = Annotated[Hashable | Iterable[Any] | None, _as_given]
_Groups: TypeAlias = Annotated[Any, _as_given]
_Format: TypeAlias = Literal[
    "edges", "ncol", "csv", "tsv", "matrix", "gml", "graphml", "gexf", "pajek", "metis", "mtx", "json", "sif",
    "adjacency", "xlsx", "parquet",
]  # fmt: skip
_Algorithm: TypeAlias = Literal[
    "multilevel", "pcacd", "mmcd", "mogga-plus", "ncmoea", "moga-net", "mocd", "louvain"
]


class FileOptions(TypedDict, total=False):
    """Those that only a file can use."""

    format: _Format | None
    encoding: Annotated[str | None, _text]
    separator: Literal["comma", "semicolon", "tab", "pipe", "space"] | None
    header: _Flag
    decimal: Literal["point", "comma"] | None
    hash_names: _Flag
    sheet: _Column
    skip_bad_rows: _Flag


class AttributeOptions(TypedDict, total=False):
    """Those of the nodes' attributes."""

    nodes: Annotated[Any, _as_given]
    nodes_column: _Column
    categories: Annotated[str | Iterable[str] | None, _texts]
    names: Annotated[str | None, _text]


class ReadOptions(FileOptions, AttributeOptions, total=False):
    """How to take a graph: the flags of `pcacd info --help`, with `_` for `-`."""

    weight: _ByEdge
    unweighted: _Flag
    repeats: Literal["once", "sum"] | None
    loops: Literal["keep", "drop"] | None
    columns: Annotated[Sequence[Hashable] | None, _several((2, 3), "a list of two or three columns")]
    directed: _Flag
    bipartite: _Flag
    signed: _Flag
    quality: Literal["modularity", "cpm"] | None
    layers: _ByEdge
    layer_weights: Annotated[str | Mapping[Any, float] | None, _shares]
    time: _ByEdge
    slice_width: Annotated[str | float | timedelta | None, _width]
    coupling: _Range


class Options(ReadOptions, total=False):
    """How to take a graph and search it: the flags of `pcacd solve --help`, with `_` for `-`."""

    seed: Annotated[int | None, whole]
    effort: Literal["quick", "normal", "thorough"] | None
    resolution: _Range
    resolutions: Annotated[Iterable[float] | None, _numbers]
    levels: _Count
    split_until: _Count
    min_size: _Count
    max_size: _Count
    communities: _Count
    balance: _Range
    node_weights: Annotated[str | None, _text]
    exact: _Flag
    select: Literal["auto", "fit", "modularity"] | None
    overlap: _Flag
    start: _Groups
    start_column: _Column
    steady: _Flag
    fixed: _Groups
    fixed_column: _Column
    truth: _Groups
    truth_column: _Column
    time_limit: _Seconds
    generations: Annotated[int | None, whole]
    population: _Count
    islands: _Count
    islands_per_rank: _Count
    rank_timeout: _Seconds
    alone: _Flag
    checkpoint: Annotated[StrPath | None, _file]
    checkpoint_every: _Seconds
    resume: _Flag
    algorithm: _Algorithm | None
    crossover_rate: _Rate
    mutation_rate: _Rate
    local_search_rate: _Rate
    migration: Literal["ordered", "eager", "none"] | None
    objectives: Annotated[tuple[str, str] | None, _objectives]
    raw_names: _Flag
    no_report: _Flag


# Those that take groups of nodes.
GROUPS = "start", "fixed", "truth"

# What other packages, and the command line, would lead a user to try.
_HINTS = {
    "out": "call .save(folder) on the result",
    "force": "call .save(folder, force=True) on the result",
    "json": "the result has it as .record",
    "random_state": "did you mean seed=?",
    "n_jobs": "did you mean islands=?",
    "n_clusters": "did you mean communities=?",
    "max_comm_size": "did you mean max_size=?",
    "max_cluster_size": "did you mean max_size= or split_until=?",
    "initial_membership": "did you mean start=?",
    "is_membership_fixed": "did you mean fixed=?",
    "quiet": "did you mean progress=False?",
    "verbose": "did you mean progress=True?",
}


@cache
def hints(options: type = Options) -> dict[str, Any]:
    return get_type_hints(options, include_extras=True)


def choices(name: str) -> tuple[str, ...]:
    first = next(iter(get_args(hints().get(name))), None)
    return get_args(first) if get_origin(first) is Literal else ()


def is_flag(name: str) -> bool:
    return name in ("force", "wide") or hints().get(name) == _Flag


def is_quantity(name: str) -> bool:
    """Whether the option takes a number, or a range of them."""
    check = getattr(hints().get(name), "__metadata__", [None])[0]
    return check in (whole, count, number, _range, _seconds)


def checked(given: Mapping[str, Any], allowed: type) -> dict[str, Any]:
    """The options that are set, as plain values. `weight=None` is networkx's way to ask for none."""
    known, options = hints(allowed), dict[str, Any]()
    for name, value in given.items():
        if name not in known:
            close = [f"did you mean {own}=?" for own in difflib.get_close_matches(name, known, 1, 0.7)]
            hint = _HINTS.get(name) if allowed is Options else None
            remedy = hint or next(iter(close), f"help(pcacd.{allowed.__name__}) lists them")
            raise TypeError(f"there is no option {name!r} here; {remedy}")
        if value is None:
            options.update({name: None} if name == "weight" else {})
        elif not (words := choices(name)):
            options[name] = known[name].__metadata__[0](name, value)
        elif isinstance(value, str) and value in words:
            options[name] = value
        else:
            error = ValueError if isinstance(value, str) else TypeError
            raise _wrong(name, f"one of {', '.join(map(repr, words))}", value, error)
    if options.get("unweighted") and options.get("weight") is not None:
        raise ValueError("weight= names weights, and unweighted=True ignores them; drop one")
    return options


def encoded(options: Mapping[str, Any]) -> str:
    return json.dumps(dict(options))
