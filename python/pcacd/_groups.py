"""Groups of nodes, in the forms in which Python has them."""

from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any

import numpy as np

from ._messages import warn
from ._names import coded, is_missing, names, text
from ._network import Network, is_a, is_path
from ._options import path
from ._result import Level, Solution

_SEVERAL = Set, list, np.ndarray


def _by_key(option: str, pairs: Iterable[tuple[Any, Any]], network: Network) -> list[list[Any]]:
    """A node that the graph lacks is looked for by name, since a file's nodes are strings."""
    nodes = network.nodes
    slices = max(1, len(nodes.times))
    # In time, a node alone stands for all its slices.
    rows = {node: range(place * slices, (place + 1) * slices) for place, node in enumerate(nodes.plain)}
    rows |= {key: range(row, row + 1) for row, key in enumerate(nodes.keys) if nodes.times}
    named: dict[Any, range] = {}

    def name(key: Any) -> Any:
        return tuple(map(text, key)) if nodes.times and isinstance(key, tuple) else text(key)

    groups, strangers = [list[Any]() for _ in nodes.keys], dict[Any, None]()
    for key, group in pairs:
        if key not in rows and not named:
            named = {name(own): span for own, span in rows.items()}
        if not (span := rows.get(key) or named.get(name(key))):
            strangers[key] = None
        for row in span or ():
            groups[row].extend(group if isinstance(group, _SEVERAL) else [group])
    if strangers:
        stranger = next(iter(strangers))
        if not any(groups):
            cause = f"{option} names nodes such as {stranger!r}, and none of the graph's"
            raise ValueError(f"{cause}; name them as the graph does, such as {nodes.plain[0]!r}")
        warn([f"{option}: left out the nodes that the graph lacks ({len(strangers)}), such as {stranger!r}"])
    return groups


def _in_order(option: str, labels: Sequence[Any], network: Network) -> list[list[Any]]:
    nodes = network.nodes
    if len(labels) not in (len(nodes.keys), len(nodes.plain)):
        raise ValueError(
            f"{option} has {len(labels)} labels for {len(nodes.plain)} nodes; give one for each node, or a "
            "dictionary from node to group"
        )
    slices = len(nodes.keys) // len(labels)
    return [list(own) if isinstance(own, _SEVERAL) else [own] for own in labels for _ in range(slices)]


def _node_names(network: Network) -> set[str]:
    return set(map(text, network.nodes.keys)) | set(map(text, network.nodes.plain))


def _pairs(option: str, given: Mapping[Any, Any], network: Network) -> Iterable[tuple[Any, Any]]:
    """Each node with its groups, of a dictionary from node to groups or from group to members."""
    if not all(isinstance(own, _SEVERAL) for own in given.values()):
        return given.items()
    nodes = _node_names(network)
    members = {text(node) for own in given.values() for node in own}
    # The side that names more of the nodes is theirs.
    if len(members & nodes) <= len(nodes.intersection(map(text, given))):
        return given.items()
    warn([f"{option}: each key was taken as a group, and its value as the members"])
    return ((node, group) for group, own in given.items() for node in own)


def _memberships(option: str, given: Any, network: Network) -> list[list[Any]]:
    if isinstance(given, Solution | Level):
        return _by_key(option, zip(given.nodes, given._groups(option != "start"), strict=True), network)
    if is_a(given, "igraph", "Clustering") or is_a(given, "igraph", "Cover"):
        return _in_order(option, given.membership, network)
    if is_a(given, "pandas", "Series"):
        # An index that only counts the rows says nothing of nodes that are not numbers.
        index = given.index
        counts = is_a(index, "pandas", "RangeIndex") and (index.name, index.start, index.step) == (None, 0, 1)
        if counts and isinstance(network.nodes.plain[0], str) and network.attribute:
            return _in_order(option, given.tolist(), network)
        return _by_key(option, given.items(), network)
    if isinstance(given, Mapping) or is_a(given, "networkx.classes.reportviews", "NodeDataView"):
        return _by_key(option, _pairs(option, dict(given), network), network)
    if not isinstance(given, Iterable) or getattr(given, "ndim", 1) != 1:
        raise TypeError(
            f"{option} is of type {type(given).__name__}; give a label for each node, a dictionary from node "
            "to group, a list of sets of nodes, a result, or a path"
        )
    own = list(given)
    if own and all(isinstance(members, _SEVERAL) for members in own):
        return _by_key(
            option, ((node, group) for group, members in enumerate(own) for node in members), network
        )
    if own and all(type(pair) is tuple and len(pair) == 2 for pair in own):
        # A pair may also be a label, as ("T cell", 3) is, but then its first part is no node.
        nodes = _node_names(network)
        firsts = [text(node) for node, _ in own]
        if nodes.issuperset(firsts) and 2 * len(set(firsts)) > len(own):
            return _by_key(option, own, network)
    if isinstance(given, Set):
        raise TypeError(f"{option} is a set, which has no order; give a list of sets of nodes")
    return _in_order(option, own, network)


def source(option: str, given: Any, column: str | None, network: Network) -> str:
    """What the library calls these groups. Those in memory become an attribute of the network."""
    name = option
    if is_path(given):
        given = path(option, given)
        if not (network.attribute and given.startswith("attribute:")):
            return str(given)
        name = given.removeprefix("attribute:")
        if (values := network.attribute(name)) is None:
            if name in network.native.attributes():
                return str(given)
            raise ValueError(f"no node has the attribute {name!r}; check the name given to {option}")
        groups = _in_order(option, values, network)
    else:
        groups = _memberships(option, given, network)
    if column is not None:
        raise ValueError(f"{option} is not a file, so it has no columns; drop the column")
    groups = [[group for group in own if not is_missing(group)] for own in groups]
    distinct, _ = coded((group for own in groups for group in own), f"the groups of {option}")
    if not distinct:
        raise ValueError(f"{option} gives no node a group; give at least one")
    named = dict(zip(distinct, names(distinct), strict=True))
    ordered = [sorted(named[own] for own in groups[key]) for key in np.argsort(network.nodes.rows).tolist()]
    network.native = network.native.with_attribute(name, ordered)
    return f"attribute:{name}"
