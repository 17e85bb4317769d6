"""A result's tables of communities, read back from their text."""

import csv
import io
import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ._messages import needed

if TYPE_CHECKING:
    import pandas

_GUARD = re.compile(r"^'+(?=[=+\-@\t\r])")
_TEXTS = re.compile(r"label|description|(leader|attribute|value)_\d+")


def _unguarded(cell: str, record: dict[str, Any]) -> str:
    return cell if record["run"]["options"].get("raw_names") else _GUARD.sub("", cell)


def changes(table: str, record: dict[str, Any]) -> list[dict[str, Any]]:
    rows = csv.DictReader(io.StringIO(table, newline=""))
    counts = "level", "joined", "left"
    return [
        row | {"label": _unguarded(row["label"], record)} | {own: int(row[own]) for own in counts}
        for row in rows
    ]


def frame(
    table: str, record: dict[str, Any], nodes: Callable[[], dict[str, Any]], ends: tuple[str, ...] = ()
) -> "pandas.DataFrame":
    """`nodes` gives the caller's node of each name, for the leaders and the columns of edges' `ends`."""
    columns = table.partition("\n")[0].split(",")
    named = [name for name in columns if name.startswith("leader") or name in ends]
    texts = [name for name in columns if _TEXTS.fullmatch(name) or name in ends]
    types = dict.fromkeys(texts, "object") | {
        name: "Int64" for name in columns if name.startswith(("parent", "known"))
    }
    options = {"dtype": types, "keep_default_na": False, "na_values": "", "float_precision": "round_trip"}
    own: pandas.DataFrame = needed("pandas", "a frame").read_csv(io.StringIO(table, newline=""), **options)
    for name in texts:
        cells = [_unguarded(cell, record) if isinstance(cell, str) else None for cell in own[name]]
        if name in named:
            cells = [
                nodes().get(guarded, nodes().get(cell or "")) if cell else None
                for guarded, cell in zip(own[name], cells, strict=True)
            ]
        own[name] = needed("pandas", "a frame").Series(cells, dtype=object)
    return own
