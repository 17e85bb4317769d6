"""Tells networkx of the backend. Every `import networkx` imports this, so it imports nothing."""

# Options of `pcacd.solve` that the functions take too: the type, and what each does.
KEYWORDS = {
    "effort": ("str", 'How long to search: "quick", "normal" or "thorough".'),
    "generations": ("int", "Generations to breed, in place of the end that `effort` sets."),
    "time_limit": ("float", "Seconds to search for. The answer then does not repeat."),
    "islands": ("int", "Threads; by default all cores. The answer is the same on any number."),
}

_SEARCH = """\
pcacd's own search runs, and its communities are connected. With an integer `seed`, the
best partition is that of ``pcacd.solve`` for the same resolution, effort and seed, whatever
the order of the nodes. By default that is ``effort="quick"`` with ``generations=2``, or 32
below 10,000 edges. Negative weights and resolutions are declined.

The last level is the best partition. Each level before it lies inside the next, and is a
little better than Louvain's of that number. Stopping early saves no time."""

_LEIDEN = '\n\n``metric="cpm"`` is pcacd\'s ``quality="cpm"``. `theta` has no effect.'


def info() -> dict[str, object]:
    """What networkx adds to its functions' help."""
    keywords = {f"{name} : {kind}, optional": text for name, (kind, text) in KEYWORDS.items()}
    return {
        "backend_name": "pcacd",
        "project": "pcacd",
        "package": "pcacd",
        "short_summary": "A fast multilevel search, in Rust.",
        "functions": {
            f"{family}_{form}": {"additional_docs": docs, "additional_parameters": keywords}
            for family, docs in (("louvain", _SEARCH), ("leiden", _SEARCH + _LEIDEN))
            for form in ("communities", "partitions")
        },
    }
