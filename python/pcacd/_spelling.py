"""The library's messages in Python's words: `--effort quick` is `effort="quick"` here."""

import json

from . import _native
from ._options import is_flag, is_quantity

# The keywords that differ from the command line's flags.
_RENAMED = {"out": "folder"}

# What a message shows in place of the user's own value.
_PLACEHOLDERS = "X", "COLUMN"

# Options that take a column or a sheet, by name or by number.
_BY_NAME_OR_NUMBER = "weight", "layers", "time", "sheet", "column"


def literal(name: str, value: str) -> str:
    """How Python writes what the command line takes as `value` of the option `name`."""
    # A name in quotes reads the same in both.
    if value in _PLACEHOLDERS or value[:1] == value[-1:] == '"':
        return value
    if name == "header":
        return str(value == "yes")
    if name == "columns":
        return f"[{', '.join(own if own.isdigit() else repr(own) for own in value.split(','))}]"
    if is_quantity(name):
        return f"({value.replace(':', ', ')})" if ":" in value else value
    if name == "objectives":
        return f"({', '.join(literal('', own) for own in value.split(','))})"
    if value.isdigit() and (name in _BY_NAME_OR_NUMBER or name.endswith("_column")):
        return value
    return json.dumps(value, ensure_ascii=False)


def keyword(name: str, value: str | None) -> str:
    """`--exact` is `exact=True`, and an option that needs a value but is given none ends in `=`."""
    if name == "to":
        # `export` takes its file first, with no keyword.
        return value or "to="
    if value is not None:
        return f"{_RENAMED.get(name, name)}={literal(name, value)}"
    return f"{name}=True" if is_flag(name) and name != "header" else f"{_RENAMED.get(name, name)}="


def spelt(message: _native.Message) -> str:
    text, option = "", ""
    for role, name, value in message.parts:
        if role == "option":
            option = name.replace("-", "_")
            text += keyword(option, value)
        elif name == "option_value" and option != "objectives":
            # A value of the option before it. Objectives stay as the allowed pairs beside them are written.
            text += literal(option, value or "")
        elif name == "edge":
            # It stands for a file and a line, and Python counts from 0.
            text = f"edge {int(value or 0) - 1} of the network"
        else:
            text += value or ""
    return text
