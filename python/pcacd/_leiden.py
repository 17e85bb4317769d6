"""The keywords of `scanpy.tl.leiden`, and of the libraries that it passes others on to, in our terms."""

import secrets
import sys
from numbers import Integral
from typing import Any

import numpy as np

from . import _options
from ._messages import warn

_RENAMED = {"initial_membership": "start", "max_comm_size": "max_size", "resolution_parameter": "resolution"}
_IGNORED = "flavor", "n_iterations", "beta"
_REFUSED = {
    "weights": "put them into the graph, and give that as adjacency=",
    "node_in_weights": "directed=True allows for each cell's arcs in and out",
    "node_sizes": "every cell counts once",
}

# By keyword and by name, the options that mean the same.
_QUALITIES: dict[str, dict[str, dict[str, Any]]] = {
    "objective_function": {"modularity": {}, "cpm": {"quality": "cpm"}},
    "partition_type": {
        "rbconfigurationvertexpartition": {},
        "modularityvertexpartition": {"resolution": 1},
        "cpmvertexpartition": {"quality": "cpm"},
    },
}


def options(given: dict[str, Any]) -> dict[str, Any]:
    """The options for `solve`, as plain values."""
    given = {name: value for name, value in given.items() if value is not None or name == "weight"}
    if refused := next((name for name in _REFUSED if name in given), None):
        raise TypeError(f"pcacd does not take Leiden's {refused}=; {_REFUSED[refused]}")
    if isinstance(given.get("max_comm_size"), Integral) and given["max_comm_size"] == 0:
        del given["max_comm_size"]
    for theirs in given.keys() & _RENAMED:
        _put(given, theirs, {_RENAMED[theirs]: given.pop(theirs)})
    for theirs in given.keys() & _QUALITIES:
        value = given.pop(theirs)
        if (name := str(getattr(value, "__name__", value))).lower() not in _QUALITIES[theirs]:
            raise TypeError(
                f'pcacd has no {theirs}={name}; drop it for modularity, or give quality="cpm" for CPM'
            )
        _put(given, theirs, _QUALITIES[theirs][name.lower()])
    ignored = [f"{name}=" for name in _IGNORED if given.pop(name, None) is not None]
    own = _options.checked(given, _options.Options)
    if "resolution" in own:
        own["resolution"] = [end or _options.LOWEST for end in own["resolution"]]
    if ignored:
        warn([f"pcacd ignores Leiden's {' and '.join(ignored)} (effort= sets how long it works)"])
    return own


def _put(given: dict[str, Any], theirs: str, ours: dict[str, Any]) -> None:
    for name, value in ours.items():
        if given.setdefault(name, value) is not value and not np.array_equal(given[name], value):
            raise TypeError(f"{theirs}= and {name}= contradict each other; give only one")


def seed(random_state: object, rng: Any, own: int | None) -> int:
    """From None or a generator, one is drawn. `own` is the option `seed`."""
    if (
        sum([own is not None, rng is not None, not isinstance(random_state, Integral) or random_state != 0])
        > 1
    ):
        raise TypeError("seed=, rng= and random_state= are the same; give only one")
    if own is not None or isinstance(rng, Integral):
        return _options.whole("rng", rng) if own is None else own
    if rng is not None:
        random_state = rng if isinstance(rng, np.random.RandomState) else np.random.default_rng(rng)
    if isinstance(random_state, np.random.RandomState | np.random.Generator):
        return int.from_bytes(random_state.bytes(4))
    return secrets.randbits(32) if random_state is None else _options.whole("random_state", random_state)


def islands(n_jobs: object) -> int | None:
    """None is all cores. In scanpy's settings, 1 says nothing, since that was long its default."""
    if n_jobs is None:
        n_jobs = getattr(getattr(sys.modules.get("scanpy"), "settings", None), "n_jobs", 1)
        return n_jobs if isinstance(n_jobs, int) and n_jobs > 1 else None
    if isinstance(n_jobs, Integral) and int(n_jobs) < 0:
        from joblib import effective_n_jobs

        return int(effective_n_jobs(n_jobs))
    return _options.count("n_jobs", n_jobs)


def key_in(part: str, option: str, place: Any) -> str:
    """The key of a `place` in `obs` or `obsp`: one of anndata's accessors, or a text such as "obs.k"."""
    kind, holder = {"obs": ("MetaAcc", getattr(place, "acc", None)), "obsp": ("GraphAcc", place)}[part]
    if isinstance(place, str) and place.startswith(f"{part}."):
        return place.removeprefix(f"{part}.")
    key = getattr(place, "idx" if part == "obs" else "k", None)
    if isinstance(key, str) and type(holder).__name__ == kind and getattr(holder, "dim", None) == "obs":
        return key
    raise TypeError(
        f"{option} must point into adata.{part}, as A.{part}['k'] and '{part}.k' do, not {place!r:.60}"
    )
